"""All that the views need of one position in a trace. It may take the engine's lock, so jobs work it out."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from chunkwright.formats import show
from chunkwright.gui.debugger.changes import LevelRow, input_row, next_row
from chunkwright.gui.pictures.shapes import Link
from chunkwright.gui.workspace.state import Position, Selection, Traced
from chunkwright.model.sentences import Presentation, Relation, Sentence
from chunkwright.model.trace import Step, Trace

Look = Literal["", "right", "wrong", "gold", "earlier"]
"""The grammar's own phrase or arc may be right or wrong by the gold. The others are the gold's or an earlier run's."""
MARKS = {"right": "✓ ", "wrong": "✗ "}
COLORS = {"wrong": ("bad", "bad_fill"), "gold": ("warning", "warning_fill"), "earlier": ("muted", "alternate")}


def colors_of(label: str, look: Look = "") -> tuple[str, str]:
    """The ink and the ground."""
    return COLORS.get(look, (f"ink:{label}", f"fill:{label}"))


@dataclass(frozen=True, eq=False)
class Moment:
    """`rows` has the input and every level in full; `row` is the sentence as it stands.

    At an item, the match has not acted yet.
    """

    traced: Traced
    position: Position | None
    rows: tuple[LevelRow, ...]
    row: LevelRow
    step: Step | None

    @property
    def trace(self) -> Trace:
        return self.traced.trace

    @property
    def sentence(self) -> Sentence:
        return self.row.sentence

    @property
    def presentation(self) -> Presentation:
        return self.traced.engine.cascade.presentation

    @property
    def brackets(self) -> str:
        return show(self.sentence, "brackets", self.presentation).strip()

    def look_of(self, relation: Relation) -> Look:
        verdict = self.traced.gold and self.traced.gold.verdict(relation, self.presentation)
        return "" if verdict is None else "wrong" if verdict[1] else "right"

    def phrase_link(self, selection: Selection) -> Link | None:
        """Leads to the rule behind the selected phrase, if it is there."""
        keys = (key for key in self.row.links if key[:3] == (selection.label, selection.start, selection.end))
        return next((self.row.links[key] for key in keys), None)

    def phrase_around(self, selection: Selection) -> Selection | None:
        """The smallest phrase that holds the selection, and is not it."""
        around = [
            Selection(phrase.start, phrase.end, phrase.label)
            for phrase in self.sentence.phrases
            if phrase.start <= selection.start and selection.end <= phrase.end
        ]
        outer = around[: around.index(selection)] if selection in around else around
        return outer[-1] if outer else None

    @property
    def item(self) -> int | None:
        return self.position.item if self.position else None


@lru_cache(maxsize=1)
def _rows(traced: Traced) -> tuple[LevelRow, ...]:
    rows = [input_row(traced.trace.input)]
    for level in traced.trace.levels:
        rows.append(next_row(rows[-1], level.name, level.after, level.steps, traced.engine.cascade.presentation))
    return tuple(rows)


def moment_of(traced: Traced, position: Position | None) -> Moment:
    rows = _rows(traced)
    if position is None or position.match is None:
        return Moment(traced, position, rows, rows[position.level + 1 if position else -1], None)
    level, last = traced.trace.levels[position.level], rows[position.level]
    done = level.steps[: position.match + (position.item is None)]
    sentence = done[-1].after if done else last.sentence
    row = next_row(last, level.name, sentence, done, traced.engine.cascade.presentation)
    return Moment(traced, position, rows, row, level.steps[position.match])
