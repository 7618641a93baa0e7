"""Puts Chunkwright into the applications menu of a freedesktop.org desktop."""

import re
import sys
from pathlib import Path

from chunkwright.gui.workspace.settings import user_folder
from chunkwright.model.saving import save
from chunkwright.model.shipped import shipped

ICON = shipped("resources") / "icons" / "chunkwright.svg"


def install_entry() -> Path:
    """The entry starts this very installation, which need not be on the desktop's PATH."""
    shared = user_folder("data").parent
    entry, icon = shared / "applications" / "chunkwright.desktop", shared / "icons/hicolor/scalable/apps" / ICON.name
    python = re.sub(r'["`$\\]', r"\\\g<0>", sys.executable).replace("\\", "\\\\").replace("%", "%%")
    text = (shipped("resources") / entry.name).read_text(encoding="utf-8")
    text = text.replace("Exec=chunkwright", f'Exec="{python}" -m chunkwright')
    for path, data in ((icon, ICON.read_bytes()), (entry, text.encode())):
        path.parent.mkdir(parents=True, exist_ok=True)
        save(path, data)
    return entry
