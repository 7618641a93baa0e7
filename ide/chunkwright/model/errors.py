"""Places in files, messages about them, and the errors that carry such messages."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, slots=True)
class Span:
    """A stretch of a file. Lines and columns count from 1 (0: unknown); offsets count code points from 0."""

    file: str = ""
    line: int = 0
    column: int = 0
    start: int = 0
    end: int = 0

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column or 1}" if self.line else self.file


@dataclass(frozen=True, slots=True)
class Diagnostic:
    """One message for the user. `suggestion` is text that could replace the span."""

    span: Span
    message: str
    severity: Literal["error", "warning"] = "error"
    suggestion: str | None = None

    def __str__(self) -> str:
        parts = (str(self.span), "warning" if self.severity == "warning" else "", self.message)
        return ": ".join(part for part in parts if part)


class ChunkwrightError(Exception):
    """Something that the user can mend. Its text is one `file:line:column: cause` a line."""

    def __init__(self, *diagnostics: Diagnostic) -> None:
        super().__init__(*diagnostics)
        self.diagnostics = diagnostics

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))


class GrammarError(ChunkwrightError):
    """A grammar is broken, or goes past a limit."""


class InputError(ChunkwrightError):
    """A text, suite, model or option is broken."""


def input_error(message: str, file: str = "", line: int = 0, column: int = 0) -> InputError:
    return InputError(Diagnostic(Span(file, line, column), message))


class Cancelled(Exception):
    """Raised by a `Progress` callback to stop long work."""


Progress = Callable[[float], None]
"""Called now and then with the share of the work that is done, from 0 to 1. It may raise `Cancelled`."""
