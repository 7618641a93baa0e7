"""Which of a word's analyses in a stream are left after a grammar, so that they can be passed on as they came.

A grammar renames what it reads: `sg` may have become `Number=sg`, and one analysis may have become several readings. So
each reading is traced to the analyses that explain most of it, and only a real difference is written.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from chunkwright.formats.streams.subreadings import readings_of
from chunkwright.model.subreadings import (
    Parts,
    category_of,
    is_between,
    is_mapping,
    reading_of,
    stream_parts,
    without_between,
)
from chunkwright.model.words import UNTAGGED, Alias, Reading, Word


class TagChange(NamedTuple):
    """What to do to an analysis's main tags. The category is among the `replaced`, and one that becomes "" goes."""

    replaced: dict[str, str]
    added: list[str]

    def applied(self, tags: Sequence[str]) -> list[str]:
        return [new for tag in tags if (new := self.replaced.get(tag, tag))] + self.added


def survivors(
    word: Word, analyses: Sequence[Parts], aliases: Sequence[Alias], as_ruled: bool = False
) -> Iterator[tuple[int, TagChange | None] | Reading]:
    """The index of each analysis that is left, with any change to it, and the readings that are wholly new."""
    if as_ruled and any(is_between(name) for name, _ in word.readings[0].feats):
        word = Word(word.form, tuple(map(without_between, word.readings)))
    if as_ruled and not aliases and word.readings != UNTAGGED:
        given, left = list(map(reading_of, analyses)), _mappings_joined(word.readings)
        kept = [at for at, reading in enumerate(given) if reading in left]
        made = [reading for reading in left if reading not in given]
        gone = {at: reading for at, reading in enumerate(given) if made and at not in kept}
        places = [*kept, *(_place_of(reading, gone, len(given)) for reading in made)]
        found: list[tuple[int, None] | Reading] = [*((at, None) for at in kept), *made]
        yield from (found[index] for index in sorted(range(len(found)), key=places.__getitem__))
        return
    heirs: dict[int, list[TagChange]] = {}
    known = [tuple(readings_of(word.form, parts)) for parts in analyses]
    new = []
    for reading in word.readings:
        changes = {at: TagChange({}, []) for at, own in enumerate(known) if own == (reading,)} or {
            at: _change(word.form, parts, reading, aliases)
            for at, parts in enumerate(analyses)
            if known[at] != UNTAGGED and parts.main.lemma == reading.lemma and _has_parts(word.form, reading, parts)
        }
        least = min(map(_size, changes.values()), default=None)
        for at, change in changes.items():
            if _size(change) == least:
                heirs.setdefault(at, []).append(change)
        new += [reading] if not changes and (analyses or (reading,) != UNTAGGED) else []
    for at, own_changes in sorted(heirs.items()):
        tags = analyses[at].main.tags
        versions = [change.applied(tags) for change in own_changes]
        if {each for version in versions for tag in version for each in _single(tag)} == _singles(tags):
            yield at, None
        else:
            yield from ((at, each) for n, each in enumerate(own_changes) if versions[n] not in versions[:n])
    yield from new


def _place_of(made: Reading, gone: dict[int, Reading], last: int) -> int:
    """That of the most similar reading with its lemma that is gone. A tagger may go by the order."""
    own = {made.tag, *made.feats}
    similar = [(len(own ^ {it.tag, *it.feats}), at) for at, it in gone.items() if it.lemma == made.lemma]
    return min(similar, default=(0, last))[1]


def _mappings_joined(readings: Sequence[Reading]) -> list[Reading]:
    """Those that differ only in their mapping tags, as one."""
    if len(readings) == 1:
        return list(readings)
    groups: dict[Reading, list[Reading]] = {}
    for reading in readings:
        plain = reading._replace(feats=tuple([pair for pair in reading.feats if not is_mapping(pair[0])]))
        groups.setdefault(plain._replace(tag="") if is_mapping(plain.tag) else plain, []).append(reading)
    joined = []
    for first, *others in groups.values():
        pairs = dict.fromkeys([pair for each in others for pair in ((each.tag, ""), *each.feats)])
        more = [pair for pair in pairs if is_mapping(pair[0]) and pair not in first.feats and pair[0] != first.tag]
        joined.append(first._replace(feats=(*first.feats, *more)) if more else first)
    return joined


def _has_parts(form: str, reading: Reading, parts: Parts) -> bool:
    earlier, _, later = stream_parts(form, reading)
    return [part.lemma for part in (*earlier, *later)] == [part.lemma for part in (*parts.earlier, *parts.later)]


def _size(change: TagChange) -> tuple[int, int]:
    return len(change.added) + sum(map(bool, change.replaced.values())), len(change.replaced)


def _single(tag: str) -> list[str]:
    """`Case=Acc,Nom` as a tag for each value."""
    name, equals, values = tag.partition("=")
    return [f"{name}={value}" for value in values.split(",")] if equals else [tag]


def _singles(tags: Sequence[str]) -> set[str]:
    return {each for tag in tags for each in _single(tag)}


def _change(form: str, parts: Parts, reading: Reading, aliases: Sequence[Alias]) -> TagChange:
    tags = list(parts.main.tags)
    category, (new_category, *wanted) = category_of(tags), stream_parts(form, reading).main.tags
    if reading.xpos == category:  # A tagset has decoded it.
        return TagChange({}, [])
    replaced = {category: new_category} if tags and new_category != category else {}
    kept, added = {category}, [] if tags else [new_category]
    for tag in wanted:
        name, _, value = tag.partition("=")
        standing = [each.tag for each in aliases if each.feature == name and value in each.values]
        spellings = [tag, value, *standing, *(f"{name}={each}" for each in standing)]
        if own := next((each for each in spellings if each in tags), None):
            kept.add(own)
        elif listed := next((each for each in tags if tag in _single(each)), None):
            replaced[listed] = tag
        else:
            added.append(tag)
    return TagChange({tag: "" for tag in tags if tag not in kept} | replaced, added)
