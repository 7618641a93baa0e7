"""Decides a rule's `if agree` conditions for one match."""

from collections.abc import Sequence

from chunkwright.engine.cells import Stretch
from chunkwright.engine.matchers import Matcher
from chunkwright.engine.terms import NO_PAIRS, Pairs, unify
from chunkwright.language.rules import IfAgree
from chunkwright.model.items import Item
from chunkwright.model.memo import Memo

Options = frozenset[Pairs]
"""The values on which some items can agree."""

ANY: Options = frozenset([NO_PAIRS])


class Judge:
    """For one `if agree`. `matchers` bind the match itself and then each side that captures."""

    def __init__(self, agreement: IfAgree, matchers: Sequence[Matcher]) -> None:
        self._captures = frozenset(agreement.captures)
        self._values = matchers[0].atoms.values[frozenset(agreement.features)]
        self._matchers = [(at, each) for at, each in enumerate(matchers) if self._captures & each.captures]
        self._known: dict[tuple[Matcher, tuple[Item, ...], bool, bool], Options] = {}
        self._joined = Memo[tuple[Options, Options], Options](_joined)

    def holds(self, stretches: Sequence[Stretch]) -> bool:
        options = ANY
        for at, matcher in self._matchers:
            items, at_start, at_end, ignored, _, _ = stretches[at]
            if ignored:
                items = tuple([item for index, item in enumerate(items) if index not in ignored])
            options = self._both(options, self._options(matcher, items, at_start, at_end))
        return bool(options)

    def _both(self, one: Options, other: Options) -> Options:
        return other if one is ANY else self._joined[one, other]

    def _options(self, matcher: Matcher, items: tuple[Item, ...], at_start: bool, at_end: bool) -> Options:
        """Of the captured items among these, each in the readings that the pattern could use."""
        options = self._known.get((matcher, items, at_start, at_end))
        if options is None:
            options, choices = ANY, matcher.choices(items, at_start, at_end)
            for item, way, mask in zip(items, choices.first, choices.used, strict=True):
                if not self._captures.isdisjoint(way.captures):
                    own = [self._values[view.feats] for at, view in enumerate(item.face.views) if mask >> at & 1]
                    options = self._both(options, frozenset(own))
                for test in way.nested:
                    inner = self._options(matcher.atoms.matcher(test.pattern), item.children, True, True)
                    options = self._both(options, inner)
            self._known[matcher, items, at_start, at_end] = options
        return options


def _joined(pair: tuple[Options, Options]) -> Options:
    return frozenset([one | other for one in pair[0] for other in pair[1] if unify(tuple(one), other) is not None])
