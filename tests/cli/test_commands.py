"""`parse`, `trace` and `why`, and what all commands have in common."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from chunkwright.formats import reading

GRAMMAR = "level nouns;\n np: agree(Case: D N) -> NP;\nlevel clauses;\n s: NP V -> S;\n"
TEXT = "το/D[Case=Nom|Acc] κύμα/N[Case=Nom] σκάει/V\nτο/D[Case=Nom] ανέμου/N[Case=Gen]\n"
FILES = {"g.cascade": GRAMMAR, "in.txt": TEXT}
COMMAND = [sys.executable, "-m", "chunkwright"]


def test_parse(cli):
    assert cli("parse g.cascade in.txt", FILES) == (0, "[S [NP το κύμα NP] σκάει S]\nτο ανέμου\n", "")
    assert cli("parse g.cascade in.txt --upto nouns --to conll")[1].startswith("το D B-NP\nκύμα N I-NP\nσκάει V O\n\n")


def test_trace_shows_each_level_its_matches_and_the_lost_readings(cli):
    assert cli("trace g.cascade in.txt --sentence 1", FILES)[1].split("\n")[:7] == [
        "sentence 1",
        "input    το κύμα σκάει",
        "nouns    [NP το κύμα NP] σκάει",
        "           np 1-2: “το κύμα” becomes NP",
        "             “το” (1) loses D Acc",
        "clauses  [S [NP το κύμα NP] σκάει S]",
        "           s 1-3: “το κύμα σκάει” becomes S",
    ]


def test_why_counts_from_one(cli):
    answer = json.loads(cli("why g.cascade in.txt --rule np --sentence 2 --words 1-2 --json", FILES)[1])
    assert (answer["reason"], answer["word"], answer["features"]) == ("agreement", 2, ["Case"])
    assert cli("why g.cascade in.txt --sentence 2 --words 1-2")[1] == answer["message"] + "\n"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("parse broken.cascade in.txt", "broken.cascade:2:"),
        ("parse g.cascade broken.txt", "broken.txt:2:5: "),
        ("parse g.cascade missing.txt", "missing.txt"),
        ("parse g.cascade in.txt --upto verbs", "no level verbs; the levels are nouns, clauses"),
        ("parse g.cascade in.txt -o nowhere/out.txt", "nowhere/out.txt: there is no such folder"),
        ("parse g.cascade in.txt --jobs 0", "--jobs"),
        ("why g.cascade in.txt --rule np --sentence 3 --words 1-1", "no sentence 3: the text has 2"),
        ("why g.cascade in.txt --rule np --words 2-1", "counted from 1"),
        ("trace g.cascade in.txt --sentence 9", "no sentence 9"),
    ],
)
def test_bad_input_gives_a_message_and_status_2(cli, line, message):
    status, out, errors = cli(line, FILES | {"broken.cascade": "level l;\n(D -> X;", "broken.txt": "a/D\nb/D c d/N\n"})
    assert (status, out) == (2, "")
    assert message in errors


def test_a_failed_run_leaves_the_output_file_whole(cli, monkeypatch):
    monkeypatch.setattr(reading, "BATCH_WORDS", 100)
    files = {"g.cascade": GRAMMAR, "in.txt": TEXT * 3000 + "untagged words/N\n", "out.txt": "precious"}
    assert cli("parse g.cascade in.txt -o out.txt", files)[0] == 2
    assert Path("out.txt").read_text() == "precious"
    assert sorted(os.listdir()) == sorted(files)  # noqa: PTH208


@pytest.mark.parametrize("format", ["jsonl", "conllu"])
def test_jobs_keep_the_order(cli, monkeypatch, format):
    monkeypatch.setattr("chunkwright.formats.inputs.PIECE_BYTES", 2000)
    monkeypatch.setattr(reading, "BATCH_WORDS", 100)
    monkeypatch.setattr(reading, "LEXICON_WORDS", 3000)
    text = "".join(
        f"1\tw{n}\t_\tD\t_\t_\t_\t_\t_\t_\n2\tx{n % 7}\t_\t{'NV'[n % 2]}\t_\t_\t_\t_\t_\t_\n\n" for n in range(4000)
    )
    alone = cli(f"parse g.cascade in.conllu --to {format}", {"g.cascade": GRAMMAR, "in.conllu": text})
    assert cli(f"parse g.cascade in.conllu --to {format} --jobs 2") == alone
    assert "w3999" in alone[1]


def test_a_closed_pipe_ends_quietly(tmp_path):
    (tmp_path / "g.cascade").write_text(GRAMMAR)
    (tmp_path / "in.txt").write_text(TEXT * 2000, "utf-8")
    line = [*COMMAND, "parse", "g.cascade", "in.txt", "--to", "jsonl"]
    with subprocess.Popen(line, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_a_short_parse_from_a_pipe_loads_neither_qt_nor_compiled_code():
    line = [sys.executable, "-X", "importtime", *COMMAND[1:], "parse", "english", "-", "--upto", "chunks"]
    done = subprocess.run(line, input="The/DT kettle/NN sings/VBZ\n", capture_output=True, text=True, check=True)
    assert done.stdout == "[NP The kettle NP] [VP sings VP]\n"
    assert "PySide6" not in done.stderr
    assert "llvmlite" not in done.stderr
    assert "chunkwright.evaluation" not in done.stderr
    assert "chunkwright.tagging" not in done.stderr


@pytest.mark.parametrize(
    ("words", "offer"), [("pa", "plain,parse"), ("parse gre", "plain,greek-np"), ("parse english ne", "file,ne")]
)
def test_shell_completion(words, offer):
    asked = {"_CHUNKWRIGHT_COMPLETE": "bash_complete", "COMP_WORDS": f"chunkwright {words}"}
    asked["COMP_CWORD"] = str(len(words.split()))
    assert offer in subprocess.run(COMMAND, env=os.environ | asked, capture_output=True, text=True).stdout.split()


def test_version(cli):
    assert cli("--version")[1].startswith("Chunkwright 0.")
