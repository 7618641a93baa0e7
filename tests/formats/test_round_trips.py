"""What a format can hold comes back from it, and no input makes a reader crash."""

import random
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from chunkwright.formats import READABLE, WRITABLE, read_corpus, read_string
from chunkwright.model.errors import InputError
from tests.formats.helpers import mutated, written
from tests.formats.samples import KEPT, SAMPLES


@pytest.mark.parametrize("format", sorted(set(READABLE) & set(WRITABLE)))
@settings(max_examples=40)
@given(data=st.data())
def test_a_round_trip(format, data):
    strategy, kept = KEPT[format]
    corpus = data.draw(strategy)
    if format == "brackets":  # Words that all look like word/TAG would be read as tagged.
        corpus = read_string(written(corpus, "jsonl") + written(read_string("a/X " * 20), "jsonl"), "jsonl")
    back = read_string(written(corpus, format), format)
    assert list(map(kept, back)) == list(map(kept, corpus))


@pytest.mark.parametrize("format", READABLE)
def test_jsonl_loses_nothing(format):
    corpus = read_string(SAMPLES[format], format)
    back = read_string(written(corpus, "jsonl"), "jsonl")
    assert back.gold_kind == corpus.gold_kind
    assert [replace(each, origin=None) for each in back] == [replace(each, origin=None) for each in corpus]
    assert written(back, "conll") == written(corpus, "conll")


def test_a_treebank_comes_back_byte_for_byte():
    corpus = read_string(SAMPLES["conllu"], "conllu")
    assert written(corpus, "conllu") == SAMPLES["conllu"]
    assert written(read_string(written(corpus, "jsonl"), "jsonl"), "conllu") == SAMPLES["conllu"]


def test_words_edited_in_jsonl_win_over_the_treebank_lines():
    edited = written(read_string(SAMPLES["conllu"], "conllu"), "jsonl").replace('"form": "ja"', '"form": "nein"')
    assert "1\tnein\tja\tINTJ" in written(read_string(edited, "jsonl"), "conllu")


@pytest.mark.parametrize("format", [format for format in WRITABLE if format != "templates"])
def test_long_and_deep_sentences(format):
    deep = "[X a/N " * 250 + "b/N " * 20_000 + "X] " * 250
    corpus = read_string(deep, "brackets")
    assert corpus[0].phrases[-1].depth == 249
    text = written(corpus, format)
    assert text.count("b") >= 20_000
    if format in READABLE:
        assert read_string(text, format).bounds.tolist() == [0, 20_250]


@pytest.mark.parametrize("format", READABLE)
def test_damaged_input_gives_a_result_or_a_clear_error(format, tmp_path, rounds=100):
    chance, path, refused = random.Random(format), tmp_path / "in", 0
    for turn in range(rounds):
        data = mutated(SAMPLES[format].encode(), chance)
        path.write_bytes(data)
        try:
            corpus = read_corpus(path) if turn % 2 else read_string(data.decode(errors="ignore"), format, str(path))
        except InputError as error:
            assert error.diagnostics[0].span.line, data
            refused += 1
        else:
            assert all(word.form and word.readings for sentence in corpus for word in sentence.tokens), data
            written(corpus, WRITABLE[turn % len(WRITABLE)])
    assert 0 < refused < rounds
