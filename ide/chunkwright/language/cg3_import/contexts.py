"""From CG-3's contextual tests to contexts.

Where CG-3 does other than its manual says, grammars have been tuned to what it does, and so that is what is written:

- `NOT 1C X` asks only whether the word's first reading is X.
- Under NOT, a scan goes on over the words that match its BARRIER, and stops at the first that does not.
- At a sentence's last word, `NOT 0* X` looks at just the word before.
- A test that gives a unified set its value takes it from the first reading that fits.
"""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from chunkwright.language import limits
from chunkwright.language.cg3_import import expressions as e
from chunkwright.language.cg3_import import tree as t
from chunkwright.language.cg3_import.expressions import ItemText
from chunkwright.language.cg3_import.sets import Bound, SetWriter

_SPANNING, _HARMLESS = "W<>", "Xo"


class Outlook(NamedTuple):
    """A context on one side. Its `pieces` lead outwards from the word."""

    after: bool
    pieces: tuple[str, ...]
    negated: bool = False

    @property
    def sides(self) -> str:
        return f"_ {' '.join(self.pieces)}" if self.after else f"{' '.join(reversed(self.pieces))} _"

    @property
    def test(self) -> ItemText:
        test = ItemText(f"({self.sides})", whole=True)
        return e.negation(test) if self.negated else test


class Demands(NamedTuple):
    """What a chain of tests asks of the word at which it starts."""

    here: ItemText = e.ANY
    outlooks: tuple[Outlook, ...] = ()

    @property
    def test(self) -> ItemText:
        return e.both([self.here, *(outlook.test for outlook in self.outlooks)])

    def negation(self) -> "Demands":
        if self.here == e.ANY and len(self.outlooks) == 1:
            return Demands(outlooks=(self.outlooks[0]._replace(negated=not self.outlooks[0].negated),))
        return Demands(e.negation(self.test))


class Unifying(NamedTuple):
    """`fresh` sets get their value in the chain in hand. That of a `lasting` one is read by a later chain."""

    bound: Bound
    fresh: Collection[t.CgUnified] = ()
    lasting: Collection[t.CgUnified] = ()


class ContextWriter:
    def __init__(self, sets: SetWriter, templates: Mapping[str, t.CgTest], warn: Callable[[str], None]) -> None:
        self.sets, self._templates, self._warn = sets, templates, warn
        self.defined: dict[str, ItemText] = {}
        self._steps = 0

    def links(self, test: t.CgTest | None, depth: int = 0) -> Iterator[t.CgTest]:
        """All the tests in a chain, those of its templates too."""
        while test:
            yield test
            for inner in self._alternatives(test, depth):
                yield from self.links(inner, depth + 1)
            test = test.link

    def _alternatives(self, test: t.CgTest, depth: int) -> tuple[t.CgTest, ...]:
        self._steps = self._steps + 1 if depth else 0
        if depth > limits.NESTING // 2 or self._steps > limits.PATTERN_SIZE // 10:
            raise t.Untranslatable("a template uses itself, or is too large")
        if test.template and test.template not in self._templates:
            raise t.Untranslatable(f"there is no template `{test.template}`")
        return (self._templates[test.template],) if test.template else test.alternatives

    def demands(self, test: t.CgTest | None, unifying: Unifying, depth: int = 0) -> Demands:
        if test is None:
            return Demands()
        if test.set is None:
            found = self._template(test, unifying, depth)
        else:
            assert test.position
            found = self._plain(test, test.set, test.position, unifying, depth)
        return found.negation() if test.negated else found

    def _template(self, test: t.CgTest, unifying: Unifying, depth: int) -> Demands:
        """What is linked to a template goes on from the last word of each alternative."""
        if test.position or test.barrier or test.careful_barrier or (test.inverted and test.link):
            raise t.Untranslatable("it gives a template another position, or links to one under NOT")
        if test.template in self.defined and not test.link and not unifying.bound:
            found = Demands(self.defined[test.template])
        else:
            options = [
                self.demands(_linked(it, test.link), unifying, depth + 1) for it in self._alternatives(test, depth)
            ]
            found = options[0] if len(options) == 1 else Demands(e.either(option.test for option in options))
        return found.negation() if test.inverted else found

    def _plain(self, test: t.CgTest, whole: t.CgSet, position: t.CgPosition, unifying: Unifying, depth: int) -> Demands:
        if strange := position.others.strip(_SPANNING + _HARMLESS):
            raise t.Untranslatable(f"a position with `{strange}` follows dependencies, marks or deleted readings")
        if position.others.strip(_HARMLESS):
            self._warn("a context does not go on into the next sentence, as that of this rule would")
        bound, fresh, lasting = unifying
        own = [it for it, binds in self.sets.unified(whole).items() if binds and it in fresh and not test.inverted]
        earlier = {each: name for each, name in bound.items() if each not in fresh}
        loose = e.on_part(position.part, self.sets.test(whole, earlier))
        fitting = e.on_part(position.part, self.sets.test(whole, {**earlier, **{each: bound[each] for each in own}}))
        link = self.demands(test.link, unifying._replace(fresh=[each for each in fresh if each not in own]), depth)
        there = e.on_part(position.part, e.ANY)
        if position.careful and test.inverted:
            word = e.negation(e.first(there, loose))
        elif position.careful:
            word = e.both([e.quantified("all", e.either([fitting, e.negation(there)])), e.quantified("some", there)])
        elif test.inverted:
            word = e.quantified("no", loose)
        else:
            word = e.first(loose, fitting) if any(each in lasting for each in own) else fitting
        if position.stars:
            return self._scan(test, position, word, loose, link, earlier)
        if test.inverted and not test.link and (position.offset or position.absolute):
            return self._at(position, e.first(there, loose) if position.careful else loose, Demands()).negation()
        return self._at(position, word, link)

    def _at(self, position: t.CgPosition, word: ItemText, link: Demands, run: tuple[str, ...] = ()) -> Demands:
        """The word stands at the position, or after a `run` that starts there."""
        offset = position.offset
        if position.absolute:
            edge = self.sets.tags.end if offset < 0 else self.sets.tags.start
            inward = self._at(t.CgPosition(offset + (offset < 0)), word, link)
            at_edge = e.both([edge, inward.test])
            return Demands(e.either([at_edge, Outlook(offset < 0, (".*", at_edge.within(e.NOT))).test]))
        if not offset:
            return Demands(e.both([e.quantified("some", word), link.here]), link.outlooks)
        after, onward = offset > 0, list[str]()
        if len(link.outlooks) == 1 and link.outlooks[0].after == after and not link.outlooks[0].negated:
            onward, link = list(link.outlooks[0].pieces), Demands(link.here)
        gap = ["."] * (abs(offset) - 1) if abs(offset) < 5 else [f".{{{abs(offset) - 1}}}"]
        return Demands(outlooks=(Outlook(after, (*gap, *run, e.both([word, link.test]).within(e.NOT), *onward)),))

    def _scan(
        self, test: t.CgTest, position: t.CgPosition, word: ItemText, loose: ItemText, link: Demands, bound: Bound
    ) -> Demands:
        if position.absolute:
            raise t.Untranslatable("it scans from an absolute position")
        barrier, careful = (self.sets.test(it, bound) if it else None for it in (test.barrier, test.careful_barrier))
        if test.inverted:
            passable = [
                e.quantified("some", barrier) if barrier else e.ANY,
                e.first(e.ANY, careful) if careful else e.ANY,
            ]
            return self._scan_for_none(test, position, word, loose, link, e.both(passable))
        passable = [e.quantified("no", barrier) if barrier else e.ANY]
        passable += [e.negation(e.quantified("all", careful))] if careful else []
        if position.stars == 1 and (test.link or word != loose):
            passable.insert(0, e.quantified("no", loose))
        run = (f"{e.both(passable).within(e.NOT)}*",)
        sides = [self._at(replace(position, offset=it), word, link, run) for it in _directions(position)]
        return sides[0] if len(sides) == 1 else Demands(e.either(side.test for side in sides))

    def _scan_for_none(
        self, test: t.CgTest, position: t.CgPosition, word: ItemText, loose: ItemText, link: Demands, passable: ItemText
    ) -> Demands:
        """The verdict is that on the word where the scan ends: one that matches, a barrier, or the last."""
        simple = not position.careful and position.stars == 1
        if not position.offset and (test.link or passable != e.ANY or not simple):
            raise t.Untranslatable("it has NOT with a scan both ways that is careful, linked or bounded")
        if simple and not test.link and position.offset:
            return self._at(position, loose, link, (f"{passable.within(e.NOT)}*",)).negation()
        if not position.offset:
            item = loose.within(e.NOT)
            left = Demands(outlooks=(Outlook(False, (".*", item)),)).test
            nearest, right = Outlook(False, (item,), True), Outlook(True, (".*", item), True)
            return Demands(e.either([self.sets.tags.end, e.negation(left)]), (nearest, right))
        after = position.offset > 0
        goes_on = e.both([e.quantified("no", loose) if position.stars == 1 else e.ANY, passable])
        stops = e.either([e.negation(goes_on), self.sets.tags.end if after else self.sets.tags.start])
        run = (f"{goes_on.within(e.NOT)}*",)
        if test.link:
            return self._at(position, e.both([stops, word]), link, run)
        return self._at(position, e.both([stops, e.negation(word)]), link, run).negation()


def _directions(position: t.CgPosition) -> tuple[int, ...]:
    return (position.offset,) if position.offset else (-1, 1)


def _linked(test: t.CgTest, link: t.CgTest | None) -> t.CgTest:
    if link and test.negated:
        raise t.Untranslatable("it links to a template that has NEGATE")
    return replace(test, link=_linked(test.link, link) if test.link else link) if link else test
