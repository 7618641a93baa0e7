"""Puts the registered panels into docks, and builds each when it is first shown."""

import zlib
from collections.abc import Callable, Iterator
from typing import Any, cast

from PySide6.QtCore import QByteArray, QObject, Qt, QTimer
from PySide6.QtWidgets import QApplication, QDockWidget, QMainWindow, QTabWidget, QVBoxLayout, QWidget

from chunkwright.gui.panel import Panel
from chunkwright.gui.registry import PANELS, Area, P, PanelSpec
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.plain import PlainLabel

SIDES, FEATURE = Qt.DockWidgetArea, QDockWidget.DockWidgetFeature
ALL_FEATURES = FEATURE.DockWidgetMovable | FEATURE.DockWidgetFloatable | FEATURE.DockWidgetClosable
LAYOUT_VERSION = zlib.crc32(" ".join(it.name for it in PANELS).encode()) >> 1
"""A layout that was saved with other panels is not restored."""
TALL = 900
"""From this height on, the window has room for the debugger and the results at once."""


class Dock(QDockWidget):
    """`making` yields between the slices of making the panel. It counts as `built` once it has been asked for."""

    def __init__(self, spec: PanelSpec[Any], session: Session) -> None:
        super().__init__(spec.title)
        self.spec = spec
        self.setObjectName(spec.name)
        self.setAccessibleName(self.spec.title)
        self.setWidget(QWidget())
        self.making = self._make()
        self.built: Panel | None = None
        self._made: Panel | None = None
        self._session, self._title, self._no_title = session, PlainLabel(self.spec.title), QWidget()
        self._title.setContentsMargins(4, 4, 4, 5)
        for bar in (self._title, self._no_title):
            bar.setParent(self)
            bar.hide()

    def panel(self) -> Panel:
        if self.built is None:
            list(self.making)
            if self._made is None:  # An earlier attempt failed.
                list(self._make())
            assert self._made
            self.built = self._made
            self.built.show()
        return self.built

    def _make(self) -> Iterator[None]:
        panel: Panel = self.spec.load()(self._session)
        yield
        yield from panel.making()
        panel.hide()
        layout = QVBoxLayout(self.widget())
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(panel)
        self.widget().setFocusProxy(panel)
        self._made = panel
        yield
        panel.ensurePolished()
        panel.sizeHint()
        yield

    def dress(self, handle: bool, tabbed: bool) -> None:
        """With a `handle`, it has Qt's own title bar, which can float and close it."""
        bar = None if handle else self._no_title if tabbed else self._title
        if bar is not self.titleBarWidget():
            self.setTitleBarWidget(bar)  # type: ignore[arg-type]
        self.setFeatures(ALL_FEATURES if handle else FEATURE.DockWidgetMovable)

    def come_into_view(self, visible: bool) -> None:
        if visible:
            self._session.jobs.give_way()
            self.panel().catch_up()


class Docks(QObject):
    def __init__(self, window: QMainWindow, session: Session) -> None:
        super().__init__(window)
        self._window = window
        self._handles = False
        self._retitling = QTimer(self, singleShot=True, interval=0)
        self._retitling.timeout.connect(self._retitle)
        self.by_name = {spec.name: Dock(spec, session) for spec in PANELS}
        window.setDockNestingEnabled(True)
        window.setAnimated(False)
        window.setCorner(Qt.Corner.BottomLeftCorner, SIDES.LeftDockWidgetArea)
        window.setTabPosition(SIDES.AllDockWidgetAreas, QTabWidget.TabPosition.North)
        for dock in self.by_name.values():
            dock.visibilityChanged.connect(dock.come_into_view)
            for signal in (dock.dockLocationChanged, dock.topLevelChanged):
                signal.connect(self._retitle_soon)
        session.panel_requested.connect(self.call)

    def built(self) -> list[Panel]:
        return [dock.built for dock in self.by_name.values() if dock.built]

    def show(self, name: str) -> Panel:
        dock = self.by_name[name]
        dock.show()
        dock.raise_()
        dock.come_into_view(True)
        return dock.panel()

    def focus(self, name: str) -> None:
        self.show(name).setFocus()

    def state(self) -> QByteArray:
        return self._window.saveState(LAYOUT_VERSION)

    def restore(self, state: QByteArray) -> None:
        if not self._window.restoreState(state, LAYOUT_VERSION):
            self.arrange()
        self._retitle()

    def toggle_handles(self) -> None:
        self._handles = not self._handles
        self._retitle()

    def call(self, spec: PanelSpec[P], act: Callable[[P], object] | None, show: bool = True) -> None:
        panel = self.show(spec.name) if show else self.by_name[spec.name].panel()
        if act:
            act(cast(P, panel))

    def arrange(self) -> None:
        """The standard layout for a window of this size."""
        window, width, height = self._window, self._window.width(), self._window.height()
        lower = (("debugger",), ("results",)) if height >= TALL else (("debugger", "results"),)
        rows = {
            SIDES.LeftDockWidgetArea: [self._in("outline"), self._in("sentences")],
            SIDES.RightDockWidgetArea: [self._in("side")],
            SIDES.BottomDockWidgetArea: [self._in(*areas) for areas in lower],
        }
        for dock in self.by_name.values():
            dock.setFloating(False)
            window.removeDockWidget(dock)
        left, right, bottom = (self._stack(side, [it for it in groups if it]) for side, groups in rows.items())
        self._retitle()
        across, down = Qt.Orientation.Horizontal, Qt.Orientation.Vertical
        for docks, orientation, sizes in (
            (left, across, [min(width * 0.185, 320)] * 2),
            (right, across, [width * 0.235]),
            (left, down, [height * 0.35, height * 0.55]),
            (bottom, down, [height * 0.32, height * 0.26] if height >= TALL else [height * 0.47]),
        ):
            if docks:
                window.resizeDocks([*docks], [int(size) for size in sizes[: len(docks)]], orientation)

    def _retitle_soon(self) -> None:
        self._retitling.start()

    def _retitle(self) -> None:
        """A panel with a tab needs no title bar as well, except as a handle to drag it by."""
        if QApplication.mouseButtons() != Qt.MouseButton.NoButton and not self._handles:
            self._retitling.start(200)
            return
        for dock in self.by_name.values():
            tabbed = not dock.isFloating() and any(not it.isHidden() for it in self._window.tabifiedDockWidgets(dock))
            dock.dress(self._handles or dock.isFloating(), tabbed)

    def _in(self, *areas: Area) -> list[Dock]:
        return [dock for area in areas for dock in self.by_name.values() if dock.spec.area == area]

    def _stack(self, side: Qt.DockWidgetArea, groups: list[list[Dock]]) -> list[Dock]:
        for first, *_ in groups:
            self._window.addDockWidget(side, first, Qt.Orientation.Vertical)
        for first, *others in groups:
            first.show()
            for dock in others:
                self._window.tabifyDockWidget(first, dock)
                dock.blockSignals(True)
                dock.show()
                first.raise_()
                dock.blockSignals(False)
        return [group[0] for group in groups]
