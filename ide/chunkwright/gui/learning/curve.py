"""The learning curve: F by the number of rules."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from chunkwright.gui.theme import Theme

if TYPE_CHECKING:
    from chunkwright.learning.learner import Point

_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class Curve(QWidget):
    """The rules are on a logarithmic scale, since the first few do most of the work."""

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self._theme = theme
        self.points: Sequence[Point] = ()
        self.setAccessibleName("Learning curve")
        self.setMinimumHeight(11 * self.fontMetrics().height())

    def show_points(self, points: Sequence[Point]) -> None:
        self.points = points
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self._theme.color("base"))
            painter.setPen(self._theme.color("border"))
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))
            if self.points:
                self._plot(painter)
            else:
                painter.setPen(self._theme.color("muted"))
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, "The learning curve appears here.")

    def _plot(self, painter: QPainter) -> None:
        line = self.fontMetrics().height()
        area = QRectF(self.rect()).adjusted(2.5 * line, 2 * line, -1.8 * line, -2.6 * line)
        training = [(point.rules, 100 * point.training.f1) for point in self.points]
        held_out = [(point.rules, 100 * point.held_out.f1) for point in self.points if point.held_out]
        lowest = min(f for _, f in training + held_out)
        step = next(step for step in (1, 2, 5, 10, 20) if 100 - lowest <= 5 * step)
        floor, most = min(step * math.floor(lowest / step), 100 - step), max(self.points[-1].rules, 10)

        def at(rules: int, f: float) -> QPointF:
            x, y = math.log1p(rules) / math.log1p(most), (f - floor) / (100 - floor)
            return QPointF(area.left() + x * area.width(), area.bottom() - y * area.height())

        for f in range(floor, 101, step):
            painter.setPen(self._theme.color("border"))
            painter.drawLine(at(0, f), at(most, f))
            painter.setPen(self._theme.color("muted"))
            painter.drawText(QRectF(0, at(0, f).y() - line / 2, area.left() - 6, line), _RIGHT, str(f))
        for rules in (0, *(10**power for power in range(len(str(most))))):
            box = QRectF(at(rules, floor).x() - 3 * line, area.bottom() + 2, 6 * line, line)
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, f"{rules:,}")
        below = QRectF(area.left(), area.bottom() + 1.2 * line, area.width(), line)
        painter.drawText(below, Qt.AlignmentFlag.AlignCenter, "rules")
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        key = QPointF(area.left(), line)
        for name, values, pen in (
            ("F on held-out text", held_out, QPen(self._theme.color("accent"), 2.5)),
            ("F on the training text", training, QPen(self._theme.color("muted"), 1.5, Qt.PenStyle.DashLine)),
        ):
            if values:
                painter.setPen(pen)
                painter.drawPolyline([at(*value) for value in values])
                painter.drawLine(key, key + QPointF(1.5 * line, 0))
                painter.setPen(self._theme.color("text"))
                text = f"{name}: {values[-1][1]:.2f}"
                painter.drawText(key + QPointF(2 * line, 0.3 * line), text)
                key += QPointF(self.fontMetrics().horizontalAdvance(text) + 3.5 * line, 0)
