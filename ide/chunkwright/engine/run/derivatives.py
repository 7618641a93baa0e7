"""Patterns as terms, with ordered partial derivatives.

The derivative of a term by a reading lists the ways in which the term can take it, each with the term that is left
(Antimirov, "Partial derivatives of regular expressions and finite automaton constructions", 1996). Derivatives suit us
because `&` and `~` need no construction of their own, and because only the states that a text reaches are ever made.
An `agree` keeps the values seen so far inside its term, so agreement is part of a state.

A way's rank is the chain of decisions behind it. Lower ranks come first: alternatives left to right, repeats greedy.
A letter is a reading as terms see it: whether it starts its row, a bundle of its agreeing values, and the tests passed.
"""

from chunkwright.engine.run import layout as f
from chunkwright.engine.run.memory import (
    Memory,
    begin,
    cells,
    concatenated,
    copy,
    entry,
    finish,
    halt,
    intern,
    interned,
    pair,
    push,
    sort_set,
    spend,
    zeros,
)
from chunkwright.native import inline, kernel

LETTER_AT_START, LETTER_VALUES, LETTER_TESTS = 1, 2, 3
_NO_WAYS = f.NIL  # Its cell is 0, so it reads as an empty list.


@kernel
def _ending(m: Memory, kind: int, a: int, b: int, c: int, edges: int) -> int:
    at = f.ENDINGS + edges
    if kind == f.EMPTY or kind == f.ANCHOR:
        return f.NIL if kind == f.EMPTY or edges & a else 0
    if kind == f.ATOM:
        return 0
    if kind == f.THEN or kind == f.MEET:
        return concatenated(m, m[a + at], m[b + at])
    if kind == f.CHOICE or kind == f.NEITHER:
        for cell in cells(m, a):
            if m[m[cell] + at]:
                return pair(m, cell - a, m[m[cell] + at]) if kind == f.CHOICE else 0
        return 0 if kind == f.CHOICE else pair(m, 1, f.NIL)
    if kind != f.LOOP:
        return m[a + at]
    rank = f.NIL if b == c else pair(m, 1, f.NIL)
    for _ in range(b if m[a + at] else min(b, 1)):
        rank = concatenated(m, m[a + at], rank)
    return rank


@kernel
def push_front(m: Memory, kind: int, a: int, b: int, edges: int) -> None:
    """Pushes the parts that can take a term's next item. `edges` is as for endings, or -1 for any."""
    if kind == f.CHOICE or kind == f.NEITHER:
        copy(m, f.SCRATCH, a + 1, m[a])
    elif kind > f.ATOM:
        push(m, f.SCRATCH, a)
        ends = a + f.ENDINGS
        if kind == f.MEET or (kind == f.THEN and (m[ends + edges] if edges >= 0 else m[ends] | m[ends + 2])):
            push(m, f.SCRATCH, b)


@kernel
def term_of(m: Memory, kind: int, a: int, b: int, c: int) -> int:
    """Equal terms have the same address. A loop's `c` is -1 if it has no upper bound."""
    empty = m[f.EMPTY_TERM]
    if kind == f.THEN and (a == empty or b == empty):
        return b if a == empty else a
    if (kind == f.LOOP and c == 0) or (kind >= f.NAMED and a == empty):
        return empty
    if kind == f.LOOP and b == 1 and c == 1:
        return a
    key = entry(m, f.TERM_KEY + kind, a, b, c)
    if not m[key + f.VALUE]:
        m[f.TERMS_LEFT] -= 1
        if m[f.TERMS_LEFT] < 0:
            halt(m, f.TOO_MANY_TERMS)
        starts = 1 << m[a + f.TEST_NUMBER] % f.WORD_BITS if kind == f.ATOM else f.ANYTHING * (kind == f.NEITHER)
        flags, bottom = f.AGREES * (kind == f.AGREE) | f.ANCHORED * (kind == f.ANCHOR), m[f.SCRATCH]
        push_front(m, kind, a, b, -1)
        for cell in range(bottom, m[f.SCRATCH]):
            starts, flags = starts | m[m[cell] + f.STARTS], flags | m[m[cell] + f.FLAGS]
        m[f.SCRATCH] = bottom
        if kind == f.THEN and m[a + f.ENDINGS + 1] | m[a + f.ENDINGS + 3]:
            flags |= m[b + f.FLAGS]
        term = zeros(m, f.HEAP, f.TERM_SIZE)
        m[term + f.TERM_KIND], m[term + f.A], m[term + f.B], m[term + f.C] = kind, a, b, c
        m[term + f.STARTS], m[term + f.FLAGS] = starts, flags
        for edges in range(4):
            differs = edges == 0 or flags & f.ANCHORED != 0
            m[term + f.ENDINGS + edges] = _ending(m, kind, a, b, c, edges) if differs else m[term + f.ENDINGS]
        m[key + f.VALUE] = term
    return m[key + f.VALUE]


@kernel
def comes_before(m: Memory, one: int, other: int) -> bool:
    """Of two ranks."""
    while one != other and one != f.NIL and other != f.NIL:
        if m[one + f.FIRST] != m[other + f.FIRST]:
            return m[one + f.FIRST] < m[other + f.FIRST]
        one, other = m[one + f.REST], m[other + f.REST]
    return other != f.NIL and one == f.NIL


@kernel
def letter_of(m: Memory, items: int) -> int:
    """Interns a letter, with the summary of its tests."""
    letter = intern(m, f.LETTER, items)
    m[letter + f.VALUE] = f.ANYTHING
    for cell in range(letter + LETTER_TESTS, letter + 1 + m[letter]):
        m[letter + f.VALUE] |= 1 << m[m[cell] + f.TEST_NUMBER] % f.WORD_BITS
    return letter


@kernel
def _known(m: Memory, term: int, letter: int) -> int:
    """The term's ways, or 0 if they have yet to be worked out."""
    if not m[term + f.STARTS] & m[letter + f.VALUE]:
        return _NO_WAYS
    return m[entry(m, f.DERIVATIVE, term, letter, 0) + f.VALUE]


@inline
def each_way(m: Memory, ways: int) -> range:
    return range(ways + 1, ways + 1 + m[ways], 2)


@kernel
def _push_way(m: Memory, rank: int, rest: int, notes: int, free: int) -> None:
    move = entry(m, f.MOVE, rest, notes, free)
    push(m, f.SCRATCH, rank)
    push(m, f.SCRATCH, move)


@kernel
def joined_values(m: Memory, spec: int, values: int, bundle: int) -> int:
    """An `agree`'s values, with those of one more reading if there is one. 0 if they clash."""
    joined = begin(m, f.SCRATCH)
    for index in range(2, m[spec] + 1):
        old, new = m[values + index - 1] if values else 0, m[bundle + m[spec + index]] if bundle else 0
        if old and new and old != new:
            m[f.SCRATCH] = joined
            return 0
        push(m, f.SCRATCH, old or new)
    return interned(m, f.PLAIN, joined)


@kernel
def _push_sequence(m: Memory, left: int, right: int, letter: int) -> None:
    """Merges the ways through `left` with those past it, by rank."""
    skipped, through = m[left + f.ENDINGS + 2 * m[letter + LETTER_AT_START]], _known(m, left, letter)
    past = _known(m, right, letter) if skipped else _NO_WAYS
    one, other = through + 1, past + 1
    while one <= through + m[through] or other <= past + m[past]:
        rank = concatenated(m, skipped, m[other]) if other <= past + m[past] else 0
        if one <= through + m[through] and not (rank and comes_before(m, rank, m[one])):
            rank, move = m[one], m[one + 1]
            rest = term_of(m, f.THEN, m[move + f.LEFT_OVER], right, 0)
            one += 2
        else:
            move = m[other + 1]
            rest = m[move + f.LEFT_OVER]
            other += 2
        _push_way(m, rank, rest, m[move + f.MOVE_NOTES], m[move + f.FREE])


@kernel
def _push_complement(m: Memory, parts: int, letter: int) -> None:
    rests = begin(m, f.SCRATCH)
    for cell in cells(m, parts):
        for way in each_way(m, _known(m, m[cell], letter)):
            rest = m[m[way + 1] + f.LEFT_OVER]
            if m[rest + f.TERM_KIND] == f.LOOP and m[rest + f.B] == 0 and m[rest + f.C] < 0:
                body = m[rest + f.A]
                if m[body + f.TERM_KIND] == f.ATOM and m[m[body + f.A] + f.TEST_ALWAYS]:
                    m[f.SCRATCH] = rests
                    return
            push(m, f.SCRATCH, rest)
    rest = term_of(m, f.NEITHER, interned(m, f.PLAIN, sort_set(m, rests)), 0, 0)
    _push_way(m, pair(m, 0, f.NIL), rest, f.NIL, 0)


@kernel
def _push_wrapped(m: Memory, term: int, more: int, letter: int) -> None:
    """For an optional turn of a loop, a capture, a `free` or an `agree`."""
    kind, b, c = m[term + f.TERM_KIND], m[term + f.B], m[term + f.C]
    for way in each_way(m, _known(m, m[term + f.A], letter)):
        rank, move, values, note = m[way], m[way + 1], c, 0
        rest, notes, free = m[move + f.LEFT_OVER], m[move + f.MOVE_NOTES], m[move + f.FREE]
        if kind == f.LOOP:
            _push_way(m, pair(m, 0, rank), term_of(m, f.THEN, rest, more, 0), notes, free)
            continue
        if kind == f.NAMED:
            note = b
        elif kind == f.AGREE:
            values = joined_values(m, b, c, 0 if free else m[letter + LETTER_VALUES])
            if not values:
                continue
            note = entry(m, f.AGREED_NOTE, b, values, f.OPENS * (c == 0) | f.BINDS * (free == 0))
        notes = concatenated(m, notes, pair(m, note, f.NIL)) if note else notes
        _push_way(m, rank, term_of(m, kind, rest, b, values), notes, 1 if kind == f.EXEMPT else free)


@kernel
def _push_ways(m: Memory, term: int, more: int, letter: int) -> None:
    """Those of its parts must be known. `more` is what follows a loop's next turn."""
    kind, a, b = m[term + f.TERM_KIND], m[term + f.A], m[term + f.B]
    if kind == f.ATOM:
        for cell in range(letter + LETTER_TESTS, letter + 1 + m[letter]):
            if m[cell] == a:
                _push_way(m, f.NIL, m[f.EMPTY_TERM], b, 0)
    elif kind == f.THEN or (kind == f.LOOP and b):
        _push_sequence(m, a, b if kind == f.THEN else more, letter)
    elif kind == f.CHOICE:
        for cell in cells(m, a):
            for way in each_way(m, _known(m, m[cell], letter)):
                push(m, f.SCRATCH, pair(m, cell - a, m[way]))
                push(m, f.SCRATCH, m[way + 1])
    elif kind == f.MEET:
        for left in each_way(m, _known(m, a, letter)):
            for right in each_way(m, _known(m, b, letter)):
                one, other = m[left + 1], m[right + 1]
                rest = term_of(m, f.MEET, m[one + f.LEFT_OVER], m[other + f.LEFT_OVER], 0)
                notes = concatenated(m, m[one + f.MOVE_NOTES], m[other + f.MOVE_NOTES])
                _push_way(m, concatenated(m, m[left], m[right]), rest, notes, m[one + f.FREE] | m[other + f.FREE])
    elif kind == f.NEITHER:
        _push_complement(m, a, letter)
    else:
        _push_wrapped(m, term, more, letter)


@kernel
def _derive(m: Memory, term: int, more: int, letter: int) -> None:
    ways = begin(m, f.SCRATCH)
    _push_ways(m, term, more, letter)
    count = m[finish(m, f.SCRATCH, ways)] // 2
    spend(m, 4 * count)
    m[f.DERIVING_LEFT] -= 20 * count * (count > 1)
    if m[f.DERIVING_LEFT] < 0:
        halt(m, f.TOO_MANY_WAYS)
    m[f.STAMP] += 1
    m[f.SCRATCH] = ways + 1
    for way in each_way(m, ways):  # Of two ways with the same move, the first stays.
        rank, move = m[way], m[way + 1]
        if m[move + f.LIST_MARK] != m[f.STAMP]:
            m[move + f.LIST_MARK] = m[f.STAMP]
            push(m, f.SCRATCH, rank)
            push(m, f.SCRATCH, move)
    kept = copy(m, f.HEAP, ways, m[finish(m, f.SCRATCH, ways)] + 1)
    m[f.SCRATCH] = ways
    m[entry(m, f.DERIVATIVE, term, letter, 0) + f.VALUE] = kept


@kernel
def ways_of(m: Memory, root: int, letter: int) -> int:
    """A list of ranks and moves, in order. The scratch holds the terms that wait for their parts."""
    bottom, edges = m[f.SCRATCH], 2 * m[letter + LETTER_AT_START]
    push(m, f.SCRATCH, root)
    while m[f.SCRATCH] > bottom:
        top = m[f.SCRATCH]
        term, more = m[top - 1], 0
        if _known(m, term, letter):
            m[f.SCRATCH] = top - 1
            continue
        kind, a, b, c = m[term + f.TERM_KIND], m[term + f.A], m[term + f.B], m[term + f.C]
        push_front(m, kind, a, b, edges)
        if kind == f.LOOP:
            more = term_of(m, f.LOOP, a, max(b - 1, 0), c - 1 if c > 0 else c)
            if b and m[a + f.ENDINGS + edges]:
                push(m, f.SCRATCH, more)
        waiting = top
        for cell in range(top, m[f.SCRATCH]):
            if not _known(m, m[cell], letter):
                m[waiting] = m[cell]
                waiting += 1
        m[f.SCRATCH] = waiting
        if waiting == top:
            _derive(m, term, more, letter)
    return _known(m, root, letter)


@kernel
def push_first_tests(m: Memory, terms: int, edges: int) -> None:
    """Pushes the tests that these terms can start with, and onto the pile the slots of their `agree`s.

    `terms` is the list on top of the scratch, and the tests take its place.
    """
    m[f.STAMP] += 1
    mark, cell, top = m[f.STAMP], terms + 1, terms + 1
    while cell < m[f.SCRATCH]:
        term = m[cell]
        cell += 1
        if m[term + f.TERM_MARK] != mark:
            m[term + f.TERM_MARK] = mark
            kind, a, b = m[term + f.TERM_KIND], m[term + f.A], m[term + f.B]
            push_front(m, kind, a, b, edges)
            if kind == f.ATOM:
                m[top] = a
                top += 1
            elif kind == f.AGREE:
                copy(m, f.PILE, b + 2, m[b] - 1)
    spend(m, cell - terms)
    m[f.SCRATCH] = top
    sort_set(m, terms)
