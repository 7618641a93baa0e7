"""A table over any sequence, whose cells are worked out only as they come into view."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QIcon, QKeyEvent
from PySide6.QtWidgets import QTableView

from chunkwright.gui.widgets.plain import tooltip

Row = TypeVar("Row")
Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
_DISPLAY, _ALIGNMENT = Qt.ItemDataRole.DisplayRole.value, Qt.ItemDataRole.TextAlignmentRole.value
_ICON, _TIP = Qt.ItemDataRole.DecorationRole.value, Qt.ItemDataRole.ToolTipRole.value
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


@dataclass(frozen=True)
class Column(Generic[Row]):
    """`width` counts characters; the last column takes what is left."""

    title: str
    text: Callable[[Row], str]
    width: int = 12
    numeric: bool = False
    icon: Callable[[Row], QIcon] | None = None


class Rows(QAbstractTableModel):
    def __init__(self, columns: Sequence[Column[Any]], parent: QTableView) -> None:
        super().__init__(parent)
        self.columns = columns
        self.rows: Sequence[Any] = ()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role not in (_DISPLAY, _ALIGNMENT, _ICON, _TIP):
            return None
        column, row = self.columns[index.column()], self.rows[index.row()]
        if role == _ALIGNMENT:
            return _RIGHT if column.numeric else _LEFT
        if role == _ICON:
            return column.icon(row) if column.icon else None
        return column.text(row) if role == _DISPLAY else tooltip(column.text(row))

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if role not in (_DISPLAY, _ALIGNMENT) or orientation != Qt.Orientation.Horizontal:
            return None
        column = self.columns[section]
        return column.title if role == _DISPLAY else _RIGHT if column.numeric else _LEFT


def dress_table(view: QTableView, name: str) -> None:
    """The window's way with tables: whole rows, one line each, and Tab moves on to the next widget."""
    view.setAccessibleName(name)
    view.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
    view.setSelectionMode(QTableView.SelectionMode.SingleSelection)
    view.setShowGrid(False)
    view.setWordWrap(False)
    view.setTabKeyNavigation(False)
    view.verticalHeader().hide()
    view.verticalHeader().setMinimumSectionSize(1)
    view.verticalHeader().setDefaultSectionSize(view.fontMetrics().height() + 7)
    view.horizontalHeader().setStretchLastSection(True)
    view.horizontalHeader().setHighlightSections(False)


class Table(QTableView):
    """`chosen` gives the number of a row that was clicked, or on which Enter was pressed."""

    chosen = Signal(int)

    def __init__(self, name: str, columns: Sequence[Column[Any]]) -> None:
        super().__init__()
        self._model = Rows(columns, self)
        self.setModel(self._model)
        dress_table(self, name)
        for number, column in enumerate(columns):
            self.setColumnWidth(number, self.fontMetrics().horizontalAdvance("0") * column.width + 12)
        self.clicked.connect(self._choose)

    @property
    def rows(self) -> Sequence[Any]:
        return self._model.rows

    def set_rows(self, rows: Sequence[Any]) -> None:
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self._model.beginResetModel()
        self._model.rows = rows
        self._model.endResetModel()

    def current(self) -> Any:
        """The current row's value, or None."""
        index = self.currentIndex()
        return self.rows[index.row()] if index.isValid() else None

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.currentIndex().isValid():
            self._choose(self.currentIndex())
        else:
            super().keyPressEvent(event)

    def _choose(self, index: QModelIndex) -> None:
        self.chosen.emit(index.row())
