"""Shows two versions of a sentence, or of the words around one mistake."""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from chunkwright.evaluation.gold.calls import word_names
from chunkwright.evaluation.gold.expectations import shown
from chunkwright.evaluation.scoring.mistakes import Blame, Mistake
from chunkwright.evaluation.scoring.scores import Score
from chunkwright.evaluation.scoring.units import Unit
from chunkwright.formats import show
from chunkwright.formats.core.nesting import CLOSE, OPEN, nested, walk
from chunkwright.formats.core.notation import show_readings, show_word
from chunkwright.model.analysis import Analysis
from chunkwright.model.sentences import Phrase, Presentation, Sentence
from chunkwright.model.words import Reading

CONTEXT = 2
LONGEST = 24
LONGEST_LINE = 110


def both_sides(score: Score, index: int) -> tuple[str, str]:
    """What the gold has and what was found in a sentence, as far as it is scored: brackets, or relations."""
    corpus = score.scorer.corpus
    sentence, gold, found = corpus[index], score.gold.in_sentence(corpus, index), score.found.in_sentence(corpus, index)
    if score.scorer.kind == "dependencies":
        names = word_names(sentence.tokens)
        return _arcs(names, gold), _arcs(names, found)
    return show(_with(sentence, gold)), show(_with(sentence, found))


def trimmed(one: str, other: str) -> tuple[str, str]:
    """Two versions of a long line, without the start and the end that they share."""
    a, b = one.split(" "), other.split(" ")
    if max(len(one), len(other)) <= LONGEST_LINE or a == b:
        return one, other
    start = _shared(a, b)
    end = _shared(a[start:][::-1], b[start:][::-1])
    start, end = max(start - 3 * CONTEXT, 0), max(end - 3 * CONTEXT, 0)
    one, other = (" ".join(["…"] * bool(start) + own[start : len(own) - end] + ["…"] * bool(end)) for own in (a, b))
    return one, other


def _shared(a: list[str], b: list[str]) -> int:
    return next((at for at, pair in enumerate(zip(a, b, strict=False)) if pair[0] != pair[1]), min(len(a), len(b)))


def differences(before: Analysis, after: Analysis, index: int) -> list[tuple[str, str, str]]:
    """(aspect, old, new) for each aspect in which two analyses of a sentence differ.

    What goes with other brackets anyway (heads, features and readings) is listed only if the brackets are the same.
    """
    old, new = (_aspects(analysis[index]) for analysis in (before, after))
    found = [(aspect, old[aspect], new[aspect]) for aspect in old if old[aspect] != new[aspect]]
    if old["brackets"] != new["brackets"]:
        return [own for own in found if own[0] not in ("phrases", "readings")]
    for at, (aspect, was, now) in enumerate(found):
        if aspect in ("phrases", "readings"):
            unlike = [pair for pair in zip(was.split("\n"), now.split("\n"), strict=True) if pair[0] != pair[1]]
            found[at] = (aspect, " ".join(pair[0] for pair in unlike), " ".join(pair[1] for pair in unlike))
    return found


def _aspects(sentence: Sentence) -> dict[str, str]:
    names = [*word_names(sentence.tokens), "the end"]
    aspects = {aspect: shown(aspect, sentence, Presentation()) for aspect in ("brackets", "relations", "templates")}
    aspects["markers"] = ", ".join(
        f"{own.label} before {names[own.at]}"
        + ("" if own.parent is None else f" in {sentence.phrases[own.parent].label}")
        for own in sentence.markers
    )
    aspects["phrases"] = "\n".join(
        f"{show_readings([Reading(own.label, '', feats) for feats in sorted(own.feats)])}({names[own.head]})"
        for own in sentence.phrases
    )
    return aspects | {"readings": "\n".join(map(show_word, sentence.tokens))}


class _Sides(NamedTuple):
    sentence: Sentence
    names: list[str]
    gold: list[Unit]
    found: list[Unit]
    unscored: list[Unit]


@lru_cache(maxsize=1)
def _sides(blame: Blame, index: int) -> _Sides:
    """Kept for the next excerpt, since a text with no sentence breaks has all its mistakes in one sentence."""
    score, corpus = blame.score, blame.analysis.corpus
    sentence = replace(blame.analysis[index], tokens=corpus[index].tokens) if blame.arcs else corpus[index]
    units = (own.in_sentence(corpus, index) for own in (score.gold, score.found, score.scorer.gold))
    return _Sides(sentence, word_names(sentence.tokens), *units)


def excerpt(blame: Blame, mistake: Mistake) -> list[tuple[str, str]]:
    """Titled lines with tags: `expected`, `found`, and for a relation the `phrases` between its two words."""
    sentence, names, gold, found, unscored = _sides(blame, mistake.sentence)
    if blame.arcs:
        gold, found = (
            [arc for arc in side if arc.first == mistake.first or arc[1:3] == (mistake.second, mistake.label)]
            for side in (gold, found)
        )
        if all(arc.first != mistake.first for arc in gold):
            gold += [arc for arc in unscored if arc.first == mistake.first]
        ends = [end for arc in (*gold, *found) for end in arc[:2]]
        return [
            ("expected", _arcs(names, gold) or "nothing"),
            ("found", _arcs(names, found) or "nothing"),
            ("phrases", _window(sentence, min(ends), max(ends) + 1)),
        ]
    near = [own for own in (*gold, *found) if own.first < mistake.second and mistake.first < own.second]
    near = [own for own in near if own.second - own.first <= mistake.second - mistake.first + LONGEST // 3]
    start, end = min(own.first for own in near), max(own.second for own in near)
    gold, found = (
        [own for own in side if own.first <= end + CONTEXT and start - CONTEXT <= own.second] for side in (gold, found)
    )
    return [
        (title, _window(_with(sentence, side), start, end)) for title, side in (("expected", gold), ("found", found))
    ]


def _with(sentence: Sentence, units: Iterable[Unit]) -> Sentence:
    return replace(sentence, phrases=nested(Phrase(own.label, own.first, own.second, own.first) for own in units))


def _arcs(names: list[str], arcs: Iterable[Unit]) -> str:
    return " ".join(f"{arc.label}({', '.join(names[at] for at in dict.fromkeys(arc[:2]))})" for arc in sorted(arcs))


def _part(sentence: Sentence, start: int, end: int) -> Sentence:
    phrases = [
        replace(own, start=max(own.start - start, 0), end=min(own.end, end) - start)
        for own in sentence.phrases
        if own.start < end and start < own.end
    ]
    return Sentence(sentence.id, sentence.tokens[start:end], tuple(phrases))


def _window(sentence: Sentence, start: int, end: int) -> str:
    """These words and a few around them. The middle of a long stretch is left out."""
    start, end = max(start - CONTEXT, 0), min(end + CONTEXT, len(sentence.tokens))
    first = max(start - 1, 0)  # One more word on each side, to be shown as an ellipsis.
    sentence, start, end = _part(sentence, first, end + 1), start - first, end - first
    parts: list[str] = []
    for event, number in walk(sentence):
        if event == OPEN:
            at, text = sentence.phrases[number].start, "[" + sentence.phrases[number].label
        elif event == CLOSE:
            at, text = sentence.phrases[number].end - 1, sentence.phrases[number].label + "]"
        else:
            word = sentence.tokens[number]
            tags = "|".join(sorted({reading.tag for reading in word.readings}))
            at, text = number, f"{word.form}/{tags}" if tags else word.form
        if start <= at < end and min(at - start, end - 1 - at) < LONGEST // 2:
            parts.append(text)
        elif parts[-1:] != ["…"]:
            parts.append("…")
    return " ".join(parts)
