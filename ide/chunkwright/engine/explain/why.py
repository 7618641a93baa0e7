"""Why a rule did, or did not, take some words."""

from collections.abc import Iterator
from dataclasses import replace
from typing import get_args

from chunkwright.engine.compile.terms import Term
from chunkwright.engine.explain.attempts import Attempt, shown
from chunkwright.engine.explain.items import Item, step
from chunkwright.engine.explain.recording import Recording, Scan, recorded
from chunkwright.engine.explain.tracing import items_of, removals
from chunkwright.engine.runner import Runner
from chunkwright.language import patterns as p
from chunkwright.language.printing import show_context, show_test
from chunkwright.language.rules import Extend, Level, Relabel, Rule, Set, Unset
from chunkwright.language.typos import closest
from chunkwright.model.corpus import Corpus
from chunkwright.model.errors import input_error
from chunkwright.model.trace import Explanation, Reason

PRIORITY: tuple[Reason, ...] = get_args(Reason)


def why_not(engine: Runner, corpus: Corpus, index: int, rule: str, start: int, end: int) -> Explanation:
    """Why the rule did or did not take the words from `start` to `end` of a sentence."""
    names, rule = [each.name for each in engine.cascade.rules], p.fold(rule, "")
    if rule not in names:
        meant = closest(rule, names)
        hint = f"{meant}?" if meant else f"the rules are {', '.join(names[:20]) or 'none'}" + " …" * (len(names) > 20)
        raise input_error(f"no rule {rule}: {hint}", engine.cascade.file)
    with recorded(engine, corpus, index) as recording:
        return next(Inquiry(recording, start, end).answers(rule))[0]


def near_misses(engine: Runner, corpus: Corpus, index: int, start: int, end: int) -> list[Explanation]:
    """An answer for each rule that took the words or came close, the closest first."""
    with recorded(engine, corpus, index) as recording:
        answers = [answer for answer, close in Inquiry(recording, start, end).answers(None) if close]
    return sorted(answers, key=_closeness)


def _closeness(answer: Explanation) -> tuple[int, int]:
    return PRIORITY.index(answer.reason), -answer.reached


class Inquiry:
    def __init__(self, recording: Recording, start: int, end: int) -> None:
        self.recording, self.start, self.end = recording, start, end
        self.inputs, corpus = recording.roots[0].children, recording.job.corpus
        if not 0 <= start < end <= len(self.inputs):
            message = f"sentence {corpus.skipped + 1} has no words {start + 1}-{end}: it has {len(self.inputs)}"
            raise input_error(message, corpus.file, int(corpus.lines[0]))
        self.words = recording.scene.quoted(start, end)
        self._seen: dict[tuple[str, Item], list[Item]] = {}

    def answers(self, only: str | None) -> Iterator[tuple[Explanation, bool]]:
        """For one rule or all: the answer, and whether the rule came close."""
        scans: dict[str, list[Scan]] = {}
        for scan in self.recording.scans:
            for name in scan.rules:
                scans.setdefault(name, []).append(scan)
        for level, root in zip(self.recording.cascade.levels, self.recording.roots, strict=False):
            for rule in level.rules:
                if only in (None, rule.name):
                    yield self._answer(level, rule, scans.get(rule.name, []), root)

    def _answer(self, level: Level, rule: Rule, scans: list[Scan], root: Item) -> tuple[Explanation, bool]:
        for match in (match for scan in scans for match in scan.matches):
            if (match.rule, *match.span) == (rule.name, self.start, self.end):
                message, reached = f"`{rule.name}` took {self.words}.", self.end - self.start
                return Explanation(rule.name, "matched", message, items=items_of(match), reached=reached), True
        answers = [
            self._judge(attempt, self._rival(scan, attempt))
            for scan in scans
            for attempt in self._attempts(level, rule, scan.parent)
        ]
        if not answers:
            return self._out_of_reach(level, rule, scans[-1].parent if scans and not level.inside else root)
        best = min(answers, key=_closeness)
        return best, best.reason != "item" or best.rule is not None or 2 * best.reached >= self.end - self.start

    def _ignores(self, level: Level, item: Item) -> bool:
        term = self.recording.terms.matcher(p.One(level.ignoring)).term if level.ignoring else None
        return term is not None and all(term.ways_over(item.address, reading, False) for reading in item.readings)

    def _attempts(self, level: Level, rule: Rule, parent: Item) -> Iterator[Attempt]:
        """Each stretch of the parent's children that has just the words asked about."""
        if parent.start > self.start or parent.end < self.end:
            return
        if (level.name, parent) not in self._seen:
            self._seen[level.name, parent] = [item for item in parent.children if not self._ignores(level, item)]
        row = self._seen[level.name, parent]
        firsts = [index for index, item in enumerate(row) if item.start == self.start]
        ends = [index + 1 for index, item in enumerate(row) if item.end == self.end]
        for first in reversed(firsts[-8:]):
            for end in ends[:8]:
                yield Attempt(self.recording, level, rule, row[:first], row[first:end], row[end:])

    def _rival(self, scan: Scan, attempt: Attempt) -> tuple[str, str] | None:
        """The rule whose match was in the way, and how it won."""
        first, end = len(attempt.before), len(attempt.before) + len(attempt.stretch)
        for match in scan.matches:
            rule, words = match.rule, self.recording.scene.quoted(*match.span)
            if match.low < first < match.high:
                return rule, f"`{rule}` started further left and took {words}"
            if match.low == first and match.high > end:
                return rule, f"`{rule}` had a longer match, {words}"
            if (match.low, match.high) == (first, end) and scan.rules.index(rule) < scan.rules.index(attempt.rule.name):
                return rule, f"`{rule}` matches the same words and comes first"
        return None

    def _judge(self, attempt: Attempt, rival: tuple[str, str] | None) -> Explanation:
        if not attempt.matches():
            return attempt.disagreement() or self._consumed(attempt) or self._obstacle(attempt)
        failed, opening = attempt.failed_condition(), f"{attempt.name} matches {self.words}, but"
        if rival:
            message = f"{opening} {rival[1]}." + (f" Besides, {failed}." if failed else "")
            return replace(attempt.explanation("lost", message), rule=rival[0])
        agreements = attempt.rule.agreements
        if failed or not agreements:
            return attempt.explanation("context", f"{opening} {failed or 'a condition fails'}.")
        conditions = " ".join(map(show_context, agreements))
        features = tuple(dict.fromkeys(name for each in agreements for name in each.features))
        message = f"{opening} no items that it can capture satisfy `{conditions}`."
        return replace(attempt.explanation("context", message), features=features)

    def _consumed(self, attempt: Attempt) -> Explanation | None:
        """If the rule would match with some phrases opened: the first of those."""
        Walks = dict[tuple[Term, bool], Item | None]  # A term and whether it is at the row's start.

        def over(walks: Walks, item: Item, opened: bool) -> Walks:
            options = [item, self.inputs[item.start]] if opened and item.kind == "word" else [item]
            result: Walks = dict(walks) if opened and item.kind == "marker" else {}
            for (term, at_start), blame in walks.items():
                for edge in (edge for option in options for edge in step([term], option, at_start)):
                    result.setdefault((edge.target, False), blame)
            if item.kind == "phrase" and walks:
                inner: Walks = {walk: blame or item for walk, blame in walks.items()}
                for child in item.children:
                    inner = over(inner, child, True)
                result = inner | result
            return result

        walks: Walks = {(attempt.matcher.term, not attempt.before): None}
        for item in attempt.stretch:
            walks = over(walks, item, False)
        for (term, _), blame in walks.items():
            if blame and term.endings[not attempt.after]:
                rule = self._builder(blame)
                message = f"{attempt.name} would match {self.words}, but `{rule}` had already made {shown(blame)}."
                return replace(attempt.explanation("consumed", message), rule=rule, word=blame.start)
        return None

    def _obstacle(self, attempt: Attempt) -> Explanation:
        """Where an earlier rule changed the word in the way so that it no longer fits, this names that rule too."""
        answer = attempt.obstacle(len(self.inputs) - 1)
        word = answer.word or 0
        stretch = [self.inputs[word] if (it.start, it.kind) == (word, "word") else it for it in attempt.stretch]
        if stretch == list(attempt.stretch) or not replace(attempt, stretch=stretch).matches():
            return answer
        earlier = [rule.name for rule in self.recording.cascade.rules]
        earlier = earlier[: earlier.index(answer.asked) + 1]
        causes = [
            (each.step, each.rule) for each in removals(self.recording) if (each.start, each.label) == (word, None)
        ]
        causes += [
            (number, match.rule)
            for number, match in enumerate(self.recording.matches)
            for action, spans in match.deeds.values()
            if isinstance(action, Set | Unset | Relabel) and any(start <= word < end for start, end in spans)
        ]
        rule = next((rule for _, rule in sorted(causes) if rule in earlier), None)
        if rule is None:
            return answer
        return replace(answer, message=f"{answer.message} The word fitted until `{rule}` changed it.", rule=rule)

    def _out_of_reach(self, level: Level, rule: Rule, root: Item) -> tuple[Explanation, bool]:
        """No row that the rule read has items for just these words."""
        name, words = rule.name, self.inputs
        for attempt in self._attempts(level, rule, root):
            if not attempt.matches():
                answer = self._judge(attempt, None)
                return answer, answer.reason != "item"
            phrases = show_test(level.inside or p.Always(), *attempt.style)
            message = f"`{name}` matches {self.words}, but its level runs only inside `{phrases}`."
            return attempt.explanation("context", message), True
        plain = Attempt(
            self.recording, level, rule, words[: self.start], words[self.start : self.end], words[self.end :]
        )
        cut = self._cut(root)
        if cut is None:
            ends = [item for item in root.children if item.start == self.start or item.end == self.end]
            item = next(
                (each for each in ends if each.kind != "marker" and self._ignores(level, each)), words[self.start]
            )
            message = f"`{name}` cannot start or end with {shown(item)}, which its level steps over."
            return Explanation(name, "item", message, word=item.start), plain.matches()
        builder = self._builder(cut)
        message = f"`{name}` never sees {self.words} on their own: `{builder}` had already made {shown(cut)}."
        answer = replace(plain.explanation("consumed", message), rule=builder, word=max(cut.start, self.start))
        return answer, plain.matches()

    def _cut(self, parent: Item) -> Item | None:
        """The innermost phrase that an edge of the words cuts."""
        for item in parent.children:
            if item.start < self.start < item.end or item.start < self.end < item.end:
                return self._cut(item) or item
        return None

    def _builder(self, phrase: Item) -> str:
        """The rule that built the phrase or, if the words only joined it later, the one that extended it."""
        for match in self.recording.matches:
            first, end = match.span
            around = phrase.start <= first <= phrase.head < end <= phrase.end
            mine = match.rule == phrase.rule or any(isinstance(deed.action, Extend) for deed in match.deeds.values())
            if around and mine and first < self.end and self.start < end:
                return match.rule
        return phrase.rule
