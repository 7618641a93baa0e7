"""A saved run, with the grammar as it then was, and what has changed since."""

import json
import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np

from chunkwright.engine import Engine
from chunkwright.evaluation.diff.fingerprints import Prints
from chunkwright.evaluation.diff.sentences import Edit, diff
from chunkwright.evaluation.gold.records import check_version
from chunkwright.evaluation.regression.runs import Run, SourceRun
from chunkwright.evaluation.scoring.options import ScoringOptions
from chunkwright.evaluation.scoring.units import Longs, pair_up
from chunkwright.language import analyse
from chunkwright.language.files import resolved
from chunkwright.language.rules import Cascade
from chunkwright.model.errors import ChunkwrightError, Progress, input_error
from chunkwright.model.saving import save
from chunkwright.model.text import read_text_file
from chunkwright.model.words import Ints

VERSION = 1
LARGEST_COPY = 200_000
"""Bytes. A bigger list or lexicon is not copied into the baseline."""

ShiftKind = Literal["fixed", "broken", "better", "worse", "changed"]


class Shift(NamedTuple):
    """Test `number` of `source` no longer does as in the baseline. `edits` are the changes to the grammar behind that.

    It is `fixed` or `broken` if it went from failing to passing or back, else `better`, `worse` or just `changed`.
    With `test_edited`, the grammar gives what it gave, and it is the gold or the expected result that has changed.
    """

    source: SourceRun
    number: int
    kind: ShiftKind
    edits: tuple[Edit, ...] = ()
    test_edited: bool = False


class Saved(NamedTuple):
    keys: Prints
    errors: Longs
    results: Prints
    f1: float | None


@dataclass(frozen=True, eq=False)
class Baseline:
    """`texts` are the grammar's own text, under the name "", and the files that it read, by relative path."""

    grammar: Path
    time: datetime
    texts: Mapping[str, str]
    sources: Mapping[str, Saved]

    @classmethod
    def of(cls, run: Run, text: str, overrides: Mapping[str, str] | None = None) -> "Baseline":
        """`text` is the source of the grammar that ran."""
        grammar = Path(run.engine.cascade.file)
        sources = {
            name: Saved(own.keys, own.errors, own.results, own.score.f1 if own.score else None)
            for name, own in named_sources(run).items()
        }
        return cls(grammar, datetime.now().astimezone(), _texts(grammar, text, overrides or {}), sources)

    @classmethod
    def load(cls, grammar: str | Path, path: Path | None = None) -> "Baseline | None":
        """The one at `path`, or by default beside this grammar, if there is one."""
        path = path or baseline_path(grammar)
        if not path.exists():
            return None
        try:
            data = json.loads(read_text_file(path).text)
            check_version(data.get("chunkwright baseline"), VERSION, "baseline", str(path))
            texts = {name: "\n".join(lines) for name, lines in data["files"].items()}
            sources = {name: _saved(own) for name, own in data["sources"].items()}
            return cls(Path(grammar), datetime.fromisoformat(data["time"]), {"": ""} | texts, sources)
        except (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError) as error:
            cause = "this baseline is damaged: delete it, or save a new one"
            raise input_error(cause, str(path), getattr(error, "lineno", 1)) from None

    def save(self, path: Path | None = None) -> None:
        data = {
            "chunkwright baseline": VERSION,
            "time": self.time.isoformat(timespec="seconds"),
            "files": {name: text.split("\n") for name, text in self.texts.items()},
            "sources": {name: {"f1": own.f1, "tests": _rows(own)} for name, own in self.sources.items()},
        }
        text = json.dumps(data, ensure_ascii=False, indent=0) + "\n"
        save(path or baseline_path(self.grammar), text.encode(errors="backslashreplace"))

    @cached_property
    def cascade(self) -> Cascade | None:
        """The grammar as it was, if it still compiles."""
        copies = {resolved(self.grammar.parent / name): text for name, text in self.texts.items() if name}
        return analyse(self.texts[""], str(self.grammar), copies).cascade

    def options_for(self, gold: str | Path) -> ScoringOptions | None:
        """How the gold file of this name was scored, if the baseline has it."""
        name = Path(gold).name
        found = (ScoringOptions.from_suffix(own.removeprefix(name)) for own in self.sources if own.startswith(name))
        return next((options for options in found if options is not None), None)

    def f1(self, run: Run, source: SourceRun) -> float | None:
        """The score that this gold corpus had."""
        return next((saved.f1 for own, saved in self._paired(run) if own is source), None)

    def excusing(self, run: Run) -> Run:
        """The run, with each gold sentence that is no worse than it was counted as a known failure."""
        known = {}
        for source, saved in self._paired(run):
            if source.kind == "gold":
                known[source] = source.errors <= np.append(saved.errors, 0)[_partners(source, saved)]
        return replace(
            run, sources=tuple(replace(own, known=known[own]) if own in known else own for own in run.sources)
        )

    def shifts(self, run: Run, progress: Progress | None = None) -> list[Shift]:
        """Just the tests whose result or verdict has changed. A test that the baseline lacks is not among them."""
        shifts = []
        for source, saved in self._paired(run):
            partners = _partners(source, saved)
            old = np.flatnonzero((partners >= 0) & ~source.broken)
            was = saved.errors[partners[old]]
            moved = (was != source.errors[old]) | (saved.results[partners[old]] != source.results[old])
            same = saved.results[partners[old]] == source.results[old]
            by_grammar = self._errors_today(source, old[moved & ~same].astype(np.int32))
            edits = self._edits(source, list(by_grammar), progress)
            for index, before, edited in np.column_stack((old, was, same))[moved].tolist():
                kind = _kind(by_grammar.get(index, before), int(source.errors[index]))
                shifts.append(Shift(source, index, kind, edits.get(index, ()), bool(edited)))
        return shifts

    def _errors_today(self, source: SourceRun, indices: Ints) -> dict[int, int]:
        """The old grammar's errors in today's tests, where its result differs: the tests may have been edited too."""
        if len(indices) and self.cascade:
            with suppress(ChunkwrightError):  # The old grammar may lack the level.
                then = source.source.select(indices).run(Engine(self.cascade, source.engine))
                differs = (then.results != source.results[indices]) & ~then.broken
                return dict(np.column_stack((indices, then.errors))[differs].tolist())
        return {}

    def _paired(self, run: Run) -> list[tuple[SourceRun, Saved]]:
        return [(source, self.sources[name]) for name, source in named_sources(run).items() if name in self.sources]

    def _edits(self, source: SourceRun, indices: list[int], progress: Progress | None) -> dict[int, tuple[Edit, ...]]:
        edits: dict[int, tuple[Edit, ...]] = {}
        if indices and self.cascade:
            old, new = Engine(self.cascade, source.engine), Engine(source.engine.cascade, source.engine)
            for upto in {source.uptos[index] for index in indices}:
                own = [index for index in indices if source.uptos[index] == upto]
                found = diff(old, new, source.corpus.select(own), upto, progress)
                edits |= {own[change.sentence]: change.edits for change in found.changes}
        return edits


def baseline_path(grammar: str | Path) -> Path:
    return Path(grammar).with_suffix(".baseline")


def named_sources(run: Run) -> dict[str, SourceRun]:
    """By file name alone, so that a baseline holds in any checkout, and by how gold data was scored."""
    named: dict[str, SourceRun] = {}
    for source in run.sources:
        name = Path(source.name).name
        if source.score:
            name += ScoringOptions.of(source.score.scorer, source.uptos[0] if len(source) else None).suffix
        while name in named:
            name += "'"
        named[name] = source
    return named


def _partners(source: SourceRun, saved: Saved) -> Longs:
    ours, theirs = ((keys >> np.uint64(1)).astype(np.int64) for keys in (source.keys, saved.keys))
    return pair_up(ours, theirs).astype(np.int64)


def _kind(before: int, now: int) -> ShiftKind:
    if before == now:
        return "changed"
    return "broken" if not before else "fixed" if not now else "better" if now < before else "worse"


def _texts(grammar: Path, text: str, overrides: Mapping[str, str]) -> dict[str, str]:
    texts = {"": text}
    for file in map(Path, analyse(text, str(grammar), overrides).files):
        with suppress(OSError, ValueError, ChunkwrightError):
            name = Path(os.path.relpath(file, grammar.parent.resolve())).as_posix()
            if file != grammar.resolve() and not name.startswith("../../") and file.stat().st_size <= LARGEST_COPY:
                texts[name] = overrides[str(file)] if str(file) in overrides else read_text_file(file).text
    return texts


def _rows(saved: Saved) -> list[str]:
    rows = zip(saved.keys.tolist(), saved.errors.tolist(), saved.results.tolist(), strict=True)
    return [f"{key:x} {errors} {result:x}" for key, errors, result in rows]


def _saved(data: dict[str, Any]) -> Saved:
    rows = [(int(key, 16), int(errors), int(result, 16)) for key, errors, result in map(str.split, data["tests"])]
    keys, errors, results = np.array(rows, np.uint64).reshape(-1, 3).T
    return Saved(keys, errors.astype(np.int64), results, None if data["f1"] is None else float(data["f1"]))
