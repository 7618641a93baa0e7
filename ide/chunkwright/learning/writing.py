"""Writes what was learned as an ordinary grammar."""

import os
import re
import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path

from chunkwright.language import patterns as p
from chunkwright.language.combining import all_of, any_of, sequence
from chunkwright.language.patterns import Pattern, Test
from chunkwright.language.printing import quote_name, quote_text, show_context, show_pattern
from chunkwright.language.rules import Context
from chunkwright.learning.learner import LearnedRule, Learner, Point
from chunkwright.learning.names import category
from chunkwright.learning.start import Started
from chunkwright.learning.templates import FEATURE, TemplateTest

_WIDTH = 84
_ANY = p.One(p.Always())


def grammar_text(learner: Learner, path: Path | None = None) -> str:
    """The grammar, for a file at `path`: a start grammar is included by its way from there."""
    first = _from_grammar(learner.started, path) if learner.started else _from_tags(learner)
    blocks = (_header(learner), first, _corrections(learner.rules), _chunks(learner.labels))
    return "\n".join("".join(f"{line}\n" for line in block) for block in map(list, blocks) if block)


def curve_heading(held_out: bool) -> str:
    return "rules   training F" + ("   held-out P      R      F" if held_out else "")


def curve_row(point: Point) -> str:
    row = f"{point.rules:5}   {100 * point.training.f1:10.2f}"
    if held := point.held_out:
        row += f"   {100 * held.precision:10.2f} {100 * held.recall:6.2f} {100 * held.f1:6.2f}"
    return row


def is_landmark(rules: int) -> bool:
    """Whether a short table of the curve has a row for this many rules."""
    return rules in (0, 1, 2, 5, 10, 20, 50, 100, 200) or rules % 500 == 0


def _comment(text: str) -> list[str]:
    return textwrap.wrap(" ".join(text.split()), _WIDTH, initial_indent="# ", subsequent_indent="# ")


def _header(learner: Learner) -> Iterator[str]:
    corpus, held = learner.corpus, learner.held_out
    source = f" of {Path(corpus.file).name}" if corpus.file else ""
    text = f"Learned by Chunkwright from {len(corpus) - held:,} sentences{source}"
    text += f", with the last {held:,} held out." if held else "."
    text += f" Each rule is the best that {len(learner.templates)} templates could make at its turn, and mends at least"
    text += f" {learner.options.least_gain} more chunk tags than it spoils."
    yield from _comment(text if learner.finished else f"{text} Learning was stopped early.")
    yield "#"
    yield f"# {curve_heading(held > 0)}"
    for point in learner.curve:
        if is_landmark(point.rules) or point is learner.curve[-1]:
            yield f"# {curve_row(point)}"


def _name(prefix: str, tag: str) -> str:
    """A rule's name with its colon. A tag with other signs than a hyphen might clash, so its rule has none."""
    return f"{prefix}_{tag.replace('-', '_')}: " if re.fullmatch(r"[A-Za-z0-9-]+", tag) else ""


def _set(capture: str, tag: str) -> str:
    return f"set {capture}[{FEATURE}={quote_name(tag)}]"


def _from_tags(learner: Learner) -> Iterator[str]:
    yield "# Each word gets the chunk tag that its part of speech has most often."
    yield "# B- begins a chunk, I- goes on with one, and O stands outside."
    yield "level first_guess;"
    for tag, tests in sorted(learner.first_guess.items()):
        yield f"  {_name('guess', tag)}{show_pattern(p.Capture('w', p.One(any_of(tests))))} -> {_set('w', tag)};"
    yield f"  guess_O: w=. -> {_set('w', 'O')};"


def _from_grammar(started: Started, path: Path | None) -> Iterator[str]:
    yield f"include {quote_text(_way_to(started.source, path))} upto {quote_name(started.upto)};"
    yield ""
    yield "# That grammar's chunks are taken apart, and each word gets a chunk tag instead."
    yield "# B- begins a chunk, I- goes on with one, and O stands outside."
    yield "level flatten everywhere;"
    yield "  drop_marker: m=[!form] -> delete m;"
    yield "level flatten_phrases inside .;"
    yield "  drop_inner: p=.{.*} -> unwrap p;"
    yield "level first_guess;"
    for label in sorted(started.chunks.used_labels()):
        phrase = show_pattern(p.One(category(label, started.defined)))
        actions = f"{_set('b', 'B-' + label)}, {_set('i', 'I-' + label)}, unwrap p"
        yield f"  {_name('guess', label)}p={phrase}{{b=. i=.*}} -> {actions};"
    yield "  guess_other: p=.{w=.*} -> set w[Chunk=O], unwrap p;"
    yield f"  guess_O: w=. -> {_set('w', 'O')};"


def _way_to(source: str | Path, path: Path | None) -> str:
    if isinstance(source, str):
        return source
    try:
        return Path(os.path.relpath(source.resolve(), path.resolve().parent if path else Path.cwd())).as_posix()
    except ValueError:  # They are on different drives.
        return source.resolve().as_posix()


def _corrections(rules: Sequence[LearnedRule]) -> Iterator[str]:
    if rules:
        yield "# Each rule changes chunk tags all through the sentence; the next sees the result."
        yield "# The counts are of the words in the training text whose tag it fixed and broke."
        yield "level corrections in order;"
    for number, rule in enumerate(rules, 1):
        yield f"  r{number}: {rule_text(rule)}  # fixed {rule.fixed}, broke {rule.broken}"


def rule_text(rule: LearnedRule) -> str:
    places: dict[int, list[Test | None]] = {}
    ranged = []
    for slot, test in sorted(rule.tests, key=lambda pair: pair[0].attribute == "chunk"):
        if slot.first == slot.last:
            places.setdefault(slot.first, []).append(test)
        else:
            ranged.append((slot, test))
    word = p.Capture("w", p.One(all_of([test for test in places.pop(0, []) if test])))
    sides = {step: _row(places, step) for step in (-1, 1)}
    further = []
    for slot, test in ranged:
        step, row = _within(slot, test)
        if sides[step]:
            further.append(_context(**{"left" if step < 0 else "right": row}))
        else:
            sides[step] = row
    contexts = [_context(sides[-1], sides[1]), *further] if any(sides.values()) else []
    return " ".join([show_pattern(word), "->", _set("w", rule.new), *contexts]) + ";"


def _row(places: dict[int, list[Test | None]], step: int) -> list[Pattern]:
    """What stands on one side of the word, from the word outwards."""
    row: list[Pattern] = []
    for distance in range(1, max((offset * step for offset in places), default=0) + 1):
        tests = places.get(distance * step, [])
        row.append(p.Edge(step > 0) if None in tests else p.One(all_of([test for test in tests if test])))
    return row


def _within(slot: TemplateTest, test: Test | None) -> tuple[int, list[Pattern]]:
    step = 1 if slot.first > 0 else -1
    nearest, furthest = sorted((abs(slot.first), abs(slot.last)))
    return step, [p.Repeat(_ANY, nearest - 1, furthest - 1), p.One(test) if test else p.Edge(step > 0)]


def _context(left: Sequence[Pattern] = (), right: Sequence[Pattern] = ()) -> str:
    return show_context(Context(sequence(reversed(left)) if left else None, sequence(right) if right else None))


def _chunks(labels: Sequence[str]) -> Iterator[str]:
    yield "# The chunk tags become phrases. An I- that continues nothing begins a chunk too."
    yield "level chunks;"
    for label in labels:
        begin, inside = quote_name(f"B-{label}"), quote_name(f"I-{label}")
        words = f"w=([{FEATURE}={begin}|{inside}] [{FEATURE}={inside}]*)"
        yield f"  {_name('build', label)}{words} -> unset w[{FEATURE}], {quote_name(label)};"
    yield f"  outside: w=[{FEATURE}] -> unset w[{FEATURE}];"
