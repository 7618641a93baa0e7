"""Precision, recall, F and fallout against gold data: in all, by label, by rule and by sentence.

Chunks are counted as by conlleval (Tjong Kim Sang and Buchholz, 2000), and brackets as labelled brackets are in
PARSEVAL (Black and others, 1991). Both sides are arrays over the whole corpus, since the window scores after each edit,
and the searches score hundreds of variants.
"""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from chunkwright.evaluation.scoring.attachment import Attachment, attachment
from chunkwright.evaluation.scoring.cores import found_cores, gold_cores
from chunkwright.evaluation.scoring.leniency import Leniency
from chunkwright.evaluation.scoring.units import (
    Bools,
    Longs,
    Units,
    arc_units,
    credit_last_rule,
    gold_units,
    labelled_relations,
    pair_up,
    phrase_units,
)
from chunkwright.language.patterns import fold
from chunkwright.language.rules import Cascade
from chunkwright.model.analysis import Analysis, PhraseTable
from chunkwright.model.corpus import Corpus, GoldKind, ranges, with_gold_tags
from chunkwright.model.errors import input_error
from chunkwright.model.sentences import Presentation
from chunkwright.model.words import Ints, Numbering


@dataclass(frozen=True, slots=True)
class Counts:
    """Of `found` things, `correct` are among the `gold` ones. `candidates` is how many could have been proposed."""

    correct: int
    found: int
    gold: int
    candidates: int = 0

    @property
    def precision(self) -> float:
        return self.correct / self.found if self.found else 0.0

    @property
    def recall(self) -> float:
        return self.correct / self.gold if self.gold else 0.0

    @property
    def f1(self) -> float:
        return self.f(1.0)

    def f(self, beta: float) -> float:
        """The weighted harmonic mean of precision and recall. A `beta` above 1 favours recall."""
        return (1 + beta**2) * self.correct / (beta**2 * self.gold + self.found) if self.correct else 0.0

    @property
    def fallout(self) -> float:
        """The share of the wrong candidates that were proposed."""
        wrong = self.found - self.correct
        return wrong / max(self.candidates - self.gold, wrong, 1)

    def as_json(self) -> dict[str, Any]:
        names = ("precision", "recall", "f1", "fallout", "correct", "found", "gold")
        return {name: getattr(self, name) for name in names}


@dataclass(frozen=True, eq=False, repr=False)
class Score:
    """What was `found`, beside the `gold`. `right` marks the correct found units, and `recalled` their gold ones.

    On a treebank, `arcs` are all the grammar's labelled relations, before any are left out or taken leniently.
    """

    scorer: "Scorer"
    found: Units
    gold: Units
    right: Bools
    recalled: Bools
    arcs: Units | None = None

    def __repr__(self) -> str:
        return f"<Score {self.total}>"

    @property
    def f1(self) -> float:
        return self.total.f1

    @cached_property
    def total(self) -> Counts:
        candidates = self.scorer.candidates * len(self.labels)
        return Counts(int(np.count_nonzero(self.right)), len(self.right), len(self.recalled), candidates)

    @cached_property
    def attachment(self) -> Attachment | None:
        return None if self.arcs is None else attachment(self.arcs, self.scorer.gold, self.scorer.sentence_of)

    @cached_property
    def labels(self) -> dict[str, Counts]:
        """In alphabetical order."""
        names = self.gold.labels
        columns = (self.found.label[self.right], self.found.label, self.gold.label)
        rows = zip(names, *(np.bincount(column, minlength=len(names)).tolist() for column in columns), strict=True)
        return {
            name: Counts(correct, found, gold, self.scorer.candidates)
            for name, correct, found, gold in sorted(rows)
            if found or gold
        }

    @cached_property
    def rules(self) -> dict[str, Counts]:
        """Busiest first. A rule's recall is its share of the gold for the labels that it gave."""
        names, width = self.gold.labels, len(self.gold.labels)
        cells = self.found.rule.astype(np.int64) * width + self.found.label
        found = np.bincount(cells)
        correct = np.bincount(cells[self.right], minlength=len(found))
        by_rule: dict[str, list[int]] = {}
        for cell in np.flatnonzero(found).tolist():
            by_rule.setdefault(self.found.rules[cell // width], []).append(cell)
        counts = {}
        for rule, own in by_rule.items():
            labels = {names[cell % width] for cell in own}
            gold, candidates = sum(self.labels[label].gold for label in labels), self.scorer.candidates * len(labels)
            counts[rule] = Counts(int(correct[own].sum()), int(found[own].sum()), gold, candidates)
        return dict(sorted(counts.items(), key=lambda entry: (-entry[1].found, entry[0])))

    @cached_property
    def sentences(self) -> Longs:
        """A row for each sentence: its correct, found and gold units."""
        sentence, size = self.scorer.sentence_of, len(self.scorer.corpus)
        columns = (self.found.first[self.right], self.found.first, self.gold.first)
        return np.column_stack([np.bincount(sentence.take(column), minlength=size) for column in columns])

    @cached_property
    def errors(self) -> Longs:
        """For each sentence, the number of its wrong and missed units."""
        errors: Longs = self.sentences @ np.array([-2, 1, 1])
        return errors

    @cached_property
    def confusion(self) -> Counter[tuple[str | None, str | None]]:
        """How often each (gold label, found label) stood on the same words. None: that side has nothing there."""
        wrong, missed = self.found.where(~self.right), self.gold.where(~self.recalled)
        partner = pair_up(self.scorer.places(wrong), self.scorer.places(missed))
        names = [*self.gold.labels, None]
        table: Counter[tuple[str | None, str | None]] = Counter(
            {(label, label): counts.correct for label, counts in self.labels.items() if counts.correct}
        )
        meant = np.append(missed.label, -1)[partner]
        table.update((names[a], names[b]) for a, b in zip(meant.tolist(), wrong.label.tolist(), strict=True))
        table.update((names[a], None) for a in np.delete(missed.label, partner[partner >= 0]).tolist())
        return table

    def as_json(self, beta: float = 1.0) -> dict[str, Any]:
        def figures(counts: Counts) -> dict[str, Any]:
            return counts.as_json() | ({} if beta == 1 else {"beta": beta, "f_beta": counts.f(beta)})

        return figures(self.total) | {
            "kind": self.scorer.kind,
            **({"lenient": True} if self.scorer.lenient else {}),
            **({"cores": True} if self.scorer.cores else {}),
            **({"uas": self.attachment.uas, "las": self.attachment.las} if self.attachment else {}),
            "sentences": len(self.errors),
            "sentences_right": int(np.count_nonzero(self.errors == 0)),
            "labels": {name: figures(counts) for name, counts in self.labels.items()},
            "rules": {name: figures(counts) for name, counts in self.rules.items()},
        }


class Scorer:
    """A gold corpus turned into arrays. Make it once, and score any number of analyses of `corpus`, on any thread.

    With `labels`, only those count. With `outermost`, nested gold is compared as chunks. `gold` takes the place of
    the corpus's own annotation, and is in sentence order. With `lenient`, dependencies are compared under `Leniency`.
    With `cores`, a treebank's gold is its noun cores, which are scored as brackets.
    """

    def __init__(
        self,
        corpus: Corpus,
        labels: Collection[str] | None = None,
        outermost: bool = False,
        gold: Units | None = None,
        lenient: bool = False,
        cores: bool = False,
    ) -> None:
        if corpus.gold_kind is None:
            cause = "there is no gold annotation here: give chunk tags, brackets, or HEAD and DEPREL in CoNLL-U"
            raise input_error(cause, corpus.file)
        if cores and corpus.gold_kind != "dependencies":
            raise input_error("noun cores are taken from a treebank, and this gold has no dependencies", corpus.file)
        self.corpus, self.cores = corpus, cores
        self.kind: GoldKind = "chunks" if outermost and corpus.gold_kind == "brackets" else corpus.gold_kind
        self._gold_tagged = with_gold_tags(corpus) if cores else corpus
        if cores:
            self.kind = "brackets"
            gold = gold_cores(self._gold_tagged, gold_units(corpus, "dependencies")) if gold is None else gold
        self.only = None if labels is None else frozenset(fold(label, "") for label in labels)
        self.gold = gold_units(corpus, self.kind) if gold is None else gold
        lengths = np.diff(corpus.bounds).astype(np.int64)
        self.sentence_of: Ints = np.repeat(np.arange(len(corpus), dtype=np.int32), lengths)
        self._longest = int(lengths.max(initial=0))
        pairs = lengths * (lengths - 1) if self.kind == "dependencies" else lengths * (lengths + 1) // 2
        self.candidates = int(pairs.sum())
        self.lenient = lenient and self.kind == "dependencies"
        self._leniency = Leniency(self.gold, len(self.sentence_of)) if self.lenient else None

    def select(self, indices: Ints) -> "Scorer":
        """The same scoring on just these sentences."""
        part = self.corpus.select(indices)
        starts = np.searchsorted(self.sentence_of[self.gold.first], np.arange(len(self.corpus) + 1)).astype(np.int32)
        counts = starts[indices + 1] - starts[indices]
        gold = self.gold.where(ranges(starts[indices], counts))
        shift = np.repeat(part.bounds[:-1] - self.corpus.bounds[indices], counts)
        gold = gold._replace(first=gold.first + shift, second=gold.second + shift)
        return Scorer(part, self.only, self.kind == "chunks", gold, self.lenient, self.cores)

    def score(self, analysis: Analysis, cascade: Cascade | None = None) -> Score:
        """With the `cascade`, a phrase that was extended or relabelled counts for the rule that last did so."""
        if len(analysis.corpus.word_ids) != len(self.sentence_of):
            raise ValueError("the analysis is not of the gold corpus")
        if self.kind == "dependencies":
            arcs = arc_units(analysis)
            return replace(self._compare(self.as_compared(arcs), self._arc_labels(analysis.presentation)), arcs=arcs)
        table = analysis.phrase_table(self.kind == "chunks")
        found = phrase_units(table, False)
        found = found if cascade is None else credit_last_rule(found, analysis, cascade)
        return self._compare(found_cores(self._gold_tagged, found, table.head) if self.cores else found)

    def score_table(self, table: PhraseTable) -> Score:
        """Scores phrases from anywhere, such as a statistical chunker."""
        if self.kind == "dependencies":
            raise input_error("this gold has dependencies, and no phrases to compare with", self.corpus.file)
        return self._compare(phrase_units(table, self.kind == "chunks"))

    def as_compared(self, units: Units) -> Units:
        return self._leniency.apply(units) if self._leniency else units

    def places(self, units: Units) -> Longs:
        """One number for each unit's pair of positions."""
        first = units.first.astype(np.int64)
        places: Longs = first * (2 * self._longest) + units.second + self._longest
        return places

    def _arc_labels(self, presentation: Presentation) -> dict[str, str | None]:
        """What each gold label counts as: itself if the grammar declares it, else its base label, else nothing."""
        declared = {label for label, _, _ in labelled_relations(presentation).values()}
        if not declared:
            cause = (
                "this gold has dependencies, but the grammar gives no relation a CoNLL-U label, "
                "as in `relation SUBJ(dependent, head) = nsubj;`; its phrases can be scored as noun cores (--cores)"
            )
            raise input_error(cause, self.corpus.file)
        return {
            label: next((name for name in (label, label.split(":")[0]) if name in declared), None)
            for label in self.gold.labels
        }

    def _compare(self, found: Units, gold_names: dict[str, str | None] | None = None) -> Score:
        def counted(name: str | None) -> str | None:
            return name if self.only is None or name in self.only else None

        numbering: Numbering[str] = Numbering()
        gold_names = gold_names or {label: label for label in self.gold.labels}
        gold = self.as_compared(self.gold).renamed({old: counted(new) for old, new in gold_names.items()}, numbering)
        found = found.renamed({label: counted(label) for label in found.used_labels()}, numbering)
        recalled = np.zeros(len(gold.first), np.bool_)
        if self.kind == "brackets" or not len(recalled):
            partner = pair_up(*(self.places(units) * len(numbering) + units.label for units in (found, gold)))
            right = partner >= 0
        else:  # A word starts at most one chunk and has at most one head, so a look-up does without sorting.
            by_word = np.full(len(self.sentence_of), -1, np.intp)
            by_word[gold.first] = np.arange(len(recalled))
            partner = by_word.take(found.first)
            right = (partner >= 0) & (gold.second.take(partner) == found.second)
            right &= gold.label.take(partner) == found.label
        recalled[partner[right]] = True
        if np.count_nonzero(recalled) < np.count_nonzero(right):  # A table from elsewhere may repeat a chunk.
            right = pair_up(np.where(right, partner, len(recalled)), np.flatnonzero(recalled)) >= 0
        return Score(self, found, gold, right, recalled)
