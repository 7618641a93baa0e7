"""Every shipped grammar is free of warnings, passes its own tests, and does something to its sample."""

import json

import pytest

from chunkwright import language
from chunkwright.model.shipped import shipped, shipped_grammars

LANGUAGES = ["english", "french", "german", "greek", "spanish", "swedish"]
NAMES = sorted(
    ["eliza", "english-entities", "english-incidents", "greek-np", *LANGUAGES, *(f"{name}-ud" for name in LANGUAGES)]
)


def test_all_are_there():
    assert sorted(shipped_grammars()) == NAMES


@pytest.mark.parametrize("name", NAMES)
def test_a_shipped_grammar(name, cli):
    assert cli(f"check {name} --strict")[0] == 0
    assert language.load(name).examples
    assert (shipped("grammars") / f"{name}.suite").is_file()
    status, out, _ = cli(f"test {name}")
    assert status == 0, out

    sample = min(shipped("sample_texts").glob(f"{name}.*"))
    status, out, warnings = cli(f"parse {name} {sample.name} --to jsonl", {sample.name: sample.read_bytes()})
    assert (status, warnings) == (0, "")
    assert all(each["phrases"] or each["templates"] for each in map(json.loads, out.splitlines()[:5]))


def test_the_sentences_of_a_report_fill_one_incident(cli):
    text = (shipped("sample_texts") / "english-incidents.txt").read_bytes()
    out = cli("parse english-incidents in.txt --to jsonl", {"in.txt": text})[1]
    filled = [it for line in out.splitlines() for it in json.loads(line)["templates"]]
    (incident,) = [it["slots"] for it in filled if it["type"] == "Incident"]
    assert (incident["type"], incident["location"], incident["organisation"]) == (
        "Bombing",
        "Cusco",
        "Red Dawn Movement",
    )
    assert (incident["country"], incident["confidence"]) == ("Peru", "Claimed or admitted")
    assert {"key": "them", "description": "three aides", "effect": "Injury"} in [it["slots"] for it in filled]
