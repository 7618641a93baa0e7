"""What the trace says about some words at one moment."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from chunkwright.gui.debugger import stepping
from chunkwright.gui.debugger.moments import Moment, moment_of
from chunkwright.gui.workspace.state import Position, Selection, Traced
from chunkwright.language import patterns as p
from chunkwright.model.sentences import Phrase
from chunkwright.model.trace import Effect, Removal, Step
from chunkwright.model.words import Reading
from chunkwright.tagging.guessed import guessed_words

EDITS = ("set", "unset", "relabel")


class Lost(NamedTuple):
    """Readings that a rule `removed` or `changed`."""

    how: str
    rule: str
    readings: list[Reading]


class Readings(NamedTuple):
    """Of a word, at the position `word`, or else of a phrase."""

    name: str
    word: int | None
    left: Sequence[Reading]
    lost: Sequence[Lost]
    guessed: bool = False

    def all(self) -> list[Reading]:
        return [*self.left, *(reading for lost in self.lost for reading in lost.readings)]


@dataclass(frozen=True, eq=False)
class Facts:
    """`steps` and `removals` are those up to the moment. `agreeing` are the features that the grammar agrees in."""

    moment: Moment
    steps: Sequence[Step]
    removals: Sequence[Removal]
    agreeing: Sequence[str]
    guessed: Collection[int]

    def phrase(self, selection: Selection) -> Phrase | None:
        phrases = reversed(self.moment.sentence.phrases)
        return next((it for it in phrases if Selection(it.start, it.end, it.label) == selection), None)

    def default_selection(self) -> Selection | None:
        """The words of the current match, or else the first phrase of a few words, or else the first word."""
        step, sentence = self.moment.step, self.moment.sentence
        if step:
            return Selection(step.start, step.end) if step.start < step.end else None
        first = next((Selection(it.start, it.end, it.label) for it in sentence.phrases if it.end - it.start < 6), None)
        return first or (Selection(0, 1) if sentence.tokens else None)

    def of_word(self, at: int) -> Readings:
        word = self.moment.sentence.tokens[at]
        lost = _by_rule([(it.rule, it.reading) for it in self.removals if (it.label, it.start) == (None, at)])
        known = {*word.readings, *(reading for each in lost for reading in each.readings)}
        changed = [reading for reading in self.moment.trace.input.tokens[at].readings if reading not in known]
        if changed:
            acts = [(step, it) for step, it in self.history(Selection(at, at + 1)) if it.action in EDITS]
            own = [step.rule for step, it in acts if it.end - it.start == 1] or [step.rule for step, _ in acts]
            lost.append(Lost("changed", own[0] if own else "", changed))
        return Readings(word.form, at, word.readings, lost, at in self.guessed)

    def of_phrase(self, phrase: Phrase) -> Readings:
        left = [Reading(phrase.label, feats=feats) for feats in phrase.feats]
        lost = [
            (it.rule, Reading(it.reading.tag, feats=it.reading.feats))
            for it in self.removals
            if it.label == phrase.label and phrase.start <= it.start <= phrase.head < it.end <= phrase.end
        ]
        return Readings("", None, left, _by_rule([pair for pair in lost if pair[1] not in left]))

    def history(self, selection: Selection, ends: Sequence[int] = ()) -> Iterator[tuple[Step, Effect]]:
        """All that rules have done to these words or, if they are an arc's, to its `ends`."""
        stretches = [Selection(at, at + 1) for at in ends] or [selection]
        for step in self.steps:
            for effect in step.effects:
                beside = effect.start == effect.end and any(it.start <= effect.start <= it.end for it in stretches)
                if beside or any(_overlaps(effect, step, it) for it in stretches):
                    yield step, effect

    def match_relating(self, rule: str, ends: Sequence[int]) -> Step | None:
        """This rule's match that made an arc between two of these words."""
        arcs = [it.args for it in self.moment.sentence.relations if it.rule == rule and len({*it.args} & {*ends}) > 1]
        own = ((step, effect) for step in self.steps if step.rule == rule for effect in step.effects)
        return next((step for step, it in own for args in arcs if it.start <= min(args) and max(args) < it.end), None)

    def match_behind(self, selection: Selection) -> Step | None:
        """The match that built the selected phrase, or else the last over the words: one with agreement if any."""
        phrase = self.phrase(selection)
        over = [step for step in self.steps if step.start < selection.end and selection.start < step.end]
        own = [step for step in over if phrase and step.rule == phrase.rule and step.start <= phrase.head < step.end]
        agreeing = [step for step in over if any(feats for item in step.items for feats in item.agreed)]
        return next(reversed(own or agreeing or over), None)


def _overlaps(effect: Effect, step: Step, selection: Selection) -> bool:
    """A relation concerns its arguments, and not the words between them."""
    spans = [(effect.start, effect.end)]
    if effect.action in ("relate", "unrelate"):
        spans = [span for spans in step.captures.values() for span in spans] or spans
    return all(
        any(start < selection.end and selection.start < end for start, end in each)
        for each in (spans, [(effect.start, effect.end)])
    )


def _by_rule(lost: Sequence[tuple[str, Reading]]) -> list[Lost]:
    groups: dict[str, dict[Reading, None]] = {}
    for rule, reading in lost:
        groups.setdefault(rule, {})[reading] = None
    return [Lost("removed", rule, list(readings)) for rule, readings in groups.items()]


@lru_cache(maxsize=1)
def _agreeing(traced: Traced) -> list[str]:
    """Those of the rules that fire in this sentence, or of the first few rules if none does."""
    fired = {step.rule for step in traced.trace.steps}
    rules = [rule for rule in traced.engine.cascade.rules if rule.name in fired] or traced.engine.cascade.rules[:20]
    parts = [part for rule in rules for part in p.walk(rule.pattern) if isinstance(part, p.Agree)]
    return list(dict.fromkeys(name for part in parts for name in part.features))


@lru_cache(maxsize=1)
def _guessed(traced: Traced, tagger: str | None) -> set[int]:
    return guessed_words(traced.place.corpus[traced.place.index].tokens, traced.engine.cascade.preparation, tagger)


def facts_of(traced: Traced, position: Position | None, tagger: str | None) -> Facts:
    """For a job: it may take the engine's lock."""
    trace, done = traced.trace, stepping.steps_done(traced.trace, position)
    removals = [it for it in trace.removals if it.step < done]
    return Facts(moment_of(traced, position), trace.steps[:done], removals, _agreeing(traced), _guessed(traced, tagger))
