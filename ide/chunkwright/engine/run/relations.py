"""Relations between words. What a scan makes or takes back is pending until it ends, and then shows in words' roles."""

from chunkwright.engine.run import layout as f
from chunkwright.engine.run.captures import follow, push_captured
from chunkwright.engine.run.events import did
from chunkwright.engine.run.memory import Memory, append, begin, cells, copy, finish, interned, push, take
from chunkwright.engine.run.nodes import forget
from chunkwright.native import inline, kernel

KEY, LINK_RULE, MADE, _LINK_STEP, _LINK_SIZE = range(1, 6)
"""A key lists the relation's type and its words."""
# Combinations are counted through as on an odometer. A wheel has a name, a position and a list.
_WHEEL_NAME, _POSITION, _WHEEL = range(3)


@inline
def propose(m: Memory, key: int, match: int, made: int) -> int:
    """With the key on top of the scratch, which it takes off, and gives interned."""
    key, link = interned(m, f.LINK_KEY, key), take(m, f.ARENA, _LINK_SIZE)
    m[link + KEY], m[link + LINK_RULE], m[link + MADE] = key, m[m[match + f.MATCH_RULE] + f.NAME], made
    m[link + _LINK_STEP] = m[match + f.MATCH_STEP]
    append(m, f.PENDING_LINKS, link)
    return key


@kernel
def _count_roles(m: Memory, key: int, change: int) -> None:
    """A word's roles are a list of counts. The table has, in order, a type, an argument's index and a place there."""
    table, word, roles = m[f.ROLE_TABLE], -1, 0
    for row in range(table + 1, table + 1 + m[table], 3):
        if m[row] == m[key + 1] and m[row + 1] < m[key] - 1:
            if word != m[key + 2 + m[row + 1]]:
                word = m[key + 2 + m[row + 1]]
                node = m[f.WORD_NODES] + word * f.NODE_SIZE
                roles = copy(m, f.ARENA, m[node + f.ROLES], m[m[node + f.ROLES]] + 1)
                forget(m, node)
                while m[node + f.KIND] != f.ROOT and m[node + f.HEAD] == word:
                    m[node + f.ROLES], node = roles, m[node + f.PARENT]
            m[roles + m[row + 2]] += change


@kernel
def commit(m: Memory) -> None:
    """`RELINKED` is a hash of the relations that stand."""
    link, m[f.PENDING_LINKS] = m[f.PENDING_LINKS], 0
    while link:
        following, key = m[link + f.NEXT], m[link + KEY]
        stands = m[key + f.LIST_MARK] == m[f.SERIAL]
        if stands != (m[link + MADE] != 0):
            if stands:
                m[m[key + f.VALUE] + MADE], m[key + f.LIST_MARK] = 0, 0
            else:
                m[key + f.VALUE], m[key + f.LIST_MARK] = link, m[f.SERIAL]
                append(m, f.LINKS, link)
            m[m[f.MATCHES_OUT + f.COMMITTED] + (m[link + _LINK_STEP] - 1) * f.FIRED_SIZE + f.EFFECTIVE] = 1
            m[f.RELINKED] ^= key * (key + 0x3779B1F1)
            _count_roles(m, key, -1 if stands else 1)
        link = following


@inline
def _next_wheel(m: Memory, wheel: int) -> int:
    return wheel + _WHEEL + 1 + m[wheel + _WHEEL]


@inline
def _new_wheel(m: Memory, name: int) -> int:
    """Gives its list, which is still open."""
    wheel = take(m, f.PILE, _WHEEL + 1)
    m[wheel + _WHEEL_NAME], m[wheel + _POSITION] = name, 1
    return wheel + _WHEEL


@inline
def _shown(m: Memory, wheel: int) -> int:
    return m[wheel + _WHEEL + m[wheel + _POSITION]]


@inline
def _wheel_of(m: Memory, wheel: int, end: int, name: int) -> int:
    while wheel < end and m[wheel + _WHEEL_NAME] != name:
        wheel = _next_wheel(m, wheel)
    return wheel


@kernel
def _turn(m: Memory, wheel: int, end: int) -> bool:
    turning = 0
    while wheel < end:
        turning, wheel = wheel if m[wheel + _POSITION] < m[wheel + _WHEEL] else turning, _next_wheel(m, wheel)
    wheel = turning or end
    while wheel < end:
        m[wheel + _POSITION], wheel = m[wheel + _POSITION] + 1 if wheel == turning else 1, _next_wheel(m, wheel)
    return turning != 0


@kernel
def relate_all(m: Memory, kind: int, arguments: int, made: int) -> None:
    """For each combination of captured nodes, and of the nodes that the arguments' fields lead to from those."""
    outer, more = m[f.PILE], True
    for cell in cells(m, arguments):
        name = m[m[m[cell] + f.PATH] + 1]
        if _wheel_of(m, outer, m[f.PILE], name) == m[f.PILE]:
            nodes = _new_wheel(m, name)
            push_captured(m, name)
            more = m[finish(m, f.PILE, nodes)] > 0 and more
    inner = m[f.PILE]
    while more:
        m[f.PILE] = inner
        for cell in cells(m, arguments):
            path, nodes = m[m[cell] + f.PATH], _new_wheel(m, 0)
            node = _shown(m, _wheel_of(m, outer, inner, m[path + 1]))
            if m[node + f.KIND] != f.MARKER:
                push(m, f.PILE, node)
            more = m[follow(m, nodes, path, m[path])] > 0 and more
        while more:
            key, wheel = begin(m, f.SCRATCH), inner
            m[f.DEED] += 1
            push(m, f.SCRATCH, kind)
            while wheel < m[f.PILE]:
                word, wheel = m[_shown(m, wheel) + f.HEAD], _next_wheel(m, wheel)
                push(m, f.SCRATCH, word)
                did(m, word, word + 1)
            propose(m, key, m[f.MATCH], made)
            more = _turn(m, inner, m[f.PILE])
        more = _turn(m, outer, inner)
    m[f.PILE] = outer
