"""What a run of the tests is given."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple

from chunkwright.formats import ReadOptions
from chunkwright.gui.workspace.state import Compiled, Scoring
from chunkwright.language.rules import Cascade
from chunkwright.model.corpus import Corpus

if TYPE_CHECKING:
    from chunkwright.evaluation.gold.annotation import GoldDocument
    from chunkwright.evaluation.gold.treebanks import TreebankDocument


PastKind = Literal["save", "revision", "file"]


class ComparedWith(NamedTuple):
    """What the user chose to compare with, in place of the baseline. `name` is that of the revision or the file."""

    kind: PastKind
    name: str = ""


class Draft(NamedTuple):
    """The unsaved gold in the editor. It stands in for the file that it `replaces`."""

    document: GoldDocument | TreebankDocument
    name: str
    replaces: str


@dataclass(frozen=True, eq=False)
class Request:
    """All that one run depends on. `opened` is the grammar as it first compiled.

    `texts` are the open files, and `stored` the same as they were last saved.
    """

    compiled: Compiled
    opened: Cascade
    grammar: Path | None
    texts: Mapping[str, str]
    files: Mapping[str, ReadOptions]
    corpus: Corpus | None
    draft: Draft | None
    scoring: Scoring
    compares_text: bool
    comparison: ComparedWith | None
    stored: Mapping[str, str]
    reading: ReadOptions | None
    """How the open text was read. Its tagger also tags the raw inputs of suites."""
