"""Which label was found where the gold has which."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QTableView

from chunkwright.evaluation.scoring.scores import Score
from chunkwright.gui.pictures.canvas import ENTER
from chunkwright.gui.regression.view import ResultsView
from chunkwright.gui.session import Session
from chunkwright.gui.theme import Theme
from chunkwright.gui.widgets.elided import Elided
from chunkwright.gui.widgets.hint import Hinted
from chunkwright.gui.widgets.plain import tooltip
from chunkwright.gui.widgets.table import ROOT, Index, dress_table

Role = Qt.ItemDataRole
LEGEND = "Rows are gold labels, and columns what was found on the same words. Click a count to see those errors."


def described(gold: str | None, found: str | None) -> str:
    if gold == found:
        return f"{gold} found correctly"
    return f"{gold} found as {found}" if gold and found else f"{gold} not found" if gold else f"{found} not in the gold"


class _Cells(QAbstractTableModel):
    def __init__(self, theme: Theme, parent: QTableView) -> None:
        super().__init__(parent)
        self._theme, self._most = theme, 1
        self.labels: list[str | None] = []
        self.counts: dict[tuple[str | None, str | None], int] = {}

    def show_score(self, score: Score) -> None:
        self.beginResetModel()
        self.labels, self.counts = [*score.labels, None], dict(score.confusion)
        self._most = max((count for (gold, found), count in self.counts.items() if gold != found), default=1)
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.labels)

    def columnCount(self, parent: Index = ROOT) -> int:
        return self.rowCount(parent)

    def cell(self, index: Index) -> tuple[str | None, str | None]:
        return self.labels[index.row()], self.labels[index.column()]

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        gold, found = self.cell(index)
        if not (count := self.counts.get((gold, found))):
            return None
        if role == Role.BackgroundRole:
            color = self._theme.color("good" if gold == found else "bad")
            color.setAlphaF(0.14 if gold == found else 0.06 + 0.34 * (count / self._most) ** 0.5)
            return color
        if role == Role.ToolTipRole:
            return tooltip(f"{described(gold, found)}: {count:,}")
        if role == Role.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignCenter
        return f"{count:,}" if role == Role.DisplayRole else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        return (self.labels[section] or "(none)") if role == Role.DisplayRole else None


class ConfusionView(ResultsView):
    errors_wanted = Signal(str, object)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.table, legend = QTableView(), Elided()
        self._cells = _Cells(self.theme, self.table)
        self.table.setModel(self._cells)
        dress_table(self.table, "Confusion table")
        self.table.setSelectionBehavior(QTableView.SelectionBehavior.SelectItems)
        self.table.horizontalHeader().setStretchLastSection(False)
        self.table.verticalHeader().show()
        self.table.verticalHeader().setHighlightSections(False)
        self.table.setCornerButtonEnabled(False)
        legend.say(LEGEND, "muted")
        self.page = Hinted(self.table)
        self.lay_out(self.page, legend, wide=legend)
        self.setFocusProxy(self.table)
        self.table.clicked.connect(self._open)
        self.follow(self._refresh, self.evaluator.changed, self.theme.changed)
        self.follow(lambda: self.has_gold(self.page), self.evaluator.state_changed)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in ENTER and self.table.currentIndex().isValid():
            self._open(self.table.currentIndex())
        else:
            super().keyPressEvent(event)

    def _refresh(self) -> None:
        if gold := self.evaluator.gold:
            self._cells.show_score(gold.score)
            metrics = self.fontMetrics()
            widest = max(metrics.horizontalAdvance(label or "000,000") for label in self._cells.labels)
            self.table.horizontalHeader().setDefaultSectionSize(widest + 22)
            self.table.verticalHeader().setDefaultSectionSize(metrics.height() + 4)

    def _open(self, index: Index) -> None:
        gold, found = self._cells.cell(index)
        if gold != found and index.data():
            self.errors_wanted.emit(described(gold, found), lambda blame: blame.confusing(gold, found))
