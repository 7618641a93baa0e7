"""Spares a lone rule the rows that lack something which each of its matches needs."""

import numpy as np

from chunkwright.engine import kernels
from chunkwright.engine.aspects import Aspects
from chunkwright.engine.rows import Rows
from chunkwright.language import patterns as p
from chunkwright.language.rules import Rule
from chunkwright.model.words import Ints
from chunkwright.native.runtime import runtime

WORTH_SIFTING = 4_000
MOST_NEEDS = 8


class Sieve:
    def __init__(self, rule: Rule, aspects: Aspects) -> None:
        sides = [side for each in rule.contexts if not each.negated for side in (each.left, each.right) if side]
        self._needs = list(dict.fromkeys(test for part in (rule.pattern, *sides) for test in _needs(part)))[:MOST_NEEDS]
        self._aspects = aspects

    def places(self, rows: Rows) -> Ints | None:
        """The places of the rows that may have a match, with their edges. None if all are to be scanned."""
        size = len(rows.numbers)
        if size < WORTH_SIFTING:
            return None
        needs = [flags for flags in map(self._aspects.possibly, self._needs) if flags is not None]
        if not needs:
            return None
        met = sum((flags.view(np.uint8) << index for index, flags in enumerate(needs[1:], 1)), needs[0].view(np.uint8))
        places = np.empty(size, np.int32)
        arguments = (met.take(rows.items.columns().face), (1 << len(needs)) - 1, places)
        count = runtime.call(kernels.sift, size, rows.numbers, *arguments)
        return places[:count] if count else None


def _needs(pattern: p.Pattern) -> list[p.Test]:
    """Tests that some item of every match passes."""
    match pattern:
        case p.One(test):
            return [test]
        case p.Sequence() | p.Both() | p.Capture() | p.Agree() | p.Free():
            return [test for part in p.parts_of(pattern) if isinstance(part, p.Pattern) for test in _needs(part)]
        case p.Repeat(body, least) if least:
            return _needs(body)
        case p.Either(parts):  # Each wrapped, so that they are not merged into a test that no word has been put to.
            options = [_needs(part) for part in parts]
            return [p.AnyOf(tuple(p.SomeReading(tests[0]) for tests in options))] if all(options) else []
    return []
