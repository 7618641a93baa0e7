import pytest

from chunkwright.evaluation.scoring.scores import Scorer
from chunkwright.formats import read_string
from chunkwright.learning.baselines import comparison_rows
from chunkwright.model.errors import InputError
from tests.learning import texts

TRAINING = "a DT B-NP\nb NN I-NP\nc VB B-VP\n\n" * 10 + "b NN B-NP\nc VB B-VP\nd JJ B-NP\nb NN I-NP\n\n" * 6


def counts(gold, training=None, **options):
    rows = comparison_rows(Scorer(gold, **options), training and read_string(training, "conll"))
    return {row.title: (row.counts.correct, row.counts.found, row.counts.gold) for row in rows}


def test_church_sees_the_gap_where_the_most_frequent_tag_does_not():
    # NN is mostly inside a group, so the baseline joins the two nouns; only the pair of tags tells that they part.
    training = TRAINING + "a DT B-NP\nb NN I-NP\nb NN B-NP\n\n" * 3
    gold = read_string("x DT B-NP\ny NN I-NP\nz NN B-NP\nv VB B-VP\n\n", "conll")
    assert counts(gold, training) == {
        "most frequent tag": (1, 2, 3),
        "most frequent tag, NP only": (0, 1, 2),
        "Church's bracketer, NP only": (2, 2, 2),
    }


def test_brackets_close_at_the_end_of_a_sentence_and_unseen_tags_do_no_harm():
    gold = read_string("x DT B-NP\ny NN I-NP\n\ny NN B-NP\nv VB B-VP\n\nq NEW O\n\n", "conll")
    assert counts(gold, TRAINING)["Church's bracketer, NP only"][0] == 2


def test_without_training_text_no_sentence_teaches_itself():
    gold = read_string("".join(f"w T{n} B-VP\n\n" for n in range(30)), "conll")
    assert counts(gold) == {"most frequent tag": (0, 0, 30)}


def test_chosen_labels_alone_count():
    assert list(counts(texts.corpus(), labels=["NP"])) == ["most frequent tag", "Church's bracketer, NP only"]


def test_training_text_needs_chunks():
    with pytest.raises(InputError, match="no chunk tags"):
        counts(texts.corpus(), "a DT\n\n")
