"""The kind of analysis that each of five published systems does, as a grammar, on model-labelled sentences."""

import json
from pathlib import Path

import pytest

from chunkwright.cli.main import run
from chunkwright.language import load

HERE = Path(__file__).parent


@pytest.fixture
def parse(tmp_path, capsys):
    def printed(grammar, text, *options):
        (tmp_path / "input.txt").write_text(text, encoding="utf-8")
        assert run(["parse", str(HERE / f"{grammar}.cascade"), str(tmp_path / "input.txt"), *options]) == 0
        result = capsys.readouterr()
        assert not result.err
        return result.out.strip()

    return printed


@pytest.mark.parametrize("name", ["gala", "boutsis", "nugues", "constraints"])
def test_the_examples_in_a_grammar(name, capsys):
    path = HERE / f"{name}.cascade"
    run(["test", str(path)])
    assert capsys.readouterr().out.strip() == f"{len(load(path).examples)} passed"


@pytest.mark.parametrize("path", sorted(HERE.glob("*.cascade")), ids=lambda path: path.stem)
def test_a_grammar_has_no_warnings(path, capsys):
    assert run(["check", "--strict", str(path)]) == 0, capsys.readouterr().out


def test_gala_s_clause_markers_are_temporary(parse):
    def markers(*options):
        text = "Ana/PROPN y/COORD Luis/PROPN saben/VERB que/SCONJ llueve/VERB"
        found = json.loads(parse("gala", text, "--to", "jsonl", *options)).get("markers", [])
        return [(marker["label"], marker["at"]) for marker in found]

    assert markers("--upto", "marks") == [("S2", 0), ("S2", 2), ("End", 4), ("S1", 4), ("End", 6)]
    assert markers() == []


SWEDISH = "Barnen+NCNPN@DS på+SPS ön+NCUSN@DS åt+V@IIAS upp+QS bröd+NCNSN@IS och+CCS ost+NCUSN@IS"


@pytest.mark.parametrize(
    ("module", "expected"),
    [
        ("phrases", "[NP Barnen NP] [PP på [NP ön NP] PP] [VP åt upp VP] [NP bröd NP] och [NP ost NP]"),
        (
            "heads",
            "[NP:HeadN Barnen NP] [PP på [NP:PrepN ön NP] PP] "
            "[VP:ActV åt upp VP] [NP:HeadN bröd NP] och [NP:HeadN ost NP]",
        ),
        (
            "functions",
            "[NP:HeadN:Subj Barnen NP] [PP:Advl på [NP:PrepN ön NP] PP] "
            "[VP:ActV åt upp VP] [NP:HeadN:Obj bröd NP] och [NP:HeadN:Obj ost NP]",
        ),
        (
            "groups",
            "[SUBJECT:HeadN:Subj [NP:HeadN:Subj Barnen NP] [PP:Advl på [NP:PrepN ön NP] PP] SUBJECT] "
            "[VP:ActV åt upp VP] [OBJECT:HeadN:Obj [NP:HeadN:Obj bröd NP] och [NP:HeadN:Obj ost NP] OBJECT]",
        ),
    ],
)
def test_each_prefix_of_the_swedish_modules_runs_alone(parse, module, expected):
    assert parse("megyesi_rydin", SWEDISH, "--from", "plus", "--upto", module) == expected


def test_a_swedish_subject_may_follow_a_copula(parse):
    text = "På+SPS våren+NCUSN@DS är+V@IPAS sjön+NCUSN@DS mycket+RGPS kall+AQPUSNIS"
    assert parse("megyesi_rydin", text, "--from", "plus") == (
        "[PP:Advl På [NP:PrepN våren NP] PP] [VP:CopV är VP] [NP:HeadN:Subj sjön NP] [AP:Comp mycket kall AP]"
    )


def test_templates_merge_across_sentences(parse):
    text = """Kust/PROPN AB/PROPN took/VERB[lemma=take] over/PART Reef/PROPN Ltd/PROPN in/ADP Malmö/PROPN
Reef/PROPN Ltd/PROPN was/AUX[lemma=be] bought/VERB[lemma=buy,VerbForm=Part] by/ADP Kust/PROPN AB/PROPN for/ADP 9/NUM kronor/NOUN
Kust/PROPN AB/PROPN bought/VERB[lemma=buy] Fyr/PROPN AB/PROPN"""  # noqa: E501
    lines = parse("nugues", text, "--to", "jsonl").splitlines()
    assert [[template["slots"] for template in json.loads(line)["templates"]] for line in lines] == [
        [{"buyer": "Kust AB", "target": "Reef Ltd", "place": "Malmö", "price": "9 kronor"}],
        [],
        [{"buyer": "Kust AB", "target": "Fyr AB"}],
    ]
