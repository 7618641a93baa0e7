"""Passes over the scans of a section that a row gives nothing to do. Among a thousand rules, summaries tell too little.

A row's profile has the bit of each test on texts that some item passes. Its cells alternate: one for all items, and one
for those that are ambiguous. A sieve lists the needs of a scan, each of which lists places in the profile with a mask.
"""

from chunkwright.engine.run import layout as f
from chunkwright.engine.run.dfa import text_row
from chunkwright.engine.run.memory import Memory, cells, spend
from chunkwright.engine.run.nodes import children
from chunkwright.native import inline, kernel


@inline
def profile_size(m: Memory) -> int:
    return 2 * (m[f.TEXT_WIDTH] - f.BITS)


@inline
def _add(m: Memory, at: int, text: int) -> None:
    row = text_row(m, text)
    for cell in range(f.BITS, m[f.TEXT_WIDTH] if m[row + f.SUMMARY] else 0):
        m[at + 2 * (cell - f.BITS)] |= m[row + cell]


@kernel
def make_profile(m: Memory, profile: int, parent: int) -> None:
    size = profile_size(m)
    for cell in range(profile, profile + size):
        m[cell] = 0
    for child in children(m, parent):
        readings = m[m[child] + f.READINGS]
        at = profile + (m[readings] > 1)
        _add(m, at, m[m[child] + f.FORM])
        for cell in cells(m, readings):
            _add(m, at, m[m[cell] + f.LEMMA])
            _add(m, at, m[m[cell] + f.XPOS])
    for cell in range(profile, profile + size, 2):
        m[cell] |= m[cell + 1]
    spend(m, size * m[parent + f.COUNT] // 8)


@inline
def lets_through(m: Memory, sieve: int, profile: int) -> bool:
    need, end = sieve + 1, sieve + 1 + m[sieve]
    while need < end:
        found = 0
        for cell in range(need + 1, need + 1 + m[need], 2):
            found |= m[profile + m[cell]] & m[cell + 1]
        if not found:
            return False
        need += 1 + m[need]
    return True
