"""Relations against a treebank: the ways to score them, their verdicts in the debugger, and tests made from them."""

import subprocess
import sys

import pytest

from chunkwright.gui.workspace.differences import Difference
from chunkwright.gui.workspace.state import Place, Selection
from chunkwright.model.sentences import Relation
from tests.gui.debugging import (
    MISSED,
    RIGHT,
    TREEBANK_GRAMMAR,
    WRONG,
    click_link,
    coordinated,
    in_view,
    lines,
    show_view,
    texts,
    treebank,
)
from tests.gui.driving import button, cells, click, click_row, in_dialog, keys, settle, type_text
from tests.gui.regressing import edit, opened, pick, turn_to


@pytest.fixture
def workspace(window, load):
    return load(TREEBANK_GRAMMAR, treebank(RIGHT, MISSED, WRONG), "gold.conllu")


def go_to(session, index):
    session.go_to(Place(session.workspace.corpus, index))
    settle(session)


def is_relation(name):
    return lambda link: isinstance(link.value, Relation) and link.value.type == name


def make_test(window, act=lambda dialog: None):
    """Gives the dialog's verdict, and the statement that it added."""
    session, notes, before = window.session, [], window.area.editor.source

    def confirm(dialog):
        settle(session)
        act(dialog)
        settle(session)
        notes.append(dialog.note.text())
        assert dialog.confirm.isEnabled(), notes
        click(dialog.confirm)

    in_dialog(confirm)
    keys(session, window, "Ctrl+T")
    settle(session)
    assert not session.workspace.stale
    return notes[0], window.area.editor.source.removeprefix(before).strip()


def test_arcs_are_marked_right_wrong_and_missed(window, session, workspace):
    debugger = opened(window, "debugger")
    assert {"✓ SUBJ", "✓ OBJ"} <= set(texts(debugger.canvas))
    show_view(session, debugger, "Arcs")
    for index, marks in enumerate((["✓ OBJ", "✓ SUBJ"], ["gold nsubj"], ["gold nsubj", "✗ OBJ"])):
        go_to(session, index)
        assert sorted(set(texts(debugger.canvas, "label")) - {"NP"}) == marks


def test_under_lenient_scoring_an_arc_from_a_part_of_a_name_has_its_verdict(window, session, load):
    name = "Ann/X/3/nsubj Lee/NOUN/1/flat sees/VERB/0/root Bo/DET/3/obl Li/NOUN/4/flat"
    workspace = load(TREEBANK_GRAMMAR.replace("never: X", "never: Z"), treebank(name), "gold.conllu")
    pick(opened(window, "regression").scoring.manner, "Lenient")
    debugger = opened(window, "debugger")
    assert {"✓ SUBJ", "✗ OBJ"} <= set(texts(debugger.canvas))
    click_link(session, debugger.canvas, is_relation("OBJ"))
    assert workspace.difference.gold.label == "obl"


def test_a_click_on_an_arc_selects_its_two_words_and_an_edit_keeps_it(window, session, load):
    workspace = load(TREEBANK_GRAMMAR, treebank("saw/VERB/0/root the/DET/3/det cat/NOUN/1/obj"), "gold.conllu")
    debugger = opened(window, "debugger")
    click_link(session, debugger.canvas, is_relation("OBJ"))
    assert debugger.account.whole == "Selected: OBJ(cat, saw), by object" and window.area.editor.rule == "object"
    inspected = lines(window.docks.by_name["inspector"].built.canvas)
    assert inspected[0].endswith("words 1, 3") and not any(line.startswith("the DET") for line in inspected[:5])
    edit(session, "object:", "thing:")
    assert workspace.relation.rule == "thing"
    edit(session, "(VERB | AUX)", "AUX")
    assert workspace.relation is None and workspace.difference.gold.label == "obj"


def test_a_test_from_a_right_arc_has_it_and_keeps_the_lemmas(window, session, load):
    grammar = TREEBANK_GRAMMAR.replace("(VERB | AUX)", '[lemma="chase"]')
    load(grammar, treebank(RIGHT).replace("chased\tchased", "chased\tchase"), "gold.conllu")
    click_link(session, opened(window, "debugger").canvas, is_relation("OBJ"))
    note, added = make_test(window)
    assert "lemma=chase]" in added and added.endswith('=> has "OBJ(cats, chased)";') and "passes now" in note
    assert window.status.tests.text() == "2 tests passed"
    click_link(session, window.docks.show("debugger").canvas, is_relation("SUBJ"))
    note, added = make_test(window, lambda dialog: click(dialog.swap))
    assert added.endswith('=> lacks "SUBJ(dog, chased)";') and note.endswith("SUBJ(dog, chased) is there.")


def test_a_test_from_a_wrong_arc_fails_until_the_grammar_is_mended(window, session, workspace):
    debugger = opened(window, "debugger")
    go_to(session, 2)
    show_view(session, debugger, "Arcs")
    click_link(session, debugger.canvas, lambda link: isinstance(link.value, Difference))
    _, added = make_test(window)
    assert " ".join(added.split()).endswith('=> has "nsubj(night, came)" lacks "OBJ(night, came)";')
    assert window.status.tests.text() == "1 test failed"
    edit(session, "relate OBJ(o, v)", "relate SUBJ(o, v)")
    assert window.status.tests.text() == "2 tests passed"


def test_a_test_of_a_long_sentence_names_the_right_word_of_several_and_is_broken_into_lines(window, session, load):
    load(TREEBANK_GRAMMAR, treebank(coordinated(4)), "gold.conllu")
    click_link(session, opened(window, "debugger").canvas, is_relation("OBJ"), 1)
    _, added = make_test(window)
    assert added.endswith('has "OBJ(cats#2, chase#2)";') and max(map(len, added.splitlines())) <= 100
    assert window.status.tests.text() == "2 tests passed"


def test_a_test_that_cannot_be_read_is_not_added(window, session, workspace):
    def act(dialog):
        type_text(dialog.has, "SUBJ(cow, chased)")
        settle(session)
        assert not dialog.confirm.isEnabled() and "does not have the word `cow`" in dialog.note.text()
        dialog.has.clear()

    assert make_test(window, act)[1].endswith('=> "[NP the dog NP] chased [NP cats NP]";')


def test_the_status_bar_counts_tests_apart_from_gold_sentences(window, session, workspace):
    status = window.status
    assert status.tests.text() == "1 test passed" and "1 of 3 sentences agree with the gold" in status.score.toolTip()
    edit(session, "s=NP v=VERB", "s=NP ADV v=VERB")
    click(status.tests)
    settle(session)
    tests = window.docks.by_name["regression"].built.tests
    assert status.tests.text() == "1 test failed" and cells(tests.table, 1) == ["dogs bark"]


def test_noun_cores_are_scored_for_a_grammar_without_relations(window, session, load):
    workspace = load("level nouns; np: NOUN -> NP;", treebank(RIGHT), "gold.conllu")
    panel = opened(window, "regression")
    turn_to(panel, "Scores")
    click(button(panel.scores, "Score the noun cores"))
    settle(session)
    assert window.status.score.text() == "F 50.00, noun cores" and panel.scoring.manner.currentText() == "Noun cores"
    assert [(it.ours[:2], it.gold[:2]) for it in workspace.traced.gold.differences] == [((1, 2), (0, 2))]
    turn_to(panel, "Errors")
    assert [cells(panel.errors.errors, column) for column in (2, 3, 7)] == [
        ["dog"],
        ["should be “the dog”"],
        ["the [dog] chased cats"],
    ]
    edit(session, "NOUN", "DET? NOUN")
    assert window.status.score.text() == "F 100.00 (+50.00), noun cores"
    assert window.status.fixed.text() == "fixed 1 error"


def test_a_word_with_the_wrong_head_is_one_error_with_the_gold_beside_it(window, session, load):
    load(TREEBANK_GRAMMAR, treebank("dogs/NOUN/3/nsubj keep/VERB/3/aux barking/VERB/0/root"), "gold.conllu")
    panel = opened(window, "regression")
    turn_to(panel, "Errors")
    errors = panel.errors.errors
    assert [cells(errors, column) for column in (2, 3, 5, 7)] == [
        ["dogs ← keep"],
        ["should be nsubj of “barking”"],
        ["Why?"],
        ["[dogs] ‹keep› ‹barking›"],
    ]


def test_the_status_bar_gives_las_for_whole_trees_only(window, session, load):
    load(TREEBANK_GRAMMAR, treebank(RIGHT), "gold.conllu")
    assert window.status.score.text() == "F 100.00"
    articles = "relation DET(dependent, head) = det;\nlevel articles; d=DET n=NOUN -> relate DET(d, n);\nlevel nouns;"
    load(TREEBANK_GRAMMAR.replace("level nouns;", articles), treebank(RIGHT), "gold.conllu")
    assert window.status.score.text() == "F 100.00  ·  LAS 75.00"


def test_the_inspector_has_a_words_gold_head_though_it_is_not_scored(window, session, workspace):
    session.select(Selection(0, 1))
    shown = lines(opened(window, "inspector").canvas)
    assert shown[shown.index("in the gold label head") + 1] == "the det dog (2)"


def test_punctuation_in_a_relation_is_quoted(window, session, load):
    load("level marks; v=VERB p=PUNCT -> relate PUNC(p, v);", "wohnt/VERB ,/PUNCT\n")
    assert any("“,”, wohnt" in line for line in lines(opened(window, "result").canvas))


def test_the_scores_give_attachment_and_say_what_strict_means(window, workspace):
    panel = opened(window, "regression")
    turn_to(panel, "Scores")
    assert "UAS 30.00, LAS 20.00" in panel.scores.manner.text() and "auxiliary" in panel.scores.manner.text()


def test_until_the_user_chooses_gold_is_scored_as_in_the_baseline(window, session, load, workspace, tmp_path):
    files = [str(tmp_path / name) for name in ("grammar.cascade", "gold.conllu")]
    options = ["--lenient", "--labels", "obj", "--save-baseline"]
    subprocess.run([sys.executable, "-m", "chunkwright", "test", *files, *options], capture_output=True)
    load(TREEBANK_GRAMMAR, treebank(RIGHT, MISSED, WRONG), "gold.conllu")
    bar = opened(window, "regression").scoring
    assert bar.summary.whole.startswith("F 66.67 on obj only, lenient")
    pick(bar.manner, "Strict")
    load(TREEBANK_GRAMMAR, treebank(RIGHT, MISSED, WRONG), "gold.conllu")
    assert bar.summary.whole.startswith("F 66.67 on obj only  ·")


def test_choosing_a_difference_scrolls_to_the_level_that_made_it(window, session, load):
    busy = "".join(f"level mark{at}; v=VERB -> set v[Seen={at}];\n" for at in range(30))
    load(TREEBANK_GRAMMAR.replace("level idle;", f"{busy}level idle;"), treebank(WRONG), "gold.conllu")
    canvas = opened(window, "debugger").canvas
    keys(session, canvas, "1")
    arc = next(it for it in canvas.picture.targets() if it.link and is_relation("OBJ")(it.link))
    assert canvas.verticalScrollBar().value() > 0 and in_view(canvas, arc.rect)


def test_a_count_of_errors_opens_at_its_commonest_cause_and_shows_the_first(window, session, load):
    workspace = load(TREEBANK_GRAMMAR, treebank(RIGHT, WRONG, MISSED, MISSED), "gold.conllu")
    panel = opened(window, "regression")
    turn_to(panel, "Errors")
    click_row(panel.errors.groups, cells(panel.errors.groups, 1).index("object"))
    turn_to(panel, "Scores")
    click_row(panel.scores.labels, cells(panel.scores.labels, 0).index("nsubj"), 6)
    settle(session)
    assert cells(panel.errors.errors, 0) == ["3", "4"] and (workspace.place.index, workspace.difference.word) == (2, 0)


def test_the_errors_of_one_label_are_listed_until_escape(window, session, workspace):
    panel = opened(window, "regression")
    turn_to(panel, "Errors")
    view = panel.errors
    pick(view.grouping, "By tag pattern")
    pick(view.label, "obj")
    settle(session)
    assert cells(view.errors, 1) == ["wrong obj"] and workspace.place.index == 2
    view.errors.setFocus()
    keys(session, view.errors, "Esc")
    assert sorted(cells(view.errors, 1)) == ["missed nsubj", "wrong obj"] and view.label.currentText() == "All labels"


def test_the_inspector_leaves_out_the_words_under_an_arc(window, session, load):
    load(TREEBANK_GRAMMAR.replace("never: X -> Y", "adverb: ADV -> Y"), treebank(MISSED), "gold.conllu")
    keys(session, window, "Ctrl+J")
    shown = texts(opened(window, "inspector").canvas)
    assert "np" in shown and "adverb" not in shown


def test_a_predicate_taken_for_the_subject_of_its_copula_is_shown_with_that_copula(window, session, load):
    load(TREEBANK_GRAMMAR, treebank("aim/NOUN/0/root was/VERB/1/cop"), "gold.conllu")
    panel = opened(window, "regression")
    pick(panel.scoring.manner, "Lenient")
    turn_to(panel, "Errors")
    assert cells(panel.errors.errors, 2) == ["aim ← was"]


def test_the_inspector_shows_the_match_that_made_a_wrong_arc(window, session, load):
    load(TREEBANK_GRAMMAR, treebank("dogs/NOUN/2/nsubj eat/VERB/0/root nights/NOUN/1/nmod"), "gold.conllu")
    keys(session, window, "Ctrl+J")
    assert any(line.startswith("object matches") for line in lines(opened(window, "inspector").canvas))
