"""The regular expressions between < and >: what NLTK makes of them, and which kinds of tag they tell apart."""

import re
import warnings
from collections import deque
from collections.abc import Sequence
from functools import lru_cache

from chunkwright.language.nltk_import.backtracking import Stepper
from chunkwright.language.nltk_import.expressions import (
    CHARACTER,
    Alternation,
    Concatenation,
    Expression,
    Lookahead,
    Malformed,
    Quantified,
    RegexAnchor,
    RegexAtom,
    Untranslatable,
    atoms,
    parse,
    walk,
)

_BRACKETS = "<>{}"
_CLASS_OR_ESCAPE = r"\\.|\[\^?\]?(?:\\.|[^\]\\])*\]"
_TWO_TAGS = parse(r".+>\}?\{?<.[\s\S]*", CHARACTER)


@lru_cache(maxsize=4096)
def _compiled(regex: str) -> re.Pattern[str]:
    with warnings.catch_warnings(action="ignore"):
        return re.compile(regex)


def matches(regex: str, text: str) -> bool:
    return _compiled(regex).fullmatch(text) is not None


@lru_cache(maxsize=1024)
def review(regex: str) -> tuple[str, str]:
    """The expression as its author meant it and, if NLTK reads it otherwise, a warning."""
    try:
        _compiled(regex)
    except (re.error, RecursionError, OverflowError) as error:
        raise Malformed(f"<{regex}> is not a regular expression: {getattr(error, 'msg', error)}") from None
    meant = re.sub(
        rf"({_CLASS_OR_ESCAPE})|\$|\^", lambda found: found[1] or found[0].replace("$", r"\$").strip("^"), regex
    )
    if meant != regex and meant:
        return meant, (
            f"to NLTK a bare $ or ^ is an end of the whole sentence, so that part of <{regex}> never matches; "
            f"the cascade reads it as <{meant}>"
        )
    if any(part[0] == "[" and "." in re.sub(r"\\.", "", part) for part in re.findall(_CLASS_OR_ESCAPE, regex)):
        return regex, f"NLTK garbles a bare . between [ and ], as in <{regex}>; the cascade reads it as a full stop"
    try:
        pieces = _pieces(regex)
    except (Untranslatable, Malformed):
        return regex, f"NLTK lets <{regex}> see the text around the tag, and the cascade does not; they may differ"
    if any(len(kind) == 2 for piece in pieces for kind in _kinds([piece, _TWO_TAGS], _BRACKETS)):
        return regex, f"in NLTK <{regex}> can run on past the > and match several tags; the cascade matches one"
    return regex, ""


def _pieces(regex: str) -> list[Expression]:
    """Plain expressions whose matches settle this one's: each look-ahead at its start, and the rest."""
    tree = parse(regex, CHARACTER)
    parts = list(tree.parts) if isinstance(tree, Concatenation) else [tree]
    pieces: list[Expression] = []
    while parts and isinstance(ahead := parts[0], Lookahead):
        if any(atom != "." and matches(atom, ">") for atom in atoms(ahead)):
            raise Untranslatable
        pieces.append(Concatenation((ahead.body, Quantified(RegexAtom("."), 0, None))))
        del parts[0]
    pieces.append(Concatenation(tuple(parts)))
    if any(isinstance(node, Lookahead | RegexAnchor) for node in walk(*pieces)):
        raise Untranslatable
    return pieces


def kinds_of_tag(regexes: Sequence[str]) -> dict[str, frozenset[str]]:
    """A short tag for each set of these expressions that some tag matches together."""
    pieces: list[Expression] = []
    for regex in regexes:
        try:
            pieces += _pieces(regex)
        except (Untranslatable, Malformed):
            continue  # `review` has warned of it.
    found: dict[frozenset[str], str] = {}
    for tag in _kinds(pieces).values():
        found.setdefault(frozenset(regex for regex in regexes if matches(regex, tag)), tag)
    return {tag: matched for matched, tag in sorted(found.items(), key=lambda pair: len(pair[0])) if matched}


def _kinds(trees: Sequence[Expression], more_characters: str = "") -> dict[frozenset[int], str]:
    """A shortest text for each set of the trees, by number, that match some text together."""
    stepper = Stepper()
    characters = _characters(atoms(*trees), more_characters)
    queue = deque([("", [stepper.start(tree) for tree in trees])])
    seen = set()
    kinds: dict[frozenset[int], str] = {}
    while queue:
        text, states = queue.popleft()
        for matched, character in characters.items():
            after = [stepper.expand(stepper.advance(threads, matched.__contains__)) for threads in states]
            state = tuple(map(frozenset, after))
            if state not in seen:
                seen.add(state)
                queue.append((text + character, after))
                finished = (number for number, threads in enumerate(after) if any(not rest for rest, _ in threads))
                kinds.setdefault(frozenset(finished), text + character)
    return kinds


def _characters(classes: list[str], more: str) -> dict[frozenset[str], str]:
    """One character for each set of these classes that some character is in. NLTK's dot leaves out its brackets."""
    named = [chr(min(ord(character) + step, 0x10FFFF)) for character in "".join(classes) for step in (0, 1)]
    usual = "XYZ" + "".join(map(chr, range(33, 127))) + "Ω§٣"
    found: dict[frozenset[str], str] = {}
    for character in [*(each for each in (*usual, *named) if each not in _BRACKETS), *more]:
        inside = (one for one in classes if (character not in _BRACKETS if one == "." else matches(one, character)))
        found.setdefault(frozenset(inside), character)
    return found


def plain_tags(regex: str) -> list[str] | None:
    """The tags that the expression lists, if it does no more than list them."""
    try:
        tree = parse(regex, CHARACTER)
    except (Untranslatable, Malformed):
        return None
    tags = []
    for row in tree.parts if isinstance(tree, Alternation) else (tree,):
        parts = row.parts if isinstance(row, Concatenation) else (row,)
        texts = [part.regex if isinstance(part, RegexAtom) else "" for part in parts]
        if not texts or not all(re.fullmatch(r"[^.]|\\[\W_]", text) for text in texts):
            return None
        tags.append("".join(text[-1] for text in texts))
    return tags
