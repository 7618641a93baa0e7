"""Attachment scores and noun cores."""

import json
import random
from pathlib import Path

import pytest
from udtools import udeval

from chunkwright.evaluation.blame.attribution import blame
from chunkwright.evaluation.scoring.scores import Scorer
from chunkwright.formats import show
from tests.evaluation.helpers import engine, score, treebank, triple

TREES = """
relation ROOT(dependent) = root; relation POSS(dependent, head) = nmod:poss;
relation DET(dependent, head) = det; relation PUNCT(head, dependent) = punct;
level a in order;
  x=. -> relate ROOT(x) || _ $;
  x=D -> relate DET(x, y) || _ y=.;
  x=N -> relate POSS(x, y) || _ y=.;
  x=P -> relate PUNCT(y, x) || _ .* y=. $;
"""


def random_tree(choose):
    size = choose.randint(1, 6)
    order = choose.sample(range(1, size + 1), size)
    heads = {word: choose.choice(order[:at]) if at else 0 for at, word in enumerate(order)}
    labels = ["det", "det:predet", "nmod", "nmod:poss", "punct"]
    return " ".join(
        f"w/{choose.choice('DNP')}/{head}/{choose.choice(labels) if head else 'root'}"
        for _, head in sorted(heads.items())
    )


def as_conllu(corpus):
    return "".join(show(sentence, "conllu").strip() + "\n\n" for sentence in corpus)


@pytest.mark.parametrize("options", ["", "--lenient --labels det"])
def test_attachment_scores_equal_those_of_the_universal_dependencies_scorer(cli, options):
    choose = random.Random(1)
    gold = as_conllu(treebank(*(random_tree(choose) for _ in range(300))))
    ours = json.loads(
        cli(f"score g.cascade gold.conllu --json {options}", {"g.cascade": TREES, "gold.conllu": gold})[1]
    )
    cli("parse g.cascade gold.conllu --to conllu -o parsed.conllu")
    sides = []
    for name in ("gold.conllu", "parsed.conllu"):
        with Path(name).open(encoding="utf-8") as file:
            sides.append(udeval.load_conllu(file, name, {}))
    theirs = udeval.evaluate(*sides)
    assert 0.1 < ours["las"] < ours["uas"] < 0.9
    assert (ours["uas"], ours["las"]) == pytest.approx((theirs["UAS"].f1, theirs["LAS"].f1), abs=1e-12)


def test_a_word_that_is_left_loose_is_wrong_even_if_it_is_the_root():
    gold = Scorer(treebank("the/D/2/det ice/N/3/nsubj melts/V/0/root", "go/V/0/root"))
    grammar = "relation D(dependent, head) = det; level l; x=(D | N) -> relate D(x, y) || _ y=.;"
    assert score(grammar, gold).attachment == (4, 2, 1)


CORES = treebank(
    "very/ADV/3/advmod ,/PUNCT/3/punct old/ADJ/5/amod tea/NOUN/5/compound cups/NOUN/0/root here/ADV/5/advmod",
    "of/ADP/6/case (/PUNCT/4/punct a/DET/4/det boy/NOUN/6/nmod:poss 's/PART/4/case dog/NOUN/0/root Rex/PROPN/6/appos",
)


def test_a_core_runs_from_its_first_modifier_to_its_noun():
    gold = Scorer(CORES, cores=True).gold
    assert [[unit[:2] for unit in gold.in_sentence(CORES, n)] for n in (0, 1)] == [[(0, 5)], [(2, 4), (2, 6)]]


def test_the_widest_noun_group_of_a_noun_gives_its_start():
    grammar = """level a; inner: NOUN+ -> NP; name: PROPN -> NP;
    level b; outer: ADV PUNCT ADJ head=NP ADV -> NP_full; pp: DET NP -> PP;"""
    gold = Scorer(CORES, cores=True)
    found = score(grammar, gold)
    assert {rule: triple(counts) for rule, counts in found.rules.items()} == {"inner": (0, 2, 3), "outer": (1, 1, 3)}
    assert {(own.rule, own.reason) for own in blame(engine(grammar), gold).mistakes if own.kind == "wrong"} == {
        ("inner", "too short")
    }


def test_the_commands_score_cores(cli):
    files = {"g.cascade": "level l; DET NOUN -> NP;", "gold.conllu": as_conllu(CORES), "chunks.conll": "a N B-NP\n"}
    assert "--cores" in cli("score g.cascade gold.conllu", files)[2]
    for command in ("score", "order", "suggest"):
        assert json.loads(cli(f"{command} g.cascade gold.conllu --cores --json")[1])["f1"] == 0.5
    assert "F 50.00" in cli("test g.cascade gold.conllu --cores")[1]
    assert "this gold has no dependencies" in cli("score g.cascade chunks.conll --cores")[2]
