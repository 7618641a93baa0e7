"""The choice of the earlier grammar that results are compared with."""

from functools import partial

from PySide6.QtWidgets import QMenu, QWidget

from chunkwright.gui import registry
from chunkwright.gui.dialogs.base import ANY_FILE, GRAMMARS, file_to_open
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.plain import complain
from chunkwright.gui.workspace.documents import key_of
from chunkwright.gui.workspace.requests import ComparedWith, PastKind

TITLES: dict[PastKind | None, str] = {
    None: "The baseline, or else the grammar as it was opened",
    "save": "The last save",
    "revision": "A Git revision…",
    "file": "Another file…",
}


class CompareMenu(QMenu):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent)
        self._owner, self._session = parent, session
        self._entries = {kind: self.addAction(title, partial(self.choose, kind)) for kind, title in TITLES.items()}
        self.aboutToShow.connect(self._tick)

    def choose(self, kind: PastKind | None) -> None:
        name = self._name(kind) if kind else ""
        if name is not None:
            self._session.evaluator.compare_with(ComparedWith(kind, name) if kind else None)
            self._session.ask_panel(registry.REGRESSION, lambda it: it.show_changes())

    def _name(self, kind: PastKind) -> str | None:
        """Of the file or the revision. None if the user gives up."""
        from chunkwright.gui.dialogs.revision import ChooseRevision

        if kind == "file":
            path = file_to_open(self._owner, self._session, "Compare with another file", [GRAMMARS, ANY_FILE])
            return key_of(path) if path else None
        if (grammar := self._session.workspace.grammar_path) is None:
            complain(self._owner, "There is no earlier grammar.", "This one has never been saved.")
            return None
        if kind == "save":
            return ""
        dialog = ChooseRevision(self._owner, self._session, grammar)
        return dialog.revision if dialog.run() else None

    def _tick(self) -> None:
        comparison = self._session.evaluator.comparison
        for kind, entry in self._entries.items():
            entry.setCheckable(True)
            entry.setChecked(kind == (comparison.kind if comparison else None))
