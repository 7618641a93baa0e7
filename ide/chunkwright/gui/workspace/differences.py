"""Where the current sentence differs from its gold."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from string import ascii_lowercase
from typing import TYPE_CHECKING, NamedTuple

from chunkwright.gui.workspace.state import Selection
from chunkwright.model.sentences import Presentation, Relation

if TYPE_CHECKING:
    from chunkwright.evaluation.scoring.units import Unit

KEYS = "123456789" + ascii_lowercase
"""The keys that go to a sentence's differences, in their order."""
Arc = tuple[int, int, str]
"""A dependent, its head and the label."""


def anchor(first: int, second: int, arcs: bool, cores: bool) -> tuple[int, ...]:
    """What a wrong and a missed unit share if they are one difference: the dependent, a core's noun, or all words."""
    return (first,) if arcs else (second,) if cores else (first, second)


class Difference(NamedTuple):
    """What the grammar found, and what the gold has in its place: phrases, or with `arcs` a word's relations."""

    arcs: bool
    ours: Unit | None
    gold: Unit | None

    @property
    def units(self) -> list[Unit]:
        return [unit for unit in (self.ours, self.gold) if unit]

    @property
    def word(self) -> int:
        """The dependent, or the phrase's first word."""
        return self.units[0].first

    @property
    def words(self) -> Selection:
        ends = [end for unit in self.units for end in unit[:2]]
        return Selection(min(ends), max(ends) + self.arcs)

    def is_over(self, words: Selection | None) -> bool:
        return any(Selection(min(unit[:2]), max(unit[:2]) + self.arcs) == words for unit in self.units)


class GoldCheck(NamedTuple):
    """`right` is what agrees with the gold, after the level `upto`.

    `verdicts` has each of the grammar's arcs that was scored: its difference from the gold, or None if it is right.
    """

    arcs: bool
    right: Sequence[Unit]
    differences: Sequence[Difference]
    upto: str | None
    lenient: bool
    cores: bool
    verdicts: Mapping[Arc, Difference | None]

    def verdict(self, relation: Relation, presentation: Presentation) -> tuple[int, Difference | None] | None:
        """The relation's dependent, and what is wrong with it. None for a relation that was not scored."""
        from chunkwright.formats.tabular.conllu import arcs_of

        for word, (head, label) in arcs_of([relation], presentation).items():
            if (arc := (word, word if head < 0 else head, label)) in self.verdicts:
                return word, self.verdicts[arc]
        return None

    def keyed(self) -> list[tuple[str, Difference]]:
        return [(KEYS[at] if at < len(KEYS) else "•", it) for at, it in enumerate(self.differences)]
