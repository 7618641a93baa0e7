"""Why a rule did, or did not, take some words."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import get_args

from chunkwright.engine import kernels as k
from chunkwright.engine.attempts import Attempt, Placed
from chunkwright.engine.engine import Engine, Recording
from chunkwright.engine.fired import word_spans
from chunkwright.engine.machines import Machine
from chunkwright.engine.rows import Rows
from chunkwright.engine.run import ScanRecord
from chunkwright.engine.scanner import Scanner
from chunkwright.engine.seeing import quoted
from chunkwright.engine.terms import Term
from chunkwright.engine.tracing import trace
from chunkwright.language import patterns as p
from chunkwright.language.printing import show_context, show_test
from chunkwright.language.rules import Extend, Relabel, Set, Unset
from chunkwright.language.typos import closest
from chunkwright.model.corpus import Corpus
from chunkwright.model.errors import input_error
from chunkwright.model.items import MARKER, PHRASE, WORD, Item
from chunkwright.model.trace import Explanation, Reason, Trace

PRIORITY: tuple[Reason, ...] = get_args(Reason)


def explain(engine: Engine, corpus: Corpus, index: int, rule: str, start: int, end: int) -> Explanation:
    """Why the rule did or did not take the words from `start` to `end` of a sentence."""
    names, rule = [each.name for each in engine.cascade.rules], p.fold(rule, "")
    if rule not in names:
        meant = closest(rule, names)
        hint = f"{meant}?" if meant else f"the rules are {', '.join(names[:20]) or 'none'}" + " …" * (len(names) > 20)
        raise input_error(f"no rule {rule}: {hint}", engine.cascade.file)
    with engine.working():
        return next(Inquiry(engine, corpus, index, start, end).answers(rule))[0]


def near_misses(engine: Engine, corpus: Corpus, index: int, start: int, end: int) -> list[Explanation]:
    """An answer for each rule that took the words or came close, the closest first."""
    with engine.working():
        answers = [answer for answer, close in Inquiry(engine, corpus, index, start, end).answers(None) if close]
    return sorted(answers, key=_closeness)


def _closeness(answer: Explanation) -> tuple[int, int]:
    return PRIORITY.index(answer.reason), -answer.reached


class Inquiry:
    def __init__(self, engine: Engine, corpus: Corpus, index: int, start: int, end: int) -> None:
        self.engine, self.start, self.end = engine, start, end
        self.recording: Recording = engine.record(corpus, index)
        self.source = self.recording.source
        self.length = len(self.source.corpus.word_ids)
        if not 0 <= start < end <= self.length:
            message = f"sentence {corpus.skipped + index + 1} has no words {start + 1}-{end}: it has {self.length}"
            raise input_error(message, corpus.file, int(corpus.lines[index]))
        self.words = quoted(self.source, start, end)

    @cached_property
    def trace(self) -> Trace:
        return trace(self.engine, self.recording)

    def answers(self, only: str | None) -> Iterator[tuple[Explanation, bool]]:
        """For one rule or all: the answer, and whether the rule came close."""
        for level, stage in enumerate(self.recording.stages):
            scans: dict[object, list[ScanRecord]] = {}
            for scan in self.recording.scans[level]:
                scans.setdefault(scan.planner, []).append(scan)
            for planner in stage.planners:
                for number, machine in enumerate(planner.scanner.machines):
                    if only in (None, machine.rule.name):
                        yield self._answer(level, planner.scanner, number, scans.get(planner, []))

    def _answer(self, level: int, scanner: Scanner, number: int, scans: list[ScanRecord]) -> tuple[Explanation, bool]:
        machine = scanner.machines[number]
        if any(
            [number, self.start, self.end] in word_spans(scan.found.rows, scan.found.table).tolist() for scan in scans
        ):
            wanted = (machine.rule.name, self.start, self.end)
            step = next(step for step in self.trace.steps if (step.rule, step.start, step.end) == wanted)
            message = f"`{step.rule}` took {self.words}."
            return Explanation(step.rule, "matched", message, items=step.items, reached=self.end - self.start), True
        answers = [
            self._judge(attempt, self._rival(scan, number, first, last))
            for scan in scans
            for attempt, first, last in self._attempts(scanner, machine, scan.found.rows)
        ]
        if not answers:
            return self._out_of_reach(level, scanner, machine, scans)
        best = min(answers, key=_closeness)
        return best, best.reason != "item" or best.rule is not None or 2 * best.reached >= self.end - self.start

    def _attempts(self, scanner: Scanner, machine: Machine, rows: Rows) -> Iterator[tuple[Attempt, int, int]]:
        """Each stretch of items that has just the words asked about, with its places in the rows."""
        placed = list(zip(rows.starts.tolist(), rows.stretch(0, len(rows.numbers)), strict=True))
        edges = rows.edges.tolist()
        for low, high in pairwise(edges):
            places = [place for place in range(low + 1, high) if not scanner.ignores(placed[place][1])]
            row = [placed[place] for place in places]
            firsts = [n for n, (start, _) in enumerate(row) if start == self.start]
            lasts = [n for n, (start, item) in enumerate(row) if start + item.width == self.end]
            for first in reversed(firsts[-8:]):
                for last in lasts[:8]:
                    parts = row[:first], row[first : last + 1], row[last + 1 :]
                    yield Attempt(machine, self.source, self.engine.cascade, *parts), places[first], places[last] + 1

    def _rival(self, scan: ScanRecord, number: int, first: int, end: int) -> tuple[str, str] | None:
        """The rule whose match was in the way, and how it won."""
        for line, (_, start, stop) in zip(
            scan.found.table.tolist(), word_spans(scan.found.rows, scan.found.table).tolist(), strict=True
        ):
            rule, words = scan.planner.rules[line[k.RULE]], quoted(self.source, start, stop)
            if line[k.FIRST] < first < line[k.END]:
                return rule, f"`{rule}` started further left and took {words}"
            if line[k.FIRST] == first and line[k.END] > end:
                return rule, f"`{rule}` had a longer match, {words}"
            if line[k.FIRST] == first and line[k.END] == end and line[k.RULE] < number:
                return rule, f"`{rule}` matches the same words and comes first"
        return None

    def _judge(self, attempt: Attempt, rival: tuple[str, str] | None) -> Explanation:
        if not attempt.matches():
            return attempt.disagreement() or self._consumed(attempt) or self._obstacle(attempt)
        failed, opening = attempt.failed_condition(), f"{attempt.name} matches {self.words}, but"
        if rival:
            message = f"{opening} {rival[1]}." + (f" Besides, {failed}." if failed else "")
            return replace(attempt.explanation("lost", message), rule=rival[0])
        agreements = attempt.machine.rule.agreements
        if failed or not agreements:
            return attempt.explanation("context", f"{opening} {failed or 'a condition fails'}.")
        conditions = " ".join(map(show_context, agreements))
        features = tuple(dict.fromkeys(name for each in agreements for name in each.features))
        message = f"{opening} no items that it can capture satisfy `{conditions}`."
        return replace(attempt.explanation("context", message), features=features)

    def _consumed(self, attempt: Attempt) -> Explanation | None:
        """If the rule would match with some phrases opened: the first of those."""
        matcher, inputs = attempt.machine.matcher, self.source.rows.stretch(1, -1)
        Walks = dict[tuple[Term, bool], Placed | None]  # A term and whether it is at the row's start.

        def over(walks: Walks, start: int, item: Item, opened: bool) -> Walks:
            options = [item, inputs[start]] if opened and item.face.kind == WORD else [item]
            result: Walks = dict(walks) if opened and item.face.kind == MARKER else {}
            for (term, at_start), blame in walks.items():
                for letter in (letter for option in options for letter in matcher.symbol(option).letters):
                    for way in term.ways(letter, at_start):
                        result.setdefault((way.rest, False), blame)
            if item.face.kind == PHRASE and walks:
                inner: Walks = {walk: blame or (start, item) for walk, blame in walks.items()}
                for child in item.placed(start):
                    inner = over(inner, *child, True)
                result = inner | result
            return result

        walks: Walks = {(matcher.term, not attempt.before): None}
        for start, item in attempt.stretch:
            walks = over(walks, start, item, False)
        for (term, _), blame in walks.items():
            if blame and term.endings[not attempt.after] is not None:
                rule = self._builder(*blame)
                message = (
                    f"{attempt.name} would match {self.words}, but `{rule}` had already made {attempt.shown(blame)}."
                )
                return replace(attempt.explanation("consumed", message), rule=rule, word=blame[0])
        return None

    def _obstacle(self, attempt: Attempt) -> Explanation:
        """Where an earlier rule changed the word in the way so that it no longer fits, this names that rule too."""
        answer = attempt.obstacle(self.length - 1)
        inputs = self.source.rows.stretch(1, -1)
        stretch = [
            (at, inputs[at] if at == answer.word and item.face.kind == WORD else item) for at, item in attempt.stretch
        ]
        if stretch == list(attempt.stretch) or not replace(attempt, stretch=stretch).matches():
            return answer
        earlier = [rule.name for rule in self.engine.cascade.rules]
        earlier = earlier[: earlier.index(answer.asked) + 1]
        causes = [
            (each.step, each.rule) for each in self.trace.removals if (each.start, each.label) == (answer.word, None)
        ]
        editing = {kind.__name__.lower() for kind in (Set, Unset, Relabel)}
        causes += [
            (number, step.rule)
            for number, step in enumerate(self.trace.steps)
            if any(e.action in editing and e.start <= (answer.word or 0) < e.end for e in step.effects)
        ]
        rule = next((rule for _, rule in sorted(causes) if rule in earlier), None)
        if rule is None:
            return answer
        return replace(answer, message=f"{answer.message} The word fitted until `{rule}` changed it.", rule=rule)

    def _out_of_reach(
        self, level: int, scanner: Scanner, machine: Machine, scans: list[ScanRecord]
    ) -> tuple[Explanation, bool]:
        """No row that the rule read has items for just these words."""
        settings, name = self.recording.stages[level].level, machine.rule.name
        rows = scans[-1].found.rows if scans and not settings.inside else self.recording.states[level].rows
        row = list(zip(rows.starts.tolist(), rows.stretch(0, len(rows.numbers)), strict=True))
        for attempt, _, _ in self._attempts(scanner, machine, rows):
            if not attempt.matches():
                answer = self._judge(attempt, None)
                return answer, answer.reason != "item"
            phrases = show_test(settings.inside or p.Always(), *attempt.style)
            message = f"`{name}` matches {self.words}, but its level runs only inside `{phrases}`."
            return attempt.explanation("context", message), True
        words = list(enumerate(self.source.rows.stretch(1, -1)))
        plain = Attempt(
            machine,
            self.source,
            self.engine.cascade,
            words[: self.start],
            words[self.start : self.end],
            words[self.end :],
        )
        cut = self._cut(row)
        if cut is None:
            ends = [each for each in row if each[0] == self.start or each[0] + each[1].width == self.end]
            start, item = next((each for each in ends if each[1].width and scanner.ignores(each[1])), words[self.start])
            message = f"`{name}` cannot start or end with {plain.shown((start, item))}, which its level steps over."
            return Explanation(name, "item", message, word=start), plain.matches()
        rule = self._builder(*cut)
        message = f"`{name}` never sees {self.words} on their own: `{rule}` had already made {plain.shown(cut)}."
        answer = replace(plain.explanation("consumed", message), rule=rule, word=max(cut[0], self.start))
        return answer, plain.matches()

    def _cut(self, row: list[Placed]) -> Placed | None:
        """The innermost phrase that an edge of the words cuts."""
        for start, item in row:
            end = start + item.width
            if start < self.start < end or start < self.end < end:
                return self._cut(list(item.placed(start))) or (start, item)
        return None

    def _builder(self, start: int, phrase: Item) -> str:
        """The rule that built the phrase or, if the words only joined it later, the one that extended it."""
        builder, end = phrase.stamp[0], start + phrase.width
        extending = {
            rule.name for rule in self.engine.cascade.rules if any(isinstance(a, Extend) for a in rule.actions)
        }
        for scan in self.recording.states[-1].fired:
            rules = scan.rules
            for rule, first, last in scan.spans().tolist():
                around = start <= first <= start + phrase.head < last <= end
                mine = rules[rule] == builder or rules[rule] in extending
                if around and mine and first < self.end and self.start < last:
                    return str(rules[rule])
        return builder
