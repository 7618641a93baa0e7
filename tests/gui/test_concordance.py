import csv
import random

import numpy as np
import pytest
from PySide6.QtCore import QPoint

from chunkwright.gui.concordance.hits import ranks
from chunkwright.gui.workspace.state import Selection
from tests.gui.driving import button, click, click_row, in_dialog, pick_file, press, settle, type_text

GRAMMAR = "define Noun = NOUN | PROPN;\nlevel nouns;\n  np: DET? Noun -> NP;\nlevel verbs;\n  vp: VERB -> VP;\n"
TEXT = """\
The/DET dog/NOUN sees/VERB[lemma=see] a/DET cat/NOUN
Ann/PROPN saw/VERB[lemma=see] the/DET dog/NOUN
=1+1/NOUN ends/VERB @all,"x"/ADV
"""


@pytest.fixture
def concordance(window, load):
    load(GRAMMAR, TEXT)
    return window.docks.show("concordance")


def search(session, concordance, pattern):
    concordance.pattern.selectAll()
    type_text(concordance.pattern, pattern + "\n")
    settle(session)


def column(table, number):
    return [table.model().index(row, number).data() for row in range(table.model().rowCount())]


def sort_by(session, table, number):
    header = table.horizontalHeader()
    click(header.viewport(), QPoint(header.sectionViewportPosition(number) + 20, 8))
    settle(session)


def test_a_pattern_is_searched_at_any_level_with_the_grammars_definitions(session, window, concordance):
    press(window, "Ctrl+Shift+F")
    assert concordance.pattern.hasFocus()
    search(session, concordance, "NP VP")
    assert column(concordance.lines, 2) == ["The dog sees", "Ann saw", "=1+1 ends"]
    search(session, concordance, "DET Noun")
    assert "out of sight" in concordance.page.hint
    click(button(concordance, "Search before the first level"))
    settle(session)
    assert column(concordance.lines, 1) == ["", "The dog sees", "Ann saw"]
    assert column(concordance.lines, 3) == ["sees a cat", "", ""]
    assert concordance.summary.whole == "3 matches in 2 sentences"
    click_row(concordance.lines, 2, 2)
    settle(session)
    assert (session.workspace.place.index, session.workspace.selection) == (1, Selection(2, 4))


@pytest.mark.parametrize(
    ("pattern", "told"),
    [("NP )", "column 4: "), ("NP (", "at the end: "), ("NP -> X", "without ->"), ("NUON", "NOUN?")],
)
def test_a_faulty_pattern_is_explained(session, concordance, pattern, told):
    search(session, concordance, pattern)
    assert told in concordance.summary.whole


def test_lines_sort_and_count(session, concordance):
    search(session, concordance, "NP")
    sort_by(session, concordance.lines, 2)
    assert column(concordance.lines, 2) == ["=1+1", "a cat", "Ann", "The dog", "the dog"]
    sort_by(session, concordance.lines, 1)
    sort_by(session, concordance.lines, 1)
    assert column(concordance.lines, 1)[:2] == ["The dog sees", "Ann saw"]
    concordance.shown_as.setCurrentText("Count by tags")
    settle(session)
    assert column(concordance.counts, 2) == ["DET NOUN", "NOUN", "PROPN"]
    assert column(concordance.counts, 1) == ["60.0%", "20.0%", "20.0%"]
    click_row(concordance.counts, 0)
    settle(session)
    assert sorted(column(concordance.lines, 2)) == ["The dog", "a cat", "the dog"]
    search(session, concordance, "VP")
    concordance.shown_as.setCurrentText("Count by lemmas")
    settle(session)
    assert (column(concordance.counts, 0), column(concordance.counts, 2)) == (["2", "1"], ["see", "ends"])


def test_an_export_keeps_text_as_text(session, concordance, tmp_path):
    search(session, concordance, "VP")
    concordance.export_to(tmp_path / "lines.csv")
    settle(session)
    rows = list(csv.reader((tmp_path / "lines.csv").read_text("utf-8-sig").splitlines()))
    assert rows[0] == ["Sentence", "Before", "Match", "After", "Tags"]
    assert rows[3] == ["3", "'=1+1", "ends", '\'@all,"x"', "VERB"]


def test_a_rules_matches_follow_edits_and_lead_to_the_match(session, concordance):
    workspace = session.workspace
    session.show_matches("np")
    settle(session)
    assert concordance.summary.whole == "5 matches of np in 3 sentences"
    session.set_text(workspace.main, GRAMMAR.replace("DET?", "DET"))
    settle(session)
    assert column(concordance.lines, 2) == ["The dog", "a cat", "the dog"]
    click_row(concordance.lines, 1)
    settle(session)
    assert (workspace.step.rule, workspace.step.start) == ("np", 3)


def test_a_search_becomes_a_rule(session, concordance):
    search(session, concordance, "VP NP")
    in_dialog(lambda dialog: (dialog.label.setCurrentText("PRED"), settle(session), dialog.accept()))
    click(button(concordance, "Make a rule…"))
    settle(session)
    assert session.workspace.parsed.analysis.count("PRED") == 2


def test_ranks_order_stretches_as_tuples_do():
    chance = random.Random(1)
    places = [chance.randint(1, 3) for _ in range(60)]
    stretches = [(chance.randrange(55), chance.randrange(5)) for _ in range(200)]
    found = ranks(*(np.array(it, np.int32) for it in (places, *zip(*stretches, strict=True)))).tolist()
    words = [places[start : start + length] for start, length in stretches]
    assert all((a < b) == (x < y) for a, x in zip(found, words, strict=True) for b, y in zip(found, words, strict=True))


def test_an_edit_keeps_the_place_in_the_list_and_an_empty_text_has_no_lines(session, concordance, load):
    workspace = load(GRAMMAR, TEXT * 50)
    search(session, concordance, "NP")
    concordance.lines.verticalScrollBar().setValue(100)
    session.set_text(workspace.main, GRAMMAR.replace("DET?", "DET*"))
    settle(session)
    assert concordance.lines.verticalScrollBar().value() == 100
    load(GRAMMAR, "")
    assert concordance.summary.whole == "0 matches in 0 sentences"


def test_a_grammar_saved_elsewhere_with_an_error_has_no_results_of_the_old_file(window, session, concordance, tmp_path):
    type_text(window.area.editor, "(")
    settle(session)
    pick_file(tmp_path / "other.cascade")
    press(window, "Ctrl+Shift+S")
    settle(session)
    search(session, concordance, "VP")
    assert window.stale.text().startswith("No results") and concordance.found is None
    press(window.area.editor, "Backspace")
    settle(session)
    assert len(concordance.found.lines) == 3
