"""Judges one sentence's mistakes from the shapes of what was found: which rule built or took the words.

No rule is run again here. A phrase is explained by the phrases on its own words, and an arc by the arcs at its two
ends. Both are looked up by word, so a text with no sentence breaks takes no longer than one with them.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import groupby

from chunkwright.evaluation.scoring.mistakes import NO_RULE, Cause, Mistake
from chunkwright.evaluation.scoring.units import Unit


@dataclass(frozen=True)
class Evidence:
    """One sentence: its `wrong` and `missed` units, all its `gold`, and all phrases `built`, at any depth."""

    sentence: int
    tags: list[str]
    forms: list[str]
    wrong: list[Unit]
    missed: list[Unit]
    gold: list[Unit]
    built: list[Unit]
    scans: Mapping[str, int]

    def order(self, unit: Unit) -> int:
        return self.scans.get(unit.rule, -1)


class PhraseIndex:
    """Phrases by the gaps between words that they reach."""

    def __init__(self, phrases: list[Unit]) -> None:
        self._phrases, self._at = phrases, defaultdict[int, list[int]](list)
        for number, phrase in enumerate(phrases):
            for gap in range(phrase.first, phrase.second + 1):
                self._at[gap].append(number)

    def at(self, *gaps: int) -> list[Unit]:
        """In their first order."""
        return [self._phrases[number] for number in sorted({n for gap in gaps for n in self._at.get(gap, ())})]

    def touching(self, unit: Unit) -> list[Unit]:
        return self.at(*range(unit.first, unit.second + 1))


def phrase_mistakes(case: Evidence, nested: bool) -> Iterator[Mistake]:
    wrong, missed, gold, built = map(PhraseIndex, (case.wrong, case.missed, case.gold, case.built))
    takers = {unit: _taker(unit, wrong.touching(unit), built.touching(unit), case, nested) for unit in case.missed}
    for unit in case.wrong:
        meant = _nearest(unit, missed.touching(unit), nested)
        parts = _faulty_parts(unit, wrong.touching(unit) if nested else [], built.touching(unit), gold, case)
        causes = [Cause(inner.rule, f"built {inner.label}") for inner in parts]
        taker = takers[meant] if meant else None
        if taker and case.order(taker) < case.order(unit) and not _holds(unit, taker):
            causes.append(Cause(taker.rule, f"built {taker.label}"))
        own = tuple(dict.fromkeys(cause for cause in causes if cause.rule != unit.rule))
        pattern = _tag_pattern(unit, meant, case)
        yield Mistake("wrong", case.sentence, unit.label, *unit[:2], unit.rule, _why_wrong(unit, meant), *pattern, own)
    for unit in case.missed:
        taker = takers[unit]
        rule, pattern = taker.rule if taker else None, _tag_pattern(unit, taker, case)
        yield Mistake("missed", case.sentence, unit.label, *unit[:2], rule, _why_missed(unit, taker), *pattern)


def _overlap(a: Unit, b: Unit) -> int:
    return max(0, min(a.second, b.second) - max(a.first, b.first))


def _holds(outer: Unit, inner: Unit) -> bool:
    return outer.first <= inner.first and inner.second <= outer.second


def _crosses(a: Unit, b: Unit) -> bool:
    return bool(_overlap(a, b)) and not _holds(a, b) and not _holds(b, a)


def _nearest(unit: Unit, others: list[Unit], nested: bool) -> Unit | None:
    """The phrase of the other side that this one is most like. Among nested ones, mere enclosure is no likeness."""
    near = [
        other
        for other in others
        if _overlap(unit, other)
        and (not nested or other.label == unit.label or other[:2] == unit[:2] or _crosses(unit, other))
    ]

    def likeness(other: Unit) -> tuple[float, bool]:
        union = max(unit.second, other.second) - min(unit.first, other.first)
        return _overlap(unit, other) / union, other.label == unit.label

    return max(near, key=likeness, default=None)


def _taker(missed: Unit, wrong: list[Unit], built: list[Unit], case: Evidence, nested: bool) -> Unit | None:
    """The phrase that took a missed phrase's words. Once one has crossed its edge, no later rule can build it."""
    if same := [unit for unit in wrong if unit[:2] == missed[:2]]:
        return same[0]
    if crossing := [unit for unit in built if _crosses(unit, missed)]:
        return min(crossing, key=lambda unit: (case.order(unit), -unit.depth))
    around = [unit for unit in built if _holds(unit, missed) and unit[:3] != missed[:3]]
    if nested:
        innermost = max(around, key=lambda unit: unit.depth, default=None)
        is_wrong = innermost and any(unit[:3] == innermost[:3] for unit in wrong)
        return _nearest(missed, wrong, True) or (innermost if is_wrong else None)
    if around := [unit for unit in around if unit[:2] != missed[:2] or not unit.depth]:
        return max(around, key=lambda unit: unit.depth)
    pieces = [unit for unit in built if not unit.depth and _overlap(unit, missed)]
    return min(pieces, key=lambda unit: (case.order(unit), unit.label == missed.label), default=None)


def _faulty_parts(whole: Unit, wrong: list[Unit], built: list[Unit], gold: PhraseIndex, case: Evidence) -> list[Unit]:
    """The earliest phrase inside a wrong one that was already at fault."""
    faulty = {unit[:3] for unit in wrong if unit.first == whole.first or unit.second == whole.second}
    parts = [
        unit
        for unit in built
        if _holds(whole, unit)
        and case.order(unit) < case.order(whole)
        and (unit[:3] in faulty or any(_crosses(unit, other) for other in gold.at(unit.first, unit.second)))
    ]
    return sorted(parts, key=case.order)[:1]


def _why_wrong(unit: Unit, meant: Unit | None) -> str:
    if meant is None:
        return "not in the gold"
    if meant[:2] == unit[:2]:
        return f"should be {meant.label}"
    if _crosses(unit, meant):
        return f"crosses {meant.label}"
    if _holds(meant, unit):
        return "too short" if meant.label == unit.label else f"part of {meant.label}"
    return "too long" if meant.label == unit.label else f"covers {meant.label}"


def _why_missed(unit: Unit, taker: Unit | None) -> str:
    if taker is None:
        return NO_RULE
    if taker[:2] == unit[:2]:
        return f"labelled {taker.label}"
    if _crosses(unit, taker):
        return f"crossed by {taker.label}"
    return f"swallowed by {taker.label}" if _holds(taker, unit) else f"split by {taker.label}"


def _tag_pattern(unit: Unit, other: Unit | None, case: Evidence) -> tuple[str, str]:
    """The tags on both sides of the first edge that the two disagree on, or else all the phrase's; and those words."""
    (start, end, label), tags = unit[:3], case.tags
    more = " …" * (end - start > 1)
    if other is None or other[:2] == unit[:2]:
        runs = [tag + "+" * (len(list(run)) > 1) for tag, run in groupby(tags[start:end])]
        return f"[{label} {' '.join(runs)}]", " ".join(case.forms[start:end])
    edge = next((edge for edge in other[:2] if start < edge < end), start if other.first < start else end)
    left, right = tags[edge - 1 : edge + 1]
    shapes = {start: f"{left} [{label} {right}{more}]", end: f"[{label}{more} {left}] {right}"}
    return shapes.get(edge, f"[{label} … {left} {right} …]"), " ".join(case.forms[edge - 1 : edge + 1])


def arc_mistakes(case: Evidence, found: list[Unit]) -> Iterator[Mistake]:
    """`found` has all the sentence's labelled arcs, those with labels that are not being scored too."""
    gold_of, found_of = ({unit.first: unit for unit in reversed(arcs)} for arcs in (case.gold, found))
    missed_at, wrong_at = ({unit[1:3]: unit for unit in reversed(arcs)} for arcs in (case.missed, case.wrong))
    built = PhraseIndex(case.built)
    takers = {unit: _arc_taker(unit, found_of.get(unit.first), wrong_at.get(unit[1:3]), built) for unit in case.missed}
    for unit in case.wrong:
        meant, rival = gold_of.get(unit.first), missed_at.get(unit[1:3])
        if meant and meant.second == unit.second:
            reason = f"should be {meant.label}"
        elif meant and meant.label == unit.label:
            reason = "wrong head"
        else:
            reason = "wrong dependent" if rival else f"the word is {meant.label}" if meant else "not in the gold"
        intended = meant if meant in takers else rival
        hider = _hider(intended, built) if intended else None
        causes = (Cause(hider[0].rule, f"built {hider[0].label}"),) if hider else ()
        pattern = _arc_pattern(unit, case)
        yield Mistake("wrong", case.sentence, unit.label, *unit[:2], unit.rule, reason, *pattern, causes)
    for unit, (rule, reason) in takers.items():
        yield Mistake("missed", case.sentence, unit.label, *unit[:2], rule, reason, *_arc_pattern(unit, case))


def _arc_taker(missed: Unit, own: Unit | None, rival: Unit | None, built: PhraseIndex) -> tuple[str | None, str]:
    """`own` is the arc that the dependent got instead, and `rival` the one that the head got."""
    if own and own.second == missed.second:
        return own.rule, f"labelled {own.label}"
    if own:
        return own.rule, "given another head" if own.label == missed.label else f"the word was made {own.label}"
    if hider := _hider(missed, built):
        return hider[0].rule, f"its {hider[1]} is inside {hider[0].label}"
    if rival:
        return rival.rule, "another word was chosen"
    return None, NO_RULE


def _hider(arc: Unit, built: PhraseIndex) -> tuple[Unit, str] | None:
    """The smallest phrase that holds just one end of an arc, and has another word as its head."""
    hiders = [
        (unit, role)
        for unit in built.at(arc.first, arc.second)
        for role, word, other in (("dependent", arc.first, arc.second), ("head", arc.second, arc.first))
        if unit.first <= word < unit.second and unit.head != word and not unit.first <= other < unit.second
    ]
    return min(hiders, key=lambda hider: hider[0].second - hider[0].first, default=None)


def _arc_pattern(arc: Unit, case: Evidence) -> tuple[str, str]:
    side = "before" if arc.first < arc.second else "after"
    return f"{arc.label}({case.tags[arc.first]} {side} {case.tags[arc.second]})", case.forms[arc.first]
