"""What is plainly structured, and not read, is refused by name."""

import pytest

from chunkwright.formats import read_string
from chunkwright.model.errors import InputError


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("\\lx tamu\n\\ps n\n\\ge river\n", "Toolbox"),
        ("@UTF8\n@Begin\n*CHI:\tmore juice .\n", "CHAT"),
        ('File type = "ooTextFile"\nObject class = "TextGrid"\n', "Praat"),
        ("1\n00:00:01,000 --> 00:00:02,000\nHello.\n", "subtitles"),
        ("T1\tPerson 0 3\tAnn\n", "brat"),
        ("#begin document (a); part 000\na 0 0 Go VB (TOP*) -\n", "CoNLL-2012"),
        ("(w / want-01\n  :ARG0 (b / boy))\n", "AMR"),
        ("<!DOCTYPE html>\n<html><body><p>Hello.</p></body></html>\n", "a web page"),
        ('<?xml version="1.0"?>\n<ANNOTATION_DOCUMENT>\n\t<HEADER/>\n</ANNOTATION_DOCUMENT>\n', "ELAN"),
        ("<shelf>\n  <book>Owls</book>\n</shelf>\n", "<shelf>"),
    ],
)
def test_a_foreign_format_is_named(text, name):
    with pytest.raises(InputError, match=f"in:1:1: this is .*{name}.*--from text"):
        read_string(text, None, "in")
    assert len(read_string(text, "text"))


@pytest.mark.parametrize("text", ["<b>Hello</b> there, you.", "<3 you", "@Ann hello", "1\nThe start"])
def test_prose_with_an_odd_start_is_read(text):
    assert read_string(text, None).format == "text"
