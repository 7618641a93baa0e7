"""Where the current sentence differs from its gold."""

from __future__ import annotations

from collections.abc import Sequence
from string import ascii_lowercase
from typing import TYPE_CHECKING, NamedTuple

from chunkwright.gui.workspace.state import Selection

if TYPE_CHECKING:
    from chunkwright.evaluation.scoring.units import Unit

KEYS = "123456789" + ascii_lowercase
"""The keys that go to a sentence's differences, in their order."""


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
    """`right` is what agrees with the gold, after the level `upto`."""

    arcs: bool
    right: Sequence[Unit]
    differences: Sequence[Difference]
    upto: str | None
    lenient: bool

    def keyed(self) -> list[tuple[str, Difference]]:
        return [(KEYS[at] if at < len(KEYS) else "•", it) for at, it in enumerate(self.differences)]
