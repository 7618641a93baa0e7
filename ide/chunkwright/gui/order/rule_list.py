"""The levels and their rules, to drag into another order or to switch off."""

from collections.abc import Mapping
from pathlib import Path

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QFocusEvent, QIcon, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QAbstractScrollArea, QApplication, QStyleOptionViewItem

from chunkwright.evaluation.order.interactions import RuleEffect
from chunkwright.gui.order.plan import OrderPlan, PlanLine
from chunkwright.gui.pictures.canvas import STEPS
from chunkwright.gui.theme import Theme
from chunkwright.gui.widgets.linked_table import LinkedTable
from chunkwright.gui.widgets.plain import counted
from chunkwright.gui.widgets.table import Cells, Column, Index

ON, NAME, MATCHES, WITHOUT = range(4)
HOW = "Drag it, or press Alt+Up or Alt+Down, to try another order. Space switches it off."


class _Names(Cells):
    def fill(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().fill(option, index)
        line: PlanLine = self.model.rows[index.row()]
        option.font.setBold(not line.rule)
        option.font.setStrikeOut(not line.on)


class RuleList(LinkedTable):
    """`planned` gives the plan that a drag, a key or a tick leads to."""

    planned = Signal(object)

    def __init__(self, theme: Theme) -> None:
        columns: list[Column[PlanLine]] = [
            Column("On", lambda line: "", 1, icon=self._tick, tip=lambda line: "On" if line.on else "Switched off"),
            Column("Levels and rules", _name, icon=self._arrows, tip=_tip),
            Column("Matches", self._matches, 6, True),
            Column("If off", self._without, 7, True, tip=self._effect),
        ]
        super().__init__("Levels and rules", columns, NAME)
        self.setItemDelegateForColumn(NAME, _Names(self.model()))
        self.setAccessibleDescription(HOW)
        self._theme, self._folded = theme, False
        self.plan: OrderPlan | None = None
        self.effects: Mapping[str, RuleEffect] = {}
        self._held: PlanLine | None = None
        self._gap: int | None = None

    def show_plan(self, plan: OrderPlan | None) -> None:
        self.plan, self._held, self._gap = plan, None, None
        self.show_rows(plan.lines if plan else (), lambda line: line.key, first=False)
        self.fold(self._folded)

    def focusInEvent(self, event: QFocusEvent) -> None:
        """Qt would make the first row current, which hides the interactions of all other levels."""
        QAbstractScrollArea.focusInEvent(self, event)

    def mark(self, row: int) -> None:
        self.setCurrentIndex(self.model().index(row, NAME))

    def fold(self, folded: bool) -> None:
        """Hides the rules, so that all the levels are in view."""
        self._folded = folded
        for at, line in enumerate(self.rows):
            self.setRowHidden(at, folded and bool(line.rule))
        self.scrollTo(self.currentIndex())

    def _tick(self, line: PlanLine) -> QIcon:
        return self._theme.icon("checkbox-marked-outline" if line.on else "checkbox-blank-outline", "muted")

    def _arrows(self, line: PlanLine) -> QIcon:
        return self._theme.icon("swap-vertical", "accent") if line.moved else QIcon()

    def _matches(self, line: PlanLine) -> str:
        return f"{self.effects[line.rule].matches:,}" if line.rule in self.effects else ""

    def _without(self, line: PlanLine) -> str:
        effect = self.effects.get(line.rule)
        if effect is None or not (effect.matches or len(effect.changed)):
            return ""
        return f"{100 * effect.gain:+z.2f}".replace("+0.00", "0.00") if effect.off else f"{len(effect.changed):,} sent."

    def _effect(self, line: PlanLine) -> str:
        if (effect := self.effects.get(line.rule)) is None:
            return ""
        score = f", and F would be {100 * effect.off.f1:.2f}" if effect.off else ""
        return f"Without {line.rule}, {counted(len(effect.changed), 'sentence')} would change{score}."

    def keyPressEvent(self, event: QKeyEvent) -> None:
        line, alt = self.current(), event.modifiers() & Qt.KeyboardModifier.AltModifier
        if self._gap is not None and event.key() == Qt.Key.Key_Escape:
            self._let_go()
        elif self.plan and line and event.key() == Qt.Key.Key_Space:
            self.planned.emit(self.plan.toggled(line))
        elif self.plan and line and alt and event.key() in STEPS:
            self.planned.emit(self.plan.stepped(line, STEPS[Qt.Key(event.key())]))
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        index = self.indexAt(event.position().toPoint())
        if self.plan and index.isValid() and event.button() == Qt.MouseButton.LeftButton:
            if index.column() == ON:
                self.planned.emit(self.plan.toggled(self.rows[index.row()]))
            else:
                self._held = self.rows[index.row()]

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.indexAt(event.position().toPoint()).column() == ON:
            self.mousePressEvent(event)
        else:
            super().mouseDoubleClickEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point, held, plan = event.position().toPoint(), self._held, self.plan
        if not (held and plan and self.click):
            return
        if self._gap is not None or (point - self.click).manhattanLength() >= QApplication.startDragDistance():
            bar, edge = self.verticalScrollBar(), self.rowHeight(0) // 2
            bar.setValue(bar.value() + (point.y() > self.viewport().height() - edge) - (point.y() < edge))
            self._gap = min(plan.gaps(held), key=lambda gap: abs(self._top_of(gap) - point.y()))
            self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
            self.viewport().update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        held, gap = self._held, self._gap
        self._let_go()
        if self.plan and held and gap is not None:
            self.planned.emit(self.plan.dropped(held, gap))
        else:
            super().mouseReleaseEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self._gap is not None:
            with QPainter(self.viewport()) as painter:
                painter.setPen(QPen(self._theme.color("accent"), 3))
                y = self._top_of(self._gap)
                painter.drawLine(QPoint(0, y), QPoint(self.viewport().width(), y))

    def _top_of(self, gap: int) -> int:
        above = sum(not line.rule for line in self.rows[:gap]) if self._folded else gap
        return self.rowViewportPosition(0) + above * self.rowHeight(0)

    def _let_go(self) -> None:
        self._held = self._gap = None
        self.viewport().unsetCursor()
        self.viewport().update()


def _name(line: PlanLine) -> str:
    return "    " * (not line.moved) + line.rule if line.rule else f"level {line.level}"


def _tip(line: PlanLine) -> str:
    where = f"\nIt is written in {Path(line.file).name}, so a move can be tried here but not applied." * bool(line.file)
    return f"{line.name}{' (moved)' * line.moved}\n{HOW}{where}"
