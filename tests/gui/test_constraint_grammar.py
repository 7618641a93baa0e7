from PySide6.QtWidgets import QLabel

from chunkwright.gui.workspace import visits
from tests.gui.driving import choose, pick_file, settle

RULES = 'DELIMITERS = "<;>" ;\nSECTION\nSELECT:after_det (n) (-1 (det)) ;\nUNMAP (n) ;\n'
STREAM = '"<the>"\n\t"the" det\n\n"<walk>"\n\t"walk" n\n\t"walk" v\n"<;>"\n\t";" cm\n"<go>"\n\t"go" v\n'


def lengths(workspace):
    return [len(sentence.tokens) for sentence in workspace.parsed.analysis]


def test_an_imported_grammar_has_the_open_text_read_its_way(window, load, session, tmp_path):
    workspace = load(text=STREAM, text_name="text.cg")
    assert lengths(workspace) == [1, 3]
    (tmp_path / "rules.rlx").write_text(RULES)
    pick_file(tmp_path / "rules.rlx")
    choose(window, "Import a Constraint Grammar…")
    settle(session)
    assert lengths(workspace) == [3, 1]
    assert [reading.tag for reading in workspace.parsed.analysis[0].tokens[1].readings] == ["n"]
    assert any("Line 4: this is left as a comment" in label.text() for label in window.findChildren(QLabel))


def test_the_text_follows_the_stream_statement_which_is_not_stored(window, load, session):
    workspace = load('stream delimiters ";";\nlevel a; n -> N;', STREAM, "text.cg")
    assert lengths(workspace) == [3, 1]
    (visit,) = visits.recent(session.settings)
    assert visit.text.endswith("text.cg") and "stream" not in visit.as_json()["reading"]
    for statement, expected in (('stream delimiters "walk";', [2, 2]), ("", [1, 3])):
        session.set_text(workspace.main, f"{statement}\nlevel a; n -> N;")
        settle(session)
        assert lengths(workspace) == expected
