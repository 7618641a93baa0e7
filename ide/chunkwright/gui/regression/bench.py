"""Keeps the test results up with the grammar, for the panels that show them."""

import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QFileSystemWatcher, QObject, Signal

from chunkwright.evaluation.gold.suites import suite_beside
from chunkwright.evaluation.regression import history
from chunkwright.evaluation.regression.baselines import Baseline, baseline_path
from chunkwright.formats import ReadOptions
from chunkwright.gui.regression.checking import Checker
from chunkwright.gui.regression.results import Gold, Results
from chunkwright.gui.regression.sources import Draft, Request
from chunkwright.gui.session import Session
from chunkwright.gui.workspace.disk import Stamp, exists, stamp_of
from chunkwright.gui.workspace.documents import key_of
from chunkwright.gui.workspace.running import precision_of, verdicts_of
from chunkwright.gui.workspace.state import Place
from chunkwright.gui.workspace.visits import Visit
from chunkwright.model.analysis import Analysis
from chunkwright.model.errors import Progress

TESTS, BLAME = "tests", "blame"
"""Keys of jobs. Work with the engines of a run belongs in the lane `TESTS`."""
SETTING, REMEMBERED = "tests by grammar", 50
PAUSE, PAUSE_WORDS = 0.25, 5000
"""On so many words, a run waits a little more than so many seconds for the next keystroke."""


def bench_of(session: Session) -> "Evaluator":
    return session.findChild(Evaluator) or Evaluator(session)


def wait_for_typing(words: int, progress: Progress) -> None:
    for _ in range(6 if words > PAUSE_WORDS else 0):
        time.sleep(PAUSE / 5)
        progress(0.0)


class Evaluator(QObject):
    """`changed` follows new results, and `state_changed` the start or the end of a run as well.

    `files` are the suites and corpora that the user added. Gold is scored after `level`: "" is the last, and None
    leaves the choice to `scored_level`.
    """

    changed = Signal()
    state_changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session, self._workspace = session, session.workspace
        self._watcher = QFileSystemWatcher(self)
        self._watcher.fileChanged.connect(self._check_files)
        self._watcher.directoryChanged.connect(self._check_files)
        self._stamps: dict[Path, Stamp] = {}
        self._main, self._awake = "", False
        self._request: Request | None = None
        self.results: Results | None = None
        self.files: dict[str, ReadOptions] = {}
        self.level: str | None = None
        self.labels: tuple[str, ...] = ()
        self.draft: Draft | None = None
        session.grammar_opened.connect(self._start_over)
        session.checked.connect(self.run)
        session.corpus_changed.connect(self.run)
        self._start_over()

    @property
    def running(self) -> bool:
        return self._session.jobs.running(TESTS)

    @property
    def current(self) -> bool:
        """The results are those of the grammar and the tests as they are now."""
        return self.results is not None and self.results.request is self._request and self._workspace.fresh

    @property
    def gold(self) -> Gold | None:
        """The corpus whose scores are shown."""
        golds = self.results.golds if self.results else ()
        return next((it for it in golds if it.source.name == self._chosen), golds[-1] if golds else None)

    @property
    def suite(self) -> Path | None:
        """Where sentences are added. It need not exist yet."""
        grammar = self._workspace.grammar_path
        return Path(key_of(suite_beside(grammar))) if grammar else None

    def place(self, place: Place) -> Place:
        """A sentence of the open text needs no note on where it is from."""
        return replace(place, note="") if place.corpus is self._workspace.corpus else place

    def add(self, file: str | Path, options: ReadOptions | None = None) -> None:
        self.files[key_of(file)] = options or ReadOptions()
        self._chosen = key_of(file)
        self._set_up()

    def remove(self, file: str) -> None:
        self.files.pop(file, None)
        self._set_up()

    def score_after(self, level: str) -> None:
        self.level = level
        self._set_up()

    def score_only(self, labels: tuple[str, ...]) -> None:
        if labels != self.labels:
            self.labels = labels
            self._set_up()

    def choose(self, name: str) -> None:
        self._chosen = name
        self._publish()

    def set_draft(self, draft: Draft | None) -> None:
        if draft and not self.draft:
            self._chosen = draft.name
        self.draft = draft
        self.run()

    def wake(self) -> None:
        """Until a panel needs them, no tests are run."""
        if not self._awake:
            self._awake = True
            self._start_over()

    def run(self) -> None:
        workspace, jobs, checker = self._workspace, self._session.jobs, self._checker
        if not self._awake or workspace.compiled is None or workspace.opened is None:
            self.state_changed.emit()
            return
        if self._main != workspace.main:  # Saved under another name, the grammar keeps its tests.
            self._main = workspace.main
            self._remember()
        suite, texts = self.suite, workspace.texts()
        files = {str(suite): ReadOptions()} if suite and (exists(suite) or str(suite) in texts) else {}
        request = self._request = Request(
            workspace.compiled,
            workspace.opened,
            workspace.grammar_path,
            texts,
            files | self.files,
            workspace.corpus,
            self.draft,
            self.level,
            self.labels,
        )
        corpora = [workspace.corpus, *(it.corpus for it in self.results.run.sources)] if self.results else []
        words = sum(len(corpus.word_ids) for corpus in corpora if corpus)

        def work(progress: Progress) -> Results:
            wait_for_typing(words, progress)
            while words > PAUSE_WORDS and jobs.running("parse"):  # Both at once would crowd out the window.
                time.sleep(PAUSE / 5)
                progress(0.0)
            return checker.check(request, progress)

        self.failure = ""
        self._watch()
        jobs.cancel(BLAME)
        jobs.start(TESTS, work, self._take, title="Testing", failed=self._fail, stopped=self.state_changed.emit)
        self.state_changed.emit()

    def parse(self, place: Place, upto: str | None, done: Callable[[Analysis], object]) -> None:
        """Gives `done` an analysis of just this sentence."""
        if cascade := self._workspace.cascade:
            chain = self._checker.chain
            self._session.jobs.start(
                f"parse for a test {id(place.corpus)} {place.index}",
                lambda _: chain.engine(cascade).parse(place.corpus.select([place.index]), upto),
                done,
                lane=TESTS,
                until_edit=False,
            )

    def save_baseline(self, note: str, failed: Callable[[str], object]) -> None:
        """The results must be `current`, and the grammar must have a file."""
        assert self.results
        run, texts, main = self.results.run, self.results.request.compiled.texts, self._workspace.main

        def work(_: Progress) -> None:
            history.save_run(run, Baseline.of(run, texts[main], texts), main, note)

        def done(_: None) -> None:
            self._session.message.emit(f"Saved {baseline_path(main)}.")
            self.run()

        self._session.jobs.start("baseline", work, done, lane=TESTS, until_edit=False, failed=failed)

    def _start_over(self) -> None:
        self._session.jobs.cancel(TESTS)
        self._checker, self._main, self._chosen, self.failure = Checker(), self._workspace.main, "", ""
        self._request, self.results, self.files, self.level, self.labels = None, None, {}, None, ()
        match self._session.settings.get(SETTING, dict[str, Any]()).get(self._main):
            case {"files": list(files), "level": str() | None as level, "labels": list(labels)}:
                self.files = {it.text: it.reading for it in map(Visit.from_json, files) if it}
                self.level, self.labels = level, tuple(map(str, labels))
        self._publish()
        self.run()

    def _set_up(self) -> None:
        self._remember()
        self.run()

    def _remember(self) -> None:
        settings = self._session.settings
        known = [pair for pair in settings.get(SETTING, dict[str, Any]()).items() if pair[0] != self._main]
        files = [Visit(self._main, file, options).as_json() for file, options in self.files.items()]
        own = {"files": files, "level": self.level, "labels": list(self.labels)}
        settings.set(SETTING, dict([*known[-REMEMBERED:], (self._main, own)]))
        settings.write()

    def _take(self, results: Results) -> None:
        self.results = results
        self._publish()

    def _fail(self, cause: str) -> None:
        self.failure = cause
        self.state_changed.emit()

    def _publish(self) -> None:
        gold, corpus = self.gold, self._workspace.corpus
        own = next((it for it in self.results.golds if it.source.corpus is corpus), None) if self.results else None
        precision = precision_of(gold.score) if gold else {}
        verdicts = verdicts_of(own.score) if own else {}
        if self.results:
            self._session.take_over_scores(gold.score.f1 if gold else None, precision, verdicts)
        self.changed.emit()
        self.state_changed.emit()

    def _stamps_now(self) -> dict[Path, Stamp]:
        grammar = self._workspace.grammar_path
        beside = [suite_beside(grammar), baseline_path(grammar)] if grammar else []
        return {path: stamp_of(path) for path in (*beside, *map(Path, self.files))}

    def _watch(self) -> None:
        """A file that is saved by renaming drops out of a watch, so its folder is watched too."""
        self._stamps = self._stamps_now()
        wanted = {str(it) for path in self._stamps for it in (path, path.parent) if exists(it)}
        watched = {*self._watcher.files(), *self._watcher.directories()}
        if watched - wanted:
            self._watcher.removePaths(list(watched - wanted))
        if wanted - watched:
            self._watcher.addPaths(list(wanted - watched))

    def _check_files(self) -> None:
        if self._stamps != self._stamps_now():
            self.run()
