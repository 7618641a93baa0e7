"""What is known of each form, and the likely analyses of any form, known or not."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, lru_cache

from chunkwright.model.words import UNTAGGED, Word
from chunkwright.tagging.conventions import key, plain
from chunkwright.tagging.full_tags import Entries, FullTag, Readings, full_tag, readings_of
from chunkwright.tagging.guesser import Guesser
from chunkwright.tagging.lemmas import Lemmatiser

_GUESS_WEIGHT = 0.5
"""A known form's guessed tags count as this many occurrences: a small corpus shows few of a word's uses."""
_OTHER_CASE_WEIGHT = 0.1
_KNOWN_LEMMA_ODDS = 12
_LEAST_ODDS = 0.004
_MOST_CANDIDATES = 16


def count_entries(words: Iterable[Word]) -> Entries:
    entries: defaultdict[str, Counter[Readings]] = defaultdict(Counter)
    for (form, readings), count in Counter(words).items():
        if readings != UNTAGGED:
            entries[plain(form)][tuple(sorted(readings))] += count
    return entries


class FormLexicon:
    """Forms with their counted analyses. The guesser and the lemmatiser are worked out from them when first needed."""

    def __init__(self, entries: Entries) -> None:
        self.entries = entries
        self._spellings: dict[str, list[str]] = {}
        for form in sorted(entries):
            self._spellings.setdefault(key(form), []).append(form)
        self.candidates = lru_cache(maxsize=1 << 16)(self._candidates)

    @cached_property
    def _guesser(self) -> Guesser:
        return Guesser(self.entries)

    @cached_property
    def _lemmatiser(self) -> Lemmatiser:
        return Lemmatiser(self.entries)

    def __contains__(self, form: object) -> bool:
        return isinstance(form, str) and key(form) in self._spellings

    def knows_shape(self, form: str) -> bool:
        return self._guesser.knows_shape(form)

    def spellings(self, form: str) -> list[str]:
        """The known forms that differ from this one in letter case at most, the exact one first."""
        exact = plain(form)
        return sorted(self._spellings.get(key(form), ()), key=lambda known: known != exact)

    def _candidates(self, form: str, first: bool) -> tuple[tuple[FullTag, float], ...]:
        """The form's possible tags with their weights, likeliest first. A `first` word's capital tells nothing."""
        weights: defaultdict[FullTag, float] = defaultdict(float)
        exact = plain(form)
        for known in self.spellings(form):
            trust = 1.0 if known == exact or first or (form.isupper() and len(form) > 1) else _OTHER_CASE_WEIGHT
            total = sum(self.entries[known].values())
            if trust < 1:
                trust = min(trust, 1 / total) if exact in self.entries else 0.5 / total**0.5
            for readings, count in self.entries[known].items():
                weights[full_tag(readings)] += count * trust
        seen = set(weights)
        if sum(weights.values()) * _LEAST_ODDS < _GUESS_WEIGHT:
            for tag, share in self._guesses(exact, first).items():
                weights[tag] += _GUESS_WEIGHT * share
        ranked = sorted(weights.items(), key=lambda pair: (-pair[1], pair[0]))
        least = ranked[0][1] * _LEAST_ODDS
        return tuple(
            pair
            for rank, pair in enumerate(ranked)
            if pair[0] in seen or (pair[1] >= least and rank < _MOST_CANDIDATES)
        )

    def _guesses(self, form: str, first: bool) -> dict[FullTag, float]:
        """Shares by ending, raised for each tag under which the form would belong to a known lemma."""
        shares = self._guesser.guess(form, first)
        for tag in self._lemmatiser.tags_with_known_lemma(form, shares):
            shares[tag] *= _KNOWN_LEMMA_ODDS
        total = sum(shares.values())
        return {tag: share / total for tag, share in shares.items()}

    def readings(self, form: str, tag: FullTag) -> Readings:
        """The form's readings under a tag, with the lemma that was seen for it or else a guessed one."""
        seen = [self.entries[known] for known in self.spellings(form)]
        for analyses in seen:
            if same := [readings for readings in analyses if full_tag(readings) == tag]:
                return _commonest(same, analyses)
        for analyses in seen:
            if akin := [readings for readings in analyses if readings[0].tag == tag[0][0]]:
                return readings_of(tag, _commonest(akin, analyses)[0].lemma)
        return readings_of(tag, self._lemmatiser.lemma(plain(form), tag))


def _commonest(choices: list[Readings], counts: Mapping[Readings, int]) -> Readings:
    return min(choices, key=lambda readings: (-counts[readings], readings))


def first_word(forms: Sequence[str]) -> int:
    """The position of the word that has a capital because it opens the sentence."""
    return next((index for index, form in enumerate(forms) if form[:1].isalnum()), 0)
