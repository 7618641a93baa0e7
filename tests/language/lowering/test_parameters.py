"""A definition with parameters means what its body would, written out."""

import random
import re

import pytest

from chunkwright import formats
from chunkwright.engine import Engine, why_not
from chunkwright.language import analyse, compile_text, load
from tests.engine import inventing

DEFINED = 'list L = "a" "b"; define D = A; define One(C, X) = X[F=C]; define Two(X) = X y=X;'


def pattern(text, before=DEFINED):
    return compile_text(f"{before} level l; {text} -> Z;").rules[0].pattern


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("One(a, A | B)", "(A | B)[F=a]"),
        ('One(a | "b c"i, A)', 'A[F=a|"b c"i]'),
        ("B x=!One(a, A)[G=b]+ C", "B x=!(A[F=a][G=b])+ C"),
        ("~One(a, A)* B", "~A[F=a]* B"),
        ("One(a, A){B}{2}", "A[F=a]{B}{2}"),
        ("One(a, One(b, head=D))", "head=A[F=b][F=a]"),
        ("Two(A B)(C)", "A B y=(A B) C"),
        ("Two(X) One(C, C)", "X y=X C[F=C]"),
        ("x=D(B | C)+", "(x=A) (B | C)+"),
        ("!D(B)[F=a]", "(!A) B[F=a]"),
    ],
)
def test_a_call_binds_as_an_item_and_any_other_name_stays_a_sequence(text, meaning):
    assert pattern(text) == pattern(meaning)


def test_arguments_pass_through_other_definitions_and_may_name_lists():
    before = f"{DEFINED} define Outer(X, C, W) = One(X | z, C) [lemma in W];"
    assert pattern("Outer(a | b, A, L)", before) == pattern("A[F=a|b|z] [lemma in L]")


def test_a_body_keeps_the_names_that_it_knew(tmp_path):
    (tmp_path / "shared.cascade").write_text("define G(X) = X Late;")
    (tmp_path / "g.cascade").write_text('include "shared.cascade"; define Late = B; level l; G(Late) -> Z;')
    assert load(tmp_path / "g.cascade").rules[0].pattern == pattern("B Late")


def test_captures_of_the_body_and_of_arguments_serve_the_rule():
    assert analyse("define G(X) = d=DET X; level l; G(n=NOUN) -> relate D(d, n);").diagnostics == ()


def test_a_long_chain_of_calls_is_refused_at_its_place():
    chain = "define G0(X) = X;" + "".join(f"define G{n + 1}(X) = G{n}(X);" for n in range(300))
    (error,) = analyse(chain).errors
    assert "nests more than" in error.message


def test_random_rules_mean_the_same_with_a_tag_and_a_value_as_parameters():
    for seed in range(200):
        body = inventing.pattern(random.Random(seed), True, 3, ("x",))
        general = re.sub(r"\bA\b", "Tag", body).replace("F=1", "F=Value")
        before = f"{inventing.PREAMBLE} define P(Value, Tag) = {general};"
        assert pattern("P(1, A)", before) == pattern(body, inventing.PREAMBLE), body


def test_why_not_names_the_call():
    engine = Engine(compile_text("define In(C, X) = X[Case=C]; level l; r: ADP In(Gen, NOUN) -> PP;"))
    corpus = formats.read_string("of/ADP tea/NOUN[Case=Nom]")
    assert "`In(Gen, NOUN)`" in why_not(engine, corpus, 0, "r", 0, 2).message
