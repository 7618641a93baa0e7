"""A grammar's `stream` statement says how its input is read, whoever reads it."""

import json
import sys

import pytest

import chunkwright

GRAMMAR = """stream delimiters ";";
level rules section;
  after_det: x='n' -> select x || 'det' _;
"""
STREAM = '"<the>"\n\t"the" det\n\n"<walk>"\n\t"walk" n\n\t"walk" v\n"<;>"\n\t";" cm\n"<go>"\n\t"go" v\n'
UNITS = "^the/the<det>$\n^walk/walk<n>/walk<v>$^;/;<cm>$ ^go/go<v>$\n"
FILES = {"g.cascade": GRAMMAR, "old.cascade": GRAMMAR.replace("'det'", "'pr'"), "in.cg": STREAM}


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ("trace g.cascade in.cg --sentence 1", "“walk” (2) loses v"),
        ("why g.cascade in.cg --rule after_det --words 2", "`after_det` took “walk”."),
        ("diff old.cascade g.cascade in.cg", "+ readings: walk/n[lemma=walk] 1 of 2"),
        ("order g.cascade in.cg --rules", "after_det 1 1"),
    ],
)
def test_commands_see_the_grammars_sentences(cli, command, expected):
    status, output, _ = cli(command, FILES)
    assert status == 0 and expected in " ".join(output.split())


def test_an_analysers_output_is_read_by_it(cli):
    files = {**FILES, "in.txt": "the\n\nwalk; go\n", "analyse.py": f"import sys\nsys.stdin.read()\nprint({UNITS!r})"}
    tagger = f'run:"{sys.executable}" analyse.py'
    _, output, _ = cli(["parse", "g.cascade", "in.txt", "--tagger", tagger, "--to", "apertium"], files)
    assert output == "^the/the<det>$ ^walk/walk<n>$ ^;/;<cm>$\n^go/go<v>$\n"


@pytest.mark.parametrize("text", [STREAM, UNITS])
def test_the_library_reads_a_stream_again(tmp_path, text):
    (tmp_path / "g.cascade").write_text(GRAMMAR)
    (tmp_path / "input").write_text(text)
    corpus = chunkwright.read_corpus(tmp_path / "input")
    analysis = chunkwright.load_grammar(tmp_path / "g.cascade").parse(corpus)
    assert [[len(word.readings) for word in sentence.tokens] for sentence in analysis] == [[1, 1, 1], [1]]
    assert [len(sentence.tokens) for sentence in corpus] == [1, 3]


def test_a_quotation_mark_between_words_is_text(cli):
    stream = STREAM.replace("det\n\n", 'det\n "\n')
    assert cli("parse g.cascade in.cg --to cg3", {**FILES, "in.cg": stream})[1] == stream.replace('\t"walk" v\n', "")


def test_hand_checked_readings_are_gold_for_scores_and_the_order_search(cli):
    files = {
        "g.cascade": GRAMMAR.replace("section;", "section;\n  bold: x='v' -> select x;"),
        "gold.cg": STREAM.replace('\t"walk" v\n', ""),
        "analyse.py": f"import sys\nsys.stdin.read()\nprint({UNITS!r})",
    }
    options = ["g.cascade", "gold.cg", "--retag", "--tagger", f'run:"{sys.executable}" analyse.py', "--json"]
    assert json.loads(cli(["score", *options], files)[1])["killed"] == {"bold": 1}
    found = json.loads(cli(["order", *options])[1])
    assert (found["f1"], found["moves"][0]["f1"]) == (0.75, 1.0)
