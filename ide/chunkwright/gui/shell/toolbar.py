"""The toolbar: the layouts, the commonest commands, and which sentence is the current one."""

from collections.abc import Mapping

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QToolBar, QToolButton, QWidget

from chunkwright.gui.session import Session
from chunkwright.gui.widgets.plain import PlainLabel, tooltip

GROUPS = (
    ("Write", "Debug", "Evaluate", "Maximise this panel"),
    ("New grammar…", "Open a grammar…", "Save", "Open a text…"),
    ("Undo", "Redo", "Find…"),
    ("Back", "Forward", "Go to anything…"),
    ("Previous sentence", "Next sentence"),
    ("Make a rule…", "Make a test…"),
)
WITH_TEXT = ("Open a text…", "Make a rule…", "Make a test…")


class Toolbar(QToolBar):
    def __init__(self, session: Session, actions: Mapping[str, QAction], last: QWidget) -> None:
        super().__init__("Toolbar", movable=False, iconSize=QSize(18, 18))
        self.setObjectName("toolbar")
        self._session, self._actions = session, {name: actions[name] for group in GROUPS for name in group}
        self.sentence = PlainLabel(tone="muted")
        for group in GROUPS:
            for name in group:
                self.addAction(action := actions[name])
                action.setIconText(name.rstrip("…"))
                if name in WITH_TEXT and isinstance(button := self.widgetForAction(action), QToolButton):
                    button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            if "Next sentence" in group:
                self.addWidget(self.sentence)
            if group is not GROUPS[-1]:
                self.addSeparator()
        self.addWidget(last)
        session.keymap.changed.connect(self._give_tips)
        session.sentence_changed.connect(self._name_sentence)
        self._give_tips()

    def _give_tips(self) -> None:
        for name, action in self._actions.items():
            action.setToolTip(self._session.keymap.tip(name))

    def _name_sentence(self) -> None:
        place, corpus = self._session.workspace.place, self._session.workspace.corpus
        own = place is not None and corpus is not None and place.corpus is corpus
        self.sentence.setText(f"{place.index + 1:,} of {len(place.corpus):,}" if place and own else "")
        origin = place.corpus.origins[place.index] if place and place.corpus.origins else None
        self.sentence.setToolTip(tooltip(origin.id or "") if origin else "")
