"""Reads an NLTK grammar's lines into stages and rules, as `RegexpParser` does."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

from chunkwright.language.nltk_import.backtracking import TooIntricate
from chunkwright.language.nltk_import.expressions import (
    NOTHING,
    TAG,
    Concatenation,
    Expression,
    Lookahead,
    Malformed,
    Untranslatable,
    parse,
    walk,
)
from chunkwright.language.nltk_import.tags import review
from chunkwright.model.errors import Diagnostic, GrammarError, Span

Kind = Literal["chunk", "strip", "split", "merge", "context", "none"]
_STAGE = re.compile(r"([^:#{}<>]*):(.*)")
_COMMENT = re.compile(r"((?:\\.|[^#])*)(.*)")


@dataclass
class NltkRule:
    """A rule, or with the kind `none` a comment or a rule that is left out.

    A split or a merge has `left` and `right`, a rule with context all three parts, and the others `middle`.
    """

    span: Span
    text: str
    comment: str
    kind: Kind = "none"
    left: Expression = NOTHING
    middle: Expression = NOTHING
    right: Expression = NOTHING
    ahead: Lookahead | None = None
    warnings: list[str] = field(default_factory=list)


@dataclass
class NltkStage:
    label: str
    lines: list[NltkRule] = field(default_factory=list)

    @property
    def rules(self) -> list[NltkRule]:
        return [line for line in self.lines if line.kind != "none"]


def read_stages(lines: Iterable[tuple[Span, str]]) -> list[NltkStage]:
    """The first stage has no label, and holds the comments above the others. Raises `GrammarError`."""
    stages, errors = [NltkStage("")], []
    for span, whole in lines:
        text = whole.strip()
        if heading := _STAGE.fullmatch(text):
            stages.append(NltkStage("_".join(heading[1].split()), _take_closing_comments(stages)))
        rule, comment = _COMMENT.findall(heading[2] if heading else text)[0]
        line = NltkRule(span, rule.strip(), comment.strip())
        if heading and len(heading[1].split()) > 1:
            line.warnings.append(f"a label cannot hold a space, so this one is now {stages[-1].label}")
        if ":" in text and not heading:
            line.warnings.append("NLTK takes any colon for the start of a stage; the cascade does not take this one so")
        try:
            if line.text:
                _read_rule(line)
                if not stages[-1].label:
                    raise Malformed("a rule needs a label before it, as in `NP: {<DT><NN>}`")
        except Malformed as error:
            errors.append(Diagnostic(span, str(error)))
        except (Untranslatable, TooIntricate) as error:
            line.kind = "none"
            line.warnings.append(f"this rule is left out: {str(error) or 'its tags are too intricate'}")
        if line.text or line.comment or line.warnings:
            stages[-1].lines.append(line)
    if errors:
        raise GrammarError(*errors[:20])
    return stages


def _take_closing_comments(stages: list[NltkStage]) -> list[NltkRule]:
    """Comments after a stage's last rule are about the next stage."""
    lines = stages[-1].lines
    end = max((number for number, line in enumerate(lines, 1) if line.text), default=len(lines))
    comments, lines[end:] = lines[end:], []
    return comments


def _read_rule(line: NltkRule) -> None:
    text = line.text
    if text[0] + text[-1] in ("{}", "}{"):
        line.kind = "chunk" if text[0] == "{" else "strip"
        parts = ["", text[1:-1], ""]
    elif "}{" in text or "{}" in text:
        line.kind = "split" if "}{" in text else "merge"
        parts = list(text.partition("}{" if "}{" in text else "{}"))
        parts[1] = ""
    elif context := re.fullmatch(r"([^{}]*)\{([^{}]*)\}([^{}]*)", text):
        line.kind, parts = "context", list(context.groups())
    else:
        raise Malformed("this is no NLTK chunk rule: write {…} to chunk, }…{ to strip, …}{… to split, …{}… to merge")
    line.left, line.middle, line.right = (_pattern(part, line.warnings) for part in parts)
    if line.kind in ("chunk", "strip") and isinstance(line.middle, Concatenation) and line.middle.parts:
        *body, last = line.middle.parts
        if isinstance(last, Lookahead):
            line.middle, line.ahead = Concatenation(tuple(body)), last
    nodes = walk(line.left, line.middle, line.right, line.ahead.body if line.ahead else NOTHING)
    if any(isinstance(node, Lookahead) for node in nodes):
        raise Untranslatable("a look-ahead can be translated only at the end of a chunk or strip rule")


def _pattern(text: str, warnings: list[str]) -> Expression:
    def mended(tag: re.Match[str]) -> str:
        meant, warning = review(tag[1])
        if warning and warning not in warnings:
            warnings.append(warning)
        return f"<{meant}>"

    return parse(TAG.sub(mended, "".join(text.split())), TAG)
