"""Reads a typed pattern as the grammar would, with its definitions and lists."""

from collections.abc import Mapping

from chunkwright.language import analyse
from chunkwright.language.checks.vocabulary import unknown_names
from chunkwright.language.patterns import Pattern
from chunkwright.language.rules import Cascade
from chunkwright.language.syntax.lexer import tokens
from chunkwright.model.corpus import Inventory
from chunkwright.model.errors import input_error

_OPENING = "\nlevel concordance_search;\nconcordance_search:\n"


def read_pattern(query: str, main: str, texts: Mapping[str, str], inventory: Inventory) -> tuple[Pattern, str]:
    """The pattern, and a warning if it names something that the text lacks. `texts` must be free of errors.

    Raises `InputError`, whose text is the cause with its column.
    """
    for token in tokens(query):
        if token.kind == "symbol" and token.text in ("->", ";", "||"):
            raise input_error(f"column {token.start + 1}: search for a pattern alone, without {token.text}")
    grammar = texts[main] + _OPENING
    checked = analyse(f"{grammar}{query}\n-> keep;\n", main, texts)
    if checked.cascade is None:
        error = checked.errors[0]
        column = error.span.start - len(grammar) + 1
        where = f"column {column}" if 0 < column <= len(query) else "at the end"
        raise input_error(f"{where}: {error.message.replace('found `->`', 'found nothing')}")
    return checked.cascade.levels[-1].rules[-1].pattern, _warning(checked.cascade, inventory, len(grammar))


def _warning(cascade: Cascade, inventory: Inventory, start: int) -> str:
    own = [it for it in unknown_names(cascade, inventory) if it.span.file == cascade.file and it.span.start >= start]
    return own[0].message if own else ""
