"""Finds out whether the window can open, before Qt gets the chance to abort the process."""

import ctypes
import os
import sys

from chunkwright.model.errors import input_error

# A library, and the packages that hold it on Debian and Ubuntu, and on Fedora.
ALWAYS = {
    "libEGL.so.1": ("libegl1", "libglvnd-egl"),
    "libGL.so.1": ("libgl1", "libglvnd-glx"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2"),
}
FOR_X11 = {
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11"),
}
WITHOUT_WINDOW = "The other commands work without the window: see chunkwright --help."
NO_DISPLAY = "Start it from a desktop, through `ssh -X`, or under `xvfb-run` (package xvfb)."


def require_window() -> None:
    """Raises `InputError`, saying what to install or do, if Qt cannot load or has no display."""
    try:
        import PySide6.QtWidgets  # noqa: F401
    except ImportError as error:
        advice = _install_advice() or "Reinstall it with: pip install --force-reinstall pyside6-essentials"
        raise input_error(f"The window needs Qt, which cannot load: {error}\n{advice}\n{WITHOUT_WINDOW}") from None
    if sys.platform != "linux":
        return
    if not any(os.environ.get(name) for name in ("QT_QPA_PLATFORM", "DISPLAY", "WAYLAND_DISPLAY")):
        raise input_error(f"The window needs a display, and there is none. {NO_DISPLAY}\n{WITHOUT_WINDOW}")


def platform_failure(said: list[str]) -> str:
    """What to tell the user when Qt, having `said` this, gives up on connecting to the screen."""
    if advice := _install_advice():
        return f"The window cannot open, because Qt lacks system libraries.\n{advice}\n{WITHOUT_WINDOW}"
    causes = [line for line in said if "xcb-cursor" not in line] or ["it gave no reason"]
    return f"The window cannot reach a display: {causes[0].strip()}\n{NO_DISPLAY}\n{WITHOUT_WINDOW}"


def _install_advice() -> str:
    if sys.platform != "linux":
        return ""
    missing = [packages for library, packages in (ALWAYS | FOR_X11).items() if not _loads(library)]
    if not missing:
        return ""
    debian, fedora = (" ".join(names) for names in zip(*missing, strict=True))
    return f"On Debian or Ubuntu: sudo apt install {debian}\nOn Fedora: sudo dnf install {fedora}"


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True
