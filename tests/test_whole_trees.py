"""The -ud grammars give every word one head, and every sentence one tree, whatever the words are."""

import random
import re

import pytest

import chunkwright
from chunkwright.formats import read_string
from chunkwright.model.shipped import shipped

LANGUAGES = ["english", "french", "german", "greek", "spanish", "swedish"]
STARTER = shipped("grammars") / "ud" / "starter.cascade"
STRAYS = ["(/PUNCT", ")/PUNCT", '"/PUNCT', "-/PUNCT", ",/PUNCT", ":/PUNCT", "7/NUM", "%/SYM", "x/X", "oh/INTJ"]


def sample(language: str) -> str:
    return (shipped("sample_texts") / f"{language}-ud.txt").read_text(encoding="utf-8")


def assert_trees(grammar: str, text: str) -> None:
    for sentence in chunkwright.load_grammar(grammar).parse(read_string(text)):
        words = " ".join(token.form for token in sentence.tokens)
        assert sorted(it.args[0] for it in sentence.relations) == list(range(len(sentence.tokens))), words
        heads = {it.args[0]: it.args[1] for it in sentence.relations if it.type != "ROOT"}
        assert len(heads) == len(sentence.tokens) - 1, words
        for word in heads:
            for _ in heads:
                word = heads.get(word, word)
            assert word not in heads, words


@pytest.mark.parametrize("language", LANGUAGES)
def test_any_row_of_words_becomes_a_tree(language):
    chance, words = random.Random(1), [*sample(language).split(), *STRAYS]
    rows = [" ".join(chance.choices(words, k=chance.randint(1, 14))) + "\n" for _ in range(300)]
    assert_trees(f"{language}-ud", "".join(rows))


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_text_without_features_or_lemmas_gets_trees(language):
    assert_trees(f"{language}-ud", re.sub(r"\[.*?\]", "", sample(language)))


def test_a_copy_of_the_starter_gives_trees_in_any_language(cli, tmp_path):
    files = {"seventh.cascade": STARTER.read_bytes()}
    assert cli("check seventh.cascade --strict", files)[0] == 0
    assert cli("test seventh.cascade", files)[0] == 0
    assert_trees(str(tmp_path / "seventh.cascade"), "".join(map(sample, LANGUAGES)))
