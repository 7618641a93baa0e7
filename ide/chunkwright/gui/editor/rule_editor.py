"""The editor of one grammar file, kept in step with the session."""

import re

from PySide6.QtCore import QEvent, QMargins, QRect, Qt, QTimer, Signal
from PySide6.QtGui import QFocusEvent, QHelpEvent, QKeyEvent, QMouseEvent, QResizeEvent, QShowEvent, QWheelEvent
from PySide6.QtWidgets import QPlainTextEdit, QToolTip

from chunkwright.gui.editor.change_marks import ChangeMarks
from chunkwright.gui.editor.colouring import Colouring
from chunkwright.gui.editor.completer import Completer
from chunkwright.gui.editor.folding import Folding
from chunkwright.gui.editor.margins import Figures, Gutter
from chunkwright.gui.editor.marks import Marks
from chunkwright.gui.editor.rule_map import RuleMap
from chunkwright.gui.editor.text_edit import TextEdit
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.plain import tooltip
from chunkwright.gui.workspace.documents import OpenDocument
from chunkwright.gui.workspace.mends import mend_for
from chunkwright.model.errors import Diagnostic, Span

LATER_MS = 150


class RuleEditor(TextEdit):
    """`name_followed` is a Ctrl+click. `sought` is what the find bar looks for."""

    name_followed = Signal()

    def __init__(self, session: Session, document: OpenDocument) -> None:
        super().__init__(document.text)
        self.session, self.file = session, document
        self.holds_rules = document.file == session.workspace.main or document.name.endswith(".cascade")
        self.sought: re.Pattern[str] | None = None
        self.rules = RuleMap(session.workspace.compiled, document)
        self.folding, self.completer = Folding(self), Completer(self)
        self.gutter, self.figures = Gutter(self, "Line numbers"), Figures(self, "Matches and precision")
        self.change_marks = ChangeMarks(self, session, document)
        self.change_marks.changed.connect(self.gutter.update)
        self._colouring, self._marks = Colouring(self, session.theme), Marks(self)
        self._problems: list[Diagnostic] = []
        self._rows: object = None
        self._dressing = QTimer(self, singleShot=True, interval=0)
        self._dressing.timeout.connect(self._dress)
        self.setAccessibleName(f"Rule editor: {document.name}")
        self.setFrameShape(self.Shape.NoFrame)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.setAcceptDrops(False)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

        self.source_changed.connect(self._typed)
        self.cursorPositionChanged.connect(self._moved)
        self.updateRequest.connect(self._update_margins)
        self.verticalScrollBar().rangeChanged.connect(self.dress_soon)
        session.edited.connect(self._edited)
        session.theme.changed.connect(self._restyle)
        session.problems_changed.connect(self._take_results)
        for signal in (session.analysis_changed, session.scores_changed, session.rule_changed):
            signal.connect(self.dress_soon)
        for signal in (session.breakpoints_changed, session.position_changed):
            signal.connect(self.dress_soon)
        session.trace_changed.connect(self._dress_later)
        self._restyle()
        self._take_results()

    @property
    def rule(self) -> str | None:
        """The rule at the cursor, or else on its line."""
        here, line = (self.offset, self.offset), self.extent(self.textCursor().block())
        return next((rule.name for stretch in (here, line) for rule in self.rules.within(*stretch)), None)

    def problems_within(self, start: int, end: int) -> list[Diagnostic]:
        """Errors first."""
        return [it for it in self._problems if it.span.start <= end and start <= it.span.end]

    def show_span(self, span: Span) -> None:
        """Puts the cursor at the start of a span, with as much of it in view as fits."""
        start = span.start
        if span.line > 1 and not span.end:  # Tables give only a line.
            start = self.extent(self.document().findBlockByNumber(min(span.line, self.blockCount()) - 1))[0]
        last, first = (self.cursorRect(self.cursor_over(at, at)) for at in (max(start, span.end), start))
        self.select(start, start)
        if not self.viewport().rect().contains(first.united(last)):
            self.centerCursor()

    def retire(self) -> None:
        """Deletes the editor. Until that happens, it must not act on another document with its file's name."""
        self.session.edited.disconnect(self._edited)
        self.source_changed.disconnect(self._typed)
        self.change_marks.stop()
        self.deleteLater()

    def dress_soon(self) -> None:
        self._dressing.start(0)

    def _dress_later(self) -> None:
        """For news that seldom shows, and so can wait until the current sentence has been drawn."""
        if not self._dressing.isActive():
            self._dressing.start(LATER_MS)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not self.holds_rules:  # In a table, a tab is a tab.
            QPlainTextEdit.keyPressEvent(self, event)
        elif not self.completer.takes(event):
            super().keyPressEvent(event)
            self.completer.follow(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.completer.hide()
        super().mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        if event.button() == Qt.MouseButton.LeftButton and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.name_followed.emit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if not event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            super().wheelEvent(event)
        elif turn := event.angleDelta().y():
            self.session.theme.apply(zoom=self.session.theme.zoom + (1 if turn > 0 else -1))

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        self.dress_soon()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self.completer.hide()
        self.dress_soon()

    def resizeEvent(self, event: QResizeEvent) -> None:
        """A cursor that was in view stays so, as when another layout leaves the editor a few lines."""
        seen = 0 <= self.cursorRect().center().y() < event.oldSize().height()
        super().resizeEvent(event)
        if seen and self.cursorRect().bottom() >= event.size().height():
            self.centerCursor()
        self._place_margins()
        self.dress_soon()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.dress_soon()

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            QToolTip.showText(event.globalPos(), tooltip(self.explain(self.offset_at(event.pos()))), self)
            return True
        return super().viewportEvent(event)

    def explain(self, offset: int) -> str:
        """The problems at a place, or else what the name there stands for."""
        workspace = self.session.workspace
        if problems := self.problems_within(offset, offset):
            keys = self.session.keymap.shown("Take the suggestion") or "The Grammar menu"
            mend = f"\n{keys} takes the suggestion." if any(mend_for(it, workspace) for it in problems) else ""
            return "\n".join(it.message for it in problems) + mend
        symbol = workspace.names and workspace.fresh and workspace.names.at(self.file.file, offset)
        if symbol and workspace.names and symbol.kind in ("define", "list") and not symbol.is_definition:
            statement = workspace.names.defined(symbol.kind).get(symbol.name, symbol).statement
            if document := workspace.documents.get(statement.file):
                return document.text[statement.start : statement.end][:600]
        if symbol and symbol.kind == "label" and workspace.parsed and symbol.name in workspace.parsed.inventory.tags:
            return f"{symbol.name}: {workspace.parsed.inventory.tags[symbol.name]:,} in this text"
        return ""

    def _typed(self) -> None:
        self.session.set_text(self.file.file, self.source)

    def _edited(self, file: str) -> None:
        if file == self.file.file:
            self.become(self.file.text)
            self._take_results()
            self.dress_soon()

    def _moved(self) -> None:
        if self.hasFocus() and (rule := self.rule):
            self.session.select_rule(rule)
        self.dress_soon()

    def _take_results(self) -> None:
        workspace = self.session.workspace
        self.rules = RuleMap(workspace.compiled, self.file)
        before, self._problems = self._problems, workspace.problems_in(self.file.file)
        if self._problems == before:
            self._dress_later()
        else:
            self.dress_soon()

    def _restyle(self) -> None:
        self.setFont(self.session.theme.code_font())
        self.setTabStopDistance(4 * self.fontMetrics().horizontalAdvance(" "))
        self.dress_soon()

    def _dress(self) -> None:
        if not self.isVisible():
            return
        margins = QMargins(self.gutter.wanted_width(), 0, self.figures.wanted_width(), 0)
        if margins != self.viewportMargins():
            self.setViewportMargins(margins)
            self._place_margins()
        if not (blocks := [block for block, _ in self.lines_in_view()]):
            return
        start, end = self.extent(blocks[0])[0], self.extent(blocks[-1])[1]
        if self.holds_rules:
            self._colouring.colour(blocks)
        self.setExtraSelections(self._marks.within(start, end))
        old, self._rows = self._rows, (self.textCursor().blockNumber(), [it.blockNumber() for it in blocks])
        if old != self._rows or self.session.workspace.checked_revision == self.session.workspace.revision:
            self.gutter.update()  # Typing within a line changes neither, until the grammar has been checked.
            self.figures.update()

    def _place_margins(self) -> None:
        left, right, view = self.viewportMargins().left(), self.viewportMargins().right(), self.viewport().geometry()
        self.gutter.setGeometry(view.left() - left, view.top(), left, view.height())
        self.figures.setGeometry(view.right() + 1, view.top(), right, view.height())

    def _update_margins(self, area: QRect, scrolled: int) -> None:
        if scrolled:
            self.dress_soon()
        for margin in (self.gutter, self.figures):
            if scrolled or area.contains(self.viewport().rect()):
                margin.update()
