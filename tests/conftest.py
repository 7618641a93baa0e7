"""Settings for all tests: seeded properties, private user folders, and Qt only where it can load."""

import os
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from chunkwright.cli.main import run

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ.setdefault("PYTEST_QT_API", "pyside6")

IN_CI = bool(os.environ.get("CI"))

try:
    import PySide6.QtWidgets  # noqa: F401
except ImportError as error:
    if IN_CI:
        raise
    QT_PROBLEM = str(error)
    collect_ignore = ["gui"]
else:
    QT_PROBLEM = ""
    pytest_plugins = ["pytestqt.plugin"]

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _no_skips_in_ci((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _no_skips_in_ci((yield))


def _no_skips_in_ci(report):
    """Every test can run on Linux, so one that is skipped there lacks something that `.ci/run` should install."""
    if IN_CI and sys.platform == "linux" and report.skipped and not hasattr(report, "wasxfail"):
        report.outcome, report.longrepr = "failed", f"In CI no test may be skipped. {report.longrepr[-1]}"
    return report


def pytest_terminal_summary(terminalreporter):
    if QT_PROBLEM:
        terminalreporter.write_line(f"The window's tests were left out: {QT_PROBLEM}. See docs/install.md.")


@pytest.fixture(autouse=True)
def private_user_folders(tmp_path_factory, monkeypatch):
    home = tmp_path_factory.mktemp("home")
    for name in ("CONFIG", "DATA", "STATE"):
        monkeypatch.setenv(f"XDG_{name}_HOME", str(home / name.lower()))
    for name in ("APPDATA", "LOCAL_APPDATA"):  # Windows ignores XDG's names.
        monkeypatch.setenv(f"WIN_PD_OVERRIDE_{name}", str(home / name.lower()))


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Runs a command line in an empty folder, after writing the given files. Gives status, output and errors."""
    monkeypatch.chdir(tmp_path)

    def call(line, files=None):
        for name, text in (files or {}).items():
            Path(name).write_bytes(text if isinstance(text, bytes) else text.encode())
        status = run(line.split() if isinstance(line, str) else line)
        return status, *capsys.readouterr()

    return call
