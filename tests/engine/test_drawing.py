import pytest

from chunkwright.engine import Engine, why_not
from chunkwright.engine.explain import drawing
from chunkwright.formats import read_string
from chunkwright.language import compile_text


def engine_of(pattern, level="level l"):
    return Engine(compile_text(f"{level}; r: {pattern} -> X;"))


def arrows(graph):
    return {(arrow.source, " / ".join(arrow.tests), arrow.target) for arrow in graph.arrows}


def test_agreement_adds_no_states():
    graph = drawing.rule_graph(engine_of("agree(Case: DET? ADJ* head=NOUN)"), "r")
    assert arrows(graph) == {(0, "DET / ADJ", 1), (0, "head=NOUN", 2), (1, "ADJ", 1), (1, "head=NOUN", 2)}
    assert [state.accepts for state in graph.states] == [False, False, True]


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("A ~contains(A | B) B", {(0, "A", 1), (1, "B", 2), (1, "!(A | B)", 1)}),
        ("(A | B | C)+ - contains(B)", {(0, "A | C", 1), (1, "A | C", 1)}),
        ("(N N) & ([Case] .)", {(0, "N & [Case]", 1), (1, "N", 2)}),
    ],
)
def test_boolean_patterns_are_labelled_exactly(pattern, expected):
    assert arrows(drawing.rule_graph(engine_of(pattern), "r")) == expected


def test_an_anchor_is_marked():
    assert [state.only_at_end for state in drawing.rule_graph(engine_of("^ A $"), "r").states] == [False, True]


def test_the_path_of_a_match_skips_ignored_items():
    engine = engine_of("agree(Case: DET ADJ* NOUN)", "level l ignoring Q")
    corpus = read_string("a/DET b/NOUN c/DET[Case=Nom] d/ADJ[Case=Nom|Acc] q/Q e/ADJ f/NOUN[Case=Nom]")
    assert drawing.match_graph(engine, corpus, 0, 0).path == (0, 1, 2)
    assert drawing.match_graph(engine, corpus, 0, 1).path == (0, 1, 1, 1, 2)


def test_the_path_of_an_attempt_ends_before_the_clash():
    engine, corpus = engine_of("agree(Case: DET ADJ NOUN)"), read_string("a/DET[Case=Nom] b/ADJ c/NOUN[Case=Gen]")
    attempt = why_not(engine, corpus, 0, "r", 0, 3)
    graph = drawing.attempt_graph(engine, corpus, 0, "r", attempt.items)
    assert graph.path == (0, 1, 2)
    assert not graph.states[2].accepts


@pytest.mark.parametrize("pattern", ["A{200}", "~(.* A .{12})", " ".join(f"T{number}?" for number in range(60))])
def test_a_large_automaton_is_cut(pattern):
    graph = drawing.rule_graph(engine_of(pattern), "r")
    assert len(graph.states) <= drawing.MOST_STATES
    assert len(graph.arrows) <= drawing.MOST_ARROWS
    assert any(state.cut for state in graph.states)


def test_a_large_automaton_is_abridged_to_its_path():
    engine = engine_of("A? B? C? D? E? F")
    graph = drawing.abridged(drawing.match_graph(engine, read_string("b/B f/F"), 0, 0))
    assert arrows(graph) == {(0, "B", 1), (1, "F", 2)}
    assert [state.cut for state in graph.states] == [True, True, False]
    assert graph.states[1].takes == ("C", "D", "E", "F")
