"""Makes the panels that are out of sight, a slice at a time, so that the first showing of one is quick."""

from collections.abc import Iterable, Iterator

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtWidgets import QApplication

from chunkwright.gui.session import Session
from chunkwright.gui.shell.dock import Dock

REST_MS = 60


class Preparing(QObject):
    """Works only while nothing else does. Modules are imported by a job, since an import cannot be sliced."""

    def __init__(self, docks: Iterable[Dock], session: Session) -> None:
        super().__init__(session)
        self._session, self._slices = session, self._work(list(docks))
        self._timer = QTimer(self, interval=REST_MS)
        self._timer.timeout.connect(self._go_on)
        self._timer.start()

    @property
    def done(self) -> bool:
        return not self._timer.isActive()

    def _go_on(self) -> None:
        at_rest = self._session.idle and QApplication.mouseButtons() == Qt.MouseButton.NoButton
        if at_rest and next(self._slices, True):
            self._timer.stop()

    def _work(self, docks: list[Dock]) -> Iterator[None]:
        specs = [dock.spec for dock in docks]
        self._session.jobs.start(
            "import panels", lambda _: [spec.load() for spec in specs], lambda _: None, until_edit=False
        )
        yield
        for dock in docks:
            yield from dock.making
