"""Puts a grammar's tests on texts to all the forms, lemmas or xposes of a lexicon at once."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Container, Iterator
from functools import partial
from itertools import compress, count

from chunkwright.engine.signature import Signature, TextTest, text_check
from chunkwright.language.patterns import InEntry, OneOf, fold

_IOTA_SUBSCRIPT = re.compile("[\u0345\u1f80-\u1fff]")
_LONG_LIST = 1000


def fold_all(texts: list[str], flags: str) -> list[str]:
    """What `fold` gives for each text, several times faster."""
    joined = "\n".join(texts)
    if joined.count("\n") != len(texts) - 1:
        return [fold(text, flags) for text in texts]
    if joined.isascii() or "a" in flags or (flags and _IOTA_SUBSCRIPT.search(joined)):
        return fold(joined, flags).split("\n") if flags else texts
    # Only the iota subscript needs decomposing before its case is folded.
    return list(map(partial(unicodedata.normalize, "NFC"), joined.casefold().split("\n") if flags else texts))


class TextColumn:
    """A growing list of texts. `masks` has, by index, the bit set of tests for each text that passes any."""

    def __init__(self, attribute: str, texts: list[str]) -> None:
        self.attribute, self.texts = attribute, texts
        self.masks: defaultdict[int, int] = defaultdict(int)
        self._reached: dict[int, int] = {}
        self._folded: defaultdict[str, list[str]] = defaultdict(list)

    def folded(self, flags: str) -> list[str]:
        done = self._folded[flags]
        done += fold_all(self.texts[len(done) :], flags)
        return done

    def tests(self, signature: Signature) -> list[tuple[int, TextTest]]:
        return [
            (number, test)
            for number, test in enumerate(signature.texts.seen)
            if not isinstance(test, InEntry) and test.attribute == self.attribute
        ]

    def update(self, tests: list[tuple[int, TextTest]]) -> None:
        """Short lists that have come equally far share one pass over the texts."""
        size, masks = len(self.texts), self.masks
        due = [(1 << number, test, start) for number, test in tests if (start := self._reached.get(number, 0)) < size]
        shared: defaultdict[tuple[str, int], defaultdict[str, int]] = defaultdict(lambda: defaultdict(int))
        for bit, test, start in due:
            if isinstance(test, OneOf) and len(test.texts) < _LONG_LIST:
                bits = shared[test.flags, start]
                for text in test.texts:
                    bits[text] |= bit
            else:
                for index in self._passing(test, start):
                    masks[index] |= bit
        for (flags, start), bits in shared.items():
            folded = self.folded(flags)
            for index in _among(folded, start, bits):
                masks[index] |= bits[folded[index]]
        self._reached.update((number, size) for number, _ in tests)

    def _passing(self, test: TextTest, start: int) -> Iterator[int]:
        if isinstance(test, OneOf):
            return _among(self.folded(test.flags), start, test.texts)
        return _among(self.texts, start, set(filter(text_check(test), dict.fromkeys(self.texts[start:]))))


def _among(texts: list[str], start: int, wanted: Container[str]) -> Iterator[int]:
    return compress(count(start), map(wanted.__contains__, texts[start:]))
