"""Builds and extends phrases, and ties their readings to their children's."""

from chunkwright.engine.run import layout as f
from chunkwright.engine.run.captures import captures
from chunkwright.engine.run.lattice import add_edge, layer_at, new_lattice, open_layer, with_outcomes
from chunkwright.engine.run.memory import Memory, begin, cells, copy, entry, finish, halt, interned, push, take
from chunkwright.engine.run.narrowing import settle, tie
from chunkwright.engine.run.nodes import (
    adopt,
    children,
    give_readings,
    is_within,
    new_node,
    replace_children,
    variant,
    with_slot,
)
from chunkwright.engine.run.values import push_assigned, source_of
from chunkwright.native import inline, kernel


@kernel
def _filled_in(m: Memory, bundle: int, agreed: int) -> int:
    """The bundle with the agreed values that it lacks."""
    key = entry(m, f.EDIT, bundle, 0, agreed)
    if not m[key + f.VALUE]:
        filled = copy(m, f.SCRATCH, bundle, m[bundle] + 1)
        for slot in range(1, min(m[bundle], m[agreed]) + 1):
            m[filled + slot] = m[filled + slot] or m[agreed + slot]
        m[key + f.VALUE] = interned(m, f.BUNDLE_LIST, filled)
    return m[key + f.VALUE]


@inline
def _stems_from(m: Memory, reading: int, ancestor: int) -> bool:
    while reading and reading != ancestor:
        reading = m[reading + f.FROM]
    return reading != 0


@inline
def _keep_readings(m: Memory, phrase: int, readings: int) -> None:
    """Those on top of the scratch, which it takes off."""
    if m[finish(m, f.SCRATCH, readings)] > m[f.READINGS_LIMIT]:
        halt(m, f.TOO_MANY_READINGS)
    give_readings(m, phrase, copy(m, f.ARENA, readings, m[readings] + 1))
    m[f.SCRATCH] = readings


@kernel
def _readings_from_head(m: Memory, phrase: int, head: int, label: int, assignments: int) -> None:
    """There is but one choice, or none names the head, which came out of a phrase or an earlier action."""
    heads, readings = m[head + f.READINGS], begin(m, f.SCRATCH)
    own = copy(m, f.ARENA, heads, m[heads] + 1)
    for cell in cells(m, own):
        m[head + f.CHOSEN] = m[cell]
        m[cell] = variant(m, m[cell], with_slot(m, m[m[cell] + f.BUNDLE], f.CATEGORY_SLOT, label), 0)
        push_assigned(m, m[cell], assignments)
    m[head + f.CHOSEN] = 0
    _keep_readings(m, phrase, readings)
    if m[heads] > 1:
        diagonal = new_lattice(m, 2, 0)
        first, second = layer_at(diagonal, 0), layer_at(diagonal, 1)
        open_layer(m, first, head, heads)
        for index in range(m[heads]):
            add_edge(m, first, 0, index + 1, 0)
        open_layer(m, second, phrase, own)
        for index in range(m[heads]):
            add_edge(m, second, m[first + f.EDGES] + index * f.EDGE_SIZE, index + 1, 0)
        m[diagonal + f.LATTICE_END], m[second + f.SEEN] = m[f.SCRATCH], m[phrase + f.READINGS]
        tie(m, phrase, diagonal)
    if m[m[f.MATCH] + f.AMBIGUOUS] and m[m[f.MATCH] + f.PATHS]:
        tie(m, phrase, m[m[f.MATCH] + f.PATHS])


@inline
def _choose(m: Memory, node: int, wanted: int) -> None:
    """Unless the wanted reading has been split or lost."""
    count = 0
    for cell in cells(m, m[node + f.READINGS]):
        if _stems_from(m, m[cell], wanted):
            m[node + f.CHOSEN], count = m[cell], count + 1
    m[node + f.CHOSEN] *= count == 1


@kernel
def _readings_from_choices(m: Memory, phrase: int, head: int, label: int, assignments: int) -> bool:
    """One for each outcome: a reading of the head and of each node that gives it a value, and the agreed values."""
    match, picked = m[f.MATCH], begin(m, f.PILE)
    paths = m[match + f.PATHS]
    for assignment in range(assignments + 1 - f.ASSIGNMENT_SIZE, assignments + 1 + m[assignments], f.ASSIGNMENT_SIZE):
        copied = assignment > assignments and m[assignment + f.VALUE_KIND] == f.COPIED
        node = source_of(m, m[assignment + f.ASSIGNED]) if copied else head * (assignment < assignments)
        if node and m[node + f.LAYER] and not m[layer_at(paths, m[node + f.LAYER] - 1) + f.PICK]:
            push(m, f.PILE, layer_at(paths, m[node + f.LAYER] - 1))
            m[m[m[f.PILE] - 1] + f.PICK] = m[f.PILE] - picked - 1
    picks, outcomes = m[finish(m, f.PILE, picked)], begin(m, f.PILE)
    lattice = with_outcomes(m, paths, picks, m[m[m[match + f.MATCH_RULE] + f.PATTERN] + f.AGREEING])
    own, readings = copy(m, f.ARENA, outcomes, m[finish(m, f.PILE, outcomes)] + 1), begin(m, f.SCRATCH)
    for cell in cells(m, own):
        outcome = m[cell]
        for pick in range(2, picks + 1):
            _choose(m, m[m[picked + pick] + f.NODE], m[m[m[picked + pick] + f.LABELS] + m[outcome + pick]])
        wanted = m[m[m[picked + 1] + f.LABELS] + m[outcome + 1]]
        m[cell] = variant(m, wanted, 0, 0)
        for other in cells(m, m[head + f.READINGS]):
            if _stems_from(m, m[other], wanted):
                m[head + f.CHOSEN], agreed = m[other], m[outcome + picks + 1]
                bundle = with_slot(m, m[m[other] + f.BUNDLE], f.CATEGORY_SLOT, label)
                bundle = bundle if agreed == m[f.BLANK] else _filled_in(m, bundle, agreed)
                push_assigned(m, variant(m, m[other], bundle, m[cell]), assignments)
    for cell in cells(m, picked):
        m[m[m[cell] + f.NODE] + f.CHOSEN] = 0
    m[f.PILE] = picked
    if m[f.SCRATCH] == readings + 1:
        return False
    _keep_readings(m, phrase, readings)
    final = layer_at(lattice, m[lattice + f.LAYERS] - 1)
    m[final + f.NODE], m[final + f.LABELS], m[final + f.LAYER_USED] = phrase, own, own
    m[final + f.SEEN] = m[phrase + f.READINGS]
    tie(m, phrase, lattice)
    return True


@kernel
def _keep_fields(m: Memory, phrase: int) -> None:
    """Adds the captures in the phrase that some rule reads as fields."""
    old, fields = m[phrase + f.FIELDS], begin(m, f.SCRATCH)
    for capture in captures(m, m[f.MATCH]):
        name, node = m[capture + f.CAPTURE_NAME], m[capture + f.CAPTURE_NODE]
        if name > 0 and m[name + f.IS_FIELD] and m[node + f.KIND] != f.MARKER and is_within(m, node, phrase):
            push(m, f.SCRATCH, name)
            push(m, f.SCRATCH, node)
    if m[f.SCRATCH] > fields + 1:
        copy(m, f.SCRATCH, old + 1, m[old])
        m[phrase + f.FIELDS] = copy(m, f.ARENA, fields, m[finish(m, f.SCRATCH, fields)] + 1)
    m[f.SCRATCH] = fields


@kernel
def build(m: Memory, low: int, high: int, label: int, assignments: int) -> int:
    """A phrase of the neighbours between these addresses, for the caller to put in their place. 0 for markers alone."""
    head = named = 0
    for cell in range(low, high):
        if m[m[cell] + f.KIND] != f.MARKER:
            head, named = m[cell], m[cell] if m[m[cell] + f.NAMED_HEAD] == m[f.STEP] else named
    head, match, bottom = named or head, m[f.MATCH], m[f.SCRATCH]
    if not head:
        return 0
    rule, phrase = m[match + f.MATCH_RULE], new_node(m, f.PHRASE, m[m[low] + f.START], m[m[high - 1] + f.END], 0)
    m[phrase + f.HEAD], m[phrase + f.FORM], m[phrase + f.ROLES] = m[head + f.HEAD], m[head + f.FORM], m[head + f.ROLES]
    m[phrase + f.PARENT], m[phrase + f.NAMED_HEAD] = m[head + f.PARENT], m[head + f.NAMED_HEAD]
    m[phrase + f.RULE], m[phrase + f.DIRTY] = m[rule + f.NAME], m[f.NESTED_CHANGE]
    adopt(m, phrase, copy(m, f.ARENA, low, high - low), high - low)
    heads = m[head + f.READINGS]
    if not m[match + f.LATTICE] and m[heads] == 1 and not m[assignments]:
        reading, readings = m[heads + 1], take(m, f.ARENA, 2)
        bundle = with_slot(m, m[reading + f.BUNDLE], f.CATEGORY_SLOT, label)
        m[readings], m[readings + 1] = 1, variant(m, reading, bundle, 0)
        give_readings(m, phrase, readings)
        return phrase
    chooses = m[head + f.LAYER] != 0 and m[match + f.AMBIGUOUS] | m[m[rule + f.PATTERN] + f.AGREEING] != 0
    if not (chooses and _readings_from_choices(m, phrase, head, label, assignments)):
        _readings_from_head(m, phrase, head, label, assignments)
    m[f.SCRATCH] = bottom
    _keep_fields(m, phrase)
    if m[phrase + f.TIES]:
        settle(m, phrase)
    return phrase


@kernel
def grow(m: Memory, phrase: int) -> None:
    """Makes the match's other items the children of this one."""
    root, items = m[f.MATCH_ROOT], begin(m, f.PILE)
    for cell in children(m, root):
        if m[cell] == phrase:
            copy(m, f.PILE, m[phrase + f.CHILDREN], m[phrase + f.COUNT])
        else:
            push(m, f.PILE, m[cell])
    if m[root + f.COUNT] > 1:
        m[phrase + f.START], m[phrase + f.END] = m[m[items + 1] + f.START], m[m[m[f.PILE] - 1] + f.END]
        replace_children(m, phrase, items)
        push(m, f.PILE, 1)
        push(m, f.PILE, phrase)
        replace_children(m, root, items)
    m[f.PILE] = items
    _keep_fields(m, phrase)
    if m[m[f.MATCH] + f.AMBIGUOUS]:
        tie(m, phrase, m[m[f.MATCH] + f.PATHS])
