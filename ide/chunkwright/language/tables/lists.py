"""Word lists, as patterns and as tests on an attribute."""

from collections.abc import Iterable, Mapping
from functools import cached_property

from chunkwright.language.combining import all_of, any_of
from chunkwright.language.patterns import Either, Entries, IsWord, One, OneOf, Pattern, Test, fold
from chunkwright.language.tables.lines import has_version_line


def flag_set(flags: str) -> str:
    """Flags in one order, so that equal meanings compare equal."""
    return "".join([flag for flag in "ia" if flag in flags])


class WordList:
    """Entries by their flags. Each is folded, with one space between its words."""

    def __init__(self, entries: Mapping[str, frozenset[str]]) -> None:
        self.entries = {flags: texts for flags, texts in sorted(entries.items()) if texts}

    @classmethod
    def of(cls, entries: Iterable[tuple[str, str]]) -> "WordList":
        """From pairs of a text and its flags."""
        groups: dict[str, set[str]] = {}
        for text, flags in entries:
            groups.setdefault(flag_set(flags), set()).add(" ".join(fold(text, flags).split()))
        return cls({flags: frozenset(texts) - {""} for flags, texts in groups.items()})

    @classmethod
    def from_text(cls, text: str, flags: str, file: str) -> "WordList":
        """One entry a line. A line that starts with `# ` is a comment, so that `#` and `#tag` can be entries."""
        lines = [" ".join(fold(line, flags).split()) for line in text.split("\n")[has_version_line(text, file) :]]
        return cls({flag_set(flags): frozenset([line for line in lines if line and not line.startswith("# ")])})

    def test(self, attribute: str) -> Test:
        return any_of([OneOf(attribute, texts, flags) for flags, texts in self.entries.items()])

    @cached_property
    def pattern(self) -> Pattern:
        """Longer entries come first, so that a capture takes them when it can. They also fit one word with spaces."""
        parts: list[Pattern] = []
        for flags, texts in self.entries.items():
            if longer := frozenset([tuple(text.split(" ")) for text in texts if " " in text]):
                parts.append(Entries(longer, flags))
        parts.append(One(all_of([IsWord(), self.test("form")])))
        return parts[0] if len(parts) == 1 else Either(tuple(parts))
