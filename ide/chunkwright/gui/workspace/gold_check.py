"""One sentence set against its gold, by the scorer that gives the figures for the whole corpus."""

from collections.abc import Iterator

import numpy as np

from chunkwright.engine import Engine
from chunkwright.evaluation.scoring.scores import Scorer
from chunkwright.evaluation.scoring.units import Unit, Units
from chunkwright.gui.workspace.differences import Difference, GoldCheck
from chunkwright.gui.workspace.sources import is_scorable
from chunkwright.gui.workspace.state import Place, Scoring, scored_level


def gold_check(engine: Engine, place: Place, scoring: Scoring) -> GoldCheck | None:
    cascade, origins = engine.cascade, place.corpus.origins
    origin = origins[place.index] if origins else None
    if origin is None or origin.gold is None or not is_scorable(place.corpus, cascade):
        return None
    corpus = place.corpus.select([place.index])
    scorer = Scorer(corpus, scoring.labels or None, lenient=scoring.lenient)
    upto = scored_level(cascade, scorer.kind == "chunks", scoring.level)
    score, arcs = scorer.score(engine.parse(corpus, upto), cascade), scorer.kind == "dependencies"
    wrong, missed = _listed(score.found.where(~score.right)), _listed(score.gold.where(~score.recalled))
    unscored = _listed(scorer.as_compared(scorer.gold)) if arcs else []
    differences = sorted(_paired(wrong, missed, unscored, arcs), key=lambda it: (it.word, -it.words.end))
    return GoldCheck(arcs, _listed(score.found.where(score.right)), differences, upto, scorer.lenient)


def _listed(units: Units) -> list[Unit]:
    rows = np.column_stack(units[:4]).tolist()
    return [Unit(first, second, units.labels[label], units.rules[rule]) for first, second, label, rule in rows]


def _paired(wrong: list[Unit], missed: list[Unit], unscored: list[Unit], arcs: bool) -> Iterator[Difference]:
    """A wrong arc goes with its dependent's gold arc, and a wrong phrase with a missed one over the same words."""
    width = 1 if arcs else 2
    for ours in wrong:
        gold = next((it for it in (*missed, *unscored) if it[:width] == ours[:width]), None)
        if gold in missed:
            missed.remove(gold)
        yield Difference(arcs, ours, gold)
    yield from (Difference(arcs, None, gold) for gold in missed)
