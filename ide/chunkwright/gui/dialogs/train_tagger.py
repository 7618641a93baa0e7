"""Trains a tagger on a tagged text, and says how well it does on sentences that it has not seen."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QComboBox, QDialogButtonBox, QFormLayout, QProgressBar, QWidget

from chunkwright.formats import ReadOptions
from chunkwright.gui.dialogs.base import Dialog, FileField
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.plain import PlainLabel, named
from chunkwright.gui.workspace.drafting import unused_path
from chunkwright.gui.workspace.texts import read_text
from chunkwright.gui.workspace.visits import reading_of
from chunkwright.language.files import is_file
from chunkwright.model.corpus import Corpus
from chunkwright.model.errors import Progress, input_error
from chunkwright.model.saving import save
from chunkwright.tagging.brill import BrillTagger
from chunkwright.tagging.lexicon_tagger import LexiconTagger
from chunkwright.tagging.model_file import save_tagger
from chunkwright.tagging.training import collect_lexicon, measure, train_tagger

KINDS = ("The likeliest reading of each word", "Every reading that a word has in the text")
ENOUGH_TO_TEST = 50


class TrainTagger(Dialog):
    """`trained` is the file of the tagger, once there is one."""

    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, session, "Train a tagger", "Train")
        self.trained: Path | None = None
        self.text = FileField(session, "Tagged text")
        self.model = FileField(session, "Save the tagger as", saving=True)
        self.kind = QComboBox()
        self.kind.addItems(KINDS)
        self.progress = named(QProgressBar(textVisible=False), "Progress")
        self.outcome = PlainLabel("A tagger gives tags, features and lemmas to raw text.", "muted", wrap=True)
        self.outcome.setMinimumHeight(3 * self.fontMetrics().lineSpacing())
        form = QFormLayout(self)
        form.addRow("&Learn from", self.text)
        form.addRow("It &gives", self.kind)
        form.addRow("&Save as", self.model)
        for widget in (self.progress, self.outcome, self.buttons):
            form.addRow(widget)
        self.setMinimumWidth(600)
        self._clock = QTimer(self, interval=100)
        self._clock.timeout.connect(lambda: self.progress.setValue(int(100 * session.jobs.share(self.job))))
        self.finished.connect(self._clock.stop)
        self.text.line.textChanged.connect(self._propose)
        self.text.line.setText(self.workspace.corpus.file if self.workspace.corpus else "")

    def accept(self) -> None:
        if not self.text.value or not self.model.value:
            self.outcome.say("Choose a tagged text to learn from, and a file for the tagger.", "bad")
            return
        text, model, all_readings = Path(self.text.value), Path(self.model.value), self.kind.currentIndex() == 1
        options = reading_of(self.workspace, text)
        if options.retag:  # It learns from the text's own tags.
            options = replace(options, tagger=None, tagset=None, retag=False)
        self.confirm.setEnabled(False)
        self.outcome.say("Training…", "muted")
        self._clock.start()
        self.session.jobs.start(
            self.job,
            lambda progress: train(text, options, model, all_readings, progress),
            lambda report: self._ended(report, model),
            until_edit=False,
            failed=lambda cause: self._ended(cause, None),
        )

    def _propose(self) -> None:
        if is_file(text := Path(self.text.value)):
            self.model.line.setText(str(unused_path(text.parent, text.stem, ".tagger")))

    def _ended(self, report: str, model: Path | None) -> None:
        self._clock.stop()
        self.confirm.setEnabled(True)
        self.progress.setValue(100 if model else 0)
        self.outcome.say(report, "good" if model else "bad")
        if model:
            self.trained = model
            close = self.buttons.button(QDialogButtonBox.StandardButton.Cancel)
            close.setText("Close")
            close.setDefault(True)


def train(text: Path, options: ReadOptions, model: Path, all_readings: bool, progress: Progress) -> str:
    """Saves a tagger of the whole text. The report is on another, trained without the text's last tenth."""

    def learn(part: Corpus, start: float) -> BrillTagger | LexiconTagger:
        if all_readings:
            return collect_lexicon([part])
        return train_tagger([part], progress=lambda share: progress(start + 0.45 * share))

    if model.exists():
        raise input_error("there is a file of this name already: choose another", str(model))
    corpus = read_text(text, options, lambda share: progress(0.1 * share))
    report = f"Saved {model.name}."
    if len(corpus) >= ENOUGH_TO_TEST:
        cut = len(corpus) * 9 // 10
        trial = learn(corpus.select(range(cut)), 0.1)
        accuracy = measure(trial, corpus.select(range(cut, len(corpus))), lambda _: progress(0.55))
        report += (
            f" Trained without the text's last tenth and tried on it, such a tagger gives {accuracy.category:.1%} of"
            f" the words their right tag, and {accuracy.full_tag:.1%} all their features too."
        )
    tagger = learn(corpus, 0.55)
    if isinstance(tagger, LexiconTagger):
        save(model, tagger.table.text.encode(errors="backslashreplace"))
    else:
        save_tagger(tagger, model)
    return report
