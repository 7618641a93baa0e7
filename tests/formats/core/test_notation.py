"""How one tagged word is spelled."""

import pytest

from chunkwright.formats import read_string
from chunkwright.model.words import Reading


@pytest.mark.parametrize(
    ("token", "form", "readings"),
    [
        ("1/2/CD", "1/2", [Reading("CD")]),
        (r"1\/2/CD", "1/2", [Reading("CD")]),
        ("//SYM", "/", [Reading("SYM")]),
        ("[/(", "[", [Reading("(")]),
        ("|/|", "|", [Reading("|")]),
        ("a[1]/NN", "a[1]", [Reading("NN")]),
        (r"\input/X", r"\input", [Reading("X")]),
        ("20\u00a0000/NUM", "20\u00a0000", [Reading("NUM")]),
        ("a/b/X[lemma=a/b]", "a/b", [Reading("X", "a/b")]),
        (",/P[lemma=,]", ",", [Reading("P", ",")]),
        ("[/P[lemma=[]", "[", [Reading("P", "[")]),
        ("1,000/NUM[lemma=1,000]", "1,000", [Reading("NUM", "1,000")]),
        ("x/N[Number[psor]=Sing]", "x", [Reading("N", "", (("Number[psor]", "Sing"),))]),
        ("x/N[Case=Acc,Nom]", "x", [Reading("N", "", (("Case", value),)) for value in ("Acc", "Nom")]),
        ("x/n[m,sg]", "x", [Reading("n", "", (("m", ""), ("sg", "")))]),
    ],
)
def test_a_tagged_word(token, form, readings):
    assert read_string(token)[0].tokens == ((form, tuple(readings)),)
