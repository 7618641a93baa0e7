"""Finds a feature or value that one rule sets and another tests for, spelled in two ways."""

from collections import defaultdict

from chunkwright.language.lowering.scope import Scope
from chunkwright.language.patterns import TEXT_ATTRIBUTES
from chunkwright.language.rules import Mention
from chunkwright.language.typos import NameIndex, closest, is_slip, plain, slip


def mistyped_features(scope: Scope) -> None:
    """A name that is only set may be meant for the output, and one that is only read may be the input's. So each is
    reported only beside a near twin that is used the other way.
    """
    assigned, read = _by_feature(scope.assigned), _by_feature(scope.mentions)
    declared = {*scope.features, *TEXT_ATTRIBUTES}
    for feature in assigned.keys() - declared:
        own, tested = assigned[feature], read[feature]
        only_set, only_read = (one.keys() - other.keys() - declared for one, other in ((own, tested), (tested, own)))
        twins = NameIndex([*tested, *(() if feature else declared)] if only_set else ())
        for name in only_set:
            _report(scope, own[name], twins, only_read, "is set, but never read")
        twins = NameIndex(own.keys() & tested.keys() if only_read else ())
        for name in only_read:
            _report(scope, tested[name], twins, only_set, "is read, but never set")


def _by_feature(mentions: list[Mention]) -> defaultdict[str, dict[str, Mention]]:
    """The first mention of each value, by its feature; and under "" of each feature."""
    first: defaultdict[str, dict[str, Mention]] = defaultdict(dict)
    for mention in mentions:
        if mention.kind != "tag":
            first[mention.feature].setdefault(mention.name, mention)
    return first


def _report(scope: Scope, mention: Mention, twins: NameIndex, lone: set[str], fault: str) -> None:
    """Values come in rows of look-alikes, such as ADJP and ADVP, so a twin that is set and read must be closer."""
    name = mention.name
    near = [other for other in twins.near(name) if _is_mistyped(name, other)]
    if mention.feature:
        near = [other for other in near if other in lone or slip(name, other) in ("case", "swap")]
    if meant := closest(name, near):
        what = f"the value `{name}` of {mention.feature}" if mention.feature else f"the feature `{name}`"
        scope.warn(mention.span, f"{what} {fault}: {meant}?", meant)


def _is_mistyped(name: str, other: str) -> bool:
    """Short names may differ in one letter on purpose, and so may a first letter: Obj and IObj, B-NP and I-NP."""
    kind = slip(name, other)
    if kind in ("change", "length") and (max(len(name), len(other)) < 4 or plain(name)[:1] != plain(other)[:1]):
        return False
    return kind is not None and is_slip(kind, name, other)
