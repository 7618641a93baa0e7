"""What the kernels record when a trace is wanted. `explain.recording` reads it."""

from chunkwright.engine.run import layout as f
from chunkwright.engine.run.captures import captures
from chunkwright.engine.run.lattice import edges, layer_at, reading_on
from chunkwright.engine.run.memory import Memory, copy, stamp, take
from chunkwright.engine.run.nodes import children, clone
from chunkwright.native import inline, kernel


@kernel
def record(m: Memory, kind: int, a: int, b: int, c: int, d: int, e: int) -> None:
    at = take(m, f.EVENTS, f.EVENT_SIZE)
    m[at], m[at + 1], m[at + 2], m[at + 3], m[at + 4], m[at + 5] = kind, a, b, c, d, e


@inline
def did(m: Memory, start: int, end: int) -> None:
    """The present action concerned these words. Those with the same `DEED` are told together."""
    if m[f.TRACING]:
        record(m, f.DEED_EVENT, m[f.DEED], m[f.ACTION], start, end, 0)


@inline
def did_to(m: Memory, node: int) -> None:
    did(m, m[node + f.START], m[node + f.END])


@kernel
def record_match(m: Memory, match: int) -> None:
    """Its items as it found them. Their edges follow its first way, with every reading that fits so far."""
    root, mark = m[f.MATCH_ROOT], stamp(m)
    low, high = m[match + f.SEEN_LOW] - m[f.LOW], m[match + f.SEEN_HIGH] - m[f.LOW]
    record(m, f.MATCH_EVENT, m[match + f.MATCH_RULE], m[f.LEVEL], low, high, 0)
    for cell in children(m, root):
        index = m[m[cell] + f.LAYER] - 1
        if index < 0:
            record(m, f.ITEM_EVENT, clone(m, m[cell]), 0, 0, 0, 0)
            continue
        layer, used = layer_at(m[match + f.LATTICE], index), m[layer_at(m[match + f.PATHS], index) + f.LAYER_USED]
        best = m[layer + f.BEST]
        record(m, f.ITEM_EVENT, clone(m, m[cell]), copy(m, f.ARENA, used, m[used] + 1), m[best + f.EDGE_MOVE], 0, 0)
        for edge in edges(m, layer):
            source = m[edge + f.SOURCE_VERTEX]
            if m[edge + f.RANK] == m[best + f.RANK] and (not source or m[source + f.REACHED] == mark):
                m[m[edge + f.TARGET] + f.REACHED] = mark
                record(m, f.EDGE_EVENT, reading_on(m, layer, edge), m[edge + f.EDGE_MOVE], 0, 0, 0)
    for capture in captures(m, match):
        name, node = m[capture + f.CAPTURE_NAME], m[capture + f.CAPTURE_NODE]
        if name > 0:
            record(m, f.CAPTURE_EVENT, name, m[node + f.SELF], m[node + f.START], m[node + f.END], 0)
