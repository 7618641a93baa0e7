"""The commonest kinds of rule, without the general machinery of actions. Each gives what `Performance` would."""

from collections.abc import Sequence
from dataclasses import replace

from chunkwright.engine.choices import Choices, Lattice, Mirrored, Outcome, own_outcomes
from chunkwright.engine.matchers import Matcher
from chunkwright.engine.narrowing import SELF, Narrower, Tie, checked_depth
from chunkwright.engine.phrases import Fields, merged_fields, needed, numbered, phrase_view
from chunkwright.engine.terms import Way
from chunkwright.engine.values import Values
from chunkwright.language import rules as r
from chunkwright.language.patterns import TEXT_ATTRIBUTES
from chunkwright.model.items import MARKER, PHRASE, Address, Face, Item

Output = tuple[Item, ...]
Edit = r.Set | r.Unset | r.Relabel
Shape = tuple[int, Sequence[int], Sequence[Outcome], Lattice | None, Sequence[tuple[str, list[int]]]]
"""What a new phrase has from the choices alone: its head's index, the readings used, the outcomes, the lattice if it
needs a tie, and the places of its captures.
"""

ONLY_CHOICE = own_outcomes(1)
FIXED = Values(lambda capture, path: [], None)


def shortcut_for(rule: r.Rule, matcher: Matcher, narrower: Narrower) -> "Shortcut | None":
    """For a lone `keep` or `extend`; and for fixed features or labels for captured items, a bare label, or both."""
    match rule.actions:
        case (r.Keep(),):
            return Keeping(matcher, narrower)
        case (r.Extend(target),) if not target.path:
            return Extending(matcher, narrower, target.capture)
    actions: Sequence[r.Action] = rule.actions
    building = None
    if actions and isinstance(last := actions[-1], r.Group) and not last.target and not last.assignments:
        actions, building = actions[:-1], Building(matcher, narrower, last.label, rule.name)
    edits = [action for action in actions if isinstance(action, Edit) and _is_fixed(action)]
    if len(edits) < len(actions) or (edits and matcher.alphabet.features):
        return None
    return Editing(matcher, narrower, edits, building) if edits else building


def _is_fixed(action: Edit) -> bool:
    if isinstance(action, r.Set):
        fixed = all(isinstance(value, tuple) and len(value) == 1 for _, value in action.assignments)
        return fixed and not action.target.path and not dict(action.assignments).keys() & TEXT_ATTRIBUTES
    return not action.target.path and not (isinstance(action, r.Unset) and set(action.features) & {*TEXT_ATTRIBUTES})


class Shortcut:
    def __init__(self, matcher: Matcher, narrower: Narrower) -> None:
        self.matcher, self.narrower = matcher, narrower

    def output(self, items: Output, at_start: bool, at_end: bool) -> Output | None:
        """What takes the place of a match's items. None where the general way is needed after all."""
        raise NotImplementedError


class Keeping(Shortcut):
    def output(self, items: Output, at_start: bool, at_end: bool) -> Output | None:
        return self.narrower.all_narrowed(items, self.matcher.choices(items, at_start, at_end).used)


class Editing(Shortcut):
    def __init__(self, matcher: Matcher, narrower: Narrower, edits: list[Edit], then: "Building | None") -> None:
        super().__init__(matcher, narrower)
        # Rules with the same edit share its results.
        self._edits = [(edit, narrower.edited.setdefault(replace(edit, target=r.Ref("")), {})) for edit in edits]
        self._then = then

    def output(self, items: Output, at_start: bool, at_end: bool) -> Output | None:
        if not _are_unambiguous(items):
            return None
        edited = tuple(map(self._edited, items, self.matcher.choices(items, at_start, at_end).first))
        return self._then.output(items, at_start, at_end, edited) if self._then else edited

    def _edited(self, item: Item, way: Way) -> Item:
        for edit, known in self._edits:
            if edit.target.capture in way.captures:
                if item not in known:
                    known[item] = self.narrower.with_views(item, FIXED.edited(item.face.views[0], edit, {}))
                item = known[item]
        return item


class Extending(Shortcut):
    def __init__(self, matcher: Matcher, narrower: Narrower, capture: str) -> None:
        super().__init__(matcher, narrower)
        self._capture = capture

    def output(self, items: Output, at_start: bool, at_end: bool) -> Output | None:
        choices, narrower = self.matcher.choices(items, at_start, at_end), self.narrower
        captured = _captured(choices)
        phrases = [at for at in captured.get(self._capture, ()) if items[at].face.kind == PHRASE]
        if not phrases:
            return None
        place, narrowed = phrases[-1], narrower.all_narrowed(items, choices.used)
        old, head = narrowed[place], _head_word(items, place)
        addresses = _addresses(items, head)
        added = {name: [addresses[at] for at in places if at != place] for name, places in captured.items()}
        tied = _tied(items, addresses, choices.used)
        tied[place] = SELF
        ties = old.ties + needed(Tie(choices.lattice, tuple(tied), narrower.keys_of_all(items)))
        children = (*narrowed[:place], *old.children, *narrowed[place + 1 :])
        fields = merged_fields(old.fields, added)
        return (checked_depth(narrower.items.item(old.face, children, head, old.stamp, fields, ties)),)


class Building(Shortcut):
    def __init__(self, matcher: Matcher, narrower: Narrower, label: str, rule: str) -> None:
        super().__init__(matcher, narrower)
        self._label, self._rule = label, rule
        self._shapes: dict[Choices, Shape | None] = {}
        self._faces: dict[tuple[Face, Sequence[Outcome]], Face] = {}

    def output(self, items: Output, at_start: bool, at_end: bool, edited: Output = ()) -> Output | None:
        """`edited` stand in for the items that matched, if actions have changed those."""
        matcher, narrower = self.matcher, self.narrower
        if not matcher.captures and _are_unambiguous(items) and self._takes_no_values(items[-1].face):
            shape: Shape | None = len(items) - 1, (), ONLY_CHOICE, None, ()
        else:
            choices = matcher.choices(items, at_start, at_end)
            shape = self._shapes.get(choices) or self._shapes.setdefault(choices, self._shape(choices))
        if shape is None:
            return None
        place, used, outcomes, lattice, captured = shape
        items = edited or items
        head, word = items[place], _head_word(items, place)
        ties: tuple[Tie, ...] = ()
        fields: Fields = ()
        if lattice or captured:
            addresses = _addresses(items, word)
            if captured:
                fields = tuple([(name, tuple([addresses[at] for at in places])) for name, places in captured])
            if lattice:
                tied = (*_tied(items, addresses, used), SELF if len(outcomes) > 1 else None)
                ties = (Tie(lattice, tied, (*narrower.keys_of_all(items), numbered(len(outcomes)))),)
        face = self._faces.get((head.face, outcomes)) or self._face(head.face, outcomes)
        children = narrower.all_narrowed(items, used) if used else items
        stamp = self._rule, head.stamp[1] + 1
        return (checked_depth(narrower.items.item(face, children, word, stamp, fields, ties)),)

    def _takes_no_values(self, head: Face) -> bool:
        agreeing = self.matcher.alphabet.features
        return head.kind != MARKER and (not agreeing or agreeing <= dict(head.views[0].feats).keys())

    def _face(self, head: Face, outcomes: Sequence[Outcome]) -> Face:
        views = [
            phrase_view(head.views[readings[0]], (index,), self._label, agreed)
            for index, (readings, agreed) in enumerate(outcomes)
        ]
        face = self._faces[head, outcomes] = self.narrower.items.face(PHRASE, tuple(views), head.form, head.roles)
        return face

    def _shape(self, choices: Choices) -> Shape | None:
        symbols, used, named = choices.symbols, choices.used, self.matcher.captures
        place = len(symbols) - 1
        lattice: Lattice | None = None
        if "head" in named or symbols[place].is_marker or symbols[place].lacking & used[place]:
            grouping = choices.grouping(0, len(symbols), "head" in named)
            if grouping is None:
                return None
            paths = choices.with_heads((grouping,)) if "head" in named else choices
            place, used, (outcomes, lattice) = grouping.head, paths.used, paths.outcomes(grouping.head, ())
        else:
            outcomes = own_outcomes(used[place])
        tied = int(len(outcomes) > 1)
        for at, mask in enumerate(used):
            if mask & (mask - 1) and not symbols[at].is_marker:
                tied += 1
        lattice = (lattice or Mirrored(choices.layers, place, used[place])) if tied > 1 else None
        return place, used, outcomes, lattice, sorted(_captured(choices).items()) if named else ()


def _are_unambiguous(items: Output) -> bool:
    for item in items:  # noqa: SIM110
        if len(item.face.views) > 1:
            return False
    return True


def _captured(choices: Choices) -> dict[str, list[int]]:
    """The places of each capture's items, apart from markers."""
    captured: dict[str, list[int]] = {}
    for at, way in enumerate(choices.first):
        for name in () if choices.symbols[at].is_marker else way.captures:
            captured.setdefault(name, []).append(at)
    return captured


def _head_word(items: Output, place: int) -> int:
    """The offset, among all their words, of the head word of the item at this place."""
    word = items[place].head
    for item in items[:place]:
        word += item.width
    return word


def _addresses(items: Output, word: int) -> list[Address]:
    """Each item's address as seen from this word."""
    addresses, offset = [], -word
    for item in items:
        addresses.append((offset + item.head, item.stamp))
        offset += item.width
    return addresses


def _tied(items: Output, addresses: list[Address], used: Sequence[int]) -> list[Address | None]:
    """The addresses of the items that can still lose a reading."""
    return [
        addresses[at] if mask & (mask - 1) and items[at].face.kind != MARKER else None for at, mask in enumerate(used)
    ]
