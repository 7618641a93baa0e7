"""Puts a grammar's tests on texts to all the forms, lemmas or xposes of a lexicon at once."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Container, Iterator, Mapping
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
    if not flags and unicodedata.is_normalized("NFC", joined):
        return texts
    if (
        joined.isascii()
        or "a" in flags
        or (flags and (_IOTA_SUBSCRIPT.search(joined) or "İ" in joined or "\u0307" in joined))
    ):
        return fold(joined, flags).split("\n")
    # Only the iota subscript needs decomposing before its case is folded.
    return list(map(partial(unicodedata.normalize, "NFC"), joined.casefold().split("\n") if flags else texts))


class TextColumn:
    """A growing list of texts. `masks` has, by index, the bit set of tests for each text that passes any.

    If the texts are distinct, `index` may give the place of each.
    """

    def __init__(self, attribute: str, texts: list[str], index: Mapping[str, int] | None = None) -> None:
        self.attribute, self.texts, self._index = attribute, texts, index
        self.masks: defaultdict[int, int] = defaultdict(int)
        self._reached: dict[int, int] = {}
        self._folded: defaultdict[str, list[str]] = defaultdict(list)

    def find(self, wanted: Collection[str], flags: str, start: int = 0) -> list[tuple[int, str]]:
        """The places from `start` on whose text, folded, is wanted; each with that text."""
        folded = self._folded[flags]
        if new := self.texts[len(folded) :]:
            folded += (more := fold_all(new, flags))
            if not flags and more is not new:
                self._index = None
        if self._index and not flags and len(wanted) < len(folded) - start:
            return [(place, text) for text in wanted if start <= (place := self._index.get(text, -1)) < len(folded)]
        return [(place, folded[place]) for place in _among(folded, start, wanted)]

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
            for index, text in self.find(bits, flags, start):
                masks[index] |= bits[text]
        self._reached.update((number, size) for number, _ in tests)

    def _passing(self, test: TextTest, start: int) -> Iterator[int]:
        if isinstance(test, OneOf):
            return (place for place, _ in self.find(test.texts, test.flags, start))
        return _among(self.texts, start, set(filter(text_check(test), dict.fromkeys(self.texts[start:]))))


def _among(texts: list[str], start: int, wanted: Container[str]) -> Iterator[int]:
    return compress(count(start), map(wanted.__contains__, texts[start:]))
