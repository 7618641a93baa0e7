"""The commonest kinds of rule, without the general machinery of actions."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from chunkwright.engine.actions import Plan
from chunkwright.engine.cells import Stretch
from chunkwright.engine.choices import Choices, Lattice, Outcome
from chunkwright.engine.matchers import Matcher
from chunkwright.engine.narrowing import SELF, Narrower, Tie, checked_depth, keys_of
from chunkwright.engine.phrases import Fields, numbered, phrase_view
from chunkwright.engine.terms import Way
from chunkwright.engine.values import Values
from chunkwright.language import rules as r
from chunkwright.language.patterns import TEXT_ATTRIBUTES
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
FIXED = Values(lambda capture, path: [], None)


Edit = r.Set | r.Unset | r.Relabel


def shortcut_for(rule: r.Rule, matcher: Matcher, narrower: Narrower) -> "Shortcut | None":
    """For a rule that gives captured items fixed features or labels, or ends in a bare label, or both."""
    actions, label = rule.actions, None
    if actions and isinstance(last := actions[-1], r.Group) and not last.target and not last.assignments:
        actions, label = actions[:-1], last.label
    edits = [action for action in actions if isinstance(action, Edit) and _is_fixed(action)]
    return Shortcut(matcher, edits, label, rule.name, narrower) if len(edits) == len(actions) else None


def _is_fixed(action: Edit) -> bool:
    if isinstance(action, r.Set):
        fixed = all(isinstance(value, tuple) and len(value) == 1 for _, value in action.assignments)
        return fixed and not action.target.path and not dict(action.assignments).keys() & TEXT_ATTRIBUTES
    return not action.target.path and not (isinstance(action, r.Unset) and set(action.features) & {*TEXT_ATTRIBUTES})


class Shortcut:
    """Gives the plan that `actions.Performance` would."""

    def __init__(self, matcher: Matcher, edits: list[Edit], label: str | None, rule: str, narrower: Narrower) -> None:
        self.matcher, self.label, self.rule, self.narrower = matcher, label, rule, narrower
        # Rules with the same edit share its results.
        self._edits = [(edit, narrower.edited.setdefault(replace(edit, target=r.Ref("")), {})) for edit in edits]
        self._shapes: dict[Choices, Shape | None] = {}

    def plan(self, stretch: Stretch) -> Plan | None:
        """None where the general way is needed after all."""
        items = stretch.items
        if self._edits:
            if self.matcher.alphabet.features or any(len(item.face.views) > 1 for item in items):
                return None
            ways = self.matcher.choices(items, stretch.at_start, stretch.at_end).first
            items = tuple(map(self._edited, items, ways))
        if self.label is None:
            return Plan(None if items == stretch.items else items)
        shape = self._shape(stretch)
        return shape and Plan((self._phrase(items, shape, self.label),))

    def _edited(self, item: Item, way: Way) -> Item:
        for edit, known in self._edits:
            if edit.target.capture in way.captures:
                if item not in known:
                    known[item] = self.narrower.with_views(item, FIXED.edited(item.face.views[0], edit, {}))
                item = known[item]
        return item

    def _phrase(self, children: tuple[Item, ...], shape: Shape, label: str) -> Item:
        heads, offset = [], 0
        for child in children:
            heads.append(offset + child.head)
            offset += child.width
        head, base, items = children[shape.head], heads[shape.head], self.narrower.items
        face = head.face
        ties: tuple[Tie, ...] = ()
        views = [
            phrase_view(face.views[readings[0]], (index,), label, agreed)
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
