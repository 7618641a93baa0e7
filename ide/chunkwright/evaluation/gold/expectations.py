"""Compares what a case expects with what the grammar made of it."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from chunkwright.evaluation.gold.suites import Case
from chunkwright.formats import read_string, show
from chunkwright.formats.core import notation
from chunkwright.formats.inline.bracket_parser import is_tagged
from chunkwright.formats.inline.brackets import show_form
from chunkwright.formats.reports.templates import show_template
from chunkwright.language.patterns import fold
from chunkwright.language.printing import quote_text
from chunkwright.language.syntax.lexer import unescape
from chunkwright.model.errors import Diagnostic, InputError
from chunkwright.model.sentences import Presentation, Sentence
from chunkwright.model.templates import merge_templates
from chunkwright.model.words import Word

_QUOTED = r'"(?:\\.|[^"\\])*+"'
_CALL = re.compile(rf'[\s,;]*+([^\s()"]++)\s*+\(((?:{_QUOTED}|[^()"])*+)\)[\s,;]*+')
_ARGUMENT = re.compile(rf'(?:{_QUOTED}|[^,"])++')
_WORD = re.compile(rf"({_QUOTED}|.+?)(?:#([0-9]{{1,6}}))?", re.DOTALL)
_PLAIN = re.compile(r'[^\s(),"#]+')
_FORBIDDEN = re.compile(r"\[(\S+) (.+) \1\]")


class Comparison(NamedTuple):
    """`aspect` is brackets, relations, readings, templates, or never: then `expected` must not be in `actual`."""

    aspect: str
    expected: str
    actual: str
    holds: bool


def words_of(case: Case) -> list[Word]:
    """A case's input. One with no tags at all is raw text, for a grammar that has a lexicon or needs no tags."""
    text = notation.one_line(case.input)
    try:
        corpus = read_string(text, "tagged")
    except InputError as error:
        if any(map(is_tagged, text.split())):
            raise _fault(case, "input", error.diagnostics[0].message) from None
        corpus = read_string(text, "text")
    if not len(corpus):
        raise _fault(case, "input", "a test needs some words")
    return [word for sentence in corpus for word in sentence.tokens]


def shown(aspect: str, sentence: Sentence, presentation: Presentation) -> str:
    """One aspect of a result, as a case would expect it."""
    if aspect == "relations":
        names = word_names(sentence.tokens)
        relations = sorted(sentence.relations, key=lambda relation: (relation.args, relation.type))
        return " ".join(f"{own.type}({', '.join(names[at] for at in own.args)})" for own in relations)
    if aspect == "templates":
        return " ".join(map(show_template, sentence.templates))
    return show(sentence, "tagged" if aspect == "readings" else "brackets", presentation)


def word_names(words: Sequence[Word]) -> list[str]:
    """Each word as a relation names it: quoted if need be, and with `#2` for the second of several alike."""
    forms = [fold(word.form, "") for word in words]
    total, seen, names = Counter(forms), Counter[str](), []
    for form in forms:
        seen[form] += 1
        names.append((form if _PLAIN.fullmatch(form) else quote_text(form)) + f"#{seen[form]}" * (total[form] > 1))
    return names


def compare(case: Case, sentence: Sentence, presentation: Presentation) -> tuple[Comparison, ...]:
    """Raises `InputError` if an expectation cannot be read. `?` stands for a result that is yet to be accepted."""
    comparisons = []
    for aspect, expected in case.expected.items():
        actual = shown(aspect, sentence, presentation)
        holds = _tidy(expected) == _tidy(actual) or (expected != "?" and _same(case, aspect, sentence))
        comparisons.append(Comparison(aspect, expected, actual, holds))
    for phrase in case.never:
        actual = shown("brackets", sentence, presentation)
        comparisons.append(Comparison("never", phrase, actual, not _has_phrase(case, phrase, sentence)))
    return tuple(comparisons)


def _tidy(text: str) -> str:
    return " ".join(fold(text, "").split())


def _fault(case: Case, key: str, cause: str) -> InputError:
    return InputError(Diagnostic(case.place(key), cause))


def _same(case: Case, aspect: str, sentence: Sentence) -> bool:
    """Whether the two differ only in the order of things, which means nothing."""
    if aspect == "relations":
        return _same_relations(_calls(case, aspect, "SUBJ(dog, barks)"), sentence)
    if aspect == "templates":
        calls = _calls(case, aspect, 'Reply(text="Go on.")')
        expected = [(name, sorted(_slot(*text.partition("=")[::2]) for text in slots)) for name, slots in calls]
        actual = [(own.type, sorted((name, fold(text, "")) for name, text in own.slots)) for own in sentence.templates]
        return sorted(expected) == sorted(actual)
    if aspect == "readings":
        try:
            corpus = read_string(notation.one_line(case.expected[aspect]), "tagged")
        except InputError as error:
            raise _fault(case, aspect, error.diagnostics[0].message) from None
        return [_readings(word) for own in corpus for word in own.tokens] == list(map(_readings, sentence.tokens))
    return False


def _readings(word: Word) -> tuple[str, set[str]]:
    ordered = [reading._replace(feats=tuple(sorted(reading.feats))) for reading in word.readings]
    return fold(word.form, ""), {fold(notation.show_readings([reading]), "") for reading in ordered}


def _calls(case: Case, aspect: str, example: str) -> list[tuple[str, list[str]]]:
    text, at, calls = fold(case.expected[aspect], "").strip(), 0, []
    while at < len(text):
        if not (found := _CALL.match(text, at)):
            raise _fault(case, aspect, f"cannot read `{text[at : at + 40]}`: write {aspect} as in {example}")
        calls.append((found[1], [part.strip() for part in _ARGUMENT.findall(found[2]) if part.strip()]))
        at = found.end()
    return calls


def _unquoted(text: str) -> str:
    return unescape(text[1:-1]) if re.fullmatch(_QUOTED, text) else text


def _slot(name: str, text: str) -> tuple[str, str]:
    return name.strip(), _unquoted(text.strip())


def _same_relations(expected: list[tuple[str, list[str]]], sentence: Sentence) -> bool:
    """A word with no number stands for any of the words spelled so."""
    forms = [fold(word.form, "") for word in sentence.tokens]

    def names(text: str, at: int) -> bool:
        found = _WORD.fullmatch(text)
        assert found
        return _unquoted(found[1]) == forms[at] and int(found[2] or 0) in (0, forms[: at + 1].count(forms[at]))

    fits = np.zeros((len(expected), len(sentence.relations)), np.bool_)
    for row, (name, words) in enumerate(expected):
        for column, own in enumerate(sentence.relations):
            fits[row, column] = own.type == name and len(words) == len(own.args) and all(map(names, words, own.args))
    taken: dict[int, int] = {}

    def place(row: int, tried: set[int]) -> bool:
        for column in np.flatnonzero(fits[row]).tolist():
            if column not in tried:
                tried.add(column)
                if column not in taken or place(taken[column], tried):
                    taken[column] = row
                    return True
        return False

    return len(expected) == len(sentence.relations) and all(place(row, set()) for row in range(len(expected)))


def _has_phrase(case: Case, phrase: str, sentence: Sentence) -> bool:
    forms = [show_form(word.form) for word in sentence.tokens]
    if not (found := _FORBIDDEN.fullmatch(_tidy(phrase))):
        raise _fault(case, "never", "write the forbidden phrase as in [NP the dog NP]")
    if f" {found[2]} " not in f" {_tidy(' '.join(forms))} ":
        raise _fault(case, "never", f"the input does not have the words `{found[2]}`")
    label = notation.unescape(found[1])
    return any(
        own.label == label and _tidy(" ".join(forms[own.start : own.end])) == found[2] for own in sentence.phrases
    )


def case_of(words: Sequence[Word], result: Sentence, presentation: Presentation, upto: str | None = None) -> Case:
    """A case that expects just this result of these input words: its brackets, and any relations and templates."""
    result = next(merge_templates([result], presentation.template_keys))
    aspects = ["brackets", *(aspect for aspect in ("relations", "templates") if getattr(result, aspect))]
    text = show(replace(result, tokens=tuple(words)), "tagged")
    return Case(text, {aspect: shown(aspect, result, presentation) for aspect in aspects}, upto=upto)
