"""Runs the tests and sets them against the baseline. This happens on the thread of a job."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from pathlib import Path

from chunkwright.engine import Engine
from chunkwright.evaluation.diff.sentences import diff
from chunkwright.evaluation.regression.baselines import Baseline, Saved, baseline_path, named_sources
from chunkwright.evaluation.regression.history import HistoryEntry, read_history
from chunkwright.evaluation.regression.runs import GoldSource, Run, Source, SourceRun, examples_of
from chunkwright.evaluation.scoring.significance import bootstrap
from chunkwright.gui.workspace.disk import stamp_of
from chunkwright.gui.workspace.last_edit import LastEdit, last_edit
from chunkwright.gui.workspace.pasts import chosen_past, usual_past
from chunkwright.gui.workspace.requests import Request
from chunkwright.gui.workspace.results import Gold, Results, TextRun, listed, summary_of
from chunkwright.gui.workspace.running import Chain
from chunkwright.gui.workspace.sources import Shelf, is_scorable, loaders
from chunkwright.gui.workspace.state import Past, Scoring
from chunkwright.language.rules import Cascade
from chunkwright.model.errors import ChunkwrightError, Diagnostic, Progress, Span


@dataclass(frozen=True, eq=False)
class _Reference(Baseline):
    """A baseline whose grammar is compiled already."""

    compiled: Cascade | None

    @cached_property
    def cascade(self) -> Cascade | None:
        return self.compiled


def part(progress: Progress, start: float, size: float) -> Progress:
    return lambda share: progress(start + size * share)


class Checker:
    """Serves one grammar, in one lane. A source that cannot be run becomes a problem, and the others still run."""

    def __init__(self) -> None:
        self.chain, self._shelf = Chain(), Shelf()
        self._problems: list[Diagnostic] = []
        self._text_engine: Engine | None = None

    def check(self, request: Request, last: Results | None, progress: Progress) -> Results:
        self._problems = []
        engine = self.chain.engine(request.compiled.cascade)
        done = self._run(request, engine, part(progress, 0, 0.5))
        run, saved = Run(engine, tuple(done)), self._saved(request.grammar)
        self._problems += run.warnings()
        chosen = self._chosen(request)
        past = chosen or usual_past(request, saved)
        old = past.cascade
        before = self._before(done, old, part(progress, 0.5, 0.2)) if old else {}
        names = named_sources(run)
        sources = {name: _saved(before[own]) for name, own in names.items() if own in before}
        sources |= saved.sources if saved and not chosen else {}
        reference = _Reference(Path(engine.cascade.file), datetime.now(), {}, sources, old)
        shifts = reference.shifts(run, part(progress, 0.7, 0.2))
        golds = [_gold(own, before.get(own), reference.f1(run, own)) for own in run.sources if own.score]
        lists = listed(run, shifts, self._text(request, engine, old, part(progress, 0.9, 0.1)))
        history = self._history(request.grammar)
        self._shelf.tidy()
        edit, scoring = _last_edit(last, run), _saved_scoring(saved, request)
        return Results(
            request, run, summary_of(run), shifts, lists, golds, past, history, self._problems, edit, scoring
        )

    @contextmanager
    def _noting(self) -> Iterator[None]:
        try:
            yield
        except ChunkwrightError as error:
            self._problems.append(error.diagnostics[0])
        except OSError as error:
            self._problems.append(Diagnostic(Span(str(error.filename or "")), error.strerror or str(error)))

    def _run(self, request: Request, engine: Engine, progress: Progress) -> dict[SourceRun, Source]:
        cascade, done = engine.cascade, {}
        waiting = loaders(request, self._shelf)
        if cascade.examples:
            waiting.insert(0, lambda _: examples_of(cascade))
        for number, load in enumerate(waiting):
            own = part(progress, number / len(waiting), 1 / len(waiting))
            with self._noting():
                if source := load(part(own, 0, 0.5)):
                    done[source.run(self._engine_for(source, engine), part(own, 0.5, 0.5))] = source
        return done

    def _engine_for(self, source: Source, engine: Engine) -> Engine:
        """An engine remembers the words of one text, so a gold corpus does not share one with the other tests."""
        if not isinstance(source, GoldSource):
            return engine
        return self._shelf.get(("chain", source.name), None, Chain).engine(engine.cascade)

    def _saved(self, grammar: Path | None) -> Baseline | None:
        with self._noting():
            if grammar:
                return self._shelf.get(
                    ("baseline", grammar), stamp_of(baseline_path(grammar)), lambda: Baseline.load(grammar)
                )
        return None

    def _chosen(self, request: Request) -> Past | None:
        with self._noting():
            if request.comparison:
                past = chosen_past(request, self._shelf)
                self._problems += past.warnings
                return past
        return None

    def _history(self, grammar: Path | None) -> list[HistoryEntry]:
        with self._noting():
            return read_history(grammar) if grammar else []
        return []

    def _before(self, done: dict[SourceRun, Source], old: Cascade, progress: Progress) -> dict[SourceRun, SourceRun]:
        """What the baseline's grammar makes of today's tests, so that a test added since has a past too."""

        def rerun(now: SourceRun, source: Source) -> SourceRun:
            if old is now.engine.cascade:
                return now
            fresh = GoldSource(source.scorer, source.upto) if isinstance(source, GoldSource) else source
            return fresh.run(Engine(old, now.engine), progress)

        before = {}
        for now, source in done.items():
            with suppress(ChunkwrightError):  # The old grammar may lack the level or the relations that are scored.
                slot = "before", now.kind, now.name
                before[now] = self._shelf.get(slot, (source, id(old)), lambda: rerun(now, source))  # noqa: B023
        return before

    def _text(self, request: Request, engine: Engine, old: Cascade | None, progress: Progress) -> TextRun | None:
        corpus = request.corpus
        if (
            not (corpus and old and request.compares_text)
            or old is engine.cascade
            or is_scorable(corpus, engine.cascade, request.scoring)
        ):
            return None
        with self._noting():
            was = self._shelf.get("old engine", id(old), lambda: Engine(old, engine))
            now = self._text_engine = Engine(engine.cascade, self._text_engine or was)
            return TextRun(corpus.file, corpus, diff(was, now, corpus, progress=progress))
        return None


def _last_edit(last: Results | None, run: Run) -> LastEdit | None:
    """A run with the same rules, as after a change to a comment or a test, leaves the last edit the last."""
    if last is None:
        return None
    old, new = last.run.engine.cascade, run.engine.cascade
    if (old.preparation, old.levels, old.presentation) != (new.preparation, new.levels, new.presentation):
        return last_edit(last.run, run)
    was, now = ([it.score.scorer for it in own.sources if it.score] for own in (last.run, run))
    return last.last_edit if was == now else None


def _saved_scoring(saved: Baseline | None, request: Request) -> Scoring | None:
    files = [request.corpus.file if request.corpus else "", *request.files]
    found = (saved.options_for(file) for file in files if saved and file and not file.endswith(".suite"))
    own = next((options for options in found if options is not None), None)
    return None if own is None else Scoring(own.upto or "", own.labels or (), own.lenient, own.cores, own.outermost)


def _saved(run: SourceRun) -> Saved:
    return Saved(run.keys, run.errors, run.results, run.score.f1 if run.score else None)


def _gold(now: SourceRun, before: SourceRun | None, saved: float | None) -> Gold:
    score = now.score
    assert score
    score.rules, score.confusion, score.attachment  # noqa: B018  # Worked out here, and not while the window waits.
    if before is None or before.score is None:
        return Gold(now, score, saved, None)
    same = bool((before.results == now.results).all())
    return Gold(now, score, before.score.f1, None if same else bootstrap(score, before.score))
