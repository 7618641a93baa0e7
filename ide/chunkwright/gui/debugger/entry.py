"""The bar in which a sentence is typed, and the one that leads back to the open text."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QPushButton, QWidget

from chunkwright.gui.editor.offsets import Offsets
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.plain import PlainLabel, named, tooltip
from chunkwright.gui.workspace.state import Place
from chunkwright.model.corpus import Corpus
from chunkwright.model.words import UNTAGGED

if TYPE_CHECKING:
    from chunkwright.formats.analysers.choosing import Choice

PLACEHOLDER = "Type or paste a sentence: plain, tagged (the/DT dog/NN), or from Apertium or CG-3, and press Enter"


class SentenceBar(QWidget):
    """Shows while the user types, and while the current sentence is not one of the open text."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._workspace = session, session.workspace
        self._home, self._to_install = 0, ""
        self.line = named(QLineEdit(placeholderText=PLACEHOLDER, maxLength=1_000_000), "A sentence to try")
        self.remark = PlainLabel()
        self.remark.setMinimumWidth(1)
        self.back, self.install = QPushButton(), QPushButton()
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.line, 1)
        layout.addWidget(self.remark)
        layout.addWidget(self.install)
        layout.addWidget(self.back, alignment=Qt.AlignmentFlag.AlignRight)
        self.line.returnPressed.connect(self.try_sentence)
        self.back.clicked.connect(self.go_back)
        self.install.clicked.connect(self._install)
        session.sentence_changed.connect(self._follow_place)
        self._follow_place()

    def open(self) -> None:
        if self.line.isHidden() or self.isHidden():
            self._say("")
        self.line.show()
        self.show()
        self.line.setFocus()
        self.line.selectAll()

    def try_sentence(self) -> None:
        text, reading, corpus = self.line.text(), self._workspace.reading, self._workspace.corpus
        grammar, cascade = self._workspace.main, self._workspace.cascade
        has_lexicon = bool(cascade and cascade.preparation.lexicons)

        def work(_: object) -> tuple[Corpus, Choice | None]:
            from chunkwright.gui.debugger.typed import with_installed_tagger

            return with_installed_tagger(text, reading, corpus, grammar, cascade)

        def done(result: tuple[Corpus, Choice | None]) -> None:
            from chunkwright.gui.dialogs.install_tagger import offer_to_install
            from chunkwright.gui.workspace.taggers import account_of

            typed, choice = result
            self._session.go_to(Place(typed, 0, "typed"))
            untagged = [word.form for word in typed[0].tokens if word.readings == UNTAGGED and not has_lexicon]
            named = ", ".join(untagged[:3]) + "…" * (len(untagged) > 3)
            self._say(f"No tag for {named}: write word/TAG, or open a text with a tagger" * bool(untagged), "warning")
            if choice and choice.options.tagger:
                self._say(account_of(choice), "muted")
            elif choice and choice.to_install:
                self._to_install = choice.to_install
                self._say(f"No tag for {named}: write word/TAG, or", "warning")
                self.install.setText(offer_to_install(choice.to_install))
                self.install.show()

        if text.strip():
            self._session.jobs.start("typed sentence", work, done, until_edit=False, failed=self._refuse)

    def go_back(self) -> None:
        corpus, place = self._workspace.corpus, self._workspace.place
        if corpus and place and place.corpus is not corpus:
            self._session.go_to(Place(corpus, min(self._home, len(corpus) - 1)))
        else:
            self.hide()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.go_back()
        else:
            super().keyPressEvent(event)

    def _install(self) -> None:
        from chunkwright.gui.dialogs.install_tagger import InstallTagger

        if InstallTagger(self, self._session, self._to_install).run():
            self.try_sentence()

    def _refuse(self, cause: str) -> None:
        if found := re.match(r"typed:(\d+):(\d+): (.*)", cause):
            if found[1] == "1":
                self.line.setCursorPosition(Offsets(self.line.text()).to_qt(int(found[2]) - 1))
            cause = found[3].split(", or use --from")[0]
        self._say(cause, "bad")

    def _say(self, text: str, tone: str = "") -> None:
        self.install.hide()
        self.remark.say(text, tone)
        self.remark.setToolTip(tooltip(text))

    def _follow_place(self) -> None:
        corpus, place = self._workspace.corpus, self._workspace.place
        away = place is not None and place.corpus is not corpus
        if place and not away:
            self._home = place.index
        self.back.setText(f"Back to sentence {self._home + 1}" if away and corpus else "Close")
        self.line.setVisible(place is None or place.note == "typed")
        self._say(f" {place.note or 'Not from the open text'}" if place and self.line.isHidden() else "", "warning")
        self.setVisible(away)
