"""A click on a problem shows it in the editor."""

from pathlib import Path

from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout

from chunkwright.gui.panel import Panel
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.hint import Hinted
from chunkwright.gui.widgets.plain import menu_text
from chunkwright.gui.widgets.table import Column, Table
from chunkwright.gui.workspace.mends import mend_for
from chunkwright.model.errors import Diagnostic


def _place(problem: Diagnostic) -> str:
    span = problem.span
    return f"{Path(span.file).name}:{span.line}" if span.line else Path(span.file).name


class ProblemsPanel(Panel):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        columns: list[Column[Diagnostic]] = [
            Column("Kind", lambda it: it.severity, 11, icon=lambda it: self.theme.problem_icon(it.severity)),
            Column("Where", _place, 24),
            Column("Problem", lambda it: it.message),
        ]
        self.table = Table("Problems", columns)
        self.page, self.mend = Hinted(self.table), QPushButton()
        self.setFocusProxy(self.table)
        layout, buttons = QVBoxLayout(self), QHBoxLayout()
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.page)
        layout.addLayout(buttons)
        buttons.addWidget(self.mend)
        buttons.addStretch()
        self.table.chosen.connect(lambda row: session.show_span(self.table.rows[row].span))
        self.table.selectionModel().currentRowChanged.connect(self._offer_mend)
        self.mend.clicked.connect(lambda: session.take_suggestion(self.table.current()))
        self.follow(self._refresh, session.problems_changed, session.edited)

    def _refresh(self) -> None:
        self.table.show_rows(self.workspace.problems, lambda it: it.message, first=False)
        self.page.set_hint(
            "" if self.workspace.problems else "No problems. Errors and warnings appear here as you type."
        )
        self._offer_mend()

    def _offer_mend(self) -> None:
        problem = self.table.current()
        mend = problem and mend_for(problem, self.workspace)
        self.mend.setVisible(bool(mend))
        if mend:
            self.mend.setText(menu_text(mend.title))
