"""Files as people save them give the same result as clean ones, whole or as a stream."""

import io
import sys

import pytest

from chunkwright.formats import READABLE, ReadOptions, inputs, read_batches, read_corpus, read_string, reading
from chunkwright.formats.core import source as source_module
from chunkwright.model.corpus import document_starts
from chunkwright.model.errors import InputError
from chunkwright.model.text import read_text_file
from tests.formats.helpers import lines
from tests.formats.samples import SAMPLES

VARIANTS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "legacy": lambda text: text.encode("iso-8859-7" if "ο" in text else "utf-8" if "猫" in text else "cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "blank lines": lambda text: ("\n\n" + text.replace("\n\n", "\n\n \n\n") + "\n\n").encode(),
    "trailing spaces": lambda text: text.replace("\n", "  \n").encode(),
    "no final newline": lambda text: text.rstrip("\n").encode(),
}


@pytest.fixture
def saved(tmp_path):
    def save(data):
        (tmp_path / "in").write_bytes(data)
        return tmp_path / "in"

    return save


@pytest.fixture
def small_pieces(monkeypatch):
    monkeypatch.setattr(inputs, "PIECE_BYTES", 61)
    monkeypatch.setattr(reading, "BATCH_WORDS", 20)
    monkeypatch.setattr(reading, "LEXICON_WORDS", 1)
    monkeypatch.setattr(source_module, "PART_WORDS", 7)
    monkeypatch.setattr(source_module, "SAMPLE_SIZE", 400)


@pytest.mark.parametrize("format", READABLE)
def test_variants_read_like_the_clean_file(format, saved):
    clean = read_string(SAMPLES[format], None)
    for name, change in VARIANTS.items():
        corpus = read_corpus(saved(change(SAMPLES[format])))
        assert (corpus.format, lines(corpus)) == (clean.format, lines(clean)), name


@pytest.mark.parametrize("format", [name for name in READABLE if name not in ("peas", "table", "tiger", "tei")])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_batches_add_up_to_the_whole(format, encoding, saved, request, monkeypatch):
    data = ((SAMPLES[format] + "\n") * 40).replace("\n", "\r\n").encode(encoding)
    whole = read_corpus(saved(data))
    request.getfixturevalue("small_pieces")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    batches = list(read_batches("-"))
    assert len(batches) > 2
    assert [sentence for batch in batches for sentence in batch] == list(whole)
    assert [line for batch in batches for line in batch.lines] == whole.lines.tolist()
    assert [batch.skipped + at for batch in batches for at in document_starts(batch)] == document_starts(whole)
    assert format == "jsonl" or batches[0].lexicon is not batches[-1].lexicon


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Άρα η ΓΑΤΑ ήρθε’ εδώ", "iso-8859-7"),
        ("Άρα η ΓΑΤΑ ήρθε… εδώ", "cp1253"),
        ("l’été à Noël, cœur", "cp1252"),
        ("Größe für Äpfel", "latin-1"),
        ("¿Qué año?", "latin-1"),
        ('<?xml version="1.0" encoding="ISO-8859-2"?><a>łąka</a>', "iso-8859-2"),
    ],
)
def test_a_legacy_encoding_is_detected_and_kept(text, encoding, saved):
    data = (text + "\r\n").encode(encoding)
    file = read_text_file(saved(data))
    assert file.text == text + "\n"
    assert file.encode(file.text) == data


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("кошка спит на большом столе", "cp1251"),
        ("кошка спит на большом столе", "koi8-r"),
        ("była łąka pełna źdźbeł", "cp1250"),
        ("příliš žluťoučký kůň běží přes řeku", "cp1250"),
        ("żółć się", "cp1250"),
        ("größer für", "mac-roman"),
        ("η/DET ο/DET", "cp1253"),
        ("η γάτα κοιμάται στο σπίτι", "cp737"),
        ("η γάτα κοιμάται στο σπίτι", "mac-greek"),
        ("un été très chaud à Genève", "mac-roman"),
        ("Die Größe der Äpfel für Müller", "cp850"),
    ],
)
def test_another_encoding_is_not_guessed(text, encoding, saved):
    with pytest.raises(InputError, match="--encoding"):
        read_text_file(saved(text.encode(encoding)))
    assert read_text_file(saved(text.encode(encoding)), encoding).text == text


@pytest.mark.parametrize(
    ("start", "end"),
    [
        ("γάτα/N\n".encode(), "γάτα/N\n".encode("cp1253")),
        ("γάτα/N\n".encode("cp1253"), "γάτα/N\n".encode()),
        ("été/N\n".encode("cp1252"), "γάτα/N\n".encode("cp1253")),
        ("γάτα/N\n".encode("cp1253"), "café/N frère/N\n".encode("cp1252")),
    ],
)
def test_an_encoding_that_changes_late_is_named(start, end, saved, small_pieces):
    with pytest.raises(InputError, match=r"in:302:\d+: .*--encoding"):
        list(read_batches(saved(start + b"a/N\n" * 300 + end)))


def test_a_legacy_encoding_may_show_itself_late(saved, small_pieces):
    assert lines(read_corpus(saved(b"a/N\n" * 300 + "γάτα/N\n".encode("cp1253"))))[-1] == "γάτα/N"


def test_a_wrong_option_or_file_is_named(saved):
    for data, encoding, cause in [
        (b"a/N", "klingon", "no encoding"),
        (b"a/N", "zip", "no encoding"),
        ("γ/N".encode("utf-16"), "cp1253", "byte-order mark"),
        (b"a/N \xff/N", "utf-8", "in:1:5: byte 0xFF"),
        (b"PK\3\4\x14\0\0\0" + bytes(range(256)), None, "spreadsheet"),
    ]:
        with pytest.raises(InputError, match=cause):
            read_corpus(saved(data), ReadOptions(encoding=encoding))


def test_a_character_that_the_encoding_lacks_is_refused(saved):
    with pytest.raises(InputError, match="'γ' on line 2"):
        read_text_file(saved("été".encode("cp1252"))).encode("a\nγ")
