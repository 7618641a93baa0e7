"""The values that actions assign, and their assignment to readings.

Kernels know texts only by number. To put one together they write a recipe, which Python cooks and enters in the heap.
"""

from chunkwright.engine.run import layout as f
from chunkwright.engine.run.captures import named, readable
from chunkwright.engine.run.memory import (
    Memory,
    begin,
    cells,
    copy,
    finish,
    halt,
    intern,
    interned,
    push,
    sort_set,
    take,
)
from chunkwright.engine.run.moves import passes
from chunkwright.engine.run.nodes import new_reading, with_slot
from chunkwright.native import inline, kernel


@inline
def assignments_of(m: Memory, assignments: int) -> range:
    return range(assignments + 1, assignments + 1 + m[assignments], f.ASSIGNMENT_SIZE)


@inline
def _word_id(m: Memory, word: int) -> int:
    return m[m[f.TOKEN] + word * f.TOKEN_SIZE + f.WORD_ID]


@kernel
def _has(m: Memory, reference: int, node: int, reading: int) -> bool:
    slot = m[reference + f.ATTRIBUTE]
    if slot > 0:
        return m[m[reading + f.BUNDLE] + slot] != 0
    return m[node + f.KIND] != f.MARKER and (
        slot == f.FORM_SLOT or passes(m, m[reference + f.HAS_ATTRIBUTE], node, reading)
    )


@kernel
def source_of(m: Memory, reference: int) -> int:
    """The last captured node that has the attribute, or 0."""
    path, found, bottom = m[reference + f.PATH], 0, m[f.SCRATCH]
    if m[path] < 2:
        return 0
    nodes = named(m, path, m[path] - 1)
    for cell in range(nodes + m[nodes], nodes, -1):
        for reading in cells(m, f.NOTHING if found else readable(m, m[cell])):
            found = m[cell] if _has(m, reference, m[cell], m[reading]) else found
    m[f.PILE], m[f.SCRATCH] = nodes, bottom
    return found


@kernel
def _push_part(m: Memory, reference: int) -> None:
    """Onto the pile. A node's `CHOSEN` reading, if it has the attribute, is the only one that is read."""
    path, slot, part = m[reference + f.PATH], m[reference + f.ATTRIBUTE], m[f.PILE]
    nodes, values = named(m, path, m[path]), begin(m, f.SCRATCH)
    kind, node = f.WORDS_PART, 0 if m[nodes] else source_of(m, reference)
    for cell in cells(m, nodes):
        for word in range(m[m[cell] + f.START], m[m[cell] + f.END]):
            push(m, f.SCRATCH, word)
    if node and slot == f.FORM_SLOT:
        push(m, f.SCRATCH, m[node + f.HEAD])
    elif node:
        kind = f.SYMBOLS_PART if slot > 0 else f.LEMMAS_PART if slot == f.LEMMA_SLOT else f.XPOSES_PART
        chosen, readings = m[node + f.CHOSEN], begin(m, f.PILE)
        if chosen and _has(m, reference, node, chosen):
            push(m, f.PILE, chosen)
        else:
            used = readable(m, node)
            copy(m, f.PILE, used + 1, m[used])
        m[f.SCRATCH] = values + 1
        for cell in cells(m, finish(m, f.PILE, readings)):
            reading = m[cell]
            symbol = m[m[reading + f.BUNDLE] + slot] if slot > 0 else m[reading + f.LEMMA + f.LEMMA_SLOT - slot]
            if symbol > 0 or slot < 0:
                push(m, f.SCRATCH, symbol if symbol > 0 else -m[reading + f.ORIGIN])
    m[f.PILE] = part
    push(m, f.PILE, kind)
    begin(m, f.PILE)
    if kind > f.WORDS_PART:
        push(m, f.PILE, _word_id(m, m[node + f.HEAD]))
    for cell in cells(m, sort_set(m, values)):
        push(m, f.PILE, _word_id(m, m[cell]) if kind == f.WORDS_PART else m[cell])
    finish(m, f.PILE, part + 1)
    m[f.SCRATCH] = values


@kernel
def push_recipe(m: Memory, text: int) -> None:
    """Onto the pile. A part for lemmas or xposes has a word, then symbols and the negated origins of its own texts."""
    for cell in cells(m, text):
        if m[cell] > 0:
            _push_part(m, m[cell])
        else:
            for value in (f.SYMBOLS_PART, 1, -m[cell]):
                push(m, f.PILE, value)


@inline
def _cooked(m: Memory, key: int) -> int:
    if not m[key + f.VALUE]:
        request = take(m, f.REQUESTS, 2)
        m[request], m[request + 1] = key, m[f.RULE_NOW]
    return m[key + f.VALUE]


@kernel
def _options(m: Memory, assignment: int) -> int:
    """A list of symbols, which may be on the pile. It is empty while Python has yet to cook it."""
    kind, value, recipe = m[assignment + f.VALUE_KIND], m[assignment + f.ASSIGNED], m[f.PILE]
    if kind == f.COPIED:
        _push_part(m, value)
        if m[recipe + 1] == 0 or (m[recipe] == f.SYMBOLS_PART and m[recipe + 1] == 1):
            return recipe + 1
    else:
        push_recipe(m, value)
    key = begin(m, f.SCRATCH)
    push(m, f.SCRATCH, m[f.EPOCH])
    copy(m, f.SCRATCH, recipe, m[f.PILE] - recipe)
    return _cooked(m, interned(m, f.RECIPE, key))


@kernel
def push_retagged(m: Memory, node: int, reading: int, further: int) -> None:
    """Pushes onto the pile the first reading that the present action makes of it, or the `further` ones.

    Python lists the first four fields of each.
    """
    key = begin(m, f.SCRATCH)
    for value in (m[f.EPOCH], m[f.ACTION], _word_id(m, m[node + f.HEAD])):
        push(m, f.SCRATCH, value)
    copy(m, f.SCRATCH, reading, f.ORIGIN + 1)
    made = _cooked(m, interned(m, f.RETAGGING, key))
    if not made:
        if not further:
            push(m, f.PILE, reading)
        return
    second = made + f.ORIGIN + 2
    for cell in range(second if further else made + 1, made + 1 + m[made] if further else second, f.ORIGIN + 1):
        bundle = intern(m, f.BUNDLE_LIST, m[cell])
        push(m, f.PILE, new_reading(m, bundle, m[cell + 1], m[cell + 2], m[cell + 3], reading))


@kernel
def with_value(m: Memory, reading: int, slot: int, symbol: int, source: int) -> int:
    """A new reading, which stems from `source`."""
    bundle = with_slot(m, m[reading + f.BUNDLE], slot, symbol) if slot > 0 else m[reading + f.BUNDLE]
    lemma = symbol if slot == f.LEMMA_SLOT else m[reading + f.LEMMA]
    xpos = symbol if slot == f.XPOS_SLOT else m[reading + f.XPOS]
    m[f.SET_TEXTS] |= slot < 0
    return new_reading(m, bundle, lemma, xpos, m[reading + f.ORIGIN], source)


@kernel
def push_assigned(m: Memory, reading: int, assignments: int) -> None:
    """Pushes onto the scratch a reading for each combination of values."""
    first, pile = m[f.SCRATCH], m[f.PILE]
    push(m, f.SCRATCH, reading)
    for assignment in assignments_of(m, assignments):
        literal = m[assignment + f.VALUE_KIND] == f.LITERAL
        options, count = m[assignment + f.ASSIGNED] if literal else _options(m, assignment), m[f.SCRATCH] - first
        if count * m[options] > m[f.READINGS_LIMIT]:
            halt(m, f.TOO_MANY_READINGS)
        if m[options]:
            before, m[f.SCRATCH] = copy(m, f.PILE, first, count), first
            for cell in range(before, before + count):
                for option in cells(m, options):
                    push(m, f.SCRATCH, with_value(m, m[cell], m[assignment + f.ASSIGNED_SLOT], m[option], reading))
        m[f.PILE] = pile
