"""What the why-not panel asks, and the work that it has done off the GUI thread."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

from chunkwright.gui.workspace.results import Gold
from chunkwright.gui.workspace.running import Chain
from chunkwright.gui.workspace.state import Selection, Traced
from chunkwright.language.rules import Cascade
from chunkwright.model.errors import Progress
from chunkwright.model.trace import Explanation, MissingEntry

if TYPE_CHECKING:
    from chunkwright.learning.suggestions.entries import Addition

MOST_PAIRS = 6
LENIENT = (
    "Lenient scoring would count this as right: the gold has the same relation on another word of the name or verb."
)


class Question(NamedTuple):
    """About some words, as a phrase with any label or with `label`. Or about the `relation` between the first word and
    the last, of which the first is the dependent unless it is `turned`.
    """

    words: Selection
    label: str | None = None
    relation: str | None = None
    turned: bool = False

    @property
    def ends(self) -> tuple[int, int]:
        """The dependent and the head."""
        first, last = self.words.start, self.words.end - 1
        return (last, first) if self.turned else (first, last)


class Reply(NamedTuple):
    """The `note` stands above the answers."""

    answers: list[Explanation]
    note: str = ""


def relations_of(cascade: Cascade) -> list[str]:
    """What can be asked about: each CoNLL-U label, and then each relation by its name."""
    from chunkwright.engine.explain.relations import types_of

    names = sorted({name for rule in cascade.rules for name in types_of(rule)})
    declared = cascade.presentation.relations
    labels = {label for name in names if name in declared and (label := declared[name].label)}
    return list(dict.fromkeys([*sorted(labels), *names]))


def reply_to(question: Question, traced: Traced, rule: str | None, fallback: str | None, pulse: Progress) -> Reply:
    """Just `rule` answers if one is given. If no rule comes close to some words, `fallback` does."""
    from chunkwright.engine import near_misses, why_not

    if question.relation:
        return _on_relation(question, question.relation, traced, rule, pulse)
    sentence, words = (traced.engine, traced.place.corpus, traced.place.index), question.words
    found = [] if rule else near_misses(*sentence, words.start, words.end, question.label, pulse)
    asked = rule or fallback
    if not found and asked and any(it.name == asked for it in traced.engine.cascade.rules):
        found = [why_not(*sentence, asked, words.start, words.end)]
    return Reply(found, "" if found else "No rule comes close to these words. Choose one above to see where it stops.")


def _on_relation(question: Question, relation: str, traced: Traced, rule: str | None, pulse: Progress) -> Reply:
    from chunkwright.engine import why_not_related
    from chunkwright.evaluation.scoring.leniency import Leniency
    from chunkwright.evaluation.scoring.units import gold_units
    from chunkwright.formats.tabular.conllu import arcs_of

    place, cascade, result = traced.place, traced.engine.cascade, traced.trace.result
    if not {relation, relation.partition(":")[0]} & set(relations_of(cascade)):
        return Reply([], f"No rule records a relation with the label {relation}.")
    pairs, note = [question.ends], ""
    if traced.gold and traced.gold.arcs:
        gold = gold_units(place.corpus.select([place.index]), "dependencies")
        alike = Leniency(gold, len(result.tokens)).alike(*question.ends)
        ours = {(word, *arc) for word, arc in arcs_of(result.relations, cascade.presentation).items()}
        if traced.gold.lenient:
            pairs = alike[:MOST_PAIRS]
        elif any((*pair, relation) in ours for pair in alike[1:]):
            note = LENIENT
    found = why_not_related(traced.engine, place.corpus, place.index, relation, pairs, pulse)
    found = [answer for answer in found if rule in (None, answer.asked)]
    return Reply(found, note if found else f"The rule {rule} does not record {relation}.")


def measured(
    entry: MissingEntry,
    traced: Traced,
    main: str,
    texts: Mapping[str, str],
    gold: Gold | None,
    chain: Chain,
    progress: Progress,
) -> Addition | None:
    """On the whole corpus of the sentence. `texts` are those of the traced grammar."""
    from chunkwright.learning.suggestions.entries import try_entry
    from chunkwright.learning.suggestions.source import GrammarText

    source, engine = GrammarText(texts[main], main, texts), chain.engine(traced.engine.cascade)
    scorer, upto = (gold.score.scorer, gold.upto) if gold else (None, None)
    return try_entry(source, entry, traced.place.corpus, scorer, upto, engine, progress)
