import csv
import random

import numpy as np
import pytest
from PySide6.QtCore import QPoint

from chunkwright.gui.concordance.hits import ranks
from chunkwright.gui.workspace.state import Scoring, Selection
from tests.gui.debugging import MISSED, RIGHT, TREEBANK_GRAMMAR, WRONG
from tests.gui.driving import button, click, click_row, in_dialog, pick_file, press, settle, type_text
from tests.gui.regressing import edit, pick
from tests.treebanks import treebank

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


def choose_all(session, *choices):
    for box, start in choices:
        pick(box, start)
        settle(session)


def test_relations_are_searched_in_the_gold_in_ours_and_where_they_differ(session, window, load):
    copula = "cats/NOUN/3/nsubj:x sleep/VERB/3/cop well/ADJ/0/root"
    workspace = load(TREEBANK_GRAMMAR, treebank(WRONG, MISSED, RIGHT, copula), "gold.conllu")
    panel = window.docks.show("concordance")
    bar = panel.relations
    choose_all(session, (panel.sought, "Relations"), (bar.gold, "Gold: nsubj"))
    assert column(panel.lines, 4) == [
        "gold nsubj, ours obj of came",
        "gold nsubj of bark, ours none",
        "✓ nsubj of chased",
        "gold nsubj:x of well, ours nsubj of sleep",
    ]
    choose_all(session, (bar.verdict, "Where they differ"))
    assert column(panel.lines, 2) == ["night", "dogs", "cats"]
    session.evaluator.score(Scoring(lenient=True))
    settle(session)
    assert column(panel.lines, 2) == ["night", "dogs"]
    choose_all(session, (panel.shown_as, "Count by heads"))
    assert column(panel.counts, 2) == ["bark", "came"]
    choose_all(session, (panel.shown_as, "Lines"), (bar.ours, "Ours: obj"))
    click_row(panel.lines, 0)
    settle(session)
    assert column(panel.lines, 2) == ["night"] and workspace.difference.gold.label == "nsubj"
    edit(session, "relate OBJ(o, v)", "relate SUBJ(o, v)")
    assert column(panel.lines, 2) == []


def test_relations_without_a_label_or_gold_are_found_by_name_and_word(session, window, load):
    load("level l; v=VERB DET o=NOUN -> relate TAKES(o, v);", TEXT)
    panel = window.docks.show("concordance")
    choose_all(session, (panel.sought, "Relations"), (panel.relations.ours, "Ours: TAKES"))
    assert column(panel.lines, 4) == ["TAKES of sees", "TAKES of saw"] and not panel.relations.gold.isEnabled()
    search(session, panel, "SAW")
    assert column(panel.lines, 2) == ["dog"]
    session.show_matches("l.1")
    settle(session)
    assert column(panel.lines, 2) == ["sees a cat", "saw the dog"] and not panel.relations.isVisible()


def test_a_match_that_changes_nothing_is_not_counted(session, window, load):
    workspace = load("level l; some: DET NOUN -> keep; idle: VERB -> keep;", "a/DET b/NOUN a/DET c/NOUN|VERB d/VERB")
    assert [(workspace.match_count(it), workspace.idle_count(it)) for it in ("some", "idle")] == [(1, 1), (0, 1)]
    session.show_matches("some")
    settle(session)
    assert column(window.docks.show("concordance").lines, 2) == ["a c"]


def test_a_search_of_a_treebank_shows_and_counts_the_gold_labels(session, window, load):
    load(TREEBANK_GRAMMAR, treebank(RIGHT, MISSED, WRONG), "gold.conllu")
    panel = window.docks.show("concordance")
    search(session, panel, "NP")
    assert column(panel.lines, 5) == ["det→ nsubj→", "←obj", "nsubj→", "det→ ←nsubj"]
    choose_all(session, (panel.shown_as, "Count by gold labels"))
    assert sorted(column(panel.counts, 2)) == sorted(["det→ nsubj→", "←obj", "nsubj→", "det→ ←nsubj"])
