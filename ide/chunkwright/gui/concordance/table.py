"""The concordance's table. Only the rows in view are ever turned into text."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QPalette
from PySide6.QtWidgets import QApplication, QHeaderView, QStyleOptionViewItem

from chunkwright.formats.reports.csv import as_text
from chunkwright.gui.concordance.hits import COUNT_COLUMNS, LINE_COLUMNS, HitCounts, Lines
from chunkwright.gui.theme import Theme
from chunkwright.gui.widgets.table import Cells, Column, Index, Table

SAMPLE = 40


class Manner(Cells):
    """How one column looks: in which colour, whether bold, and which end of a long text is cut."""

    def __init__(self, table: Table, theme: Theme, color: str, bold: bool = False, cut_start: bool = False) -> None:
        super().__init__(table.model())
        self._theme, self._color, self._bold, self._cut_start = theme, color, bold, cut_start

    def fill(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().fill(option, index)
        option.font.setBold(self._bold)
        option.palette.setColor(QPalette.ColorRole.Text, self._theme.color(self._color))
        if self._cut_start:
            option.textElideMode = Qt.TextElideMode.ElideLeft


class HitTable(Table):
    """Shows `Lines` or `HitCounts`. A click on a heading only moves the sort indicator: a job does the sorting."""

    def __init__(self, name: str, titles: Sequence[str], widths: Sequence[int]) -> None:
        self._cells: Callable[[int], tuple[str, ...]] = lambda row: ()
        self.hits: Lines | HitCounts | None = None
        super().__init__(name, [self._column(at, title, widths[at]) for at, title in enumerate(titles)])
        header = self.horizontalHeader()
        header.setSectionsClickable(True)
        header.sortIndicatorChanged.connect(self._mark_order)
        header.setSortIndicator(0, Qt.SortOrder.AscendingOrder)
        self._mark_order(0, Qt.SortOrder.AscendingOrder)

    def _mark_order(self, column: int, order: Qt.SortOrder) -> None:
        """Qt's own arrow would cover the end of a heading that is set to the right."""
        arrow = " ↑" if order == Qt.SortOrder.AscendingOrder else " ↓"
        self._model.columns = [
            replace(it, title=it.title.rstrip(" ↑↓") + arrow * (at == column))
            for at, it in enumerate(self._model.columns)
        ]
        self.horizontalHeader().viewport().update()

    def _column(self, at: int, title: str, width: int) -> Column[int]:
        return Column(title, lambda row: "".join(self._cells(row)[at : at + 1]), width, numeric=at < 2)

    def show_hits(self, hits: Lines | HitCounts | None) -> None:
        self.hits = hits
        if hits is not None:
            self._cells = lru_cache(maxsize=500)(hits.cells)
        self.set_rows(range(len(hits or ())))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy) and self.currentIndex().isValid():
            QApplication.clipboard().setText("\t".join(map(as_text, self._cells(self.currentIndex().row()))))
        else:
            super().keyPressEvent(event)


class LineTable(HitTable):
    def __init__(self, theme: Theme) -> None:
        super().__init__("Matches in context", LINE_COLUMNS, (9, 30, 20, 30, 20, 20))
        self.setItemDelegateForColumn(0, Manner(self, theme, "muted"))
        self.setItemDelegateForColumn(1, Manner(self, theme, "text", cut_start=True))
        self.setItemDelegateForColumn(2, Manner(self, theme, "accent", bold=True))
        for column in (4, 5):
            self.setItemDelegateForColumn(column, Manner(self, theme, "muted"))
        self.horizontalHeader().setStretchLastSection(False)
        for column in (1, 3):
            self.horizontalHeader().setSectionResizeMode(column, QHeaderView.ResizeMode.Stretch)

    def show_hits(self, hits: Lines | HitCounts | None) -> None:
        super().show_hits(hits)
        if hits is not None:
            header, columns = self.horizontalHeader(), list(self._model.columns)
            columns[4] = replace(columns[4], title=hits.columns[4])
            self._model.columns = columns
            self.setColumnHidden(5, not hits.columns[5:])
            self._mark_order(header.sortIndicatorSection(), header.sortIndicatorOrder())
        if isinstance(hits, Lines) and len(hits):
            backwards = hits.text.right_to_left
            self.setLayoutDirection(Qt.LayoutDirection.RightToLeft if backwards else Qt.LayoutDirection.LeftToRight)
            sample = [hits.cells(row) for row in range(0, len(hits), max(1, len(hits) // SAMPLE))]
            shares = (0.3, 0.28) if hits.arcs else (0.22, 0.12, 0.16) if hits.has_gold else (0.3, 0.2)
            for column, boldness, share in zip((2, 4, 5), (1.12, 1, 1), shares, strict=False):
                widest = max(self.fontMetrics().horizontalAdvance(cells[column][:200]) for cells in sample)
                self.setColumnWidth(column, round(max(70, min(widest * boldness + 16, max(self.width(), 900) * share))))


class CountTable(HitTable):
    def __init__(self, theme: Theme) -> None:
        super().__init__("Distinct matches", COUNT_COLUMNS, (10, 9, 48, 20))
        self.setItemDelegateForColumn(2, Manner(self, theme, "accent", bold=True))
        self.setItemDelegateForColumn(3, Manner(self, theme, "muted"))
        self.horizontalHeader().setSortIndicator(0, Qt.SortOrder.DescendingOrder)
