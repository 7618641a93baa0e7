"""Opens grammars and texts: new, stored, recent, shipped, imported or recovered."""

from collections.abc import Callable
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QDialogButtonBox, QWidget

from chunkwright.formats import ReadOptions
from chunkwright.gui import registry
from chunkwright.gui.backups import discard
from chunkwright.gui.dialogs.base import ANY_FILE, GRAMMARS, file_to_open, last_folder
from chunkwright.gui.dialogs.conflicts import ConflictsDialog
from chunkwright.gui.jobs import describe
from chunkwright.gui.session import Session
from chunkwright.gui.shell.recovery import Recovery
from chunkwright.gui.widgets.notices import Notices
from chunkwright.gui.widgets.plain import ask, complain, counted
from chunkwright.gui.workspace import examples, visits
from chunkwright.gui.workspace.documents import OpenDocument, key_of
from chunkwright.gui.workspace.drafting import new_grammar
from chunkwright.gui.workspace.visits import Visit
from chunkwright.language.files import is_file
from chunkwright.model.errors import ChunkwrightError
from chunkwright.model.shipped import shipped_grammars
from chunkwright.model.text import read_text_file

WITHOUT_TEXT = 2


class Opening(QObject):
    """`may_leave` is asked before the open grammar is replaced."""

    def __init__(self, window: QWidget, session: Session, notices: Notices, may_leave: Callable[[], bool]) -> None:
        super().__init__(window)
        self._window, self._session, self._workspace = window, session, session.workspace
        self._notices, self._may_leave = notices, may_leave
        session.text_requested.connect(self.choose_text)
        session.reading_failed.connect(self._reading_failed)
        session.tagger_missing.connect(self._offer_tagger)
        session.corpus_changed.connect(self.remember)
        session.corpus_changed.connect(self._withdraw_offer)

    def resume(self) -> None:
        """Goes on where the last run ended, or shows the first example."""
        last = next((it for it in visits.recent(self._session.settings) if is_file(Path(it.grammar))), None)
        if last:
            self.revisit(last)
        elif examples.FIRST in shipped_grammars():
            self.open_example(examples.FIRST)
        if not self._workspace.main:
            self._session.open_grammar(new_grammar(last_folder(self._session), "untitled"))

    def recover(self, recovery: Recovery) -> bool:
        """Offers the unsaved text of windows that did not close, and tells whether some was taken."""
        for orphan in recovery.orphans():
            if orphan.visit is None:
                self._session.message.emit(f"{orphan.path} is damaged, or from a newer Chunkwright: it was not read.")
                continue
            when = f"{datetime.fromtimestamp(orphan.path.stat().st_mtime):%d %B, %H:%M}"
            kept = f"Unsaved changes to {', '.join(Path(file).name for file in orphan.texts)} were kept ({when})."
            answer = ask(self._window, "Chunkwright did not close properly.", kept, "Recover", "Discard", "Not now")
            if answer == "Discard":
                discard(orphan.path)
            elif answer == "Recover":
                recovery.adopt(orphan)
                documents, conflicts = orphan.restored()
                self._open(documents, orphan.visit)
                if conflicts:
                    ConflictsDialog(self._window, self._session.theme, conflicts).show()
                return True
        return False

    def remember(self) -> None:
        if self._workspace.main and not self._session.jobs.running("read"):
            visits.remember(self._session.settings, Visit.of(self._workspace))
            self._session.settings.write()

    def new(self) -> None:
        from chunkwright.gui.dialogs.open_text import OpenText

        dialog = OpenText(self._window, self._session, "New grammar: choose its text", None, ReadOptions(), True)
        without = dialog.buttons.addButton("Start without a text", QDialogButtonBox.ButtonRole.ActionRole)
        without.clicked.connect(lambda: dialog.done(WITHOUT_TEXT))
        chosen = dialog.run()
        path, options = dialog.path, dialog.options
        if (chosen or dialog.result() == WITHOUT_TEXT) and self._may_leave():
            grammar = new_grammar(*(path.parent, path.stem) if chosen else (last_folder(self._session), "untitled"))
            self._open([grammar], Visit(grammar.file, str(path) if chosen else "", options))
            self._session.ask_panel(registry.TAGS)

    def choose_grammar(self) -> None:
        if path := file_to_open(self._window, self._session, "Open a grammar", [GRAMMARS, ANY_FILE]):
            self.open_grammar(path)

    def open_grammar(self, path: Path) -> None:
        """With the text that it last had, or else with the open one."""
        known = (it for it in visits.recent(self._session.settings) if it.grammar == key_of(path) and it.text)
        self.revisit(next(known, Visit(key_of(path))), keep_text=True)

    def revisit(self, visit: Visit, keep_text: bool = False) -> None:
        if self._may_leave():
            try:
                document = OpenDocument.read(visit.grammar)
            except ChunkwrightError as error:
                complain(self._window, "The grammar cannot be opened.", str(error))
            else:
                self._open([document], visit, keep_text)

    def open_example(self, name: str) -> None:
        try:
            grammar, text = examples.copy_of(name)
        except OSError as error:
            complain(self._window, "The example cannot be copied.", describe(error))
        else:
            self.revisit(Visit(key_of(grammar), str(text or "")))

    def restore_example(self) -> None:
        if original := examples.original_of(self._workspace.main):
            self._session.set_text(self._workspace.main, read_text_file(original).text)
            self._session.message.emit("This is the example as it was shipped. Undo brings your version back.")
        else:
            self._session.message.emit("This grammar is not a copy of an example.")

    def import_cg3(self) -> None:
        filters = ["Constraint Grammars (*.rlx *.cg3 *.cg *.dis)", ANY_FILE]
        if path := file_to_open(self._window, self._session, "Import a Constraint Grammar", filters):
            self._import(path)

    def import_nltk(self) -> None:
        filters = ["NLTK grammars and Python files (*.txt *.py *.grammar)", ANY_FILE]
        if path := file_to_open(self._window, self._session, "Import an NLTK RegexpParser grammar", filters):
            self._import(path)

    def _import(self, path: Path) -> None:
        from chunkwright.language.importing import import_file

        try:
            translation = import_file(str(path))
        except ChunkwrightError as error:
            complain(self._window, "The grammar cannot be imported.", str(error))
            return
        if self._may_leave():
            grammar = new_grammar(path.parent, path.stem, translation.text)
            self._open([grammar], Visit(grammar.file), keep_text=True)
            if warnings := translation.warnings:
                firsts = {it.message: it for it in reversed(warnings)}
                shown = [it for it in warnings if firsts[it.message] is it][:5]
                lines = "".join(f"\nLine {it.span.line}: {it.message}" for it in shown)
                lines += "\nThe command “chunkwright import” lists them all." * (len(warnings) > len(shown))
                self._notices.post("import", f"The translation has {counted(len(warnings), 'warning')}.{lines}")

    def learn(self) -> None:
        from chunkwright.gui.learning.dialog import LearnDialog

        dialog = LearnDialog(self._window, self._session)
        if dialog.run() and dialog.saved:
            self.open_grammar(dialog.saved)

    def choose_text(self) -> None:
        visit = visits.Visit.of(self._session.workspace)
        own = Path(visit.text) if visit.text and not examples.original_of(visit.grammar) else None
        if path := file_to_open(self._window, self._session, "Open a text", [ANY_FILE], own):
            self.preview_text(path)

    def preview_text(self, path: Path, options: ReadOptions | None = None) -> None:
        from chunkwright.gui.dialogs.open_text import OpenText

        known = (it.reading for it in visits.recent(self._session.settings, "text") if it.text == key_of(path))
        dialog = OpenText(self._window, self._session, "Open a text", path, options or next(known, ReadOptions()))
        if dialog.run():
            self._session.open_text(dialog.path, dialog.options)

    def reread_text(self) -> None:
        visit = Visit.of(self._workspace)
        if visit.text:
            self.preview_text(Path(visit.text), visit.reading)
        else:
            self.choose_text()

    def open_dropped(self, path: Path) -> None:
        if path.suffix == ".cascade":
            self.open_grammar(path)
        elif path.suffix == ".rlx":
            self._import(path)
        else:
            self.preview_text(path)

    def _open(self, documents: list[OpenDocument], visit: Visit, keep_text: bool = False) -> None:
        self.remember()
        self._session.open_grammar(*documents)
        has_text = is_file(Path(visit.text))
        if has_text or not keep_text:
            self._session.set_corpus(None)
        if has_text:
            self._session.open_text(visit.text, visit.reading, visit.sentence)
        self.remember()

    def _offer_tagger(self, language: str, cause: str) -> None:
        from chunkwright.gui.dialogs.install_tagger import InstallTagger, offer_to_install

        def install() -> None:
            if InstallTagger(self._window, self._session, language).run():
                visit = Visit.of(self._workspace)
                self._session.open_text(visit.text, visit.reading, visit.sentence)

        answers = (offer_to_install(language), install), ("Choose one…", self.reread_text), ("Close", None)
        self._notices.post("tagger", cause, *answers)

    def _withdraw_offer(self) -> None:
        self._notices.withdraw("tagger")

    def _reading_failed(self, path: Path, options: ReadOptions, cause: str) -> None:
        retry = ("Choose how to read it…", lambda: self.preview_text(path, options))
        self._notices.post("text", f"The text cannot be read. {cause}", retry, ("Close", None))
