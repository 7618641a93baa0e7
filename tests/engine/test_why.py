import pytest

from chunkwright import formats, language
from chunkwright.engine import Engine, near_misses, search, static_warnings, why_not
from chunkwright.engine.lint.proofs import Prover
from chunkwright.model.errors import Cancelled, InputError


def prepared(grammar, text):
    return Engine(language.compile_text(grammar)), formats.read_string(text)


@pytest.mark.parametrize(
    ("grammar", "text", "words", "expected", "message"),
    [
        (
            "level l; r: agree(C G: D A* N) -> P;",
            "το/D[C=Nom|Acc,G=n] νέο/A[C=Nom|Acc,G=n] παιδιού/N[C=Gen,G=n]",
            (0, 3),
            ("agreement", 2, ("C",), None),
            "`r` stops at “παιδιού”: the words so far are Acc or Nom, and it is Gen (C).",
        ),
        (
            "level l; r: agree(C G: D N) -> P;",
            "a/D[C=1,G=1]|D[C=2,G=2] b/N[C=1,G=2]",
            (0, 2),
            ("agreement", 1, ("C", "G"), None),
            "the words so far are 1 1 or 2 2, and it is 1 2",
        ),
        # Another alternative gets further, but could never have taken all the words.
        (
            "level l; r: agree(C: D N) V | D N X -> P;",
            "a/D[C=1] b/N[C=2] c/V",
            (0, 3),
            ("agreement", 1, ("C",), None),
            "",
        ),
        ("level l; r: D N -> P;", "a/D b/A c/N", (0, 3), ("item", 1, (), None), "which is A: it expects `N`."),
        ("level l; r: D N V -> P;", "a/D b/N c/V", (0, 2), ("item", 2, (), None), "cannot end after “b”"),
        (
            "level k; o: x=. -> remove x N; level l; r: D N -> P;",
            "a/D b/N|V",
            (0, 2),
            ("item", 1, (), "o"),
            "until `o`",
        ),
        ("level k; o: N V -> S; level l; r: D N -> P;", "a/D b/N c/V", (0, 2), ("consumed", 1, (), "o"), "the S “b c”"),
        (
            "level j; A -> G; level k; o: G N -> S; level l; r: D G N -> P;",
            "a/D b/A c/N",
            (0, 3),
            ("consumed", 1, (), "o"),
            "",
        ),
        (
            "level j; N -> S; level k; o: s=S V -> extend s; level l; r: V -> P;",
            "b/N c/V",
            (1, 2),
            ("consumed", 1, (), "o"),
            "",
        ),
        ("level l; o: D N -> S; r: N V -> P;", "a/D b/N c/V", (1, 3), ("lost", None, (), "o"), "further left"),
        ("level l; o: N -> S; r: N -> P;", "b/N", (0, 1), ("lost", None, (), "o"), "comes first"),
        ("level l; r: N -> P || _ V;", "b/N c/X", (0, 1), ("context", None, (), None), "it needs `V` after it"),
        ("level l; r: N -> P unless ^ _;", "b/N", (0, 1), ("context", None, (), None), "its exception"),
        (
            "level l; r: n=N -> P || _ v=V if agree(F: n, v);",
            "b/N[F=1] c/V[F=2]",
            (0, 1),
            ("context", None, ("F",), None),
            "",
        ),
        (
            "level k; X -> S; level l inside S; r: N -> P;",
            "b/N",
            (0, 1),
            ("context", None, (), None),
            "only inside `S`",
        ),
    ],
)
def test_answers(grammar, text, words, expected, message):
    answer = why_not(*prepared(grammar, text), 0, "r", *words)
    assert (answer.reason, answer.word, answer.features, answer.rule) == expected
    assert message in answer.message


def test_the_running_intersection_goes_down_to_the_word_where_it_ran_empty():
    answer = why_not(*prepared("level l; r: agree(C: D A N) -> P;", "a/D[C=1|2] b/A[C=2|3] c/N[C=1]"), 0, "r", 0, 3)
    assert [item.agreed for item in answer.items] == [((("C", "1"),), (("C", "2"),)), ((("C", "2"),),), ()]


def test_a_message_uses_the_grammars_own_names():
    grammar = 'define Noun = N | P[F=1]; list Few = "one" "a few"; level l; r: D (Few | X) Noun -> NP || _ Noun;'
    assert "it expects `Few` or `X`." in why_not(*prepared(grammar, "a/D b/V"), 0, "r", 0, 2).message
    assert "it needs `Noun` after it" in why_not(*prepared(grammar, "a/D b/X c/N"), 0, "r", 0, 3).message


def test_near_misses_leave_out_rules_that_have_nothing_to_do_with_the_words():
    engine, corpus = prepared("level l; far: V V -> G; near: D N -> P; ctx: D A -> Q || _ V;", "a/D b/A")
    assert [answer.asked for answer in near_misses(engine, corpus, 0, 0, 2)] == ["ctx", "near"]


@pytest.mark.parametrize(("rule", "end", "message"), [("nouns", 1, "no rule nouns: noun"), ("noun", 3, "it has 1")])
def test_a_question_about_what_is_not_there(rule, end, message):
    with pytest.raises(InputError, match=message):
        why_not(*prepared("level l; noun: N -> P;", "a/N"), 0, rule, 0, end)


def test_search_sees_the_row_before_a_level():
    engine, corpus = prepared("level a; N -> P; level b; P V -> S;", "a/V\nb/N c/V")
    pattern = language.compile_text("level l; P -> X;").rules[0].pattern
    assert [search(engine, corpus, pattern, level).start.tolist() for level in ("a", "b", None)] == [[], [1], []]


@pytest.mark.parametrize(
    ("rules", "warning"),
    [
        ("; a: N+ -> A; b: N N -> B;", "b can never win: a"),
        ("; a: N -> A; c: V -> A; d: X -> A; b: N | V -> B;", "b can never win: a and c"),
        ('; a: "the"i -> A; b: "the"[F=1] -> B;', "b can never win: a"),
        ("; a: <N.*> -> A; b: NN -> B || _ V;", "b can never win: a"),
        ("; a: agree(F: D N) -> A; b: agree(F G: D N) -> B;", "b can never win: a"),
        (" in order; a: N+ -> A; b: N N -> B;", "b can never win: a"),
        ("; a: N & V -> A;", "no row of items fits"),
        ("; a: N? -> A;", "can match nothing"),
        ("; a: N -> A || _ ~contains(V);", "always holds"),
        ("; a: N -> A || _ (. | $);", "fits any row"),
        ("; a: N -> A || ^ .* _;", "fits any row"),
        ("; a: N -> A || _ (V | $);", None),
        ("; a: N -> A unless D* _;", "never fires"),
        ("; a: N N -> A; b: N+ -> B;", None),
        ("; a: N -> A || _ V; b: N -> B;", None),
        ("; a: agree(F: D N) -> A; b: D N -> B;", None),
        ("; a: no(V) -> A; b: N -> B;", None),
        ("; a: ^ N -> A; b: N -> B;", None),
        (" in order; a: .+ -> A; b: A -> B;", None),
    ],
)
def test_proofs(rules, warning):
    found = [each.message for each in static_warnings(language.compile_text(f"level l{rules}"))]
    assert [warning in message for message in found] == [True] if warning else not found


@pytest.mark.parametrize("option", ["", " in order"])
def test_proofs_make_few_searches_among_many_rivals(option, monkeypatch):
    rules = [f"r{number}: D T{number} -> P;" for number in range(300)] + ["one: D T290[F=1] -> P;"]
    searches, search = [], Prover._search
    monkeypatch.setattr(Prover, "_search", lambda *arguments: searches.append(arguments) or search(*arguments))
    found = static_warnings(language.compile_text(f"level l{option}; {' '.join(rules)}"))
    assert [each.message for each in found] == [
        "rule one can never win: r290 comes earlier and matches all that it does"
    ]
    assert len(searches) < 2 * len(rules)
    assert max(len(others) for _, _, others in searches) == 1


def test_a_proof_can_be_stopped_in_the_middle_of_a_rule():
    shares = []

    def progress(share):
        shares.append(share)
        if shares.count(0.5) == 3:
            raise Cancelled

    with pytest.raises(Cancelled):
        static_warnings(language.compile_text("level l; D A* N V -> P; D A A N V -> Q;"), progress)


def test_the_rivals_that_are_needed_are_found_when_the_steps_are_spent(monkeypatch):
    monkeypatch.setattr("chunkwright.engine.lint.proofs.STEPS_IN_ALL", 0)
    rules = " ".join(f"r{number}: D T{number} -> P;" for number in range(90))
    found = static_warnings(language.compile_text(f"level l; {rules} last: D (T3 | T40 | T77) -> P;"))
    assert [each.message.split(" come")[0] for each in found] == ["rule last can never win: r3 and r40 and r77"]
