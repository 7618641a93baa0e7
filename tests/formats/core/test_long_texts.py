"""The compiled ways of reading and writing against the plain ones."""

import io
import random

import pytest

from chunkwright import formats, language
from chunkwright.engine import Engine
from chunkwright.formats import reading
from chunkwright.formats.core import kernels, splitting
from chunkwright.model.errors import InputError

ENTRY_POINTS = (kernels.NUMBER_PIECES, kernels.COPY_PIECES)
FORMS = ["a", "ab", "γάτα", "New\\ York", "x" * 40, "1\\/2", "\x1c", "a\x01b"]


def tagged(rng):
    def word():
        return f"{rng.choice(FORMS)}{rng.randrange(900)}/{rng.choice('AB')}" + rng.choice([" ", " ", "  ", "\t", "\f "])

    return "".join("".join(word() for _ in range(rng.randrange(12))) + "\n" for _ in range(5000))


def conll(rng):
    def line():
        return rng.choice(["", "", "-DOCSTART- -X- O\n"] + [f"é{rng.randrange(5000)} {rng.choice('AB')} B-NP"] * 20)

    return "".join(line() + "\n" for _ in range(30_000))


def parsed(path, format):
    engine, out = Engine(language.compile_text("level l; A B+ -> X;")), io.StringIO()
    batches = list(formats.read_batches(path, formats.ReadOptions(format)))
    formats.write(map(engine.parse, batches), "brackets", out)
    return out.getvalue(), [(batch.lines.tolist(), list(batch)) for batch in batches]


@pytest.mark.parametrize("cramped", [False, True])
@pytest.mark.parametrize("make", [tagged, conll])
def test_compiled_reading_and_writing_give_what_plain_ones_do(make, cramped, tmp_path, monkeypatch):
    (path := tmp_path / "text").write_text(make(random.Random(0)), "utf-8")
    if cramped:  # The table fills, and the lexicon is renewed.
        monkeypatch.setattr(splitting, "MOST_PIECES", 4096)
        monkeypatch.setattr("chunkwright.formats.inputs.PIECE_BYTES", 25_000)
        for name, value in {"BATCH_WORDS": 3000, "LEXICON_WORDS": 6000}.items():
            monkeypatch.setattr(reading, name, value)
    with monkeypatch.context() as patch:
        for entry in ENTRY_POINTS:
            patch.setattr(entry, "ready", lambda: None)
        plain = parsed(path, make.__name__)
    called = set()
    for entry in ENTRY_POINTS:
        code = entry.awaited()
        monkeypatch.setattr(entry, "loaded", lambda *arguments, code=code: called.add(code) or code(*arguments))
    assert parsed(path, make.__name__) == plain
    assert len(called) == 2


@pytest.mark.parametrize(
    ("format", "good", "bad", "place"),
    [("tagged", "a/A b/B\n", "c/C oops\n", "40001:5"), ("conll", "a A O\n\n", "c C\n", "80001")],
)
def test_a_fault_far_into_a_text_has_its_place(format, good, bad, place, tmp_path):
    kernels.NUMBER_PIECES.awaited()
    (tmp_path / "text").write_text(good * 40_000 + bad + good * 9000)
    with pytest.raises(InputError, match=f"text:{place}"):
        formats.read_corpus(tmp_path / "text", formats.ReadOptions(format))
