"""From CG-3's tags, and lists of them, to tests on a reading."""

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

from chunkwright.language.cg3_import import expressions as e
from chunkwright.language.cg3_import.expressions import ItemText
from chunkwright.language.cg3_import.regexes import enclosed, expression, regex_test
from chunkwright.language.cg3_import.tree import CgUntranslatable, Composite
from chunkwright.language.printing import quote_tags, quote_text

_TAG = re.compile(r'"<(?P<form>.+)>"([irv]{0,2})|"(?P<lemma>.*)"([irv]{0,2})|(<.+>)([irv]{0,2})|/(.+)/([irv]{1,2})')
_META = re.compile(r"META:/(.+)/(ri?|ir)")
_NEVER = re.compile(r"(?:META|L?VAR):.+")
_COMPUTED = re.compile(r"<[^<>=:!]+(?:[<>=:]|[<>!]=|<>)(?:-?[\d.]+|MIN|MAX)>|(?:SET|VSTR):.+|_[A-Z][A-Z_\d]*_|/.+/l")


class CgTag(NamedTuple):
    """`attribute` is form, lemma, or empty for a tag."""

    attribute: str
    text: str
    flags: str = ""


def read_tag(typed: str) -> CgTag:
    if not (found := _TAG.fullmatch(typed)):
        return CgTag("", typed)
    text, flags = (group for group in found.groups() if group is not None)
    if len(set(flags)) < len(flags):
        return CgTag("", typed)
    if found[7] and "r" in flags:
        text = f".*(?:{text}).*"
    return CgTag("form" if found["form"] else "lemma" if found["lemma"] is not None else "", text, flags)


class TagWriter:
    """`start` is the marker before a sentence, and `end` the test for its last word.

    `between` collects the expressions to look for in the text between words.
    """

    def __init__(self, start: str, end: str, warn: Callable[[str], None]) -> None:
        self.start, self.end, self.warn = ItemText(start, whole=True), ItemText(end, whole=True), warn
        self.between: dict[str, None] = {}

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
        if any(map(_is_veto, entry)) or ("*" in entry and len(set(entry)) > 1):
            odd = "a tag with `^`" if any(map(_is_veto, entry)) else "`*`"
            self.warn(f"`({' '.join(entry)})` never matches, as in CG-3, since it has {odd} among others")
            return e.NONE
        others = [self._tag(tag) for tag in entry if tag not in plain]
        return e.both([ItemText(quote_tags(plain)), *others] if plain else others)

    def _tag(self, typed: str) -> ItemText:
        attribute, text, flags = read_tag(typed)
        if special := {"*": e.ANY, ">>>": self.start, "<<<": self.end}.get(typed):
            return special
        if found := _META.fullmatch(typed):
            sought = enclosed("(?i)" * ("i" in found[2]) + expression("", found[1], self.warn), "/")
            self.between[sought] = None
            return ItemText(quote_tags([sought]), whole=True)
        if _NEVER.fullmatch(typed):
            what = "META: takes an expression in slashes" if typed.startswith("META") else "no variable is ever set"
            self.warn(f"{what}, so `{typed}` is taken never to match")
            return e.NONE
        if "v" in flags or _COMPUTED.fullmatch(typed):
            raise CgUntranslatable(f"the tag `{typed}` is worked out while a rule runs")
        if "r" in flags:
            return regex_test(attribute, text, flags.replace("r", ""), self.warn)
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
