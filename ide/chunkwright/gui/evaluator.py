"""The pipeline's last stage: what the grammar is tested on, how gold is scored, and the latest results."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from PySide6.QtCore import QFileSystemWatcher, QObject, Signal

from chunkwright.evaluation.gold.suites import suite_beside
from chunkwright.formats import ReadOptions
from chunkwright.gui.jobs import TESTS
from chunkwright.gui.workspace.disk import Stamp, exists, stamp_of
from chunkwright.gui.workspace.documents import key_of
from chunkwright.gui.workspace.requests import ComparedWith, Draft, Request
from chunkwright.gui.workspace.state import Past, Place, Scoring
from chunkwright.gui.workspace.visits import Visit
from chunkwright.model.analysis import Analysis
from chunkwright.model.errors import Progress

if TYPE_CHECKING:
    from chunkwright.gui.session import Session
    from chunkwright.gui.workspace.last_edit import LastEdit
    from chunkwright.gui.workspace.results import Gold, Results
    from chunkwright.gui.workspace.testing import Checker

BLAME = "blame"
"""The key of the job that traces the errors of a run. The next run ends it."""
SETTING, REMEMBERED = "tests by grammar", 50


class _Shared:
    """The jobs of one grammar share a checker. The first makes it, since its modules take a while to import."""

    @cached_property
    def checker(self) -> Checker:
        from chunkwright.gui.workspace.testing import Checker

        return Checker()


class Evaluator(QObject):
    """`changed` follows new results, and `state_changed` the start or the end of a run as well.

    `files` are the suites and corpora that the user added. Until the user chooses a `scoring`, it is the baseline's.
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
        self._main, self._compares_text = "", False
        self._request: Request | None = None
        self.results: Results | None = None
        self._before_edit: Results | None = None
        self.files: dict[str, ReadOptions] = {}
        self.scoring = Scoring()
        self.draft: Draft | None = None
        self.comparison: ComparedWith | None = None
        session.documents_changed.connect(self._follow_saving)
        session.checked.connect(self._outdate)
        session.corpus_changed.connect(self._outdate)
        self.start_over()

    @property
    def running(self) -> bool:
        return self._session.jobs.running(TESTS) or self._session.pipeline.tests_due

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
    def past(self) -> Past | None:
        return self.results.past if self.results else None

    @property
    def last_edit(self) -> LastEdit | None:
        return self.results.last_edit if self.results else None

    def errors_of(self, change: Literal["fixed", "broke"]) -> Mapping[int, list[int]]:
        """The sentences of the open text in which the last edit fixed or made errors, each with those words."""
        last, corpus = self.last_edit, self._workspace.corpus
        return (last.fixed if change == "fixed" else last.broke).errors.get(corpus.file, {}) if last and corpus else {}

    @property
    def suite(self) -> Path | None:
        """Where sentences are added. It need not exist yet."""
        grammar = self._workspace.grammar_path
        return Path(key_of(suite_beside(grammar))) if grammar else None

    def place(self, place: Place) -> Place:
        return self._workspace.own(place)

    def add(self, file: str | Path, options: ReadOptions | None = None) -> None:
        self.files[key_of(file)] = options or ReadOptions()
        self._chosen = key_of(file)
        self._set_up()

    def remove(self, file: str) -> None:
        self.files.pop(file, None)
        self._set_up()

    def score(self, scoring: Scoring) -> None:
        if scoring != self.scoring:
            self.scoring, self._scoring_chosen = scoring, True
            self._session.pipeline.retrace()
            self._set_up()

    def compare_with(self, comparison: ComparedWith | None) -> None:
        self.comparison, self._compares_text = comparison, True
        self.run()

    def choose(self, name: str) -> None:
        self._chosen = name
        self._publish()

    def set_draft(self, draft: Draft | None) -> None:
        if draft and not self.draft:
            self._chosen = draft.name
        self.draft = draft
        self.run()

    def compare_text(self) -> None:
        """From now on, an open text without gold is set against the baseline too, which takes two more parses."""
        if not self._compares_text:
            self._compares_text = True
            self.run()

    def run(self) -> None:
        self._session.pipeline.test()
        if self._session.pipeline.tests_due:
            self._outdate()

    def begin_edit(self) -> None:
        if self.results and self.results.request.compiled is self._workspace.compiled:
            self._before_edit = self.results

    def start(self) -> None:
        """Only the pipeline calls this."""
        workspace, jobs, shared, before = self._workspace, self._session.jobs, self._shared, self.results
        if before and before.request.compiled is not workspace.compiled:
            before = self._before_edit or before
        if workspace.compiled is None or workspace.opened is None:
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
            self.scoring,
            self._compares_text,
            self.comparison,
            self._stored(),
            workspace.reading,
        )

        def work(progress: Progress) -> Results:
            return shared.checker.check(request, before, progress)

        self.failure = ""
        self._watch()
        jobs.cancel(BLAME)
        jobs.start(TESTS, work, self._take, title="Testing", failed=self._fail, stopped=self.state_changed.emit)
        self.state_changed.emit()

    def parse(self, place: Place, upto: str | None, done: Callable[[Analysis], object]) -> None:
        """Gives `done` an analysis of just this sentence."""
        if cascade := self._workspace.cascade:
            shared = self._shared
            self._session.jobs.start(
                f"parse for a test {id(place.corpus)} {place.index}",
                lambda _: shared.checker.chain.engine(cascade).parse(place.corpus.select([place.index]), upto),
                done,
                lane=TESTS,
                until_edit=False,
            )

    def save_baseline(self, note: str, failed: Callable[[str], object]) -> None:
        """The results must be `current`, and the grammar must have a file."""
        assert self.results
        run, texts, main = self.results.run, self.results.request.compiled.texts, self._workspace.main

        def work(_: Progress) -> Path:
            from chunkwright.evaluation.regression import history
            from chunkwright.evaluation.regression.baselines import Baseline, baseline_path

            history.save_run(run, Baseline.of(run, texts[main], texts), main, note)
            return baseline_path(main)

        def done(path: Path) -> None:
            self._session.message.emit(f"Saved {path}.")
            self.run()

        self._session.jobs.start("baseline", work, done, lane=TESTS, until_edit=False, failed=failed)

    def start_over(self) -> None:
        """Forgets another grammar's tests."""
        self._shared, self._main, self._chosen, self.failure = _Shared(), self._workspace.main, "", ""
        self._request, self.results, self.files, self.scoring = None, None, {}, Scoring()
        self.comparison, self._scoring_chosen, self._before_edit = None, False, None
        match self._session.settings.get(SETTING, dict[str, Any]()).get(self._main):
            case {"files": list(files), "level": str() | None as level, "labels": list(labels), **rest}:
                self.files = {it.text: it.reading for it in map(Visit.from_json, files) if it}
                flags = (rest.get(name) is True for name in ("lenient", "cores", "outermost"))
                self.scoring = Scoring(level, tuple(map(str, labels)), *flags)
                self._scoring_chosen = rest.get("chosen") is True or self.scoring != Scoring()
        self._publish()

    def _outdate(self) -> None:
        self._request = None
        self.state_changed.emit()

    def _set_up(self) -> None:
        self._remember()
        self.run()

    def _remember(self) -> None:
        settings = self._session.settings
        known = [pair for pair in settings.get(SETTING, dict[str, Any]()).items() if pair[0] != self._main]
        files = [Visit(self._main, file, options).as_json() for file, options in self.files.items()]
        scoring = self.scoring if self._scoring_chosen else Scoring()
        own = {"files": files, **scoring._asdict(), "labels": list(scoring.labels), "chosen": self._scoring_chosen}
        settings.set(SETTING, dict([*known[-REMEMBERED:], (self._main, own)]))
        settings.write()

    def _take(self, results: Results) -> None:
        old, self.results = self.past, results
        if not self._scoring_chosen and (saved := results.saved_scoring or Scoring()) != self.scoring:
            self.scoring = saved
            self._session.pipeline.retrace()
            self.run()
        elif (old.cascade if old else self._workspace.cascade) is not results.past.cascade:
            self._session.pipeline.retrace()
        self._publish()

    def _stored(self) -> dict[str, str]:
        return {file: it.stored.text for file, it in self._workspace.documents.items() if it.stored}

    def _follow_saving(self) -> None:
        if self.comparison and self.comparison.kind == "save":
            self.run()

    def _fail(self, cause: str) -> None:
        self.failure = cause
        self.state_changed.emit()

    def _publish(self) -> None:
        gold, corpus = self.gold, self._workspace.corpus
        own = next((it for it in self.results.golds if it.source.corpus is corpus), None) if self.results else None
        precision = {rule: counts.precision for rule, counts in gold.score.rules.items()} if gold else {}
        verdicts = dict(enumerate((own.score.errors == 0).tolist())) if own else {}
        if self.results:
            self._session.set_scores(gold.score.f1 if gold else None, precision, verdicts)
        self.changed.emit()
        self.state_changed.emit()

    def _stamps_now(self) -> dict[Path, Stamp]:
        grammar = self._workspace.grammar_path
        beside = [suite_beside(grammar), grammar.with_suffix(".baseline")] if grammar else []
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
