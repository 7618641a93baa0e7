"""Why a gold arc was not made: what each rule that records such a relation makes of its two words."""

from dataclasses import replace

from chunkwright.engine import why_not
from chunkwright.evaluation.scoring.units import Unit, labelled_relations
from chunkwright.gui.debugger import wording
from chunkwright.gui.workspace.state import Traced
from chunkwright.language.rules import Relate
from chunkwright.model.sentences import Sentence
from chunkwright.model.trace import Explanation, Reason

CLOSEST_FIRST: tuple[Reason, ...] = ("matched", "lost", "context", "agreement", "item", "consumed")


def relation_answers(traced: Traced, arc: Unit) -> list[Explanation]:
    """A rule's pattern may take the item with the head, that with the dependent, or all from one to the other.

    Each is tried, and the rule answers for the one in which it came closest.
    """
    cascade, trace, answers = traced.engine.cascade, traced.trace, []
    types = {
        name
        for name, (label, _, _) in labelled_relations(cascade.presentation).items()
        if label in (arc.label, arc.label.partition(":")[0])
    }
    for level, before in zip(cascade.levels, (trace.input, *(it.after for it in trace.levels)), strict=False):
        for rule in level.rules:
            if any(isinstance(it, Relate) and it.type in types and not it.undo for it in rule.actions):
                tried = [
                    why_not(traced.engine, traced.place.corpus, traced.place.index, rule.name, *words)
                    for words in _stretches(before, arc, level.inside is not None)
                ]
                answers.append(_with_outcome(min(tried, key=_distance), traced))
    return sorted(answers, key=_distance)


def _stretches(sentence: Sentence, arc: Unit, inside: bool) -> list[tuple[int, int]]:
    """A level that runs `inside` phrases sees the items within the innermost phrase that holds both words."""
    first, last = sorted(arc[:2])
    depth = sum(it.start <= first and last < it.end for it in sentence.phrases) if inside else 0

    def item(word: int) -> tuple[int, int]:
        around = (it for it in sentence.phrases if it.depth == depth and it.start <= word < it.end)
        return next(((it.start, it.end) for it in around), (word, word + 1))

    return list(dict.fromkeys([item(arc.first), (item(first)[0], item(last)[1]), item(arc.second)]))


def _distance(answer: Explanation) -> tuple[int, int]:
    return CLOSEST_FIRST.index(answer.reason), -answer.reached


def _with_outcome(answer: Explanation, traced: Traced) -> Explanation:
    """A rule that matched has related other words, or the same ones in another way."""
    if answer.reason != "matched" or not answer.items:
        return answer
    steps = (it for it in traced.trace.steps if it.rule == answer.asked and it.start == answer.items[0].start)
    step = next(steps, None)
    return replace(answer, message=f"{answer.message} What it did: {wording.effects(step)}.") if step else answer
