"""Turns the current sentence, some of its words, or one of its relations into a `test` statement."""

from functools import partial

from PySide6.QtWidgets import QFormLayout, QLineEdit, QPlainTextEdit, QPushButton, QWidget

from chunkwright.evaluation.regression.runs import Outcome
from chunkwright.gui.dialogs.base import Dialog
from chunkwright.gui.jobs import SENTENCE
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.plain import PlainLabel
from chunkwright.gui.workspace import cases
from chunkwright.gui.workspace.cases import DraftTest
from chunkwright.gui.workspace.drafting import at_end

EXAMPLES = "as in SUBJ(dog, barks) or [NP the dog NP]"


class MakeTest(Dialog):
    """The test is run as it is typed. One that fails may be added, but not one that cannot be read."""

    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, session, "Make a test", "Add the test")
        workspace, traced = self.workspace, self.workspace.traced
        assert traced
        self._engine = traced.engine
        self.input, self.expected = QPlainTextEdit(tabChangesFocus=True), QPlainTextEdit(tabChangesFocus=True)
        self.expected.setPlaceholderText("any")
        self.expected.setMaximumHeight(6 * self.fontMetrics().height())
        self.has, self.lacks = QLineEdit(placeholderText=EXAMPLES), QLineEdit(placeholderText=EXAMPLES)
        self.swap, self.note = QPushButton("&Swap Has and Lacks", autoDefault=False), PlainLabel(wrap=True)
        self.buttons.addButton(self.swap, self.buttons.ButtonRole.ResetRole)
        self.swap.clicked.connect(self._swap)
        self._lay_out()
        difference, relation = workspace.difference, workspace.relation
        if difference and traced.gold and not traced.gold.cores:
            draft = partial(cases.of_difference, traced, difference)
        elif relation:
            draft = partial(cases.of_relation, traced, relation)
        else:
            draft = partial(cases.of_words, traced, workspace.selection)
        self.confirm.setEnabled(False)
        session.jobs.start(
            self.job, lambda _: draft(), self._fill, lane=SENTENCE, until_edit=False, failed=self._refuse
        )

    def _lay_out(self) -> None:
        form = QFormLayout(self)
        fields: dict[str, QPlainTextEdit | QLineEdit] = {"&Words": self.input, "&Brackets": self.expected}
        for title, field in (fields | {"&Has": self.has, "&Lacks": self.lacks}).items():
            field.setFont(self.session.theme.code_font())
            field.textChanged.connect(self._try)
            form.addRow(title, field)
        form.addRow("", self.note)
        form.addRow(self.buttons)
        self.resize(820, 460)

    @property
    def draft(self) -> DraftTest:
        texts = self.input.toPlainText(), self.expected.toPlainText(), self.has.text(), self.lacks.text()
        return DraftTest(*(text.strip().replace("\n", " ") for text in texts))

    def accept(self) -> None:
        super().accept()
        self.session.replace(*at_end(self.workspace.documents[self.workspace.main], self.draft.statement()))

    def _fill(self, draft: DraftTest) -> None:
        self.input.setPlainText(draft.words.replace("] ", "]\n"))
        self.expected.setPlainText(draft.brackets)
        self.has.setText(draft.has)
        self.lacks.setText(draft.lacks)
        (self.expected if draft.brackets else self.has).setFocus()

    def _swap(self) -> None:
        self._fill(self.draft._replace(has=self.lacks.text(), lacks=self.has.text()))

    def _try(self) -> None:
        draft, engine = self.draft, self._engine
        self.swap.setEnabled(bool(draft.has or draft.lacks))
        if draft.words and any(draft[1:]):
            self.session.jobs.start(
                self.job,
                lambda _: draft.outcome(engine),
                self._tell,
                lane=SENTENCE,
                until_edit=False,
                failed=self._refuse,
            )
        else:
            self.session.jobs.cancel(self.job)
            self._refuse("A test needs some words, and something that is expected of them.")

    def _tell(self, outcome: Outcome) -> None:
        if outcome.problem:
            self._refuse(f"This cannot be tested: {outcome.problem.message}.")
            return
        faults = {"has": "{0.expected} is missing", "lacks": "{0.expected} is there", "brackets": "the brackets differ"}
        told = "; ".join(faults[own.aspect].format(own) for own in outcome.failures)
        passes = "The test passes now. Correct it if the grammar is wrong."
        self.note.say(
            f"The test fails until the grammar is mended: {told}." if told else passes, "warning" * bool(told)
        )
        self.confirm.setEnabled(True)

    def _refuse(self, cause: str) -> None:
        self.note.say(cause, "bad")
        self.confirm.setEnabled(False)
