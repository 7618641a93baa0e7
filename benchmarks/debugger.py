"""How the debugger, inspector and concordance keep up: `python -m benchmarks.debugger CORPUS [--grammar NAME]`.

The corpus, in a format whose files can be joined, is repeated to a million words. The sentence is the one nearest to
60 words. Without a display, set QT_QPA_PLATFORM=offscreen or use xvfb-run.
"""

import argparse
import os
import statistics
import tempfile
import time
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.common import repeated, user_folders
from benchmarks.window import Stalls, run_for, run_until


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--grammar", default="english", help="a shipped name, or a file, which is not changed")
    parser.add_argument("--words", type=int, default=1_000_000)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(user_folders(folder))
        measure(options.grammar, repeated(options.corpus, options.words, folder))


def measure(grammar: str, text: Path) -> None:
    from chunkwright.formats import ReadOptions
    from chunkwright.gui import application
    from chunkwright.gui.debugger.views import VIEWS
    from chunkwright.gui.workspace.state import Place, Selection

    window = application.make_window(application.start_qt())
    application.open_first(window, Path(grammar), text, ReadOptions())
    session, workspace, stalls = window.session, window.session.workspace, Stalls()
    run_until(lambda: workspace.parsed and session.idle)
    corpus, cascade = workspace.corpus, workspace.cascade
    print(f"{len(corpus.word_ids):,} words, {len(cascade.levels)} levels, {len(cascade.rules):,} rules")

    def timed(name: str, acts: Iterable[Callable[[], object]]) -> None:
        delays = []
        stalls.longest()
        for act in acts:
            start = time.perf_counter()
            act()
            run_until(lambda: session.idle)
            delays.append(1000 * (time.perf_counter() - start))
            run_for(0.02)
        print(f"  {name}: median {statistics.median(delays):.0f} ms, worst {max(delays):.0f} ms; {stalls.longest()}")

    debugger = window.docks.show("debugger")
    index = int(np.abs(np.diff(corpus.bounds) - 60).argmin())
    timed("going to the sentence", [partial(session.go_to, Place(corpus, index))])
    for number, view in enumerate(VIEWS):
        timed(f"{view}, first showing", [partial(debugger.controls.views.setCurrentIndex, number)])
        timed(f"{view}, stepping by item", [lambda: debugger.step("item")] * 25)
    debugger.controls.views.setCurrentIndex(0)
    debugger.why_not()
    timed("why not", [partial(session.select, Selection(start, start + 3)) for start in range(10)])
    timed("running to a breakpoint", [debugger.run_to_break] * 10)

    concordance = window.docks.show("concordance")
    timed("searching for every item", [partial(concordance.search_for, ".")])
    concordance.level.setCurrentIndex(0)
    timed("searching for every word", [concordance.pattern.returnPressed.emit])
    header, bar = concordance.lines.horizontalHeader(), concordance.lines.verticalScrollBar()
    print(f"  {concordance.summary.whole}")
    timed("sorting", [partial(header.setSortIndicator, column, header.sortIndicatorOrder()) for column in range(1, 5)])
    timed("scrolling", [partial(bar.setValue, bar.maximum() * step // 30) for step in range(31)])
    timed("counting", [partial(concordance.shown_as.setCurrentIndex, number) for number in (1, 2, 3)])
    window.shut_down()


if __name__ == "__main__":
    main()
