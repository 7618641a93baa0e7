"""Mistakes that can be proved from a grammar's automata alone."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

from chunkwright.engine import limits
from chunkwright.engine.atoms import Atoms
from chunkwright.engine.matchers import Matcher
from chunkwright.engine.possible import ANOTHER, CATEGORY, OTHER, Domains, Known, cases, decide
from chunkwright.engine.signature import Signature
from chunkwright.engine.terms import Letter, Term
from chunkwright.language import patterns as p
from chunkwright.language.printing import show_pattern
from chunkwright.language.rules import Cascade, Context, Group, Level, Rule
from chunkwright.model.errors import Diagnostic, Progress, Span
from chunkwright.model.words import Numbering

STEPS_A_PROOF, STEPS_IN_ALL, STEPS_WHEN_SPENT = 40_000, 100_000, 1_000
"""A search that takes more steps proves nothing, and stays silent."""
MOST_RIVALS = 100

State = tuple[frozenset[Term], frozenset[Term]]


def static_warnings(cascade: Cascade, progress: Progress | None = None) -> list[Diagnostic]:
    prover = Prover()
    found = []
    rules = [(level, index, rule) for level in cascade.levels for index, rule in enumerate(level.rules)]
    for number, (level, index, rule) in enumerate(rules):
        if progress:
            progress(number / len(rules))
        prover.atoms.terms.renew_allowance()
        with suppress(limits.TooLarge):
            found += [Diagnostic(span, text, "warning") for span, text in prover.faults(level, index, rule)]
    return found


class Prover:
    def __init__(self) -> None:
        self.atoms = Atoms(Signature())
        self.steps = STEPS_IN_ALL
        self._matchers: dict[str, Matcher] = {}
        self._contexts: Numbering[Context] = Numbering()
        self._contexts_of: dict[str, frozenset[int]] = {}
        self._words_of: dict[Matcher, set[str]] = {}
        self._first_categories: dict[Matcher, set[str] | None] = {}

    def faults(self, level: Level, index: int, rule: Rule) -> Iterator[tuple[Span, str]]:
        matcher = self._compiled(rule)
        if not _only_positive(rule.pattern) and self.covered(matcher, []):
            yield rule.span, f"rule {rule.name} can match nothing: no row of items fits its pattern"
            return
        if matcher.term.endings[0] is not None:
            yield rule.span, f"the pattern of rule {rule.name} can match nothing at all; such a match never fires"
        yield from self._vacuous_contexts(rule)
        rivals = self._takers(level, index, matcher) if level.in_order else self._competitors(level, index)
        if level.in_order:
            winners = [rival for rival in rivals if self._beaten(matcher, [rival])][:1]
        elif (rivals := self._likeliest(matcher, rivals)) and self._beaten(matcher, rivals):
            winners = [rival for rival in rivals if self._beaten(matcher, [rival])][:1] or self._needed(matcher, rivals)
        else:
            winners = []
        if winners:
            names = " and ".join(rival.name for rival in winners)
            how = "comes earlier and matches" if len(winners) == 1 else "come earlier and between them match"
            yield rule.span, f"rule {rule.name} can never win: {names} {how} all that it does"

    def _vacuous_contexts(self, rule: Rule) -> Iterator[tuple[Span, str]]:
        for context in rule.contexts:
            sides = [side for side in (context.left, context.right) if side]
            total = [side for side, left in ((context.left, True), (context.right, False)) if self._any_row(side, left)]
            empty = [side for side in sides if self.atoms.matcher(side).term.endings[0] is not None or side in total]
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
        endings = self.atoms.matcher(side).term.endings
        if endings[0] is not None or endings[2 if left else 1] is None:
            return False
        some, rest = (p.Repeat(p.One(p.Always()), least, None) for least in (1, 0))
        rows, holding = ((p.Edge(False), some), (rest, side)) if left else ((some, p.Edge(True)), (side, rest))
        return self.covered(self.atoms.matcher(p.Sequence(rows)), [self.atoms.matcher(p.Sequence(holding))])

    def _competitors(self, level: Level, index: int) -> list[Rule]:
        """The earlier rules whose conditions hold whenever this one's do."""
        mine, earlier = self._conditions(level.rules[index]), level.rules[:index]
        return [rule for rule in earlier if not rule.agreements and self._conditions(rule) <= mine]

    def _conditions(self, rule: Rule) -> frozenset[int]:
        if rule.name not in self._contexts_of:
            self._contexts_of[rule.name] = frozenset(self._contexts[context] for context in rule.contexts)
        return self._contexts_of[rule.name]

    def _likeliest(self, matcher: Matcher, rivals: list[Rule]) -> list[Rule]:
        """Of very many rivals, only those that test for the same words as this rule, or for none, are looked at."""
        if len(rivals) > MOST_RIVALS:
            mine = self._words(matcher)
            rivals = [each for each in rivals if not (own := self._words(self._compiled(each))) or own & mine]
        return self._overlapping(matcher, rivals)[-MOST_RIVALS:]

    def _words(self, matcher: Matcher) -> set[str]:
        if matcher not in self._words_of:
            tests = [part for part in p.walk(matcher.pattern) if isinstance(part, p.OneOf) and part.attribute == "form"]
            small = all(len(test.texts) < 100 for test in tests)
            self._words_of[matcher] = {p.fold(text, "ia") for test in tests if small for text in test.texts}
        return self._words_of[matcher]

    def _overlapping(self, matcher: Matcher, rivals: list[Rule]) -> list[Rule]:
        """The rivals that could start where this rule does, going by categories alone."""
        mine = self._categories(matcher)
        theirs = [self._categories(self._compiled(rival)) for rival in rivals]
        return [rival for rival, own in zip(rivals, theirs, strict=True) if mine is None or own is None or mine & own]

    def _categories(self, matcher: Matcher) -> set[str] | None:
        """The categories that a match can start with, or None for any."""
        if matcher not in self._first_categories:
            tests = [test for _, test in self._tests(frozenset([matcher.term]))]
            named = Domains(tests, frozenset()).values(CATEGORY)
            able = {str(name) for name in named if any(decide(test, {CATEGORY: name}) is not False for test in tests)}
            self._first_categories[matcher] = able if matcher.term.strict and OTHER not in able else None
        return self._first_categories[matcher]

    def _compiled(self, rule: Rule) -> Matcher:
        if rule.name not in self._matchers:
            self._matchers[rule.name] = self.atoms.matcher(rule.pattern)
        return self._matchers[rule.name]

    def _takers(self, level: Level, index: int, matcher: Matcher) -> list[Rule]:
        """In order, the rules just before that group all they match, under labels that this rule cannot take."""
        takers, tests = [], [self.atoms.tests.seen[number] for number in matcher.alphabet.numbers]
        for rule in reversed(level.rules[:index]):
            group = rule.actions[0] if len(rule.actions) == 1 else None
            if not isinstance(group, Group) or group.target or not _only_positive(matcher.pattern, True):
                break
            if any(decide(test, {CATEGORY: group.label}) is not False for test in tests):
                break
            if not rule.contexts and not rule.agreements:
                takers.append(rule)
        return takers[::-1]

    def _beaten(self, matcher: Matcher, rivals: Sequence[Rule]) -> bool:
        return self.covered(matcher, [self._compiled(rule) for rule in rivals])

    def _needed(self, matcher: Matcher, rivals: list[Rule]) -> list[Rule]:
        for rival in rivals[::-1]:
            if self._beaten(matcher, rest := [other for other in rivals if other is not rival]):
                rivals = rest
        return rivals

    def covered(self, matcher: Matcher, others: Sequence[Matcher]) -> bool:
        """Whether it is proved that the others match every row of one item or more that this one matches."""
        if any(other.term is matcher.term for other in others):
            return True
        start: State = (frozenset([matcher.term]), frozenset(other.term for other in others))
        features = frozenset(name for each in (matcher, *others) for name in each.alphabet.features)
        anchored = any(each.anchored for each in (matcher, *others))
        numbers = {number for each in (matcher, *others) for number in each.alphabet.numbers}
        domains = Domains([self.atoms.tests.seen[number] for number in numbers], features)
        # A row that only this rule matches is nearly always among the plainest readings, so those are tried first.
        return all(self._no_witness(start, anchored, domains, width) for width in (1, None))

    def _no_witness(self, start: State, anchored: bool, domains: Domains, width: int | None) -> bool:
        pending = [self._successors(start, at_start, domains, width) for at_start in {False, anchored}]
        seen: set[State] = set()
        stop = self.steps - (STEPS_A_PROOF if self.steps > 0 else STEPS_WHEN_SPENT)
        while pending:
            state = next(pending[-1], None)
            if self.steps <= stop:
                return False
            if state is None:
                pending.pop()
            elif state[0] and state not in seen:
                seen.add(state)
                if any(_accepts(state[0], at_end) and not _accepts(state[1], at_end) for at_end in (0, 1)):
                    return False
                pending.append(self._successors(state, False, domains, width))
        return True

    def _successors(self, state: State, at_start: bool, domains: Domains, width: int | None) -> Iterator[State]:
        """The rule's own tests are settled first, so that readings which it cannot take are not looked into."""
        own, all_tests = self._tests(state[0]), self._tests(state[0] | state[1])
        tests = [test for _, test in all_tests]
        agreeing = sorted(domains.agreeing) if any(term.agrees for term in state[0] | state[1]) else []

        def step(terms: frozenset[Term], known: Known, tests: list[tuple[int, p.Test]]) -> frozenset[Term]:
            self.steps -= 1 + len(tests) // 2
            values = frozenset((name, str(known[name])) for name in agreeing if known.get(name))
            letter: Letter = (sum(bit for bit, test in tests if decide(test, known) is True), values)
            return frozenset(way.rest for term in terms for way in term.ways(letter, at_start))

        settled = cases([test for _, test in own], () if width else agreeing, {}, domains)
        if width and agreeing:  # Two kinds of reading that agree in nothing.
            settled = ({**dict.fromkeys(agreeing, value), **known} for known in settled for value in (OTHER, ANOTHER))
        for known in settled:
            mine = step(state[0], known, own)
            for more in islice(cases(tests, (), known, domains), width) if mine else [known]:
                yield mine, step(state[1], more, all_tests) if mine else mine

    def _tests(self, terms: frozenset[Term]) -> list[tuple[int, p.Test]]:
        bits = 0
        for term in terms:
            bits |= term.first
        numbers = [number for number, digit in enumerate(bin(bits)[:1:-1]) if digit == "1"]
        return [(1 << number, self.atoms.tests.seen[number]) for number in numbers]


def _accepts(terms: frozenset[Term], at_end: int) -> bool:
    return any(term.endings[at_end] is not None for term in terms)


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
