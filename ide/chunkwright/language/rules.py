"""A checked grammar: rules, actions and levels, ready for the engine. Spans take no part in comparisons."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import chain
from typing import ClassVar, Literal, TypeAlias

from chunkwright.language.patterns import Capture, Like, Names, One, Pattern, Test, walk
from chunkwright.language.tables.frames import Frames
from chunkwright.language.tables.preparation import Preparation
from chunkwright.model.errors import Diagnostic, Span
from chunkwright.model.sentences import Presentation

NARROWED = "removed readings"


@dataclass(frozen=True, slots=True)
class Ref:
    """A capture, and fields to follow from it: `p.prep`. In a value, the last step may name an attribute instead."""

    capture: str
    path: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Text:
    """Literal parts and `{…}` parts, joined. A bare capture in a template is a text of one part."""

    parts: tuple[str | Ref, ...]


Value: TypeAlias = tuple[str, ...] | Ref | Text
"""Literal values (one reading each), a value copied from a capture (`aux.Number`), or a text with `{…}` in it."""

Assignments: TypeAlias = tuple[tuple[str, Value], ...]
"""Each names a feature, `lemma` or `xpos`."""


@dataclass(frozen=True, slots=True)
class Group:
    """A bare label groups the whole match, and has no target."""

    label: str
    target: Ref | None = None
    assignments: Assignments = ()


@dataclass(frozen=True)
class PlainAction:
    """One whose keyword is its class's name. A subclass may add a `label`, or a `test` that is optional.

    `deed` says, for blame, what it does besides building phrases.
    """

    target: Ref
    deed: ClassVar[str] = ""
    takes_fields: ClassVar[bool] = True


@dataclass(frozen=True)
class Extend(PlainAction):
    takes_fields = False


@dataclass(frozen=True)
class Unwrap(PlainAction):
    deed = "unwrapped a phrase"


@dataclass(frozen=True, slots=True)
class Set:
    target: Ref
    assignments: Assignments


@dataclass(frozen=True, slots=True)
class Unset:
    target: Ref
    features: tuple[str, ...]


@dataclass(frozen=True)
class Relabel(PlainAction):
    label: str


@dataclass(frozen=True, slots=True)
class Keep:
    pass


@dataclass(frozen=True, slots=True)
class KeepAgreeing:
    """Narrows the items that the rule's `if agree` compared, those of contexts too."""


@dataclass(frozen=True)
class Remove(PlainAction):
    """Without a test, it drops the readings that the match used."""

    test: Test | None = None
    deed = NARROWED


@dataclass(frozen=True)
class Select(PlainAction):
    """Without a test, it keeps the readings that the match used."""

    test: Test | None = None
    deed = NARROWED


@dataclass(frozen=True, slots=True)
class Retag:
    """Puts `new` stream tags in the place of the `old`, or of all if that is None, or last if that is empty.

    A lemma counts as a tag, in double quotes. With `appends`, the new tags are a further reading, and with `copies`
    each changed reading is. `part` is the sub-reading to change. `$1` in a new tag is a group of the `sources`.
    """

    target: Ref
    old: tuple[str, ...] | Like | None
    new: tuple[str, ...]
    appends: bool = False
    copies: bool = False
    part: int = 0
    sources: tuple[Like, ...] = ()


@dataclass(frozen=True, slots=True)
class Insert:
    label: str
    after: bool
    target: Ref | None = None


@dataclass(frozen=True)
class Delete(PlainAction):
    deed = "deleted a marker"


@dataclass(frozen=True, slots=True)
class Relate:
    """With `undo`, this is `unrelate`."""

    type: str
    args: tuple[Ref, ...]
    undo: bool = False


@dataclass(frozen=True, slots=True)
class Emit:
    type: str
    slots: tuple[tuple[str, Text], ...]


@dataclass(frozen=True, slots=True)
class Fill:
    """The target is a head that looks for its dependents in its row. The heads of one scan compete for them."""

    target: Ref
    frames: Frames


Action: TypeAlias = Group | PlainAction | Set | Unset | Keep | KeepAgreeing | Retag | Insert | Relate | Emit | Fill


@dataclass(frozen=True, slots=True)
class Context:
    """`|| LEFT _ RIGHT`, or with `negated` `unless LEFT _ RIGHT`."""

    left: Pattern | None
    right: Pattern | None
    negated: bool = False
    span: Span = field(default=Span(), compare=False)


@dataclass(frozen=True, slots=True)
class IfAgree:
    """`if agree(…)`, or with `negated` `unless agree(…)`."""

    features: tuple[str, ...]
    captures: tuple[str, ...]
    span: Span = field(default=Span(), compare=False)
    negated: bool = False


@dataclass(frozen=True, slots=True)
class Rule:
    """`name` is unique in the grammar: `LEVEL.N` for an unnamed rule, `NAME#2` for the second of one name.

    `span` runs from the rule's first character to its semicolon.
    """

    name: str
    pattern: Pattern
    actions: tuple[Action, ...]
    contexts: tuple[Context, ...] = ()
    agreements: tuple[IfAgree, ...] = ()
    span: Span = field(default=Span(), compare=False)

    @property
    def meaning(self) -> tuple[object, ...]:
        """All but its name and place."""
        return self.pattern, self.actions, self.contexts, self.agreements

    @property
    def patterns(self) -> list[Pattern | Test]:
        """Its own pattern, the sides of its contexts, and the tests in its actions."""
        sides = [side for context in self.contexts for side in (context.left, context.right) if side]
        removed = [test for action in self.actions if (test := getattr(action, "test", None))]
        slots = [slot.test for action in self.actions if isinstance(action, Fill) for slot in action.frames.slots]
        return [self.pattern, *sides, *removed, *slots]

    @property
    def sifts(self) -> bool:
        """Whether it is of the form `x=ITEM -> select x`, or `remove x`, and so matches only where that tells."""
        match self.pattern, self.actions:
            case Capture(name, One()), (Select(target, None) | Remove(target, None),):
                return target == Ref(name)
        return False


@dataclass(frozen=True, slots=True)
class Level:
    """`name` is unique, as for rules. `span` covers the `level …;` statement alone.

    A `section` is also `in_order`, `stepwise` and `repeat`.
    """

    name: str
    rules: tuple[Rule, ...]
    in_order: bool = False
    repeat: bool = False
    inside: Test | None = None
    everywhere: bool = False
    ignoring: Test | None = None
    span: Span = field(default=Span(), compare=False)
    shortest: bool = False
    backwards: bool = False
    stepwise: bool = False
    section: bool = False


@dataclass(frozen=True, slots=True)
class Example:
    """A `test` statement: input in the `tagged` format, and what is expected of it.

    `brackets` and `readings` are in the formats `brackets` and `tagged`. `relations` reads `SUBJ(dog, barks) …`, and
    `templates` reads `Reply(text="Go on.") …`; each lists all that are expected. None expects nothing.
    `has` and `lacks` list some relations and phrases, and leave all others open.
    """

    input: str
    brackets: str | None = None
    relations: str | None = None
    readings: str | None = None
    templates: str | None = None
    upto: str | None = None
    span: Span = field(default=Span(), compare=False)
    has: str | None = None
    lacks: str | None = None


@dataclass(frozen=True, slots=True)
class Mention:
    """A tag, feature or value that a rule tests for, or a feature that must agree. A value comes with its feature."""

    kind: Literal["tag", "feature", "agreement", "value"]
    name: str
    span: Span
    feature: str = ""


@dataclass(frozen=True, slots=True, eq=False)
class Declared:
    """A definition, a list, a slot or a table of frames. `span` is its statement, and `users` are those that name it.

    Only a definition without parameters has a `pattern`. A list has `entries`, by their flags.
    """

    kind: str
    name: str
    span: Span
    users: tuple[Span, ...]
    pattern: Pattern | None = None
    entries: Mapping[str, frozenset[str]] = field(default_factory=dict)


@dataclass(frozen=True)
class Cascade:
    """A whole grammar, with its includes, lists and tables read in. It can be pickled."""

    file: str
    levels: tuple[Level, ...]
    preparation: Preparation = field(default_factory=Preparation)
    presentation: Presentation = field(default_factory=Presentation)
    examples: tuple[Example, ...] = ()
    mentions: tuple[Mention, ...] = ()
    names: Names = field(default_factory=dict, compare=False)
    early_labels: tuple[tuple[str, Diagnostic], ...] = field(default=(), compare=False)
    """Each label that is tested for before it is made, with the warning that a run repeats if no word has that tag."""
    declared: tuple[Declared, ...] = field(default=(), compare=False)

    @property
    def rules(self) -> tuple[Rule, ...]:
        return tuple(chain.from_iterable(level.rules for level in self.levels))

    def __getstate__(self) -> tuple[list[Pattern | Test], dict[str, object]]:
        """Inner nodes are pickled before outer ones, so that pickle need not recurse into a deep pattern."""
        options = [test for level in self.levels for test in (level.inside, level.ignoring) if test]
        defined = [each.pattern for each in self.declared if each.pattern]
        roots = [*options, *self.names, *defined, *(pattern for rule in self.rules for pattern in rule.patterns)]
        return list({id(node): node for root in roots for node in reversed(walk(root))}.values()), vars(self)

    def __setstate__(self, state: tuple[object, dict[str, object]]) -> None:
        vars(self).update(state[1])
