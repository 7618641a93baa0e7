"""Asks what to learn from, shows the learning as it goes, and saves the grammar."""

from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QDialogButtonBox, QFormLayout, QHBoxLayout, QProgressBar, QSpinBox, QVBoxLayout, QWidget

from chunkwright.gui.dialogs.base import Dialog, FileField
from chunkwright.gui.learning.curve import Curve
from chunkwright.gui.learning.lesson import Lesson
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.plain import PlainLabel, ask, counted, named
from chunkwright.gui.workspace.disk import exists
from chunkwright.gui.workspace.documents import key_of
from chunkwright.gui.workspace.drafting import unused_path
from chunkwright.gui.workspace.visits import reading_of
from chunkwright.language.files import is_file
from chunkwright.learning.learner import Options
from chunkwright.learning.writing import rule_text

_INTRODUCTION = "Learns rules that you can read and edit, from a text with chunk tags or brackets."


class LearnDialog(Dialog):
    """`saved` is the learned grammar's file, once there is one. Accepting the dialog then asks to open it."""

    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, session, "Learn a grammar", "Learn")
        self.saved: Path | None = None
        self._lesson: Lesson | None = None
        self.fields = self._build_fields()
        self.curve = Curve(session.theme)
        self.progress = named(QProgressBar(textVisible=False), "Progress")
        self.outcome = PlainLabel(_INTRODUCTION, "muted", wrap=True)
        self.outcome.setMinimumHeight(3 * self.fontMetrics().lineSpacing())
        layout = QVBoxLayout(self)
        for widget in (self.fields, self.curve, self.progress, self.outcome, self.buttons):
            layout.addWidget(widget, int(widget is self.curve))
        self.resize(720, 560)
        self._clock = QTimer(self, interval=200)
        self._clock.timeout.connect(self._watch)
        self.finished.connect(self._clock.stop)
        self.text.line.textChanged.connect(self._propose)
        corpus = self.workspace.corpus
        self.text.line.setText(corpus.file if corpus is not None and corpus.gold_kind in ("chunks", "brackets") else "")

    def _build_fields(self) -> QWidget:
        self.text = FileField(self.session, "Chunked text")
        self.start = FileField(self.session, "Grammar to correct", "None: begin with each tag's usual chunk tag")
        self.templates = FileField(self.session, "Template file", "The default templates")
        self.output = FileField(self.session, "Save the grammar as", saving=True)
        self.held_out = named(QSpinBox(maximum=90, suffix=" % held out"), "Share held out")
        self.held_out.setValue(round(100 * Options.held_out))
        self.least_gain = named(QSpinBox(minimum=1, maximum=9999, prefix="A rule must gain "), "Least gain")
        self.least_gain.setValue(Options.least_gain)
        self.most_rules = named(
            QSpinBox(maximum=99999, singleStep=50, prefix="At most ", suffix=" rules"), "Most rules"
        )
        self.most_rules.setSpecialValueText("Any number of rules")
        fields, limits = QWidget(), QHBoxLayout()
        for box in (self.held_out, self.least_gain, self.most_rules):
            limits.addWidget(box)
        form = QFormLayout(fields)
        form.setContentsMargins(0, 0, 0, 0)
        form.addRow("&Learn from", self.text)
        form.addRow("Start from a &grammar", self.start)
        form.addRow("&Templates", self.templates)
        form.addRow("Limits", limits)
        form.addRow("&Save as", self.output)
        return fields

    def accept(self) -> None:
        if self.saved:
            super().accept()
        elif self._lesson:
            self._lesson.stop.set()
            self.confirm.setEnabled(False)
        elif problem := self._problem():
            self.outcome.say(problem, "bad")
        else:
            self._begin()

    def reject(self) -> None:
        learner = self._lesson and self._lesson.learner
        if learner and learner.rules:
            answers = ("Stop and keep them", "Discard them", "Go on learning")
            answer = ask(self, "Keep the rules learned so far?", "", *answers)
            if answer == answers[0] and self._lesson:
                self.accept()
            if answer != answers[1]:
                return
        self.session.jobs.cancel(self.job)
        super().reject()

    def _problem(self) -> str:
        start = self.start.value and self.workspace.documents.get(key_of(self.start.value))
        if not self.text.value or not self.output.value:
            return "Choose a chunked text to learn from, and a file for the grammar."
        if exists(self.output.value):
            return f"{self.output.value} exists already: choose another name."
        return f"Save {start.name} first: the learned grammar includes its file." if start and start.modified else ""

    def _begin(self) -> None:
        text = Path(self.text.value)
        reading = reading_of(self.workspace, text)
        options = Options(
            None, None, self.least_gain.value(), self.most_rules.value() or None, self.held_out.value() / 100
        )
        self._lesson = Lesson(text, reading, self.start.value, self.templates.value, options, Path(self.output.value))
        self.fields.setEnabled(False)
        self.confirm.setText("Stop and keep the rules")
        self._watch()
        self._clock.start()
        self.session.jobs.start(self.job, self._lesson.run, self._ended, until_edit=False, failed=self._failed)

    def _propose(self) -> None:
        if is_file(text := Path(self.text.value)):
            self.output.line.setText(str(unused_path(text.parent, f"{text.stem}-learned", ".cascade")))

    def _watch(self) -> None:
        learner = self._lesson and self._lesson.learner
        self.progress.setValue(int(100 * self.session.jobs.share(self.job)))
        self.curve.show_points(learner.curve[:] if learner else ())
        if learner and learner.rules:
            last = learner.rules[-1]
            told = f"Rule {len(learner.rules):,} fixes {last.fixed:,} chunk tags and breaks {last.broken:,}:"
            self.outcome.say(f"{told}\n{rule_text(last)}")
        else:
            self.outcome.say("Counting…" if learner else "Reading the text…", "muted")

    def _ended(self, saved: bool) -> None:
        lesson = self._lesson
        self._failed("Stopped before the first rule; nothing was saved.")
        if saved and lesson and lesson.learner:
            self.saved, learner = lesson.output, lesson.learner
            held_out = learner.curve[-1].held_out
            told = f"{'Learned' if learner.finished else 'Stopped after'} {counted(len(learner.rules), 'rule')}"
            if held_out:
                told += f", with F {100 * held_out.f1:.2f} on {counted(learner.held_out, 'held-out sentence')}"
            self.outcome.say(f"{told}. Saved as {lesson.output.name}.", "good")
            self.progress.setValue(100)
            self.fields.setEnabled(False)
            self.confirm.setText("Open the grammar")
            self.buttons.button(QDialogButtonBox.StandardButton.Cancel).setText("Close")

    def _failed(self, cause: str) -> None:
        self._watch()
        self._clock.stop()
        self._lesson = None
        self.progress.setValue(0)
        self.fields.setEnabled(True)
        self.confirm.setEnabled(True)
        self.confirm.setText("Learn")
        self.confirm.setFocus()
        self.outcome.say(cause, "bad")
