"""A slow, plainly right matcher: it lists every choice of readings and every way through the pattern."""

import re
from dataclasses import dataclass, field
from itertools import product

from chunkwright.language import patterns as p


@dataclass(eq=False)
class Reading:
    tag: str
    feats: dict
    lemma: str = ""


@dataclass(eq=False)
class Node:
    kind: str
    readings: list
    form: str = ""
    position: int = -1
    children: list = field(default_factory=list)
    head: "Node | None" = None
    rule: str = ""
    roles: set = field(default_factory=set)
    fields: list = field(default_factory=list)
    row: list = field(default_factory=list)
    beside: dict = field(default_factory=dict)

    def inside(self):
        return [node for child in self.children for node in (child, *child.inside())]

    @property
    def word(self):
        return self.head or self


@dataclass(frozen=True)
class Way:
    """`decisions` are (position, option) pairs, `bound` has the positions and values of each finished `agree`."""

    end: int
    decisions: tuple = ()
    captures: tuple = ()
    free: frozenset = frozenset()
    bound: tuple = ()

    def __add__(self, other):
        parts = self.decisions + other.decisions, self.captures + other.captures
        return Way(other.end, *parts, self.free | other.free, self.bound + other.bound)


def passes(test, node, reading):
    match test:
        case p.Always():
            return True
        case p.IsWord():
            return node.kind == "word"
        case p.Category(name, regex):
            return reading.tag == name or (regex and re.fullmatch(name, reading.tag) is not None)
        case p.OneOf(attribute, texts, flags):
            value = {"form": node.word.form, "lemma": reading.lemma}.get(attribute, reading.feats.get(attribute))
            return value is not None and p.fold(value, flags) in texts
        case p.Has(attribute):
            return attribute in reading.feats
        case p.Role(relation, index):
            return (relation, index) in node.word.roles
        case p.Children(pattern):
            return node.kind == "phrase" and bool(matchings(pattern, node.children, 0, len(node.children)))
        case p.InField(name, inner):
            found = [each for called, each in node.fields if called == name and each in node.inside()]
            found = found or [
                child for child in node.children if name == "head" and node.word in (child, *child.inside())
            ]
            return any(passes(inner, each, one) for each in found for one in each.readings)
        case p.Beside(pattern, after):
            at, end = node.row.index(node), len(node.row)
            spans = [(at + 1, n) for n in range(at + 1, end + 1)] if after else [(n, at) for n in range(at + 1)]
            if test not in node.beside:
                node.beside[test] = any(matchings(pattern, node.row, *span) for span in spans)
            return node.beside[test]
        case p.Not(inner):
            return not passes(inner, node, reading)
        case p.AllOf(tests):
            return all(passes(inner, node, reading) for inner in tests)
        case p.AnyOf(tests):
            return any(passes(inner, node, reading) for inner in tests)
        case p.SomeReading(inner):
            return any(passes(inner, node, other) for other in node.readings)
    raise AssertionError(test)


def ways(pattern, row, choice, at):
    """Every way in which the pattern matches from `at`. `choice` maps the stretch's positions to readings."""
    match pattern:
        case p.One(test):
            if at in choice and passes(test, row[at], choice[at]):
                yield Way(at + 1)
        case p.Entries(entries, flags):
            for entry in entries:
                span = range(at, at + len(entry))
                forms = [p.fold(row[n].form, flags) for n in span if n in choice and row[n].kind == "word"]
                if tuple(forms) == entry:
                    yield Way(span.stop, ((at, -len(entry)),))
        case p.Edge(end):
            if at == (len(row) if end else 0):
                yield Way(at)
        case p.Sequence(()):
            yield Way(at)
        case p.Sequence(parts):
            for first in ways(parts[0], row, choice, at):
                yield from (first + rest for rest in ways(p.Sequence(parts[1:]), row, choice, first.end))
        case p.Either(parts):
            for index, part in enumerate(parts):
                yield from (Way(at, ((at, index),)) + way for way in ways(part, row, choice, at))
        case p.Repeat(_, 0, 0):
            yield Way(at)
        case p.Repeat(body, least, most):
            more = p.Repeat(body, max(least - 1, 0), most and most - 1)
            for first in ways(body, row, choice, at):
                if least or first.end > at:
                    turn = first if least else Way(at, ((at, 0),)) + first
                    yield from (turn + rest for rest in ways(more, row, choice, first.end))
            if not least:
                yield Way(at, ((at, 1),))
        case p.Both(left, right):
            for one, other in product(ways(left, row, choice, at), list(ways(right, row, choice, at))):
                if one.end == other.end:
                    both = one + other
                    in_time = tuple(sorted(both.decisions, key=lambda decision: decision[0]))
                    yield Way(both.end, in_time, both.captures, both.free, both.bound)
        case p.Complement(body):
            taken = {way.end for way in ways(body, row, choice, at)}
            for end in range(at, max(choice, default=at - 1) + 2):
                if end not in taken:
                    yield Way(end, (*((n, 0) for n in range(at, end)), (end, 1)))
        case p.Capture(name, body):
            for way in ways(body, row, choice, at):
                yield way + Way(way.end, captures=tuple((name, n) for n in range(at, way.end)))
        case p.Free(body):
            for way in ways(body, row, choice, at):
                yield way + Way(way.end, free=frozenset(range(at, way.end)))
        case p.Agree(features, body):
            for way in ways(body, row, choice, at):
                bound = frozenset(range(at, way.end)) - way.free
                values = agreed([choice[n] for n in bound], features)
                if values is not None:
                    yield way + Way(way.end, bound=((bound, tuple(values.items())),))


def agreed(readings, features):
    pairs = {(name, reading.feats[name]) for reading in readings for name in features if name in reading.feats}
    return dict(pairs) if len(dict(pairs)) == len(pairs) else None


def matchings(pattern, row, start, end):
    """Every choice of readings for the stretch, with every way in which it matches; the first way comes first."""
    found = []
    for readings in product(*(node.readings for node in row[start:end])):
        choice = dict(enumerate(readings, start))
        found += [(choice, way) for way in ways(pattern, row, choice, start) if way.end == end]
    return sorted(found, key=lambda pair: [option for _, option in pair[1].decisions])
