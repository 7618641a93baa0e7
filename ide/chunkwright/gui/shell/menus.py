"""The menus and the toolbar, and so all the shortcuts of the window as a whole."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QPoint, Qt
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QApplication, QLineEdit, QMenu, QPlainTextEdit, QTextEdit, QWidget

from chunkwright.gui.editor.rule_editor import RuleEditor
from chunkwright.gui.panel import Redoing, SavingOwn, Undoing
from chunkwright.gui.registry import PANELS
from chunkwright.gui.shell.layouts import EARLIER, LAYOUTS
from chunkwright.gui.theme import MODES
from chunkwright.gui.widgets.plain import menu_text
from chunkwright.gui.workspace import visits
from chunkwright.gui.workspace.mends import mend_for
from chunkwright.model.shipped import shipped_grammars

if TYPE_CHECKING:
    from chunkwright.gui.shell.window import MainWindow

TITLES = ("&File", "&Edit", "&View", "&Grammar", "&Debug", "&Test", "E&xamples", "&Help")
CONTEXT = (
    "Take the suggestion",
    "Go to definition",
    "Find uses",
    "Rename…",
    "Show the rule's matches",
    "Toggle breakpoint",
)

TextField = QLineEdit | QPlainTextEdit | QTextEdit


def _around_focus() -> Iterator[QWidget]:
    """The widget that has the keyboard, and then each that holds it."""
    widget = QApplication.focusWidget()
    while widget is not None:
        yield widget
        widget = widget.parentWidget()


class Menus(QObject):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window, self._session, self._area = window, window.session, window.area
        self._menus = {title.replace("&", ""): window.menuBar().addMenu(title) for title in TITLES}
        self._menu = self._menus["File"]
        self.actions: dict[str, QAction] = {}
        self._keys: dict[str, str] = {}
        for build in (self._file, self._edit, self._view, self._grammar, self._panels, self._examples, self._help):
            build()
        self._menu = self._menus["File"]
        self._menu.addSeparator()
        self._add("&Quit", window.close, "Ctrl+Q").setMenuRole(QAction.MenuRole.QuitRole)
        self._session.keymap.changed.connect(self._bind)
        self._session.keymap.define(self._keys)
        self._area.editor_added.connect(self._give_context_menu)

    def _add(self, text: str, act: Callable[[], object], keys: str = "", icon: str = "") -> QAction:
        """`keys` may hold several shortcuts, with spaces between them."""
        name = text.replace("&", "")
        action = self.actions[name] = self._menu.addAction(text)
        self._keys[name] = keys
        action.triggered.connect(lambda: act())
        if icon:
            self._session.theme.set_icon(action, icon)
        return action

    def _bind(self) -> None:
        for name, action in self.actions.items():
            action.setShortcuts(self._session.keymap.keys(name))

    def _file(self) -> None:
        window, opening, saving = self._window, self._window.opening, self._window.saving
        self._add("&New grammar…", opening.new, "Ctrl+N", "file-plus-outline")
        self._add("&Open a grammar…", opening.choose_grammar, "Ctrl+O", "folder-open-outline")
        self._recent("&Recent grammars", "grammar", opening.revisit)
        self._add("I&mport a Constraint Grammar…", opening.import_cg3)
        self._add("&Import an NLTK grammar…", opening.import_nltk)
        self._add("&Learn a grammar…", opening.learn)
        self._menu.addSeparator()
        self._add("Open a &text…", opening.choose_text, "Ctrl+Shift+O", "text-box-outline")
        self._recent("Recent te&xts", "text", lambda it: self._session.open_text(it.text, it.reading, it.sentence))
        self._add("Read the text in another &way…", opening.reread_text)
        self._add("Train a ta&gger…", window.train_tagger)
        self._menu.addSeparator()
        self._add("&Save", self._save, "Ctrl+S", "content-save-outline")
        self._add("Save &as…", saving.save_as, "Ctrl+Shift+S")
        self._add("&Close this tab", lambda: saving.close_document(self._area.editor.file), "Ctrl+W")
        self._add("&Export the analysis…", window.export, "Ctrl+E")
        self._add("Export this table or &figure…", window.export_view, "Ctrl+Shift+X")

    def _recent(self, title: str, kind: str, revisit: Callable[[visits.Visit], object]) -> None:
        def fill() -> None:
            menu.clear()
            for visit in visits.recent(self._session.settings, kind):
                path = Path(getattr(visit, kind))
                menu.addAction(menu_text(f"{path.name}  —  {path.parent}"), partial(revisit, visit))
            if menu.isEmpty():
                menu.addAction("None yet").setEnabled(False)

        menu = self._menu.addMenu(title)
        menu.aboutToShow.connect(fill)

    def _edit(self) -> None:
        self._menu, area, commands = self._menus["Edit"], self._area, self._window.commands
        self._add("&Undo", self._undo, "Ctrl+Z", "undo")
        self._add("&Redo", self._redo, "Ctrl+Shift+Z Ctrl+Y", "redo")
        self._menu.addSeparator()
        for action in (
            self._add("Cu&t", lambda: self._field().cut(), "Ctrl+X"),
            self._add("&Copy", lambda: self._field().copy(), "Ctrl+C"),
            self._add("&Paste", lambda: self._field().paste(), "Ctrl+V"),
        ):
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)  # Each widget takes these keys itself.
        self._menu.addSeparator()
        self._add("&Find…", area.find_bar.open, "Ctrl+F", "magnify")
        self._add("Find &next", area.find_bar.find_next, "F3 Ctrl+G")
        self._add("Find pre&vious", area.find_bar.find_previous, "Shift+F3 Ctrl+Shift+G")
        self._add("R&eplace…", partial(area.find_bar.open, replacing=True), "Ctrl+H")
        self._add("Go to &line…", commands.go_to_line, "Ctrl+L")
        self._menu.addSeparator()
        self._add("Toggle co&mment", lambda: area.editor.toggle_comment(), "Ctrl+/")
        self._add("C&omplete", lambda: area.editor.completer.offer(), "Ctrl+Space")
        self._menu.addSeparator()
        self._add("&Keys…", self._window.change_keys)

    def _save(self) -> None:
        owner = next((it for it in _around_focus() if isinstance(it, SavingOwn)), None)
        if owner is None or not owner.save_here():
            self._window.saving.save()

    def _undo(self) -> None:
        owner = next((it for it in _around_focus() if isinstance(it, Undoing)), None)
        if owner is None or owner.undo() is False:
            self._area.editor.undo()

    def _redo(self) -> None:
        next((it for it in _around_focus() if isinstance(it, Redoing)), self._area.editor).redo()

    def _field(self) -> TextField:
        return next((it for it in _around_focus() if isinstance(it, TextField)), self._area.editor)

    def _view(self) -> None:
        self._menu, area, theme, docks = self._menus["View"], self._area, self._session.theme, self._window.docks
        self._layouts()
        self._getting_about()
        self._add("&Editor", self._window.to_editor, "Alt+0")
        for number, (name, dock) in enumerate(docks.by_name.items(), 1):
            self._add(dock.spec.title, partial(docks.focus, name), f"Alt+{number}" if number < 10 else "")
        self._menu.addSeparator()
        self._add("&Arrange panels by hand", docks.toggle_handles).setCheckable(True)
        self._add("&Reset the layout", docks.reset)
        self._menu.addSeparator()
        self._add("&Fold or unfold this level", lambda: area.editor.folding.toggle_at_cursor(), "Ctrl+[")
        self._add("Fold all &levels", lambda: area.editor.folding.fold_all())
        self._add("&Unfold all levels", lambda: area.editor.folding.unfold_all(), "Ctrl+]")
        self._add("&Next file", partial(area.turn, 1), "Ctrl+Tab")
        self._menu.addSeparator()
        self._add("Zoom &in", lambda: theme.apply(zoom=theme.zoom + 1), "Ctrl++ Ctrl+=")
        self._add("Zoom &out", lambda: theme.apply(zoom=theme.zoom - 1), "Ctrl+-")
        self._add("Normal si&ze", lambda: theme.apply(zoom=0), "Ctrl+0")
        self._menu, group = self._menu.addMenu("&Theme"), QActionGroup(self)
        for mode, text in zip(MODES, ("As the &system", "&Light", "&Dark"), strict=True):
            action = group.addAction(self._add(text, partial(theme.apply, mode)))
            action.triggered.connect(self._window.store_look)
            action.setCheckable(True)
            action.setChecked(mode == theme.mode)

    def _layouts(self) -> None:
        window, docks, group = self._window, self._window.docks, QActionGroup(self)
        entries = {}
        for number, layout in enumerate((*LAYOUTS, EARLIER), 1):
            text = "Earlier arrangement" if layout is EARLIER else layout.name
            entries[layout] = group.addAction(self._add(text, partial(window.work_in, layout), f"Ctrl+{number}"))
        maximise = self._add("&Maximise this panel", docks.toggle_maximised, "Ctrl+Shift+M", "arrow-expand")
        for action in (*entries.values(), maximise):
            action.setCheckable(True)
        self._menu.addSeparator()

        def follow() -> None:
            entries[docks.layout].setChecked(True)
            entries[EARLIER].setVisible(docks.has_earlier)
            maximise.setChecked(docks.maximised is not None)

        docks.rearranged.connect(follow)

    def _getting_about(self) -> None:
        trail = self._window.trail
        back = self._add("&Back", trail.back, "Alt+Left", "arrow-left")
        forward = self._add("For&ward", trail.forward, "Alt+Right", "arrow-right")
        self._add("&Go to anything…", self._window.open_palette, "Ctrl+P Ctrl+Shift+P", "compass-outline")
        self._menu.addSeparator()

        def follow() -> None:
            back.setEnabled(bool(trail.behind))
            forward.setEnabled(bool(trail.ahead))

        trail.changed.connect(follow)
        follow()

    def _grammar(self) -> None:
        self._menu, commands, session = self._menus["Grammar"], self._window.commands, self._session
        self._add("Make a &rule…", session.make_rule, "Ctrl+R", "code-brackets")
        self._add("Make a &test…", session.make_test, "Ctrl+T", "flask-outline")
        self._menu.addSeparator()
        self._add("Go to &definition", commands.go_to_definition, "F12")
        self._add("Find &uses", commands.find_uses, "Shift+F12")
        self._add("Re&name…", commands.rename, "F2")
        self._add("Show the rule's &matches", commands.show_matches, "Ctrl+M")
        self._menu.addSeparator()
        self._add("Next &problem", commands.next_problem, "F4")
        self._add("Take the &suggestion", commands.take_suggestion, "Ctrl+.")
        self._menu = self._menus["Debug"]
        self._add("Toggle &breakpoint", commands.toggle_breakpoint, "F9")
        self._menu.addSeparator()
        self._add("Next &difference from the gold", partial(session.step_difference, 1), "Ctrl+J")
        self._add("Previous difference from the &gold", partial(session.step_difference, -1), "Ctrl+Shift+J")

    def _panels(self) -> None:
        docks = self._window.docks
        for spec in PANELS:
            for title in {entry.menu for entry in spec.entries}:
                self._menus[title].addSeparator()
            for entry in spec.entries:
                self._menu = self._menus[entry.menu]
                self._add(entry.text, partial(docks.call, spec, entry.act, entry.shows_panel), entry.keys, entry.icon)

    def _examples(self) -> None:
        self._menu, opening = self._menus["Examples"], self._window.opening
        for name in shipped_grammars():
            self._add(name, partial(opening.open_example, name))
        self._menu.addSeparator()
        self._add("&Restore this example as it was shipped", opening.restore_example)

    def _help(self) -> None:
        self._menu, window = self._menus["Help"], self._window
        self._add("&Manual", partial(window.show_manual, "window"), "F1")
        self._add("&Tour", partial(window.show_manual, "tour"))
        self._add("The rule &language", partial(window.show_manual, "language"))
        self._add("&Constraint Grammar", partial(window.show_manual, "constraint-grammar"))
        self._menu.addSeparator()
        if sys.platform not in ("win32", "darwin"):
            self._add("Add Chunkwright to the applications m&enu", window.install_entry)
        self._add("&About Chunkwright", window.about).setMenuRole(QAction.MenuRole.AboutRole)

    def _give_context_menu(self, editor: RuleEditor) -> None:
        editor.customContextMenuRequested.connect(self._offer)

    def _offer(self, point: QPoint) -> None:
        editor = self._area.editor
        if not editor.textCursor().hasSelection():
            editor.setTextCursor(editor.cursorForPosition(point))
        menu: QMenu = editor.createStandardContextMenu()
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        first = menu.actions()[0]
        mendable = any(
            mend_for(it, self._session.workspace) for it in editor.problems_within(editor.offset, editor.offset)
        )
        menu.insertActions(first, [self.actions[name] for name in CONTEXT[not mendable :]])
        menu.insertSeparator(first)
        menu.popup(editor.viewport().mapToGlobal(point))
