"""How well a grammar chooses among a tagger's readings, on a text whose own tags are gold."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from chunkwright.engine import Engine
from chunkwright.engine.explain.recording import recorded
from chunkwright.engine.explain.tracing import removals
from chunkwright.model.corpus import Corpus
from chunkwright.model.errors import Progress
from chunkwright.model.memo import Memo
from chunkwright.model.trace import Removal
from chunkwright.model.words import Reading, Word

UNKNOWN_RULE = "no rule"


class Loss(NamedTuple):
    """A word that a rule left without its right reading."""

    rule: str
    sentence: int
    word: int
    right: Reading
    left: tuple[Reading, ...]


@dataclass
class ReadingScore:
    """`unclear` words were given the right reading and `wrong` others. `covered` counts all that were given it."""

    words: int = 0
    covered: int = 0
    unclear: int = 0
    wrong: int = 0
    removed: int = 0
    losses: list[Loss] = field(default_factory=list)

    @property
    def right_kept(self) -> float:
        return 1 - len(self.losses) / max(self.unclear, 1)

    @property
    def wrong_removed(self) -> float:
        return self.removed / max(self.wrong, 1)

    @property
    def by_rule(self) -> dict[str, list[Loss]]:
        """The worst rule first."""
        groups: dict[str, list[Loss]] = {}
        for loss in self.losses:
            groups.setdefault(loss.rule, []).append(loss)
        return dict(sorted(groups.items(), key=lambda pair: -len(pair[1])))

    def as_json(self) -> dict[str, Any]:
        shares = {"right_kept": self.right_kept, "wrong_removed": self.wrong_removed}
        counts = {"words": self.words, "covered": self.covered, "unclear": self.unclear}
        return {"readings": shares | counts, "killed": {rule: len(own) for rule, own in self.by_rule.items()}}

    def lines(self, corpus: Corpus, top: int, examples: int) -> Iterator[str]:
        yield f"The tagger gave the right reading to {self.covered:,} of {self.words:,} words"
        if self.unclear:
            kept, removed = 100 * self.right_kept, 100 * self.wrong_removed
            yield f"On the {self.unclear:,} with others too: right kept {kept:.2f} %, wrong removed {removed:.2f} %"
        for rule, losses in list(self.by_rule.items())[:top]:
            yield f"{len(losses):>7,}  right reading{'s' * (len(losses) > 1)} killed by {rule}"
            for loss in losses[:examples]:
                yield f"         {corpus.file}:{corpus.lines[loss.sentence]}: {context_of(corpus, loss, 4)}"
                yield f"           is {show_briefly([loss.right])}, but is left as {show_briefly(loss.left)}"


def context_of(corpus: Corpus, loss: Loss, reach: int) -> str:
    forms, at = [corpus.lexicon.words[number].form for number in corpus.ids_of(loss.sentence)], loss.word
    return " ".join([*forms[max(at - reach, 0) : at], f"«{forms[at]}»", *forms[at + 1 : at + 1 + reach]])


def show_briefly(readings: Sequence[Reading]) -> str:
    """Each category with all the values that it has, as in `NOUN Nom|Acc Sing`."""
    values: dict[str, dict[str, dict[str, None]]] = {}
    for reading in readings:
        own = values.setdefault(reading.tag, {})
        for name, value in reading.feats:
            own.setdefault(name, {})[name if value in ("", "Yes") else value] = None
    return " or ".join(" ".join([tag, *map("|".join, own.values())]) for tag, own in values.items())


def is_right(reading: Reading, gold: Word) -> bool:
    """It has the gold tag, and no value that contradicts the gold."""
    return any(
        reading.tag == each.tag and all(dict(each.feats).get(name, value) == value for name, value in reading.feats)
        for each in gold.readings
    )


def _sources(reading: Reading, given: Sequence[Reading]) -> set[Reading]:
    """The given readings that are most like this one, which rules may have relabelled or given features."""
    if reading in given:
        return {reading}
    feats = set(reading.feats)
    distances = [
        (
            (each.lemma, each.xpos) != (reading.lemma, reading.xpos),
            len(set(each.feats) - feats),
            each.tag != reading.tag,
        )
        for each in given
    ]
    return {each for each, distance in zip(given, distances, strict=True) if distance == min(distances)}


def _removals(engine: Engine, corpus: Corpus, index: int, upto: str | None) -> list[Removal]:
    """A whole trace would take much longer."""
    with recorded(engine, corpus, index, upto, rows=False) as recording:
        return list(removals(recording))


def score_readings(
    engine: Engine, corpus: Corpus, upto: str | None = None, progress: Progress | None = None
) -> ReadingScore:
    """The corpus was read with `retag`. The grammar prepares the gold words as it does the tagger's."""
    score, analysis = ReadingScore(), engine.parse(corpus, upto)
    prepared = Memo(engine.cascade.preparation.apply)
    for index, (before, after) in enumerate(zip(analysis.corpus, analysis, strict=True)):
        if progress:
            progress(index / len(corpus))
        golds = before.origin.gold.words if before.origin and before.origin.gold else ()
        gone = None
        for at, (gold, word, result) in enumerate(zip(golds, before.tokens, after.tokens, strict=False)):
            if not prepared[gold].readings[0].tag:
                continue
            right = [reading for reading in word.readings if is_right(reading, prepared[gold])]
            score.words, score.covered = score.words + 1, score.covered + bool(right)
            if not right or not (wrong := set(word.readings).difference(right)):
                continue
            left = {source for reading in result.readings for source in _sources(reading, word.readings)}
            score.unclear += 1
            score.wrong, score.removed = score.wrong + len(wrong), score.removed + len(wrong - left)
            if left.isdisjoint(right):
                gone = _removals(engine, corpus, index, upto) if gone is None else gone
                own = [each for each in gone if each.label is None and each.start == at]
                fatal = [each for each in own if not _sources(each.reading, word.readings).isdisjoint(right)] or own
                score.losses.append(
                    Loss(fatal[-1].rule if fatal else UNKNOWN_RULE, index, at, right[0], result.readings)
                )
    return score
