"""No output is lost, and none replaces an input, whatever becomes of pipes, streams and the process."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from chunkwright.model.saving import save

COMMAND = [sys.executable, "-m", "chunkwright"]
FILES = {
    "g.cascade": 'define Unused = A; level l; np: NOUN -> NP; test "a/DET cat/NOUN" => "[NP a cat NP]";',
    "gold.conll": "a DET B-NP\ncat NOUN I-NP\n\n" * 30,
}
posix = pytest.mark.skipif(os.name != "posix", reason="needs pipes and signals")


@pytest.fixture
def folder(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def into_a_closed_pipe(folder, line, buffered):
    """The status, when nobody reads the output or the messages."""
    reader, writer = os.pipe()
    os.close(reader)
    environment = os.environ | {"PYTHONUNBUFFERED": "" if buffered else "1"}
    with os.fdopen(writer, "wb") as pipe:
        return subprocess.run(
            [*COMMAND, *line.split()], cwd=folder, stdout=pipe, stderr=pipe, env=environment
        ).returncode


@posix
@pytest.mark.parametrize("buffered", [True, False])
def test_a_closed_pipe_hides_no_failure_and_loses_no_report(folder, buffered):
    assert into_a_closed_pipe(folder, "test g.cascade gold.conll --junit j.xml --html h.html", buffered) == 1
    assert 'failures="31"' in (folder / "j.xml").read_text()
    assert "1 failed; of the gold sentences 0 passed, 30 failed" in (folder / "h.html").read_text("utf-8")
    assert into_a_closed_pipe(folder, "check g.cascade --strict", buffered) == 1
    assert into_a_closed_pipe(folder, "check missing.cascade", buffered) == 2


@posix
def test_a_closed_pipe_for_messages_loses_no_output(folder):
    assert into_a_closed_pipe(folder, "test g.cascade gold.conll --save-baseline -o out.txt", True) == 1
    assert (folder / "out.txt").read_text().endswith("1 failed; of the gold sentences 0 passed, 30 known to fail\n")


@pytest.mark.parametrize("line", ["parse g.cascade - -o gold.conll", "convert - --to tagged -o gold.conll"])
def test_standard_input_is_not_replaced(folder, line):
    with (folder / "gold.conll").open("rb") as source:
        done = subprocess.run([*COMMAND, *line.split()], cwd=folder, stdin=source, capture_output=True, text=True)
    assert (done.returncode, (folder / "gold.conll").read_text()) == (2, FILES["gold.conll"])
    assert done.stderr.startswith("gold.conll: this command reads this file")


def test_output_is_not_appended_to_the_input(folder):
    with (folder / "gold.conll").open("ab") as sink:
        line = [*COMMAND, "parse", "g.cascade", "gold.conll"]
        done = subprocess.run(line, cwd=folder, stdout=sink, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, (folder / "gold.conll").read_text()) == (2, FILES["gold.conll"])
    assert "its output goes there too" in done.stderr


def test_a_file_in_a_folder_that_is_read_is_not_replaced(cli):
    Path("texts").mkdir()
    status, _, errors = cli("parse g.cascade texts -o texts/a.conll", FILES | {"texts/a.conll": "a DET\n"})
    assert status == 2 and "would replace it" in errors


def test_two_outputs_cannot_share_a_file(cli):
    status, _, errors = cli("test g.cascade --junit report --html ./report", FILES)
    assert (status, errors) == (2, "report: two outputs have this name, so one would be lost\n")


def test_a_baseline_that_cannot_be_saved_adds_nothing_to_the_history(cli):
    cli("test g.cascade --save-baseline", FILES)
    history = Path("g.history").read_text()
    Path("g.baseline").unlink()
    Path("g.baseline").mkdir()
    assert cli("test g.cascade --save-baseline")[0] == 2
    assert Path("g.history").read_text() == history and not list(Path().glob(".*"))


def test_a_history_that_cannot_be_written_keeps_the_old_baseline(cli, monkeypatch):
    cli("test g.cascade --save-baseline", FILES)
    baseline, real_open = Path("g.baseline").read_text(), Path.open

    def full(path, mode="r", *arguments, **options):
        if "g.history" in path.name and "r" not in mode:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        return real_open(path, mode, *arguments, **options)

    monkeypatch.setattr(Path, "open", full)
    assert cli("test g.cascade gold.conll --save-baseline")[0] == 2
    assert Path("g.baseline").read_text() == baseline


@posix
def test_the_draft_of_a_killed_run_is_cleared_and_that_of_a_living_one_is_not(tmp_path):
    line = [*COMMAND, "convert", "-", "--to", "conll", "-o", "out"]
    with subprocess.Popen(line, cwd=tmp_path, stdin=subprocess.PIPE) as process:
        process.stdin.write(b"a/A b/B\n" * 50_000)  # More than a pipe holds, so the run has begun.
        process.stdin.flush()
        save(tmp_path / "other", b"")
        process.kill()
    assert len(list(tmp_path.glob(".out.*.part"))) == 1
    for name in (".other.0123abcd.part", ".film.0123abcd.part"):  # The release's draft, and another program's.
        (tmp_path / name).touch()
    save(tmp_path / "other", b"")
    assert sorted(path.name for path in tmp_path.iterdir()) == [".film.0123abcd.part", "other"]


def test_wildcards_are_expanded_in_arguments_only(cli):
    files = FILES | {"a[1].conll": "dog NOUN B-NP\n", "a[2].conll": "hen NOUN B-NP\n", "a1.conll": "no NOUN O\n"}
    out = cli("test g.cascade a[?].conll", files)[1]
    assert out.endswith(
        "a[1].conll: F 100.00\na[2].conll: F 100.00\n0 passed, 1 failed; of the gold sentences 2 passed\n"
    )
    assert cli("score g.cascade gold.c* --against g.c*")[2].startswith("g.c*: ")
    assert cli("parse g.cascade none*.txt")[2].startswith("none*.txt: ")
