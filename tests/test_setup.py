"""The test run itself: it keeps out of the user's folders, and in CI it leaves nothing out."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from platformdirs.macos import MacOS
from platformdirs.unix import Unix


def test_the_users_own_folders_are_out_of_reach(tmp_path_factory):
    for system in (Unix, MacOS) if os.name == "posix" else ():
        folders = system("chunkwright")
        for folder in (folders.user_config_dir, folders.user_data_dir, folders.user_state_dir):
            assert Path(folder).is_relative_to(tmp_path_factory.getbasetemp())
    assert Path(os.environ["WIN_PD_OVERRIDE_LOCAL_APPDATA"]).is_relative_to(tmp_path_factory.getbasetemp())


@pytest.mark.skipif(sys.platform != "linux", reason="CI runs on Linux")
@pytest.mark.parametrize(
    "files",
    [
        {"PySide6.py": "raise ImportError('no Qt')"},
        {"test_a.py": "import pytest\npytest.importorskip('not_installed')"},
        {"test_a.py": "import pytest\n@pytest.mark.skip(reason='no foma')\ndef test_a(): ..."},
    ],
    ids=["qt", "module", "program"],
)
def test_a_missing_dependency_fails_only_in_ci(tmp_path, files):
    shutil.copy(Path(__file__).with_name("conftest.py"), tmp_path)
    for name, text in {"test_b.py": "def test_b(): ...", **files}.items():
        (tmp_path / name).write_text(text)
    line = [sys.executable, "-m", "pytest", "-p", "no:pytest-qt"]
    runs = [subprocess.run(line, cwd=tmp_path, env=os.environ | {"CI": ci}, capture_output=True) for ci in ("", "true")]
    assert [run.returncode == 0 for run in runs] == [True, False]
