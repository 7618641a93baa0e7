"""What the engine records of one sentence on request: every level, match and lost reading."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from chunkwright.model.errors import Span
from chunkwright.model.sentences import Sentence
from chunkwright.model.words import Feats, Reading


@dataclass(frozen=True, slots=True)
class SeenItem:
    """An item as a match found it. A marker has `start == end`.

    `usable` are the readings that the pattern could take, given only the items before; `used` are those of some
    whole match. `agreed` is the running intersection: the tuples of agreeing values still possible after this item.
    """

    kind: Literal["word", "phrase", "marker"]
    start: int
    end: int
    readings: tuple[Reading, ...]
    usable: tuple[Reading, ...] = ()
    used: tuple[Reading, ...] = ()
    agreed: tuple[Feats, ...] = ()
    captures: tuple[str, ...] = ()
    ignored: bool = False


@dataclass(frozen=True, slots=True)
class Effect:
    """One thing that a match did: `action` is the keyword (`group` for a bare label), and `text` a short account."""

    action: str
    text: str
    start: int
    end: int


@dataclass(frozen=True, slots=True)
class Removal:
    """A reading that the word at `start`, or the phrase `label`, lost in `Trace.steps[step]`."""

    start: int
    end: int
    label: str | None
    reading: Reading
    rule: str
    step: int


@dataclass(frozen=True, eq=False)
class Step:
    """One match, over the words `start` to `end`. `captures` gives word spans, those in contexts too."""

    level: str
    rule: str
    start: int
    end: int
    items: tuple[SeenItem, ...]
    captures: Mapping[str, tuple[tuple[int, int], ...]]
    effects: tuple[Effect, ...]
    snapshot: Callable[[], Sentence] = field(repr=False)

    @cached_property
    def after(self) -> Sentence:
        """The sentence once this match and all before it have acted."""
        return self.snapshot()


@dataclass(frozen=True, eq=False)
class LevelTrace:
    name: str
    steps: tuple[Step, ...]
    after: Sentence


@dataclass(frozen=True, eq=False)
class Trace:
    input: Sentence
    levels: tuple[LevelTrace, ...]
    removals: tuple[Removal, ...] = field(repr=False)

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        return tuple(step for level in self.levels for step in level.steps)

    @property
    def result(self) -> Sentence:
        return self.levels[-1].after if self.levels else self.input


Reason = Literal["matched", "undone", "nearer", "lost", "context", "agreement", "consumed", "item"]


class MissingEntry(NamedTuple):
    """A text that a list would need."""

    list: str
    text: str


@dataclass(frozen=True, slots=True)
class CausalStep:
    """A step from a failed test towards its root. `kind` is `rule`, `level`, or the keyword that declared `name`."""

    kind: str
    name: str
    message: str
    span: Span
    entry: MissingEntry | None = None


@dataclass(frozen=True, slots=True)
class Explanation:
    """Why the rule `asked` did or did not take some words, or relate two.

    `word` counts from 0, and `rule` is the other rule. `items` follow the attempt as far as it got, the item
    that stopped it included. `reached` counts the words that it got through. `summary` tells what stopped the rule,
    `causes` lead from there to the root, and `besides` are the rule's further obstacles. `builder` made the phrase at
    fault, which may have the wrong words.
    """

    asked: str
    reason: Reason
    summary: str
    word: int | None = None
    features: tuple[str, ...] = ()
    rule: str | None = None
    items: tuple[SeenItem, ...] = ()
    reached: int = 0
    causes: tuple[CausalStep, ...] = ()
    besides: tuple[str, ...] = ()
    builder: CausalStep | None = None

    @property
    def message(self) -> str:
        """The whole way to the root. Definitions are named by the step before them."""
        told = (it.message for it in self.causes if it.kind != "define" and it.message[:-1] not in self.summary)
        return " ".join([self.summary, *told])

    @property
    def entry(self) -> MissingEntry | None:
        return self.causes[-1].entry if self.causes else None
