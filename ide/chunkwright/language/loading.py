"""From a grammar's text or file to a checked `Cascade`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from chunkwright.language import files, limits
from chunkwright.language.checks.cascade import check
from chunkwright.language.lowering.reuse import Reuse
from chunkwright.language.lowering.statements import Lowering
from chunkwright.language.lowering.symbols import Symbol, Symbols
from chunkwright.language.rules import Cascade
from chunkwright.model.errors import Diagnostic, GrammarError


@dataclass(frozen=True)
class Checked:
    """All that was learnt from a grammar. With any error there is no cascade, but there are symbols.

    `files` are resolved paths: the grammar's own file if it exists, and every file that it reads or looked for.
    """

    cascade: Cascade | None
    diagnostics: tuple[Diagnostic, ...]
    files: tuple[str, ...]
    found: Symbols = field(compare=False)

    @cached_property
    def symbols(self) -> tuple[Symbol, ...]:
        """Each once, though its file is included twice."""
        return tuple(dict.fromkeys(self.found))

    @property
    def errors(self) -> tuple[Diagnostic, ...]:
        return tuple(diagnostic for diagnostic in self.diagnostics if diagnostic.severity == "error")

    def required(self) -> Cascade:
        """The cascade. Raises GrammarError if there is none."""
        if self.cascade is None:
            raise GrammarError(*self.errors)
        return self.cascade


def analyse(
    text: str, file: str = "<grammar>", overrides: Mapping[str, str] | None = None, reuse: Reuse | None = None
) -> Checked:
    """Never raises. `overrides` are the unsaved texts of other files, by resolved path."""
    if reuse:
        reuse.next_version()
    lowering = Lowering(file, overrides or {}, reuse)
    if files.is_file(Path(file)):
        lowering.files.seen[files.resolved(Path(file))] = None
    lowering.read(file, text)
    if reuse:
        reuse.finish(lowering.scope)
    check(lowering)
    found = sorted(
        dict.fromkeys(lowering.scope.diagnostics),
        key=lambda one: (one.span.file != file, one.span.file, one.span.line, one.span.column),
    )
    errors = [diagnostic for diagnostic in found if diagnostic.severity == "error"]
    if len(errors) >= limits.ERRORS:
        found = [*errors[: limits.ERRORS], Diagnostic(errors[limits.ERRORS - 1].span, "too many errors: stopped here")]
    return Checked(
        None if errors else lowering.cascade(), tuple(found), tuple(lowering.files.seen), lowering.scope.symbols
    )


def analyse_file(name_or_path: str | Path) -> Checked:
    """Raises GrammarError only if the file cannot be found or read."""
    path = files.locate(name_or_path)
    return analyse(files.read(path), str(path))


def compile_text(text: str, file: str = "<grammar>") -> Cascade:
    """Raises GrammarError. Includes, lists and tables are looked for beside `file`."""
    return analyse(text, file).required()


def load(name_or_path: str | Path) -> Cascade:
    """The grammar at this path, or the shipped one of this name. Raises GrammarError."""
    return analyse_file(name_or_path).required()
