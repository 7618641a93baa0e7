"""The choices of readings behind one match, as a layered graph, so that they are never listed.

It is made forwards and pruned backwards, like the trellis of the forward-backward algorithm. An edge takes one of an
item's readings in one way. The graph gives the captures, the readings that survive and a new phrase's own readings.
"""

from chunkwright.engine.run import layout as f
from chunkwright.engine.run.derivatives import comes_before, each_way
from chunkwright.engine.run.dfa import look_up, start_of
from chunkwright.engine.run.memory import Memory, begin, cells, copy, finish, halt, interned, push, spend, stamp, take
from chunkwright.engine.run.moves import move
from chunkwright.native import inline, kernel

_BY_HEAD, _BY_OUTCOME = 0, 1
_WRONG, _RIGHT = 1, 2


@inline
def layer_at(lattice: int, index: int) -> int:
    return lattice + f.FIRST_LAYER + index * f.LAYER_SIZE


@inline
def layers(m: Memory, lattice: int) -> range:
    return range(layer_at(lattice, 0), layer_at(lattice, m[lattice + f.LAYERS]), f.LAYER_SIZE)


@inline
def layers_backwards(m: Memory, lattice: int) -> range:
    return range(layer_at(lattice, m[lattice + f.LAYERS] - 1), lattice, -f.LAYER_SIZE)


@inline
def edges(m: Memory, layer: int) -> range:
    return range(m[layer + f.EDGES], m[layer + f.EDGES_END], f.EDGE_SIZE)


@inline
def reading_on(m: Memory, layer: int, edge: int) -> int:
    return m[m[layer + f.LABELS] + m[edge + f.LABEL]]


@inline
def new_lattice(m: Memory, count: int, spare: int) -> int:
    lattice = take(m, f.SCRATCH, f.FIRST_LAYER + (count + spare) * f.LAYER_SIZE)
    m[lattice + f.LAYERS] = count
    return lattice


@inline
def open_layer(m: Memory, layer: int, node: int, labels: int) -> None:
    m[layer + f.NODE], m[layer + f.LABELS], m[layer + f.LAYER_USED], m[layer + f.SEEN] = node, labels, labels, labels
    m[layer + f.EDGES], m[layer + f.EDGES_END], m[layer + f.PICK] = m[f.SCRATCH], m[f.SCRATCH], 0


@inline
def add_edge(m: Memory, layer: int, source: int, label: int, target: int) -> int:
    """With no target, the edge is a new vertex."""
    edge = take(m, f.SCRATCH, f.EDGE_SIZE)
    m[edge + f.SOURCE_VERTEX], m[edge + f.LABEL], m[edge + f.TARGET], m[edge + f.LIVE] = (
        source,
        label,
        target or edge,
        1,
    )
    m[edge + f.REACHED], m[edge + f.USEFUL], m[layer + f.EDGES_END] = 0, 0, m[f.SCRATCH]
    return edge


@kernel
def supported(m: Memory, readings: int, mark: int) -> int:
    """Those that are marked as supported, or were made from one that is. The same list if that is all of them."""
    kept = begin(m, f.SCRATCH)
    for cell in cells(m, readings):
        reading = m[cell]
        while reading and m[reading + f.SUPPORTED] != mark:
            reading = m[reading + f.FROM]
        if reading:
            push(m, f.SCRATCH, m[cell])
    if m[finish(m, f.SCRATCH, kept)] < m[readings]:
        return kept
    m[f.SCRATCH] = kept
    return readings


@inline
def _prune(m: Memory, lattice: int, mark: int) -> None:
    """Keeps the edges that lead to a last vertex that is marked as useful, and lists the readings that they use."""
    for layer in layers_backwards(m, lattice):
        ambiguous = m[m[layer + f.LABELS]] > 1
        for edge in edges(m, layer):
            if m[m[edge + f.TARGET] + f.USEFUL] != mark:
                m[edge + f.LIVE] = 0
                continue
            if m[edge + f.SOURCE_VERTEX]:
                m[m[edge + f.SOURCE_VERTEX] + f.USEFUL] = mark
            if ambiguous:
                m[reading_on(m, layer, edge) + f.SUPPORTED] = mark
        if ambiguous:
            m[layer + f.LAYER_USED] = supported(m, m[layer + f.LABELS], mark)


@inline
def _rank_first(m: Memory, lattice: int) -> None:
    """Gives each layer the edge of the first way through the match."""
    mark = stamp(m)
    for layer in layers(m, lattice):
        best = 0
        for edge in edges(m, layer):
            source = m[edge + f.SOURCE_VERTEX]
            if m[edge + f.LIVE] and (not source or m[source + f.REACHED] == mark):
                best = edge if not best or comes_before(m, m[edge + f.RANK], m[best + f.RANK]) else best
        for edge in edges(m, layer):
            source = m[edge + f.SOURCE_VERTEX]
            if (
                m[edge + f.LIVE]
                and m[edge + f.RANK] == m[best + f.RANK]
                and (not source or m[source + f.REACHED] == mark)
            ):
                m[m[edge + f.TARGET] + f.REACHED] = mark
        m[layer + f.BEST] = best


@kernel
def choices(m: Memory, root: int, low: int, high: int, at_start: int, at_end: int) -> int:
    """For the nodes between these addresses, which are known to match the term."""
    lattice, source, last = new_lattice(m, high - low, 0), 0, 0
    for index in range(high - low):
        layer, node, mark = layer_at(lattice, index), m[low + index], stamp(m)
        readings = m[node + f.READINGS]
        open_layer(m, layer, node, readings)
        while source <= last:
            if not source or m[source + f.TARGET] == source:
                term = m[m[source + f.EDGE_MOVE] + f.LEFT_OVER] if source else root
                state = start_of(m, term, f.TO_WAYS, 0 if source else at_start)
                if source:
                    m[source + f.OUTGOING] = m[f.SCRATCH]
                for label in range(1, m[readings] + 1):
                    ways = look_up(m, state, node, m[node + f.CATEGORY])
                    for way in each_way(m, ways if ways > 0 else move(m, state, node, m[readings + label])):
                        rest = m[m[way + 1] + f.LEFT_OVER]
                        edge = add_edge(m, layer, source, label, m[rest + f.VERTEX] * (m[rest + f.VERTEX_MARK] == mark))
                        m[edge + f.RANK], m[edge + f.EDGE_MOVE] = m[way], m[way + 1]
                        m[rest + f.VERTEX], m[rest + f.VERTEX_MARK] = m[edge + f.TARGET], mark
            source += f.EDGE_SIZE
        source, last = m[layer + f.EDGES], m[layer + f.EDGES_END] - f.EDGE_SIZE
    m[lattice + f.LATTICE_END] = m[f.SCRATCH]
    mark, count = stamp(m), (m[f.SCRATCH] - layer_at(lattice, high - low)) // f.EDGE_SIZE
    spend(m, count)
    if count == high - low:  # There is but one path.
        for layer in layers(m, lattice):
            m[layer + f.BEST] = m[layer + f.EDGES]
            if m[m[layer + f.LABELS]] > 1:
                m[reading_on(m, layer, m[layer + f.EDGES]) + f.SUPPORTED] = mark
                m[layer + f.LAYER_USED] = supported(m, m[layer + f.LABELS], mark)
        return lattice
    for edge in edges(m, layer_at(lattice, high - low - 1)):
        if m[m[m[edge + f.EDGE_MOVE] + f.LEFT_OVER] + f.ENDINGS + at_end]:
            m[edge + f.USEFUL] = mark
    _prune(m, lattice, mark)
    _rank_first(m, lattice)
    return lattice


@kernel
def names_head(m: Memory, edge: int) -> bool:
    notes = m[m[edge + f.EDGE_MOVE] + f.MOVE_NOTES]
    while notes != f.NIL:
        if m[notes + f.FIRST] == m[f.HEAD_NAME]:
            return True
        notes = m[notes + f.REST]
    return False


@kernel
def _carried(m: Memory, state: int, layer: int, edge: int, picks: int) -> int:
    """The readings picked so far, the head's first; then for each `agree` that binds the head, its spec (0 once it has
    ended), its values and its spec again.
    """
    pick = m[layer + f.PICK]
    if not pick and m[state] == picks:
        return state
    new, notes = copy(m, f.SCRATCH, state, m[state] + 1), m[m[edge + f.EDGE_MOVE] + f.MOVE_NOTES]
    if pick:
        m[new + pick] = m[edge + f.LABEL]
    for cell in range(new + 1 + picks, m[f.SCRATCH], 3):
        m[cell] = -m[cell]
    while notes != f.NIL:
        note, notes = m[notes + f.FIRST], m[notes + f.REST]
        if m[note + f.TAG] != f.AGREED_NOTE:
            continue
        if pick == 1 and m[note + f.AGREED_FLAGS] & f.BINDS:
            cell = take(m, f.SCRATCH, 3)
            m[cell], m[cell + 1], m[cell + 2] = m[note + f.SPEC], m[note + f.AGREED], m[note + f.SPEC]
        for cell in range(new + 1 + picks, m[f.SCRATCH], 3):
            if m[cell] == -m[note + f.SPEC] and not m[note + f.AGREED_FLAGS] & f.OPENS:
                m[cell], m[cell + 1] = m[note + f.SPEC], m[note + f.AGREED]
    for cell in range(new + 1 + picks, m[f.SCRATCH], 3):
        m[cell] = max(m[cell], 0)
    return interned(m, f.CARRIED, new)


@kernel
def _product(m: Memory, old: int, mode: int, initial: int, picks: int, agreeing: int) -> int:
    """The same paths, with each vertex split by a state that is carried along them. It has room for one more layer."""
    lattice, source, last = new_lattice(m, m[old + f.LAYERS], 1), 0, 0
    for index in range(m[old + f.LAYERS]):
        layer, before = layer_at(lattice, index), layer_at(old, index)
        open_layer(m, layer, m[before + f.NODE], m[before + f.LABELS])
        for field in (f.BEST, f.LAYER_USED, f.SEEN):
            m[layer + field] = m[before + field]
        for edge in edges(m, before):
            m[edge + f.TWIN] = 0
        while source <= last:
            if not source or m[source + f.TARGET] == source:
                vertex, state = (m[source + f.OLD], m[source + f.CARRY]) if source else (0, initial)
                edge = m[vertex + f.OUTGOING] if source else m[before + f.EDGES]
                if source:
                    m[source + f.OUTGOING] = m[f.SCRATCH]
                while edge < m[before + f.EDGES_END] and m[edge + f.SOURCE_VERTEX] == vertex:
                    if m[edge + f.LIVE]:
                        after, pick, target = state, m[before + f.PICK], m[edge + f.TARGET]
                        if mode == _BY_HEAD:
                            after = pick if pick and names_head(m, edge) else state
                        elif agreeing or picks > 1:
                            after = _carried(m, state, before, edge, picks)
                        elif pick:
                            after = m[edge + f.LABEL]
                        twin = m[target + f.TWIN]
                        while twin and m[twin + f.CARRY] != after:
                            twin = m[twin + f.TWIN]
                        new = add_edge(m, layer, source, m[edge + f.LABEL], twin)
                        m[new + f.RANK], m[new + f.EDGE_MOVE] = m[edge + f.RANK], m[edge + f.EDGE_MOVE]
                        if not twin:
                            m[new + f.OLD], m[new + f.CARRY] = target, after
                            m[new + f.TWIN], m[target + f.TWIN] = m[target + f.TWIN], new
                    edge += f.EDGE_SIZE
            source += f.EDGE_SIZE
        source, last = m[layer + f.EDGES], m[layer + f.EDGES_END] - f.EDGE_SIZE
        spend(m, (last - source) // f.EDGE_SIZE + 1)
        if last - source > 50 * m[f.READINGS_LIMIT] * f.EDGE_SIZE:
            halt(m, f.TOO_MANY_RESULTS)
        m[before + f.PICK] = 0
    m[lattice + f.LATTICE_END] = m[f.SCRATCH]
    return lattice


@kernel
def with_head(m: Memory, paths: int, low: int, high: int) -> int:
    """The choices that give the layers from `low` to `high`, as a phrase, the head that the first way gives them."""
    head = last = 0
    differs = False
    for layer in range(layer_at(paths, low), layer_at(paths, high), f.LAYER_SIZE):
        if m[m[layer + f.NODE] + f.KIND] != f.MARKER:
            named = names_head(m, m[layer + f.BEST])
            head, last = layer if named else head, layer
            for edge in edges(m, layer):
                differs = differs or (m[edge + f.LIVE] != 0 and names_head(m, edge) != named)
    if not differs:
        return paths
    head = head or last
    for layer in range(layer_at(paths, low), layer_at(paths, high), f.LAYER_SIZE):
        if m[m[layer + f.NODE] + f.KIND] != f.MARKER:
            m[layer + f.PICK] = _RIGHT if layer == head else _WRONG
    split, mark = _product(m, paths, _BY_HEAD, _RIGHT if head == last else _WRONG, 0, 0), stamp(m)
    for edge in edges(m, layer_at(split, m[split + f.LAYERS] - 1)):
        if m[edge + f.TARGET] == edge and m[edge + f.CARRY] == _RIGHT:
            m[edge + f.USEFUL] = mark
    _prune(m, split, mark)
    return split


@kernel
def with_outcomes(m: Memory, paths: int, picks: int, agreeing: int) -> int:
    """The choices with one more layer, whose labels count through the distinct outcomes that it pushes onto the pile.

    An outcome has a label for each layer that has a `PICK`, then the bundle of the values agreed with the first.
    """
    initial = begin(m, f.SCRATCH)
    for _ in range(picks):
        push(m, f.SCRATCH, 0)
    lattice = _product(m, paths, _BY_OUTCOME, interned(m, f.CARRIED, initial), picks, agreeing)
    final, outcomes, mark = layer_at(lattice, m[lattice + f.LAYERS]), m[f.PILE], stamp(m)
    open_layer(m, final, 0, 0)
    for edge in edges(m, final - f.LAYER_SIZE):
        if m[edge + f.TARGET] != edge:
            continue
        state, outcome = m[edge + f.CARRY], begin(m, f.SCRATCH)
        if agreeing or picks > 1:
            copy(m, f.SCRATCH, state + 1, picks)
            values = copy(m, f.SCRATCH, m[f.BLANK], m[m[f.BLANK]] + 1)
            for cell in range(state + m[state] - 2, state + picks, -3):
                spec, agreed = m[cell + 2], m[cell + 1]
                for index in range(2, m[spec] + 1):
                    m[values + m[spec + index]] = m[agreed + index - 1] or m[values + m[spec + index]]
            push(m, f.SCRATCH, interned(m, f.BUNDLE_LIST, values))
        else:
            push(m, f.SCRATCH, state)
            push(m, f.SCRATCH, m[f.BLANK])
        outcome = interned(m, f.OUTCOME, outcome)
        if m[outcome + f.LIST_MARK] != mark:
            push(m, f.PILE, outcome)
            m[outcome + f.LIST_MARK], m[outcome + f.VALUE] = mark, m[f.PILE] - outcomes
        add_edge(m, final, edge, m[outcome + f.VALUE], 0)
    m[lattice + f.LAYERS] += 1
    m[lattice + f.LATTICE_END] = m[f.SCRATCH]
    return lattice
