"""A grammar, ready to run and to trace."""

from chunkwright.engine.explain.tracing import trace
from chunkwright.engine.runner import Runner
from chunkwright.model.corpus import Corpus
from chunkwright.model.trace import Trace


class Engine(Runner):
    def trace(self, corpus: Corpus, index: int, upto: str | None = None) -> Trace:
        return trace(self, corpus, index, upto)
