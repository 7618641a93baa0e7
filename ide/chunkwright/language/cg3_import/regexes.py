"""From CG-3's regular expressions, which are ICU's, to tests on a reading."""

import re
from collections.abc import Callable

from chunkwright.language.cg3_import import expressions as e
from chunkwright.language.cg3_import.expressions import ItemText
from chunkwright.language.cg3_import.tree import CgUntranslatable
from chunkwright.language.regexes import fault_in, too_large

_ENDS = re.compile(r"(?:\\?<|(\.[*+]?))((?:\\.|[^\\])*?)(?:\\?>|(\.[*+]?))")
_CLASS = r"\[\^?\]?(?:\\.|%s[^\[\]\\])*+\]"
_PIECE = re.compile(r"\\.|" + _CLASS % (_CLASS % "" + "|") + "|.")


def expression(attribute: str, source: str, warn: Callable[[str], None]) -> str:
    """For the whole of a form or lemma, or with no attribute of a tag."""
    version, options = _translated(attribute, source, warn)
    return version + "|".join(options)


def _translated(attribute: str, source: str, warn: Callable[[str], None]) -> tuple[str, list[str]]:
    """The mark of the syntax that it needs, and its alternatives."""
    source = re.sub(r"\\x\{([\da-fA-F]{1,6})\}|\\.", lambda it: rf"\U{it[1]:0>8}" if it[1] else it[0], source)
    pieces = [f"[{it}]" if re.fullmatch(r"\[:\^?\w+:\]", it) else it for it in _PIECE.findall(source)]
    has_sets = any(re.search(r"\[(?!:)|--|&&", re.sub(r"\\.", "_", it)[1:]) for it in pieces)
    if attribute and {"^", "$"} & set(pieces):
        warn(f"a `^` or `$` in `{source}` never matches, as in CG-3, since it stands inside the quotes")
        pieces = ["(?!)" if it in "^$" else it for it in pieces]
    options = _alternatives(["."] * source.startswith(("*", "+", "?")) + pieces) if attribute else ["".join(pieces)]
    options = [".*" * (at > 0) + option + ".*" * (at < len(options) - 1) for at, option in enumerate(options)]
    version = "(?V1)" * has_sets
    whole = version + "|".join(options)
    if fault := ("it is too large" if too_large(whole) else fault_in(whole)):
        raise CgUntranslatable(f"`{source}` cannot be read as a regular expression: {fault}")
    return version, options


def regex_test(attribute: str, source: str, flags: str, warn: Callable[[str], None]) -> ItemText:
    """CG-3 matches it with its quotes around it, against the form's tag as well as the lemma's."""
    version, options = _translated(attribute, source, warn)
    whole = version + "|".join(options)
    if not attribute:
        return ItemText(enclosed(whole, "'") + f"r{flags}")
    tests = [ItemText(f"[{attribute}~{enclosed(whole, '/')}{flags}]", whole=attribute == "form")]
    for found in filter(None, map(_ENDS.fullmatch, options if attribute == "lemma" else ())):
        inner = ".*" * (len(found[1] or "") > 1) + found[2] + ".*" * (len(found[3] or "") > 1)
        if inner and not fault_in(version + inner):
            tests.append(ItemText(f"[form~{enclosed(version + inner, '/')}{flags}]", whole=True))
    return e.either(tests)


def enclosed(text: str, quote: str) -> str:
    return quote + re.sub(r"\\.|" + quote, lambda it: it[0] if it[0] != quote else "\\" + quote, text) + quote


def _alternatives(pieces: list[str]) -> list[str]:
    options, depth = [""], 0
    for piece in pieces:
        depth += (piece == "(") - (piece == ")")
        if piece == "|" and not depth:
            options.append("")
        else:
            options[-1] += piece
    return options
