"""Precision, recall and F by label and by rule, beside those of simple chunkers."""

from collections.abc import Callable
from typing import NamedTuple, cast

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QLineEdit, QVBoxLayout

from chunkwright.evaluation.scoring.scores import Counts, Score, Scorer
from chunkwright.gui.regression.view import ResultsView
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.controls import stacked
from chunkwright.gui.widgets.elided import Elided
from chunkwright.gui.widgets.hint import Hinted
from chunkwright.gui.widgets.linked_table import LinkedTable
from chunkwright.gui.widgets.plain import PlainLabel, counted, named
from chunkwright.gui.widgets.table import Column
from chunkwright.gui.workspace.results import Gold
from chunkwright.model.errors import InputError, Progress

COMPARISON = "comparison rows"
ALL = "All labels"


class ScoreLine(NamedTuple):
    """A label's or a rule's counts, or those of another chunker, which stand `beside` a line of that name."""

    name: str
    counts: Counts
    kind: str
    beside: str = ""

    @property
    def wrong(self) -> int:
        return self.counts.found - self.counts.correct

    @property
    def missed(self) -> int:
        return self.counts.gold - self.counts.correct

    @property
    def facts(self) -> str:
        own = self.counts
        told = f"{own.correct:,} correct of {own.found:,} found, {own.gold:,} in the gold"
        how = "\nFor comparison: each tenth of this gold is chunked from the other nine." * (self.kind == "other")
        return f"{self.name.strip()}\n{told}\nFallout {100 * own.fallout:.3f} %{how}"


FIGURES: dict[str, Callable[[ScoreLine], float]] = {
    "P": lambda line: 100 * line.counts.precision,
    "R": lambda line: 100 * line.counts.recall,
    "F": lambda line: 100 * line.counts.f1,
    "Found": lambda line: line.counts.found,
    "Wrong": lambda line: line.wrong,
    "Missed": lambda line: line.missed,
}
SHARES = ("P", "R", "F")


def _column(title: str) -> Column[ScoreLine]:
    def text(line: ScoreLine) -> str:
        if title in SHARES:
            return f"{FIGURES[title](line):.2f}"
        return "" if line.kind == "other" else f"{FIGURES[title](line):,}"

    return Column(title, text, 8 if title == "Found" else 6, True, tip=lambda line: line.facts)


def _manner(score: Score) -> str:
    """Why the figures on a treebank may not be those that the user has seen elsewhere."""
    if score.scorer.cores:
        return "A noun core runs from the start of a noun group to its noun. What follows the noun does not count."
    if score.attachment is None:
        return ""
    lenient = "Lenient: the gold head's auxiliary or copula counts as that head, and any part of a name as the name."
    strict = (
        "Strict: a subject that the grammar gives to an auxiliary or a copula is wrong, since the treebank gives it to "
        "the participle or the predicate. Lenient relations, in the list above, accept either."
    )
    return f"{lenient if score.scorer.lenient else strict}\nOver all words, attached or not: {score.attachment}."


class _Figures(LinkedTable):
    """A click on a heading sorts the labels or rules. The total stays above them."""

    def __init__(self, title: str, figures: list[str], links: dict[int, Callable[[ScoreLine], object]]) -> None:
        first: Column[ScoreLine] = Column(title, lambda line: line.name, tip=lambda line: line.facts)
        super().__init__(f"Scores by {title.lower()}", [first, *map(_column, figures)], 0, links)
        self._figures, self._lines = figures, list[ScoreLine]()
        header = self.horizontalHeader()
        header.setSortIndicatorShown(True)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.sortIndicatorChanged.connect(lambda: self.show_lines(self._lines))

    def show_lines(self, lines: list[ScoreLine]) -> None:
        self._lines, header = lines, self.horizontalHeader()
        at, backwards = header.sortIndicatorSection(), header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
        own = [line for line in lines if line.kind in ("label", "rule")]
        if 0 <= at <= len(self._figures):
            own.sort(key=FIGURES[self._figures[at - 1]] if at else lambda line: line.name, reverse=backwards)
        ours = [*(line for line in lines if line.kind == "all"), *own]
        rows = [row for line in ours for row in (line, *(it for it in lines if it.beside == line.name))]
        self.show_rows(rows, lambda line: (line.name, line.beside), first=False)


class ScoresView(ResultsView):
    """`errors_wanted` gives a title, and a function that picks mistakes out of a `Blame`."""

    errors_wanted = Signal(str, object)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._compared: Scorer | None = None
        self._others: list[ScoreLine] = []
        self.verdict = Elided()
        self.only = named(QLineEdit(placeholderText="all"), "The labels that are scored")
        self.only.setMaximumWidth(130)
        self.only.setToolTip("Score only these labels, as in NP, VP")
        links = {5: lambda line: self._errors(line, "wrong"), 6: lambda line: self._errors(line, "missed")}
        self.labels = _Figures("Label", list(FIGURES), dict(links))
        self.rules = _Figures("Rule", list(FIGURES)[:-1], {0: lambda line: session.show_rule(line.name), 5: links[5]})
        self.page = Hinted(stacked((self.labels, 45), (self.rules, 55)))
        self.manner = PlainLabel(tone="muted", wrap=True)
        self.manner.setContentsMargins(6, 0, 6, 2)
        self.lay_out(self.page, self.verdict, PlainLabel("Labels", "muted"), self.only, wide=self.verdict)
        cast(QVBoxLayout, self.layout()).addWidget(self.manner)
        self.setFocusProxy(self.labels)
        self.labels.on_enter(lambda: self._errors(self.labels.current(), ""))
        self.rules.on_enter(lambda: self._errors(self.rules.current(), "wrong"))
        self.only.editingFinished.connect(self._score_only)
        self.follow(self._refresh, self.evaluator.changed)
        self.follow(lambda: self.has_gold(self.page), self.evaluator.state_changed)

    def _score_only(self) -> None:
        labels = tuple(self.only.text().replace(",", " ").split())
        self.evaluator.score(self.evaluator.scoring._replace(labels=labels))

    def _refresh(self) -> None:
        gold = self.evaluator.gold
        if not self.only.hasFocus():
            self.only.setText(", ".join(self.evaluator.scoring.labels))
        self.verdict.say(*self._verdict(gold) if gold else ("",))
        self.manner.setText(_manner(gold.score) if gold else "")
        self.manner.setVisible(bool(self.manner.text()))
        if gold:
            score = gold.score
            self._compare(score.scorer)
            labels = [ScoreLine(label, counts, "label") for label, counts in score.labels.items()]
            labels.sort(key=lambda line: -line.counts.gold)
            self.labels.show_lines([ScoreLine(ALL, score.total, "all"), *labels, *self._others])
            self.rules.show_lines([ScoreLine(rule, counts, "rule") for rule, counts in score.rules.items()])

    def _verdict(self, gold: Gold) -> tuple[str, str]:
        assert self.evaluator.results
        right = f"{int((gold.score.errors == 0).sum()):,} of {counted(len(gold.source), 'sentence')} right."
        if gold.interval is None:
            return right, "muted"
        tone = ("good" if gold.interval.gain > 0 else "bad") if gold.interval.real else ""
        return f"Change in F since {self.evaluator.results.past.since}: {gold.interval}.", tone

    def _compare(self, scorer: Scorer) -> None:
        def work(progress: Progress) -> list[ScoreLine]:
            from chunkwright.learning.baselines import comparison_rows

            try:
                rows = comparison_rows(scorer, None, progress)
            except InputError:  # The gold has too few chunks to learn from, or none.
                return []
            return [ScoreLine(f"    cf. {it.name}", it.counts, "other", it.label or ALL) for it in rows]

        def done(lines: list[ScoreLine]) -> None:
            self._others = lines
            self._refresh()

        if scorer is not self._compared:
            self._compared, self._others = scorer, []
            self.session.jobs.start(COMPARISON, work, done, until_edit=False)

    def _errors(self, line: ScoreLine, kind: str) -> None:
        if line.kind == "other":
            return
        about = {"all": "", "label": f" {line.name}", "rule": f", by {line.name}"}[line.kind]
        self.errors_wanted.emit(
            (kind or "wrong or missed") + about,
            lambda blame: [
                it
                for it in blame.mistakes
                if kind in ("", it.kind) and (line.kind == "all" or getattr(it, line.kind) == line.name)
            ],
        )
