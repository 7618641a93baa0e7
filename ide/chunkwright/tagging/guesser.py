"""Guesses a word's tags from its ending and its shape, by those of the lexicon's rare words."""

import unicodedata
from collections import defaultdict
from functools import cached_property

from chunkwright.language.patterns import fold
from chunkwright.tagging.full_tags import Entries, FullTag, full_tag

_LONGEST_ENDING = 6
_RARE = 10
_BACK_OFF = 3.0
"""What a shorter ending says counts as this many words that have the longer one."""
_TAGS_AN_ENDING = 40


def shape(form: str) -> str:
    """The kind of characters in a form: `number`, `mark`, or a script and a letter case, as in `greek capital`."""
    letters = form if form.isalpha() else "".join(filter(str.isalpha, form))
    if letters != form and any(map(str.isdigit, form)):
        return "mixed" if letters else "number"
    if not letters:
        return "mark"
    case = "upper" if len(letters) > 1 and form.isupper() else "capital" if letters[0].isupper() else "lower"
    return f"{unicodedata.name(letters[0], '?').split()[0].lower()} {case}"


def _clues(form: str) -> tuple[str, ...]:
    """What the form has in common with ever fewer words: its shape, then its letters from the last one back."""
    ending = fold(form, "i")[: -_LONGEST_ENDING - 1 : -1]
    return shape(form), *(ending if ending.isalpha() else ["0" if each.isdigit() else each for each in ending])


class _Group:
    """The words that share their first `depth` clues. Little is worked out before a guess needs it."""

    def __init__(self, entries: Entries, depth: int) -> None:
        self._entries, self.depth = entries, depth
        self.words: list[tuple[str, tuple[str, ...]]] = []

    @cached_property
    def parts(self) -> dict[str, "_Group"]:
        parts: defaultdict[str, _Group] = defaultdict(lambda: _Group(self._entries, self.depth + 1))
        for form, clues in self.words:
            if len(clues) > self.depth:
                parts[clues[self.depth]].words.append((form, clues))
        return dict(parts)

    @cached_property
    def commonest(self) -> list[tuple[FullTag, float]]:
        """Each word counts once, shared out among its tags."""
        counts: defaultdict[FullTag, float] = defaultdict(float)
        for form, _ in self.words:
            total = sum(self._entries[form].values())
            for readings, count in sorted(self._entries[form].items()):
                counts[full_tag(readings)] += count / total
        return sorted(counts.items(), key=lambda pair: (-pair[1], pair[0]))[:_TAGS_AN_ENDING]


class Guesser:
    def __init__(self, entries: Entries) -> None:
        forms = sorted(entries)
        rare = [form for form in forms if sum(entries[form].values()) <= _RARE or not form[0].isalpha()]
        self._all = _Group(entries, 0)
        self._all.words = [(form, _clues(form)) for form in rare or forms]

    def knows_shape(self, form: str) -> bool:
        return shape(form) in self._all.parts

    def guess(self, form: str, first: bool = False) -> dict[FullTag, float]:
        """Shares of the possible tags. The `first` word of a sentence may be a name or an ordinary word."""
        shares = self._by_clues(form)
        if first and form != form.lower():
            for tag, share in self._by_clues(form.lower()).items():
                shares[tag] = shares.get(tag, 0.0) + share
        return shares

    def _by_clues(self, form: str) -> dict[FullTag, float]:
        groups = [self._all]
        for clue in _clues(form):
            if clue not in groups[-1].parts:
                break
            groups.append(groups[-1].parts[clue])
        shares: dict[FullTag, float] = {}
        left = 1.0
        for group in reversed(groups):
            back_off = _BACK_OFF if group.depth > 1 else 0.5
            left /= len(group.words) + back_off
            for tag, count in group.commonest:
                shares[tag] = shares.get(tag, 0.0) + left * count
            left *= back_off
            if left < 1e-4:
                break
        return shares
