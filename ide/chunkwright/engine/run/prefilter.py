"""Passes over the scans of a section that a row gives nothing to do. Among a thousand rules, summaries tell too little.

A profile has the bit of each test on texts that some reading passes. An item keeps its own. A row's has two sets,
in alternate cells: for all items, and for those that are ambiguous. A prefilter lists needs, each of which lists
places in a row's profile with a mask.
"""

from chunkwright.engine.run import layout as f
from chunkwright.engine.run.dfa import text_row
from chunkwright.engine.run.memory import Memory, cells, spend, zeros
from chunkwright.engine.run.nodes import children
from chunkwright.native import inline, kernel


@inline
def profile_size(m: Memory) -> int:
    return 2 * (m[f.TEXT_WIDTH] - f.BITS)


@inline
def _add(m: Memory, profile: int, text: int) -> None:
    row = text_row(m, text)
    for cell in range(f.BITS, m[f.TEXT_WIDTH] if m[row + f.SUMMARY] else 0):
        m[profile + cell - f.BITS] |= m[row + cell]


@kernel
def make_profile(m: Memory, profile: int, parent: int) -> None:
    size = profile_size(m)
    for cell in range(profile, profile + size):
        m[cell] = 0
    for child in children(m, parent):
        node, readings = m[child], m[m[child] + f.READINGS]
        if not m[node + f.PROFILE]:
            m[node + f.PROFILE] = zeros(m, f.ARENA, size // 2)
            _add(m, m[node + f.PROFILE], m[node + f.FORM])
            for cell in cells(m, readings):
                _add(m, m[node + f.PROFILE], m[m[cell] + f.LEMMA])
                _add(m, m[node + f.PROFILE], m[m[cell] + f.XPOS])
        own, at = m[node + f.PROFILE], profile + (m[readings] > 1)
        for cell in range(size // 2):
            m[at + 2 * cell] |= m[own + cell]
    for cell in range(profile, profile + size, 2):
        m[cell] |= m[cell + 1]
    spend(m, size * m[parent + f.COUNT] // 8)


@inline
def lets_through(m: Memory, prefilter: int, profile: int, of_item: int) -> bool:
    need, end = prefilter + 1, prefilter + 1 + m[prefilter]
    while need < end:
        found = 0
        for cell in range(need + 1, need + 1 + m[need], 2):
            found |= m[profile + (m[cell] >> of_item)] & m[cell + 1]
        if not found:
            return False
        need += 1 + m[need]
    return True
