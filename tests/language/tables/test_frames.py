"""Frames, run by the engine. A word is written `form/TAG`, and its form is also its lemma."""

import itertools
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from chunkwright.engine import Engine
from chunkwright.formats import read_string
from chunkwright.language import analyse, compile_text

SLOTS = """slot a = A as RA else NONE; slot b = B as RB; slot c = C as RC; slot ab = A | B as RAB;
slot left = A as LEFT before; slot next = A as NEXT after within 1; slot same = A as SAME agreeing(Number);"""


def corpus(text):
    return read_string(re.sub(r"(\w+)/(\w+)(?![\w\[|])", r"\1/\2[lemma=\1]", text))


def engine(rows, level="level l; v=V -> fill F for v;"):
    return Engine(compile_text(f"{SLOTS} frames F = {rows}; {level}"))


def relations(sentence):
    return sorted(" ".join([r.type, *(sentence.tokens[at].form for at in r.args)]) for r in sentence.relations)


@pytest.mark.parametrize(
    ("rows", "text", "expected"),
    [
        ('"go: a" "go: b c"', "x/A go/V y/B z/C", ["RB y go", "RC z go"]),
        ('"go: a" "go: b"', "x/A go/V y/B", ["RA x go"]),
        ('"go: b|c"', "y/B x/A go/V z/C", ["RC z go"]),
        ('"go: b" "*: a"', "be/V y/B", ["NONE be"]),
        ('"go: b"', "be/V y/B", []),
        ('"*: ab ab"', "x/A go/V y/A z/A", ["RAB x go", "RAB y go"]),
        ('"*: ab b"', "x/A y/B go/V", ["RAB x go", "RB y go"]),
        ('"*: left next"', "x/A w/C go/V w/C y/A", ["LEFT x go"]),
        ('"*: same"', "x/A[Number=Plur] y/A[Number=Sing] go/V[Number=Plur]", ["SAME x go"]),
        ('"*: a"', "go/V w/C x/A be/V", ["NONE go", "RA x be"]),
        ('"*: a"', "go/V x/A be/V w/C y/A", ["RA x go", "RA y be"]),
        ('"go: b c" "go: a" "be: b"', "x/A go/V z/C y/B be/V", ["RB y be", "RC z go"]),
    ],
)
def test_filling(rows, text, expected):
    assert relations(engine(rows).parse(corpus(text))[0]) == expected


def test_no_item_comes_to_depend_on_itself():
    found = engine('"*: ab"', "level l; v=A -> fill F for v;").parse(corpus("x/A y/A"))[0]
    assert relations(found) == ["RAB y x"]


def test_heads_stay_in_their_row_and_step_over_ignored_items():
    levels = "level clauses; !P+ -> CL; level l inside CL ignoring Q; v=V -> fill F for v, relate SEEN(v);"
    analysis = engine('"*: next b"', levels).parse(corpus("y/B p/P go/V q/Q x/A\nbe/V z/B"))
    assert list(map(relations, analysis)) == [["NEXT x go", "SEEN go"], ["RB z be", "SEEN be"]]


def test_later_rules_see_the_roles():
    levels = """relation RB(head, dependent); slot r = B as RB; frames G = "*: r";
    level l in order; v=V -> fill G for v; [RB.dependent] -> X;"""
    found = Engine(compile_text(levels)).parse(corpus("go/V y/B z/B"))[0]
    assert (relations(found), [(phrase.label, phrase.start) for phrase in found.phrases]) == (["RB go y"], [("X", 1)])


def test_the_trace_tells_each_head_s_frame():
    first, second = engine('"*: a b|c"').trace(corpus("x/A go/V w/Q be/V y/B"), 0).steps
    assert [(effect.action, effect.text) for effect in first.effects + second.effects] == [
        ("fill", "“go” takes the frame “a b|c”: RA(“x”, “go”)"),
        ("fill", "“be” takes the frame “a b|c”: NONE(“be”), RB(“y”, “be”)"),
    ]
    assert (relations(first.after), len(second.after.relations)) == (["RA x go"], 3)


FRAMES = st.lists(st.lists(st.sampled_from(["b", "c", "ab", "b|c"]), max_size=3), min_size=1, max_size=3)


@given(FRAMES, st.text("ABC", max_size=4))
def test_a_lone_head_fills_as_many_slots_as_any_assignment(frames, tags):
    rows = " ".join(f'"*: {" ".join(frame)}"' for frame in frames)
    found = engine(rows).parse(corpus(" ".join(f"w/{tag}" for tag in "V" + tags)))[0]
    best = max(
        sum(tag.lower() in place for tag, place in zip(order, frame, strict=True))
        for frame in frames
        for order in itertools.permutations(tags + "---", len(frame))
    )
    assert len({relation.args for relation in found.relations}) == len(found.relations) == best


@given(FRAMES, st.text("ABC", min_size=1, max_size=9))
def test_rival_heads_make_a_forest(frames, tags):
    rows = " ".join(f'"*: {" ".join(frame)}"' for frame in frames)
    found = engine(rows, "level l; v=(A | B) -> fill F for v;").parse(corpus(" ".join(f"w/{tag}" for tag in tags)))[0]
    heads = dict(relation.args for relation in found.relations)
    assert len(heads) == len(found.relations)
    for word in heads:
        for _ in tags:
            word = heads.get(word)
        assert word is None


def test_a_slot_in_a_row_is_a_symbol():
    text = 'slot a = N as A; slot bb = N as B; frames F = "a, bb: a\\tbb|a";'
    uses = [own.span for own in analyse(text).symbols if own.kind == "slot" and not own.is_definition]
    assert [(own.start - text.index(":"), text[own.start : own.end]) for own in uses] == [(2, "a"), (5, "bb"), (8, "a")]
