"""`if agree`, and the narrowing of what it compared."""

from chunkwright.engine.run import layout as f
from chunkwright.engine.run.captures import captures
from chunkwright.engine.run.derivatives import joined_values
from chunkwright.engine.run.events import did_to
from chunkwright.engine.run.lattice import supported
from chunkwright.engine.run.memory import Memory, append, begin, cells, copy, finish, holds, push, stamp, take
from chunkwright.engine.run.narrowing import narrow, refresh
from chunkwright.native import inline, kernel

_NODE, _KEPT, _STEP, _NARROWING_SIZE = range(1, 5)


@inline
def agreements_of(m: Memory, rule: int) -> range:
    agreements = m[rule + f.AGREEMENTS]
    return range(agreements + 1, agreements + 1 + m[agreements], f.AGREEMENT_SIZE)


@inline
def _usable(m: Memory, capture: int) -> int:
    return m[capture + f.CAPTURE_USED] or m[m[capture + f.CAPTURE_NODE] + f.READINGS]


@kernel
def agrees(m: Memory, agreement: int, first: int, end: int) -> bool:
    """For the captures between these addresses. The pile has the values that can still be agreed on."""
    bottom = low = m[f.PILE]
    push(m, f.PILE, 0)
    for capture in range(first, end, f.CAPTURE_SIZE):
        if holds(m, m[agreement + f.COMPARED], m[capture + f.CAPTURE_NAME]):
            high, mark = m[f.PILE], stamp(m)
            for cell in cells(m, _usable(m, capture)):
                for option in range(low, high):
                    values = joined_values(m, m[agreement + f.AGREEMENT_SPEC], m[option], m[m[cell] + f.BUNDLE])
                    if values and m[values + f.LIST_MARK] != mark:
                        m[values + f.LIST_MARK] = mark
                        push(m, f.PILE, values)
            low = high
    found, m[f.PILE] = m[f.PILE] > low, bottom
    return found


@kernel
def _agreeing_readings(m: Memory, agreement: int, capture: int) -> int:
    """A list on the pile."""
    match, used, usable = m[f.MATCH], m[capture + f.CAPTURE_USED], _usable(m, capture)
    alone, kept = take(m, f.PILE, 2), begin(m, f.PILE)
    for cell in cells(m, usable):
        m[alone], m[alone + 1], m[capture + f.CAPTURE_USED] = 1, m[cell], alone
        if agrees(m, agreement, m[match + f.CAPTURED], m[match + f.CAPTURED_END]):
            push(m, f.PILE, m[cell])
    m[capture + f.CAPTURE_USED] = used
    return finish(m, f.PILE, kept)


@kernel
def keep_agreeing(m: Memory) -> None:
    """The narrowing waits for the scan's end, since a context's item may belong to another match."""
    for agreement in agreements_of(m, m[f.RULE_NOW]):
        for capture in captures(m, m[f.MATCH]):
            node = m[capture + f.CAPTURE_NODE]
            if not m[agreement + f.MUST_CLASH] and holds(m, m[agreement + f.COMPARED], m[capture + f.CAPTURE_NAME]):
                kept, narrowing = _agreeing_readings(m, agreement, capture), take(m, f.ARENA, _NARROWING_SIZE)
                m[narrowing + _NODE], m[narrowing + _STEP] = m[node + f.SELF], m[f.STEP]
                m[narrowing + _KEPT] = copy(m, f.ARENA, kept, m[kept] + 1)
                append(m, f.NARROWINGS, narrowing)
                did_to(m, node)


@kernel
def narrow_compared(m: Memory, parent: int) -> None:
    narrowing, m[f.NARROWINGS] = m[f.NARROWINGS], 0
    while narrowing:
        node, mark, bottom, m[f.BLAMED] = m[narrowing + _NODE], stamp(m), m[f.SCRATCH], m[narrowing + _STEP]
        for cell in cells(m, m[narrowing + _KEPT]):
            m[m[cell] + f.SUPPORTED] = mark
        if narrow(m, node, supported(m, m[node + f.READINGS], mark)):
            m[m[f.MATCHES_OUT + f.COMMITTED] + (m[narrowing + _STEP] - 1) * f.FIRED_SIZE + f.EFFECTIVE] = 1
        narrowing, m[f.SCRATCH] = m[narrowing + f.NEXT], bottom
    refresh(m, parent)
