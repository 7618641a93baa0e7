"""One run of all the tests, in the shape in which the panel shows it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from chunkwright.evaluation.diff.sentences import Diff, Edit
from chunkwright.evaluation.regression.baselines import Shift
from chunkwright.evaluation.regression.history import HistoryEntry
from chunkwright.evaluation.regression.runs import Run, SourceRun
from chunkwright.evaluation.scoring.scores import Score
from chunkwright.evaluation.scoring.significance import Interval
from chunkwright.gui.workspace.last_edit import LastEdit
from chunkwright.gui.workspace.requests import Request
from chunkwright.gui.workspace.state import Past, Place, Scoring, f_with_gain, words_of
from chunkwright.model.corpus import Corpus
from chunkwright.model.errors import Diagnostic

SHIFTS = ("broken", "worse", "changed", "better", "fixed")
WHOLE_TREES = 0.75
"""The least share of words with a head. Roots have none."""


@dataclass(frozen=True, eq=False)
class TextRun:
    """An open text with no gold. Its sentences neither pass nor fail, but they can change."""

    name: str
    corpus: Corpus
    diff: Diff


class ResultRow(NamedTuple):
    """Sentence `number` of a source. `shift` says how it differs from the baseline, and `edits` why."""

    source: SourceRun | TextRun
    number: int
    status: str
    shift: str = ""
    edits: tuple[Edit, ...] = ()

    @property
    def origin(self) -> str:
        return Path(self.source.name).name

    @property
    def is_gold(self) -> bool:
        return isinstance(self.source, SourceRun) and self.source.kind == "gold"

    @property
    def look(self) -> str:
        return self.shift or ("imperfect" if self.is_gold and self.status == "failed" else self.status)

    @property
    def words(self) -> str:
        return words_of(self.source.corpus, self.number)

    @property
    def place(self) -> Place:
        return Place(self.source.corpus, self.number, self.origin)


class Gold(NamedTuple):
    """A gold corpus's score, the F that it had in the baseline, and whether the difference is real."""

    source: SourceRun
    score: Score
    was: float | None
    interval: Interval | None

    @property
    def upto(self) -> str | None:
        return next(iter(self.source.uptos), None)

    @property
    def headline(self) -> str:
        gain = 0.0 if self.was is None else self.score.f1 - self.was
        only = f" on {', '.join(sorted(labels))} only" if (labels := self.score.scorer.only) else ""
        return f_with_gain(self.score.f1, gain) + only + self.manner

    @property
    def manner(self) -> str:
        return ", lenient" * self.score.scorer.lenient + ", noun cores" * self.score.scorer.cores + self._las

    @property
    def _las(self) -> str:
        """Only for a grammar that builds whole trees."""
        arcs, attachment = self.score.arcs, self.score.attachment
        if arcs is None or attachment is None or len(arcs.first) < WHOLE_TREES * attachment.words:
            return ""
        return f"  ·  LAS {100 * attachment.las:.2f}"


@dataclass(frozen=True, eq=False)
class Results:
    """The run is compared with the `past`. `saved_scoring` is how the baseline scored its gold, if there is one."""

    request: Request
    run: Run
    summary: str
    shifts: Sequence[Shift]
    lists: dict[str, list[ResultRow]]
    golds: Sequence[Gold]
    past: Past
    history: Sequence[HistoryEntry]
    problems: Sequence[Diagnostic]
    last_edit: LastEdit | None
    saved_scoring: Scoring | None

    @cached_property
    def tests(self) -> Run:
        return _tests_in(self.run)

    @property
    def shift_summary(self) -> str:
        counts = Counter(row.shift for row in self.lists["changed"])
        return ", ".join(f"{counts[kind]:,} {kind}" for kind in SHIFTS if counts[kind])

    @cached_property
    def culprits(self) -> list[tuple[Edit, int]]:
        """The edits behind the changes, each with its number of sentences."""
        return Counter(edit for row in self.lists["changed"] for edit in row.edits).most_common()


def listed(run: Run, shifts: Sequence[Shift], text: TextRun | None) -> dict[str, list[ResultRow]]:
    """The tests that changed, worst first; those that failed; the gold sentences with errors; the rest; and all."""
    moved = {(it.source, it.number): (it.kind, it.edits) for it in shifts}
    rows = [
        ResultRow(source, number, status, *moved.get((source, number), ("", ())))
        for source in run.sources
        for number, status in enumerate(source.statuses)
    ]
    changed = [row for row in rows if row.shift]
    failing = [row for row in rows if row.status != "passed"]
    if text:
        changed += [ResultRow(text, it.sentence, "", "changed", it.edits) for it in text.diff.changes]
    return {
        "changed": sorted(changed, key=lambda row: SHIFTS.index(row.shift)),
        "failed": sorted([row for row in failing if not row.is_gold], key=lambda row: row.status == "known"),
        "imperfect": [row for row in failing if row.is_gold],
        "passed": [row for row in rows if row.status == "passed"],
        "all": rows,
    }


def summary_of(run: Run) -> str:
    """Gold sentences are counted apart: hardly any grammar gets them all right, whereas every test should pass."""
    tests = _tests_in(run)
    gold = [status for it in run.sources if it.kind == "gold" for status in it.statuses]
    parts = [f"{gold.count('passed'):,} of {len(gold):,} gold sentences right"] if gold else []
    return "  ·  ".join(parts + [tests.summary] * (bool(tests.sources) or not gold))


def _tests_in(run: Run) -> Run:
    return Run(run.engine, tuple(it for it in run.sources if it.kind != "gold"))
