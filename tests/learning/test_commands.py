import json
import signal
from pathlib import Path

import pytest

from chunkwright.cli.main import run
from chunkwright.learning.learner import Learner
from tests.learning import texts


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("train.conll").write_text(texts.conll(120, noise=0.05), encoding="utf-8")
    Path("g.cascade").write_text(texts.GRAMMAR.replace("DT?", "DT"), encoding="utf-8")


@pytest.fixture
def call(capsys):
    def call(line, status=0):
        assert run(line.split()) == status
        return capsys.readouterr()

    return call


def test_learning_gives_the_same_runnable_grammar_each_time(call):
    assert "held-out P" in call("learn train.conll -o l.cascade").err
    text = Path("l.cascade").read_text(encoding="utf-8")
    assert call("learn train.conll").out == text
    assert "# fixed " in text
    assert call("check l.cascade").out == ""
    assert json.loads(call("score l.cascade train.conll --json").out)["f1"] > 0.9


def test_corrections_run_with_and_without_upto(call):
    call("learn train.conll --start g.cascade -o l.cascade")
    assert call("parse l.cascade train.conll").out == call("parse l.cascade train.conll --upto chunks").out
    assert json.loads(call("score l.cascade train.conll --json").out)["f1"] > 0.9


def test_the_shown_templates_can_be_edited_and_used(call):
    Path("mine").write_text(call("learn --show-templates").out.partition("around +1\n")[0] + "word[0]\n")
    rules = [line for line in call("learn train.conll --templates mine").out.splitlines() if "# fixed" in line]
    assert rules and all(' w="' in rule and "||" not in rule for rule in rules)


def test_an_interrupt_keeps_the_rules_so_far(call, monkeypatch):
    learn = Learner.learn

    def interrupted(learner, progress):
        for point in learn(learner, progress):
            if point.rules == 2:
                signal.raise_signal(signal.SIGINT)
            yield point

    monkeypatch.setattr(Learner, "learn", interrupted)
    assert "kept the 2 rules" in call("learn train.conll -o l.cascade").err
    assert Path("l.cascade").read_text(encoding="utf-8").count("# fixed") == 2


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("learn train.conll -o train.conll", "would replace it"),
        ("learn train.conll --start g.cascade -o g.cascade", "would replace it"),
        ("learn train.conll --start g.cascade --upto none -o g2", "no level none"),
        ("learn train.conll --upto chunks", "--start"),
        ("learn train.conll --templates none", "no such template file"),
        ("learn train.conll -o no/such/folder", "no/such/folder"),
        ("suggest g.cascade train.conll --rule pronon", "pronoun?"),
        ("suggest g.cascade train.conll --pattern XYZ", "no errors fit"),
        ("suggest g.cascade train.conll --accept 99 -o new.cascade", "no suggestion 99"),
    ],
)
def test_bad_requests_change_no_file(call, line, message):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert message in call(line, 2).err.replace("\\", "/")
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_suggestion_is_listed_and_accepted(call):
    best = json.loads(call("suggest g.cascade train.conll --json").out)["suggestions"][0]
    assert f"1. {best['suggestion']}: F {100 * best['f1']:.2f}" in call("suggest g.cascade train.conll").out
    call("suggest g.cascade train.conll --accept 1 -o new.cascade")
    assert Path("new.cascade").read_text(encoding="utf-8") == best["grammar"]
    assert json.loads(call("score new.cascade train.conll --upto chunks --json").out)["f1"] == best["f1"]


def test_score_shows_the_simple_chunkers(call):
    assert "Church's bracketer, NP only" in call("score g.cascade train.conll --compare").out
    rows = json.loads(call("score g.cascade train.conll --train train.conll --json").out)["comparisons"]
    assert [row["label"] for row in rows] == [None, "NP", "NP"] and all(row["f1"] > 0.5 for row in rows)


def test_a_suggestion_updates_its_own_grammar(call):
    grammar = Path("g.cascade")
    grammar.write_bytes(grammar.read_text(encoding="utf-8").replace("\n", "\r\n").encode("utf-8-sig"))
    best = json.loads(call("suggest g.cascade train.conll --json").out)["suggestions"][0]
    assert "would replace it" in call("suggest g.cascade train.conll -o g.cascade", 2).err
    assert "would replace it" in call("suggest g.cascade train.conll --accept 1 -o train.conll", 2).err
    call("suggest g.cascade train.conll --accept 1 -o g.cascade")
    assert grammar.read_bytes() == best["grammar"].replace("\n", "\r\n").encode("utf-8-sig")


def test_a_suggestion_goes_only_into_the_file_that_it_changes(call):
    Path("main.cascade").write_text('include "g.cascade";\n', encoding="utf-8")
    best = json.loads(call("suggest main.cascade train.conll --json").out)["suggestions"][0]
    assert "this included file" in call("suggest main.cascade train.conll --accept 1 -o main.cascade", 2).err
    call("suggest main.cascade train.conll --accept 1 -o g.cascade")
    assert Path("g.cascade").read_text(encoding="utf-8") == best["grammar"]
