"""Why a rule did, or did not, take some words."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple, get_args

from chunkwright.engine.compile.terms import Term
from chunkwright.engine.explain import obstacles as o
from chunkwright.engine.explain.alignment import Goal
from chunkwright.engine.explain.attempts import Attempt, shown
from chunkwright.engine.explain.causes import Account, Finding, Tracer, with_note
from chunkwright.engine.explain.items import Item, step
from chunkwright.engine.explain.recording import Recording, recorded
from chunkwright.engine.explain.tracing import items_of
from chunkwright.engine.runner import Runner
from chunkwright.language import patterns as p
from chunkwright.language.printing import show_context
from chunkwright.language.rules import Group, Level, Relabel, Rule
from chunkwright.language.typos import closest
from chunkwright.model.corpus import Corpus
from chunkwright.model.errors import Progress, input_error
from chunkwright.model.trace import CausalStep, Explanation, Reason

PRIORITY: tuple[Reason, ...] = get_args(Reason)
_MOST_ROWS = 4


def why_not(engine: Runner, corpus: Corpus, index: int, rule: str, start: int, end: int) -> Explanation:
    """Why the rule did or did not take the words from `start` to `end` of a sentence."""
    names, rule = [each.name for each in engine.cascade.rules], p.fold(rule, "")
    if rule not in names:
        meant = closest(rule, names)
        hint = f"{meant}?" if meant else f"the rules are {', '.join(names[:20]) or 'none'}" + " …" * (len(names) > 20)
        raise input_error(f"no rule {rule}: {hint}", engine.cascade.file)
    with recorded(engine, corpus, index) as recording:
        inquiry = Inquiry(recording, Tracer(recording, corpus, index), start, end)
        return inquiry.answer(engine.cascade.rules[names.index(rule)], True).answer


def near_misses(
    engine: Runner,
    corpus: Corpus,
    index: int,
    start: int,
    end: int,
    label: str | None = None,
    pulse: Progress | None = None,
) -> list[Explanation]:
    """An answer for each rule that took the words or came close, the closest first.

    If some rules make phrases with the `label`, it is those that answer, however far they are.
    """
    rules = engine.cascade.rules
    makers = [it for it in rules if any(isinstance(act, Group | Relabel) and act.label == label for act in it.actions)]
    with recorded(engine, corpus, index) as recording:
        inquiry = Inquiry(recording, Tracer(recording, corpus, index, pulse), start, end)
        found = [inquiry.answer(rule, bool(makers)) for rule in makers or rules]
    return [each.answer for each in sorted(found, key=lambda it: it.distance) if each.is_close or makers]


class _Judged(NamedTuple):
    answer: Explanation
    is_close: bool
    cost: int = 0

    @property
    def distance(self) -> tuple[int, bool, int, int]:
        """A rule that lacks just an entry or a feature is nearer than one that got further before it went astray."""
        return PRIORITY.index(self.answer.reason), self.cost > o.SMALL, -self.answer.reached, self.cost


class Inquiry:
    def __init__(self, recording: Recording, tracer: Tracer, start: int, end: int) -> None:
        self.recording, self.tracer, self.history, self.start, self.end = recording, tracer, tracer.history, start, end
        self.inputs, corpus = self.history.inputs, recording.job.corpus
        if not 0 <= start < end <= len(self.inputs):
            message = f"sentence {corpus.skipped + 1} has no words {start + 1}-{end}: it has {len(self.inputs)}"
            raise input_error(message, corpus.file, int(corpus.lines[0]))
        self.words = recording.scene.quoted(start, end)

    def answer(self, rule: Rule, wanted: bool) -> _Judged:
        """Unless it is `wanted` in any case, an answer is traced to its root only if the rule came close."""
        level, numbers, scans = self.history.level_of(rule), self.history.scans_of[rule.name], self.recording.scans
        for match in (match for number in numbers for match in scans[number].matches):
            if (match.rule, *match.span) == (rule.name, self.start, self.end):
                message, reached = f"`{rule.name}` took {self.words}.", self.end - self.start
                return _Judged(Explanation(rule.name, "matched", message, items=items_of(match), reached=reached), True)
        attempts = [
            (attempt, number)
            for number in numbers
            for attempt in self._attempts(level, rule, scans[number].parent)
            if self.history.comes_to(scans[number], attempt)
        ]
        if (
            rule.sifts
            and not wanted
            and not any(it.matches() for it in [self._on_input(level, rule), *(it for it, _ in attempts)])
        ):
            return _Judged(Explanation(rule.name, "item", ""), False)  # Most of a thousand rules are about other words.
        answers = [(self._judge(it, self.history.rival(scans[number], it)), number) for it, number in attempts]
        if not answers:
            root = self.recording.roots[self.history.level_numbers[rule.name]]
            return _Judged(
                *self._out_of_reach(level, rule, scans[numbers[-1]].parent if numbers and not level.inside else root),
                o.CATEGORY,
            )
        best = min(PRIORITY.index(answer.reason) for answer, _ in answers)
        answers = sorted((it for it in answers if it[0].reason == PRIORITY[best]), key=lambda it: -it[0].reached)
        return min((self._traced(rule, *each, wanted) for each in answers[:_MOST_ROWS]), key=lambda it: it.distance)

    def _traced(self, rule: Rule, answer: Explanation, number: int, wanted: bool) -> _Judged:
        """With the causes, for an answer about the row of the scan with this number."""
        if answer.reason not in ("item", "context"):
            return _Judged(answer, True)
        is_close = answer.reason != "item" or 2 * answer.reached >= self.end - self.start
        level, parent = self.history.level_of(rule), self.recording.scans[number].parent
        most = o.MOST_COST if is_close or wanted else o.CATEGORY
        alignment = self.tracer.aligner.align(level, rule, parent, Goal((), self.start, self.end), most)
        if alignment is None or not (account := self.tracer.traced(rule, alignment, number)).findings:
            return _Judged(answer, is_close, o.MOST_COST)
        answer = _with_causes(answer, account, answer.reached == self.end - self.start)
        return _Judged(
            answer, is_close or answer.rule is not None or self._lacks_only_entry(rule, answer, account), account.cost
        )

    def _lacks_only_entry(self, rule: Rule, answer: Explanation, account: Account) -> bool:
        """Something besides the list must fit, or any words would be close to a rule that is just a list."""
        if answer.entry is None or account.cost > o.SMALL or " " in answer.entry.text:
            return False
        tests = (part for pattern in rule.patterns for part in p.walk(pattern))
        return self.end - self.start > 1 or any(isinstance(test, p.Category) for test in tests)

    def _attempts(self, level: Level, rule: Rule, parent: Item) -> Iterator[Attempt]:
        """Each stretch of the parent's children that has just the words asked about."""
        if parent.start > self.start or parent.end < self.end:
            return
        row = self.history.row(level, parent)
        firsts = [index for index, item in enumerate(row) if item.start == self.start]
        ends = [index + 1 for index, item in enumerate(row) if item.end == self.end]
        for first in reversed(firsts[-8:]):
            for end in ends[:8]:
                yield Attempt(self.recording, level, rule, row[:first], row[first:end], row[end:])

    def _on_input(self, level: Level, rule: Rule) -> Attempt:
        words = self.inputs
        return Attempt(
            self.recording, level, rule, words[: self.start], words[self.start : self.end], words[self.end :]
        )

    def _judge(self, attempt: Attempt, rival: CausalStep | None) -> Explanation:
        if not attempt.matches():
            return attempt.disagreement() or self._consumed(attempt) or attempt.obstacle(len(self.inputs) - 1)
        failed, opening = attempt.failed_condition(), f"{attempt.name} matches {self.words}, but"
        if rival:
            message = f"{opening} {rival.message}" + (f" Besides, {failed}." if failed else "")
            return replace(attempt.explanation("lost", message), rule=rival.name, causes=(rival,))
        agreements = attempt.rule.agreements
        if not failed and (idle := attempt.idleness()):
            return attempt.explanation("context", f"{opening} {idle}.")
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
                cause = self.history.builder(blame, self.start, self.end)
                answer = attempt.explanation(
                    "consumed", f"{attempt.name} would match {self.words}, but {cause.message}"
                )
                return replace(answer, rule=cause.name, word=blame.start, causes=(cause,))
        return None

    def _out_of_reach(self, level: Level, rule: Rule, root: Item) -> tuple[Explanation, bool]:
        """No row that the rule read has items for just these words."""
        name, words = rule.name, self.inputs
        for attempt in self._attempts(level, rule, root):
            if not attempt.matches():
                answer = self._judge(attempt, None)
                return answer, answer.reason != "item"
            message = f"`{name}` matches {self.words}, but does not run there."
            return replace(attempt.explanation("context", message), causes=(self.tracer.level_step(level),)), True
        plain = self._on_input(level, rule)
        cut = self._cut(root)
        if cut is None:
            ends = [item for item in root.children if item.start == self.start or item.end == self.end]
            item = next(
                (each for each in ends if each.kind != "marker" and self.tracer.aligner.ignores(level, each)),
                words[self.start],
            )
            message = f"`{name}` cannot start or end with {shown(item)}, which its level steps over."
            return Explanation(name, "item", message, word=item.start), plain.matches()
        cause = self.history.builder(cut, self.start, self.end)
        alone = "on their own" if self.end - self.start > 1 else "on its own"
        answer = plain.explanation("consumed", f"`{name}` never sees {self.words} {alone}: {cause.message}")
        answer = replace(answer, rule=cause.name, word=max(cut.start, self.start), causes=(cause,))
        return answer, plain.matches()

    def _cut(self, parent: Item) -> Item | None:
        """The innermost phrase that an edge of the words cuts."""
        for item in parent.children:
            if item.start < self.start < item.end or item.start < self.end < item.end:
                return self._cut(item) or item
        return None


def _with_causes(answer: Explanation, account: Account, got_through: bool) -> Explanation:
    """Those of the obstacle that the answer names. The summary goes on to the failed test if it does not show that."""

    def is_named(finding: Finding) -> bool:
        if finding.item and got_through and answer.reason == "item" and finding.item.start == answer.word:
            return False
        words = (
            range(finding.item.start, max(finding.item.end, finding.item.start + 1)) if finding.item else [finding.word]
        )
        return finding.reason == answer.reason and (answer.word is None or answer.word in words)

    chief = next(filter(is_named, account.findings), None)
    if chief is None:
        return answer
    through_names = any(cause.kind == "define" for cause in chief.causes)
    adds = through_names or chief.features or (answer.reason == "context" and chief.item is not None)
    summary, causes = with_note(f"{answer.summary} It {chief.clause}." if adds else answer.summary, chief)
    is_changed = answer.reason == "item" and len(account.findings) == 1 and chief.item and chief.item.kind == "word"
    if rule := chief.rule if is_changed else None:
        summary += f" The word fitted until `{rule}` changed it."
    return replace(answer, summary=summary, rule=rule, causes=causes, besides=account.besides(chief))
