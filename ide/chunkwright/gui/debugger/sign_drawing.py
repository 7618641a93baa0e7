"""Draws signs under a line of words, in as few lanes as keep them apart."""

from collections.abc import Sequence
from typing import NamedTuple, assert_never

from chunkwright.gui.debugger.grid import LONGEST_LABEL
from chunkwright.gui.debugger.moments import MARKS, colors_of
from chunkwright.gui.debugger.signs import Sign
from chunkwright.gui.pictures.fonts import Fonts
from chunkwright.gui.pictures.shapes import Rect, Sheet

FONTS = {"gained": "small", "lost": "gone", "note": "small"}
ARROW = 6


class PlacedSign(NamedTuple):
    """`left` and `right` take in the whole sign. Its text starts at `x`."""

    left: float
    right: float
    x: float
    width: float
    text: str
    sign: Sign


class SignDrawing:
    """`middles` are those of the words and `edges` those of their columns. Both fall in a right-to-left sentence."""

    def __init__(self, fonts: Fonts, middles: list[float], edges: list[float], left: float, right: float) -> None:
        self.fonts, self.middles, self._edges, self._left, self._right = fonts, middles, edges, left, right
        self.height = round(fonts.unit * 1.15)

    def span(self, first: int, last: int) -> tuple[float, float]:
        ends = self._edges[first], self._edges[last + 1]
        return min(ends), max(ends)

    def lanes(self, signs: Sequence[Sign], most: int = 0) -> list[list[PlacedSign]]:
        """The shorter lie higher. A sign that finds no room in the `most` lanes is left out, but never a gold one."""
        lanes: list[list[PlacedSign]] = []
        placed = map(self._placed, signs)
        for own in sorted(placed, key=lambda it: (it.sign.look != "gold", it.right - it.left)):
            free = (lane for lane in lanes if all(it.right < own.left or own.right < it.left for it in lane))
            if (lane := next(free, None)) is not None:
                lane.append(own)
            elif not most or len(lanes) < most:
                lanes.append([own])
        return lanes

    def _placed(self, sign: Sign) -> PlacedSign:
        font = FONTS.get(sign.kind, "label")
        text = self.fonts.fitted(MARKS.get(sign.look, "") + sign.text, font, self.fonts.most(LONGEST_LABEL))
        width = self.fonts.width(text, font)
        left, right = self._ends(sign)
        middle, pad = (left + right) / 2, 4 if sign.kind in ("marker before", "marker after", "key") else 1
        if sign.kind == "arc" and 0 < right - left < width + 2 * ARROW + 4:  # The text goes beside it.
            rightwards = self.middles[sign.first] < self.middles[sign.last]
            middle = right + width / 2 + 4 if rightwards else left - width / 2 - 4
            if not self._left <= middle - width / 2 <= self._right - width:
                middle = left + right - middle
        x = max(min(middle - width / 2, self._right - width - pad), self._left + pad)
        return PlacedSign(min(left, x - pad), max(right, x + width + pad), x, width, text, sign)

    def _ends(self, sign: Sign) -> tuple[float, float]:
        match sign.kind:
            case "bar" | "note":
                left, right = self.span(sign.first, sign.last)
                return left + 1, right - 1
            case "arc" if sign.first != sign.last:
                left, right = sorted((self.middles[sign.first], self.middles[sign.last]))
                return left + 2, right - 2
            case "marker before" | "marker after":
                edge = self._edges[sign.first + (sign.kind == "marker after")]
                return edge, edge
            case _:
                return self.middles[sign.first], self.middles[sign.first]

    def draw(self, lanes: Sequence[Sequence[PlacedSign]], top: float, sheet: Sheet) -> None:
        for number, lane in enumerate(lanes):
            for own in lane:
                rect = Rect(own.left, top + number * self.height + 1, own.right - own.left, self.height - 2)
                color = self._draw_shape(own, rect, sheet)
                sheet.text(own.x, rect.y + rect.height / 2, 0, own.text, FONTS.get(own.sign.kind, "label"), color)
                sheet.target(rect, own.sign.link, own.sign.tip)

    def _draw_shape(self, own: PlacedSign, rect: Rect, sheet: Sheet) -> str:
        """Gives the colour of the text."""
        sign = own.sign
        ink, fill = colors_of(sign.label, sign.look)
        match sign.kind:
            case "bar":
                left, right = self._ends(sign)
                sheet.box(rect._replace(x=left, width=right - left), fill, ink if right - left > own.width else "", 3)
            case "arc":
                self._draw_arc(own, rect, ink, sheet)
            case "marker before" | "marker after":
                sheet.box(rect, fill, ink, rect.height / 2)
            case "key":
                sheet.box(rect, "bad_fill", "bad", 3)
                return "bad"
            case "gained" | "lost":
                return "good" if sign.kind == "gained" else "bad"
            case "note":
                pass
            case _:
                assert_never(sign.kind)
        return ink

    def _draw_arc(self, own: PlacedSign, rect: Rect, ink: str, sheet: Sheet) -> None:
        (left, right), y = self._ends(own.sign), round(rect.y + rect.height / 2)
        dashed = own.sign.look in ("gold", "earlier")
        if left == right:
            return
        way = 1 if self.middles[own.sign.first] < self.middles[own.sign.last] else -1
        tail, tip = (left, right)[::way]
        stops = (
            (own.x - 2, own.x + own.width + 2)[::way] if left < own.x < right - own.width else (tip - way * ARROW,) * 2
        )
        sheet.line([(tail, rect.y - 1), (tail, y), (stops[0], y)], ink, dashed=dashed)
        sheet.line([(stops[1], y), (tip - way * ARROW, y)], ink, dashed=dashed)
        sheet.arrowhead((tip - way * ARROW, y + 0.5), (tip, y + 0.5), ink)
