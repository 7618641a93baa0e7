"""Allocation, lists and hash-consing.

Nothing is freed. When a region is full, or only Python can go on, a kernel halts, and Python starts the sentence again.
So the heap must be sound at each allocation: a record is filled before anything points to it.
"""

from typing import TypeAlias

from chunkwright.engine.run import layout as f
from chunkwright.native import Halt, inline, kernel

Memory: TypeAlias = memoryview
_HASH_MASK = 0x7FFFFFFF


@inline
def halt(m: Memory, status: int) -> None:
    """The register `STATUS` says why."""
    m[f.STATUS] = status
    raise Halt


@inline
def take(m: Memory, region: int, size: int) -> int:
    at = m[region]
    if at + size > m[region + f.LIMIT]:
        m[f.DETAIL], m[f.ARGUMENT] = region, size
        halt(m, f.FULL)
    m[region] = at + size
    return at


@inline
def zeros(m: Memory, region: int, size: int) -> int:
    at = take(m, region, size)
    for cell in range(at, at + size):
        m[cell] = 0
    return at


@inline
def copy(m: Memory, region: int, source: int, size: int) -> int:
    at = take(m, region, size)
    for offset in range(size):
        m[at + offset] = m[source + offset]
    return at


@inline
def push(m: Memory, region: int, value: int) -> None:
    m[take(m, region, 1)] = value


@inline
def begin(m: Memory, region: int) -> int:
    """Starts a list, which gets all that is pushed until `finish`."""
    return take(m, region, 1)


@inline
def finish(m: Memory, region: int, items: int) -> int:
    m[items] = m[region] - items - 1
    return items


@inline
def cells(m: Memory, items: int) -> range:
    return range(items + 1, items + 1 + m[items])


@inline
def stamp(m: Memory) -> int:
    """A number that no mark has yet."""
    m[f.STAMP] += 1
    return m[f.STAMP]


@inline
def spend(m: Memory, steps: int) -> None:
    """Plain Python gives way to machine code when a sentence proves to be hard."""
    m[f.FUEL] -= steps
    if m[f.FUEL] < 0:
        halt(m, f.OUT_OF_FUEL)


@inline
def append(m: Memory, chain: int, record: int) -> None:
    """Adds a record to the chain that starts in this register and ends in the next."""
    m[record + f.NEXT] = 0
    m[m[chain + 1] + f.NEXT if m[chain] else chain] = record
    m[chain + 1] = record


@inline
def _mixed(code: int, value: int) -> int:
    return (code * 1_000_003 + value + (value >> 22)) & _HASH_MASK


@inline
def _bucket(m: Memory, code: int) -> int:
    return m[f.BUCKETS] + (code * 0x9E3779B1 >> 24 & m[f.BUCKET_MASK])


@inline
def _hash(m: Memory, tag: int, items: int) -> int:
    code = tag
    for cell in cells(m, items):
        code = _mixed(code, m[cell])
    return code


@kernel
def _rehash(m: Memory) -> None:
    old, count = m[f.BUCKETS], m[f.BUCKET_MASK] + 1
    m[f.BUCKETS] = zeros(m, f.HEAP, 4 * count)
    m[f.BUCKET_MASK] = 4 * count - 1
    for bucket in range(old, old + count):
        items = m[bucket]
        while items:
            following, new = m[items + f.CHAIN], _bucket(m, _hash(m, m[items + f.TAG], items))
            m[items + f.CHAIN], m[new] = m[new], items
            items = following


@kernel
def intern(m: Memory, tag: int, items: int) -> int:
    """The one list in the heap with this tag and these cells."""
    code, size = _hash(m, tag, items), m[items] + 1
    found = m[_bucket(m, code)]
    while found:
        if m[found + f.TAG] == tag:
            same = 0
            while same < size and m[found + same] == m[items + same]:
                same += 1
            if same == size:
                return found
        found = m[found + f.CHAIN]
    spend(m, size)
    if m[f.INTERNED] > m[f.BUCKET_MASK]:
        _rehash(m)
    found, bucket = take(m, f.HEAP, f.HEADER + size) + f.HEADER, _bucket(m, code)
    for offset in range(size):
        m[found + offset] = m[items + offset]
    m[found + f.CHAIN], m[found + f.TAG], m[found + f.LIST_MARK], m[found + f.VALUE] = m[bucket], tag, 0, 0
    m[bucket] = found
    m[f.INTERNED] += 1
    return found


@inline
def interned(m: Memory, tag: int, items: int) -> int:
    """Finishes the list on top of the scratch, and takes it off."""
    found = intern(m, tag, finish(m, f.SCRATCH, items))
    m[f.SCRATCH] = items
    return found


@kernel
def entry(m: Memory, tag: int, a: int, b: int, c: int) -> int:
    """An interned list of three."""
    found = m[_bucket(m, _mixed(_mixed(_mixed(tag, a), b), c))]
    while found:
        if m[found + f.TAG] == tag and m[found + 1] == a and m[found + 2] == b and m[found + 3] == c:
            return found
        found = m[found + f.CHAIN]
    items = take(m, f.SCRATCH, 4)
    m[items + 1], m[items + 2], m[items + 3] = a, b, c
    return interned(m, tag, items)


@inline
def pair(m: Memory, first: int, rest: int) -> int:
    return entry(m, f.PAIR, first, rest, 0)


@kernel
def concatenated(m: Memory, left: int, right: int) -> int:
    """Of two chains of pairs. 0 if either is."""
    if not left or not right:
        return 0
    if right == f.NIL:
        return left
    bottom = m[f.SCRATCH]
    while left != f.NIL:
        push(m, f.SCRATCH, m[left + f.FIRST])
        left = m[left + f.REST]
    while m[f.SCRATCH] > bottom:
        m[f.SCRATCH] -= 1
        right = pair(m, m[m[f.SCRATCH]], right)
    return right


@kernel
def sort_set(m: Memory, items: int) -> int:
    """Finishes the list on top of the scratch as a sorted set, by Shell's method."""
    low, high, gap = items + 1, m[f.SCRATCH], 1
    while 3 * gap < high - low:
        gap = 3 * gap + 1
    while gap:
        for cell in range(low + gap, high):
            value, hole = m[cell], cell
            while hole - gap >= low and m[hole - gap] > value:
                m[hole] = m[hole - gap]
                hole -= gap
            m[hole] = value
        gap //= 3
    top = low
    for cell in range(low, high):
        if top == low or m[top - 1] != m[cell]:
            m[top] = m[cell]
            top += 1
    m[f.SCRATCH] = top
    return finish(m, f.SCRATCH, items)


@inline
def holds(m: Memory, items: int, value: int) -> bool:
    cell, end = items + 1, items + 1 + m[items]
    while cell < end and m[cell] != value:
        cell += 1
    return cell < end
