"""Searches for moves of a rule or a level that raise the score.

Each move is first tried on a small sample. The promising ones are then written into the grammar's text, which is
compiled and scored on the whole corpus, so a listed grammar has just the score that stands beside it.
"""

import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass

import numpy as np

from chunkwright.engine import Engine
from chunkwright.evaluation.diff.fingerprints import unit_prints
from chunkwright.evaluation.order import proposals
from chunkwright.evaluation.order.interactions import RuleEffect, rule_effects
from chunkwright.evaluation.order.move_text import moved
from chunkwright.evaluation.order.moves import LevelSwap, Move, RuleMove, SwitchOff
from chunkwright.evaluation.scoring.scores import Counts, Score, Scorer
from chunkwright.evaluation.variants import matches_of, places, without
from chunkwright.language.rules import Cascade
from chunkwright.model.errors import ChunkwrightError, Progress
from chunkwright.model.words import Ints

SECONDS = 40.0
SAMPLE_WORDS = 4000
SAMPLE_ERROR = 0.005
"""A loss in F on the sample that may still hide a gain on the whole corpus."""


@dataclass(frozen=True)
class Improvement:
    """`text` is the whole grammar after the move. `better` and `worse` count sentences.

    The `silenced` rules never fire after the move.
    """

    move: Move
    counts: Counts
    gain: float
    better: int
    worse: int
    text: str
    silenced: tuple[str, ...] = ()

    @property
    def remark(self) -> str:
        if isinstance(self.move, SwitchOff):
            return f"The grammar is better without rule {self.move.rule}."
        return f"After “{self.move}”, these never fire: {', '.join(self.silenced)}." if self.silenced else ""


class _OutOfTime(Exception):
    pass


class _Sample:
    """Some sentences out of `pool`, mostly ones with errors, weighted so that they stand for all of it."""

    def __init__(self, score: Score, pool: Ints, words: int) -> None:
        lengths = np.diff(score.scorer.corpus.bounds)
        shuffled = np.random.default_rng(0).permutation(pool)
        weights = np.zeros(len(lengths))
        for stratum, share in (
            (shuffled[score.errors[shuffled] > 0], 0.7),
            (shuffled[score.errors[shuffled] == 0], 0.3),
        ):
            room = words if lengths[pool].sum() <= words else words * share
            taken = stratum[: int(np.searchsorted(np.cumsum(lengths[stratum]), room)) + 1]
            weights[taken] = len(stratum) / max(len(taken), 1)
        self.indices = np.flatnonzero(weights).astype(np.int32)
        self.weights, self.score, self.scorer = weights[self.indices], score, score.scorer.select(self.indices)

    def gain(self, trial: Score) -> float:
        """What the whole corpus's F would gain, going by this sample."""
        change = self.weights @ (trial.sentences - self.score.sentences[self.indices])
        correct, found, gold = (self.score.sentences.sum(0) + change).tolist()
        return float(2 * correct / max(found + gold, 1) - self.score.f1) if change.any() else 0.0


class OrderSearch:
    """`text` is the source of `engine.cascade`. After `run`, or once it is cancelled, `moves` has what was found."""

    def __init__(
        self,
        text: str,
        engine: Engine,
        scorer: Scorer,
        upto: str | None = None,
        overrides: Mapping[str, str] | None = None,
    ) -> None:
        self.text, self.engine, self.scorer, self.upto, self.overrides = text, engine, scorer, upto, overrides
        self.score: Score | None = None
        self.tried = 0
        self.complete = True
        self._found: dict[bytes, Improvement] = {}
        self._seen: set[object] = set()
        self._firing: list[str] = []
        self._promising: list[tuple[float, Move]] = []
        self._progress: Progress | None = None
        self._started = self._seconds = self._limit = 0.0

    @property
    def moves(self) -> list[Improvement]:
        """Best first. Of moves with the very same result, only the first one found is listed."""
        return sorted(self._found.values(), key=lambda own: -own.gain)

    def run(self, progress: Progress | None = None, seconds: float = SECONDS) -> list[Improvement]:
        """Ends after about `seconds` at the latest. `complete` then says whether every move was tried."""
        self._progress, self._started, self._seconds, self._limit = progress, time.monotonic(), seconds, np.inf
        cascade = self.engine.cascade
        analysis = self.engine.parse(self.scorer.corpus, self.upto, self._tick)
        score = self.score = self.scorer.score(analysis)
        self._firing = [rule.name for rule in cascade.rules if len(matches_of(analysis, rule.name).start)]
        if not score.errors.any():
            return []
        self._seen.add(self._layout(cascade))
        everything = np.arange(len(score.errors), dtype=np.int32)
        sample = _Sample(score, everything, SAMPLE_WORDS)
        self._try_levels(score, sample)
        self._try_rules(score, sample)
        with self._until(1.0):
            self._confirm(score, len(self._promising))
        return self.moves

    def _try_levels(self, score: Score, sample: _Sample) -> None:
        """Level moves are few, so even those that the sample merely fails to rule out get the whole corpus."""
        cascade, exact = self.engine.cascade, len(sample.indices) == len(score.errors)
        with self._until(0.4):
            self._screen(proposals.level_moves(cascade), sample, 0.0 if exact else -SAMPLE_ERROR)
        with self._until(0.45):
            self._confirm(score, 3)
        doubtful = sorted(self._promising, key=lambda entry: not isinstance(entry[1], LevelSwap))
        self._promising = []
        with self._until(0.55):
            while doubtful and not exact:
                with suppress(ChunkwrightError):
                    if (gain := self._trial(doubtful[0][1].apply(cascade), self.scorer).f1 - score.f1) > 0:
                        self._promising.append((gain, doubtful[0][1]))
                del doubtful[0]
        self._promising += [entry for entry in doubtful if entry[0] > 0]
        with self._until(0.6):
            self._confirm(score, 5)

    def _try_rules(self, score: Score, sample: _Sample) -> None:
        cascade = self.engine.cascade
        effects: list[RuleEffect] = []
        with self._until(0.7):
            effects.extend(rule_effects(self.engine, self.scorer, self.upto, self._tick, changes=False))
        with self._until(0.8):
            self._screen_reversals(effects, score)
            self._screen(proposals.starved(cascade), sample)
        with self._until(0.85):
            self._confirm(score, 8)
        with self._until(0.92):
            idle = [effect.rule for effect in effects if effect.gain >= 0]
            self._screen(proposals.other_rule_moves(cascade, idle), sample)
            self._screen(proposals.other_rule_moves(cascade, places(cascade)), sample)

    @contextmanager
    def _until(self, share: float) -> Iterator[None]:
        self._limit = share
        try:
            yield
        except _OutOfTime:
            self.complete = False

    def _tick(self, _share: float = 0.0) -> None:
        used = (time.monotonic() - self._started) / self._seconds
        if self._progress:
            self._progress(min(used, 1.0))
        if used > self._limit:
            raise _OutOfTime

    def _layout(self, cascade: Cascade) -> object:
        """The order of what runs, so that two moves which come to the same are tried once."""
        levels = cascade.levels[: Engine(cascade, self.engine).levels_through(self.upto)]
        return tuple((level.name, *[rule.name for rule in level.rules]) for level in levels)

    def _trial(self, cascade: Cascade, scorer: Scorer) -> Score:
        return scorer.score(Engine(cascade, self.engine).parse(scorer.corpus, self.upto, self._tick))

    def _screen(self, moves: Iterable[Move], sample: _Sample, least: float = 0.0) -> None:
        cascade = self.engine.cascade
        foreign = {rule.name for rule in cascade.rules if rule.span.file != cascade.file}
        foreign_levels = {level.name for level in cascade.levels if level.span.file != cascade.file}
        for move in moves:
            self._tick()
            if isinstance(move, RuleMove) and (move.rule in foreign or move.level in foreign_levels):
                continue
            variant = move.apply(cascade)
            if (layout := self._layout(variant)) not in self._seen:
                self._seen.add(layout)
                self.tried += 1
                with suppress(ChunkwrightError):  # A variant may go past one of the engine's limits.
                    if (gain := sample.gain(self._trial(variant, sample.scorer))) > least:
                        self._promising.append((gain, move))

    def _screen_reversals(self, effects: list[RuleEffect], score: Score) -> None:
        """Where one rule takes another's matches in sentences with errors, tries the other way round on those."""
        blockings = [own for effect in effects for own in effect.interactions if own.kind != "feeds"]
        faulty = {id(own): float(np.mean(score.errors[own.sentences] > 0)) for own in blockings}
        for own in sorted(blockings, key=lambda own: -(faulty[id(own)] ** 4) * len(own.sentences) ** 0.5):
            if faulty[id(own)]:
                sample = _Sample(score, own.sentences, SAMPLE_WORDS // 2)
                self._screen(proposals.reversals(self.engine.cascade, own), sample)

    def _confirm(self, score: Score, most: int) -> None:
        self._promising.sort(key=lambda entry: -entry[0])
        for _ in range(min(most, len(self._promising))):
            self._tick()
            _, move = self._promising.pop(0)
            with suppress(ChunkwrightError):  # The move reaches into another file, or past a limit.
                self._measure(move, score)

    def _measure(self, move: Move, score: Score) -> None:
        """Lists a move that helps. If it helps only by silencing rules, their removal is listed in its place."""
        text, cascade = moved(self.text, self.engine.cascade, move, self.overrides)
        trial = self._trial(cascade, self.scorer)
        if trial.f1 <= score.f1:
            return
        silenced = [] if isinstance(move, SwitchOff) else self._silenced(move)
        if silenced and self._trial(without(self.engine.cascade, silenced), self.scorer).f1 >= trial.f1:
            for rule in silenced:
                with suppress(ChunkwrightError):  # The rule is written in another file.
                    self._measure(SwitchOff(rule), score)
            if any(isinstance(own.move, SwitchOff) and own.move.rule in silenced for own in self._found.values()):
                return
        better, worse = int((trial.errors < score.errors).sum()), int((trial.errors > score.errors).sum())
        found = Improvement(move, trial.total, trial.f1 - score.f1, better, worse, text, tuple(silenced))
        self._found.setdefault(unit_prints(trial.found, self.scorer.corpus).tobytes(), found)

    def _silenced(self, move: Move) -> list[str]:
        """The rules that fire now, and never after the move."""
        cascade = self.engine.cascade
        variant = Engine(move.apply(cascade), self.engine).parse(self.scorer.corpus, self.upto, self._tick)
        return [rule for rule in self._firing if not len(matches_of(variant, rule).start)]
