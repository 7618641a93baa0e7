"""Making gold data: brackets by mouse and keyboard, reviewed marks, and never losing any of it."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from chunkwright.formats import show
from chunkwright.gui.backups import orphans
from chunkwright.gui.regression.gold.layout import Bracket
from chunkwright.gui.regression.panel import RegressionPanel
from chunkwright.gui.workspace.settings import user_folder
from tests.gui.driving import answer, button, click, click_row, in_dialog, pick_file, press, settle, type_text
from tests.gui.regressing import GOLD, GRAMMAR, PLAIN, drag, opened, turn_to


def annotating(window, load, kind="Nested phrases", text=PLAIN):
    load(GRAMMAR, text)
    panel = opened(window, "regression")
    turn_to(panel, "Gold")
    answer(kind)
    click(panel.gold.page.button)
    settle(window.session)
    return panel


@pytest.fixture
def panel(window, load):
    return annotating(window, load)


def shown(panel):
    return show(panel.gold.canvas.sentence)


def word(canvas, at):
    return canvas.point_of(canvas.picture.words[at])


def bracket(canvas, phrase, opens):
    return canvas.point_of(canvas.bracket_rect(Bracket(phrase, opens)))


def keys(widget, sequence):
    for key in sequence.split():
        press(widget, key)


def copies():
    return sorted((user_folder("state") / "recovery").glob("*.gold"))


def test_brackets_are_drawn_moved_relabelled_and_removed_with_the_mouse(panel):
    canvas = panel.gold.canvas
    assert shown(panel) == "[NP the dog NP] [NP house NP] burns"
    click(canvas.viewport(), bracket(canvas, 1, True))
    click(button(panel.gold, "Remove the phrase"))
    drag(canvas.viewport(), bracket(canvas, 0, False), word(canvas, 2))
    assert shown(panel) == "[NP the dog house NP] burns"
    drag(canvas.viewport(), word(canvas, 2), word(canvas, 1))
    assert shown(panel) == "[NP the [NP dog house NP] NP] burns"
    QTest.mouseDClick(canvas.viewport(), Qt.MouseButton.LeftButton, pos=bracket(canvas, 1, True))
    type_text(panel.gold.label, "NOM\n")
    assert shown(panel) == "[NP the [NOM dog house NOM] NP] burns"
    drag(canvas.viewport(), word(canvas, 2), word(canvas, 3))
    assert shown(panel) == "[NP the [NOM dog house NOM] NP] burns" and "overlap" in panel.gold.help.whole


def test_the_keyboard_does_the_same_with_undo_and_only_reviewed_sentences_are_scored(window, panel):
    canvas = panel.gold.canvas
    keys(canvas, "Right Right Space Del Home Space Shift+Right End")
    type_text(canvas, "V")
    type_text(panel.gold.label, "P\n")
    assert shown(panel) == "[NP the dog house NP] [VP burns VP]" and canvas.hasFocus()
    keys(canvas, "Ctrl+Z Ctrl+Z")
    assert shown(panel) == "[NP the dog NP] house burns" and window.area.editor.source == GRAMMAR
    keys(canvas, "Ctrl+Shift+Z")
    settle(window.session)
    assert panel.scoring.summary.whole == "1 passed"
    keys(canvas, "Ctrl+Return Ctrl+Return")
    settle(window.session)
    assert shown(panel) == "[NP she NP] sings" and "2 of 3 reviewed" in panel.gold.state.whole
    assert panel.scoring.summary.whole == "F 57.14  ·  1 of 2 gold sentences right  ·  1 passed"
    keys(canvas, "Up Ctrl+Shift+Return")
    assert panel.gold.desk.document.reviewed == [0]


def test_a_chunk_takes_the_place_of_those_under_it(window, load):
    panel = annotating(window, load, "Flat chunks")
    keys(panel.gold.canvas, "Shift+Right Shift+Right Return")
    assert shown(panel) == "[NP the dog house NP] burns"
    keys(panel.gold.canvas, "Esc End")
    type_text(panel.gold.canvas, "p")
    type_text(panel.gold.label, "p\n")
    assert shown(panel) == "[NP the dog house NP] [PP burns PP]"
    keys(panel.gold.canvas, "Down")
    assert shown(panel) == "[NP a big cat NP] sleeps" and window.session.workspace.place.index == 1


def test_right_to_left_words_run_from_the_right(window, load):
    panel = annotating(window, load, text="הוא/PRON ראה/VERB אור/ADV\n")
    canvas = panel.gold.canvas
    assert word(canvas, 0).x() > word(canvas, 1).x()
    keys(canvas, "Left Shift+Left Return")
    assert shown(panel) == "[NP הוא NP] [NP ראה אור NP]"


def test_saving_adds_the_file_to_the_tests_and_spares_a_change_on_disk(window, panel, tmp_path):
    path, canvas = tmp_path / "mine.gold", panel.gold.canvas
    keys(canvas, "Ctrl+Return")
    pick_file(path)
    press(canvas, "Ctrl+S")
    settle(window.session)
    assert "reviewed: [NP the/DET dog/NOUN NP] [NP house/NOUN NP] burns/VERB\ndraft: " in path.read_text()
    assert (
        list(panel.evaluator.files) == [str(path)]
        and "1 of 1 gold sentences right  ·  1 passed" in panel.scoring.summary.whole
        and not copies()
    )
    path.write_text(theirs := path.read_text() + "# theirs\n")
    keys(canvas, "Ctrl+Return")
    seen = answer("Cancel")
    press(canvas, "Ctrl+S")
    assert "changed on disk" in seen[0] and path.read_text() == theirs
    answer("Overwrite")
    press(canvas, "Ctrl+S")
    assert path.read_text().count("reviewed:") == 2


def test_closing_asks_about_unsaved_gold(window, panel, tmp_path):
    keys(panel.gold.canvas, "Ctrl+Return")
    seen = answer("Cancel")
    assert not window.close() and "text.gold" in seen[0]

    def save(box):
        pick_file(tmp_path / "kept.gold")
        click(button(box, "Save"))

    in_dialog(save)
    assert window.close() and "reviewed:" in (tmp_path / "kept.gold").read_text()


def another_panel(window):
    panel = RegressionPanel(window.session)
    list(panel.making())
    return panel


def test_unsaved_gold_is_offered_after_a_crash(window, panel):
    keys(panel.gold.canvas, "Space Del Ctrl+Return")
    settle(window.session)
    [copy] = copies()
    assert not another_panel(window).notices.texts()
    left_behind = copy.with_name("text.0000.gold")
    left_behind.write_bytes(copy.read_bytes())
    assert orphans("gold") == [left_behind]
    after = another_panel(window)
    after.show()
    click(button(after.notices, "Recover"))
    settle(window.session)
    assert shown(after) == "the dog [NP house NP] burns" and after.gold.desk.unsaved
    answer("Discard")
    assert after.may_close() and not left_behind.exists()


def test_accepting_a_gold_sentence_changes_a_copy_and_never_the_corpus(window, load, tmp_path):
    load(GRAMMAR, GOLD, "gold.brackets")
    panel = opened(window, "regression")
    click_row(panel.tests.table, 0, 1)
    press(panel.tests.table, "E")
    settle(window.session)
    assert panel.gold.isVisible() and shown(panel) == "[NP the dog house NP] burns"
    turn_to(panel, "Tests")
    click_row(panel.tests.table, 0, 1)
    press(panel.tests.table, "A")
    settle(window.session)
    assert (
        panel.scoring.summary.whole == "F 100.00  ·  5 of 5 gold sentences right  ·  1 passed"
        and panel.gold.desk.unsaved
    )
    assert (tmp_path / "gold.brackets").read_text() == GOLD
