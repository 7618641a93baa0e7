"""Installs spaCy's pipeline for a language, and shows how far that has got."""

import sys
from collections import deque

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QVBoxLayout, QWidget

from chunkwright.gui.dialogs.base import Dialog
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.elided import Elided
from chunkwright.gui.widgets.plain import PlainLabel, named
from chunkwright.tagging.installed import PIPELINES
from chunkwright.tagging.installing import install_pipeline


def offer_to_install(language: str) -> str:
    """The text of a button that opens this dialog."""
    return f"Install spaCy for {language.capitalize()}"


class InstallTagger(Dialog):
    """It starts at once, so only a button leads here. It is accepted when the pipeline is there."""

    def __init__(self, parent: QWidget, session: Session, language: str) -> None:
        super().__init__(parent, session, offer_to_install(language), "Try again")
        self._language, self._said = language, deque([""], maxlen=1)
        self.progress = named(QProgressBar(textVisible=False), "Progress")
        self.step, self.outcome = Elided(), PlainLabel(wrap=True)
        layout = QVBoxLayout(self)
        for widget in (self.outcome, self.progress, self.step):
            layout.addWidget(widget)
        layout.addStretch()
        layout.addWidget(self.buttons)
        self.setMinimumWidth(600)
        self._clock = QTimer(self, interval=100)
        self._clock.timeout.connect(self._tick)
        self.finished.connect(self._clock.stop)
        self.accept()

    def accept(self) -> None:
        language, say = self._language, self._said.append
        self.confirm.hide()
        self.outcome.say(f"Downloading spaCy and {PIPELINES[language]} into {sys.prefix}. This may take some minutes.")
        self._clock.start()
        self.session.jobs.start(
            self.job,
            lambda progress: install_pipeline(language, None, progress, say),
            lambda _: self.done(self.DialogCode.Accepted),
            until_edit=False,
            failed=self._fail,
        )

    def _tick(self) -> None:
        self.progress.setValue(int(100 * self.session.jobs.share(self.job)))
        self.step.say(self._said[-1], "muted")

    def _fail(self, cause: str) -> None:
        self._clock.stop()
        self.progress.setValue(0)
        self.step.say("")
        self.outcome.say(cause, "bad")
        self.confirm.show()
        self.adjustSize()
