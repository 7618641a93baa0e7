"""The search for a better order, and the moves that it has found."""

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QProgressBar, QPushButton

from chunkwright.evaluation.order.search import Improvement, OrderSearch
from chunkwright.gui.order.lab import Material
from chunkwright.gui.regression.view import ResultsView
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.elided import Elided
from chunkwright.gui.widgets.hint import Hinted
from chunkwright.gui.widgets.linked_table import LinkedTable
from chunkwright.gui.widgets.plain import counted, named
from chunkwright.gui.widgets.table import Column
from chunkwright.gui.workspace.running import Chain
from chunkwright.model.errors import Progress

SEARCH = "better order"
LOOK_MS = 250


class SearchView(ResultsView):
    """`button` starts and stops the search. `ended` follows its end, for whatever reason."""

    ended = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._searches: list[OrderSearch] = []
        self._ending = ""
        self.button, self.state = QPushButton("Find a better order"), Elided()
        self.progress = named(QProgressBar(textVisible=False), "Progress of the search")
        self.progress.setMaximumWidth(110)
        columns: list[Column[Improvement]] = [
            Column("F", lambda it: f"{100 * it.gain:+z.2f}", 6, True, tip=_tip),
            Column("Move", lambda it: str(it.move), tip=_tip),
        ]
        self.table = LinkedTable("Moves that raise the score", columns, 1)
        self.page = Hinted(self.table)
        self.lay_out(self.page, self.state, self.progress, wide=self.state)
        self._look = QTimer(self, singleShot=True, interval=LOOK_MS)
        self._look.timeout.connect(self._refresh)
        self.hide()

    @property
    def running(self) -> bool:
        return self.session.jobs.running(SEARCH) and not self._ending

    def start(self, material: Material) -> None:
        """The grammar must be fresh, and the material must have gold."""
        compiled, main, scorer = self.workspace.compiled, self.workspace.main, material.scorer
        assert compiled and scorer
        searches = self._searches = []

        def work(progress: Progress) -> str:
            engine = Chain().engine(compiled.cascade)
            searches.append(search := OrderSearch(compiled.texts[main], engine, scorer, material.upto, compiled.texts))
            search.run(progress)
            return "Done" if search.complete else "Time is up"

        self._ending = ""
        self.session.jobs.start(
            SEARCH, work, self._end, title="Trying other orders", failed=self._end, stopped=self._stopped
        )
        self.show()
        self._refresh()

    def stop(self) -> None:
        self.session.jobs.cancel(SEARCH)

    def forget(self) -> None:
        self._searches = []
        self.stop()
        self.table.set_rows(())
        self.hide()

    def _stopped(self) -> None:
        self._end("Stopped")

    def _end(self, ending: str) -> None:
        self._ending = ending
        self._refresh()
        self.ended.emit()

    def _refresh(self) -> None:
        moves = [move for search in self._searches for move in search.moves]
        tried, running = sum(search.tried for search in self._searches), self.running
        if moves != list(self.table.rows):
            self.table.show_rows(moves, lambda it: it.move, first=False)
        self.button.setText("Stop the search" if running else "Find a better order")
        self.progress.setVisible(running)
        self.progress.setValue(round(100 * self.session.jobs.share(SEARCH)))
        self.state.say(f"{self._ending or 'Searching'}: {counted(tried, 'move')} tried", "muted")
        self.page.set_hint("" if moves else "No move has helped yet." if running else "No move that was tried helps.")
        if running:
            self._look.start()


def _tip(found: Improvement) -> str:
    figures = f"F {100 * found.counts.f1:.2f}; sentences: {found.better:,} better, {found.worse:,} worse"
    return "\n".join(filter(None, (str(found.move), figures, found.remark)))
