"""Takes a test on one item apart, to find the elementary tests on which it fails."""

from collections.abc import Callable, Iterable
from itertools import islice, product
from weakref import WeakKeyDictionary

from chunkwright.engine.compile.checks import text_check
from chunkwright.engine.explain import obstacles as o
from chunkwright.engine.explain.items import Item
from chunkwright.engine.explain.obstacles import Option, Unmet, cost_of
from chunkwright.engine.explain.recording import Recording
from chunkwright.language import patterns as p
from chunkwright.language.rules import Group, Set
from chunkwright.model.memo import Memo
from chunkwright.model.words import Lexicon, Reading, Word

MOST_DEPTH = 16
"""What nests deeper counts as elementary."""
_MOST_OPTIONS, _MOST_READINGS, _SAMPLE_WORDS = 5, 24, 30_000
PASSES: tuple[Option, ...] = ((),)
_TAGGED = WeakKeyDictionary[Lexicon, dict[tuple[str, str, int], dict[str, set[str]]]]()


class ItemTests:
    """`inner` finds what keeps a phrase's children from a pattern. `words` are the sentence as it came in."""

    def __init__(
        self,
        recording: Recording,
        lexicon: Lexicon,
        words: list[Word],
        inner: Callable[[p.Pattern, Item, int], Option | None],
    ) -> None:
        self._recording, self._lexicon, self._words, self._inner = recording, lexicon, words, inner
        self._lists = [each for each in recording.cascade.declared if each.kind == "list"]
        actions = (action for rule in recording.cascade.rules for action in rule.actions)
        self._settable = {name for it in actions if isinstance(it, Set | Group) for name, _ in it.assignments}
        self._verdicts: dict[tuple[p.Test, int, int, int], bool] = {}
        self._options: dict[tuple[p.Test, int, int], tuple[Option, ...]] = {}
        self._tags_in = Memo(self._tags_of_entries)

    def holds(self, test: p.Test, item: Item) -> bool:
        return any(self.passes(test, item, reading) for reading in item.readings)

    def passes(self, test: p.Test, item: Item, reading: int, depth: int = 0) -> bool:
        """The kernels judge each elementary test. They merge tests on forms, so a lone one is judged here."""
        key = test, item.row, item.address, reading
        if (verdict := self._verdicts.get(key)) is not None:
            return verdict
        match test:
            case p.Category(name, False):
                verdict = item.scene.tag(reading) == name
            case p.OneOf("form"):
                verdict = item.kind != "marker" and text_check(test)(item.scene.words[item.head].form)
            case p.Not(inner) if depth < MOST_DEPTH:
                verdict = not self.passes(inner, item, reading, depth + 1)
            case p.AllOf(tests) | p.AnyOf(tests) if depth < MOST_DEPTH:
                verdicts = (self.passes(part, item, reading, depth + 1) for part in tests)
                verdict = all(verdicts) if isinstance(test, p.AllOf) else any(verdicts)
            case _:
                terms = self._recording.terms
                verdict = bool(item.ways(terms.at[terms.patterns.atom(test).address], reading, False))
        self._verdicts[key] = verdict
        return verdict

    def options(self, test: p.Test, item: Item, depth: int) -> tuple[Option, ...]:
        """The cheapest sets of changes, each of which would let some reading pass."""
        key = test, item.row, item.address
        if key not in self._options:
            readings = () if self.holds(test, item) else item.readings[:_MOST_READINGS]
            found = [option for each in readings for option in self._mendings(test, item, each, True, depth)]
            self._options[key] = _cheapest(found) or PASSES
        return self._options[key]

    def _mendings(self, test: p.Test, item: Item, reading: int, wanted: bool, depth: int) -> tuple[Option, ...]:
        if self.passes(test, item, reading) == wanted:
            return PASSES
        match test if depth < MOST_DEPTH else None:
            case p.Not(inner):
                return self._mendings(inner, item, reading, not wanted, depth + 1)
            case p.AllOf(tests) | p.AnyOf(tests) if isinstance(test, p.AllOf) != wanted:
                found = _cheapest(it for part in tests for it in self._mendings(part, item, reading, wanted, depth + 1))
                if found and (wanted or cost_of(found[0]) <= o.FEATURE):
                    return found
            case p.AllOf(tests) | p.AnyOf(tests):
                found = PASSES
                for part in sorted(tests, key=lambda part: isinstance(part, p.Children)):
                    hopeless = isinstance(part, p.Children) and cost_of(found[0]) >= o.CATEGORY
                    found = _joined(
                        found, self._mendings(part, item, reading, wanted, MOST_DEPTH if hopeless else depth + 1)
                    )
                return found
            case p.SomeReading(inner):
                each = [self._mendings(inner, item, it, wanted, depth + 1) for it in item.readings[:_MOST_READINGS]]
                found = _cheapest(option for options in each for option in options) if wanted else PASSES
                for options in () if wanted else each:
                    found = _joined(found, options)
                if found[0]:
                    return found
            case p.Children(pattern) if wanted and item.kind == "phrase":
                if option := self._inner(pattern, item, depth + 4):
                    return (option,)
        return ((Unmet(item, test, wanted, self._cost(test, item, wanted)),),)

    def _cost(self, test: p.Test, item: Item, wanted: bool) -> int:
        match test:
            case p.OneOf(attribute, texts, flags) if any(
                holds_list(texts, it.entries.get(flags)) for it in self._lists
            ):
                tags = self._tags_in[test]
                if not wanted or not any(texts_of(item, attribute)):
                    return o.CATEGORY if wanted else o.SMALL
                is_alike = any(each.tag in tags for each in self._words[item.head].readings)
                return o.ENTRY if (is_alike if tags else not all(" " in text for text in texts)) else o.CATEGORY
            case p.OneOf(attribute) | p.Like(attribute) | p.Has(attribute):
                if attribute in p.TEXT_ATTRIBUTES:
                    return o.WORDING if wanted else o.FEATURE
                return o.SMALL if attribute in self._settable else o.FEATURE
            case p.StreamTag() | p.Beside() | p.First() | p.InField():
                return o.FEATURE
            case p.AllOf() | p.Children():
                return o.FEATURE + 1
            case p.Role():
                return o.FEATURE if wanted else o.SMALL
            case p.Category() if not wanted and len({item.scene.tag(each) for each in item.readings}) > 1:
                return o.SMALL
            case p.IsWord() | p.Always() if not wanted:
                return o.MOST_COST
        return o.CATEGORY

    def _tags_of_entries(self, test: p.OneOf) -> set[str]:
        """A list of pronouns is unlikely to be short of a noun. The input tells what kind of words a list has."""
        known, key = _TAGGED.setdefault(self._lexicon, {}), (test.attribute, test.flags, len(self._lexicon.words))
        if key not in known:
            tags: dict[str, set[str]] = {}
            for word in islice(self._lexicon.words, _SAMPLE_WORDS):
                for reading in word.readings:
                    text = p.fold(_attribute(word, reading, test.attribute), test.flags)
                    tags.setdefault(text, set()).add(reading.tag)
            known[key] = tags
        return {tag for text in known[key].keys() & test.texts for tag in known[key][text]}


def holds_list(texts: frozenset[str], entries: frozenset[str] | None) -> bool:
    """Whether a test's texts include a list's entries. A short list may have been merged with other words."""
    return entries is not None and (entries is texts or entries <= texts)


def texts_of(item: Item, attribute: str) -> list[str]:
    """The values that the item's readings have. An absent one is empty."""
    word = Word("", ()) if item.kind == "marker" else item.scene.words[item.head]
    return list(dict.fromkeys(_attribute(word, reading, attribute) for reading in item.whole()))


def _attribute(word: Word, reading: Reading, attribute: str) -> str:
    if attribute in p.TEXT_ATTRIBUTES:
        return word.form if attribute == "form" else reading.lemma if attribute == "lemma" else reading.xpos
    return dict(reading.feats).get(attribute, "")


def _cheapest(options: Iterable[Option]) -> tuple[Option, ...]:
    ranked = sorted(dict.fromkeys(options), key=cost_of)[:_MOST_OPTIONS]
    return tuple(option for option in ranked if cost_of(option) <= cost_of(ranked[0]) + o.CATEGORY - o.ENTRY)


def _joined(some: tuple[Option, ...], others: tuple[Option, ...]) -> tuple[Option, ...]:
    return _cheapest(tuple(dict.fromkeys(one + other)) for one, other in product(some, others))
