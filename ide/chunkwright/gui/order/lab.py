"""What order is tried on, and the slow work of trying it. That work happens on the threads of jobs."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from chunkwright.engine import Engine
from chunkwright.evaluation.order.interactions import Interaction, RuleEffect, ranked_interactions, rule_effects
from chunkwright.evaluation.order.moves import Move
from chunkwright.evaluation.order.what_if import WhatIf, what_if
from chunkwright.evaluation.scoring.scores import Scorer
from chunkwright.evaluation.scoring.significance import Interval, bootstrap
from chunkwright.gui.evaluator import Evaluator
from chunkwright.gui.workspace.state import Workspace
from chunkwright.language.rules import Cascade
from chunkwright.model.corpus import Corpus
from chunkwright.model.errors import Progress


@dataclass(frozen=True)
class Material:
    """A corpus, and with gold its scorer. The grammar runs up to `upto`."""

    corpus: Corpus
    scorer: Scorer | None = None
    upto: str | None = None

    @property
    def name(self) -> str:
        return Path(self.corpus.file).name + (f" (after {self.upto})" if self.upto else "")


def material_of(evaluator: Evaluator, workspace: Workspace) -> Material | None:
    """The gold that is scored, or else the open text, or else the largest set of tests."""
    if gold := evaluator.gold:
        return Material(gold.source.corpus, gold.score.scorer, gold.upto)
    if workspace.corpus:
        return Material(workspace.corpus)
    sources = [it for it in evaluator.results.run.sources if len(it)] if evaluator.results else []
    return Material(max(sources, key=len).corpus) if sources else None


class OrderSurvey(NamedTuple):
    material: Material
    cascade: Cascade
    effects: dict[str, RuleEffect]
    interactions: list[Interaction]


def harm(interaction: Interaction) -> int:
    """The errors that it causes beyond those that it prevents."""
    return max(interaction.causes - interaction.prevents, 0)


def survey(engine: Engine, material: Material, progress: Progress) -> OrderSurvey:
    engine.parse(material.corpus, material.upto, lambda share: progress(0.0))
    effects = list(rule_effects(engine, material.scorer or material.corpus, material.upto, progress))
    return OrderSurvey(
        material,
        engine.cascade,
        {effect.rule: effect for effect in effects},
        sorted(ranked_interactions(effects), key=lambda it: -harm(it)),
    )


class Trial(NamedTuple):
    """`sentences` are those that change, each with the errors that it gains. The worst come first."""

    material: Material
    result: WhatIf
    sentences: list[tuple[int, int]]
    interval: Interval | None

    @property
    def summary(self) -> tuple[str, str]:
        """A line of text, and its tone."""
        was, now, count = self.result.was, self.result.now, len(self.sentences)
        told = "1 sentence changes" if count == 1 else f"{count:,} sentences change" if count else "no sentence changes"
        if was is None or now is None:
            return told.capitalize(), ""
        better, worse = sum(more < 0 for _, more in self.sentences), sum(more > 0 for _, more in self.sentences)
        told += f": {better:,} better, {worse:,} worse" if count else ""
        tone = "good" if now.f1 > was.f1 else "bad" if now.f1 < was.f1 else ""
        return f"F {100 * was.f1:.2f} → {100 * now.f1:.2f} ({100 * (now.f1 - was.f1):+z.2f})  ·  {told}", tone


def trial(engine: Engine, moves: Sequence[Move], material: Material, progress: Progress) -> Trial:
    engine.parse(material.corpus, material.upto, lambda share: progress(0.0))
    result = what_if(engine, moves, material.scorer or material.corpus, material.upto, progress)
    was, now, changed = result.was, result.now, result.changed
    more = (now.errors - was.errors)[changed] if was and now else np.zeros(len(changed), int)
    sentences = sorted(zip(changed.tolist(), more.tolist(), strict=True), key=lambda it: (it[1] == 0, it[1] < 0))
    return Trial(material, result, sentences, bootstrap(now, was) if was and now and len(changed) else None)
