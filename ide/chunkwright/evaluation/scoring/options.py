"""How gold data is scored: one record for the commands, baselines and the window."""

import re
from typing import NamedTuple

from chunkwright.evaluation.scoring.scores import Scorer
from chunkwright.model.corpus import Corpus

_FLAGS = {"outermost": ", outermost", "lenient": ", lenient", "cores": ", noun cores"}
_SUFFIX = re.compile(r"(?: up to (.+?))?(?: \(([^()]*)\))?" + "".join(f"({text})?" for text in _FLAGS.values()) + "'*")


class ScoringOptions(NamedTuple):
    """`upto` is the last level to run. The others are those of `Scorer`."""

    upto: str | None = None
    labels: tuple[str, ...] | None = None
    outermost: bool = False
    lenient: bool = False
    cores: bool = False

    def scorer(self, corpus: Corpus) -> Scorer:
        return Scorer(corpus, self.labels, self.outermost, lenient=self.lenient, cores=self.cores)

    @classmethod
    def of(cls, scorer: Scorer, upto: str | None) -> "ScoringOptions":
        """Just those that make a difference on this gold."""
        outermost = scorer.kind == "chunks" and scorer.corpus.gold_kind == "brackets"
        return cls(upto, tuple(sorted(scorer.only or ())) or None, outermost, scorer.lenient, scorer.cores)

    @property
    def suffix(self) -> str:
        """What follows a gold file's name in a baseline and a history, as in ` up to chunks (NP, VP)`."""
        text = (f" up to {self.upto}" if self.upto else "") + (f" ({', '.join(self.labels)})" if self.labels else "")
        return text + "".join(flag for name, flag in _FLAGS.items() if getattr(self, name))

    @classmethod
    def from_suffix(cls, suffix: str) -> "ScoringOptions | None":
        if not (found := _SUFFIX.fullmatch(suffix)):
            return None
        upto, labels, *flags = found.groups()
        return cls(upto, tuple(labels.split(", ")) if labels else None, *map(bool, flags))

    def __str__(self) -> str:
        """As on the command line."""
        values = {"upto": self.upto, "labels": ",".join(self.labels or ())}
        given = [f"--{name} {value}" for name, value in values.items() if value]
        return " ".join([*given, *(f"--{name}" for name in _FLAGS if getattr(self, name))])
