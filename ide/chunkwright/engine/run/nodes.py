"""A sentence as a tree of nodes that change in place, and frozen copies of those for whoever needs the past."""

from chunkwright.engine.run import layout as f
from chunkwright.engine.run.dfa import text_row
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


@inline
def children(m: Memory, node: int) -> range:
    return range(m[node + f.CHILDREN], m[node + f.CHILDREN] + m[node + f.COUNT])


@inline
def new_node(m: Memory, kind: int, start: int, end: int, head: int) -> int:
    node = zeros(m, f.ARENA, f.NODE_SIZE)
    m[node + f.KIND], m[node + f.SELF], m[node + f.ROLES] = kind, node, m[f.NO_ROLES]
    m[node + f.START], m[node + f.END], m[node + f.HEAD] = start, end, head
    return node


@inline
def new_reading(m: Memory, bundle: int, lemma: int, xpos: int, origin: int, source: int) -> int:
    reading = take(m, f.ARENA, f.READING_SIZE)
    m[reading + f.BUNDLE], m[reading + f.LEMMA], m[reading + f.XPOS] = bundle, lemma, xpos
    m[reading + f.ORIGIN], m[reading + f.FROM], m[reading + f.ALLOWED], m[reading + f.SUPPORTED] = origin, source, 0, 0
    return reading


@inline
def variant(m: Memory, reading: int, bundle: int, source: int) -> int:
    """A reading like this one, with another bundle."""
    return new_reading(m, bundle, m[reading + f.LEMMA], m[reading + f.XPOS], m[reading + f.ORIGIN], source)


@kernel
def with_slot(m: Memory, bundle: int, slot: int, symbol: int) -> int:
    if m[bundle + slot] == symbol:
        return bundle
    key = entry(m, f.EDIT, bundle, slot, symbol)
    if not m[key + f.VALUE]:
        edited = copy(m, f.SCRATCH, bundle, m[bundle] + 1)
        m[edited + slot] = symbol
        m[key + f.VALUE] = interned(m, f.BUNDLE_LIST, edited)
    return m[key + f.VALUE]


@inline
def give_readings(m: Memory, node: int, readings: int) -> None:
    """`CATEGORY` is the column that all readings share, or 0."""
    tags, texts, column = 0, m[text_row(m, m[node + f.FORM]) + f.SUMMARY], -1
    texts |= f.PHRASE_BIT * (m[node + f.KIND] == f.PHRASE)
    for cell in cells(m, readings):
        reading = m[cell]
        row = text_row(m, m[m[reading + f.BUNDLE] + f.CATEGORY_SLOT])
        tags |= m[row + f.TAG_BIT]
        texts |= m[text_row(m, m[reading + f.LEMMA]) + f.SUMMARY] | m[text_row(m, m[reading + f.XPOS]) + f.SUMMARY]
        column = m[row + f.COLUMN] if column < 0 or column == m[row + f.COLUMN] else 0
    m[node + f.READINGS], m[node + f.CATEGORY], m[node + f.TAGS], m[node + f.TEXTS] = readings, column, tags, texts
    m[node + f.PROFILE] = 0


@inline
def forget(m: Memory, node: int) -> None:
    """Drops what was worked out about a node and the phrases around it."""
    while node:
        m[node + f.CACHE], m[node + f.VERDICT], m[node + f.FROZEN] = 0, 0, 0
        node = m[node + f.PARENT]


@inline
def changed(m: Memory, node: int) -> None:
    """A dirty phrase has had a change inside, and has yet to follow it."""
    m[f.CHANGES] += 1
    m[node + f.CACHE], m[node + f.VERDICT], m[node + f.FROZEN] = 0, 0, 0
    parent = m[node + f.PARENT]
    m[f.NESTED_CHANGE] |= parent != 0 and parent != m[f.MATCH_ROOT]
    while parent:
        m[parent + f.CACHE], m[parent + f.VERDICT], m[parent + f.FROZEN], m[parent + f.DIRTY] = 0, 0, 0, 1
        parent = m[parent + f.PARENT]


@kernel
def replace_readings(m: Memory, node: int, readings: int) -> None:
    """With a copy of this list."""
    give_readings(m, node, copy(m, f.ARENA, readings, m[readings] + 1))
    m[node + f.EDITED] = 1
    parent = m[node + f.PARENT]
    if parent:
        m[parent + f.ROW_TAGS] |= m[node + f.TAGS]
        m[parent + f.ROW_TEXTS] |= m[node + f.TEXTS]
    changed(m, node)


@inline
def adopt(m: Memory, parent: int, items: int, count: int) -> None:
    """Makes the nodes from this address on the parent's children."""
    tags = texts = height = 0
    for cell in range(items, items + count):
        child = m[cell]
        m[child + f.PARENT] = parent
        tags, texts, height = tags | m[child + f.TAGS], texts | m[child + f.TEXTS], max(height, m[child + f.HEIGHT])
    m[parent + f.CHILDREN], m[parent + f.COUNT], m[parent + f.HEIGHT] = items, count, height + 1
    m[parent + f.ROW_TAGS], m[parent + f.ROW_TEXTS] = tags, texts
    if height >= m[f.DEPTH_LIMIT] and m[parent + f.KIND] == f.PHRASE:
        halt(m, f.TOO_DEEP)


@kernel
def replace_children(m: Memory, parent: int, items: int) -> None:
    """With the list on top of the pile, which it takes off."""
    count = m[finish(m, f.PILE, items)]
    in_place = parent != m[f.MATCH_ROOT] and count <= m[parent + f.COUNT]
    at = m[parent + f.CHILDREN] if in_place else take(m, f.ARENA, count)
    for offset in range(count):
        m[at + offset] = m[items + 1 + offset]
    adopt(m, parent, at, count)
    m[f.PILE] = items
    if m[parent + f.KIND] == f.PHRASE:
        m[parent + f.DIRTY], m[f.NESTED_CHANGE] = 1, 1
        changed(m, parent)
    else:
        m[f.CHANGES] += 1
        forget(m, parent)


@kernel
def child_at(m: Memory, node: int, word: int) -> int:
    """The child that has this word, or 0."""
    low, high = m[node + f.CHILDREN], m[node + f.CHILDREN] + m[node + f.COUNT]
    end = high
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if m[m[middle] + f.END] <= word else (low, middle)
    return m[low] if low < end and m[m[low] + f.START] <= word else 0


@kernel
def push_field(m: Memory, phrase: int, name: int) -> None:
    """Those of the field's nodes that are still in the phrase. With no such capture, `head` is its head."""
    fields, found, top = m[phrase + f.FIELDS], begin(m, f.SCRATCH), m[f.PILE]
    for cell in range(fields + 1, fields + 1 + m[fields], 2):
        if m[cell] == name:
            wanted = m[cell + 1]
            node = child_at(m, phrase, m[wanted + f.HEAD])
            while node and m[node + f.SELF] != wanted:
                node = child_at(m, node, m[wanted + f.HEAD])
            if node:
                push(m, f.SCRATCH, m[node + f.HEAD] << 32 | node)
    for cell in cells(m, sort_set(m, found)):
        push(m, f.PILE, m[cell] & 0xFFFFFFFF)
    m[f.SCRATCH] = found
    if m[f.PILE] == top and name == m[f.HEAD_NAME] and m[phrase + f.KIND] == f.PHRASE:
        push(m, f.PILE, child_at(m, phrase, m[phrase + f.HEAD]))


@inline
def is_within(m: Memory, node: int, ancestor: int) -> bool:
    node = m[node + f.PARENT]
    while node and node != ancestor:
        node = m[node + f.PARENT]
    return node != 0


@kernel
def clone(m: Memory, node: int) -> int:
    """A node like this one, which shares its children, and stands in no tree and no match."""
    twin = copy(m, f.ARENA, node, f.NODE_SIZE)
    m[twin + f.PARENT], m[twin + f.USED], m[twin + f.LAYER] = 0, 0, 0
    return twin


@kernel
def freeze(m: Memory, root: int) -> int:
    """A copy that never changes. It shares with earlier copies all that has not changed since."""
    pending = begin(m, f.SCRATCH)
    if not m[root + f.FROZEN]:
        push(m, f.SCRATCH, root)
    cell = pending + 1
    while cell < m[f.SCRATCH]:
        for child in children(m, m[cell]):
            if not m[m[child] + f.FROZEN]:
                push(m, f.SCRATCH, m[child])
        cell += 1
    for cell in range(m[f.SCRATCH] - 1, pending, -1):
        node = m[cell]
        twin = clone(m, node)
        m[twin + f.CHILDREN] = m[f.ARENA]
        for child in children(m, node):
            push(m, f.ARENA, m[m[child] + f.FROZEN])
        m[node + f.FROZEN], m[twin + f.FROZEN] = twin, twin
    m[f.SCRATCH] = pending
    return m[root + f.FROZEN]


@inline
def same_reading(m: Memory, one: int, other: int) -> bool:
    differences = 0
    for field in (f.BUNDLE, f.LEMMA, f.XPOS, f.ORIGIN):
        differences |= m[one + field] ^ m[other + field]
    return differences == 0


@kernel
def same_tree(m: Memory, one: int, other: int) -> bool:
    """Of two frozen nodes. Roles aside."""
    bottom, same = m[f.SCRATCH], True
    push(m, f.SCRATCH, one)
    push(m, f.SCRATCH, other)
    while same and m[f.SCRATCH] > bottom:
        m[f.SCRATCH] -= 2
        one, other = m[m[f.SCRATCH]], m[m[f.SCRATCH] + 1]
        if one != other:
            left, right = m[one + f.READINGS], m[other + f.READINGS]
            for field in (f.KIND, f.START, f.END, f.HEAD, f.RULE, f.COUNT):
                same = same and m[one + field] == m[other + field]
            for offset in range(m[left] + 1):
                a, b = m[left + offset], m[right + offset]
                same = same and (same_reading(m, a, b) if offset else a == b)
            for offset in range(m[one + f.COUNT] * same):
                push(m, f.SCRATCH, m[m[one + f.CHILDREN] + offset])
                push(m, f.SCRATCH, m[m[other + f.CHILDREN] + offset])
    m[f.SCRATCH] = bottom
    return same
