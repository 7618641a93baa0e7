"""Compares what a case expects with what the grammar made of it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from chunkwright.evaluation.gold.assertions import asserted, look_for
from chunkwright.evaluation.gold.calls import Call, are_among, call_at, show_relations, tidy, unquoted, words_named
from chunkwright.evaluation.gold.suites import ASSERTIONS, Case
from chunkwright.formats import ReadOptions, read_string, show
from chunkwright.formats.core import notation
from chunkwright.formats.inline.bracket_parser import is_tagged
from chunkwright.formats.reading import DETECT
from chunkwright.formats.reports.templates import show_template
from chunkwright.language.patterns import fold
from chunkwright.model.corpus import Corpus
from chunkwright.model.errors import InputError
from chunkwright.model.sentences import Presentation, Sentence
from chunkwright.model.templates import merge_templates
from chunkwright.model.words import Word


class Comparison(NamedTuple):
    """`aspect` is one of a case's keys. Under `has`, `lacks` or `never`, `expected` is one relation or phrase."""

    aspect: str
    expected: str
    actual: str
    holds: bool

    @property
    def is_assertion(self) -> bool:
        return self.aspect in ASSERTIONS


def words_of(case: Case, reading: ReadOptions = DETECT) -> list[Word]:
    """A case's input. One with no tags at all is raw text, which gets the tagger of `reading`, if that has one."""
    text, options = notation.one_line(case.input), replace(reading, columns=None, grammar=None)
    try:
        corpus = _as_tagged(text)
    except InputError as error:
        if any(map(is_tagged, text.split())):
            raise case.fault("input", error.diagnostics[0].message) from None
        corpus = read_string(text, "text", options=options)
    else:
        if options.retag or options.tagset:
            corpus = read_string(text, "tagged", options=options if options.retag else replace(options, tagger=None))
    if not len(corpus):
        raise case.fault("input", "a test needs some words")
    return [word for sentence in corpus for word in sentence.tokens]


@lru_cache(maxsize=1024)
def _as_tagged(text: str) -> Corpus:
    """Remembered, since the window runs a grammar's own tests again after each edit."""
    return read_string(text, "tagged")


def shown(aspect: str, sentence: Sentence, presentation: Presentation) -> str:
    """One aspect of a result, as a case would expect it."""
    if aspect == "relations":
        return show_relations(sentence.relations, sentence.tokens)
    if aspect == "templates":
        return " ".join(map(show_template, sentence.templates))
    return show(sentence, "tagged" if aspect == "readings" else "brackets", presentation)


def compare(case: Case, sentence: Sentence, presentation: Presentation) -> tuple[Comparison, ...]:
    """Raises `InputError` if an expectation cannot be read. `?` stands for a result that is yet to be accepted."""
    comparisons = []
    for aspect, expected in case.expected.items():
        actual = shown(aspect, sentence, presentation)
        holds = tidy(expected) == tidy(actual) or (expected != "?" and _same(case, aspect, sentence))
        comparisons.append(Comparison(aspect, expected, actual, holds))
    for key, text in case.assertions:
        try:
            for wanted in asserted(text):
                found, actual = look_for(wanted, sentence, presentation)
                comparisons.append(Comparison(key, str(wanted), actual, found == (key == "has")))
        except ValueError as error:
            raise case.fault(key, str(error), text) from None
    return tuple(comparisons)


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
            raise case.fault(aspect, error.diagnostics[0].message) from None
        return [_readings(word) for own in corpus for word in own.tokens] == list(map(_readings, sentence.tokens))
    return False


def _readings(word: Word) -> tuple[str, set[str]]:
    ordered = [reading._replace(feats=tuple(sorted(reading.feats))) for reading in word.readings]
    return fold(word.form, ""), {fold(notation.show_readings([reading]), "") for reading in ordered}


def _calls(case: Case, aspect: str, example: str) -> list[Call]:
    text, at, calls = fold(case.expected[aspect], "").strip(), 0, []
    while at < len(text):
        if not (found := call_at(text, at)):
            raise case.fault(aspect, f"cannot read `{text[at : at + 40]}`: write {aspect} as in {example}")
        calls.append(found[0])
        at = found[1]
    return calls


def _slot(name: str, text: str) -> tuple[str, str]:
    return name.strip(), unquoted(text.strip())


def _same_relations(expected: list[Call], sentence: Sentence) -> bool:
    """A bare word may name several relations, so the two sides are paired by augmenting paths (Kuhn's method)."""
    fits = []
    for name, arguments in expected:
        places = [words_named(argument, sentence.tokens) for argument in arguments]
        fits.append([n for n, own in enumerate(sentence.relations) if own.type == name and are_among(own.args, places)])
    taken: dict[int, int] = {}

    def place(row: int, tried: set[int]) -> bool:
        for column in fits[row]:
            if column not in tried:
                tried.add(column)
                if column not in taken or place(taken[column], tried):
                    taken[column] = row
                    return True
        return False

    return len(expected) == len(sentence.relations) and all(place(row, set()) for row in range(len(expected)))


def case_of(words: Sequence[Word], result: Sentence, presentation: Presentation, upto: str | None = None) -> Case:
    """A case that expects just this result of these input words: its brackets, and any relations and templates."""
    result = next(merge_templates([result], presentation.template_keys))
    aspects = ["brackets", *(aspect for aspect in ("relations", "templates") if getattr(result, aspect))]
    text = show(replace(result, tokens=tuple(words)), "tagged")
    return Case(text, {aspect: shown(aspect, result, presentation) for aspect in aspects}, upto=upto)
