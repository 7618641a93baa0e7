"""Chooses a tagger: its kind, and its file, name or command."""

from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QPushButton

from chunkwright.formats.analysers import COMMAND, STORED
from chunkwright.formats.analysers.choosing import AUTO, NONE
from chunkwright.gui.dialogs.base import FileField
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.plain import named

FILE, SPACY, APERTIUM = "", "spacy:", "apertium:"
KINDS = {
    AUTO: ("Automatic", "One that is installed, if the grammar needs tags"),
    NONE: ("None", "Raw words get no tags"),
    FILE: ("Model or lexicon", "A trained model, or a lexicon table"),
    SPACY: ("spaCy pipeline", "Its name, such as en_core_web_sm, or its folder"),
    APERTIUM: ("Apertium tagger", "A package's file that ends in .automorf.bin"),
    "lttoolbox:": ("lttoolbox analyser", "A compiled analyser, such as spa.automorf.bin"),
    "hfst:": ("HFST analyser", "A compiled analyser, such as fin.hfstol"),
    COMMAND: ("Shell command", "It reads raw text, and writes any format that can be opened"),
}
_SIGNATURES = {b"LTTB": "lttoolbox:", b"HFST": "hfst:"}


class TaggerField(FileField):
    """A command is never tried while it is being typed, but only once Run is pressed."""

    changed = Signal()

    def __init__(self, session: Session, tagger: str | None) -> None:
        super().__init__(session, "Tagger")
        self.kind = named(QComboBox(), "The kind of tagger")
        for prefix, (title, _) in KINDS.items():
            self.kind.addItem(title, prefix)
        self.run, self.train = QPushButton("Run", autoDefault=False), QPushButton("Train one…", autoDefault=False)
        self.row.insertWidget(0, self.kind)
        self.row.addWidget(self.run)
        self.row.addWidget(self.train)
        self.setFocusProxy(self.kind)
        self.setTabOrder(self.kind, self.line)
        self._approved = tagger.removeprefix(COMMAND).strip() if tagger and tagger.startswith(COMMAND) else ""
        self.set_tagger(tagger)
        self.kind.activated.connect(self._other_kind)
        self.line.textChanged.connect(self._typed)
        self.line.returnPressed.connect(self._approve)
        self.run.clicked.connect(self._approve)

    @property
    def tagger(self) -> str | None:
        """As `--tagger` takes it, or None if one is to be found."""
        kind: str = self.kind.currentData()
        if kind == AUTO:
            return None
        if kind == NONE or not self.value:
            return NONE
        if kind == COMMAND:
            return (STORED if self.waits else COMMAND) + self.line.text().strip()
        return kind + (self.value.removesuffix(".automorf.bin") if kind == APERTIUM else self.value)

    @property
    def waits(self) -> bool:
        return self.kind.currentData() == COMMAND and self.line.text().strip() not in ("", self._approved)

    def set_tagger(self, tagger: str | None) -> None:
        spec = tagger or AUTO
        spec = COMMAND + spec.removeprefix(STORED) if spec.startswith(STORED) else spec
        kind = spec if spec in (AUTO, NONE) else _prefix_of(spec)
        self.kind.setCurrentIndex(self.kind.findData(kind))
        self.line.setText(spec.removeprefix(kind))
        self._dress()

    def _other_kind(self) -> None:
        if self.kind.currentData() in (AUTO, NONE):
            self.line.clear()
        self._dress()

    def _typed(self, text: str) -> None:
        """A prefix as on the command line, or an analyser's file, says the kind."""
        kind = self.kind.currentData()
        if kind != COMMAND and _prefix_of(text):
            self.set_tagger(text)
        elif text and kind in (AUTO, NONE, FILE):
            self.kind.setCurrentIndex(self.kind.findData(_kind_of_file(Path(self.value))))
        self._dress()

    def _approve(self) -> None:
        if self.waits:
            self._approved = self.line.text().strip()
            self._dress()

    def _dress(self) -> None:
        kind = self.kind.currentData()
        self.line.setPlaceholderText(KINDS[kind][1])
        self.browse.setVisible(kind not in (COMMAND, SPACY))
        self.train.setVisible(kind in (AUTO, NONE, FILE))
        self.run.setVisible(kind == COMMAND)
        self.run.setEnabled(self.waits)
        self.changed.emit()


def _prefix_of(tagger: str) -> str:
    return next((prefix for prefix in KINDS if prefix.endswith(":") and tagger.startswith(prefix)), FILE)


def _kind_of_file(path: Path) -> str:
    with suppress(OSError, ValueError):
        if path.is_file():
            with path.open("rb") as stream:
                return _SIGNATURES.get(stream.read(4), FILE)
    return FILE
