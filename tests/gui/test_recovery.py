"""Work that a killed window left behind never replaces what was saved after it."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from chunkwright.formats import ReadOptions
from chunkwright.gui.application import open_first
from chunkwright.gui.dialogs.conflicts import ConflictsDialog
from chunkwright.gui.workspace.settings import user_folder
from tests.gui.driving import answer, button, click, in_dialog, pick_file, press, settle, type_text, wait_until
from tests.gui.regressing import SUITE, opened

FILES = {
    "g.cascade": 'include "words.cascade";\nlevel a;\n  np: Noun -> NP;\n',
    "words.cascade": "define Noun = NOUN;\n",
    "g.suite": SUITE,
    "g.gold": "chunkwright gold 1\nphrases: nested\n\ndraft: [NP dogs/NOUN NP]\ndraft: [NP cats/NOUN NP]\n",
}
TEXTS = ["g.cascade", "words.cascade", "g.suite"]
DOOMED_WINDOW = """
import sys
from pathlib import Path
from chunkwright.gui import application
from chunkwright.gui.workspace.settings import user_folder
from chunkwright.model.errors import Span
from tests.gui.driving import press, settle, type_text, wait_until
from tests.gui.regressing import opened
qt = application.start_qt()
window, folder = application.make_window(qt), Path(sys.argv[1])
application.open_first(window, folder / "g.cascade", None, application.ReadOptions())
for name in ("g.cascade", "words.cascade", "g.suite"):
    window.session.show_span(Span(str(folder / name)))
    type_text(window.area.editor, "# older\\n")
panel = opened(window, "regression")
panel.show_page("Gold")
panel.gold.desk.open(str(folder / "g.gold"), application.ReadOptions())
settle(window.session)
panel.gold.canvas.setFocus()
press(panel.gold.canvas, "Ctrl+Return")
copies = lambda kind: "".join(it.read_text() for it in (user_folder("state") / "recovery").glob(kind))
wait_until(lambda: copies("*.json").count("# older") == 3 and "reviewed:" in copies("*.gold"))
print("kept", flush=True)
qt.exec()
"""


@pytest.fixture
def folder(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    return tmp_path


@pytest.fixture
def killed(folder):
    """The folder, after a window with unsaved edits to all its files was killed."""
    command = [sys.executable, "-c", DOOMED_WINDOW, folder]
    with subprocess.Popen(command, cwd=Path(__file__).parents[2], stdout=subprocess.PIPE, text=True) as other:
        try:
            assert other.stdout.readline() == "kept\n"
        finally:
            other.kill()
    return folder


def start(window, reply, grammar=None):
    answer(reply)
    open_first(window, grammar, None, ReadOptions())
    settle(window.session)


def difference(window):
    """Closes the dialog, and gives its message and its lines."""
    [dialog] = [it for it in window.findChildren(ConflictsDialog) if it.isVisible()]
    shown = dialog.outcome.text(), dialog.lines.toPlainText().split("\n")
    click(button(dialog, "Close"))
    return shown


def recover_gold(window):
    panel = opened(window, "regression")
    click(button(panel.notices, "Recover"))
    settle(window.session)
    return panel.gold


def left_by_the_release(name, text):
    copy = user_folder("state") / "recovery" / name
    copy.parent.mkdir(parents=True)
    copy.write_text(text)
    return copy


def text_left_by_the_release(grammar):
    visit = {"grammar": str(grammar), "text": "", "reading": {}, "sentence": 0}
    return left_by_the_release("g.00.json", json.dumps({"version": 1, "visit": visit, "texts": {str(grammar): "# a"}}))


def test_work_saved_after_not_now_outlives_a_later_recovery(window, killed):
    start(window, "Not now", killed / "g.cascade")
    type_text(window.area.editor, "# newer\n")
    press(window, "Ctrl+S")
    for name in TEXTS[1:]:  # The dates tell nothing: these files seem as old as they were.
        before = (killed / name).stat()
        (killed / name).write_text("# newer\n" + FILES[name])
        os.utime(killed / name, ns=(before.st_atime_ns, before.st_mtime_ns))
    start(window, "Recover")
    message, lines = difference(window)
    assert all(f"{name} has changed since" in message for name in TEXTS)
    assert lines.count("− # newer") == lines.count("+ # older") == 3 and "words.cascade, line 1" in lines
    press(window, "Ctrl+S")
    for name in TEXTS:
        assert (killed / name).read_text() == "# newer\n" + FILES[name]
        assert (killed / name.replace(".", ".recovered.")).read_text() == "# older\n" + FILES[name]
    wait_until(lambda: not list(user_folder("state").rglob("*.json")))


def test_files_that_were_only_touched_take_their_recovered_work(window, killed):
    for name in FILES:
        (killed / name).write_text(FILES[name])
    start(window, "Recover")
    press(window, "Ctrl+S")
    click(button(recover_gold(window), "Save"))
    assert not window.findChildren(ConflictsDialog)
    assert [(killed / name).read_text() for name in TEXTS] == ["# older\n" + FILES[name] for name in TEXTS]
    assert (killed / "g.gold").read_text() == FILES["g.gold"].replace("draft", "reviewed", 1)
    assert not list(killed.glob("*.recovered.*"))


def test_gold_saved_after_the_crash_outlives_its_recovery(window, killed):
    (killed / "g.gold").write_text(newer := FILES["g.gold"].replace("draft: [NP cats", "reviewed: [NP cats"))
    start(window, "Discard", killed / "g.cascade")
    gold = recover_gold(window)
    message, lines = difference(window)
    assert "g.gold has changed since" in message
    assert {"− reviewed: [NP cats/NOUN NP]", "+ reviewed: [NP dogs/NOUN NP]"} <= set(lines)
    in_dialog(lambda dialog: dialog.accept())
    click(button(gold, "Save"))
    assert (killed / "g.gold").read_text() == newer
    assert (killed / "g.recovered.gold").read_text() == FILES["g.gold"].replace("draft", "reviewed", 1)


def test_a_copy_of_the_release_spares_a_later_file_and_an_earlier_spare(window, folder):
    os.utime(text_left_by_the_release(folder / "g.cascade"), (1e9, 1e9))
    (folder / "g.recovered.cascade").write_text("# from another crash")
    start(window, "Recover")
    assert "g.recovered-2.cascade" in difference(window)[0]
    press(window, "Ctrl+S")
    texts = [(folder / f"g{mark}.cascade").read_text() for mark in ("", ".recovered", ".recovered-2")]
    assert texts == [FILES["g.cascade"], "# from another crash", "# a"]


def test_a_copy_of_the_release_that_is_the_later_still_loses_nothing(window, folder):
    text_left_by_the_release(folder / "g.cascade")
    start(window, "Recover")
    assert "may have changed" in difference(window)[0]
    press(window, "Ctrl+S")
    assert [(folder / name).read_text() for name in ("g.cascade", "g.saved.cascade")] == ["# a", FILES["g.cascade"]]


def test_a_file_that_cannot_be_read_now_is_not_replaced(window, folder):
    text_left_by_the_release(folder / "g.cascade")
    (folder / "g.cascade").write_bytes(unreadable := bytes(range(256)))
    start(window, "Recover")
    assert "cannot be read" in difference(window)[0]
    pick_file(folder / "g.recovered.cascade")
    press(window, "Ctrl+S")
    assert (folder / "g.cascade").read_bytes() == unreadable and (folder / "g.recovered.cascade").read_text() == "# a"


def test_gold_of_the_release_is_compared_with_the_file_of_its_name(window, folder):
    left_by_the_release("g.00.gold", FILES["g.gold"].replace("dogs", "hens"))
    open_first(window, folder / "g.cascade", None, ReadOptions())
    gold = recover_gold(window)
    assert "+ draft: [NP hens/NOUN NP]" in difference(window)[1]
    assert gold.desk.name == str(folder / "g.recovered.gold") and gold.desk.unsaved
