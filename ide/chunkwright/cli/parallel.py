"""Parses and writes the batches of a text in several processes, and hands them on in order."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from dataclasses import replace
from itertools import chain, islice
from typing import NamedTuple

from chunkwright import formats
from chunkwright.engine import Engine
from chunkwright.language.rules import Cascade
from chunkwright.model.collector import relax_collector
from chunkwright.model.corpus import Corpus, Inventory
from chunkwright.model.errors import Diagnostic, input_error
from chunkwright.model.words import Lexicon, Word


class Written(NamedTuple):
    text: str
    warnings: tuple[Diagnostic, ...]
    inventory: Inventory


class WorkerState:
    """What one process keeps between batches: its engine, and its copy of the reader's lexicon."""

    current: "WorkerState"

    def __init__(self, cascade: Cascade, upto: str | None, format: str) -> None:
        self.engine, self.upto, self.writer = Engine(cascade), upto, formats.writer(format)
        self.lexicon = Lexicon()

    def write(self, batch: Corpus) -> Written:
        analysis = self.engine.parse(batch, self.upto)
        return Written(self.writer.batch(analysis), analysis.warnings, Inventory().add(analysis.corpus))


def _begin(cascade: Cascade, upto: str | None, format: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The main process winds up the run.
    threading.Thread(target=_end_with_parent, daemon=True).start()
    relax_collector()
    WorkerState.current = WorkerState(cascade, upto, format)


def _end_with_parent() -> None:
    """A main process that is killed winds up nothing, and its workers would wait for ever."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _work(batch: Corpus, known: int, words: list[Word]) -> Written:
    job = WorkerState.current
    if not known:
        job.lexicon = Lexicon()
    for word in words:
        job.lexicon.add(word)
    return job.write(replace(batch, lexicon=job.lexicon))


def written(batches: Iterable[Corpus], cascade: Cascade, upto: str | None, format: str, jobs: int) -> Iterator[Written]:
    """The processes take turns, and each is sent only the words that it has not seen. A short text starts none."""
    stream = iter(batches)
    first = list(islice(stream, 2))
    if len(first) < 2:
        yield from map(WorkerState(cascade, upto, format).write, first)
        return
    pools: list[ProcessPoolExecutor] = []
    sent: dict[int, tuple[Lexicon, int]] = {}
    pending: deque[Future[Written]] = deque()
    try:
        for number, batch in enumerate(chain(first, stream)):
            if number < jobs:
                context = multiprocessing.get_context("spawn")
                pools.append(ProcessPoolExecutor(1, context, _begin, (cascade, upto, format)))
            lexicon, known = sent.get(number % jobs, (None, 0))
            known = known if lexicon is batch.lexicon else 0
            sent[number % jobs] = batch.lexicon, len(batch.lexicon)
            bare = replace(batch, lexicon=Lexicon())
            pending.append(pools[number % jobs].submit(_work, bare, known, batch.lexicon.words[known:]))
            if len(pending) > 2 * jobs:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    except BrokenProcessPool:
        raise input_error("a worker process was ended, perhaps for lack of memory: try fewer --jobs") from None
    finally:
        for pool in pools:
            pool.shutdown(cancel_futures=True)
