"""What each writer prints, that words stay text in it, and the `convert` command."""

import csv
import io
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest

from chunkwright.cli.main import run
from chunkwright.formats import read_string, show
from chunkwright.formats.conllu import arcs_of
from chunkwright.model.sentences import Presentation, Relation, RelationType
from tests.formats.helpers import SAMPLES, written

WORDS = ["<b>", "=SUM(A1)", "\\input", "&amp;", '"x"', "%_{"]
AWKWARD = read_string(" ".join(f"[ORG {word}/<i> ORG]" for word in WORDS), "brackets")


def test_words_stay_text_in_xml():
    assert [word.text for word in ElementTree.fromstring(written(AWKWARD, "peas")).iter("F")] == WORDS
    assert [name.text for name in ElementTree.fromstring(written(AWKWARD, "muc")).iter("ENAMEX")] == WORDS
    assert ElementTree.fromstring(written(read_string("a\x01/X"), "peas")).findtext(".//F") == "a\ufffd"


def test_words_stay_text_in_html():
    parser, tags, texts = HTMLParser(), set(), []
    parser.handle_starttag = lambda tag, attributes: tags.add(tag)
    parser.handle_data = texts.append
    parser.feed(written(AWKWARD, "html"))
    assert not tags & {"b", "i"}
    assert set(WORDS) <= set(texts)


def test_words_stay_text_in_csv():
    rows = list(csv.DictReader(io.StringIO(written(AWKWARD, "csv"))))
    assert [row["text"] for row in rows] == [word.replace("=", "'=") for word in WORDS]
    assert [rows[1][name] for name in ("sentence", "label", "first", "last")] == ["1", "ORG", "2", "2"]


def test_words_stay_text_in_latex():
    text = written(AWKWARD, "latex")
    assert "\\input" not in text
    assert r"[{\textbackslash{}input}, tier=word]" in text
    assert r"{\%\_\{}" in text
    assert text.count("[") == text.count("]")
    assert r"-\mbox{}-" in written(read_string("--/X"), "latex")


def test_muc_marks_the_outermost_entities():
    sentence = read_string("[NP the [ORG Bank of [LOC Leeds LOC] ORG] NP] on [DATE Monday DATE]", "brackets")[0]
    expected = 'the <ENAMEX TYPE="ORGANIZATION">Bank of Leeds</ENAMEX> on <TIMEX TYPE="DATE">Monday</TIMEX>'
    assert show(sentence, "muc") == expected


def test_raw_text_keeps_its_spacing():
    sentence = read_string("Well, go.", "text")[0]
    assert show(sentence, "muc") == "Well, go."
    assert "# text = Well, go.\n1\tWell\t_\t_\t_\t_\t_\t_\t_\tSpaceAfter=No\n" in show(sentence, "conllu")


def test_show_adds_values_and_heads():
    sentence = read_string("[NP[Case=Nom|Acc,Func=Subj] το/D παιδί/N NP]", "brackets")[0]
    presentation = Presentation(("Case", "Number", "Func"), True)
    assert show(sentence, "brackets", presentation) == "[NP:Acc|Nom:Subj το *παιδί NP]"


def test_brackets_escape_only_what_would_be_misread():
    assert show(read_string(r"[/X [sic]/X 1/2/X \input/X [a/X a]/X a\ b/X")[0]) == r"[ [sic] 1/2 \input \[a a\] a\ b"


def test_an_arc_is_the_first_labelled_relation_of_its_dependent():
    declared = {
        "NEAR": RelationType(("a", "b")),
        "OBJ": RelationType(("head", "dependent"), "obj"),
        "MOD": RelationType(("head", "prep", "noun"), "case"),
        "SUBJ": RelationType(("noun", "verb"), "nsubj"),
        "MAIN": RelationType(("verb",), "root"),
    }
    made = [("NEAR", (2, 0)), ("OBJ", (1, 2)), ("SUBJ", (2, 1)), ("SUBJ", (0, 1)), ("MOD", (4, 3, 5)), ("MAIN", (1,))]
    arcs = arcs_of([Relation(kind, args, "rule") for kind, args in made], Presentation(relations=declared))
    assert arcs == {2: (1, "obj"), 0: (1, "nsubj"), 3: (4, "case"), 1: (-1, "root")}


def test_convert_writes_iob2(tmp_path, capsys):
    (tmp_path / "in.csv").write_bytes(SAMPLES["table"].encode("cp1252"))
    assert run(["convert", str(tmp_path / "in.csv"), "--from", "csv", "--to", "conll"]) == 0
    assert capsys.readouterr().out == "The DT B-NP\ncafé NN I-NP\n; : O\n\nIt PRP B-NP\n\n"


@pytest.mark.parametrize("extra", [[], ["--columns", "tag"], ["--encoding", "none"]])
def test_a_failed_conversion_leaves_the_old_file(tmp_path, capsys, extra):
    source, target = tmp_path / "in.txt", tmp_path / "out.html"
    source.write_text("a/D b\n")
    target.write_text("old")
    assert run(["convert", str(source), "--to", "html", "-o", str(target), *extra]) == 2
    assert capsys.readouterr().err.startswith(str(source))
    assert target.read_text() == "old"


def test_templates_stand_one_a_line(cli):
    files = {"g.cascade": 'level l; n=N -> emit Seen(what=n, say="\\"{n}\\"\\n");', "in.txt": "x/V\na/N b/N\n"}
    expected = '2\tSeen(what="a", say="\\"a\\"\\n")\n2\tSeen(what="b", say="\\"b\\"\\n")\n'
    assert cli("parse g.cascade in.txt --to templates", files) == (0, expected, "")
