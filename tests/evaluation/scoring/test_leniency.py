import json

import numpy as np

from chunkwright.evaluation.blame.attribution import blame
from chunkwright.evaluation.scoring.scores import Scorer
from chunkwright.formats import show
from tests.evaluation.helpers import engine, score, treebank, triple

GRAMMAR = "relation SUBJ(dependent, head) = nsubj; level l; n=N+ v=V -> relate SUBJ(n, v);"
GOLD = treebank(
    "soup/N/3/nsubj is/V/3/cop salty/A/0/root",
    "Ann/N/4/nsubj:pass Lee/N/1/flat:name was/V/4/aux:pass seen/P/0/root",
    "dogs/N/3/nsubj chased/V/1/acl bark/P/0/root",
)


def test_names_and_auxiliaries_stand_for_their_heads():
    lenient = Scorer(GOLD, lenient=True)
    assert triple(score(GRAMMAR, Scorer(GOLD)).total) == (0, 4, 3)
    assert triple(score(GRAMMAR, lenient).total) == (2, 3, 3)
    assert triple(score(GRAMMAR, lenient.select(np.array([1], np.int32))).total) == (1, 1, 1)
    mistakes = blame(engine(GRAMMAR), lenient).mistakes
    assert [(one.sentence, one.reason) for one in mistakes] == [(2, "wrong head"), (2, "given another head")]


def test_the_commands_take_the_flag(cli):
    files = {"g.cascade": GRAMMAR, "gold.conllu": show(GOLD[0], "conllu") + "\n"}
    for command in ("score", "order"):
        assert json.loads(cli(f"{command} g.cascade gold.conllu --json", files)[1])["f1"] == 0
        assert json.loads(cli(f"{command} g.cascade gold.conllu --json --lenient")[1])["f1"] == 1
    assert cli("test g.cascade gold.conllu --lenient --save-baseline")[0] == 0
    status, out, _ = cli("test g.cascade gold.conllu --no-saved-options")
    assert status == 1 and "since the baseline" not in out
