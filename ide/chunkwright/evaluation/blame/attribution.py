"""Traces each wrong or missed phrase or relation to a rule, or to the lack of one."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from operator import attrgetter

import numpy as np

from chunkwright.engine import Engine
from chunkwright.evaluation.blame.diagnosis import Evidence, arc_mistakes, phrase_mistakes
from chunkwright.evaluation.blame.marks import marking_causes
from chunkwright.evaluation.scoring.mistakes import BY_TAGGER, Blame, Cause, Mistake
from chunkwright.evaluation.scoring.scores import Score, Scorer
from chunkwright.evaluation.scoring.units import Unit, Units, arc_units, credit_last_rule, phrase_units
from chunkwright.evaluation.variants import scans
from chunkwright.language.rules import Cascade
from chunkwright.model.analysis import Analysis
from chunkwright.model.corpus import with_gold_tags
from chunkwright.model.errors import Progress
from chunkwright.model.words import Ints


def blame(engine: Engine, scorer: Scorer, upto: str | None = None, progress: Progress | None = None) -> Blame:
    report = progress or (lambda share: None)
    analysis = engine.parse(scorer.corpus, upto, lambda share: report(share / 10))
    score = scorer.score(analysis, engine.cascade)
    mistakes = list(_mistakes(analysis, score, engine.cascade, lambda share: report(0.1 + share / 5)))
    causes = marking_causes(engine, score, analysis, mistakes, upto, lambda share: report(0.3 + 0.7 * share))
    traced = [_reaching_back(mistake, causes.get(n, [])) for n, mistake in enumerate(mistakes)]
    return Blame(analysis, score, tuple(_sparing_rules(traced, engine, scorer, upto)))


def _sparing_rules(mistakes: list[Mistake], engine: Engine, scorer: Scorer, upto: str | None) -> list[Mistake]:
    """In a text that was tagged afresh, a mistake that goes away with the gold tags is the tagger's."""
    if (corpus := with_gold_tags(scorer.corpus)) is scorer.corpus:
        return mistakes
    analysis = Engine(engine.cascade, engine).parse(corpus, upto)
    own = _mistakes(analysis, scorer.score(analysis, engine.cascade), engine.cascade, lambda share: None)
    place = attrgetter("kind", "sentence", "label", "first", "second")
    staying = set(map(place, own))
    return [m if place(m) in staying else replace(m, rule=None, reason=BY_TAGGER, causes=()) for m in mistakes]


def _reaching_back(mistake: Mistake, causes: list[Cause]) -> Mistake:
    causes = [cause for cause in causes if cause.rule != mistake.rule]
    if not causes:
        return mistake
    if mistake.rule is None:
        return replace(mistake, rule=causes[0].rule, reason=causes[0].deed, causes=tuple(causes[1:]))
    return replace(mistake, causes=(*mistake.causes, *causes))


def _mistakes(analysis: Analysis, score: Score, cascade: Cascade, progress: Progress) -> Iterator[Mistake]:
    corpus, kind, order = analysis.corpus, score.scorer.kind, scans(cascade)
    table = analysis.phrase_table()
    phrases = phrase_units(table, False)
    phrases = phrases if kind == "dependencies" else credit_last_rule(phrases, analysis, cascade)
    by_sentence = partial(_by_sentence, score, progress)
    built = by_sentence(phrases, table.head, table.depth)
    wrong = by_sentence(score.found.where(~score.right))
    missed, gold = by_sentence(score.gold.where(~score.recalled)), by_sentence(score.gold)
    arcs = by_sentence(score.scorer.as_compared(arc_units(analysis))) if kind == "dependencies" else None
    if arcs is not None:  # An arc with a label that is not scored still says what a word really is.
        for index, unscored in by_sentence(score.scorer.gold).items():
            gold[index] += unscored
    tags = ["|".join(sorted({tag or "_" for tag, _, _ in readings})) for readings in corpus.lexicon.morphologies.seen]
    morphologies = corpus.lexicon.parts()[:, 2]
    for index in np.flatnonzero(score.errors).tolist():
        progress(index / len(corpus))
        ids = corpus.ids_of(index)
        own_tags = [tags[number] for number in morphologies[ids].tolist()]
        forms = [corpus.lexicon.words[number].form for number in ids]
        case = Evidence(index, own_tags, forms, wrong[index], missed[index], gold[index], built[index], order)
        found = phrase_mistakes(case, kind == "brackets") if arcs is None else arc_mistakes(case, arcs[index])
        yield from sorted(found, key=lambda mistake: mistake.first)


def _by_sentence(
    score: Score, progress: Progress, units: Units, heads: Ints | None = None, depths: Ints | None = None
) -> dict[int, list[Unit]]:
    """The units of the sentences that have errors."""
    sentences = score.scorer.sentence_of[units.first]
    offset, chosen = score.scorer.corpus.bounds[sentences], score.errors[sentences] > 0
    heads = np.zeros_like(offset) if heads is None else heads - offset
    depths = np.zeros_like(offset) if depths is None else depths
    columns = (sentences, units.first - offset, units.second - offset, units.label, units.rule, heads, depths)
    found: dict[int, list[Unit]] = defaultdict(list)
    rows = np.column_stack(columns)[chosen]
    for start in range(0, len(rows), 2000):
        progress(0.0)
        for index, first, second, label, rule, head, depth in rows[start : start + 2000].tolist():
            found[index].append(Unit(first, second, units.labels[label], units.rules[rule], head, depth))
    return found
