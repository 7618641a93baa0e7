"""What some moves would do, before the grammar's file is touched."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce

from chunkwright.engine import Engine
from chunkwright.evaluation.diff.sentences import changed_sentences
from chunkwright.evaluation.order.moves import Move
from chunkwright.evaluation.scoring.scores import Score, Scorer
from chunkwright.model.analysis import Analysis
from chunkwright.model.corpus import Corpus
from chunkwright.model.errors import Progress
from chunkwright.model.words import Ints


@dataclass(frozen=True, eq=False)
class WhatIf:
    """`engine` runs the changed grammar. With gold data there are scores, `was` and `now`."""

    engine: Engine
    before: Analysis
    after: Analysis
    changed: Ints
    was: Score | None = None
    now: Score | None = None


def what_if(
    engine: Engine,
    moves: Iterable[Move],
    data: Scorer | Corpus,
    upto: str | None = None,
    progress: Progress | None = None,
) -> WhatIf:
    """Rules keep their names from one move to the next, unnamed ones too."""
    corpus = data.corpus if isinstance(data, Scorer) else data
    variant = Engine(reduce(lambda cascade, move: move.apply(cascade), moves, engine.cascade), engine)
    before, after = engine.parse(corpus, upto), variant.parse(corpus, upto, progress)
    scores = (data.score(before), data.score(after)) if isinstance(data, Scorer) else (None, None)
    return WhatIf(variant, before, after, changed_sentences(before, after), *scores)
