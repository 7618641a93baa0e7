"""The regression panel: what an edit broke, the scores, the errors, and changes to the tests."""

from xml.etree import ElementTree

import pytest

from chunkwright.evaluation.regression.history import read_history
from chunkwright.gui.regression import errors_view
from chunkwright.gui.regression.alignment import GAP, abridged, aligned
from chunkwright.gui.regression.chart import ticks
from chunkwright.gui.regression.tests_view import DEBUG, RULE
from chunkwright.gui.workspace.documents import OpenDocument
from chunkwright.gui.workspace.state import Selection
from tests.gui.driving import (
    answer,
    brackets,
    button,
    cells,
    choose,
    click,
    click_row,
    pick_file,
    press,
    settle,
    type_text,
    wait_until,
)
from tests.gui.regressing import GOLD, GRAMMAR, NO_ADJECTIVES, PLAIN, SUITE, click_text, edit, opened, pick, turn_to


@pytest.fixture
def suite(tmp_path):
    (tmp_path / "grammar.suite").write_text(SUITE, encoding="utf-8")
    return tmp_path / "grammar.suite"


@pytest.fixture
def panel(window, load, suite):
    load(GRAMMAR, GOLD, "gold.brackets")
    return opened(window, "regression")


def test_breaking_a_rule_lists_just_the_changed_sentences_with_that_rule_and_a_click_debugs_each(window, panel):
    session, table = window.session, panel.tests.table
    assert panel.scoring.summary.whole == "F 84.21  ·  4 of 5 gold sentences right  ·  3 passed"
    assert cells(table, 1) == ["the dog house burns"]
    editor = window.area.editor
    at = editor.source.index(" AP* NOUN")
    editor.setFocus()
    editor.select(at, at + 4)
    press(editor, "Del")
    settle(session)

    assert cells(table, 1) == ["a red hat", "a big cat sleeps", "very old men walk"]
    assert set(cells(table, 0)) == {"broken"} and set(cells(table, RULE)) == {"np"}
    assert panel.tests.since.whole == "3 broken by np since the grammar was opened"
    results = ["a [AP red AP] [NP hat NP]", "a [AP big AP] [NP cat NP] sleeps", "[AP very old AP] [NP men NP] walk"]
    for row, result in enumerate(results):
        opened(window, "regression")
        click_row(table, row, DEBUG)
        settle(session)
        assert not window.docks.by_name["debugger"].built.visibleRegion().isEmpty()
        assert brackets(session.workspace) == result and session.workspace.step.rule == "np"


def test_expected_stands_above_actual_and_the_rule_is_a_link(window, panel):
    edit(window.session, *NO_ADJECTIVES)
    click_row(panel.tests.table, 1, 1)
    settle(window.session)
    detail = panel.tests.detail
    assert (
        "expected: [NP a [AP big AP] cat NP] sleeps\nactual: a [AP big AP] [NP cat NP] sleeps"
        in detail.exhibits[0].text
    )
    above, below = (it for it in detail.picture.texts() if it.text == "cat")
    assert above.x == below.x and above.y < below.y
    click_text(detail, "[AP", 1)
    settle(window.session)
    assert window.session.workspace.rule == "ap"
    click_row(panel.tests.table, 1, RULE)
    assert window.area.editor.source[window.area.editor.offset :].startswith("np:")


def test_edits_made_before_the_panel_is_first_shown_count_and_plain_text_lists_its_changes(window, load):
    load(GRAMMAR, PLAIN)
    edit(window.session, *NO_ADJECTIVES)
    tests = opened(window, "regression").tests
    assert [cells(tests.table, at) for at in (0, 1, RULE)] == [["changed"], ["a big cat sleeps"], ["np"]]
    assert "before: [NP a [AP big AP] cat NP] sleeps" in tests.detail.exhibits[0].text


def test_a_saved_baseline_outlasts_the_window_and_goes_into_the_chart(window, panel, tmp_path):
    session = window.session
    turn_to(panel, "History")
    assert "No run has been saved" in panel.history.page.hint
    type_text(panel.history.note, "first <b>\n")
    settle(session)
    edit(session, "AP* NOUN", "AP* NOUN+")
    assert [(it.label == "now", round(it.value, 2)) for it in panel.history.marks] == [(False, 84.21), (True, 100)]
    assert (
        cells(panel.history.table, 4) == ["first <b>"] == [it.note for it in read_history(tmp_path / "grammar.cascade")]
    )

    press(window, "Ctrl+S")
    session.open_grammar(OpenDocument.read(tmp_path / "grammar.cascade"))
    turn_to(panel, "Tests")
    assert panel.scoring.summary.whole.startswith("F 100.00 (+15.79)")
    assert panel.tests.since.whole.startswith("1 fixed by np since the baseline of ")
    click(button(panel, "Save baseline"))
    settle(session)
    assert panel.tests.since.whole.startswith("No change") and len(panel.tests.table.rows) == 8


def test_one_key_accepts_and_undo_takes_it_back(window, panel, suite):
    edit(window.session, *NO_ADJECTIVES)
    click_row(panel.tests.table, 0, 1)
    press(panel.tests.table, "A")
    settle(window.session)
    assert suite.read_text() == SUITE.replace("[NP a [AP red AP] hat NP]", "a [AP red AP] [NP hat NP]")
    assert "2 of 5 gold sentences right  ·  3 passed" in panel.scoring.summary.whole
    press(panel.tests.table, "Ctrl+Z")
    settle(window.session)
    assert suite.read_text() == SUITE and "DET? NOUN" in window.area.editor.source
    click_row(panel.tests.table, 0, 1)
    press(panel.tests.table, "K")
    settle(window.session)
    assert "1 known to fail" in panel.scoring.summary.whole


def test_accepting_an_example_edits_the_grammar(window, panel):
    edit(window.session, "PRON -> NP", "PRON -> PRO")
    click_row(panel.tests.table, cells(panel.tests.table, 2).index("examples"), 1)
    click(button(panel.tests, "Accept"))
    settle(window.session)
    assert '=> "[PRO it PRO] rains";' in window.area.editor.source


def test_a_failing_gold_sentence_joins_the_suite_with_its_gold_and_only_once(window, panel, suite):
    click_row(panel.tests.table, 0, 1)
    press(panel.tests.table, "S")
    settle(window.session)
    added = "\ninput: the/DET dog/NOUN house/NOUN burns/VERB\nbrackets: [NP the dog house NP] burns\n"
    assert suite.read_text() == SUITE + added and "3 passed, 1 failed" in panel.scoring.summary.whole
    seen = answer("OK")
    press(panel.tests.table, "S")
    settle(window.session)
    assert "has this sentence already" in seen[0] and suite.read_text() == SUITE + added


def test_with_no_tests_every_page_says_what_to_do_and_a_key_starts_a_suite(window, load, tmp_path):
    load(GRAMMAR.partition("test ")[0], PLAIN)
    panel = opened(window, "regression")
    for title in ("Scores", "Confusion", "Errors", "Gold", "History", "Tests"):
        turn_to(panel, title)
        assert getattr(panel, title.lower()).page.hint
    press(window, "Ctrl+Shift+A")
    settle(window.session)
    assert "brackets: [NP the dog NP] [NP house NP] burns" in (tmp_path / "grammar.suite").read_text()
    assert panel.scoring.summary.whole == "1 passed" and not panel.tests.page.hint


def test_suites_are_followed_on_disk_and_in_the_editor_and_a_bad_one_stops_nothing_else(window, panel, suite):
    suite.write_text(SUITE.replace("input: water", "inptu: water"), encoding="utf-8")
    wait_until(panel.notices.texts)
    assert panel.notices.texts() == [f"{suite}:9:1: no key `inptu`: input?"]
    assert "4 of 5 gold sentences right  ·  1 passed" in panel.scoring.summary.whole
    click(button(panel.notices, "Edit"))
    editor = window.area.editor
    assert editor.source[editor.offset :].startswith("inptu")
    editor.select(editor.offset, editor.offset + 5)
    type_text(editor, "input")
    settle(window.session)
    assert "4 of 5 gold sentences right  ·  3 passed" in panel.scoring.summary.whole and not panel.notices.texts()


def test_results_stay_while_the_grammar_has_an_error(window, panel):
    edit(window.session, "-> PP;", "-> ;")
    assert panel.scoring.summary.whole.endswith("3 passed  ·  out of date") and not panel.tests.accept.isEnabled()
    seen = answer("OK")
    press(window, "Ctrl+Shift+B")
    assert "has an error" in seen[0]


def test_scores_by_label_and_rule_lead_to_their_errors(window, panel):
    edit(window.session, *NO_ADJECTIVES)
    turn_to(panel, "Scores")
    labels, rules = panel.scores.labels, panel.scores.rules
    assert cells(labels, 0) == ["All labels", "NP", "AP", "PP"]
    assert [cells(labels, at)[1] for at in range(1, 7)] == ["42.86", "50.00", "46.15", "7", "4", "3"]
    assert (cells(rules, 0)[0], cells(rules, 1)[0]) == ("np", "33.33")
    assert window.session.workspace.precision["np"] == pytest.approx(1 / 3)
    assert "-21.05 (95 % interval" in panel.scores.verdict.whole
    click_row(labels, 1, 6)
    settle(window.session)
    assert panel.errors.summary.whole == "Only: missed NP. 3 missed"
    turn_to(panel, "Scores")
    type_text(panel.scores.only, "AP, PP\n")
    settle(window.session)
    assert panel.scoring.summary.whole.startswith("F 100.00")


def test_the_level_and_added_gold_are_remembered_and_chunks_get_comparison_rows(window, load, tmp_path):
    session, gold = window.session, tmp_path / "dev.gold"
    line = "reviewed: [NP she/PRON NP] sings/VERB in/ADP [NP the/DET town/NOUN NP]\n"
    gold.write_text("chunkwright gold 1\nphrases: flat\n\n" + line * 20, encoding="utf-8")
    load(GRAMMAR, PLAIN)
    panel = opened(window, "regression")
    pick_file(gold)
    choose(window, "Add a suite or gold corpus…")
    settle(session)
    assert panel.scoring.summary.whole.startswith("F 50.00")
    pick(panel.scoring.level, "After nouns")
    session.open_grammar(OpenDocument.read(tmp_path / "grammar.cascade"))
    turn_to(panel, "Scores")
    assert panel.scoring.summary.whole.startswith("F 100.00") and session.workspace.f1 == 1
    assert session.workspace.precision == {"np": 1, "pronoun": 1}
    assert [it.strip() for it in cells(panel.scores.labels, 0)[1:]] == [
        "cf. most frequent tag",
        "NP",
        "cf. Church's bracketer",
    ]


def test_a_cell_of_the_confusion_table_opens_its_errors(window, panel):
    edit(window.session, "PRON -> NP", "PRON -> AP")
    turn_to(panel, "Confusion")
    assert cells(panel.confusion.table, 0) == ["2", "1", None, None]
    click_row(panel.confusion.table, 1, 0)
    settle(window.session)
    assert panel.errors.summary.whole == "Only: NP found as AP. 1 missed"
    assert cells(panel.errors.groups, 1) == ["pronoun"]
    click(button(panel.errors, "Show all errors"))
    settle(window.session)
    assert cells(panel.errors.groups, 1) == ["np", "pronoun"]


def test_errors_lead_to_the_debugger_and_to_suggestions(window, panel):
    press(window, "Ctrl+Shift+E")
    settle(window.session)
    errors, workspace = panel.errors, window.session.workspace
    assert (cells(errors.groups, 0), cells(errors.groups, 1)) == (["3"], ["np"])
    pick(errors.grouping, "By tag")
    click_row(errors.patterns, next(at for at, it in enumerate(cells(errors.patterns, 1)) if "missed" in it))
    click_row(errors.errors, 0, errors_view.DEBUG)
    settle(window.session)
    assert (workspace.place.index, workspace.selection, workspace.step.rule) == (4, Selection(0, 3), "np")
    opened(window, "regression")
    click(errors.suggest)
    settle(window.session)
    assert "missed" in window.docks.by_name["suggestions"].built.group.currentText()


def test_a_report_is_exported(window, panel, tmp_path):
    pick_file(tmp_path / "tests.xml")
    choose(window, "Export a report…")
    settle(window.session)
    totals = ElementTree.parse(tmp_path / "tests.xml").getroot().attrib
    assert (totals["tests"], totals["failures"]) == ("8", "1")


def test_words_line_up_whatever_the_brackets_and_long_lines_keep_their_differences():
    pairs = aligned(r"[NP a \[b NP] [sic] c", r"[X:Nom a X] \[b [sic] [Y c Y]")
    assert [it.top.text for it in pairs if not it.differs] == ["a", r"\[b", "[sic]", "c"]
    assert pairs[0].bottom.words == Selection(0, 1, "X")
    calls = aligned('A(x, y) B(", )")', 'B(", )")', calls=True)
    assert [(it.top.text, it.differs) for it in calls] == [("A(x, y)", True), ('B(", )")', False)]
    short = abridged(aligned("w " * 40 + "[NP x NP]", "w " * 40 + "x"), 6)
    assert short[0] == GAP and len(short) == 10


@pytest.mark.parametrize("values", [[0.0], [100.0], [92.9, 92.95], [3.0, 99.0]])
def test_a_chart_has_a_scale_around_its_values(values):
    scale = ticks(values, 4)
    assert 0 <= scale[0] <= min(values) and max(values) <= scale[-1] <= 100 and 2 <= len(scale) <= 5


def test_after_save_as_undo_leaves_the_old_suite_alone(window, panel, suite, tmp_path):
    edit(window.session, *NO_ADJECTIVES)
    click_row(panel.tests.table, 0, 1)
    press(panel.tests.table, "A")
    settle(window.session)
    pick_file(tmp_path / "other.cascade")
    press(window, "Ctrl+Shift+S")
    settle(window.session)
    click(button(panel.tests, "Undo"))
    assert suite.read_text() == (tmp_path / "other.suite").read_text() != SUITE


@pytest.mark.parametrize(
    ("text", "written"),
    [("it/[] rains/[] ./[]", "it rains ."), ("it/[] rains./[]", "it/[] rains./[]"), ("a/b/[]", "a/b/[]")],
)
def test_untagged_words_join_a_suite_as_plain_text_if_that_reads_the_same(window, load, tmp_path, text, written):
    load('level a; "it" -> NP;', text + "\n")
    panel = opened(window, "regression")
    press(window, "Ctrl+Shift+A")
    settle(window.session)
    assert (
        f"\ninput: {written}\n" in (tmp_path / "grammar.suite").read_text()
        and panel.scoring.summary.whole == "1 passed"
    )


def test_a_suite_that_has_untagged_words_in_tagged_form_does_not_get_them_again(window, load, suite):
    suite.write_text("chunkwright suite 1\n\ninput: it/[] rains/[]\nbrackets: [NP it NP] rains\n")
    load('level a; "it" -> NP;', "it/[] rains/[]\n")
    seen = answer("OK")
    press(window, "Ctrl+Shift+A")
    settle(window.session)
    assert "has this sentence already" in seen[0]
