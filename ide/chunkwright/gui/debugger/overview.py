"""A strip that stands for the whole sentence: the part in view, the selection and the differences from the gold."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from chunkwright.gui.pictures.canvas import Canvas
from chunkwright.gui.session import Session

HEIGHT = 11


class Overview(QWidget):
    """A click brings that word into view, and chooses its difference if it has one."""

    def __init__(self, session: Session, canvas: Canvas) -> None:
        super().__init__()
        self._session, self._workspace, self._canvas = session, session.workspace, canvas
        self.setFixedHeight(HEIGHT)
        self.setAccessibleName("The whole sentence")
        self.setToolTip("The whole sentence. Red marks a difference from the gold, and the frame the words in view.")
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        for signal in (canvas.laid_out, canvas.horizontalScrollBar().valueChanged, session.selection_changed):
            signal.connect(lambda *_: self.update())

    def rect_of(self, start: int, end: int) -> QRectF:
        picture = self._canvas.picture
        step = self.width() / max(len(picture.words), 1)
        left = self.width() - end * step if picture.right_to_left else start * step
        return QRectF(left, 0, (end - start) * step, HEIGHT)

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, traced, selection = self._session.theme, self._workspace.traced, self._workspace.selection
        differing = {it.word for it in traced.gold.differences} if traced and traced.gold else set()
        with QPainter(self) as painter:
            for at in range(len(self._canvas.picture.words)):
                selected = selection is not None and selection.start <= at < selection.end
                color = "bad" if at in differing else "accent" if selected else "border"
                inset = 2 if at in differing else 4
                painter.fillRect(self.rect_of(at, at + 1).adjusted(1, inset, -1, -inset), theme.color(color))
            if seen := self._canvas.words_in_view():
                painter.setPen(theme.color("muted"))
                painter.drawRect(self.rect_of(seen[0], seen[-1] + 1).adjusted(0, 0, -1, -1))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        at, traced = self._scroll_to(event.position().x()), self._workspace.traced
        for difference in traced.gold.differences if traced and traced.gold else ():
            if difference.word == at:
                self._session.show_difference(difference)
                break

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._scroll_to(event.position().x())

    def _scroll_to(self, x: float) -> int:
        picture = self._canvas.picture
        share = 1 - x / self.width() if picture.right_to_left else x / self.width()
        at = min(max(int(share * len(picture.words)), 0), len(picture.words) - 1)
        if picture.words:
            self._canvas.horizontalScrollBar().setValue(int(picture.words[at].x - self._canvas.width() / 2))
        return at
