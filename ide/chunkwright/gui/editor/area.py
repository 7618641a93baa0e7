"""A tab for each open file, with notices above and the find bar below."""

from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QTextCursor
from PySide6.QtWidgets import QTabBar, QTabWidget, QVBoxLayout, QWidget

from chunkwright.gui.editor.find_bar import FindBar
from chunkwright.gui.editor.rule_editor import RuleEditor
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.buttons import tool_button
from chunkwright.gui.widgets.hint import Hinted
from chunkwright.gui.widgets.notices import Notices
from chunkwright.gui.widgets.plain import menu_text, named, tooltip
from chunkwright.gui.workspace.documents import OpenDocument, key_of
from chunkwright.model.errors import Span


class EditorArea(QWidget):
    editor_added = Signal(object)
    close_requested = Signal(object)
    cursor_moved = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._editors: dict[OpenDocument, RuleEditor] = {}
        self.tabs = named(QTabWidget(movable=True), "Open files")
        self.page = Hinted(self.tabs, "No grammar is open. Start one from the File menu, or open an example.")
        self.notices = Notices()
        self.find_bar = FindBar(session.theme, lambda: self.editor)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.notices)
        layout.addWidget(self.page, 1)
        layout.addWidget(self.find_bar)
        self.tabs.currentChanged.connect(self._switched)
        self.find_bar.sought_changed.connect(self._mark_sought)
        session.documents_changed.connect(self._match_documents)
        session.grammar_opened.connect(lambda: self.editor.setFocus())
        session.edited.connect(self._name_tabs)
        session.span_requested.connect(self._show_span)
        self._match_documents()

    @property
    def editor(self) -> RuleEditor:
        editor = self.tabs.currentWidget()
        assert isinstance(editor, RuleEditor)
        return editor

    def turn(self, step: int) -> None:
        self.tabs.setCurrentIndex((self.tabs.currentIndex() + step) % self.tabs.count())
        self.editor.setFocus()

    def return_to(self, document: OpenDocument, cursor: QTextCursor) -> None:
        editor = self._editors[document]
        self.tabs.setCurrentWidget(editor)
        if cursor != editor.textCursor():
            seen = editor.viewport().rect().contains(editor.cursorRect(cursor))
            editor.setTextCursor(cursor)
            if not seen:
                editor.centerCursor()
            self._session.select_rule(editor.rule)

    def _match_documents(self) -> None:
        workspace = self._session.workspace
        for document in workspace.documents.values():
            if document not in self._editors:
                self._add(document)
        for document in [it for it in self._editors if it not in workspace.documents.values()]:
            editor = self._editors.pop(document)
            self.tabs.removeTab(self.tabs.indexOf(editor))
            editor.retire()
        if self._editors:
            self.page.set_hint("")
        self._name_tabs()

    def _add(self, document: OpenDocument) -> None:
        editor = self._editors[document] = RuleEditor(self._session, document)
        editor.cursorPositionChanged.connect(self.cursor_moved)
        index = self.tabs.addTab(editor, "")
        if document.file != self._session.workspace.main:
            close = tool_button(self._session.theme, "close", "Close", lambda: self.close_requested.emit(document))
            close.setFixedSize(16, 16)
            self.tabs.tabBar().setTabButton(index, QTabBar.ButtonPosition.RightSide, close)
        self.editor_added.emit(editor)

    def _name_tabs(self) -> None:
        names = [document.name for document in self._editors]
        for document, editor in self._editors.items():
            folder = f"{Path(document.file).parent.name}/" * (names.count(document.name) > 1)
            index, title = self.tabs.indexOf(editor), menu_text(folder + document.name) + " •" * document.modified
            if self.tabs.tabText(index) != title:
                self.tabs.setTabText(index, title)
            self.tabs.setTabToolTip(index, tooltip(document.file))

    def _show_span(self, span: Span, focus: bool) -> None:
        editor = self._editors[self._session.workspace.documents[key_of(span.file)]]
        self.tabs.setCurrentWidget(editor)
        if span.line or span.end:
            editor.show_span(span)
        if focus:
            editor.setFocus()

    def _switched(self) -> None:
        if self.tabs.count():
            self._mark_sought()
            self.cursor_moved.emit()

    def _mark_sought(self) -> None:
        self.editor.sought = None if self.find_bar.isHidden() else self.find_bar.pattern
        self.editor.dress_soon()
