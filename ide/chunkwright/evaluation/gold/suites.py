"""Suites: test cases as plain text, and edits to them that keep the rest of the file as it is."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from chunkwright.evaluation.gold.records import Field, field_line, header, is_comment, read_blocks
from chunkwright.evaluation.gold.stored import StoredText
from chunkwright.language.rules import Example
from chunkwright.model.errors import Diagnostic, InputError, Span, input_error

VERSION = 1
ASPECTS = ("brackets", "relations", "readings", "templates")
ASSERTIONS = ("has", "lacks", "never")
"""Each says one thing of a result and leaves the rest open, so a new result cannot be accepted in its place."""
KEYS = ("name", "input", *ASPECTS, *ASSERTIONS, "upto", "note", "known failure")
_REPEATABLE = (*ASSERTIONS, "note")


@dataclass(frozen=True)
class Case:
    """Input in the `tagged` format, and what is `expected` of it, by aspect. `never` lists forbidden phrases.

    Each text in `has` and `lacks` lists relations and phrases that are, or are not, among the results.
    `known_failure` is the reason why the case fails today, or None if it should pass.
    """

    input: str
    expected: Mapping[str, str] = field(default_factory=dict)
    never: tuple[str, ...] = ()
    name: str = ""
    upto: str | None = None
    note: str = ""
    known_failure: str | None = None
    has: tuple[str, ...] = ()
    lacks: tuple[str, ...] = ()
    span: Span = field(default=Span(), compare=False)
    fields: tuple[Field, ...] = field(default=(), compare=False, repr=False)

    @classmethod
    def of_example(cls, example: Example) -> "Case":
        expected = {aspect: text for aspect in ASPECTS if (text := getattr(example, aspect)) is not None}
        has, lacks = (() if text is None else (text,) for text in (example.has, example.lacks))
        return cls(example.input, expected, upto=example.upto, has=has, lacks=lacks, span=example.span)

    @property
    def assertions(self) -> list[tuple[str, str]]:
        """Each text under `has`, `lacks` or `never`, after its key."""
        return [(key, text) for key in ASSERTIONS for text in getattr(self, key)]

    def place(self, key: str, value: str | None = None) -> Span:
        """Where this key's value is written, or else where the case starts."""
        fields = (own for own in self.fields if own.key == key and value in (None, own.value))
        return next((Span(self.span.file, own.line, own.column) for own in fields), self.span)

    def fault(self, key: str, cause: str, value: str | None = None) -> InputError:
        return InputError(Diagnostic(self.place(key, value), cause))

    def lines(self) -> list[str]:
        pairs: list[tuple[str, str | None]] = [("name", self.name or None), ("input", self.input)]
        pairs += [(aspect, self.expected.get(aspect)) for aspect in ASPECTS]
        pairs += self.assertions
        pairs += [("upto", self.upto), ("note", self.note or None), ("known failure", self.known_failure)]
        return [field_line(key, value) for key, value in pairs if value is not None]


@dataclass(frozen=True)
class Suite:
    """A suite's text and its cases. Each edit gives a new suite, with all comments kept."""

    text: str
    file: str
    cases: tuple[Case, ...]

    @classmethod
    def parse(cls, text: str, file: str = "<suite>") -> "Suite":
        return cls(text, file, tuple(_case(block, file) for block in read_blocks(text, "suite", VERSION, KEYS, file)))

    def adding(self, case: Case) -> "Suite":
        """With this case at the end."""
        text = self.text.rstrip()
        if all(not line.strip() or line.lstrip().startswith("#") for line in text.split("\n")):
            text = (header("suite", VERSION) + text).rstrip()
        return Suite.parse("\n".join([text, "", *case.lines(), ""]), self.file)

    def setting(self, changes: Mapping[int, Mapping[str, str | None]]) -> "Suite":
        """With new values for some keys of some cases, by index. None takes a key out."""
        lines: list[list[str]] = [[line] for line in self.text.split("\n")]
        for index, values in changes.items():
            fields = self.cases[index].fields
            for key, value in values.items():
                old = [own for own in fields if own.key == key]
                _blank_out(lines, old)
                if value is not None:
                    lines[(old[0].line if old else fields[-1].last_line) - 1].append(field_line(key, value))
        return Suite.parse("\n".join(line for group in lines for line in group), self.file)


class SuiteFile:
    """A suite on disk. With `create`, a file that is not there yet is an empty suite."""

    def __init__(self, path: str | Path, create: bool = False) -> None:
        self.path = Path(path)
        if not create and not self.path.exists():
            raise input_error("No such file or directory", str(path))
        self._stored = StoredText(self.path)
        self.suite = Suite.parse(self._stored.text, str(path))

    def save(self, suite: Suite) -> None:
        """Raises `InputError`, and writes nothing, if the file has changed since it was read."""
        self._stored.write(suite.text)
        self.suite = suite


def suite_beside(grammar: str | Path) -> Path:
    return Path(grammar).with_suffix(".suite")


def _blank_out(lines: list[list[str]], fields: Iterable[Field]) -> None:
    for own in fields:
        for number in range(own.line - 1, own.last_line):
            if lines[number] and not is_comment(lines[number][0]):
                del lines[number][0]


def _case(block: list[Field], file: str) -> Case:
    values: dict[str, list[str]] = {}
    for own in block:
        if own.key in values and own.key not in _REPEATABLE:
            raise input_error(f"a second `{own.key}` in one case: put a blank line between cases", file, own.line)
        values.setdefault(own.key, []).append(own.value)
    one = {key: " ".join(texts) for key, texts in values.items()}
    if not one.get("input"):
        raise input_error("this case has no `input`: a blank line ends a case", file, block[0].line)
    expected = {aspect: one[aspect] for aspect in ASPECTS if aspect in one}
    if not expected and one.keys().isdisjoint(ASSERTIONS):
        cause = f"this case expects nothing: add {', '.join(ASPECTS)}, has, lacks or never"
        raise input_error(cause, file, block[0].line)
    return Case(
        one["input"],
        expected,
        tuple(values.get("never", ())),
        one.get("name", ""),
        one.get("upto") or None,
        one.get("note", ""),
        one.get("known failure"),
        tuple(values.get("has", ())),
        tuple(values.get("lacks", ())),
        Span(file, block[0].line, 1),
        tuple(block),
    )
