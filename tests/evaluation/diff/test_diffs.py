import json
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from chunkwright.evaluation.diff.sentences import diff
from chunkwright.evaluation.regression.excerpts import differences, trimmed
from chunkwright.formats import read_string
from tests.evaluation.helpers import engine

TEXT = "a/D dog/N barks/V\nin/P a/D big/A dog/N\nhi/X"
CASES = {
    "a changed rule, and not the rules that it feeds": (
        "level a; np: D N -> NP; level b; pp: P NP -> PP;",
        "level a; np: D A* N -> NP; level b; pp: P NP -> PP;",
        {1: ["np (changed)"]},
    ),
    "a removed rule, and not the one that fires in its place": (
        "level a; big: A N -> NP; bare: N -> NP;",
        "level a; bare: N -> NP;",
        {1: ["big (removed)"]},
    ),
    "an unnamed rule put in ahead of others": (
        "level a; N -> NP; V -> VG;",
        "level a; X -> XP; N -> NP; V -> VG;",
        {2: ["a.1 (added)"]},
    ),
    "a changed unnamed rule after a removed one": (
        "level a; X -> XP; N -> NP; V -> VG;",
        "level a; A? N -> NP; V -> VG;",
        {1: ["a.1 (changed)"], 2: ["a.1 (removed)"]},
    ),
    "a changed definition": (
        "define M = D; level a; np: M* N -> NP; vg: M? V -> VG;",
        "define M = D | A; level a; np: M* N -> NP; vg: M? V -> VG;",
        {1: ["np (changed)"]},
    ),
    "two edits that each matter": (
        "level a; np: N -> NP; level b; vg: V -> VG;",
        "level a; np: N -> GN; level b; vg: V -> GV;",
        {0: ["np (changed)", "vg (changed)"], 1: ["np (changed)"]},
    ),
    "an edit that only fires otherwise because of an earlier one": (
        "level a; np: D N -> NP; level b; pp: P NP -> PP;",
        "level a; np: D A* N -> NP; level b; pp: P+ NP -> PP;",
        {1: ["np (changed)"]},
    ),
    "an earlier edit with no lasting effect": (
        "level a; m: w=V -> insert S before w; level b; vg: V -> VG; level c; d: m=(S|T) -> delete m;",
        "level a; m: w=V -> insert T before w; level b; vg: V -> GV; level c; d: m=(S|T) -> delete m;",
        {0: ["vg (changed)"]},
    ),
    "a removed level among other edits": (
        "level a; ap: A -> AP; level b; np: D? N -> NP;",
        "level b; np: D* N -> NP;",
        {1: ["ap (removed)"]},
    ),
    "swapped levels": (
        "level a; np: D A* N -> NP; level b; pp: P NP -> PP;",
        "level b; pp: P NP -> PP; level a; np: D A* N -> NP;",
        {1: ["pp (affected)"]},
    ),
    "a level's option": (
        "level a; ap: A -> AP; np: AP N -> NP; level b; pp: P D NP -> PP;",
        "level a in order; ap: A -> AP; np: AP N -> NP; level b; pp: P D NP -> PP;",
        {1: ["np (affected)"]},
    ),
    "only a feature": ("level a; f: w=V -> set w[K=A];", "level a; f: w=V -> set w[K=B];", {0: ["f (changed)"]}),
    "only a head": ("level a; np: D N -> NP;", "level a; np: head=D N -> NP;", {0: ["np (changed)"]}),
    "only a relation": ("level a;", "level a; r: n=N v=V -> relate R(n, v);", {0: ["r (added)"]}),
    "only a template": ("level a;", "level a; e: x=X -> emit T(word=x);", {2: ["e (added)"]}),
    "only names": ("level a; np: N -> NP;", "level b; noun: N -> NP;", {}),
}


@pytest.mark.parametrize(("old", "new", "expected"), CASES.values(), ids=CASES)
def test_the_rule_behind_a_change(old, new, expected):
    found = diff(engine(old), engine(new), read_string(TEXT))
    assert {change.sentence: list(map(str, change.edits)) for change in found.changes} == expected
    assert all(differences(found.before, found.after, index) for index in expected)


RULES = ["A+ -> X", "A B -> Y", "X B -> Y", "head=X B -> Y", "x=X A -> extend x", "w=B -> set w[K=V]", "[K] -> X"]
RULES += ["a=A b=B -> relate R(a, b)", "w=A -> insert M before w", "m=M -> delete m", "y=Y -> unwrap y", "M A -> X"]
LEVELS = st.lists(st.lists(st.sampled_from(RULES), min_size=1, max_size=2), min_size=1, max_size=4)
GRAMMARS = LEVELS.map(lambda levels: "".join(f"level l{n}; {'; '.join(own)};" for n, own in enumerate(levels)))


def nameless(sentence):
    phrases, markers = ([replace(own, rule="") for own in part] for part in (sentence.phrases, sentence.markers))
    return sentence.tokens, phrases, markers, {(own.type, own.args) for own in sentence.relations}


@given(GRAMMARS, GRAMMARS, st.lists(st.lists(st.sampled_from(["A", "B", "A|B"]), min_size=1, max_size=5), min_size=1))
def test_just_the_sentences_that_differ_are_listed_and_each_has_a_rule(old, new, rows):
    found = diff(engine(old), engine(new), read_string("\n".join(" ".join(f"w/{t}" for t in row) for row in rows)))
    differing = [n for n in range(len(rows)) if nameless(found.before[n]) != nameless(found.after[n])]
    assert [change.sentence for change in found.changes] == differing
    assert all(change.rules for change in found.changes)


def test_a_long_sentence_is_cut_to_where_it_differs():
    around = " ".join(["w"] * 60)
    assert trimmed(f"{around} a {around}", f"{around} [X a X] {around}") == (
        "… w w w w w w a w w w w w w …",
        "… w w w w w w [X a X] w w w w w w …",
    )


def test_the_diff_command(cli):
    files = {"a.cascade": "level l; np: D N -> NP;", "b.cascade": "level l;\nnp: D A* N -> NP;", "in.txt": TEXT}
    status, out, _ = cli("diff a.cascade b.cascade in.txt", files)
    assert (status, out.split("\n")[:3]) == (
        0,
        ["sentence 2 (line 2): np (changed)", "  - in a big dog", "  + in [NP a big dog NP]"],
    )
    (change,) = json.loads(cli("diff a.cascade b.cascade in.txt --json")[1])["changed"]
    assert (change["sentence"], change["rules"], change["edits"][0]["line"]) == (2, ["np"], 2)
    assert json.loads(cli("diff a.cascade b.cascade empty.txt --json", {"empty.txt": ""})[1])["changed"] == []
