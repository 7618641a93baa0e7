"""The names in a grammar: which is at a place, where it is defined and used, and how to rename it."""

import re
from collections import defaultdict
from collections.abc import Mapping
from functools import cache

from chunkwright.gui.workspace.documents import key_of
from chunkwright.language import Checked, Symbol, analyse
from chunkwright.language.syntax.lexer import NAME, tokens
from chunkwright.model.errors import input_error

_PATTERN_NAMES = ("define", "list", "label")


class Names:
    """`contents` are the files and the names of their statements, which most edits leave as they are."""

    def __init__(self, checked: Checked) -> None:
        self.checked = checked
        self._key_of = cache(key_of)
        self._statements: dict[str, dict[tuple[int, str], Symbol]] = defaultdict(dict)
        for symbol in checked.found.noted:
            if symbol.is_definition and symbol.kind in ("level", "rule", "define", "list"):
                self._statements[self._key_of(symbol.span.file)][symbol.span.start, symbol.name] = symbol
        self.labels = checked.found.defined("label")
        self.with_parameters = {it.scope for it in checked.found.of("parameter")}
        self.contents = checked.files, {file: [it[:2] for it in own.values()] for file, own in self._statements.items()}

    def statements(self, file: str) -> list[Symbol]:
        """The names of a file's levels, rules, definitions and lists, in order."""
        return list(self._statements.get(file, {}).values())

    def defined(self, kind: str) -> dict[str, Symbol]:
        """The first definition of each name."""
        return self.checked.found.first_definitions(kind)

    def at(self, file: str, offset: int) -> Symbol | None:
        near = [
            it
            for it in self.checked.found.around(offset)
            if it.span.start <= offset <= it.span.end != it.span.start and self._key_of(it.span.file) == file
        ]
        return max(near, key=lambda it: it.span.start, default=None)

    def occurrences(self, symbol: Symbol) -> list[Symbol]:
        same = (it for it in self.checked.symbols if it.name == symbol.name and _same_thing(it, symbol))
        return list({it.span: it for it in same}.values())

    def definitions(self, symbol: Symbol) -> list[Symbol]:
        return [it for it in self.occurrences(symbol) if it.is_definition]

    def renamed(self, symbol: Symbol, name: str, main: str, texts: Mapping[str, str]) -> dict[str, str]:
        """The new text of each file that changes. `texts` has all those files. Raises `InputError` with the reason."""
        self._check_name(symbol, name)
        changed = {}
        places: dict[str, set[tuple[int, int]]] = defaultdict(set)
        for it in self.occurrences(symbol):
            places[self._key_of(it.span.file)].add((it.span.start, it.span.end))
        for example in self.checked.cascade.examples if self.checked.cascade else ():
            file, start = self._key_of(example.span.file), example.span.start
            if file in texts:
                places[file] |= _in_example(symbol, texts[file][start : example.span.end], start)
        for file, spans in places.items():
            text = texts[file]
            for start, end in sorted(spans, reverse=True):
                text = text[:start] + name + text[end:]
            changed[file] = text
        after = {**texts, **changed}
        if errors := analyse(after[main], main, after).errors:
            raise input_error(f"That name would break the grammar: {errors[0].message}")
        return changed

    def _check_name(self, symbol: Symbol, name: str) -> None:
        if not re.fullmatch(NAME, name):
            raise input_error("A name is made of letters, digits and _.")
        if symbol.kind == "capture" and "head" in (name, symbol.name):
            raise input_error("The capture called head chooses the head of a phrase, so that would change the rule.")
        kinds = _PATTERN_NAMES if symbol.kind in _PATTERN_NAMES else (symbol.kind,)
        if any(it.name == name and it.kind in kinds and it.scope == symbol.scope for it in self.checked.symbols):
            raise input_error(f"The name {name} is already in use.")
        if symbol.kind in ("capture", "field") and symbol.name in self._fields():
            raise input_error(f"Other rules may read {symbol.name} as a field of a phrase: use Replace for this one.")

    def _fields(self) -> set[str]:
        return {it.name for it in self.checked.symbols if it.kind == "field" and not it.is_definition}


def _same_thing(one: Symbol, other: Symbol) -> bool:
    return one.kind == other.kind and one.scope == other.scope


def _in_example(symbol: Symbol, statement: str, start: int) -> set[tuple[int, int]]:
    """Where a `test` statement expects this label, relation or template."""
    name = re.escape(symbol.name)
    patterns = {"label": rf"(?<=\[){name}(?=[ :])|(?<= ){name}(?=\])", "relation": rf"(?<!\w){name}(?=\()"}
    pattern = patterns.get("relation" if symbol.kind == "template" else symbol.kind)
    parts = tokens(statement)
    arrow = next((token.start for token in parts if token.text == "=>"), len(statement))
    return {
        (start + token.start + match.start(), start + token.start + match.end())
        for token in parts
        if pattern and token.kind == "text" and token.start > arrow
        for match in re.finditer(pattern, token.text)
    }
