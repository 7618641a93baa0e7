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


def unmet(rules: str, text: str) -> list[str]:
    warnings = unknown_names(compile_text(f"level l; {rules}"), Inventory().add(read_string(text)))
    return [warning.message.removeprefix("no word of this corpus has ") for warning in warnings]


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ("a: VERB[VerbForm=Fin] -> VG;", ["VerbForm=Fin, so `a` can never match"]),
        ("a: NOUN -> NP || _ VERB[VerbForm=Fin];", ["VerbForm=Fin, so `a` can never match"]),
        ("a: VG{[Tense]} -> X; b: [Tense=Past]+ -> X;", ["the feature Tense, so `a` and 1 more rule can never match"]),
        ("a: VERB[VerbForm=Fin] | VERB[Mood] -> VG;", []),
        ("a: VERB[VerbForm=Fin|Part] -> VG;", []),
        ("a: NOUN VERB[VerbForm=Fin]? -> X; b: VERB[VerbForm!=Fin] - [Tense] -> X;", []),
        ("a: NOUN -> NP unless _ VERB[VerbForm=Fin];", []),
        ("v=VERB[Mood] -> set v[VerbForm=Fin]; level m; VERB[VerbForm=Fin] -> VG;", []),
    ],
)
def test_a_rule_that_needs_what_the_text_never_has(rules, expected):
    assert unmet(rules, "it/NOUN has/VERB[Mood=Ind] gone/VERB[VerbForm=Part]") == expected


def test_a_short_text_may_lack_a_rare_value_by_chance():
    rules, text = "a: [Case=Voc] -> X;" + "NOUN -> NP;" * 4, "cat/NOUN[Case=Nom]\n"
    assert unmet(rules, text) == []
    assert unmet(rules, text * 1000) == ["Case=Voc, so `a` can never match"]
