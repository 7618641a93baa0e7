"""In a pipeline of CG-3 or Apertium, a grammar passes on all that it does not change."""

import subprocess
import sys
import threading

import pytest

from chunkwright.formats import read_string
from tests.formats.helpers import written
from tests.programs import SPANISH, needs, output_of

CG3 = (
    '<p id="1">\n"<That>" static\n\t"that" <*> DET sg @>N #1->2\n\t"that" <*> CS\n;\t"that" ADV REMOVE:3\n<hi>\n'
    '"<snowball>"\n\t"ball" N sg pl #2->0 SELECT:7:name\n\t\t"snow" N cmp\n\t"snowball" V\n"Quoted," she said\n'
    '<STREAMCMD:FLUSH>\n<STREAMCMD:FLUSH>\n"<zorp>"\n\t"zorp" ?\n\n</p>\n'
)
APERTIUM = (
    "[<p>\n]^That/that<DET><sg>/that<CS>$  [[t:b:1]]^B+/B\\+<N><sg><pl>/<p1>b<V># up$ \\^ ^./.<sent>$^./.<sent>$"
    "[<\\/p>]\0\0[x]\0^zorp/*zorp$\n\0"
)
KEEP = "feature Number = sg pl; level l; DET N -> keep;"


@pytest.mark.parametrize(("format", "text"), [("cg3", CG3), ("apertium", APERTIUM)])
def test_a_stream_comes_back_byte_for_byte(format, text, cli):
    files = {"in": text, "g.cascade": "feature Number = sg pl; level l; DET N -> NP;"}
    assert cli(f"convert in --from {format} --to {format}", files)[1] == text
    assert cli(f"parse g.cascade in --from {format} --to {format} --upto l")[1].count("Number") == 0


def test_only_removed_readings_go(cli):
    files = {"in.cg": CG3, "in.apertium": APERTIUM, "g.cascade": KEEP}
    expected = CG3.replace('\t"that" <*> CS\n', "").replace('\t"snowball" V\n', "")
    assert cli("parse g.cascade in.cg --to cg3", files)[1] == expected
    expected = APERTIUM.replace("/that<CS>", "").replace("/<p1>b<V># up", "")
    assert cli("parse g.cascade in.apertium --to apertium")[1] == expected


def test_what_a_grammar_changes_is_written_in_place(cli):
    rules = (
        'lexicon "w.tsv"; feature Number = sg pl;'
        "level l; agree(Number: d=DET n=N) -> keep, set n[Role=Subj]; level m; d=DET -> relabel d ART;"
    )
    out = cli("parse g.cascade in.cg --to cg3", {"in.cg": CG3, "g.cascade": rules, "w.tsv": "zorp\tX\tzorp\n"})[1]
    assert '\t"that" <*> ART sg @>N #1->2\n;' in out
    assert '\t"ball" N sg #2->0 SELECT:7:name Role=Subj\n\t\t"snow" N cmp\n"Quoted' in out
    assert out.endswith('"<zorp>"\n\t"zorp" X\n\n</p>\n')


@needs("vislcg3")
def test_cg3_reads_our_output_as_its_own(cli, tmp_path):
    (tmp_path / "none.cg3").write_text("SECTION\n")
    (tmp_path / "same.cg3").write_text("SECTION\nSELECT (DET) IF (1 (N));\nSELECT (N) IF (-1 (DET));\n")
    ours = cli("parse g.cascade in.cg --to cg3", {"in.cg": CG3, "g.cascade": KEEP})[1]
    assert output_of(["vislcg3", "-g", "none.cg3"], ours) == output_of(["vislcg3", "-g", "same.cg3"], CG3)


@needs("cg-conv")
def test_a_compound_is_converted_as_cg3_converts_it():
    stream = "^abc/a<n><cmp>+b<n><cmp>+c<n><sg>$\n"
    assert written(read_string(stream, "apertium"), "cg3").strip() == output_of(["cg-conv", "-a"], stream).strip()


@needs("lt-proc", "apertium-deshtml", f"{SPANISH}.automorf.bin")
def test_a_page_survives_apertiums_pipeline(cli):
    page = "<p>La <b>casa</b> del lago... cuesta 5 $ [sic] a/b.</p>\n\n<p>Dámelo, Zorp.</p>\n"
    analysed = output_of(["lt-proc", "-w", f"{SPANISH}.automorf.bin"], output_of(["apertium-deshtml"], page))
    files = {"in": analysed, "g.cascade": "feature Gender = m f; level l; agree(Gender: det n) -> keep;"}
    ours = cli("parse g.cascade in --to apertium", files)[1]
    assert "[ <b>]^casa/casa<n><f><sg>$[<\\/b> ]" in ours
    tagged = output_of(["apertium-tagger", "-g", "-p", f"{SPANISH}.prob"], ours)
    words = [[word.form for each in read_string(text, "apertium") for word in each.tokens] for text in (tagged, ours)]
    assert words[0] == words[1]
    assert [part.split("^")[0] for part in ours.split("$")] == [part.split("^")[0] for part in analysed.split("$")]


@pytest.mark.parametrize(
    ("format", "question", "answer"),
    [
        ("apertium", b"^a/a<DET>$ ^b/b<N>/b<V>$\0", b"^a/a<DET>$ ^b/b<N>$\0"),
        ("cg3", b'"<a>"\n\t"a" DET\n<STREAMCMD:FLUSH>\n', b'"<a>"\n\t"a" DET\n<STREAMCMD:FLUSH>\n'),
    ],
)
def test_a_flush_is_answered_while_the_input_stays_open(format, question, answer, tmp_path):
    (tmp_path / "g.cascade").write_text(KEEP)
    command = [sys.executable, "-m", "chunkwright", "parse", str(tmp_path / "g.cascade"), "-", "--to", format]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        watchdog = threading.Timer(120, process.kill)
        watchdog.start()
        try:
            for _ in range(3):
                process.stdin.write(question)
                process.stdin.flush()
                assert process.stdout.read(len(answer)) == answer
        finally:
            watchdog.cancel()


def test_tags_that_stand_for_values_are_passed_on_as_they_came(cli):
    files = {
        "g.cascade": "feature Gender = m=Masc f=Fem mf=Masc|Fem; level l; agree(Gender: det n) -> keep;",
        "in.apertium": "^la/el<det><f>$ ^guía/guía<n><m>/guía<n><f>$ ^la/el<det><f>$ ^artista/artista<n><mf>$\n",
        "in.cg": '"<la>"\n\t"el" det f\n"<guía>"\n\t"guía" n m\n\t"guía" n mf\n',
    }
    expected = files["in.apertium"].replace("/guía<n><m>", "")
    assert cli("parse g.cascade in.apertium --to apertium", files)[1] == expected
    assert cli("parse g.cascade in.cg --to cg3")[1] == files["in.cg"].replace('\t"guía" n m\n', "")
