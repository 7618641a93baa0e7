"""The inner loops of reading and writing long texts. They run only compiled: see `chunkwright.native`."""

from typing import Any, TypeAlias

Array: TypeAlias = Any
INDEX = 0x7FFFFFFF  # Masking an index with this spares compiled code its test for negative ones.
FULL = -1


def number_pieces(text: Array, by_line: int, table: Any, numbers: Array) -> int:
    """Splits at line breaks or else at blanks, as `bytes.split` does, and numbers the pieces in order of first sight.

    Gives their count, or `FULL`. The text ends in a line break or a blank. The table has a seed, slots that hold a
    number plus one, and a pool. `bounds` has the count of known pieces, then where each one starts in the pool.
    """
    seed, slots, bounds, pool = table
    count, start, code, mask = 0, 0, seed, len(slots) - 1
    for end in range(len(text)):
        byte = text[end]
        if byte > 32 or not (byte == 10 or (not by_line and (byte == 32 or 9 <= byte <= 13))):
            code = (code ^ byte) * 0x01000193 & 0xFFFFFFFF
            continue
        length, slot = end - start, (code ^ code >> 15) & mask
        while length or by_line:
            number = slots[slot] - 1
            if number < 0:
                number, first = bounds[0], bounds[1 + bounds[0]]
                if number + 2 >= len(bounds) or first + length > len(pool):
                    return FULL
                for index in range(length):
                    pool[first + index] = text[start + index]
                slots[slot], bounds[0], bounds[number + 2] = number + 1, number + 1, first + length
            first, same = bounds[(number + 1) & INDEX], 0
            if bounds[(number + 2) & INDEX] - first == length:
                while same < length and pool[(first + same) & INDEX] == text[(start + same) & INDEX]:
                    same += 1
                if same == length:
                    numbers[count & INDEX] = number
                    count += 1
                    break
            slot = (slot + 1) & mask
        start, code = end + 1, seed
    return count


def copy_pieces(numbers: Array, bounds: Array, pool: Array, text: Array) -> None:
    """Lays pieces end to end. Piece n is `pool[bounds[n]:bounds[n + 1]]`."""
    size = 0
    for place in range(len(numbers)):
        first = bounds[numbers[place] & INDEX]
        length = bounds[(numbers[place] + 1) & INDEX] - first
        if length <= 16 and first + 16 <= len(pool) and size + 16 <= len(text):
            for index in range(16):  # Copying too much is quicker than a loop whose length cannot be foreseen.
                text[(size + index) & INDEX] = pool[(first + index) & INDEX]
        else:
            for index in range(length):
                text[(size + index) & INDEX] = pool[(first + index) & INDEX]
        size += length
