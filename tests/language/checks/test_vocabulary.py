"""Warnings about names that the input does not have."""

import unicodedata

import pytest

from chunkwright.formats import read_string
from chunkwright.language import compile_text
from chunkwright.language.checks.vocabulary import unknown_names
from chunkwright.model.corpus import Inventory


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ("DET NUON -> NP;", ["no tag NUON in this corpus: NOUN?"]),
        ("noun | noun -> NP;", ["no tag noun in this corpus: NOUN?"]),
        ("NΟUN -> NP;", ["no tag NΟUN in this corpus: NOUN?"]),
        ("DET -> CLAUSE; level m; CLUASE -> X;", ["no tag CLUASE in this corpus: CLAUSE?"]),
        ("DT -> NP;", ["no tag DT in this corpus: DET?"]),
        ("agree(Csae: DET) -> NP;", ["no feature Csae in this corpus: Case?"]),
        ("[Case=Ac] -> NP;", ["no value Ac of Case in this corpus: Acc?"]),
        ("[Case=Accusative] -> NP;", ["no value Accusative of Case in this corpus: Acc?"]),
        ("[Case=A] -> NP;", ["no value A of Case in this corpus: Acc?"]),
        ("NNS | ADV | ADP | VERB | X2 | [Case=Dat|Abl] | [Person=1] | [Gender=Fem] -> NP;", []),
        ("x=DET -> NOUNS[Cas=Ac], set x[Case=Acc2]; level m; NOUNS[Cas=Ac, Case=Acc2] -> X;", []),
    ],
)
def test_names_close_to_the_inputs(rules, expected):
    text = unicodedata.normalize("NFD", "a/DET b/NOUN[Case=Acc,Person=3] c/NN d/ADJ e/X1")
    warnings = unknown_names(compile_text(f"level l; {rules}"), Inventory().add(read_string(text)))
    assert [warning.message for warning in warnings] == expected


@pytest.mark.parametrize(
    ("rules", "text", "expected"),
    [
        ("DT NN -> NP;", "[NP the dog NP]", "no word of this corpus has a tag"),
        ('"dog" -> NP; level m; NP -> S;', "[NP the dog NP]", None),
        ("DT NN -> NP;", "", None),
        ("A B C D E F G H -> NP;", "a/A a/P a/Q a/R a/S a/T a/U a/V", "this corpus has 1 of the 8 tags"),
        ("A B C D E F G H -> NP;", "a/A a/B a/Q a/R a/S a/T a/U a/V", None),
        ("A B C D E F G H -> NP;", "a/P a/Q", None),
    ],
)
def test_an_input_without_the_grammars_tags(rules, text, expected):
    warnings = unknown_names(compile_text(f"level l; {rules}"), Inventory().add(read_string(text, "brackets")))
    assert [warning.message[: len(expected or "")] for warning in warnings] == ([expected] if expected else [])
