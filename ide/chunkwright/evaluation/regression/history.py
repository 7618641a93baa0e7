"""The scores of saved runs, kept beside the grammar: one line of JSON a run."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from chunkwright.evaluation.gold.records import check_version
from chunkwright.evaluation.gold.stored import StoredText
from chunkwright.evaluation.regression.baselines import Baseline, baseline_path, named_sources
from chunkwright.evaluation.regression.runs import Run
from chunkwright.evaluation.scoring.scores import Counts
from chunkwright.model.errors import input_error

VERSION = 1
_KEY = "chunkwright history"


@dataclass(frozen=True)
class HistoryEntry:
    """`failed` includes known failures. `scores` has an entry for each gold corpus."""

    time: datetime
    passed: int
    failed: int
    scores: Mapping[str, Counts]
    note: str = ""


def history_path(grammar: str | Path) -> Path:
    return Path(grammar).with_suffix(".history")


def read_history(grammar: str | Path) -> list[HistoryEntry]:
    """Oldest first."""
    stored = StoredText(history_path(grammar))
    return _entries(stored.text, str(stored.path))


def save_run(run: Run, baseline: Baseline, grammar: str | Path, note: str = "") -> None:
    """Saves the baseline beside this grammar and adds the run to its history. If either fails, neither changes."""
    stored, counts = StoredText(history_path(grammar)), run.counts
    _entries(stored.text, str(stored.path))  # What cannot be read must not be added to.
    totals = {name: source.score.total for name, source in named_sources(run).items() if source.score}
    data = {
        "time": datetime.now().astimezone().isoformat(timespec="seconds"),
        "passed": counts["passed"],
        "failed": counts.total() - counts["passed"],
        "scores": {
            name: {"correct": own.correct, "found": own.found, "gold": own.gold} for name, own in totals.items()
        },
        "note": note,
    }
    line = json.dumps(data, ensure_ascii=False)
    with stored.writing(f"{stored.text.rstrip() or json.dumps({_KEY: VERSION})}\n{line}\n"):
        baseline.save(baseline_path(grammar))


def _entries(text: str, file: str) -> list[HistoryEntry]:
    entries = []
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    for number, line in lines:
        try:
            if number == lines[0][0]:
                check_version(json.loads(line).get(_KEY), VERSION, "history", file, number)
            else:
                entries.append(_entry(line))
        except (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError):
            raise input_error("this line of the history is damaged: mend or delete it", file, number) from None
    return entries


def _entry(line: str) -> HistoryEntry:
    data = json.loads(line)
    scores = {
        name: Counts(*(int(own[key]) for key in ("correct", "found", "gold"))) for name, own in data["scores"].items()
    }
    time = datetime.fromisoformat(data["time"])
    return HistoryEntry(time, int(data["passed"]), int(data["failed"]), scores, str(data.get("note", "")))
