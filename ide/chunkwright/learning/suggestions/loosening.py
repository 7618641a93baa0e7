"""Small edits that let a rule take phrases that it now misses: a wider test, an optional item, one context less."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from chunkwright.language import patterns as p
from chunkwright.language.printing import show_test
from chunkwright.language.rules import Extend, Group, Rule
from chunkwright.learning.names import category
from chunkwright.learning.suggestions.bench import Bench
from chunkwright.learning.suggestions.items import Item, items, pattern_tokens
from chunkwright.learning.suggestions.sketch import HOLE, Sketch
from chunkwright.learning.suggestions.source import Draft, Edit, Kind
from chunkwright.model.errors import Span

MOST_RULES = 4
MOST_VARIANTS = 60
MOST_DRAFTS = 14
MOST_EXAMPLES = 3000
_LOOSER = {"": ("?", "+"), "?": ("*",), "+": ("*",), "*": ()}


class _Near(NamedTuple):
    """A rule, and a sketch of the missed phrases with its label. Each of those stands for `weight` in the corpus."""

    misses: float
    rule: Rule
    sketch: Sketch
    weight: float


def loosened_rules(bench: Bench) -> Iterator[Draft]:
    found: list[tuple[float, Draft]] = []
    for near in sorted(_near_misses(bench), key=lambda near: -near.misses)[:MOST_RULES]:
        found += _promising(bench, near)
        yield from _blind_edits(bench, near)
    for _, draft in sorted(found, key=lambda pair: -pair[0])[:MOST_DRAFTS]:
        yield draft


def _near_misses(bench: Bench) -> Iterator[_Near]:
    """Counts, for each rule that builds phrases, the missed ones that it would take if one category were no bar."""
    missed = bench.missed
    sketches: dict[tuple[int, str], tuple[Sketch, float]] = {}
    for rule in bench.cascade.rules:
        level = bench.places[rule.name][0]
        labels = _labels(rule) & set(missed.used_labels())
        for label in sorted(labels) if bench.source.editable(rule.span.file) else ():
            if (level, label) not in sketches:
                own = missed.where(missed.label == list(missed.labels).index(label))
                first, end = bench.row(level).locate(own.first, own.second)
                whole = np.flatnonzero(first >= 0)
                step = len(whole) // MOST_EXAMPLES + 1
                sketches[level, label] = Sketch(bench.row(level), first[whole[::step]], end[whole[::step]]), step
            sketch, weight = sketches[level, label]
            tests = [part for part in dict.fromkeys(p.walk(rule.pattern, False)) if isinstance(part, p.One)]
            known = p.Repeat(p.Either(tuple(tests)), 0, None)
            stranger = p.Repeat(p.One(p.Always()), 0, 1)
            near = p.Either(
                (p.Sequence((known.body, known, stranger, known)), p.Sequence((known, stranger, known, known.body)))
            )
            single = sketch.matched(stranger) if len(tests) < 3 else 0
            if count := (sketch.matched(near) | single).bit_count():
                yield _Near(count * weight, rule, sketch, weight)


def _labels(rule: Rule) -> set[str]:
    """The labels that the rule may give its whole match."""
    labels = {action.label for action in rule.actions if isinstance(action, Group) and action.target is None}
    extended = {action.target.capture for action in rule.actions if isinstance(action, Extend)}
    for capture in p.walk(rule.pattern) if extended else ():
        if isinstance(capture, p.Capture) and capture.name in extended:
            labels |= {test.name for test in p.walk(capture, False) if isinstance(test, p.Category)}
    return labels


def _promising(bench: Bench, near: _Near) -> Iterator[tuple[float, Draft]]:
    """The variants of a rule, each with the number of missed phrases that it newly matches."""
    source, rule, sketch = bench.source, near.rule, near.sketch
    already, seen = sketch.matched(rule.pattern), {0}
    others = [other.span for other in source.cascade.rules if other.span != rule.span]
    others += [example.span for example in source.cascade.examples]
    bare = {
        file: _blanked(source.text(file), [s for s in others if s.file == file]) for file in {s.file for s in others}
    }
    for draft in list(_variants(bench, rule))[:MOST_VARIANTS]:
        bench.tick()
        file = draft.edit.file
        cascade = source.compiled(bare | {file: draft.edit.applied(bare.get(file) or source.text(file))})
        if not cascade or not cascade.rules:
            continue
        pattern = cascade.rules[0].pattern
        holes = sketch.categories_in(sketch.matched(pattern, HOLE) & ~already, 6) if HOLE in draft.edit.text else [""]
        options = [(sketch.matched(pattern, hole) & ~already, hole) for hole in holes]
        for new, hole in sorted(options, key=lambda option: -option[0].bit_count())[:2]:
            if new not in seen:
                seen.add(new)
                name = show_test(category(hole, source.defined))
                edit = draft.edit._replace(text=draft.edit.text.replace(HOLE, name))
                yield new.bit_count() * near.weight, draft._replace(title=draft.title.replace(HOLE, name), edit=edit)


def _blanked(text: str, spans: list[Span]) -> str:
    """The text with spaces for these statements: it compiles quickly, and all offsets hold."""
    parts, done = [], 0
    for span in sorted(set(spans), key=lambda span: span.start):
        parts += [text[done : span.start], " " * (span.end - span.start)]
        done = span.end
    return "".join([*parts, text[done:]])


def _statements(bench: Bench, rule: Rule) -> Iterator[tuple[str, Span]]:
    """The rule, then the definitions that it draws on."""
    uses = [symbol for symbol in bench.source.symbols if symbol.kind == "define"]
    definitions = {symbol.name: symbol.statement for symbol in uses if symbol.is_definition}
    found = [(rule.name, rule.span)]
    for name, span in found:
        if bench.source.editable(span.file):
            yield name, span
        used = [(use.name, definitions[use.name]) for use in uses if use.statement == span and use.name in definitions]
        found += [pair for pair in dict.fromkeys(used) if pair not in found]


def _variants(bench: Bench, rule: Rule) -> Iterator[Draft]:
    for name, span in _statements(bench, rule):
        text = bench.source.text(span.file)
        for item in items(pattern_tokens(text, span)):
            for kind, title, start, end, new in _changes(item, text[item.start : item.end]):
                yield Draft(kind, f"In {name}, {title}", rule.name, Edit(span.file, start, end, new))


def _changes(item: Item, text: str) -> Iterator[tuple[Kind, str, int, int, str]]:
    shown, repeat = _short(text), item.repeat.text if item.repeat else ""
    end = item.repeat.end if item.repeat else item.end
    is_choice = not repeat and item.before in ("(", "|") and item.after in ("|", ")", ";", "->")
    if not item.is_group and not is_choice:
        yield "wider test", f"take {HOLE} as well as {shown}", item.start, item.end, f"({text} | {HOLE})"
    elif is_choice and item.after != "|" and not item.is_group:
        yield "wider test", f"take {HOLE} as well as {shown}", end, end, f" | {HOLE}"
    if is_choice and "|" in (item.before, item.after):
        return
    for sign in _LOOSER[repeat]:
        change = "repeat" if repeat == "?" or sign == "+" else "be absent"
        yield "optional item", f"let {shown} {change}", item.end, end, sign
    if item.before in ("(", "|"):
        yield "optional item", f"allow {HOLE} before {shown}", item.start, item.start, f"{HOLE}? "
    yield "optional item", f"allow {HOLE} after {shown}", end, end, f" {HOLE}?"


def _short(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= 30 else f"{text[:29]}…"


def _blind_edits(bench: Bench, near: _Near) -> Iterator[Draft]:
    """If the missed phrases have the rule's categories, then features or a context may be what bars them."""
    rule = near.rule
    if not near.sketch.matched(rule.pattern):
        return
    file, text = rule.span.file, bench.source.text(rule.span.file)
    for item in [item for item in items(pattern_tokens(text, rule.span)) if item.features][:2]:
        edit = Edit(file, item.features or 0, item.end, "")
        title = f"In {rule.name}, drop the test {_short(text[edit.start : edit.end])}"
        yield Draft("wider test", title, rule.name, edit)
    for context in rule.contexts[:2]:
        start, end = context.span.start, context.span.end
        edit = Edit(file, len(text[:start].rstrip(" \t")), end, "")
        yield Draft("context", f"In {rule.name}, drop the context {_short(text[start:end])}", rule.name, edit)
