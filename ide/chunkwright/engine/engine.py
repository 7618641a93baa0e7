"""A grammar, ready to run."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from chunkwright.engine import limits
from chunkwright.engine.fired import MatchesByRule
from chunkwright.engine.intake import Input, Intake
from chunkwright.engine.run import LevelRun, ScanRecord, State
from chunkwright.engine.signature import SlowRegex
from chunkwright.engine.store import Stage, Store
from chunkwright.language import patterns as p
from chunkwright.language.rules import Cascade, Rule
from chunkwright.model.analysis import Analysis
from chunkwright.model.collector import collector_paused
from chunkwright.model.corpus import Corpus, CorpusBuilder
from chunkwright.model.errors import Diagnostic, GrammarError, Progress, Span, input_error
from chunkwright.native.runtime import runtime

if TYPE_CHECKING:
    from chunkwright.model.trace import Trace


@dataclass(frozen=True, eq=False)
class Memory:
    """A corpus after each level of some version of the grammar. `roles` counts the roles that items then showed."""

    corpus: Corpus
    source: Input
    roles: int
    stages: tuple[Stage, ...]
    states: tuple[State, ...]


@dataclass(frozen=True, eq=False)
class Recording:
    """One sentence with every scan of every level, and its state after each level."""

    source: Input
    stages: tuple[Stage, ...]
    scans: tuple[list[ScanRecord], ...]
    states: tuple[State, ...]
    store: Store


class Engine:
    """Given the engine of an earlier version, it reuses that one's tables and the output of unchanged levels."""

    def __init__(self, cascade: Cascade, previous: "Engine | None" = None) -> None:
        self.cascade = cascade
        self.store: Store = previous.store if previous else Store()
        self._intake: Intake | None = previous._intake if previous else None
        self._memories: tuple[Memory, ...] = previous._memories if previous else ()
        self._stages: tuple[Stage, ...] | None = None

    def parse(self, corpus: Corpus, upto: str | None = None, progress: Progress | None = None) -> Analysis:
        """Runs the levels up to and including `upto`."""
        with self.working(corpus):
            source, states = self.states(corpus, self.levels_through(upto), progress)
            return self.analysis(source, states[-1])

    def compile(self) -> None:
        """Does now what the first run would otherwise begin with."""
        with self.working():
            pass

    def trace(self, corpus: Corpus, index: int, upto: str | None = None) -> "Trace":
        from chunkwright.engine.tracing import trace

        return trace(self, self.record(corpus, index, upto))

    def levels_through(self, upto: str | None) -> int:
        """The number of levels to run. Of several levels with one name, the last is meant."""
        names = [level.name for level in self.cascade.levels]
        if upto is None:
            return len(names)
        wanted = p.fold(upto, "")
        places = [index for index, name in enumerate(names) if wanted in (name, name.split("#")[0], f"{name}#1")]
        if not places:
            raise input_error(f"no level {upto}; the levels are {', '.join(names) or 'none'}", self.cascade.file)
        return places[-1] + 1

    @contextmanager
    def working(self, corpus: Corpus | None = None) -> Iterator[tuple[Stage, ...]]:
        """Holds the store, gives the compiled levels, and turns a passed limit into a message."""
        known = corpus is None or any(memory.corpus is corpus for memory in self._memories)
        streamed = corpus is not None and corpus.skipped and self._follows_last(corpus)
        if self.store.size > (limits.STREAM_ITEMS if streamed and not known else limits.KEPT_ITEMS):
            self._start_afresh()
        store = self.store
        with store.lock, collector_paused():
            store.atoms.terms.renew_allowance()
            store.atoms.terms.ceiling = len(store.atoms.terms) + limits.TERMS
            try:
                if self._stages is None:
                    self._stages = tuple([Stage(level, store) for level in self.cascade.levels])
                yield self._stages
            except limits.TooLarge as error:
                self._start_afresh()
                raise self._refusal(error) from None

    def _start_afresh(self) -> None:
        self.store, self._intake, self._memories, self._stages = Store(), None, (), None
        if gc.isenabled():  # The old store is full of cycles. The window collects by itself, on its own thread.
            gc.collect()

    def _follows_last(self, corpus: Corpus) -> bool:
        last = self._memories[-1].corpus if self._memories else None
        return last is not None and last.skipped + len(last) == corpus.skipped

    def states(self, corpus: Corpus, count: int, progress: Progress | None = None) -> tuple[Input, list[State]]:
        """The input, and the states before the first and after each of `count` levels. Call it while `working`."""
        assert self._stages is not None
        intake, preparation = self._intake, self.cascade.preparation
        if intake is None or intake.lexicon is not corpus.lexicon or intake.preparation != preparation:
            intake = self._intake = Intake(corpus.lexicon, preparation, self.store)
            self._memories = ()
        source, stages = intake.read(corpus), self._stages[:count]
        states = [State(source.rows), *self._remembered(corpus, source, stages)]
        total = sum(len(stage.planners) for stage in stages) or 1
        done = sum(len(stage.planners) for stage in stages[: len(states) - 1])
        runtime.foresee(len(corpus.word_ids) * (total - done))

        def tick(scans: int) -> None:
            nonlocal done
            if progress:
                progress(min(done, level_end) / total)
            done += scans

        for stage in stages[len(states) - 1 :]:
            level_end = done + len(stage.planners)
            states.append(self._run(stage, source, states[-1], tick, None))
            done = level_end
        self._remember(Memory(corpus, source, len(self.store.signature.roles), stages, tuple(states[1:])))
        return source, states

    def _remembered(self, corpus: Corpus, source: Input, stages: tuple[Stage, ...]) -> tuple[State, ...]:
        memory = next((memory for memory in self._memories if memory.corpus is corpus), None)
        if memory is None or memory.roles != len(self.store.signature.roles):
            return ()
        if not np.array_equal(memory.source.rows.numbers, source.rows.numbers):
            return ()
        same = [old is new or old.level == new.level for old, new in zip(memory.stages, stages, strict=False)]
        return memory.states[: [*same, False].index(False)]

    def _remember(self, memory: Memory) -> None:
        """Keeps this run and, if it was on a part of a corpus, the run on the whole."""
        larger = [old for old in self._memories if len(old.corpus.word_ids) > 2 * len(memory.corpus.word_ids)]
        same = [old for old in self._memories if old.corpus is memory.corpus]
        if same and len(same[0].stages) > len(memory.stages) and same[0].states[: len(memory.states)] == memory.states:
            memory = same[0]
        self._memories = (*larger[:1], memory)

    def record(self, corpus: Corpus, index: int, upto: str | None = None) -> Recording:
        """Runs one sentence and keeps every scan."""
        index = range(len(corpus))[index]
        builder = CorpusBuilder(corpus.file, corpus.format, skipped=corpus.skipped + index)
        words = corpus.lexicon.words
        builder.add([words[number] for number in corpus.ids_of(index)], int(corpus.lines[index]), corpus.origins[index])
        with self.working() as stages:
            stages = stages[: self.levels_through(upto)]
            source = Intake(builder.lexicon, self.cascade.preparation, self.store).read(builder.build())
            scans: tuple[list[ScanRecord], ...] = tuple([] for _ in stages)
            states = [State(source.rows)]
            for stage, records in zip(stages, scans, strict=True):
                states.append(self._run(stage, source, states[-1], lambda scans: None, records))
            return Recording(source, stages, scans, tuple(states), self.store)

    def _run(
        self, stage: Stage, source: Input, state: State, tick: Callable[[int], None], records: list[ScanRecord] | None
    ) -> State:
        try:
            return LevelRun(stage, self.store, source, tick, records).run(state)
        except limits.TooLarge as error:
            error.level = stage.level.name
            raise

    def analysis(self, source: Input, state: State) -> Analysis:
        return Analysis(
            source.corpus,
            state.rows.items,
            state.rows.numbers,
            source.projected.restore,
            state.links,
            state.templates,
            MatchesByRule(state.fired),
            self.cascade.presentation,
            tuple(unsettled_warnings(self.cascade, source.corpus, state)),
        )

    def _refusal(self, error: limits.TooLarge) -> GrammarError:
        rules = [rule for rule in self.cascade.rules if rule.name == error.rule]
        if isinstance(error, SlowRegex):
            rules = [rule for rule in self.cascade.rules if _uses_regex(rule, error.expression)]
        places = [(rule.span, f"rule {rule.name}: ") for rule in rules]
        places += [(level.span, f"level {level.name}: ") for level in self.cascade.levels if level.name == error.level]
        span, subject = [*places, (Span(self.cascade.file, 1, 1), "")][0]
        return GrammarError(Diagnostic(span, f"{subject}{error}"))


def unsettled_warnings(cascade: Cascade, corpus: Corpus, state: State) -> Iterator[Diagnostic]:
    spans = {rule.name: rule.span for rule in cascade.rules} if state.unsettled else {}
    for level in dict.fromkeys(report.level for report in state.unsettled):
        reports = [report for report in state.unsettled if report.level == level]
        words = np.concatenate([report.words for report in reports])
        sentences = np.unique(np.searchsorted(corpus.bounds, words, "right") - 1)
        rules = list(dict.fromkeys(rule for report in reports for rule in report.rules))
        limit = f"{limits.REPEAT_GROWTH} items a word" if reports[0].grew else f"{limits.REPEAT_PASSES} passes"
        others = f" and {len(sentences) - 1} more" if len(sentences) > 1 else ""
        message = (
            f"level {level} does not settle, and stopped at {limit} in sentence {corpus.skipped + sentences[0] + 1}"
            f"{others}: still changing it: {', '.join(rules)}"
        )
        yield Diagnostic(spans[rules[0]] if rules else Span(cascade.file), message, "warning")


def _uses_regex(rule: Rule, expression: str) -> bool:
    patterns = [rule.pattern, *[side for context in rule.contexts for side in (context.left, context.right) if side]]
    parts = [part for pattern in patterns for part in p.walk(pattern)]
    return any(
        (isinstance(part, p.Like) and part.regex == expression) or part == p.Category(expression, True)
        for part in parts
    )
