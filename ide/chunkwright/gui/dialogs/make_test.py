"""Turns the current sentence, or some of its words, into a `test` statement."""

from collections.abc import Sequence

from PySide6.QtWidgets import QFormLayout, QPlainTextEdit, QWidget

from chunkwright.engine import Engine
from chunkwright.formats import read_string, show
from chunkwright.gui.dialogs.base import Dialog
from chunkwright.gui.jobs import SENTENCE
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.plain import PlainLabel
from chunkwright.gui.workspace.cases import as_input
from chunkwright.gui.workspace.drafting import at_end
from chunkwright.language.printing import quote_text
from chunkwright.model.sentences import Sentence
from chunkwright.model.words import Word


class MakeTest(Dialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, session, "Make a test", "Add the test")
        traced, selection = self.workspace.traced, self.workspace.selection
        assert traced
        words = traced.place.corpus[traced.place.index].tokens
        words = words[selection.start : selection.end] if selection else words
        self.input, self.expected = QPlainTextEdit(tabChangesFocus=True), QPlainTextEdit(tabChangesFocus=True)
        self.note = PlainLabel("These are the brackets that the grammar gives now. Correct them if they are wrong.")
        form = QFormLayout(self)
        for title, field in (("&Words", self.input), ("&Expected", self.expected)):
            field.setFont(session.theme.code_font())
            field.textChanged.connect(self._allow)
            form.addRow(title, field)
        form.addRow("", self.note)
        form.addRow(self.buttons)
        self.resize(720, 320)
        self.expected.setFocus()
        self._allow()
        session.jobs.start(
            self.job,
            lambda _: example(traced.engine, words),
            self._fill,
            lane=SENTENCE,
            until_edit=False,
            failed=lambda cause: self.note.say(cause, "bad"),
        )

    def accept(self) -> None:
        super().accept()
        words, brackets = (
            quote_text(it.toPlainText().strip().replace("\n", " ")) for it in (self.input, self.expected)
        )
        between = " " if len(words) + len(brackets) < 100 else "\n  "
        main = self.workspace.documents[self.workspace.main]
        self.session.replace(*at_end(main, f"test {words}{between}=> {brackets};"))

    def _fill(self, texts: tuple[str, str]) -> None:
        self.input.setPlainText(texts[0])
        self.expected.setPlainText(texts[1])

    def _allow(self) -> None:
        self.confirm.setEnabled(all(field.toPlainText().strip() for field in (self.input, self.expected)))


def example(engine: Engine, words: Sequence[Word]) -> tuple[str, str]:
    """The words as a test's input, without lemmas and xpos where they make no difference, and their brackets."""

    def run(words: Sequence[Word]) -> tuple[str, str]:
        corpus = read_string(show(Sentence("1", tuple(words)), "tagged"))
        return as_input(words), show(engine.parse(corpus)[0], "brackets", engine.cascade.presentation)

    whole = run(words)
    short = run([Word(form, tuple(it._replace(lemma="", xpos="") for it in readings)) for form, readings in words])
    return short if short[1] == whole[1] else whole
