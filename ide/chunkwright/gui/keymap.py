"""The keys of the menus' commands: ours, those that are standard on this system, and the user's own."""

import sys
from collections.abc import Mapping, Sequence
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QKeySequence

from chunkwright.gui.workspace.settings import Settings

SETTING = "keys"
Standard = QKeySequence.StandardKey
STANDARD = {
    "New grammar…": Standard.New,
    "Open a grammar…": Standard.Open,
    "Save": Standard.Save,
    "Save as…": Standard.SaveAs,
    "Close this tab": Standard.Close,
    "Quit": Standard.Quit,
    "Undo": Standard.Undo,
    "Redo": Standard.Redo,
    "Find…": Standard.Find,
    "Find next": Standard.FindNext,
    "Find previous": Standard.FindPrevious,
    "Replace…": Standard.Replace,
    "Back": Standard.Back,
    "Forward": Standard.Forward,
    "Next file": Standard.NextChild,
    "Zoom in": Standard.ZoomIn,
    "Zoom out": Standard.ZoomOut,
    "Manual": Standard.HelpContents,
}
ON_MACOS = {
    "Ctrl+H": "Ctrl+Alt+F",  # Hides the program.
    "Ctrl+M": "Meta+M",  # Minimises the window.
    "Ctrl+Space": "Meta+.",  # Spotlight.
    "Ctrl+Tab": "Meta+Tab",  # Switches programs.
    "Ctrl+.": "Alt+Return",  # Cancels.
    "F11": "F10",  # Shows the desktop.
    "Shift+F11": "Shift+F10",
    "Ctrl+Up": "Ctrl+Alt+Up",  # These and the next two move the cursor in a text.
    "Ctrl+Down": "Ctrl+Alt+Down",
    "Alt+Left": "Ctrl+[",
    "Alt+Right": "Ctrl+]",
    "Ctrl+[": "Ctrl+Alt+[",  # Back and Forward.
    "Ctrl+]": "Ctrl+Alt+]",
    **{f"Alt+{digit}": f"Meta+Ctrl+{digit}" for digit in range(10)},  # These type characters.
}
"""Keys that macOS takes, and what stands in for each. There, Qt's Ctrl is Command and its Meta is Control."""


def default_keys(ours: Mapping[str, str], platform: str = sys.platform) -> dict[str, list[QKeySequence]]:
    """`ours` gives each command's keys, with spaces between them. A standard key never displaces one of these."""
    changes = ON_MACOS if platform == "darwin" else {}
    keys = {name: [QKeySequence(changes.get(key, key)) for key in own.split()] for name, own in ours.items()}
    taken = [key for own in keys.values() for key in own]
    for name in (name for name in STANDARD if name in keys):
        usual = QKeySequence.keyBindings(STANDARD[name])
        keys[name] += [key for key in usual if key not in taken and _is_chord(key)]
        taken += keys[name]
    return keys


def _is_chord(key: QKeySequence) -> bool:
    """Windows has Backspace for Back, which a table or a picture must not act on."""
    return "+" in key.toString() or key.toString().startswith("F")


class Keymap(QObject):
    changed = Signal()

    def __init__(self, settings: Settings, parent: QObject) -> None:
        super().__init__(parent)
        self._settings = settings
        self.defaults: dict[str, list[QKeySequence]] = {}

    def define(self, ours: Mapping[str, str]) -> None:
        self.defaults = default_keys(ours)
        self.changed.emit()

    def keys(self, name: str) -> list[QKeySequence]:
        """A key that the user gave to one command is taken from any other."""
        own = self._own()
        taken = [key for keys in own.values() for key in keys]
        return own[name] if name in own else [key for key in self.defaults.get(name, []) if key not in taken]

    def shown(self, name: str) -> str:
        return next((key.toString(QKeySequence.SequenceFormat.NativeText) for key in self.keys(name)), "")

    def tip(self, name: str) -> str:
        return name.rstrip("…") + (f" ({keys})" if (keys := self.shown(name)) else "")

    def owner(self, key: QKeySequence) -> str | None:
        return next((name for name in self.defaults if key in self.keys(name)), None)

    def assign(self, name: str, keys: Sequence[QKeySequence] | None) -> None:
        """None brings back the default, as far as the user has not given those keys away."""
        own = {other: [key for key in theirs if key not in (keys or ())] for other, theirs in self._own().items()}
        own.pop(name, None)
        own |= {} if keys is None else {name: list(keys)}
        self._settings.set(SETTING, {name: [key.toString() for key in keys] for name, keys in own.items()})
        self._settings.write()
        self.changed.emit()

    def _own(self) -> dict[str, list[QKeySequence]]:
        stored = self._settings.get(SETTING, dict[str, Any]())
        return {
            name: [QKeySequence(str(key)) for key in keys] for name, keys in stored.items() if isinstance(keys, list)
        }
