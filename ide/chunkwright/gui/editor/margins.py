"""The strips beside the text: line numbers, marks and folds on the left; matches and precision on the right."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetrics, QHelpEvent, QMouseEvent, QPainter, QPaintEvent, QTextBlock
from PySide6.QtWidgets import QToolTip, QWidget

from chunkwright.gui.pictures.fonts import fonts_of
from chunkwright.gui.widgets.plain import counted, tooltip

if TYPE_CHECKING:
    from chunkwright.gui.editor.rule_editor import RuleEditor

RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class Margin(QWidget):
    def __init__(self, editor: RuleEditor, name: str) -> None:
        super().__init__(editor)
        self.editor, self.theme, self.workspace = editor, editor.session.theme, editor.session.workspace
        self.setAccessibleName(name)

    def line_at(self, y: float) -> QTextBlock | None:
        return next((block for block, box in self.editor.lines_in_view() if box.top() <= y < box.bottom()), None)

    def rule_on(self, block: QTextBlock) -> str | None:
        return self.editor.rules.starting(*self.editor.extent(block))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(event.rect(), self.theme.color("base"))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(self.editor.font())
            height, ascent = self.editor.fontMetrics().height(), self.editor.fontMetrics().ascent()
            for block, box in self.editor.lines_in_view():
                drop = block.layout().lineAt(0).ascent() - ascent if box.height() > height + 1 else 0
                self.paint_line(painter, block, QRectF(0, box.top() + drop, self.width(), height))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        block = self.line_at(event.position().y())
        if block is not None and event.button() == Qt.MouseButton.LeftButton:
            self.click_line(block, event.position().x())

    def paint_line(self, painter: QPainter, block: QTextBlock, row: QRectF) -> None:
        raise NotImplementedError

    def click_line(self, block: QTextBlock, x: float) -> None:
        raise NotImplementedError

    def explain_line(self, block: QTextBlock) -> str:
        raise NotImplementedError

    def explain(self, event: QHelpEvent) -> None:
        block = self.line_at(event.y())
        QToolTip.showText(event.globalPos(), tooltip("" if block is None else self.explain_line(block)), self)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            self.explain(event)
            return True
        return super().event(event)


class Gutter(Margin):
    def wanted_width(self) -> int:
        metrics = self.editor.fontMetrics()
        return 2 * metrics.height() + metrics.horizontalAdvance("0" * max(2, len(str(self.editor.blockCount()))))

    def paint_line(self, painter: QPainter, block: QTextBlock, row: QRectF) -> None:
        editor, theme, size = self.editor, self.theme, row.height()
        painter.setPen(theme.color("text" if block == editor.textCursor().block() else "faint"))
        painter.drawText(row.adjusted(0, 0, -size, 0), RIGHT, str(block.blockNumber() + 1))
        left, right = QRectF(1, row.top(), size, size), QRectF(row.right() - size, row.top(), size, size)
        if change := editor.change_marks.lines.get(block.blockNumber()):
            height = editor.blockBoundingRect(block).height()
            mark = (
                QRectF(row.right() - 3, row.top(), 3, height)
                if change == "changed"
                else QRectF(row.right() - 7, row.top() - 1, 7, 2)
            )
            painter.fillRect(mark, theme.color("accent" if change == "changed" else "bad"))
        problems = editor.problems_within(*editor.extent(block))
        has_breakpoint = bool(self.workspace.breakpoints) and self.rule_on(block) in self.workspace.breakpoints
        if has_breakpoint:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(theme.color("bad"))
            painter.drawEllipse(QPointF(left.center()), size * 0.28, size * 0.28)
        if problems:
            icon = theme.problem_icon(problems[0].severity)
            icon.paint(painter, (right if has_breakpoint else left).adjusted(1, 1, -1, -1).toRect())
        if editor.folding.is_header(block):
            arrow = "chevron-right" if editor.folding.is_folded(block) else "chevron-down"
            theme.icon(arrow, "muted").paint(painter, right.toRect())

    def click_line(self, block: QTextBlock, x: float) -> None:
        if self.editor.folding.is_header(block) and (x > self.width() / 2 or not self.rule_on(block)):
            self.editor.folding.toggle(block)
        elif rule := next(self.editor.rules.within(*self.editor.extent(block)), None):
            self.editor.session.toggle_breakpoint(rule.name)

    def explain_line(self, block: QTextBlock) -> str:
        if problems := self.editor.problems_within(*self.editor.extent(block)):
            return "\n".join(problem.message for problem in problems)
        rule = self.rule_on(block)
        verb = "remove the" if rule in self.workspace.breakpoints else "set a"
        marks, told = self.editor.change_marks, [f"Click to {verb} breakpoint on {rule}"] * bool(rule)
        if change := marks.lines.get(block.blockNumber()):
            told.insert(0, f"{'Changed' if change == 'changed' else 'Lines above were deleted'} since {marks.since}")
        return "\n".join(told)


class Figures(Margin):
    def wanted_width(self) -> int:
        if self.workspace.corpus is None or not self.editor.holds_rules:
            return 0
        return self._width_of(f" {len(self.workspace.corpus.word_ids):,}") + self._precision_width() + 6

    def paint_line(self, painter: QPainter, block: QTextBlock, row: QRectF) -> None:
        rule = self.rule_on(block)
        count = self.workspace.match_count(rule) if rule else None
        if rule is None or count is None:
            return
        row = row.adjusted(0, 0, -4, 0)
        painter.setFont(self._font())
        painter.setPen(self.theme.color("faint" if self.workspace.stale or not count else "muted"))
        painter.drawText(row.adjusted(0, 0, -self._precision_width(), 0), RIGHT, f"{count:,}")
        if count and (precision := self.workspace.precision.get(rule)) is not None:
            if not self.workspace.stale:
                painter.setPen(
                    self.theme.color("good" if precision >= 0.9 else "warning" if precision >= 0.6 else "bad")
                )
            painter.drawText(row, RIGHT, f"{precision:.1%}")

    def click_line(self, block: QTextBlock, x: float) -> None:
        if rule := self.rule_on(block):
            self.editor.session.show_rule(rule, focus=False)  # It then stays in view when the concordance opens.
            self.editor.session.show_matches(rule)

    def explain_line(self, block: QTextBlock) -> str:
        rule = self.rule_on(block)
        count = self.workspace.match_count(rule) if rule else None
        if rule is None or count is None:
            return ""
        idle = self.workspace.idle_count(rule)
        if not count:
            changeless = f"has {counted(idle, 'match', 'matches')} in this text, but changes nothing"
            return f"{rule} {changeless if idle else 'never fires in this text'}."
        precision = self.workspace.precision.get(rule)
        scored = "" if precision is None else f", with a precision of {precision:.1%}"
        scored += f", and {idle:,} more that changed nothing" * bool(idle)
        return f"{rule} has {counted(count, 'match', 'matches')} in this text{scored}. Click to see them."

    def _precision_width(self) -> int:
        return self._width_of("  100.0%") if self.workspace.precision else 0

    def _width_of(self, text: str) -> int:
        return QFontMetrics(self._font()).horizontalAdvance(text)

    def _font(self) -> QFont:
        return fonts_of(self.theme).by_name["small"]
