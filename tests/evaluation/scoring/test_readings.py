"""Scores for disambiguation, on a treebank that is tagged afresh."""

import json

import pytest

from chunkwright.evaluation.gold.annotation import GoldDocument
from chunkwright.formats import read_string

WORDS = "the\tDET\nthat\tDET\nwalk\tNOUN\nwalk\tVERB\nruns\tNOUN\t_\tNumber=Plur\nruns\tVERB\t_\tNumber=Sing|Plur\n"
ROWS = ["1 the _ DET _ _ 2 det", "2 walk _ NOUN _ _ 0 root", "", "1 that _ PRON _ _ 2 nsubj"]
ROWS += ["2 runs _ VERB _ Number=Sing 0 root", ""]
TREEBANK = "".join((row and f"{row} _ _").replace(" ", "\t") + "\n" for row in ROWS)
RELATING = "relation D(dependent, head) = det; level l; np: d=DET n=NOUN -> keep, relate D(d, n);"


@pytest.fixture
def score(cli):
    def call(grammar, options="--json", gold=TREEBANK):
        files = {"g.cascade": grammar, "gold": gold, "w.tsv": WORDS}
        status, out, err = cli(f"score g.cascade gold --retag --tagger w.tsv {options}", files)
        assert status == 0, err
        return json.loads(out) if "--json" in options else out

    return call


def test_the_gold_stays_and_the_rule_that_killed_a_right_reading_is_named(score):
    found = score(RELATING)
    assert (found["correct"], found["found"], found["gold"], found["killed"]) == (1, 2, 1, {"np": 1})
    counts = {"words": 4, "covered": 3, "unclear": 2}
    assert found["readings"] == {"right_kept": 0.5, "wrong_removed": pytest.approx(2 / 3), **counts}
    assert "1  right reading killed by np\n         gold:4: that «runs»\n" in score(RELATING, "")


def test_the_killer_is_the_rule_that_took_the_right_reading_and_not_the_last_to_act(score):
    grammar = 'level l in order; early: x="runs" -> remove x[Number=Sing]; late: x="runs" -> remove x VERB;'
    assert score(grammar)["killed"] == {"early": 1}


def test_a_reading_that_is_relabelled_or_given_a_feature_is_still_kept(score):
    found = score("level a; x=VERB -> set x[Func=Main]; level b; x=NOUN -> relabel x N;")
    assert (found["readings"]["right_kept"], found["readings"]["wrong_removed"], found["killed"]) == (1, 0, {})


def test_tagged_text_without_brackets_or_heads_is_gold_enough(score):
    assert score("level l; DET NOUN -> keep;", gold="the/DET walk/NOUN\n")["readings"]["wrong_removed"] == 1


def test_an_error_that_goes_away_with_the_gold_tags_is_the_taggers(score):
    gold = "[NP the/DET walk/NOUN NP]\nthat/PRON runs/VERB\nthe/DET runs/NOUN\n"
    out = score("level l; np: DET NOUN -> NP;", "--errors", gold)
    assert "the tagger: 1 wrong" in out
    assert "np: 1 wrong" in out


def test_noun_cores_come_from_the_gold_tags(score):
    found = score("level l; DET NOUN -> NP;", "--cores --json")
    assert (found["correct"], found["gold"]) == (1, 1)


def test_a_gold_document_is_retagged_too(score):
    document = GoldDocument(read_string("[NP the/DET walk/NOUN NP]\n", "tagged-brackets"))
    document.set_reviewed(0)
    assert score("level l; DET NOUN -> NP;", gold=document.text())["readings"]["unclear"] == 1
