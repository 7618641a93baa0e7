"""Guesses a word's tags from its ending and its shape, by those of the lexicon's rare words."""

import unicodedata
from collections import defaultdict

from chunkwright.language.patterns import fold
from chunkwright.tagging.full_tags import Entries, FullTag, full_tag

_LONGEST_ENDING = 6
_RARE = 10
_BACK_OFF = 3.0
"""What a shorter ending says counts as this many words that have the longer one."""
_TAGS_AN_ENDING = 40


def shape(form: str) -> str:
    """The kind of characters in a form: `number`, `mark`, or a script and a letter case, as in `greek capital`."""
    letters = [character for character in form if character.isalpha()]
    if any(map(str.isdigit, form)):
        return "mixed" if letters else "number"
    if not letters:
        return "mark"
    case = "upper" if len(letters) > 1 and form.isupper() else "capital" if letters[0].isupper() else "lower"
    return f"{unicodedata.name(letters[0], '?').split()[0].lower()} {case}"


def _clues(form: str) -> list[tuple[str, str]]:
    """What the form has in common with ever fewer words: nothing, its shape, then longer and longer endings."""
    kind = shape(form)
    text = "".join(["0" if character.isdigit() else character for character in fold(form, "i")])
    endings = [text[-length:] for length in range(1, min(len(text), _LONGEST_ENDING) + 1)]
    return [("", ""), (kind, ""), *((kind, ending) for ending in endings)]


class Guesser:
    def __init__(self, entries: Entries) -> None:
        self._counts: defaultdict[tuple[str, str], defaultdict[FullTag, float]]
        self._counts = defaultdict(lambda: defaultdict(float))
        self._ranked: dict[tuple[str, str], tuple[float, list[tuple[FullTag, float]]]] = {}
        totals = {form: sum(entries[form].values()) for form in sorted(entries)}
        rare = [form for form, total in totals.items() if total <= _RARE or not form[0].isalpha()]
        for form in rare or totals:
            clues = [self._counts[clue] for clue in _clues(form)]
            for readings, count in sorted(entries[form].items()):
                tag, share = full_tag(readings), count / totals[form]
                for counts in clues:
                    counts[tag] += share

    def knows_shape(self, form: str) -> bool:
        return (shape(form), "") in self._counts

    def guess(self, form: str, first: bool = False) -> dict[FullTag, float]:
        """Shares of the possible tags. The `first` word of a sentence may be a name or an ordinary word."""
        shares = self._by_clues(form)
        if first and form != form.lower():
            for tag, share in self._by_clues(form.lower()).items():
                shares[tag] = shares.get(tag, 0.0) + share
        return shares

    def _by_clues(self, form: str) -> dict[FullTag, float]:
        shares: dict[FullTag, float] = {}
        left = 1.0
        for clue in reversed(_clues(form)):
            if clue in self._counts:
                total, ranked = self._commonest(clue)
                back_off = _BACK_OFF if clue[1] else 0.5
                left /= total + back_off
                for tag, count in ranked:
                    shares[tag] = shares.get(tag, 0.0) + left * count
                left *= back_off
                if left < 1e-4:
                    break
        return shares

    def _commonest(self, clue: tuple[str, str]) -> tuple[float, list[tuple[FullTag, float]]]:
        if clue not in self._ranked:
            counts = self._counts[clue]
            ranked = sorted(counts.items(), key=lambda pair: (-pair[1], pair[0]))
            self._ranked[clue] = sum(counts.values()), ranked[:_TAGS_AN_ENDING]
        return self._ranked[clue]
