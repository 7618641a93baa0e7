"""One rule, compiled: its automata, what its result depends on, and the way to that result."""

from collections.abc import Iterator

from chunkwright.engine import kernels
from chunkwright.engine.actions import Performance, Plan
from chunkwright.engine.atoms import Atoms
from chunkwright.engine.cells import Forest, Match
from chunkwright.engine.matchers import Matcher
from chunkwright.engine.narrowing import Narrower
from chunkwright.engine.shortcut import shortcut_for
from chunkwright.engine.sides import side_of
from chunkwright.engine.values import Texts
from chunkwright.engine.verdicts import Judge
from chunkwright.language import patterns as p
from chunkwright.language import rules as r


class Machine:
    """`contexts` has each context's left and right matcher. `sides` are those whose captures something reads."""

    def __init__(self, rule: r.Rule, number: int, ignoring: bool, atoms: Atoms, narrower: Narrower) -> None:
        self.rule, self.number, self.atoms, self.narrower = rule, number, atoms, narrower
        self.matcher = atoms.matcher(rule.pattern, ignoring)

        def compiled(side: p.Pattern | None) -> Matcher | None:
            return None if side is None else atoms.matcher(side, ignoring)

        self.contexts = [(each.negated, compiled(each.left), compiled(each.right)) for each in rule.contexts]
        refs = [ref for action in rule.actions for ref in _refs(action)]
        acted_on = {ref.capture for ref in refs}
        judged = {name for agreement in rule.agreements for name in agreement.captures}
        self.sides = [
            side_of(side, back, ignoring)
            for negated, left, right in self.contexts
            for back, side in ((1, left), (0, right))
            if side and not negated and side.captures & (acted_on | judged)
        ]
        self.matchers: list[Matcher] = [self.matcher, *[side for each in self.contexts for side in each[1:] if side]]
        self.features = {name for agreement in rule.agreements for name in agreement.features}
        nested = {
            name
            for matcher in self.matchers
            if matcher.alphabet.deep
            for part in p.walk(matcher.pattern, False)
            if isinstance(part, p.Children)
            for name in p.captures_in(part)
        }
        self.judges_children = bool(judged & nested)
        self.depends = self._dependencies(refs, acted_on, nested)
        self._enter_features(refs)
        self.shortcut = None if nested else shortcut_for(rule, self.matcher, narrower)
        binding = [self.matcher, *[side.binding for side in self.sides]]
        self._judges = [Judge(agreement, binding) for agreement in rule.agreements]

    def _dependencies(self, refs: list[r.Ref], acted_on: set[str], nested: set[str]) -> int:
        depends = 0
        if any(side.whole.captures & acted_on for side in self.sides):
            depends |= kernels.BY_CONTEXT
        if any(matcher.anchored for matcher in self.matchers):
            depends |= kernels.BY_EDGES
        if any(map(_reads_words, self.rule.actions)):
            depends |= kernels.BY_WORDS
        only_relates = all(isinstance(action, r.Relate) for action in self.rule.actions)
        if only_relates and not any(ref.path for ref in refs) and not acted_on & nested:
            depends |= kernels.BY_CLASS
        return depends

    def _enter_features(self, refs: list[r.Ref]) -> None:
        """Features that actions read or write must be in view, as those that patterns test are."""
        names = self.features | {ref.path[-1] for ref in refs if ref.path}
        for action in self.rule.actions:
            if isinstance(action, r.Group | r.Set):
                names.update(name for name, _ in action.assignments)
            elif isinstance(action, r.Unset):
                names.update(action.features)
            elif isinstance(action, r.Remove):
                self.atoms.number(action.test)
        self.atoms.signature.features |= names - set(p.TEXT_ATTRIBUTES)

    def plan(self, match: Match, texts: Texts | None) -> Plan:
        """`texts` must be given if the rule depends on words."""
        performance = self.performance(match, texts)
        plan = performance.run()
        performance.forest.release()
        return plan

    def performance(self, match: Match, texts: Texts | None) -> Performance:
        forest = Forest(match, self.matcher, self.sides)
        return Performance(self.rule, forest, self.atoms, self.narrower, texts, bool(self.depends & kernels.BY_CLASS))

    def agrees(self, match: Match) -> bool:
        """Whether every `if agree` holds."""
        stretches = (match.own, *match.sides)
        return all(judge.holds(stretches) for judge in self._judges)


def _values(action: r.Action) -> list[r.Value]:
    if isinstance(action, r.Group | r.Set):
        return [value for _, value in action.assignments]
    return [text for _, text in action.slots] if isinstance(action, r.Emit) else []


def _refs(action: r.Action) -> Iterator[r.Ref]:
    if isinstance(action, r.Relate):
        yield from action.args
    elif not isinstance(action, r.Keep | r.Emit) and action.target:
        yield action.target
    for value in _values(action):
        parts = value.parts if isinstance(value, r.Text) else [value]
        yield from (part for part in parts if isinstance(part, r.Ref))


def _reads_words(action: r.Action) -> bool:
    return isinstance(action, r.Emit) or any(
        isinstance(value, r.Text)
        or (isinstance(value, r.Ref) and (not value.path or value.path[-1] in p.TEXT_ATTRIBUTES))
        for value in _values(action)
    )
