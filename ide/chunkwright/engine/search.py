"""Looks for a pattern in a corpus as some level sees it."""

from dataclasses import replace

import numpy as np

from chunkwright.engine.engine import Engine
from chunkwright.language.patterns import Pattern
from chunkwright.language.rules import Level, Rule
from chunkwright.model.analysis import Matches
from chunkwright.model.corpus import Corpus
from chunkwright.model.errors import Progress

SEARCH = "(search)"


def search(
    engine: Engine, corpus: Corpus, pattern: Pattern, before_level: str | None, progress: Progress | None = None
) -> Matches:
    """What a rule with this pattern would match in a level of its own just there, or after the last level."""
    levels = engine.cascade.levels
    count = [level.name for level in levels].index(before_level) if before_level is not None else len(levels)
    cascade = replace(engine.cascade, levels=(*levels[:count], Level(SEARCH, (Rule(SEARCH, pattern, ()),))))
    nothing = np.zeros(0, np.int32)
    return Engine(cascade, engine).parse(corpus, progress=progress).matches.get(SEARCH, Matches(nothing, nothing))
