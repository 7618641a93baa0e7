"""`has`, `lacks` and `never`: tests of one relation or phrase, which leave the rest of a result open.

A `lacks` that names the wrong word would pass for ever, so whatever cannot possibly be found is an error.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from chunkwright.evaluation.gold.calls import Call, are_among, call_at, show_relations, tidy, words_named
from chunkwright.formats import show
from chunkwright.formats.core import notation
from chunkwright.formats.inline.brackets import show_form
from chunkwright.formats.tabular.conllu import arcs_of
from chunkwright.language.rules import Cascade, Fill, Group, Relabel, Relate
from chunkwright.model.sentences import Presentation, Sentence

_OPENER = re.compile(r"[\s,;]*+\[((?:\\.|[^\s\\\]])++)\s")
_BRACKET = re.compile(r"\[[^\]]+|[^\[].*(?<!\\)\]")
_HOW = "write a relation as in SUBJ(dog, barks), or a phrase as in [NP the dog NP]"


class Bracketed(NamedTuple):
    """A phrase as typed, with its brackets."""

    name: str
    text: str

    def __str__(self) -> str:
        return self.text


def asserted(text: str) -> list[Call | Bracketed]:
    """The relations and phrases that a text lists. Raises ValueError."""
    text, at = tidy(text), 0
    found: list[Call | Bracketed] = []
    while at < len(text) or not found:
        if not (taken := _phrase_at(text, at) or call_at(text, at)):
            raise ValueError(f"cannot read `{text[at : at + 40].strip()}`: {_HOW}" if text else _HOW)
        found.append(taken[0])
        at = taken[1]
    return found


def _phrase_at(text: str, at: int) -> tuple[Bracketed, int] | None:
    """The opening bracket may have the values that `show` adds after its label."""
    opener = _OPENER.match(text, at)
    parts = opener[1].split(":") if opener else []
    for label in (":".join(parts[:count]) for count in range(len(parts), 0, -1)):
        start, depth, name = text.index("[", at), 0, re.escape(label)
        for found in re.finditer(rf"(?<!\S)(?:(\[){name}(?=[ :])|({name}\])(?:[ ,;]+|$))", text[start:]):
            if not (depth := depth + (1 if found[1] else -1)):
                return Bracketed(notation.unescape(label), text[start : start + found.end(2)]), start + found.end()
    return None


def look_for(wanted: Call | Bracketed, sentence: Sentence, presentation: Presentation) -> tuple[bool, str]:
    """Whether the sentence has this, and the part of its result to show. Raises ValueError if it never could."""
    if isinstance(wanted, Call):
        return _relation(wanted, sentence, presentation)
    return _phrase(wanted, sentence, presentation)


def _relation(wanted: Call, sentence: Sentence, presentation: Presentation) -> tuple[bool, str]:
    """A CoNLL-U label may stand for the relation's name, with the dependent first."""
    places = [words_named(name, sentence.tokens) for name in wanted.arguments]
    if not places:
        raise ValueError(f"`{wanted}` names no words: {_HOW}")
    if not all(places):
        raise ValueError(f"the input does not have the word `{wanted.arguments[places.index([])]}`")
    declared = presentation.relations.get(wanted.name)
    if declared and len(places) != len(declared.roles) and not any(_fits(wanted, places, sentence, presentation)):
        raise ValueError(f"this relation is declared as {Call(wanted.name, declared.roles)}")
    near = [own for own in sentence.relations if any(at in named for at in own.args for named in places)]
    return any(_fits(wanted, places, sentence, presentation)), show_relations(near, sentence.tokens)


def _fits(wanted: Call, places: list[list[int]], sentence: Sentence, presentation: Presentation) -> Iterator[bool]:
    for own in sentence.relations:
        yield own.type == wanted.name and are_among(own.args, places)
        for dependent, (head, label) in arcs_of([own], presentation).items():
            yield label == wanted.name and are_among([dependent] if head < 0 else [dependent, head], places)


def _phrase(wanted: Bracketed, sentence: Sentence, presentation: Presentation) -> tuple[bool, str]:
    """It is written with its label and words alone, or just as `parse` prints it."""
    forms, printed = [show_form(word.form) for word in sentence.tokens], show(sentence, "brackets", presentation)
    inside = wanted.text.split(" ")[1:-1]
    words = " ".join(token for token in inside if not _BRACKET.fullmatch(token))
    if not words or f" {words} ".replace(" *", " ") not in f" {tidy(' '.join(forms))} ".replace(" *", " "):
        raise ValueError(f"the input does not have the words `{words}`")
    bare = ":" not in wanted.text.partition(" ")[0].replace(wanted.name, "")
    spans = [forms[own.start : own.end] for own in sentence.phrases if bare and own.label == wanted.name]
    return f" {wanted.text} " in f" {tidy(printed)} " or " ".join(inside) in map(tidy, map(" ".join, spans)), printed


def names_made(cascade: Cascade) -> set[str]:
    """The labels and relations that some rule gives, and those relations' CoNLL-U labels."""
    names: set[str | None] = set()
    for action in (action for rule in cascade.rules for action in rule.actions):
        if isinstance(action, Group | Relabel):
            names.add(action.label)
        elif isinstance(action, Relate):
            names.add(action.type)
        elif isinstance(action, Fill):
            names.update(name for slot in action.frames.slots for name in (slot.relation, slot.otherwise))
    names.update([declared.label for name, declared in cascade.presentation.relations.items() if name in names])
    return {name for name in names if name}
