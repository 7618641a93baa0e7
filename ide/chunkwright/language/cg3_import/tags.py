"""From CG-3's tags, and lists of them, to tests on a reading."""

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

from chunkwright.language.cg3_import import expressions as e
from chunkwright.language.cg3_import.expressions import ItemText
from chunkwright.language.cg3_import.tree import Composite, Untranslatable
from chunkwright.language.printing import quote_tags, quote_text
from chunkwright.language.regexes import fault_in, too_large

_TAG = re.compile(r'"<(?P<form>.+)>"([irv]{0,2})|"(?P<lemma>.*)"([irv]{0,2})|(<.+>)([irv]{0,2})|/(.+)/([irv]{1,2})')
_NEVER = re.compile(r"(?:META|L?VAR):.+")
_COMPUTED = re.compile(r"<[^<>=:!]+(?:[<>=:]|[<>!]=|<>)(?:-?[\d.]+|MIN|MAX)>|(?:SET|VSTR):.+|_[A-Z][A-Z_\d]*_|/.+/l")
_ENDS = re.compile(r"(\.[*+]?|<)(.*?)((?<!\\)\.[*+]?|>)")


class CgTag(NamedTuple):
    """`attribute` is form, lemma, or empty for a tag."""

    attribute: str
    text: str
    flags: str = ""


def read_tag(typed: str) -> CgTag:
    if not (found := _TAG.fullmatch(typed)):
        return CgTag("", typed)
    text, flags = (group for group in found.groups() if group is not None)
    if found[7] and "r" in flags:
        text = f".*(?:{text}).*"
    return CgTag("form" if found["form"] else "lemma" if found["lemma"] is not None else "", text, flags)


class TagWriter:
    """`start` is the marker before a sentence, and `end` the test for its last word."""

    def __init__(self, start: str, end: str, warn: Callable[[str], None]) -> None:
        self.start, self.end, self.warn = ItemText(start, whole=True), ItemText(end, whole=True), warn

    def entries(self, entries: Iterable[Composite]) -> ItemText:
        """Lone lemmas, and lone forms, share a pair of brackets. A tag after `^` vetoes the whole list."""
        tests: list[ItemText | str] = []
        texts: dict[str, list[str]] = {}
        vetoes = []
        for entry in entries:
            tag = read_tag(entry[0])
            if len(entry) == 1 and _is_veto(entry[0]):
                vetoes.append(e.negation(self._tag(entry[0][1:])))
            elif len(entry) == 1 and tag.attribute and tag.text and tag.flags in ("", "i"):
                tests.append(tag.attribute)
                texts.setdefault(tag.attribute, []).append(quote_text(tag.text) + tag.flags)
            else:
                tests.append(self._composite(entry))
        brackets = {
            name: ItemText(f"[{name}={'|'.join(dict.fromkeys(own))}]", whole=name == "form")
            for name, own in texts.items()
        }
        return e.both([e.either(brackets[it] if isinstance(it, str) else it for it in tests), *vetoes])

    def _composite(self, entry: Composite) -> ItemText:
        plain = [tag for tag in entry if _is_plain(tag)]
        others = [
            e.negation(self._tag(tag[1:])) if _is_veto(tag) else self._tag(tag) for tag in entry if tag not in plain
        ]
        return e.both([ItemText(quote_tags(plain)), *others] if plain else others)

    def _tag(self, typed: str) -> ItemText:
        attribute, text, flags = read_tag(typed)
        if special := {"*": e.ANY, ">>>": self.start, "<<<": self.end}.get(typed):
            return special
        if _NEVER.fullmatch(typed):
            what = "text between words is not seen" if typed.startswith("META") else "no variable is ever set"
            self.warn(f"{what}, so `{typed}` is taken never to match")
            return e.NONE
        if "v" in flags or _COMPUTED.fullmatch(typed):
            raise Untranslatable(f"the tag `{typed}` is worked out while a rule runs")
        if "r" in flags:
            return _regex(attribute, text, flags.replace("r", ""))
        if attribute:
            return ItemText(f"[{attribute}={quote_text(text)}{flags}]", whole=attribute == "form")
        return ItemText(quote_tags([text]) + flags)


def _is_veto(typed: str) -> bool:
    return typed.startswith("^") and len(typed) > 1


def _is_plain(typed: str) -> bool:
    attribute, text, flags = read_tag(typed)
    is_special = (
        typed in ("*", ">>>", "<<<") or _is_veto(typed) or _NEVER.fullmatch(typed) or _COMPUTED.fullmatch(typed)
    )
    return bool(attribute != "form" and text and not flags and not is_special)


def _regex(attribute: str, source: str, flags: str) -> ItemText:
    """CG-3 matches it with its quotes around it, against the form's tag as well as the lemma's."""
    options = _alternatives("." * source.startswith(("*", "+", "?")) + source) if attribute else [source]
    options = [".*" * (at > 0) + option + ".*" * (at < len(options) - 1) for at, option in enumerate(options)]
    source = "|".join(options)
    if fault := ("it is too large" if too_large(source) else fault_in(source)):
        raise Untranslatable(f"`{source}` cannot be read as a regular expression: {fault}")

    def written(text: str, quote: str) -> str:
        return quote + re.sub(r"\\.|" + quote, lambda it: it[0] if it[0] != quote else "\\" + quote, text) + quote

    if not attribute:
        return ItemText(f"{written(source, chr(39))}r{flags}")
    tests = [ItemText(f"[{attribute}~{written(source, '/')}{flags}]", whole=attribute == "form")]
    for found in filter(None, map(_ENDS.fullmatch, options if attribute == "lemma" else ())):
        inner = ".*" * (len(found[1]) > 1) + found[2] + ".*" * (len(found[3]) > 1)
        tests += [ItemText(f"[form~{written(inner, '/')}{flags}]", whole=True)] * bool(inner and not fault_in(inner))
    return e.either(tests)


def _alternatives(source: str) -> list[str]:
    options, depth = [""], 0
    for piece in re.findall(r"\\.|\[\^?\]?(?:\\.|[^\]\\])*\]|.", source):
        depth += (piece == "(") - (piece == ")")
        if piece == "|" and not depth:
            options.append("")
        else:
            options[-1] += piece
    return options
