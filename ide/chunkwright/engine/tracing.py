"""Turns the recorded scans of one sentence into a trace."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from chunkwright.engine import kernels as k
from chunkwright.engine.actions import Deed, Performance
from chunkwright.engine.cells import Match
from chunkwright.engine.engine import Engine, Recording
from chunkwright.engine.frames import Filling
from chunkwright.engine.fronts import Edge, forwards
from chunkwright.engine.intake import Input
from chunkwright.engine.machines import Machine
from chunkwright.engine.narrowing import keys_of
from chunkwright.engine.run import ScanRecord, State, placed
from chunkwright.engine.seeing import ignored_item, quoted, seen_item, whole
from chunkwright.engine.terms import Term
from chunkwright.language import rules as r
from chunkwright.language.printing import show_action
from chunkwright.model.items import MARKER, PHRASE, Item, Stamp
from chunkwright.model.sentences import Sentence
from chunkwright.model.trace import Effect, LevelTrace, Removal, SeenItem, Step, Trace
from chunkwright.model.words import Reading

Description = tuple[tuple[SeenItem, ...], dict[str, tuple[tuple[int, int], ...]], tuple[Effect, ...]]


def trace(engine: Engine, recording: Recording) -> Trace:
    source, lock = recording.source, recording.store.lock

    def sentence(state: State) -> Sentence:
        return engine.analysis(source, state)[0]

    def snapshot(scan: ScanRecord, count: int) -> Sentence:
        with lock:
            return sentence(_state_after(scan, count, source))

    def removals() -> tuple[Removal, ...]:
        with lock:
            return tuple(_removals(recording))

    def step(level: str, scan: ScanRecord, index: int, line: list[int]) -> Step:
        machine, start = scan.planner.scanner.machines[line[k.RULE]], scan.found.rows.starts.item(line[k.FIRST])
        key = machine, scan.found.match(line, machine, True), start
        items, captures, effects = described[key] = earlier.get(key) or _described(*key, source)
        effects += tuple(_filled(filling, source) for filling in scan.found.fillings if filling.match == index)
        after = partial(snapshot, scan, index + 1)
        return Step(level, machine.rule.name, start, items[-1].end, items, captures, effects, after)

    with lock:
        words = [source.corpus.lexicon.words[number] for number in source.corpus.word_ids.tolist()]
        earlier = recording.store.described[1] if recording.store.described[0] == words else {}
        described: dict[tuple[Machine, Match, int], Description] = {}
        recording.store.described = words, described
        levels = []
        for stage, scans, state in zip(recording.stages, recording.scans, recording.states[1:], strict=True):
            steps = [
                step(stage.level.name, scan, index, line)
                for scan in scans
                if len(scan.plans)
                for index, line in enumerate(scan.found.table.tolist())
            ]
            levels.append(LevelTrace(stage.level.name, tuple(steps), sentence(state)))
        return Trace(sentence(recording.states[0]), tuple(levels), removals)


def _state_after(scan: ScanRecord, count: int, source: Input) -> State:
    """The state once the scan's first `count` matches have acted."""
    before, plans = scan.before, scan.plans[:count]
    links = scan.planner.links(scan.found, plans)
    return replace(
        before,
        rows=scan.lift(scan.planner.spliced(scan.found, plans)),
        links=(*before.links, links) if links else before.links,
        templates=before.templates + tuple(placed(each, source) for index, each in scan.templates if index < count),
    )


def _described(machine: Machine, match: Match, start: int, source: Input) -> Description:
    performance = machine.performance(match, source.texts(start))
    forest = performance.forest
    items = tuple(_items(performance, machine.matcher.term, match.own.at_start, start, source))
    captures = {
        name: tuple((start + cell.start, start + cell.end) for cell in forest.cells(name)) for name in forest.captured
    }
    performance.run()
    return items, captures, tuple(_effect(deed, start, source) for deed in performance.deeds)


def _items(performance: Performance, term: Term, at_start: bool, start: int, source: Input) -> Iterator[SeenItem]:
    """The running intersection follows the match's first way, with every reading that fits so far."""
    choices = performance.forest.choices
    layers = forwards(term, choices.symbols, at_start)
    nodes = {term}
    for cell in performance.forest.root.children:
        if cell.column is None:
            yield ignored_item(source, cell.item, start + cell.start)
            continue
        way = choices.first[cell.column]
        edges: list[Edge] = [edge for edge in layers[cell.column] if edge[0] in nodes and edge[2].rank == way.rank]
        nodes, used = {edge[3] for edge in edges}, performance.paths.used[cell.column]
        seen = seen_item(source, cell.item, start + cell.start, edges, used, way.captures)
        usable = {*seen.usable, *seen.used}
        yield replace(seen, usable=tuple(each for each in seen.readings if each in usable))


def _effect(deed: Deed, start: int, source: Input) -> Effect:
    spans = [(start + first, start + end) for first, end in deed.spans]
    first, end = min(first for first, _ in spans), max(end for _, end in spans)
    words = ", ".join(quoted(source, *span) for span in spans if span[0] < span[1]) or "a marker"
    keyword = type(deed.action).__name__.lower()
    match deed.action:
        case r.Group(label):
            text = f"{words} becomes {label}"
        case r.Extend():
            text = f"the phrase grows to {words}"
        case r.Keep():
            text = f"{quoted(source, first, end)} keeps the readings that fit"
        case r.Insert(label):
            place = f"after {quoted(source, first - 1, first)}" if first else "at the start"
            text = f"marker {label} goes in {place}"
        case r.Delete():
            text = "a marker is deleted" if len(spans) == 1 else f"{len(spans)} markers are deleted"
        case r.Relate(kind, _, undo):
            keyword = "unrelate" if undo else keyword
            text = f"{kind}({words})" + " is taken back" * undo
        case r.Emit(kind) if deed.made:
            text = f"{kind}({', '.join(f'{name}=“{value}”' for name, value in deed.made.slots)})"
        case _:
            text = f"{show_action(deed.action)} on {words}"
    return Effect(keyword, text, first, end)


def _filled(filling: Filling, source: Input) -> Effect:
    frame = " ".join("|".join(slot.name for slot in place) for place in filling.frame)
    head = quoted(source, filling.head, filling.head + 1)
    links = [f"{kind}({', '.join(quoted(source, at, at + 1) for at in words)})" for kind, words in filling.links]
    text = f"{head} takes the frame “{frame}”: {', '.join(links) or 'nothing fills it'}"
    words = [filling.head, *(at for _, words in filling.links for at in words)]
    return Effect("fill", text if frame else f"{head} has no frame in {filling.table.name}", min(words), max(words) + 1)


def _removals(recording: Recording) -> Iterator[Removal]:
    source, number = recording.source, 0
    for scan in (scan for scans in recording.scans for scan in scans):
        for index, line in enumerate(scan.found.table.tolist()):
            before, after = _around(scan, index, line)
            now = dict(_placed(after))
            for address, (start, item) in _placed(before):
                if address in now and len(item.face.views) > 1 and now[address][1].face is not item.face:
                    label = item.face.label if item.face.kind == PHRASE else None
                    for reading in _lost(source, start, item, now[address][1]):
                        yield Removal(
                            start, start + item.width, label, reading, scan.planner.rules[line[k.RULE]], number
                        )
            number += 1


Stretch = tuple[int, Sequence[Item]]
"""Neighbouring items, after the position of their first word."""


def _around(scan: ScanRecord, index: int, line: list[int]) -> tuple[Stretch, Stretch]:
    """The top items that a match could change, before and after it."""
    rows = scan.found.rows
    if scan.lift(rows) is rows:
        start, items = rows.starts.item(line[k.FIRST]), rows.stretch(line[k.FIRST], line[k.END])
        return (start, items), (start, scan.planner.output(scan.plans.item(index)) or items)
    before, after = (scan.lift(scan.planner.spliced(scan.found, scan.plans[:count])) for count in (index, index + 1))
    changed = (
        np.flatnonzero(before.numbers != after.numbers).tolist() if len(before.numbers) == len(after.numbers) else []
    )
    first, end = (changed[0], changed[-1] + 1) if changed else (0, -1)
    return (before.starts.item(first), before.stretch(first, end)), (
        after.starts.item(first),
        after.stretch(first, end),
    )


def _lost(source: Input, start: int, item: Item, later: Item) -> list[Reading]:
    shortened = {key[:length] for key in keys_of(later.face) for length in range(1, len(key) + 1)}
    kept = set(whole(source, item, start, [view for view in item.face.views if view.key in shortened]))
    lost = whole(source, item, start, [view for view in item.face.views if view.key not in shortened])
    return [reading for reading in lost if reading not in kept]


def _placed(stretch: Stretch) -> Iterator[tuple[tuple[int, Stamp], tuple[int, Item]]]:
    """Every word and phrase with its start, under an address that lasts."""
    start, pending = stretch[0], list(reversed(stretch[1]))
    while pending:
        item = pending.pop()
        if item.face.kind != MARKER:
            yield (start + item.head, item.stamp), (start, item)
            pending += reversed(item.children)
            start += not item.children
