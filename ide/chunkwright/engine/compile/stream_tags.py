"""Puts a grammar's tests on stream tags to readings."""

from collections import defaultdict
from collections.abc import Callable, Iterable

from chunkwright.engine.compile.checks import text_check
from chunkwright.language.patterns import StreamTag
from chunkwright.model.memo import Memo
from chunkwright.model.subreadings import stream_parts
from chunkwright.model.words import Feats, Reading


class StreamTagTests:
    """`masks` has, for a category and features, the tests that pass. Each tag is tried once."""

    def __init__(self, tests: Iterable[object]) -> None:
        self._checks: defaultdict[tuple[int | None, bool], list[tuple[int, Callable[[str], bool]]]] = defaultdict(list)
        self.count = 0
        for number, test in enumerate(tests):
            if isinstance(test, StreamTag):
                self._checks[test.part, test.lemma].append((1 << number, text_check(test.test)))
                self.count += 1
        self._passed, self.masks = Memo(self._passed_by), Memo(self._mask)

    def _passed_by(self, key: tuple[int | None, bool, str]) -> int:
        return sum(bit for bit, check in self._checks.get(key[:2], ()) if check(key[2]))

    def _mask(self, morphology: tuple[str, Feats]) -> int:
        tag, feats = morphology
        parts, mask = stream_parts("", Reading(tag, "", feats)).by_depth, 0
        for depth, (lemma, tags) in enumerate(parts):
            for part in (depth, None, depth - len(parts))[: 2 + (len(parts) > 1)]:
                mask |= self._passed[part, True, lemma] if depth else 0
                for each in tags:
                    mask |= self._passed[part, False, each]
        return mask
