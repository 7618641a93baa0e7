"""What the dialogs share: their buttons, and the choosing of files."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFileDialog, QHBoxLayout, QLineEdit, QPushButton, QWidget

from chunkwright.gui.session import Session
from chunkwright.gui.widgets.plain import named
from chunkwright.gui.workspace.disk import is_folder

GRAMMARS, ANY_FILE = "Grammars (*.cascade)", "All files (*)"


class Dialog(QDialog):
    """Its job, which has the dialog's title as its key, ends when it closes."""

    def __init__(self, parent: QWidget, session: Session, title: str, verb: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.session, self.workspace, self.job = session, session.workspace, title
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.confirm = self.buttons.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole)
        self.confirm.setDefault(True)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)

    def run(self) -> bool:
        accepted = self.exec() == QDialog.DialogCode.Accepted
        self.session.jobs.cancel(self.job)
        self.deleteLater()
        return accepted


class FileField(QWidget):
    """A path to type or to browse for."""

    def __init__(self, session: Session, name: str, hint: str = "", saving: bool = False) -> None:
        super().__init__()
        self._session, self._name, self._saving = session, name, saving
        self.line = named(QLineEdit(placeholderText=hint), name)
        self.browse = named(QPushButton("Browse…", autoDefault=False), f"Browse: {name}")
        self.browse.clicked.connect(self._browse)
        self.row = QHBoxLayout(self)
        self.row.setContentsMargins(0, 0, 0, 0)
        self.row.addWidget(self.line)
        self.row.addWidget(self.browse)
        self.setFocusProxy(self.line)

    @property
    def value(self) -> str:
        text = self.line.text().strip()
        return str(Path.home() / text[2:]) if text.startswith("~/") else text

    def _browse(self) -> None:
        if self._saving:
            chosen = file_to_save(self, self._session, self._name, Path(self.value), [ANY_FILE])
            path = chosen and chosen[0]
        else:
            path = file_to_open(self, self._session, self._name, [ANY_FILE])
        if path:
            self.line.setText(str(path))


def last_folder(session: Session) -> Path:
    folder = Path(session.settings.get("folder", ""))
    return folder.resolve() if is_folder(folder) else Path.home()


def file_to_open(
    parent: QWidget, session: Session, title: str, filters: Sequence[str], beside: Path | None = None
) -> Path | None:
    """It starts in the folder of `beside`, or else in the last one used."""
    folder = beside.parent if beside and is_folder(beside.parent) else last_folder(session)
    dialog = QFileDialog(parent, title, str(folder), ";;".join(filters))
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return _chosen(dialog, session)


def file_to_save(
    parent: QWidget, session: Session, title: str, proposal: Path, filters: Sequence[str]
) -> tuple[Path, int] | None:
    """The file, and the number of the chosen filter. A name without a suffix gets that of the filter."""

    def follow(chosen: str) -> None:
        dialog.setDefaultSuffix(chosen.partition("(*.")[2].rstrip(")"))

    dialog = QFileDialog(parent, title, str(last_folder(session) / proposal), ";;".join(filters))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.filterSelected.connect(follow)
    follow(filters[0])
    path = _chosen(dialog, session)
    chosen = dialog.selectedNameFilter()
    return (path, filters.index(chosen) if chosen in filters else 0) if path else None


def _chosen(dialog: QFileDialog, session: Session) -> Path | None:
    accepted = dialog.exec()
    dialog.deleteLater()
    if not accepted:
        return None
    path = Path(dialog.selectedFiles()[0])
    session.settings.set("folder", str(path.parent))
    return path
