"""Runs every example in the pages about the rule language."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from chunkwright.cli.main import run
from chunkwright.language import compile_text, limits
from chunkwright.language.syntax import keywords
from tests.programs import RUSSIAN, needs

DOCS = Path(__file__).parents[2] / "docs"
BLOCK = re.compile(r'^```(\w+)(?: title="(.*?)")?( warns)?\n(.*?)^```$', re.DOTALL | re.MULTILINE)


def page(name):
    return (DOCS / f"{name}.md").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "name",
    [
        "language",
        "tables",
        "tutorial",
        "debugging",
        "constraint-grammar",
        pytest.param("tutorial-russian", marks=needs(f"{RUSSIAN}.automorf.bin")),
    ],
)
def test_the_blocks_of_a_page_in_order(name, tmp_path, monkeypatch, capsys):
    """A block with a title is saved under it. A grammar must be free of warnings, and a command print what is shown."""
    monkeypatch.chdir(tmp_path)
    shutil.copytree(DOCS.parent / "sample_texts", "sample_texts")
    blocks = BLOCK.findall(page(name))
    assert 2 * len(blocks) == page(name).count("```") > 0
    for kind, title, warns, body in blocks:
        if kind == "console":
            command, _, expected = body.removeprefix("$ chunkwright ").partition("\n")
            assert run(shlex.split(command)) == 0
            printed = capsys.readouterr()
            assert (printed.err + printed.out).strip() == expected.strip()
            continue
        path = Path(title or "example.cascade")
        path.write_text(body, encoding="utf-8")
        if kind == "cascade":
            assert run(["check", "--strict", str(path)]) == bool(warns), body + capsys.readouterr().out
            if "\ntest " in body or not title:
                assert run(["test", str(path)]) == 0, body + capsys.readouterr().out
            capsys.readouterr()


DECLARED = 'relation SUBJ(dependent, head); list Copulas = "be"; slot a = A as R; frames Verbs = "*: a";'
SETTINGS = {
    "Test": "level l; {} -> X;",
    "Pattern": "level l; {} -> X;",
    "Condition": "level l; s=A v=B -> X {};",
    "Action": "level l; x=A n=A v=A p=A -> {};",
    "Value": "level l; x=A n=A v=A p=A -> {};",
    "Statement": "{}",
}


def snippets():
    tables = re.findall(r"^\| (\w+) \|.*\n\|---.*\n((?:\|.*\n)+)", page("language"), re.MULTILINE)
    for heading, rows in tables:
        for row in rows.splitlines() if heading in SETTINGS else ():
            for code in re.findall("`(.*?)`", row.split(" | ")[0]):
                yield SETTINGS[heading].format(code.replace("\\|", "|"))


def test_the_syntax_in_the_reference_tables(tmp_path):
    for name in ("places.txt", "places.tsv", "other.cascade"):
        (tmp_path / name).touch()
    texts = list(snippets())
    assert len(texts) > 80
    for text in texts:
        compile_text(f"{DECLARED} {text}" if text.startswith("level") else text, str(tmp_path / "g.cascade"))


def test_the_reference_has_every_keyword_and_limit():
    text = page("language") + page("tables")
    code = set(re.findall(r"\w+", " ".join(re.findall("`([^`\n]+)`", text))))
    words = {word for name, group in vars(keywords).items() if name.isupper() for word in group}
    assert words - code == set()
    for limit in (limits.EXPANDED_NESTING, limits.PATTERN_SIZE, limits.GRAMMAR_SIZE, limits.READINGS):
        assert f"| {limit:,} |" in page("limits")
