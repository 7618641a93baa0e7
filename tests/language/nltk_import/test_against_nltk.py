"""An imported grammar chunks as NLTK does, unless a warning said that it might not."""

import re
from random import Random

import pytest

from chunkwright.language.nltk_import import translate
from tests.language.nltk_import import random_grammars
from tests.language.nltk_import.peer import by_cascade, by_nltk

FAITHFUL = {
    "chunk": r"NP: {<DT|PRP\$>?<JJ>*<NN>}" + "\n{<NNS>+}",
    "overlapping tests": "NP: {<DT>?<JJ.*>*<NN.*>+}",
    "a later rule's test fits the label": "NP: {<DT><NN>}\n{<N.*>+}",
    "strip": "NP:\n{<.*>+}\n}<VB|IN>+{",
    "split": "NP: {<.*>+}\n<NN.*>}{<DT>",
    "split with no left side": "NP: {<.*>+}\n}{<DT>",
    "merge": "NP: {<.*>}\n<DT|JJ>{}<JJ|NN.*>",
    "context, which NLTK uses up": "NP: <NN>{<NN>}<NN>",
    "look-ahead": "NP: {<JJ>+(?=<NN>)}\n{<NN>+(?!<VB>)}",
    "edges": "NP: {^<DT>}\n{<NN>+$}",
    "counts": "NP: {<N.*>{2,3}}",
    "one character": r"ONE: {<.>}" + "\n" + r"STOP: {<\.>}",
    "stages": "NP: {<DT|JJ|NN.*>+}\nPP: {<IN><NP>}\nVP: {<VB.*><NP|PP|CLAUSE>+$}\nCLAUSE: {<NP><VP>}",
    "a label used again": "NP: {<NN>+}\nNP: {<DT><NP>}\n{<NP><VB>}\n}<DT>{",
    "labels that are no names": "NP-SBJ: {<NN>+}\nlevel: {<DT><NP-SBJ>}\n}<DT>{\n2: {<level>}",
    "a tag named like a helper": "Cut: {<VB>}\nStripped: {<IN>}\nNP: {<.*>+}\n<NN>}{<.*>\n}<DT>{",
    "longer alternative first": "NP: {<DT><NN>|<DT>}",
}
ROWS = random_grammars.rows(Random(1), 250)


@pytest.mark.parametrize("loop", [1, 2])
@pytest.mark.parametrize("grammar", FAITHFUL.values(), ids=FAITHFUL)
def test_each_kind_of_rule(grammar, loop):
    translation = translate(grammar, loop=loop)
    assert translation.warnings == ()
    expected = by_nltk(grammar, ROWS, loop)
    assert any(expected)
    assert by_cascade(translation.text, ROWS) == expected


def test_random_grammars_with_no_warning():
    random, compared = Random(2), 0
    for _ in range(60):
        grammar, rows, loop = (
            random_grammars.grammar(random),
            random_grammars.rows(random, 30),
            random.choice([1, 1, 2]),
        )
        translation = translate(grammar, loop=loop)
        found = by_cascade(translation.text, rows)
        if not translation.warnings:
            for row, ours, theirs in zip(rows, found, by_nltk(grammar, rows, loop), strict=True):
                compared += theirs is not None
                assert theirs in (ours, None), (grammar, row)
    assert compared > 700


def test_the_example_in_a_warning_is_chunked_differently():
    random, examples = Random(3), 0
    for _ in range(120):
        grammar = "X: {" + random_grammars.pattern(random) + "}"
        translation = translate(grammar)
        for warning in translation.warnings:
            if example := re.search(r"of `(.*?)`, NLTK", warning.message):
                examples += 1
                rows = [example[1].split()]
                assert by_cascade(translation.text, rows) != by_nltk(grammar, rows), grammar
    assert examples > 5
