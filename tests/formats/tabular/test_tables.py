"""Tables find their columns and their sentences."""

import pytest

from chunkwright.formats import ReadOptions, read_string
from chunkwright.model.errors import InputError
from tests.formats.helpers import lines


def test_a_table_finds_its_sentences():
    by_column = "Sentence #,Word,POS,Tag\nS1,Ann,NNP,B-per\n,ran,VBD,O\nS2,Go,VB,O\n"
    assert lines(read_string(by_column, None)) == ["[per Ann/NNP per] ran/VBD", "Go/VB"]
    assert [sentence.id for sentence in read_string(by_column, None)] == ["S1", "S2"]
    assert lines(read_string("word;tag\nGo;VB\n.;.\nNow;RB\n", None)) == ["Go/VB ./.", "Now/RB"]
    assert lines(read_string("1\tGo\tVB\n1\ton\tRP\n2\tNow\tRB\n", None)) == ["Go/VB on/RP", "Now/RB"]


@pytest.mark.parametrize("columns", ["tag,-,form,chunk", "form=3,tag=1,chunk=4", "POS _ word iob"])
@pytest.mark.parametrize("separator", [" ", "\t", ",", ";"])
def test_columns_are_mapped_by_hand(columns, separator):
    text = "DT x the B-NP\nNN y dog I-NP\n".replace(" ", separator)
    assert lines(read_string(text, None, options=ReadOptions(columns=columns))) == ["[NP the/DT dog/NN NP]"]


@pytest.mark.parametrize("separator", ["\t", ";"])
def test_a_header_in_another_language_needs_its_columns_named(separator):
    text = "Korpus\n\nSlovo;Druh\na;N\nb;V\nc;N\n".replace(";", separator)
    with pytest.raises(InputError, match=r":3:1: .*--columns"):
        read_string(text, None)
    assert lines(read_string(text, None, options=ReadOptions(columns="form,tag"))) == ["a/N b/V c/N"]


@pytest.mark.parametrize("first", [0, 1])
def test_word_numbers_end_a_sentence_of_one_word(first):
    text = f"id,word,pos\n{first},Yes,UH\n{first},The,DT\n{first + 1},dog,NN\n{first},No,UH\n"
    assert lines(read_string(text, "table")) == ["Yes/UH", "The/DT dog/NN", "No/UH"]
