"""A deterministic automaton that is built as the text needs it, as in RE2 (Cox, "Regular expression matching in the
wild", 2010), over an alphabet that is too large to list.

A state is a set of terms. Its table has a column for each category. Where the category does not settle the move, the
cell leads into a decision tree, which asks just the primitive tests that matter there, and grows a path at a time.
Most items pass none of the tests on texts with which a tree begins, and a shortcut takes them past those.
An ambiguous item's move is the union of its readings' moves.
"""

from chunkwright.engine.run import layout as f
from chunkwright.engine.run.derivatives import each_way, letter_of, push_first_tests, ways_of
from chunkwright.engine.run.memory import (
    Memory,
    begin,
    cells,
    copy,
    entry,
    finish,
    halt,
    interned,
    push,
    sort_set,
    take,
    zeros,
)
from chunkwright.native import inline, kernel

_RULE_MASK = (1 << f.RULE_BITS) - 1
_CACHED_AT, _CACHED_COUNT, _ANSWERS = range(3)
"""A node's cache has two bits for each walk: whether its answer is known, and that answer."""
_PRIMITIVE, _NO, _YES, _SIGNS, _SHORTCUT, _FORK_SIZE = range(6)


@inline
def text_row(m: Memory, text: int) -> int:
    return m[f.TEXT_ROWS] + text * m[f.TEXT_WIDTH]


@inline
def column_of(m: Memory, reading: int) -> int:
    return m[text_row(m, m[m[reading + f.BUNDLE] + f.CATEGORY_SLOT]) + f.COLUMN]


@kernel
def _new_state(m: Memory, threads: int, mode: int, at_start: int) -> int:
    """Only so many states get a column for each category."""
    columns = f.COLUMNS if m[f.WIDE_STATES] > 0 else 1
    state = zeros(m, f.HEAP, f.TABLE + columns)
    m[f.WIDE_STATES] -= 1
    m[state + f.THREADS], m[state + f.MODE], m[state + f.AT_START] = threads, mode, at_start
    m[state + f.COLUMN_MASK] = columns - 1
    return state


@kernel
def state_of(m: Memory, items: int, mode: int, at_start: int) -> int:
    """For the threads on top of the scratch, which it takes off. `ACCEPTS + at_end` lists the rules that can end."""
    threads = interned(m, f.STATE_KEY + 2 * mode + at_start, sort_set(m, items))
    if not m[threads + f.VALUE]:
        state, rules = _new_state(m, threads, mode, at_start), 0
        for at_end in range(2):
            accepted = begin(m, f.SCRATCH)
            for cell in cells(m, threads):
                rules = max(rules, m[cell] & _RULE_MASK)
                if m[(m[cell] >> f.RULE_BITS) + f.ENDINGS + 2 * at_start + at_end]:
                    push(m, f.SCRATCH, m[cell] & _RULE_MASK)
            if m[sort_set(m, accepted)]:
                m[state + f.ACCEPTS + at_end] = copy(m, f.HEAP, accepted, m[accepted] + 1)
            m[f.SCRATCH] = accepted
        if m[threads] > m[f.WAYS_LIMIT] + 10 * rules:
            halt(m, f.TOO_MANY_THREADS)
        m[threads + f.VALUE] = state
    return m[threads + f.VALUE]


@kernel
def _first_state(m: Memory, term: int, mode: int, at_start: int) -> int:
    threads = begin(m, f.SCRATCH)
    push(m, f.SCRATCH, term << f.RULE_BITS)
    state = state_of(m, threads, mode, at_start if m[term + f.FLAGS] & f.ANCHORED else 0)
    m[term + f.TERM_STATES + 2 * mode + at_start] = state
    return state


@inline
def start_of(m: Memory, term: int, mode: int, at_start: int) -> int:
    return m[term + f.TERM_STATES + 2 * mode + at_start] or _first_state(m, term, mode, at_start)


@inline
def meets(m: Memory, tags: int, texts: int, needs: int) -> bool:
    """Each need is a set of categories and a set of tests on texts, of which a row's summaries must have one."""
    for cell in range(needs + 1, needs + 1 + m[needs], 2):  # noqa: SIM110
        if not (m[cell] & tags) | (m[cell + 1] & texts):
            return False
    return True


@inline
def row_meets(m: Memory, parent: int, needs: int) -> bool:
    return meets(m, m[parent + f.ROW_TAGS], m[parent + f.ROW_TEXTS], needs)


@inline
def _is_current(m: Memory, cache: int, number: int) -> bool:
    return cache != 0 and m[cache + _CACHED_AT] == m[f.MOMENT] and number < m[cache + _CACHED_COUNT]


@inline
def answer(m: Memory, primitive: int, node: int, reading: int) -> int:
    """1 or 0, or -1 if it takes a walk that has yet to be made."""
    source = m[primitive + f.SOURCE]
    if source <= f.ON_XPOS:
        if source == f.ON_SLOT:
            text = m[m[reading + f.BUNDLE] + m[primitive + f.SLOT]]
        else:
            text = m[node + f.FORM] if source == f.ON_FORM else m[reading + f.LEMMA + source - f.ON_LEMMA]
        return m[text_row(m, text) + m[primitive + f.CELL]] >> m[primitive + f.SHIFT] & 1
    if source == f.ON_ROLE:
        return int(m[m[node + f.ROLES] + m[primitive + f.SLOT]] > 0)
    if source == f.IS_WORD:
        return int(m[node + f.KIND] == f.WORD)
    if source == f.IS_UNAMBIGUOUS:
        return int(m[m[node + f.READINGS]] == 1)
    if source == f.ON_CHILDREN and not (m[node + f.KIND] == f.PHRASE and row_meets(m, node, m[primitive + f.CELL])):
        return 0
    cache, number = m[node + f.CACHE], m[primitive + f.SHIFT]
    if _is_current(m, cache, number):
        bits = m[cache + _ANSWERS + (number >> 4)] >> 2 * (number & 15)
        if bits & 2:
            return bits & 1
    m[f.WANTED], m[f.WANTED_NODE] = primitive, node
    return -1


@inline
def remember(m: Memory, primitive: int, node: int, said: int) -> None:
    cache, number = m[node + f.CACHE], m[primitive + f.SHIFT]
    if not _is_current(m, cache, m[f.WALKS] - 1):
        cache = m[node + f.CACHE] = zeros(m, f.ARENA, _ANSWERS + 1 + (m[f.WALKS] >> 4))
        m[cache + _CACHED_AT], m[cache + _CACHED_COUNT] = m[f.MOMENT], m[f.WALKS]
    m[cache + _ANSWERS + (number >> 4)] |= (2 + said) << 2 * (number & 15)


@kernel
def projection(m: Memory, bundle: int, slots: int) -> int:
    """The bundle with only these slots."""
    key = entry(m, f.PROJECTION, bundle, slots, 0)
    if not m[key + f.VALUE]:
        values = zeros(m, f.SCRATCH, m[bundle] + 1)
        for cell in cells(m, slots):
            m[values + m[cell]] = m[bundle + m[cell]]
        m[key + f.VALUE] = interned(m, f.BUNDLE_LIST, values)
    return m[key + f.VALUE]


@kernel
def _list_tests(m: Memory, state: int) -> None:
    tests, pile = begin(m, f.SCRATCH), m[f.PILE]
    for cell in cells(m, m[state + f.THREADS]):
        push(m, f.SCRATCH, m[cell] >> f.RULE_BITS)
    push_first_tests(m, tests, 2 * m[state + f.AT_START])
    if m[f.PILE] > pile:
        slots = begin(m, f.SCRATCH)
        copy(m, f.SCRATCH, pile, m[f.PILE] - pile)
        m[state + f.SLOTS], m[f.PILE] = interned(m, f.PLAIN, sort_set(m, slots)), pile
    m[state + f.TESTS] = interned(m, f.PLAIN, tests)


@kernel
def _successor(m: Memory, state: int, letter: int) -> int:
    key, mode = entry(m, f.SUCCESSOR, state, letter, 0), m[state + f.MODE]
    if not m[key + f.VALUE]:
        threads, found = begin(m, f.SCRATCH), 0
        for cell in cells(m, m[state + f.THREADS]):
            found = ways_of(m, m[cell] >> f.RULE_BITS, letter)
            for way in each_way(m, found):
                push(m, f.SCRATCH, m[m[way + 1] + f.LEFT_OVER] << f.RULE_BITS | m[cell] & _RULE_MASK)
        if mode == f.TO_STATE:
            found = state_of(m, threads, mode, 0)
        elif mode == f.TO_VERDICT:
            found = f.PASSES if m[found] else f.FAILS
        m[key + f.VALUE], m[f.SCRATCH] = found, threads
    return m[key + f.VALUE]


@inline
def _fork(m: Memory, cell: int, primitive: int) -> int:
    """A fork has a primitive and a cell for each answer, or no primitive if the agreeing values decide."""
    if not m[cell]:
        fork = zeros(m, f.HEAP, _FORK_SIZE)
        m[fork + _PRIMITIVE], m[fork + _SHORTCUT], m[cell] = primitive, -fork, -fork
    return -m[cell]


@inline
def _cut_short(m: Memory, root: int) -> None:
    """Lets the shortcut lead past as many forks with signs as it can."""
    fork = -m[root + _SHORTCUT]
    while fork > 0 and m[fork + _PRIMITIVE] and m[m[fork + _PRIMITIVE] + f.SIGN] and m[fork + _NO]:
        m[root + _SIGNS] |= m[m[fork + _PRIMITIVE] + f.SIGN]
        m[root + _SHORTCUT], fork = m[fork + _NO], -m[fork + _NO]


@kernel
def learn(m: Memory, state: int, column: int, node: int, reading: int) -> int:
    """Runs the state's tests on a reading, and enters the path that they took, and the move, in its tree."""
    if not m[state + f.TESTS]:
        _list_tests(m, state)
    m[f.STAMP] += 1
    cell, mark, letter, slots = state + f.TABLE + column, m[f.STAMP], take(m, f.SCRATCH, 3), m[state + f.SLOTS]
    for test in cells(m, m[state + f.TESTS]):
        branch = m[m[test] + f.TEST_CODE]
        while branch > 1:
            primitive = m[branch]
            said = answer(m, primitive, node, reading)
            if said < 0:
                m[f.SCRATCH] = letter
                return 0
            by_column = column > 0 and m[primitive + f.SOURCE] == f.ON_SLOT and m[primitive + f.SLOT] == f.CATEGORY_SLOT
            if not by_column and m[primitive + f.PRIMITIVE_MARK] != mark:
                m[primitive + f.PRIMITIVE_MARK] = mark
                cell = _fork(m, cell, primitive) + _NO + said
            branch = m[branch + 1 + said]
        if branch:
            push(m, f.SCRATCH, m[test])
    values = 0
    if slots and (m[f.SCRATCH] > letter + 3 or _has_complement(m, state)):
        values = projection(m, m[reading + f.BUNDLE], slots)
        cell = entry(m, f.BY_VALUES, _fork(m, cell, 0), values, 0) + f.VALUE
    m[letter + 1], m[letter + 2] = m[state + f.AT_START], values
    found = _successor(m, state, letter_of(m, finish(m, f.SCRATCH, letter)))
    m[cell], m[f.SCRATCH] = found, letter
    if m[state + f.TABLE + column] < 0:
        _cut_short(m, -m[state + f.TABLE + column])
    return found


@kernel
def _has_complement(m: Memory, state: int) -> bool:
    starts = 0
    for cell in cells(m, m[state + f.THREADS]):
        starts |= m[(m[cell] >> f.RULE_BITS) + f.STARTS]
    return starts & f.ANYTHING != 0


@inline
def look_up(m: Memory, state: int, node: int, column: int) -> int:
    """A move, a negated fork or 0."""
    found = m[state + f.TABLE + (column & m[state + f.COLUMN_MASK])]
    return m[_SHORTCUT - found] if found < 0 and not m[_SIGNS - found] & m[node + f.TEXTS] else found


@inline
def descend(m: Memory, state: int, node: int, reading: int, found: int) -> int:
    """Goes down a tree to a move, or to 0, or to a fork whose answer is wanted."""
    while found < 0:
        primitive = m[_PRIMITIVE - found]
        if primitive:
            said = answer(m, primitive, node, reading)
            if said < 0:
                break
            found = m[_NO - found + said]
        else:
            values = projection(m, m[reading + f.BUNDLE], m[state + f.SLOTS])
            found = m[entry(m, f.BY_VALUES, -found, values, 0) + f.VALUE]
    return found


@inline
def try_move(m: Memory, state: int, node: int, reading: int) -> int:
    column = m[node + f.CATEGORY] or column_of(m, reading)
    found = descend(m, state, node, reading, look_up(m, state, node, column))
    return max(found, 0) if found else learn(m, state, column & m[state + f.COLUMN_MASK], node, reading)


@kernel
def _union(m: Memory, one: int, other: int) -> int:
    key = entry(m, f.UNION, one, other, 0)
    if not m[key + f.VALUE]:
        threads = begin(m, f.SCRATCH)
        for state in (one, other):
            copy(m, f.SCRATCH, m[state + f.THREADS] + 1, m[m[state + f.THREADS]])
        m[key + f.VALUE] = state_of(m, threads, f.TO_STATE, 0)
    return m[key + f.VALUE]


@inline
def joined(m: Memory, one: int, other: int) -> int:
    if one == other or other == m[f.DEAD]:
        return one
    return other if one == m[f.DEAD] else _union(m, one, other)
