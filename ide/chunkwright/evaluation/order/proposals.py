"""The moves worth trying, likeliest first."""

from collections.abc import Iterable, Iterator
from itertools import combinations

from chunkwright.evaluation.order.interactions import Interaction
from chunkwright.evaluation.order.moves import LevelMove, LevelSwap, Move, RuleMove
from chunkwright.evaluation.variants import places, scans
from chunkwright.language.patterns import Category, walk
from chunkwright.language.rules import Cascade, Group, Insert, Level, Relabel, Rule


def level_moves(cascade: Cascade) -> list[Move]:
    """Every move of one level and every swap of two, the shortest first."""
    names = [level.name for level in cascade.levels]
    own = [number for number, level in enumerate(cascade.levels) if level.span.file == cascade.file]
    found: list[tuple[int, Move]] = [(b - a, LevelSwap(names[a], names[b])) for a, b in combinations(own, 2)]
    for source in own:
        for target, before in enumerate([*names, None]):
            distance = source - target if target <= source else target - source - 1
            if distance > 1 or (distance == 1 and target - (target > source) not in own):
                found.append((distance, LevelMove(names[source], before)))
    return [move for _, move in sorted(found, key=lambda entry: entry[0])]


def reversals(cascade: Cascade, interaction: Interaction) -> Iterator[RuleMove]:
    """Ways to let a rule that is bled or shadowed go before the rule that takes its matches."""
    at = places(cascade)
    (first, _), (second, index) = at[interaction.rule], at[interaction.other]
    levels = cascade.levels
    yield RuleMove(interaction.other, levels[first].name, interaction.rule)
    if first and not levels[first].in_order:
        yield RuleMove(interaction.other, levels[first - 1].name)
    following = levels[second].rules[index + 1 : index + 2]
    yield RuleMove(interaction.rule, levels[second].name, following[0].name if following else None)
    if second + 1 < len(levels) and not levels[second].in_order:
        yield _to_front(interaction.rule, levels[second + 1])


def starved(cascade: Cascade) -> Iterator[RuleMove]:
    """Ways to put a rule after one that makes a label that it tests for, but does not run before it now."""
    order, at, levels = scans(cascade), places(cascade), cascade.levels
    makers: dict[str, list[Rule]] = {}
    for rule in cascade.rules:
        for action in rule.actions:
            if isinstance(action, Group | Relabel | Insert):
                makers.setdefault(action.label, []).append(rule)
    for rule in cascade.rules:
        for label in _tested(rule):
            for maker in makers.get(label, ()):
                if maker is rule or order[maker.name] < order[rule.name]:
                    continue
                early, late = at[rule.name][0], at[maker.name][0]
                if levels[late].in_order or levels[late].repeat:
                    yield RuleMove(rule.name, levels[late].name)
                if late + 1 < len(levels):
                    yield _to_front(rule.name, levels[late + 1])
                if levels[early].in_order:
                    yield RuleMove(maker.name, levels[early].name, rule.name)
                if early:
                    yield RuleMove(maker.name, levels[early - 1].name)


def other_rule_moves(cascade: Cascade, rules: Iterable[str]) -> Iterator[RuleMove]:
    """Each of these rules to each level, the nearest levels first; then to every place within the levels."""
    at, levels, rules = places(cascade), cascade.levels, list(rules)
    for distance in range(1, len(levels)):
        for rule in rules:
            if (earlier := at[rule][0] - distance) >= 0:
                yield RuleMove(rule, levels[earlier].name)
            if (later := at[rule][0] + distance) < len(levels):
                yield _to_front(rule, levels[later])
    for distance in range(len(levels)):
        for rule in rules:
            for number, level in enumerate(levels):
                if abs(number - at[rule][0]) == distance:
                    names = [own.name for own in level.rules]
                    # Where rules compete, their order only settles ties, and those show as shadowing.
                    spots = [*names, None] if level.in_order else [*names[:1], None] if distance else []
                    yield from (RuleMove(rule, level.name, before) for before in spots)


def _to_front(rule: str, level: Level) -> RuleMove:
    return RuleMove(rule, level.name, level.rules[0].name if level.rules else None)


def _tested(rule: Rule) -> list[str]:
    patterns = [rule.pattern, *(side for own in rule.contexts for side in (own.left, own.right) if side)]
    return sorted({node.name for pattern in patterns for node in walk(pattern) if isinstance(node, Category)})
