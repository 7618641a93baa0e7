"""The debugger's row of step buttons, with its slider and its choice of views."""

from bisect import bisect_right

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QHBoxLayout, QMenu, QSlider, QToolButton, QWidget

from chunkwright.gui.debugger import COMMANDS, stepping
from chunkwright.gui.debugger.views import VIEWS
from chunkwright.gui.theme import Theme
from chunkwright.gui.widgets.buttons import tool_button
from chunkwright.gui.widgets.controls import tab_bar
from chunkwright.gui.widgets.elided import Elided
from chunkwright.gui.widgets.plain import PlainLabel, named
from chunkwright.gui.workspace.state import Position
from chunkwright.model.trace import Trace


class Controls(QWidget):
    """`commanded` names a method of the panel. `slid` gives a position."""

    commanded = Signal(str)
    slid = Signal(object)

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self._theme = theme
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
        layout.addWidget(self._button("to_input"))
        for unit in ("level", "match", "item"):
            layout.addWidget(self._button(f"previous_{unit}", "chevron-left"))
            layout.addWidget(PlainLabel(unit, "muted"))
            layout.addWidget(self._button(f"next_{unit}", "chevron-right"))
        layout.addWidget(self._button("to_result"))
        layout.addWidget(self._button("next_breakpoint"))
        for widget, stretch in ((self.slider, 1), (self.where, 4), (self.views, 0)):
            layout.addSpacing(8)
            layout.addWidget(widget, stretch)
        for tool in (self._button("type_sentence"), self._button("export"), more):
            layout.addWidget(tool)
        self.slider.valueChanged.connect(lambda value: self.slid.emit(self._stops[value]))

    def _button(self, method: str, icon: str = "") -> QToolButton:
        command = next(command for command in COMMANDS if command.method == method)
        button = tool_button(
            self._theme, icon or command.icon, command.text.replace("&", ""), lambda: self.commanded.emit(method)
        )
        if keys := QKeySequence(command.shortcut).toString(QKeySequence.SequenceFormat.NativeText):
            button.setToolTip(f"{button.toolTip()} ({keys})")
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.buttons[method] = button
        return button

    def show_position(self, trace: Trace | None, position: Position | None) -> None:
        self._stops = stepping.stops(trace, "match") if trace else [None]
        self.slider.blockSignals(True)
        self.slider.setMaximum(len(self._stops) - 1)
        self.slider.setValue(bisect_right(self._stops, stepping.order(position), key=stepping.order) - 1)
        self.slider.blockSignals(False)
        for widget in (self.slider, *self.buttons.values()):
            widget.setEnabled(trace is not None or widget is self.buttons["type_sentence"])
        self.where.say(stepping.describe(trace, position) if trace else "")
