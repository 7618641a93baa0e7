"""What the Edit and Grammar menus do with the name, rule or problem at the editor's cursor."""

from collections import Counter
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QDialog, QInputDialog, QVBoxLayout

from chunkwright.gui.editor.area import EditorArea
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.plain import complain, counted
from chunkwright.gui.widgets.table import Column, Table
from chunkwright.gui.workspace.documents import OpenDocument, key_of
from chunkwright.gui.workspace.mends import mend_for
from chunkwright.gui.workspace.names import Names
from chunkwright.gui.workspace.uses import FeatureUse, feature_uses
from chunkwright.language import Symbol
from chunkwright.model.errors import InputError, Span

ROLES = ("declared", "defined", "set", "tested", "used")


class EditorCommands(QObject):
    def __init__(self, session: Session, area: EditorArea) -> None:
        super().__init__(area)
        self._session, self._workspace, self._area = session, session.workspace, area
        area.editor_added.connect(lambda editor: editor.name_followed.connect(self.go_to_definition))

    def go_to_definition(self) -> None:
        self._with_name(self._show_definition)

    def find_uses(self) -> None:
        editor = self._area.editor
        here = (it for it in feature_uses(editor.source) if it.start <= editor.offset <= it.end)
        if use := next(here, None):
            self._list_feature_uses(use)
        else:
            self._with_name(self._list_uses)

    def rename(self) -> None:
        self._with_name(self._ask_new_name)

    def take_suggestion(self) -> None:
        editor = self._area.editor
        here, line = (editor.offset, editor.offset), editor.extent(editor.textCursor().block())
        for problem in (*editor.problems_within(*here), *editor.problems_within(*line)):
            if mend_for(problem, self._workspace):
                self._session.take_suggestion(problem)
                return
        self._session.message.emit("There is no suggestion for this line.")

    def next_problem(self) -> None:
        editor = self._area.editor
        problems = sorted(self._workspace.problems, key=lambda it: (it.span.file != editor.file.file, it.span.start))
        later = [it for it in problems if it.span.file != editor.file.file or it.span.start > editor.offset]
        if problems:
            self._session.show_span((later or problems)[0].span)
        self._session.message.emit((later or problems)[0].message if problems else "The grammar has no problems.")

    def go_to_line(self) -> None:
        editor = self._area.editor
        here = editor.textCursor().blockNumber() + 1
        line, accepted = QInputDialog.getInt(self._area, "Go to line", "Line:", here, 1, editor.blockCount())
        if accepted:
            editor.show_span(Span(line=line))
            editor.setFocus()

    def toggle_breakpoint(self) -> None:
        if rule := self._rule():
            self._session.toggle_breakpoint(rule)

    def show_matches(self) -> None:
        if rule := self._rule():
            self._session.show_matches(rule)

    def _rule(self) -> str | None:
        editor = self._area.editor
        rule = editor.rule if editor.hasFocus() else self._workspace.rule or editor.rule
        if rule is None:
            self._session.message.emit("Put the cursor on a rule first.")
        return rule

    def _with_name(self, act: Callable[[Names, Symbol], None]) -> None:
        def look() -> None:
            names, editor = self._workspace.names, self._area.editor
            if names and (symbol := names.at(editor.file.file, editor.offset)):
                act(names, symbol)
            else:
                self._session.message.emit("Put the cursor on a name first.")

        self._session.when_checked(look)

    def _show_definition(self, names: Names, symbol: Symbol) -> None:
        definitions = names.definitions(symbol)
        if symbol.kind == "include":
            self._session.show_span(Span(symbol.name))
        elif len(definitions) > 1:
            self._list(f"Definitions of {symbol.name}", [(it.span, "defined") for it in definitions])
        elif definitions:
            self._session.show_span(definitions[0].span)
        else:
            self._session.message.emit(f"The grammar does not define {symbol.name}: it comes from the text.")

    def _list_uses(self, names: Names, symbol: Symbol) -> None:
        roles = ("tested", "set") if symbol.kind == "label" else ("used", "defined")
        self._list_by_role(symbol.name, [(it.span, roles[it.is_definition]) for it in names.occurrences(symbol)])

    def _list_feature_uses(self, wanted: FeatureUse) -> None:
        workspace, places = self._workspace, list[tuple[Span, str]]()
        files = (self._area.editor.file.file, workspace.main, *(workspace.checked.files if workspace.checked else ()))
        for file in dict.fromkeys(it for it in files if it.endswith(".cascade") or it == workspace.main):
            text = "\n".join(self._lines_of(file))
            for use in feature_uses(text):
                if use[:2] == wanted[:2]:
                    places.append(
                        (Span(file, text.count("\n", 0, use.start) + 1, start=use.start, end=use.end), use.role)
                    )
        self._list_by_role(wanted.feature + (f"={wanted.value}" if wanted.value else ""), places)

    def _list_by_role(self, name: str, places: list[tuple[Span, str]]) -> None:
        places = sorted(places, key=lambda it: ROLES.index(it[1]))
        roles = ", ".join(f"{role} in {count:,}" for role, count in Counter(role for _, role in places).items())
        self._list(f"{name}: {counted(len(places), 'place')} ({roles})", places)

    def _ask_new_name(self, names: Names, symbol: Symbol) -> None:
        if self._workspace.stale or symbol.kind == "include" or not names.definitions(symbol):
            why = "Mend the errors first." if self._workspace.stale else "Only the grammar's own names can be renamed."
            self._session.message.emit(why)
            return
        name, accepted = QInputDialog.getText(
            self._area, "Rename", f"New name for this {symbol.kind}:", text=symbol.name
        )
        if accepted and name.strip() != symbol.name:
            try:
                self._rename(names, symbol, name.strip())
            except InputError as error:
                complain(self._area, f"{symbol.name} was not renamed.", str(error))

    def _rename(self, names: Names, symbol: Symbol, name: str) -> None:
        for use in names.occurrences(symbol):
            self._session.document(use.span.file)
        for file, text in names.renamed(symbol, name, self._workspace.main, self._workspace.texts()).items():
            self._session.set_text(file, text)
        if symbol.kind == "rule" and symbol.name in self._workspace.breakpoints:
            self._session.toggle_breakpoint(symbol.name)
            self._session.toggle_breakpoint(name)

    def _list(self, title: str, places: list[tuple[Span, str]]) -> None:
        lines = {file: self._lines_of(file) for file in {span.file for span, _ in places}}
        roles = dict(places)
        columns: list[Column[Span]] = [
            Column("File", lambda span: Path(span.file).name, 20),
            Column("Line", lambda span: str(span.line), 5, numeric=True),
            Column("Text", lambda span: "".join(lines[span.file][span.line - 1 : span.line]).strip()),
            Column("Here it is", roles.__getitem__, 9),
        ]
        dialog, table = QDialog(self._area), Table(title, columns, 2)
        dialog.setWindowTitle(title)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.resize(900, 400)
        QVBoxLayout(dialog).addWidget(table)
        table.set_rows([span for span, _ in places])
        table.selectRow(0)
        table.chosen.connect(lambda row: dialog.done(row + 1))
        if chosen := dialog.exec():
            self._session.show_span(places[chosen - 1][0])

    def _lines_of(self, file: str) -> list[str]:
        try:
            return (self._workspace.documents.get(key_of(file)) or OpenDocument.read(file)).text.split("\n")
        except InputError:
            return []
