"""Runs both columns of each table in docs/equivalents.md on every short row of tags, the left with the tool itself."""

import itertools
import re
from pathlib import Path

import nltk
import pytest

from chunkwright.engine import Engine
from chunkwright.formats import read_string, show
from chunkwright.language import compile_text
from tests.programs import needs, output_of

PAGE = (Path(__file__).parents[2] / "docs" / "equivalents.md").read_text(encoding="utf-8")


def table(tool):
    bodies = re.findall(rf"^\| {tool} \| Chunkwright \|\n.*\n((?:\|.*\n)+)", PAGE, re.MULTILINE)
    rows = [line[3:-3].split("` | `") for body in bodies for line in body.splitlines()]
    assert rows
    return [[cell.replace("\\|", "|").replace("` then `", "\n") for cell in row] for row in rows]


def rows_of(tags, longest):
    return [row for length in range(1, longest + 1) for row in itertools.product(tags, repeat=length)]


def parsed(grammar, rows):
    text = "\n".join(" ".join(f"{tag[0]}/{tag}" for tag in row) for row in rows)
    return Engine(compile_text(grammar)).parse(read_string(text))


@needs("foma")
@pytest.mark.parametrize(("theirs", "ours"), table("xfst"))
def test_xfst(theirs, ours, tmp_path):
    if not ours.startswith("level"):
        theirs, ours = f'[[{theirs}] & ?+] @-> "[" ... "]"', f"level l; {ours} -> X;"
    rows, net = rows_of("ABC", 4), str(tmp_path / "net")
    output_of(["foma", "-e", f"regex {theirs};", "-e", f"save stack {net}", "-s"])
    expected = output_of(["flookup", "-i", "-x", net], "".join("".join(row) + "\n" for row in rows)).split()
    found = []
    for sentence in parsed(ours, rows):
        tags = [word.readings[0].tag for word in sentence.tokens]
        for phrase in sentence.phrases:
            tags[phrase.start] = "[" + tags[phrase.start]
            tags[phrase.end - 1] += "]"
        found.append("".join(tags))
    assert found == expected


@needs("vislcg3")
@pytest.mark.parametrize(("theirs", "ours"), table("CG-3"))
def test_cg3(theirs, ours, tmp_path):
    rows = [row for row in rows_of(["A|B", "B", "C", "C|D", "D"], 4) if row.count("A|B") == 1]
    (tmp_path / "rules").write_text(f'DELIMITERS = "<.>" ;\n{theirs}\n')
    cohorts = [
        "".join('"<w>"\n' + "".join(f'\t"w" {tag}\n' for tag in tags.split("|")) for tags in row)
        + "<STREAMCMD:FLUSH>\n"
        for row in rows
    ]
    printed = output_of(["vislcg3", "-g", str(tmp_path / "rules")], "".join(cohorts))
    expected = [re.findall(r'"w" (\w)', cohort) for cohort in printed.split('"<w>"')[1:]]
    assert [
        [one.tag for one in word.readings] for sentence in parsed(ours, rows) for word in sentence.tokens
    ] == expected


@pytest.mark.parametrize(("theirs", "ours"), table("NLTK"))
def test_nltk(theirs, ours):
    def brackets(node):
        if isinstance(node, tuple):
            return node[0]
        return f"[{node.label()} {' '.join(map(brackets, node))} {node.label()}]"

    rows, parser = rows_of("ABC", 5), nltk.RegexpParser(theirs)
    expected = [" ".join(map(brackets, parser.parse([(tag, tag) for tag in row]))) for row in rows]
    assert [show(sentence).strip() for sentence in parsed(ours, rows)] == expected
