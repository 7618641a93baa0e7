import random

import pytest

from chunkwright import formats, language
from chunkwright.engine import Engine, job, limits
from chunkwright.engine.compile import machine
from chunkwright.engine.run import matching
from chunkwright.model.errors import Cancelled, GrammarError
from tests.engine.helpers import analyse, brackets


@pytest.mark.parametrize(
    ("grammar", "text", "cause"),
    [
        ("level a repeat; . -> X;" * 3, "a/A", "more than 250 deep"),
        ("level a in order;" + "x=. -> insert M before x;" * 30, "a/A", "markers for each word"),
        ("level a;" + "A? " * 3000 + "-> X;", "a/A a/A", "in too many ways"),
        ("level a; x=A -> set x[" + ",".join(f"F{n}=a|b" for n in range(40)) + "];", "a/A", "20,000 readings"),
        ("level a; [form~/(a|aa|a?)+(b|c)\\1/] -> X;", "a" * 80 + "/A", "takes too long"),
        ("level a; x=A+ -> X || _ .* y=B if agree(F: x, y);", "a/A[F=1] " * 200 + "b/B[F=2]", "too many stretches"),
    ],
    ids=["depth", "markers", "ways", "readings", "regex", "if"],
)
def test_past_a_limit_there_is_a_refusal_with_a_place(grammar, text, cause, monkeypatch, compiled):
    monkeypatch.setattr(limits, "REGEX_SECONDS", 0.05)
    monkeypatch.setattr(limits, "IF_LOOKS", 1000)
    monkeypatch.setattr(limits, "DERIVING", 1_000_000)
    with pytest.raises(GrammarError, match=rf"^g.cascade:1:\d+: rule .*{cause}"):
        analyse(grammar, text)


ALMOST = "a/A " * 4000 + "d/D b/B d/D c/C"
"""With a B and a C, so that no scan is skipped."""


def calls_of(name, monkeypatch):
    """A list that grows with each call of this kernel, in a run that is never started again."""
    calls, kernel = [], getattr(matching, name)
    monkeypatch.setattr(machine, "_FIRST_FUEL", 10**12)
    monkeypatch.setattr(machine, "_FIRST_CELLS", 1 << 19)
    monkeypatch.setattr(matching, name, lambda *arguments: calls.append(1) or kernel(*arguments))
    return calls


def test_a_level_that_keeps_adding_markers_stops_with_a_warning():
    (warning,) = analyse("level a repeat;\n more: x=. -> insert M before x;", "a/A\nb/B").warnings
    assert str(warning).startswith("g.cascade:2:2: warning: level a does not settle")
    assert "100 items a word in sentence 1 and 1 more" in warning.message
    assert warning.message.endswith("more")


@pytest.mark.parametrize(("limit", "value"), [("TABLE_STATES", 20), ("KEPT_CELLS", 1), ("KEPT_NAMES", 1)])
def test_a_full_table_is_emptied_without_changing_the_result(limit, value, monkeypatch):
    rng = random.Random(0)
    text = "\n".join(" ".join(f"w/{rng.choice('AB')}" for _ in range(40)) for _ in range(30))
    expected = brackets("level a; .* A .{8} B -> X || _ .* A A;", text)
    monkeypatch.setattr(limits, limit, value)
    assert brackets("level a; .* A .{8} B -> X || _ .* A A;", text) == expected
    assert "[X" in expected


@pytest.mark.parametrize(
    "rule", ["A+ B -> X", "A+ -> X || _ B", "A+ -> X || B _", "A -> X || B .* _", "A -> X || _ .* $", "(A A)+ B -> X"]
)
def test_a_rule_that_almost_matches_everywhere_takes_linear_steps(rule, monkeypatch, interpreted):
    steps = calls_of("step", monkeypatch)
    found = analyse(f"level a; {rule}; C -> Y;", ALMOST).count("X")
    assert found == (4000 if "$" in rule else 0)
    assert 0 < len(steps) < 100 * 4000  # 8,000,000 if each walk went all the way.


def test_notes_from_long_walks_never_change_a_result(monkeypatch):
    rng = random.Random(0)
    text = "\n".join(" ".join(f"w/{rng.choices('ABC', [60, 1, 1])[0]}" for _ in range(300)) for _ in range(6))
    grammar = "level a; A+ B -> X || C A* _; (A A)+ -> Y || _ A* B; A+ C -> Z unless B _; A -> W || B A{50,} _ A* C;"
    expected = brackets(grammar, text)
    monkeypatch.setattr(limits, "LONG_WALK", 10**6)
    assert brackets(grammar, text) == expected


def test_a_cancelled_run_leaves_the_engine_sound(monkeypatch):
    monkeypatch.setattr(job, "PART_WORDS", 100)
    cascade = language.compile_text("level a; agree(F: A+ B) -> X; level b; X+ -> Y;")
    rng = random.Random(0)
    corpus = formats.read_string(
        "\n".join(" ".join(f"w/{rng.choice('AAB')}[F=1|2]" for _ in range(20)) for _ in range(80))
    )
    engine, calls = Engine(cascade), []

    def progress(share):
        calls.append(share)
        if len(calls) in (2, 4):
            raise Cancelled

    for _ in range(2):
        with pytest.raises(Cancelled):
            engine.parse(corpus, progress=progress)
    assert list(engine.parse(corpus)) == list(Engine(cascade).parse(corpus))


def test_a_failing_if_looks_once_at_each_far_item(monkeypatch, interpreted):
    asked = calls_of("agrees", monkeypatch)
    text = "a/N[F=2] " + "b/N[F=1] " * 100 + "c/V[F=2] " * 100
    relations = analyse("level a; v=V -> relate S(s, v) || s=N .* _ if agree(F: s, v);", text)[0].relations
    assert [relation.args for relation in relations] == [(0, verb) for verb in range(101, 201)]
    assert len(asked) <= 100 * 101


def test_the_notes_of_several_states_do_not_push_each_other_out(monkeypatch, interpreted):
    steps = calls_of("step", monkeypatch)
    assert analyse("level a; (A A)+ B -> X; (A A A)+ C -> Y; A -> Z || C .* _;", ALMOST).count("X") == 0
    assert 0 < len(steps) < 200 * 4000
