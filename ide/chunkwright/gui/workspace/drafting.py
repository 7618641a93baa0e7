"""Writes rules, tests and new grammars for the user to finish."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from chunkwright.gui.workspace.disk import exists
from chunkwright.gui.workspace.documents import OpenDocument, key_of
from chunkwright.gui.workspace.state import Selection
from chunkwright.language.printing import quote_tag, quote_text
from chunkwright.language.rules import Level
from chunkwright.model.errors import Span
from chunkwright.model.sentences import Sentence
from chunkwright.model.trace import Trace
from chunkwright.model.words import Feats

NEW_GRAMMAR = """\
# A rule is a pattern of tags, an arrow and a label:
#   simple: DET? ADJ* NOUN -> NP;
# Select words in the debugger and press Ctrl+R to make one, or type it below.
# Ctrl+Space lists the text's tags.

level phrases;
"""
AGREEING = ("Case", "Gender", "Number", "Definite", "Person")


class DraftItem(NamedTuple):
    """A selected word or phrase, the tests that it passes (the likeliest first), and its features."""

    words: str
    tests: list[str]
    feats: list[Feats]


def new_grammar(folder: Path, stem: str, text: str = NEW_GRAMMAR) -> OpenDocument:
    return OpenDocument(key_of(unused_path(folder, stem, ".cascade")), text)


def unused_path(folder: Path, stem: str, suffix: str) -> Path:
    path, number = folder / f"{stem}{suffix}", 1
    while exists(path):
        number += 1
        path = folder / f"{stem}-{number}{suffix}"
    return path


def either_tag(tags: Sequence[str]) -> str:
    tests = [quote_tag(tag) if tag else "." for tag in tags]
    return tests[0] if len(tests) == 1 else f"({' | '.join(tests)})"


def selected_items(trace: Trace, selection: Selection) -> tuple[int, list[DraftItem]]:
    """The first level that can group the selection as it is last seen whole, and the items that this level sees."""
    rows = [trace.input, *(level.after for level in trace.levels)]
    free = [number for number, row in enumerate(rows) if not number or _stands_free(row, selection)]
    items = _items(rows[free[-1]], selection)
    if free[-1] == len(trace.levels) > 0 and _items(rows[-2], selection) == items:
        return free[-1] - 1, items
    return free[-1], items


def _stands_free(row: Sentence, selection: Selection) -> bool:
    start, end = selection.start, selection.end
    overlapping = [it for it in row.phrases if it.start < end and start < it.end]
    whole = any((it.start, it.end) == (start, end) for it in overlapping)
    return all(start <= it.start and it.end <= end for it in overlapping) and (not whole or bool(selection.label))


def _items(row: Sentence, selection: Selection) -> list[DraftItem]:
    phrases = {it.start: it for it in row.phrases if it.depth == 0 and it.rule}
    items, at = [], selection.start
    while at < selection.end:
        if phrase := phrases.get(at):
            words = " ".join(word.form for word in row.tokens[at : phrase.end])
            items.append(DraftItem(words, [quote_tag(phrase.label), "."], list(phrase.feats)))
            at = phrase.end
            continue
        form, readings = row.tokens[at]
        tags = list(dict.fromkeys(reading.tag for reading in readings if reading.tag))
        lemmas = [f"[lemma={quote_text(reading.lemma)}]" for reading in readings if reading.lemma]
        tests = [*map(quote_tag, tags), *([either_tag(tags)] if tags else []), f"{quote_text(form)}i", *lemmas, "."]
        items.append(DraftItem(form, list(dict.fromkeys(tests)), [reading.feats for reading in readings]))
        at += 1
    return items


def shared_features(items: Sequence[DraftItem]) -> list[str]:
    """The features that two or more of the items have, the usual features of agreement first."""
    names = [name for item in items for name in {name for feats in item.feats for name, value in feats if value}]
    shared = {name for name in names if names.count(name) > 1}
    return [*(name for name in AGREEING if name in shared), *sorted(shared - set(AGREEING))]


def unused_name(stem: str, taken: Sequence[str]) -> str:
    stem = re.sub(r"\W", "_", stem.lower()) or "rule"
    return next(name for name in (stem, *(f"{stem}{n}" for n in range(2, len(taken) + 3))) if name not in taken)


def at_end(document: OpenDocument, lines: str) -> tuple[Span, str]:
    """The edit that adds lines to a file, after a blank one."""
    end = len(document.text.rstrip())
    return Span(document.file, start=end, end=len(document.text)), f"\n\n{lines}\n" if end else f"{lines}\n"


def in_level(document: OpenDocument, level: Level, rule: str) -> tuple[Span, str]:
    """The edit that makes this a level's last rule. A comment after the rule before it stays with that rule."""
    text = document.text
    last = [level.span, *(it.span for it in level.rules if it.span.file == level.span.file)][-1]
    rest = re.compile(r"[ \t]*(#.*)?(?=\n|\Z)").match(text, last.end)
    at = rest.end() if rest else last.end
    indent = text[text.rfind("\n", 0, last.start) + 1 : last.start] if level.rules else "  "
    return Span(document.file, start=at, end=at), f"\n{indent if not indent.strip() else '  '}{rule}"
