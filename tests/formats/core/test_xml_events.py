"""No reader of XML expands an entity, opens another file or nests without limit."""

import pytest

from chunkwright.formats import read_string
from chunkwright.model.errors import InputError
from tests.formats.helpers import lines

BODIES = {
    "peas": "<DOCUMENT><E><F>{}</F></E></DOCUMENT>",
    "tei": "<TEI><s><w>{}</w></s></TEI>",
    "tiger": '<corpus><s><t id="1" word="a"/>{}</s></corpus>',
}


@pytest.mark.parametrize("format", BODIES)
def test_entities_and_deep_nesting_are_refused(format, tmp_path):
    (tmp_path / "other").write_text("text")
    laughs = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
    for declared in (f'<!ENTITY e0 "ha">{laughs}', f'<!ENTITY e9 SYSTEM "{(tmp_path / "other").as_uri()}">'):
        with pytest.raises(InputError, match="declares entities"):
            read_string(f"<!DOCTYPE a [{declared}]>" + BODIES[format].format("&e9;"), format)
    with pytest.raises(InputError, match="more than 1,000 deep"):
        read_string("<a>" * 1_000_000, format)


def test_a_document_type_is_not_opened_and_adds_nothing(tmp_path):
    (tmp_path / "a.dtd").write_text('<!ENTITY own "text">')
    start = f'<!DOCTYPE TEI SYSTEM "{(tmp_path / "a.dtd").as_uri()}" [<!ATTLIST w pos CDATA "long">]>'
    assert lines(read_string(start + BODIES["tei"].format("caf&eacute;"), None)) == ["café/[]"]
    with pytest.raises(InputError, match="&own; is not known"):
        read_string(start + BODIES["tei"].format("&own;"), None)
