"""Sets Chunkwright up in `.venv` on first use, and starts it.

python ide/launch.py [ARGUMENT…]           the window, or any `chunkwright` command
python ide/launch.py --test [ARGUMENT…]    the tests, with pytest's arguments
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
HOME = ROOT / ".venv"
PYTHON = HOME / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def set_up(extras: str) -> None:
    """Installs again only when the project's requirements have changed."""
    wanted = hashlib.sha256(bytes(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    stamp = HOME / f"installed{extras.strip('[]')}.txt"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Setting up in {HOME}. The first time, this takes a minute or two.", file=sys.stderr)
    ready = PYTHON.exists() and not subprocess.call([PYTHON, "-m", "pip", "--version"], stdout=subprocess.DEVNULL)
    if not ready and subprocess.call([sys.executable, "-m", "venv", "--clear", HOME]):
        sys.exit("Python could not make a virtual environment. On Debian and Ubuntu: sudo apt install python3-venv")
    install = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-e", f".{extras}"]
    if subprocess.call([*map(str, install)], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed, for the reason that pip gives above.")
    subprocess.call([PYTHON, "-m", "compileall", "-q", ROOT / "ide" / "chunkwright"])
    stamp.write_text(wanted)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Chunkwright needs Python 3.11 or later.")
    if arguments[:1] == ["--test"]:
        set_up("[test]")
        return subprocess.call([PYTHON, "-m", "pytest", *arguments[1:]], cwd=ROOT)
    set_up("")
    return subprocess.call([PYTHON, "-m", "chunkwright", *arguments])


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
