"""Mistakes that can be proved from a grammar's automata alone."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial, reduce
from itertools import islice
from operator import or_
from typing import NamedTuple

from chunkwright.engine import limits
from chunkwright.engine.compile.program import Program
from chunkwright.engine.compile.signature import Signature
from chunkwright.engine.compile.terms import Letter, Matcher, Term, numbers_in
from chunkwright.engine.lint.possible import ABSENT, ANOTHER, CATEGORY, OTHER, Domains, Known, cases, decide
from chunkwright.language import patterns as p
from chunkwright.language.printing import show_pattern
from chunkwright.language.rules import Cascade, Context, Group, Level, Rule
from chunkwright.model.errors import Diagnostic, Progress, Span
from chunkwright.model.words import Numbering

STEPS_A_PROOF, STEPS_IN_ALL = 40_000, 100_000
"""A search that takes more steps proves nothing, and stays silent."""
STEPS_WHEN_SPENT = 2_000
"""What all the searches about one rule may take together, once `STEPS_IN_ALL` are gone."""
MOST_RIVALS = 100

State = tuple[frozenset[Term], frozenset[Term]]


class Witness(NamedTuple):
    """A row that one pattern matches and some others do not."""

    readings: tuple[Known, ...]
    at_start: bool
    at_end: int


class Plainest:
    """A reading of which all that is not `known` is as plain as can be, and the moves that terms make on it."""

    def __init__(self, known: Known) -> None:
        self.known = dict(known)
        self.values = frozenset((name, str(own)) for name, own in known.items() if isinstance(name, str) and own)
        self.moves: dict[tuple[frozenset[Term], bool], frozenset[Term]] = {}

    def passes(self, test: p.Test) -> bool:
        while not isinstance(verdict := decide(test, self.known), bool):
            variable = verdict[0]
            self.known[variable] = OTHER if variable == CATEGORY else ABSENT if isinstance(variable, str) else False
        return verdict


class Index:
    """Sets of a level's rules, with a bit for each rule, by what they mention."""

    def __init__(self) -> None:
        self._rules: dict[Hashable, int] = defaultdict(int)

    def add(self, number: int, keys: Iterable[Hashable] | None) -> None:
        """With None, the rule is found whatever is asked for."""
        for key in [None] if keys is None else keys:
            self._rules[key] |= 1 << number

    def sharing(self, keys: Iterable[Hashable]) -> int:
        return reduce(or_, [self._rules[key] for key in keys], self._rules[None])


def static_warnings(cascade: Cascade, progress: Progress | None = None) -> list[Diagnostic]:
    prover = Prover()
    found = []
    rules = [(level, index, rule) for level in cascade.levels for index, rule in enumerate(level.rules)]
    for number, (level, index, rule) in enumerate(rules):
        if progress:
            prover.pulse = partial(progress, number / len(rules))
            prover.pulse()
        prover.terms.machine.renew_allowance()
        with suppress(limits.TooLarge, RecursionError):
            found += [Diagnostic(span, text, "warning") for span, text in prover.faults(level, index, rule)]
    return found


class Prover:
    """`pulse` is called at each move of a search, and may raise to stop it."""

    def __init__(self) -> None:
        self.pulse: Callable[[], object] = lambda: None
        self.terms = Program(Signature()).terms
        self.steps = STEPS_IN_ALL
        self._matchers: dict[str, Matcher] = {}
        self._contexts: Numbering[Context] = Numbering()
        self._contexts_of: dict[str, frozenset[int]] = {}
        self._indexes: dict[int, tuple[Index, Index, Index]] = defaultdict(lambda: (Index(), Index(), Index()))
        self._examples: dict[Matcher, Witness | bool] = {}
        self._readings: dict[Hashable, Plainest] = {}
        self._last_step: int | None = None

    def faults(self, level: Level, index: int, rule: Rule) -> Iterator[tuple[Span, str]]:
        """To be asked about a level's rules in their order."""
        self._last_step = None
        matcher = self._compiled(rule)
        if not _only_positive(rule.pattern) and self._example(matcher) is True:
            yield rule.span, f"rule {rule.name} can match nothing: no row of items fits its pattern"
            return
        if matcher.term.endings[0]:
            yield rule.span, f"the pattern of rule {rule.name} can match nothing at all; such a match never fires"
        yield from self._vacuous_contexts(rule)
        if level.stepwise and level.in_order:
            return
        rivals = self._takers(level, index, matcher) if level.in_order else self._competitors(level, index, matcher)
        if winners := self._winners(matcher, rivals, together=not level.in_order):
            names = " and ".join(rival.name for rival in winners)
            how = "comes earlier and matches" if len(winners) == 1 else "come earlier and between them match"
            yield rule.span, f"rule {rule.name} can never win: {names} {how} all that it does"

    def _vacuous_contexts(self, rule: Rule) -> Iterator[tuple[Span, str]]:
        for context in rule.contexts:
            sides = [side for side in (context.left, context.right) if side]
            total = [side for side, left in ((context.left, True), (context.right, False)) if self._any_row(side, left)]
            empty = [side for side in sides if self.terms.matcher(side).term.endings[0] or side in total]
            if context.negated and len(empty) == len(sides):
                yield context.span, f"this context always holds, so with `unless` rule {rule.name} never fires"
            elif bare := [side for side in empty if p.captures_in(side) and side not in total]:
                cause = "its shortest match has no items, so it captures nothing"
                yield context.span, f"the context `{show_pattern(bare[0], most=4)}` always holds: {cause}"
            elif idle := [side for side in empty if not p.captures_in(side)]:
                shown = show_pattern(idle[0], most=4)
                cause = "it fits any row" if idle[0] in total else "it can match no items at all"
                yield context.span, f"the context `{shown}` always holds, because {cause}"

    def _any_row(self, side: p.Pattern | None, left: bool) -> bool:
        """Whether a context that needs an item, or the row's edge, holds whatever there is."""
        if side is None:
            return False
        endings = self.terms.matcher(side).term.endings
        if endings[0] or not endings[2 if left else 1]:
            return False
        some, rest = (p.Repeat(p.One(p.Always()), least, None) for least in (1, 0))
        rows, holding = ((p.Edge(False), some), (rest, side)) if left else ((some, p.Edge(True)), (side, rest))
        return self.covered(self.terms.matcher(p.Sequence(rows)), [self.terms.matcher(p.Sequence(holding))])

    def _competitors(self, level: Level, index: int, matcher: Matcher) -> list[Rule]:
        """The nearest earlier rules that could start where this one does, and whose conditions hold if its own do.

        Of very many, only those that test for the same words as this rule, or for none, are looked at.
        """
        by_context, by_word, by_category = self._indexes[id(level)]
        rule = level.rules[index]
        mine, words, categories = self._conditions(rule), _words(rule.pattern), self._categories(matcher)
        found = by_context.sharing(mine)
        if not rule.agreements and not rule.sifts:
            by_context.add(index, mine or None)
            by_word.add(index, words or None)
            by_category.add(index, categories)
        if found.bit_count() > MOST_RIVALS:
            found &= by_word.sharing(words)
        if categories is not None:
            found &= by_category.sharing(categories)
        rivals: list[Rule] = []
        while found and len(rivals) < MOST_RIVALS:
            number = found.bit_length() - 1
            found ^= 1 << number
            if self._conditions(level.rules[number]) <= mine:
                rivals.append(level.rules[number])
        return rivals[::-1]

    def _conditions(self, rule: Rule) -> frozenset[int]:
        if rule.name not in self._contexts_of:
            self._contexts_of[rule.name] = frozenset(self._contexts[context] for context in rule.contexts)
        return self._contexts_of[rule.name]

    def _categories(self, matcher: Matcher) -> set[str] | None:
        """The categories that a match can start with, or None for any."""
        tests = [test for _, test in self._tests(frozenset([matcher.term]))]
        named = Domains(tests, frozenset()).values(CATEGORY)
        able = {str(name) for name in named if any(decide(test, {CATEGORY: name}) is not False for test in tests)}
        return able if matcher.term.strict and OTHER not in able else None

    def _compiled(self, rule: Rule) -> Matcher:
        if rule.name not in self._matchers:
            self._matchers[rule.name] = self.terms.matcher(rule.pattern)
        return self._matchers[rule.name]

    def _takers(self, level: Level, index: int, matcher: Matcher) -> list[Rule]:
        """In order, the rules just before that group all they match, under labels that this rule cannot take."""
        takers, tests = [], matcher.tests.values()
        harmless: set[str] = set()
        for rule in reversed(level.rules[:index]) if _only_positive(matcher.pattern, True) else ():
            group = rule.actions[0] if len(rule.actions) == 1 else None
            if not isinstance(group, Group) or group.target:
                break
            if group.label not in harmless and any(
                decide(test, {CATEGORY: group.label}) is not False for test in tests
            ):
                break
            harmless.add(group.label)
            if not rule.contexts and not rule.agreements:
                takers.append(rule)
        return takers[::-1]

    def _winners(self, matcher: Matcher, rivals: list[Rule], together: bool) -> list[Rule]:
        """The first rival that matches all that this rule does or, with `together`, some that do so between them.

        Searches are dear, and most of all with many rivals. Trying a witness on a rival is cheap, so a search is
        made only with rivals that match the witnesses found so far.
        """
        if not rivals or isinstance(first := self._example(matcher), bool):
            return [rival for rival in rivals if self._compiled(rival).term is matcher.term][:1]
        alone = self._matching(first, rivals)
        chosen = alone[:1]
        while alone:
            outcome = self._search(matcher, [self._compiled(alone[0])])
            if outcome is True:
                return alone[:1]
            alone = self._matching(outcome, alone[1:]) if outcome else alone[1:]
        while together and chosen and (outcome := self._search(matcher, list(map(self._compiled, chosen)))):
            names = {rule.name for rule in chosen}
            if outcome is True:
                return self._needed(matcher, [rival for rival in rivals if rival.name in names])
            more = self._matching(outcome, [rival for rival in rivals if rival.name not in names])
            if not more:
                break
            chosen.append(more[0])
        return []

    def _example(self, matcher: Matcher) -> Witness | bool:
        if matcher not in self._examples:
            self._examples[matcher] = self._search(matcher, [])
        return self._examples[matcher]

    def _matching(self, witness: Witness, rivals: list[Rule]) -> list[Rule]:
        first, *rest = [self._plainest(known) for known in witness.readings]
        found = []
        for rival in rivals:
            terms = self._moved(frozenset([self._compiled(rival).term]), first, witness.at_start)
            for reading in rest:
                if not terms:
                    break
                terms = self._moved(terms, reading, False)
            if terms and _accepts(terms, witness.at_end):
                found.append(rival)
        return found

    def _plainest(self, known: Known) -> Plainest:
        key = frozenset(known.items())
        return self._readings.get(key) or self._readings.setdefault(key, Plainest(known))

    def _moved(self, terms: frozenset[Term], reading: Plainest, at_start: bool) -> frozenset[Term]:
        moved = reading.moves.get((terms, at_start))
        if moved is None:
            letter = sum(bit for bit, test in self._tests(terms) if reading.passes(test)), reading.values
            moved = reading.moves[terms, at_start] = _after(terms, letter, at_start)
        return moved

    def _needed(self, matcher: Matcher, rivals: list[Rule]) -> list[Rule]:
        for rival in rivals[::-1]:
            rest = [other for other in rivals if other is not rival]
            if self.covered(matcher, list(map(self._compiled, rest))):
                rivals = rest
        return rivals

    def covered(self, matcher: Matcher, others: Sequence[Matcher]) -> bool:
        """Whether it is proved that the others match every row of one item or more that this one matches."""
        return self._search(matcher, others) is True

    def _search(self, matcher: Matcher, others: Sequence[Matcher]) -> Witness | bool:
        """A row that only this pattern matches; True if there is none; False if the search takes too long."""
        if any(other.term is matcher.term for other in others):
            return True
        start: State = (frozenset([matcher.term]), frozenset(other.term for other in others))
        features = frozenset(name for each in (matcher, *others) for name in each.features)
        anchored = any(each.anchored for each in (matcher, *others))
        domains = Domains([test for each in (matcher, *others) for test in each.tests.values()], features)
        # A row that only this rule matches is nearly always among the plainest readings, so those are tried first.
        outcome = self._walk(start, anchored, domains, 1)
        return self._walk(start, anchored, domains, None) if outcome is True else outcome

    def _walk(self, start: State, anchored: bool, domains: Domains, width: int | None) -> Witness | bool:
        seen: set[State] = set()
        if self.steps <= 0 and self._last_step is None:
            self._last_step = self.steps - STEPS_WHEN_SPENT
        stop = self.steps - STEPS_A_PROOF if self._last_step is None else self._last_step
        for at_start in (True, False) if anchored else (False,):
            pending, row = [self._successors(start, at_start, domains, width)], list[Known]()
            while pending:
                found = next(pending[-1], None)
                if self.steps <= stop:
                    return False
                if found is None:
                    pending.pop()
                    continue
                known, state = found
                if state[0] and state not in seen:
                    seen.add(state)
                    row[len(pending) - 1 :] = [known]
                    for at_end in (0, 1):
                        if _accepts(state[0], at_end) and not _accepts(state[1], at_end):
                            return Witness(tuple(row), at_start, at_end)
                    pending.append(self._successors(state, False, domains, width))
        return True

    def _successors(
        self, state: State, at_start: bool, domains: Domains, width: int | None
    ) -> Iterator[tuple[Known, State]]:
        """The rule's own tests are settled first, so that readings which it cannot take are not looked into."""
        own, all_tests = self._tests(state[0]), self._tests(state[0] | state[1])
        tests = [test for _, test in all_tests]
        agreeing = sorted(domains.agreeing) if any(term.agrees for term in state[0] | state[1]) else []

        def step(terms: frozenset[Term], known: Known, tests: list[tuple[int, p.Test]]) -> frozenset[Term]:
            self.pulse()
            self.steps -= 1 + len(tests) // 2
            values = frozenset((name, str(known[name])) for name in agreeing if known.get(name))
            letter: Letter = (sum(bit for bit, test in tests if decide(test, known) is True), values)
            return _after(terms, letter, at_start)

        settled = cases([test for _, test in own], () if width else agreeing, {}, domains)
        if width and agreeing:  # Two kinds of reading that agree in nothing.
            settled = ({**dict.fromkeys(agreeing, value), **known} for known in settled for value in (OTHER, ANOTHER))
        for known in settled:
            mine = step(state[0], known, own)
            for more in islice(cases(tests, (), known, domains), width) if mine else [known]:
                yield more, (mine, step(state[1], more, all_tests) if mine else mine)

    def _tests(self, terms: frozenset[Term]) -> list[tuple[int, p.Test]]:
        numbers = numbers_in(reduce(or_, [term.first for term in terms], 0))
        return [(1 << number, self.terms.patterns.tests.seen[number]) for number in numbers]


def _words(pattern: p.Pattern) -> set[str]:
    tests = [part for part in p.walk(pattern) if isinstance(part, p.OneOf) and part.attribute == "form"]
    small = all(len(test.texts) < 100 for test in tests)
    return {p.fold(text, "ia") for test in tests if small for text in test.texts}


def _after(terms: frozenset[Term], letter: Letter, at_start: bool) -> frozenset[Term]:
    return frozenset(way.move.rest for term in terms for way in term.ways(letter, at_start))


def _accepts(terms: frozenset[Term], at_end: int) -> bool:
    return any(term.endings[at_end] for term in terms)


def _only_positive(pattern: p.Pattern, loosely: bool = False) -> bool:
    """Whether the pattern has no complement and, unless `loosely`, nothing else that could contradict itself."""
    parts = p.walk(pattern, False)
    if loosely:
        return not any(isinstance(part, p.Complement) for part in parts)
    compound = (part for part in parts if isinstance(part, p.AllOf))
    return not any(isinstance(part, p.Complement | p.Both | p.Edge | p.Agree | p.Not) for part in parts) and all(
        len(aspects := [getattr(test, "attribute", type(test)) for test in part.tests]) == len(set(aspects))
        for part in compound
    )
