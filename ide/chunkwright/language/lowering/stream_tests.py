"""Tests on a reading as a CG-3 or Apertium stream has it: a lemma, a list of tags, and sub-readings."""

from dataclasses import replace

from chunkwright.language import limits
from chunkwright.language import patterns as p
from chunkwright.language.combining import all_of, any_of, negation
from chunkwright.language.regexes import fault_in, too_large
from chunkwright.language.syntax.lexer import Token
from chunkwright.language.syntax.tree import StatementError


def regex_fault(token: Token, source: str) -> str | None:
    """Raises for one that is too large to be examined."""
    if too_large(source):
        limit = f"{limits.REGEX_LENGTH:,}"
        raise StatementError(
            token, f"with its repeats written out, this regular expression has more than {limit} parts"
        )
    return fault_in(source)


def check_regex(token: Token) -> None:
    if fault := regex_fault(token, token.value):
        raise StatementError(token, f"this is not a regular expression: {fault}")


def tag_test(tag: str, flags: str) -> p.Test:
    if len(tag) > 2 and tag[0] == tag[-1] == '"':
        return p.OneOf("lemma", frozenset([p.fold(tag[1:-1], flags)]), flags)
    return p.StreamTag(p.OneOf("", frozenset([p.fold(tag, flags)]), flags))


def on_part(test: p.Test, part: int | None, token: Token) -> p.Test:
    """The test, put to a sub-reading, which must be there, or with None to all parts as one."""
    if part == 0:
        return test
    moved: dict[p.Pattern | p.Test, p.Test] = {}
    for node in reversed(p.walk(test, False)):
        match node:
            case p.Not(inner):
                moved[node] = negation(moved[inner])
            case p.AllOf(tests) | p.AnyOf(tests):
                moved[node] = (all_of if isinstance(node, p.AllOf) else any_of)(map(moved.__getitem__, tests))
            case p.StreamTag(_, 0):
                moved[node] = replace(node, part=part)
            case p.OneOf("lemma") | p.Like("lemma"):
                below = p.StreamTag(replace(node, attribute=""), part, lemma=True)
                moved[node] = any_of([node, below]) if part is None else below
            case p.Category(name, False):
                moved[node] = p.StreamTag(p.OneOf("", frozenset([name])), part) if part else _anywhere(node)
            case p.Always() | p.IsWord() | p.OneOf("form") | p.Like("form") | p.Beside():
                moved[node] = node
            case _:
                raise StatementError(token, "a sub-reading has only a lemma and tags, as in `part(1: 'prn enc')`")
    return moved[test] if part is None else all_of([p.StreamTag(p.Has(""), part, lemma=True), moved[test]])


def _anywhere(category: p.Category) -> p.Test:
    """A marker has a category, but no tags."""
    return any_of([category, p.StreamTag(p.OneOf("", frozenset([category.name])), None)])
