"""What people are shown, and that words stay text in it."""

import csv
import io
from html.parser import HTMLParser
from xml.etree import ElementTree

from chunkwright.formats import read_string, show
from tests.formats.helpers import written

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


def test_templates_stand_one_a_line(cli):
    files = {"g.cascade": 'level l; n=N -> emit Seen(what=n, say="\\"{n}\\"\\n");', "in.txt": "x/V\na/N b/N\n"}
    expected = '2\tSeen(what="a", say="\\"a\\"\\n")\n2\tSeen(what="b", say="\\"b\\"\\n")\n'
    assert cli("parse g.cascade in.txt --to templates", files) == (0, expected, "")


def test_muc_keeps_the_spacing_and_the_contractions_of_raw_text(cli):
    text = "\n  Voy  al\tEscorial,\nya.  Sí.\n\n\nFin \n"
    files = {"g.cascade": 'level l; "el" "Escorial" -> LOC;', "in.txt": text}
    marked = text.replace("al\tEscorial", '<ENAMEX TYPE="LOCATION">al\tEscorial</ENAMEX>')
    assert cli("parse g.cascade in.txt --to muc --language es", files)[1] == f"<DOC>\n<TEXT>\n{marked}</TEXT>\n</DOC>\n"


def test_excel_is_told_the_encoding():
    corpus = read_string("[NP η γάτα NP]", "brackets")
    assert written(corpus, "csv-excel").encode() == written(corpus, "csv").encode("utf-8-sig")
    assert written(corpus, "csv-excel-semicolon") == written(corpus, "csv-excel").replace(",", ";")


def test_latex_draws_relations_from_their_heads(cli):
    grammar = "relation SUBJ_1(dependent, head); level l; s=N v=V -> relate SUBJ_1(s, v), relate MAIN(v);"
    text = cli("parse g.cascade in.txt --to latex", {"g.cascade": grammar, "in.txt": "R&D/N работает/V\nx/X\n"})[1]
    assert r"{R\symbol{38}D} \& {работает} \\" in text and text.count(r"\begin{dependency}") == 1
    assert r"\depedge{2}{1}{SUBJ\_1}" in text and r"\deproot{2}{MAIN}" in text
