"""A click on a file, level or rule shows it in the editor."""

from PySide6.QtCore import QModelIndex, QPoint, Qt
from PySide6.QtGui import QAction, QIcon, QKeySequence, QPainter
from PySide6.QtWidgets import QLineEdit, QMenu, QStyle, QStyleOptionViewItem, QVBoxLayout

from chunkwright.gui import registry
from chunkwright.gui.outline.rows import Entry, filtered, flattened, is_open, outline
from chunkwright.gui.panel import Panel
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.hint import Hinted
from chunkwright.gui.widgets.plain import named
from chunkwright.gui.widgets.table import Cells, Column, Index, Table
from chunkwright.model.errors import Span

INDENT = 11
ICONS = {"file": "file-document-outline", "define": "equal", "list": "format-list-bulleted", "rule": "circle-small"}


class Indenting(Cells):
    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        entry, shifted = self.model.rows[index.row()], QStyleOptionViewItem(option)
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(option.rect, option.palette.highlight())
        shifted.rect = option.rect.adjusted(INDENT * entry.depth, 0, 0, 0)
        font = shifted.font
        font.setBold(entry.kind == "level")
        shifted.font = font
        super().paint(painter, shifted, index)


class OutlinePanel(Panel):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._entries: list[Entry] = []
        self._contents: object = None
        self._toggled: set[tuple[str, str, str]] = set()
        columns = [Column("Name", lambda it: it.name, icon=self._icon), Column("Matches", self._count, 5, True)]
        self.table = Table("Outline", columns, stretch=0)
        self.table.horizontalHeader().hide()
        self.table.setColumnWidth(1, self.fontMetrics().horizontalAdvance("00,000") + 10)
        self.table.setItemDelegateForColumn(0, Indenting(self.table.model()))
        self.table.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.page = Hinted(self.table)
        self.filter = named(QLineEdit(placeholderText="Filter", clearButtonEnabled=True), "Filter the outline")
        self.setFocusProxy(self.table)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        layout.addWidget(self.filter)
        layout.addWidget(self.page)
        self.filter.textChanged.connect(self._list)
        self.filter.returnPressed.connect(self._take_first)
        for key, opened in (("Left", False), ("Right", True)):
            action = QAction(self, shortcut=QKeySequence(key), shortcutContext=Qt.ShortcutContext.WidgetShortcut)
            action.triggered.connect(lambda _=False, opened=opened: self._open(self.table.current(), opened))
            self.table.addAction(action)
        self.table.chosen.connect(self._choose)
        self.table.doubleClicked.connect(self._double_clicked)
        self.table.customContextMenuRequested.connect(self._offer)
        self.follow(self._refresh, session.checked)
        self.follow(self._mark_rule, session.rule_changed)
        self.follow(self.table.refresh, session.analysis_changed, session.breakpoints_changed)

    def _refresh(self) -> None:
        names = self.workspace.names
        if names and (self.workspace.main, names.contents) == self._contents:
            return
        self._contents = names and (self.workspace.main, names.contents)
        entries = outline(names, self.workspace.main) if names else []
        self.page.set_hint("" if entries else "The grammar's files, levels and rules will be listed here.")
        if entries != self._entries:
            self._entries = entries
            self._list()

    def _list(self) -> None:
        text = self.filter.text().strip()
        self.table.set_rows(list(filtered(self._entries, text) if text else flattened(self._entries, self._toggled)))
        self._mark_rule()

    def _take_first(self) -> None:
        text = self.filter.text().strip()
        if text and (row := next((at for at, it in enumerate(self.table.rows) if it.depth and it.matches(text)), None)):
            self.table.click = None
            self._choose(row)

    def _mark_rule(self) -> None:
        rule = self.workspace.rule
        rows = (row for row, entry in enumerate(self.table.rows) if entry.name == rule and entry.kind == "rule")
        self.table.mark(next(rows, -1))

    def _icon(self, entry: Entry) -> QIcon:
        if entry.members and (entry.kind != "file" or not is_open(entry, self._toggled)):
            return self.theme.icon("chevron-down" if is_open(entry, self._toggled) else "chevron-right", "muted")
        if entry.kind == "rule" and entry.name in self.workspace.breakpoints:
            return self.theme.icon("circle-medium", "bad")
        return self.theme.icon(ICONS.get(entry.kind, "minus"), "muted")

    def _count(self, entry: Entry) -> str:
        rules = [entry] if entry.kind == "rule" else entry.members if entry.kind == "level" else []
        if entry.kind == "level" and is_open(entry, self._toggled):
            return ""
        counts = [count for rule in rules if (count := self.workspace.match_count(rule.name)) is not None]
        return f"{sum(counts):,}" if counts else ""

    def _open(self, entry: Entry | None, opened: bool) -> None:
        if entry and entry.members and not self.filter.text() and opened != is_open(entry, self._toggled):
            self._toggled ^= {entry.key}
            self.table.set_rows(list(flattened(self._entries, self._toggled)))
            self.table.mark(self.table.rows.index(entry))

    def _choose(self, row: int) -> None:
        entry, click, names = self.table.rows[row], self.table.click, self.workspace.names
        on_arrow = click is not None and click.x() < INDENT * entry.depth + 22
        if entry.members and (on_arrow or entry.kind == "group"):
            self._open(entry, not is_open(entry, self._toggled))
        elif entry.kind == "rule" and click is not None and self.table.columnAt(click.x()) == 1:
            self.session.show_matches(entry.name)
        elif entry.kind == "file":
            self.session.show_span(Span(entry.file))
        elif names:
            for symbol in names.statements(entry.file):
                if (symbol.kind, symbol.name) == entry[:2]:
                    self.session.show_span(symbol.statement)
                    self.session.select_rule(entry.name if entry.kind == "rule" else None)

    def _double_clicked(self, index: QModelIndex) -> None:
        entry = self.table.rows[index.row()]
        if entry.kind == "rule":
            self.session.show_matches(entry.name)

    def _offer(self, point: QPoint) -> None:
        entry = self.table.current()
        if entry and entry.kind == "rule":
            menu = QMenu(self)
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            menu.addAction("Show matches", lambda: self.session.show_matches(entry.name))
            menu.addAction(
                "List its sentences",
                lambda: self.session.ask_panel(registry.SENTENCES, lambda it: it.show_rule(entry.name)),
            )
            menu.addAction("Toggle breakpoint", lambda: self.session.toggle_breakpoint(entry.name))
            menu.popup(self.table.viewport().mapToGlobal(point))
