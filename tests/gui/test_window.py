import ctypes
import os
import subprocess
import sys
import threading
import time
from collections import Counter

import pytest
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QAbstractButton, QAbstractItemView, QComboBox, QHeaderView, QLineEdit, QTableView

from chunkwright.cli.main import run
from chunkwright.gui import startup
from chunkwright.gui.jobs import CORPUS
from chunkwright.gui.session import Session
from chunkwright.gui.shell.window import MainWindow
from chunkwright.gui.theme import COLORS
from chunkwright.gui.workspace.settings import user_folder
from tests.gui.driving import choose, click, press, settle, wait_until

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")


def test_panels_are_built_when_first_shown(window):
    assert window.docks.by_name["tags"].built is None
    choose(window, "Tags")
    assert window.docks.by_name["tags"].built.page.hint.startswith("Open a tagged text")


def test_no_shortcut_has_two_meanings(window):
    actions = [action for menu in window.menuBar().actions() for action in menu.menu().findChildren(QAction)]
    keys = Counter(key.toString() for action in actions for key in action.shortcuts())
    assert len(keys) > 40 and [key for key, count in keys.items() if count > 1] == []


def test_with_every_panel_built_the_window_fits_a_small_screen_and_its_controls_have_names(window, load):
    load()
    nameless = []
    for name in window.docks.by_name:
        panel = window.docks.show(name)
        settle(window.session)
        for widget in panel.findChildren(QAbstractButton):
            if widget.isVisible() and not isinstance(widget.parent(), QLineEdit | QTableView):
                nameless += [(name, widget)] * (not (widget.text() or widget.accessibleName()))
        for widget in (*panel.findChildren(QAbstractItemView), *panel.findChildren(QComboBox)):
            if widget.isVisible() and not isinstance(widget, QHeaderView):
                nameless += [(name, widget)] * (not widget.accessibleName())
    assert nameless == []
    assert window.minimumSizeHint().width() <= 1280 and window.minimumSizeHint().height() <= 680


def test_the_layout_is_remembered_and_can_be_reset(window):
    window.docks.by_name["outline"].hide()
    window.close()
    again = MainWindow(Session())
    assert again.restore_layout()
    again.show()
    assert again.docks.by_name["outline"].isHidden() and again.docks.by_name["sentences"].isVisible()
    choose(again, "Reset the layout")
    assert again.docks.by_name["outline"].isVisible()
    again.shut_down()


def test_zoom_reaches_the_editor_and_the_lists(window, load):
    load()
    table, editor = window.docks.show("sentences").table, window.area.editor
    before = editor.font().pointSizeF(), table.rowHeight(0)
    press(window, "Ctrl+=")
    press(window, "Ctrl+=")
    settle(window.session)
    assert editor.font().pointSizeF() == before[0] + 2 and table.rowHeight(0) > before[1]


@pytest.mark.parametrize("dark", [False, True])
def test_text_colours_can_be_read(dark):
    def luminance(name):
        parts = [int(COLORS[name][dark][at : at + 2], 16) / 255 for at in (1, 3, 5)]
        linear = [part / 12.92 if part < 0.04045 else ((part + 0.055) / 1.055) ** 2.4 for part in parts]
        return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2] + 0.05

    for ink in ("text", "muted", "accent", "good", "bad", "warning", "keyword", "string", "tag", "feature", "capture"):
        for ground in ("base", "window"):
            low, high = sorted((luminance(ink), luminance(ground)))
            assert high / low >= 4.5, (ink, ground)


def test_long_work_shows_progress_and_stops(window, session):
    def endless(progress):
        while True:
            progress(0.4)
            time.sleep(0.002)

    session.jobs.start("long", endless, print, title="Counting")
    wait_until(window.status.work.isVisible)
    assert (window.status.work_title.text(), window.status.progress.value()) == ("Counting", 40)
    click(window.status.stop)
    settle(session)
    assert not window.status.work.isVisible()


def test_a_stopped_parse_can_be_resumed(window, load, session):
    workspace, released = load(), threading.Event()
    session.set_corpus(workspace.corpus)
    session.jobs.start("hold", lambda _: released.wait(), print, lane=CORPUS)
    wait_until(lambda: session.jobs.running("parse"))
    click(window.status.stop)
    released.set()
    settle(session)
    assert workspace.parsed is None and window.status.resume.isVisible()
    click(window.status.resume)
    settle(session)
    assert workspace.parsed and not window.status.resume.isVisible()


@linux_only
def test_the_desktop_entry_starts_this_installation(window):
    choose(window, "Add Chunkwright to the applications menu")
    shared = user_folder("data").parent
    assert f'Exec="{sys.executable}" -m chunkwright %f' in (shared / "applications/chunkwright.desktop").read_text()
    assert (shared / "icons/hicolor/scalable/apps/chunkwright.svg").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["prase", "english", "in.txt", "--to", "conll"], "Did you mean 'parse'?"),
        (["englsh"], "Did you mean 'english'?"),
        (["help"], "Did you mean '--help'?"),
        (["missing.cascade"], "missing.cascade: no such grammar file"),
        (["english", "missing.conll"], "missing.conll: No such file"),
    ],
)
def test_a_mistyped_command_gets_a_message(capsys, arguments, message):
    assert run(arguments) == 2
    assert message in capsys.readouterr().err


@linux_only
def test_without_a_display_the_command_says_what_to_do(capsys, monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    assert run([]) == 2
    assert "needs a display" in capsys.readouterr().err


def test_qt_giving_up_is_a_message_and_not_an_abort():
    environment = os.environ | {"QT_QPA_PLATFORM": "no-such-platform"}
    done = subprocess.run([sys.executable, "-m", "chunkwright"], env=environment, capture_output=True, text=True)
    assert done.returncode == 2 and done.stderr.startswith("The window cannot")


@linux_only
def test_missing_libraries_are_named_by_their_packages(monkeypatch):
    def load(name):
        if "cursor" in name or "icccm" in name:
            raise OSError(name)

    monkeypatch.setattr(ctypes, "CDLL", load)
    assert "sudo apt install libxcb-cursor0 libxcb-icccm4\n" in startup.platform_failure([])


def test_panels_get_handles_to_be_arranged_by(window):
    choose(window, "Debug")
    dock = window.docks.by_name["debugger"]
    assert dock.titleBarWidget() is not None
    choose(window, "Arrange panels by hand")
    assert dock.titleBarWidget() is None and dock.features() & dock.DockWidgetFeature.DockWidgetFloatable
    dock.setFloating(True)
    choose(window, "Arrange panels by hand")
    assert dock.titleBarWidget() is None, "a floating panel keeps its handle"
    choose(window, "Reset the layout")
    assert not dock.isFloating() and dock.isVisible() and dock.titleBarWidget() is not None
