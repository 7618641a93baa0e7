"""Turns words into items, keeping just what the signature looks at, and puts whole readings back together."""

from bisect import bisect_right
from collections.abc import Hashable, Mapping
from itertools import accumulate, chain, repeat

import numpy as np
from numpy.typing import NDArray

from chunkwright.engine.columns import TextColumn
from chunkwright.engine.signature import Signature, TextTest
from chunkwright.language.patterns import fold
from chunkwright.model.items import WORD, Face, Items, View
from chunkwright.model.memo import Memo
from chunkwright.model.words import Feats, Ints, Lexicon, Numbering, Reading, T, Word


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
        self.forms = TextColumn("form", lexicon.forms.seen, lexicon.forms)
        self._lemmas = TextColumn("lemma", [])
        self._lemma_bounds = [0]
        """Where each of the lexicon's tuples of lemmas starts in that column."""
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
        form_masks: list[int] = [0]
        lemma_masks: list[tuple[int, ...]] = [()]
        if tests := self.forms.tests(self.signature):
            self.forms.update(tests)
            form_of, form_masks = _numbered(self.forms.masks, len(self.forms.texts), 0)
            key = key * len(form_masks) + form_of[parts[:, 0]]
        if tests := self._lemmas.tests(self.signature):
            lemmas_of, lemma_masks = _numbered(self._lemma_masks(tests), len(self.lexicon.lemmas), ())
            key = key * len(lemma_masks) + lemmas_of[parts[:, 1]]
        if key.max(initial=0) < 4 * len(key):  # Counting is quicker than sorting.
            present = np.bincount(key) > 0
            distinct, kind_of = np.flatnonzero(present), (np.cumsum(present) - 1).take(key)
        else:
            distinct, kind_of = np.unique(key, return_inverse=True)
        kinds = []
        for code in distinct.tolist():
            code, lemmas = divmod(code, len(lemma_masks))
            shape, form = divmod(code, len(form_masks))
            kinds.append(self._kind(shape, form_masks[form], lemma_masks[lemmas]))
        return Projected(self.lexicon.words, kind_of.astype(np.int32), kinds)

    def _lemma_masks(self, tests: list[tuple[int, TextTest]]) -> dict[int, tuple[int, ...]]:
        """For each tuple of lemmas of which one passes a test, the tests that each passes."""
        bounds, column = self._lemma_bounds, self._lemmas
        new = self.lexicon.lemmas.seen[len(bounds) - 1 :]
        column.texts += chain.from_iterable(new)
        bounds[-1:] = accumulate(map(len, new), initial=bounds[-1])
        column.update(tests)
        owners = {bisect_right(bounds, index) - 1 for index in column.masks}
        return {n: tuple(map(column.masks.get, range(bounds[n], bounds[n + 1]), repeat(0))) for n in owners}

    def _morphology_shapes(self) -> Ints:
        """For each morphology, the number of what is left of it under the signature."""
        features, tests = self.signature.features, self._xposes.tests(self.signature)
        if self._shapes_for != (len(features), len(tests)):
            self._shapes_for, self._shape_of = (len(features), len(tests)), []
        new = self.lexicon.morphologies.seen[len(self._shape_of) :]
        xposes: dict[str, int] = {}
        if tests:
            numbers = {xpos: self._xpos_numbers[xpos] for morphology in new for _, _, xpos in morphology}
            self._xposes.update(tests)
            xposes = {xpos: self._xposes.masks.get(number, 0) for xpos, number in numbers.items()}
        folded = Memo[str, str](lambda text: fold(text, ""))
        visible = Memo[Feats, Feats](
            lambda feats: tuple(sorted({folded[n]: folded[v] for n, v in feats if folded[n] in features}.items()))
        )
        for morphology in new:
            shape = [
                (folded[tag], visible[feats] if features else (), xposes.get(xpos, 0))
                for tag, feats, xpos in morphology
            ]
            self._shape_of.append(self._shapes[tuple(shape)])
        return np.array(self._shape_of, np.int32)

    def _kind(self, shape: int, form: int, lemmas: tuple[int, ...]) -> tuple[int, Face, tuple[int, ...]]:
        """The item and face of such words, and for each of their readings the view that stands for it."""
        kind = self._kinds.get((shape, form, lemmas))
        if kind is None:
            pairs = zip(self._shapes.seen[shape], lemmas or repeat(0), strict=False)
            readings = [(tag, feats, lemma, xpos) for (tag, feats, xpos), lemma in pairs]
            order = {reading: index for index, reading in enumerate(sorted(set(readings)))}
            face = self.items.face(WORD, tuple([View((n,), *reading, n) for reading, n in order.items()]), form)
            origins = tuple([order[reading] for reading in readings])
            kind = self._kinds[shape, form, lemmas] = self.items.item(face).number, face, origins
        return kind


def _numbered(values: Mapping[int, T], size: int, usual: T) -> tuple[NDArray[np.int64], list[T]]:
    """For each index below `size`, the number of its value, which is `usual` unless given; and the values."""
    numbering: Numbering[T] = Numbering()
    numbers = np.full(size, numbering[usual], np.int64)
    numbers[list(values)] = list(map(numbering.__getitem__, values.values()))
    return numbers, numbering.seen
