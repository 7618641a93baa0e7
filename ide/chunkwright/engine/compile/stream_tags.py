"""Puts a grammar's tests on stream tags to readings."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from operator import or_

from chunkwright.engine.compile.checks import text_check
from chunkwright.language.patterns import StreamTag
from chunkwright.model.memo import Memo
from chunkwright.model.subreadings import is_between, stream_parts
from chunkwright.model.words import Feats, Reading

PlacedTag = tuple[int | None, bool, str]
"""The part of a reading that has it, whether it is that part's lemma, and its text."""


class StreamTagTests:
    """`masks` has, for a category and features, those of a growing list of tests that pass. Each tag is tried once."""

    def __init__(self, tests: Sequence[object]) -> None:
        self._tests, self._examined = tests, 0
        self._checks: defaultdict[tuple[int | None, bool], list[tuple[int, Callable[[str], bool]]]] = defaultdict(list)
        self.count = 0
        self._tags = Memo[tuple[str, Feats], tuple[PlacedTag, ...]](lambda it: tuple(_placed_tags(*it)))
        self._passed, self.masks = Memo(self._passed_by), Memo(self._mask)

    def update(self) -> None:
        """Takes in the tests that are new."""
        for number, test in enumerate(self._tests[self._examined :], self._examined):
            if isinstance(test, StreamTag):
                place, check = (test.part, test.lemma), text_check(test.test)
                for tag in [tag for tag in self._passed if tag[:2] == place and check(tag[2])]:
                    self._passed[tag] |= 1 << number
                self._checks[place].append((1 << number, check))
                self.count += 1
                self.masks.clear()
            self._examined = number + 1

    def _passed_by(self, tag: PlacedTag) -> int:
        return sum(bit for bit, check in self._checks.get(tag[:2], ()) if check(tag[2]))

    def _mask(self, morphology: tuple[str, Feats]) -> int:
        return reduce(or_, map(self._passed.__getitem__, self._tags[morphology]), 0)


def _placed_tags(tag: str, feats: Feats) -> Iterator[PlacedTag]:
    parts = stream_parts("", Reading(tag, "", feats)).by_depth
    of_word = [name for name, _ in feats if is_between(name)] if len(parts) > 1 else []
    for depth, (lemma, tags) in enumerate(parts):
        for part in (depth, None, depth - len(parts))[: 2 + (len(parts) > 1)]:
            if depth:
                yield part, True, lemma
            for each in (*tags, *of_word):
                yield part, False, each
