"""Writes a picture as PDF, SVG or PNG, whichever the file's name says."""

import math
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QRect, QRectF, QSize, QSizeF
from PySide6.QtGui import QGuiApplication, QImage, QImageWriter, QPageSize, QPaintDevice, QPainter, QPdfWriter

from chunkwright.gui.exporting.inks import paper_inks
from chunkwright.gui.pictures.fonts import Fonts
from chunkwright.gui.pictures.painting import paint
from chunkwright.gui.pictures.shapes import Picture
from chunkwright.gui.theme import Theme
from chunkwright.model.errors import input_error
from chunkwright.model.saving import save

FILE_TYPES = ("PDF figure (*.pdf)", "SVG drawing (*.svg)", "PNG image (*.png)")
PNG_SCALE, PNG_SIDE, PNG_PIXELS = 2, 30_000, 60_000_000
PDF_DPI, PDF_SIDE = 96, 200 * 96
"""PDF readers show pages of up to 200 inches."""
NOT_IN_XML = bytes(code for code in range(32) if code not in b"\t\n\r")

Draw = Callable[[QPaintDevice, float], None]


def write_figure(picture: Picture, fonts: Fonts, theme: Theme, path: Path) -> None:
    """Raises `OSError` or `InputError`."""
    encode = {".pdf": _pdf, ".svg": _svg, ".png": _png}.get(path.suffix.lower())
    if encode is None:
        raise input_error("a figure's name must end in .pdf, .svg or .png", str(path))
    inks, area = paper_inks(picture, theme), _filled_part(picture, fonts)

    def draw(device: QPaintDevice, scale: float) -> None:
        with QPainter(device) as painter:
            painter.scale(scale, scale)
            painter.translate(-area.left(), 0)
            painter.fillRect(area, inks["base"])
            paint(painter, picture, fonts, inks, area)

    save(path, encode(draw, math.ceil(area.width()), math.ceil(area.height()), path))


def _filled_part(picture: Picture, fonts: Fonts) -> QRectF:
    """The picture without the blank that fills the window beside it."""
    edges = [x for it in picture.texts() for x in (it.x, it.x + fonts.width(it.text, it.font))]
    lines = [line for strip in picture.strips for line in strip.sheet.lines if len(line.points) > 2]
    edges += [x for line in lines for x, _ in line.points]
    margin = 1.5 * fonts.unit
    left, right = max(0, min(edges, default=0) - margin), max(edges, default=0) + margin
    return QRectF(int(left), 0, max(1, math.ceil(right) - int(left)), max(1, math.ceil(picture.height)))


def _pdf(draw: Draw, width: int, height: int, path: Path) -> bytes:
    buffer, scale = QBuffer(), min(1, PDF_SIDE / max(width, height))
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    pdf = QPdfWriter(buffer)
    pdf.setResolution(PDF_DPI)
    inches = QSizeF(width, height) * (scale / PDF_DPI)
    pdf.setPageSize(QPageSize(inches, QPageSize.Unit.Inch, "figure", QPageSize.SizeMatchPolicy.ExactMatch))
    pdf.setPageMargins(QMarginsF())
    pdf.setTitle(path.stem)
    pdf.setCreator("Chunkwright")
    draw(pdf, scale)
    return bytes(buffer.data().data())


def _svg(draw: Draw, width: int, height: int, path: Path) -> bytes:
    from PySide6.QtSvg import QSvgGenerator

    buffer, drawing = QBuffer(), QSvgGenerator()
    drawing.setOutputDevice(buffer)
    drawing.setResolution(round(QGuiApplication.primaryScreen().logicalDotsPerInch()))
    drawing.setSize(QSize(width, height))
    drawing.setViewBox(QRect(0, 0, width, height))
    drawing.setTitle(path.stem)
    drawing.setDescription("Drawn by Chunkwright")
    draw(drawing, 1)
    return bytes(buffer.data().data()).translate(None, NOT_IN_XML)


def _png(draw: Draw, width: int, height: int, path: Path) -> bytes:
    scale = min(PNG_SCALE, PNG_SIDE / max(width, height), math.sqrt(PNG_PIXELS / (width * height)))
    if scale < 0.75:
        raise input_error("this picture is too large for PNG: export it as PDF or SVG", str(path))
    buffer, image = QBuffer(), QImage(int(width * scale), int(height * scale), QImage.Format.Format_RGB32)
    draw(image, scale)
    QImageWriter(buffer, b"png").write(image)
    return bytes(buffer.data().data())
