"""Judges one sentence's mistakes from the shapes of what was found: which rule built or took the words."""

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


def phrase_mistakes(case: Evidence, nested: bool) -> Iterator[Mistake]:
    takers = {unit: _taker(unit, case, nested) for unit in case.missed}
    for unit in case.wrong:
        meant = _nearest(unit, case.missed, nested)
        causes = [Cause(inner.rule, f"built {inner.label}") for inner in _faulty_parts(unit, case, nested)]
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


def _taker(missed: Unit, case: Evidence, nested: bool) -> Unit | None:
    """The phrase that took a missed phrase's words. Once one has crossed its edge, no later rule can build it."""
    if same := [unit for unit in case.wrong if unit[:2] == missed[:2]]:
        return same[0]
    if crossing := [unit for unit in case.built if _crosses(unit, missed)]:
        return min(crossing, key=lambda unit: (case.order(unit), -unit.depth))
    around = [unit for unit in case.built if _holds(unit, missed) and unit[:3] != missed[:3]]
    if nested:
        wrong = {unit[:3] for unit in case.wrong}
        innermost = max(around, key=lambda unit: unit.depth, default=None)
        return _nearest(missed, case.wrong, True) or (innermost if innermost and innermost[:3] in wrong else None)
    if around := [unit for unit in around if unit[:2] != missed[:2] or not unit.depth]:
        return max(around, key=lambda unit: unit.depth)
    pieces = [unit for unit in case.built if not unit.depth and _overlap(unit, missed)]
    return min(pieces, key=lambda unit: (case.order(unit), unit.label == missed.label), default=None)


def _faulty_parts(wrong: Unit, case: Evidence, nested: bool) -> list[Unit]:
    """The earliest phrase inside a wrong one that was already at fault."""
    faulty = {unit[:3] for unit in case.wrong if nested and (unit.first == wrong.first or unit.second == wrong.second)}
    parts = [
        unit
        for unit in case.built
        if _holds(wrong, unit)
        and case.order(unit) < case.order(wrong)
        and (unit[:3] in faulty or any(_crosses(unit, gold) for gold in case.gold))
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
    takers = {unit: _arc_taker(unit, case, found) for unit in case.missed}
    for unit in case.wrong:
        meant = next((gold for gold in case.gold if gold.first == unit.first), None)
        rival = next((gold for gold in case.missed if gold[1:3] == unit[1:3]), None)
        if meant and meant.second == unit.second:
            reason = f"should be {meant.label}"
        elif meant and meant.label == unit.label:
            reason = "wrong head"
        else:
            reason = "wrong dependent" if rival else f"the word is {meant.label}" if meant else "not in the gold"
        intended = meant if meant in case.missed else rival
        hider = _hider(intended, case) if intended else None
        causes = (Cause(hider[0].rule, f"built {hider[0].label}"),) if hider else ()
        pattern = _arc_pattern(unit, case)
        yield Mistake("wrong", case.sentence, unit.label, *unit[:2], unit.rule, reason, *pattern, causes)
    for unit, (rule, reason) in takers.items():
        yield Mistake("missed", case.sentence, unit.label, *unit[:2], rule, reason, *_arc_pattern(unit, case))


def _arc_taker(missed: Unit, case: Evidence, found: list[Unit]) -> tuple[str | None, str]:
    own = next((unit for unit in found if unit.first == missed.first), None)
    if own and own.second == missed.second:
        return own.rule, f"labelled {own.label}"
    if own:
        return own.rule, "given another head" if own.label == missed.label else f"the word was made {own.label}"
    if hider := _hider(missed, case):
        return hider[0].rule, f"its {hider[1]} is inside {hider[0].label}"
    if rival := next((unit for unit in case.wrong if unit[1:3] == missed[1:3]), None):
        return rival.rule, "another word was chosen"
    return None, NO_RULE


def _hider(arc: Unit, case: Evidence) -> tuple[Unit, str] | None:
    """The smallest phrase that holds just one end of an arc, and has another word as its head."""
    hiders = [
        (unit, role)
        for unit in case.built
        for role, word, other in (("dependent", arc.first, arc.second), ("head", arc.second, arc.first))
        if unit.first <= word < unit.second and unit.head != word and not unit.first <= other < unit.second
    ]
    return min(hiders, key=lambda hider: hider[0].second - hider[0].first, default=None)


def _arc_pattern(arc: Unit, case: Evidence) -> tuple[str, str]:
    side = "before" if arc.first < arc.second else "after"
    return f"{arc.label}({case.tags[arc.first]} {side} {case.tags[arc.second]})", case.forms[arc.first]
