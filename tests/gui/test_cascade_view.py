"""The compact debugger, and the sentence set against its gold."""

from itertools import pairwise

import pytest

from chunkwright.gui.debugger.cascade import Fold
from chunkwright.gui.debugger.result import Why
from chunkwright.gui.workspace.state import Place, Position, Selection
from tests.gui.debugging import (
    ARABIC,
    EVERY_ACTION,
    EVERY_TEXT,
    MISSED,
    PLAIN,
    RIGHT,
    TREEBANK_GRAMMAR,
    WRONG,
    click_link,
    coordinated,
    drag_over,
    in_view,
    lines,
    show_view,
    texts,
    treebank,
    why_not,
)
from tests.gui.driving import click, keys, settle
from tests.gui.regressing import GOLD, GRAMMAR, edit

IDLE = "".join(f"level idle{number}; X{number} -> Y;\n" for number in range(8))


@pytest.fixture
def debugger(window):
    keys(window.session, window, "Ctrl+2")
    return window.docks.show("debugger")


def titles(canvas):
    return [it.text for it in canvas.picture.texts() if it.x < canvas.picture.pinned[0]]


def test_each_word_is_drawn_once_and_under_it_what_each_level_changed(debugger, load):
    load(EVERY_ACTION, EVERY_TEXT)
    drawn = texts(debugger.canvas)
    assert [drawn.count(word.partition("/")[0]) for word in EVERY_TEXT.split()] == [1] * 10
    assert {"+NOUN", "NP:Func=Obj", "SUBJ", "OBJ", "MOD", "Purchase(…)", "S1", "PP"} <= set(drawn)
    assert set(texts(debugger.canvas, "gone")) == {"PROPN", "NOUN", "VERB", "[ADVP]", "‹S1›", "WRONG", "VG:Act"}
    for line in {it.y for it in debugger.canvas.picture.texts()}:
        own = sorted(
            (it.x, debugger.canvas.fonts.width(it.text, it.font))
            for it in debugger.canvas.picture.texts()
            if it.y == line
        )
        assert all(x + width <= following + 0.5 for (x, width), (following, _) in pairwise(own))


def test_a_right_to_left_sentence_runs_from_the_right(session, debugger, load):
    workspace = load(PLAIN, ARABIC)
    for canvas in (debugger.canvas, debugger.views.result):
        assert all(left.x > right.x for left, right in pairwise(canvas.picture.words))
        drag_over(session, canvas, 1, 2)
        assert workspace.selection == Selection(1, 3)
        session.select(None)


def test_levels_fold_and_selected_words_leave_the_levels_that_touched_them(session, debugger, load):
    load(IDLE + PLAIN, "a/DET dog/NOUN is/VERB old/ADJ\n")
    canvas = debugger.canvas
    assert titles(canvas) == ["input", "8 levels", "adjectives", "nouns"]
    drag_over(session, canvas, 0, 1)
    assert titles(canvas) == ["input", "9 levels", "nouns"]
    keys(session, canvas, "Esc")
    click_link(session, canvas, lambda link: link.value == Fold(("nouns",), False))
    assert titles(canvas) == ["input", "8 levels", "adjectives", "1 level"]
    click_link(session, canvas, lambda link: isinstance(link.value, Fold) and link.value.opens)
    assert titles(canvas)[1:10] == [*(f"idle{number}" for number in range(8)), "adjectives"]


def test_thirty_words_are_in_view_with_their_result_and_gold(debugger, load):
    load(TREEBANK_GRAMMAR, treebank(coordinated(6)), "gold.conllu")
    canvas, result = debugger.canvas, debugger.views.result
    assert canvas.horizontalScrollBar().maximum() == 0 and canvas.words_in_view() == list(range(30))
    assert result.verticalScrollBar().maximum() == 0 and result.words_in_view() == list(range(30))
    assert result.visibleRegion().boundingRect().height() == result.height()
    assert "Gold ✓ 6 agree ✗ 6 differ" in " ".join(lines(result))


def test_the_words_stay_in_view_while_the_levels_scroll(session, debugger, load):
    deep = "".join(f"level l{number}; A{number} -> A{number + 1};\n" for number in range(40))
    workspace = load(deep, "x/A0 y/B\n")
    canvas = debugger.canvas
    keys(session, canvas, "Up")
    assert canvas.verticalScrollBar().value() > 0 and in_view(canvas, canvas.picture.focus[0])
    scrolled = canvas.verticalScrollBar().value()
    drag_over(session, canvas, 0, 0)
    assert workspace.selection == Selection(0, 1) and canvas.verticalScrollBar().value() == scrolled


def test_in_sixty_words_each_difference_is_one_key_away(session, window, debugger, load):
    workspace = load(TREEBANK_GRAMMAR, treebank(coordinated(12)), "gold.conllu")
    canvas = debugger.canvas
    assert canvas.horizontalScrollBar().maximum() > 0 and debugger.views.overview.isVisible()
    for number, key in reversed(list(enumerate("123456789ABC"))):
        keys(session, canvas, key)
        assert workspace.selection == Selection(5 * number + 1, 5 * number + 4)
        assert {5 * number + 1, 5 * number + 3} <= set(canvas.words_in_view())
    assert debugger.account.whole == "dogs: nsubj of chase is missed"
    keys(session, window, "Ctrl+Shift+J")
    assert workspace.difference.word == 56
    keys(session, window, "Ctrl+J", "Ctrl+J")
    assert workspace.difference.word == 6
    click(debugger.views.overview, debugger.views.overview.rect_of(51, 52).center().toPoint())
    assert workspace.difference.word == 51 and 51 in canvas.words_in_view()


@pytest.mark.parametrize("view", ["Cascade", "Levels", "Tree", "Arcs"])
def test_an_edit_keeps_the_place_the_step_and_the_selection(session, debugger, load, view):
    workspace = load(TREEBANK_GRAMMAR, treebank(coordinated(60)), "gold.conllu")
    canvas = debugger.canvas
    show_view(session, debugger, view)
    debugger.go(Position(0, 1))
    settle(session)
    session.select(Selection(201, 202))
    settle(session)
    before = canvas.point_of(canvas.picture.words[201]._replace(width=0, height=0))
    assert 201 in canvas.words_in_view()
    edit(session, "level nouns;", "level adverbs; ADV -> ADVERBIAL;\nlevel nouns;")
    assert (workspace.position, workspace.step.rule, workspace.selection) == (Position(1, 1), "np", Selection(201, 202))
    after = canvas.point_of(canvas.picture.words[201]._replace(width=0, height=0))
    assert 201 in canvas.words_in_view()
    assert abs(after.x() - before.x() if view == "Cascade" else after.y() - before.y()) <= 1


def test_a_wrong_arc_leads_to_its_rule_and_a_missed_one_to_the_rules_that_could_make_it(
    session, window, debugger, load
):
    workspace = load(TREEBANK_GRAMMAR, treebank(WRONG, MISSED, RIGHT), "gold.conllu")
    result = debugger.views.result
    assert result.accessibleDescription().endswith("night: obj of came here, nsubj of came in the gold")
    assert "✗ OBJ" in texts(debugger.canvas)
    keys(session, debugger.canvas, "1")
    assert workspace.rule == "object" and "nsubj" in texts(debugger.canvas)
    show_view(session, debugger, "Arcs")
    assert {"✗ OBJ", "gold nsubj"} <= set(texts(debugger.canvas))
    keys(session, window, "Ctrl+Down")
    click_link(session, result, lambda link: isinstance(link.value, Why))
    assert [(it.asked, it.reason, it.word) for it in why_not(window).answers] == [("subject", "item", 1)]
    edit(session, "s=NP v=VERB", "s=NP ADV? v=VERB")
    assert "Gold ✓ 1 agrees" in lines(result) and workspace.difference is None


def test_phrases_differ_from_their_gold_as_the_scores_count_them(session, debugger, load):
    workspace = load(GRAMMAR, GOLD, "gold.brackets")
    session.go_to(Place(workspace.corpus, 4))
    settle(session)
    assert debugger.views.result.accessibleDescription().splitlines()[1:] == [
        "the dog house: NP is missed",
        "the dog: NP here, not in the gold",
        "house: NP here, not in the gold",
    ]
    assert session.evaluator.gold.score.errors[4] == 3
