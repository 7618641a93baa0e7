"""Write, Debug and Evaluate on a laptop's screen, and getting about in them."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDockWidget, QMainWindow, QWidget

from chunkwright.gui.regression.errors_view import DEBUG
from chunkwright.gui.session import Session
from chunkwright.gui.shell.window import MainWindow
from chunkwright.gui.workspace.state import Selection
from tests.gui.debugging import MISSED, RIGHT, TREEBANK_GRAMMAR, WRONG, click_link, lines, texts, treebank
from tests.gui.driving import (
    button,
    cells,
    choose,
    click,
    click_row,
    in_dialog,
    keys,
    put_cursor,
    settle,
    type_text,
    wait_until,
)
from tests.gui.regressing import edit, opened, pick


@pytest.fixture
def workspace(window, load):
    return load(TREEBANK_GRAMMAR + "# and so on\n" * 60, treebank(RIGHT, *[MISSED] * 14, WRONG), "gold.conllu")


def in_front(window):
    return {name for name, dock in window.docks.by_name.items() if dock.in_front}


def reopened(window):
    window.close()
    again = MainWindow(Session())
    assert again.restore_layout()
    again.show()
    settle(again.session)
    return again


def test_a_first_start_shows_the_greek_example_in_brackets(window):
    window.opening.resume()
    settle(window.session)
    result = window.docks.by_name["result"].built
    assert result.in_sight and "NP" in texts(result.canvas) and window.area.editor.file.name == "greek-np.cascade"


def test_write_has_thirty_lines_and_says_what_the_last_edit_fixed_and_broke(window, session, workspace):
    assert (window.width(), window.height()) == (1366, 768)
    assert len(list(window.area.editor.lines_in_view())) > 30
    status = window.status
    edit(session, "s=NP v=VERB", "s=NP ADV v=VERB")
    assert (status.fixed.text(), status.broke.text()) == ("fixed 14 errors", "made 1 error, broke 1 test")
    assert status.score.text() == "F 90.91 (+70.91)"
    edit(session, "# and so on", "# a comment changes nothing")
    click(status.fixed)
    settle(session)
    assert workspace.place.index == 1 and len(window.docks.show("sentences").table.rows) == 14
    click(status.broke)
    settle(session)
    assert (workspace.place.index, workspace.selection, window.docks.layout.name) == (0, Selection(1, 2), "Write")
    assert "1 dog missed: nsubj of chased why? new" in " ".join(lines(window.docks.by_name["result"].built.canvas))


def test_evaluate_has_twelve_errors_beside_the_chosen_sentence_and_its_rule(window, session, workspace):
    keys(session, window, "Ctrl+3")
    errors = window.docks.by_name["regression"].built.errors
    table = errors.errors
    assert table.hasFocus() and len(table.rows) == 14
    assert table.viewport().rect().contains(table.visualRect(table.model().index(11, 0)))
    keys(session, table, "Down")
    assert (workspace.place.index, workspace.selection) == (2, Selection(0, 3))
    click_row(errors.groups, cells(errors.groups, 1).index("object"))
    settle(session)
    result = window.docks.by_name["result"].built
    assert result.in_sight and "night: obj of came here" in result.canvas.accessibleDescription()
    assert window.area.editor.rule == "object" and workspace.difference.word == 2
    click_row(table, 0, DEBUG)
    settle(session)
    assert window.docks.layout.name == "Debug" and workspace.step.rule == "object"
    keys(session, window, "Alt+Left")
    assert window.docks.layout.name == "Evaluate"


def test_lenient_scoring_is_chosen_in_the_window_and_remembered(window, session, load):
    copula = "dogs/NOUN/3/nsubj are/VERB/3/cop loud/ADJ/0/root"
    workspace = load(TREEBANK_GRAMMAR, treebank(copula), "gold.conllu")
    panel = opened(window, "regression")
    assert workspace.f1 == 0 and len(workspace.traced.gold.differences) == 1
    pick(panel.scoring.manner, "Lenient")
    settle(session)
    assert window.status.score.text() == "F 100.00, lenient" and workspace.traced.gold.differences == []
    load(TREEBANK_GRAMMAR, treebank(copula), "gold.conllu")
    assert panel.scoring.manner.currentData() == "lenient" and panel.scoring.summary.whole.startswith(
        "F 100.00, lenient"
    )


def test_gold_sentences_with_errors_are_not_listed_as_failed_tests(window, workspace):
    tests = opened(window, "regression").tests
    listed = [tests.filter.itemText(at) for at in range(tests.filter.count())]
    assert "Failed (0)" in listed and tests.filter.currentText() == "Gold with errors (15)"


def test_a_link_moves_to_the_fitting_layout_and_a_look_up_opens_in_place(window, session, workspace):
    assert in_front(window) == {"outline", "sentences", "result", "inspector"}
    keys(session, window, "Ctrl+Shift+F")
    assert window.docks.layout.name == "Write" and "concordance" in in_front(window)
    choose(window, "Coverage")
    dock = window.docks.by_name["coverage"]
    assert in_front(window) & {"coverage", "concordance"} == {"coverage"}
    click(next(it for it in dock.findChildren(QWidget) if it.accessibleName() == "Close Coverage"))
    assert "coverage" not in in_front(window)
    keys(session, window, "F8")
    assert in_front(window) == {"debugger", "inspector"}
    assert window.docks.by_name["debugger"].width() > 0.98 * window.width()
    keys(session, window, "F6")
    assert in_front(window) == {"regression", "result"}
    assert window.docks.by_name["order"].built is None, "a panel behind a tab is not built"


def test_any_panel_is_maximised_and_put_back(window, session, workspace):
    for name, dock in window.docks.by_name.items():
        window.docks.focus(name)
        settle(session)
        before = in_front(window), dock.size()
        window.docks.toggle_maximised(dock)
        settle(session)
        assert in_front(window) == {name} and not window.area.isVisible()
        assert dock.width() > 0.98 * window.width() and dock.height() > 0.85 * window.height()
        keys(session, window, "Ctrl+Shift+M")
        assert (in_front(window), dock.size()) == before and window.area.isVisible()
    keys(session, window, "Ctrl+1", "Ctrl+Shift+M")
    assert in_front(window) == set() and window.area.isVisible()
    keys(session, window, "Ctrl+2", "Ctrl+Shift+M")
    assert in_front(window) == {"debugger"}
    click_link(session, window.docks.show("debugger").canvas, lambda link: link.rule == "np")
    assert window.area.editor.hasFocus() and window.docks.maximised is None


def test_each_layout_remembers_its_own_arrangement(window, session):
    window.docks.by_name["outline"].hide()
    keys(session, window, "Ctrl+2")
    window.resizeDocks([window.docks.by_name["debugger"]], [300], Qt.Orientation.Vertical)
    settle(session)
    keys(session, window, "Ctrl+Shift+M")
    again = reopened(window)
    assert again.docks.layout.name == "Debug" and again.area.isVisible()
    assert again.docks.by_name["debugger"].height() == 300
    choose(again, "Write")
    assert in_front(again) == {"sentences", "result", "inspector"}
    assert not again.menus.actions["Earlier arrangement"].isVisible()
    again.shut_down()


def test_the_arrangement_saved_by_the_first_release_is_kept_as_a_fourth_layout(session, qtbot):
    old, version = QMainWindow(), 1353051766
    qtbot.addWidget(old)
    old.setCentralWidget(QWidget())
    names = "outline sentences debugger inspector regression concordance order suggestions coverage tags problems"
    for name in names.split():
        old.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, dock := QDockWidget(objectName=name))
        dock.setVisible(name in ("debugger", "tags"))
    old.show()
    for name, state in (("geometry", old.saveGeometry()), ("layout", old.saveState(version))):
        session.settings.set(name, bytes(state.toBase64().data()).decode())
    window = MainWindow(session)
    assert window.restore_layout()
    window.show()
    settle(session)
    assert in_front(window) == {"debugger", "tags"}
    choose(window, "Why not?")
    assert in_front(window) == {"debugger", "tags", "why_not"}
    window.docks.by_name["why_not"].hide()
    choose(window, "Write")
    again = reopened(window)
    assert again.docks.layout.name == "Write"
    choose(again, "Earlier arrangement")
    assert in_front(again) == {"debugger", "tags"}
    again.shut_down()


def go_to_anything(window, text):
    in_dialog(lambda palette: type_text(palette.line, text + "\n"))
    keys(window.session, window, "Ctrl+P")
    settle(window.session)


def test_the_palette_finds_rules_sentences_and_commands_and_back_retraces_the_way(window, session, workspace):
    editor = window.area.editor
    go_to_anything(window, "OBJEC")
    assert editor.rule == "object"
    go_to_anything(window, "story-16")
    go_to_anything(window, "2")
    go_to_anything(window, "level nouns")
    assert (workspace.place.index, editor.textCursor().block().text()) == (1, "level nouns;")
    editor.put(0, 0, "# A new first line.\n")
    keys(session, window, "Alt+Left")
    assert (workspace.place.index, editor.rule) == (1, "object")
    keys(session, window, "Alt+Left")
    assert workspace.place.index == 15
    keys(session, window, "Alt+Left", "Alt+Right", "Alt+Right")
    assert workspace.place.index == 1
    go_to_anything(window, "evalu")
    assert window.docks.layout.name == "Evaluate"


def test_the_outline_is_filtered(window, session, workspace):
    outline = window.docks.show("outline")
    type_text(outline.filter, "JECT")
    assert cells(outline.table, 0) == ["grammar.cascade", "functions", "subject", "object"]
    keys(session, outline.filter, "Return")
    assert window.area.editor.rule == "subject"
    outline.filter.clear()
    assert "np" in cells(outline.table, 0)
    click(button(window, "Debug"))
    assert window.docks.layout.name == "Debug"


def test_the_cursor_stays_in_view_in_every_layout(window, session, workspace):
    editor = window.area.editor
    put_cursor(editor, "# and so on", 20 * len("# and so on\n"))
    for key in ("Ctrl+2", "Ctrl+3", "Ctrl+1"):
        keys(session, window, key)
        assert editor.viewport().rect().contains(editor.cursorRect())


def test_why_not_borrows_room_from_the_debugger_and_gives_it_back(window, session, workspace):
    keys(session, window, "Ctrl+2")
    debugger, height = window.docks.by_name["debugger"], window.docks.by_name["debugger"].height()
    opened(window, "why_not")
    assert debugger.height() < 0.8 * height
    window.docks.by_name["why_not"].hide()
    settle(session)
    assert abs(debugger.height() - height) <= 2


def test_a_lone_edit_is_scored_at_once_and_quick_keys_count_as_one_edit(window, session, workspace):
    session.pipeline._pause.timeout.disconnect()  # The pause after typing never ends.
    session.pipeline._pause.timeout.connect(session.pipeline._pause.start)
    editor = window.area.editor
    put_cursor(editor, "s=NP v=VERB", len("s=NP "))
    editor.insertPlainText("ADV? ")
    wait_until(lambda: session.evaluator.current)
    assert window.status.fixed.text() == "fixed 14 errors"
    editor.insertPlainText("X? ")
    wait_until(lambda: workspace.fresh and session.jobs.idle)
    assert workspace.behind
    settle(session)
    assert window.status.fixed.text() == "fixed 14 errors" and len(workspace.parsed.changed) == 14
    editor.insertPlainText("Y? ")
    settle(session)
    assert not window.status.fixed.isVisible() and not workspace.parsed.changed
