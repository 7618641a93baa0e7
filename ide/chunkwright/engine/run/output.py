"""Writes a finished sentence as lines of numbers, in the columns that `model.analysis` names."""

from chunkwright.engine.run import layout as f
from chunkwright.engine.run.memory import Memory, begin, cells, copy, interned, push, take
from chunkwright.engine.run.relations import KEY, LINK_RULE, MADE
from chunkwright.native import inline, kernel


@kernel
def _new_face(m: Memory, readings: int) -> int:
    """A face that is new goes out in the form that `model.faces` reads."""
    key, size = begin(m, f.SCRATCH), 1
    for cell in cells(m, readings):
        reading = m[cell]
        for value in (m[reading + f.ORIGIN], max(m[reading + f.LEMMA], 0), max(m[reading + f.XPOS], 0)):
            push(m, f.SCRATCH, value)
        push(m, f.SCRATCH, m[reading + f.BUNDLE])
        size += 4 + m[m[reading + f.BUNDLE]]
    key = interned(m, f.FACE, key)
    if not m[key + f.VALUE]:
        out = take(m, f.FACES_OUT, size)
        m[out], m[f.FACES_OUT] = size - 1, out + 1
        for cell in range(key + 1, key + 1 + m[key], 4):
            copy(m, f.FACES_OUT, cell, 3)
            copy(m, f.FACES_OUT, m[cell + 3], m[m[cell + 3]] + 1)
        m[key + f.VALUE] = m[f.FACES]
        m[f.FACES] += 1
    return m[key + f.VALUE]


@inline
def _face(m: Memory, node: int) -> int:
    """A bundle keeps the face that it makes on its own."""
    readings = m[node + f.READINGS]
    reading = m[readings + 1]
    if m[readings] > 1 or m[reading + f.ORIGIN] or max(m[reading + f.LEMMA], m[reading + f.XPOS]) > 0:
        return _new_face(m, readings)
    bundle = m[reading + f.BUNDLE]
    if not m[bundle + f.VALUE]:
        m[bundle + f.VALUE] = _new_face(m, readings)
    return m[bundle + f.VALUE]


@kernel
def write_out(m: Memory, root: int) -> None:
    """The pile has, for each phrase that is open, the addresses of its next child and of its last one's end."""
    before, words, bottom = m[f.WORDS_BEFORE], take(m, f.WORDS_OUT, m[f.WORD_COUNT]), m[f.PILE]
    cell, end = m[root + f.CHILDREN], m[root + f.CHILDREN] + m[root + f.COUNT]
    while cell < end or m[f.PILE] > bottom:
        if cell == end:
            m[f.PILE] -= 2
            cell, end = m[m[f.PILE]], m[m[f.PILE] + 1]
            continue
        node, cell = m[cell], cell + 1
        if m[node + f.KIND] == f.WORD:
            m[words + m[node + f.START]] = _face(m, node) if m[node + f.EDITED] else 0
            continue
        face, out = _face(m, node), take(m, f.ITEMS_OUT, 8)
        m[out], m[out + 1], m[out + 2] = before + m[node + f.START], before + m[node + f.END], before + m[node + f.HEAD]
        m[out + 3], m[out + 4] = m[m[m[m[node + f.READINGS] + 1] + f.BUNDLE] + f.CATEGORY_SLOT], m[node + f.RULE]
        m[out + 5], m[out + 6], m[out + 7] = (m[f.PILE] - bottom) >> 1, face, m[f.FIRST_SENTENCE] + m[f.SENTENCE]
        top = take(m, f.PILE, 2)
        m[top], m[top + 1] = cell, end
        cell, end = m[node + f.CHILDREN], m[node + f.CHILDREN] + m[node + f.COUNT]
    link = m[f.LINKS]
    while link:
        if m[link + MADE]:
            key, out = m[link + KEY], take(m, f.LINKS_OUT, 2 + m[f.ARITY])
            m[out], m[out + 1] = m[key + 1], m[link + LINK_RULE]
            for index in range(m[f.ARITY]):
                m[out + 2 + index] = before + m[key + 2 + index] if index < m[key] - 1 else -1
        link = m[link + f.NEXT]
