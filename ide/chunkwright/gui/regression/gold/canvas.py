"""One sentence, on which brackets are drawn, moved and picked with the mouse or the keyboard."""

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QApplication

from chunkwright.gui.pictures.canvas import ENTER, STEPS, Canvas
from chunkwright.gui.pictures.shapes import Rect
from chunkwright.gui.regression.gold.layout import Bracket, lay_out
from chunkwright.gui.theme import Theme
from chunkwright.model.sentences import Sentence

Key, Modifier = Qt.Key, Qt.KeyboardModifier


class BracketCanvas(Canvas):
    """The words from `start` to `end` are selected, and with them the `phrase` of that number, if any.

    It changes nothing itself: `drawn` asks for a phrase over the selected words, `moved` for new edges of the
    selected phrase, `typed` gives the first letter of a label, and `stepped` 1 or -1 for another sentence.
    """

    drawn = Signal()
    moved = Signal(int, int)
    typed = Signal(str)
    stepped = Signal(int)
    selected = Signal()

    def __init__(self, theme: Theme) -> None:
        super().__init__(theme, "The gold brackets of the sentence")
        self.sentence = Sentence("", ())
        self.start, self.end, self._anchor = 0, 1, 0
        self.phrase: int | None = None
        self._held: Bracket | None = None
        self._pressed: QPoint | None = None
        self._dragged = False

    def show_sentence(self, sentence: Sentence, description: str, fresh: bool) -> None:
        self.sentence, self.phrase = sentence, None
        self.show_layout(lambda fonts, width: lay_out(sentence, fonts, width), description, fresh)
        if fresh:
            self.select_words(0, False)

    def select_phrase(self, number: int) -> None:
        phrase = self.sentence.phrases[number]
        self._anchor = phrase.start
        self._select(phrase.start, phrase.end, number)

    def select_words(self, at: int, extend: bool) -> None:
        self._anchor = self._anchor if extend else at
        self._select(min(at, self._anchor), max(at, self._anchor) + 1, None)
        self.reveal(next(iter(self.picture.around(at, at + 1)), None))

    def let_go(self) -> None:
        """Ends a drag without effect, and leaves just one word selected."""
        self._pressed, self._dragged = None, False
        self.select_words(self.start, False)

    def bracket_rect(self, bracket: Bracket) -> Rect:
        return next(it.rect for it in self.picture.targets() if it.link and it.link.value == bracket)

    def point_at(self, point: QPoint) -> None:
        """Makes sure that a context menu is about what lies under it."""
        at = self.picture.word_at(*self._place(point))
        if bracket := self._bracket_at(point):
            self.select_phrase(bracket.phrase)
        elif at is not None and not self.start <= at < self.end:
            self.select_words(at, False)

    def _select(self, start: int, end: int, phrase: int | None) -> None:
        self.start, self.end, self.phrase = start, end, phrase
        self.viewport().update()
        self.selected.emit()

    def _bracket_at(self, point: QPoint) -> Bracket | None:
        target = self.link_at(point)
        return target.link.value if target and target.link and isinstance(target.link.value, Bracket) else None

    def paint_marks(self, painter: QPainter) -> None:
        rects = self.picture.around(self.start, self.end)
        if self.phrase is not None and not self._dragged:
            for opens in (True, False):
                edge = self.bracket_rect(Bracket(self.phrase, opens))
                rects = [rect.joined(edge) if abs(rect.y - edge.y) < 1 else rect for rect in rects]
        for rect in rects:
            self.mark(painter, rect, "accent", 20, 230 if self.hasFocus() else 110)
        super().paint_marks(painter)

    # The mouse

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        if event.button() != Qt.MouseButton.LeftButton:
            return
        self._held, at = self._bracket_at(point), self.picture.word_at(*self._place(point))
        self._pressed = point if self._held or at is not None else None
        if self._held:
            self.select_phrase(self._held.phrase)
        elif at is not None:
            self.select_words(at, bool(event.modifiers() & Modifier.ShiftModifier))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        if self._pressed is None:
            super().mouseMoveEvent(event)
            return
        self._dragged |= (point - self._pressed).manhattanLength() >= QApplication.startDragDistance()
        at = self.picture.word_at(*self._place(point), nearest=True)
        if not self._dragged or at is None:
            return
        if self._held is None:
            self.select_words(at, True)
        elif self._held.opens:
            self._select(min(at, self.end - 1), self.end, self.phrase)
        else:
            self._select(self.start, max(at, self.start) + 1, self.phrase)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        dragged, self._dragged, self._pressed = self._dragged, False, None
        if dragged and self._held:
            self.moved.emit(self.start, self.end)
        elif dragged:
            self.drawn.emit()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        if self._bracket_at(point):
            self.typed.emit("")
        elif (at := self.picture.word_at(*self._place(point))) is not None:
            self.select_words(at, False)
            self.drawn.emit()

    # The keyboard

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, modifiers, last = event.key(), event.modifiers(), len(self.picture.words) - 1
        if key in (Key.Key_Left, Key.Key_Right):
            self._arrow(1 if (key == Key.Key_Right) != self.picture.right_to_left else -1, modifiers)
        elif key in (Key.Key_Home, Key.Key_End):
            self.select_words(0 if key == Key.Key_Home else last, bool(modifiers & Modifier.ShiftModifier))
        elif key in STEPS:
            self.stepped.emit(STEPS[Key(key)])
        elif key == Key.Key_Space:
            self._widen()
        elif key in ENTER:
            self.drawn.emit()
        elif event.text().isalpha():
            self.typed.emit(event.text())
        else:
            super().keyPressEvent(event)

    def _arrow(self, step: int, modifiers: Qt.KeyboardModifier) -> None:
        shift, control = bool(modifiers & Modifier.ShiftModifier), bool(modifiers & Modifier.ControlModifier)
        if self.phrase is not None and (shift or control):
            self.moved.emit(self.start + step * control, self.end + step * shift)
            return
        if shift:
            at = (self.start if self._anchor == self.end - 1 else self.end - 1) + step
        else:
            at = self.end if step > 0 else self.start - 1
        self.select_words(min(max(at, 0), len(self.picture.words) - 1), shift)

    def _widen(self) -> None:
        """To the smallest phrase around the selection."""
        phrases = self.sentence.phrases[: self.phrase]
        around = [number for number, it in enumerate(phrases) if it.start <= self.start and self.end <= it.end]
        if around:
            self.select_phrase(around[-1])
