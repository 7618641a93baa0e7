"""The inner loops of reading and writing long texts. They run only compiled: see `chunkwright.native`."""

import numpy as np
from numpy.typing import NDArray

from chunkwright.model.words import Ints
from chunkwright.native import kernel
from chunkwright.native.entry import EntryPoint

Bytes = NDArray[np.uint8]
MOST_BYTES = 1 << 24
FULL = -1


@kernel
def number_pieces(
    text: Bytes, size: int, by_line: bool, room: int, seed: int, slots: Ints, bounds: Ints, pool: Bytes, numbers: Ints
) -> int:
    """Splits at line breaks or else at blanks, as `bytes.split` does, and numbers the pieces in order of first sight.

    Gives their count, or `FULL`. The text ends in a line break or a blank. The table has room for so many pieces, a
    seed, slots that hold a number plus one, and a pool. `bounds` has the count of known pieces, then where each one
    starts in the pool.
    """
    count, start, code, mask = 0, 0, seed, 2 * room - 1
    for end in range(size):
        byte = text[end]
        if byte > 32 or not (byte == 10 or (not by_line and (byte == 32 or 9 <= byte <= 13))):
            code = (code ^ byte) * 0x01000193 & 0xFFFFFFFF
            continue
        length, slot = end - start, (code ^ code >> 15) & mask
        while length or by_line:
            number = slots[slot] - 1
            if number < 0:
                number, first = bounds[0], bounds[1 + bounds[0]]
                if number + 2 >= room or first + length > MOST_BYTES:
                    return FULL
                for index in range(length):
                    pool[first + index] = text[start + index]
                slots[slot], bounds[0], bounds[number + 2] = number + 1, number + 1, first + length
            first, same = bounds[number + 1], 0
            if bounds[number + 2] - first == length:
                while same < length and pool[first + same] == text[start + same]:
                    same += 1
                if same == length:
                    numbers[count] = number
                    count += 1
                    break
            slot = (slot + 1) & mask
        start, code = end + 1, seed
    return count


@kernel
def copy_pieces(numbers: Ints, count: int, bounds: Ints, pool: Bytes, text: Bytes) -> None:
    """Lays pieces end to end. Piece n is `pool[bounds[n]:bounds[n + 1]]`."""
    size = 0
    for place in range(count):
        first = bounds[numbers[place]]
        length = bounds[numbers[place] + 1] - first
        for index in range(length):
            text[size + index] = pool[first + index]
        size += length


NUMBER_PIECES, COPY_PIECES = EntryPoint(number_pieces), EntryPoint(copy_pieces)
