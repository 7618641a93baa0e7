"""Why a relation was, or was not, recorded between two words."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from chunkwright.engine.explain import obstacles as o
from chunkwright.engine.explain.alignment import Goal, Pin
from chunkwright.engine.explain.attempts import shown
from chunkwright.engine.explain.causes import Account, Finding, Tracer, with_note
from chunkwright.engine.explain.history import Relating
from chunkwright.engine.explain.items import headed_by
from chunkwright.engine.explain.makers import pin
from chunkwright.engine.explain.recording import Recording, recorded
from chunkwright.engine.runner import Runner
from chunkwright.language import patterns as p
from chunkwright.language import rules as r
from chunkwright.language.tables.frames import Slot
from chunkwright.language.typos import closest, hinted
from chunkwright.model.corpus import Corpus
from chunkwright.model.errors import Progress, input_error
from chunkwright.model.sentences import arc_ends
from chunkwright.model.trace import CausalStep, Explanation

_MATCHED, _UNDONE, _NEARER, _FAR = -3, -2, -1, 1000
_DEPENDENT = " dependent"
"""A capture that no rule can have."""


class _Ranked(NamedTuple):
    cost: int
    answer: Explanation
    is_involved: bool = False

    @property
    def order(self) -> tuple[int, bool, int]:
        """Ties go to a rule that related one of the words, and then to the list for which more rules already fit."""
        rules = sum(cause.kind == "rule" for cause in self.answer.causes)
        return self.cost, not self.is_involved, -rules if self.answer.entry else 1


def why_not_related(
    engine: Runner,
    corpus: Corpus,
    index: int,
    kind: str,
    pairs: Sequence[tuple[int, int]],
    pulse: Progress | None = None,
) -> list[Explanation]:
    """An answer for each rule that can record the relation with this name or label, the closest first.

    Any of the `pairs` of a dependent and a head would do. A root is its own head.
    """
    types, size = _types(engine.cascade, p.fold(kind, "")), len(corpus.ids_of(index))
    if wrong := [word for pair in pairs for word in pair if not 0 <= word < size]:
        message = f"sentence {corpus.skipped + index + 1} has no word {wrong[0] + 1}: it has {size}"
        raise input_error(message, corpus.file, int(corpus.lines[index]))
    with recorded(engine, corpus, index) as recording:
        tracer = Tracer(recording, corpus, index, pulse)
        questions = [_Question(recording, tracer, types, *pair) for pair in pairs]
        found = [
            min((question.answer(rule) for question in questions), key=lambda it: it.cost)
            for rule in engine.cascade.rules
            if types & types_of(rule)
        ]
    return [each.answer for each in sorted(found, key=lambda it: it.order)]


def types_of(rule: r.Rule) -> set[str]:
    """The relations that it can record."""
    made = {action.type for action in rule.actions if isinstance(action, r.Relate) and not action.undo}
    return made | {slot.relation for it in rule.actions if isinstance(it, r.Fill) for slot in it.frames.slots}


def _types(cascade: r.Cascade, kind: str) -> set[str]:
    """As in scoring, a label that the grammar does not declare stands for its base: `nsubj:pass` for `nsubj`."""
    made = {name for rule in cascade.rules for name in types_of(rule)}
    labels = {name: it.label for name, it in cascade.presentation.relations.items() if it.label and name in made}
    for wanted in (kind, kind.partition(":")[0]):
        if found := {name for name in made if wanted in (name, labels.get(name))}:
            return found
    known = sorted({*made, *labels.values()})
    hint = f"the rules record {', '.join(known)}" if known else ""
    raise input_error(hinted(f"no rule records the relation {kind}", closest(kind, known), hint), cascade.file)


class _Question:
    def __init__(self, recording: Recording, tracer: Tracer, types: set[str], dependent: int, head: int) -> None:
        self._recording, self._tracer, self._history = recording, tracer, tracer.history
        self._types, self._dependent, self._head = types, dependent, head
        self._relations = recording.cascade.presentation.relations

    def _ends(self, kind: str, count: int) -> tuple[int, int]:
        declared = self._relations.get(kind)
        dependent, head = arc_ends(declared.roles if declared else (), count)
        return dependent or 0, (dependent or 0) if head is None else head

    def _arc(self, relating: Relating) -> tuple[int, int]:
        dependent, head = self._ends(relating.type, len(relating.args))
        return relating.args[dependent], relating.args[head]

    def _word(self, at: int) -> str:
        return self._recording.scene.quoted(at, at + 1)

    def answer(self, rule: r.Rule) -> _Ranked:
        own = [it for it in self._history.relatings if it.rule == rule.name and it.type in self._types and not it.undo]
        if made := [each for each in own if self._arc(each) == (self._dependent, self._head)]:
            return min((self._fate(each) for each in made), key=lambda it: it.cost)
        others = [each for each in own if self._arc(each)[1] == self._head]
        others += [each for each in own if self._arc(each)[0] == self._dependent]
        account = min(self._accounts(rule), key=lambda it: it.cost, default=None)
        for other in others:
            if account and (nearer := self._nearer(rule, account, other)):
                return _Ranked(_NEARER, nearer)
        chief = account.findings[0] if account and account.findings else self._out_of_reach(rule, account)
        misplaced = [each for each in others if self._arc(each)[0] == self._dependent]
        opening = f"recorded {self._history.told(others[-1])} instead. It " if others else ""
        summary, causes = with_note(f"`{rule.name}` {opening}{chief.clause}.", chief)
        answer = replace(
            _explanation(rule, account, summary),
            reason=chief.reason,
            word=chief.word,
            features=chief.features,
            rule=chief.rule,
            causes=causes,
            builder=self._builder(chief),
            besides=account.besides(chief) if account else (),
        )
        cost = account.cost if account and account.findings else chief.cost
        return _Ranked(min(cost, o.ENTRY) - (cost > o.ENTRY) if misplaced else cost, answer, bool(others))

    def _builder(self, chief: Finding) -> CausalStep | None:
        item = chief.item
        if item is None or item.end - item.start < 2 or any(cause.name == item.rule for cause in chief.causes):
            return None
        return self._history.step(item.rule, f"made {shown(item)}.")

    def _fate(self, made: Relating) -> _Ranked:
        history, opening = self._history, f"`{made.rule}` recorded {self._history.told(made)}"
        last = next(each for each in reversed(history.relatings) if each[:2] == made[:2])
        if last.undo:
            step = history.step(last.rule, "took it back.")
            return _Ranked(_UNDONE, Explanation(made.rule, "undone", f"{opening}.", rule=last.rule, causes=(step,)))
        answer = Explanation(made.rule, "matched", f"{opening}.")
        labelled = {name for name, declared in self._relations.items() if declared.label}
        for each in self._recording.sentence(len(self._recording.cascade.levels)).relations:
            first = Relating(each.type, each.args, each.rule, 0, False)
            if made.type in labelled and each.type in labelled and self._arc(first)[0] == self._dependent:
                if each.type not in self._types or self._arc(first)[1] != self._head:
                    step = history.step(each.rule, f"had already recorded {history.told(first)}.")
                    summary = f"{opening}, but scores and CoNLL-U take only a word's first head."
                    answer = replace(answer, summary=summary, rule=each.rule, causes=(step,))
                break
        return _Ranked(_MATCHED, answer)

    def _nearer(self, rule: r.Rule, account: Account, other: Relating) -> Explanation | None:
        """If nothing but the other word is in the way."""
        dependent, head = self._arc(other)
        word, passed_over = (dependent, self._dependent) if head == self._head else (head, self._head)
        for finding in account.findings:
            on_it = finding.item and finding.item.start <= word < finding.item.end
            is_pinned = finding.item and finding.item.start <= passed_over < finding.item.end
            if finding.rule != rule.name and (is_pinned or not on_it):
                return None
        told = self._history.told(other)
        summary = f"`{rule.name}` came to {self._word(word)} before {self._word(passed_over)}, and recorded {told}."
        return replace(_explanation(rule, account, summary), reason="nearer", word=word)

    def _out_of_reach(self, rule: r.Rule, account: Account | None) -> Finding:
        words = f"{self._word(self._dependent)} and {self._word(self._head)}"
        if account:
            return Finding(f"fits {words}, but takes other words first", 1, "lost")
        side = "after" if self._dependent < self._head else "before"
        if all(each == side for each in self._sides(rule)):
            return Finding(f"looks for the dependent only {side} its head", _FAR + 1, word=self._dependent)
        return Finding(f"is far from fitting {words}", _FAR, word=self._dependent)

    def _arguments(self, rule: r.Rule) -> Iterator[tuple[r.Ref, r.Ref]]:
        """The dependent and the head of each action that records the relation."""
        for action in rule.actions:
            if isinstance(action, r.Relate) and action.type in self._types and not action.undo:
                dependent, head = self._ends(action.type, len(action.args))
                yield action.args[dependent], action.args[head]

    def _slots(self, rule: r.Rule) -> list[tuple[r.Fill, Slot]]:
        fills = (action for action in rule.actions if isinstance(action, r.Fill))
        return [(fill, slot) for fill in fills for slot in fill.frames.slots if slot.relation in self._types]

    def _sides(self, rule: r.Rule) -> Iterator[str | None]:
        """For each way in which it records the relation, on which side of the head the dependent must be."""
        yield from (slot.side for _, slot in self._slots(rule))
        contexts = [context for context in rule.contexts if not context.negated]
        lefts, rights = [it.left for it in contexts if it.left], [it.right for it in contexts if it.right]
        places = list(_capture_order(p.Sequence((*lefts, rule.pattern, *rights))))
        for arguments in self._arguments(rule):
            dependent, head = ([at for at, names in enumerate(places) if it.capture in names] for it in arguments)
            if not dependent or not head or len(lefts) > 1 or len(rights) > 1:
                yield None
            else:
                yield "before" if dependent[-1] < head[0] else "after" if head[-1] < dependent[0] else None

    def _accounts(self, rule: r.Rule) -> Iterator[Account]:
        for dependent, head in self._arguments(rule):
            pins = dict.fromkeys([pin(dependent, self._dependent), pin(head, self._head)])
            yield from filter(None, [self._tracer.account(rule, Goal(tuple(pins)))])
        yield from filter(None, (self._in_slot(rule, *each) for each in self._slots(rule)))

    def _in_slot(self, rule: r.Rule, action: r.Fill, slot: Slot) -> Account | None:
        """A slot is asked about as the context that it amounts to."""
        side = "before" if self._dependent < self._head else "after"
        if slot.side not in (None, side):
            return None
        dependent = p.Capture(_DEPENDENT, p.One(slot.test))
        gap = p.Repeat(p.One(p.Always()), 0, slot.within - 1 if slot.within else None)
        sides = (p.Sequence((dependent, gap)), None) if side == "before" else (None, p.Sequence((gap, dependent)))
        agreements = (r.IfAgree(slot.agreeing, (_DEPENDENT, action.target.capture)),) * bool(slot.agreeing)
        declared = self._tracer.definitions.named("slot", slot.name)
        asked = replace(
            rule,
            contexts=(*rule.contexts, r.Context(*sides)),
            agreements=rule.agreements + agreements,
            span=declared.span,
        )
        account = self._tracer.account(asked, Goal((Pin(_DEPENDENT, self._dependent), pin(action.target, self._head))))
        if account is None:
            return None
        step = CausalStep("slot", slot.name, f"That is for the slot `{slot.name}`.", declared.span)
        findings = [
            it._replace(causes=(step, *it.causes)) if it.features or (it.item and it.word == self._dependent) else it
            for it in account.findings
        ]
        return account._replace(findings=(*findings, *self._in_frames(rule, action, slot, bool(findings))))

    def _in_frames(self, rule: r.Rule, action: r.Fill, slot: Slot, is_stopped: bool) -> Iterator[Finding]:
        """That no frame of the head has the slot, or else who got the dependent."""
        frames, head = action.frames, self._word(self._head)
        *_, item = headed_by(self._recording.roots[self._history.level_numbers[rule.name]], self._head)
        own = [
            each for test, listed in frames.entries if self._tracer.aligner.tests.holds(test, item) for each in listed
        ]
        table = self._tracer.definitions.named("frames", frames.name)
        if not any(slot in place for frame in own or frames.default for place in frame):
            lemma = f"“{item.whole()[0].lemma}”" if item.whole()[0].lemma else head
            message = (
                f"No frame of {lemma} in `{frames.name}` has it." if own else f"{lemma} is not in `{frames.name}`."
            )
            step = CausalStep("frames", frames.name, message, table.span)
            yield Finding(
                f"needs a frame with the slot `{slot.name}` for {head}", o.ENTRY, word=self._head, causes=(step,)
            )
        elif not is_stopped:
            fillings = (it for match in self._recording.matches if match.rule == rule.name for it in match.fillings)
            frame = next((" ".join(map("|".join, it.frame)) for it in fillings if it.head == self._head), "")
            step = CausalStep(
                "frames", frames.name, f"From `{frames.name}`, {head} took the frame “{frame}”.", table.span
            )
            clause = (
                f"could put {self._word(self._dependent)} in the slot `{slot.name}`, but shared the words out otherwise"
            )
            yield Finding(clause, 1, "lost", causes=(step,), rule=rule.name)


def _explanation(rule: r.Rule, account: Account | None, summary: str) -> Explanation:
    attempt = account and account.attempt
    return attempt.explanation("item", summary) if attempt else Explanation(rule.name, "item", summary)


def _capture_order(pattern: p.Pattern) -> Iterator[set[str]]:
    """The captures of each part that comes once, from left to right."""
    pending = [pattern]
    while pending:
        part = pending.pop()
        if isinstance(part, p.Sequence | p.Agree | p.Free):
            pending += reversed(part.parts if isinstance(part, p.Sequence) else [part.body])
        else:
            yield p.captures_in(part)
