"""Tests on one item as text in the rule language, with no more parentheses than they need."""

from collections.abc import Iterable
from typing import NamedTuple

from chunkwright.language.cg3_import.tree import CgUntranslatable

OR, AND, NOT, ATOM = range(4)
_LONGEST = 500_000


class ItemText(NamedTuple):
    """`binding` says how tightly its outermost operator binds. If `whole`, all of a word's readings fare the same."""

    text: str
    binding: int = ATOM
    whole: bool = False

    def within(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"


ANY, NONE = ItemText(".", whole=True), ItemText("!.", NOT, True)


def negation(test: ItemText) -> ItemText:
    if test.binding == NOT:
        return ItemText(test.text[1:], ATOM, test.whole)
    return ItemText(f"!{test.within(ATOM)}", NOT, test.whole)


def both(tests: Iterable[ItemText]) -> ItemText:
    kept = list(dict.fromkeys(test for test in tests if test != ANY))
    if len(kept) < 2 or NONE in kept:
        return NONE if NONE in kept else kept[0] if kept else ANY
    rest = [f" - {test.text[1:]}" if test.binding == NOT else f" & {test.within(AND)}" for test in kept[1:]]
    return _checked(ItemText(kept[0].within(AND) + "".join(rest), AND, all(test.whole for test in kept)))


def either(tests: Iterable[ItemText]) -> ItemText:
    kept = list(dict.fromkeys(test for test in tests if test != NONE))
    if len(kept) < 2 or ANY in kept:
        return ANY if ANY in kept else kept[0] if kept else NONE
    return _checked(ItemText(" | ".join(test.text for test in kept), OR, all(test.whole for test in kept)))


def quantified(word: str, test: ItemText) -> ItemText:
    """With `some`, `all` or `no`."""
    if test.whole:
        return negation(test) if word == "no" else test
    return ItemText(f"{word}({test.text})", whole=True)


def first(among: ItemText, test: ItemText) -> ItemText:
    return test if test.whole and among == ANY else ItemText(f"first({among.text}: {test.text})", whole=True)


def on_part(part: int | None, test: ItemText) -> ItemText:
    if part == 0 or (part is None and test.whole):
        return test
    return ItemText(f"part({'*' if part is None else part}: {test.text})")


def _checked(test: ItemText) -> ItemText:
    if len(test.text) > _LONGEST:
        raise CgUntranslatable("written out, it is too long")
    return test
