"""Why two words were not related, and the way from any answer to its root."""

import os
import pickle
import random
from itertools import permutations

import pytest

from chunkwright import formats, language
from chunkwright.engine import Engine, near_misses, why_not, why_not_related
from chunkwright.engine.explain.alignment import Goal
from chunkwright.engine.explain.causes import Tracer
from chunkwright.engine.explain.recording import recorded
from chunkwright.model.errors import InputError
from tests.engine import inventing

ROUNDS = int(os.environ.get("CHUNKWRIGHT_ROUNDS", "1"))
DECLARED = "relation R(dependent, head) = obj;\n"
FRAMES = """slot o = N as R after; slot s = N as S before agreeing(F);
frames Verbs = "eat: s o" "sleep: s"; level l; r: v=V -> fill Verbs for v;"""


def related(grammar, text, dependent, head, kind="R"):
    engine = Engine(language.compile_text(DECLARED + grammar))
    return why_not_related(engine, formats.read_string(text), 0, kind, [(dependent, head)])


def names(answer):
    return [cause.name for cause in answer.causes]


def test_the_message_goes_through_a_feature_to_a_list():
    grammar = """list Transitive = "eat" "see";
    level marks; transitive: v=VERB[lemma in Transitive] -> set v[Trans=Yes];
    level objects; object: v=VERB[Trans=Yes] o=NOUN -> relate R(o, v);"""
    (answer,) = related(grammar, "chases/VERB[lemma=chase] mice/NOUN", 1, 0, "obj")
    assert answer.message == (
        "`object` needs “chases” to have Trans=Yes. `transitive` would set Trans=Yes, but needs “chases” to have its "
        "lemma in `Transitive`. “chase” is not in `Transitive`."
    )
    assert [(cause.kind, cause.span.line) for cause in answer.causes] == [("rule", 3), ("list", 2)]
    assert (answer.reason, answer.word, answer.entry) == ("item", 0, ("Transitive", "chase"))


@pytest.mark.parametrize(
    ("grammar", "text", "ends", "expected", "causes", "message"),
    [
        ("level l; r: h=V d=N -> relate R(d, h);", "a/V b/N", (1, 0), ("matched", None, None), [], "R(b, a)"),
        (
            "level l; r: h=V -> relate R(d, h) || d=N .* _;",
            "a/N b/N c/V",
            (0, 2),
            ("nearer", 1, None),
            [],
            "came to “b” before “a”",
        ),
        ("level l; r: h=V d=N -> relate R(d, h);", "a/V b/N c/N", (2, 0), ("nearer", 1, None), [], "R(b, a)"),
        (
            "level l; r: d=N -> relate R(d, h) || _ .* h=V;",
            "a/N b/V c/V",
            (0, 2),
            ("nearer", 1, None),
            [],
            "came to “b” before “c”",
        ),
        (
            "level k; r: d=N h=V -> relate R(d, h); level l; u: d=N h=V -> unrelate R(d, h);",
            "a/N b/V",
            (0, 1),
            ("undone", None, "u"),
            ["u"],
            "`u` took it back.",
        ),
        (
            "relation Q(dependent, head) = nmod; level l in order; q: d=N h=X -> relate Q(d, h);"
            "r: d=N X h=V -> relate R(d, h);",
            "a/N b/X c/V",
            (0, 2),
            ("matched", None, "q"),
            ["q"],
            "only a word's first head",
        ),
        ("level l; o: X V -> P; r: h=V d=N -> relate R(d, h);", "a/X b/V c/N", (2, 1), ("lost", None, "o"), ["o"], ""),
        (
            "level k; pp: A N -> PP; level l; r: h=V A? d=N -> relate R(d, h);",
            "a/V b/A c/N",
            (2, 0),
            ("consumed", 2, "pp"),
            ["pp"],
            "buried",
        ),
        (
            "level k; np: N N -> NP; level l; r: h=V d=NP -> relate R(d, h);",
            "a/V b/N c/N",
            (1, 0),
            ("consumed", 1, "np"),
            ["np"],
            "its head, which is “c” and not “b”",
        ),
        (
            "level l; r: h=V -> relate R(d, h) || d=N _ if agree(F G: d, h);",
            "a/N[F=1,G=1] b/V[F=2,G=1]",
            (0, 1),
            ("context", 1, None),
            [],
            "agreement in F, and “a” is 1 while “b” is 2.",
        ),
        (
            "level l; r: agree(F: d=N h=V) -> relate R(d, h);",
            "a/N[F=1] b/V[F=2]",
            (0, 1),
            ("agreement", 1, None),
            [],
            "so far are 1, and it is 2",
        ),
        (
            "level l; r: d=N h=V -> relate R(d, h) unless _ X;",
            "a/N b/V c/X",
            (0, 1),
            ("context", None, None),
            [],
            "`unless _ X`",
        ),
        (
            "define Gap = A | B; level l; r: d=N Gap* h=V -> relate R(d, h);",
            "a/N b/A ,/X d/V",
            (0, 3),
            ("item", 2, None),
            ["Gap"],
            "cannot get past “,”, where it allows only `Gap`",
        ),
        ("level l; r: h=V d=N -> relate R(d, h);", "a/N b/V", (0, 1), ("item", 0, None), [], "only after its head"),
        (
            "define Free = N[!T]; define Good = Free[F=1];"
            "level k; t: n=N -> set n[T=Yes]; level l; r: d=Good h=V -> relate R(d, h);",
            "a/N[F=1] b/V",
            (0, 1),
            ("item", 0, "t"),
            ["Good", "Free", "t"],
            "not to have T, for `Good`. `t` had set T=Yes on “a”.",
        ),
        (
            "level l in order; o: d=X h=V -> relate R(d, h); r: h=V[!R.head] d=N -> relate R(d, h);",
            "a/X b/V c/N",
            (2, 1),
            ("item", 1, "o"),
            ["o"],
            "`o` had already recorded R(a, b).",
        ),
        (
            "level k; c: n=N -> remove n[C=Acc]; level l; r: h=V d=N[C=Acc] -> relate R(d, h);",
            "a/V b/N[C=Nom|Acc]",
            (1, 0),
            ("item", 1, "c"),
            ["c"],
            "had taken that reading",
        ),
        (
            "level k; c: n=some(V) -> remove n V || D _; level l; r: h=V d=no(V) -> relate R(d, h);",
            "a/V b/N|V",
            (1, 0),
            ("item", 1, None),
            ["c"],
            "`c` would remove that reading of “b”, but needs “a” to be `D`. In the input, “a” is V.",
        ),
        (
            "level l; r: h=V d=N[C=Acc] -> relate R(d, h);",
            "a/V b/N[C=Dat]",
            (1, 0),
            ("item", 1, None),
            [],
            "In the input, “b” has C=Dat.",
        ),
        (
            'list Bad = "x"; level l; r: h=(V - [lemma in Bad]) d=N -> relate R(d, h);',
            "a/V[lemma=x] b/N",
            (1, 0),
            ("item", 0, None),
            ["Bad"],
            "“x” is in `Bad`.",
        ),
        (
            "level k; cl: N* head=V -> CL; level l; r: h=CL{.* d=N[C=Nom] .*} -> relate R(d, h);",
            "a/N[C=Acc] b/V",
            (0, 1),
            ("item", 0, None),
            [],
            "has C=Acc",
        ),
        (
            "level k; cl: (N | A)* head=V -> CL; level l; r: h=CL{.* d=N .*} -> relate R(d, h);",
            "a/N ,/X c/V",
            (0, 2),
            ("item", 0, None),
            ["cl"],
            "“a” is outside it. `cl` would take “a” into that CL, but cannot get past “,”",
        ),
        (
            "level k; cl: N* head=V -> CL; level l inside CL; r: d=N .* h=V -> relate R(d, h);",
            "a/N ,/X c/V",
            (0, 2),
            ("context", 0, None),
            ["cl"],
            "looks only inside the CL “c”",
        ),
        (
            "level j; sub: S N* V -> SC; level k; V -> CL; level l inside CL | SC; r: d=N .* h=V -> relate R(d, h);",
            "if/S a/N ,/X c/V",
            (1, 3),
            ("context", 1, None),
            ["sub"],
            "`sub` would take “a” into a new SC, but cannot get past “,”",
        ),
        (
            "level k; X -> CL; level l inside CL; r: d=N h=V -> relate R(d, h);",
            "a/N b/V",
            (0, 1),
            ("context", 0, None),
            ["l"],
            "runs only inside `CL`",
        ),
        (
            "level k; N -> Q; level l ignoring Q; r: h=V d=N -> relate R(d, h);",
            "a/V b/N",
            (1, 0),
            ("item", 1, None),
            ["l"],
            "steps over the Q “b”",
        ),
        (
            "level k; m: V[F=1] -> insert M after; level l; r: h=V M d=N -> relate R(d, h);",
            "a/V b/N",
            (1, 0),
            ("item", 1, None),
            ["m"],
            "`m` would insert M there, but needs “a” to have F=1.",
        ),
        (
            "level k; pp: prep=A N -> PP; level l; r: h=V[F=1] p=PP -> relate R(p.prep, h);",
            "a/V b/A c/N",
            (1, 0),
            ("item", 0, None),
            [],
            "has no F",
        ),
        (FRAMES, "a/V[lemma=eat] b/N", (1, 0), ("matched", None, None), [], ""),
        (FRAMES, "a/V[lemma=eat] b/N c/N", (2, 0), ("nearer", 1, None), [], ""),
        (
            FRAMES,
            "a/V[lemma=sleep] b/N",
            (1, 0),
            ("item", 0, None),
            ["Verbs"],
            "No frame of “sleep” in `Verbs` has it.",
        ),
        (FRAMES, "a/V[lemma=run] b/N", (1, 0), ("item", 0, None), ["Verbs"], "“run” is not in `Verbs`."),
        (FRAMES, "a/V[lemma=eat] b/X", (1, 0), ("context", 1, None), ["o"], "needs “b” to be `N`"),
    ],
)
def test_what_stopped_a_relation(grammar, text, ends, expected, causes, message):
    answer = next(each for each in related(grammar, text, *ends) if each.asked == "r")
    assert ((answer.reason, answer.word, answer.rule), names(answer)) == (expected, causes)
    assert message in answer.message


def test_every_rule_that_could_record_it_answers_and_the_closest_first():
    grammar = """relation Q(head, dependent) = obj; relation S(dependent, head) = nsubj; list L = "x";
    level l; other_way: d=N h=V -> relate R(d, h); far: h=A d=B -> relate R(d, h);
    near: h=V[lemma in L] d=N -> relate Q(h, d); subject: d=N h=V -> relate S(d, h);"""
    text = "a/V[lemma=y] b/N"
    assert [answer.asked for answer in related(grammar, text, 1, 0, "obj")] == ["near", "far", "other_way"]
    assert [answer.asked for answer in related(grammar, text, 1, 0, "Q")] == ["near"]
    assert [answer.asked for answer in related(grammar, text, 1, 0, "nsubj:pass")] == ["subject"]
    assert related(grammar, text, 1, 0, "obj")[1].besides == ("It also needs “b” to be `B`.",)


def test_the_builder_of_the_phrase_at_fault_is_named_apart_from_the_causes():
    grammar = "level k; np: N+ -> NP; level l; r: h=V d=NP[C=Acc] -> relate R(d, h);"
    (answer,) = related(grammar, "a/V b/N c/N[C=Nom]", 2, 0)
    assert (answer.causes, answer.builder.message) == ((), "`np` made the NP “b c”.")


def test_a_list_is_not_offered_a_word_of_another_kind():
    grammar = 'list L = "he"; level l; r: d=[form in L] h=V -> relate R(d, h);'
    text = "{} b/V\nhe/PRON"
    assert related(grammar, text.format("she/PRON"), 0, 1)[0].entry == ("L", "she")
    assert related(grammar, text.format("dog/NOUN"), 0, 1)[0].entry is None


def test_of_two_equal_lists_it_is_the_rules_own_that_is_named():
    grammar = 'list A = "x"; list B = "x"; level l; A -> keep; r: h=V[lemma in B] d=N -> relate R(d, h);'
    assert names(related(grammar, "a/V[lemma=y] b/N", 1, 0)[0]) == ["B"]


@pytest.mark.parametrize(
    ("kind", "head", "message"), [("obk", 1, "no rule records the relation obk: obj"), ("R", 7, "no word 8: it has 2")]
)
def test_a_question_about_what_is_not_there(kind, head, message):
    with pytest.raises(InputError, match=message):
        related("level l; d=N h=V -> relate R(d, h);", "a/N b/V", 0, head, kind)


@pytest.mark.parametrize(
    ("grammar", "text", "words", "causes", "ending"),
    [
        (
            "level k; ap: A -> AP || _ N[F=1]; level l; r: D AP N -> NP;",
            "a/D b/A c/N[F=2]",
            (0, 3),
            ["ap"],
            "`ap` would put “b” in a new AP, but needs “c” to have F=1. In the input, “c” has F=2.",
        ),
        (
            'list L = "x"; level j; head=V -> VG; level k; VG -> SC; level l everywhere; r: SC[lemma in L] -> keep;',
            "a/V[lemma=y]",
            (0, 1),
            ["L"],
            "it expects `SC[lemma in L]`. “y” is not in `L`.",
        ),
        (
            'list L = "x"; define Cue = V[lemma in L]; level l; r: N -> NP || _ Cue;',
            "a/N b/V[lemma=y]",
            (0, 1),
            ["Cue", "L"],
            "“y” is not in `L`.",
        ),
        (
            'list L = "x"; define Of(T) = T[lemma in L]; level l; r: Of(V) -> P;',
            "b/V[lemma=y]",
            (0, 1),
            ["Of", "L"],
            "“y” is not in `L`.",
        ),
        ('list L = "New York"; level l; r: L -> P;', "Cape/N Town/N", (0, 2), ["L"], "“Cape Town” is not in `L`."),
        ("level l; o: D N -> S; r: N V -> P;", "a/D b/N c/V", (1, 3), ["o"], "further left and took “a b”."),
    ],
)
def test_an_answer_about_a_phrase_ends_at_its_root(grammar, text, words, causes, ending):
    cascade = pickle.loads(pickle.dumps(language.compile_text(grammar)))
    answer = why_not(Engine(cascade), formats.read_string(text), 0, "r", *words)
    assert names(answer) == causes and answer.message.endswith(ending)


def test_a_rule_that_lacks_only_an_entry_comes_close_and_a_label_picks_the_rules():
    engine = Engine(language.compile_text('list L = "x"; level l; far: N N -> NP; any: L -> Q; r: V[lemma in L] -> P;'))
    corpus = formats.read_string("a/V[lemma=y]")
    assert [answer.asked for answer in near_misses(engine, corpus, 0, 0, 1)] == ["r"]
    assert [answer.asked for answer in near_misses(engine, corpus, 0, 0, 1, "NP")] == ["far"]


def test_deep_rules_and_long_sentences_are_answered():
    nested = "".join(f"define D{n + 1} = !(A | !(D{n} & [!F]));" for n in range(40))
    grammar = f"define D0 = N[G=1]; {nested} level l; r: d=D40 X* h=V -> relate R(d, h);"
    assert related(grammar, "x/X " * 2000 + "a/N " + "x/X " * 300 + "b/V", 2000, 2301)[0].word == 2000


@pytest.mark.parametrize("block", range(3 * ROUNDS))
def test_what_the_engine_matched_is_aligned_at_no_cost(block):
    aligned = 0
    for seed in range(60 * block, 60 * block + 60):
        rng = random.Random(seed)
        text, line = inventing.grammar(rng), inventing.sentence(rng)
        corpus = formats.read_string(line)
        with recorded(Engine(language.compile_text(text)), corpus, 0) as recording:
            tracer = Tracer(recording, corpus, 0)
            for scan, match in ((it, match) for it in recording.scans for match in it.matches):
                rule = tracer.history.rules[match.rule]
                found = tracer.aligner.align(tracer.history.level_of(rule), rule, scan.parent, Goal((), *match.span))
                assert found and not found.obstacles, f"seed {seed}\n{text}\n{line}\n{match.rule} {found}"
                aligned += 1
    assert aligned > 40


@pytest.mark.parametrize("block", range(2 * ROUNDS))
def test_a_relation_is_said_to_be_matched_exactly_when_it_stands(block):
    reasons, texts = set(), (inventing.grammar(random.Random(seed)) for seed in range(200 * block, 200 * block + 200))
    for text in (text for text in texts if " relate " in text):
        line = inventing.sentence(random.Random(text), 5)
        engine, corpus = Engine(language.compile_text(text)), formats.read_string(line)
        standing = {relation.args for relation in engine.parse(corpus)[0].relations}
        for ends in permutations(range(len(corpus.word_ids)), 2):
            answers = why_not_related(engine, corpus, 0, "R", [ends])
            assert (answers[0].reason == "matched") == (ends in standing), f"{text}\n{line}\n{ends}"
            reasons.update(answer.reason for answer in answers)
    assert reasons >= {"matched", "nearer", "context", "consumed", "item"}
