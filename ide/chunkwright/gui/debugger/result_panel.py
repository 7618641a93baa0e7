"""The current sentence's result beside its gold, small enough to stay in view while the grammar is written."""

from PySide6.QtWidgets import QVBoxLayout

from chunkwright.gui.debugger.moments import Moment, moment_of
from chunkwright.gui.debugger.result_canvas import ResultCanvas
from chunkwright.gui.debugger.views import empty_hint
from chunkwright.gui.jobs import SENTENCE
from chunkwright.gui.panel import Panel
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.hint import Hinted


class ResultPanel(Panel):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.canvas = ResultCanvas(session, brief=False)
        self.page = Hinted(self.canvas)
        self.setFocusProxy(self.canvas)
        self.setMinimumWidth(160)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.page)
        self.follow(self._refresh, session.trace_changed, session.checked)

    def _refresh(self) -> None:
        traced, shown = self.workspace.traced, self.canvas.moment
        if traced is None:
            self.session.jobs.cancel("result")
            self.page.set_hint(*empty_hint(self.session))
        elif shown is None or shown.traced is not traced:
            self.session.jobs.start(
                "result", lambda _: moment_of(traced, None), self._take, lane=SENTENCE, until_edit=False
            )

    def _take(self, moment: Moment) -> None:
        self.page.set_hint("")
        self.canvas.show_moment(moment)
