"""A canvas whose words can be selected with the mouse and the keyboard."""

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QKeySequence, QMouseEvent, QPainter

from chunkwright.gui.pictures.canvas import ENTER, STEPS, Canvas
from chunkwright.gui.session import Session
from chunkwright.gui.workspace.differences import Difference
from chunkwright.gui.workspace.state import Selection
from chunkwright.model.sentences import Relation

Key = Qt.Key
CONTEXT = 4
"""So many words on each side of a difference come into view with it, if there is room."""


class SentenceCanvas(Canvas):
    """`climbed` gives 1 or -1 for the down and up keys. `widened` and `entered` are Space and Enter on a selection."""

    climbed = Signal(int)
    widened = Signal()
    entered = Signal()
    menu_requested = Signal(QPoint)

    def __init__(self, session: Session, name: str) -> None:
        super().__init__(session.theme, name)
        self._session, self._workspace = session, session.workspace
        self._anchor = 0
        self.dragging = False
        for signal in (session.selection_changed, session.attempt_changed):
            signal.connect(self.viewport().update)

    def reveal_selection(self) -> None:
        if (difference := self._workspace.difference) and self.picture.words:
            start, last = difference.words.start, difference.words.end - 1
            context = max(start - CONTEXT, 0), min(last + CONTEXT, len(self.picture.words) - 1)
            for at in (*context, start, last, difference.word):
                self.reveal(next(iter(self.picture.around(at, at + 1)), None))
        elif selection := self._workspace.selection:
            at = selection.start if self._anchor >= selection.end - 1 else selection.end - 1
            self.reveal(next(iter(self.picture.around(at, at + 1)), None))

    def anchor(self) -> int | None:
        seen, selection = self.words_in_view(), self._workspace.selection
        return selection.start if selection and selection.start in seen else next(iter(seen), None)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if event.reason() == QContextMenuEvent.Reason.Mouse:
            self._point_at(event.pos())
        self.menu_requested.emit(event.globalPos())

    def _point_at(self, point: QPoint) -> None:
        """Makes sure that a context menu is about what lies under it."""
        selection, target = self._workspace.selection, self.link_at(point)
        at = self.picture.word_at(*self._place(point))
        value = target.link.value if target and target.link else None
        if isinstance(value, Relation):
            self._session.select_relation(value)
        elif isinstance(value, Difference):
            self._session.show_difference(value)
        elif target and target.link and target.link.selection:
            self._session.select(target.link.selection)
        elif at is not None and not (selection and selection.start <= at < selection.end):
            self._select(at, False)

    def paint_marks(self, painter: QPainter) -> None:
        attempt = self._workspace.attempt
        for rect in (
            rect for words in self._workspace.stretches for rect in self.picture.around(words.start, words.end)
        ):
            self.mark(painter, rect, "accent", 20, 220 if self.hasFocus() else 110)
        if attempt and attempt.word is not None:
            for rect in self.picture.around(attempt.word, attempt.word + 1):
                self.mark(painter, rect, "bad", 10, 255)
        super().paint_marks(painter)

    def _select(self, at: int, extend: bool) -> None:
        selection = self._workspace.selection
        if not extend or selection is None:
            self._anchor = at
        elif self._anchor not in (selection.start, selection.end - 1):
            self._anchor = selection.start
        self._session.select(Selection(min(at, self._anchor), max(at, self._anchor) + 1))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        if event.button() != Qt.MouseButton.LeftButton or self.link_at(point) or not self.picture.words:
            super().mousePressEvent(event)
        elif (at := self.picture.word_at(*self._place(point))) is None:
            self._session.select(None)
        else:
            self.dragging = True
            self._select(at, bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        at = self.picture.word_at(*self._place(event.position().toPoint()), nearest=True) if self.dragging else None
        if at is None:
            super().mouseMoveEvent(event)
        else:
            self._select(at, True)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.dragging = False

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, last = event.key(), len(self.picture.words) - 1
        extend = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        if last < 0:
            super().keyPressEvent(event)
        elif key in STEPS:
            self.climbed.emit(STEPS[Key(key)])
        elif key in (Key.Key_Left, Key.Key_Right):
            self._move(1 if (key == Key.Key_Right) != self.picture.right_to_left else -1, extend)
        elif key in (Key.Key_Home, Key.Key_End):
            self._select(0 if key == Key.Key_Home else last, extend)
        elif event.matches(QKeySequence.StandardKey.SelectAll):
            self._session.select(Selection(0, last + 1))
        elif key == Key.Key_Escape:
            self._session.select(None)
        elif key == Key.Key_Space:
            self.widened.emit()
        elif key in ENTER:
            self.entered.emit()
        elif difference := self._difference_for(event):
            self._session.show_difference(difference)
        else:
            super().keyPressEvent(event)

    def _difference_for(self, event: QKeyEvent) -> Difference | None:
        """By the key's code too, which stays Latin on many other keyboards."""
        gold = self._workspace.traced and self._workspace.traced.gold
        if not gold or event.modifiers() & (Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier):
            return None
        return next((it for key, it in gold.keyed() if key == event.text() or ord(key.upper()) == event.key()), None)

    def _move(self, step: int, extend: bool) -> None:
        selection, last = self._workspace.selection, len(self.picture.words) - 1
        if selection is None:
            at = 0 if step > 0 else last
        elif extend:
            at = (selection.start if self._anchor == selection.end - 1 else selection.end - 1) + step
        else:
            at = selection.end if step > 0 else selection.start - 1
        self._select(min(max(at, 0), last), extend)
