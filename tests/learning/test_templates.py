import pytest

from chunkwright.learning.templates import TemplateTest, load_templates, parse_templates
from chunkwright.model.errors import InputError


def test_sets_multiply_and_repeats_count_once():
    found = parse_templates("version 1\na = tag[0] # one\n  | word[-3..-1] +2\na Case[+1] +1\nCase[1] tag[0]")
    assert found == (
        ((TemplateTest("Case", 1, 1), TemplateTest("tag", 0, 0)), 1),
        ((TemplateTest("Case", 1, 1), TemplateTest("word", -3, -1)), 3),
    )


def test_the_classic_set_has_a_hundred():
    assert len(load_templates("ramshaw-marcus")) == 100


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("tag[0]", "t:1:1: a template file starts with"),
        ("version 2\ntag[0]", "t:1:9: these templates are version 2"),
        ("version 1", "t: there are no templates"),
        ("version 1\ntag[0] wrod[1]", "t:2:8: no attribute wrod"),
        ("version 1\nChunk[0]", "t:2:1: no attribute Chunk"),
        ("version 1\n+2", "t:2:1: a test such as"),
        ("version 1\ntag[x]", "t:2:1: expected a place"),
        ("version 1\ntag[0", "t:2:1: expected a place"),
        ("version 1\ntag[40]", "t:2:1: a template reaches at most"),
        ("version 1\nchunk[1..2]", "t:2:1: chunk takes a single place"),
        ("version 1\ntag[-1..1]", "t:2:1: a range lies wholly"),
        ("version 1\nnear tag[0]", "t:2:1: expected a test"),
        ("version 1\na = tag[0] |", "t:2:3: a test such as"),
        ("version 1\ntag[1..9] word[1..9]", "t:2:11: this template's ranges"),
        ("version 1\na = tag[0] | tag[1] | word[0] | word[1]\na a a a a a a a", "t:3:9: this makes more than"),
    ],
)
def test_mistakes_have_a_place_and_a_cause(text, message):
    with pytest.raises(InputError) as raised:
        parse_templates(text, "t")
    assert str(raised.value).startswith(message)
