"""The slow steps from a grammar's text to its results. They run on the threads of jobs."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from chunkwright.gui.workspace.state import Parsed, Place, Traced
from chunkwright.language.rules import Cascade
from chunkwright.model.corpus import Corpus, Inventory
from chunkwright.model.errors import Diagnostic, Progress

if TYPE_CHECKING:
    from chunkwright.engine import Engine
    from chunkwright.language import Checked


def check(main: str, texts: Mapping[str, str], inventory: Inventory | None) -> tuple[Checked, list[Diagnostic]]:
    """The grammar, and the names in it that the open text lacks."""
    from chunkwright.language import analyse
    from chunkwright.language.vocabulary import unknown_names

    checked = analyse(texts[main], main, texts)
    return checked, unknown_names(checked.cascade, inventory) if checked.cascade and inventory else []


def prove(cascade: Cascade) -> list[Diagnostic]:
    from chunkwright.engine import static_warnings

    return static_warnings(cascade)


class Chain:
    """Engines of which each reuses the tables of the one before. A chain serves one lane."""

    def __init__(self) -> None:
        self._engine: Engine | None = None

    def engine(self, cascade: Cascade) -> Engine:
        from chunkwright.engine import Engine

        if self._engine is None or self._engine.cascade is not cascade:
            self._engine = Engine(cascade, self._engine)
        return self._engine

    def trace(self, cascade: Cascade, place: Place) -> Traced:
        engine = self.engine(cascade)
        return Traced(engine, place, engine.trace(place.corpus, place.index))

    def parse(self, cascade: Cascade, corpus: Corpus, before: Parsed | None, progress: Progress) -> Parsed:
        engine = self.engine(cascade)
        analysis = engine.parse(corpus, progress=progress)
        return Parsed(engine, corpus, analysis, Inventory().add(analysis.corpus))
