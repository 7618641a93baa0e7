"""Small edits that let a rule take phrases that it now misses: a wider test, an optional item, one context less."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from chunkwright.language import patterns as p
from chunkwright.language.printing import show_test
from chunkwright.language.rules import Extend, Group, Rule
from chunkwright.learning.names import category
from chunkwright.learning.suggestions.elements import PatternElement, items, pattern_tokens
from chunkwright.learning.suggestions.experiment import Experiment
from chunkwright.learning.suggestions.rough_matcher import HOLE, RoughMatcher
from chunkwright.learning.suggestions.source import Candidate, Kind, Replacement
from chunkwright.model.errors import Span

MOST_RULES = 4
MOST_VARIANTS = 60
MOST_CANDIDATES = 14
MOST_EXAMPLES = 3000
_LOOSER = {"": ("?", "+"), "?": ("*",), "+": ("*",), "*": ()}


class _Near(NamedTuple):
    """A rule, and a matcher over the missed phrases with its label. Each of those stands for `weight` in the corpus."""

    misses: float
    rule: Rule
    matcher: RoughMatcher
    weight: float


def loosened_rules(experiment: Experiment) -> Iterator[Candidate]:
    found: list[tuple[float, Candidate]] = []
    for near in sorted(_near_misses(experiment), key=lambda near: -near.misses)[:MOST_RULES]:
        found += _promising(experiment, near)
        yield from _blind_edits(experiment, near)
    for _, candidate in sorted(found, key=lambda pair: -pair[0])[:MOST_CANDIDATES]:
        yield candidate


def _near_misses(experiment: Experiment) -> Iterator[_Near]:
    """Counts, for each rule that builds phrases, the missed ones that it would take if one category were no bar."""
    missed = experiment.missed
    matchers: dict[tuple[int, str], tuple[RoughMatcher, float]] = {}
    for rule in experiment.cascade.rules:
        level = experiment.places[rule.name][0]
        labels = _labels(rule) & set(missed.used_labels())
        for label in sorted(labels) if experiment.source.editable(rule.span.file) else ():
            if (level, label) not in matchers:
                own = missed.where(missed.label == list(missed.labels).index(label))
                first, end = experiment.row(level).locate(own.first, own.second)
                whole = np.flatnonzero(first >= 0)
                step = len(whole) // MOST_EXAMPLES + 1
                matchers[level, label] = (
                    RoughMatcher(experiment.row(level), first[whole[::step]], end[whole[::step]]),
                    step,
                )
            matcher, weight = matchers[level, label]
            tests = [part for part in dict.fromkeys(p.walk(rule.pattern, False)) if isinstance(part, p.One)]
            known = p.Repeat(p.Either(tuple(tests)), 0, None)
            stranger = p.Repeat(p.One(p.Always()), 0, 1)
            near = p.Either(
                (p.Sequence((known.body, known, stranger, known)), p.Sequence((known, stranger, known, known.body)))
            )
            single = matcher.matched(stranger) if len(tests) < 3 else 0
            if count := (matcher.matched(near) | single).bit_count():
                yield _Near(count * weight, rule, matcher, weight)


def _labels(rule: Rule) -> set[str]:
    """The labels that the rule may give its whole match."""
    labels = {action.label for action in rule.actions if isinstance(action, Group) and action.target is None}
    extended = {action.target.capture for action in rule.actions if isinstance(action, Extend)}
    for capture in p.walk(rule.pattern) if extended else ():
        if isinstance(capture, p.Capture) and capture.name in extended:
            labels |= {test.name for test in p.walk(capture, False) if isinstance(test, p.Category)}
    return labels


def _promising(experiment: Experiment, near: _Near) -> Iterator[tuple[float, Candidate]]:
    """The variants of a rule, each with the number of missed phrases that it newly matches."""
    source, rule, matcher = experiment.source, near.rule, near.matcher
    already, seen = matcher.matched(rule.pattern), {0}
    others = [other.span for other in source.cascade.rules if other.span != rule.span]
    others += [example.span for example in source.cascade.examples]
    bare = {
        file: _blanked(source.text(file), [s for s in others if s.file == file]) for file in {s.file for s in others}
    }
    for candidate in list(_variants(experiment, rule))[:MOST_VARIANTS]:
        experiment.tick()
        file = candidate.edit.file
        cascade = source.compiled(bare | {file: candidate.edit.applied(bare.get(file) or source.text(file))})
        if not cascade or not cascade.rules:
            continue
        pattern = cascade.rules[0].pattern
        holes = (
            matcher.categories_in(matcher.matched(pattern, HOLE) & ~already, 6) if HOLE in candidate.edit.text else [""]
        )
        options = [(matcher.matched(pattern, hole) & ~already, hole) for hole in holes]
        for new, hole in sorted(options, key=lambda option: -option[0].bit_count())[:2]:
            if new not in seen:
                seen.add(new)
                name = show_test(category(hole, source.defined))
                edit = candidate.edit._replace(text=candidate.edit.text.replace(HOLE, name))
                yield (
                    new.bit_count() * near.weight,
                    candidate._replace(title=candidate.title.replace(HOLE, name), edit=edit),
                )


def _blanked(text: str, spans: list[Span]) -> str:
    """The text with spaces for these statements: it compiles quickly, and all offsets hold."""
    parts, done = [], 0
    for span in sorted(set(spans), key=lambda span: span.start):
        parts += [text[done : span.start], " " * (span.end - span.start)]
        done = span.end
    return "".join([*parts, text[done:]])


def _statements(experiment: Experiment, rule: Rule) -> Iterator[tuple[str, Span]]:
    """The rule, then the definitions that it draws on."""
    uses = [symbol for symbol in experiment.source.symbols if symbol.kind == "define"]
    definitions = {symbol.name: symbol.statement for symbol in uses if symbol.is_definition}
    found = [(rule.name, rule.span)]
    for name, span in found:
        if experiment.source.editable(span.file):
            yield name, span
        used = [(use.name, definitions[use.name]) for use in uses if use.statement == span and use.name in definitions]
        found += [pair for pair in dict.fromkeys(used) if pair not in found]


def _variants(experiment: Experiment, rule: Rule) -> Iterator[Candidate]:
    for name, span in _statements(experiment, rule):
        text = experiment.source.text(span.file)
        for item in items(pattern_tokens(text, span)):
            for kind, title, start, end, new in _changes(item, text[item.start : item.end]):
                yield Candidate(kind, f"In {name}, {title}", rule.name, Replacement(span.file, start, end, new))


def _changes(item: PatternElement, text: str) -> Iterator[tuple[Kind, str, int, int, str]]:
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


def _blind_edits(experiment: Experiment, near: _Near) -> Iterator[Candidate]:
    """If the missed phrases have the rule's categories, then features or a context may be what bars them."""
    rule = near.rule
    if not near.matcher.matched(rule.pattern):
        return
    file, text = rule.span.file, experiment.source.text(rule.span.file)
    for item in [item for item in items(pattern_tokens(text, rule.span)) if item.features][:2]:
        edit = Replacement(file, item.features or 0, item.end, "")
        title = f"In {rule.name}, drop the test {_short(text[edit.start : edit.end])}"
        yield Candidate("wider test", title, rule.name, edit)
    for context in rule.contexts[:2]:
        start, end = context.span.start, context.span.end
        edit = Replacement(file, len(text[:start].rstrip(" \t")), end, "")
        yield Candidate("context", f"In {rule.name}, drop the context {_short(text[start:end])}", rule.name, edit)
