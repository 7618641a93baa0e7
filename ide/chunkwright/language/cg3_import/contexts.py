"""From CG-3's contextual tests to contexts.

Where CG-3 does other than its manual says, grammars have been tuned to what it does, and so that is what is written.
The manual's page on Constraint Grammar lists these quirks.
"""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from chunkwright.language import limits
from chunkwright.language.cg3_import import expressions as e
from chunkwright.language.cg3_import import tree as t
from chunkwright.language.cg3_import.demands import Demands, Outlook, at, one_of
from chunkwright.language.cg3_import.expressions import ItemText
from chunkwright.language.cg3_import.origins import Leg, Unfenceable, fenced
from chunkwright.language.cg3_import.sets import Bound, SetWriter

_SPANNING, _HARMLESS = "W<>", "XoO"
_IN_TURN = 3
"""How far from its word a scan both ways is written out, where it matters which side has the nearer stop."""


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
            raise t.CgUntranslatable("a template uses itself, or is too large")
        if test.template and test.template not in self._templates:
            raise t.CgUntranslatable(f"there is no template `{test.template}`")
        return (self._templates[test.template],) if test.template else test.alternatives

    def demands(self, test: t.CgTest | None, unifying: Unifying, depth: int = 0) -> Demands:
        if test is None:
            return Demands()
        if test.set is None:
            found = self._template(test, unifying, depth)
        else:
            assert test.position
            found = self._plain(test, test.position, unifying, depth)
        return found.negation() if test.negated else found

    def _template(self, test: t.CgTest, unifying: Unifying, depth: int) -> Demands:
        """What is linked to a template goes on from the last word of each alternative."""
        if test.inverted:
            self._warn("NOT does not negate a template, as in CG-3: use NEGATE")
            if not test.link:
                return Demands()
        if test.template in self.defined and not (test.link or test.position or unifying.bound):
            return Demands(self.defined[test.template])
        chains = [self._linked(it, test.link) for it in self._alternatives(test, depth)]
        return one_of([self._placed(chain, test, unifying, depth + 1) for chain in chains])

    def _linked(self, test: t.CgTest, link: t.CgTest | None) -> t.CgTest:
        if not link:
            return test
        if test.negated:
            raise t.CgUntranslatable("it links to a template that has NEGATE")
        if test.inverted and not test.link:
            self._warn("a link after a template that ends with NOT fails beyond the sentence, and in CG-3 it holds")
        return replace(test, link=self._linked(test.link, link) if test.link else link)

    def _placed(self, chain: t.CgTest, use: t.CgTest, unifying: Unifying, depth: int) -> Demands:
        """The position of the `use` is for the chain's nearest word. CG-3 scans on from there, even with no `*`."""
        if not use.position:
            first = chain.position and replace(chain.position, others=chain.position.others.replace("O", ""))
            return self.demands(replace(chain, position=first), unifying, depth)  # CG-3 does not see an `O` there.
        position = replace(use.position, part=chain.position.part if chain.position else 0)
        barrier, careful = use.barrier or chain.barrier, use.careful_barrier or chain.careful_barrier
        chain = replace(chain, inverted=False, negated=False, barrier=barrier, careful_barrier=careful)
        if not chain.set:
            return self.demands(replace(chain, position=position), unifying, depth)
        steps = [link.position for link in self.links(chain.link)]
        back = [step for step in steps if not step or step.absolute or step.offset * position.offset < 0]
        back += [step for step in steps if step and step.stars and not step.offset]
        is_scanned = position.stars or position.absolute or not position.offset
        if position.careful and chain.link and not is_scanned:
            self._warn("a template with C scans past a word at which its link fails here, and in CG-3 it may not")
        start = position if is_scanned else replace(position, stars=1 + position.careful)
        scan = self.demands(replace(chain, position=start), unifying, depth)
        if not (back or position.absolute) or not position.offset:
            return scan
        if is_scanned:
            self._warn("a template in this position may reach past the rule's word here, and in CG-3 it may not")
            return scan
        offsets = [step.offset for step in steps if step and not step.stars and not step.absolute]
        is_row = all(link.set and not link.negated for link in self.links(chain))
        if not is_row or len(offsets) < len(steps) or any(it * position.offset > 0 for it in offsets):
            raise t.CgUntranslatable("it places a template of unknown length by its far end")
        way = 1 if position.offset > 0 else -1
        *nearer, farthest = [
            self.demands(replace(chain, position=replace(position, offset=offset)), unifying, depth)
            for offset in range(position.offset, position.offset - sum(offsets) + way, way)
        ]
        return Demands(e.both([e.either([farthest.test, scan.test]), *(e.negation(it.test) for it in nearer)]))

    def _plain(self, test: t.CgTest, position: t.CgPosition, unifying: Unifying, depth: int) -> Demands:
        if strange := re.sub(f"[{_SPANNING}{_HARMLESS}]", "", position.others):
            raise t.CgUntranslatable(f"there is nothing like `{strange}` in a position here")
        if position.others.strip(_HARMLESS):
            self._warn("a context does not go on into the next sentence, as that of this rule would")
        if "O" in position.others and (found := self._fenced(test, unifying, depth)):
            return found
        loose, word, passable, rest = self._parts(test, position, unifying)
        link = self.demands(test.link, rest, depth)
        if passable and not position.offset and set(unifying.lasting) & set(unifying.fresh) - set(rest.fresh):
            self._warn("a scan both ways gives a unified set the value of either side, and in CG-3 of the nearer")
        if passable and test.inverted:
            return self._scan_for_none(test, position, word, loose, link, passable)
        if passable and not position.offset:
            offsets = (1,) if position.absolute else (-1, 1)
            return one_of([self._at(replace(position, offset=it), word, link, passable) for it in offsets])
        if test.inverted and not test.link and (position.offset or position.absolute):
            return self._at(position, e.negation(word) if position.careful else loose, Demands()).negation()
        return self._at(position, word, link, passable)

    def _parts(
        self, test: t.CgTest, position: t.CgPosition, unifying: Unifying
    ) -> tuple[ItemText, ItemText, ItemText | None, Unifying]:
        """Its set, what it asks of its word, what a scan may pass, and what is left to unify in its link."""
        assert test.set
        (bound, fresh, lasting), whole = unifying, test.set
        own = [it for it, binds in self.sets.unified(whole).items() if binds and it in fresh and not test.inverted]
        earlier = {each: name for each, name in bound.items() if each not in fresh}
        loose = e.on_part(position.part, self.sets.test(whole, earlier))
        fitting = e.on_part(position.part, self.sets.test(whole, {**earlier, **{each: bound[each] for each in own}}))
        there = e.on_part(position.part, e.ANY)
        if position.careful and test.inverted:
            word = e.negation(e.first(there, loose))
        elif position.careful:
            word = e.both([e.quantified("all", e.either([fitting, e.negation(there)])), e.quantified("some", there)])
        elif test.inverted:
            word = e.quantified("no", loose)
        else:
            word = e.first(loose, fitting) if any(each in lasting for each in own) else fitting
        passable = self._passable(test, earlier) if position.stars else None
        stops_at_match = position.stars == 1 or not (test.link or position.careful)
        if passable and stops_at_match and not test.inverted and (test.link or word != loose):
            passable = e.both([e.quantified("no", loose), passable])
        return loose, word, passable, unifying._replace(fresh=[each for each in fresh if each not in own])

    def _passable(self, test: t.CgTest, bound: Bound) -> ItemText:
        barrier, careful = (self.sets.test(it, bound) if it else None for it in (test.barrier, test.careful_barrier))
        if test.inverted:
            tests = [barrier and e.quantified("some", barrier), careful and e.first(e.ANY, careful)]
        else:
            tests = [barrier and e.quantified("no", barrier), careful and e.negation(e.quantified("all", careful))]
        return e.both(filter(None, tests))

    def _fenced(self, test: t.CgTest, unifying: Unifying, depth: int) -> Demands | None:
        """None if the chain never turns, so that the mark `O` has nothing to stop, or if that cannot be said.

        A later `O` takes over, with the word that its own test starts from.
        """
        first, *later = self.links(test)
        count = next((at for at, it in enumerate(later) if it.position and "O" in it.position.others), len(later))
        is_row = all(link.set for link in later[:count])
        own, marked_anew = ([first, *later[:count]], later[count : count + 1]) if is_row else ([first, *later], [])
        steps = [link.position for link in own]
        ways = {
            way
            for step in steps
            for way in (
                (True, False) if not step or step.absolute or (step.stars and not step.offset) else (step.offset > 0,)
            )
            if not step or step.offset or step.stars
        }
        if len(ways) < 2 or not test.link:
            return None
        legs = list[Leg]()
        with suppress(Unfenceable):
            for link in own:
                if not link.set or not link.position or link.position.absolute or (legs and link.position.others):
                    raise Unfenceable
                unfenced = self.demands(link, unifying, depth).test if legs else e.ANY
                loose, word, passable, unifying = self._parts(link, link.position, unifying)
                legs.append(Leg(link, link.position.offset, loose, word, passable, unfenced))
            for link in marked_anew:
                legs.append(Leg(link, 0, e.ANY, e.ANY, None, self.demands(link, unifying, depth).test))
            return fenced(legs)
        self._warn("a context with `O` may pass the word that it started from here, and in CG-3 it may not")
        return None

    def _at(self, position: t.CgPosition, word: ItemText, link: Demands, passable: ItemText | None = None) -> Demands:
        offset = position.offset
        if not position.absolute:
            return at(offset, word, link, passable)
        inward = at(offset + (offset < 0), word, link, passable).test
        if passable and offset == -1:
            inward = e.either([inward, e.both([passable, at(-1, word, link, passable).test])])
        at_edge = e.both([self.sets.tags.end if offset < 0 else self.sets.tags.start, inward])
        return Demands(e.either([at_edge, Outlook(offset < 0, (".*", at_edge.within(e.NOT))).test]))

    def _scan_for_none(
        self, test: t.CgTest, position: t.CgPosition, word: ItemText, loose: ItemText, link: Demands, passable: ItemText
    ) -> Demands:
        """The verdict is that on the word where the scan ends: one that matches, a barrier, or the last."""
        simple = not position.careful and position.stars == 1
        goes_on = e.both([e.quantified("no", loose) if position.stars == 1 else e.ANY, passable])
        if not position.offset:
            if test.link or position.stars > 1 or position.absolute:
                raise t.CgUntranslatable("it has NOT with a scan both ways that is linked, absolute or `**`")
            if simple and passable == e.ANY:
                item = loose.within(e.NOT)
                left = Outlook(False, (".*", item), True).test
                nearest, right = Outlook(False, (item,), True), Outlook(True, (".*", item), True)
                return Demands(e.either([self.sets.tags.end, left]), (nearest, right))
            farther = [
                self._scan_for_none(test, replace(position, offset=way * (_IN_TURN + 1)), word, loose, link, passable)
                for way in (-1, 1)
            ]
            return self._in_turn(word, goes_on, e.both(side.test for side in farther))
        if simple and not test.link:
            return self._at(position, loose, link, passable).negation()
        stops = e.either([e.negation(goes_on), self.sets.tags.end if position.offset > 0 else self.sets.tags.start])
        if test.link:
            return self._at(position, e.both([stops, word]), link, goes_on)
        return self._at(position, e.both([stops, e.negation(word)]), link, goes_on).negation()

    def _in_turn(self, word: ItemText, goes_on: ItemText, verdict: ItemText) -> Demands:
        """CG-3 looks left and right in turn, and the first stop decides. No pattern can compare two distances."""
        self._warn(f"beyond {_IN_TURN} words, a scan both ways under NOT must pass on each side, not just the nearer")
        for offset in (way * distance for distance in range(_IN_TURN, 0, -1) for way in (1, -1)):
            fails, stops = (at(offset, e.negation(it), Demands()).test for it in (word, goes_on))
            verdict = e.both([e.negation(fails), e.either([stops, *[self.sets.tags.end] * (offset == -1), verdict])])
        return Demands(verdict)
