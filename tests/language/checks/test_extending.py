import pytest

from chunkwright.language import analyse


def warnings(rule, before=""):
    checked = analyse(f'list L = "a" "b c"; level a; DET NOUN -> NP; {before} level b; {rule};')
    assert checked.cascade
    return [one.message for one in checked.diagnostics if "extend" in one.message]


@pytest.mark.parametrize(
    "capture", ["NOUN", '"of"', "L", "<NN.*>", "(NOUN | PROPN)+", "NOUN[Case=Gen]", "all(NOUN)", "(NOUN & !NP)"]
)
def test_a_word_cannot_be_extended(capture):
    (message,) = warnings(f"n={capture} ADJ -> extend n")
    assert message.startswith("`extend n` never acts")


@pytest.mark.parametrize("capture", ["NP", ".", "!NOUN", "<N.*>", "(NOUN | NP)", "[Case=Gen]", '[form="of"]', "no(X)"])
def test_what_may_be_a_phrase_is_not_reported(capture):
    assert not warnings(f"n={capture} ADJ -> extend n")


def test_a_new_label_is_a_phrases_only_if_a_phrase_gets_it():
    assert warnings("n=NEW ADJ -> extend n", "x=NOUN -> relabel x NEW;")
    assert not warnings("n=NEW ADJ -> extend n", "level m; x=NP -> relabel x OLD; level n; x=OLD -> relabel x NEW;")
