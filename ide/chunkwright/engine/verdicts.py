"""Decides a rule's `if agree` conditions for one match."""

from collections.abc import Iterator, Sequence

from chunkwright.engine.cells import Stretch
from chunkwright.engine.matchers import Matcher
from chunkwright.engine.terms import unify
from chunkwright.language.rules import IfAgree
from chunkwright.model.items import Item
from chunkwright.model.memo import Memo
from chunkwright.model.words import Feats

Options = frozenset[Feats]
"""The values on which some items can agree."""

ANY: Options = frozenset([()])


class Judge:
    """For one `if agree`. `matchers` bind the match itself and then each side that captures."""

    def __init__(self, agreement: IfAgree, matchers: Sequence[Matcher]) -> None:
        self._captures = frozenset(agreement.captures)
        self._values = matchers[0].atoms.values[frozenset(agreement.features)]
        self._matchers = matchers
        self._joined = Memo[tuple[Options, Options], Options](_joined)

    def holds(self, stretches: Sequence[Stretch]) -> bool:
        options = ANY
        for matcher, stretch in zip(self._matchers, stretches, strict=True):
            if not self._captures.isdisjoint(matcher.captures):
                items = stretch.items
                if stretch.ignored:
                    items = tuple([item for index, item in enumerate(items) if index not in stretch.ignored])
                for own in self._captured(matcher, items, stretch.at_start, stretch.at_end):
                    options = own if options is ANY else self._joined[options, own]
        return bool(options)

    def _captured(self, matcher: Matcher, items: Sequence[Item], at_start: bool, at_end: bool) -> Iterator[Options]:
        """For each item in one of the captures, the values of the readings that its pattern could use."""
        choices, values = matcher.choices(items, at_start, at_end), self._values
        for item, way, mask in zip(items, choices.first, choices.used, strict=True):
            if not self._captures.isdisjoint(way.captures):
                yield frozenset([values[view.feats] for index, view in enumerate(item.face.views) if mask >> index & 1])
            for test in way.nested:
                yield from self._captured(matcher.atoms.matcher(test.pattern), item.children, True, True)


def _joined(pair: tuple[Options, Options]) -> Options:
    return frozenset([both for one in pair[0] for other in pair[1] if (both := unify(one, other)) is not None])
