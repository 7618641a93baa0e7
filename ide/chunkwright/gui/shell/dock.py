"""The frame around one panel, which builds the panel when it is first shown."""

from collections.abc import Iterator
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QDockWidget, QHBoxLayout, QVBoxLayout, QWidget

from chunkwright.gui.panel import Panel
from chunkwright.gui.registry import PanelSpec
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.buttons import tool_button
from chunkwright.gui.widgets.plain import PlainLabel

FEATURE = QDockWidget.DockWidgetFeature
ALL_FEATURES = FEATURE.DockWidgetMovable | FEATURE.DockWidgetFloatable | FEATURE.DockWidgetClosable


class Dock(QDockWidget):
    """`making` yields between the slices of making the panel. It counts as `built` once it has been asked for."""

    maximising = Signal()

    def __init__(self, spec: PanelSpec[Any], session: Session) -> None:
        super().__init__(spec.title)
        self.spec = spec
        self.setObjectName(spec.name)
        self.setAccessibleName(self.spec.title)
        self.setWidget(QWidget())
        self.making = self._make()
        self.built: Panel | None = None
        self._made: Panel | None = None
        self._session, self._title, self._no_title = session, QWidget(), QWidget()
        self._close = tool_button(session.theme, "close", f"Close {spec.title}", self.hide)
        row = QHBoxLayout(self._title)
        row.setContentsMargins(4, 0, 0, 0)
        row.setSpacing(0)
        row.addWidget(PlainLabel(spec.title), 1)
        row.addWidget(
            tool_button(session.theme, "arrow-expand", f"Maximise {spec.title}, or put it back", self.maximising.emit)
        )
        row.addWidget(self._close)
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

    def dress(self, handle: bool, bare: bool, closable: bool) -> None:
        """With a `handle`, it has Qt's own title bar, which can float and close it."""
        bar = None if handle else self._no_title if bare else self._title
        if bar is not self.titleBarWidget():
            self.setTitleBarWidget(bar)  # type: ignore[arg-type]
        self._close.setVisible(closable)
        self.setFeatures(ALL_FEATURES if handle else FEATURE.DockWidgetMovable)

    @property
    def in_front(self) -> bool:
        """Qt keeps a dock that is behind another's tab outside the window."""
        return self.isVisible() and (self.isFloating() or self.geometry().right() >= 0)

    def come_into_view(self, visible: bool) -> None:
        if visible:
            self._session.jobs.give_way()
            self.panel().catch_up()
