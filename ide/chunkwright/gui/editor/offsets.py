"""The one place that converts between Python's code points and Qt's UTF-16 units."""

import re
from bisect import bisect_left

_ASTRAL = re.compile("[\U00010000-\U0010ffff]")


class Offsets:
    """For one text. A character outside the Basic Multilingual Plane is one code point, but two units."""

    def __init__(self, text: str) -> None:
        narrow = len(text.encode("utf-16-le", "surrogatepass")) == 2 * len(text)
        self._points = [] if narrow else [match.start() for match in _ASTRAL.finditer(text)]
        self._units = [point + before for before, point in enumerate(self._points)]

    def to_qt(self, offset: int) -> int:
        return offset + bisect_left(self._points, offset)

    def from_qt(self, position: int) -> int:
        return position - bisect_left(self._units, position)
