"""Examines the regular expressions in tests on items before the engine gets them."""

import math
import re
from functools import lru_cache

from chunkwright.language import limits

GROUP_REFERENCE = re.compile(r"\$([1-9])")
_SPECIAL = re.compile(r"[\\.^$*+?{}\[\]|()]")
_PIECES = re.compile(r"\\.|\[\^?\]?(?:\\.|[^\]\\])*+\]|\{(\d*),?(\d*)\}|.", re.DOTALL)
_LETTERS = re.compile(r"[^\\.^$*+?{}\[\]|()]|\\[^\w\s]|\[[^\\^\-\[\]]+\]")
_MOST_SPELLINGS = 2000


@lru_cache(maxsize=4096)
def spellings(source: str) -> frozenset[str] | None:
    """All that a valid expression matches, if it is just a short way to write a list, such as `ils?|l[ea]`."""
    groups: list[tuple[set[str], set[str]]] = []
    options, before, last = set[str](), {""}, {""}
    previous = ""
    for piece in (found[0] for found in _PIECES.finditer(f"({source.replace('(?:', '(')})")):
        if piece == "?" and previous not in "(|?":
            last = last | {""}
        elif len(options) + len(before) * len(last) > _MOST_SPELLINGS:
            return None
        else:
            before, last = {start + end for start in before for end in last}, {""}
            if piece == "(":
                groups.append((options, before))
                options, before = set(), {""}
            elif piece == "|":
                options, before = options | before, {""}
            elif piece == ")":
                last, (options, before) = options | before, groups.pop()
            elif _LETTERS.fullmatch(piece) and "(" not in piece:
                last = set(piece[1:-1] or piece[-1])
            else:
                return None
        previous = piece
    return frozenset(last)


def looks_like_regex(text: str) -> bool:
    return len(text) > 1 and _SPECIAL.search(text) is not None


def twin_without_dollar(source: str) -> str | None:
    """The tag PRP for `PRP$` or `DT|PRP$`, where the `$` that was meant as a letter also works as an anchor."""
    options = source.split("|")
    return next((one[:-1] for one in options if re.fullmatch(r"\w+\$", one) and one[:-1] not in options), None)


@lru_cache(maxsize=4096)
def too_large(source: str) -> bool:
    """Whether its counted repeats, written out, would pass the limit. Compiling such a one can exhaust memory."""
    sizes, last = [0.0], 0.0
    for piece in _PIECES.finditer(source):
        if digits := [count for count in piece.groups() if count]:
            times = max(1.0, float(digits[0]) if len(digits[0]) < 10 else math.inf)
            sizes[-1] += last * (times - 1)
            last *= times
        elif piece[0] == "(":
            sizes.append(0)
        else:
            last = max(1.0, sizes.pop()) if piece[0] == ")" and len(sizes) > 1 else 1
            sizes[-1] += last
    return not sum(sizes) <= limits.REGEX_LENGTH


@lru_cache(maxsize=4096)
def fault_in(source: str) -> str | None:
    """Why this is not a regular expression, if it is not."""
    import regex

    try:
        regex.compile(source)
    except RecursionError:
        return "it nests too deeply"
    except Exception as error:  # For some malformed input the library raises errors other than its own.
        return str(getattr(error, "msg", error))
    return None


def group_count(source: str) -> int:
    """Of a valid expression."""
    import regex

    return int(regex.compile(source).groups)


def last_group_in(text: str) -> int:
    """The highest of the `$1` to `$9` that a text refers to, or 0."""
    return max(map(int, GROUP_REFERENCE.findall(text)), default=0)


def may_match(pattern: str, text: str) -> bool:
    """Whether a valid expression matches the whole of a short text. One that takes long counts as a match."""
    import regex

    try:
        return regex.fullmatch(pattern, text, timeout=0.01) is not None
    except TimeoutError:
        return True
