"""A level's row in the debugger: the brackets and markers around each word, and what the level changed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from chunkwright.formats.inline.brackets import shown_values
from chunkwright.gui.debugger import wording
from chunkwright.gui.pictures.shapes import Link
from chunkwright.gui.widgets.plain import counted
from chunkwright.gui.workspace.state import Position, Selection
from chunkwright.model.sentences import Marker, Phrase, Presentation, Relation, Sentence
from chunkwright.model.trace import Step
from chunkwright.model.words import Reading

Key = tuple[str, int, int, int]
"""A phrase's or marker's label, start and end, and how many like it stand inside it or before it."""


class RowMark(NamedTuple):
    """A bracket or a marker. Those at one side of a word are sorted by `depth`."""

    depth: float
    kind: Literal["open", "close", "marker"]
    label: str
    text: str
    new: bool
    link: Link
    tip: str


class Note(NamedTuple):
    text: str
    kind: Literal["tag", "lost", "gained"]
    tip: str
    relation: Relation | None = None


@dataclass(eq=False)
class LevelRow:
    """`before`, `after` and `notes` go by word. `changed` has the words that the level did something to."""

    level: int
    title: str
    sentence: Sentence
    before: dict[int, list[RowMark]] = field(default_factory=dict)
    after: dict[int, list[RowMark]] = field(default_factory=dict)
    notes: dict[int, list[Note]] = field(default_factory=dict)
    new: list[Phrase] = field(default_factory=list)
    changed: set[int] = field(default_factory=set)
    links: dict[Key, Link] = field(default_factory=dict)


def keyed(sentence: Sentence) -> dict[Key, Phrase | Marker]:
    found: dict[Key, Phrase | Marker] = {}
    counts: dict[tuple[str, int, int], int] = {}
    things: list[Phrase | Marker] = [*reversed(sentence.phrases), *sentence.markers]
    for it in things:
        key = (it.label, it.start, it.end) if isinstance(it, Phrase) else (it.label, it.at, it.at)
        counts[key] = counts.get(key, 0) + 1
        found[(*key, counts[key])] = it
    return found


def input_row(sentence: Sentence) -> LevelRow:
    row = LevelRow(-1, "input", sentence)
    for at, word in enumerate(sentence.tokens):
        if any(reading.tag for reading in word.readings):
            row.notes[at] = [Note(wording.tags(word.readings), "tag", wording.reading_lines(word.readings))]
    return row


def next_row(
    last: LevelRow, title: str, sentence: Sentence, steps: Sequence[Step], presentation: Presentation
) -> LevelRow:
    """The row that follows `last`, once these matches of the next level have acted."""
    row = LevelRow(last.level + 1, title, sentence)
    if not steps:
        row.links = last.links
    for key, thing in keyed(sentence).items():
        row.links[key] = last.links.get(key) or _origin(thing, row.level, steps)
        if isinstance(thing, Phrase):
            _add_phrase(row, thing, row.links[key], key not in last.links, presentation)
        else:
            _add_marker(row, thing, row.links[key], key not in last.links)
    for at, marks in row.before.items():
        row.before[at] = sorted(marks, key=lambda mark: mark.depth)
    for at, marks in row.after.items():
        row.after[at] = sorted(marks, key=lambda mark: -mark.depth)
    for at, note in _notes(last.sentence, sentence, presentation) if steps else ():
        at = min(at, len(sentence.tokens) - 1)
        row.notes.setdefault(at, []).append(note)
        row.changed.add(at)
    return row


def _origin(thing: Phrase | Marker, level: int, steps: Sequence[Step]) -> Link:
    """Leads to the match that gave a phrase or marker its present shape, which may not be the one that built it."""
    start, end = (thing.start, thing.end) if isinstance(thing, Phrase) else (thing.at, thing.at)
    actions = ("group", "extend", "relabel") if isinstance(thing, Phrase) else ("insert", "relabel")

    def fit(match: int) -> tuple[bool, bool, int]:
        step = steps[match]
        shaped = [it.action for it in step.effects if it.action in actions and (it.start, it.end) == (start, end)]
        own = step.rule == thing.rule
        return bool(shaped) and (own or shaped != [actions[0]]), own, match

    near = [match for match, step in enumerate(steps) if step.start <= end and start <= step.end]
    inside = [match for match in near if steps[match].start < end and start < steps[match].end]
    best = max(inside or near, key=fit, default=None)
    selection = Selection(start, end, thing.label) if start < end else None
    if best is None:
        return Link(thing.rule, selection, made=Position(level))
    return Link(steps[best].rule, selection, made=Position(level, best))


def _add_phrase(row: LevelRow, phrase: Phrase, link: Link, new: bool, presentation: Presentation) -> None:
    label = phrase.label
    history = f"built by {phrase.rule}" + (f", changed by {link.rule}" if link.rule != phrase.rule else "")
    tip = f"{label} {wording.words(row.sentence, phrase.start, phrase.end)}\n{history}"
    text = label + shown_values(phrase.feats, presentation.show) if presentation.show else label
    row.before.setdefault(phrase.start, []).append(RowMark(phrase.depth, "open", label, text, new, link, tip))
    row.after.setdefault(phrase.end - 1, []).append(RowMark(phrase.depth, "close", label, label, new, link, tip))
    if new:
        row.new.insert(0, phrase)
        row.changed.update(range(phrase.start, phrase.end))


def _add_marker(row: LevelRow, marker: Marker, link: Link, new: bool) -> None:
    sentence = row.sentence
    edge = len(sentence.tokens) if marker.parent is None else sentence.phrases[marker.parent].end
    side, at = (row.after, marker.at - 1) if marker.at == edge else (row.before, marker.at)
    tip = f"marker {marker.label}\ninserted by {marker.rule}"
    side.setdefault(at, []).append(RowMark(marker.depth - 0.5, "marker", marker.label, marker.label, new, link, tip))
    if new:
        row.changed.add(at)


def _notes(old: Sentence, new: Sentence, presentation: Presentation) -> Iterator[tuple[int, Note]]:
    for at, (was, now) in enumerate(zip(old.tokens, new.tokens, strict=True)):
        if was.readings != now.readings:
            yield from ((at, note) for note in _reading_notes(was.readings, now.readings))
    yield from _structure_notes(old, new)
    had, has = ({(it.type, it.args): it for it in sentence.relations} for sentence in (old, new))
    for key, relation in (had | has).items():
        if (key in had) != (key in has):
            head, at = wording.arc_ends(relation, presentation.relations)
            text = relation.type + (f"·{wording.words(new, head, head + 1)}" if at != head else "")
            tip = wording.relation_text(new, relation) + (f" by {relation.rule}" if key in has else " is taken back")
            yield at, Note(text, "gained" if key in has else "lost", tip, relation)
    for template in new.templates[len(old.templates) :]:
        tip = f"{template.type}({wording.slots(template)}) by {template.rule}"
        yield template.at, Note(f"{template.type}(…)", "gained", tip)


def _structure_notes(old: Sentence, new: Sentence) -> Iterator[tuple[int, Note]]:
    """Markers and phrases that are gone, and phrases whose features changed."""
    things, heads = keyed(new), {(it.label, it.head, it.rule): it for it in new.phrases}
    for key, was in keyed(old).items():
        if isinstance(was, Marker):
            if key not in things:
                yield was.at, Note(f"‹{was.label}›", "lost", f"the marker {was.label} is gone")
            continue
        now = things.get(key) or heads.get((was.label, was.head, was.rule))
        if not isinstance(now, Phrase):
            yield was.start, Note(f"[{was.label}]", "lost", f"this is no longer {was.label}")
        elif now.feats != was.feats and old.tokens[was.head] == new.tokens[was.head]:
            before, after = ([Reading(it.label, feats=feats) for feats in it.feats] for it in (was, now))
            for note in _reading_notes(before, after):
                yield now.start, note._replace(text=f"{now.label}:{note.text.lstrip('+')}")


def _reading_notes(old: Sequence[Reading], new: Sequence[Reading]) -> Iterator[Note]:
    tip = f"Before:\n{wording.reading_lines(old)}\n\nAfter:\n{wording.reading_lines(new)}"
    old_tags, new_tags = (dict.fromkeys(reading.tag for reading in readings) for readings in (old, new))
    staying = [reading for reading in old if reading.tag in new_tags] or old
    had, has = (dict.fromkeys(pair for it in readings for pair in _attributes(it)) for readings in (staying, new))
    lost = [tag for tag in old_tags if tag and tag not in new_tags]
    lost += [value or name for name, value in had if (name, value) not in has and name not in ("lemma", "xpos")]
    gained = [tag for tag in new_tags if tag not in old_tags] + [wording.pairs([it]) for it in has if it not in had]
    if gained:
        yield Note("+" + " ".join(gained), "gained", tip)
    if lost:
        yield Note(" ".join(lost), "lost", tip)
    elif not gained and len(old) > len(new):
        yield Note(counted(len(old) - len(new), "reading"), "lost", tip)


def _attributes(reading: Reading) -> list[tuple[str, str]]:
    return [*reading.feats, *(pair for pair in (("lemma", reading.lemma), ("xpos", reading.xpos)) if pair[1])]
