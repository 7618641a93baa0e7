"""Runs one sentence with tracing on, and sorts the kernels' events into scans, matches and what those did."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

from chunkwright.engine.compile.program import Program
from chunkwright.engine.compile.terms import Matcher, Move, Terms
from chunkwright.engine.explain.items import Item, Scene
from chunkwright.engine.job import Job
from chunkwright.engine.run import layout as f
from chunkwright.engine.runner import Runner
from chunkwright.language import rules as r
from chunkwright.language.patterns import Pattern
from chunkwright.model.corpus import Corpus
from chunkwright.model.sentences import Sentence


class Taken(NamedTuple):
    """An item of a match. `first` is the move of the match's first way, or None for an item that is ignored."""

    item: Item
    used: list[int]
    first: Move | None
    moves: list[tuple[int, Move]]


class Deed(NamedTuple):
    """The spans of words that an action concerned."""

    action: r.Action
    spans: list[tuple[int, int]]


class Filling(NamedTuple):
    """What a head got from `fill`. A frame has the names of each place's slots, and a link a type and its words."""

    action: r.Action
    head: int
    frame: list[list[str]]
    links: list[tuple[str, list[int]]]


@dataclass
class Match:
    """`low` and `high` count the items of its row that the level sees. A capture has a span for each node."""

    rule: str
    level: int
    low: int
    high: int
    taken: list[Taken] = field(default_factory=list)
    captures: dict[str, dict[int, tuple[int, int]]] = field(default_factory=dict)
    deeds: dict[int, Deed] = field(default_factory=dict)
    fillings: list[Filling] = field(default_factory=list)

    @property
    def span(self) -> tuple[int, int]:
        return self.taken[0].item.start, self.taken[-1].item.end


class Scan(NamedTuple):
    """One scan of the children of `parent`, of which it has yet to see `left`. If stepwise, up to its next match."""

    level: int
    rules: list[str]
    parent: Item
    matches: list[Match]
    left: int


class LostReadings(NamedTuple):
    """An item as it was, with the readings that it kept, and the index of the match that is to blame."""

    item: Item
    kept: list[int]
    match: int


class Recording:
    """`roots` has the sentence before the first level and after each. Those and `scans` need `rows`."""

    def __init__(self, cascade: r.Cascade, program: Program, job: Job) -> None:
        self.cascade, self.job, self.terms, self._program = cascade, job, program.terms, program
        self.scene = Scene(program.machine, job.faces, job.corpus[0].tokens)
        self.matches: list[Match] = []
        self.scans: list[Scan] = []
        self.losses: list[LostReadings] = []
        self.roots: list[Item] = []
        self._ends = [(0, 0)]
        self._read(job.output(f.EVENTS).reshape(-1, f.EVENT_SIZE).tolist())

    def _read(self, events: list[list[int]]) -> None:
        scene, moves, names = self.scene, self.terms.moves, self.job.faces.names.seen
        m, cells, items = scene.machine.m, scene.machine.cells, dict[int, Item]()
        for kind, a, b, c, d, _ in events:
            if kind == f.ROW_EVENT:
                rules = [names[m[rule + f.NAME]] for rule in cells(m[a + f.SCAN_RULES])]
                self.scans.append(Scan(b, rules, items.get(c) or items.setdefault(c, Item(scene, c)), [], d))
            elif kind == f.MATCH_EVENT:
                self.matches.append(match := Match(names[m[a + f.NAME]], b, c, d))
                if self.scans:
                    self.scans[-1].matches.append(match)
            elif kind == f.ITEM_EVENT:
                match.taken.append(Taken(Item(scene, a), cells(b), moves[c] if c else None, []))
            elif kind == f.EDGE_EVENT:
                match.taken[-1].moves.append((a, moves[b]))
            elif kind == f.CAPTURE_EVENT:
                match.captures.setdefault(names[m[a + f.CAPTURE_SYMBOL]], {})[b] = c, d
            elif kind == f.DEED_EVENT:
                match.deeds.setdefault(a, Deed(self._program.actions[b], [])).spans.append((c, d))
            elif kind == f.REMOVAL_EVENT:
                self.losses.append(LostReadings(Item(scene, a), cells(b), c - 1))
            elif kind == f.FILL_EVENT:
                frame = [[names[m[slot + f.SLOT_NAME]] for slot in cells(place)] for place in cells(d)]
                self.matches[a - 1].fillings.append(filling := Filling(self._program.actions[b], c, frame, []))
            elif kind == f.FILLED_EVENT:
                filling.links.append((names[cells(a)[0]], cells(a)[1:]))
            else:
                self.roots += [Item(scene, a)] if a else []
                self._ends.append((b, c))

    def sentence(self, levels: int) -> Sentence:
        """After so many levels."""
        job, size = self.job, len(self.scene.words)
        (items, links), (items_end, links_end) = self._ends[levels : levels + 2]
        return job.assembled(
            job.output(f.WORDS_OUT)[levels * size : (levels + 1) * size],
            job.output(f.ITEMS_OUT)[items:items_end],
            job.output(f.LINKS_OUT)[links:links_end],
            [filled for filled in job.templates if filled.level < levels],
        )[0]


def matcher_of(terms: Terms, level: r.Level, pattern: Pattern) -> Matcher:
    return terms.matcher(pattern, level.ignoring is not None)


@contextmanager
def recorded(
    engine: Runner, corpus: Corpus, index: int, upto: str | None = None, rows: bool = True, last_step: int = -1
) -> Iterator[Recording]:
    """Its items can be read only inside the block."""
    with engine.recording(corpus, index, upto, f.STEPS_AND_ROWS if rows else f.STEPS, last_step) as (program, job):
        yield Recording(engine.cascade, program, job)
