"""`why` about relations, its causes, and the entry that it offers."""

import json

import pytest

from tests.treebanks import treebank

GRAMMAR = """relation OBJ(dependent, head) = obj;
list Transitive = "eat" "see";
level marks; transitive: v=VERB[lemma in Transitive] -> set v[Trans=Yes];
level objects; object: v=VERB[Trans=Yes] o=NOUN -> relate OBJ(o, v);
"""
GOLD = treebank(
    "eat/VERB/0/root fish/NOUN/1/obj",
    "chase/VERB/0/root mice/NOUN/1/obj",
    "chase/VERB/0/root birds/NOUN/1/obj",
    "chase/VERB/0/root tonight/NOUN/1/obl",
)
FILES = {"g.cascade": GRAMMAR, "x.conllu": GOLD}
ASK = "why g.cascade x.conllu --sentence 2 --relation obj --dependent 2 --head 1"


def test_an_answer_has_its_causes_and_what_the_entry_would_do(cli):
    answer = json.loads(cli(f"{ASK} --json", FILES)[1])
    assert (answer["asked"], answer["reason"], answer["word"]) == ("object", "item", 1)
    assert [(it["name"], it["kind"], it["line"]) for it in answer["causes"]] == [
        ("transitive", "rule", 3),
        ("Transitive", "list", 2),
    ]
    entry = answer["entry"]
    assert (entry["list"], entry["text"], entry["fixes"], entry["breaks"]) == ("Transitive", "chase", [2, 3], [4])
    assert cli(ASK)[1].splitlines()[1] == (
        "  Adding “chase” to `Transitive` (g.cascade:2) would fix 2 sentences and break 1 (F 50.00 → 85.71), "
        "of sentences 1 to 4."
    )
    mended = GRAMMAR.replace('"see"', '"see" "chase"')
    assert json.loads(cli("score g.cascade x.conllu --json", {"g.cascade": mended})[1])["f1"] == entry["f1"]


def test_without_gold_sentences_only_change(cli):
    out = cli(ASK.replace("x.conllu --sentence 2", "x.txt"), FILES | {"x.txt": "chases/VERB[lemma=chase] it/NOUN"})[1]
    assert "would change 1 sentence," in out


def test_an_answer_with_no_cause_has_an_empty_list(cli):
    assert json.loads(cli("why g.cascade x.conllu --rule object --words 1-2 --json", FILES)[1])["causes"] == []


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("", "Give either --words"),
        ("--relation obj --head 1", "Give either --words"),
        ("--words 1 --relation obj --dependent 2 --head 1", "Give either --words"),
        ("--relation obj --dependent 3 --head 1", "x.conllu:2:1: sentence 1 has no word 3"),
        ("--relation nmod --dependent 2 --head 1", "no rule records the relation nmod: the rules record OBJ, obj"),
        ("--relation obj --dependent 2 --head 1 --rule transitive", "transitive does not record"),
    ],
)
def test_a_faulty_question(cli, options, message):
    status, out, errors = cli(f"why g.cascade x.conllu {options}", FILES)
    assert (status, out) == (2, "") and message in errors
