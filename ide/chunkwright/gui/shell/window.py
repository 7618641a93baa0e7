"""The main window: the editor in the middle, and the panels around it."""

from __future__ import annotations

from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, Qt, QTimer, qVersion
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QApplication, QMainWindow, QSizePolicy

from chunkwright.gui.editor.area import EditorArea
from chunkwright.gui.editor.commands import EditorCommands
from chunkwright.gui.jobs import describe
from chunkwright.gui.session import Session
from chunkwright.gui.shell.docks import Docks
from chunkwright.gui.shell.layouts import WindowLayout
from chunkwright.gui.shell.menus import Menus
from chunkwright.gui.shell.opening import Opening
from chunkwright.gui.shell.recovery import Recovery
from chunkwright.gui.shell.saving import Saving
from chunkwright.gui.shell.status import StatusBar
from chunkwright.gui.shell.toolbar import Toolbar
from chunkwright.gui.shell.trail import Trail
from chunkwright.gui.shell.watching import Watcher
from chunkwright.gui.widgets.elided import Elided
from chunkwright.gui.widgets.plain import about, complain
from chunkwright.gui.workspace import desktop

if TYPE_CHECKING:
    from chunkwright.gui.dialogs.manual import Manual


class MainWindow(QMainWindow):
    def __init__(self, session: Session, size: tuple[int, int] = (1366, 768)) -> None:
        super().__init__()
        self.session, self._workspace = session, session.workspace
        self.manual: Manual | None = None
        self.area = EditorArea(session)
        self.stale = Elided()
        self.stale.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.stale.setContentsMargins(12, 0, 0, 0)
        self.stale.setMinimumWidth(1)
        self.stale.setAlignment(Qt.AlignmentFlag.AlignVCenter)
        self.commands, self.saving = EditorCommands(session, self.area), Saving(session, self.area)
        self.opening = Opening(self, session, self.area.notices, self.may_leave)
        self.recovery, self.watcher = Recovery(session), Watcher(session, self.area.notices)
        self.docks, self.status = Docks(self, self.area, session), StatusBar(session, self.area)
        self.trail = Trail(session, self.area, self.docks)
        self.menus = Menus(self)
        self.addToolBar(Toolbar(session, self.menus.actions, self.stale))
        self.setCentralWidget(self.area)
        self.setStatusBar(self.status)
        self.setWindowIcon(QIcon(str(desktop.ICON)))
        self.setAcceptDrops(True)
        self.setContentsMargins(4, 0, 4, 0)
        self.resize(*size)
        self.docks.reset()
        for signal in (session.documents_changed, session.edited, session.corpus_changed):
            signal.connect(self._name)
        session.problems_changed.connect(self._mark_stale)
        session.rule_requested.connect(lambda *draft: session.when_checked(partial(self._make_rule, *draft)))
        session.test_requested.connect(self._make_test)
        self._name()

    def restore_layout(self) -> bool:
        if not self.restoreGeometry(QByteArray.fromBase64(self.session.settings.get("geometry", "").encode())):
            return False
        self.docks.load()
        return True

    def work_in(self, layout: WindowLayout) -> None:
        """Moves to a layout, with the keyboard in its main part."""
        self.docks.switch(layout)
        main = (dock for dock in self.docks.by_name.values() if dock.spec.area == layout.main and dock.in_front)
        if dock := next(main, None):
            dock.panel().take_up()
        elif self._workspace.documents:
            self.area.editor.setFocus()

    def to_editor(self) -> None:
        self.docks.uncover_editor()
        self.area.editor.setFocus()

    def may_leave(self) -> bool:
        return all(panel.may_close() for panel in self.docks.built()) and self.saving.may_discard()

    def shut_down(self) -> None:
        self.watcher.close()
        self.status.clearMessage()
        self.session.close()
        self.recovery.close()

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.may_leave():
            event.ignore()
            return
        settings = self.session.settings
        settings.set("geometry", bytes(self.saveGeometry().toBase64().data()).decode())
        self.docks.store()
        self.opening.remember()
        self.store_look()
        self.hide()
        self.shut_down()

    def store_look(self) -> None:
        """At once, so that it outlasts a crash."""
        settings, theme = self.session.settings, self.session.theme
        settings.set("theme", theme.mode)
        settings.set("zoom", theme.zoom)
        settings.write()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        path = next(Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile())
        QTimer.singleShot(0, self, partial(self.opening.open_dropped, path))

    def export(self) -> None:
        from chunkwright.gui.dialogs.export import export_analysis

        export_analysis(self, self.session)

    def export_view(self) -> None:
        """Of the panel that has the keyboard, or else of the largest in sight."""
        focus = QApplication.focusWidget() or self
        panels = [panel for panel in self.docks.built() if panel.in_sight]
        if panel := max(panels, key=lambda it: (it.isAncestorOf(focus), it.width() * it.height()), default=None):
            panel.export()

    def open_palette(self) -> None:
        from chunkwright.gui.dialogs.palette import Palette

        Palette(self, self.session, self.menus.actions).run()

    def change_keys(self) -> None:
        from chunkwright.gui.dialogs.keys import KeysDialog

        dialog = KeysDialog(self, self.session.keymap)
        dialog.exec()
        dialog.deleteLater()

    def train_tagger(self) -> None:
        from chunkwright.gui.dialogs.train_tagger import TrainTagger

        TrainTagger(self, self.session).run()

    def show_manual(self, page: str) -> None:
        from chunkwright.gui.dialogs.manual import Manual

        self.manual = self.manual or Manual(self, self.session.theme)
        self.manual.show()
        self.manual.raise_()
        self.manual.open_page(page)

    def install_entry(self) -> None:
        try:
            self.session.message.emit(f"Chunkwright is in the applications menu now: {desktop.install_entry()}")
        except OSError as error:
            complain(self, "The menu entry could not be written.", describe(error))

    def about(self) -> None:
        about(
            self,
            f"Chunkwright {version('chunkwright')}\n\nWrite, debug and regression-test cascaded finite-state grammars."
            f"\n\nIt uses Qt {qVersion()} through PySide6, and Material Design icons through QtAwesome.",
        )

    def _make_rule(self, pattern: str, before_level: str | None) -> None:
        from chunkwright.gui.dialogs.make_rule import MakeRule

        if self._workspace.fresh:
            MakeRule(self, self.session, pattern, before_level).run()
        else:
            complain(self, "The grammar has an error.", "Mend it first, and then make the rule.")

    def _make_test(self) -> None:
        from chunkwright.gui.dialogs.make_test import MakeTest

        if self._workspace.traced:
            MakeTest(self, self.session).run()
        else:
            complain(self, "There is no sentence to make a test from.", "Open a text, or type one in the debugger.")

    def _mark_stale(self) -> None:
        workspace, told = self._workspace, ""
        if workspace.stale and workspace.checked:
            error = workspace.checked.errors[0]
            file = "" if error.span.file == workspace.main else f"{Path(error.span.file).name}, "
            state = "Results are stale" if workspace.cascade else "No results"
            told = f"{state}: {file}line {error.span.line}: {error.message}"
        self.stale.say(told, "bad")

    def _name(self) -> None:
        workspace = self._workspace
        names = [
            Path(file).name for file in (workspace.main, workspace.corpus.file if workspace.corpus else "") if file
        ]
        shown = " · ".join(names).replace("[*]", "[*][*]")
        self.setWindowTitle(f"[*]{shown} — Chunkwright" if names else "[*]Chunkwright")
        self.setWindowModified(any(document.modified for document in workspace.documents.values()))
