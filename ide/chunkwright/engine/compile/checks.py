"""A test on a text as a function, with a guard against regular expressions that would never end."""

import math
import re
import time
from collections.abc import Callable, Iterator, Sequence
from itertools import compress
from typing import Any

from chunkwright.engine import limits
from chunkwright.language.patterns import Has, Like, OneOf, fold

TextTest = OneOf | Like | Has
SHORT_TEXT = 50
_FAIR_SECONDS = 1e-4


class SlowRegex(limits.TooLarge):
    def __init__(self, expression: str, text: str) -> None:
        super().__init__(f"the regular expression /{expression}/ takes too long (on {text[:40]!r}): simplify it")
        self.expression = expression


def text_check(test: TextTest) -> Callable[[str], bool]:
    """The test as a function of an attribute's text. An absent attribute is "", and fails."""
    match test:
        case OneOf(_, texts, flags):
            return lambda text: fold(text, flags) in texts
        case Like(_, expression, flags):
            return regex_check(expression, flags)
    return bool


def groups_in(test: Like, text: str) -> list[str] | None:
    """What the expression's groups take of the text, if that passes."""
    found = text_check(test)(text) and _fullmatch(test.regex, test.flags)(fold(text, ""))
    return list(found.groups("")) if found else None


def is_harmless(expression: str) -> bool:
    """Whether it has so few repeats and choices, none of them nested, that a short text cannot keep it long."""
    if re.search(r"\)[*+{]|\(\?(?!:)|\\[0-9gkK]|\{(?![0-9,]{1,5}\})(?<![pP]\{)", expression):
        return False
    groups = math.prod(group.count("|") + 1 for group in expression.split("("))
    repeats = len(re.findall(r"[*+]|\{[0-9,]", expression))
    return bool(groups * 50**repeats * 2 ** expression.count("?") <= 200_000)


def _fullmatch(expression: str, flags: str) -> Callable[..., Any]:
    import regex

    options = regex.IGNORECASE | regex.FULLCASE if "i" in flags else 0
    return regex.compile(fold(expression, "a" if "a" in flags else ""), options).fullmatch


def sift(expressions: list[str], flags: str, texts: list[str]) -> Iterator[list[int]]:
    """For each harmless expression, which of these short, folded texts it matches. Most texts are tried just once."""
    places: Sequence[int] = range(len(texts))
    if len(expressions) > 2 and "i" not in flags:  # `regex` folds case a little differently in an alternative.
        places = list(compress(places, map(_fullmatch("|".join(f"(?:{it})" for it in expressions), flags), texts)))
        texts = [texts[place] for place in places]
    for expression in expressions:
        yield list(compress(places, map(_fullmatch(expression, flags), texts)))


def regex_check(expression: str, flags: str = "") -> Callable[[str], bool]:
    accents, matches = "a" if "a" in flags else "", _fullmatch(expression, flags)
    spare = limits.REGEX_SECONDS
    harmless = is_harmless(expression)

    def timed(text: str, clock: Callable[[], float]) -> tuple[bool, float]:
        began = clock()
        try:
            return bool(text and matches(fold(text, accents), timeout=limits.REGEX_SECONDS)), clock() - began
        except TimeoutError:
            raise SlowRegex(expression, text) from None

    def check(text: str) -> bool:
        nonlocal spare
        if harmless and len(text) < SHORT_TEXT:  # Reading the clock would take longer than the match.
            return bool(text and matches(fold(text, accents)))
        found, seconds = timed(text, time.perf_counter)
        if seconds > _FAIR_SECONDS:  # The thread's own clock is slow to read, but does not blame a busy machine on it.
            found, seconds = timed(text, time.thread_time)
        spare = min(spare + _FAIR_SECONDS - seconds, limits.REGEX_SECONDS)
        if spare < 0:
            spare = limits.REGEX_SECONDS
            raise SlowRegex(expression, text)
        return found

    return check
