"""Files that may state their version: the present one changes nothing, and a newer one is refused."""

import pytest

RULES = 'list Pets from "pets.txt"; level l; DET Pets -> NP;'
FILES = {"g.cascade": RULES, "pets.txt": "cat\n", "in.tagged": "a/DET cat/NOUN\n"}
TOKENS = '[{"form": "a", "readings": [{"tag": "DET"}]}, {"form": "cat", "readings": []}]'


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("g.cascade", f"version %d;\n{RULES}"),
        ("pets.txt", "# version: %d\ncat\n"),
        ("in.jsonl", f'{{"version": %d, "tokens": {TOKENS}}}\n'),
        ("in.brackets", "# version: %d\n[X a/DET X] cat/NOUN\n"),
    ],
)
def test_a_version_is_read_or_refused(cli, name, text):
    line = f"parse g.cascade {name if name.startswith('in.') else 'in.tagged'}"
    assert cli(line, FILES | {name: text % 1}) == (0, "[NP a cat NP]\n", "")
    status, out, errors = cli(line, {name: text % 2})
    assert (status, out) == (2, "")
    assert errors.startswith(f"{name}:1:") and "version 2, which needs a newer Chunkwright" in errors


def test_a_newer_grammar_gets_no_other_message(cli):
    errors = cli("check g.cascade", {"g.cascade": "version 2;\nweights 0.5 @ l;\nlevel l; A ~> B;"})[2]
    assert errors == "g.cascade:1:9: this grammar has version 2, which needs a newer Chunkwright\n"


@pytest.mark.parametrize("text", ["version;", "version 0;", "version one;", "version 1.5;"])
def test_a_version_is_a_whole_number(cli, text):
    status, _, errors = cli("check g.cascade", {"g.cascade": text})
    assert status == 2 and "expected" in errors


def test_version_is_still_a_name(cli):
    files = {"g.cascade": "level l; version NUM -> V; version: X -> Y;", "in.tagged": "v/version 2/NUM"}
    assert cli("parse g.cascade in.tagged", files)[1] == "[V v 2 V]\n"
