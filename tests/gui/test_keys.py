"""Standard keys, keys on macOS, and the user's own."""

from collections import Counter

from PySide6.QtGui import QKeySequence

from chunkwright.gui.keymap import STANDARD, default_keys
from chunkwright.gui.session import Session
from chunkwright.gui.shell.window import MainWindow
from tests.gui.driving import button, choose, click, in_dialog, keys, press, type_text, wait_until

TAKEN_BY_MACOS = ["Ctrl+H", "Ctrl+Alt+H", "Ctrl+M", "Ctrl+Space", "Meta+Space", "Ctrl+Tab", "F11", "Meta+Up", "Alt+3"]


def test_the_systems_standard_keys_work_unless_a_command_of_ours_has_them(window):
    keymap = window.session.keymap
    assert set(STANDARD) <= set(window.menus.actions)
    for name, standard in STANDARD.items():
        chords = [key for key in QKeySequence.keyBindings(standard) if "+" in key.toString()]
        assert all(keymap.owner(key) for key in chords), name
    assert keymap.owner(QKeySequence("Ctrl+R")) == "Make a rule…"
    assert keymap.owner(QKeySequence("Alt+Backspace")) == "Undo"


def test_on_macos_no_command_has_a_key_of_the_system_or_of_another_command(window):
    ours = {name: " ".join(key.toString() for key in own[:1]) for name, own in window.session.keymap.defaults.items()}
    changed = default_keys(ours, "darwin")
    first = Counter(own[0].toString() for name, own in changed.items() if ours[name])
    assert len(first) > 60 and set(first.values()) == {1} and not set(first) & set(TAKEN_BY_MACOS)


def test_the_user_gives_a_command_another_key_which_is_remembered(window, session):
    said = []

    def change(dialog):
        type_text(dialog.search, "evaluate")
        for key in ("Q", "Ctrl+2"):
            dialog.key.setFocus()
            press(dialog.key, key)
            wait_until(lambda: dialog.key.keySequence().isEmpty())
            said.append(dialog.remark.text())
        click(button(dialog, "Close"))

    in_dialog(change)
    choose(window, "Keys…")
    assert "needed for typing" in said[0] and said[1] == "That key no longer does “Debug”."
    keys(session, window, "Ctrl+3")
    assert window.docks.layout.name == "Write"
    keys(session, window, "Ctrl+2")
    assert window.docks.layout.name == "Evaluate"
    again = MainWindow(Session())
    assert again.menus.actions["Evaluate"].toolTip() == "Evaluate (Ctrl+2)"
    again.session.keymap.assign("Evaluate", None)
    assert [again.session.keymap.shown(name) for name in ("Debug", "Evaluate")] == ["Ctrl+2", "Ctrl+3"]
    again.shut_down()
