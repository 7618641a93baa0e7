"""Says where a rule's translation can chunk otherwise than NLTK."""

from collections.abc import Iterator

from chunkwright.language.nltk_import.backtracking import MatchDifference, TooIntricate, first_difference
from chunkwright.language.nltk_import.expressions import (
    NOTHING,
    Alternation,
    Concatenation,
    Expression,
    Lookahead,
    Quantified,
    RegexAnchor,
    RegexAtom,
    atoms,
    can_be_empty,
    walk,
)
from chunkwright.language.nltk_import.grammar import NltkRule
from chunkwright.language.nltk_import.tags import kinds_of_tag

_FIRST_OR_LONGEST = "NLTK takes the first match and the cascade the longest"


def differences(rule: NltkRule) -> Iterator[str]:
    nodes = list(walk(rule.left, rule.middle, rule.right, rule.ahead or NOTHING))
    if rule.kind in ("strip", "split", "merge") and any(isinstance(node, RegexAnchor) for node in nodes):
        yield "in NLTK ^ and $ never match inside a chunk; in the cascade they match at the chunk's ends"
    whole = Concatenation((rule.left, rule.middle, rule.right))
    if rule.kind in ("strip", "split") and can_be_empty(whole):
        yield "this rule can match no tags at all, which makes NLTK fail; the cascade passes over such a match"
    elif rule.kind != "merge":
        yield from _lengths(rule, whole)
    repeats = [node for node in nodes if isinstance(node, Quantified) and node.least != node.most]
    edges_can_move = sum(_length(part) is None for part in whole.parts) > 1
    if rule.kind == "context" and edges_can_move and any(node.lazy or can_be_empty(node.body) for node in repeats):
        yield "a repeat here is lazy or can take nothing, so the cascade may draw the chunk's edges otherwise than NLTK"


def _lengths(rule: NltkRule, whole: Expression) -> Iterator[str]:
    if rule.ahead and rule.ahead.negated:
        if not _tries_longest_first(rule.middle):
            yield f"{_FIRST_OR_LONGEST}; before (?!…) the two may differ"
        return
    pattern, ahead = (rule.left, rule.right) if rule.kind == "split" else (whole, NOTHING)
    if rule.ahead:
        ahead = rule.ahead.body
    if _tries_longest_first(pattern):
        return
    try:
        difference = first_difference(pattern, ahead, kinds_of_tag(atoms(pattern, ahead)), rule.kind == "split")
    except TooIntricate:
        yield f"{_FIRST_OR_LONGEST}; this rule is too intricate to tell whether they can differ"
    else:
        if difference:
            yield _describe(difference)


def _tries_longest_first(pattern: Expression) -> bool:
    """Whether the pattern's length varies in one place at most, a greedy repeat of one tag."""
    varying = [node for node in walk(pattern) if isinstance(node, Alternation | Quantified)]
    match varying:
        case [] | [Quantified(RegexAtom(), lazy=False)]:
            return True
    return False


def _length(node: Expression) -> int | None:
    """The number of tags that the node matches, if that is always the same."""
    match node:
        case Concatenation(parts):
            lengths = [_length(part) for part in parts]
            return None if None in lengths else sum(filter(None, lengths))
        case Alternation(parts):
            first, *others = set(map(_length, parts))
            return None if others else first
        case Quantified(body, least, most):
            return least * length if least == most and (length := _length(body)) is not None else None
        case RegexAtom():
            return 1
        case RegexAnchor() | Lookahead():
            return 0


def _describe(difference: MatchDifference) -> str:
    tags, first, longest = difference
    taken = f"`{' '.join(tags[:first])}`" if first else "nothing"
    ours = "all" if longest == len(tags) else f"`{' '.join(tags[:longest])}`"
    return f"{_FIRST_OR_LONGEST}: of `{' '.join(tags)}`, NLTK matches {taken} and the cascade {ours}"
