"""`diff --since` on real repositories, and `diff --baseline`."""

import gzip
import json
import os
import subprocess
from pathlib import Path

import pytest

OLD = {
    "g.cascade": 'include "parts/nouns.cascade"; lexicon "words.tsv.gz";',
    "parts/nouns.cascade": 'list Pets from "pets.txt"; level l; pet: Pets -> PET; verb: V -> VP;',
    "parts/pets.txt": "γάτα\n".encode("utf-16"),
    "words.tsv.gz": gzip.compress(b"runs\tV\n"),
    "in.txt": "γάτα\n\ndog\n\nruns\n\nother\n",
}


def git(*arguments):
    identity = ["-c", "user.name=Tests", "-c", "user.email=tests@example.invalid"]
    return subprocess.run(["git", *identity, *arguments], check=True, capture_output=True).stdout


@pytest.fixture
def changed(cli, tmp_path, monkeypatch):
    """Commits the files, and gives a function that edits some and lists the changed sentences with their rules."""
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", os.devnull)
    monkeypatch.setenv("GIT_CEILING_DIRECTORIES", str(tmp_path.parent))
    Path("parts").mkdir()
    assert cli("check g.cascade", OLD)[0] == 0
    git("init")
    git("add", ".")
    git("commit", "-m", "First")

    def compare(files, how="--since HEAD g.cascade in.txt"):
        status, out, errors = cli(f"diff {how} --json", files)
        assert status == 0, errors
        return {own["sentence"]: own["rules"] for own in json.loads(out)["changed"]}

    return compare


def test_lists_and_tables_come_from_the_revision(changed):
    assert changed({}) == {}
    assert changed({"parts/pets.txt": "dog\n"}) == {1: ["pet"], 2: ["pet"]}
    assert changed({"parts/pets.txt": "γάτα\n", "words.tsv.gz": gzip.compress(b"runs\tN\n")}) == {3: ["verb"]}
    assert git("status", "--porcelain") == b" M parts/pets.txt\n M words.tsv.gz\n"


def test_files_that_have_gone_since_are_still_read(changed, monkeypatch):
    git("rm", "-r", "parts")
    assert changed({"g.cascade": 'lexicon "words.tsv.gz"; level l; verb: V -> VP;'}) == {1: ["pet"]}
    git("commit", "-am", "Second")
    Path("elsewhere").mkdir()
    monkeypatch.chdir("elsewhere")
    assert changed({}, "--since HEAD ../g.cascade ../in.txt") == {}
    assert changed({}, "--since HEAD~1 ../g.cascade ../in.txt") == {1: ["pet"]}


def test_a_file_that_git_lacks_is_named(changed, cli):
    git("rm", "--cached", "words.tsv.gz")
    git("commit", "-m", "Second")
    status, out, errors = cli("diff --since HEAD g.cascade in.txt")
    assert (status, out) == (0, "0 of 4 sentences changed\n")
    assert "words.tsv.gz: warning: this file is not in the revision HEAD, so today's is used" in errors


def test_the_baseline_can_stand_for_the_old_grammar(changed, cli):
    assert "g.baseline: there is no such baseline" in cli("diff --baseline g.cascade in.txt")[2]
    cli("test g.cascade --save-baseline")
    assert changed({"parts/pets.txt": "γάτα\ndog\n"}, "--baseline g.cascade in.txt") == {2: ["pet"]}


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("--since nope g.cascade in.txt", "g.cascade: its repository has no revision nope"),
        ("--since=--all g.cascade in.txt", "has no revision --all"),
        ("--since HEAD:in.txt g.cascade in.txt", "has no revision HEAD:in.txt"),
        ("--since HEAD new.cascade in.txt", "new.cascade: this file is not in the revision HEAD"),
        ("--since HEAD g.cascade g.cascade in.txt", "Give one grammar to compare with"),
        ("g.cascade in.txt", "Give one grammar to compare with"),
        ("--since HEAD g.cascade in.txt -o in.txt", "would replace it"),
    ],
)
def test_what_cannot_be_compared_is_refused(changed, cli, line, cause):
    status, _, errors = cli(f"diff {line}", {"new.cascade": ""})
    assert status == 2 and cause in errors


def test_errors_in_the_old_grammar_say_so(changed, cli):
    Path("g.cascade").write_text("level l;\nN ->")
    git("commit", "-am", "Broken")
    status, _, errors = cli("diff --since HEAD g.cascade in.txt", OLD)
    assert status == 2 and errors.startswith("g.cascade:2:5: in the revision HEAD: ")


def test_without_a_repository_or_git(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("GIT_CEILING_DIRECTORIES", str(tmp_path.parent))
    line = "diff --since HEAD g.cascade in.txt"
    assert "Git cannot give this file's past" in cli(line, {"g.cascade": "", "in.txt": "a/N"})[2]
    monkeypatch.setenv("PATH", str(tmp_path))
    assert "needs the program `git`" in cli(line)[2]


def test_an_old_file_that_cannot_be_read_is_named(changed, cli):
    Path("words.tsv.gz").write_bytes(OLD["words.tsv.gz"][:-9])
    git("commit", "-am", "Cut short")
    status, _, errors = cli("diff --since HEAD g.cascade in.txt", OLD)
    assert status == 2 and errors.startswith(str(Path("words.tsv.gz").resolve())) and "in the revision HEAD" in errors
