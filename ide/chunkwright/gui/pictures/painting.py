"""Paints a picture on the screen or into a file."""

import math
from pathlib import Path

from PySide6.QtCore import QBuffer, QPointF, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QGuiApplication, QImage, QImageWriter, QPainter, QPainterPath, QPen

from chunkwright.gui.pictures.fonts import Fonts
from chunkwright.gui.pictures.shapes import Picture, Polyline, Sheet
from chunkwright.gui.theme import Theme
from chunkwright.model.errors import input_error
from chunkwright.model.saving import save

FADED = 0.38
PNG_SCALE = 2
PNG_SIDE, PNG_PIXELS = 30_000, 60_000_000
NOT_IN_XML = bytes(code for code in range(32) if code not in b"\t\n\r")


class Inks(dict[str, QColor]):
    """The theme's colours by name, and a label's as `ink:NP` and `fill:NP`."""

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self._theme = theme

    def __missing__(self, name: str) -> QColor:
        kind, _, label = name.partition(":")
        by_label = {"ink": self._theme.label_color, "fill": self._theme.label_fill}.get(kind)
        color = self[name] = by_label(label) if by_label else self._theme.color(name)
        return color


def paint(painter: QPainter, picture: Picture, fonts: Fonts, inks: Inks, area: QRectF) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setLayoutDirection(Qt.LayoutDirection.LayoutDirectionAuto)
    left, right = area.left() - 40 * fonts.unit, area.right()
    for strip in picture.between(area.top(), area.bottom()):
        painter.setOpacity(FADED if strip.faded else 1)
        _paint_shapes(painter, strip.sheet, inks)
        style = None
        for x, y, text, font, color in strip.sheet.texts:
            if x <= right and (x >= left or x + fonts.width(text, font) >= left):
                if style != (font, color):
                    style = font, color
                    painter.setFont(fonts.by_name[font])
                    painter.setPen(inks[color])
                painter.drawText(round(x), round(y + fonts.drops[font]), text)
    painter.setOpacity(1)


def _paint_shapes(painter: QPainter, sheet: Sheet, inks: Inks) -> None:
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


def _filled_part(picture: Picture, fonts: Fonts) -> QRectF:
    """The picture without the blank that fills the window beside it."""
    edges = [x for it in picture.texts() for x in (it.x, it.x + fonts.width(it.text, it.font))]
    lines = [line for strip in picture.strips for line in strip.sheet.lines if len(line.points) > 2]
    edges += [x for line in lines for x, _ in line.points]
    margin = 1.5 * fonts.unit
    left, right = max(0, min(edges, default=0) - margin), min(picture.width, max(edges, default=0) + margin)
    return QRectF(int(left), 0, max(1, math.ceil(right) - int(left)), max(1, math.ceil(picture.height)))


def export(picture: Picture, fonts: Fonts, path: Path) -> None:
    """Writes all of the picture, dark on white, as PNG or else as SVG. Raises `OSError` or `InputError`."""
    inks, area, buffer = Inks(Theme()), _filled_part(picture, fonts), QBuffer()
    width, height = math.ceil(area.width()), math.ceil(area.height())
    if path.suffix.lower() == ".png":
        scale = min(PNG_SCALE, PNG_SIDE / max(width, height), math.sqrt(PNG_PIXELS / (width * height)))
        if scale < 0.75:
            raise input_error("this picture is too large for PNG: export it as SVG", str(path))
        image = QImage(int(width * scale), int(height * scale), QImage.Format.Format_RGB32)
        image.fill(inks["base"])
        with QPainter(image) as painter:
            painter.scale(scale, scale)
            painter.translate(-area.left(), 0)
            paint(painter, picture, fonts, inks, area)
        QImageWriter(buffer, b"png").write(image)
        save(path, bytes(buffer.data().data()))
    else:
        from PySide6.QtSvg import QSvgGenerator

        drawing = QSvgGenerator()
        drawing.setOutputDevice(buffer)
        drawing.setResolution(round(QGuiApplication.primaryScreen().logicalDotsPerInch()))
        drawing.setSize(QSize(width, height))
        drawing.setViewBox(QRect(0, 0, width, height))
        drawing.setTitle(path.stem)
        drawing.setDescription("Drawn by Chunkwright")
        with QPainter(drawing) as painter:
            painter.translate(-area.left(), 0)
            painter.fillRect(area, inks["base"])
            paint(painter, picture, fonts, inks, area)
        save(path, bytes(buffer.data().data()).translate(None, NOT_IN_XML))
