"""The parts from which the views of tests and of rule order are put together."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence, QMouseEvent, QPalette
from PySide6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QSplitter,
    QStyleOptionViewItem,
    QTabBar,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from chunkwright.gui.panel import Panel
from chunkwright.gui.regression.bench import bench_of
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.hint import Hinted
from chunkwright.gui.widgets.plain import named
from chunkwright.gui.widgets.table import Cells, Column, Index, Table

NO_GOLD = "This needs gold data: open an annotated text, add a gold corpus, or bracket some sentences under Gold."


class View(Panel):
    """A panel, or a page of one, that follows the test results."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.bench = bench_of(session)

    def wake(self) -> None:
        self.bench.wake()

    def catch_up(self) -> None:
        self.wake()
        super().catch_up()

    def lay_out(self, content: QWidget, *controls: QWidget, wide: QWidget | None = None) -> None:
        """A slim row of controls, of which `wide` takes the spare room, above the content."""
        layout, row = QVBoxLayout(self), QHBoxLayout()
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        row.setContentsMargins(3, 0, 3, 0)
        row.setSpacing(5)
        for widget in controls:
            row.addWidget(widget, int(widget is wide))
        if controls:
            layout.addLayout(row)
        layout.addWidget(content, 1)

    def key(self, text: str, keys: str, act: Callable[[], object], icon: str = "", tip: str = "") -> QAction:
        """An action whose shortcut works while the focus is in this view."""
        action = QAction(text, self)
        action.setShortcuts([QKeySequence(key) for key in keys.split()])
        action.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        shortcut = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip((tip or text) + (f" ({shortcut})" if keys else ""))
        action.triggered.connect(lambda: act())
        self.addAction(self.theme.set_icon(action, icon) if icon else action)
        return action

    def waiting(self) -> str:
        """Why there are no results, if there are none."""
        if self.bench.results:
            return ""
        if self.workspace.cascade is None and not self.session.jobs.running("check"):
            return "Nothing can run until the grammar compiles." if self.workspace.main else "Open a grammar first."
        stopped = self.workspace.fresh and not self.bench.running
        return self.bench.failure or ("The run was stopped. F6 starts it again." if stopped else "Running the tests…")

    def has_gold(self, page: Hinted) -> bool:
        """Shows the page's content if there is gold, and else says how to get some."""
        if waiting := self.waiting():
            page.set_hint(waiting)
        elif self.bench.gold is None:
            page.set_hint(NO_GOLD, "Add a gold corpus…", lambda: self.session.ask_panel("regression", "add_file"))
        else:
            page.set_hint("")
        return not page.hint


def button_for(action: QAction, text: bool = True) -> QToolButton:
    button = named(QToolButton(autoRaise=True), action.text())
    button.setDefaultAction(action)
    if text:
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return button


def choice(name: str, letters: int) -> QComboBox:
    box = named(QComboBox(minimumContentsLength=letters), name)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setToolTip(name)
    return box


def offer(box: QComboBox, entries: Mapping[str, str], current: str) -> None:
    """Lists titles by their values, without disturbing a list that is open and has not changed."""
    if [(box.itemData(at), box.itemText(at)) for at in range(box.count())] != list(entries.items()):
        box.clear()
        for value, title in entries.items():
            box.addItem(title, value)
    box.setCurrentIndex(max(box.findData(current), 0))


def tab_bar(name: str, titles: Sequence[str]) -> QTabBar:
    bar = named(QTabBar(expanding=False), name)
    for title in titles:
        bar.addTab(title)
    return bar


def side_by_side(*shares: tuple[QWidget, int]) -> QSplitter:
    split = QSplitter(childrenCollapsible=False)
    for at, (widget, _) in enumerate(shares):
        split.addWidget(widget)
        split.setStretchFactor(at, 1)
    split.setSizes([100 * share for _, share in shares])
    return split


class _LinkColor(Cells):
    def fill(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().fill(option, index)
        option.palette.setColor(QPalette.ColorRole.Text, option.palette.link().color())


class LinkedTable(Table):
    """A click in one of the columns of `links` calls its function with the row."""

    def __init__(
        self,
        name: str,
        columns: Sequence[Column[Any]],
        stretch: int,
        links: Mapping[int, Callable[[Any], object]] | None = None,
    ) -> None:
        super().__init__(name, columns, stretch)
        self._links = links or {}
        for column in self._links:
            self.setItemDelegateForColumn(column, _LinkColor(self.model()))
        self.setMinimumSize(60, 40)
        self.setMouseTracking(bool(links))
        self.clicked.connect(self._follow)

    def on_current(self, act: Callable[[], object]) -> None:
        self.selectionModel().currentRowChanged.connect(lambda: act())

    def on_enter(self, act: Callable[[], object]) -> None:
        """Enter, or a double click."""
        self.chosen.connect(lambda: self.click is None and act())
        self.doubleClicked.connect(lambda: act())

    def show_rows(self, rows: Sequence[Any], same: Callable[[Any], object], first: bool = True) -> None:
        """Stays on the row for which `same` gives what it did before, or else at about the same place."""
        old, at, scrolled = self.current(), self.currentIndex().row(), self.verticalScrollBar().value()
        wanted = None if old is None else same(old)
        found = None if old is None else next((n for n, row in enumerate(rows) if same(row) == wanted), None)
        self.set_rows(rows)
        self.verticalScrollBar().setValue(scrolled)
        if rows and (first or found is not None):
            self.mark(min(max(at, 0), len(rows) - 1) if found is None else found)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        index = self.indexAt(event.position().toPoint())
        linked = index.column() in self._links and index.data()
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor if linked else Qt.CursorShape.ArrowCursor)
        super().mouseMoveEvent(event)

    def _follow(self, index: Index) -> None:
        if index.column() in self._links and index.data():
            self._links[index.column()](self.rows[index.row()])
