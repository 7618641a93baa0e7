"""Runs a level on a sentence: its scans, with the level's options."""

from chunkwright.engine.run import layout as f
from chunkwright.engine.run.actions import perform
from chunkwright.engine.run.captures import enter, leave
from chunkwright.engine.run.comparing import narrow_compared
from chunkwright.engine.run.dfa import meets, row_meets
from chunkwright.engine.run.events import record, record_match
from chunkwright.engine.run.frames import relate_frames, share_out
from chunkwright.engine.run.lattice import layers
from chunkwright.engine.run.matching import find_matches
from chunkwright.engine.run.memory import Memory, begin, cells, copy, finish, halt, push, spend, stamp, take, zeros
from chunkwright.engine.run.moves import all_pass
from chunkwright.engine.run.narrowing import narrow, refresh
from chunkwright.engine.run.nodes import children, freeze, replace_children, same_tree
from chunkwright.engine.run.prefilter import lets_through, make_profile, profile_size
from chunkwright.engine.run.relations import commit
from chunkwright.native import inline, kernel

# A row is a node's children. In a level that repeats, it has what the present pass found, and what that has done.
_PARENT, _BEFORE, _CHANGES, _RELINKED, _ROW_SIZE = range(5)


@inline
def _look_at(m: Memory, level: int, parent: int) -> int:
    """Sets `LOW` and `HIGH` around the nodes that the level sees. Gives how far on their own addresses are, or 0."""
    low, count = m[parent + f.CHILDREN], m[parent + f.COUNT]
    m[f.LOW], m[f.HIGH] = low, low + count
    if not m[level + f.IGNORING] or not row_meets(m, parent, m[level + f.IGNORED_NEEDS]):
        return 0
    seen = m[f.LOW] = take(m, f.SCRATCH, 2 * count)
    for cell in range(low, low + count):
        if not all_pass(m, m[level + f.IGNORING], m[cell]):
            m[seen], m[seen + count] = m[cell], cell
            seen += 1
    m[f.HIGH] = seen
    return count


@inline
def _narrow_to_used(m: Memory, paths: int) -> None:
    for layer in layers(m, paths):
        node, used = m[layer + f.NODE], m[layer + f.LAYER_USED]
        if narrow(m, node, used) and m[m[node + f.READINGS]] == m[used]:
            m[layer + f.SEEN] = m[node + f.READINGS]


@inline
def _act(m: Memory, match: int) -> None:
    rule, changes, pending = m[match + f.MATCH_RULE], m[f.CHANGES], m[f.LAST_PENDING]
    m[f.STEP] = m[f.BLAMED] = m[match + f.MATCH_STEP] = m[f.STEP] + 1
    enter(m, match)
    start, out = m[m[m[match + f.SEEN_LOW]] + f.START], take(m, f.MATCHES_OUT, f.FIRED_SIZE)
    m[out], m[out + 1], m[match + f.MATCH_START] = m[rule + f.NAME], m[f.WORDS_BEFORE] + start, start
    m[out + 2] = m[f.WORDS_BEFORE] + m[m[m[match + f.SEEN_HIGH] - 1] + f.END]
    pattern = m[rule + f.PATTERN]
    if m[pattern + f.NAMES_HEAD] and m[match + f.AMBIGUOUS] | m[pattern + f.AGREEING]:
        perform(m, m[rule + f.CHOICES])
    if m[f.TRACING]:
        record_match(m, match)
    if m[match + f.AMBIGUOUS] and m[rule + f.NARROWS]:
        _narrow_to_used(m, m[match + f.PATHS])
    reports = m[f.REPORTS]
    perform(m, m[rule + f.ACTS])
    leave(m, match)
    m[out + f.EFFECTIVE] = int(m[f.CHANGES] != changes or m[f.REPORTS] != reports)
    if m[f.CHANGES] != changes or m[f.LAST_PENDING] != pending:
        m[rule + f.CHANGED_IN] = m[f.PASS]


@kernel
def _apply(m: Memory, scan: int, parent: int, first: int, shift: int) -> None:
    """Lets a chain of matches act, up to the step `LAST_STEP`."""
    root, match = m[f.MATCH_ROOT], first
    m[root + f.PARENT] = parent
    while match:
        low, high = m[match + f.SEEN_LOW], m[match + f.SEEN_HIGH]
        m[match + f.MATCH_LOW] = m[low + shift] if shift else low
        m[match + f.MATCH_HIGH] = m[high - 1 + shift] + 1 if shift else high
        if m[scan + f.SCAN_SURVEYS]:
            enter(m, match)
            perform(m, m[m[match + f.MATCH_RULE] + f.SURVEYS])
            leave(m, match)
        match = m[match + f.NEXT]
    if m[f.SEEKERS]:
        share_out(m)
    match, items, copied = first, begin(m, f.PILE), m[parent + f.CHILDREN]
    while match and m[f.STEP] != m[f.LAST_STEP]:
        bottom = m[f.SCRATCH]
        _act(m, match)
        if m[root + f.CHILDREN] != m[match + f.MATCH_LOW]:
            copy(m, f.PILE, copied, m[match + f.MATCH_LOW] - copied)
            copy(m, f.PILE, m[root + f.CHILDREN], m[root + f.COUNT])
            copied = m[match + f.MATCH_HIGH]
        match, m[f.SCRATCH] = m[match + f.NEXT], bottom
    if copied != m[parent + f.CHILDREN]:
        copy(m, f.PILE, copied, m[parent + f.CHILDREN] + m[parent + f.COUNT] - copied)
        replace_children(m, parent, items)
    if m[f.SEEKERS]:
        relate_frames(m)
    if m[f.PENDING_LINKS]:
        commit(m)
    if m[f.NARROWINGS]:
        narrow_compared(m, parent)
    m[f.MOMENT] += m[f.LOOKS_AROUND]


@inline
def _record_row(m: Memory, scan: int, parent: int, count: int) -> None:
    if m[f.TRACING] == f.STEPS_AND_ROWS:
        record(m, f.ROW_EVENT, scan, m[f.LEVEL], freeze(m, parent), count, 0)


@kernel
def _scan(m: Memory, level: int, scan: int, row: int) -> bool:
    """Says whether anything matched. After each match, a stepwise scan looks at what is left of the row anew."""
    parent, scratch, pile, step = m[row + _PARENT], m[f.SCRATCH], m[f.PILE], m[f.STEP]
    count = m[parent + f.COUNT]
    m[f.SCAN], m[f.ROW], m[f.DERIVING_LEFT] = scan, parent, m[f.DERIVING_LIMIT]
    m[f.LOOKS_LEFT] = m[f.LOOKS_LIMIT] + 100 * count
    while count:
        spend(m, count)
        m[f.SCAN_SERIAL] += 1
        shift = _look_at(m, level, parent)
        first, count = find_matches(m, scan, count), 0
        if first:
            if m[scan + f.STEPWISE] and m[f.STEP] != m[f.LAST_STEP]:
                count = (
                    m[first + f.SEEN_LOW] - m[f.LOW] if m[scan + f.BACKWARDS] else m[f.HIGH] - m[first + f.SEEN_HIGH]
                )
            counter = f.LOSSES if m[level + f.SECTION] else f.CHANGES
            changes, relinked = m[counter], m[f.RELINKED]
            _apply(m, scan, parent, first, shift)
            m[row + _CHANGES] += m[counter] - changes
            m[row + _RELINKED] ^= (m[f.RELINKED] ^ relinked) * (counter == f.CHANGES)
            if count:
                _record_row(m, scan, parent, count)
        m[f.SCRATCH], m[f.PILE] = scratch, pile
    m[f.SCAN] = 0
    return m[f.STEP] != step


@kernel
def _report_unsettled(m: Memory, level: int, grew: int) -> None:
    """With the rules that were still changing something."""
    report = begin(m, f.REPORTS)
    for value in (f.UNSETTLED_REPORT, m[f.FIRST_SENTENCE] + m[f.SENTENCE], m[f.LEVEL], grew):
        push(m, f.REPORTS, value)
    for scan in cells(m, m[level + f.SCANS]):
        for rule in cells(m, m[m[scan] + f.SCAN_RULES]):
            if m[m[rule] + f.CHANGED_IN] == m[f.PASS]:
                push(m, f.REPORTS, m[m[rule] + f.NAME])
    finish(m, f.REPORTS, report)


@inline
def _pass(m: Memory, level: int, rows: int, end: int) -> None:
    """A scan is tried only if the rows together have what it needs."""
    tags = texts = 0
    for row in range(rows, end, _ROW_SIZE):
        tags, texts = tags | m[m[row + _PARENT] + f.ROW_TAGS], texts | m[m[row + _PARENT] + f.ROW_TEXTS]
    for cell in cells(m, m[level + f.SCANS]):
        scan = m[cell]
        if not m[f.TRACING] and not meets(m, tags, texts, m[scan + f.SCAN_NEEDS]):
            continue
        for row in range(rows, end, _ROW_SIZE):
            parent = m[row + _PARENT]
            _record_row(m, scan, parent, m[parent + f.COUNT])
            if row_meets(m, parent, m[scan + f.SCAN_NEEDS]) and _scan(m, level, scan, row):
                tags, texts = tags | m[parent + f.ROW_TAGS], texts | m[parent + f.ROW_TEXTS]
        if m[f.REQUESTS] != m[f.REQUESTS + f.BASE]:
            halt(m, f.NEEDS_TEXTS)


@kernel
def _pass_of_section(m: Memory, level: int, row: int) -> None:
    """A rule that sifts is not tried again on a row that is as it found it the last time."""
    parent, profile, entries = m[row + _PARENT], take(m, f.SCRATCH, profile_size(m)), m[level + f.SECTION]
    make_profile(m, profile, parent)
    spend(m, m[entries] // 8)
    for entry in range(entries + 1, entries + 1 + m[entries], 3):
        scan = m[entry + 2]
        _record_row(m, scan, parent, m[parent + f.COUNT])
        if m[entry + 1] and not m[profile + m[entry]] & m[entry + 1]:
            continue
        is_stale = m[scan + f.LAST_RUN] != m[f.CHANGES] or not m[scan + f.SCAN_SIFTS]
        if is_stale and lets_through(m, m[scan + f.SCAN_PREFILTER], profile, 0):
            m[scan + f.LAST_RUN], relinked = m[f.CHANGES], m[f.RELINKED]
            if _scan(m, level, scan, row):
                if m[f.REQUESTS] != m[f.REQUESTS + f.BASE]:
                    halt(m, f.NEEDS_TEXTS)
                m[f.CHANGES] += m[f.RELINKED] != relinked
                make_profile(m, profile, parent)
    m[f.SCRATCH] = profile


@kernel
def _passes(m: Memory, level: int, rows: int) -> None:
    """On the rows from this address to the top of the scratch, which it takes off."""
    number = 0
    while m[f.SCRATCH] > rows:
        number, end, m[f.PASS] = number + 1, m[f.SCRATCH], stamp(m)
        for row in range(rows, end if m[level + f.REVERSIBLE] else rows, _ROW_SIZE):
            m[row + _BEFORE] = freeze(m, m[row + _PARENT])
        if m[level + f.SECTION]:
            _pass_of_section(m, level, rows)
        else:
            _pass(m, level, rows, end)
        active = rows
        for row in range(rows, end if m[level + f.REPEAT] else rows, _ROW_SIZE):
            parent, before = m[row + _PARENT], m[row + _BEFORE]
            if m[row + _RELINKED] or (m[row + _CHANGES] and not (before and same_tree(m, before, freeze(m, parent)))):
                grew = m[parent + f.COUNT] > m[f.GROWTH_LIMIT] * (m[parent + f.END] - m[parent + f.START])
                if grew or number == m[f.PASSES_LIMIT]:
                    _report_unsettled(m, level, int(grew))
                else:
                    m[active + _PARENT], m[active + _CHANGES], m[active + _RELINKED] = parent, 0, 0
                    active += _ROW_SIZE
        m[f.SCRATCH] = active


@inline
def _push_row(m: Memory, parent: int) -> None:
    m[zeros(m, f.SCRATCH, _ROW_SIZE) + _PARENT] = parent


@kernel
def _run_inside(m: Memory, level: int, root: int) -> None:
    """The pile has all phrases, a depth at a time, with a 0 after each depth. Those passed over are negated."""
    bottom = cell = m[f.PILE]
    push(m, f.PILE, -root)
    push(m, f.PILE, 0)
    while cell < m[f.PILE] - 1:
        if not m[cell]:
            push(m, f.PILE, 0)
        else:
            for child in children(m, abs(m[cell])):
                if m[m[child] + f.KIND] == f.PHRASE:
                    push(m, f.PILE, -m[child] if all_pass(m, m[level + f.PASSED_OVER], m[child]) else m[child])
        cell += 1
    while cell > bottom:
        end, rows = cell, m[f.SCRATCH]
        while cell > bottom and m[cell - 1]:
            cell -= 1
        for each in range(cell, end):
            if m[each] > 0:
                _push_row(m, m[each])
        _passes(m, level, rows)
        if m[root + f.DIRTY]:
            refresh(m, root)
            m[f.MOMENT] += m[f.LOOKS_AROUND]
        cell -= 1
    m[f.PILE] = bottom


@inline
def run_level(m: Memory, level: int, root: int) -> None:
    if m[level + f.PASSED_OVER]:
        _run_inside(m, level, root)
    if m[level + f.ON_TOP]:
        rows = m[f.SCRATCH]
        _push_row(m, root)
        _passes(m, level, rows)
