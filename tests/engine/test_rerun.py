"""An engine that follows an edit gives what a new one does, though it runs only some sentences again."""

import os
import random

import pytest

from chunkwright import formats, language
from chunkwright.engine import Engine, job, runner
from tests.engine import inventing

ROUNDS = int(os.environ.get("CHUNKWRIGHT_ROUNDS", "1"))
LEXICAL = [
    'x=[lemma="{0}"] -> {1};',
    'x=(. & some([lemma="{0}"])) -> remove x || "b" _;',
    'x=([F=1] & some([lemma="{0}"])) -> select x;',
    'x="{0}" y=. -> relate T(x, y, x);',
    'x=. -> {1} || _ [xpos="{0}"];',
    "x='{0}' -> {1};",
    'x=("c" & [F=2]) -> {1};',
]
GIVING = ['set x[lemma="m"]', 'set x[xpos="m"]', "set x[F=1|2]", "retag x with 'm'", "append x '\"m\" A'", "X[G=p|q]"]
GIVING += ["emit Note(text=x)", "insert M after x", "unset x[lemma]", "set x[H=1]"]


def some_rule(rng):
    if rng.random() < 0.6:
        return rng.choice(LEXICAL).format(rng.choice("lmm"), rng.choice(GIVING))
    return inventing.disambiguating_rule(rng, True)


def edited(rng, lines):
    lines, kind = lines[:], rng.choice(["change", "add", "add", "delete", "move"])
    places = [index for index, line in enumerate(lines) if "->" in line]
    old = lines.pop(rng.choice(places)) if kind != "add" and len(places) > 2 else some_rule(rng)
    if kind != "delete":
        lines.insert(rng.randint(2, len(lines)), old if kind == "move" else some_rule(rng))
    return lines


def outcome(analysis):
    fired = [(analysis.names.seen[rule], *rest) for rule, *rest in analysis.fired.tolist()]
    return list(analysis), fired, analysis.warnings


@pytest.fixture
def passed_over(monkeypatch):
    """How many sentences each run took from the one before."""
    counts, completed = [], runner.completed
    monkeypatch.setattr(runner, "completed", lambda *it: counts.append(int((it[3] < 0).sum())) or completed(*it))
    return counts


@pytest.mark.parametrize("make", [inventing.grammar, inventing.disambiguating_grammar])
@pytest.mark.parametrize("block", range(3 * ROUNDS))
def test_random_edits_give_what_a_new_engine_does(block, make, compiled, passed_over, monkeypatch):
    monkeypatch.setattr(job, "PART_WORDS", 40)
    rng, engine, lines = random.Random(block), None, []
    corpus = formats.read_string("\n".join(inventing.sentence(rng) for _ in range(30)))
    for number in range(60):
        lines = edited(rng, lines) if number % 10 else make(rng).split("\n")
        cascade = language.compile_text("\n".join(lines))
        engine = Engine(cascade, engine)
        assert outcome(engine.parse(corpus)) == outcome(Engine(cascade).parse(corpus)), "\n".join(lines)
    assert sum(passed_over) > 200


def test_a_new_rule_runs_only_where_its_words_are_and_the_rules_after_it_get_their_new_names(passed_over, both_ways):
    corpus = formats.read_string("the/D dog/N\na/D cat/N\nthe/D cow/N")
    first = Engine(language.compile_text("level np; D N -> NP;"))
    first.parse(corpus)
    second = Engine(language.compile_text('level np; D "cat" -> Pet; D N -> NP;'), first).parse(corpus)
    assert [(it.phrases[0].label, it.phrases[0].rule) for it in second] == [
        ("NP", "np.2"),
        ("Pet", "np.1"),
        ("NP", "np.2"),
    ]
    assert passed_over == [2]


@pytest.mark.parametrize(
    ("giving", "new"),
    [
        ('set x[lemma="m"]', '[lemma="m"] -> Y;'),
        ('X[xpos="m"]', '[xpos="m"] -> Y;'),
        ("retag x with 'm'", "'m' -> Y;"),
        ("append x '\"m\" A'", '[lemma="m"] -> Y;'),
        ("set x[F=1|2]", 'x=([F=1] & "dog") -> select x;'),
    ],
)
def test_a_new_rule_finds_what_an_earlier_one_gave_a_word(giving, new):
    corpus, text = formats.read_string("the/D dog/N\nthe/D"), f'level one; x="dog" -> {giving}; level two;'
    first = Engine(language.compile_text(text))
    first.parse(corpus)
    assert "two.1" in Engine(language.compile_text(text + new), first).parse(corpus).effective
