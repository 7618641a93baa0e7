"""How much a packed file may grow when it is unpacked."""

from chunkwright.model.errors import InputError, input_error

MOST_GROWTH, STRETCH = 200, 1 << 24
"""A stretch of this many bytes may be that many times as long as what it was packed into."""


def too_much_growth(file: str) -> InputError:
    cause = f"this unpacks to over {MOST_GROWTH} times its size, as no real text does: if it is one, unpack it yourself"
    return input_error(cause, file, 1)
