"""Chooses a text, and shows how it will be read while the format, encoding, columns and tagger are set."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QHBoxLayout,
    QPushButton,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from chunkwright.formats import READABLE, ReadOptions, show
from chunkwright.formats.analysers.applying import IDLE_TAGGER, tagsets
from chunkwright.formats.analysers.choosing import NONE, Choice
from chunkwright.formats.previewing import Preview
from chunkwright.formats.tabular.columns import ROLES, SKIP
from chunkwright.gui.dialogs.base import Dialog, FileField
from chunkwright.gui.dialogs.install_tagger import InstallTagger, offer_to_install
from chunkwright.gui.dialogs.tagger_field import TaggerField
from chunkwright.gui.dialogs.train_tagger import TrainTagger
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.hint import Hinted
from chunkwright.gui.widgets.plain import PlainLabel, named
from chunkwright.gui.widgets.table import Column, Table, dress_table
from chunkwright.gui.workspace.taggers import account_of, tagger_for_text
from chunkwright.gui.workspace.texts import preview_text
from chunkwright.model.errors import Progress
from chunkwright.model.sentences import Sentence
from chunkwright.model.words import UNTAGGED
from chunkwright.tagging import languages

DETECT, AS_THEY_ARE = "Detect", "As they are"
ENCODINGS = ("utf-8", "utf-16", "cp1252", "iso-8859-1", "iso-8859-7", "cp1253", "cp1250", "cp1251", "cp1256", "gb18030")
GOLD = {"chunks": "gold chunks", "brackets": "gold brackets", "dependencies": "gold dependencies", None: "no gold"}


class OpenText(Dialog):
    """A tagger is found for the open grammar, unless the text is for a `new_grammar`."""

    def __init__(
        self,
        parent: QWidget,
        session: Session,
        title: str,
        path: Path | None,
        options: ReadOptions,
        new_grammar: bool = False,
    ) -> None:
        super().__init__(parent, session, title, "Open")
        self._grammar = ("", None) if new_grammar else (self.workspace.main, self.workspace.cascade)
        self._choice: Choice | None = None
        self._options, self._columns = options, options.columns
        self._shown_rows: tuple[tuple[str, ...], ...] = ()
        self.file = FileField(session, "Text", "A tagged, annotated or raw text")
        self.file.line.setText(str(path or ""))
        self.format, self.encoding = QComboBox(), QComboBox(editable=True)
        self.format.addItems([DETECT, *READABLE])
        self.format.setCurrentText(options.format or DETECT)
        self.encoding.addItems([DETECT, *ENCODINGS])
        self.encoding.setCurrentText(options.encoding or DETECT)
        self.tagger = TaggerField(session, options.tagger)
        self.tagset = named(QComboBox(editable=True), "Tagset")
        self.tagset.setToolTip(
            "Turns these tags into those of Universal Dependencies. Type a file's name for your own."
        )
        self.tagset.addItems([AS_THEY_ARE, *tagsets()])
        self.tagset.setCurrentText(options.tagset or AS_THEY_ARE)
        self.retag = QCheckBox("Tag &afresh, and keep the text's own tags as gold")
        self.retag.setChecked(options.retag)
        self.install = QPushButton(autoDefault=False)
        self.language, self.by_line = named(QComboBox(editable=True), "Language"), QCheckBox("One sentence a &line")
        self.language.addItems([DETECT, *languages()])
        self.language.setCurrentText(options.language or DETECT)
        self.by_line.setChecked(options.by_line)
        self._form, self._raw = QFormLayout(), QHBoxLayout()
        self.roles: list[QComboBox] = []
        self.cells = QTableWidget()
        self.cells.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        dress_table(self.cells, "What each column holds")
        self.cells.horizontalHeader().hide()
        self.sentences = Table(
            "Sentences as read",
            [Column("No.", lambda it: it[0], 6), Column("Read as", lambda it: it[1], tip=lambda it: it[2])],
        )
        self.page, self.verdict = Hinted(self.sentences), PlainLabel(wrap=True)
        self._lay_out()
        self._pause = QTimer(self, singleShot=True, interval=120)
        self._pause.timeout.connect(self._look)
        self.finished.connect(self._pause.stop)
        self.tagger.train.clicked.connect(self._train)
        self.install.clicked.connect(self._install)
        self.file.line.textChanged.connect(self._other_file)
        for box in (self.format, self.encoding, self.language, self.tagset):
            box.currentTextChanged.connect(self._changed)
        self.tagger.changed.connect(self._changed)
        self.retag.toggled.connect(self._changed)
        self.by_line.toggled.connect(self._changed)
        self._changed()

    @property
    def path(self) -> Path:
        return Path(self.file.value).absolute()

    @property
    def options(self) -> ReadOptions:
        if self._choice:
            return self._choice.options
        format, encoding, tagset = (box.currentText().strip() for box in (self.format, self.encoding, self.tagset))
        return replace(
            self._options,
            format=None if format == DETECT else format,
            encoding=None if encoding in (DETECT, "") else encoding,
            columns=self._columns if format in (DETECT, "conll", "table", "treetagger") else None,
            tagger=self.tagger.tagger,
            tagset=None if tagset in (AS_THEY_ARE, "") else tagset,
            retag=self.retag.isChecked() and self.tagger.tagger != NONE,
            language=None if self.language.currentText() in (DETECT, "") else self.language.currentText(),
            by_line=self.by_line.isChecked(),
        )

    def _lay_out(self) -> None:
        form, choices, layout = self._form, QHBoxLayout(), QVBoxLayout(self)
        choices.addWidget(self.format, 1)
        choices.addWidget(PlainLabel("  Encoding"))
        choices.addWidget(self.encoding, 1)
        self.format.setAccessibleName("Format")
        self.encoding.setAccessibleName("Encoding")
        form.addRow("&Text", self.file)
        form.addRow("Format", choices)
        form.addRow("Ta&gger", self.tagger)
        tags = QHBoxLayout()
        tags.addWidget(self.tagset, 1)
        tags.addWidget(self.retag, 1)
        form.addRow("Tags", tags)
        self._raw.addWidget(self.language, 1)
        self._raw.addWidget(self.by_line, 1)
        form.addRow("Language", self._raw)
        layout.addLayout(form)
        layout.addWidget(self.cells, 1)
        layout.addWidget(self.page, 1)
        outcome = QHBoxLayout()
        outcome.addWidget(self.verdict, 1)
        outcome.addWidget(self.install)
        layout.addLayout(outcome)
        layout.addWidget(self.buttons)
        self.cells.hide()
        self.resize(820, 560)

    def _other_file(self) -> None:
        self._columns = None
        self._changed()

    def _changed(self) -> None:
        self._choice = None
        self.confirm.setEnabled(False)
        self.install.hide()
        self.session.jobs.cancel(self.job)
        if self.tagger.waits:
            self._pause.stop()
            self.verdict.say("Press Run to try this command on the text.", "warning")
        elif self.file.value:
            self._pause.start()
        else:
            self._pause.stop()
            self._show((None, Preview()))

    def _look(self) -> None:
        path, options, grammar = self.path, self.options, self._grammar

        def work(progress: Progress) -> tuple[Choice | None, Preview]:
            choice = tagger_for_text(path, options, *grammar)
            has_tagger = bool(choice.options.tagger)
            return choice, preview_text(path, replace(choice.options, retag=options.retag and has_tagger), progress)

        self.verdict.say("Reading…", "muted")
        self.session.jobs.start(
            self.job,
            work,
            self._show,
            until_edit=False,
            failed=lambda cause: self.verdict.say(cause, "bad"),
        )

    def _show(self, result: tuple[Choice | None, Preview]) -> None:
        self._choice, found = result
        options, account = self.options, account_of(self._choice) if self._choice else ""
        lacks_tagger, to_install = options.retag and not options.tagger, self._choice and self._choice.to_install
        self.confirm.setEnabled(bool(found.sentences) and not lacks_tagger)
        self.retag.setEnabled(found.format != "text" and self.tagger.tagger != NONE)
        self.install.setText(offer_to_install(to_install or ""))
        self.install.setVisible(bool(to_install))
        lines = [(str(number), line[:300], "") for number, line in enumerate(found.text.splitlines(), 1)]
        brief = options.tagger not in (None, NONE)
        rows = [(str(number), _as_read(it, brief), _in_full(it)) for number, it in enumerate(found.sentences, 1)]
        self.sentences.set_rows(rows or lines)
        self.page.set_hint("" if self.sentences.rows else "Choose a text, and its first sentences appear here.")
        self._form.setRowVisible(self._raw, found.format == "text")
        self._show_columns(found)
        read = f"Read as {found.format}, in {found.encoding}"
        if found.error or not found.sentences:
            self.verdict.say(
                str(found.error or ("There are no sentences in this file." if found.format else "")), "bad"
            )
        elif lacks_tagger:
            self.verdict.say(f"{account} Choose a tagger to tag this text afresh.".strip(), "warning")
        elif found.format == "gold":
            self.verdict.say("The words of a gold document. To score or edit it, add it in Regression.", "good")
        elif any(it.message == IDLE_TAGGER for it in found.warnings):
            self.verdict.say(f"{read}. It has tags, so the tagger is not used unless you tick “Tag afresh”.", "warning")
        elif any(map(_is_tagged, found.sentences)):
            gold = "gold tags" if options.retag and not found.gold_kind else GOLD[found.gold_kind]
            self.verdict.say(f"{read}, with {gold}. {account}".strip(), "good")
        else:
            advice = "The words have no tags: choose a tagger, or give the grammar a lexicon or rules on forms."
            self.verdict.say(" ".join(filter(None, [f"{read}.", account, advice])), "warning")

    def _show_columns(self, found: Preview) -> None:
        self.cells.setVisible(bool(found.rows))
        if found.rows == self._shown_rows:
            return
        self._shown_rows, self.roles = found.rows, []
        self.cells.clear()
        self.cells.setRowCount(len(found.rows) + 1)
        self.cells.setColumnCount(min(40, max(map(len, found.rows), default=0)))
        for column in range(self.cells.columnCount()):
            role = named(QComboBox(editable=True), f"What column {column + 1} holds")
            role.setToolTip("What this column holds. Type a feature's name, such as Case; - leaves the column out.")
            role.addItems(ROLES)
            role.setCurrentText(found.roles[column])
            role.currentTextChanged.connect(self._map_columns)
            self.cells.setCellWidget(0, column, role)
            self.cells.setColumnWidth(column, 130)
            self.roles.append(role)
        self.cells.setRowHeight(0, self.format.sizeHint().height())
        for number, row in enumerate(found.rows, 1):
            for column, cell in enumerate(row[: len(self.roles)]):
                self.cells.setItem(number, column, QTableWidgetItem(cell))

    def _map_columns(self) -> None:
        self._columns = ",".join(role.currentText().strip() or SKIP for role in self.roles)
        self._changed()

    def _train(self) -> None:
        dialog = TrainTagger(self, self.session)
        dialog.run()
        if dialog.trained:
            self.tagger.set_tagger(str(dialog.trained))

    def _install(self) -> None:
        if self._choice and InstallTagger(self, self.session, self._choice.to_install).run():
            self._changed()


def _is_tagged(sentence: Sentence) -> bool:
    return any(word.readings != UNTAGGED for word in sentence.tokens)


def _in_full(sentence: Sentence) -> str:
    return "\n".join(show(Sentence("", (word,)), "tagged").strip()[:140] for word in sentence.tokens[:20])


def _as_read(sentence: Sentence, brief: bool) -> str:
    """A tagger's features would leave room for three words, so `brief` shows just the categories."""
    words = sentence.tokens[:60]
    if brief and _is_tagged(sentence):
        return "  ".join(f"{form}/{'|'.join(dict.fromkeys(it.tag or '_' for it in own))}" for form, own in words)
    return show(Sentence("", words), "tagged") if _is_tagged(sentence) else " · ".join(word.form for word in words)
