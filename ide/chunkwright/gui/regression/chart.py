"""A chart of the scores of saved runs."""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from chunkwright.gui.pictures.fonts import Fonts
from chunkwright.gui.pictures.shapes import Link, Picture, Rect, Sheet, Strip

STEPS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 25)


class ChartPoint(NamedTuple):
    """One run, with its value per cent. One that is not `saved` is the grammar as it is now."""

    label: str
    value: float
    tip: str
    number: int
    saved: bool = True


def chart(title: str, marks: Sequence[ChartPoint], chosen: int, fonts: Fonts, width: float, height: float) -> Picture:
    unit, height = fonts.unit, max(height, 6 * fonts.unit)
    area = Rect(3.6 * unit, 2.6 * unit, max(width - 5 * unit, unit), height - 4.4 * unit)
    return Picture(width, height, [Strip(0, height, partial(_draw, title, marks, chosen, fonts, area))])


def ticks(values: Sequence[float], most: int) -> list[float]:
    """Round values that take in all of these."""
    low, high = min(values), max(values)
    if high - low < 0.02:
        low, high = max(low - 1, 0), min(high + 1, 100)
    step = next((it for it in STEPS if math.ceil(high / it) - math.floor(low / it) <= most), 50)
    return [step * count for count in range(math.floor(low / step), math.ceil(high / step) + 1)]


def _draw(title: str, marks: Sequence[ChartPoint], chosen: int, fonts: Fonts, area: Rect, sheet: Sheet) -> None:
    def write(x: float, y: float, text: str, color: str, align: float) -> None:
        width = fonts.width(text, "small")
        sheet.text(x - align * width, y, width, text, "small", color)

    def y_of(value: float) -> float:
        return area.y + area.height * (scale[-1] - value) / (scale[-1] - scale[0])

    unit, bottom = fonts.unit, area.y + area.height
    scale = ticks([mark.value for mark in marks], max(2, int(area.height / (1.8 * unit))))
    places = max(0, math.ceil(-math.log10(scale[1] - scale[0]) - 0.01))
    write(area.x, 0.8 * unit, title, "text", 0)
    for value in scale:
        sheet.line([(area.x, y_of(value)), (area.x + area.width, y_of(value))], "border")
        write(area.x - unit / 2, y_of(value), f"{value:.{places}f}", "muted", 1)
    room = area.width / len(marks)
    points = [(area.x + (at + 0.5) * room, y_of(mark.value)) for at, mark in enumerate(marks)]
    for at in range(1, len(marks)):
        sheet.line(points[at - 1 : at + 1], "accent", 2, dashed=not marks[at].saved)
    every = math.ceil((max(fonts.width(mark.label, "small") for mark in marks) + unit) / room)
    for at, (mark, (x, y)) in enumerate(zip(marks, points, strict=True)):
        radius = unit * (0.42 if mark.number == chosen else 0.28)
        sheet.box(Rect(x - radius, y - radius, 2 * radius, 2 * radius), "accent" * mark.saved, "accent", radius)
        sheet.target(Rect(x - room / 2, area.y, room, area.height), Link(value=mark.number), mark.tip)
        if (len(marks) - 1 - at) % every == 0:
            write(x, bottom + unit, mark.label, "muted", 0.5)
            dips = all(y > other for _, other in (*points[max(at - 1, 0) : at], *points[at + 1 : at + 2]))
            write(x, y + unit if dips and y + 1.4 * unit < bottom else y - unit, f"{mark.value:.2f}", "text", 0.5)
