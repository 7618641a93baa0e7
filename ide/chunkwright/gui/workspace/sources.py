"""What a grammar is tested on. Each file is read again only when it has changed."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from chunkwright.evaluation.gold.annotation import read_gold
from chunkwright.evaluation.gold.suites import Suite, SuiteFile
from chunkwright.evaluation.regression.runs import CaseSource, GoldSource, Source
from chunkwright.evaluation.scoring.options import ScoringOptions
from chunkwright.evaluation.scoring.units import labelled_relations
from chunkwright.formats import ReadOptions
from chunkwright.formats.detection import kind_of
from chunkwright.gui.workspace.disk import stamp_of
from chunkwright.gui.workspace.documents import key_of
from chunkwright.gui.workspace.requests import Draft, Request
from chunkwright.gui.workspace.state import Scoring, scored_level
from chunkwright.language.rules import Cascade
from chunkwright.model.corpus import Corpus
from chunkwright.model.errors import Progress

T = TypeVar("T")


def is_scorable(corpus: Corpus | None, cascade: Cascade, scoring: Scoring) -> bool:
    """Whether the corpus has gold that says something about what the grammar builds."""
    kind = corpus and corpus.gold_kind
    return bool(scoring.cores or labelled_relations(cascade.presentation) if kind == "dependencies" else kind)


def options_for(corpus: Corpus, cascade: Cascade, scoring: Scoring) -> ScoringOptions:
    """Those of the user's choices that apply to this kind of gold."""
    kind = corpus.gold_kind
    upto = scored_level(cascade, kind == "chunks", scoring.level)
    cores = scoring.cores and kind == "dependencies"
    return ScoringOptions(upto, scoring.labels or None, scoring.outermost, scoring.lenient, cores)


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


def _for_suites(request: Request) -> ReadOptions:
    reading = request.reading
    if not (reading and reading.tagger) or request.compiled.cascade.preparation.lexicons:
        return ReadOptions()
    return ReadOptions(tagger=reading.tagger, tagset=reading.tagset, language=reading.language, stream=reading.stream)


def loaders(request: Request, shelf: Shelf) -> list[Loader]:
    """One for each file, for the open text if it has gold, and for the gold in the editor."""

    def gold(name: str, corpus: Corpus) -> GoldSource:
        options = options_for(corpus, request.compiled.cascade, request.scoring)
        return shelf.get(("gold", name), (corpus, options), lambda: GoldSource(options.scorer(corpus), options.upto))

    def of_file(file: str) -> Loader:
        def load(progress: Progress) -> Source:
            path, options, text = Path(file), request.files[file], request.texts.get(file)
            if kind_of(path) != "suite":
                options = options.of(request.compiled.cascade.presentation)
                return gold(
                    file, shelf.get(file, (stamp_of(path), options), lambda: read_gold(file, options, progress))
                )
            reading = _for_suites(request)

            def cases() -> CaseSource:
                suite = SuiteFile(file).suite if text is None else Suite.parse(text, file)
                return CaseSource(file, suite.cases, reading=reading)

            return shelf.get(file, (stamp_of(path) if text is None else text, reading), cases)

        return load

    def of_draft(draft: Draft) -> Source | None:
        corpus = shelf.get("draft", draft, lambda: replace(draft.document.gold(), file=draft.name))
        return gold("draft", corpus) if len(corpus) else None

    corpus, draft = request.corpus, request.draft
    taken = {draft.replaces} if draft else set()
    others: list[Loader] = [lambda _: of_draft(draft)] if draft else []
    if corpus and is_scorable(corpus, request.compiled.cascade, request.scoring) and key_of(corpus.file) not in taken:
        taken.add(key_of(corpus.file))
        others.append(lambda _: gold("text", corpus))
    return [*(of_file(file) for file in request.files if file not in taken), *others]
