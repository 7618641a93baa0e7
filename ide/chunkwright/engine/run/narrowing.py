"""Takes readings away, while keeping phrases and their children consistent.

A phrase keeps the lattices of the matches that built it as ties. Narrowing the phrase or a child drops the paths that
no longer fit, then every reading that is on no path, until nothing changes. This is arc consistency over constraints
given as automata (Pesant, "A regular language membership constraint for finite sequences of variables", 2004).
"""

from chunkwright.engine.run import layout as f
from chunkwright.engine.run.events import record
from chunkwright.engine.run.lattice import edges, layers, layers_backwards, reading_on, supported
from chunkwright.engine.run.memory import Memory, begin, cells, copy, finish, push, stamp
from chunkwright.engine.run.nodes import (
    adopt,
    child_at,
    children,
    clone,
    is_within,
    new_reading,
    replace_readings,
)
from chunkwright.native import inline, kernel


@kernel
def tie(m: Memory, phrase: int, lattice: int) -> None:
    """Keeps a copy, unless it concerns just one node that can still lose a reading."""
    tied = 0
    for layer in layers(m, lattice):
        node = m[layer + f.NODE]
        free = node != 0 and m[m[layer + f.LAYER_USED]] > 1 and m[node + f.KIND] != f.MARKER
        tied += node == phrase or (free and is_within(m, node, phrase))
    if tied < 2:
        return
    kept = copy(m, f.ARENA, lattice, m[lattice + f.LATTICE_END] - lattice)
    for layer in layers(m, kept):
        node = m[layer + f.NODE]
        free = node != 0 and m[m[layer + f.LAYER_USED]] > 1 and m[node + f.KIND] != f.MARKER
        m[layer + f.NODE] = node if node == phrase or (free and is_within(m, node, phrase)) else 0
        m[layer + f.EDGES] += kept - lattice
        m[layer + f.EDGES_END] += kept - lattice
        for edge in edges(m, layer):
            m[edge + f.TARGET] += kept - lattice
            m[edge + f.SOURCE_VERTEX] += (kept - lattice) * (m[edge + f.SOURCE_VERTEX] != 0)
    m[kept + f.NEXT] = 0
    _add_ties(m, phrase, kept)


@inline
def _add_ties(m: Memory, phrase: int, ties: int) -> None:
    last = phrase + f.TIES
    while m[last]:
        last = m[last] + f.NEXT
    m[last] = ties


@kernel
def inherit_ties(m: Memory, unwrapped: int) -> None:
    """An unwrapped phrase lives on in the ties of one around it, if any of those is about it."""
    outer = m[unwrapped + f.PARENT]
    while outer and m[unwrapped + f.TIES]:
        each = m[outer + f.TIES]
        while each:
            for layer in layers(m, each):
                if m[layer + f.NODE] == unwrapped:
                    _add_ties(m, outer, m[unwrapped + f.TIES])
                    m[unwrapped + f.TIES] = 0
                    return
            each = m[each + f.NEXT]
        outer = m[outer + f.PARENT]


@kernel
def _keep_only(m: Memory, node: int, kept: int) -> bool:
    """An item never loses its last reading."""
    old = m[node + f.READINGS]
    if not 0 < m[kept] < m[old]:
        return False
    if m[f.TRACING] and m[node + f.PARENT]:
        record(m, f.REMOVAL_EVENT, clone(m, node), copy(m, f.ARENA, kept, m[kept] + 1), m[f.BLAMED], 0, 0)
        outer = m[node + f.PARENT]
        while outer:
            m[outer + f.CAUSE], outer = m[f.BLAMED], m[outer + f.PARENT]
    replace_readings(m, node, kept)
    m[f.LOSSES] += 1
    return True


@kernel
def _support(m: Memory, lattice: int, allowed: int, only: int) -> int:
    """Marks the readings on the paths that use only allowed ones, and gives that mark, or 0 if there is no such path.

    With `only`, all readings are allowed but for that node's.
    """
    mark, reached = stamp(m), False
    for layer in layers(m, lattice):
        node, reached = m[layer + f.NODE], False
        free = node == 0 or (only != 0 and node != only)
        for edge in edges(m, layer):
            source = m[edge + f.SOURCE_VERTEX]
            fits = m[edge + f.LIVE] != 0 and (free or m[reading_on(m, layer, edge) + f.ALLOWED] == allowed)
            if fits and (not source or m[source + f.REACHED] == mark):
                m[m[edge + f.TARGET] + f.REACHED], m[edge + f.CARRY], reached = mark, -mark, True
    if not reached:
        return 0
    last = True
    for layer in layers_backwards(m, lattice):
        for edge in edges(m, layer):
            if m[edge + f.CARRY] == -mark and (last or m[m[edge + f.TARGET] + f.USEFUL] == mark):
                m[reading_on(m, layer, edge) + f.SUPPORTED] = mark
                if m[edge + f.SOURCE_VERTEX]:
                    m[m[edge + f.SOURCE_VERTEX] + f.USEFUL] = mark
        last = False
    return mark


@kernel
def _enforce(m: Memory, phrase: int, lattice: int) -> None:
    """Pushes onto the pile the phrases that have to follow, the innermost last."""
    due = False
    for layer in layers(m, lattice):
        due = due or (m[layer + f.NODE] != 0 and m[m[layer + f.NODE] + f.READINGS] != m[layer + f.SEEN])
    if not due:
        return
    allowed, bottom = stamp(m), m[f.SCRATCH]
    for layer in layers(m, lattice):
        for cell in cells(m, m[m[layer + f.NODE] + f.READINGS] if m[layer + f.NODE] else f.NOTHING):
            reading = m[cell]
            while reading:
                m[reading + f.ALLOWED], reading = allowed, m[reading + f.FROM]
    # If the children fit no choice any more, only the phrase's own readings decide.
    mark = _support(m, lattice, allowed, 0) or _support(m, lattice, allowed, phrase)
    for layer in layers(m, lattice):
        node = m[layer + f.NODE]
        if node and mark and _keep_only(m, node, supported(m, m[node + f.READINGS], mark)):
            push(m, f.PILE, phrase)
            inner = phrase if m[node + f.PARENT] else 0
            while inner and inner != node:
                inner = child_at(m, inner, m[node + f.HEAD])
                if inner and m[inner + f.TIES]:
                    push(m, f.PILE, inner)
        m[layer + f.SEEN], m[f.SCRATCH] = m[node + f.READINGS] if node else 0, bottom


@kernel
def settle(m: Memory, phrase: int) -> None:
    """Leaves just the readings, the phrase's own and its children's, that its ties still allow."""
    bottom = m[f.PILE]
    push(m, f.PILE, phrase)
    while m[f.PILE] > bottom:
        m[f.PILE] -= 1
        top = m[f.PILE]
        phrase = m[top]
        each = m[phrase + f.TIES]
        while each and m[f.PILE] == top:
            _enforce(m, phrase, each)
            each = m[each + f.NEXT]


@inline
def narrow(m: Memory, node: int, kept: int) -> bool:
    """To a part of its readings. Says whether it lost any."""
    narrowed = m[kept] < m[m[node + f.READINGS]] and _keep_only(m, node, kept)
    if narrowed and m[node + f.TIES]:
        settle(m, node)
    return narrowed


@kernel
def take_texts(m: Memory, node: int, source: int) -> None:
    """A phrase's lemma and xpos are its head word's, so what a rule sets on the one goes to the other."""
    new, differs = begin(m, f.SCRATCH), False
    for cell in cells(m, m[node + f.READINGS]):
        own = texts = m[cell]
        for other in cells(m, m[source + f.READINGS]):
            if m[m[other] + f.ORIGIN] == m[own + f.ORIGIN] and max(m[m[other] + f.LEMMA], m[m[other] + f.XPOS]) > 0:
                texts = m[other]
        lemma, xpos = m[texts + f.LEMMA], m[texts + f.XPOS]
        if lemma != m[own + f.LEMMA] or xpos != m[own + f.XPOS]:
            own, differs = new_reading(m, m[own + f.BUNDLE], lemma, xpos, m[own + f.ORIGIN], own), True
        push(m, f.SCRATCH, own)
    if differs:
        replace_readings(m, node, finish(m, f.SCRATCH, new))
    m[f.SCRATCH] = new


@kernel
def refresh(m: Memory, root: int) -> None:
    """Brings a node, and every dirty phrase in it, up to date with what has happened inside, innermost first."""
    pending = begin(m, f.SCRATCH)
    push(m, f.SCRATCH, root)
    cell = pending + 1
    while cell < m[f.SCRATCH]:
        for child in children(m, m[cell]):
            if m[m[child] + f.DIRTY]:
                push(m, f.SCRATCH, m[child])
        cell += 1
    for cell in range(m[f.SCRATCH] - 1, pending, -1):
        phrase = m[cell]
        if m[phrase + f.KIND] == f.PHRASE:
            adopt(m, phrase, m[phrase + f.CHILDREN], m[phrase + f.COUNT])
            if m[f.SET_TEXTS]:
                take_texts(m, phrase, child_at(m, phrase, m[phrase + f.HEAD]))
            if m[phrase + f.TIES]:
                m[f.BLAMED] = m[f.STEP] if m[f.MATCH] else m[phrase + f.CAUSE] or m[f.STEP]
                settle(m, phrase)
        m[phrase + f.DIRTY] = 0
    m[f.SCRATCH] = pending
