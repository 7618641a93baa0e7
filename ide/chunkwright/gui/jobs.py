"""Runs slow work off the GUI thread, and hands its results back on it."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from chunkwright.model.errors import Cancelled, ChunkwrightError, Progress

T = TypeVar("T")

SENTENCE = "sentence"
"""The lane for quick work on the current sentence. The other lanes give way to it."""
CORPUS = "corpus"
"""The lane for work with the engine that parsed the open text."""
TESTS = "tests"
"""The key of the job that runs the tests, and the lane for work with its engines."""

LONGEST_COURTESY, PAINTING = 0.2, 0.05
"""Seconds for which a job pauses at a time, and at most for which the pause outlasts the sentence's work."""
DRAWING_TURNS = 3
"""In so many turns of the event loop, panels have taken up what is new, laid it out and painted it."""


@dataclass(eq=False)
class BackgroundJob:
    key: str
    lane: str
    title: str
    until_edit: bool
    work: Callable[[Progress], Any]
    done: Callable[[Any], object]
    failed: Callable[[str], object] | None
    stopped: Callable[[], object] | None
    share: float = 0.0
    cancelled: bool = False
    started: float = 0.0
    thread: threading.Thread | None = None


def describe(error: Exception) -> str:
    """A failure that the user can mend, in the words of the command line."""
    if isinstance(error, OSError):
        return ": ".join(str(part) for part in (error.filename, error.strerror or error) if part)
    return str(error)


class Jobs(QObject):
    """Jobs in one lane run one at a time, in order; lanes run side by side."""

    changed = Signal()
    failed = Signal(str)
    _ended = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._jobs: list[BackgroundJob] = []
        self._outcomes: list[tuple[BackgroundJob, Any, Exception | None]] = []
        self._closed = False
        self._quiet_until = 0.0
        self._news = threading.Condition()
        self._drawing, self._turns_left = QTimer(self, singleShot=True, interval=0), 0
        self._drawing.timeout.connect(self._turn)
        self._ended.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    def start(
        self,
        key: str,
        work: Callable[[Progress], T],
        done: Callable[[T], object],
        *,
        title: str = "",
        lane: str | None = None,
        until_edit: bool = True,
        failed: Callable[[str], object] | None = None,
        stopped: Callable[[], object] | None = None,
    ) -> None:
        """Runs `work(progress)` on a thread, in place of any job with this key, and then `done(result)` here.

        `work` must not touch Qt or the workspace. A cancelled job is never `done`: `stopped` is called instead,
        unless a newer job has its key. A job with a `title` shows in the status bar, with a stop button.
        """
        if self._closed:
            return
        self._cancel([job for job in self._jobs if job.key == key], tell=False)
        self._jobs.append(BackgroundJob(key, lane or key, title, until_edit, work, done, failed, stopped))
        self._advance()

    def cancel(self, key: str) -> None:
        self._cancel([job for job in self._jobs if job.key == key])

    def cancel_for_edit(self) -> None:
        self._cancel([job for job in self._jobs if job.until_edit])

    def stop_shown(self) -> None:
        self._cancel(self.shown())

    def shown(self) -> list[BackgroundJob]:
        return [job for job in self._jobs if job.title and not job.cancelled]

    def running(self, key: str) -> bool:
        return any(job.key == key and not job.cancelled for job in self._jobs)

    def share(self, key: str) -> float:
        return next((job.share for job in self._jobs if job.key == key and not job.cancelled), 0.0)

    @property
    def idle(self) -> bool:
        return not self._jobs

    def give_way(self) -> None:
        """Has the slow lanes pause while the window draws something new."""
        self._quiet_until = max(self._quiet_until, time.monotonic() + PAINTING)
        self._turns_left = DRAWING_TURNS
        self._drawing.start()

    def _turn(self) -> None:
        self._turns_left -= 1
        if self._turns_left:
            self._drawing.start()
        elif self._quiet_until < math.inf:
            self._quiet_until = 0.0
            with self._news:
                self._news.notify_all()

    def close(self, patience: float = 5.0) -> None:
        """Cancels everything, and waits for the threads to notice."""
        self._closed = True
        self._cancel(self._jobs[:], tell=False)
        deadline = time.monotonic() + patience
        for job in self._jobs:
            if job.thread:
                job.thread.join(max(0.0, deadline - time.monotonic()))
        self._jobs.clear()

    def _cancel(self, jobs: list[BackgroundJob], tell: bool = True) -> None:
        jobs = [job for job in jobs if not job.cancelled]
        for job in jobs:
            job.cancelled = True
            if job.thread is None:
                self._jobs.remove(job)
        for job in jobs:
            if tell and job.stopped:
                job.stopped()
        if jobs:
            self._announce()

    def _advance(self) -> None:
        busy = {job.lane for job in self._jobs if job.thread}
        for job in self._jobs:
            if job.lane not in busy:
                busy.add(job.lane)
                job.started = time.monotonic()
                job.thread = threading.Thread(target=self._run, args=(job,), name=f"job {job.key}", daemon=True)
                job.thread.start()
        if SENTENCE in busy:
            self._quiet_until = math.inf
        elif self._quiet_until == math.inf:
            self._quiet_until = 0.0
            self.give_way()
        self._announce()

    def _announce(self) -> None:
        with self._news:
            self._news.notify_all()
        self.changed.emit()

    def _stand_by(self, job: BackgroundJob) -> None:
        """Blocks a slow job's thread until the current sentence is worked out and drawn, or the job is cancelled."""
        end = time.monotonic() + LONGEST_COURTESY
        with self._news:
            self._news.wait_for(lambda: job.cancelled or self._quiet_until < math.inf, LONGEST_COURTESY)
            self._news.wait_for(
                lambda: job.cancelled or not self._quiet_until, min(self._quiet_until, end) - time.monotonic()
            )

    def _run(self, job: BackgroundJob) -> None:
        may_run_until = 0.0

        def progress(share: float) -> None:
            nonlocal may_run_until
            job.share = share
            if job.lane != SENTENCE and may_run_until < (now := time.monotonic()) < self._quiet_until:
                self._stand_by(job)
                may_run_until = time.monotonic() + (time.monotonic() - now) / 4
            if job.cancelled:
                raise Cancelled

        try:
            progress(0.0)
            self._outcomes.append((job, job.work(progress), None))
        except Exception as error:
            self._outcomes.append((job, None, error))
        if not self._closed:
            self._ended.emit()

    def _deliver(self) -> None:
        if self._closed or not self._outcomes:
            return
        job, result, error = self._outcomes.pop(0)
        self._jobs.remove(job)
        try:
            if job.cancelled or isinstance(error, Cancelled):
                return
            if job.title or job.lane == CORPUS:
                self.give_way()
            if error is None:
                job.done(result)
            elif isinstance(error, ChunkwrightError | OSError):
                (job.failed or self.failed.emit)(describe(error))
            else:
                if job.stopped:
                    job.stopped()
                raise error
        finally:
            self._advance()
