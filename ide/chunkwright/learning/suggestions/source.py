"""A grammar's texts, and edits to them that leave all else as it was typed."""

import itertools
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Literal, NamedTuple

from chunkwright.language import files
from chunkwright.language.loading import analyse
from chunkwright.language.rules import Cascade, Level
from chunkwright.learning.names import defined_names
from chunkwright.model.errors import Span
from chunkwright.model.shipped import is_shipped

Kind = Literal["new rule", "wider test", "optional item", "context", "agreement"]

_REST_OF_LINE = re.compile(r"[^\S\n]*(?:#[^\n]*)?(?=\n|\Z)")


class Replacement(NamedTuple):
    """In `file`, the text from `start` to `end` gives way to `text`."""

    file: str
    start: int
    end: int
    text: str

    def applied(self, text: str) -> str:
        return text[: self.start] + self.text + text[self.end :]


class Candidate(NamedTuple):
    """An edit, not yet measured. `rule` names the rule that it adds or changes."""

    kind: Kind
    title: str
    rule: str
    edit: Replacement


class GrammarText:
    """`overrides` are unsaved texts of included files, by resolved path. Raises GrammarError for a broken grammar."""

    def __init__(self, text: str, file: str = "<grammar>", overrides: Mapping[str, str] | None = None) -> None:
        self.file, self._overrides = file, dict(overrides or {})
        self._texts = {file: text}
        checked = analyse(text, file, self._overrides)
        self.cascade, self.symbols, self.files = checked.required(), checked.symbols, checked.files
        self.defined = defined_names(checked)

    @classmethod
    def load(cls, name_or_path: str | Path) -> "GrammarText":
        path = files.locate(name_or_path)
        return cls(files.read(path), str(path))

    def text(self, file: str) -> str:
        if file not in self._texts:
            unsaved = self._overrides.get(files.resolved(Path(file)))
            self._texts[file] = files.read(Path(file)) if unsaved is None else unsaved
        return self._texts[file]

    def editable(self, file: str) -> bool:
        """A shipped file is not the user's to change, unless the grammar itself is a shipped one."""
        return is_shipped(self.file) or not is_shipped(file)

    def compiled(self, texts: Mapping[str, str]) -> Cascade | None:
        """The grammar with these files' texts, or None if that has errors."""
        overrides = self._overrides | {files.resolved(Path(file)): text for file, text in texts.items()}
        return analyse(texts.get(self.file, self.text(self.file)), self.file, overrides).cascade

    def after(self, edit: Replacement) -> Cascade | None:
        return self.compiled({edit.file: edit.applied(self.text(edit.file))})

    def fresh_name(self, wanted: str, kind: str = "rule") -> str:
        return next(self.fresh_names(wanted, kind))

    def fresh_names(self, wanted: str, kind: str = "rule") -> Iterator[str]:
        taken = {symbol.name for symbol in self.symbols if symbol.kind == kind}
        wanted = re.sub(r"\W", "", wanted.lower())
        return (name for n in itertools.count(1) if (name := f"{wanted}_{n}" if n > 1 else wanted) not in taken)

    def placings(self, rule: str, before: int, count: int) -> Iterator[tuple[str, Replacement]]:
        """Ways to have a rule read the row before level number `before`, each with words for it. The tidiest is first.

        `count` levels are scored. A rule after them all goes into the last of them, or takes over its name.
        """
        levels = self.cascade.levels
        earlier, later = levels[before - 1] if before else None, levels[before] if before < count else None
        if later and _plain(later) and not later.in_order:
            yield from self._into(later, rule, _last_span(later))
        if earlier and _plain(earlier) and earlier.in_order:
            yield from self._into(earlier, rule, _last_span(earlier))
        elif later and _plain(later):
            yield from self._into(later, rule, later.span)
        name = self.fresh_name("additions", "level")
        if before == count < len(levels) and earlier:
            yield from self._under_its_name(earlier, rule)
        elif earlier and (later is None or earlier.span.file == later.span.file or not self.editable(later.span.file)):
            last = _last_span(earlier)
            if self.editable(last.file):
                yield f"in a new level after {earlier.name}", self._below(last, f"\n\nlevel {name};\n  {rule}")
            elif later is None:
                yield "in a new last level", self._at_end(f"level {name};\n  {rule}\n")
        elif later and self.editable(later.span.file):
            yield f"in a new level before {later.name}", self._above(later.span, f"level {name};\n  {rule}\n\n")
        elif not levels:
            yield "in a new level", self._at_end(f"level {name};\n  {rule}\n")

    def above_include(self, rule: str, before: int) -> tuple[str, Replacement] | None:
        """A new level in the grammar's own file, if level number `before` is the first of a file that this includes."""
        levels = self.cascade.levels
        file = levels[before].span.file
        if any(level.span.file == file for level in levels[:before]):
            return None
        for symbol in self.symbols:
            if symbol.kind == "include" and symbol.span.file == self.file and symbol.name == files.resolved(Path(file)):
                text = f"level {self.fresh_name('additions', 'level')};\n  {rule}\n\n"
                return f"in a new level before {levels[before].name}", self._above(symbol.statement, text)
        return None

    def _into(self, level: Level, rule: str, after: Span) -> Iterator[tuple[str, Replacement]]:
        if self.editable(after.file):
            model = level.rules[0].span if level.rules else None
            line = self.text(model.file)[: model.start].rpartition("\n")[2] if model else "  "
            indent = "  " if line.strip() else line
            yield f"in level {level.name}", self._below(after, f"\n  {rule}".replace("\n  ", f"\n{indent}"))

    def _under_its_name(self, level: Level, rule: str) -> Iterator[tuple[str, Replacement]]:
        """A new level that takes this one's name, so that `--upto` with that name still runs the rule."""
        last = _last_span(level)
        named = [s.span for s in self.symbols if s.kind == "level" and s.is_definition and s.statement == level.span]
        if named and last.file == level.span.file and self.editable(last.file):
            text, name, end = self.text(last.file), named[0], self._below(last, "").start
            renamed = self.fresh_name(f"before_{level.name}", "level")
            new = f"{renamed}{text[name.end : end]}\n\nlevel {text[name.start : name.end]};\n  {rule}"
            yield f"in a new last part of {level.name}", Replacement(last.file, name.start, end, new)

    def _below(self, statement: Span, text: str) -> Replacement:
        rest = _REST_OF_LINE.match(self.text(statement.file), statement.end)
        at = rest.end() if rest else statement.end
        return Replacement(statement.file, at, at, text)

    def _above(self, statement: Span, text: str) -> Replacement:
        """Ahead of the statement and of the comment lines right above it."""
        lines = self.text(statement.file)[: statement.start].split("\n")
        count = 0 if lines[-1].strip() else 1
        while 0 < count < len(lines) - 1 and lines[-count - 1].lstrip().startswith("#"):
            count += 1
        at = statement.start - len("\n".join(lines[len(lines) - count :]))
        return Replacement(statement.file, at, at, text)

    def _at_end(self, text: str) -> Replacement:
        old = self.text(self.file)
        gap = "" if not old.strip() else "\n" if old.endswith("\n") else "\n\n"
        return Replacement(self.file, len(old), len(old), gap + text)


def _plain(level: Level) -> bool:
    return level == Level(level.name, level.rules, level.in_order)


def _last_span(level: Level) -> Span:
    return level.rules[-1].span if level.rules else level.span
