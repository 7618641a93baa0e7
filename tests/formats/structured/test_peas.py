"""A grammar's relation names become the types and roles of the PEAS scheme."""

from xml.etree import ElementTree

import pytest

from chunkwright.cli.main import run


@pytest.mark.parametrize(
    ("name", "kind", "roles"),
    [
        ("SUJ_V", "SUJ-V", ["sujet", "verbe"]),
        ("SUJ_V_EXPL", "SUJ-V", ["sujet", "verbe"]),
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
