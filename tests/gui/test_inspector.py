import re

import pytest

from chunkwright.formats import ReadOptions
from chunkwright.gui.inspector.panel import InspectorPanel
from chunkwright.gui.workspace.state import Place, Position, Selection
from tests.gui.debugging import EVERY_ACTION, EVERY_TEXT, click_link, lines, texts
from tests.gui.driving import press, settle, type_text


@pytest.fixture
def inspector(session):
    panel = InspectorPanel(session)
    panel.resize(400, 600)
    panel.show()
    return panel


def look(session, inspector, selection, position=None):
    session.set_position(position)
    session.select(selection)
    settle(session)
    return lines(inspector.canvas)


def test_removed_readings_are_struck_out_under_their_rule_from_that_step_on(session, inspector, load):
    workspace = load()
    assert look(session, inspector, Selection(0, 1))[:6] == [
        "το word 1 · 1 of 3 readings left",
        "tag Case Number",
        "DET Nom Sing",
        "removed by full",
        "DET Acc Sing",
        "PRON Acc",
    ]
    assert texts(inspector.canvas, "struck") == ["DET", "Acc", "Sing", "PRON", "Acc"]
    click_link(session, inspector.canvas, lambda link: link.rule == "full")
    assert workspace.rule == "full"
    for before in (Position(0), Position(1, 0, 2)):
        assert "το word 1 · 3 readings" in look(session, inspector, Selection(0, 1), before)
        assert not texts(inspector.canvas, "struck")


def test_a_phrase_shows_its_own_lost_readings(session, inspector, load):
    load()
    shown = look(session, inspector, Selection(1, 2, "AP"))
    assert shown[2:5] == ["phrase AP Nom Sing", "removed by full", "AP Acc Sing"]


def test_the_running_intersection_narrows_word_by_word(session, inspector, load):
    load()
    assert look(session, inspector, None, Position(1, 0))[:8] == [
        "full matches “το μικρό παιδί”",
        "item read as Case Number",
        "το DET Acc Sing",
        "Nom Sing",
        "μικρό AP Acc Sing",
        "Nom Sing",
        "παιδί head=NOUN Nom Sing",
        "group “το μικρό παιδί” becomes NP",
    ]


def test_an_attempt_is_followed_down_to_where_it_ran_empty(session, window, load):
    workspace = load()
    session.go_to(Place(workspace.corpus, 1), Selection(0, 2))
    settle(session)
    press(window, "Ctrl+Shift+Y")
    settle(session)
    canvas = window.docks.show("inspector").canvas
    assert lines(canvas)[2:5] == ["της DET Gen Sing", "γάτες NOUN Nom Plur", "∅ nothing is left: no agreement in Case"]


def test_changed_readings_and_every_action_on_the_words_are_listed(session, inspector, load):
    load(EVERY_ACTION, EVERY_TEXT)
    shown = look(session, inspector, Selection(0, 1))
    assert shown[2:5] == ["NOUN", "changed by name", "PROPN"]
    history = shown[shown.index("rule what it did") + 1 :]
    assert [line.split()[0] for line in history] == ["name", "np", "subj", "deal"]


def test_what_if_tries_other_readings_and_leaves_the_text_alone(session, inspector, load):
    workspace = load()
    session.go_to(Place(workspace.corpus, 1), Selection(0, 1))
    settle(session)
    click_link(session, inspector.canvas, lambda link: link.value is not None)
    line = inspector.editor.line
    assert line.text() == "DET[Case=Gen,Number=Sing]"
    line.selectAll()
    type_text(line, "DET[Case\n")
    assert "cannot read" in inspector.editor.remark.text()
    type_text(line, " = Nom, Number=Plur]\n")
    settle(session)
    assert [(it.start, it.end) for it in workspace.trace.result.phrases] == [(0, 2)]
    assert inspector.editor.remark.text().strip() == "The brackets change."
    press(line, "Esc")
    settle(session)
    assert workspace.place == Place(workspace.corpus, 1)
    assert [(it.start, it.end) for it in workspace.trace.result.phrases] == [(1, 2)]


def test_what_if_edits_the_taggers_own_tags_by_keyboard(session, inspector, load):
    load('tagset "ilsp"; level a; NOUN -> NP;', "γάτα/NoCmFeSgNm\n")
    session.select(Selection(0, 1))
    press(inspector.canvas, "Down")
    press(inspector.canvas, "Return")
    assert inspector.editor.line.text() == "NoCmFeSgNm"


def test_every_feature_has_a_column_whether_or_not_the_grammar_tests_it(session, inspector, load):
    load("level a; DET NOUN -> NP;", "the/DET[Definite=Def] cats/NOUN[Gender=Fem,Number=Plur,lemma=cat]\n")
    assert look(session, inspector, Selection(1, 2))[1:3] == ["tag Gender Number lemma", "NOUN Fem Plur cat"]
    assert {"Definite", "Gender", "Number"} <= set(look(session, inspector, Selection(0, 2, "NP"))[1].split())


@pytest.mark.parametrize("statement", ['lexicon "words.tsv";', ""], ids=["the grammar's lexicon", "the tagger"])
def test_a_guessed_reading_is_marked(session, inspector, load, tmp_path, statement):
    (tmp_path / "words.tsv").write_text("dogs\tNOUN\n*ing\tVERB\n")
    load(statement + "level a; NOUN -> NP;", "dogs barking\n", "text.txt")
    session.open_text(tmp_path / "text.txt", ReadOptions(tagger=None if statement else str(tmp_path / "words.tsv")))
    settle(session)
    assert look(session, inspector, Selection(0, 2))[2:4] == ["dogs NOUN", "barking VERB (guessed)"]


def test_no_action_is_named_twice(session, inspector, load):
    workspace = load(EVERY_ACTION, EVERY_TEXT)
    for number, level in enumerate(workspace.trace.levels):
        for match in range(len(level.steps)):
            assert not re.search(
                r"(?m)^(set|unset|relate|emit|keep)\s\1",
                "\n".join(look(session, inspector, None, Position(number, match))),
            )


def test_a_captured_marker_is_named_as_one(session, inspector, load):
    grammar = "level a; v=VERB -> insert S before v;\nlevel b; v=VERB -> relate R(m, v) || m=S _;"
    load(grammar, "dogs/NOUN bark/VERB\n")
    assert "m in the context is a marker" in look(session, inspector, None, Position(1, 0))
