"""Analysers and taggers that are other programs: the real ones, and shell commands that go wrong."""

import shlex
import sys
import time
import unicodedata
from pathlib import Path

import pytest

from chunkwright import ChunkwrightError, read_corpus
from chunkwright.formats import ReadOptions, read_batches
from chunkwright.tagging.pipes import TIMEOUT_VARIABLE
from tests.programs import RUSSIAN, SPANISH, needs, output_of

pytestmark = needs("lt-proc", "cg-proc", "apertium-tagger", f"{SPANISH}.automorf.bin")

ANALYSER = f"lttoolbox:{SPANISH}.automorf.bin"
PIPELINE = (
    f"run:apertium-destxt -n | lt-proc -w {SPANISH}.automorf.bin | cg-proc -w {SPANISH}.rlx.bin"
    f" | apertium-tagger -g -p {SPANISH}.prob"
)


@pytest.fixture
def read(tmp_path):
    def call(text, tagger, **options):
        (tmp_path / "in.txt").write_text(text, encoding="utf-8")
        return read_corpus(tmp_path / "in.txt", tagger=tagger, **options)

    return call


def tags(sentence):
    return " ".join(f"{form}/{'|'.join(sorted({each.tag for each in own}))}" for form, own in sentence.tokens)


def forms(corpus):
    return [" ".join(word.form for word in sentence.tokens) for sentence in corpus]


def test_an_analyser_gives_every_reading(read):
    assert tags(read("La casa cae.", ANALYSER)[0]) == "La/det|prn casa/n|vblex cae/vblex ./sent"


@pytest.mark.parametrize("tagger", [PIPELINE, f"apertium:{SPANISH}"])
def test_a_tagger_chooses_and_the_shipped_grammar_runs_on_its_tags(tagger, cli):
    files = {"in.txt": "El perro del vecino quiere limpiarse las patas.\n"}
    _, out, _ = cli(["parse", "spanish", "in.txt", "--tagger", tagger, "--tagset", "apertium"], files)
    assert "El perro NP]" in out
    assert "de [NP el vecino NP]" in out
    assert "las patas NP]" in out


@pytest.mark.parametrize("tagger", [ANALYSER, PIPELINE])
def test_no_character_is_lost_or_added_and_sentences_are_ours(tagger, read):
    text = "El Sr. O'Brien pagó 1.145,39 $ [o más] a x@y.es ^ \\ <b> {c}\n\n«Sin punto»\n\n¿Vino? Sí…\n"
    corpus = read(text, tagger, format="text", language="es")
    assert "".join(forms(corpus)).replace(" ", "") == "".join(text.split())
    assert forms(corpus)[0].startswith("El Sr. O'Brien pagó 1.145,39 $")
    assert corpus.lines.tolist() == [1, 3, 5, 5]


@pytest.mark.parametrize("retag", [False, True])
def test_accents_that_are_written_apart_are_analysed_and_stay_apart(retag, read):
    text = unicodedata.normalize("NFD", "niño está allí")
    (sentence,) = read(text.replace(" ", "/X ") + "/X" if retag else text, ANALYSER, retag=retag)
    assert forms([sentence]) == [text]
    assert [word.readings[0].lemma for word in sentence.tokens] == ["niño", "estar", "allí"]


@needs(f"{RUSSIAN}.automorf.bin")
def test_russian_keeps_its_abbreviations_and_initials(read):
    corpus = read("Это школа, т.е. дом. Там жил А. С. Пушкин.", f"lttoolbox:{RUSSIAN}.automorf.bin")
    assert forms(corpus) == ["Это школа , т.е. дом .", "Там жил А. С. Пушкин ."]


@needs("hfst-strings2fst", "hfst-fst2fst", "hfst-lookup")
@pytest.mark.parametrize("kind", ["openfst-tropical", "optimized-lookup-weighted"])
def test_hfst_looks_up_each_word_in_its_own_case_and_in_lower_case(kind, read, tmp_path):
    pairs = "kuusi:kuusi+N+Sg+Nom\nkuusi:kuusi+Num+Sg+Nom\nkasvaa:kasvaa+V+Sg3\n"
    output_of(["sh", "-c", f"hfst-strings2fst -j | hfst-fst2fst -f {kind} -o {tmp_path}/fi.hfst"], pairs)
    (sentence,) = read("Kuusi kasvaa täällä.", f"hfst:{tmp_path}/fi.hfst")
    assert tags(sentence) == "Kuusi/N|Num kasvaa/V täällä/ ./"
    assert sentence.tokens[1].readings[0][1:3] == ("kasvaa", (("Sg3", ""),))


@needs("hfst-lookup")
@pytest.mark.parametrize(
    ("kind", "name", "message"),
    [
        ("lttoolbox", "gone.bin", "there is no compiled analyser"),
        ("lttoolbox", "in.txt", "not a compiled lttoolbox analyser"),
        ("hfst", "in.txt", "this tagger (failed|was ended).*It said"),
    ],
)
def test_a_file_that_is_no_analyser(kind, name, message, read, tmp_path):
    with pytest.raises(ChunkwrightError, match=message):
        read("La casa.", f"{kind}:{tmp_path / name}")


def test_a_missing_program_is_named_with_its_package(read, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(ChunkwrightError, match=r"needs the program lt-proc.*its package is lttoolbox"):
        read("La casa.", ANALYSER)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("echo 'no such transducer' >&2; exit 3", "failed with status 3. It said: no such transducer"),
        ("no-such-program", "status 127.*not found"),
        ("echo '^La/el<det>$'; kill -9 $$", "ended by signal 9"),
        (f"head -1 | lt-proc {SPANISH}.automorf.bin", "lost 2 words, such as 'el'"),
        ("cat > /dev/null", "wrote no format|lost 4 words"),
        ("cat", "wrote no format that Chunkwright reads, but .La casa"),
        ("echo waiting >&2; sleep 60", "has not answered for 1 s.*It said: waiting"),
    ],
)
def test_a_command_that_goes_wrong(command, message, read, monkeypatch):
    monkeypatch.setenv(TIMEOUT_VARIABLE, "1" if "sleep" in command else "60")
    with pytest.raises(ChunkwrightError, match=message):
        read("La casa.\nEl perro.\n", f"run:{command}")


@pytest.mark.skipif(sys.platform != "linux", reason="looks into /proc")
def test_the_children_of_a_command_end_with_it(read, monkeypatch, tmp_path):
    monkeypatch.setenv(TIMEOUT_VARIABLE, "1")
    with pytest.raises(ChunkwrightError):
        read("La casa.", f"run:sleep 60 & echo $! > {tmp_path}/child; wait")
    state, deadline = Path("/proc", (tmp_path / "child").read_text().strip(), "stat"), time.monotonic() + 20
    while state.exists() and ") Z " not in state.read_text():
        assert time.monotonic() < deadline


def test_a_command_may_write_any_format(read):
    conllu = "1\\tHi\\thi\\tINTJ\\t_\\t_\\t0\\troot\\t_\\t_\\n\\n"
    assert tags(read("Hi", f"run:cat > /dev/null; printf {shlex.quote(conllu)}")[0]) == "Hi/INTJ"
    assert tags(read("La casa", f"run:lt-proc -w {SPANISH}.automorf.bin | cg-conv -a")[0]) == "La/det|prn casa/n|vblex"


def test_a_long_text_streams(tmp_path, monkeypatch):
    monkeypatch.setattr("chunkwright.formats.reading.BATCH_WORDS", 1)
    (tmp_path / "in.txt").write_text("La casa cae.\n" * 400_000)
    options = ReadOptions(tagger=f"run:tee {tmp_path}/given | lt-proc {SPANISH}.automorf.bin")
    batches = read_batches(tmp_path / "in.txt", options)
    assert tags(next(batches)[0]).startswith("La/det")
    batches.close()
    assert (tmp_path / "given").stat().st_size < (tmp_path / "in.txt").stat().st_size / 2


@pytest.mark.parametrize("tagger", [ANALYSER, PIPELINE])
def test_retagging_leaves_the_words_as_they_are(tagger, read):
    text = "Vino/X a/X pesar/X de/X el/X frío/X ./X\nVino/X del/X mar/X\n"
    corpus = read(text, tagger, retag=True, tagset="apertium")
    assert forms(corpus) == ["Vino a pesar de el frío .", "Vino del mar"]
    assert tags(corpus[1]).endswith("del/ADP mar/NOUN")


def test_raw_inputs_of_a_suite_are_tagged_and_a_broken_tagger_is_no_failed_test(cli):
    files = {
        "g.cascade": "level l; DET NOUN -> NP;",
        "g.suite": "chunkwright suite 1\n\ninput: del mar\nbrackets: de [NP el mar NP]\n\n"
        "input: a/DET b/NOUN\nbrackets: [NP a b NP]\n",
    }
    status, out, _ = cli(f"test g.cascade g.suite --tagger {ANALYSER} --tagset apertium", files)
    assert (status, "2 passed" in out) == (0, True)
    assert cli("test g.cascade g.suite --tagger run:false")[0] == 2


def test_the_analyser_is_not_overwritten_by_the_output(cli):
    files = {"in.txt": "La casa.", "own.bin": b"LTTB"}
    assert cli("convert in.txt --tagger lttoolbox:own.bin --to tagged -o own.bin", files)[0] == 2
    assert Path("own.bin").read_bytes() == b"LTTB"
