"""Corners of the meaning that the random grammars do not reach."""

import pytest

from tests.engine.helpers import analyse, brackets, readings

PAIR = "a/D[C=n|a] b/N[C=n|a]"
NP = "level a; agree(C: D N) -> NP;"


@pytest.mark.parametrize(
    ("grammar", "text", "expected"),
    [
        # Narrowing reaches the words through whatever has happened inside the phrase since.
        (NP + "level b inside NP; N -> M; level c; NP[C=a] -> keep;", PAIR, ["D a", "N a"]),
        (NP + "level b; NP -> S; level c inside S; p=NP -> unwrap p; level d; S[C=a] -> keep;", PAIR, ["D a", "N a"]),
        (NP + "level b; p=NP{d=D N} -> remove d[C=n];", PAIR, ["D a", "N a"]),
        (NP + "level b; p=NP -> set p[F=x|y]; level c; NP[C=n, F=y] -> keep;", PAIR, ["D n", "N n"]),
        # If no choice would be left, the phrase keeps its readings.
        (NP + "level b inside NP; d=D n=N -> remove d[C=n], remove n[C=a];", PAIR, ["D a", "N n"]),
        # A copied value remembers the reading that it came from.
        ("level a; x=D N -> P[K=x.C]; level b; P[K=n] -> keep;", PAIR, ["D n", "N a|N n"]),
        ("level a; x=D -> set x[K=x.C];", PAIR, ["D a a|D n n", "N a|N n"]),
        ("level a; x=D y=N -> set x[K=y.C];", "a/D b/N[C=n|a]", ["D a|D n", "N a|N n"]),
        ("level a repeat; x=D -> set x[K=p|q];", "a/D", ["D p|D q"]),
        ("level a; x=N -> set x[K=y.C, L=z] || y=D _;", "a/D b/N", ["D", "N z"]),
        ("level a; x=N -> relabel x M;", "a/N|V", ["M|V"]),
    ],
)
def test_readings(grammar, text, expected):
    assert readings(grammar, text) == expected


@pytest.mark.parametrize(
    ("grammar", "text", "expected"),
    [
        ("show C; level a; agree(C: D N) -> NP;", "a/D[C=n|a] b/N", "[NP:a|n a b NP]"),
        ("show C; level a; agree(C: D free(head=N)) -> NP;", "a/D[C=n] b/N", "[NP a b NP]"),
        ("show C; level a; agree(C: head=N D) agree(C: D) -> NP;", "b/N a/D[C=n] c/D[C=a]", "[NP:n b a c NP]"),
        ("show C; level a; agree(C: D x=N) -> unset x[C], NP;", "a/D[C=n] b/N[C=n]", "[NP:n a b NP]"),
        ("level a; (x=A | B)+ -> group x as X;", "a/A a/A b/B a/A", "[X a a X] b [X a X]"),
        ("level a; x=A B -> group x as X, Y;", "a/A b/B", "[Y [X a X] b Y]"),
        ("level a; A -> insert M before; level b; M -> X;", "a/A", "a"),
        ('list L = "x y"; level a ignoring Q; L -> X;', "x/A q/Q y/A", "[X x q y X]"),
        ('list L = "x y"; level a; .+ -> P; level b; P{L} -> X;', "x/A y/A", "[X [P x y P] X]"),
        ('level a; V -> G; level b; v=G p=P -> set v[lemma="{v.lemma} {p}"]; level c; [lemma="give up"] -> X;',
         "gave/V[lemma=give] up/P", "[X [G gave G] X] up"),
    ],
)  # fmt: skip
def test_brackets(grammar, text, expected):
    assert brackets(grammar, text) == expected


def test_an_item_may_have_more_readings_than_a_machine_word_has_bits():
    values = "|".join(map(str, range(100)))
    assert readings("level a; agree(F: A B) -> X;", f"a/A[F={values}] b/B[F=99]") == ["A 99", "B 99"]


def test_choices_are_never_listed():
    text = " ".join(["a/A[F=1|2|3,G=1|2|3]"] * 200)
    left = readings("level a; agree(F: A+) -> X; level b; X[F=2] -> keep;", text)
    assert set(left) == {"A 2 1|A 2 2|A 2 3"}


def test_features_that_the_grammar_never_mentions_come_back_on_output():
    sentence = analyse(NP + "level b; p=NP[C=a] -> keep, set p[K=x];", "a/D[C=n|a] b/N[C=n|a,Z=1|2,lemma=bee]")[0]
    assert {(each.lemma, each.feats) for each in sentence.tokens[1].readings} == {
        ("bee", (("C", "a"), ("Z", z))) for z in "12"
    }
    assert sentence.phrases[0].feats == tuple((("C", "a"), ("K", "x"), ("Z", z)) for z in "12")


def test_a_role_lasts_while_any_relation_gives_it():
    grammar = """relation R(dependent, head);
    level a; v=V (n=N)+ -> relate R(n, v);
    level b; v=V n=N -> unrelate R(n, v);
    level c; [R.head] -> H; [R.dependent] -> D;"""
    assert brackets(grammar, "v/V a/N b/N\nv/V a/N") == "[H v H] a [D b D]\nv a"


def test_a_repeated_level_goes_on_while_only_relations_change():
    grammar = "relation R(dependent, head); level a repeat; x=N -> relate R(x, y) || y=(V | [R.dependent]) _;"
    analysis = analyse(grammar, "v/V a/N b/N c/N")
    assert [each.args for each in analysis[0].relations] == [(1, 0), (2, 1), (3, 2)]
    assert not analysis.warnings


def test_templates_merge_within_a_document():
    grammar = "merge T on k; level a; k=K v=V? -> emit T(k=k, v=v);"
    assert [[each.slots for each in s.templates] for s in analyse(grammar, "a/K\na/K b/V")] == [
        [(("k", "a"), ("v", "b"))],
        [],
    ]


@pytest.mark.parametrize(
    ("rules", "text", "counts"),
    [
        ("r: D N -> keep;", "a/D b/N c/D d/N|V", (2, 1)),
        ("r: n=N -> set n[F=1];", "a/N[F=1] b/N c/N[F=1]", (3, 1)),
        ("r: n=. -> remove n V;", "a/N b/V c/N|V", (3, 1)),
        ("N -> P; level m; r: p=P V? -> extend p;", "a/N b/N c/V", (2, 1)),
        ("r: n=N -> emit T(who=n);", "a/N", (1, 1)),
        ("n=N v=V -> relate R(n, v); level m; r: n=. v=V -> relate R(n, v);", "a/N b/V c/X d/V", (2, 1)),
        ("n=N v=V -> relate R(n, v); level m; r: n=. v=V -> unrelate R(n, v);", "a/X b/V\nc/X d/V e/N f/V", (3, 1)),
        ('slot o = N as R after; frames F = "*: o"; r: v=V -> fill F for v;', "a/V b/N c/V\nd/V", (3, 1)),
    ],
)
def test_matches_that_change_nothing_are_told_apart(rules, text, counts):
    analysis = analyse(f"level l; {rules}", text)
    assert (len(analysis.matches["r"].start), len(analysis.effective["r"].start)) == counts
