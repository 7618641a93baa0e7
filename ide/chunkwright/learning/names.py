"""Tests for rules that are written into someone else's grammar, whose definitions may hide a tag."""

from collections.abc import Collection, Iterable

from chunkwright.language import patterns as p
from chunkwright.language.loading import Checked


def defined_names(checked: Checked) -> frozenset[str]:
    return frozenset(symbol.name for symbol in checked.symbols if symbol.kind in ("define", "list"))


def category(name: str, defined: Collection[str]) -> p.Test:
    """A defined name is printed as `<NAME>`, which always means the category."""
    return p.Category(name, regex=name in defined)


def spellings(forms: Iterable[str]) -> dict[str, str]:
    """For each folded form, small letters that fold to it. Folding itself would write `της` as `τησ`."""
    found: dict[str, str] = {}
    for form in forms:
        folded, small = p.fold(form, "i"), p.fold(form.lower(), "")
        found.setdefault(folded, small if p.fold(small, "i") == folded else folded)
    return found


def words(forms: Iterable[str]) -> p.Test:
    """Any of these words, in any letter case. This test is for printing, so its forms need not be folded."""
    return p.AllOf((p.IsWord(), p.OneOf("form", frozenset(forms), "i")))
