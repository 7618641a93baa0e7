"""Asks which Git revision the grammar is to be compared with."""

from pathlib import Path

from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from chunkwright.evaluation.diff.revisions import Revision, commit_of, revisions_of
from chunkwright.gui.dialogs.base import Dialog
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.linked_table import LinkedTable
from chunkwright.gui.widgets.plain import PlainLabel
from chunkwright.gui.widgets.table import Column


class ChooseRevision(Dialog):
    def __init__(self, parent: QWidget, session: Session, grammar: Path) -> None:
        super().__init__(parent, session, "Compare with a Git revision", "Compare")
        self._grammar = grammar
        self.line = QLineEdit("HEAD")
        self.note = PlainLabel("Type a commit, a branch or a tag, or pick a commit to the grammar's folder.", wrap=True)
        columns: list[Column[Revision]] = [
            Column("Commit", lambda it: it.name, 10),
            Column("Date", lambda it: it.date, 11),
            Column("Subject", lambda it: it.subject),
        ]
        self.table = LinkedTable("Commits", columns, 2)
        form = QFormLayout(self)
        form.addRow("&Revision", self.line)
        for widget in (self.table, self.note, self.buttons):
            form.addRow(widget)
        self.resize(640, 400)
        self.line.selectAll()
        self.line.textChanged.connect(lambda: self.confirm.setEnabled(bool(self.revision)))
        for signal in (self.table.chosen, self.table.walked):
            signal.connect(lambda: self.line.setText(self.table.current().name))
        self.table.on_enter(self.accept)
        session.jobs.start(
            self.job, lambda _: revisions_of(grammar), self.table.set_rows, until_edit=False, failed=self._refuse
        )

    @property
    def revision(self) -> str:
        return self.line.text().strip()

    def accept(self) -> None:
        """Only a revision that Git knows closes the dialog."""
        grammar, revision, close = self._grammar, self.revision, super().accept
        self.session.jobs.start(
            self.job, lambda _: commit_of(grammar, revision), lambda _: close(), until_edit=False, failed=self._refuse
        )

    def _refuse(self, cause: str) -> None:
        self.note.say(cause, "bad")
