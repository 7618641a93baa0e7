"""What the last edit fixed and broke: the difference between two runs of the tests."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from chunkwright.evaluation.regression.runs import Run, SourceRun
from chunkwright.evaluation.scoring.units import Bools
from chunkwright.gui.workspace.differences import anchor

Errors = dict[tuple[int, ...], int]
"""The first word of each error, by its sentence and its place there."""


class Tally(NamedTuple):
    """`errors` has, for each gold source and sentence, a word for each error. `tests` counts the other tests."""

    errors: Mapping[str, Mapping[int, list[int]]]
    tests: int

    @property
    def error_count(self) -> int:
        return sum(len(words) for sentences in self.errors.values() for words in sentences.values())


class LastEdit(NamedTuple):
    """`gains` has the change in F on each gold source."""

    fixed: Tally
    broke: Tally
    gains: Mapping[str, float]


def last_edit(before: Run, now: Run) -> LastEdit:
    """Only tests that both runs have, and gold that both score alike, are compared."""
    old = {(source.kind, source.name): source for source in before.sources}
    fixed, broke, gains, passing, failing = {}, {}, {}, 0, 0
    for source in now.sources:
        if (was := old.get((source.kind, source.name))) is None:
            continue
        if source.score is None:
            failed = dict(zip(was.keys.tolist(), (was.errors > 0).tolist(), strict=True))
            for key, fails in zip(source.keys.tolist(), (source.errors > 0).tolist(), strict=True):
                passing += failed.get(key) is True and not fails
                failing += failed.get(key) is False and fails
        elif was.score and was.score.scorer is source.score.scorer:
            changed = (was.results != source.results) | (was.errors != source.errors)
            had, has = _errors(was, changed), _errors(source, changed)
            fixed[source.name], broke[source.name] = _by_sentence(had, has), _by_sentence(has, had)
            gains[source.name] = source.score.f1 - was.score.f1
    return LastEdit(Tally(fixed, passing), Tally(broke, failing), gains)


def _errors(source: SourceRun, sentences: Bools) -> Errors:
    """A wrong and a missed unit in one place are one error."""
    score, found = source.score, Errors()
    assert score
    arcs = score.scorer.kind == "dependencies"
    for units, good in ((score.found, score.right), (score.gold, score.recalled)):
        own = units.where(~good & sentences[score.scorer.sentence_of[units.first]])
        sentence = score.scorer.sentence_of[own.first]
        offset = source.corpus.bounds[sentence]
        for index, first, second in np.column_stack((sentence, own.first - offset, own.second - offset)).tolist():
            found.setdefault((index, *anchor(first, second, arcs, score.scorer.cores)), first)
    return found


def _by_sentence(errors: Errors, without: Errors) -> dict[int, list[int]]:
    found: dict[int, list[int]] = {}
    for sentence, word in sorted((place[0], word) for place, word in errors.items() if place not in without):
        found.setdefault(sentence, []).append(word)
    return found
