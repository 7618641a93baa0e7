"""From CG-3's sets to definitions and tests, and the names that those get."""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import cache

from chunkwright.language.cg3_import import expressions as e
from chunkwright.language.cg3_import import tree as t
from chunkwright.language.cg3_import.expressions import ItemText
from chunkwright.language.cg3_import.parser import entries_of
from chunkwright.language.cg3_import.tags import TagWriter
from chunkwright.language.printing import quote_name
from chunkwright.language.syntax.lexer import NAME

Bound = Mapping[t.CgUnified, str]
"""The parameter that stands for each set that has been unified."""


class NameGiver:
    """Names of one kind, each given once."""

    def __init__(self) -> None:
        self._counts: dict[str, int] = {}

    def unique(self, wish: str) -> str:
        name = wish
        while name in self._counts:
            self._counts[wish] += 1
            name = f"{wish}_{self._counts[wish]}"
        self._counts[name] = 1
        return name

    def bare(self, wish: str) -> str:
        """One that needs no quotes."""
        wish = {">>>": "Start", "<<<": "End"}.get(wish) or "_".join(re.findall(NAME, wish.replace("@", "At_"))) or "Set"
        return self.unique(wish if quote_name(wish) == wish and not wish.isdecimal() else f"{wish}_")


class SetWriter:
    """The author's names come first, and ours give way to them."""

    def __init__(self, named: list[t.CgNamed], warn: Callable[[str], None]) -> None:
        self.names = NameGiver()
        self._called = {
            each: self.names.bare(each.name) for each in sorted(named, key=lambda it: not it.name.isalnum())
        }
        self.tags = TagWriter(self.names.bare("START"), self.names.bare("Last"), warn)
        self._defined: dict[t.CgNamed, ItemText] = {}
        self.unified = cache(self._unified)
        self.parameter = cache(lambda of: self.names.bare(f"Same{self._called[of.of]}"))

    def definition(self, named: t.CgNamed) -> str:
        test = self.test(named.body)
        self._defined[named] = ItemText(self._called[named], whole=test.whole)
        return f"define {self._called[named]} = {test.text};"

    def test(self, whole: t.CgSet, bound: Bound | None = None) -> ItemText:
        """A set that is to be unified, and has no parameter yet, is an ordinary one."""
        match whole:
            case t.CgList(entries):
                return self.tags.entries(entries)
            case t.CgUnified(of) if not whole.by_entries and _is_list(of):
                self.tags.warn(f"`&&{of.name}` never matches, as in CG-3, since that set is a plain list: use `$$`")
                return e.NONE
            case t.CgUnified(of):
                if bound and whole in bound:
                    return ItemText(bound[whole])
                if whole.by_entries or not isinstance(body := _unnamed(of), t.CgCombination) or _is_union(body):
                    return self.test(of)
                return e.either(map(self.test, body.operands))  # `&&` does not look at the operators.
            case t.CgNamed(name, body):
                if whole not in self._defined:
                    raise t.CgUntranslatable(f"the set `{name}` could not be translated")
                return self.test(body, bound) if bound and self.unified(body).keys() & bound else self._defined[whole]
            case t.CgCombination():
                return self._combination(whole, bound)

    def _combination(self, whole: t.CgCombination, bound: Bound | None) -> ItemText:
        """`|` binds loosest. A reading that matches what follows `^` fails all later alternatives too."""
        options, entries, vetoes = list[ItemText](), list[t.Composite](), list[ItemText]()
        for term in _terms(whole):
            if len(term) == 1 and isinstance(only := term[0][1], t.CgList) and "^" not in whole.operators:
                entries += only.entries
                continue
            tests = [(operator, self.test(operand, bound)) for operator, operand in term]
            vetoes += [e.negation(test) for operator, test in tests if operator == "^"]
            own = [e.negation(test) if operator == "-" else test for operator, test in tests if operator != "^"]
            options.append(e.both([*own, *vetoes]))
        return e.either([*options, self.tags.entries(entries)])

    def _unified(self, whole: t.CgSet | None) -> dict[t.CgUnified, bool]:
        """The unified sets in it, each with whether a match gives it a value."""
        match whole:
            case t.CgUnified(of, by_entries):
                return {whole: True} if by_entries or not _is_list(of) else {}
            case t.CgNamed(_, body):
                return self.unified(body)
            case t.CgCombination(operands, operators):
                found: dict[t.CgUnified, bool] = {}
                for operator, operand in zip(("|", *operators), operands, strict=True):
                    for each, binds in self.unified(operand).items():
                        found[each] = found.get(each, False) or (binds and operator in "|+")
                return found
        return {}

    def apart(self, whole: t.CgSet) -> tuple[tuple[t.CgSet, t.CgSet], ItemText] | None:
        """For a choice of which only a part unifies: that part and the rest, and the readings that give a value."""
        if not (self.unified(whole) and isinstance(body := _unnamed(whole), t.CgCombination)):
            return None
        terms = [t.CgCombination(tuple(it for _, it in term), tuple(it for it, _ in term[1:])) for term in _terms(body)]
        unifying = [term for term in terms if self.unified(term)]
        if len(unifying) == len(terms) or "^" in body.operators:
            return None
        one, other = (
            t.CgCombination(tuple(own), ("|",) * (len(own) - 1))
            for own in (unifying, [term for term in terms if term not in unifying])
        )
        earlier = terms[: terms.index(unifying[0])]
        return (one, other), e.both([self.test(one), *(e.negation(self.test(term)) for term in earlier)])

    def for_any(self, unified: list[t.CgUnified], test: ItemText) -> ItemText:
        """The test, with some value for the parameter of each."""
        for each in reversed(unified):
            test = ItemText(
                f"any({self.parameter(each)} in {', '.join(self._values(each))}: {test.text})", whole=test.whole
            )
        return test

    def _values(self, unified: t.CgUnified) -> Iterator[str]:
        """A name alone stands for its alternatives, which are its entries if it has no operator but `|`."""
        body = _unnamed(unified.of)
        if unified.by_entries and {'".*"r', '"<.*>"r', "<.*>r"} & {tag for it in entries_of(body) for tag in it}:
            raise t.CgUntranslatable(f"`$${unified.of.name}` asks for the same text in several words")
        if not unified.by_entries and isinstance(body, t.CgCombination):
            yield from (self.test(operand).text for operand in body.operands)
        elif _is_union(body):
            yield self.test(unified.of).text
        else:
            whole = self.test(unified.of)
            yield from (e.both([self.tags.entries([entry]), whole]).text for entry in entries_of(body))


def _terms(whole: t.CgCombination) -> list[list[tuple[str, t.CgSet]]]:
    """Its alternatives, in which each operand has its operator."""
    terms: list[list[tuple[str, t.CgSet]]] = []
    for operator, operand in zip(("|", *whole.operators), whole.operands, strict=True):
        terms += [[]] * (operator == "|")
        terms[-1].append((operator, operand))
    return terms


def _unnamed(whole: t.CgSet) -> t.CgSet:
    while isinstance(whole, t.CgNamed):
        whole = whole.body
    return whole


def _is_list(whole: t.CgSet) -> bool:
    """CG-3 makes one list out of a choice among lists of one entry each."""
    if not isinstance(body := _unnamed(whole), t.CgCombination):
        return isinstance(body, t.CgList)
    parts = list(map(_unnamed, body.operands))
    return set(body.operators) == {"|"} and all(isinstance(it, t.CgList) and len(it.entries) == 1 for it in parts)


def _is_union(whole: t.CgSet) -> bool:
    pending = [whole]
    for part in pending:
        if isinstance(part, t.CgCombination) and set(part.operators) != {"|"}:
            return False
        inner = (
            part.operands if isinstance(part, t.CgCombination) else [part.body] if isinstance(part, t.CgNamed) else ()
        )
        pending += [each for each in inner if each not in pending]
    return True
