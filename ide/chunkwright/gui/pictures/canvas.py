"""Shows a picture that is laid out anew for each width, and lets the mouse and the keyboard follow its links."""

import math
from collections.abc import Callable
from itertools import pairwise, product

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea, QToolTip

from chunkwright.gui.pictures.fonts import Fonts, fonts_of
from chunkwright.gui.pictures.painting import Inks, paint
from chunkwright.gui.pictures.shapes import Picture, Rect, Target
from chunkwright.gui.theme import Theme
from chunkwright.gui.widgets.plain import tooltip

Layout = Callable[[Fonts, float], Picture]
SCROLL_BAR = 14
STEPS = {Qt.Key.Key_Down: 1, Qt.Key.Key_Up: -1}
ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


class Canvas(QAbstractScrollArea):
    """`followed` gives a link that was clicked, or on which Enter was pressed; `opened` one clicked twice."""

    followed = Signal(object)
    opened = Signal(object)
    laid_out = Signal()

    def __init__(self, theme: Theme, name: str) -> None:
        super().__init__()
        self.theme, self.picture = theme, Picture()
        self.fonts, self.inks = fonts_of(theme), Inks(theme)
        self.layout_of: Layout = lambda fonts, width: Picture()
        self.picture_room = 0
        self._hovered: Target | None = None
        self._current: Target | None = None
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumSize(60, 24)
        self.viewport().setMouseTracking(True)
        theme.changed.connect(self._restyle)

    def show_layout(self, layout: Layout, description: str = "", from_top: bool = False) -> None:
        """`description` says the same in words, for screen readers. Unless `from_top`, the words in view stay there."""
        self.layout_of = layout
        self.setAccessibleDescription(description)
        self._lay_out()
        if from_top:
            self.verticalScrollBar().setValue(0)
            across = self.horizontalScrollBar()
            across.setValue(across.maximum() if self.picture.right_to_left else 0)

    def reveal(self, rect: Rect | None) -> None:
        """Scrolls as little as it takes. Of something too large, the start shows."""
        if rect:
            for bar, start, size, room, pinned in (
                (self.horizontalScrollBar(), rect.x, rect.width, self.viewport().width(), self.picture.pinned[0]),
                (self.verticalScrollBar(), rect.y, rect.height, self.viewport().height(), self.picture.pinned[1]),
            ):
                if start >= pinned or not pinned:
                    bar.setValue(int(min(max(bar.value(), start + size + 6 - room), start - 6 - pinned)))

    def words_in_view(self) -> list[int]:
        (left, _), origin, size = self.picture.pinned, self._scrolled(), self.viewport().size()
        view = QRectF(origin.x() + left, origin.y(), size.width() - left, size.height())
        return [at for at, rect in enumerate(self.picture.words) if view.intersects(QRectF(*rect))]

    def anchor(self) -> int | None:
        """The word that keeps its place on the screen when the picture is laid out anew."""
        return next(iter(self.words_in_view()), None)

    def reveal_focus(self) -> None:
        middle = self.verticalScrollBar().value() + self.viewport().height() / 2
        self.reveal(min(self.picture.focus, key=lambda rect: abs(rect.y + rect.height - middle), default=None))

    def point_of(self, rect: Rect) -> QPoint:
        """The middle of a part of the picture, in the viewport."""
        middle = QRectF(*rect).center()
        return (middle - self._origin(middle)).toPoint()

    def _scrolled(self) -> QPointF:
        hugs_right = self.picture.right_to_left and not self.picture.pinned[0]
        spare = max(0, self.viewport().width() - self.picture.width) if hugs_right else 0
        return QPointF(self.horizontalScrollBar().value() - int(spare), self.verticalScrollBar().value())

    def _origin(self, point: QPointF) -> QPointF:
        """How far the part of the picture around this point has scrolled."""
        (left, top), scrolled = self.picture.pinned, self._scrolled()
        return QPointF(0 if 0 <= point.x() < left else scrolled.x(), 0 if 0 <= point.y() < top else scrolled.y())

    def _place(self, point: QPoint) -> tuple[float, float]:
        place = QPointF(point) + self._origin(QPointF(point))
        return place.x(), place.y()

    def _restyle(self) -> None:
        self.fonts, self.inks = fonts_of(self.theme), Inks(self.theme)
        self._lay_out()

    def _lay_out(self) -> None:
        # Room is always left for the scroll bar, or its coming would change the layout that called for it.
        self.picture_room = self.width() - SCROLL_BAR
        anchor, before, scrolled = self.anchor(), self.picture.words, self._scrolled()
        self.picture = self.layout_of(self.fonts, self.picture_room)
        self._hovered = None
        if self._current:
            rect = self._current.rect
            strips = self.picture.between(rect.y, rect.y + rect.height)
            self._current = next((it for strip in strips for it in strip.sheet.targets if it.rect == rect), None)
        self._set_ranges()
        if anchor is not None and len(before) == len(self.picture.words):
            was, now, lost = before[anchor], self.picture.words[anchor], anchor not in self.words_in_view()
            for bar, value, shift in (
                (self.horizontalScrollBar(), scrolled.x(), now.x - was.x),
                (self.verticalScrollBar(), scrolled.y(), now.y - was.y),
            ):
                bar.setValue(round(value + shift) if value > 0 or lost else 0)
        self.viewport().update()
        self.laid_out.emit()

    def _set_ranges(self) -> None:
        for bar, size, room in (
            (self.horizontalScrollBar(), self.picture.width, self.viewport().width()),
            (self.verticalScrollBar(), self.picture.height, self.viewport().height()),
        ):
            bar.setRange(0, max(0, math.ceil(size) - room))
            bar.setPageStep(room)
            bar.setSingleStep(round(self.fonts.unit * 1.5))

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self.picture_room != self.width() - SCROLL_BAR:
            self._lay_out()
        self._set_ranges()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            painter.fillRect(event.rect(), self.inks["base"])
            (left, top), size = self.picture.pinned, self.viewport().size()
            for (x, right), (y, bottom) in product(
                pairwise((0, left, size.width())), pairwise((0, top, size.height()))
            ):
                if x < right and y < bottom:
                    pane, origin = QRectF(x, y, right - x, bottom - y), self._origin(QPointF(x, y))
                    painter.resetTransform()
                    painter.setClipRect(pane)
                    painter.translate(-origin)
                    paint(painter, self.picture, self.fonts, self.inks, pane.translated(origin))
                    self.paint_marks(painter)

    def paint_marks(self, painter: QPainter) -> None:
        if self._hovered:
            self.mark(painter, self._hovered.rect, "accent", 22, 0)
        if self._current and self.hasFocus():
            self.mark(painter, self._current.rect, "accent", 0, 255)

    def mark(self, painter: QPainter, rect: Rect, color: str, fill: int, outline: int) -> None:
        """Tints a rectangle. `fill` and `outline` are opacities, up to 255."""
        for alpha, use in ((fill, painter.setBrush), (outline, painter.setPen)):
            ink = self.theme.color(color)
            ink.setAlpha(alpha)
            use(ink)
        painter.drawRoundedRect(QRectF(*map(round, rect)).adjusted(0.5, 0.5, -0.5, -0.5), 3, 3)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            target = self.picture.target_at(*self._place(event.pos()))
            QToolTip.showText(event.globalPos(), tooltip(target.tip[:1500] if target else ""), self)
            return True
        if event.type() == QEvent.Type.Leave:
            self._hover(None)
        return super().viewportEvent(event)

    def link_at(self, point: QPoint) -> Target | None:
        target = self.picture.target_at(*self._place(point))
        return target if target and target.link else None

    def _hover(self, target: Target | None) -> None:
        if target != self._hovered:
            self._hovered = target
            self.viewport().setCursor(Qt.CursorShape.PointingHandCursor if target else Qt.CursorShape.ArrowCursor)
            self.viewport().update()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._hover(self.link_at(event.position().toPoint()))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (target := self.link_at(event.position().toPoint())):
            self.followed.emit(target.link)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (target := self.link_at(event.position().toPoint())):
            self.opened.emit(target.link)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        links = [it for it in self.picture.targets() if it.link] if event.key() in STEPS else []
        if links:
            step = STEPS[Qt.Key(event.key())]
            at = links.index(self._current) + step if self._current in links else 0
            if at not in range(len(links)):
                super().keyPressEvent(event)
                return
            self._current = links[at]
            self.reveal(self._current.rect)
            self.viewport().update()
        elif event.key() in ENTER and self._current:
            self.followed.emit(self._current.link)
        else:
            super().keyPressEvent(event)
