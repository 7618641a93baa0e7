"""A grammar's relation names become the types and roles of the PEAS scheme."""

import json
from xml.etree import ElementTree

import pytest

from chunkwright.cli.main import run


@pytest.mark.parametrize(
    ("name", "kind", "roles"),
    [
        ("SUJ_V", "SUJ-V", ["sujet", "verbe"]),
        ("SUJ_V_EXPL", "SUJ-V", ["sujet", "verbe"]),
        ("ATB_SO", "ATB-SO", ["attribut", "verbe", "s-o"]),
        ("COMPARISON", "COMPARISON", ["argument", "argument"]),
        ("MY_OWN", "MY_OWN", ["argument", "argument"]),
    ],
)
def test_relation_types(tmp_path, name, kind, roles):
    grammar, text, out = tmp_path / "g.cascade", tmp_path / "in.txt", tmp_path / "out.peas"
    grammar.write_text(f"level one; s=PRON v=VERB -> relate {name}(s, v);", encoding="utf-8")
    text.write_text("il/PRON pleut/VERB\n", encoding="utf-8")
    assert not run(["parse", str(grammar), str(text), "--to", "peas", "-o", str(out)])
    relation = ElementTree.parse(out).find(".//relation")
    assert (relation.get("type"), [role.tag for role in relation]) == (kind, roles)


def test_a_reference_to_no_word_is_left_out_with_a_warning(cli):
    text = (
        '<DOCUMENT><E><F id="F1">Et</F><F id="F2">toi</F>\n'
        '<relation type="COORD"><a xlink:href="F1"/><b xlink:href="F0"/><c xlink:href="F2"/></relation>\n'
        '<relation type="MOD-N"><a xlink:href="F1"/><b xlink:href="F9"/></relation></E></DOCUMENT>'
    )
    status, out, errors = cli("convert in.xml --to jsonl", {"in.xml": text})
    assert (status, json.loads(out)["relations"]) == (0, [{"type": "COORD", "args": [0, 1], "rule": ""}])
    assert [line.split(": ")[::3] for line in errors.splitlines()] == [
        ["in.xml:2:1", "the argument is left out"],
        ["in.xml:3:1", "the relation is left out"],
    ]
