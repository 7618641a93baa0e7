"""What the rules did to one sentence, looked up by word: who built, changed, related or took what."""

from collections.abc import Iterator
from typing import NamedTuple

from chunkwright.engine.explain.alignment import Aligner
from chunkwright.engine.explain.attempts import Attempt, shown
from chunkwright.engine.explain.item_tests import texts_of
from chunkwright.engine.explain.items import Item, headed_by
from chunkwright.engine.explain.obstacles import Unmet
from chunkwright.engine.explain.recording import Match, Recording, Scan
from chunkwright.language import patterns as p
from chunkwright.language import rules as r
from chunkwright.language.printing import show_action
from chunkwright.model.trace import CausalStep


class Relating(NamedTuple):
    """A rule recorded a relation in the scan with this number, or took it back."""

    type: str
    args: tuple[int, ...]
    rule: str
    scan: int
    undo: bool


class History:
    """Scans are numbered in their order, and `before` is such a number."""

    def __init__(self, recording: Recording, aligner: Aligner) -> None:
        self.recording, self._aligner, self._tests = recording, aligner, aligner.tests
        self.inputs = recording.roots[0].children
        levels = recording.cascade.levels
        self.rules = {rule.name: rule for level in levels for rule in level.rules}
        self.level_numbers = {rule.name: at for at, level in enumerate(levels) for rule in level.rules}
        self.scans_of: dict[str, list[int]] = {name: [] for name in self.rules}
        for number, scan in enumerate(recording.scans):
            for name in scan.rules:
                self.scans_of[name].append(number)
        self._matches = [(number, match) for number, scan in enumerate(recording.scans) for match in scan.matches]
        self.relatings = [each for number, match in self._matches for each in _relatings(number, match)]
        self._rows: dict[tuple[str, int], list[Item]] = {}

    def level_of(self, rule: r.Rule) -> r.Level:
        return self.recording.cascade.levels[self.level_numbers[rule.name]]

    def first_scan(self, level: int) -> int:
        """The number of the first scan from this level on."""
        scans = self.recording.scans
        return next((number for number, scan in enumerate(scans) if scan.level >= level), len(scans))

    def row(self, level: r.Level, parent: Item) -> list[Item]:
        """The children that the level sees."""
        key = level.name, parent.address
        if key not in self._rows:
            self._rows[key] = [item for item in parent.children if not self._aligner.ignores(level, item)]
        return self._rows[key]

    def step(self, rule: str, deed: str) -> CausalStep:
        return CausalStep("rule", rule, f"`{rule}` {deed}", self.rules[rule].span)

    def told(self, relating: Relating) -> str:
        return f"{relating.type}({', '.join(self.recording.scene.words[at].form for at in relating.args)})"

    def rival(self, scan: Scan, attempt: Attempt) -> CausalStep | None:
        """The rule whose match was in the way, and how it won."""
        first, end = len(attempt.before), len(attempt.before) + len(attempt.stretch)
        level = self.recording.cascade.levels[scan.level]
        for match in scan.matches:
            rule, words = match.rule, self.recording.scene.quoted(*match.span)
            if match.low < (end if level.backwards else first) < match.high:
                return self.step(rule, f"started further {'right' if level.backwards else 'left'} and took {words}.")
            more = match.high - match.low - len(attempt.stretch)
            if (match.high == end if level.backwards else match.low == first) and (
                more < 0 if level.shortest else more > 0
            ):
                return self.step(rule, f"had a {'shorter' if level.shortest else 'longer'} match, {words}.")
            if (match.low, match.high) == (first, end) and scan.rules.index(rule) < scan.rules.index(attempt.rule.name):
                return self.step(rule, "matches the same words and comes first.")
        return None

    def comes_to(self, scan: Scan, attempt: Attempt) -> bool:
        """A stepwise scan has a row for each match. Whether this is the one in which it reached the stretch."""
        level, size = self.recording.cascade.levels[scan.level], len(attempt.stretch)
        behind, ahead = (attempt.after, attempt.before) if level.backwards else (attempt.before, attempt.after)
        first = len(attempt.before) + (size - 1) * level.backwards
        is_later = any(first < it.low if level.backwards else it.high <= first for it in scan.matches)
        return not level.stepwise or (size + len(ahead) <= scan.left and not (behind and is_later))

    def builder(self, phrase: Item, start: int, end: int) -> CausalStep:
        """The rule that built the phrase or, if these words only joined it later, the one that extended it."""
        rule = phrase.rule
        for match in self.recording.matches:
            first, last = match.span
            around = phrase.start <= first <= phrase.head < last <= phrase.end
            extends = any(isinstance(deed.action, r.Extend) for deed in match.deeds.values())
            if around and (extends or match.rule == phrase.rule) and first < end and start < last:
                rule = match.rule
                break
        return self.step(rule, f"had already made {shown(phrase)}.")

    def culprit(self, unmet: Unmet, before: int) -> CausalStep | None:
        """The last rule that turned the test's verdict the wrong way."""
        item, test, wanted, _ = unmet
        if isinstance(test, p.Role):
            for each in reversed(self.relatings):
                if each.scan < before and (each.type, each.args[test.index :][:1]) == (test.relation, (item.head,)):
                    deed = (
                        f"had taken back {self.told(each)}." if wanted else f"had already recorded {self.told(each)}."
                    )
                    return self.step(each.rule, deed) if each.undo == wanted else None
            return None
        if item.kind == "marker":
            return self.step(item.rule, f"had inserted {shown(item)}.")
        losses = [loss for loss in self.recording.losses if loss.item.head == item.head and _within(loss.item, item)]
        for step, (number, match) in reversed(list(enumerate(self._matches))):
            if number >= before:
                continue
            if change := self._change(unmet, self.recording.scans[number].parent, match):
                return self.step(match.rule, change)
            for had, kept, _ in (loss for loss in losses if loss.match == step):
                lost = [it for it in had.readings if self._tests.passes(test, had, it) == wanted]
                if lost and not set(lost) & set(kept):
                    return self.step(match.rule, f"had taken that reading from {shown(had)}.")
        return None

    def _change(self, unmet: Unmet, root: Item, match: Match) -> str | None:
        item, test, wanted, _ = unmet
        for action, spans in match.deeds.values():
            if changes(action, test):
                for start, end in spans:
                    if item.start <= start <= item.head < end <= item.end:
                        nodes = [it for it in headed_by(root, item.head) if start <= it.start and it.end <= end]
                        nodes = nodes[:1] if isinstance(action, r.Group) else nodes
                        if any(self._tests.passes(test, it, one) == wanted for it in nodes for one in it.readings):
                            return _deed(action, test, item, self.recording.scene.quoted(start, end))
        return None

    def deleter(self, label: str, at: int, before: int) -> CausalStep | None:
        """The rule that used up a marker."""
        for number, match in reversed(self._matches):
            had = any((it.item.kind, it.item.start, it.item.label) == ("marker", at, label) for it in match.taken)
            deletes = any(isinstance(action, r.Delete) and (at, at) in spans for action, spans in match.deeds.values())
            if number < before and had and deletes:
                return self.step(match.rule, f"had deleted that {label}.")
        return None


def changes(action: r.Action, test: p.Test) -> bool:
    """Whether the action gives or takes what an elementary test looks at."""
    if isinstance(test, p.Category | p.IsWord):
        return isinstance(action, r.Group) or (isinstance(action, r.Relabel) and isinstance(test, p.Category))
    if isinstance(test, p.OneOf | p.Like | p.Has):
        assigned = [name for name, _ in action.assignments] if isinstance(action, r.Set | r.Group) else ()
        return test.attribute in (action.features if isinstance(action, r.Unset) else assigned)
    return False


def _within(inner: Item, outer: Item) -> bool:
    return outer.start <= inner.start and inner.end <= outer.end


def _deed(action: r.Action, test: p.Test, item: Item, words: str) -> str:
    if isinstance(action, r.Group | r.Relabel) and isinstance(test, p.Category | p.IsWord):
        return (
            f"had made the {action.label} {words}."
            if isinstance(action, r.Group)
            else f"had relabelled {words} as {action.label}."
        )
    if isinstance(test, p.OneOf | p.Like | p.Has) and any(values := texts_of(item, test.attribute)):
        return f"had set {test.attribute}={'|'.join(filter(None, values))} on {words}."
    return f"had done `{show_action(action)}` to {words}."


def _relatings(scan: int, match: Match) -> Iterator[Relating]:
    for action, spans in match.deeds.values():
        if isinstance(action, r.Relate):
            yield Relating(action.type, tuple(start for start, _ in spans), match.rule, scan, action.undo)
    for filling in match.fillings:
        yield from (Relating(kind, tuple(words), match.rule, scan, False) for kind, words in filling.links)
