"""Value lists, such as `Case=Acc,Nom`, which stand for several readings."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import product
from math import prod

from chunkwright.formats.core.source import Broken
from chunkwright.model.words import Feats, Reading

MOST_READINGS = 10_000


def spread(features: Iterable[tuple[str, Sequence[str]]]) -> list[Feats]:
    """Every choice of one value a feature. A name that comes twice has the values of both."""
    values: dict[str, dict[str, None]] = {}
    for name, listed in features:
        values.setdefault(name, {}).update(dict.fromkeys(listed))
    if prod(map(len, values.values())) > MOST_READINGS:
        raise Broken(f"these value lists make more than {MOST_READINGS:,} readings of one word")
    return [tuple(zip(values, choice, strict=True)) for choice in product(*values.values())]


@lru_cache(maxsize=20_000)
def parse_feats(text: str) -> tuple[Feats, ...]:
    """The feature tuples that a CoNLL-U column such as `Case=Acc,Nom|Number=Sing` stands for."""
    pairs = [pair.partition("=") for pair in text.split("|") if pair.strip() not in ("", "_")]
    return tuple(spread((name.strip(), [each.strip() for each in value.split(",")]) for name, _, value in pairs))


def column_readings(tag: str, lemma: str, feats: str, xpos: str) -> tuple[Reading, ...]:
    """The readings in a row of columns, where `_` means none."""
    tag, lemma, xpos = "" if tag == "_" else tag, "" if lemma == "_" else lemma, "" if xpos == "_" else xpos
    tuples = parse_feats(feats)
    if len(tuples) == 1:
        return (Reading(tag, lemma, tuples[0], xpos),)
    return tuple([Reading(tag, lemma, each, xpos) for each in tuples])


def value_lists(tuples: Iterable[Feats]) -> dict[str, list[str]]:
    """Each feature with all the values that it has in any of the tuples, in order of first sight."""
    values: dict[str, dict[str, None]] = {}
    for feats in tuples:
        for name, value in feats:
            values.setdefault(name, {})[value] = None
    return {name: list(seen) for name, seen in values.items()}


def show_feats(tuples: Iterable[Feats]) -> str:
    """The CoNLL-U way to write features; empty if there are none."""
    lists = [(name, ",".join(values)) for name, values in value_lists(tuples).items()]
    return "|".join([f"{name}={values}" if values else name for name, values in lists])
