import pytest
from hypothesis import given
from hypothesis import strategies as st

from chunkwright.evaluation.blame import diagnosis, marks
from chunkwright.evaluation.blame.attribution import blame
from chunkwright.evaluation.regression.excerpts import excerpt
from chunkwright.evaluation.scoring.mistakes import folded
from chunkwright.evaluation.scoring.scores import Scorer
from chunkwright.formats import read_string, show
from tests.evaluation.helpers import chunk_gold, engine, nested_gold, treebank

SUBJECTS = "relation SUBJ(dependent, head) = nsubj; relation OBJ(dependent, head) = obj;"


def verdicts(grammar, gold):
    found = blame(engine(grammar), gold).mistakes
    return {(own.kind, own.label, own.rule, own.reason, *map(str, own.causes)) for own in found}


def test_a_missed_phrase_without_a_rule():
    assert verdicts("level l; N -> NP;", chunk_gold("[VP go/V VP]")) == {("missed", "VP", None, "no rule")}


def test_blame_reaches_back_to_the_rule_that_took_the_words():
    grammar = "level a; vp: G -> VP; level b; np: D? G? N -> NP;"
    assert verdicts(grammar, chunk_gold("[NP the/D running/G man/N NP]")) == {
        ("missed", "NP", "vp", "split by VP"),
        ("wrong", "VP", "vp", "part of NP"),
        ("wrong", "NP", "np", "too short", "vp (built VP)"),
    }


def test_an_inner_phrase_that_crossed_the_edge_is_blamed_rather_than_the_outer_one():
    grammar = "level a; amount: Q+ -> AM; level b; np: AM N -> NP;"
    assert verdicts(grammar, chunk_gold("[NP 1990/Q NP] [NP two/Q men/N NP]")) == {
        ("missed", "NP", "amount", "swallowed by AM"),
        ("missed", "NP", "amount", "crossed by AM"),
        ("wrong", "NP", "np", "too long", "amount (built AM)"),
    }


def test_the_rule_that_extended_a_phrase_is_blamed():
    grammar = "level a; np: N -> NP; level b; stray: n=NP C -> extend n;"
    assert {own[2] for own in verdicts(grammar, chunk_gold("[NP a/N NP] b/C"))} == {"stray"}


@pytest.mark.parametrize(
    ("mark", "rule", "deed"),
    [
        ("w=A -> set w[Kind=Noun]", "A[Kind=Noun] -> NP", "set Kind"),
        ("w=A -> insert S before w", "A -> NP || S _", "inserted S"),
        ("w=A -> relabel w N", "N -> NP", "relabelled as N"),
    ],
)
def test_blame_reaches_back_to_a_mark_that_the_match_used(mark, rule, deed):
    grammar = f"level idle; unused: w=A -> set w[Other=Yes]; level a; mark: {mark}; level b; np: {rule};"
    assert verdicts(grammar, chunk_gold("x/X big/A")) == {("wrong", "NP", "np", "not in the gold", f"mark ({deed})")}


def test_among_very_many_marking_rules_the_last_on_the_words_is_named(monkeypatch):
    monkeypatch.setattr(marks, "MOST_TRIALS", 0)
    grammar = "level a; mark: w=A -> set w[K=N]; far: w=Z -> set w[K=Z]; level b; np: w=[K=N] -> unset w[K], NP;"
    assert verdicts(grammar, chunk_gold("big/A x/X z/Z")) == {("wrong", "NP", "np", "not in the gold", "mark (set K)")}


def test_a_rule_that_blocked_a_phrase_is_blamed_for_it():
    grammar = "level a; retag: w=N -> relabel w V; level b; np: N -> NP;"
    assert verdicts(grammar, chunk_gold("[NP run/N NP]")) == {("missed", "NP", "retag", "relabelled as V")}


def test_a_right_inner_phrase_is_not_blamed_for_a_missed_outer_one():
    assert verdicts("level a; np: N -> NP;", nested_gold("[PP in/P [NP it/N NP] PP]")) == {
        ("missed", "PP", None, "no rule")
    }


def test_relations():
    gold = Scorer(
        treebank("dogs/N/2/obj see/V/0/root", "men/N/3/nsubj here/N/1/nmod go/V/0/root", "go/V/0/root I/N/1/nsubj")
    )
    found = verdicts(SUBJECTS + "level a; np: N+ -> NP; level b; subj: n=NP v=V -> relate SUBJ(n, v);", gold)
    assert found == {
        ("wrong", "nsubj", "subj", "should be obj"),
        ("missed", "obj", "subj", "labelled nsubj"),
        ("wrong", "nsubj", "subj", "wrong dependent", "np (built NP)"),
        ("missed", "nsubj", "np", "its dependent is inside NP"),
        ("missed", "nsubj", None, "no rule"),
    }


def test_a_wrong_relation_says_what_the_word_really_is():
    gold = Scorer(treebank("today/N/2/obl go/V/0/root"))
    found = blame(engine(SUBJECTS + "level l; n=N v=V -> relate SUBJ(n, v);"), gold)
    assert found.mistakes[0].reason == "should be obl"
    assert excerpt(found, found.mistakes[0])[:2] == [("expected", "obl(today, go)"), ("found", "nsubj(today, go)")]


def test_groups_are_ranked_and_the_two_sides_of_one_fault_are_folded():
    gold = chunk_gold(*["[NP cats/N and/C dogs/N NP]"] * 3, "[VP go/V VP]")
    found = blame(engine("level l; np: N -> NP;"), gold)
    assert [(group.title, group.summary) for group in found.by_rule] == [
        ("np", "6 wrong, 3 missed"),
        ("no rule for VP", "1 missed"),
    ]
    faults = folded(found.by_pattern, 5, False)
    assert [[group.title for group in fault] for fault in faults] == [
        ["missed [NP … N C …]: split by NP", "wrong C [NP N]: too short", "wrong [NP N] C: too short"],
        ["missed [VP V]: no rule"],
    ]
    assert faults[0][0].words == [("cats and", 3)]


RULES = st.sampled_from(["A+ -> X", "A B -> Y", "X B -> Y", "B X? -> X", "x=X A -> extend x", "w=B -> relabel w A"])
GRAMMARS = st.lists(RULES, max_size=4).map(lambda rules: "".join(f"level l{n}; {r};" for n, r in enumerate(rules)))


@given(GRAMMARS, GRAMMARS, st.lists(st.text("AB", min_size=1, max_size=7), min_size=1, max_size=4), st.booleans())
def test_every_error_is_blamed_once_and_can_be_shown(right, wrong, rows, outermost):
    corpus = read_string("\n".join(" ".join(f"w/{tag}" for tag in row) for row in rows))
    lines = [show(own, "tagged-brackets") for own in engine(right or "level l;").parse(corpus)]
    parser = engine(wrong or "level l;")
    found = blame(parser, (chunk_gold if outermost else nested_gold)(*lines))
    assert len(found.mistakes) == found.score.errors.sum() == sum(map(len, found.by_rule))
    for mistake in found.mistakes:
        assert mistake.rule in found.analysis.matches or (mistake.rule, mistake.kind) == (None, "missed")
        assert [title for title, _ in excerpt(found, mistake)] == ["expected", "found"]


def test_a_text_with_no_sentence_breaks_is_judged_in_linear_steps(cli, monkeypatch):
    steps, overlap = [], diagnosis._overlap
    monkeypatch.setattr(diagnosis, "_overlap", lambda *units: steps.append(1) or overlap(*units))
    files = {"g.cascade": "level l; np: N -> NP;", "gold.conll": "a D B-NP\nb N I-NP\nc V O\n" * 1000}
    out = cli("score g.cascade gold.conll --errors --examples 2", files)[1]
    assert "np: 1,000 wrong, 1,000 missed" in out and 0 < len(steps) < 10 * 3000
    assert "words 1501-1502" in out and "expected  … b/N NP] c/V [NP a/D b/N NP] c/V [NP a/D …" in out


@pytest.mark.parametrize("most_trials", [200, 0])
def test_a_keep_that_only_let_a_wrong_rule_fire_is_not_blamed(monkeypatch, most_trials):
    monkeypatch.setattr(marks, "MOST_TRIALS", most_trials)
    grammar = "level a; pick: D N -> keep; level b; np: D all(N) -> NP;"
    assert verdicts(grammar, chunk_gold("[NP the/D walk/N|V home/N NP]")) == {
        ("wrong", "NP", "np", "too short"),
        ("missed", "NP", "np", "split by NP"),
    }


def test_a_keep_that_removed_the_needed_reading_is_blamed():
    grammar = "level a; pick: D N -> keep; level b; vp: V -> VP; np: N -> NP;"
    assert verdicts(grammar, chunk_gold("those/D [VP walk/N|V VP]")) == {
        ("wrong", "NP", "np", "should be VP", "pick (removed readings)"),
        ("missed", "VP", "np", "labelled NP", "pick (removed readings)"),
    }


def test_a_mark_that_the_right_matches_need_as_much_is_not_blamed():
    grammar = "level a; end: w=. -> insert End after w || _ $; level b; np: (A | N) -> NP || _ .* End;"
    wrong = {("wrong", "NP", "np", "not in the gold")}
    assert verdicts(grammar, chunk_gold("[NP dogs/N NP] big/A")) == wrong
    assert verdicts(grammar, chunk_gold("big/A", *["[NP dogs/N NP]"] * 20)) == wrong
