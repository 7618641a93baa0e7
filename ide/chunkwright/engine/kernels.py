"""The inner loops. Each runs as it stands on small inputs, and compiled by Numba on large ones (see `native`).

They stay in one file because the cache of compiled kernels notices only changes to this file.
They allocate nothing and index flat arrays only. Where a table has a gap, they stop and say what they need.

A row of items has a 0 at both ends, and class 0 is that edge. A position is a gap: position p is before item p.
"""

from typing import Any, TypeAlias

Array: TypeAlias = Any  # A flat array of integers: NumPy's when compiled, else a memoryview.
INDEX = 0x7FFFFFFF  # Masking an index with this spares compiled code its test for negative ones.

DONE, NEED_MOVE, NEED_VERDICT, NEED_ROOM, NEED_PAUSE, NEED_SPEED = range(6)
# Registers: where the scan stands, how many matches it has, and the details of what it needs. The last two count down
# the items that it looks at for `if`s, and the steps that it walks, before it pauses to be stopped or compiled.
STATUS, START, COUNT, STATE, POSITION, BACK, ENTRY, ALLOWANCE, PATIENCE, REGISTERS = range(10)
# A match's columns. From SIDES on come the far ends of the contexts whose captures are read.
RULE, EDGES, FIRST, END, SIDES = range(5)
DEAD, UNKNOWN, LISTED, MID_ROW, ROW_START = 0, -1, -2, 1, 2
# A pool of keys starts with its size and its number of keys. Each key has a value, a length, a hash and its symbols.
USED, KEYS, POOL_HEAD = range(3)
VALUE, LENGTH, HASH, KEY_HEAD = range(4)
# What a rule's plan depends on.
BY_CLASS, BY_CONTEXT, BY_EDGES, BY_WORDS = 1, 2, 4, 8

SIDE_WIDTH = 4
RECENT = 2048

FAILED, STOPPED = -1, -2
# A walk longer than LONG leaves a note at every 16th position, which keeps a scan linear in the row's length.
LONG, NOTE_MASK = 32, 15


def translate(items: Array, key_of: Array, class_of: Array, classes: Array, unknown: Array, mark: int) -> int:
    """Fills `classes`, and lists one item for each key that has no class yet. `mark` is negative and new."""
    count = 0
    for position in range(len(items)):
        key = key_of[items[position] & INDEX]
        found = class_of[key & INDEX]
        classes[position] = found
        if found < 0 and found != mark:
            class_of[key] = mark
            unknown[count] = items[position]
            count += 1
    return count


def sift(items: Array, met: Array, wanted: int, places: Array) -> int:
    """Lists the places of the rows whose items have all the wanted bits between them. Gives 0 if that is most."""
    places[0], count, first, bits = 0, 1, 1, 0
    for end in range(1, len(items)):
        if items[end]:
            bits |= met[items[end] & INDEX]
            continue
        if bits == wanted:
            for position in range(first, end + 1):
                places[count] = position
                count += 1
            if count > 1000 and 2 * count > end:
                return 0
        first, bits = end + 1, 0
    return count


def note_slot(notes: Array, key: int) -> int:
    """A walk's notes lie side by side, from a place that its state and direction pick."""
    return 3 * ((((key >> 32 | key & 1) & INDEX) * 0x9E3779B1 // 128 + (key >> 5 & 0xFFFFFFF)) % (len(notes) // 3))


def reach(tables: Any, state: int, position: int, back: int, step_first: bool) -> int:
    """Walks a context outwards, leftwards if `back` is 1, and gives the first position at which it accepts."""
    classes, moves, stride, accepts, notes, passed, registers = tables
    steps = marks = 0
    result = FAILED
    while True:
        symbol = classes[(position - back) & INDEX]
        if not (step_first and steps == 0) and accepts[(2 * state + (symbol == 0)) & INDEX]:
            result = position
            break
        if steps > LONG and position & NOTE_MASK == 0:
            key = (state << 33) | (position << 1) | back
            slot = note_slot(notes, key)
            if notes[slot] == key:
                result, state = notes[slot + 1], notes[slot + 2]
                break
            passed[marks] = key
            marks += 1
        following = moves[(state * stride + symbol) & INDEX]
        if following == DEAD:
            break
        if following == UNKNOWN:
            registers[STATUS], registers[STATE], registers[POSITION], registers[BACK] = NEED_MOVE, state, position, back
            return STOPPED
        state = following
        position += 1 - 2 * back
        steps += 1
    for mark in range(marks):
        slot = note_slot(notes, passed[mark])
        notes[slot], notes[slot + 1], notes[slot + 2] = passed[mark], result, state
    registers[STATE] = state
    registers[PATIENCE] -= steps
    return result


def intern_match(found: Array, at: int, head: tuple[int, int], sides: Any, symbols: Array, keys: Any) -> int:
    """The place in the pool of the key for the match at `found[at]`, or -1 if there is no room for it.

    `sides` is a program, the place in it of the sides to include (0: none), and whether their distance counts.
    """
    slots, pool = keys
    program, first_side, by_distance = sides
    entry = pool[USED]
    key = size = entry + KEY_HEAD
    if key + 2 > len(pool) or 2 * pool[KEYS] >= len(slots):
        return -1
    pool[key], pool[key + 1] = head
    size += 2
    code = (head[0] * 31 + head[1]) & INDEX
    for side in range(-1, program[first_side + 1] if first_side else 0):
        low, high = found[at + FIRST], found[at + END]
        distance = high - low
        if side >= 0:
            place, far = first_side + 2 + SIDE_WIDTH * side, found[at + SIDES + side]
            low, high = (far, low) if program[place] else (high, far)
            distance, part = high - low, program[place + 3]
            if part:
                low, high = (low, low + part) if program[place] else (high - part, high)
                distance = distance if by_distance else 0
        if size + 1 + high - low > len(pool):
            return -1
        pool[size] = distance
        code = (code + 8191 * distance) & INDEX
        for position in range(low, high):
            pool[(size + 1 + position - low) & INDEX] = symbol = symbols[position & INDEX]
            code = ((code + symbol) * 0x5BD1E995 + 1) & INDEX
        size += 1 + high - low
    length = size - key
    code ^= code >> 15
    slot = code & (len(slots) - 1)
    while slots[slot]:
        other: int = slots[slot]
        if pool[other + HASH] == code and pool[other + LENGTH] == length:
            difference = 0
            for index in range(length):
                difference |= pool[(other + KEY_HEAD + index) & INDEX] ^ pool[(key + index) & INDEX]
            if not difference:
                return other
        slot = (slot + 1) & (len(slots) - 1)
    slots[slot] = entry
    pool[entry + VALUE], pool[entry + LENGTH], pool[entry + HASH] = -1, length, code
    pool[USED], pool[KEYS] = key + length, pool[KEYS] + 1
    return int(entry)


def rehash(pool: Array, slots: Array) -> None:
    entry = POOL_HEAD
    while entry < pool[USED]:
        slot = pool[entry + HASH] & (len(slots) - 1)
        while slots[slot]:
            slot = (slot + 1) & (len(slots) - 1)
        slots[slot] = entry
        entry += KEY_HEAD + pool[entry + LENGTH]


def contexts_hold(tables: Any, program: Array, at: int, start: int, end: int) -> int:
    """1 or 0. The program has a count, then for each context: negated, left state, right state (0: none)."""
    for context in range(at + 1, at + 1 + 3 * program[at], 3):
        result = 0
        if program[context + 1]:
            result = reach(tables, program[context + 1], start, 1, False)
        if program[context + 2] and result >= 0:
            result = reach(tables, program[context + 2], end, 0, False)
        if result == STOPPED:
            return STOPPED
        if (result >= 0) == (program[context] == 1):
            return 0
    return 1


def bind_sides(tables: Any, program: Array, at: int, found: Array, row: int, verdicts: Any) -> int:
    """Picks a stretch for each context side that captures, shortest first, until the `if`s hold. Gives 1 or 0.

    The program says whether there is an `if`, has a count, then for each side: back, first state, scratch, and
    the length of the part that captures (0: all).
    """
    classes, registers = tables[0], tables[6]
    count, side, fresh = program[at + 1], 0, True
    while side >= 0:
        if side < count:
            place, column = at + 2 + SIDE_WIDTH * side, row + SIDES + side
            back = program[place]
            if fresh:
                found[column], program[place + 2] = found[row + END - back], program[place + 1]
            result = reach(tables, program[place + 2], found[column], back, not fresh)
            if result == STOPPED:
                return STOPPED
            fresh = result >= 0
            if fresh:
                found[column], program[place + 2] = result, registers[STATE]
                found[row + EDGES] &= ~(4 << side)
                found[row + EDGES] |= int(classes[result - back] == 0) << (side + 2)
            side += 1 if fresh else -1
            continue
        if not program[at]:
            return 1
        if registers[ALLOWANCE] < 0:
            registers[STATUS] = NEED_PAUSE
            return STOPPED
        head = (found[row + RULE], found[row + EDGES])
        entry = intern_match(found, row, head, (program, at, False), classes, verdicts)
        if entry < 0 or verdicts[1][entry + VALUE] < 0:
            registers[STATUS], registers[ENTRY] = NEED_ROOM if entry < 0 else NEED_VERDICT, entry
            return STOPPED
        registers[ALLOWANCE] -= verdicts[1][entry + LENGTH]
        if verdicts[1][entry + VALUE]:
            return 1
        side, fresh = side - 1, False
    return 0


def left_outlook(tables: Any, program: Array, start: int) -> int:
    """A hash of which left contexts hold at `start`. The program begins with their count and states."""
    outlook = 0
    for index in range(1, 1 + program[0]):
        result = reach(tables, program[index], start, 1, False)
        if result == STOPPED:
            return STOPPED
        outlook = (3 * outlook + int(result >= 0)) % 0x1FFFFFFFFFFFFFFF
    return outlook


def scan(tables: Any, lists: Array, program: Array, trail: Array, found: Array, width: int, verdicts: Any) -> None:
    """Finds the leftmost longest matches, and writes them to `found`.

    `accepts[2 * state + at_edge]` is 0, or a place in `lists` with pairs of a rule and the place of its conditions
    in `program` (0: none), up to a -1.
    """
    classes, moves, stride, accepts, notes, _, registers = tables
    start, row, size = registers[START], registers[COUNT] * width, len(classes)
    while start < size:
        state = ROW_START if classes[(start - 1) & INDEX] == 0 else MID_ROW
        following = moves[(state * stride + classes[start & INDEX]) & INDEX]
        if following == DEAD:
            start += 1
            continue
        registers[START] = position = end = start
        if registers[PATIENCE] < 0:
            registers[STATUS] = NEED_SPEED
            return
        outlook = FAILED
        while following > 0:
            state = following
            position += 1
            symbol = classes[position & INDEX]
            trail[(position - start) & INDEX] = state
            end = position if accepts[(2 * state + (symbol == 0)) & INDEX] else end
            following = moves[(state * stride + symbol) & INDEX]
            if position - start > LONG and position & NOTE_MASK == 0:
                if outlook == FAILED:
                    outlook = left_outlook(tables, program, start)
                    if outlook == STOPPED:
                        return
                key = (state << 33) | (position << 1)
                slot = note_slot(notes, key)
                if notes[slot] == key and notes[slot + 1] == outlook:
                    following = DEAD
        if following == UNKNOWN:
            registers[STATUS], registers[STATE], registers[POSITION], registers[BACK] = NEED_MOVE, state, position, 0
            return

        registers[PATIENCE] -= position - start
        holds = 0
        while end > start:
            at = accepts[2 * trail[end - start] + (classes[end] == 0)]
            while at and lists[at] >= 0 and not holds:
                found[row + RULE], found[row + FIRST], found[row + END] = lists[at], start, end
                found[row + EDGES] = int(classes[start - 1] == 0) | int(classes[end] == 0) << 1
                for column in range(SIDES, width):
                    found[row + column] = start
                conditions = lists[at + 1]
                holds = contexts_hold(tables, program, conditions, start, end) if conditions else 1
                sides = conditions + 1 + 3 * program[conditions] if conditions else 0
                if sides and holds == 1 and program[sides] + program[sides + 1]:
                    holds = bind_sides(tables, program, sides, found, row, verdicts)
                    if not holds:  # A failed `if` depends on where the match began, so it is worth no note.
                        outlook = FAILED
                if holds == STOPPED:
                    return
                at += 2
            if holds:
                break
            end -= 1

        if outlook >= 0:
            for passed in range((max(end, start + LONG) | NOTE_MASK) + 1, position + 1, NOTE_MASK + 1):
                key = (trail[passed - start] << 33) | (passed << 1)
                slot = note_slot(notes, key)
                notes[slot], notes[slot + 1] = key, outlook
        if holds:
            row += width
            registers[COUNT] += 1
        start = max(end, start + 1)
    registers[STATUS] = DONE


def scout(tables: Any, starts: Array, count: int, gaps: Array) -> int:
    """Runs ahead of `scan`, as if all conditions held, from each of `count` starts to its row's end or first gap.

    Keeps and counts the starts at which it was stopped. `gaps` gets a count, then the distinct cells of `moves` that
    stopped it. A state whose `needs` have no bit in common with what a class `passes` cannot take it.
    """
    classes, moves, stride, accepts, needs, passes = tables
    stopped = listed = 0
    for index in range(count):
        start, state = starts[index], DEAD
        while classes[start] and state >= 0:
            state = ROW_START if classes[start - 1] == 0 else MID_ROW
            position, resume = start, start + 1
            while state > 0 and position - start < LONG:
                symbol = classes[position]
                cell = state * stride + symbol
                if moves[cell] == UNKNOWN:
                    moves[cell] = LISTED if needs[state] & passes[symbol] else DEAD
                    gaps[1 + listed] = cell
                    listed += moves[cell] == LISTED
                state, position = moves[cell], position + 1
                if state > 0 and accepts[2 * state]:
                    resume = position
            start = resume if state >= 0 else start
        if state < 0:
            starts[stopped] = start
            stopped += 1
    for index in range(listed):
        moves[gaps[1 + index]] = UNKNOWN
    gaps[0] = listed
    return stopped


def look_up_plans(
    found: Array, width: int, keying: Any, row: Any, keys: Any, entries: Array, new: Array, registers: Array
) -> None:
    """Gives each match its entry among `keys`, and lists in `new` one match for each entry without a plan.

    `keying` has three numbers a rule (what its plans depend on, their owner, its sides' place), the program,
    and room for the entries of recent short matches, which are looked up without a loop.
    `row` is the items and their classes. `registers[STATE]` is a negative number that no earlier call has used.
    """
    items, classes = row
    rules, program, recent = keying
    pool = keys[1]
    mark, count = registers[STATE], registers[COUNT]
    for match in range(registers[START], len(entries)):
        at = match * width
        rule = 3 * found[at + RULE]
        by, owner, sides = rules[rule], rules[rule + 1], rules[rule + 2]
        entry = slot = 0
        start, length = found[at + FIRST], found[at + END] - found[at + FIRST]
        if by == 0 and length <= 4:
            low = items[start & INDEX] << 32 | items[(start + min(1, length - 1)) & INDEX]
            high = items[(start + min(2, length - 1)) & INDEX] << 32 | items[(start + length - 1) & INDEX]
            head = 8 * owner + length
            mixed = (low >> 32) * 31 + (low & INDEX) * 1021 + (high >> 32) * 8191 + (high & INDEX) * 127 + head * 521
            slot = 4 + 4 * (mixed & (RECENT - 1))
            if (recent[slot] ^ low) | (recent[slot + 1] ^ high) | (recent[slot + 2] ^ head) == 0:
                entries[match] = recent[slot + 3]
                continue
            recent[slot], recent[slot + 1], recent[slot + 2] = low, high, head
        if not by & BY_WORDS:
            edges = found[at + EDGES] if by & BY_EDGES else 0
            symbols = classes if by & BY_CLASS else items
            entry = intern_match(found, at, (owner, edges), (program, sides, True), symbols, keys)
        if entry < 0:
            registers[STATUS], registers[START], registers[COUNT] = NEED_ROOM, match, count
            recent[slot + 2] = 0
            return
        entries[match] = recent[slot + 3] = entry
        if entry == 0 or (pool[entry + VALUE] < 0 and pool[entry + VALUE] != mark):
            if entry:
                pool[entry + VALUE] = mark
            new[count] = match
            count += 1
    registers[STATUS], registers[COUNT] = DONE, count


def splice(items: Array, found: Array, width: int, plans: Array, outputs: Array, result: Array) -> int:
    """Copies `items`, putting for each match what `outputs` has at its plan: a length (-1: no change), then items."""
    source = size = 0
    for match in range(len(plans)):
        plan = plans[match]
        if outputs[plan] < 0:
            continue
        gap = found[match * width + FIRST] - source
        if gap <= 8 and source + 8 <= len(items) and size + 8 <= len(result):
            for index in range(8):  # Copying too much is quicker than a loop whose length cannot be foreseen.
                result[(size + index) & INDEX] = items[(source + index) & INDEX]
        else:
            for index in range(gap):
                result[(size + index) & INDEX] = items[(source + index) & INDEX]
        size += gap
        for index in range(plan + 1, plan + 1 + outputs[plan]):
            result[size & INDEX] = outputs[index & INDEX]
            size += 1
        source = found[match * width + END]
    for position in range(source, len(items)):
        result[size] = items[position]
        size += 1
    return size


def overwrite(found: Array, width: int, plans: Array, outputs: Array, items: Array) -> None:
    """Like `splice`, for plans that put one item in the place of each."""
    for match in range(len(plans)):
        for index in range(outputs[plans[match]]):
            items[found[match * width + FIRST] + index] = outputs[plans[match] + 1 + index]


def lay_out(word_ids: Array, bounds: Array, item_of: Array, result: Array) -> None:
    """Makes rows of sentences."""
    result[0] = 0
    for sentence in range(len(bounds) - 1):
        for position in range(bounds[sentence], bounds[sentence + 1]):
            result[position + sentence + 1] = item_of[word_ids[position]]
        result[bounds[sentence + 1] + sentence + 1] = 0


def locate(items: Array, widths: Array, origins: Array, result: Array) -> None:
    """The position among the corpus's words at which each item starts. Row n starts at `origins[n]`."""
    word = row = 0
    for position in range(len(items)):
        if items[position] == 0 and row < len(origins):
            word = origins[row]
            row += 1
        result[position] = word
        word += widths[items[position] & INDEX]


def word_spans(items: Array, widths: Array, starts: Array, found: Array, width: int, spans: Array) -> None:
    """For each match: its rule, its first word and the end of its words."""
    for match in range(len(spans) // 3):
        last = found[match * width + END] - 1
        spans[3 * match] = found[match * width + RULE]
        spans[3 * match + 1] = starts[found[match * width + FIRST]]
        spans[3 * match + 2] = starts[last] + widths[items[last]]


def differ(old: Array, new: Array, changed: Array) -> None:
    """Flags the rows that are not the same in both."""
    left = right = 1
    for row in range(len(changed)):
        while old[left] and old[left] == new[right]:
            left, right = left + 1, right + 1
        changed[row] = old[left] != new[right]
        while old[left]:
            left += 1
        while new[right]:
            right += 1
        left, right = left + 1, right + 1


HELPERS = (note_slot, reach, intern_match, contexts_hold, bind_sides, left_outlook)
INLINED = (note_slot, reach, intern_match, contexts_hold)
