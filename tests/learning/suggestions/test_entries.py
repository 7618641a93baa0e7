"""A missing entry goes into its list as the user would have typed it."""

import gzip

import pytest

from chunkwright import formats
from chunkwright.engine import Engine
from chunkwright.learning.suggestions.entries import try_entry
from chunkwright.learning.suggestions.source import GrammarText
from chunkwright.model.trace import MissingEntry

LONG = " ".join(f'"word{number}"' for number in range(11))


def added(folder, statement, text, files=()):
    for name, data in dict(files).items():
        (folder / name).write_bytes(data)
    source = GrammarText(f"{statement}\nlevel l; [form in L] -> P;", str(folder / "g.cascade"))
    corpus = formats.read_string(f"x/N\n{text}/N", "tagged")
    return try_entry(source, MissingEntry("L", text), corpus, None, None, Engine(source.cascade))


@pytest.mark.parametrize(
    ("statement", "text", "expected"),
    [
        ('list L = "a";', "b", 'list L = "a" "b";'),
        ('list L = "a"i "c"i "D";', "B", 'list L = "a"i "c"i "D" "b"i;'),
        ('list L = "a" # first\n;', '"', 'list L = "a" "\\"" # first\n;'),
        (f"list L =\n    {LONG};", "b", f'list L =\n    {LONG}\n    "b";'),
    ],
)
def test_in_a_statement(tmp_path, statement, text, expected):
    addition = added(tmp_path, statement, text)
    assert addition.edit.applied(addition.before).startswith(expected) and addition.changed.tolist() == [1]


def test_in_a_file(tmp_path):
    addition = added(tmp_path, 'list L from "l.txt"i;', "Oslo", {"l.txt": b"Rome\nBonn"})
    assert (addition.edit.applied(addition.before), addition.place.line) == ("Rome\nBonn\nOslo\n", 3)


@pytest.mark.parametrize(
    ("name", "data"), [("l.txt.gz", gzip.compress(b"Rome\n")), ("l.txt", b"   12 Rome\n   7 Bonn\n")]
)
def test_a_file_that_a_line_would_spoil_is_left_alone(tmp_path, name, data):
    assert added(tmp_path, f'list L from "{name}";', "Oslo", {name: data}) is None
