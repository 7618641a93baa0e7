"""A suggestion in words: its change to the grammar's text, and to each sentence."""

import difflib
from typing import Any, NamedTuple

from chunkwright.evaluation.scoring.scores import Score
from chunkwright.learning.suggestions.experiment import Suggestion
from chunkwright.model.errors import Span


class Excerpt(NamedTuple):
    """The phrases or relations that a sentence would lose and gain."""

    before: str
    after: str


def changed_lines(suggestion: Suggestion) -> list[str]:
    """The lines that go, each after `-`, and those that come, each after `+`."""
    lines = difflib.unified_diff(suggestion.before.split("\n"), suggestion.after.split("\n"), n=0, lineterm="")
    return [f"{line[0]} {line[1:].strip()}" for line in list(lines)[2:] if line[0] != "@" and line[1:].strip()]


def place_after(suggestion: Suggestion) -> Span:
    """Where the change is in the new text: its last line, if it has several."""
    edit = suggestion.candidate.edit
    text = edit.text.rstrip()
    start = edit.start + len(text) - len(text.rpartition("\n")[2].lstrip())
    return Span(edit.file, suggestion.after.count("\n", 0, start) + 1, start=start, end=edit.start + len(text))


def change_in(suggestion: Suggestion, sentence: int) -> Excerpt:
    """Shows just the stretch of the sentence that changes, with a word on either side."""
    scorer = suggestion.was.scorer
    forms = [scorer.corpus.lexicon.words[number].form for number in scorer.corpus.ids_of(sentence)]
    old, new = _units(suggestion.was, sentence), _units(suggestion.now, sentence)
    if scorer.kind == "dependencies":
        arcs = [[f"{label}({forms[a]}, {forms[b]})" for a, b, label in sorted(own)] for own in (old - new, new - old)]
        return Excerpt(*(" ".join(own) or "nothing" for own in arcs))
    near = {at for first, end, _ in old ^ new for at in range(first - 1, end + 1)}
    return Excerpt(_bracketed(forms, old - new, near), _bracketed(forms, new - old, near))


def _units(score: Score, sentence: int) -> set[tuple[int, int, str]]:
    return {unit[:3] for unit in score.found.in_sentence(score.scorer.corpus, sentence)}


def _bracketed(forms: list[str], phrases: set[tuple[int, int, str]], shown: set[int]) -> str:
    parts: list[str] = []
    ordered = sorted(phrases, key=lambda phrase: (phrase[0], -phrase[1], phrase[2]))
    for at, form in enumerate(forms):
        if at in shown:
            parts += [f"[{label}" for first, _, label in ordered if first == at]
            parts += [form, *(f"{label}]" for _, end, label in reversed(ordered) if end == at + 1)]
        elif at == 0 or at - 1 in shown:
            parts.append("…")
    return " ".join(parts)


def as_json(suggestion: Suggestion) -> dict[str, Any]:
    """Sentences count from 1. `grammar` is the whole new text of `file`."""
    candidate = suggestion.candidate
    return {
        "suggestion": candidate.title,
        "kind": candidate.kind,
        "rule": candidate.rule,
        "f1": suggestion.now.f1,
        "gain": suggestion.gain,
        "fixes": (suggestion.fixes + 1).tolist(),
        "breaks": (suggestion.breaks + 1).tolist(),
        "file": candidate.edit.file,
        "line": place_after(suggestion).line,
        "change": changed_lines(suggestion),
        "grammar": suggestion.after,
    }
