"""What one level changed, as the shapes that stand for it under the words in the view "Cascade"."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

from chunkwright.gui.debugger import wording
from chunkwright.gui.debugger.changes import LevelRow, Note
from chunkwright.gui.debugger.moments import Look, Moment
from chunkwright.gui.pictures.shapes import Link
from chunkwright.gui.workspace.state import Position, Selection
from chunkwright.model.trace import Step


class Sign(NamedTuple):
    """A bar from the word `first` to `last`, an arc from a head to its dependent, a marker or a note at one word."""

    kind: Literal["bar", "arc", "marker before", "marker after", "gained", "lost", "note", "key"]
    first: int
    last: int
    text: str
    label: str
    link: Link | None
    tip: str
    look: Look = ""

    def touches(self, words: Selection) -> bool:
        if self.kind == "arc":
            return any(words.start <= end < words.end for end in (self.first, self.last))
        return self.first < words.end and words.start <= self.last


def signs_of(moment: Moment, row: LevelRow) -> list[Sign]:
    return list(_signs(moment, row)) if row.changed else []


def _signs(moment: Moment, row: LevelRow) -> Iterator[Sign]:
    gold = moment.traced.gold
    wrong = [it.ours for it in gold.differences if it.ours] if gold else []
    phrases = set() if gold and gold.arcs else {unit[:3] for unit in wrong}
    for side, marks in (("before", row.before), ("after", row.after)):
        for at, mark in ((at, mark) for at, own in marks.items() for mark in own if mark.new):
            if mark.kind == "marker":
                kind: Literal["marker before", "marker after"] = "marker before" if side == "before" else "marker after"
                yield Sign(kind, at, at, mark.text, mark.label, mark.link, mark.tip)
            elif mark.kind == "open" and (words := mark.link.selection):
                look: Look = "wrong" if (words.start, words.end, mark.label) in phrases else ""
                yield Sign("bar", at, words.end - 1, mark.text, mark.label, mark.link, mark.tip, look)
    steps = moment.trace.levels[row.level].steps
    for at, note in ((at, note) for at, notes in row.notes.items() for note in notes):
        link = _link(note, at, row.level, steps)
        if (relation := note.relation) and note.kind == "gained":
            head = relation.args[wording.governor(relation, moment.presentation.relations)]
            link = replace(link or Link(relation.rule), value=relation)
            yield Sign("arc", head, at, relation.type, relation.type, link, note.tip, moment.look_of(relation))
        else:
            yield Sign("lost" if note.kind == "lost" else "gained", at, at, note.text, "", link, note.tip)


def _link(note: Note, at: int, level: int, steps: Sequence[Step]) -> Link | None:
    """To the last match that acted on the word."""
    rule = note.relation.rule if note.relation and note.kind == "gained" else None
    own = [match for match, step in enumerate(steps) if rule in (None, step.rule)]
    acting = [match for match in own if any(it.start <= at < max(it.end, it.start + 1) for it in steps[match].effects)]
    near = acting or [match for match in own if steps[match].start <= at <= steps[match].end] or own
    return Link(steps[near[-1]].rule, made=Position(level, near[-1])) if near else None
