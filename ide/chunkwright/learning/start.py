"""A written grammar as the starting point of learning: which of its levels to keep, and what they make of a text."""

from dataclasses import dataclass
from pathlib import Path

from chunkwright.engine import Engine
from chunkwright.evaluation.scoring.scores import Scorer
from chunkwright.evaluation.scoring.units import Units, phrase_units
from chunkwright.language.loading import Checked, analyse_file
from chunkwright.learning.names import defined_names
from chunkwright.model.corpus import Corpus, CorpusBuilder
from chunkwright.model.errors import Progress, input_error


@dataclass(frozen=True)
class Start:
    """`source` is a shipped grammar's name, or a file. Without `upto`, the level that scores best is the last."""

    checked: Checked
    source: str | Path
    upto: str | None = None

    @classmethod
    def load(cls, name_or_path: str | Path, upto: str | None = None) -> "Start":
        checked = analyse_file(name_or_path)
        return cls(checked, Path(name_or_path) if Path(name_or_path).is_file() else str(name_or_path), upto)


@dataclass(frozen=True)
class Started:
    """The text after the level `upto`: its words as the rules left them, and its chunks."""

    source: str | Path
    upto: str
    words: Corpus
    chunks: Units
    defined: frozenset[str]


def best_level(engine: Engine, scorer: Scorer, progress: Progress) -> str:
    """The level after which the grammar agrees best with the gold: the latest of equals."""
    names = [level.name for level in engine.cascade.levels]
    scores = {}
    for done, name in enumerate(names):
        progress(done / len(names))
        scores[name] = scorer.score(engine.parse(scorer.corpus, name)).f1
    return max(reversed(names), key=scores.__getitem__)


def run_start(start: Start, scorer: Scorer, progress: Progress) -> Started:
    cascade = start.checked.required()
    if not cascade.levels:
        raise input_error("this grammar has no levels to start from", cascade.file)
    engine = Engine(cascade)
    upto = start.upto or best_level(engine, scorer, lambda share: progress(share / 2))
    analysis = engine.parse(scorer.corpus, upto)
    words = CorpusBuilder(scorer.corpus.file)
    for index, sentence in enumerate(analysis):
        if index % 256 == 0:
            progress(0.5 + index / len(analysis) / 2)
        words.add(sentence.tokens)
    chunks = phrase_units(analysis.phrase_table(True), True)
    return Started(start.source, upto, words.build(), chunks, defined_names(start.checked))
