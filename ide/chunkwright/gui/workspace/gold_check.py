"""One sentence set against its gold, by the scorer that gives the figures for the whole corpus."""

from collections.abc import Iterator

import numpy as np

from chunkwright.engine import Engine
from chunkwright.evaluation.scoring.scores import Score
from chunkwright.evaluation.scoring.units import Unit, Units
from chunkwright.gui.workspace.differences import Arc, Difference, GoldCheck, anchor
from chunkwright.gui.workspace.sources import is_scorable, options_for
from chunkwright.gui.workspace.state import Place, Scoring


def gold_check(engine: Engine, place: Place, scoring: Scoring) -> GoldCheck | None:
    cascade, origins = engine.cascade, place.corpus.origins
    origin = origins[place.index] if origins else None
    if origin is None or origin.gold is None or not is_scorable(place.corpus, cascade, scoring):
        return None
    corpus = place.corpus.select([place.index])
    options = options_for(corpus, cascade, scoring)
    scorer, upto = options.scorer(corpus), options.upto
    score, arcs = scorer.score(engine.parse(corpus, upto), cascade), scorer.kind == "dependencies"
    wrong, missed = _listed(score.found.where(~score.right)), _listed(score.gold.where(~score.recalled))
    unscored = _listed(scorer.as_compared(scorer.gold)) if arcs else []
    differences = sorted(_paired(wrong, missed, unscored, arcs, scorer.cores), key=lambda it: (it.word, -it.words.end))
    right = _listed(score.found.where(score.right))
    verdicts = dict(_verdicts(score, right, differences))
    return GoldCheck(arcs, right, differences, upto, scorer.lenient, scorer.cores, verdicts)


def _verdicts(
    score: Score, right: list[Unit], differences: list[Difference]
) -> Iterator[tuple[Arc, Difference | None]]:
    """Lenient scoring moves the ends of arcs, so each of the grammar's is followed to where it was compared."""
    if score.arcs is None:
        return
    scored = dict.fromkeys(unit[:3] for unit in right) | {it.ours[:3]: it for it in differences if it.ours}
    for number, arc in enumerate(_listed(score.arcs)):
        moved = score.scorer.lenient and arc[:3] not in scored
        for unit in _listed(score.scorer.as_compared(score.arcs.where(np.array([number])))) if moved else [arc]:
            if unit[:3] in scored:
                yield arc[:3], scored[unit[:3]]


def _listed(units: Units) -> list[Unit]:
    rows = np.column_stack(units[:4]).tolist()
    return [Unit(first, second, units.labels[label], units.rules[rule]) for first, second, label, rule in rows]


def _paired(
    wrong: list[Unit], missed: list[Unit], unscored: list[Unit], arcs: bool, cores: bool
) -> Iterator[Difference]:
    for ours in wrong:
        own = anchor(*ours[:2], arcs, cores)
        gold = next((it for it in (*missed, *unscored) if anchor(*it[:2], arcs, cores) == own), None)
        if gold in missed:
            missed.remove(gold)
        yield Difference(arcs, ours, gold)
    yield from (Difference(arcs, None, gold) for gold in missed)
