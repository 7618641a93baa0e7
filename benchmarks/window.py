"""How the window keeps up with a large text: `python -m benchmarks.window CORPUS [--grammar NAME]`.

The corpus, in a format whose files can be joined, is repeated to 200,000 words and then to a million; `--words 1` takes
it once. Each size runs in a new process with empty settings, on the screen if there is one. Under Xvfb, drawing is
measured too. Edits are timed on the first sentence whose length is nearest to 30 words.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from chunkwright.gui.shell.window import MainWindow

EDITS, SENTENCES, ROUNDS, USUAL_LENGTH = 20, 30, 5, 30
TYPED = 'DT? w=NN [lemma="be"] -> NP || IN _ ;'
PANEL_SECONDS = 3
"""For so long a panel's own work is watched. Some of it, such as trying each rule, takes minutes."""
SENTENCE_JOBS = ("check", "trace", "moment", "result", "facts")
Timing = tuple[float, float]
"""Milliseconds by the clock, and of the processor's time in all threads."""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--grammar", default="english", help="a shipped name, or a file, which is not changed")
    parser.add_argument("--words", type=int, nargs="+", default=[200_000, 1_000_000])
    parser.add_argument("--cold", action="store_true", help="start without Numba's compiled code, as after installing")
    parser.add_argument("--at-once", action="store_true", help="show each panel before it has been prepared")
    parser.add_argument("--started", type=float, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.started:
        measure(options.grammar, options.corpus, options.started, options.at_once)
        return

    from benchmarks.common import repeated, user_folders  # Its imports must not count in the window's start.

    for words in options.words:
        with tempfile.TemporaryDirectory() as folder:
            text, environment = repeated(options.corpus, words, folder), os.environ | user_folders(folder)
            if options.cold:
                environment["NUMBA_CACHE_DIR"] = folder
            if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
                environment["QT_QPA_PLATFORM"] = "offscreen"
            arguments = [str(text), "--grammar", options.grammar, "--started", str(time.time())]
            arguments += ["--at-once"] * options.at_once
            subprocess.run([sys.executable, "-m", "benchmarks.window", *arguments], env=environment, check=True)


class Stalls:
    """The longest time for which the event loop did not turn, since it was last asked.

    The GUI thread's own computing is given too: unlike a stall, it does not grow when the machine is busy.
    """

    def __init__(self) -> None:
        from PySide6.QtCore import Qt, QTimer

        self._last, self._longest = (time.perf_counter(), time.thread_time()), (0.0, 0.0)
        self._timer = QTimer(interval=5, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._turn)
        self._timer.start()

    def longest(self) -> str:
        self._turn()
        longest, self._longest = self._longest, (0.0, 0.0)
        return f"longest stall {1000 * longest[0]:.0f} ms, longest computing {1000 * longest[1]:.0f} ms"

    def _turn(self) -> None:
        now = time.perf_counter(), time.thread_time()
        self._longest = max(self._longest[0], now[0] - self._last[0]), max(self._longest[1], now[1] - self._last[1])
        self._last = now


def run_until(condition: Callable[[], object]) -> None:
    from PySide6.QtCore import QCoreApplication, QEventLoop

    while not condition():
        QCoreApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)


def run_for(seconds: float) -> None:
    end = time.perf_counter() + seconds
    run_until(lambda: time.perf_counter() > end)


def measure(grammar: str, text: Path, started: float, at_once: bool) -> None:
    from PySide6.QtCore import QCoreApplication, QEvent

    from chunkwright.formats import ReadOptions
    from chunkwright.gui import application
    from chunkwright.gui.shell.layouts import LAYOUTS
    from chunkwright.gui.shell.preparing import Preparing

    window = application.make_window(application.start_qt())
    application.open_first(window, Path(grammar), text, ReadOptions())
    session, workspace, stalls = window.session, window.session.workspace, Stalls()
    run_until(lambda: window.windowHandle().isExposed() and workspace.checked)
    usable = time.time() - started
    stalls.longest()
    run_until(lambda: workspace.trace)
    traced = time.time() - started
    run_until(lambda: workspace.parsed and session.idle)
    assert workspace.corpus and workspace.cascade
    print(f"{len(workspace.corpus.word_ids):,} words, {len(workspace.cascade.rules):,} rules")
    print(
        f"  start: editor {usable:.2f} s, first sentence {traced:.2f} s, all done {time.time() - started:.2f} s;",
        end=" ",
    )
    print(stalls.longest())
    if at_once:
        session.findChild(Preparing).deleteLater()
        QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        show_panels(window, stalls)
        return
    run_until(lambda: session.findChild(Preparing).done)
    print(f"  preparing the panels, until {time.time() - started:.2f} s: {stalls.longest()}")
    for layout in LAYOUTS:
        window.work_in(layout)
        run_until(lambda: session.idle)
        report(f"{layout.name}, edit to current sentence", edit(window), stalls)
        report(f"{layout.name}, edit to the whole text", edit(window, ("parse",)), stalls)
        report(f"{layout.name}, edit to scores and tests", edit(window, ("parse", "tests")), stalls)
        report(f"{layout.name}, another sentence", change_sentence(window), stalls)
    report("another layout", change_layout(window), stalls)
    window.work_in(LAYOUTS[0])
    type_rule(window)
    print(f"  typing a rule, key by key: {stalls.longest()}")
    scroll(window)
    print(f"  scrolling and choosing sentences: {stalls.longest()}")
    show_panels(window, stalls)


def show_panels(window: "MainWindow", stalls: Stalls) -> None:
    """Each in turn. Then the window is shut."""
    session = window.session
    for name in window.docks.by_name:
        window.docks.show(name)
        run_for(0.1)
        end = time.perf_counter() + PANEL_SECONDS
        run_until(lambda end=end: session.idle or time.perf_counter() > end)
        session.jobs.stop_shown()
        print(f"  first showing of {name}: {stalls.longest()}")
    window.shut_down()


def report(title: str, timings: Iterator[Timing], stalls: Stalls) -> None:
    stalls.longest()
    delays, computing = zip(*timings, strict=True)
    print(f"  {title}: median {statistics.median(delays):.0f} ms, worst {max(delays):.0f} ms,", end=" ")
    print(f"median computing {statistics.median(computing):.0f} ms; {stalls.longest()}")


def timed(window: "MainWindow", act: Callable[[], object], later_jobs: tuple[str, ...] = ()) -> Timing:
    """Until every panel in sight that shows the current sentence has painted it, and the later jobs have ended."""
    from PySide6.QtCore import QCoreApplication, QEvent

    jobs, workspace = window.session.jobs, window.session.workspace
    start, computed = time.perf_counter(), time.process_time()
    act()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    run_until(lambda: not any(map(jobs.running, SENTENCE_JOBS + later_jobs)))
    QCoreApplication.sendPostedEvents(None, QEvent.Type.UpdateRequest)
    timing = 1000 * (time.perf_counter() - start), 1000 * (time.process_time() - computed)
    debugger, result = (window.docks.by_name[name].built for name in ("debugger", "result"))
    shown = (debugger if debugger and debugger.in_sight else result.canvas).moment.traced
    assert not workspace.stale, workspace.problems[0]
    assert (shown.engine.cascade, shown.place) == (workspace.cascade, workspace.place)
    run_for(0.3)
    return timing


def edit(window: "MainWindow", later_jobs: tuple[str, ...] = ()) -> Iterator[Timing]:
    """Lets rules all over the grammar's own file take one more optional word, some while the text is being parsed."""
    from chunkwright.gui.workspace.state import Place

    session, workspace = window.session, window.session.workspace
    lengths = workspace.corpus.bounds[1:] - workspace.corpus.bounds[:-1]
    session.go_to(Place(workspace.corpus, int(abs(lengths - USUAL_LENGTH).argmin())))
    for number in range(EDITS):
        rules = workspace.compiled.rules_by_file.get(workspace.main) or workspace.cascade.rules
        rule = rules[number * len(rules) // EDITS]
        session.show_span(rule.span)
        run_for(0.05)
        editor = window.area.editor
        at = editor.source.index("->", rule.span.start)
        yield timed(window, partial(editor.put, at, at, f'"word{workspace.revision}"? '), later_jobs)
        assert not (later_jobs and workspace.behind)
        if number % 4 == 3:
            run_until(lambda: session.idle)


def change_sentence(window: "MainWindow") -> Iterator[Timing]:
    """To sentences all over the text."""
    from chunkwright.gui.workspace.state import Place

    corpus = window.session.workspace.corpus
    for number in range(SENTENCES):
        yield timed(window, partial(window.session.go_to, Place(corpus, number * len(corpus) // SENTENCES)))


def change_layout(window: "MainWindow") -> Iterator[Timing]:
    """Each time after a change of sentence, so that the layout has something new to draw."""
    from chunkwright.gui.shell.layouts import LAYOUTS
    from chunkwright.gui.workspace.state import Place

    corpus = window.session.workspace.corpus
    for number, layout in enumerate(LAYOUTS * ROUNDS):
        window.session.go_to(Place(corpus, number % len(corpus)))
        run_for(0.3)
        yield timed(window, partial(window.work_in, layout))


def type_rule(window: "MainWindow") -> None:
    """Real keys, eight a second. The grammar is broken after most of them, and completions are offered."""
    from PySide6.QtTest import QTest

    workspace = window.session.workspace
    rules = workspace.compiled.rules_by_file.get(workspace.main) or workspace.cascade.rules
    window.session.show_span(rules[len(rules) // 2].span)
    for letter in TYPED:
        QTest.keyClick(window.area.editor, letter)
        run_for(0.125)
    run_until(lambda: window.session.idle)


def scroll(window: "MainWindow") -> None:
    table = window.docks.show("sentences").table
    for step in range(101):
        row = (len(table.rows) - 1) * step // 100
        table.verticalScrollBar().setValue(row)
        if step % 10 == 0:
            table.chosen.emit(row)
        run_for(0.02)


if __name__ == "__main__":
    main()
