"""The slow steps from a grammar's text to its results. They run on the threads of jobs."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from chunkwright.gui.workspace.earlier import Hindsight
from chunkwright.gui.workspace.names import Names
from chunkwright.gui.workspace.state import Parsed, Past, Place, Scoring, Traced
from chunkwright.language import analyse
from chunkwright.language.lowering.reuse import Reuse
from chunkwright.language.rules import Cascade
from chunkwright.model.corpus import Corpus, Inventory, sentence_alone
from chunkwright.model.errors import Diagnostic, Progress

if TYPE_CHECKING:
    from chunkwright.engine import Engine


def check(main: str, texts: Mapping[str, str], reuse: Reuse) -> Names:
    return Names(analyse(texts[main], main, texts, reuse))


def prove(cascade: Cascade, progress: Progress) -> list[Diagnostic]:
    from chunkwright.engine import static_warnings

    return static_warnings(cascade, progress)


def lacking(cascade: Cascade, inventory: Inventory) -> list[Diagnostic]:
    """The tags, features and values that the grammar asks for and the text lacks."""
    from chunkwright.language.checks.vocabulary import unknown_names

    return unknown_names(cascade, inventory)


def fingerprint(parsed: Parsed, progress: Progress) -> None:
    """Does now what the first edit would need, to tell which sentences it changed."""
    from chunkwright.evaluation.diff.fingerprints import analysis_prints

    analysis_prints(parsed.analysis, lambda: progress(1.0))


class Chain:
    """Engines of which each reuses the tables of the one before. A chain serves one lane."""

    def __init__(self) -> None:
        self._engine: Engine | None = None
        self._hindsight = Hindsight()
        self._sentence: tuple[Place, Place] | None = None

    def engine(self, cascade: Cascade) -> Engine:
        from chunkwright.engine import Engine

        if self._engine is None or self._engine.cascade is not cascade:
            self._engine = Engine(cascade, self._engine)
        return self._engine

    def trace(self, cascade: Cascade, place: Place, scoring: Scoring, past: Past | None) -> Traced:
        engine = self.engine(cascade)
        if self._sentence is None or self._sentence[0] != place:
            self._sentence = place, Place(sentence_alone(place.corpus, place.index), 0)
        alone = self._sentence[1]
        trace = engine.trace(alone.corpus, 0)
        earlier = self._hindsight.earlier(past, engine, alone, trace.result)
        if not place.corpus.gold_kind:
            return Traced(engine, place, trace, None, earlier)
        from chunkwright.gui.workspace.gold_check import gold_check

        return Traced(engine, place, trace, gold_check(engine, alone, scoring), earlier)

    def parse(self, cascade: Cascade, corpus: Corpus, before: Parsed | None, progress: Progress) -> Parsed:
        from chunkwright.evaluation.diff.fingerprints import analysis_prints

        engine = self.engine(cascade)
        analysis = engine.parse(corpus, progress=progress)
        progress(1.0)
        matches = analysis.effective
        counts = {rule.name: len(matches[rule.name].start) if rule.name in matches else 0 for rule in cascade.rules}
        if before is None or before.corpus is not corpus:
            return Parsed(engine, corpus, analysis, counts, Inventory().add(analysis.corpus))
        old = before.engine.cascade
        if old.preparation == cascade.preparation and old.levels == cascade.levels:
            return Parsed(engine, corpus, analysis, counts, before.inventory, before.changed, before.before)
        was, now = (analysis_prints(it, lambda: progress(1.0)) for it in (before.analysis, analysis))
        changed = np.flatnonzero(was != now)
        progress(1.0)
        inventory = before.inventory if old.preparation == cascade.preparation else Inventory().add(analysis.corpus)
        return Parsed(engine, corpus, analysis, counts, inventory, tuple(changed.tolist()), before.analysis)
