"""Runs other programs over a stream of text, and turns their failures into messages.

Threads only move bytes. The input is drawn, and the output handed on, by the caller's own thread, and new input is
drawn only when no output waits, so memory stays flat however long the text is.
"""

import os
import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import suppress
from queue import Empty, SimpleQueue
from threading import Thread
from typing import IO

from chunkwright.model.errors import InputError, input_error

TIMEOUT_VARIABLE, TIMEOUT = "CHUNKWRIGHT_TAGGER_TIMEOUT", 60.0
Command = str | Sequence[Sequence[str]]
"""A line for the shell, or the arguments of each program of a pipeline."""

_PACKAGES = {"lt-proc": "lttoolbox", "hfst-lookup": "hfst", "cg-proc": "cg3", "apertium-tagger": "apertium"}
_PIECE, _SAID = 1 << 15, 2000


def _patience() -> float:
    with suppress(ValueError):
        if (seconds := float(os.environ.get(TIMEOUT_VARIABLE) or TIMEOUT)) > 0:
            return seconds
    raise input_error(f"{TIMEOUT_VARIABLE} must be a number of seconds above 0")


class Pipe:
    """One run of a command, for which `name` stands in messages.

    `_events` has output, b"" at its end, and None when the next piece of input can be put in the `_inbox`.
    """

    def __init__(self, name: str) -> None:
        self._name, self._said = name, b""
        self._processes: list[subprocess.Popen[bytes]] = []
        self._listeners: list[Thread] = []
        self._events: SimpleQueue[bytes | None] = SimpleQueue()
        self._inbox: SimpleQueue[bytes] = SimpleQueue()

    def run(
        self, command: Command, pieces: Iterable[bytes], pulse: Callable[[], object]
    ) -> Generator[bytes, None, None]:
        """The output, as it comes. `pulse` is called while there is none, and may raise."""
        slices = (piece[at : at + _PIECE] for piece in pieces for at in range(0, len(piece), _PIECE))
        patience, heard, ended = _patience(), time.monotonic(), False
        try:
            self._start(command)
            while not ended or any(process.poll() is None for process in self._processes):
                try:
                    event = self._events.get(timeout=0.005 if ended else 0.2)
                except Empty:
                    pulse()
                    if time.monotonic() - heard > patience:
                        advice = f"{TIMEOUT_VARIABLE} gives it longer"
                        raise self.error(f"has not answered for {patience:g} s, and was stopped ({advice})") from None
                    continue
                if event is None:
                    self._inbox.put(next(slices, b""))
                elif event:
                    yield event
                else:
                    ended = True
                heard = time.monotonic()
            for at, process in reversed(list(enumerate(self._processes))):
                if status := process.returncode:
                    cause = f"failed with status {status}" if status > 0 else f"was ended by signal {-status}"
                    raise self.error(cause if isinstance(command, str) else f"{cause}, in {command[at][0]}")
        finally:
            self._stop()

    def _start(self, command: Command) -> None:
        for stage in [command] if isinstance(command, str) else command:
            if not isinstance(stage, str) and not shutil.which(stage[0]):
                package = _PACKAGES.get(stage[0], stage[0])
                raise self.error(f"needs the program {stage[0]}, which is not installed: its package is {package}")
            before = self._processes[-1].stdout if self._processes else None
            try:
                process = subprocess.Popen(
                    stage,
                    shell=isinstance(stage, str),
                    stdin=before or subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.PIPE,
                    start_new_session=True,  # So that a shell's children can be ended with it.
                )
            except (OSError, ValueError) as error:
                raise self.error(f"cannot be started: {error}") from None
            self._processes.append(process)
            self._listeners.append(_started(self._listen, process.stderr))
            if before:
                before.close()
        _started(self._write, self._processes[0].stdin)
        _started(self._read, self._processes[-1].stdout)

    def _write(self, stream: IO[bytes]) -> None:
        with suppress(OSError), stream:  # A program that stops reading is judged by its status and its words.
            self._events.put(None)
            while piece := self._inbox.get():
                stream.write(piece)
                stream.flush()
                self._events.put(None)

    def _read(self, stream: IO[bytes]) -> None:
        with stream:
            while piece := os.read(stream.fileno(), 1 << 16):
                self._events.put(piece)
        self._events.put(b"")

    def _listen(self, stream: IO[bytes]) -> None:
        with stream:
            while piece := os.read(stream.fileno(), 1 << 16):
                self._said = (self._said + piece)[-_SAID:]

    def error(self, cause: str) -> InputError:
        """Ends the programs, and adds what they said."""
        self._stop()
        for listener in self._listeners:
            listener.join(1)
        said = "".join(filter(str.isprintable, " ".join(self._said.decode(errors="replace").split())))
        return input_error(f"this tagger {cause}" + f". It said: {said}" * bool(said), self._name)

    def _stop(self) -> None:
        self._inbox.put(b"")
        for process in self._processes:
            if process.returncode is None:
                if sys.platform == "win32":
                    subprocess.run(["taskkill", "/F", "/T", "/PID", str(process.pid)], capture_output=True, check=False)
                else:
                    with suppress(OSError):
                        os.killpg(process.pid, signal.SIGKILL)
                process.wait()


def _started(work: Callable[[IO[bytes]], None], stream: IO[bytes] | None) -> Thread:
    thread = Thread(target=work, args=(stream,), daemon=True)
    thread.start()
    return thread
