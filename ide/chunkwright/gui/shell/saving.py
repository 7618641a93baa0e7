"""Saves the grammar's files, and asks before any work could be lost."""

import shutil
from pathlib import Path

from PySide6.QtCore import QObject

from chunkwright.gui.dialogs.base import ANY_FILE, GRAMMARS, file_to_save, last_folder
from chunkwright.gui.editor.area import EditorArea
from chunkwright.gui.jobs import describe
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.plain import ask, complain
from chunkwright.gui.workspace import examples
from chunkwright.gui.workspace.documents import OpenDocument, key_of
from chunkwright.gui.workspace.drafting import NEW_GRAMMAR
from chunkwright.model.errors import InputError
from chunkwright.model.shipped import is_shipped
from chunkwright.model.text import TextFile


class Saving(QObject):
    def __init__(self, session: Session, area: EditorArea) -> None:
        super().__init__(area)
        self._session, self._workspace, self._area = session, session.workspace, area
        area.close_requested.connect(self.close_document)

    def save(self) -> bool:
        """Saves every changed file of the grammar: they only make sense together."""
        workspace = self._workspace
        if workspace.grammar_path is None or examples.is_passing(workspace.main):
            return self.save_as()
        return self._save_changed()

    def save_as(self) -> bool:
        workspace = self._workspace
        old = Path(workspace.main)
        is_example = examples.original_of(workspace.main) or examples.is_passing(workspace.main)
        proposal = last_folder(self._session) / old.name if is_example else old
        if not (chosen := file_to_save(self._area, self._session, "Save the grammar", proposal, [GRAMMARS, ANY_FILE])):
            return False
        main, new = workspace.documents[workspace.main], Path(key_of(chosen[0]))
        if workspace.documents.get(str(new), main) is not main:
            complain(self._area, f"{old.name} was not saved.", f"{new.name} is open as another file of this grammar.")
            return False
        if not self._write(main, new):
            return False
        try:
            self._bring_companions(old, new)
        except OSError as error:
            complain(self._area, "A file that the grammar reads could not be copied beside it.", describe(error))
        self._session.documents_moved(main)
        return self._save_changed()

    def may_discard(self) -> bool:
        changed = [it.name for it in self._workspace.documents.values() if it.modified and it.text != NEW_GRAMMAR]
        if not changed:
            return True
        answer = ask(self._area, f"Save your changes to {', '.join(changed)}?", "", "Save", "Discard", "Cancel")
        return answer == "Discard" or (answer == "Save" and self.save())

    def close_document(self, document: OpenDocument) -> None:
        if document.file == self._workspace.main:
            self._session.message.emit("The grammar itself stays open: open another one to replace it.")
            return
        if document.modified:
            answer = ask(self._area, f"Save your changes to {document.name}?", "", "Save", "Discard", "Cancel")
            if answer == "Cancel" or (answer == "Save" and not self._write_over(document)):
                return
        self._session.close_document(document.file)

    def _save_changed(self) -> bool:
        changed = [it for it in self._workspace.documents.values() if it.modified]
        saved = all(map(self._write_over, changed))
        self._session.documents_changed.emit()
        if saved:
            names = ", ".join(it.name for it in changed) or Path(self._workspace.main).name
            self._session.message.emit(f"Saved {names}.")
        return saved

    def _write_over(self, document: OpenDocument) -> bool:
        if is_shipped(document.file) and not is_shipped(self._workspace.main):
            detail = "Your change would reach every grammar that includes it, and an upgrade would undo it."
            if ask(self._area, f"{document.name} is part of Chunkwright.", detail, "Save it", "Cancel") == "Cancel":
                return False
        disk = document.on_disk()
        if disk and disk.text not in (document.text, document.stored and document.stored.text):
            question = f"{document.name} has changed on disk since you opened it."
            if ask(self._area, question, "Replace that version with yours?", "Replace", "Cancel") == "Cancel":
                return False
        return self._write(document, Path(document.file))

    def _write(self, document: OpenDocument, path: Path) -> bool:
        try:
            document.encoded()
        except InputError as error:
            if (
                ask(self._area, f"{path.name} needs another encoding.", f"{error}.", "Save as UTF-8", "Cancel")
                == "Cancel"
            ):
                return False
            document.stored = document.stored and TextFile(document.stored.text, "utf-8", document.stored.newline)
        old = document.file
        try:
            document.write(path)
        except (OSError, InputError) as error:
            advice = "The file on disk is as it was, and your text is still here. Save As can put it elsewhere."
            complain(self._area, f"{path.name} was not saved.", f"{describe(error)}\n\n{advice}")
            return False
        self._area.notices.withdraw(old)
        return True

    def _bring_companions(self, old: Path, new: Path) -> None:
        """The files that the grammar finds beside itself, and its tests, go with it. No file is replaced."""
        workspace = self._workspace
        read = {*(workspace.checked.files if workspace.checked else ()), *workspace.documents} - {str(old)}
        moves = {it: new.parent / it.relative_to(old.parent) for it in map(Path, read) if it.is_relative_to(old.parent)}
        moves |= {old.with_suffix(suffix): new.with_suffix(suffix) for suffix in (".suite", ".baseline", ".history")}
        for source, target in moves.items():
            if source.is_file() and not target.exists():
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(source, target)
            if document := workspace.documents.get(str(source)):
                document.file = key_of(target)
