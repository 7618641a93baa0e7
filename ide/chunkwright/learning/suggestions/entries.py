"""Adds a missing entry to a word list, and measures what that would fix and break."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from chunkwright.engine import Engine
from chunkwright.evaluation.diff.sentences import changed_sentences
from chunkwright.evaluation.scoring.scores import Score, Scorer
from chunkwright.language.patterns import fold
from chunkwright.language.printing import quote_text
from chunkwright.language.rules import Cascade, Declared
from chunkwright.language.syntax.lexer import tokens
from chunkwright.learning.suggestions.source import GrammarText, Replacement
from chunkwright.model.corpus import Corpus
from chunkwright.model.errors import GrammarError, Progress, Span
from chunkwright.model.trace import MissingEntry
from chunkwright.model.words import Ints

WIDTH = 92
"""A longer line is not made longer."""


@dataclass(frozen=True, eq=False)
class Addition:
    """`before` is the whole text of the edited file. The sentences in `changed` would be analysed otherwise.

    With gold, `was` and `now` are the scores, and `fixes` and `breaks` the sentences with fewer and with more errors.
    """

    entry: MissingEntry
    edit: Replacement
    before: str
    changed: Ints
    fixes: Ints
    breaks: Ints
    was: Score | None
    now: Score | None

    @property
    def place(self) -> Span:
        """Of the entry, in the new text."""
        edit, typed = self.edit, self.edit.text.strip()
        start = edit.start + edit.text.index(typed)
        return Span(edit.file, edit.applied(self.before).count("\n", 0, start) + 1, 0, start, start + len(typed))

    @property
    def effect(self) -> str:
        """As it follows "would"."""
        if self.was is None or self.now is None:
            return f"change {_sentences(self.changed)}"
        scores = f"F {100 * self.was.f1:.2f} → {100 * self.now.f1:.2f}"
        return f"fix {_sentences(self.fixes)} and break {len(self.breaks):,} ({scores})"


def try_entry(
    source: GrammarText,
    entry: MissingEntry,
    corpus: Corpus,
    scorer: Scorer | None,
    upto: str | None,
    engine: Engine,
    progress: Progress | None = None,
) -> Addition | None:
    """`engine` runs the grammar as it is. None where the list is not a text that the user can edit."""
    declared = _list(source.cascade, entry.list)
    edit = declared and _edit(source, declared, entry.text)
    cascade = source.after(edit) if edit and source.editable(edit.file) else None
    if not (declared and edit and cascade and _has_grown(declared, _list(cascade, entry.list), entry.text)):
        return None
    report = progress or (lambda share: None)
    before = engine.parse(corpus, upto, lambda share: report(share / 2))
    after = Engine(cascade, engine).parse(corpus, upto, lambda share: report((1 + share) / 2))
    was, now = (scorer.score(before, engine.cascade), scorer.score(after, cascade)) if scorer else (None, None)
    gained = was.errors - now.errors if was and now else np.zeros(0, np.int64)
    fixes, breaks = (np.flatnonzero(chosen).astype(np.int32) for chosen in (gained > 0, gained < 0))
    return Addition(entry, edit, source.text(edit.file), changed_sentences(before, after), fixes, breaks, was, now)


def _sentences(numbers: Ints) -> str:
    return f"{len(numbers):,} sentence{'s' * (len(numbers) != 1)}"


def _list(cascade: Cascade, name: str) -> Declared | None:
    return next((each for each in cascade.declared if (each.kind, each.name) == ("list", name)), None)


def _has_grown(old: Declared, new: Declared | None, text: str) -> bool:
    """A line more can change how a table from a spreadsheet is read."""
    kept = new is not None and all(texts <= new.entries.get(flags, set()) for flags, texts in old.entries.items())
    return kept and new is not None and any(fold(text, flags) in texts for flags, texts in new.entries.items())


def _edit(source: GrammarText, declared: Declared, text: str) -> Replacement | None:
    """The entry goes last, with the flags that most entries have."""
    span = declared.span
    for file in (it.name for it in source.symbols if it.kind == "include" and it.statement == span):
        try:
            old = source.text(file)
        except GrammarError:
            return None
        if Path(file).suffix.lower() == ".csv" and set(text) & set(',;"'):
            text = '"' + text.replace('"', '""') + '"'
        return Replacement(file, len(old), len(old), "\n" * (old[-1:] not in ("", "\n")) + text + "\n")
    flags = max(declared.entries, key=lambda flags: len(declared.entries[flags]), default="")
    whole, typed = source.text(span.file), quote_text(text.lower() if "i" in flags else text) + flags
    end = span.start + max(
        token.end
        for token in tokens(whole[span.start : span.end])
        if token.kind != "comment" and token.text not in (";", "")
    )
    line = whole[whole.rfind("\n", 0, end) + 1 : end]
    indent = line[: len(line) - len(line.lstrip())] or "  "
    return Replacement(span.file, end, end, (" " if len(line) + len(typed) + 2 <= WIDTH else f"\n{indent}") + typed)
