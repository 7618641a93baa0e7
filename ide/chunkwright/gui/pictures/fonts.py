"""The fonts of pictures, and how much room a text takes in each."""

import math
from functools import lru_cache

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont, QFontInfo, QFontMetricsF
from PySide6.QtWidgets import QApplication

from chunkwright.gui.theme import Theme

LONGEST_TEXT = 2000
NARROWER = {"narrow": 0.92, "narrower": 0.85, "narrowest": 0.77, "tiny": 0.69, "tiniest": 0.62}
"""Fonts for fitting a long sentence on one line, as shares of the words' size."""


class Fonts:
    """`unit` is the height of the words' font in pixels: layouts count in it, and so follow the zoom.

    With `whole`, for a figure in a paper, no text is cut short.
    """

    def __init__(self, word_pixels: int, plain_pixels: int, whole: bool = False) -> None:
        self.unit, self.whole = word_pixels, whole
        small = max(7, round(word_pixels * 0.79))
        self.by_name = {
            "word": _font(word_pixels),
            **{name: _font(max(7, round(word_pixels * share))) for name, share in NARROWER.items()},
            "strong": _font(word_pixels, bold=True),
            "plain": _font(plain_pixels),
            "bold": _font(plain_pixels, bold=True),
            "struck": _font(plain_pixels, struck=True),
            "small": _font(small),
            "label": _font(small, bold=True),
            "gone": _font(small, struck=True),
        }
        self._metrics = {name: QFontMetricsF(font) for name, font in self.by_name.items()}
        self.drops = {name: metrics.capHeight() / 2 for name, metrics in self._metrics.items()}
        self.width = lru_cache(maxsize=20_000)(self._width)
        self.fitted = lru_cache(maxsize=20_000)(self._fitted)

    def most(self, units: float) -> float:
        """The room at which a long text is cut short."""
        return math.inf if self.whole else units * self.unit

    def _width(self, text: str, font: str) -> float:
        return self._metrics[font].horizontalAdvance(text) if text else 0.0

    def _fitted(self, text: str, font: str, room: float) -> str:
        """The text on one line, cut short if need be."""
        text = " ".join(text[:LONGEST_TEXT].splitlines()).replace("\t", " ")
        if self.whole or self.width(text, font) <= room + 0.01:
            return text
        return self._metrics[font].elidedText(text, Qt.TextElideMode.ElideRight, room)

    def wrapped(self, text: str, font: str, room: float) -> list[str]:
        """The text broken at blanks."""
        text = text if len(text) <= LONGEST_TEXT else text[:LONGEST_TEXT] + "…"
        if self.width(text, font) <= room + 0.01 and "\n" not in text:
            return [text]
        lines: list[list[str]] = []
        used, blank = room, self.width(" ", font)
        for word in text.split():
            width = self.width(word, font)
            if used + blank + width > room:
                lines.append([])
                used = -blank
            lines[-1].append(self.fitted(word, font, room))
            used += blank + width
        return [" ".join(line) for line in lines] or [""]


def _font(pixels: int, bold: bool = False, struck: bool = False) -> QFont:
    font = QFont(QApplication.font())
    font.setPixelSize(pixels)
    font.setBold(bold)
    font.setStrikeOut(struck)
    return font


_fonts = lru_cache(maxsize=3)(Fonts)


def fonts_of(theme: Theme, whole: bool = False) -> Fonts:
    return _fonts(QFontInfo(theme.text_font()).pixelSize(), QFontInfo(QApplication.font()).pixelSize(), whole)
