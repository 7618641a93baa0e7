"""A grammar on its gold corpus: what it gets wrong, and what an edit would change."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from chunkwright.engine import Engine
from chunkwright.evaluation.scoring.mistakes import Mistake
from chunkwright.evaluation.scoring.scores import Score, Scorer
from chunkwright.evaluation.scoring.units import Bools, Longs, Units, labelled_relations, pair_up
from chunkwright.evaluation.variants import places
from chunkwright.language.printing import quote_name
from chunkwright.language.rules import Cascade
from chunkwright.learning.suggestions.source import Candidate, GrammarText
from chunkwright.learning.suggestions.top_items import Forms, TopItems
from chunkwright.model.analysis import Analysis, Matches
from chunkwright.model.corpus import ranges
from chunkwright.model.errors import ChunkwrightError
from chunkwright.model.words import Ints

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Suggestion:
    """A measured edit. `before` and `after` are the whole text of its file, and `was` and `now` the scores."""

    candidate: Candidate
    before: str
    after: str
    was: Score
    now: Score

    @property
    def gain(self) -> float:
        return self.now.f1 - self.was.f1

    @cached_property
    def fixes(self) -> Ints:
        """The sentences that would have fewer errors."""
        return np.flatnonzero(self.now.errors < self.was.errors).astype(np.int32)

    @cached_property
    def breaks(self) -> Ints:
        """The sentences that would have more errors."""
        return np.flatnonzero(self.now.errors > self.was.errors).astype(np.int32)


@dataclass(frozen=True, eq=False)
class VariantRun:
    """What a variant of the grammar made of the corpus."""

    analysis: Analysis
    score: Score


class Experiment:
    """`missed` and `wrong` are the errors to work on. `tick` is called often, and may raise `Cancelled`.

    Worth is counted in units that are proportional to F: a right phrase is worth `reward`, and a wrong one `-fine`.
    """

    def __init__(
        self,
        source: GrammarText,
        scorer: Scorer,
        upto: str | None,
        focus: Sequence[Mistake] | None,
        tick: Callable[[], None],
    ) -> None:
        self.source, self.scorer, self.tick = source, scorer, tick
        self._engine = Engine(source.cascade)
        self.count = self._engine.levels_through(upto)
        self.cascade = replace(source.cascade, levels=source.cascade.levels[: self.count])
        self.places = places(self.cascade)
        self.rules = {rule.name: rule for rule in self.cascade.rules}
        self.analysis = self._parse(self.cascade)
        self.score = score = scorer.score(self.analysis, self.cascade)
        self.fine = max(score.f1, 0.5) / 2
        self.reward = 1 - self.fine
        self.missed = score.gold.where(~score.recalled & self._among(score.gold, focus))
        self.wrong = score.found.where(~score.right & self._among(score.found, focus))
        self.price = 0.2 if score.errors.sum() < 50 else 1.2
        """What a rule must gain for each thing that it names, so that it does not learn single cases by heart."""
        self._forms = Forms(scorer.corpus)
        self._rows: dict[tuple[int, int], TopItems] = {}

    def row(self, level: int, rule: int = 0) -> TopItems:
        """The row that a rule reads, given its level's number and its own number there."""
        levels = self.cascade.levels
        rule = rule if level < len(levels) and levels[level].in_order else 0
        if (level, rule) not in self._rows:
            part = (replace(levels[level], rules=levels[level].rules[:rule]),) if rule else ()
            analysis = self._parse(replace(self.cascade, levels=(*levels[:level], *part)))
            self._rows[level, rule] = TopItems(analysis, self._forms)
        return self._rows[level, rule]

    def relating(self, label: str) -> tuple[str, str] | None:
        """The first relation of two words with this label, and the action by which it gives `x` the head `h`."""
        presentation = self.cascade.presentation
        for name, (own, dependent, _) in labelled_relations(presentation).items():
            if own == label and len(presentation.relations[name].roles) == 2:
                return name, f"relate {quote_name(name)}({'h, x' if dependent else 'x, h'})"
        return None

    def trial(self, cascade: Cascade | None) -> VariantRun | None:
        """None for a variant that cannot run. Levels beyond the scored ones must be left out already."""
        try:
            analysis = cascade and self._parse(cascade)
            return VariantRun(analysis, self.scorer.score(analysis)) if analysis else None
        except ChunkwrightError:
            return None

    def try_candidate(self, candidate: Candidate) -> VariantRun | None:
        cascade = self.source.after(candidate.edit)
        unscored = len(self.source.cascade.levels) - self.count
        return self.trial(cascade and replace(cascade, levels=cascade.levels[: len(cascade.levels) - unscored]))

    def measured(self, candidate: Candidate, trial: VariantRun) -> Suggestion:
        text = self.source.text(candidate.edit.file)
        return Suggestion(candidate, text, candidate.edit.applied(text), self.score, trial.score)

    def mended(self, score: Score) -> Bools:
        """For each error to work on, whether another score is free of it."""
        missed, wrong = self._in(self.missed, score.gold.where(score.recalled)), self._in(self.wrong, score.found)
        return np.concatenate((missed, ~wrong))

    def effects(self, without: Score, with_it: Score, sites: Matches) -> Floats:
        """Shares out the difference between two scores among the places at which a rule fired."""
        parts = []
        for one, other, sign in ((with_it, without, 1), (without, with_it, -1)):
            only = ~self._in(one.found, other.found)
            worth = sign * np.where(one.right[only], self.reward, -self.fine)
            parts.append((*self.extent(one.found.where(only)), worth))
        first, end, worth = map(np.concatenate, zip(*parts, strict=True))
        low = np.searchsorted(np.maximum.accumulate(sites.end), first, "right")
        counts = np.searchsorted(sites.start, end) - low
        # A change that no match touches goes to the nearer of the matches on either side.
        before, after = np.maximum(low - 1, 0), np.minimum(low, len(sites.start) - 1)
        nearest = np.where(abs(first - sites.end[before]) <= abs(sites.start[after] - end), before, after)
        low, counts = np.where(counts > 0, low, nearest), np.maximum(counts, 1)
        takers = ranges(low.astype(np.int32), counts.astype(np.int32))
        return np.bincount(takers, np.repeat(worth / counts, counts), len(sites.start)).astype(np.float64)

    def extent(self, units: Units) -> tuple[Ints, Ints]:
        if self.scorer.kind == "dependencies":
            return np.minimum(units.first, units.second), np.maximum(units.first, units.second) + 1
        return units.first, units.second

    def _parse(self, cascade: Cascade) -> Analysis:
        self.tick()
        self._engine = Engine(cascade, self._engine)
        return self._engine.parse(self.scorer.corpus, None, lambda share: self.tick())

    def _in(self, ours: Units, theirs: Units) -> Bools:
        names = {name: number for number, name in enumerate(dict.fromkeys([*ours.labels, *theirs.labels]))}

        def keys(units: Units) -> Longs:
            labels = np.array([names[name] for name in units.labels], np.int64)
            found: Longs = self.scorer.places(units) * len(names) + labels[units.label]
            return found

        return pair_up(keys(ours), keys(theirs)) >= 0

    def _among(self, units: Units, focus: Sequence[Mistake] | None) -> Bools:
        """The units that touch a mistake of the group: a wrong phrase is mended with the missed one that it hides."""
        if focus is None:
            return np.ones(len(units.first), np.bool_)
        marked = np.zeros(len(self.scorer.sentence_of) + 1, np.int32)
        arcs = self.scorer.kind == "dependencies"
        for mistake in focus:
            offset = self.scorer.corpus.bounds[mistake.sentence] + 1
            marked[offset + mistake.first : offset + (mistake.first + 1 if arcs else mistake.second)] = 1
        counts = np.cumsum(marked)
        touching: Bools = counts[units.first + 1 if arcs else units.second] > counts[units.first]
        return touching
