"""What a picture is made of. Colours and fonts are names, which are looked up when it is painted."""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from chunkwright.gui.workspace.state import Position, Selection

Point = tuple[float, float]


class Rect(NamedTuple):
    x: float
    y: float
    width: float
    height: float

    def holds(self, x: float, y: float) -> bool:
        return self.x <= x < self.x + self.width and self.y <= y < self.y + self.height

    def mirrored(self, width: float | None) -> "Rect":
        return self if width is None else self._replace(x=width - self.x - self.width)

    def joined(self, other: "Rect") -> "Rect":
        x, y = min(self.x, other.x), min(self.y, other.y)
        right = max(self.x + self.width, other.x + other.width)
        return Rect(x, y, right - x, max(self.y + self.height, other.y + other.height) - y)


class DrawnText(NamedTuple):
    """`x` is its left edge, and `y` the middle of its capitals."""

    x: float
    y: float
    text: str
    font: str
    color: str


class Box(NamedTuple):
    rect: Rect
    fill: str
    stroke: str
    radius: float


class Polyline(NamedTuple):
    """With `curved`, the points after the first come in threes, as in a cubic spline."""

    points: Sequence[Point]
    color: str
    weight: float
    curved: bool = False
    dashed: bool = False
    filled: bool = False


@dataclass(frozen=True)
class Link:
    """Where a click leads. `made` is the match that made the thing: a double click goes there."""

    rule: str = ""
    selection: Selection | None = None
    position: Position | None = None
    made: Position | None = None
    value: object = None


class Target(NamedTuple):
    """With no link, it only has a tooltip."""

    rect: Rect
    link: Link | None
    tip: str


class Sheet:
    """Collects shapes. Given a width to `mirror` in, it turns a left-to-right layout into a right-to-left one."""

    def __init__(self, mirror: float | None = None) -> None:
        self.mirror = mirror
        self.boxes: list[Box] = []
        self.lines: list[Polyline] = []
        self.texts: list[DrawnText] = []
        self.targets: list[Target] = []

    def text(self, x: float, y: float, width: float, text: str, font: str, color: str) -> None:
        if text:
            self.texts.append(DrawnText(x if self.mirror is None else self.mirror - x - width, y, text, font, color))

    def box(self, rect: Rect, fill: str = "", stroke: str = "", radius: float = 0) -> None:
        self.boxes.append(Box(rect.mirrored(self.mirror), fill, stroke, radius))

    def line(self, points: Sequence[Point], color: str, weight: float = 1, **manner: bool) -> None:
        if self.mirror is not None:
            points = [(self.mirror - x, y) for x, y in points]
        self.lines.append(Polyline(points, color, weight, **manner))

    def arrowhead(self, base: Point, tip: Point, color: str) -> None:
        across = (tip[1] - base[1]) * 0.42, (base[0] - tip[0]) * 0.42
        wings = [(base[0] + side * across[0], base[1] + side * across[1]) for side in (1, -1)]
        self.line([tip, *wings, tip], color, filled=True)

    def target(self, rect: Rect, link: Link | None, tip: str = "") -> None:
        self.targets.append(Target(rect.mirrored(self.mirror), link, tip))


@dataclass(eq=False)
class Strip:
    """A slice of a picture, whose shapes are worked out when it first comes into view."""

    top: float
    bottom: float
    draw: Callable[[Sheet], None]
    mirror: float | None = None
    faded: bool = False

    @cached_property
    def sheet(self) -> Sheet:
        sheet = Sheet(self.mirror)
        self.draw(sheet)
        return sheet


@dataclass(eq=False)
class Picture:
    """`words` has each word's column, if words can be selected. One of `focus` should be in view.

    What lies left of or above `pinned` stays in view while the rest scrolls.
    """

    width: float = 0
    height: float = 0
    strips: list[Strip] = field(default_factory=list)
    words: list[Rect] = field(default_factory=list)
    focus: list[Rect] = field(default_factory=list)
    right_to_left: bool = False
    pinned: Point = (0, 0)

    def between(self, top: float, bottom: float) -> Iterator[Strip]:
        return (strip for strip in self.strips if strip.bottom >= top and strip.top <= bottom)

    def texts(self) -> list[DrawnText]:
        return [text for strip in self.strips for text in strip.sheet.texts]

    def targets(self) -> list[Target]:
        return [target for strip in self.strips for target in strip.sheet.targets]

    def target_at(self, x: float, y: float) -> Target | None:
        """Of several, the one drawn last."""
        found = [it for strip in self.between(y, y) for it in strip.sheet.targets if it.rect.holds(x, y)]
        return found[-1] if found else None

    def word_at(self, x: float, y: float, nearest: bool = False) -> int | None:
        def distance(index: int) -> tuple[float, float]:
            rect = self.words[index]
            return max(rect.y - y, y - rect.y - rect.height, 0), max(rect.x - x, x - rect.x - rect.width, 0)

        index = min(range(len(self.words)), key=distance, default=None)
        return index if index is None or nearest or distance(index) <= (0, 12) else None

    def around(self, start: int, end: int) -> list[Rect]:
        """The columns of these words, as one rectangle a line."""
        lines: dict[float, Rect] = {}
        for rect in self.words[start:end]:
            lines[rect.y] = lines.get(rect.y, rect).joined(rect)
        return list(lines.values())

    def focus_on_word(self, at: int, rise: float) -> None:
        """The word, with what lies up to `rise` above it."""
        rect = self.words[min(at, len(self.words) - 1)]
        self.focus = [rect._replace(y=rect.y - rise, height=rect.height + rise)]

    def mirror(self) -> None:
        """Makes a finished layout read from right to left."""
        self.right_to_left = True
        self.words = [rect.mirrored(self.width) for rect in self.words]
        self.focus = [rect.mirrored(self.width) for rect in self.focus]
        for strip in self.strips:
            strip.mirror = self.width


def lines_of(widths: Sequence[float], room: float, costs: Sequence[int] = ()) -> list[range]:
    """Breaks a row of things into lines that fit. A thing that is too wide has a line to itself.

    With the `costs` of a break before each thing, the cheapest in the last quarter of a line is taken.
    """
    edges, lines, first = [0.0, *accumulate(widths)], [], 0
    while (end := max(first + 1, bisect_right(edges, edges[first] + room) - 1)) < len(widths):
        if costs:
            late = [at for at in range(end - 1, first, -1) if edges[at] - edges[first] > 0.75 * room]
            end = min([end, *late], key=costs.__getitem__)
        lines.append(range(first, end))
        first = end
    return [*lines, range(first, len(widths))]
