"""Lays a rule over a row so that it captures certain words, with as few obstacles as can be.

A relation's two words do not say where a match would start and end, nor whether they stand in the pattern, in a
context or inside `{ }`. So the rule is matched approximately: an item may fail its test, be left over, be missing or
lie inside a phrase, each at a cost, and the cheapest way is found as a shortest path through pairs of a place in the
rule and a place in the row. That is error-correcting recognition of a regular language (Wagner, "Order-n correction
for regular languages", 1974).
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from heapq import heappop, heappush
from itertools import count, pairwise
from typing import NamedTuple, TypeGuard, assert_never

from chunkwright.engine.explain import obstacles as o
from chunkwright.engine.explain.attempts import reaches
from chunkwright.engine.explain.item_tests import MOST_DEPTH, PASSES, ItemTests
from chunkwright.engine.explain.items import Item, forwards, headed_by
from chunkwright.engine.explain.obstacles import Obstacle, Option, cost_of
from chunkwright.engine.explain.recording import Recording
from chunkwright.language import patterns as p
from chunkwright.language.combining import ANYTHING, all_of
from chunkwright.language.rules import Level, Rule
from chunkwright.model.errors import Progress
from chunkwright.model.memo import Memo
from chunkwright.model.words import Lexicon, Word

_MOST_PATHS, _MOST_OPENED, _MARGIN, _LONGEST_ENTRY = 20_000, 4, 200, 8
_START, _END = 0, 1


class Pin(NamedTuple):
    """The capture is to take an item with this word, as its head or anywhere. No capture means the whole match."""

    capture: str | None
    word: int
    as_head: bool = True


class Goal(NamedTuple):
    """The match that was hoped for. `start` and `end` count words."""

    pins: tuple[Pin, ...] = ()
    start: int | None = None
    end: int | None = None

    @property
    def extent(self) -> tuple[int, int]:
        places = [at for pin in self.pins for at in (pin.word, pin.word + 1)]
        places += [at for at in (self.start, self.end) if at is not None]
        return min(places), max(places)


class Captured(NamedTuple):
    name: str
    item: Item
    test: p.Test


class Alignment(NamedTuple):
    """`stretch` has the items of the match itself, with which the first `own` obstacles are concerned."""

    cost: int = 0
    obstacles: Option = ()
    own: int = 0
    stretch: tuple[Item, ...] = ()
    captured: tuple[Captured, ...] = ()


class _Crossing(NamedTuple):
    """An item, the boundary on its far side, and what hides it from the rule."""

    item: Item
    to: int
    hidden: Option


class _Side(NamedTuple):
    """The pattern, or a side of a context. `required` is the bit set of the pins that only it can place."""

    pattern: p.Pattern
    back: bool
    required: int


class _Walk(NamedTuple):
    pattern: p.Pattern
    back: bool
    names: frozenset[str] = frozenset()
    filler: bool = False


class _Compare(NamedTuple):
    """The items that were walked after so many are to match this pattern too."""

    pattern: p.Pattern
    since: int


class _Agenda:
    """What is left of a side, as a linked list with one object for each content."""

    def __init__(self, task: _Walk | _Compare, rest: "_Agenda | None") -> None:
        self.task, self.rest = task, rest
        self.unfolded: list[_Agenda | None] | None = None


class _Path(NamedTuple):
    """`at` is a boundary, and `bounds` are those of the match. `walked` has the items of the side in hand."""

    agenda: _Agenda | None
    side: int
    at: int
    bounds: tuple[int, ...]
    placed: int = 0
    walked: tuple[Item, ...] = ()
    so_far: Alignment = Alignment()


class Aligner:
    """For one recorded sentence, whose `words` are of this lexicon. `pulse` may raise `Cancelled`."""

    def __init__(self, recording: Recording, lexicon: Lexicon, words: list[Word], pulse: Progress | None) -> None:
        self.recording, self._pulse = recording, pulse
        self.tests = ItemTests(recording, lexicon, words, self._obstacles_inside)
        self.captures = Memo(p.captures_in)
        self.on_top = Memo[p.Pattern, set[str]](
            lambda pattern: {it.name for it in p.walk(pattern, False) if isinstance(it, p.Capture)}
        )
        self._agendas = Memo[tuple[_Walk | _Compare, _Agenda | None], _Agenda](lambda key: _Agenda(*key))
        self._inner: dict[tuple[p.Pattern, int, tuple[Pin, ...]], Alignment | None] = {}

    def align(
        self, level: Level, rule: Rule, parent: Item, goal: Goal, most: int = o.MOST_COST, free: Collection[object] = ()
    ) -> Alignment | None:
        """On the parent's children, at no more than the `most` cost. Phrases with a `free` span open at no cost."""
        if self._pulse:
            self._pulse(0.0)
        return _Search(self, level, rule, parent, goal, free, 0).cheapest(most)

    def inside(self, pattern: p.Pattern, phrase: Item, pins: tuple[Pin, ...], depth: int) -> Alignment | None:
        key = pattern, phrase.address, pins
        if key not in self._inner and depth < MOST_DEPTH:
            whole = Rule("", p.Sequence((p.Edge(False), pattern, p.Edge(True))), ())
            search = _Search(self, Level("", ()), whole, phrase, Goal(pins, phrase.start), (), depth)
            self._inner[key] = search.cheapest(o.MOST_COST if pins else 2 * o.CATEGORY)
        return self._inner.get(key)

    def _obstacles_inside(self, pattern: p.Pattern, phrase: Item, depth: int) -> Option | None:
        found = self.inside(pattern, phrase, (), depth)
        return found.obstacles if found else None

    def ignores(self, level: Level, item: Item) -> bool:
        test = level.ignoring
        return test is not None and all(self.tests.passes(test, item, reading) for reading in item.readings)

    def before(self, tasks: Sequence[_Walk | _Compare], rest: _Agenda | None) -> _Agenda | None:
        for task in reversed(tasks):
            rest = self._agendas[task, rest]
        return rest


class _Search:
    """The row is a graph of boundaries. A phrase that has a pinned word can be crossed whole, or child by child."""

    def __init__(
        self, aligner: Aligner, level: Level, rule: Rule, parent: Item, goal: Goal, free: Collection[object], depth: int
    ) -> None:
        self._aligner, self._level, self._rule, self._parent = aligner, level, rule, parent
        self._goal, self._free, self._depth = goal, free, depth
        self._crossings: dict[tuple[int, bool], list[_Crossing]] = defaultdict(list)
        self._words = [parent.start, parent.end]
        low, high = (parent.start, parent.end) if depth else goal.extent
        self._lay([it for it in parent.children if low - _MARGIN <= it.end and it.start <= high + _MARGIN], 0, 1, ())
        self._sides = self._sides_of(rule)
        self._taken: dict[tuple[_Walk, Item, int], list[tuple[int, Alignment]]] = {}
        least = list(map(self._least_cost, goal.pins))
        self._to_come = [
            sum(it for at, it in enumerate(least) if not done >> at & 1) for done in range(1 << len(least))
        ]

    def _lay(self, items: Sequence[Item], first: int, last: int, around: Option, depth: int = 0) -> None:
        pinned = {it: pin.word for pin in self._goal.pins for it in items if it.start <= pin.word < it.end}
        items = [item for item in items if item in pinned or not self._aligner.ignores(self._level, item)]
        bounds = [first, *range(len(self._words), len(self._words) + len(items) - 1), last]
        self._words += [item.start for item in items[1:]]
        for item, (left, right) in zip(items, pairwise(bounds), strict=False):
            ignored = item in pinned and self._aligner.ignores(self._level, item)
            hidden = (*around, o.Buried(item, pinned[item], True, o.WORDING)) if ignored else around
            self._crossings[left, False].append(_Crossing(item, right, hidden))
            self._crossings[right, True].append(_Crossing(item, left, hidden))
            if item in pinned and item.kind == "phrase" and depth < _MOST_OPENED:
                if not ignored and (item.start, item.end) not in self._free:
                    hidden = (*around, o.Buried(item, pinned[item], False, o.ENTRY if around else o.FEATURE + 1))
                self._lay(item.children, left, right, hidden, depth + 1)

    def _sides_of(self, rule: Rule) -> list[_Side]:
        sides = [(rule.pattern, False)]
        for context in (context for context in rule.contexts if not context.negated):
            sides += [(side, back) for side, back in ((context.left, True), (context.right, False)) if side]
        required = [0] * len(sides)
        for number, pin in enumerate(self._goal.pins):
            having = [at for at, (side, _) in enumerate(sides) if pin.capture in self._aligner.captures[side]]
            if pin.capture is None or (len(having) == 1 and pin.capture in self._aligner.on_top[sides[having[0]][0]]):
                required[having[0] if pin.capture else 0] |= 1 << number
        return [_Side(*side, mask) for side, mask in zip(sides, required, strict=True)]

    def _least_cost(self, pin: Pin) -> int:
        """Of the word's own test. Counting it in from the start spares the search most of its paths, as in A*."""
        sides = [side.pattern for side in self._sides if pin.capture in self._aligner.captures[side.pattern]]
        if not sides or not all(pin.capture in self._aligner.on_top[side] for side in sides):
            return 0
        items = {it.item for each in self._crossings.values() for it in each if it.item.start <= pin.word < it.item.end}
        return self._misfit_cost([it for side in sides for it in p.walk(side, False)], pin, items)

    def _misfit_cost(self, parts: list[p.Pattern | p.Test], pin: Pin, items: Collection[Item]) -> int:
        """The least that any of the items lacks for a test under the pin's capture, its children aside."""
        captures = (it for it in parts if isinstance(it, p.Capture) and it.name == pin.capture)
        tests = [it.test for capture in captures for it in p.walk(capture, False) if isinstance(it, p.One)]
        tests = [all_of(it for it in _conjuncts(test) if not self._aligner.captures[it]) for test in tests]
        costs = (cost_of(self._aligner.tests.options(test, item, self._depth)[0]) for test in tests for item in items)
        return min(costs, default=0)

    def cheapest(self, most: int) -> Alignment | None:
        heap: list[tuple[int, int, _Path]] = []
        order, seen = count(), set[object]()
        agenda = self._aligner.before([_Walk(self._rule.pattern, False)], None)
        latest = min([pin.word for pin in self._pins(self._sides[0].required)], default=self._parent.end)
        for (at, back), crossings in list(self._crossings.items()):
            start = crossings[0].item.start
            if not back and (start <= latest if self._goal.start is None else start == self._goal.start):
                heappush(heap, (self._to_come[0], -next(order), _Path(agenda, 0, at, (at,))))
        while heap and len(seen) < _MOST_PATHS:
            path = heappop(heap)[2]
            if path.side == len(self._sides):
                return path.so_far
            key = path.agenda, path.side, path.at, path.placed, self._rule.contexts and path.bounds
            if key not in seen:
                seen.add(key)
                for following in reversed(list(self._after(path))):
                    if (cost := following.so_far.cost + self._to_come[following.placed]) <= most:
                        heappush(heap, (cost, -next(order), following))
        return None

    def _pins(self, mask: int) -> list[Pin]:
        return [pin for number, pin in enumerate(self._goal.pins) if mask >> number & 1]

    def _after(self, path: _Path) -> Iterator[_Path]:
        """Among those of one cost, the first is tried first."""
        agenda = path.agenda
        if agenda is None:
            yield from self._side_done(path)
        elif isinstance(task := agenda.task, _Compare):
            yield self._compared(path._replace(agenda=agenda.rest), task)
        elif isinstance(task.pattern, p.One):
            yield from self._take(path._replace(agenda=agenda.rest), task, task.pattern.test)
            yield from self._step_over(path) if path.side or path.walked or self._goal.start is not None else ()
        elif isinstance(task.pattern, p.Edge):
            at_edge = path.at == (_END if task.pattern.end else _START)
            yield from [path._replace(agenda=agenda.rest)] if at_edge else self._step_over(path)
        else:
            if agenda.unfolded is None or isinstance(task.pattern, p.Both | p.Complement):
                agenda.unfolded = [self._aligner.before(it, agenda.rest) for it in self._unfold(task, len(path.walked))]
            yield from (path._replace(agenda=each) for each in agenda.unfolded)
            if isinstance(task.pattern, p.Entries):
                yield from self._as_entry(path._replace(agenda=agenda.rest), task.pattern)

    def _unfold(self, task: _Walk, walked: int) -> list[list[_Walk | _Compare]]:
        def walk(pattern: p.Pattern, filler: bool = False) -> _Walk:
            return task._replace(pattern=pattern, filler=filler or task.filler)

        match pattern := task.pattern:
            case p.Sequence(parts):
                return [[walk(part) for part in (reversed(parts) if task.back else parts)]]
            case p.Either(parts):
                return [[walk(part)] for part in parts]
            case p.Repeat(body, least, most):
                rest = p.Repeat(body, max(least - 1, 0), most and most - 1)
                more: list[list[_Walk | _Compare]] = [[walk(body, not least and most != 1), walk(rest)]]
                return more * (most != 0) + [[]] * (not least)
            case p.Capture(name, body):
                return [[task._replace(pattern=body, names=task.names | {name})]]
            case p.Agree(_, body) | p.Free(body):
                return [[walk(body)]]
            case p.Both(left, right):
                left, right = (
                    (right, left) if self._aligner.captures[right] > self._aligner.captures[left] else (left, right)
                )
                return [[walk(left), _Compare(right, walked)]]
            case p.Complement():
                return [[walk(ANYTHING), _Compare(pattern, walked)]]
            case p.Entries():
                return [[walk(self._aligner.recording.terms.patterns.spelled(pattern, False))]]
            case p.One() | p.Edge():
                return [[task]]
            case _:
                assert_never(pattern)

    def _moved(self, path: _Path, crossing: _Crossing, obstacles: Option, placed: int = 0) -> Iterator[_Path]:
        """Nothing, if that passes a word which only this side could have captured."""
        item, side = crossing.item, self._sides[path.side]
        placed |= path.placed
        for number, pin in enumerate(self._goal.pins):
            if not placed >> number & 1 and item.start <= pin.word < item.end:
                if pin.capture is None and not path.side:
                    placed |= 1 << number
                elif side.required >> number & 1:
                    return
        if path.side or self._goal.end is None or item.end <= self._goal.end:
            hidden = [each for each in crossing.hidden if each not in path.so_far.obstacles]
            so_far = _with(path.so_far, (*hidden, *obstacles))
            yield _Path(path.agenda, path.side, crossing.to, path.bounds, placed, (*path.walked, item), so_far)

    def _ahead(self, path: _Path) -> list[_Crossing]:
        return self._crossings.get((path.at, self._sides[path.side].back), [])

    def _step_over(self, path: _Path) -> Iterator[_Path]:
        for crossing in self._ahead(path):
            yield from self._moved(path, crossing, _following(path, (o.Intruder(crossing.item),)))

    def _take(self, path: _Path, task: _Walk, test: p.Test) -> Iterator[_Path]:
        for crossing in self._ahead(path):
            key = task, crossing.item, path.placed
            if key not in self._taken:
                self._taken[key] = list(self._ways_to_take(task, test, crossing.item, path.placed))
            for placed, found in self._taken[key]:
                captured = (*path.so_far.captured, *found.captured)
                taken = path._replace(so_far=path.so_far._replace(captured=captured)) if found.captured else path
                yield from self._moved(taken, crossing, _following(path, found.obstacles), placed)
        if not isinstance(test, p.InEntry):
            yield path._replace(so_far=_with(path.so_far, (o.Absent(test, self._words[path.at], o.CATEGORY + 1),)))

    def _ways_to_take(self, task: _Walk, test: p.Test, item: Item, done: int) -> Iterator[tuple[int, Alignment]]:
        """With the pins that each places, apart from those that are `done`."""
        placed, nested, headless = 0, 0, list[Obstacle]()
        for number, pin in enumerate(self._goal.pins):
            if not done >> number & 1 and pin.capture in task.names and item.start <= pin.word < item.end:
                placed |= 1 << number
                if pin.as_head and item.head != pin.word:
                    is_near = any(child.head == pin.word for child in item.children)
                    headless.append(o.OtherHead(item, pin.word, o.FEATURE if is_near else o.WORDING))
            nested |= (pin.capture in self._aligner.captures[test]) << number
        nested &= ~done & ~placed
        if not placed and not any(item.start <= pin.word < item.end for pin in self._pins(nested)):
            nested = 0
        if found := self._fitted(test, item, task, bool(placed | nested), self._pins(nested)):
            yield placed | nested, _with(found, tuple(headless))

    def _fitted(self, test: p.Test, item: Item, task: _Walk, pinned: bool, nested: list[Pin]) -> Alignment | None:
        """`nested` are the pins that captures in the test's `{ }` are to place."""
        aligner, captured = self._aligner, tuple(Captured(name, item, test) for name in task.names)
        parts = _conjuncts(test)
        names = {pin.capture for pin in nested}
        inner = [part for part in parts if isinstance(part, p.Children) and names & aligner.captures[part]]
        own = all_of(part for part in parts if part not in inner) if inner else test
        options, more = aligner.tests.options(own, item, self._depth), list[Obstacle]()
        for part in inner:
            pins = tuple(pin for pin in nested if pin.capture in aligner.captures[part])
            if cost_of(options[0]) >= o.CATEGORY or item.kind != "phrase":
                more.append(o.Unmet(item, part, True, o.CATEGORY))
            elif outside := [pin for pin in pins if not item.start <= pin.word < item.end]:
                lacks = self._misfit_cost(p.walk(part), outside[0], list(headed_by(self._parent, outside[0].word)))
                more.append(o.Outside(item, outside[0].word, own, o.CATEGORY + lacks))
            elif found := aligner.inside(part.pattern, item, pins, self._depth + 4):
                more, captured = [*more, *found.obstacles], captured + found.captured
            else:
                return None
        if options is PASSES:
            return Alignment(obstacles=tuple(more), captured=captured)
        if isinstance(test, p.InEntry):
            return None
        filler = task.filler and not pinned
        cost = min(cost_of(options[0]), o.WORDING) if filler else cost_of(options[0])
        return Alignment(obstacles=(o.Misfit(item, test, options, pinned, filler, cost), *more), captured=captured)

    def _as_entry(self, path: _Path, entries: p.Entries) -> Iterator[_Path]:
        """Only where the words that were asked about say how long the missing entry is."""
        start, paths = self._words[path.at], [path]
        for length in range(1, _LONGEST_ENTRY + 1) if self._goal.end is not None and not path.side else ():
            crossings = [(each, it) for each in paths for it in self._ahead(each) if it.item.kind == "word"]
            paths = [moved for each, crossing in crossings for moved in self._moved(each, crossing, ())]
            for each in paths if length > 1 else ():
                yield each._replace(so_far=_with(each.so_far, (o.Unlisted(entries, start, start + length),)))

    def _compared(self, path: _Path, task: _Compare) -> _Path:
        items = path.walked[task.since :][:: -1 if self._sides[path.side].back else 1]
        start, end = (items[0].start, items[-1].end) if items else (self._words[path.at],) * 2
        term = self._aligner.recording.terms.matcher(task.pattern, self._level.ignoring is not None).term
        at_start, at_end = start == self._parent.start, end == self._parent.end
        ends = {edge.target for edge in forwards(term, items, at_start)[-1]} if items else {term}
        if any(each.endings[2 * (at_start and not items) + at_end] for each in ends):
            return path
        return path._replace(so_far=_with(path.so_far, (o.Unfit(task.pattern, start, end),)))

    def _side_done(self, path: _Path) -> Iterator[_Path]:
        if not path.side:
            end, covering = self._goal.end, any(pin.capture is None for pin in self._pins(~path.placed))
            if path.walked and (covering or (end is not None and path.walked[-1].end != end)):
                yield from self._step_over(path)
                return
            if not path.walked and not self._depth:
                return
            so_far = path.so_far._replace(stretch=path.walked, own=len(path.so_far.obstacles))
            path = path._replace(bounds=(*path.bounds, path.at), so_far=so_far)
        if self._sides[path.side].required & ~path.placed:
            return
        if path.side + 1 < len(self._sides):
            pattern, back, _ = self._sides[path.side + 1]
            agenda = self._aligner.before([_Walk(pattern, back)], None)
            yield path._replace(agenda=agenda, side=path.side + 1, at=path.bounds[not back], walked=())
        elif not self._pins(~path.placed):
            failed: Option = (*self._exceptions(*path.bounds), *self._clashes(path.so_far.captured))
            yield path._replace(side=path.side + 1, so_far=_with(path.so_far, failed))

    def _exceptions(self, first: int, last: int) -> Iterator[o.Excepted]:
        def holds(side: p.Pattern | None, at: int, back: bool) -> bool:
            items = []
            while side and (crossings := self._crossings.get((at, back))):
                items.append(crossings[0].item)
                at = crossings[0].to
            matcher = self._aligner.recording.terms.matcher(side, self._level.ignoring is not None) if side else None
            return matcher is None or reaches(matcher.backwards if back else matcher.term, items)

        for context in self._rule.contexts:
            if context.negated and holds(context.left, first, True) and holds(context.right, last, False):
                yield o.Excepted(context)

    def _clashes(self, captured: Sequence[Captured]) -> Iterator[o.Clash]:
        passes = self._aligner.tests.passes
        for agreement in (each for each in self._rule.agreements if not each.negated):
            items = tuple(
                (item, tuple([it for it in item.readings if passes(test, item, it)] or item.readings))
                for name, item, test in sorted(captured, key=lambda it: it.item.start)
                if name in agreement.captures
            )
            if not can_agree(agreement.features, items):
                yield o.Clash(agreement.features, items)


def can_agree(features: Collection[str], items: Sequence[tuple[Item, Sequence[int]]]) -> bool:
    choices: set[frozenset[tuple[str, str]]] = {frozenset()}
    for item, readings in items:
        own = {frozenset(pair for pair in item.scene.feats(it) if pair[0] in features) for it in readings}
        choices = {both for one in choices for other in own if len(both := one | other) == len(dict(both))}
    return bool(choices)


def _conjuncts(test: p.Test) -> tuple[p.Test, ...]:
    return test.tests if isinstance(test, p.AllOf) else (test,)


def _following(path: _Path, obstacles: Option) -> Option:
    """Once something is in the way, the next thing there matters less: one edit is likely to let both through."""

    def is_in_the_way(obstacle: Obstacle) -> TypeGuard[o.Intruder | o.Misfit]:
        return isinstance(obstacle, o.Intruder) or (isinstance(obstacle, o.Misfit) and obstacle.filler)

    if (
        len(obstacles) == 1
        and is_in_the_way(only := obstacles[0])
        and any(map(is_in_the_way, path.so_far.obstacles[-1:]))
    ):
        return (only._replace(cost=min(only.cost, o.SMALL)),)
    return obstacles


def _with(alignment: Alignment, obstacles: Option) -> Alignment:
    if not obstacles:
        return alignment
    return alignment._replace(cost=alignment.cost + cost_of(obstacles), obstacles=alignment.obstacles + obstacles)
