"""Runs a grammar on its sources of tests: its own examples, suites, and gold corpora."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal, TypeAlias

import numpy as np

from chunkwright.engine import Engine
from chunkwright.evaluation.diff.fingerprints import Prints, form_prints, text_prints, unit_prints
from chunkwright.evaluation.gold.annotation import read_gold
from chunkwright.evaluation.gold.assertions import asserted, names_made
from chunkwright.evaluation.gold.expectations import Comparison, compare, words_of
from chunkwright.evaluation.gold.suites import Case, SuiteFile
from chunkwright.evaluation.regression.excerpts import both_sides
from chunkwright.evaluation.scoring.options import ScoringOptions
from chunkwright.evaluation.scoring.scores import Score, Scorer
from chunkwright.evaluation.scoring.units import Bools, Longs
from chunkwright.formats import ReadOptions
from chunkwright.formats.detection import kind_of
from chunkwright.formats.reading import DETECT
from chunkwright.language.rules import Cascade
from chunkwright.language.typos import closest, hinted
from chunkwright.model.corpus import Corpus, CorpusBuilder
from chunkwright.model.errors import ChunkwrightError, Diagnostic, InputError, Progress, Span
from chunkwright.model.sentences import Origin
from chunkwright.model.templates import merge_templates
from chunkwright.model.words import Ints

Status = Literal["passed", "failed", "known", "error"]
"""`known` is a failure that was expected; `error` is a case that is itself broken."""

EXAMPLES = "examples"


@dataclass(frozen=True)
class Outcome:
    """One test: a `case`, or a gold sentence. `problem` says what is wrong with a broken case."""

    name: str
    span: Span
    status: Status
    comparisons: tuple[Comparison, ...] = ()
    note: str = ""
    case: Case | None = None
    problem: Diagnostic | None = None

    @property
    def failures(self) -> tuple[Comparison, ...]:
        return tuple(comparison for comparison in self.comparisons if not comparison.holds)

    @property
    def acceptable(self) -> tuple[Comparison, ...]:
        """The failures in which the present result can take the expected one's place."""
        return tuple(failure for failure in self.failures if not failure.is_assertion)


@dataclass(frozen=True, eq=False)
class SourceRun:
    """One source's results, as columns with a row a test. Test n is sentence n of `corpus`, run up to `uptos[n]`.

    `errors` counts a test's failed expectations, or its wrong and missed phrases. `keys` identify the tests from run
    to run, and `results` stand for what the grammar gave. `engine` remembers this corpus: use it for more work on it.
    """

    source: "Source"
    name: str
    kind: Literal["examples", "suite", "gold"]
    engine: Engine
    corpus: Corpus
    uptos: Sequence[str | None]
    keys: Prints
    results: Prints
    errors: Longs
    known: Bools
    broken: Bools
    details: Callable[[int], Outcome]
    score: Score | None = None

    def __len__(self) -> int:
        return len(self.keys)

    @property
    def statuses(self) -> list[Status]:
        names: tuple[Status, ...] = ("passed", "failed", "known", "error")
        return [names[code] for code in np.where(self.broken, 3, (self.errors > 0) * (1 + self.known)).tolist()]

    def outcome(self, index: int) -> Outcome:
        """Made on request: a gold corpus has too many to make them all at each edit."""
        outcome = self.details(index)
        return replace(outcome, status="known") if outcome.status == "failed" and self.known[index] else outcome


@dataclass(frozen=True, eq=False)
class Run:
    engine: Engine
    sources: tuple[SourceRun, ...]

    @property
    def counts(self) -> Counter[Status]:
        return Counter(status for source in self.sources for status in source.statuses)

    @property
    def passed(self) -> bool:
        return not {"failed", "error"} & set(self.counts)

    def warnings(self) -> Iterator[Diagnostic]:
        """About tests that cannot fail."""
        made = names_made(self.engine.cascade)
        for source in self.sources:
            if source.kind == "suite" and not source:
                yield Diagnostic(Span(source.name), "no tests: this suite has no cases, so it cannot fail", "warning")
            for outcome in map(source.outcome, range(len(source))) if source.kind != "gold" else ():
                lacking = [asserted(own.expected)[0].name for own in outcome.comparisons if own.aspect == "lacks"]
                for name in dict.fromkeys(name for name in lacking if name not in made):
                    cause = hinted(f"this `lacks` cannot fail, since no rule makes {name}", closest(name, made))
                    yield Diagnostic(outcome.span, cause, "warning")

    @property
    def summary(self) -> str:
        counts = self.counts
        names: dict[Status, str] = {"failed": "failed", "known": "known to fail", "error": "could not be run"}
        return ", ".join(
            [f"{counts['passed']:,} passed", *(f"{counts[s]:,} {n}" for s, n in names.items() if counts[s])]
        )


class CaseSource:
    """A suite's cases, or a grammar's examples. Their input is read once."""

    def __init__(
        self,
        name: str,
        cases: Iterable[Case],
        kind: Literal["examples", "suite"] = "suite",
        reading: ReadOptions = DETECT,
    ) -> None:
        self.name, self.cases = name, tuple(cases)
        self.kind: Literal["examples", "suite"] = kind
        self._problems: dict[int, Diagnostic] = {}
        builder = CorpusBuilder(self.cases[0].span.file if self.cases else name, "tagged")
        for index, case in enumerate(self.cases):
            try:
                words = words_of(case, reading)
            except InputError as error:
                if error.diagnostics[0].span.file != case.span.file:  # The tagger or the tagset is at fault.
                    raise
                self._problems[index], words = error.diagnostics[0], words_of(Case("?/?"))
            builder.add(words, case.span.line, Origin(starts_document=True))
        self.corpus = builder.build()

    def select(self, indices: Ints) -> "CaseSource":
        return CaseSource(self.name, [self.cases[index] for index in indices.tolist()], self.kind)

    def run(self, engine: Engine, progress: Progress | None = None) -> SourceRun:
        outcomes: dict[int, Outcome] = {}
        engine = Engine(engine.cascade, engine)
        for upto in dict.fromkeys(case.upto for case in self.cases):
            indices = [index for index, case in enumerate(self.cases) if case.upto == upto]
            outcomes |= self._outcomes(engine, indices, upto, progress)
        ordered = [outcomes[index] for index in range(len(self.cases))]
        return SourceRun(
            self,
            self.name,
            self.kind,
            engine,
            self.corpus,
            [case.upto for case in self.cases],
            text_prints(list(map(_key, self.cases))),
            text_prints([" ".join([own.actual for own in outcome.comparisons]) for outcome in ordered]),
            np.array([len(outcome.failures) + bool(outcome.problem) for outcome in ordered], np.int64),
            np.array([case.known_failure is not None for case in self.cases], np.bool_),
            np.array([outcome.status == "error" for outcome in ordered], np.bool_),
            ordered.__getitem__,
        )

    def _outcomes(
        self, engine: Engine, indices: list[int], upto: str | None, progress: Progress | None
    ) -> dict[int, Outcome]:
        try:
            analysis = engine.parse(self.corpus.select(indices), upto, progress)
        except ChunkwrightError as error:
            if upto is None:
                raise
            cause = error.diagnostics[0].message
            return {n: self._outcome(n, problem=Diagnostic(self.cases[n].place("upto"), cause)) for n in indices}
        outcomes = {}
        sentences = merge_templates(analysis, analysis.presentation.template_keys)
        for index, sentence in zip(indices, sentences, strict=True):
            try:
                found = () if index in self._problems else compare(self.cases[index], sentence, analysis.presentation)
                outcomes[index] = self._outcome(index, found, self._problems.get(index))
            except InputError as error:
                outcomes[index] = self._outcome(index, problem=error.diagnostics[0])
        return outcomes

    def _outcome(self, index: int, found: tuple[Comparison, ...] = (), problem: Diagnostic | None = None) -> Outcome:
        case = self.cases[index]
        status: Status = "error" if problem else "passed" if all(own.holds for own in found) else "failed"
        name = case.name or (case.input if index in self._problems else _words(self.corpus, index))
        note = " ".join(filter(None, (case.note, case.known_failure)))
        return Outcome(name, case.span, status, found, note, case, problem)


class GoldSource:
    """A gold corpus, each sentence of which is a test. After an edit, only the levels from that edit on run again."""

    def __init__(self, scorer: Scorer, upto: str | None = None) -> None:
        self.scorer, self.upto = scorer, upto
        self.name, self.corpus = scorer.corpus.file, scorer.corpus
        self._keys = form_prints(self.corpus)
        self._engine: Engine | None = None

    def select(self, indices: Ints) -> "GoldSource":
        return GoldSource(self.scorer.select(indices), self.upto)

    def run(self, engine: Engine, progress: Progress | None = None) -> SourceRun:
        corpus, engine = self.corpus, Engine(engine.cascade, self._engine or engine)
        score = self.scorer.score(engine.parse(corpus, self.upto, progress), engine.cascade)
        self._engine = engine
        aspect = "relations" if self.scorer.kind == "dependencies" else "brackets"

        def details(index: int) -> Outcome:
            comparison = Comparison(aspect, *both_sides(score, index), not score.errors[index])
            name, span = f"{index + 1}: {_words(corpus, index)}", Span(corpus.file, int(corpus.lines[index]))
            return Outcome(name, span, "passed" if comparison.holds else "failed", (comparison,))

        results, none = unit_prints(score.found, corpus), np.zeros(len(corpus), np.bool_)
        uptos = [self.upto] * len(corpus)
        return SourceRun(
            self,
            self.name,
            "gold",
            engine,
            corpus,
            uptos,
            self._keys,
            results,
            score.errors,
            none,
            none,
            details,
            score,
        )


Source: TypeAlias = CaseSource | GoldSource


def load_source(path: str | Path, reading: ReadOptions = DETECT, options: ScoringOptions | None = None) -> Source:
    """A suite, or else gold data in any format, to be scored with these options."""
    if kind_of(path) == "suite":
        return CaseSource(str(path), SuiteFile(path).suite.cases, reading=reading)
    options = options or ScoringOptions()
    return GoldSource(options.scorer(read_gold(path, reading)), options.upto)


def examples_of(cascade: Cascade) -> CaseSource:
    return CaseSource(EXAMPLES, map(Case.of_example, cascade.examples), "examples")


def run_tests(engine: Engine, sources: Iterable[Source] = ()) -> Run:
    """The grammar's own examples, if it has any, and then these sources."""
    everything = [*([examples_of(engine.cascade)] if engine.cascade.examples else []), *sources]
    return Run(engine, tuple(source.run(engine) for source in everything))


def _key(case: Case) -> str:
    """What tells a case from the others in a baseline. Its expected results may change."""
    return " ".join([case.input, case.upto or "", " ".join(sorted(case.expected)), *case.has, *case.lacks])


def _words(corpus: Corpus, index: int) -> str:
    text = " ".join([corpus.lexicon.words[number].form for number in corpus.ids_of(index)])
    return text if len(text) <= 70 else text[:69] + "…"
