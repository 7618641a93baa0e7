"""Keeps Python's own housekeeping from freezing the window."""

import gc
import sys
import threading

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtGui import QGuiApplication

from chunkwright.gui.jobs import Jobs

SWITCH_SECONDS = 0.0002
"""How long the GUI thread waits for the interpreter each time that Qt calls Python while a job runs."""
STACK_BYTES = 32 << 20
FEW, MANY = 2_000, 12_000


class Housekeeping(QObject):
    """Collects garbage on the GUI thread only, since Qt objects must die there, and only in small doses.

    A large batch of new objects, such as a corpus, is set aside unexamined. All that was set aside is examined
    when the user turns to another program, or has done nothing for a while.
    """

    def __init__(self, application: QGuiApplication, jobs: Jobs) -> None:
        super().__init__(application)
        self._jobs, self._set_aside, self._after_edit = jobs, 0, False
        sys.setswitchinterval(SWITCH_SECONDS)
        threading.stack_size(STACK_BYTES)
        gc.disable()
        gc.freeze()
        self._often, self._at_rest = QTimer(self, interval=200), QTimer(self, interval=60_000, singleShot=True)
        self._often.timeout.connect(self._collect_young)
        self._often.start()
        self._at_rest.timeout.connect(self._collect_all)
        jobs.changed.connect(self._at_rest.start)
        jobs.changed.connect(self._note_edit)
        application.applicationStateChanged.connect(self._state_changed)

    def _note_edit(self) -> None:
        """An edit replaces about as many objects as it makes, so the collector's own count misses them."""
        self._after_edit |= self._jobs.running("check")

    def _collect_young(self) -> None:
        young = gc.get_count()[0]
        if self._after_edit:
            self._after_edit = self._jobs.running("check") or self._jobs.running("trace")
            self._set_aside += max(young, FEW)
            gc.freeze()
        elif young > FEW:
            self._set_aside += young - (gc.collect(0) if young < MANY else 0)
            gc.freeze()

    def _state_changed(self, state: Qt.ApplicationState) -> None:
        if state != Qt.ApplicationState.ApplicationActive:
            self._collect_all()

    def _collect_all(self) -> None:
        if self._set_aside > 25 * MANY and self._jobs.idle:
            self._set_aside = 0
            gc.unfreeze()
            gc.collect()
            gc.freeze()
