"""Colours for paper: dark on white, with each label in a lightness of its own, so that labels differ in grey too."""

from PySide6.QtGui import QColor

from chunkwright.gui.pictures.shapes import Picture
from chunkwright.gui.theme import COLORS, Theme

INKS, FILLS = (0.075, 0.012), (0.92, 0.54)
"""The ranges of relative luminance. The lightest ink on the darkest fill has a contrast of 4.5."""


def paper_inks(picture: Picture, theme: Theme) -> dict[str, QColor]:
    inks = {name: QColor(light) for name, (light, _) in COLORS.items()}
    sheets = [strip.sheet for strip in picture.strips]
    names = [name for sheet in sheets for box in sheet.boxes for name in (box.fill, box.stroke)]
    names += [shape.color for sheet in sheets for shapes in (sheet.lines, sheet.texts) for shape in shapes]
    labels = sorted({name.partition(":")[2] for name in names if ":" in name}, key=lambda it: (theme.label_hue(it), it))
    for number, label in enumerate(labels):
        share = number / max(len(labels) - 1, 1)
        for kind, (first, last) in (("ink", INKS), ("fill", FILLS)):
            inks[f"{kind}:{label}"] = _with_luminance(theme.label_hue(label), first + share * (last - first))
    return inks


def luminance(color: QColor) -> float:
    """As WCAG defines it."""
    parts = (color.redF(), color.greenF(), color.blueF())
    red, green, blue = (part / 12.92 if part <= 0.04045 else ((part + 0.055) / 1.055) ** 2.4 for part in parts)
    return float(0.2126 * red + 0.7152 * green + 0.0722 * blue)


def _with_luminance(hue: int, wanted: float) -> QColor:
    shades = (QColor.fromHsl(hue, 170, lightness) for lightness in range(256))
    return min(shades, key=lambda it: abs(luminance(it) - wanted))
