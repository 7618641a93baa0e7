"""Whole tasks in the debugger, by mouse and keyboard."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from chunkwright.gui.workspace.state import Position, Selection
from tests.gui.debugging import click_link, drag_over, lines, link_point, texts, why_not, word_point
from tests.gui.driving import GRAMMAR, button, click, in_dialog, keys, settle, type_text

GREEDY = """\
level nouns;
  np: DET? NOUN -> NP;

level clitics;
  # Wrong: it also takes the pronoun before a verb.
  stray: n=NP PRON -> extend n;
"""
CLITICS = "ο/DET φίλος/NOUN μας/PRON μίλησε/VERB\nβρέχει/VERB\nτο/DET σπίτι/NOUN μας/PRON ./PUNCT\n"


@pytest.fixture
def debugger(window):
    return window.docks.show("debugger")


def cursor_line(window):
    return window.area.editor.textCursor().block().text().strip()


def test_find_a_wrong_bracket_reach_its_rule_mend_it_and_see_the_change(session, window, debugger, load):
    workspace = load(GREEDY, CLITICS)
    assert debugger.canvas.accessibleDescription() == "[NP ο φίλος μας NP] μίλησε"

    click_link(session, debugger.canvas, lambda link: link.selection == Selection(0, 3, "NP"))
    editor = window.area.editor
    assert editor.hasFocus()
    assert cursor_line(window).startswith("stray:")

    keys(session, editor, "End", "Left")
    type_text(editor, " unless _ VERB")
    settle(session)
    assert debugger.canvas.accessibleDescription() == "[NP ο φίλος NP] μας μίλησε"
    assert not [it for it in debugger.canvas.picture.targets() if it.link and it.link.rule == "stray"]
    assert workspace.parsed.changed == (0,)


def test_a_bracket_of_an_earlier_shape_leads_to_the_earlier_rule_and_its_match(session, window, debugger, load):
    workspace = load(GREEDY, CLITICS)
    point = link_point(debugger.canvas, lambda link: link.selection == Selection(0, 2, "NP"))
    click(debugger.canvas.viewport(), point)
    settle(session)
    assert cursor_line(window).startswith("np:")
    assert workspace.position == Position(0)
    QTest.mouseDClick(debugger.canvas.viewport(), Qt.MouseButton.LeftButton, pos=point)
    assert workspace.position == Position(0, 0)


def test_stepping_by_level_match_and_item_with_the_editor_following(session, window, debugger, load):
    workspace = load()
    keys(session, window, "F11")
    assert debugger.moment.brackets == "το μικρό παιδί γελά"
    keys(session, window, "F11")
    assert debugger.moment.brackets == "το [AP μικρό AP] παιδί γελά"
    assert cursor_line(window) == "level adjectives;"
    keys(session, window, "F7", "F7")
    assert workspace.position == Position(1, 0, 1)
    assert debugger.moment.brackets == "το [AP μικρό AP] παιδί γελά"
    assert debugger.account.whole == "full, item 2 of 3: takes “μικρό” as AP; still possible: Acc Sing or Nom Sing"
    assert cursor_line(window).startswith("full:")
    keys(session, window, "F8")
    assert debugger.moment.brackets == "[NP το [AP μικρό AP] παιδί NP] γελά"
    assert debugger.controls.where.whole == "nouns · full · match 1 of 1"
    keys(session, window, "Shift+F7")
    assert workspace.position == Position(1, 0, 2)
    keys(session, window, "Shift+F8")
    assert cursor_line(window).startswith("ap:")
    keys(session, window, "Shift+F11", "Shift+F11")
    assert workspace.position == Position(-1)
    keys(session, debugger.controls.slider, "End")
    assert workspace.position is None


def test_a_breakpoint_runs_through_the_text_in_both_directions(session, window, debugger, load):
    workspace = load(GREEDY, CLITICS)
    said = []
    session.message.connect(said.append)
    session.toggle_breakpoint("stray")
    stops = []
    for key in ("F5", "F5", "F5", "Shift+F5", "Shift+F5"):
        keys(session, window, key)
        stops.append((workspace.place.index, workspace.step.rule))
    assert stops == [(index, "stray") for index in (0, 2, 0, 2, 0)]
    assert "stray: no further match, so this is the first again." in said


def test_a_breakpoint_on_a_marker_at_the_end_of_a_sentence(session, window, debugger, load):
    workspace = load("level a; X -> insert M after; level b; gone: m=M -> delete m;", "a/A\nx/X\nb/A\n")
    session.toggle_breakpoint("gone")
    for _ in range(2):
        keys(session, window, "F5")
        assert (workspace.place.index, workspace.step.rule) == (1, "gone")


def test_a_breakpoint_that_never_fires_says_so(session, window, debugger, load):
    load(GREEDY + "never: ADJ -> AP;", CLITICS)
    said = []
    session.message.connect(said.append)
    session.toggle_breakpoint("never")
    keys(session, window, "F5")
    assert said == ["never: no match in this text."]


def test_words_and_phrases_are_selected_by_keyboard(session, window, debugger, load):
    workspace = load()
    canvas = debugger.canvas
    canvas.setFocus()
    keys(session, canvas, "Right", "Right", "Shift+Right", "Shift+Right", "Shift+Left")
    assert workspace.selection == Selection(1, 3)
    keys(session, canvas, "Ctrl+C")
    assert QApplication.clipboard().text() == "μικρό παιδί"
    keys(session, canvas, "Left", "Right", "Space")
    assert workspace.selection == Selection(1, 2, "AP")
    keys(session, canvas, "Space", "Return")
    assert workspace.selection == Selection(0, 3, "NP")
    assert cursor_line(window).startswith("full:")


def test_why_not_names_the_clash_and_follows_the_mending(session, window, debugger, load):
    workspace = load()
    keys(session, window, "Ctrl+Down")
    drag_over(session, debugger.canvas, 1, 0)
    click(button(debugger, "Why not?"))
    settle(session)
    answer = why_not(window).answers[0]
    assert (answer.asked, answer.reason, answer.word) == ("full", "agreement", 1)
    assert "the words so far are Gen" in " ".join(lines(why_not(window).canvas))
    assert workspace.attempt is answer

    session.set_text(workspace.main, GRAMMAR.replace("Case Number", "Gender"))
    settle(session)
    assert why_not(window).answers[0].reason == "matched"
    keys(session, why_not(window).canvas, "Esc")
    assert not why_not(window).isVisible()
    assert workspace.attempt is None


def test_why_not_asks_about_any_rule(session, window, debugger, load):
    load()
    click(debugger.canvas.viewport(), word_point(debugger.canvas, 3))
    keys(session, debugger.canvas, "Return")
    assert why_not(window).answers == []
    keys(session, why_not(window).rule, "Down")
    assert [(it.asked, it.reason) for it in why_not(window).answers] == [("ap", "item")]


def test_a_selection_becomes_a_rule(session, debugger, load):
    workspace = load(GRAMMAR, "βρέχει/VERB πολύ/ADV\n")
    drag_over(session, debugger.canvas, 0, 1)
    in_dialog(lambda dialog: (settle(session), dialog.accept()))
    click(button(debugger, "Make a rule"))
    settle(session)
    assert "VERB ADV -> " in workspace.texts()[workspace.main]
    assert [(it.start, it.end) for it in debugger.moment.sentence.phrases] == [(0, 2)]


def try_sentence(session, window, debugger, text):
    keys(session, window, "Ctrl+K")
    type_text(debugger.bar.line, text + "\n")
    settle(session)


def test_a_typed_sentence_is_tagged_or_takes_its_tags_from_the_open_text(session, window, debugger, load):
    workspace = load()
    keys(session, window, "Ctrl+Down")
    try_sentence(session, window, debugger, "a/DET <b>/NOUN")
    assert debugger.moment.brackets == "[NP a <b> NP]"
    try_sentence(session, window, debugger, "Το παιδί χορεύει")
    assert debugger.moment.brackets == "[NP Το παιδί NP] χορεύει"
    assert debugger.bar.remark.text().startswith("No tag for χορεύει")
    try_sentence(session, window, debugger, "a/DET b c/NOUN")
    assert "has no tag" in debugger.bar.remark.text()
    assert debugger.bar.line.cursorPosition() == 6
    click(button(debugger, "Back to sentence 2"))
    assert (workspace.place.corpus, workspace.place.index) == (workspace.corpus, 1)


def test_pasted_raw_text_goes_through_the_tagger(session, debugger, load, tmp_path):
    from chunkwright.formats import ReadOptions

    workspace = load()
    (tmp_path / "words.tsv").write_text("the\tDET\ndog\tNOUN\nbarks\tVERB\n.\tPUNCT\n")
    session.set_corpus(workspace.corpus, ReadOptions(tagger=str(tmp_path / "words.tsv")))
    settle(session)
    QApplication.clipboard().setText("the dog\nbarks.")
    debugger.canvas.setFocus()
    keys(session, debugger.canvas, "Ctrl+V")
    assert debugger.moment.brackets == "[NP the dog NP] barks ."


def test_the_last_good_result_stays_and_an_empty_debugger_says_what_to_do(session, debugger, load):
    load(GRAMMAR, None)
    assert "type a sentence" in debugger.views.hint
    workspace = load()
    session.set_text(workspace.main, GRAMMAR + "(")
    settle(session)
    assert "NP" in texts(debugger.canvas)
    assert not debugger.views.hint


def test_the_context_menu_is_about_the_bracket_under_it(session, debugger, load):
    workspace = load(GREEDY, CLITICS)
    viewport, point = debugger.canvas.viewport(), link_point(debugger.canvas, lambda link: link.rule == "stray")
    QApplication.sendEvent(viewport, QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, point))
    menu = QApplication.activePopupWidget()
    action = next(it for it in menu.actions() if it.text() == "Set a breakpoint on stray")
    click(menu, menu.actionGeometry(action).center())
    assert workspace.breakpoints == {"stray"}


COHORTS = '"<the>"\n\t"the" DET\n"<dogs>"\n\t"dog" NOUN pl\n\t"dog" VERB\n'


@pytest.mark.parametrize(
    "text",
    ["^the/the<DET>$ ^dogs/dog<NOUN><pl>/dog<VERB>$", COHORTS, " ".join(COHORTS.split())],
    ids=["apertium", "cg3", "cg3 on one line"],
)
@pytest.mark.parametrize("opener", ["", "Ctrl+K"])
def test_an_analysers_output_is_pasted(session, window, debugger, load, text, opener):
    workspace = load()
    QApplication.clipboard().setText(text)
    if opener:
        keys(session, window, opener)
        keys(session, debugger.bar.line, "Ctrl+V", "Return")
    else:
        debugger.canvas.setFocus()
        keys(session, debugger.canvas, "Ctrl+V")
    assert debugger.moment.brackets == "[NP the dogs NP]"
    assert [(it.lemma, it.tag) for it in workspace.trace.input.tokens[1].readings] == [("dog", "NOUN"), ("dog", "VERB")]


def test_apertiums_tags_are_decoded_for_a_text_with_universal_ones(session, window, debugger, load):
    load()
    keys(session, window, "Ctrl+K")
    type_text(debugger.bar.line, "^el/el<det><m><sg>$ ^perro/perro<n><m><sg>$\n")
    settle(session)
    assert debugger.moment.brackets == "[NP el perro NP]"


def test_why_not_forgets_the_rule_asked_about_once_other_words_are_selected(session, window, debugger, load):
    workspace = load()
    click(debugger.canvas.viewport(), word_point(debugger.canvas, 3))
    keys(session, debugger.canvas, "Return")
    panel = why_not(window)
    keys(session, panel.rule, "Down")
    click_link(session, panel.canvas, lambda link: link.rule == "ap")
    session.set_text(workspace.main, GRAMMAR.replace("ADV*", "ADV?"))
    settle(session)
    assert [it.asked for it in panel.answers] == ["ap"], "an edit keeps the question"
    drag_over(session, debugger.canvas, 0, 2)
    assert panel.rule.currentIndex() == 0 and (panel.answers[0].asked, panel.answers[0].reason) == ("full", "matched")
    session.select_rule("ap")
    drag_over(session, debugger.canvas, 3, 3)
    assert panel.answers == []
