"""Shares out the dependents of one row among the heads that `fill` was applied to, by their subcategorisation frames.

One head seats items in a frame's places by augmenting paths (Kuhn's method for bipartite matching). Heads compete by
deferred acceptance (Gale and Shapley, 1962): an item goes to the nearer head, and the loser chooses again. No item gets
two heads, or comes to depend on itself.
"""

from chunkwright.engine.run import layout as f
from chunkwright.engine.run.captures import readable
from chunkwright.engine.run.events import record
from chunkwright.engine.run.memory import Memory, append, begin, cells, copy, finish, holds, push, spend, stamp, zeros
from chunkwright.engine.run.moves import passes
from chunkwright.engine.run.relations import propose
from chunkwright.native import inline, kernel

_LONGEST_CHAIN = 200
# A seeker is a head. An item is one of the row's words and phrases. A choice has an item and a slot for each place.
_MATCH, _STEP, _TOP, _AT, _READINGS, _FRAMES, _CHOICE, _LOST, _WAITS, _BEHIND, _WARY, _SEEKER_SIZE = range(1, 13)
_NODE, _HOLDER, _GOVERNS, _BARRED, _ITEM_SIZE = range(5)
_FRAME, _FILLED, _PLACES = range(3)


@kernel
def seek(m: Memory, node: int, table: int) -> None:
    """Enters a head. One with several lemmas has the frames of them all."""
    readings, chosen = readable(m, node), begin(m, f.PILE)
    for cell in cells(m, readings):
        entry = table + 1
        while not passes(m, m[entry], node, m[cell]):
            entry += 2
        push(m, f.PILE, entry)
    finish(m, f.PILE, chosen)
    frames = begin(m, f.SCRATCH)
    for entry in range(table + 1, table + 1 + m[table], 2):
        if holds(m, chosen, entry):
            copy(m, f.SCRATCH, m[entry + 1] + 1, m[m[entry + 1]])
    finish(m, f.SCRATCH, frames)
    m[f.PILE], seeker = chosen, zeros(m, f.SCRATCH, _SEEKER_SIZE)
    while m[node + f.PARENT] != m[f.MATCH_ROOT]:
        node = m[node + f.PARENT]
    m[seeker + _MATCH], m[seeker + _STEP], m[seeker + _TOP] = m[f.MATCH], m[f.ACTION], node
    m[seeker + _READINGS], m[seeker + _FRAMES], m[seeker + _CHOICE] = readings, frames, f.NOTHING
    append(m, f.SEEKERS, seeker)


@inline
def _dependents(m: Memory, choice: int) -> range:
    """The cells that hold an item, or 0."""
    return range(choice + _PLACES, choice + _PLACES + 2 * m[m[choice + _FRAME]], 2)


@kernel
def _fits(m: Memory, seeker: int, node: int, slot: int) -> bool:
    spec = m[slot + f.SLOT_SPEC]
    for cell in cells(m, m[node + f.READINGS]):
        if passes(m, m[slot + f.SLOT_TEST], node, m[cell]):
            for own in cells(m, m[seeker + _READINGS]):
                clash = False
                for feature in cells(m, spec):
                    one, other = m[m[m[own] + f.BUNDLE] + m[feature]], m[m[m[cell] + f.BUNDLE] + m[feature]]
                    clash = clash or (one != 0 and other != 0 and one != other)
                if not clash:
                    return True
    return False


@inline
def _is_open(m: Memory, seeker: int, item: int, challenging: bool, barred: int) -> bool:
    """A head never challenges again for what it lost. The earlier head wins a tie."""
    rival, lost = m[item + _HOLDER] or seeker, m[seeker + _LOST] * challenging
    while lost and m[lost + 1] != item:
        lost = m[lost + f.NEXT]
    if (
        lost
        or m[item + _BARRED] == barred
        or (m[seeker + _WARY] == barred and m[item + _GOVERNS] and m[item + _HOLDER] != seeker)
    ):
        return False
    own, other = m[seeker + _AT], m[rival + _AT]
    return rival == seeker or (challenging and (abs(item - own), own, seeker) < (abs(item - other), other, rival))


@kernel
def _options(m: Memory, seeker: int, place: int, items: int, challenging: bool, barred: int) -> int:
    """A list on the pile of items, each followed by the slot that takes it, nearest first."""
    options, reach, at = begin(m, f.PILE), 0, m[seeker + _AT]
    for cell in cells(m, place):
        reach = max(reach, m[m[cell] + f.WITHIN])
    for distance in range(1, min(reach, m[items] // _ITEM_SIZE) + 1):
        for side in (-1, 1):
            item = at + side * distance * _ITEM_SIZE
            for cell in cells(m, place if items < item <= items + m[items] else f.NOTHING):
                slot = m[cell]
                if distance <= m[slot + f.WITHIN] and m[slot + f.SIDE] != -side and _fits(m, seeker, m[item], slot):
                    if _is_open(m, seeker, item, challenging, barred):
                        push(m, f.PILE, item)
                        push(m, f.PILE, slot)
                    break
    spend(m, min(reach, m[items]))
    return finish(m, f.PILE, options)


@inline
def _seat_of(m: Memory, choice: int, item: int) -> int:
    found = 0
    for cell in _dependents(m, choice):
        found = cell if m[cell] == item else found
    return found


@kernel
def _seat(m: Memory, choice: int, lists: int, seat: int) -> None:
    """An earlier place moves on to another item if that fills one more. The scratch has each seat with its option."""
    bottom, tried, option = m[f.SCRATCH], 0, 0
    while seat:
        options = m[lists + (seat - choice - _PLACES) // 2]
        end, free = options + 1 + m[options], 0
        for cell in range(end - 2, options, -2):
            free = free if _seat_of(m, choice, m[cell]) else cell
        option = free or (option + 2 if option else options + 1)
        while not free and option < end and tried >> (_seat_of(m, choice, m[option]) - choice) & 1:
            option += 2
        if option < end:
            push(m, f.SCRATCH, seat)
            push(m, f.SCRATCH, option)
            seat, option = _seat_of(m, choice, m[option]), 0
            tried |= 1 << max(seat - choice, 0)
        elif m[f.SCRATCH] > bottom:
            m[f.SCRATCH] -= 2
            seat, option = m[m[f.SCRATCH]], m[m[f.SCRATCH] + 1]
        else:
            return
    for cell in range(bottom, m[f.SCRATCH], 2):
        m[m[cell]], m[m[cell] + 1] = m[m[cell + 1]], m[m[cell + 1] + 1]
    m[choice + _FILLED] += 1
    m[f.SCRATCH] = bottom


@kernel
def _fullest(m: Memory, seeker: int, items: int, challenging: bool, barred: int) -> int:
    """The first of the frames that fill most places. Places choose in order."""
    best = f.NOTHING
    for frame in cells(m, m[seeker + _FRAMES]):
        places = m[frame]
        choice, lists = zeros(m, f.SCRATCH, _PLACES + 2 * m[places]), zeros(m, f.PILE, m[places])
        m[choice + _FRAME] = places
        for index in range(m[places]):
            m[lists + index] = _options(m, seeker, m[places + 1 + index], items, challenging, barred)
            _seat(m, choice, lists, choice + _PLACES + 2 * index)
        best, m[f.PILE] = choice if not best or m[choice + _FILLED] > m[best + _FILLED] else best, lists
    return best


@kernel
def _best(m: Memory, seeker: int, items: int, challenging: bool) -> int:
    """Without the items that the head depends on. Where that chain is too long to follow, any head might be one."""
    barred, length, item = stamp(m), 0, m[seeker + _AT]
    choice = _fullest(m, seeker, items, challenging, barred)
    while m[item + _HOLDER] and length <= _LONGEST_CHAIN:
        item, length = m[m[item + _HOLDER] + _AT], length + 1
    item, m[seeker + _WARY] = m[seeker + _AT], barred * (length > _LONGEST_CHAIN)
    while m[item + _HOLDER] and length <= _LONGEST_CHAIN:
        item = m[m[item + _HOLDER] + _AT]
        m[item + _BARRED] = barred
    for cell in _dependents(m, choice):
        if m[cell] and not _is_open(m, seeker, m[cell], challenging, barred):
            return _fullest(m, seeker, items, challenging, barred)
    return choice


@kernel
def _take(m: Memory, seeker: int, choice: int, queue: int) -> None:
    """The queue has its last seeker, and whether any item was let go. Losers join it."""
    for cell in _dependents(m, m[seeker + _CHOICE]):
        if m[cell] and m[m[cell] + _HOLDER] == seeker and not _seat_of(m, choice, m[cell]):
            m[m[cell] + _HOLDER], m[queue + 1] = 0, 1
    for cell in _dependents(m, choice):
        item = m[cell]
        loser = m[item + _HOLDER] if item else 0
        if loser and loser != seeker:
            lost = zeros(m, f.SCRATCH, 2)
            m[lost + f.NEXT], m[lost + 1], m[loser + _LOST] = m[loser + _LOST], item, lost
            if not m[loser + _WAITS]:
                m[m[queue] + _BEHIND] = loser
                m[loser + _WAITS], m[loser + _BEHIND], m[queue] = 1, 0, loser
        if item:
            m[item + _HOLDER] = seeker
    m[m[seeker + _AT] + _GOVERNS], m[seeker + _CHOICE] = 1, choice


@kernel
def share_out(m: Memory) -> None:
    """On the row as the scan read it. Markers and ignored items are not there for it."""
    items = begin(m, f.SCRATCH)
    for cell in range(m[f.LOW], m[f.HIGH]):
        if m[m[cell] + f.KIND] != f.MARKER:
            item = zeros(m, f.SCRATCH, _ITEM_SIZE)
            m[item + _NODE], m[m[cell] + f.MARK] = m[cell], -item
    finish(m, f.SCRATCH, items)
    queue, seeker = zeros(m, f.SCRATCH, 2), m[f.SEEKERS]
    while seeker:
        top = m[seeker + _TOP]
        m[seeker + _AT], m[seeker + _TOP] = -m[top + f.MARK], m[top + f.HEAD]
        m[seeker + _WAITS], m[seeker + _BEHIND], m[queue] = 1, m[seeker + f.NEXT], seeker
        seeker = m[seeker + f.NEXT]
    seeker = m[f.SEEKERS]
    while seeker:
        m[seeker + _WAITS] = 0
        _take(m, seeker, _best(m, seeker, items, True), queue)
        seeker = m[seeker + _BEHIND]
    seeker = m[f.SEEKERS] * m[queue + 1]
    while seeker:  # A winner that went on to another frame may have let go of what a loser wanted.
        again = _best(m, seeker, items, False)
        if m[again + _FILLED] > m[m[seeker + _CHOICE] + _FILLED]:
            _take(m, seeker, again, queue)
        seeker = m[seeker + f.NEXT]


@kernel
def relate_frames(m: Memory) -> None:
    """For the heads of the matches that have acted."""
    seeker, m[f.SEEKERS] = m[f.SEEKERS], 0
    while seeker and m[m[seeker + _MATCH] + f.MATCH_STEP]:
        match, choice, head = m[seeker + _MATCH], m[seeker + _CHOICE], m[seeker + _TOP]
        if m[f.TRACING]:
            record(m, f.FILL_EVENT, m[match + f.MATCH_STEP], m[seeker + _STEP], head, m[choice + _FRAME], 0)
        for cell in _dependents(m, choice):
            key, slot, otherwise = begin(m, f.SCRATCH), m[cell + 1], 0
            for each in cells(m, m[m[choice + _FRAME] + 1 + (cell - choice - _PLACES) // 2]):
                otherwise = otherwise or m[m[each] + f.OTHERWISE]
            if m[cell]:
                word, turned = m[m[m[cell] + _NODE] + f.HEAD], m[slot + f.HEAD_FIRST]
                for value in (m[slot + f.RELATION], head if turned else word, word if turned else head):
                    push(m, f.SCRATCH, value)
            elif otherwise:
                push(m, f.SCRATCH, otherwise)
                push(m, f.SCRATCH, head)
            else:
                continue
            key = propose(m, key, match, 1)
            m[m[match + f.MATCH_RULE] + f.CHANGED_IN] = m[f.PASS]
            if m[f.TRACING]:
                record(m, f.FILLED_EVENT, key, 0, 0, 0, 0)
        seeker = m[seeker + f.NEXT]
