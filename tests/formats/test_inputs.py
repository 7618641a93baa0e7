"""Compressed files, workbooks, folders and several files, and the packed files that would never end."""

import bz2
import datetime
import gzip
import io
import lzma
import random
import tarfile
import zipfile

import openpyxl
import pytest

import chunkwright
from chunkwright.formats import READABLE, preview, read_corpus, read_string
from chunkwright.model.errors import InputError
from chunkwright.model.input_warnings import InputWarning
from tests.formats.helpers import lines, mutated
from tests.formats.samples import SAMPLES

ROWS = [["Word", "POS", "Chunk"], ["η", "DET", "B-NP"], ['"', "Q", "I-NP"], [], [2001, "NUM", "O"], [0.5, "NUM", "O"]]
SHEET = "xl/worksheets/sheet1.xml"


def workbook(*sheets):
    book, out = openpyxl.Workbook(), io.BytesIO()
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet() if number else book.active
        for row in rows:
            sheet.append(row)
    book.save(out)
    return out.getvalue()


def edited(archive, name, change):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(archive)) as old, zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as new:
        for part in {*old.namelist(), name}:
            data = old.read(part) if part in old.namelist() else b""
            new.writestr(part, change(data) if part == name else data)
    return out.getvalue()


@pytest.fixture
def saved(tmp_path):
    def save(name, data):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(data if isinstance(data, bytes) else data.encode())
        return tmp_path / name

    return save


@pytest.mark.parametrize("format", READABLE)
def test_a_compressed_file_reads_like_the_plain_one(format, saved):
    for module in (gzip, bz2, lzma):
        corpus = read_corpus(saved("in", module.compress(SAMPLES[format].encode("utf-16"))))
        assert list(corpus) == list(read_string(SAMPLES[format], None))


def test_the_extension_under_gz_counts_and_members_are_joined(saved):
    corpus = read_corpus(saved("a.CONLL.gz", gzip.compress(b"a b\n") + gzip.compress(b"c d\n")))
    assert (corpus.format, lines(corpus)) == ("conll", ["a/b c/d"])


@pytest.mark.parametrize("module", [gzip, bz2, lzma])
def test_a_bomb_is_refused_before_any_of_it_is_read(module, saved):
    with pytest.raises(InputError, match="over 200 times its size"):
        read_corpus(saved("in", module.compress(b"a " * (1 << 20)) * 2000))


def test_a_long_real_text_is_no_bomb(saved, monkeypatch):
    monkeypatch.setattr("chunkwright.model.unpacking.STRETCH", 1 << 21)
    chance = random.Random(0)
    text = "".join(f"w{chance.randrange(5000)}/N of/P the/D\n" for _ in range(300_000))
    assert len(read_corpus(saved("in.gz", gzip.compress(text.encode(), 1)))) == 300_000


def test_a_workbook_is_a_table(saved):
    corpus = read_corpus(saved("in.xlsx", workbook([], ROWS)))
    assert lines(corpus) == ['[NP η/DET "/Q NP]', "2001/NUM 0.5/NUM"]
    assert corpus.lines.tolist() == [2, 5]


def test_what_a_workbook_may_hide_is_told(saved):
    found = preview(saved("in.xlsx", workbook([*ROWS, [datetime.date(2020, 1, 2), "NUM", "O"]], ROWS)))
    assert found.sentences[1].tokens[-1].form == "2020-01-02"
    assert [(each.span.line, each.message[:14]) for each in found.warnings] == [
        (0, "of 2 sheets, o"),
        (7, "this row has a"),
    ]


def test_a_workbook_serves_as_a_lexicon_and_as_a_list(cli):
    files = {
        "g.cascade": 'lexicon "w.xlsx"; list L from "l.xlsx"; level l; DET L -> X;',
        "w.xlsx": workbook(ROWS[:2]),
        "l.xlsx": workbook([["γάτα", 3]]),
        "in.txt": "η γάτα",
    }
    assert cli("parse g.cascade in.txt", files)[1] == "[X η γάτα X]\n"


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda data: data + b" " * (1 << 25), "over 200 times"),
        (lambda data: b'<!DOCTYPE a [<!ENTITY b "c">]>' + data, "entities"),
        (lambda data: data.replace(b'<row r="6"', b'<row r="99999999999"'), "at most 1,048,576 rows"),
        (lambda data: data[:-90], "damaged"),
    ],
)
def test_a_workbook_past_the_limits_is_refused(change, cause, saved):
    with pytest.raises(InputError, match=cause):
        read_corpus(saved("in.xlsx", edited(workbook(ROWS), SHEET, change)))


def test_other_archives_are_named(saved):
    tar, archive = io.BytesIO(), io.BytesIO()
    with tarfile.open(fileobj=tar, mode="w:gz") as made:
        made.addfile(tarfile.TarInfo("a"))
    zipfile.ZipFile(archive, "w").close()
    names = {"a.txt": "zip archive", "word/document.xml": "Word document", "content.xml": "OpenDocument"}
    cases = [(edited(archive.getvalue(), name, bytes), cause) for name, cause in names.items()]
    for data, cause in [*cases, (tar.getvalue(), "tar archive"), (gzip.compress(b"a/N")[:-5], "cut short")]:
        with pytest.raises(InputError, match=cause):
            read_corpus(saved("in", data))


@pytest.mark.filterwarnings("ignore")
def test_damaged_packed_files_give_a_result_or_a_clear_error(saved):
    chance, book, refused = random.Random(0), workbook(ROWS), 0
    packed = [book, *(module.compress(SAMPLES["conll"].encode()) for module in (gzip, bz2, lzma))]
    for turn in range(200):
        data = (
            mutated(packed[turn % 5], chance) if turn % 5 < 4 else edited(book, SHEET, lambda it: mutated(it, chance))
        )
        try:
            assert all(sentence.tokens for sentence in read_corpus(saved("in", data)))
        except InputError:
            refused += 1
    assert 0 < refused < 200


def test_a_folder_is_one_corpus(saved, tmp_path):
    for name, text in {"b/10.txt": "c/N", "b/2.txt": "b N", "a.txt": "a/N", ".git/x": "x/N", "README": "x"}.items():
        saved(f"texts/{name}", text)
    corpus = chunkwright.read_corpus(tmp_path / "texts")
    assert [(each.id, each.tokens[0].form) for each in corpus] == [("1", "a"), ("2", "b"), ("3", "c")]
    assert lines(preview(tmp_path / "texts").sentences) == ["a/N"]


def test_a_treebanks_folder_leaves_out_what_is_no_corpus(saved, tmp_path):
    saved("ud/a.conllu", SAMPLES["conllu"])
    saved("ud/eval.log", "All went well.")
    with pytest.warns(InputWarning, match="eval.log: warning: this file is left out"):
        corpus = read_corpus(tmp_path / "ud")
    assert (len(corpus), corpus.gold_kind, corpus.format) == (2, "dependencies", "conllu")
    saved("ud/eval.log", SAMPLES["conll"])
    with pytest.raises(InputError, match="cannot be scored as one"):
        read_corpus(tmp_path / "ud")


def test_commands_take_several_files(cli, saved):
    saved("more/b.conll", "b N\n")
    files = {"g.cascade": "level l; N -> X;", "a.txt": "a/N", "bad.txt": "a/N b"}
    assert cli("parse g.cascade a.txt more", files) == (0, "[X a X]\n[X b X]\n", "")
    assert cli("convert more a.txt --to tagged")[1] == "b/N\na/N\n"
    assert cli("convert a.txt bad.txt --to tagged")[2].startswith("bad.txt:1:5: ")
    status, _, said = cli("convert more --to tagged -o more/b.conll")
    assert status == 2 and "would replace it" in said


def test_an_empty_folder_is_refused(tmp_path):
    with pytest.raises(InputError, match="no texts"):
        read_corpus(tmp_path)
