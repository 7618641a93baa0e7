"""Compiles a grammar when it is first needed, and takes corpora through it."""

from collections.abc import Iterator
from contextlib import contextmanager

from chunkwright.engine import limits
from chunkwright.engine.compile.checks import SlowRegex
from chunkwright.engine.compile.intake import Intake
from chunkwright.engine.compile.machine import PATIENCE
from chunkwright.engine.compile.program import Program, scans_of
from chunkwright.engine.compile.signature import Signature
from chunkwright.engine.job import Job
from chunkwright.engine.rerun import FinishedRun, changes_since, completed, due_sentences
from chunkwright.engine.run.cascade import KERNELS
from chunkwright.language import patterns as p
from chunkwright.language.rules import Cascade, Rule
from chunkwright.language.tables.preparation import Preparation
from chunkwright.model.analysis import Analysis
from chunkwright.model.corpus import Corpus, sentence_alone
from chunkwright.model.errors import Diagnostic, GrammarError, Progress, Span, input_error
from chunkwright.model.words import Lexicon

SECONDS_A_WORD, SECONDS_A_LOOK = 30e-6, 10e-6
"""Roughly what plain Python takes to read a word, and for one scan to look at it."""


class Shared:
    """What a grammar and its edited versions have in common."""

    def __init__(self) -> None:
        self.signature = Signature()
        self.program: Program | None = None
        self._intake: Intake | None = None

    def intake(self, lexicon: Lexicon, preparation: Preparation) -> Intake:
        if self._intake is None or self._intake.lexicon is not lexicon or self._intake.preparation != preparation:
            self._intake = Intake(lexicon, preparation, self.signature)
        return self._intake


class Runner:
    """Given the runner of an earlier version, it compiles only the rules that differ, and reuses the automata.

    If it is then given the corpus that was parsed last, it runs only the sentences that those rules may change.
    """

    def __init__(self, cascade: Cascade, previous: "Runner | None" = None) -> None:
        self.cascade = cascade
        self._shared: Shared = previous._shared if previous else Shared()
        self._compiled: tuple[Program, list[int]] | None = None
        self._last: FinishedRun | None = previous._last if previous else None

    def parse(self, corpus: Corpus, upto: str | None = None, progress: Progress | None = None) -> Analysis:
        """Runs the levels up to and including `upto`."""
        count, last = self.levels_through(upto), self._last if self._last and self._last.corpus is corpus else None
        if last and last.cascade is self.cascade and last.levels == count:
            return last.analysis
        faces = self._shared.signature.faces
        if max(len(faces), len(faces.names)) > limits.KEPT_NAMES:
            self._shared = Shared()
        shared = self._shared
        with shared.signature.lock:
            intake = shared.intake(corpus.lexicon, self.cascade.preparation)
            job = Job(self.cascade, intake.prepared(corpus), intake.tokens, shared.signature.faces)
            changes = changes_since(last, self.cascade, count) if last and last.analysis.faces is job.faces else None
            if last and changes:
                job.limit_to(due_sentences(last, changes), changes.added)
        self._run(job, shared, count, progress)
        analysis, counts = job.analysis(), job.match_counts
        if last and changes and (counts < 0).any():
            with shared.signature.lock:
                analysis, counts = completed(last, changes, analysis, counts)
        self._last = FinishedRun(corpus, self.cascade, count, analysis, counts, job.reporting)
        return analysis

    def compile(self) -> None:
        """Does now what the first run would otherwise begin with."""
        with self.working() as program:
            program.tables.update()

    def foresee(self, words: int) -> None:
        """Lets a long text have machine code from its start."""
        scans = sum(len(scans_of(level)) for level in self.cascade.levels)
        KERNELS.expect(words * (SECONDS_A_WORD + scans * SECONDS_A_LOOK))

    @contextmanager
    def recording(
        self, corpus: Corpus, index: int, upto: str | None, tracing: int, last_step: int
    ) -> Iterator[tuple[Program, Job]]:
        """Runs one sentence, and keeps its nodes in the program's memory for as long as the block lasts."""
        alone, shared = sentence_alone(corpus, range(len(corpus))[index]), self._shared
        lexicon, preparation, signature = alone.lexicon, self.cascade.preparation, shared.signature
        with self.working(shared):
            intake = shared.intake(lexicon, preparation) if alone is corpus else Intake(lexicon, preparation, signature)
            job = Job(self.cascade, intake.prepared(alone), intake.tokens, signature.faces, tracing, last_step)
            self._run(job, shared, self.levels_through(upto), None)
            assert shared.program
            yield shared.program, job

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
    def working(self, shared: Shared | None = None) -> Iterator[Program]:
        """Holds the lock, gives the program with this grammar in it, and turns a passed limit into a message."""
        shared = shared or self._shared
        with shared.signature.lock:
            try:
                if shared.program is None or shared.program.is_cluttered:
                    shared.program = Program(shared.signature)
                program = shared.program
                if self._compiled is None or self._compiled[0] is not program:
                    program.machine.renew_allowance()
                    self._compiled = program, program.levels(self.cascade.levels)
                yield program
            except limits.TooLarge as error:
                self._shared = Shared()
                raise self._refusal(error) from None

    def _run(self, job: Job, shared: Shared, count: int, progress: Progress | None) -> None:
        """The lock is free between the parts of a corpus."""
        words, interpreted = len(job.corpus.word_ids), 0.0
        self.foresee(words)

        def pulse() -> None:
            if progress:
                progress(job.corpus.bounds.item(job.done) / (words or 1))

        while job.done < len(job.corpus):
            pulse()
            if interpreted > PATIENCE:
                KERNELS.awaited(pulse)
            with self.working(shared) as program:
                assert self._compiled
                program.machine.renew_allowance(pulse)
                job.advance(program, self._compiled[1][:count])
                interpreted += program.machine.interpreted
                program.machine.renew_allowance()

    def _refusal(self, error: limits.TooLarge) -> GrammarError:
        rules = [rule for rule in self.cascade.rules if rule.name == error.rule]
        if isinstance(error, SlowRegex):
            rules = [rule for rule in self.cascade.rules if _uses_regex(rule, error.expression)]
        places = [(rule.span, f"rule {rule.name}: ") for rule in rules]
        places += [(level.span, f"level {level.name}: ") for level in self.cascade.levels if level.name == error.level]
        span, subject = [*places, (Span(self.cascade.file, 1, 1), "")][0]
        return GrammarError(Diagnostic(span, f"{subject}{error}"))


def _uses_regex(rule: Rule, expression: str) -> bool:
    return any(
        (isinstance(part, p.Like) and part.regex == expression) or part == p.Category(expression, True)
        for pattern in rule.patterns
        for part in p.walk(pattern)
    )
