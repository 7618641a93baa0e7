"""A table whose cells can be links, and which keeps its place when its rows change."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QMouseEvent, QPalette
from PySide6.QtWidgets import (
    QStyleOptionViewItem,
)

from chunkwright.gui.widgets.table import Cells, Column, Index, Table


class _LinkColor(Cells):
    def fill(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().fill(option, index)
        option.palette.setColor(QPalette.ColorRole.Text, option.palette.link().color())


class LinkedTable(Table):
    """A click in one of the columns of `links` calls its function with the row."""

    def __init__(
        self,
        name: str,
        columns: Sequence[Column[Any]],
        stretch: int,
        links: Mapping[int, Callable[[Any], object]] | None = None,
    ) -> None:
        super().__init__(name, columns, stretch)
        self.links = links or {}
        for column in self.links:
            self.setItemDelegateForColumn(column, _LinkColor(self.model()))
        self.setMinimumSize(60, 40)
        self.setMouseTracking(bool(links))
        self.clicked.connect(self._follow)

    def on_current(self, act: Callable[[], object]) -> None:
        self.selectionModel().currentRowChanged.connect(lambda: act())

    def on_enter(self, act: Callable[[], object]) -> None:
        """Enter, or a double click."""
        self.chosen.connect(lambda: self.click is None and act())
        self.doubleClicked.connect(lambda: act())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        index = self.indexAt(event.position().toPoint())
        linked = index.column() in self.links and index.data()
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor if linked else Qt.CursorShape.ArrowCursor)
        super().mouseMoveEvent(event)

    def _follow(self, index: Index) -> None:
        if index.column() in self.links and index.data():
            self.links[index.column()](self.rows[index.row()])
