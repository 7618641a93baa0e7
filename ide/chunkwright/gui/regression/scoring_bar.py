"""The headline score, beside the choice of what is scored: which gold, after which level, and in which way."""

from pathlib import Path

from PySide6.QtWidgets import QHBoxLayout

from chunkwright.gui.regression.view import ResultsView
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.controls import choice, offer
from chunkwright.gui.widgets.elided import Elided
from chunkwright.gui.widgets.plain import tooltip

MANNERS = {
    "dependencies": {"": "Strict relations", "lenient": "Lenient relations", "cores": "Noun cores"},
    "brackets": {"": "All phrases", "outermost": "Outermost phrases"},
}
"""For each kind of gold, the ways to score it, by the name of their option."""
TREEBANK_TIP = (
    "Strict: the dependent, the head and the label are those of the gold.\n"
    "Lenient: the head's auxiliary or copula may stand for it, and any part of a name for the name.\n"
    "Noun cores: where each noun group starts, in place of relations."
)


class ScoringBar(ResultsView):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.summary = Elided()
        self.corpus, self.level = choice("The gold corpus that is scored", 12), choice("Score after this level", 10)
        self.manner = choice("What is scored", 13)
        row = QHBoxLayout(self)
        row.setContentsMargins(6, 0, 3, 3)
        row.setSpacing(5)
        for widget in (self.summary, self.corpus, self.level, self.manner):
            row.addWidget(widget, int(widget is self.summary))
        self.corpus.activated.connect(lambda: self.evaluator.choose(self.corpus.currentData()))
        self.level.activated.connect(self._set_level)
        self.manner.activated.connect(self._set_manner)

    def _set_level(self) -> None:
        self.evaluator.score(self.evaluator.scoring._replace(level=self.level.currentData()))

    def _set_manner(self) -> None:
        """Labels that were chosen among relations mean nothing among noun cores."""
        old, chosen = self.evaluator.scoring, self.manner.currentData()
        if self.manner.findData("cores") < 0:
            self.evaluator.score(old._replace(outermost=chosen == "outermost"))
        else:
            labels = old.labels if old.cores == (chosen == "cores") else ()
            self.evaluator.score(old._replace(labels=labels, lenient=chosen == "lenient", cores=chosen == "cores"))

    def refresh(self) -> None:
        evaluator, cascade = self.evaluator, self.workspace.cascade
        results, gold, scoring = evaluator.results, evaluator.gold, evaluator.scoring
        golds = {it.source.name: Path(it.source.name).name for it in results.golds} if results else {}
        offer(self.corpus, golds, gold.source.name if gold else "")
        self.corpus.setVisible(len(golds) > 1)
        levels = {level.name: f"After {level.name}" for level in cascade.levels[:-1]} if cascade else {}
        level = scoring.level if scoring.level is not None else gold and gold.upto
        offer(self.level, {"": "All levels"} | levels, level or "")
        self.level.setVisible(bool(gold and levels))
        corpus = gold.source.corpus if gold else self.workspace.corpus
        manners = MANNERS.get((corpus and corpus.gold_kind) or "", {})
        offer(self.manner, manners, next((it for it in reversed(manners) if scoring._asdict().get(it)), ""))
        self.manner.setVisible(bool(manners))
        self.manner.setToolTip(tooltip(TREEBANK_TIP if "cores" in manners else "What is scored"))
        parts = [*([gold.headline] if gold else []), results.summary] if results and results.lists["all"] else []
        if results and not evaluator.current:
            parts.append("running…" if evaluator.running else evaluator.failure or "out of date")
        self.summary.say("  ·  ".join(parts), "" if evaluator.current else "muted")
