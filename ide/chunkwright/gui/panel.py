"""What every panel is built on. `registry.py` makes it known to the window."""

from collections.abc import Callable, Iterator
from typing import Protocol, runtime_checkable

from PySide6.QtCore import QTimer, SignalInstance
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QToolButton, QWidget

from chunkwright.gui.session import Session
from chunkwright.gui.widgets.buttons import tool_button


@runtime_checkable
class Undoing(Protocol):
    def undo(self) -> bool | None:
        """Called while the keyboard is in this widget. False leaves it to the editor."""


@runtime_checkable
class Redoing(Protocol):
    def redo(self) -> None: ...


@runtime_checkable
class SavingOwn(Protocol):
    def save_here(self) -> bool:
        """Called while the keyboard is in this widget. False has the grammar saved instead."""


class Panel(QWidget):
    """It may be made at any time before it is first shown, so it leaves all work to `follow`."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session, self.workspace, self.theme = session, session.workspace, session.theme
        self._overdue: dict[Callable[[], object], None] = {}

    def follow(self, refresh: Callable[[], object], *signals: SignalInstance) -> None:
        """Calls `refresh` when the panel is first shown, and after each signal. A hidden panel catches up later."""

        def due() -> None:
            if self.in_sight:
                refresh()
            else:
                self._overdue[refresh] = None

        self._overdue[refresh] = None
        for signal in signals:
            signal.connect(due)

    def making(self) -> Iterator[None]:
        """What is left to do after `__init__`. A large panel yields between its parts, so that the window can draw."""
        yield from ()

    @property
    def in_sight(self) -> bool:
        return self.isVisible() and not self.visibleRegion().isEmpty()

    def take_up(self) -> None:
        """Called when the user moves to the layout of which this is the main panel."""
        self.setFocus()

    def catch_up(self) -> None:
        while self._overdue:
            refresh = next(iter(self._overdue))
            del self._overdue[refresh]
            refresh()

    def showEvent(self, event: QShowEvent) -> None:
        """A panel behind another's tab is shown too, outside the window."""
        super().showEvent(event)
        if self.in_sight:
            self.catch_up()
        else:
            QTimer.singleShot(0, self, lambda: self.catch_up() if self.in_sight else None)

    def export(self) -> None:
        """Writes the table or the figure that the user is at."""
        from chunkwright.gui.exporting.views import export_from

        export_from(self, self.session)

    def export_button(self) -> QToolButton:
        return tool_button(self.theme, "export-variant", "Export this table or figure…", self.export)

    def may_close(self) -> bool:
        """Asked before the window closes or opens another grammar. A panel with unsaved work prompts here."""
        return True
