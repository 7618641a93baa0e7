"""The three layouts: where each kind of panel stands around the editor, and how much of the window it takes."""

from typing import NamedTuple

from PySide6.QtCore import Qt

from chunkwright.gui.registry import Area

SIDES = Qt.DockWidgetArea
LEFT, RIGHT, TOP, BOTTOM = (
    SIDES.LeftDockWidgetArea,
    SIDES.RightDockWidgetArea,
    SIDES.TopDockWidgetArea,
    SIDES.BottomDockWidgetArea,
)


class DockSlot(NamedTuple):
    """The panels of these areas, as tabs. Sizes are shares of the window. A `drawer` opens only when asked for."""

    side: Qt.DockWidgetArea
    areas: tuple[Area, ...]
    width: float = 0
    height: float = 0
    drawer: bool = False


class WindowLayout(NamedTuple):
    """A layout as it is shipped. The keyboard goes to its `main` area, or else to the editor.

    If it is `wide`, the top slot has the corners, and the slots on one side stand abreast. While a drawer is open
    under it, the top slot shrinks to the share `squeezed`.
    """

    name: str
    slots: tuple[DockSlot, ...]
    main: Area | None = None
    wide: bool = False
    squeezed: float = 0

    def slot_of(self, area: Area) -> DockSlot | None:
        return next((slot for slot in self.slots if area in slot.areas), None)


WRITE = WindowLayout(
    "Write",
    (
        DockSlot(LEFT, ("outline",), 0.15, 0.45),
        DockSlot(LEFT, ("sentences",), 0.15, 0.45),
        DockSlot(RIGHT, ("result",), 0.24, 0.5),
        DockSlot(RIGHT, ("side",), 0.24, 0.4),
        DockSlot(BOTTOM, ("lookup",), height=0.36, drawer=True),
    ),
)
DEBUG = WindowLayout(
    "Debug",
    (
        DockSlot(TOP, ("debugger",), height=0.6),
        DockSlot(LEFT, ("lookup",), 0.42, drawer=True),
        DockSlot(RIGHT, ("answers",), 0.32, drawer=True),
        DockSlot(RIGHT, ("side", "sentences", "outline"), 0.28),
    ),
    main="debugger",
    wide=True,
    squeezed=0.43,
)
EVALUATE = WindowLayout(
    "Evaluate",
    (
        DockSlot(LEFT, ("results", "lookup", "sentences"), 0.57),
        DockSlot(TOP, ("result", "answers", "side"), height=0.44),
    ),
    main="results",
)
LAYOUTS = (WRITE, DEBUG, EVALUATE)
EARLIER = WRITE._replace(name="Earlier")
"""Stands for the one arrangement that Chunkwright 0.1 saved, which is kept as a fourth layout."""
