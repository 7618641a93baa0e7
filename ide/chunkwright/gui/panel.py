"""What a panel is, and how it makes itself known to the window."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal

from PySide6.QtCore import SignalInstance
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from chunkwright.gui.session import Session

Area = Literal["outline", "sentences", "side", "debugger", "results"]


@dataclass(frozen=True)
class Command:
    """A menu entry that calls a method of the panel. It works before the panel has been built."""

    menu: Literal["File", "Edit", "View", "Grammar", "Debug", "Test"]
    text: str
    method: str
    shortcut: str = ""
    icon: str = ""
    shows_panel: bool = True


@dataclass(frozen=True)
class PanelSpec:
    """A panel's package holds one of these as `PANEL`. `widget` names its class, in the package's `panel` module."""

    title: str
    widget: str
    area: Area
    commands: tuple[Command, ...] = ()


class Panel(QWidget):
    """It may be made at any time before it is first shown, so it leaves all work to `follow` and `wake`."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session, self.workspace, self.theme = session, session.workspace, session.theme
        self._overdue: dict[Callable[[], object], None] = {}

    def follow(self, refresh: Callable[[], object], *signals: SignalInstance) -> None:
        """Calls `refresh` when the panel is first shown, and after each signal. A hidden panel catches up later."""

        def due() -> None:
            if self.isVisible() and not self.visibleRegion().isEmpty():
                refresh()
            else:
                self._overdue[refresh] = None

        self._overdue[refresh] = None
        for signal in signals:
            signal.connect(due)

    def making(self) -> Iterator[None]:
        """What is left to do after `__init__`. A large panel yields between its parts, so that the window can draw."""
        yield from ()

    def wake(self) -> None:
        """Called when the panel is first asked for, even if it stays out of sight."""

    def catch_up(self) -> None:
        while self._overdue:
            refresh = next(iter(self._overdue))
            del self._overdue[refresh]
            refresh()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.catch_up()

    def may_close(self) -> bool:
        """Asked before the window closes or opens another grammar. A panel with unsaved work prompts here."""
        return True
