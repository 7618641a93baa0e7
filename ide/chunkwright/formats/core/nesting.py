"""Phrases as a row of opening brackets, words and closing brackets, and back."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from chunkwright.formats.core.source import Broken
from chunkwright.model.sentences import Phrase, Sentence

OPEN, WORD, CLOSE = range(3)


def walk(sentence: Sentence) -> Iterator[tuple[int, int]]:
    """From left to right: OPEN or CLOSE with a phrase's index, and WORD with a word's position."""
    phrases, following = sentence.phrases, 0
    around: list[int] = []
    for at in range(len(sentence.tokens)):
        while following < len(phrases) and phrases[following].start <= at:
            around.append(following)
            yield OPEN, following
            following += 1
        yield WORD, at
        while around and phrases[around[-1]].end <= at + 1:
            yield CLOSE, around.pop()


def nested(phrases: Iterable[Phrase]) -> tuple[Phrase, ...]:
    """The phrases from left to right, outer before inner, each with its depth."""
    result: list[Phrase] = []
    around: list[Phrase] = []
    for phrase in sorted(phrases, key=lambda phrase: (phrase.start, -phrase.end)):
        while around and around[-1].end <= phrase.start:
            around.pop()
        if around and around[-1].end < phrase.end:
            raise Broken(f"the phrases {around[-1].label} and {phrase.label} overlap, but neither holds the other")
        result.append(phrase if phrase.depth == len(around) else replace(phrase, depth=len(around)))
        around.append(phrase)
    return tuple(result)


def outermost(phrases: Sequence[Phrase]) -> Iterator[Phrase]:
    end = 0
    for phrase in phrases:
        if phrase.start >= end:
            end = phrase.end
            yield phrase
