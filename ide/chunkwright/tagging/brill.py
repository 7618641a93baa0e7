"""A Brill tagger: each word starts with its likeliest tag, and an ordered list of rules corrects it in context.

A rule changes one attribute, the category or a feature, and only to a tag that the lexicon or the guesser offers
for the word. So one rule about case serves every declension.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from chunkwright.model.words import Word
from chunkwright.tagging.conventions import key
from chunkwright.tagging.full_tags import CATEGORY, Entries, FullTag, attributes
from chunkwright.tagging.guesser import shape
from chunkwright.tagging.lexicon import FormLexicon, first_word
from chunkwright.tagging.punctuation import as_known

FORM, ENDING, SHAPE, KNOWN, OPTIONS = "@form", "@ending", "@shape", "@known", "@options"
OUTSIDE = "@edge"
"""The value of every attribute beyond the ends of the sentence. An attribute that a word lacks has the value ""."""
REACH = 3
_LIKELY_ODDS = 0.12

Change = tuple[str, str, str]
"""An attribute, its old value and its new one."""


class TagCondition(NamedTuple):
    """Some word at one of these offsets has this value."""

    offsets: tuple[int, ...]
    attribute: str
    value: str


class TagRule(NamedTuple):
    """With `likely_only`, the rule passes over words for which the new tag is far less likely than their best."""

    change: Change
    conditions: tuple[TagCondition, ...]
    likely_only: bool = False


class TagState:
    """A form under one of its candidate tags. `moves` leads to the state after each possible change."""

    __slots__ = ("_family", "_moves", "likely", "tag", "values")

    def __init__(self, tag: FullTag, likely: bool, values: dict[str, str], family: list["TagState"]) -> None:
        self.tag, self.likely, self.values, self._family = tag, likely, values | attributes(tag), family
        self._moves: dict[Change, TagState] | None = None

    @property
    def moves(self) -> dict[Change, "TagState"]:
        """A new category brings its likeliest tag; a new feature value the tag that differs least from this one."""
        if self._moves is None:
            moves: dict[Change, TagState] = {}
            own = attributes(self.tag)
            akin = [other for other in self._family if other.values[CATEGORY] == own[CATEGORY]]
            for other in self._family:
                if other not in akin:
                    moves.setdefault((CATEGORY, own[CATEGORY], other.values[CATEGORY]), other)
            for other in sorted(akin, key=lambda other: len(own.items() ^ attributes(other.tag).items())):
                theirs = attributes(other.tag)
                for name in sorted(own | theirs):
                    if own.get(name) != theirs.get(name):
                        moves.setdefault((name, own.get(name, ""), theirs.get(name, "")), other)
            self._moves = moves
        return self._moves


class BrillTagger:
    """Gives each word one analysis, with a lemma if the training corpus had lemmas."""

    def __init__(self, entries: Entries, rules: Sequence[TagRule] = (), language: str = "") -> None:
        self.lexicon, self.rules, self.language = FormLexicon(entries), tuple(rules), language
        self._start = lru_cache(maxsize=1 << 15)(self._first_state)
        self._readings = lru_cache(maxsize=1 << 16)(self.lexicon.readings)

    def keeps_whole(self, form: str) -> bool:
        return form in self.lexicon

    def first_states(self, forms: Sequence[str]) -> list[TagState]:
        first = first_word(forms)
        return [self._start(form, index == first) for index, form in enumerate(forms)]

    def _first_state(self, form: str, first: bool) -> TagState:
        candidates = self.lexicon.candidates(form, first)
        totals: dict[str, float] = {}
        for tag, weight in candidates:
            category = attributes(tag)[CATEGORY]
            totals[category] = totals.get(category, 0.0) + weight
        best = max(totals, key=totals.__getitem__)
        options = sorted(category for category, total in totals.items() if total >= totals[best] * _LIKELY_ODDS)
        values = {
            FORM: key(form),
            ENDING: key(form)[-2:],
            SHAPE: shape(form),
            KNOWN: "yes" if form in self.lexicon else "no",
            OPTIONS: " ".join(options),
        }
        family: list[TagState] = []
        tops: dict[str, float] = {}
        for tag, weight in candidates:
            category = attributes(tag)[CATEGORY]
            likely = weight >= tops[category] * _LIKELY_ODDS if category in tops else category in options
            tops.setdefault(category, weight)
            family.append(TagState(tag, likely, values, family))
        return next(state for state in family if state.values[CATEGORY] == best)

    def tag(self, forms: Sequence[str]) -> list[Word]:
        known = as_known(forms, self.lexicon)
        states = self.first_states(known)
        open_to: dict[Change, set[int]] = {}
        for position, state in enumerate(states):
            for change in state.moves:
                open_to.setdefault(change, set()).add(position)
        for rule in self.rules:
            if positions := open_to.get(rule.change):
                for position in [position for position in positions if _applies(rule, states, position)]:
                    for change in states[position].moves:
                        open_to[change].discard(position)
                    states[position] = states[position].moves[rule.change]
                    for change in states[position].moves:
                        open_to.setdefault(change, set()).add(position)
        return [Word(form, self._readings(known[at], states[at].tag)) for at, form in enumerate(forms)]


def _applies(rule: TagRule, states: list[TagState], position: int) -> bool:
    for offsets, attribute, value in rule.conditions:
        for offset in offsets:
            at = position + offset
            if (states[at].values.get(attribute, "") if 0 <= at < len(states) else OUTSIDE) == value:
                break
        else:
            return False
    return not rule.likely_only or states[position].moves[rule.change].likely
