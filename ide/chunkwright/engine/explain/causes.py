"""Follows what stops a rule back to its root: through definitions, lists and features, to earlier rules.

What is there and should not be is put down to the rule that made it so. For what is missing, each earlier rule that
could have made it is asked in turn why it did not, and the one that came closest answers. Databases call this why-not
provenance (Chapman and Jagadish, "Why not?", 2009).
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple, assert_never

from chunkwright.engine.explain import makers
from chunkwright.engine.explain import obstacles as o
from chunkwright.engine.explain.additions import by_lexicon
from chunkwright.engine.explain.alignment import Aligner, Alignment, Goal, can_agree
from chunkwright.engine.explain.attempts import Attempt, categories, shown, smallest, values_in
from chunkwright.engine.explain.definitions import Definitions
from chunkwright.engine.explain.history import History
from chunkwright.engine.explain.item_tests import texts_of
from chunkwright.engine.explain.items import Item, headed_by
from chunkwright.engine.explain.recording import Recording
from chunkwright.language import patterns as p
from chunkwright.language.printing import show_context, show_pattern, show_test
from chunkwright.language.rules import Declared, Level, Rule
from chunkwright.model.corpus import Corpus
from chunkwright.model.errors import Progress, Span
from chunkwright.model.trace import CausalStep, MissingEntry, Reason

_MOST_DEPTH, _MOST_ALIGNMENTS, _MOST_ROWS, _MOST_BESIDES = 5, 1500, 4, 3
CLOSE = 2 * o.CATEGORY - 1
"""An earlier rule that is further than this from a match is no cause."""


class Finding(NamedTuple):
    """An obstacle, traced. The `clause` follows the rule's name, and the `note` says what the input has at the root."""

    clause: str
    cost: int
    reason: Reason = "item"
    word: int | None = None
    causes: tuple[CausalStep, ...] = ()
    note: str = ""
    rule: str | None = None
    features: tuple[str, ...] = ()
    item: Item | None = None


class Account(NamedTuple):
    """Why one rule did not reach a goal. The chief finding is first. With none, the rule did match there."""

    findings: tuple[Finding, ...]
    attempt: Attempt | None

    @property
    def cost(self) -> int:
        return sum(finding.cost for finding in self.findings)

    def besides(self, chief: Finding) -> tuple[str, ...]:
        """The first few other obstacles. Where an item is of the wrong kind, all else about it goes without saying."""
        strangers = {it.item: it for it in reversed(self.findings) if it.item and it.cost >= o.CATEGORY}
        others = [it for it in self.findings if it.clause != chief.clause]
        others = [it for it in others if it.item not in strangers or it is strangers[it.item]]
        return tuple(dict.fromkeys(f"It also {it.clause}." for it in others))[:_MOST_BESIDES]


class _Asking(NamedTuple):
    """The statement whose tests fail, in the scan `before`, and the test on one item that is being taken apart."""

    statement: Span
    before: int
    depth: int
    whole: p.Test | None = None
    pinned: bool = False


class Tracer:
    def __init__(self, recording: Recording, corpus: Corpus, index: int, pulse: Progress | None = None) -> None:
        self._given = [corpus.lexicon.words[number] for number in corpus.ids_of(index)]
        self.aligner = Aligner(recording, corpus.lexicon, self._given, pulse)
        self.history, self.definitions = History(recording, self.aligner), Definitions(recording.cascade)
        self._recording, self._quoted = recording, recording.scene.quoted
        self._style = recording.cascade.presentation.relations, 4, recording.cascade.names
        self._accounts: dict[tuple[str, Goal, int], Account | None] = {}
        self._alignments = 0

    def account(
        self, rule: Rule, goal: Goal, most: int = o.MOST_COST, before: int | None = None, depth: int = 0
    ) -> Account | None:
        """For the row on which the rule comes closest, among the scans `before` one. None if it comes close on none."""
        history, scans, (low, high) = self.history, self._recording.scans, goal.extent
        level, found = history.level_of(rule), list[tuple[Alignment, int]]()
        numbers = [number for number in history.scans_of[rule.name] if before is None or number < before]
        rows = [it for it in numbers if scans[it].parent.start <= low and high <= scans[it].parent.end]
        self._alignments = self._alignments + 1 if depth else 0
        for number in dict.fromkeys([*rows[:1], *rows[1 - _MOST_ROWS :]]):
            if alignment := self.aligner.align(level, rule, scans[number].parent, goal, most):
                found.append((alignment, number))
                most = alignment.cost - 1
        if found:
            return self.traced(rule, *found[-1], depth)
        return None if rows or not level.inside else self._from_outside(rule, goal, numbers, most, before, depth)

    def _from_outside(
        self, rule: Rule, goal: Goal, numbers: list[int], most: int, before: int | None, depth: int
    ) -> Account | None:
        """None of the phrases that the rule runs inside has all the words."""
        history, level, parents = self.history, self.history.level_of(rule), self._recording.scans
        first = history.first_scan(place := history.level_numbers[rule.name])
        if before is not None and first > before:
            return None
        words, phrases = [pin.word for pin in goal.pins], [parents[number].parent for number in numbers]
        free = {(phrase.start, phrase.end) for phrase in phrases}
        alignment = self.aligner.align(level, rule, self._recording.roots[place], goal, most - o.CATEGORY, free)
        if alignment is None:
            return None
        phrase = next((it for word in reversed(words) for it in phrases if it.start <= word < it.end), None)
        outside = [word for word in words if not phrase or not phrase.start <= word < phrase.end]
        obstacle = (
            o.Outside(phrase, outside[0], level.inside) if phrase and outside else o.Unscanned(level, goal.extent[0])
        )
        asking = _Asking(rule.span, first, depth)
        chief = self._finding(obstacle, asking)._replace(reason="context")
        return Account((chief, *self._findings(alignment, asking)), None)

    def traced(self, rule: Rule, alignment: Alignment, number: int, depth: int = 0) -> Account:
        """For an alignment on the row of the scan with this number."""
        scan, level = self._recording.scans[number], self.history.level_of(rule)
        findings, attempt = self._findings(alignment, _Asking(rule.span, number, depth)), None
        row = self.history.row(level, scan.parent)
        places = [at for at, item in enumerate(row) if item.address == alignment.stretch[0].address]
        if places and not any(isinstance(obstacle, o.Buried) for obstacle in alignment.obstacles[: alignment.own]):
            first, end = places[0], places[0] + len(alignment.stretch)
            attempt = Attempt(self._recording, level, rule, row[:first], row[first:end], row[end:])
            if not alignment.own and not attempt.matches() and (clash := attempt.disagreement()):
                clause = clash.summary.removeprefix(f"{attempt.name} ").removesuffix(".")
                findings.insert(0, Finding(clause, o.SMALL, "agreement", clash.word, features=clash.features))
            if not findings and (rival := self.history.rival(scan, attempt)):
                words = self._quoted(alignment.stretch[0].start, alignment.stretch[-1].end)
                cost = o.CATEGORY + 1 if depth and rival.name == rule.name else 1  # No order of rules would help.
                clause = f"loses {words} to another match"
                findings.append(Finding(clause, cost, "lost", None, (rival,), rule=rival.name))
        return Account(tuple(findings), attempt)

    def _findings(self, alignment: Alignment, asking: _Asking) -> list[Finding]:
        def rank(obstacle: o.Obstacle) -> int:
            return (
                0
                if isinstance(obstacle, o.Buried | o.OtherHead | o.Outside)
                else 2 - (isinstance(obstacle, o.Misfit) and obstacle.pinned)
            )

        found = []
        for at, obstacle in sorted(enumerate(alignment.obstacles), key=lambda pair: rank(pair[1])):
            for finding in self._parts(obstacle, asking):
                in_context = at >= alignment.own and finding.reason == "item"
                found.append(finding._replace(reason="context") if in_context else finding)
        return found

    def _parts(self, obstacle: o.Obstacle, asking: _Asking) -> list[Finding]:
        """Of the ways for an item to pass its test, that with the nearest root."""
        if not isinstance(obstacle, o.Misfit):
            return [self._finding(obstacle, asking)]
        asking = asking._replace(whole=obstacle.test, pinned=obstacle.pinned)
        options = [[it for part in option for it in self._parts(part, asking)] for option in obstacle.options]
        best = min(options, key=lambda findings: sum(finding.cost for finding in findings))
        best.sort(key=lambda finding: -finding.cost)
        if obstacle.filler and sum(finding.cost for finding in best) > o.FEATURE:
            return [self._finding(obstacle, asking)]
        return best

    def _finding(self, obstacle: o.Obstacle, asking: _Asking) -> Finding:
        history, cost = self.history, obstacle.cost
        match obstacle:
            case o.Unmet():
                return self._unmet(obstacle, asking)
            case o.Misfit(item, test):
                clause = f"cannot get past {shown(item)}, where it allows only `{show_test(test, *self._style)}`"
                named = [it for it in self.definitions.behind(asking.statement, test, test) if it.kind == "define"]
                return Finding(
                    clause, cost, word=item.start, causes=tuple(map(self.definitions.step, named)), item=item
                )
            case o.Intruder(item):
                return Finding(f"has no place for {shown(item)}", cost, word=item.start, item=item)
            case o.Absent(test, at):
                return self._absent(test, at, cost, asking)
            case o.Unlisted(entries, start, end):
                text = " ".join(word.form for word in self._recording.scene.words[start:end])
                causes = self._named(self.definitions.behind(asking.statement, None, entries), text, True, True)
                return Finding(f"needs {self._quoted(start, end)} to be in a list", cost, word=start, causes=causes)
            case o.Buried(item, word, True):
                level = self._recording.cascade.levels[self._recording.scans[asking.before].level]
                step = CausalStep(
                    "level", level.name, f"The level `{level.name}` steps over {shown(item)}.", level.span
                )
                return Finding(f"does not see {self._quoted(word, word + 1)}", cost, word=word, causes=(step,))
            case o.Buried(item, word):
                step = history.builder(item, word, word + 1)
                clause = f"does not see {self._quoted(word, word + 1)}, which is buried in a phrase"
                return Finding(clause, cost, "consumed", word, (step,), rule=step.name)
            case o.OtherHead(item, word):
                step, head = history.builder(item, word, word + 1), self._quoted(item.head, item.head + 1)
                clause = f"takes {shown(item)} by its head, which is {head} and not {self._quoted(word, word + 1)}"
                return Finding(clause, cost, "consumed", word, (step,), rule=step.name)
            case o.Outside(item, word, test):
                clause = f"looks only inside {shown(item)}, and {self._quoted(word, word + 1)} is outside it"
                own = Finding(clause, cost, word=word, causes=(history.builder(item, item.start, item.end),))
                return self._through_makers(own, lambda rule: makers.for_wider(rule, item, word, test), asking)
            case o.Unscanned(level, word):
                clause = f"does not run on {self._quoted(word, word + 1)}"
                return Finding(clause, cost, word=word, causes=(self.level_step(level),))
            case o.Unfit(pattern, start, end):
                negated = isinstance(pattern, p.Complement)
                text = show_pattern(pattern.body if isinstance(pattern, p.Complement) else pattern, *self._style)
                words = self._quoted(start, end) if start < end else "an empty stretch"
                return Finding(f"needs {words} {'not ' * negated}to match `{text}`", cost, word=min(start, end))
            case o.Excepted(context):
                return Finding(f"is stopped by its exception `{show_context(context, *self._style)}`", cost, "context")
            case o.Clash(features, items):
                features = smallest(sorted(features), lambda some: not can_agree(set(some), items))
                each = [
                    f"{shown(it)} is {values_in(map(it.scene.feats, own), features) or 'anything'}" for it, own in items
                ]
                clause = f"needs agreement in {' and '.join(features)}, and {' while '.join(each[:4])}"
                return Finding(clause, cost, "context", items[-1][0].head, features=features)
            case _:
                assert_never(obstacle)

    def level_step(self, level: Level) -> CausalStep:
        phrases = show_test(level.inside or p.Always(), *self._style)
        return CausalStep("level", level.name, f"The level `{level.name}` runs only inside `{phrases}`.", level.span)

    def _absent(self, test: p.Test, at: int, cost: int, asking: _Asking) -> Finding:
        count = len(self.history.inputs)
        place = f"before {self._quoted(at, at + 1)}" if at < count else "at the end"
        own = Finding(f"needs `{show_test(test, *self._style)}` {place}", cost, word=min(at, count - 1))
        labels = [it.name for it in (test.tests if isinstance(test, p.AnyOf) else [test]) if isinstance(it, p.Category)]
        for label in labels:
            if step := self.history.deleter(label, at, asking.before):
                return own._replace(causes=(step,), rule=step.name)
        return self._through_makers(
            own, lambda rule: (it for label in labels for it in makers.for_marker(rule, label, at)), asking
        )

    def _unmet(self, unmet: o.Unmet, asking: _Asking) -> Finding:
        item, test, wanted, cost = unmet
        names = self.definitions.behind(asking.statement, asking.whole, test)
        listed = names[-1].name if names and names[-1].kind == "list" else None
        clause = f"needs {shown(item)} {self._predicate(unmet, listed)}"
        if names and names[0].kind == "define" and f"`{names[0].name}`" not in clause:
            clause += f", for `{names[0].name}`"
        own = Finding(clause, cost, word=item.head if asking.pinned else item.start, item=item)
        texts = texts_of(item, test.attribute) if isinstance(test, p.OneOf | p.Like | p.Has) else []
        if isinstance(test, p.OneOf) and listed and any(texts):
            texts = [text for text in texts if text and (p.fold(text, test.flags) in test.texts) != wanted]
            return own._replace(causes=self._named(names, texts[0], wanted, cost == o.ENTRY))
        own = own._replace(causes=tuple(self.definitions.step(each) for each in names if each.kind == "define"))
        if wanted and isinstance(test, p.Category) and self._is_within_such(unmet, asking):
            return own._replace(cost=2 * cost)
        step = self.history.culprit(unmet, asking.before)
        if step:
            return own._replace(causes=(*own.causes, step), rule=step.name)
        traced = self._through_makers(
            own._replace(causes=()),
            lambda rule: makers.for_test(rule, unmet, asking.pinned, self.aligner.tests),
            asking,
        )
        if traced.causes:
            return traced._replace(causes=own.causes + traced.causes)
        if item.kind == "phrase" and wanted and isinstance(test, p.Children | p.IsWord):
            return own._replace(
                causes=(*own.causes, self.history.builder(item, item.start, item.end)), cost=traced.cost
            )
        return own._replace(note=self._in_input(item, test), cost=traced.cost)

    def _is_within_such(self, unmet: o.Unmet, asking: _Asking) -> bool:
        """Whether the phrase that is wanted exists, around the item. The rule's try at that one tells more."""
        scans = self._recording.scans
        root = self._recording.roots[scans[asking.before].level if asking.before < len(scans) else -1]
        outer = takewhile(lambda it: it.label != unmet.item.label, headed_by(root, unmet.item.head))
        return any(self.aligner.tests.holds(unmet.test, it) for it in outer if it.kind == "phrase")

    def _named(self, names: list[Declared], text: str, wanted: bool, is_likely: bool) -> tuple[CausalStep, ...]:
        def step(declared: Declared) -> CausalStep:
            message = f"“{text}” is {'not ' * wanted}in `{declared.name}`."
            entry = MissingEntry(declared.name, text) if wanted and is_likely else None
            return CausalStep("list", declared.name, message, declared.span, entry)

        return tuple(step(each) if each.kind == "list" else self.definitions.step(each) for each in names)

    def _through_makers(
        self, own: Finding, makers_of: Callable[[Rule], Iterable[makers.Maker]], asking: _Asking
    ) -> Finding:
        """With the earlier rule that came closest to giving what is missing as its cause, if any came close."""
        tried = list(self._tried(makers_of, asking))
        if not tried:
            return own._replace(cost=own.cost + 1)
        rule, deed, account = min(tried, key=lambda each: each[2].cost)
        chief = account.findings[0]
        step = self.history.step(rule.name, f"would {deed}, but {chief.clause}.")
        cost = min(account.cost + own.cost // o.FEATURE, own.cost + o.FEATURE)
        return own._replace(causes=(step, *chief.causes), note=chief.note, cost=cost)

    def _tried(
        self, makers_of: Callable[[Rule], Iterable[makers.Maker]], asking: _Asking
    ) -> Iterator[tuple[Rule, str, Account]]:
        most = CLOSE
        for rule in self.history.rules.values() if asking.depth < _MOST_DEPTH else ():
            for goal, deed in makers_of(rule):
                key = rule.name, goal, sum(number < asking.before for number in self.history.scans_of[rule.name])
                if key not in self._accounts and self._alignments < _MOST_ALIGNMENTS:
                    self._accounts[key] = None
                    self._accounts[key] = self.account(rule, goal, CLOSE, asking.before, asking.depth + 1)
                if (account := self._accounts.get(key)) and account.findings and account.cost <= most:
                    yield rule, deed, account

    def _predicate(self, unmet: o.Unmet, listed: str | None) -> str:
        test, to = unmet.test, "to" if unmet.wanted else "not to"
        match test:
            case p.OneOf("form") if listed:
                return f"{to} be in `{listed}`"
            case p.OneOf(attribute) if listed:
                return f"{to} have its {attribute} in `{listed}`"
            case p.OneOf(attribute) | p.Has(attribute) if attribute != "form":
                return f"{to} have {show_test(test, None, 4)[1:-1]}"
            case p.Role(relation, index):
                role = self._recording.cascade.presentation.relations[relation].roles[index]
                return f"to be the {role} of {'some' if unmet.wanted else 'no'} {relation}"
            case p.Like(attribute, expression):
                return (
                    f"{to} have its {attribute} match /{expression if len(expression) < 40 else expression[:38] + '…'}/"
                )
            case p.InField():
                return f"{to} have {show_test(test, None, 4)[1:-1]}"
            case p.Beside(pattern, after):
                return f"{to} have `{show_pattern(pattern, *self._style)}` {'after' if after else 'before'} it"
            case p.StreamTag(_, 0):
                return f"{to} have the tag {show_test(test)}"
            case p.IsWord():
                return f"{to} be a word"
            case p.Children(pattern):
                return f"{to} have parts that match `{show_pattern(pattern, *self._style)}`"
            case p.OneOf("form"):
                test = p.AllOf((p.IsWord(), test))
        return f"{to} be `{show_test(test, *self._style)}`"

    def _in_input(self, item: Item, test: p.Test) -> str:
        if item.kind == "marker":
            return ""
        word = self.history.inputs[item.head]
        if isinstance(test, p.Category):
            return f"In the input, {shown(word)} is {categories(word, False)}."
        if not isinstance(test, p.OneOf | p.Like | p.Has) or test.attribute == "form":
            return ""
        values = "|".join(filter(None, texts_of(word, test.attribute)))
        if not values and isinstance(test, p.Has) and self.aligner.tests.holds(test, word):
            return f"In the input, {shown(word)} has {test.attribute}."
        if added := by_lexicon(self._recording.cascade.preparation, self._given[item.head], test.attribute):
            return added
        return f"In the input, {shown(word)} has {f'{test.attribute}={values}' if values else f'no {test.attribute}'}."


def with_note(summary: str, finding: Finding) -> tuple[str, tuple[CausalStep, ...]]:
    """The summary and the causes, with the note after the last of them that a message tells."""
    causes, told = list(finding.causes), [at for at, it in enumerate(finding.causes) if it.kind != "define"]
    if finding.note and told:
        causes[told[-1]] = replace(causes[told[-1]], message=f"{causes[told[-1]].message} {finding.note}")
    return f"{summary} {finding.note}" if finding.note and not told else summary, tuple(causes)
