"""Finds the lemma of an unknown form, by the changes of ending that known forms show."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cache

from chunkwright.language.patterns import fold
from chunkwright.tagging.full_tags import Entries, FullTag, full_tag

_LONGEST_ENDING = 7
_SHORTEST_STEM = 3

_Change = tuple[bool, int, str]
"""Whether to put the form in lower case, how many letters to take off its end, and what to put there."""


def _change(form: str, lemma: str) -> _Change:
    lower = lemma == lemma.lower()
    if lower:
        form = form.lower()
    stem = min(len(form), len(lemma))
    while not form.startswith(lemma[:stem]):
        stem -= 1
    return lower, len(form) - stem, lemma[stem:]


class Lemmatiser:
    """Known lemmas are looked up without their accents, since inflection may move or add one."""

    def __init__(self, entries: Entries) -> None:
        self._lemmas: dict[tuple[str, str], str] = {}
        self._endings: defaultdict[str, defaultdict[FullTag, Counter[str]]] = defaultdict(lambda: defaultdict(Counter))
        self._examples = [
            (form, full_tag(readings), fold(readings[0].lemma, ""))
            for form in sorted(entries)
            for readings in sorted(entries[form])
            if readings[0].lemma
        ]
        self._changes = cache(self._count_changes)
        bare = cache(lambda text: fold(text, "ia"))
        for form, tag, lemma in self._examples:
            self._lemmas.setdefault((bare(lemma), tag[0][0]), lemma)
            _, cut, added = _change(bare(form), bare(lemma))
            self._endings[bare(form)[len(bare(form)) - cut :]][tag][added] += 1

    def _count_changes(self, scope: FullTag | str) -> dict[tuple[bool, str], Counter[_Change]]:
        """The changes seen for a tag or a category: for forms in lower case or not, and for each ending."""
        changes: defaultdict[tuple[bool, str], Counter[_Change]] = defaultdict(Counter)
        for form, tag, lemma in self._examples:
            if scope in (tag, tag[0][0]):
                change, lower = _change(form, lemma), form.lower()
                for length in range(change[1], min(len(lower), _LONGEST_ENDING) + 1):
                    changes[form == lower, lower[len(lower) - length :]][change] += 1
        return changes

    def _known_lemmas(self, form: str, tags: Iterable[FullTag]) -> Iterator[tuple[int, FullTag, str]]:
        """Each known lemma that the form could have, with the number of words that inflect so, and the tag."""
        bare = fold(form, "ia")
        for stem in range(len(bare), _SHORTEST_STEM - 1, -1)[: _LONGEST_ENDING + 1]:
            if by_tag := self._endings.get(bare[stem:]):
                for tag in tags:
                    for added, count in by_tag[tag].items() if tag in by_tag else ():
                        if lemma := self._lemmas.get((bare[:stem] + added, tag[0][0])):
                            yield count, tag, lemma

    def tags_with_known_lemma(self, form: str, tags: Iterable[FullTag]) -> set[FullTag]:
        return {tag for _, tag, _ in self._known_lemmas(form, tags)}

    def lemma(self, form: str, tag: FullTag) -> str:
        """The likeliest lemma, or "" if the lexicon has no lemmas."""
        if known := max(self._known_lemmas(form, [tag]), default=None):
            return known[2]
        lower = form.lower()
        for scope in (tag, tag[0][0]):
            for length in range(min(len(lower) - 1, _LONGEST_ENDING), 0 if scope is tag else -1, -1):
                if changes := self._changes(scope).get((form == lower, lower[len(lower) - length :])):
                    (to_lower, cut, added), _ = changes.most_common(1)[0]
                    text = lower if to_lower else form
                    return text[: len(text) - cut] + added
        return form if self._lemmas else ""
