"""Finds a row's leftmost longest matches whose conditions hold, and binds their captures.

A walk that fails far from its start would make a scan quadratic. So a long walk leaves notes of how it ended, and a
later walk that comes to the same place in the same state ends there (Reps, "'Maximal-munch' tokenization in linear
time", 1998).
"""

from chunkwright.engine.run import layout as f
from chunkwright.engine.run.captures import captures
from chunkwright.engine.run.comparing import agreements_of, agrees
from chunkwright.engine.run.dfa import start_of, state_of
from chunkwright.engine.run.lattice import choices, layer_at, layers
from chunkwright.engine.run.memory import (
    Memory,
    begin,
    cells,
    copy,
    halt,
    push,
    sort_set,
    spend,
    take,
    zeros,
)
from chunkwright.engine.run.moves import step
from chunkwright.engine.run.nodes import clone, freeze
from chunkwright.engine.run.prefilter import lets_through
from chunkwright.native import inline, kernel

_SERIAL, _KEY, _OUTCOME, _STATE, _NOTE_SIZE = range(5)
_SPACING = 15
"""Notes stand where an address has none of these bits."""
_OWN = 2
_FAR, _SIDE_STATE, _SIDE_PILE, _SIDE_SCRATCH, _SIDE_SIZE = range(5)


@inline
def _key(state: int, position: int, walk: int) -> int:
    """The walk is a context's to the right (0) or left (1), or the scan's own."""
    return state << 32 | position >> 4 << 2 | walk


@kernel
def note_for(m: Memory, key: int) -> int:
    """One walk's notes lie side by side, from a place that its state and direction pick."""
    if m[f.NOTE_MASK] < 2 * (m[f.HIGH] - m[f.LOW]):
        size = 64
        while size <= 2 * (m[f.HIGH] - m[f.LOW]):
            size *= 2
        m[f.NOTES], m[f.NOTE_MASK] = zeros(m, f.ARENA, size * _NOTE_SIZE), size - 1
    spend(m, _SPACING)
    place = ((key >> 32) + (key & 3)) * 0x1E3779B1 // 128 + (key >> 2 & 0x3FFFFFFF)
    return m[f.NOTES] + (place & m[f.NOTE_MASK]) * _NOTE_SIZE


@inline
def _is_noted(m: Memory, note: int, key: int) -> bool:
    return m[note + _KEY] == key and m[note + _SERIAL] == m[f.SCAN_SERIAL]


@kernel
def _note(m: Memory, key: int, outcome: int, state: int) -> None:
    note = note_for(m, key)
    m[note + _SERIAL], m[note + _KEY], m[note + _OUTCOME], m[note + _STATE] = m[f.SCAN_SERIAL], key, outcome, state


@kernel
def reach(m: Memory, state: int, position: int, back: int, resuming: int) -> int:
    """Walks a context outwards, leftwards if `back`. Gives the first address where it accepts, or 0, and `WALKED`."""
    edge, steps, found, passed = m[f.LOW] if back else m[f.HIGH], 0, 0, m[f.SCRATCH]
    while state != m[f.DEAD]:
        if steps >= resuming and m[state + f.ACCEPTS + (position == edge)]:
            found = position
            break
        if position == edge:
            break
        if steps > m[f.LONG] and not position & _SPACING:
            key = _key(state, position, back)
            note = note_for(m, key)
            if _is_noted(m, note, key):
                found, state = m[note + _OUTCOME], m[note + _STATE]
                break
            push(m, f.SCRATCH, key)
        state, position, steps = step(m, state, m[position - back]), position + 1 - 2 * back, steps + 1
    for cell in range(passed, m[f.SCRATCH]):
        _note(m, m[cell], found, state)
    m[f.SCRATCH], m[f.WALKED] = passed, state
    return found


@inline
def _reaches(m: Memory, term: int, position: int, back: int) -> bool:
    return not term or reach(m, start_of(m, term, f.TO_STATE, 0), position, back, 0) != 0


@inline
def _contexts_hold(m: Memory, contexts: int, start: int, end: int) -> bool:
    for context in range(contexts + 1, contexts + 1 + m[contexts], f.CONTEXT_SIZE):
        found = _reaches(m, m[context + f.LEFT], start, 1) and _reaches(m, m[context + f.RIGHT], end, 0)
        if found == (m[context + f.NEGATED] != 0):
            return False
    return True


@kernel
def _bind(m: Memory, pattern: int, low: int, high: int, at_start: int, at_end: int) -> int:
    """Gives the choices, and pushes the captures onto the pile. A `{ }` with captures is one with a negative name."""
    capture, outermost = m[f.PILE], 0
    while pattern:
        lattice = choices(m, m[pattern + f.TERM], low, high, at_start, at_end)
        m[f.LOOKS_LEFT] -= high - low
        for layer in layers(m, lattice):
            notes = m[m[m[layer + f.BEST] + f.EDGE_MOVE] + f.MOVE_NOTES]
            while notes != f.NIL:
                note, notes = m[notes + f.FIRST], m[notes + f.REST]
                if m[note + f.TAG] != f.AGREED_NOTE:
                    new = take(m, f.PILE, f.CAPTURE_SIZE)
                    m[new + f.CAPTURE_NAME] = note if m[note + f.TAG] == f.CAPTURE_NOTE else -note
                    m[new + f.CAPTURE_NODE] = m[layer + f.NODE]
                    m[new + f.CAPTURE_USED] = m[layer + f.LAYER_USED] * (m[m[layer + f.LABELS]] > 1)
        outermost, pattern = outermost or lattice, 0
        while capture < m[f.PILE] and not pattern:
            if m[capture + f.CAPTURE_NAME] < 0:
                node, pattern = m[capture + f.CAPTURE_NODE], m[f.NESTED_PATTERN - m[capture + f.CAPTURE_NAME]]
                low, high, at_start, at_end = m[node + f.CHILDREN], m[node + f.CHILDREN] + m[node + f.COUNT], 1, 1
                pattern *= m[node + f.KIND] == f.PHRASE
            capture += f.CAPTURE_SIZE
    return outermost


@kernel
def _bind_sides(m: Memory, rule: int, start: int, end: int, captured: int) -> bool:
    """Picks a stretch for each side whose captures are read, shortest first, until every `if agree` holds."""
    sides, index, fresh = m[rule + f.SIDES], 0, True
    walks = take(m, f.SCRATCH, m[sides] * _SIDE_SIZE)
    while index >= 0:
        if m[f.LOOKS_LEFT] < 0:
            m[f.RULE_NOW] = rule
            halt(m, f.TOO_MANY_STRETCHES)
        if index == m[sides]:
            for agreement in agreements_of(m, rule):
                fresh = fresh and agrees(m, agreement, captured, m[f.PILE]) != (m[agreement + f.MUST_CLASH] != 0)
            if fresh:
                return True
            index -= 1
            continue
        side, walk = m[sides + 1 + index], walks + index * _SIDE_SIZE
        back, length = m[side + f.BACK], m[side + f.SIDE_LENGTH]
        if fresh:
            m[walk + _FAR], m[walk + _SIDE_STATE] = (
                start if back else end,
                start_of(m, m[side + f.SIDE_TERM], f.TO_STATE, 0),
            )
            m[walk + _SIDE_PILE], m[walk + _SIDE_SCRATCH] = m[f.PILE], m[f.SCRATCH]
        m[f.PILE], m[f.SCRATCH] = m[walk + _SIDE_PILE], m[walk + _SIDE_SCRATCH]
        far = reach(m, m[walk + _SIDE_STATE], m[walk + _FAR], back, 0 if fresh else 1)
        fresh = far != 0
        if fresh:
            m[walk + _FAR], m[walk + _SIDE_STATE] = far, m[f.WALKED]
            m[f.LOOKS_LEFT] -= 1
            low, high = (far, far + length if length else start) if back else (far - length if length else end, far)
            _bind(m, m[side + f.SIDE_PATTERN], low, high, back * (far == m[f.LOW]), (1 - back) * (far == m[f.HIGH]))
        index += 1 if fresh else -1
    return False


@kernel
def _sort_captures(m: Memory, match: int) -> None:
    """From left to right, outer before inner."""
    keys, first, size = begin(m, f.SCRATCH), m[match + f.CAPTURED], m[match + f.CAPTURED_END] - m[match + f.CAPTURED]
    for capture in captures(m, match):
        push(m, f.SCRATCH, m[m[capture + f.CAPTURE_NODE] + f.START] << 32 | capture - first)
    sort_set(m, keys)
    old, m[f.PILE] = copy(m, f.SCRATCH, first, size), first
    for cell in cells(m, keys):
        copy(m, f.PILE, old + (m[cell] & 0xFFFFFFFF), f.CAPTURE_SIZE)
    m[f.SCRATCH] = keys


@kernel
def _bound(m: Memory, match: int, rule: int, start: int, end: int) -> bool:
    """A context's nodes are cloned, since another match may act on them before this one does."""
    pattern, captured, looks = m[rule + f.PATTERN], m[f.PILE], m[f.LOOKS_LEFT]
    lattice = _bind(m, pattern, start, end, int(start == m[f.LOW]), int(end == m[f.HIGH]))
    own, reads = m[f.PILE], m[rule + f.READS_CONTEXT]
    if m[m[rule + f.SIDES]] | m[m[rule + f.AGREEMENTS]] and not _bind_sides(m, rule, start, end, captured):
        m[f.PILE], m[f.SCRATCH] = captured, match
        return False
    if not m[m[rule + f.AGREEMENTS]]:
        m[f.LOOKS_LEFT] = looks
    if not reads | m[f.TRACING]:
        m[f.PILE] = own
    for capture in range(own, m[f.PILE], f.CAPTURE_SIZE):
        node = m[capture + f.CAPTURE_NODE]
        m[capture + f.CAPTURE_NODE] = clone(m, freeze(m, node) if reads == f.READS_FIELDS else node)
    m[match + f.LATTICE], m[match + f.PATHS], m[match + f.CAPTURED], m[match + f.CAPTURED_END] = (
        lattice,
        lattice,
        captured,
        m[f.PILE],
    )
    for capture in range(captured + f.CAPTURE_SIZE, m[f.PILE], f.CAPTURE_SIZE):
        if m[m[capture + f.CAPTURE_NODE] + f.START] < m[m[capture - f.CAPTURE_SIZE + f.CAPTURE_NODE] + f.START]:
            _sort_captures(m, match)
            break
    return True


@inline
def _candidate(m: Memory, rule: int, start: int, end: int) -> int:
    """A match, or 0 if a context fails, or -1 if an `if` does, or if there is nothing to sift."""
    if not _contexts_hold(m, m[rule + f.CONTEXTS], start, end):
        return 0
    match, pattern, ambiguous = zeros(m, f.SCRATCH, f.MATCH_SIZE), m[rule + f.PATTERN], 0
    for cell in range(start, end):
        ambiguous |= m[m[m[cell] + f.READINGS]] > 1
    m[match + f.MATCH_RULE], m[match + f.AMBIGUOUS] = rule, ambiguous
    m[match + f.SEEN_LOW], m[match + f.SEEN_HIGH] = start, end
    binds = ambiguous | m[pattern + f.CAPTURES] | m[pattern + f.AGREEING] | m[m[rule + f.SIDES]] | m[f.TRACING]
    pile = m[f.PILE]
    if binds and not _bound(m, match, rule, start, end):
        return -1
    if m[rule + f.SIFTS] and m[m[layer_at(m[match + f.LATTICE], 0) + f.LAYER_USED]] == m[m[m[start] + f.READINGS]]:
        m[f.PILE], m[f.SCRATCH] = pile, match
        return -1
    return match


@kernel
def _outlook(m: Memory, scan: int, start: int) -> int:
    """A hash of which contexts hold behind the scan. A note helps only a walk with the same."""
    outlook, back = 0, m[scan + f.BACKWARDS]
    for cell in cells(m, m[scan + f.SCAN_BEHIND]):
        holds = _reaches(m, m[cell], m[f.LOW] + m[f.HIGH] - start if back else start, 1 - back)
        outlook = (3 * outlook + holds) % 0x1FFFFFFFFFFFFFFF
    return outlook


@kernel
def _first_states(m: Memory, scan: int) -> None:
    rules = m[scan + f.SCAN_RULES]
    for at_start in (1, 0):
        threads, anchored = begin(m, f.SCRATCH), 0
        for cell in cells(m, rules):
            term = m[m[scan + f.SCAN_TERMS] + cell - rules]
            anchored |= m[term + f.FLAGS] & f.ANCHORED
            push(m, f.SCRATCH, term << f.RULE_BITS | cell - rules)
        m[scan + f.SCAN_STATES + at_start] = state_of(m, threads, f.TO_STATE, at_start * (anchored != 0))


@kernel
def _first_candidate(m: Memory, scan: int, accepted: int, start: int, end: int) -> int:
    """Among the rules that accept this stretch. -1 if there is none, and one failed for more than a context."""
    found, mirror = 0, m[f.LOW] + m[f.HIGH]
    start, end = (mirror - end, mirror - start) if m[scan + f.BACKWARDS] else (start, end)
    for cell in cells(m, accepted):
        match = _candidate(m, m[m[scan + f.SCAN_RULES] + m[cell]], start, end)
        if match > 0:
            return match
        found = min(found, match)
    return found


@inline
def _match_at(m: Memory, scan: int, state: int, start: int, trail: int, origin: int, way: int) -> int:
    """The first item has led to this state. The item at a position stands at `origin + way * position`."""
    position, end, outlook, match, high, failed = start, start, -1, 0, m[f.HIGH], 0
    while state != m[f.DEAD]:
        position += 1
        m[trail + position - start] = state
        accepted = m[state + f.ACCEPTS + (position == high)]
        if accepted and m[scan + f.SHORTEST]:
            match = _first_candidate(m, scan, accepted, start, position)
            if match > 0:
                return match
            failed |= match
        elif accepted:
            end = position
        if position == high:
            break
        if position - start > m[f.LONG] and not position & _SPACING:
            outlook, key = _outlook(m, scan, start) if outlook < 0 else outlook, _key(state, position, _OWN)
            note = note_for(m, key)
            if _is_noted(m, note, key) and m[note + _OUTCOME] == outlook:
                break
        state = step(m, state, m[origin + way * position])
    while end > start and match <= 0:
        accepted = m[m[trail + end - start] + f.ACCEPTS + (end == high)]
        match = _first_candidate(m, scan, accepted, start, end) if accepted else 0
        end, failed = end - (match <= 0), failed | min(match, 0)
    if outlook >= 0 and not failed:  # A failed `if` depends on where the match began.
        for passed in range((max(end, start + m[f.LONG]) | _SPACING) + 1, position + 1, _SPACING + 1):
            _note(m, _key(m[trail + passed - start], passed, _OWN), outlook, 0)
    return max(match, 0)


@inline
def _may_be_sifted(m: Memory, scan: int, node: int) -> bool:
    profile = m[node + f.PROFILE]
    return m[m[node + f.READINGS]] > 1 and (not profile or lets_through(m, m[scan + f.OWN_PREFILTER], profile, 1))


@kernel
def find_matches(m: Memory, scan: int, count: int) -> int:
    """A chain, from left to right, of the matches among the last so many nodes that the scan comes to, between `LOW`
    and `HIGH`. They are on the scratch, and their captures on the pile. A stepwise scan stops at its first.
    """
    if not m[scan + f.SCAN_STATES]:
        _first_states(m, scan)
    high, back, sifts, first, last = m[f.HIGH], m[scan + f.BACKWARDS], m[scan + f.SCAN_SIFTS], 0, 0
    start, origin, way = max(m[f.LOW], high - count), (m[f.LOW] + high - 1) * back, 1 - 2 * back
    trail = take(m, f.SCRATCH, high - start + 1)
    while start < high:
        node, match = m[origin + way * start], 0
        if not sifts or _may_be_sifted(m, scan, node):
            state = step(m, m[scan + f.SCAN_STATES + (start == m[f.LOW])], node)
            match = _match_at(m, scan, state, start, trail, origin, way) if state != m[f.DEAD] else 0
        if not match:
            start += 1
            continue
        if back:
            first, m[match + f.NEXT] = match, first
        elif last:
            m[last + f.NEXT] = match
        first, last = first or match, match
        start = high if m[scan + f.STEPWISE] else start + m[match + f.SEEN_HIGH] - m[match + f.SEEN_LOW]
    return first
