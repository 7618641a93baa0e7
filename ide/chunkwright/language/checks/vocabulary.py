"""Finds the tags, features and values that a grammar tests for and that look like slips of the input's own.

It also finds what would fail in silence: agreement that is idle, since a word without a feature agrees with any other,
and rules that need a feature or a value that the input never has.
"""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field

from chunkwright.language import rules as r
from chunkwright.language.checks.needs import Need, Needs
from chunkwright.language.patterns import TEXT_ATTRIBUTES, fold
from chunkwright.language.typos import SLIPS, are_siblings, is_slip, plain, slip
from chunkwright.model.corpus import Inventory
from chunkwright.model.errors import Diagnostic

_MANY_TAGS = 8
_LONG_TEXT = 1000
"""From this many readings on, a value that never occurs is taken to be unmarked rather than missing by chance."""


@dataclass
class _Made:
    """What the grammar's own actions bring in. `open` features take values copied from elsewhere."""

    tags: set[str] = field(default_factory=set)
    values: dict[str, set[str]] = field(default_factory=dict)
    open: set[str] = field(default_factory=set)


def unknown_names(cascade: r.Cascade, inventory: Inventory) -> list[Diagnostic]:
    """One warning for each such name, at its first use. The inventory is of the input after the grammar prepared it."""
    made, declared = _made_by(cascade), dict(cascade.preparation.features)
    tags = _by_frequency(inventory.tags.items())
    values = {fold(name, ""): _by_frequency(counts.items()) for name, counts in inventory.values.items() if counts}
    warnings = [warning for label, warning in cascade.early_labels if tags and label not in tags]
    first = {(one.kind, one.feature, one.name): one for one in reversed(cascade.mentions)}
    told, explained = set(), set()
    for mention in sorted(first.values(), key=lambda one: (one.span.file, one.span.start)):
        name, feature = mention.name, mention.feature
        if mention.kind == "tag":
            what, present, own = f"tag {name}", tags, made.tags
        elif mention.kind in ("feature", "agreement"):
            what, present, own = f"feature {name}", list(values), {*made.values, *declared}
        elif feature not in made.open:
            own = {*made.values.get(feature, ()), *declared.get(feature, ())}
            what, present = f"value {name} of {feature}", values.get(feature, [])
        else:
            continue
        if not tags or name in present or what in told:
            continue
        meant = None if name in own else _meant(name, present, own)
        if mention.kind == "value" and name not in own:
            meant = meant or _abbreviated(name, present)
        if meant:
            warnings.append(Diagnostic(mention.span, f"no {what} in this corpus: {meant}?", "warning", meant))
            told.add(what)
            explained.add((feature, name) if mention.kind == "value" else (name, ""))
        elif mention.kind == "agreement" and not made.values.get(name) and name not in made.open:
            cause = f"no word of this corpus has the feature {name}, so agreement in it always holds"
            warnings.append(Diagnostic(mention.span, cause, "warning"))
    if tags:
        warnings += _unmet_needs(cascade, values, made, explained, inventory.tags.total() >= _LONG_TEXT)
    tested = [one for one in first.values() if one.kind == "tag" and one.name not in made.tags]
    return [*_other_tagset(tested, tags), *warnings] if inventory.tags else warnings


def _unmet_needs(
    cascade: r.Cascade, values: dict[str, list[str]], made: _Made, explained: set[Need], is_long: bool
) -> Iterator[Diagnostic]:
    """A warning for each missing feature or value that stops rules: in a short text, a quarter of them or more."""

    def known(feature: str) -> set[str]:
        return {*values.get(feature, ()), *made.values.get(feature, ())}

    def is_missing(need: Need) -> bool:
        feature, value = need
        return feature not in made.open and (value not in known(feature) if value else not known(feature))

    rules, needs = cascade.rules, Needs(is_missing)
    stopped: dict[Need, dict[str, r.Rule]] = {}
    for rule in rules:
        for feature, value in sorted(needs.unmet(rule)):
            if not explained & {(feature, value), (feature, "")}:
                stopped.setdefault((feature, value if known(feature) else ""), {})[rule.name] = rule
    for (feature, value), named in stopped.items():
        if is_long or 4 * len(named) >= len(rules):
            first, *others = named.values()
            what = f"{feature}={value}" if value else f"the feature {feature}"
            more = f" and {len(others)} more rule{'s' * (len(others) > 1)}" if others else ""
            cause = f"no word of this corpus has {what}, so `{first.name}`{more} can never match"
            yield Diagnostic(first.span, cause, "warning")


def _other_tagset(tested: list[r.Mention], tags: list[str]) -> Iterator[Diagnostic]:
    """A warning if the input has no tags at all, or hardly any of the many that the grammar tests for."""
    if not tested:
        return
    first = min(tested, key=lambda one: (one.span.file, one.span.start))
    shared = len({one.name for one in tested} & set(tags))
    if not tags:
        advice = "tag the text (--tagger), give the grammar a lexicon, or name the text's format (--from)"
        yield Diagnostic(first.span, f"no word of this corpus has a tag: {advice}", "warning")
    elif min(len(tested), len(tags)) >= _MANY_TAGS and 5 * shared < min(len(tested), len(tags)):
        cause = f"this corpus has {shared} of the {len(tested)} tags that the grammar tests for"
        yield Diagnostic(first.span, f"{cause}: are its {', '.join(tags[:3])} from another tagset?", "warning")


def _by_frequency(counts: Iterable[tuple[str, int]]) -> list[str]:
    return [fold(name, "") for name, _ in sorted(counts, key=lambda pair: -pair[1]) if name]


def _made_by(cascade: r.Cascade) -> _Made:
    made = _Made()
    for action in (action for rule in cascade.rules for action in rule.actions):
        if isinstance(action, r.Group | r.Insert | r.Relabel):
            made.tags.add(action.label)
        for name, value in action.assignments if isinstance(action, r.Group | r.Set) else ():
            if name not in TEXT_ATTRIBUTES:
                made.values.setdefault(name, set()).update(value if isinstance(value, tuple) else ())
                if not isinstance(value, tuple) and not (isinstance(value, r.Ref) and value.path[-1:] == (name,)):
                    made.open.add(name)
    return made


def _meant(name: str, present: list[str], own: Collection[str]) -> str | None:
    """The input's name that is likeliest to be meant, else one that the grammar makes."""
    own_kinds = SLIPS if len(name) >= 6 else SLIPS[:2] if len(name) >= 3 else SLIPS[:1]
    for names, kinds in ((present, SLIPS), (sorted(own), own_kinds)):
        slips = [(kind, other) for other in names if (kind := slip(name, other)) and is_slip(kind, name, other)]
        if found := [(kinds.index(kind), other) for kind, other in slips if kind in kinds]:
            return min(found, key=lambda pair: pair[0])[1]
    return None


def _abbreviated(name: str, present: list[str]) -> str | None:
    """A value of the input that is this one at another length: Sg and Sing, or Plural and Plur."""
    for other in present:
        short, long = sorted((plain(name), plain(other)), key=len)
        letters = iter(long)
        fits = short.isalpha() and short[0] == long[0] and all(letter in letters for letter in short)
        if fits and not are_siblings(name, other):
            return other
    return None
