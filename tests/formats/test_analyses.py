"""An analysis is written straight from its arrays, and that gives the same text as sentence by sentence."""

import io
import json
import random

import pytest

from chunkwright.engine import Engine
from chunkwright.formats import WRITABLE, read_batches, read_string, reading, write, writer
from chunkwright.language import compile_text
from tests.formats.helpers import written
from tests.formats.samples import SAMPLES

RULES = """
relation SUBJ(dependent, head) = nsubj;
level adjectives; A+ -> AP;
level nouns; np: agree(Case: D? AP* head=N D?) -> NP;
level marks; v=V -> insert M before v, insert E after v, set v[Seen=Yes];
level clauses; n=NP M v=V -> CL, relate SUBJ(n, v), emit Event(who=n);
level more repeat; P (NP | PP) -> PP;
"""
WORDS = ["η/D[Case=Nom]", "το/D[Case=Nom|Acc]|P", r"a\ b/A", r"\[x/A|V", "γάτα/N[Case=Nom|Acc]", "100%/N"]
WORDS += ["run/V|N[Case=Gen]", "in/P", "goes/V", "./Ο\u0301"]


def random_text(seed):
    chance = random.Random(seed)
    return "".join(" ".join(chance.choices(WORDS, k=chance.randint(1, 9))) + "\n" for _ in range(80))


def plainly(analysis, format):
    chosen = writer(format)
    text = "".join(chosen.sentence(sentence, analysis.presentation) for sentence in analysis)
    return chosen.header + text + chosen.footer


@pytest.mark.parametrize("format", ["brackets", "conll", "conllu", "jsonl"])
@pytest.mark.parametrize("show", ["", "show Case head;"])
@pytest.mark.parametrize("source", ["tagged", "conll", "conllu"])
def test_the_fast_and_plain_routes_agree(format, show, source):
    text = written(read_string(random_text(format)), source)
    corpus = read_string("-DOCSTART-\n\n" * (source == "conll") + text, source)
    analysis = Engine(compile_text(show + RULES)).parse(corpus)
    assert analysis.count("CL") and analysis.count("PP")
    assert written(analysis, format) == plainly(analysis, format)


@pytest.mark.parametrize("format", WRITABLE)
@pytest.mark.parametrize("most_words", [3, 1000])
def test_batches_give_the_same_text_as_the_whole(format, most_words, tmp_path, monkeypatch):
    text = "".join(f"w{number}/N ran/V\n" for number in range(60)) + random_text(1)
    (tmp_path / "in").write_text(text, encoding="utf-8")
    engine, out = Engine(compile_text("show Case;" + RULES)), io.StringIO()
    whole = written(engine.parse(read_string(text)), format)
    for name, value in (("BATCH_WORDS", 50), ("LEXICON_WORDS", most_words)):
        monkeypatch.setattr(reading, name, value)
    monkeypatch.setattr("chunkwright.formats.inputs.PIECE_BYTES", 200)
    monkeypatch.setattr("chunkwright.formats.core.source.SAMPLE_SIZE", 100)
    write(map(engine.parse, read_batches(tmp_path / "in")), format, out)
    assert out.getvalue() == whole


@pytest.mark.parametrize("format", WRITABLE)
@pytest.mark.parametrize("text", ["", '{"tokens": []}\n' + SAMPLES["jsonl"], SAMPLES["jsonl"]])
def test_empty_texts_empty_sentences_and_no_phrases(format, text):
    analysis = Engine(compile_text("show Case head;" + RULES)).parse(read_string(text, "jsonl"))
    assert written(analysis, format) == plainly(analysis, format)


def test_parse_sets_only_heads_and_labels_of_a_treebank():
    grammar = compile_text("relation R(head, dependent) = dep; level l; a=ADP d=DET -> relate R(a, d);")
    expected = SAMPLES["conllu"].replace("3\tcase", "_\t_").replace("0\troot", "_\t_").replace("3\tdet", "1\tdep")
    assert written(Engine(grammar).parse(read_string(SAMPLES["conllu"], "conllu")), "conllu") == expected


def test_markers_print_only_in_jsonl():
    analysis = Engine(compile_text("level l; N -> insert MARK before;")).parse(read_string("a/N"))
    assert [format for format in WRITABLE if "MARK" in written(analysis, format)] == ["jsonl"]


def test_templates_merge_across_batches():
    rules = "merge T on who; level l; n=N a=A -> emit T(who=n, is=a); n=N v=V -> emit T(who=n, does=v);"
    engine, out = Engine(compile_text(rules)), io.StringIO()
    write([engine.parse(read_string(text)) for text in ("Ann/N tall/A", "Ann/N runs/V")], "jsonl", out)
    first, second = [json.loads(line)["templates"] for line in out.getvalue().splitlines()]
    assert ([each["slots"] for each in first], second) == ([{"who": "Ann", "is": "tall", "does": "runs"}], [])
