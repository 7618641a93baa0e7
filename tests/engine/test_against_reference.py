"""The engine against the reference, on random grammars and ambiguous input."""

import os
import random
from contextlib import suppress
from itertools import combinations

import pytest

from chunkwright import formats, language
from chunkwright.engine import Engine, job, why_not
from chunkwright.engine.lint.proofs import static_warnings
from tests.engine import inventing
from tests.engine.helpers import interpret
from tests.engine.reference import NoChoiceLeft, Reference, summary

ROUNDS = int(os.environ.get("CHUNKWRIGHT_ROUNDS", "1"))


MAKERS = pytest.mark.parametrize("make", [inventing.grammar, inventing.disambiguating_grammar])


def invented(seed, sentences=6, make=inventing.grammar):
    rng = random.Random(seed)
    text = make(rng)
    lines = [inventing.sentence(rng) for _ in range(sentences)]
    return text, language.compile_text(text), lines, formats.read_string("\n".join(lines))


@MAKERS
@pytest.mark.parametrize("block", range(10 * ROUNDS))
def test_the_engine_agrees_with_the_reference(block, make, both_ways):
    compared = 0
    for seed in range(30 * block, 30 * block + 30):
        text, cascade, lines, corpus = invented(seed, make=make)
        for line, given, result in zip(lines, corpus, Engine(cascade).parse(corpus), strict=True):
            with suppress(NoChoiceLeft):
                assert summary(result) == Reference(cascade, given.tokens).summary(), f"seed {seed}\n{text}\n{line}"
                compared += 1
    assert compared > 160


def test_machine_code_on_a_long_text_gives_what_python_does_on_a_short_one(compiled, monkeypatch):
    cases = [invented(seed, 40) for seed in range(60 * ROUNDS)]
    monkeypatch.setattr(job, "PART_WORDS", 700)
    long = [Engine(cascade).parse(corpus.select(list(range(40)) * 20)) for _, cascade, _, corpus in cases]
    interpret(monkeypatch)
    for (_, cascade, _, corpus), analysis in zip(cases, long, strict=True):
        expected = Engine(cascade).parse(corpus)
        assert [summary(analysis[index]) for index in range(760, 800)] == list(map(summary, expected))


def test_the_order_of_readings_never_matters():
    for seed in range(60):
        _, cascade, lines, corpus = invented(seed)
        words = [[word.partition("/") for word in line.split()] for line in lines]
        turned = "\n".join(" ".join(f"{form}/{'|'.join(tags.split('|')[::-1])}" for form, _, tags in s) for s in words)
        results = [list(map(summary, Engine(cascade).parse(text))) for text in (corpus, formats.read_string(turned))]
        assert results[0] == results[1]


@MAKERS
@pytest.mark.parametrize("block", range(3 * ROUNDS))
def test_why_says_matched_exactly_when_the_rule_took_the_words(block, make):
    reasons = set()
    for seed in range(20 * block, 20 * block + 20):
        text, cascade, lines, corpus = invented(seed, 1, make)
        engine, length = Engine(cascade), len(corpus.word_ids)
        matches = engine.parse(corpus).matches
        for rule in cascade.rules:
            taken = set(zip(*matches[rule.name], strict=True)) if rule.name in matches else set()
            for start, end in combinations(range(length + 1), 2):
                answer = why_not(engine, corpus, 0, rule.name, start, end)
                assert (answer.reason == "matched") == ((start, end) in taken), f"seed {seed}\n{text}\n{lines[0]}"
                assert "a condition fails" not in answer.message
                reasons.add(answer.reason)
    assert reasons >= {"matched", "lost", "context", "item"} | (
        {"consumed"} if block < 3 and make is inventing.grammar else set()
    )


@MAKERS
@pytest.mark.parametrize("block", range(2 * ROUNDS))
def test_a_trace_ends_where_parsing_does_and_accounts_for_every_lost_reading(block, make):
    for seed in range(30 * block, 30 * block + 30):
        text, cascade, _, corpus = invented(seed, 3, make)
        engine = Engine(cascade)
        for index, result in enumerate(engine.parse(corpus)):
            trace = engine.trace(corpus, index)
            assert trace.result == result
            assert all(summary(each.steps[-1].after) == summary(each.after) for each in trace.levels if each.steps)
            if not any(action in text for action in ("set ", "relabel ")):
                for at, (before, after) in enumerate(zip(trace.input.tokens, result.tokens, strict=True)):
                    lost = {each.reading for each in trace.removals if (each.start, each.label) == (at, None)}
                    assert lost == set(before.readings) - set(after.readings)


@MAKERS
def test_a_rule_that_is_proved_never_to_win_never_fires(make):
    proved = 0
    for seed in range(120 * ROUNDS):
        text, cascade, _, corpus = invented(seed, 30, make)
        messages = [warning.message for warning in static_warnings(cascade)]
        fatal = [each for each in messages if "never win" in each or "no row" in each or "with `unless`" in each]
        if fatal:
            fired = Engine(cascade).parse(corpus).matches
            assert not [rule for rule in fired for each in fatal if f"rule {rule} " in each], f"seed {seed}\n{text}"
            proved += 1
    assert proved > 5 * (make is inventing.grammar)


def test_a_level_with_more_tests_than_a_machine_word_has_bits_agrees_with_the_reference(compiled):
    """There are more categories than a table has columns, too."""
    rng, tags = random.Random(0), [f"T{n}" for n in range(150)]
    rules = "".join(f"{a} {b}[F=1]? {c}? -> X{a};" for a, b, c in zip(tags, tags[1:], tags[2:], strict=False))
    cascade = language.compile_text(f"level one; {rules}")

    def word(n):
        return "w/" + "|".join(f"{tag}[F={rng.randint(1, 2)}]" for tag in sorted({tags[n], rng.choice(tags)}))

    starts = [rng.randrange(140) for _ in range(400)]
    corpus = formats.read_string(
        "\n".join(" ".join(word(n + rng.choice([0, 1, 1, 2])) for n in range(at, at + 7)) for at in starts)
    )
    engine = Engine(cascade)
    alone = [summary(engine.parse(corpus.select([index]))[0]) for index in range(len(corpus))]
    assert list(map(summary, Engine(cascade).parse(corpus))) == alone
    assert alone[:5] == [Reference(cascade, corpus[index].tokens).summary() for index in range(5)]
