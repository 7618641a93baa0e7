"""Moves of an automaton over whole items, with answers to the tests that need a walk of their own.

Such a test looks at an item's children, its fields, its neighbours or all its readings. Kernels cannot call themselves,
so a move that lacks the answer stops short, `_resolve` works the answer out with a stack, and the move goes on.
"""

from chunkwright.engine.run import layout as f
from chunkwright.engine.run.dfa import column_of, descend, joined, learn, look_up, remember, start_of, try_move
from chunkwright.engine.run.memory import Memory, begin, cells, copy, finish, halt, spend, take
from chunkwright.engine.run.nodes import push_field
from chunkwright.native import inline, kernel

# A frame walks the cells from one address to another, which is just past its end on either side.
_PRIMITIVE, _NODE, _AT, _END, _STATE, _FRAME_SIZE = range(6)


@kernel
def _try_step(m: Memory, state: int, node: int) -> int:
    reached = m[f.DEAD]
    for cell in cells(m, m[node + f.READINGS]):
        found = try_move(m, state, node, m[cell])
        if not found:
            return 0
        reached = joined(m, reached, found)
    return reached


@inline
def _place(m: Memory, node: int) -> int:
    """Its address among the children of `ROW`, or 0."""
    low = m[m[f.ROW] + f.CHILDREN]
    end = high = low + m[m[f.ROW] + f.COUNT]
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if m[m[middle] + f.START] < m[node + f.START] else (low, middle)
    while low < end and m[low] != node:
        low += 1
    return low * (low < end)


@inline
def _open(m: Memory, primitive: int, node: int) -> None:
    source, at_start, items = m[primitive + f.SOURCE], 1, m[node + f.READINGS]
    if source == f.ON_FIELD:
        found = begin(m, f.PILE)
        push_field(m, node, m[primitive + f.CELL])
        items, m[f.PILE] = copy(m, f.ARENA, found, m[finish(m, f.PILE, found)] + 1), found
    at, end = items + 1, items + 1 + m[items]
    if source == f.ON_CHILDREN:
        at, end = m[node + f.CHILDREN], m[node + f.CHILDREN] + m[node + f.COUNT]
    elif source >= f.ON_LEFT:
        low, place, at_start = m[m[f.ROW] + f.CHILDREN], _place(m, node) if m[f.ROW] else 0, 0
        at, end = (place - 1, low - 1) if source == f.ON_LEFT else (place + 1, low + m[m[f.ROW] + f.COUNT])
        end = end if place else at
    state, frame = start_of(m, m[primitive + f.SLOT], f.TO_STATE, at_start), take(m, f.SCRATCH, _FRAME_SIZE)
    m[frame + _PRIMITIVE], m[frame + _NODE], m[frame + _AT], m[frame + _END] = primitive, node, at, end
    m[frame + _STATE] = state


@inline
def _walk(m: Memory, frame: int, source: int) -> int:
    """Over children, to their end, or over neighbours until it accepts."""
    at, end, state = m[frame + _AT], m[frame + _END], m[frame + _STATE]
    while at != end and state != m[f.DEAD] and (source == f.ON_CHILDREN or not m[state + f.ACCEPTS]):
        following = look_up(m, state, m[at], m[m[at] + f.CATEGORY])
        following = following if following > 0 else _try_step(m, state, m[at])
        if not following:
            m[frame + _AT], m[frame + _STATE] = at, state
            return -1
        at, state = at - 1 if source == f.ON_LEFT else at + 1, following
        m[f.LOOKS_LEFT] -= source != f.ON_CHILDREN
    return int(m[state + f.ACCEPTS + (at == end)] != 0)


@inline
def _search(m: Memory, frame: int, source: int) -> int:
    """Among a field's items, or among readings. The first on which the term can start decides."""
    for at in range(m[frame + _AT], m[frame + _END]):
        state, m[frame + _AT] = m[frame + _STATE], at
        found = _try_step(m, state, m[at]) if source == f.ON_FIELD else try_move(m, state, m[frame + _NODE], m[at])
        if found != m[f.DEAD]:
            return int(m[found + f.ACCEPTS + 1] != 0) if found else -1
    return 0


@kernel
def _resolve(m: Memory) -> None:
    """Answers the primitive that is wanted."""
    bottom, said = m[f.SCRATCH], -1
    while said < 0 or m[f.SCRATCH] > bottom:
        if said < 0:
            spend(m, 1)
            if m[f.LOOKS_LEFT] < 0 and m[m[f.WANTED] + f.SOURCE] >= f.ON_LEFT:
                halt(m, f.TOO_MANY_LOOKS)
            _open(m, m[f.WANTED], m[f.WANTED_NODE])
        frame = m[f.SCRATCH] - _FRAME_SIZE
        source = m[m[frame + _PRIMITIVE] + f.SOURCE]
        said = _walk(m, frame, source) if source >= f.ON_CHILDREN else _search(m, frame, source)
        if said >= 0:
            remember(m, m[frame + _PRIMITIVE], m[frame + _NODE], said)
            m[f.SCRATCH] = frame


@kernel
def move(m: Memory, state: int, node: int, reading: int) -> int:
    """Where one of a node's readings leads."""
    column = m[node + f.CATEGORY] or column_of(m, reading)
    found = look_up(m, state, node, column)
    while found <= 0:
        found = descend(m, state, node, reading, found)
        found = found or learn(m, state, column & m[state + f.COLUMN_MASK], node, reading)
        if found <= 0:
            _resolve(m)
    return found


@kernel
def _step_by_readings(m: Memory, state: int, node: int) -> int:
    reached = m[f.DEAD]
    for cell in cells(m, m[node + f.READINGS]):
        reached = joined(m, reached, move(m, state, node, m[cell]))
    return reached


@inline
def step(m: Memory, state: int, node: int) -> int:
    found, readings = look_up(m, state, node, m[node + f.CATEGORY]), m[node + f.READINGS]
    if found > 0:
        return found
    return move(m, state, node, m[readings + 1]) if m[readings] == 1 else _step_by_readings(m, state, node)


@inline
def passes(m: Memory, atom: int, node: int, reading: int) -> bool:
    """Whether a reading passes the test of a term for one item."""
    return move(m, start_of(m, atom, f.TO_VERDICT, 0), node, reading) == f.PASSES


@inline
def all_pass(m: Memory, atom: int, node: int) -> bool:
    if abs(m[node + f.VERDICT]) != atom:
        verdict = atom
        for cell in cells(m, m[node + f.READINGS]):
            verdict = verdict if verdict < 0 or passes(m, atom, node, m[cell]) else -atom
        m[node + f.VERDICT] = verdict
    return m[node + f.VERDICT] > 0
