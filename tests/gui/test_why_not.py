"""From a missed relation to the line that has to change, and on to the new score."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from chunkwright.gui.debugger.why_picture import EntryOffer, SentenceLink
from chunkwright.gui.regression.errors_view import WHY
from chunkwright.gui.workspace.differences import Difference
from chunkwright.gui.workspace.state import Place, Scoring
from chunkwright.model.trace import CausalStep
from tests.gui.debugging import click_link, drag_over, lines, show_view, treebank, why_not
from tests.gui.driving import button, click, click_row, keys, settle
from tests.gui.regressing import opened, pick, turn_to

WORDS = 'list Transitive = "eat" "see";\n'
GRAMMAR = """\
include "words.cascade";
relation SUBJ(dependent, head) = nsubj;
relation OBJ(dependent, head) = obj;
define Taking = VERB[Trans=Yes];

level marks;
  transitive: v=VERB[lemma in Transitive] -> set v[Trans=Yes];
level functions in order;
  subject: s=NOUN v=(VERB | AUX) -> relate SUBJ(s, v);
  object: v=Taking o=NOUN -> relate OBJ(o, v);
"""
GOLD = treebank(
    "cats/NOUN/2/nsubj eat/VERB/0/root fish/NOUN/2/obj",
    "cats/NOUN/2/nsubj chase/VERB/0/root mice/NOUN/2/obj",
    "dogs/NOUN/2/nsubj chase/VERB/0/root cats/NOUN/2/obj",
)
COPULA = treebank("cats/NOUN/3/nsubj are/AUX/3/cop small/ADJ/0/root")


def loaded(load, tmp_path, gold=GOLD):
    (tmp_path / "words.cascade").write_text(WORDS)
    return load(GRAMMAR, gold, "gold.conllu")


def ask_about_first_missed(session, window):
    panel = opened(window, "regression")
    turn_to(panel, "Errors")
    errors = panel.errors
    pick(errors.grouping, "By tag")
    for row, group in enumerate(errors.patterns.rows):
        if group.mistakes[0].kind == "missed":
            click_row(errors.patterns, row)
            break
    click_row(errors.errors, 0, WHY)
    settle(session)
    return why_not(window)


def step(name):
    return lambda link: isinstance(link.value, CausalStep) and link.value.name == name


def cursor_line(window):
    return window.area.editor.textCursor().block().text().strip()


def test_three_clicks_lead_from_an_error_through_its_root_to_the_new_score(session, window, load, tmp_path):
    workspace = loaded(load, tmp_path)
    assert workspace.f1 == 0.8
    panel = ask_about_first_missed(session, window)
    assert [cause.name for cause in panel.answers[0].causes] == ["Taking", "transitive", "Transitive"]
    assert "Add “chase” to Transitive would fix 2 sentences and break 0 (F 80.00 → 100.00)" in " ".join(
        lines(panel.canvas)
    ).replace("\u2068", "").replace("\u2069", "")
    click_link(session, panel.canvas, step("Transitive"))
    assert cursor_line(window) == WORDS.strip()
    click_link(session, panel.canvas, lambda link: isinstance(link.value, EntryOffer))
    assert cursor_line(window) == 'list Transitive = "eat" "see" "chase";'
    assert workspace.f1 == 1 and panel.answers[0].reason == "matched"
    keys(session, window.area.editor, "Ctrl+Z")
    assert workspace.f1 == 0.8 and panel.answers[0].reason == "item"


def test_each_step_and_each_fixed_sentence_is_a_link(session, window, load, tmp_path):
    workspace = loaded(load, tmp_path)
    panel = ask_about_first_missed(session, window)
    for name in ("Taking", "transitive"):
        click_link(session, panel.canvas, step(name))
        assert name in cursor_line(window).split("=")[0]
    click_link(session, panel.canvas, lambda link: link.value == SentenceLink(2))
    assert workspace.place.index == 2 and panel.answers == []


def test_two_words_and_a_type_are_asked_about_until_the_selection_moves(session, window, load, tmp_path):
    debugger = opened(window, "debugger")
    (tmp_path / "words.cascade").write_text(WORDS)
    load(GRAMMAR, "cats/NOUN chase/VERB[lemma=chase] mice/NOUN\n")
    drag_over(session, debugger.canvas, 1, 2)
    click(button(debugger, "Why not?"))
    settle(session)
    panel = why_not(window)
    QTest.keyClicks(panel.kind, "obj")
    settle(session)
    assert "only after its head" in panel.answers[0].message
    QTest.mouseClick(button(panel, "Swap dependent and head"), Qt.MouseButton.LeftButton)
    settle(session)
    assert panel.answers[0].entry == ("Transitive", "chase") and "would change 1 sentence" in " ".join(
        lines(panel.canvas)
    )
    drag_over(session, debugger.canvas, 0, 1)
    assert panel.kind.currentIndex() == 0
    assert (panel.answers[0].asked, panel.answers[0].reason) == ("subject", "matched")


def test_a_click_on_a_missed_gold_arc_asks(session, window, load, tmp_path):
    debugger = opened(window, "debugger")
    session.go_to(Place(loaded(load, tmp_path).corpus, 1))
    show_view(session, debugger, "Arcs")
    click_link(session, debugger.canvas, lambda link: isinstance(link.value, Difference))
    assert why_not(window).isVisible() and why_not(window).answers[0].entry == ("Transitive", "chase")


def test_a_miss_that_lenient_scoring_forgives_says_so(session, window, load, tmp_path):
    loaded(load, tmp_path, COPULA)
    panel = ask_about_first_missed(session, window)
    assert lines(panel.canvas)[0].startswith("Lenient scoring would count this as right")
    assert "recorded SUBJ(cats, are) instead" in panel.answers[0].message
    session.evaluator.score(Scoring(lenient=True))
    settle(session)
    assert panel.answers[0].reason == "matched"
