"""Paints a picture with any painter."""

from collections.abc import Mapping

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen

from chunkwright.gui.pictures.fonts import Fonts
from chunkwright.gui.pictures.shapes import Picture, Polyline, Sheet
from chunkwright.gui.theme import Theme

FADED = 0.38


class Inks(dict[str, QColor]):
    """The theme's colours by name, and a label's as `ink:NP` and `fill:NP`."""

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self._theme = theme

    def __missing__(self, name: str) -> QColor:
        kind, _, label = name.partition(":")
        by_label = {"ink": self._theme.label_color, "fill": self._theme.label_fill}.get(kind)
        if by_label:  # These change with the grammar.
            return by_label(label)
        color = self[name] = self._theme.color(name)
        return color


def paint(painter: QPainter, picture: Picture, fonts: Fonts, inks: Mapping[str, QColor], area: QRectF) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setLayoutDirection(Qt.LayoutDirection.LayoutDirectionAuto)
    right = area.right()
    for strip in picture.between(area.top(), area.bottom()):
        painter.setOpacity(FADED if strip.faded else 1)
        _paint_shapes(painter, strip.sheet, inks)
        style = None
        for x, y, text, font, color in strip.sheet.texts:
            if x <= right and (x >= area.left() or x + fonts.width(text, font) >= area.left()):
                if style != (font, color):
                    style = font, color
                    painter.setFont(fonts.by_name[font])
                    painter.setPen(inks[color])
                painter.drawText(round(x), round(y + fonts.drops[font]), text)
    painter.setOpacity(1)


def _paint_shapes(painter: QPainter, sheet: Sheet, inks: Mapping[str, QColor]) -> None:
    for rect, fill, stroke, radius in sheet.boxes:
        painter.setPen(inks[stroke] if stroke else Qt.PenStyle.NoPen)
        painter.setBrush(inks[fill] if fill else Qt.BrushStyle.NoBrush)
        x, y, width, height = map(round, rect)
        inset = 0.5 if stroke else 0
        painter.drawRoundedRect(QRectF(x + inset, y + inset, width - 2 * inset, height - 2 * inset), radius, radius)
    for line in sheet.lines:
        painter.setPen(QPen(inks[line.color], line.weight, Qt.PenStyle(2 if line.dashed else 1)))
        painter.setBrush(inks[line.color] if line.filled else Qt.BrushStyle.NoBrush)
        painter.drawPath(_path(line))


def _path(line: Polyline) -> QPainterPath:
    if line.curved or line.filled:
        points = [QPointF(x, y) for x, y in line.points]
    else:  # On whole pixels, upright and level lines are sharp.
        shift = 0.5 if round(line.weight) % 2 else 0
        points = [QPointF(round(x) + shift, round(y) + shift) for x, y in line.points]
    path = QPainterPath(points[0])
    if line.curved:
        for at in range(1, len(points) - 2, 3):
            path.cubicTo(points[at], points[at + 1], points[at + 2])
    else:
        for point in points[1:]:
            path.lineTo(point)
    return path
