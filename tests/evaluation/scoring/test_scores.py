import io
import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from seqeval.metrics import classification_report, f1_score, precision_score, recall_score

from chunkwright.evaluation.scoring.scores import Counts, Scorer
from chunkwright.evaluation.scoring.significance import bootstrap
from chunkwright.formats import ReadOptions, read_string, write
from chunkwright.model.analysis import PhraseTable
from tests.evaluation.helpers import chunk_gold, engine, nested_gold, score, treebank, triple

# The word's tag is the predicted chunk tag, so this grammar turns predictions into phrases as conlleval reads them.
DECODER = engine("level l; <B-X> <I-X>* | <I-X>+ -> X; <B-Y> <I-Y>* | <I-Y>+ -> Y;")
TAGS = st.sampled_from(["O", "B-X", "I-X", "B-Y", "I-Y"])
RELATIONS = """relation SUBJ(dependent, head) = nsubj; relation OBJ(head, dependent) = obj; relation NEAR(a, b);
level l in order;
  near: n=N v=V -> relate NEAR(n, v);
  subj: n=N v=V -> relate SUBJ(n, v);
  obj: v=V n=N -> relate OBJ(v, n);"""


@pytest.mark.filterwarnings("ignore")
@given(st.lists(st.lists(st.tuples(TAGS, TAGS), min_size=1, max_size=7), min_size=1, max_size=5))
def test_chunk_scores_agree_with_seqeval(sentences):
    text = "\n".join("".join(f"w {found} {gold}\n" for found, gold in sentence) for sentence in sentences)
    corpus = read_string(text, "conll", options=ReadOptions(columns="form,tag,chunk"))
    ours = Scorer(corpus).score(DECODER.parse(corpus))
    found, gold = ([[pair[side] for pair in sentence] for sentence in sentences] for side in (0, 1))
    theirs = [measure(gold, found) for measure in (precision_score, recall_score, f1_score)]
    assert [ours.total.precision, ours.total.recall, ours.f1] == pytest.approx(theirs)
    for label, counts in ours.labels.items():
        row = classification_report(gold, found, output_dict=True)[label]
        assert (counts.f1, counts.gold) == pytest.approx((row["f1-score"], row["support"]))


def test_f_beta_and_fallout():
    counts = Counts(correct=3, found=4, gold=6, candidates=26)
    assert counts.f(2) == pytest.approx(5 * 0.75 * 0.5 / (4 * 0.75 + 0.5))
    assert counts.fallout == 1 / 20
    assert (Counts(0, 0, 0).f1, Counts(0, 0, 0).fallout) == (0, 0)
    three_words = score("level l; N -> NP;", chunk_gold("[NP a/D b/N NP] c/V"))
    assert three_words.total.fallout == 1 / 5


def test_nested_brackets_count_at_every_depth_and_each_only_once():
    gold = nested_gold("[PP in/P [NP it/N NP] PP]", "[NP [NP so/N NP] NP]")
    result = score("level a; np: N -> NP; level b; pp: P NP -> PP;", gold)
    assert {label: triple(counts) for label, counts in result.labels.items()} == {"NP": (2, 2, 3), "PP": (1, 1, 1)}
    assert result.errors.tolist() == [0, 1]
    assert triple(score("level a; N -> NP; level b; NP -> NP; level c; NP -> NP;", gold).labels["NP"]) == (3, 6, 3)


def test_chunks_are_the_outermost_phrases():
    result = score("level a; A -> AP; level b; AP N -> NP;", chunk_gold("[NP big/A dogs/N NP]"))
    assert triple(result.total) == (1, 1, 1)


def test_a_phrase_counts_for_the_rule_that_last_shaped_it():
    grammar = "level a; np: N -> NP; level b; grow: n=NP X -> extend n; rename: n=NP Y -> relabel n QP;"
    result = score(grammar, chunk_gold("[NP a/N NP] [NP b/N NP] x/X [QP c/N QP] y/Y"))
    assert {rule: triple(counts)[:2] for rule, counts in result.rules.items()} == {
        "np": (1, 1),
        "grow": (0, 1),
        "rename": (1, 1),
    }


def test_only_some_labels_and_some_sentences():
    gold = chunk_gold("[NP a/N NP] [VP b/V VP]", "[NP c/D d/N NP]", "e/V [NP f/N NP]")
    only = Scorer(gold.corpus, ["NP"])
    assert triple(score("level l; N -> NP; V -> XP;", only).total) == (2, 3, 3)
    part = only.select(np.array([1, 2], np.int32))
    assert score("level l; N -> NP;", part).sentences.tolist() == [[0, 1, 1], [1, 1, 1]]


def test_confusion():
    result = score("level l; N -> NP; V -> NP;", chunk_gold("[NP a/N NP] [VP b/V VP] c/N [PP d/P PP]"))
    assert result.confusion == {("NP", "NP"): 1, ("VP", "NP"): 1, (None, "NP"): 1, ("PP", None): 1}


def test_any_phrase_table_can_be_scored():
    columns = ([0, 2], [2, 3], [1, 2], [0, 0], [1, 1], [0, 0])
    table = PhraseTable(*(np.array(column, np.int32) for column in columns), ["NP", "guess"])
    assert triple(chunk_gold("[NP a/D b/N NP] c/V").score_table(table).rules["guess"]) == (1, 2, 1)


def test_relations_of_declared_labels_with_subtypes_as_their_base():
    gold = Scorer(treebank("a/N/2/nsubj:pass b/V/0/root c/N/2/obl", "d/V/0/root e/N/1/obj"))
    result = score(RELATIONS, gold)
    assert {label: triple(own) for label, own in result.labels.items()} == {"nsubj": (1, 1, 1), "obj": (1, 2, 1)}
    named = score(RELATIONS + "relation PASSIVE(dependent, head) = nsubj:pass;", gold)
    assert (triple(named.labels["nsubj"]), triple(named.labels["nsubj:pass"])) == ((0, 1, 0), (0, 0, 1))


@given(st.lists(st.sampled_from("NV"), min_size=2, max_size=8))
def test_relations_are_scored_as_they_are_written(tags):
    parser = engine(RELATIONS + "relation ROOT(dependent) = root; top: ^ w=. -> relate ROOT(w);")
    corpus = treebank(" ".join(f"w/{tag}/{int(at > 0)}/dep" for at, tag in enumerate(tags)))
    analysis, out = parser.parse(corpus), io.StringIO()
    write([analysis], "conllu", out)
    rows = [line.split("\t") for line in out.getvalue().split("\n") if line]
    written = {(int(row[0]) - 1, (int(row[6]) or int(row[0])) - 1, row[7]) for row in rows if row[7] != "_"}
    found = Scorer(corpus).score(analysis).found
    assert (
        set(zip(found.first.tolist(), found.second.tolist(), [found.labels[n] for n in found.label], strict=True))
        == written
    )


def test_the_bootstrap_tells_a_real_gain_from_chance():
    gold = chunk_gold(*["[NP a/D b/N NP]"] * 60, *["[NP c/N NP]"] * 60, "[NP d/A e/N NP]")
    bare, most, every = (score(f"level l; {pattern} -> NP;", gold) for pattern in ("N", "D? N", "(D|A)? N"))
    large, small, none = bootstrap(most, bare), bootstrap(every, most), bootstrap(most, most)
    assert (large.real, small.real, none.real) == (True, False, False)
    # The gain is a share of 121 sentences, so its standard error is known.
    assert (large.low, large.high) == pytest.approx((60 / 121 - 0.089, 60 / 121 + 0.089), abs=0.015)
    assert (none.low, none.high, none.p) == (0, 0, 1)


def test_the_score_command(cli):
    files = {"g.cascade": "level l; np: N -> NP;", "h.cascade": "level l; D? N -> NP;"}
    files["gold.conll"] = "a D B-NP\nb N I-NP\n\nc N I-NP\n"
    status, out, _ = cli("score g.cascade gold.conll --json --against h.cascade --errors --confusion --beta 2", files)
    data = json.loads(out)
    assert (status, data["f1"], data["labels"]["NP"]["gold"], data["rules"]["np"]["precision"]) == (0, 0.5, 2, 0.5)
    assert (data["against"]["gain"], data["error_groups"]["by_rule"]) == (-0.5, {"np": 2})
    out = cli("score g.cascade gold.conll --errors --confusion --against h.cascade")[1]
    assert "expected  [NP a/D b/N NP]\n             found     a/D [NP b/N NP]" in out
    assert "nothing has the label np: NP?" in cli("score g.cascade gold.conll --labels np")[2]


@pytest.mark.parametrize(
    ("arguments", "text", "cause"),
    [
        ("gold.txt", "a/N b/N\n", "no gold annotation"),
        ("gold.conll", "", "no gold annotation"),
        ("gold.conllu", "1\ta\t_\tN\t_\t_\t0\troot\t_\t_\n\n", "no relation a CoNLL-U label"),
        ("gold.suite", "chunkwright suite 1\n", "this is a suite"),
        ("gold.conll --upto m", "a N B-NP\n", "no level m"),
        ("gold.conll --rule pn", "a N B-NP\n", "no rule pn: np?"),
    ],
)
def test_what_cannot_be_scored_is_refused(cli, arguments, text, cause):
    files = {"g.cascade": "level l; np: N -> NP;", arguments.split()[0]: text}
    status, out, errors = cli(f"score g.cascade {arguments}", files)
    assert (status, out) == (2, "")
    assert cause in errors
