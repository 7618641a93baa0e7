"""What several writers share, and the `convert` command."""

import pytest

from chunkwright.cli.main import run
from chunkwright.formats import read_string, show
from tests.formats.samples import SAMPLES


def test_raw_text_keeps_its_spacing():
    sentence = read_string("Well, go.", "text")[0]
    assert show(sentence, "muc") == "Well, go."
    assert "# text = Well, go.\n1\tWell\t_\t_\t_\t_\t_\t_\t_\tSpaceAfter=No\n" in show(sentence, "conllu")


def test_convert_writes_iob2(tmp_path, capsys):
    (tmp_path / "in.csv").write_bytes(SAMPLES["table"].encode("cp1252"))
    assert run(["convert", str(tmp_path / "in.csv"), "--from", "csv", "--to", "conll"]) == 0
    assert capsys.readouterr().out == "The DT B-NP\ncafé NN I-NP\n; : O\n\nIt PRP B-NP\n\n"


@pytest.mark.parametrize("extra", [[], ["--columns", "tag"], ["--encoding", "none"]])
def test_a_failed_conversion_leaves_the_old_file(tmp_path, capsys, extra):
    source, target = tmp_path / "in.txt", tmp_path / "out.html"
    source.write_text("a/D b\n")
    target.write_text("old")
    assert run(["convert", str(source), "--to", "html", "-o", str(target), *extra]) == 2
    assert capsys.readouterr().err.startswith(str(source))
    assert target.read_text() == "old"
