from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication

from chunkwright.gui.sentences.panel import BY_RULE, CHANGED, FAILED
from chunkwright.gui.tags.rows import HEADER, with_tag
from tests.gui.driving import GRAMMAR, brackets, cells, click, click_row, press, put_cursor, settle, type_text


def test_the_outline_counts_matches_folds_and_leads_to_rules(window, load, session):
    load()
    table = window.docks.show("outline").table
    assert cells(table, 0) == ["grammar.cascade", "Definitions", "adjectives", "ap", "nouns", "full"]
    assert cells(table, 1) == ["", "", "", "1", "", "2"]
    click_row(table, 5)
    assert (window.area.editor.offset, session.workspace.rule) == (GRAMMAR.index("full"), "full")
    click(table.viewport(), QPoint(18, table.rowViewportPosition(4) + 5))
    assert (cells(table, 0)[-1], cells(table, 1)[-1]) == ("nouns", "2")
    table.setFocus()
    press(table, "Right")
    assert cells(table, 0)[-1] == "full"


def test_sentences_are_chosen_by_mouse_and_keys(window, load, session):
    workspace = load()
    table = window.docks.show("sentences").table
    click_row(table, 1, 1)
    settle(session)
    assert brackets(workspace) == "της [NP γάτες NP] τρέχουν"
    press(table, "Down")
    assert workspace.place.index == 2
    press(window.area.editor, "Ctrl+Up")
    assert workspace.place.index == table.currentIndex().row() == 1


def test_an_edit_lists_the_sentences_that_it_changed(window, load, session):
    load()
    panel, editor = window.docks.show("sentences"), window.area.editor
    editor.put(GRAMMAR.index("Case Number"), GRAMMAR.index(": DET"), "Gender")
    settle(session)
    assert window.status.changed.text() == "Last edit changed 2 sentences"
    editor.put(0, 0, "# A comment changes nothing, and keeps the list.\n")
    settle(session)
    click(window.status.changed)
    assert (panel.filter.currentText(), cells(panel.table, 0)) == (CHANGED, ["1", "2"])
    tip = panel.table.model().index(1, 1).data(Qt.ItemDataRole.ToolTipRole)
    assert "Before: της [NP γάτες NP]" in tip and "Now: [NP της γάτες NP]" in tip


def test_sentences_filter_by_rule_and_by_words(window, load, session):
    load()
    panel = window.docks.show("sentences")
    type_text(panel.search, "ΤΗΣ γατ")
    settle(session)
    assert cells(panel.table, 0) == ["2"]
    panel.search.setText("γελά της")
    settle(session)
    assert panel.page.hint == "No sentence here has these words."
    panel.search.clear()
    panel.filter.setCurrentText(BY_RULE)
    put_cursor(window.area.editor, "ap:", 1)
    assert cells(panel.table, 0) == ["1"]


def test_failed_sentences_are_those_that_differ_from_their_gold(window, load):
    load("level a; DET NOUN -> NP;", "the DET B-NP\ndog NOUN I-NP\n\ndogs NOUN B-NP\n", "gold.conll")
    panel = window.docks.show("sentences")
    panel.filter.setCurrentText(FAILED)
    assert (cells(panel.table, 1), window.status.score.text()) == (["dogs"], "F 66.67")


def test_mark_up_in_a_text_stays_text_in_tooltips(window, load):
    load(GRAMMAR, "<b>/X <img>/X\n")
    tip = window.docks.show("sentences").table.model().index(0, 1).data(Qt.ItemDataRole.ToolTipRole)
    assert "&lt;b&gt; &lt;img&gt;" in tip


def test_a_problem_leads_to_its_place_and_can_be_mended(window, load, session):
    broken = GRAMMAR.replace("head=NOUN", "head=NUON")
    load(broken)
    panel = window.docks.show("problems")
    assert (cells(panel.table, 1), cells(panel.table, 2)) == (
        ["grammar.cascade:7"],
        ["no tag NUON in this corpus: NOUN?"],
    )
    click_row(panel.table, 0)
    assert window.area.editor.offset == broken.index("NUON")
    click(panel.mend)
    settle(session)
    assert window.area.editor.source == GRAMMAR and panel.page.hint.startswith("No problems")


def test_coverage_ranks_what_is_outside_phrases(window, load, session):
    text = "a/D b/N c/V d/P ./PUNCT\ne/V f/P g/D h/N i/V\nj/P|V\n"
    workspace = load("level a; D N -> NP;", text)
    panel = window.docks.show("coverage")
    settle(session)
    found = list(zip(cells(panel.table, 0), cells(panel.table, 1), strict=True))
    assert found == [("V P", "2"), ("V", "3"), ("P", "2"), ("(P | V)", "1")]
    assert panel.summary.text().startswith(" 40.0% of the words")
    click_row(panel.table, 3)
    settle(session)
    assert (workspace.place.index, workspace.selection.start, workspace.selection.end) == (2, 0, 1)


def test_a_known_tagset_is_offered_and_one_tag_can_be_overruled(window, load, session):
    workspace = load("level a; NOUN[Case=Nom] -> NP;", "γάτα/NoCmFeSgNm σκύλο/NoCmMaSgAc\n")
    panel = window.docks.show("tags")
    settle(session)
    assert panel.decode.text() == "Decode as ILSP tags"
    click(panel.decode)
    settle(session)
    assert cells(panel.table, 2) == ["NOUN", "NOUN"] and brackets(workspace) == "[NP γάτα NP] σκύλο"
    panel.table.setFocus()
    for features, complaint in (("nonsense", True), ("Case = Nom", False)):
        panel.table.edit(panel.table.model().index(1, 3))
        type_text(QApplication.focusWidget(), f"{features}\n")
        settle(session)
        assert ("Write features as" in panel.summary.text()) == complaint
    assert brackets(workspace) == "[NP γάτα NP] [NP σκύλο NP]"


def test_editing_a_tag_replaces_its_own_line_and_keeps_one_with_fields():
    table = with_tag(with_tag(HEADER, "n.", "NOUN", "Case=Nom|Acc, Number=Sing"), "n.", "N", "")
    assert table == HEADER + "tag n. N\n"
    assert with_tag("field C x=y\ntag n NOUN C\n", "n", "N", "") == "field C x=y\ntag n N\ntag n NOUN C\n"


def test_chunk_gold_is_compared_with_the_level_called_chunks(window, load):
    load("level chunks; NOUN -> NP; level later; NP VERB -> S;", "dogs NOUN B-NP\nbark VERB O\n", "gold.conll")
    assert window.status.score.text() == "F 100.00"


def test_a_tagset_statement_in_a_comment_does_not_count(window, load, session):
    workspace = load('# tagset "ilsp";\nlevel a; NOUN -> NP;', "γάτα/NoCmFeSgNm\n")
    panel = window.docks.show("tags")
    settle(session)
    click(panel.decode)
    settle(session)
    assert brackets(workspace) == "[NP γάτα NP]"
