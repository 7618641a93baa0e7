"""What has changed since a saved run, and the edit behind it."""

import json

import pytest

from chunkwright.evaluation.regression.baselines import Baseline
from chunkwright.evaluation.regression.history import read_history
from chunkwright.model.errors import InputError


def test_a_baseline_shows_just_what_an_edit_changed_and_names_the_rule(cli):
    gold = "a D B-NP\nb N I-NP\n\nc N B-NP\n\nd A B-NP\ne N I-NP\n\nf V B-VP\n"
    files = {
        "g.cascade": 'include "m.cascade"; level l; np: M? N -> NP;',
        "m.cascade": "define M = D;",
        "x.conll": gold,
    }
    assert cli("test g.cascade x.conll", files)[0] == 1
    assert cli("test g.cascade x.conll --save-baseline")[:2] == (
        0,
        "x.conll: F 57.14 (+0.00)\n2 passed, 2 known to fail\n",
    )
    status, out, _ = cli("test g.cascade x.conll", {"m.cascade": "define M = A;", "x.conll": "z N B-NP\n\n" + gold})
    assert (status, out.count("failed:")) == (1, 1)
    assert "x.conll:3:1: failed: 2: a b" in out
    assert "broken since the baseline, by np (changed)" in out
    assert out.endswith("since the baseline 1 fixed, 1 broken\n")
    cli("test g.cascade x.conll --save-baseline")
    assert [(entry.passed, entry.scores["x.conll"].gold) for entry in read_history("g.cascade")] == [(2, 4), (3, 5)]


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("g.baseline", json.dumps({"chunkwright baseline": 2}), "has version 2"),
        ("g.baseline", "{\n<<<<", "g.baseline:2:1: this baseline is damaged"),
        ("g.baseline", "[]", "damaged"),
        ("g.history", json.dumps({"chunkwright history": 2}), "has version 2"),
        ("g.history", '{"chunkwright history": 1}\n{}', "g.history:2:1"),
    ],
)
def test_newer_and_damaged_records_are_refused(tmp_path, name, text, cause):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=cause):
        (Baseline.load if "baseline" in name else read_history)(tmp_path / "g.cascade")


def test_an_edit_to_the_gold_is_not_blamed_on_a_rule(cli):
    grammar, gold = "level l; np: N -> NP; vp: V -> VP;", "a N B-NP\n\nb V B-VP\nc A B-AP\n"
    cli("test g.cascade x.conll --save-baseline", {"g.cascade": grammar, "x.conll": gold})
    files = {"g.cascade": grammar.replace("NP", "NP[Seen=Yes]"), "x.conll": gold.replace("B-NP", "B-XP")}
    assert "broken since the baseline, by an edit to the test itself\n" in cli("test g.cascade x.conll", files)[1]
    files = {"g.cascade": grammar + "ap: A -> AP;", "x.conll": gold.replace("B-VP", "B-XP")}
    assert "better since the baseline, by ap (added)\n" in cli("test g.cascade x.conll", files)[1]
    files = {"g.cascade": grammar.replace("VP", "VP[Seen=Yes]"), "x.conll": gold.replace("a N", "a V")}
    assert "broken since the baseline\n" in cli("test g.cascade x.conll", files)[1]


def test_an_edit_to_a_case_is_not_blamed_on_a_rule(cli):
    suite = "chunkwright suite 1\n\ninput: a/N\nbrackets: [NP a NP]\n"
    cli("test g.cascade --save-baseline", {"g.cascade": "level l; np: N -> NP;", "g.suite": suite})
    files = {"g.cascade": "level l; np: N -> NP[Seen=Yes];", "g.suite": suite.replace("NP", "XP")}
    assert "broken since the baseline, by an edit to the test itself\n" in cli("test g.cascade", files)[1]


def test_gold_sentences_are_counted_apart_from_tests(cli):
    files = {"g.cascade": 'level l; N -> NP; test "a/N" => "[NP a NP]";', "x.conll": "a N B-NP\n\nb V B-VP\n"}
    assert cli("test g.cascade x.conll", files)[1].endswith("\n1 passed; of the gold sentences 1 passed, 1 failed\n")
