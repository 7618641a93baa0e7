"""Arranges the panels around the editor: in one of the layouts, as the user left it, or one panel alone."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, cast

from PySide6.QtCore import QByteArray, QObject, QSize, Qt, QTimer, Signal
from PySide6.QtWidgets import QApplication, QLayout, QMainWindow, QTabWidget, QWidget

from chunkwright.gui.panel import Panel
from chunkwright.gui.registry import PANELS, P, PanelSpec
from chunkwright.gui.session import Session
from chunkwright.gui.shell import layouts
from chunkwright.gui.shell.dock import Dock
from chunkwright.gui.shell.layouts import BOTTOM, EARLIER, LAYOUTS, LEFT, RIGHT, SIDES, TOP, DockSlot, WindowLayout

STATE_VERSION = 1353051766
"""Of Qt's saved states. It is the number that Chunkwright 0.1 used, whose states are still read."""
ACROSS, DOWN = Qt.Orientation.Horizontal, Qt.Orientation.Vertical


class Docks(QObject):
    """`rearranged` follows a change of `layout`, or of what is `maximised`."""

    rearranged = Signal()

    def __init__(self, window: QMainWindow, editor: QWidget, session: Session) -> None:
        super().__init__(window)
        self._window, self._editor, self._session = window, editor, session
        self._handles = False
        self._lent: dict[Dock, QSize] = {}
        self._states: dict[str, QByteArray] = {}
        self._retitling = QTimer(self, singleShot=True, interval=0)
        self._retitling.timeout.connect(self._retitle_unless_dragged)
        self.layout = layouts.WRITE
        self.maximised: QWidget | None = None
        self.by_name = {spec.name: Dock(spec, session) for spec in PANELS}
        window.setDockNestingEnabled(True)
        window.setAnimated(False)
        window.setTabPosition(SIDES.AllDockWidgetAreas, QTabWidget.TabPosition.North)
        for dock in self.by_name.values():
            dock.visibilityChanged.connect(dock.come_into_view)
            dock.visibilityChanged.connect(self._give_back_room)
            dock.maximising.connect(partial(self.toggle_maximised, dock))
            for signal in (dock.dockLocationChanged, dock.topLevelChanged):
                signal.connect(self._retitle_soon)
        session.panel_requested.connect(self.call)
        session.panel_dismissed.connect(lambda spec: self.by_name[spec.name].hide())
        session.span_requested.connect(lambda _, focus: self.uncover_editor() if focus else None)

    # Panels

    def built(self) -> list[Panel]:
        return [dock.built for dock in self.by_name.values() if dock.built]

    def show(self, name: str) -> Panel:
        """If this layout has no place for the panel, the window moves to the first that has."""
        dock = self.by_name[name]
        if self.maximised is not dock:
            self._put_back()
        if dock.isHidden() and not (self._handles or self.layout == EARLIER or self.layout.slot_of(dock.spec.area)):
            self.switch(next(it for it in LAYOUTS if it.slot_of(dock.spec.area)))
        if dock.isHidden():
            self._open(dock)
        dock.raise_()
        dock.come_into_view(True)
        return dock.panel()

    def focus(self, name: str) -> None:
        self.show(name).setFocus()

    def call(self, spec: PanelSpec[P], act: Callable[[P], object] | None, show: bool = True) -> None:
        panel = self.show(spec.name) if show else self.by_name[spec.name].panel()
        if act:
            act(cast(P, panel))

    def _open(self, dock: Dock) -> None:
        """A drawer holds one panel at a time."""
        slot = self.layout.slot_of(dock.spec.area)
        if self.layout.squeezed and self._drawers_are_shut:
            self._lent = {it: it.size() for it in self.by_name.values() if it.in_front}
        if slot and slot.drawer and not self._handles:
            for other in self._in(slot):
                if not other.isFloating() and self._window.dockWidgetArea(other) == slot.side:
                    other.hide()
        dock.show()
        self._retitle()
        if slot and slot.drawer:
            self._size([it for it in self.layout.slots if it.side == slot.side])
            self._squeeze()

    def _squeeze(self) -> None:
        height = int(self.layout.squeezed * self._window.height())
        tops = [dock for slot in self.layout.slots if slot.side == TOP for dock in self._in(slot)]
        if height and tops[0].height() > height:
            self._window.resizeDocks(tops[:1], [height], DOWN)

    @property
    def _drawers_are_shut(self) -> bool:
        return all(dock.isHidden() for slot in self.layout.slots if slot.drawer for dock in self._in(slot))

    def _give_back_room(self) -> None:
        """When the last drawer shuts, the other panels get the sizes that they had before the first opened."""
        if self._lent and self.layout.squeezed and not self.maximised and self._drawers_are_shut:
            sizes, self._lent = self._lent, {}
            self._window.resizeDocks([*sizes], [it.width() for it in sizes.values()], ACROSS)
            self._window.resizeDocks([*sizes], [it.height() for it in sizes.values()], DOWN)

    # Layouts

    def switch(self, layout: WindowLayout) -> None:
        self._put_back()
        if layout != self.layout:
            self._states[self.layout.name], self.layout = self._window.saveState(STATE_VERSION), layout
            with self._rearranging():
                self._restore()

    def reset(self) -> None:
        """This layout as it is shipped."""
        self._put_back()
        if self.layout == EARLIER:
            self.layout = layouts.WRITE
        with self._rearranging():
            self._arrange()

    def toggle_maximised(self, widget: QWidget | None = None) -> None:
        """Gives the whole window to a dock, or else to the panel or the editor that has the keyboard."""
        if self.maximised:
            self._put_back()
            return
        editor, focus = self._editor, QApplication.focusWidget() or self._window
        self.maximised = widget or next((it for it in self.by_name.values() if it.isAncestorOf(focus)), editor)
        self._states[self.layout.name] = self._window.saveState(STATE_VERSION)
        with self._rearranging():
            for other in (editor, *self.by_name.values()):
                other.setVisible(other is self.maximised)

    def uncover_editor(self) -> None:
        if self.maximised is not self._editor:
            self._put_back()

    def toggle_handles(self) -> None:
        self._handles = not self._handles
        self._retitle()

    def _put_back(self) -> None:
        if self.maximised:
            self.maximised = None
            with self._rearranging():
                self._editor.show()
                self._restore()

    @contextmanager
    def _rearranging(self) -> Iterator[None]:
        """Only the panels that end up in front are built and brought up to date."""
        focus = QApplication.focusWidget()
        self._session.jobs.give_way()
        for dock in self.by_name.values():
            dock.blockSignals(True)
        try:
            yield
            self._retitle()
            cast(QLayout, self._window.layout()).activate()
        finally:
            for dock in self.by_name.values():
                dock.blockSignals(False)
        for dock in self.by_name.values():
            dock.come_into_view(dock.in_front)
        if focus and focus.isVisible() and not focus.visibleRegion().isEmpty():
            focus.setFocus()
        self.rearranged.emit()

    def _restore(self) -> None:
        state = self._states.get(self.layout.name)
        if state is None or not self._window.restoreState(state, STATE_VERSION):
            self._arrange()
            return
        for name, dock in self.by_name.items():  # A panel that is newer than the state waits out of sight.
            if name.encode("utf-16-be") not in bytes(state.data()):
                self._window.addDockWidget(BOTTOM, dock, DOWN)
                dock.hide()

    def _arrange(self) -> None:
        window, layout = self._window, self.layout
        for corner, side, end in zip(Qt.Corner, (LEFT, RIGHT) * 2, (TOP, TOP, BOTTOM, BOTTOM), strict=True):
            window.setCorner(corner, end if layout.wide else side)
        for dock in self.by_name.values():
            dock.setFloating(False)
            window.removeDockWidget(dock)
        slots = [(slot, self._in(slot)) for slot in layout.slots]
        for slot, (first, *_) in slots:
            window.addDockWidget(slot.side, first, ACROSS if layout.wide else DOWN)
        for slot, (first, *others) in slots:
            for dock in others:
                window.tabifyDockWidget(first, dock)
            for dock in (first, *others):
                dock.setVisible(not slot.drawer)
            first.raise_()
        for dock in self.by_name.values():
            if not layout.slot_of(dock.spec.area):
                window.addDockWidget(BOTTOM, dock, DOWN)
                dock.hide()
        self._retitle()
        self._size(list(layout.slots))

    def _size(self, slots: list[DockSlot]) -> None:
        window = self._window
        shown = [(slot, dock) for slot in slots for dock in [it for it in self._in(slot) if not it.isHidden()][:1]]
        for way, sizes in (
            (ACROSS, {dock: int(slot.width * window.width()) for slot, dock in shown if slot.width}),
            (DOWN, {dock: int(slot.height * window.height()) for slot, dock in shown if slot.height}),
        ):
            if sizes:
                window.resizeDocks([*sizes], [*sizes.values()], way)

    def _in(self, slot: DockSlot) -> list[Dock]:
        return [dock for area in slot.areas for dock in self.by_name.values() if dock.spec.area == area]

    def _retitle_soon(self) -> None:
        self._retitling.start()

    def _retitle_unless_dragged(self) -> None:
        if QApplication.mouseButtons() != Qt.MouseButton.NoButton and not self._handles:
            self._retitling.start(200)
        else:
            self._retitle()

    def _retitle(self) -> None:
        """A panel with a tab needs no title bar as well, except as a handle to drag it by. Nor does the debugger."""
        for dock in self.by_name.values():
            tabbed = not dock.isFloating() and any(not it.isHidden() for it in self._window.tabifiedDockWidgets(dock))
            slot = self.layout.slot_of(dock.spec.area)
            bare = tabbed or dock.spec.area == "debugger"
            dock.dress(self._handles or dock.isFloating(), bare, slot is None or slot.drawer)

    # Settings

    @property
    def has_earlier(self) -> bool:
        return EARLIER.name in self._states

    def store(self) -> None:
        """The earlier arrangement stays under its old name, `layout`."""
        if not self.maximised:
            self._states[self.layout.name] = self._window.saveState(STATE_VERSION)
        texts = {name: bytes(state.toBase64().data()).decode() for name, state in self._states.items()}
        if EARLIER.name in texts:
            self._session.settings.set("layout", texts.pop(EARLIER.name))
        self._session.settings.set("layouts", {"current": self.layout.name, "states": texts})

    def load(self) -> None:
        settings = self._session.settings
        texts, current = {EARLIER.name: settings.get("layout", "")}, EARLIER.name
        match settings.get("layouts", dict[str, Any]()):
            case {"current": str(current), "states": dict(states)}:
                texts |= states
        self._states = {
            name: QByteArray.fromBase64(str(text).encode(errors="replace")) for name, text in texts.items() if text
        }
        if current in self._states:
            self.layout = next((it for it in (*LAYOUTS, EARLIER) if it.name == current), layouts.WRITE)
            with self._rearranging():
                self._restore()
