"""The gold document that is open: where it comes from, and how it is saved."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TypeVar

import numpy as np
from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from chunkwright.evaluation.gold.annotation import GoldDocument
from chunkwright.evaluation.gold.treebanks import TreebankDocument
from chunkwright.formats import ReadOptions, read_corpus
from chunkwright.gui.backups import Backup, discard, name_of
from chunkwright.gui.dialogs.base import ANY_FILE, file_to_open, file_to_save
from chunkwright.gui.dialogs.conflicts import ConflictsDialog
from chunkwright.gui.jobs import describe
from chunkwright.gui.regression.gold.copies import Document, Recovered, copy_of, recover
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.notices import Notices
from chunkwright.gui.widgets.plain import ask, complain, counted
from chunkwright.gui.workspace.documents import key_of
from chunkwright.gui.workspace.requests import Draft
from chunkwright.gui.workspace.running import Chain
from chunkwright.gui.workspace.state import scored_level
from chunkwright.model.corpus import Corpus
from chunkwright.model.errors import InputError, Progress, input_error

OPENING = "open gold"
DOCUMENTS, TREEBANKS = "Gold documents (*.gold)", "CoNLL-U treebanks (*.conllu)"
EXPORTS = {"conll": "CoNLL chunks (*.conll)", "tagged-brackets": "Tagged brackets (*.brackets)"}
T = TypeVar("T")
Then = Callable[[], object] | None


class Desk(QObject):
    """`origin` is the gold file that the document was read from, in whatever format.

    `opened` follows a change of document, and `changed` any change at all.
    """

    opened = Signal()
    changed = Signal()
    asking = Signal()

    def __init__(self, view: QWidget, session: Session) -> None:
        super().__init__(view)
        self._view, self._session, self._evaluator = view, session, session.evaluator
        self._backup = Backup(session, "gold")
        self.document: Document | None = None
        self.origin, self._name, self._recovered = "", "", False
        self._amended = False
        session.corpus_changed.connect(self._follow_text)
        session.grammar_opened.connect(lambda: self._take(None))

    def offer(self, orphans: list[Path], notices: Notices) -> None:
        for path in orphans:
            answers = ("Recover", partial(self._recover, path)), ("Discard", partial(discard, path))
            told = f"Chunkwright did not close properly, and kept your unsaved gold, {name_of(path)}."
            notices.post(str(path), told, *answers, ("Not now", None))

    @property
    def name(self) -> str:
        return key_of(self.document.path) if self.document and self.document.path else self._name

    @property
    def unsaved(self) -> bool:
        return self.document is not None and (self.document.modified or self._recovered)

    @property
    def text(self) -> Corpus | None:
        """The open text, if the document is a treebank that was read from the same file."""
        document, corpus = self.document, self._session.workspace.corpus
        if not (isinstance(document, TreebankDocument) and corpus and key_of(corpus.file) == key_of(self.name)):
            return None
        return corpus if np.array_equal(corpus.bounds, document.corpus.bounds) else None

    @property
    def _suffix(self) -> str:
        return ".conllu" if isinstance(self.document, TreebankDocument) else ".gold"

    def _follow_text(self) -> None:
        self._amended = False
        if self.unsaved:
            self.edited()

    def edited(self) -> None:
        """While the document is not saved, the tests run on it as it is here, and a copy of it is kept.

        A treebank that is the open text gives that its gold, and any other document stands in for its file.
        """
        document, draft, text = self.document, None, self.text
        if text and isinstance(document, TreebankDocument) and (self.unsaved or self._amended):
            self._amended = self.unsaved
            self._session.amend_gold(document.gold(text))
        if document is not None and self.unsaved:
            snapshot = document.snapshot()
            draft = (
                None if text else Draft(snapshot, self.name, key_of(document.path) if document.path else self.origin)
            )
            file = key_of(document.path or self._proposal(self.name, self._suffix))
            self._backup.keep(partial(copy_of, snapshot, file, document.stored_text), self.name)
        else:
            self._backup.drop()
        if draft or self._evaluator.draft:
            self._evaluator.set_draft(draft)
        self.changed.emit()

    def start(self, then: Then = None) -> None:
        """From the grammar's brackets in the open text."""
        workspace, level = self._session.workspace, self._evaluator.scoring.level
        corpus, cascade = workspace.corpus, workspace.cascade
        if not corpus or cascade is None:
            complain(self._view, "There is nothing to annotate.", "Open a text, and a grammar that compiles.")
            return
        question = f"What kind of gold will {Path(corpus.file).name} get?"
        detail = "Phrases may hold other phrases. Chunks never do, and are compared with the outermost phrases."
        kind = ask(self._view, question, detail, "Nested phrases", "Flat chunks", "Cancel")
        if kind == "Cancel" or not self.may_leave():
            return
        flat = kind == "Flat chunks"
        upto = scored_level(cascade, flat, level)

        def work(progress: Progress) -> GoldDocument:
            return GoldDocument(corpus, Chain().engine(cascade).parse(corpus, upto, progress), flat)

        self._load(work, "", f"{Path(corpus.file).stem}.gold", then)

    def choose(self) -> None:
        if path := file_to_open(self._view, self._session, "Open gold data", [DOCUMENTS, TREEBANKS, ANY_FILE]):
            options = self._evaluator.files.get(key_of(path), ReadOptions())
            self.open(key_of(path), options, partial(self._evaluator.add, path, options))

    def open(self, file: str, options: ReadOptions, then: Then = None) -> None:
        def work(_: Progress) -> Document:
            document = GoldDocument.open(file, options)
            if not len(document):
                raise input_error("there are no sentences here", file)
            if document.corpus.gold_kind == "dependencies":
                as_written = ReadOptions(options.format, options.encoding, options.columns)  # With no tagger or tagset.
                corpus = document.corpus if as_written == options else read_corpus(file, as_written)
                return TreebankDocument.of(corpus, options.encoding)
            return document

        if self.may_leave():
            self._load(work, file, file, then)

    def close(self) -> None:
        if self.may_leave():
            self._take(None)

    def save(self) -> bool:
        document = self.document
        if document is None or document.path is None:
            return self.save_as()
        try:
            clash = document.changed_on_disk
        except (InputError, OSError):
            clash = True
        if not clash:
            return self._write(document, None, False)
        question, detail = f"{document.path.name} has changed on disk.", "Saving over it would lose that change."
        answer = ask(self._view, question, detail, "Save as…", "Overwrite", "Cancel")
        return self.save_as() if answer == "Save as…" else answer == "Overwrite" and self._write(document, None, True)

    def save_as(self) -> bool:
        if (document := self.document) is None:
            return False
        proposal, kind = self._proposal(self.name, self._suffix), TREEBANKS if self._suffix == ".conllu" else DOCUMENTS
        chosen = file_to_save(self._view, self._session, "Save the gold", proposal, [kind])
        return chosen is not None and self._write(document, chosen[0], chosen[0] == document.path)

    def export(self) -> None:
        if not isinstance(document := self.document, GoldDocument):
            return
        title, filters = "Export the reviewed sentences", list(EXPORTS.values())
        if chosen := file_to_save(
            self._view, self._session, title, self._proposal(self.name, "-reviewed.conll"), filters
        ):
            try:
                document.export(chosen[0], "tagged-brackets" if chosen[0].suffix == ".brackets" else "conll")
            except (InputError, OSError) as error:
                complain(self._view, "The gold was not exported.", describe(error))
            else:
                self._session.message.emit(f"Saved {counted(len(document.reviewed), 'sentence')} in {chosen[0]}.")

    def may_leave(self) -> bool:
        if not self.unsaved:
            return True
        self.asking.emit()
        question, detail = f"Save the gold in {Path(self.name).name}?", "Your changes to it are not saved."
        answer = ask(self._view, question, detail, "Save", "Discard", "Cancel")
        if answer == "Discard":
            self._backup.drop()
        return answer == "Discard" or (answer == "Save" and self.save())

    def _proposal(self, source: str, ending: str) -> Path:
        grammar, name = self._session.workspace.grammar_path, Path(source)
        folder = name.parent if name.is_absolute() else grammar.parent if grammar else Path()
        return folder / f"{name.stem}{ending}"

    def _write(self, document: Document, path: Path | None, force: bool) -> bool:
        was_text, workspace = self.text, self._session.workspace
        try:
            document.save(path, force)
        except (InputError, OSError) as error:
            complain(self._view, "The gold was not saved.", describe(error))
            return False
        self._recovered = False
        self._session.message.emit(f"Saved {document.path}.")
        self.edited()
        if self.origin in self._evaluator.files and self.origin != key_of(self.name):
            self._evaluator.remove(self.origin)
        encoding = document.encoding if isinstance(document, TreebankDocument) else None
        if was_text is None:
            self._evaluator.add(self.name, ReadOptions(encoding=encoding))
        elif self.text:
            self._session.text_saved.emit()
        else:
            reading = replace(workspace.reading or ReadOptions(), format=None, columns=None, encoding=encoding)
            self._session.open_text(self.name, reading, workspace.place.index if workspace.place else 0)
        return True

    def _recover(self, path: Path) -> None:
        def done(found: Recovered) -> None:
            self._take(found.document, "", found.name)
            self._recovered = True
            self._backup.adopt(path)
            self.edited()
            self.asking.emit()
            if found.conflict:
                ConflictsDialog(self._view, self._session.theme, [found.conflict]).show()

        if self.may_leave():
            name = name_of(path)
            namesake = next((it for it in self._evaluator.files if Path(it).name == name), name)
            likely = key_of(self._proposal(namesake, ".gold"))
            self._start(lambda _: recover(path, likely), done)

    def _load(self, work: Callable[[Progress], Document], origin: str, name: str, then: Then) -> None:
        def done(document: Document) -> None:
            self._take(document, origin, name)
            if then:
                then()

        self._start(work, done)

    def _start(self, work: Callable[[Progress], T], done: Callable[[T], object]) -> None:
        failed = partial(complain, self._view, "The gold cannot be opened.")
        self._take(None)
        self._session.jobs.start(OPENING, work, done, title="Opening the gold", until_edit=False, failed=failed)

    def _take(self, document: Document | None, origin: str = "", name: str = "") -> None:
        if self._amended and (text := self.text) and isinstance(self.document, TreebankDocument):
            self._session.amend_gold(self.document.snapshot(as_saved=True).gold(text))
        self._amended = False
        self._session.jobs.cancel(OPENING)
        self.document, self.origin, self._name, self._recovered = document, origin, name, False
        self.opened.emit()
        self.edited()
