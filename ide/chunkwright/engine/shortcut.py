"""The commonest rule, a pattern and a bare label, without the general machinery of actions."""

from collections.abc import Sequence
from typing import NamedTuple

from chunkwright.engine.cells import Stretch
from chunkwright.engine.choices import Choices, Lattice, Outcome
from chunkwright.engine.matchers import Matcher
from chunkwright.engine.narrowing import SELF, Narrower, Tie, checked_depth, keys_of
from chunkwright.engine.phrases import Fields, numbered, phrase_view
from chunkwright.model.items import MARKER, PHRASE, Item


class Shape(NamedTuple):
    """What follows from the choices alone. `tied` are the items that can still lose a reading."""

    head: int
    used: Sequence[int]
    outcomes: Sequence[Outcome]
    lattice: Lattice | None
    tied: Sequence[int]
    fields: Sequence[tuple[str, list[int]]]


ONLY_CHOICE = (Outcome((0,), ()),)


class Shortcut:
    """Gives the phrase that `phrases.Builder` would."""

    def __init__(self, matcher: Matcher, label: str, rule: str, narrower: Narrower) -> None:
        self.matcher, self.label, self.rule, self.narrower = matcher, label, rule, narrower
        self._shapes: dict[Choices, Shape | None] = {}

    def phrase(self, stretch: Stretch) -> Item | None:
        """None for markers alone."""
        children, shape = stretch.items, self._shape(stretch)
        if shape is None:
            return None
        heads, offset = [], 0
        for child in children:
            heads.append(offset + child.head)
            offset += child.width
        head, base, items = children[shape.head], heads[shape.head], self.narrower.items
        face = head.face
        ties: tuple[Tie, ...] = ()
        views = [
            phrase_view(face.views[readings[0]], (index,), self.label, agreed)
            for index, (readings, agreed) in enumerate(shape.outcomes)
        ]
        if shape.lattice:
            addresses = [
                (heads[at] - base, item.stamp) if at in shape.tied else None for at, item in enumerate(children)
            ]
            own, keys = SELF if len(views) > 1 else None, (*map(keys_of, children), numbered(len(views)))
            ties = (Tie(shape.lattice, (*addresses, own), keys),)
        fields: Fields = tuple(
            [(name, tuple([(heads[at] - base, children[at].stamp) for at in places])) for name, places in shape.fields]
        )
        if shape.used:
            children = tuple(map(self.narrower.narrowed, children, shape.used))
        face = items.face(PHRASE, tuple(views), face.form, face.roles)
        return checked_depth(items.item(face, children, base, (self.rule, head.stamp[1] + 1), fields, ties))

    def _shape(self, stretch: Stretch) -> Shape | None:
        matcher, children, last = self.matcher, stretch.items, stretch.items[-1].face
        if not matcher.captures and last.kind != MARKER and all(len(item.face.views) == 1 for item in children):
            agreeing = matcher.alphabet.features
            if not agreeing or agreeing <= dict(last.views[0].feats).keys():
                return Shape(len(children) - 1, (), ONLY_CHOICE, None, (), ())
        choices = matcher.choices(children, stretch.at_start, stretch.at_end)
        if choices not in self._shapes:
            self._shapes[choices] = self._shape_of(choices)
        return self._shapes[choices]

    def _shape_of(self, choices: Choices) -> Shape | None:
        symbols, named = choices.symbols, self.matcher.captures
        grouping = choices.grouping(0, len(symbols), "head" in named)
        if grouping is None:
            return None
        paths = choices.with_heads((grouping,)) if "head" in named else choices
        outcomes, lattice = paths.outcomes(grouping.head, (), len(self.matcher.alphabet.features))
        tied = [at for at, mask in enumerate(paths.used) if mask & (mask - 1) and not symbols[at].is_marker]
        fields: dict[str, list[int]] = {}
        for at, way in enumerate(choices.first if named else ()):
            for name in () if symbols[at].is_marker else way.captures:
                fields.setdefault(name, []).append(at)
        needed = len(tied) + (len(outcomes) > 1) > 1
        return Shape(grouping.head, paths.used, outcomes, lattice if needed else None, tied, sorted(fields.items()))
