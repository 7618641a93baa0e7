"""What the panel has done off the GUI thread."""

from collections.abc import Mapping
from typing import NamedTuple

from chunkwright.evaluation.blame.attribution import blame
from chunkwright.evaluation.scoring.mistakes import MistakeGroup
from chunkwright.evaluation.scoring.scores import Scorer
from chunkwright.gui.suggestions.details import Offer, offer
from chunkwright.gui.workspace.running import Chain
from chunkwright.language.rules import Cascade
from chunkwright.learning.suggestions import GrammarText, suggest
from chunkwright.model.errors import Progress

MOST_GROUPS = 20


class ErrorSurvey(NamedTuple):
    """A grammar's score, and its largest groups of errors."""

    f1: float
    groups: list[MistakeGroup]


def survey(chain: Chain, cascade: Cascade, scorer: Scorer, upto: str | None, progress: Progress) -> ErrorSurvey:
    blamed = blame(chain.engine(cascade), scorer, upto, progress)
    return ErrorSurvey(blamed.score.f1, blamed.by_rule[:MOST_GROUPS] + blamed.by_pattern[:MOST_GROUPS])


def offers(
    texts: Mapping[str, str],
    main: str,
    scorer: Scorer,
    upto: str | None,
    group: MistakeGroup | None,
    progress: Progress,
) -> list[Offer]:
    found = suggest(GrammarText(texts[main], main, texts), scorer, upto, group.mistakes if group else None, progress)
    return list(map(offer, found))
