"""The saved runs, as a chart and as a table."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QLineEdit, QPushButton

from chunkwright.evaluation.regression.baselines import named_sources
from chunkwright.evaluation.regression.history import HistoryEntry
from chunkwright.gui.pictures.canvas import Canvas
from chunkwright.gui.pictures.shapes import Link
from chunkwright.gui.regression.chart import ChartPoint, chart
from chunkwright.gui.regression.view import ResultsView
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.controls import choice, offer, side_by_side
from chunkwright.gui.widgets.hint import Hinted
from chunkwright.gui.widgets.linked_table import LinkedTable
from chunkwright.gui.widgets.plain import named
from chunkwright.gui.widgets.table import Column
from chunkwright.gui.workspace.pasts import moment
from chunkwright.gui.workspace.results import Results

PASSED = ""
NOTHING = "No run has been saved yet. Save a baseline whenever the grammar is in good shape, and its score shows here."


class _Chart(Canvas):
    def resizeEvent(self, event: QResizeEvent) -> None:
        self._lay_out()


class HistoryView(ResultsView):
    def __init__(self, session: Session, save: Callable[[], object]) -> None:
        super().__init__(session)
        self._picked: str | None = None
        self.series = choice("What the chart shows", 26)
        self.note = named(QLineEdit(placeholderText="A note on the next saved run"), "A note on the next saved run")
        self.save = QPushButton("Save this run as the baseline")
        columns: list[Column[HistoryEntry]] = [
            Column("Saved", lambda it: moment(it.time), 17),
            Column("Score", self._figure, 6, True),
            Column("Passed", lambda it: f"{it.passed:,}", 6, True),
            Column("Failed", lambda it: f"{it.failed:,}", 6, True),
            Column("Note", lambda it: it.note),
        ]
        self.table, self.chart = LinkedTable("Saved runs", columns, 4), _Chart(self.theme, "Chart of the saved runs")
        self.marks: list[ChartPoint] = []
        self.page = Hinted(side_by_side((self.chart, 54), (self.table, 46)))
        self.lay_out(self.page, self.series, self.note, self.save, wide=self.note)
        self.setFocusProxy(self.note)
        self.series.activated.connect(self._pick)
        self.save.clicked.connect(lambda: save())
        self.note.returnPressed.connect(save)
        self.table.on_current(self._draw)
        self.chart.followed.connect(self._mark)
        self.follow(self._refresh, self.evaluator.changed)
        self.follow(self._show_state, self.evaluator.state_changed)

    def _pick(self) -> None:
        self._picked = self.series.currentData()
        self._refresh()

    def _mark(self, link: Link) -> None:
        if isinstance(link.value, int):
            self.table.mark(link.value)

    def _show_state(self) -> None:
        results = self.evaluator.results
        self.page.set_hint(self.waiting() or ("" if results and results.history else NOTHING))

    def _refresh(self) -> None:
        results = self.evaluator.results
        entries = list(reversed(results.history)) if results else []
        names = dict.fromkeys(name for entry in entries for name in entry.scores)
        titles = {name: f"F on {name}" for name in names} | {PASSED: "Tests passed, per cent"}
        offer(self.series, titles, next(iter(titles)) if self._picked is None else self._picked)
        self.table.show_rows(entries, lambda it: it, first=False)
        saved = [(number, entry, self._value(entry)) for number, entry in enumerate(entries)]
        self.marks = [
            ChartPoint(
                f"{entry.time.astimezone():%d %b %H:%M}", value, f"{moment(entry.time)}\n{entry.note}".strip(), number
            )
            for number, entry, value in reversed(saved)
            if value is not None
        ]
        if results and (now := self._now(results)) is not None:
            self.marks.append(ChartPoint("now", now, f"{Path(self.workspace.main).name} as it is now", -1, False))
        self._draw()

    def _value(self, entry: HistoryEntry) -> float | None:
        name = self.series.currentData()
        if name == PASSED:
            return 100 * entry.passed / max(entry.passed + entry.failed, 1)
        return 100 * entry.scores[name].f1 if name in entry.scores else None

    def _now(self, results: Results) -> float | None:
        if self.series.currentData() == PASSED:
            return 100 * len(results.lists["passed"]) / max(len(results.lists["all"]), 1)
        source = named_sources(results.run).get(self.series.currentData())
        return 100 * source.score.f1 if source and source.score else None

    def _figure(self, entry: HistoryEntry) -> str:
        return "" if (value := self._value(entry)) is None else f"{value:.2f}"

    def _draw(self) -> None:
        title, marks, chosen = self.series.currentText(), self.marks, self.table.currentIndex().row()
        if marks:
            told = f"{title}: " + ", ".join(f"{mark.label} {mark.value:.2f}" for mark in marks)
            self.chart.show_layout(
                lambda fonts, width: chart(title, marks, chosen, fonts, width, self.chart.height() - 4), told
            )
