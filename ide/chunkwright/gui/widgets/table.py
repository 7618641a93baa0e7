"""A table over any sequence, whose cells are worked out only as they come into view."""

import re
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar, final

from PySide6.QtCore import (
    QAbstractItemModel,
    QAbstractTableModel,
    QEvent,
    QModelIndex,
    QPersistentModelIndex,
    QPoint,
    Qt,
    Signal,
)
from PySide6.QtGui import QIcon, QKeyEvent, QMouseEvent, QPaintEvent
from PySide6.QtWidgets import QHeaderView, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from chunkwright.gui.widgets.plain import tooltip

Row = TypeVar("Row")
Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
_DISPLAY, _ALIGNMENT = Qt.ItemDataRole.DisplayRole.value, Qt.ItemDataRole.TextAlignmentRole.value
_ICON, _TIP = Qt.ItemDataRole.DecorationRole.value, Qt.ItemDataRole.ToolTipRole.value
_EDIT = Qt.ItemDataRole.EditRole.value
_TEXT_ONLY = QStyleOptionViewItem.ViewItemFeature.HasDisplay
_WITH_ICON = _TEXT_ONLY | QStyleOptionViewItem.ViewItemFeature.HasDecoration
_RIGHT_TO_LEFT = re.compile(r"[\W\d]*[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]")
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


@dataclass(frozen=True)
class Column(Generic[Row]):
    """`width` counts characters; without a `tip`, the tooltip is the whole text."""

    title: str
    text: Callable[[Row], str]
    width: int = 12
    numeric: bool = False
    icon: Callable[[Row], QIcon] | None = None
    tip: Callable[[Row], str] | None = None
    edit: Callable[[Row, str], None] | None = None


class RowModel(QAbstractTableModel):
    def __init__(self, columns: Sequence[Column[Any]], parent: QTableView) -> None:
        super().__init__(parent)
        self.columns = columns
        self.rows: Sequence[Any] = ()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role not in (_DISPLAY, _ALIGNMENT, _ICON, _TIP, _EDIT):
            return None
        column, row = self.columns[index.column()], self.rows[index.row()]
        if role == _ALIGNMENT:
            return _RIGHT if column.numeric else _LEFT
        if role == _ICON:
            return column.icon(row) if column.icon else None
        return column.text(row) if role != _TIP else tooltip((column.tip or column.text)(row))

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if role not in (_DISPLAY, _ALIGNMENT) or orientation != Qt.Orientation.Horizontal:
            return None
        column = self.columns[section]
        return column.title if role == _DISPLAY else _RIGHT if column.numeric else _LEFT


class EditableRowModel(RowModel):
    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsEditable if index.isValid() and self.columns[index.column()].edit else flags

    def setData(self, index: Index, value: Any, role: int = _EDIT) -> bool:
        if edit := self.columns[index.column()].edit:
            edit(self.rows[index.row()], str(value))
        return edit is not None


class Cells(QStyledItemDelegate):
    """Fills a cell in one call from Qt to Python, where the model takes seven, each waiting for the interpreter.

    All our delegates derive from this and override `fill`, since PySide crashes if `initStyleOption` raises.
    """

    def __init__(self, model: QAbstractItemModel) -> None:
        super().__init__(model)
        assert isinstance(model, RowModel)
        self.model = model

    @final
    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        try:
            self.fill(option, index)
        except Exception as error:
            sys.excepthook(type(error), error, error.__traceback__)

    def fill(self, option: QStyleOptionViewItem, index: Index) -> None:
        column, row = self.model.columns[index.column()], self.model.rows[index.row()]
        option.text = text = column.text(row)
        if not column.icon and _RIGHT_TO_LEFT.match(text):
            option.direction = Qt.LayoutDirection.RightToLeft
        option.displayAlignment = _RIGHT if column.numeric else _LEFT
        option.features = _WITH_ICON if column.icon else _TEXT_ONLY
        if column.icon:
            option.icon = column.icon(row)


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
    view.verticalHeader().setDefaultSectionSize(view.fontMetrics().height() + 5)
    view.horizontalHeader().setStretchLastSection(True)
    view.horizontalHeader().setHighlightSections(False)


class Table(QTableView):
    """`chosen` gives the number of a row that was clicked, or on which Enter was pressed.

    `walked` gives one that the arrow keys reached. `click` is where the mouse chose a row. The column `stretch` takes
    the width that is left.
    """

    chosen = Signal(int)
    walked = Signal(int)
    _digit = 0

    def __init__(self, name: str, columns: Sequence[Column[Any]], stretch: int | None = None) -> None:
        super().__init__()
        self.click: QPoint | None = None
        self._model = (EditableRowModel if any(column.edit for column in columns) else RowModel)(columns, self)
        self.setModel(self._model)
        self.setItemDelegate(Cells(self._model))
        dress_table(self, name)
        self._digit = self.fontMetrics().horizontalAdvance("0")
        for number, column in enumerate(columns):
            room = max(self._digit * column.width, self.fontMetrics().horizontalAdvance(column.title))
            self.setColumnWidth(number, room + (24 if column.icon else 14))
        if stretch is not None:
            self.horizontalHeader().setStretchLastSection(False)
            self.horizontalHeader().setSectionResizeMode(stretch, QHeaderView.ResizeMode.Stretch)
        self.clicked.connect(self._choose)

    @property
    def rows(self) -> Sequence[Any]:
        return self._model.rows

    def set_rows(self, rows: Sequence[Any]) -> None:
        self._model.beginResetModel()
        self._model.rows = rows
        self._model.endResetModel()

    def show_rows(self, rows: Sequence[Any], same: Callable[[Any], object], first: bool = True) -> None:
        """Stays on the row for which `same` gives what it did before, or else at about the same place."""
        old, at, scrolled = self.current(), self.currentIndex().row(), self.verticalScrollBar().value()
        wanted = None if old is None else same(old)
        found = None if old is None else next((n for n, row in enumerate(rows) if same(row) == wanted), None)
        self.set_rows(rows)
        if rows and (first or found is not None):
            self.mark(min(max(at, 0), len(rows) - 1) if found is None else found)
        self.updateGeometries()
        self.verticalScrollBar().setValue(scrolled + (0 if found is None else found - at))

    def refresh(self) -> None:
        """Draws the same rows anew."""
        self.viewport().update()

    def changeEvent(self, event: QEvent) -> None:
        """The cells follow the zoom."""
        super().changeEvent(event)
        if event.type() == QEvent.Type.FontChange and self._digit:
            self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
            before, self._digit = self._digit, self.fontMetrics().horizontalAdvance("0")
            for number in range(len(self._model.columns) - self.horizontalHeader().stretchLastSection()):
                self.setColumnWidth(number, round(self.columnWidth(number) * self._digit / before))

    def mark(self, row: int) -> None:
        """Makes a row current, or with -1 none."""
        self.setCurrentIndex(self._model.index(row, 0))

    def current(self) -> Any:
        """The current row's value, or None."""
        index = self.currentIndex()
        return self.rows[index.row()] if index.isValid() else None

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.currentIndex().isValid():
            self.click = None
            self._choose(self.currentIndex())
        else:
            before = self.currentIndex().row()
            super().keyPressEvent(event)
            if self.currentIndex().row() not in (before, -1):
                self.walked.emit(self.currentIndex().row())

    def paintEvent(self, event: QPaintEvent) -> None:
        """Called from Python, the painting keeps the interpreter, rather than queue for it at every cell."""
        super().paintEvent(event)

    def keyboardSearch(self, search: str) -> None:
        """Left out: it would work out the text of every row."""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.click = event.position().toPoint()
        super().mousePressEvent(event)

    def _choose(self, index: QModelIndex) -> None:
        self.chosen.emit(index.row())
