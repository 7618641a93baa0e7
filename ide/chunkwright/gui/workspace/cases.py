"""Drafts a new test from the current sentence, and writes it as a `test` statement."""

import textwrap
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from chunkwright.engine import Engine
from chunkwright.evaluation.gold.calls import Call, word_names
from chunkwright.evaluation.gold.expectations import words_of
from chunkwright.evaluation.gold.suites import Case
from chunkwright.evaluation.regression.runs import CaseSource, Outcome
from chunkwright.evaluation.scoring.units import Unit, labelled_relations
from chunkwright.formats import show
from chunkwright.formats.inline.brackets import show_form
from chunkwright.gui.workspace.differences import Difference
from chunkwright.gui.workspace.state import Selection, Traced
from chunkwright.language.printing import quote_text
from chunkwright.model.corpus import CorpusBuilder
from chunkwright.model.errors import InputError
from chunkwright.model.sentences import Relation, Sentence
from chunkwright.model.words import Word

LINE = 100


class DraftTest(NamedTuple):
    """The parts of a `test` statement. One that is empty is left out."""

    words: str
    brackets: str = ""
    has: str = ""
    lacks: str = ""

    def outcome(self, engine: Engine) -> Outcome:
        has, lacks = ((text,) if text else () for text in (self.has, self.lacks))
        case = Case(self.words, {"brackets": self.brackets} if self.brackets else {}, has=has, lacks=lacks)
        return CaseSource("", [case]).run(engine).outcome(0)

    def statement(self) -> str:
        keyed = (("", self.brackets), ("has ", self.has), ("lacks ", self.lacks))
        words, parts = _quoted(self.words), [key + _quoted(text) for key, text in keyed if text]
        line = f"test {words} => {' '.join(parts)};"
        return line if len(line) <= LINE else f"test {words}\n  => " + "\n     ".join(parts) + ";"


def _quoted(text: str) -> str:
    """Texts that follow each other are joined with a space, so a long one is broken at its spaces."""
    lines = textwrap.wrap(text, LINE - 10, break_long_words=False, break_on_hyphens=False)
    return "\n     ".join(map(quote_text, lines if " ".join(lines) == text else [text]))


def as_input(words: Sequence[Word]) -> str:
    """As plain text if a test reads that as the same words, which it can only without tags; else as `tagged`."""
    plain = " ".join(word.form for word in words)
    with suppress(InputError):
        if words_of(Case(plain)) == list(words):
            return plain
    return show(Sentence("1", tuple(words)), "tagged")


def of_words(traced: Traced, selection: Selection | None) -> DraftTest:
    """Expects the brackets that the grammar gives to these words alone, or to the whole sentence."""
    words, builder = _input(traced), CorpusBuilder()
    words = words[selection.start : selection.end] if selection else words
    builder.add(words)
    result = traced.engine.parse(builder.build())[0]
    return DraftTest(as_input(words), show(result, "brackets", traced.engine.cascade.presentation))


def of_relation(traced: Traced, relation: Relation) -> DraftTest:
    return DraftTest(as_input(_input(traced)), has=_call(traced, relation.type, relation.args))


def of_difference(traced: Traced, difference: Difference) -> DraftTest:
    """Expects what the gold has, if the grammar has a name for that, and not what the grammar gives in its place."""
    gold, ours, presentation = difference.gold, difference.ours, traced.engine.cascade.presentation
    if not difference.arcs:
        return DraftTest(as_input(_input(traced)), "", _phrase(traced, gold), _phrase(traced, ours))
    assert traced.gold
    declared = {label for label, _, _ in labelled_relations(presentation).values()}
    labels = [it for it in (gold.label, gold.label.partition(":")[0]) if it in declared] if gold else []
    has = _call(traced, labels[0], list(dict.fromkeys(gold[:2]))) if gold and labels else ""
    verdicts = ((it, traced.gold.verdict(it, presentation)) for it in traced.trace.result.relations)
    wrong = [_call(traced, it.type, it.args) for it, verdict in verdicts if verdict and verdict[1] == difference]
    return DraftTest(as_input(_input(traced)), "", has, " ".join(wrong))


def _input(traced: Traced) -> Sequence[Word]:
    return traced.place.corpus[traced.place.index].tokens


def _call(traced: Traced, name: str, places: Sequence[int]) -> str:
    names = word_names(traced.trace.result.tokens)
    return str(Call(name, tuple(names[at] for at in places)))


def _phrase(traced: Traced, unit: Unit | None) -> str:
    if unit is None:
        return ""
    words = (show_form(word.form) for word in traced.trace.result.tokens[unit.first : unit.second])
    return f"[{unit.label} {' '.join(words)} {unit.label}]"
