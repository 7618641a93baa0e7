"""What each action does. A new one needs a kernel here, and a row in `ACTIONS`."""

from collections.abc import Callable
from typing import NamedTuple

from chunkwright.engine.run import layout as f
from chunkwright.engine.run.captures import marked_targets, operand, targets, used_readings
from chunkwright.engine.run.comparing import keep_agreeing
from chunkwright.engine.run.events import did, did_to
from chunkwright.engine.run.frames import seek
from chunkwright.engine.run.lattice import with_head
from chunkwright.engine.run.memory import Memory, begin, cells, copy, finish, halt, holds, push, stamp, take
from chunkwright.engine.run.moves import passes
from chunkwright.engine.run.narrowing import inherit_ties, narrow, refresh, take_texts
from chunkwright.engine.run.nodes import (
    child_at,
    children,
    give_readings,
    new_node,
    new_reading,
    replace_children,
    replace_readings,
    same_reading,
    with_slot,
)
from chunkwright.engine.run.phrases import build, grow
from chunkwright.engine.run.relations import relate_all
from chunkwright.engine.run.values import push_assigned, push_recipe, push_retagged, with_value
from chunkwright.language import rules as r
from chunkwright.native import inline, kernel

Step = Callable[[Memory], None]


@inline
def _run_end(m: Memory, parent: int, low: int, mark: int) -> int:
    """Of the marked neighbours from this address on. Ignored items between two of them do not part them."""
    cell, high, end = low, low, m[parent + f.CHILDREN] + m[parent + f.COUNT]
    while cell < end and (m[m[cell] + f.MARK] == mark or (parent == m[f.MATCH_ROOT] and not m[m[cell] + f.LAYER])):
        high = cell + 1 if m[m[cell] + f.MARK] == mark else high
        m[m[cell] + f.MARK], cell = 0, cell + 1
    return high


@kernel
def choose_heads(m: Memory) -> None:
    """Only the choices that give each new phrase the head that the first way gives it count."""
    match, root, mark = m[f.MATCH], m[f.MATCH_ROOT], stamp(m)
    marked_targets(m, operand(m, 1), mark)
    for low in children(m, root):
        if m[m[low] + f.MARK] == mark and m[m[low] + f.LAYER]:
            high = m[m[_run_end(m, root, low, mark) - 1] + f.LAYER]
            m[match + f.PATHS] = with_head(m, m[match + f.PATHS], m[m[low] + f.LAYER] - 1, high)


@inline
def _push_grouped(m: Memory, low: int, high: int) -> bool:
    phrase = build(m, low, high, operand(m, 0), operand(m, 2))
    if phrase:
        push(m, f.PILE, phrase)
        m[f.DEED] += 1
        did_to(m, phrase)
    return phrase != 0


@kernel
def group(m: Memory) -> None:
    root = m[f.MATCH_ROOT]
    if not operand(m, 1):
        items = begin(m, f.PILE)
        if _push_grouped(m, m[root + f.CHILDREN], m[root + f.CHILDREN] + m[root + f.COUNT]):
            replace_children(m, root, items)
        return
    mark = stamp(m)
    for cell in cells(m, marked_targets(m, operand(m, 1), mark)):
        if m[m[cell] + f.MARK] == mark:
            parent, items, built = m[m[cell] + f.PARENT], begin(m, f.PILE), False
            low = m[parent + f.CHILDREN]
            while low < m[parent + f.CHILDREN] + m[parent + f.COUNT]:
                marked = m[m[low] + f.MARK] == mark
                high = _run_end(m, parent, low, mark) if marked else low + 1
                if marked and _push_grouped(m, low, high):
                    built = True
                else:
                    copy(m, f.PILE, low, high - low)
                low = high
            if built:
                replace_children(m, parent, items)


@kernel
def extend(m: Memory) -> None:
    phrase = 0
    for cell in cells(m, targets(m, operand(m, 0))):
        phrase = m[cell] if m[m[cell] + f.KIND] == f.PHRASE else phrase
    if phrase and m[phrase + f.PARENT] == m[f.MATCH_ROOT]:
        grow(m, phrase)
        did_to(m, phrase)


@kernel
def _dissolve(m: Memory, kind: int) -> None:
    """Puts their children in the place of the targets of this kind."""
    mark = stamp(m)
    for cell in cells(m, marked_targets(m, operand(m, 0), mark)):
        if m[m[cell] + f.KIND] != kind:
            continue
        did_to(m, m[cell])
        if m[m[cell] + f.MARK] != mark:
            continue
        parent, items = m[m[cell] + f.PARENT], begin(m, f.PILE)
        for child in children(m, parent):
            node = m[child]
            if m[node + f.MARK] != mark or m[node + f.KIND] != kind:
                push(m, f.PILE, node)
                continue
            if kind == f.PHRASE and m[node + f.NAMED_HEAD] == m[f.STEP]:
                m[child_at(m, node, m[node + f.HEAD]) + f.NAMED_HEAD] = m[f.STEP]
            inherit_ties(m, node)
            copy(m, f.PILE, m[node + f.CHILDREN], m[node + f.COUNT])
            m[node + f.MARK], m[node + f.PARENT] = 0, 0
            m[f.MARKERS] -= kind == f.MARKER
        replace_children(m, parent, items)


@kernel
def unwrap(m: Memory) -> None:
    _dissolve(m, f.PHRASE)


@kernel
def delete(m: Memory) -> None:
    _dissolve(m, f.MARKER)


@kernel
def _all_among(m: Memory, some: int, others: int) -> bool:
    for cell in cells(m, some):
        other = others + m[others]
        while other > others and not same_reading(m, m[cell], m[other]):
            other -= 1
        if other == others:
            return False
    return True


@kernel
def _assign(m: Memory, assignments: int, label: int) -> None:
    """To the targets' used readings. A phrase has one label, so all its readings get that."""
    for target in cells(m, targets(m, operand(m, 0))):
        node, bottom = m[target], m[f.SCRATCH]
        old = m[node + f.READINGS]
        used = old if label and m[node + f.KIND] == f.PHRASE else used_readings(m, node)
        new, following, differs = begin(m, f.SCRATCH), used + 1, False
        for cell in cells(m, old):
            reading = m[cell]
            if following > used + m[used] or m[following] != reading:
                push(m, f.SCRATCH, reading)
                continue
            m[node + f.CHOSEN], following = reading, following + 1
            push_assigned(m, with_value(m, reading, f.CATEGORY_SLOT, label, reading) if label else reading, assignments)
            differs = differs or not same_reading(m, reading, m[m[f.SCRATCH] - 1])
            if m[f.SCRATCH] - new - 1 > m[f.READINGS_LIMIT]:
                halt(m, f.TOO_MANY_READINGS)
        m[node + f.CHOSEN] = 0
        if m[finish(m, f.SCRATCH, new)] != m[old]:  # Splitting into what there is already would never settle.
            differs = not (_all_among(m, new, old) and _all_among(m, old, new))
        if differs:
            replace_readings(m, node, new)
            did_to(m, node)
            while m[f.SET_TEXTS] and m[node + f.KIND] == f.PHRASE:
                head = child_at(m, node, m[node + f.HEAD])
                take_texts(m, head, node)
                node = head
        m[f.SCRATCH] = bottom


@kernel
def assign(m: Memory) -> None:
    _assign(m, operand(m, 1), 0)


@kernel
def relabel(m: Memory) -> None:
    _assign(m, f.NOTHING, operand(m, 1))


@kernel
def keep(m: Memory) -> None:
    for cell in children(m, m[f.MATCH_ROOT]):
        did_to(m, m[cell])


@inline
def _close_gaps(m: Memory, kept: int, readings: int) -> None:
    """Orders the kept readings as CG-3 does, which `first` can tell: from the end, each gap is filled by the last."""
    order, size, left = copy(m, f.SCRATCH, readings, m[readings] + 1), m[readings], m[kept]
    for index in range(m[readings], 0, -1):
        if left and m[kept + left] == m[readings + index]:
            left -= 1
        else:
            m[order + index], size = m[order + size], size - 1
    for index in range(1, size + 1):
        m[kept + index] = m[order + index]


@kernel
def _sift(m: Memory, wanted: bool) -> None:
    """Keeps the readings that pass the test, or those that fail. With no test, those that the match used pass."""
    for target in cells(m, targets(m, operand(m, 0))):
        node, test = m[target], operand(m, 1)
        used, kept = f.NOTHING if test else used_readings(m, node), begin(m, f.PILE)
        for cell in cells(m, m[node + f.READINGS]):
            if (passes(m, test, node, m[cell]) if test else holds(m, used, m[cell])) == (wanted != 0):
                push(m, f.PILE, m[cell])
        if not wanted:
            _close_gaps(m, finish(m, f.PILE, kept), m[node + f.READINGS])
        if narrow(m, node, finish(m, f.PILE, kept)):
            did_to(m, node)


@kernel
def remove(m: Memory) -> None:
    _sift(m, False)


@kernel
def select(m: Memory) -> None:
    _sift(m, True)


@kernel
def retag(m: Memory) -> None:
    """Further readings go last, as in CG-3, which `first` can tell."""
    for target in cells(m, targets(m, operand(m, 0))):
        node = m[target]
        if m[node + f.KIND] != f.WORD:
            continue
        old, used, new = m[node + f.READINGS], used_readings(m, node), begin(m, f.PILE)
        for further in range(2):
            appended = False
            for cell in cells(m, old):
                if not appended and holds(m, used, m[cell]):
                    appended = operand(m, 3) != 0
                    push_retagged(m, node, m[cell], further)
                elif not further:
                    push(m, f.PILE, m[cell])
        if m[finish(m, f.PILE, new)] > m[f.READINGS_LIMIT]:
            halt(m, f.TOO_MANY_READINGS)
        if not (_all_among(m, new, old) and _all_among(m, old, new)):
            replace_readings(m, node, new)
            did_to(m, node)


@kernel
def insert(m: Memory) -> None:
    nodes, after = targets(m, operand(m, 2)), operand(m, 1)
    if not m[nodes]:
        return
    m[f.MARKERS] += 1
    if m[f.MARKERS] > m[f.MARKERS_LIMIT] * (m[f.WORD_COUNT] + 2):
        halt(m, f.TOO_MANY_MARKERS)
    beside = m[nodes + (m[nodes] if after else 1)]
    at, parent = m[beside + (f.END if after else f.START)], m[beside + f.PARENT]
    marker, readings = new_node(m, f.MARKER, at, at, at), take(m, f.ARENA, 2)
    m[readings], m[marker + f.RULE] = 1, m[m[f.RULE_NOW] + f.NAME]
    m[readings + 1] = new_reading(m, with_slot(m, m[f.BLANK], f.CATEGORY_SLOT, operand(m, 0)), 0, 0, 0, 0)
    give_readings(m, marker, readings)
    items = begin(m, f.PILE)
    for cell in children(m, parent):
        push(m, f.PILE, marker if m[cell] == beside and not after else m[cell])
        if m[cell] == beside:
            push(m, f.PILE, marker if after else beside)
    replace_children(m, parent, items)
    did(m, at, at)


@kernel
def relate(m: Memory) -> None:
    relate_all(m, operand(m, 0), operand(m, 1), 1 - operand(m, 2))


@kernel
def emit(m: Memory) -> None:
    """Reports the step, its rule and place, and a recipe for each slot."""
    report = begin(m, f.PILE)
    for value in (f.TEMPLATE_REPORT, m[f.FIRST_SENTENCE] + m[f.SENTENCE], m[f.LEVEL], m[f.STEP], m[f.ACTION]):
        push(m, f.PILE, value)
    push(m, f.PILE, m[m[f.RULE_NOW] + f.NAME])
    push(m, f.PILE, m[m[f.MATCH] + f.MATCH_START])
    for cell in cells(m, operand(m, 1)):
        recipe = begin(m, f.PILE)
        push_recipe(m, m[cell])
        finish(m, f.PILE, recipe)
    copy(m, f.REPORTS, report, m[finish(m, f.PILE, report)] + 1)
    keep(m)


@kernel
def fill(m: Memory) -> None:
    for cell in cells(m, targets(m, operand(m, 0))):
        if m[m[cell] + f.KIND] != f.MARKER:
            seek(m, m[cell], operand(m, 1))


class Meaning(NamedTuple):
    """An action's kernels, which find its fields as operands, in their order.

    All matches of a scan `survey` the row before any acts. A match's steps `choose` among its readings before it
    `narrows`, and then `act`. If an action is `reversible`, a later one can bring back what there was before it.
    """

    act: Step | None = None
    survey: Step | None = None
    choose: Step | None = None
    narrows: bool = False
    reversible: bool = False
    reads_contexts: bool = False


ACTIONS: dict[type[r.Action], Meaning] = {
    r.Group: Meaning(group, choose=choose_heads, narrows=True),
    r.Extend: Meaning(extend, narrows=True),
    r.Unwrap: Meaning(unwrap, reversible=True),
    r.Set: Meaning(assign, reversible=True),
    r.Unset: Meaning(assign, reversible=True),
    r.Relabel: Meaning(relabel, reversible=True),
    r.Keep: Meaning(keep, narrows=True),
    r.KeepAgreeing: Meaning(keep_agreeing, reads_contexts=True),
    r.Remove: Meaning(remove),
    r.Select: Meaning(select),
    r.Retag: Meaning(retag, reversible=True),
    r.Insert: Meaning(insert, reversible=True),
    r.Delete: Meaning(delete),
    r.Relate: Meaning(relate),
    r.Emit: Meaning(emit),
    r.Fill: Meaning(survey=fill),
}
OPCODES = list(dict.fromkeys(step for each in ACTIONS.values() for step in each[:3] if step))


def _dispatcher(opcode: int) -> Step:
    """A chain of tests, which the compiler makes into a jump table."""
    step = OPCODES[opcode]
    if not opcode:
        return step
    earlier = _dispatcher(opcode - 1)

    @inline
    def dispatch(m: Memory) -> None:
        if m[m[f.ACTION] + f.OPCODE] == opcode:
            step(m)
        else:
            earlier(m)

    return dispatch


_dispatch = _dispatcher(len(OPCODES) - 1)


@kernel
def perform(m: Memory, steps: int) -> None:
    """What a step leaves on the pile is dropped."""
    pile = m[f.PILE]
    for cell in cells(m, steps):
        m[f.ACTION] = m[cell]
        m[f.DEED] += 1
        _dispatch(m)
        m[f.PILE] = pile
        if m[f.NESTED_CHANGE]:
            refresh(m, m[f.MATCH_ROOT])
            m[f.NESTED_CHANGE] = 0
