from pathlib import Path

import pytest

from chunkwright.cli.main import run


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Runs a command line in an empty folder, after writing the given files. Gives status, output and errors."""
    monkeypatch.chdir(tmp_path)

    def call(line, files=None):
        for name, text in (files or {}).items():
            Path(name).write_bytes(text if isinstance(text, bytes) else text.encode())
        status = run(line.split())
        return status, *capsys.readouterr()

    return call
