"""The debugger's row of step buttons, with its slider and its choice of views."""

from bisect import bisect_right

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QMenu, QSlider, QToolButton, QWidget

from chunkwright.gui.debugger import stepping
from chunkwright.gui.debugger.views import VIEWS
from chunkwright.gui.keymap import Keymap
from chunkwright.gui.registry import DEBUGGER
from chunkwright.gui.theme import Theme
from chunkwright.gui.widgets.buttons import tool_button
from chunkwright.gui.widgets.controls import tab_bar
from chunkwright.gui.widgets.elided import Elided
from chunkwright.gui.widgets.plain import PlainLabel, named
from chunkwright.gui.workspace.state import Position
from chunkwright.model.trace import Trace


class Controls(QWidget):
    """`commanded` gives a menu entry of the panel. `slid` gives a position."""

    commanded = Signal(object)
    slid = Signal(object)

    def __init__(self, theme: Theme, keymap: Keymap) -> None:
        super().__init__()
        self._theme, self._keymap = theme, keymap
        self._stops: list[Position | None] = []
        self.buttons: dict[str, QToolButton] = {}
        self.slider = named(QSlider(Qt.Orientation.Horizontal), "Matches so far")
        self.slider.setPageStep(1)
        self.slider.setMinimumWidth(50)
        self.slider.setMaximumWidth(130)
        self.where = Elided()
        self.views = tab_bar("View", VIEWS)
        self.options = QMenu(self)
        more: QToolButton = tool_button(
            theme, "tune-variant", "Options", lambda: self.options.popup(more.mapToGlobal(more.rect().bottomLeft()))
        )
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self._button("Go to the input"))
        for unit in ("level", "match", "item"):
            layout.addWidget(self._button(f"Previous {unit}", "chevron-left"))
            layout.addWidget(PlainLabel(unit, "muted"))
            layout.addWidget(self._button(f"Next {unit}", "chevron-right"))
        layout.addWidget(self._button("Go to the result"))
        layout.addWidget(self._button("Run to the next breakpoint"))
        for widget, stretch in ((self.slider, 1), (self.where, 4), (self.views, 0)):
            layout.addSpacing(8)
            layout.addWidget(widget, stretch)
        for tool in (self._button("Type a sentence"), self._button("Export the debugger's view…"), more):
            layout.addWidget(tool)
        self.slider.valueChanged.connect(lambda value: self.slid.emit(self._stops[value]))
        keymap.changed.connect(self._give_tips)
        self._give_tips()

    def _give_tips(self) -> None:
        for name, button in self.buttons.items():
            button.setToolTip(self._keymap.tip(name))

    def _button(self, name: str, icon: str = "") -> QToolButton:
        entry = next(entry for entry in DEBUGGER.entries if entry.name == name)
        button = tool_button(self._theme, icon or entry.icon, name, lambda: self.commanded.emit(entry))
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.buttons[name] = button
        return button

    def show_position(self, trace: Trace | None, position: Position | None) -> None:
        self._stops = stepping.stops(trace, "match") if trace else [None]
        self.slider.blockSignals(True)
        self.slider.setMaximum(len(self._stops) - 1)
        self.slider.setValue(bisect_right(self._stops, stepping.order(position), key=stepping.order) - 1)
        self.slider.blockSignals(False)
        for widget in (self.slider, *self.buttons.values()):
            widget.setEnabled(trace is not None or widget is self.buttons["Type a sentence"])
        self.where.say(stepping.describe(trace, position) if trace else "")
