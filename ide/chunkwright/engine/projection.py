"""Turns words into items, keeping just what the signature looks at, and puts whole readings back together."""

import unicodedata
from collections import defaultdict
from collections.abc import Hashable
from itertools import compress, repeat

import numpy as np

from chunkwright.engine.signature import Signature, TextTest, text_check
from chunkwright.language.patterns import InEntry, OneOf, fold
from chunkwright.model.items import WORD, Face, Items, View
from chunkwright.model.words import Feats, Ints, Lexicon, Numbering, Reading, Word


class TextColumn:
    """A growing list of distinct texts, with the bit set of the tests that each passes."""

    def __init__(self, attribute: str, texts: list[str]) -> None:
        self.attribute, self.texts = attribute, texts
        self.masks: list[int] = []
        self._reached: dict[int, int] = {}
        self._folded: defaultdict[str, list[str]] = defaultdict(list)
        self._places: defaultdict[str, dict[str, list[int]]] = defaultdict(dict)
        self._indexed: defaultdict[str, int] = defaultdict(int)

    def folded(self, flags: str) -> list[str]:
        done = self._folded[flags]
        if new := self.texts[len(done) :]:
            joined = "\n".join(new)  # Several times faster than one by one.
            unchanged = not flags and unicodedata.is_normalized("NFC", joined)
            together = new if unchanged else fold(joined, flags).split("\n")
            done += together if len(together) == len(new) else map(fold, new, repeat(flags))
        return done

    def tests(self, signature: Signature) -> list[tuple[int, TextTest]]:
        return [
            (number, test)
            for number, test in enumerate(signature.texts.seen)
            if not isinstance(test, InEntry) and test.attribute == self.attribute
        ]

    def update(self, tests: list[tuple[int, TextTest]]) -> None:
        size = len(self.texts)
        self.masks += repeat(0, size - len(self.masks))
        for number, test in tests:
            start = self._reached.get(number, 0)
            if start < size:
                for index in self._passing(test, start, size):
                    self.masks[index] |= 1 << number
                self._reached[number] = size

    def _passing(self, test: TextTest, start: int, end: int) -> list[int]:
        if not isinstance(test, OneOf):
            check = text_check(test)
            return [index for index in range(start, end) if check(self.texts[index])]
        folded, places = self.folded(test.flags), self._places[test.flags]
        if 10 * len(test.texts) > end - start:
            return list(compress(range(start, end), map(test.texts.__contains__, folded[start:end])))
        for index in range(self._indexed[test.flags], end):
            places.setdefault(folded[index], []).append(index)
        self._indexed[test.flags] = end
        return [index for text in test.texts for index in places.get(text, ())]


class Projected:
    """One lexicon under one signature: `item_of` each word, and the way back to whole readings."""

    def __init__(self, words: list[Word], kind_of: Ints, kinds: list[tuple[int, Face, tuple[int, ...]]]) -> None:
        self.words, self._kind_of, self._kinds = words, kind_of.data, kinds
        self.item_of: Ints = np.array([kind[0] for kind in kinds], np.int32)[kind_of]
        self._restored: dict[tuple[int, Face], tuple[Reading, ...]] = {}

    def __reduce__(self) -> tuple[type["Projected"], tuple[object, ...]]:
        return Projected, (self.words, np.array(self._kind_of), self._kinds)

    def restore(self, word: int, face: Face) -> tuple[Reading, ...]:
        """The readings of an item with this face and this head word, in the input's order."""
        _, untouched, origins = self._kinds[self._kind_of[word]]
        readings = self.words[word].readings
        if face.views is untouched.views:
            return readings
        found = self._restored.get((word, face))
        if found is None:
            pairs = zip(readings, origins, strict=True)
            views: dict[int, list[View]] = {}
            for view in face.views:
                views.setdefault(view.origin, []).append(view)
            whole = [_whole(reading, view) for reading, origin in pairs for view in views.get(origin, ())]
            found = tuple(dict.fromkeys(whole))
            if face.number >= 0:  # Others are made for one question.
                self._restored[word, face] = found
        return found


def _whole(reading: Reading, view: View) -> Reading:
    tag, lemma, feats, xpos = reading
    if view.edits:
        edited = dict((*[(fold(name, ""), value) for name, value in feats], *view.edits))
        feats = tuple([(name, value) for name, value in edited.items() if value is not None])
        if list(reading.feats) == sorted(reading.feats, key=_alphabetical):
            feats = tuple(sorted(feats, key=_alphabetical))
    return Reading(
        tag if fold(tag, "") == view.tag else view.tag,
        view.lemma if isinstance(view.lemma, str) else lemma,
        feats,
        view.xpos if isinstance(view.xpos, str) else xpos,
    )


def _alphabetical(pair: tuple[str, str]) -> str:
    return pair[0].lower()


class Projector:
    """Projects one lexicon, and keeps what stays valid while that or the signature grows."""

    def __init__(self, lexicon: Lexicon, signature: Signature, items: Items) -> None:
        self.lexicon, self.signature, self.items = lexicon, signature, items
        self.forms = TextColumn("form", lexicon.forms.seen)
        self._lemma_numbers: Numbering[str] = Numbering()
        self._lemmas = TextColumn("lemma", self._lemma_numbers.seen)
        self._lemma_tuples: list[list[int]] = []
        self._xpos_numbers: Numbering[str] = Numbering()
        self._xposes = TextColumn("xpos", self._xpos_numbers.seen)
        self._shapes: Numbering[tuple[tuple[str, Feats, int], ...]] = Numbering()
        self._shape_of: list[int] = []
        self._shapes_for: Hashable = None
        self._kinds: dict[Hashable, tuple[int, Face, tuple[int, ...]]] = {}
        self._last: tuple[Hashable, Projected] | None = None

    def project(self) -> Projected:
        state = (len(self.lexicon), self.signature.size)
        if self._last is None or self._last[0] != state:
            self._last = state, self._project()
        return self._last[1]

    def _project(self) -> Projected:
        parts = self.lexicon.parts()
        key = self._morphology_shapes()[parts[:, 2]].astype(np.int64)
        form_masks: Numbering[int] = Numbering()
        lemma_masks: Numbering[tuple[int, ...]] = Numbering()
        if tests := self.forms.tests(self.signature):
            self.forms.update(tests)
            form_of = np.array(list(map(form_masks.__getitem__, self.forms.masks)), np.int64)
            key = key * len(form_masks) + form_of[parts[:, 0]]
        if tests := self._lemmas.tests(self.signature):
            number, new = self._lemma_numbers.__getitem__, self.lexicon.lemmas.seen[len(self._lemma_tuples) :]
            self._lemma_tuples += [list(map(number, lemmas)) for lemmas in new]
            self._lemmas.update(tests)
            mask = self._lemmas.masks.__getitem__
            lemmas_of = np.array([lemma_masks[tuple(map(mask, lemmas))] for lemmas in self._lemma_tuples], np.int64)
            key = key * len(lemma_masks) + lemmas_of[parts[:, 1]]
        if key.max(initial=0) < 4 * len(key):  # Counting is quicker than sorting.
            present = np.bincount(key) > 0
            distinct, kind_of = np.flatnonzero(present), (np.cumsum(present) - 1).take(key)
        else:
            distinct, kind_of = np.unique(key, return_inverse=True)
        kinds = []
        for code in distinct.tolist():
            code, lemmas = divmod(code, len(lemma_masks) or 1)
            shape, form = divmod(code, len(form_masks) or 1)
            kinds.append(
                self._kind(
                    shape, form_masks.seen[form] if form_masks else 0, lemma_masks.seen[lemmas] if lemma_masks else ()
                )
            )
        return Projected(self.lexicon.words, kind_of.astype(np.int32), kinds)

    def _morphology_shapes(self) -> Ints:
        """For each morphology, the number of what is left of it under the signature."""
        features, tests = self.signature.features, self._xposes.tests(self.signature)
        if self._shapes_for != (len(features), len(tests)):
            self._shapes_for, self._shape_of = (len(features), len(tests)), []
        new = self.lexicon.morphologies.seen[len(self._shape_of) :]
        if tests:
            numbers = [self._xpos_numbers[xpos] for morphology in new for _, _, xpos in morphology]
            self._xposes.update(tests)
            masks = dict(zip(numbers, map(self._xposes.masks.__getitem__, numbers), strict=True))
        visible: dict[Feats, Feats] = {}
        for morphology in new:
            shape = []
            for tag, feats, xpos in morphology:
                seen = visible.get(feats) if features else ()
                if seen is None:
                    pairs = [(fold(name, ""), value) for name, value in feats]
                    seen = visible[feats] = tuple(sorted({n: fold(v, "") for n, v in pairs if n in features}.items()))
                shape.append((tag, seen, masks[self._xpos_numbers[xpos]] if tests else 0))
            self._shape_of.append(self._shapes[tuple(shape)])
        return np.array(self._shape_of, np.int32)

    def _kind(self, shape: int, form: int, lemmas: tuple[int, ...]) -> tuple[int, Face, tuple[int, ...]]:
        """The item and face of such words, and for each of their readings the view that stands for it."""
        kind = self._kinds.get((shape, form, lemmas))
        if kind is None:
            pairs = zip(self._shapes.seen[shape], lemmas or repeat(0), strict=False)
            readings = [(fold(tag, ""), feats, lemma, xpos) for (tag, feats, xpos), lemma in pairs]
            order = {reading: index for index, reading in enumerate(sorted(set(readings)))}
            face = self.items.face(WORD, tuple([View((n,), *reading, n) for reading, n in order.items()]), form)
            origins = tuple([order[reading] for reading in readings])
            kind = self._kinds[shape, form, lemmas] = self.items.item(face).number, face, origins
        return kind
