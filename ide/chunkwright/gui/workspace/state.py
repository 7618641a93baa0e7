"""Everything that the panels show. Panels read it freely, and change it only through the session."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from chunkwright.gui.workspace.documents import OpenDocument, key_of
from chunkwright.language.rules import Cascade, Rule
from chunkwright.learning.levels import usual_level
from chunkwright.model.analysis import Analysis
from chunkwright.model.corpus import Corpus, Inventory
from chunkwright.model.errors import Diagnostic
from chunkwright.model.sentences import Relation, Sentence
from chunkwright.model.trace import Explanation, Step, Trace

if TYPE_CHECKING:
    from chunkwright.engine import Engine
    from chunkwright.formats import ReadOptions
    from chunkwright.gui.workspace.differences import Difference, GoldCheck
    from chunkwright.gui.workspace.earlier import Earlier
    from chunkwright.gui.workspace.names import Names
    from chunkwright.language import Checked


@dataclass(frozen=True, eq=False)
class Compiled:
    """A grammar without errors, and the open texts that its spans point into."""

    cascade: Cascade
    texts: Mapping[str, str]

    @cached_property
    def rules(self) -> dict[str, Rule]:
        return {rule.name: rule for rule in self.cascade.rules}

    @cached_property
    def rules_by_file(self) -> dict[str, list[Rule]]:
        by_spelling: dict[str, list[Rule]] = {}
        for rule in self.cascade.rules:
            by_spelling.setdefault(rule.span.file, []).append(rule)
        return {key_of(file): sorted(rules, key=lambda it: it.span.start) for file, rules in by_spelling.items()}

    def text_of(self, document: OpenDocument) -> str:
        """A file's text as it was compiled."""
        return self.texts.get(document.file, document.stored.text if document.stored else "")


@dataclass(frozen=True)
class Place:
    """One sentence of some corpus. `note` says where it is from, if not from the open text."""

    corpus: Corpus
    index: int
    note: str = ""


class Scoring(NamedTuple):
    """How gold is scored. `level` is the last that counts: "" is the grammar's last, and None the usual one."""

    level: str | None = None
    labels: tuple[str, ...] = ()
    lenient: bool = False
    cores: bool = False
    outermost: bool = False


class Past(NamedTuple):
    """The earlier grammar that results are compared with, as in "changed since …". `texts` go by today's files."""

    since: str
    cascade: Cascade | None
    texts: Mapping[str, str]
    warnings: tuple[Diagnostic, ...] = ()


@dataclass(frozen=True, eq=False)
class Traced:
    """The run over one sentence. Its engine belongs to the jobs of the lane `SENTENCE`."""

    engine: Engine
    place: Place
    trace: Trace
    gold: GoldCheck | None = None
    earlier: Earlier | None = None


@dataclass(frozen=True, eq=False)
class Parsed:
    """The run over the open text. Its engine belongs to the jobs of the lane `CORPUS`.

    `counts` says how often each rule changed something. `changed` lists the sentences that the last edit changed,
    from what they were `before`. `inventory` has the tags as the grammar reads them.
    """

    engine: Engine
    corpus: Corpus
    analysis: Analysis
    counts: Mapping[str, int]
    inventory: Inventory
    changed: tuple[int, ...] = ()
    before: Analysis | None = None

    def has_changed(self, index: int) -> bool:
        at = bisect_left(self.changed, index)
        return self.changed[at : at + 1] == (index,)


@dataclass(frozen=True)
class Position:
    """A moment in a trace: after a level (-1: the input), after one of its matches, or at an item of that match."""

    level: int
    match: int | None = None
    item: int | None = None


@dataclass(frozen=True)
class Selection:
    """Some words of the current sentence, or with `label` the phrase over them."""

    start: int
    end: int
    label: str | None = None


@dataclass(eq=False)
class Workspace:
    """`main` names the grammar among `documents`; the rest are files that it includes or reads.

    `checked` is the latest check, good or bad, `compiled` the latest good one, and `opened` the first. With no
    `position`, the debugger stands at the end. `verdicts` says which sentences of the open text agree with their gold.
    The `selection` may stand for a `difference` from the gold, for one of the sentence's relations, or for both.
    """

    documents: dict[str, OpenDocument] = field(default_factory=dict)
    main: str = ""
    revision: int = 0
    checked: Checked | None = None
    checked_revision: int = -1
    names: Names | None = None
    compiled: Compiled | None = None
    opened: Cascade | None = None
    problems: Sequence[Diagnostic] = ()

    corpus: Corpus | None = None
    reading: ReadOptions | None = None
    parsed: Parsed | None = None
    verdicts: Mapping[int, bool] = field(default_factory=dict)
    precision: Mapping[str, float] = field(default_factory=dict)
    f1: float | None = None

    place: Place | None = None
    traced: Traced | None = None
    position: Position | None = None
    selection: Selection | None = None
    difference: Difference | None = None
    relation: Relation | None = None
    attempt: Explanation | None = None
    rule: str | None = None
    breakpoints: frozenset[str] = frozenset()

    @property
    def cascade(self) -> Cascade | None:
        return self.compiled.cascade if self.compiled else None

    @property
    def grammar_path(self) -> Path | None:
        """Where the grammar is stored, once it is."""
        document = self.documents.get(self.main)
        return Path(self.main) if document and document.stored else None

    @property
    def stale(self) -> bool:
        """The grammar has an error, so the results are those of an earlier text."""
        return self.checked is not None and self.checked.cascade is None

    @property
    def fresh(self) -> bool:
        """The cascade's spans point into the texts as they are now."""
        return self.checked_revision == self.revision and not self.stale

    @property
    def behind(self) -> bool:
        """The open text has not been parsed with the last good grammar."""
        waiting = self.corpus is not None and self.cascade is not None
        return waiting and (self.parsed is None or self.parsed.engine.cascade is not self.cascade)

    @property
    def trace(self) -> Trace | None:
        return self.traced.trace if self.traced else None

    @property
    def step(self) -> Step | None:
        """The match at the current position, if it is at one."""
        if self.trace is None or self.position is None or self.position.match is None:
            return None
        return self.trace.levels[self.position.level].steps[self.position.match]

    @property
    def shown(self) -> Sentence | None:
        """The current sentence at the current position."""
        if self.trace is None:
            return None
        if self.position is None:
            return self.trace.result
        if self.step:
            return self.step.after
        return self.trace.levels[self.position.level].after if self.position.level >= 0 else self.trace.input

    @property
    def ends(self) -> list[int]:
        """The words of the selected relation, or of the arcs that differ from the gold."""
        units = self.difference.units if self.difference and self.difference.arcs else ()
        return sorted({*(self.relation.args if self.relation else ()), *(end for unit in units for end in unit[:2])})

    @property
    def stretches(self) -> list[Selection]:
        """The words that are selected. Of an arc, those are its ends."""
        return [Selection(at, at + 1) for at in self.ends] or ([self.selection] if self.selection else [])

    def own(self, place: Place) -> Place:
        """A sentence of the open text needs no note on where it is from, and has the gold as it is now."""
        return Place(self.corpus, place.index) if self.corpus and same_words(place.corpus, self.corpus) else place

    def problems_in(self, file: str) -> list[Diagnostic]:
        return [problem for problem in self.problems if problem.span.file == file]

    def match_count(self, rule: str) -> int | None:
        """How many of a rule's matches changed something in the open text, if that is known."""
        return self.parsed.counts.get(rule) if self.parsed else None

    def idle_count(self, rule: str) -> int:
        """How many changed nothing."""
        matches = self.parsed and self.parsed.analysis.matches.get(rule)
        return len(matches.start) - (self.match_count(rule) or 0) if matches else 0

    def texts(self) -> dict[str, str]:
        return {file: document.text for file, document in self.documents.items()}

    def forget_results(self) -> None:
        """All that came of running the grammar on the text."""
        self.parsed = self.traced = self.position = self.selection = self.difference = self.attempt = self.f1 = None
        self.relation, self.verdicts, self.precision = None, {}, {}

    def take_trace(self, traced: Traced, selection: Selection | None = None, rule: str | None = None) -> None:
        """Goes to these words and this rule's match, or else keeps the position and selection as far as it can."""
        old, self.traced, self.attempt = self.traced, traced, None
        if old is None or _forms(old.trace) != _forms(traced.trace):
            self.position = self.selection = None
        else:
            self.position = carried_position(self.position, old.trace, traced.trace)
        self.selection = selection or self.selection
        differences = traced.gold.differences if traced.gold else ()
        self.difference = next(
            (it for it in differences if self.selection == it.words or it.is_over(self.selection)), None
        )
        relation = self.relation if self.relation and self.selection == words_related(self.relation) else None
        alike = (it for it in traced.trace.result.relations if relation and (it.type, it.args) == astuple(relation)[:2])
        self.relation = next(alike, None)
        if rule:
            self.position = first_match(traced.trace, rule, selection)


def scored_level(cascade: Cascade, chunks: bool, chosen: str | None = None) -> str | None:
    """The level after which gold is scored, or None for the last. Flat `chunks` default to a level so named."""
    if chosen is None:
        return usual_level(cascade, "chunks" if chunks else None)
    return chosen if any(level.name == chosen for level in cascade.levels[:-1]) else None


def words_of(corpus: Corpus, index: int, most: int = 80) -> str:
    """The start of a sentence, for a row of a list."""
    return " ".join([corpus.lexicon.words[number].form for number in corpus.ids_of(index)[:most]])


def same_words(one: Corpus, other: Corpus) -> bool:
    """Whether the two are one text, of which only the gold may have been edited."""
    return one.word_ids is other.word_ids


def words_related(relation: Relation) -> Selection:
    return Selection(min(relation.args), max(relation.args) + 1)


def first_match(trace: Trace, rule: str, selection: Selection | None) -> Position | None:
    for number, level in enumerate(trace.levels):
        for match, step in enumerate(level.steps):
            if step.rule == rule and (selection is None or (step.start < selection.end and selection.start < step.end)):
                return Position(number, match)
    return None


def _forms(trace: Trace) -> list[str]:
    return [word.form for word in trace.input.tokens]


def carried_position(position: Position | None, old: Trace, new: Trace) -> Position | None:
    """The same level and match after an edit, though levels or matches may have come or gone before them."""
    if position is None or position.level < 0:
        return position
    names = [level.name for level in new.levels]
    name = old.levels[position.level].name
    number = names.index(name) if name in names else position.level
    if number >= len(names):
        return None
    if position.match is None:
        return Position(number)
    was, steps = old.levels[position.level].steps[position.match], new.levels[number].steps
    near = [at for at, step in enumerate(steps) if step.start <= was.end and was.start <= step.end]
    if not near:
        return Position(number)
    match = min(
        near,
        key=lambda at: (steps[at].rule != was.rule, abs(steps[at].start - was.start), abs(at - (position.match or 0))),
    )
    item = position.item if position.item is not None and position.item < len(steps[match].items) else None
    return Position(number, match, item)


def f_with_gain(f1: float, gain: float) -> str:
    """A gain that rounds to nothing is left out."""
    return f"F {100 * f1:.2f}" + (f" ({100 * gain:+.2f})" if round(100 * gain, 2) else "")
