"""One sentence of a treebank, on which a word is picked and given a head with the mouse or the keyboard."""

from functools import partial

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter

from chunkwright.gui.pictures.canvas import ENTER, STEPS, Canvas
from chunkwright.gui.regression.gold.tree_layout import ShownTree, tree_picture
from chunkwright.gui.theme import Theme

Key = Qt.Key
PAGES = {Key.Key_PageDown: 1, Key.Key_PageUp: -1}


class TreeCanvas(Canvas):
    """It changes nothing itself. `picked` gives a word, and `dropped` the one onto which that was dragged.

    `nudged` gives 1 or -1 to move the head, `stepped` the same for another sentence, and `typed` the start of an entry.
    """

    picked = Signal(int)
    dropped = Signal(int)
    nudged = Signal(int)
    stepped = Signal(int)
    typed = Signal(str)

    def __init__(self, theme: Theme) -> None:
        super().__init__(theme, "The gold heads and labels of the sentence")
        self.shown = ShownTree((), (), 0, {})
        self._held = False
        self._over: int | None = None

    def show_tree(self, shown: ShownTree, fresh: bool) -> None:
        old, self.shown = self.shown, shown
        own = shown.tree[shown.word]
        told = f"{shown.word + 1} {shown.words[shown.word].form}: {own.label}, head {shown.head_text(own)}"
        self.show_layout(partial(tree_picture, shown), told, fresh)
        if fresh or old.word != shown.word:
            self.reveal(self.picture.words[shown.word]._replace(width=0))

    def word_at(self, point: QPoint, nearest: bool = False) -> int | None:
        return self.picture.word_at(*self._place(point), nearest)

    def let_go(self) -> None:
        self._held, self._over = False, None
        self.viewport().update()

    def paint_marks(self, painter: QPainter) -> None:
        if rows := self.picture.words:
            self.mark(painter, rows[self.shown.word], "accent", 20, 230 if self.hasFocus() else 110)
            if self._over is not None:
                self.mark(painter, rows[self._over], "warning", 40, 230)
        super().paint_marks(painter)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        if event.button() == Qt.MouseButton.LeftButton and self.link_at(point):
            super().mousePressEvent(event)
        elif (at := self.word_at(point)) is not None:
            self._held = event.button() == Qt.MouseButton.LeftButton
            self.picked.emit(at)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        at = self.word_at(event.position().toPoint(), nearest=True)
        if self._held and at is not None:
            self._over = None if at == self.shown.word else at
            self.reveal(self.picture.words[at]._replace(width=0))
            self.viewport().update()
        else:
            super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        head = self._over
        self.let_go()
        if head is not None:
            self.dropped.emit(head)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.word_at(event.position().toPoint()) is not None:
            self.typed.emit("")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, last = Key(event.key()), len(self.picture.words) - 1
        if key in STEPS and event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.nudged.emit(STEPS[key])
        elif key in STEPS:
            self.picked.emit(min(max(self.shown.word + STEPS[key], 0), last))
        elif key in (Key.Key_Home, Key.Key_End):
            self.picked.emit(0 if key == Key.Key_Home else last)
        elif key in PAGES:
            self.stepped.emit(PAGES[key])
        elif key in ENTER or event.text().isalnum():
            self.typed.emit(event.text().strip())
        else:
            super().keyPressEvent(event)
