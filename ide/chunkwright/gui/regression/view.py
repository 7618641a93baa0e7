"""What the views of tests and of rule order have in common."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import (
    QHBoxLayout,
    QMenu,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from chunkwright.gui import registry
from chunkwright.gui.panel import Panel
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.buttons import button_for
from chunkwright.gui.widgets.hint import Hinted

NO_GOLD = "This needs gold data: open an annotated text, add a gold corpus, or bracket some sentences under Gold."
NO_LABELS = (
    "The text is a treebank, but the grammar gives no relation a label of it, as in "
    "`relation SUBJ(dependent, head) = nsubj;`. Its noun phrases can still be scored."
)


class ResultsView(Panel):
    """A panel, or a page of one, that follows the test results."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.evaluator = session.evaluator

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

    def menu_button(self, menu: QMenu, text: str, icon: str, tip: str = "") -> QToolButton:
        button = button_for(self.key(text, "", lambda: None, icon, tip))
        button.setMenu(menu)
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        return button

    def waiting(self) -> str:
        """Why there are no results, if there are none."""
        if self.evaluator.results:
            return ""
        if self.workspace.cascade is None and not self.session.jobs.running("check"):
            return "Nothing can run until the grammar compiles." if self.workspace.main else "Open a grammar first."
        stopped = self.workspace.fresh and not self.evaluator.running
        return self.evaluator.failure or (
            "The run was stopped. F6 starts it again." if stopped else "Running the tests…"
        )

    def has_gold(self, page: Hinted) -> bool:
        """Shows the page's content if there is gold, and else says how to get some."""
        if waiting := self.waiting():
            page.set_hint(waiting)
        elif self.evaluator.gold is None and (corpus := self.workspace.corpus) and corpus.gold_kind == "dependencies":
            cores = self.evaluator.scoring._replace(cores=True, lenient=False, labels=())
            page.set_hint(NO_LABELS, "Score the noun cores", lambda: self.evaluator.score(cores))
        elif self.evaluator.gold is None:
            page.set_hint(NO_GOLD, "Add a gold corpus…", self._add_gold)
        else:
            page.set_hint("")
        return not page.hint

    def _add_gold(self) -> None:
        self.session.ask_panel(registry.REGRESSION, lambda it: it.add_file())
