"""Other programs, against which the tests check the product. `.ci/run` installs them."""

import shutil
import subprocess
from pathlib import Path

import pytest

SPANISH = "/usr/share/apertium/apertium-spa-cat/spa-cat"
RUSSIAN = "/usr/share/apertium/apertium-rus-ukr/rus-ukr"


def output_of(command, text=""):
    return subprocess.run(command, input=text, capture_output=True, encoding="utf-8", check=True, timeout=60).stdout


def needs(*programs_or_files):
    missing = [name for name in programs_or_files if not (shutil.which(name) or Path(name).is_file())]
    return pytest.mark.skipif(bool(missing), reason=f"{', '.join(missing)} is not installed")
