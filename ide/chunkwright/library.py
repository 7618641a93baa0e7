"""The Python library."""

import os

from chunkwright import formats, language
from chunkwright.engine import Engine
from chunkwright.evaluation.gold.annotation import read_sentences
from chunkwright.formats.reading import read_again
from chunkwright.language.rules import Cascade
from chunkwright.model.analysis import Analysis
from chunkwright.model.corpus import Corpus


class Grammar:
    """A grammar, as `load_grammar` gives it. It can be pickled, and shared between threads."""

    def __init__(self, cascade: Cascade) -> None:
        self._engine = Engine(cascade)
        self._engine.compile()

    def __reduce__(self) -> tuple[type["Grammar"], tuple[Cascade]]:
        return Grammar, (self._engine.cascade,)

    def __repr__(self) -> str:
        return f"<Grammar {self._engine.cascade.file!r}>"

    def parse(self, corpus: Corpus, *, upto: str | None = None) -> Analysis:
        """Runs all levels, or those up to and including `upto`. The corpus stays as it was.

        A grammar with a `stream` statement cuts a CG-3 or Apertium stream into sentences of its own.
        """
        if stream := self._engine.cascade.presentation.stream:
            corpus = read_again(corpus, stream)
        return self._engine.parse(corpus, upto)


def load_grammar(grammar: str | os.PathLike[str]) -> Grammar:
    """Reads a grammar from a path, or a shipped one by name. Raises `ChunkwrightError` if it is broken."""
    return Grammar(language.load(os.fspath(grammar)))


def read_corpus(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    encoding: str | None = None,
    columns: str | None = None,
    tagger: str | None = None,
    tagset: str | None = None,
    retag: bool = False,
    language: str | None = None,
) -> Corpus:
    """Reads a text. The options are those of the command line. Raises `ChunkwrightError` if it is broken."""
    options = formats.ReadOptions(format, encoding, columns, tagger, language=language, tagset=tagset, retag=retag)
    return read_sentences(os.fspath(path), options)
