"""The rule order panel: interactions, moves that are tried before they are made, and the search."""

import threading

import pytest
from PySide6.QtCore import QPoint

from chunkwright.evaluation.order.search import OrderSearch
from chunkwright.gui.order.rule_list import NAME, ON, WITHOUT
from chunkwright.gui.workspace.state import Selection
from tests.gui.debugging import click_link
from tests.gui.driving import answer, button, cells, click, click_row, press, settle, wait_until
from tests.gui.regressing import GOLD, GRAMMAR, PLAIN, click_text, drag, edit, opened, turn_to

ADJECTIVES, NOUNS, REST = GRAMMAR.split("\n\n", 2)
SWAPPED = "\n\n".join([NOUNS, ADJECTIVES, REST])


def ordering(window, load, grammar=GRAMMAR, text=GOLD, name="gold.brackets"):
    load(grammar, text, name)
    return opened(window, "order")


@pytest.fixture
def panel(window, load):
    return ordering(window, load)


def names(panel):
    return [line.name for line in panel.rules.rows]


def drag_above(panel, name, other):
    rules = panel.rules
    start, end = (rules.visualRect(rules.model().index(names(panel).index(it), NAME)) for it in (name, other))
    drag(rules.viewport(), start.center(), end.topLeft() + QPoint(20, 1))
    settle(panel.session)


def test_interactions_have_counts_and_examples_that_open_in_the_debugger(window, panel):
    table, workspace = panel.interactions.table, window.session.workspace
    assert list(zip(*(cells(table, at) for at in range(4)), strict=True)) == [
        ("ap", "feeds", "np", "2"),
        ("np", "feeds", "pp", "1"),
    ]
    assert cells(panel.rules, WITHOUT)[names(panel).index("pronoun")] == "-6.43"
    click_row(panel.rules, names(panel).index("pp"), NAME)
    settle(window.session)
    assert cells(table, 0) == ["np"] and workspace.rule == "pp"
    assert "without: [NP she NP] sings in town" in panel.interactions.examples.exhibits[0].text
    click_text(panel.interactions.examples, "Debug")
    settle(window.session)
    assert (workspace.place.index, workspace.selection, workspace.step.rule) == (2, Selection(2, 4), "pp")


def test_a_dragged_level_is_scored_before_the_file_changes_and_applied_as_one_edit(window, load):
    panel, editor = ordering(window, load, SWAPPED), window.area.editor
    click(button(panel, "Levels only"))
    drag_above(panel, "adjectives", "nouns")
    assert panel.summary.whole == "F 63.16 → 84.21 (+21.05)  ·  2 sentences change: 2 better, 0 worse"
    assert "would be: [NP a [AP big AP] cat NP] sleeps" in panel.changed.exhibits[0].text
    assert editor.source == SWAPPED
    click(panel.take)
    settle(window.session)
    assert editor.source == GRAMMAR and not panel.take.isEnabled()
    assert window.session.workspace.f1 == pytest.approx(16 / 19)
    panel.rules.setFocus()
    press(panel.rules, "Ctrl+Z")
    settle(window.session)
    assert editor.source == SWAPPED and names(panel)[0] == "nouns"


def test_rules_move_by_mouse_and_keys_and_a_round_trip_leaves_no_move(window, panel):
    drag_above(panel, "pp", "np")
    assert names(panel) == ["adjectives", "ap", "nouns", "pp", "np", "pronoun", "phrases"]
    assert "1 sentence changes: 0 better, 1 worse" in panel.summary.whole
    for _ in range(2):
        press(panel.rules, "Alt+Down")
    assert [str(move) for move in panel.plan.moves] == ["move rule pp to the end of level nouns"]
    press(panel.rules, "Alt+Down")
    assert not panel.plan.moves and not panel.take.isEnabled()
    press(panel.rules, "Ctrl+Z")
    assert names(panel)[-2:] == ["pp", "phrases"]
    click(button(panel, "Reset"))
    assert names(panel)[-1] == "pp"


def test_switching_off_needs_no_gold_outlasts_an_edit_and_keeps_comments(window, load):
    panel = ordering(window, load, text=PLAIN, name="text.tagged")
    click_row(panel.rules, names(panel).index("nouns"), ON)
    click_row(panel.rules, names(panel).index("pronoun"), NAME)
    press(panel.rules, "Space")
    edit(window.session, "ADV? ADJ", "ADV* ADJ")
    assert panel.summary.whole == "2 sentences change"
    click(panel.take)
    settle(window.session)
    assert "  # np: DET? AP* NOUN -> NP;  # the usual case\n  pronoun:" in window.area.editor.source
    seen = answer("OK")
    click(panel.search.button)
    assert "needs gold" in seen[0]


def test_a_move_in_an_included_file_is_tried_but_not_applied(window, load, tmp_path):
    (tmp_path / "base.cascade").write_text(SWAPPED, encoding="utf-8")
    panel = ordering(window, load, 'include "base.cascade";\n')
    drag_above(panel, "adjectives", "nouns")
    assert "(+21.05)" in panel.summary.whole
    seen = answer("OK")
    click(panel.take)
    settle(window.session)
    assert "is written in" in seen[0] and window.area.editor.source == 'include "base.cascade";\n'


def test_the_search_finds_the_move_and_the_grammar_gets_the_promised_score(window, load):
    load(SWAPPED, GOLD, "gold.brackets")
    press(window, "Ctrl+Shift+R")
    settle(window.session)
    panel = window.docks.by_name["order"].built
    assert cells(panel.search.table, 0)[0] == "+21.05" and panel.search.state.whole.startswith("Done")
    assert panel.summary.whole.startswith("F 63.16 → 84.21")
    promised = panel.search.table.current().counts.f1
    click(panel.take)
    settle(window.session)
    assert window.session.workspace.f1 == promised and not panel.search.isVisible()


def test_a_rule_that_the_search_would_only_silence_is_switched_off(window, load):
    load("level a;\n  greedy: N V -> X;\nlevel b;\n  np: N -> NP;\n", "[NP a/N NP] b/V\n", "gold.brackets")
    press(window, "Ctrl+Shift+R")
    settle(window.session)
    panel = window.docks.by_name["order"].built
    assert cells(panel.search.table, 1)[0] == "switch off rule greedy"
    click(panel.take)
    settle(window.session)
    assert window.session.workspace.f1 == 1 and "# greedy:" in window.area.editor.source


def test_a_stopped_search_keeps_what_it_found(window, load, monkeypatch):
    panel, reached = ordering(window, load, SWAPPED), threading.Event()

    def endless(search, *_):
        reached.set()
        while True:
            search._progress(0.5)
            threading.Event().wait(0.005)

    monkeypatch.setattr(OrderSearch, "_try_rules", endless)
    click(panel.search.button)
    wait_until(lambda: reached.is_set() and panel.search.progress.value() == 50)
    assert panel.search.progress.isVisible()
    click(button(panel, "Stop the search"))
    settle(window.session)
    assert panel.search.state.whole.startswith("Stopped") and cells(panel.search.table, 0)[0] == "+21.05"


def test_with_nothing_to_run_on_it_asks_for_a_text(window, load):
    panel = ordering(window, load, GRAMMAR.partition("test ")[0], None)
    assert panel.page.hint and panel.page.button.text() == "Open a text…"


def test_a_bracket_of_another_sentence_leads_to_its_rule(window, panel):
    click_row(panel.rules, names(panel).index("pp"), NAME)
    settle(window.session)
    click_text(panel.interactions.examples, "[NP")
    settle(window.session)
    workspace = window.session.workspace
    assert (workspace.place.index, workspace.rule, workspace.step.rule) == (2, "pronoun", "pronoun")


def test_zoom_reaches_the_list_of_interactions(window, panel):
    table = panel.interactions.table
    before = table.rowHeight(0), table.columnWidth(1)
    for _ in range(3):
        press(window, "Ctrl+=")
    settle(window.session)
    assert table.rowHeight(0) > before[0] and table.columnWidth(1) > before[1]


def test_the_interaction_that_causes_errors_comes_first_and_the_matrix_leads_to_it(window, load):
    grammar = "level a; ap: A -> AP; level b; greedy: N V -> X; level c; np: AP? N -> NP;"
    panel = ordering(window, load, grammar, "[NP [AP a/A AP] b/N NP]\n" * 5 + "[NP c/N NP] d/V\n")
    table = panel.interactions.table
    assert list(zip(*(cells(table, at) for at in range(5)), strict=True)) == [
        ("greedy", "bleeds", "np", "1", "2"),
        ("ap", "feeds", "np", "5", ""),
    ]
    turn_to(panel, "Matrix")
    assert [it.text for it in panel.matrix.picture.texts() if it.color == "bad"] == ["2"]
    click_link(window.session, panel.matrix, lambda link: link.value == ("a", "c"))
    assert table.isVisible() and cells(table, 0) == ["ap"]
    click(button(panel, "All rules"))
    assert cells(table, 0) == ["greedy", "ap"]


def test_coming_to_the_panel_by_keyboard_lists_all_interactions(window, panel):
    window.area.editor.setFocus()
    window.docks.focus("order")
    settle(window.session)
    assert panel.rules.hasFocus() and panel.rules.current() is None
    assert len(panel.interactions.table.rows) == len(panel.survey.interactions)
