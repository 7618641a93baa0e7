"""Puts a grammar's tests on texts to all the forms, lemmas or xposes of a lexicon at once."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import lru_cache, partial
from itertools import compress, count

import numpy as np
from numpy.typing import NDArray

from chunkwright.engine.compile.checks import SHORT_TEXT, TextTest, is_harmless, sift, text_check
from chunkwright.language.patterns import TEXT_ATTRIBUTES, Has, InEntry, Like, OneOf, StreamTag, fold
from chunkwright.language.regexes import spellings
from chunkwright.model.words import Numbering, composed

NAMES = "(names)"
"""The attribute of the texts that are numbered as symbols. Any of them may be a tag, a value, a lemma or an xpos."""
PLAIN_ROW = -1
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
    joined = joined.casefold() if flags else joined
    return joined.split("\n") if unicodedata.is_normalized("NFC", joined) else list(map(composed, joined.split("\n")))


def _as_list(test: Like) -> Collection[str] | None:
    """The folded texts that can pass. Without case, `regex` takes I for either of the Turkish letters."""
    texts = spellings(fold(test.regex, "a" if "a" in test.flags else ""))
    if not texts or "" in texts or ("i" in test.flags and re.search("[Iıİ]", test.regex)):
        return None
    return fold_all(list(texts), test.flags) if "i" in test.flags else texts


class TextTests:
    """Numbers the tests on texts. A set of those is a mask, and each distinct mask has a row, from -1 downwards."""

    def __init__(self) -> None:
        self.numbers: Numbering[TextTest | InEntry | StreamTag] = Numbering()
        self.masks: Numbering[int] = Numbering()
        self.masks[0]
        self.battery = lru_cache(16)(partial(_Battery, self.numbers.seen))

    def with_bits(self, row: int, bits: int) -> int:
        return ~self.masks[self.masks.seen[~row] | bits]

    def all_with_bits(self, rows: NDArray[np.int64], bits: int) -> NDArray[np.int64]:
        table = np.bincount(~rows)
        used = np.flatnonzero(table)
        table[used] = [self.with_bits(~mask, bits) for mask in used.tolist()]
        return table[~rows]


class _Battery:
    """Those of some tests that concern an attribute. Short lists share one pass over the texts."""

    def __init__(self, tests: list[TextTest | InEntry | StreamTag], attribute: str, first: int, end: int) -> None:
        self.short: defaultdict[str, defaultdict[str, int]] = defaultdict(lambda: defaultdict(int))
        self.long: list[tuple[int, OneOf]] = []
        self.caseless: dict[int, Like] = {}
        """Expressions that are looked up as lists. A find stands if folding did no more than lower its letters."""
        self.harmless: defaultdict[str, dict[int, Like]] = defaultdict(dict)
        self.checks: list[tuple[int, Callable[[str], bool]]] = []
        for number, test in enumerate(tests[first:end], first):
            if isinstance(test, InEntry | StreamTag) or (
                test.attribute == "form" if attribute == NAMES else test.attribute != attribute
            ):
                continue
            if isinstance(test, Like) and (texts := _as_list(test)):
                for text in texts:
                    self.short[test.flags][text] |= 1 << number
                if "i" in test.flags:
                    self.caseless[1 << number] = test
            elif isinstance(test, Like) and is_harmless(test.regex):
                self.harmless[test.flags][1 << number] = test
            elif not isinstance(test, OneOf):
                any_value = isinstance(test, Has) and test.attribute not in TEXT_ATTRIBUTES
                self.checks.append((1 << number, (lambda value: True) if any_value else text_check(test)))
            elif len(test.texts) < _LONG_LIST:
                for text in test.texts:
                    self.short[test.flags][text] |= 1 << number
            else:
                self.long.append((1 << number, test))


class TextColumn:
    """A growing list of texts. If they are distinct, `index` may give the place of each."""

    def __init__(
        self, tests: TextTests, attribute: str, texts: list[str], index: Mapping[str, int] | None = None
    ) -> None:
        self._tests, self._attribute, self.texts, self._index = tests, attribute, texts, index
        self._rows: NDArray[np.int64] = np.zeros(0, np.int64)
        self._tested = 0
        self._folded: defaultdict[str, list[str]] = defaultdict(list)

    def _fold(self, flags: str, end: int) -> list[str]:
        folded = self._folded[flags]
        if new := self.texts[len(folded) : end]:
            folded += (more := fold_all(new, flags))
            if not flags and more is not new:
                self._index = None
        return folded

    def find(self, wanted: Collection[str], flags: str, start: int, end: int) -> list[tuple[int, str]]:
        """The places whose text, folded, is wanted; each with that text."""
        folded = self._fold(flags, end)
        if self._index and not flags and len(wanted) < end - start:
            return [(place, text) for text in wanted if start <= (place := self._index.get(text, -1)) < end]
        return [(place, folded[place]) for place in compress(count(start), map(wanted.__contains__, folded[start:end]))]

    def rows(self) -> NDArray[np.int64]:
        """For each text, the row of the tests that it passes."""
        old, size, tests = len(self._rows), len(self.texts), len(self._tests.numbers)
        if (old, self._tested) != (size, tests):
            rows = np.concatenate((self._rows, np.full(size - old, PLAIN_ROW)))
            for first, start, end in ((self._tested, 0, old), (0, old, size)):
                if first < tests and start < end:
                    battery = self._tests.battery(self._attribute, first, tests)
                    listed = self._listed(battery, start, end)
                    places = list(listed)
                    rows[places] = list(map(self._tests.with_bits, rows[places].tolist(), listed.values()))
                    for bit, places in self._passed(battery, start, end):
                        at = start + np.array(places, np.int64)
                        rows[at] = self._tests.all_with_bits(rows[at], bit)
            self._rows, self._tested = rows, tests
        return self._rows

    def _listed(self, battery: _Battery, start: int, end: int) -> dict[int, int]:
        """Which lists have each of these texts, if any."""
        masks = defaultdict[int, int](int)
        for flags, bits in battery.short.items():
            for place, text in self.find(bits, flags, start, end):
                masks[place] |= bits[text]
                if "i" in flags and ("ss" in text or self.texts[place].lower() != text):
                    for bit, like in battery.caseless.items():
                        if bit & bits[text] and not text_check(like)(self.texts[place]):
                            masks[place] ^= bit
        for bit, test in battery.long:
            for place, _ in self.find(test.texts, test.flags, start, end):
                masks[place] |= bit
        return masks

    def _passed(self, battery: _Battery, start: int, end: int) -> Iterator[tuple[int, list[int]]]:
        """Each of the other tests, with the texts that pass it, counted from `start`."""
        for flags, tests in battery.harmless.items():
            texts = self._fold("a" if "a" in flags else "", end)[start:end]
            if "" in texts or max(map(len, texts)) >= SHORT_TEXT:
                odd = {place for place, text in enumerate(texts) if not 0 < len(text) < SHORT_TEXT}
                texts = ["" if place in odd else text for place, text in enumerate(texts)]
            else:
                odd = set()
            found = sift([test.regex for test in tests.values()], flags, texts)
            for (bit, test), places in zip(tests.items(), found, strict=True):
                if odd:
                    check = text_check(test)
                    places = [*set(places) - odd, *(at for at in odd if check(self.texts[start + at]))]
                yield bit, places
        for bit, check in battery.checks:
            yield bit, list(compress(count(), map(check, self.texts[start:end])))
