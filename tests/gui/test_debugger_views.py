"""What each of the debugger's views draws."""

from itertools import pairwise
from xml.etree import ElementTree

import pytest
from PySide6.QtGui import QImage

from chunkwright.gui.debugger.panel import DebuggerPanel
from chunkwright.gui.debugger.views import VIEWS
from chunkwright.gui.workspace.state import Position, Selection
from tests.gui.debugging import ARABIC, CHINESE, EVERY_ACTION, EVERY_TEXT, PLAIN, click_link, lines, show_view, texts
from tests.gui.driving import TEXT, answer, press, settle


@pytest.fixture
def debugger(session):
    panel = DebuggerPanel(session)
    panel.resize(1085, 310)
    panel.show()
    show_view(session, panel, "Levels")
    return panel


def words_drawn(canvas):
    return [it for it in canvas.picture.texts() if it.font == "word"]


@pytest.mark.parametrize(("text", "direction"), [(TEXT, 1), (CHINESE, 1), (ARABIC, -1)], ids=["el", "zh", "ar"])
def test_words_stand_in_columns_in_their_own_direction(session, debugger, load, text, direction):
    workspace = load(PLAIN, text)
    canvas, count = debugger.canvas, len(workspace.trace.input.tokens)
    drawn = words_drawn(canvas)
    assert [it.x for it in drawn] == [it.x for it in drawn[:count]] * 3
    assert all((right.x - left.x) * direction > 0 for left, right in pairwise(drawn[:count]))
    for row in {it.y for it in drawn}:
        spans = sorted((it.x, canvas.fonts.width(it.text, it.font)) for it in canvas.picture.texts() if it.y == row)
        assert all(x + width <= following + 0.5 for (x, width), (following, _) in pairwise(spans))
    for key in ("Home", "Right" if direction > 0 else "Left"):
        press(canvas, key)
    assert workspace.selection == Selection(1, 2)


def test_sixty_words_and_thirty_levels_wrap_and_leave_out_idle_levels(session, debugger, load):
    idle = "".join(f"level idle{number}; X{number} -> Y;\n" for number in range(28))
    load(idle + PLAIN, " ".join(["the/DET longish/ADJ sentences/NOUN continue/VERB"] * 15))
    canvas = debugger.canvas
    assert canvas.horizontalScrollBar().maximum() == 0
    assert len(words_drawn(canvas)) == 3 * 60
    assert "idle5" not in texts(canvas)
    debugger.go(Position(5))
    settle(session)
    assert "idle5" in texts(canvas)
    debugger.go(Position(29, 14))
    settle(session)
    assert canvas.viewport().rect().contains(canvas.point_of(canvas.picture.focus[0]))
    debugger.idle_levels.trigger()
    assert len(words_drawn(canvas)) == 31 * 60
    debugger.one_level.trigger()
    assert len(words_drawn(canvas)) == 60


def test_every_action_shows(session, debugger, load):
    load(EVERY_ACTION, EVERY_TEXT)
    canvas = debugger.canvas
    assert {"+NOUN", "NP:Func=Obj", "SUBJ·books", "Purchase(…)", "S1"} <= set(texts(canvas))
    assert set(texts(canvas, "gone")) == {"PROPN", "NOUN", "VERB", "[ADVP]", "‹S1›", "WRONG", "VG:Act"}
    show_view(session, debugger, "Matches")
    actions = {word for text in texts(canvas) for word in text.split(", ")}
    assert actions >= {"group", "extend", "unwrap", "set", "unset", "relabel", "keep", "remove"}
    assert actions >= {"insert", "delete", "relate", "unrelate", "emit"}


def test_tree_arcs_and_table_show_the_same_step(session, debugger, load):
    workspace = load(EVERY_ACTION, EVERY_TEXT)
    canvas = debugger.canvas
    show_view(session, debugger, "Matches")
    click_link(session, canvas, lambda link: link.position == Position(4, 0))
    show_view(session, debugger, "Tree")
    assert sorted(texts(canvas, "label")) == ["NP", "NP", "NP", "PP", "S1", "VG"]
    show_view(session, debugger, "Arcs")
    assert "SUBJ" in texts(canvas)
    assert "OBJ" not in texts(canvas)
    click_link(session, canvas, lambda link: link.rule == "subj")
    assert workspace.rule == "subj"
    debugger.to_result()
    show_view(session, debugger, "Relations")
    assert "relation OBJ dependent=“room”, head=“books” link" in lines(canvas)
    assert "template Purchase buyer=“Ann”, item=“the room 7” deal" in lines(canvas)


def test_the_automaton_shows_the_path_so_far_and_where_an_attempt_stops(session, window, load):
    load()
    debugger = window.docks.show("debugger")
    debugger.go(Position(1, 0, 1))
    show_view(session, debugger, "Automaton")
    taken = [it.text for it in debugger.canvas.picture.texts() if it.color == "accent" and " " in it.text]
    assert sorted(taken) == ["1 το", "2 μικρό"]
    session.select(Selection(0, 4))
    debugger.why_not()
    settle(session)
    assert "✗ stops at “γελά”" in texts(debugger.canvas)


def test_every_view_exports_with_text_as_text(session, debugger, load, tmp_path):
    load(EVERY_ACTION, EVERY_TEXT.replace("Ann", "<b>&\x01𠮷"))
    session.theme.apply("dark")
    debugger.go(Position(4, 0))
    for view in VIEWS:
        show_view(session, debugger, view)
        debugger.export_to(tmp_path / "view.svg")
        debugger.export_to(tmp_path / "view.png")
        settle(session)
        written = "".join(it.text or "" for it in ElementTree.parse(tmp_path / "view.svg").findall(".//{*}text"))
        assert ("books" if view == "Automaton" else "<b>&𠮷") in written
        image = QImage(str(tmp_path / "view.png"))
        assert image.height() >= 2 * debugger.canvas.picture.height
        assert 200 < image.width() < 2 * debugger.canvas.picture.width
        assert image.pixelColor(0, 0).name() == "#ffffff"
    seen = answer("OK")
    debugger.export_to(tmp_path / "missing" / "view.svg")
    settle(session)
    assert "could not be exported" in seen[0]


def test_a_sentence_without_words_and_a_grammar_without_levels(session, debugger, load):
    load("", '{"tokens": []}\n', "text.jsonl")
    for view in VIEWS:
        show_view(session, debugger, view)
        for unit, forwards in (("item", True), ("level", True), ("match", False)):
            debugger.step(unit, forwards)
            settle(session)
        assert debugger.views.hint or not words_drawn(debugger.canvas)


def test_the_automaton_shows_the_path_behind_a_clicked_bracket(session, debugger, load):
    load()
    click_link(session, debugger.canvas, lambda link: link.rule == "full")
    show_view(session, debugger, "Automaton")
    assert "3 παιδί" in texts(debugger.canvas)


def test_the_automaton_uses_the_grammars_own_names(session, debugger, load):
    load('define Noun = NOUN | PROPN; list Very = "πολύ" "πιο πολύ"; level a; Very? (Noun | X) -> NP;')
    show_view(session, debugger, "Automaton")
    assert {"Noun | X", "Very", "Very, word 1 of 2"} <= set(texts(debugger.canvas))
