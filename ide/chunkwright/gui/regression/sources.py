"""What a grammar is tested on. Each file is read again only when it has changed."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from chunkwright.evaluation.gold.annotation import GoldDocument, read_gold
from chunkwright.evaluation.gold.suites import Suite, SuiteFile
from chunkwright.evaluation.regression.runs import CaseSource, GoldSource, Source
from chunkwright.evaluation.scoring.scores import Scorer
from chunkwright.evaluation.scoring.units import labelled_relations
from chunkwright.formats import ReadOptions
from chunkwright.formats.detection import kind_of
from chunkwright.gui.workspace.disk import stamp_of
from chunkwright.gui.workspace.documents import key_of
from chunkwright.gui.workspace.state import Compiled, scored_level
from chunkwright.language.rules import Cascade
from chunkwright.model.corpus import Corpus
from chunkwright.model.errors import Progress

T = TypeVar("T")


class Draft(NamedTuple):
    """The unsaved gold in the editor. It stands in for the file that it `replaces`."""

    document: GoldDocument
    name: str
    replaces: str


@dataclass(frozen=True, eq=False)
class Request:
    """All that one run depends on. `opened` is the grammar as it first compiled, and `texts` are the open files."""

    compiled: Compiled
    opened: Cascade
    grammar: Path | None
    texts: Mapping[str, str]
    files: Mapping[str, ReadOptions]
    corpus: Corpus | None
    draft: Draft | None
    level: str | None
    labels: tuple[str, ...]

    @property
    def text_is_gold(self) -> bool:
        kind = self.corpus and self.corpus.gold_kind
        return bool(labelled_relations(self.compiled.cascade.presentation) if kind == "dependencies" else kind)


class Shelf:
    """Keeps things from run to run, for as long as each run asks for them."""

    def __init__(self) -> None:
        self._kept: dict[object, tuple[object, Any]] = {}
        self._asked: set[object] = set()

    def get(self, slot: object, stamp: object, make: Callable[[], T]) -> T:
        self._asked.add(slot)
        if slot not in self._kept or self._kept[slot][0] != stamp:
            self._kept[slot] = stamp, make()
        value: T = self._kept[slot][1]
        return value

    def tidy(self) -> None:
        self._kept = {slot: kept for slot, kept in self._kept.items() if slot in self._asked}
        self._asked = set()


Loader = Callable[[Progress], Source | None]


def loaders(request: Request, shelf: Shelf) -> list[Loader]:
    """One for each file, for the open text if it has gold, and for the gold in the editor."""

    def gold(name: str, corpus: Corpus) -> GoldSource:
        upto = scored_level(request.compiled.cascade, corpus.gold_kind == "chunks", request.level)
        labels = request.labels or None
        return shelf.get(("gold", name), (corpus, upto, labels), lambda: GoldSource(Scorer(corpus, labels), upto))

    def of_file(file: str) -> Loader:
        def load(progress: Progress) -> Source:
            path, options, text = Path(file), request.files[file], request.texts.get(file)
            if kind_of(path) != "suite":
                return gold(
                    file, shelf.get(file, (stamp_of(path), options), lambda: read_gold(file, options, progress))
                )
            if text is None:
                return shelf.get(file, stamp_of(path), lambda: CaseSource(file, SuiteFile(file).suite.cases))
            return shelf.get(file, text, lambda: CaseSource(file, Suite.parse(text, file).cases))

        return load

    def of_draft(draft: Draft) -> Source | None:
        corpus = shelf.get("draft", draft, lambda: replace(draft.document.gold(), file=draft.name))
        return gold("draft", corpus) if len(corpus) else None

    corpus, draft = request.corpus, request.draft
    taken = {draft.replaces} if draft else set()
    others: list[Loader] = [lambda _: of_draft(draft)] if draft else []
    if corpus and request.text_is_gold and key_of(corpus.file) not in taken:
        taken.add(key_of(corpus.file))
        others.append(lambda _: gold("text", corpus))
    return [*(of_file(file) for file in request.files if file not in taken), *others]
