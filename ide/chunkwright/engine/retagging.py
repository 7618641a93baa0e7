"""What `retag` and `append` make of a reading."""

from collections.abc import Callable, Sequence

from chunkwright.engine.compile.checks import groups_in, text_check
from chunkwright.language.patterns import Like
from chunkwright.language.regexes import GROUP_REFERENCE
from chunkwright.language.rules import Retag
from chunkwright.model.subreadings import (
    Parts,
    Subreading,
    is_lemma,
    is_mapping,
    reading_of,
    stream_parts,
    without_between,
)
from chunkwright.model.words import Reading, composed


def retagged(action: Retag, form: str, reading: Reading) -> list[Reading]:
    """A reading has at most one mapping tag, such as @SUBJ, so several give a reading each.

    The first takes its place, and has its own mapping tag or else the last new one.
    """
    bare = without_between(reading)
    parts = stream_parts(form, bare)
    rows, count = list(parts.by_depth), len(parts.earlier)
    if action.part and (len(rows) == 1 or not -len(rows) <= action.part < len(rows)):
        return [reading]
    if (new := _filled(action, form, rows[action.part].lemma)) is None:
        return [reading]
    if action.appends:
        rows = [Subreading(parts.main.lemma, ())]
    rows[action.part] = _changed(action, rows[action.part], new)
    (lemma, tags), *under = rows
    if action.copies and action.old:  # A copy loses them in all its parts.
        under = [_changed(action, part, ()) for part in under]
    plain = [tag for tag in tags if not is_mapping(tag)]
    mappings = list(filter(is_mapping, tags))
    staying = [tag for tag in mappings if tag in parts.main.tags] or mappings[-1:]
    versions = [[*plain, tag] for tag in dict.fromkeys([*staying, *mappings])] or [plain]
    made = [reading_of(Parts(under[:count][::-1], Subreading(lemma, it), under[count:])) for it in versions]
    between = tuple([pair for pair in reading.feats if pair not in bare.feats])
    return [reading] * (action.appends or action.copies) + [it._replace(feats=it.feats + between) for it in made]


def _filled(action: Retag, form: str, lemma: str) -> Sequence[str] | None:
    """The new tags, or None if a source does not match."""
    groups: list[str] = []
    for source in action.sources:
        if (found := groups_in(source, form if source.attribute == "form" else lemma)) is None:
            return None
        groups += found
    if not groups:
        return action.new
    return [text for tag in action.new if (text := GROUP_REFERENCE.sub(lambda it: groups[int(it[1]) - 1], tag))]


def _changed(action: Retag, part: Subreading, new: Sequence[str]) -> Subreading:
    """A new lemma is just a tag if the old one that it should replace was not there."""
    own, old = f'"{part.lemma}"', action.old
    tags, keeps_lemma = [own, *part.tags], False
    if old is None:
        tags[1:] = new
    elif not old:
        tags += new
    else:
        is_old: Callable[[str], bool] = text_check(old) if isinstance(old, Like) else lambda it: composed(it) in old
        keeps_lemma = not is_old(own) and ('"' in old.regex if isinstance(old, Like) else any(map(is_lemma, old)))
        if places := [place for place, tag in enumerate(tags) if is_old(tag)]:
            tags = [*(tag for tag in tags[: places[-1]] if not is_old(tag)), *new, *tags[places[-1] + 1 :]]
        elif action.copies:
            tags += new
    lemmas = [own] if keeps_lemma else [tag for tag in tags if is_lemma(tag) and tag not in part.tags] or [own]
    return Subreading(lemmas[-1][1:-1], [tag for tag in dict.fromkeys(tags) if tag not in lemmas])
