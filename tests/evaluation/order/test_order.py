import json
import re
from itertools import combinations
from pathlib import Path

import pytest

from chunkwright.evaluation.order import proposals
from chunkwright.evaluation.order import search as ordering
from chunkwright.evaluation.order.interactions import Stretch, ranked_interactions, rule_effects
from chunkwright.evaluation.order.move_text import all_moved, moved
from chunkwright.evaluation.order.moves import LevelMove, LevelSwap, RuleMove, SwitchOff
from chunkwright.evaluation.order.search import OrderSearch
from chunkwright.evaluation.order.what_if import what_if
from chunkwright.evaluation.variants import without
from chunkwright.language import compile_text
from chunkwright.model.errors import Cancelled, InputError
from tests.evaluation.helpers import chunk_gold, engine, nested_gold, score

GRAMMAR = """\
# The file's own heading.

define Noun = N;

# Adjectives first.
level adjectives;
  ap: R? A -> AP;  # with an adverb
test "very/R big/A" upto adjectives => "[AP very big AP]";

list Articles = "a" "the";
define Article = Articles | D;
level nouns;
  # The usual case.
  np: Article? AP* Noun -> NP;

  # A loose remark.

  Article -> NP;

level phrases; pp: P NP -> PP; advp: R -> ADVP;

relation SUBJ(dependent, head);
level clauses;
  cl: n=NP PP? v=V -> relate SUBJ(n, v), CL
      unless Article _;"""
GOLD = nested_gold(
    "[CL [NP the/D [AP very/R big/A AP] dog/N NP] [PP in/P [NP town/N NP] PP] barks/V CL]",
    "[CL [NP that/D NP] works/V CL] [ADVP well/R ADVP]",
)
CASCADE = compile_text(GRAMMAR)
LEVELS = [level.name for level in CASCADE.levels]


def test_feeding_bleeding_and_shadowing():
    effects = list(rule_effects(engine(GRAMMAR), GOLD))
    found = {str(own): own for own in ranked_interactions(effects)}
    assert {"ap feeds np", "ap bleeds advp", "np shadows nouns.2", "np feeds pp", "nouns.2 feeds cl"} <= set(found)
    assert not {"ap bleeds np", "advp feeds cl", "pp feeds np"} & set(found)
    assert (found["ap bleeds advp"].count, found["ap bleeds advp"].examples) == (1, (Stretch(0, 1, 2),))
    assert [own.rule for own in rule_effects(engine(GRAMMAR), GOLD.corpus) if 1 in own.changed] == [
        "nouns.2",
        "advp",
        "cl",
    ]


def test_switching_off_scores_as_a_whole_run_does():
    parser = engine(GRAMMAR)
    for effect in rule_effects(parser, GOLD):
        trial = what_if(parser, [SwitchOff(effect.rule)], GOLD)
        assert trial.engine.cascade == without(parser.cascade, {effect.rule})
        assert (effect.gain, effect.changed.tolist()) == (trial.now.f1 - trial.was.f1, trial.changed.tolist())


def test_every_move_can_be_written_and_keeps_every_comment_and_statement():
    moves = [*proposals.level_moves(CASCADE), *(LevelMove(name) for name in LEVELS)]
    for level in CASCADE.levels:
        spots = [*(rule.name for rule in level.rules), None]
        moves += [RuleMove(rule.name, level.name, before) for rule in CASCADE.rules for before in spots]
    for move in moves:
        text, cascade = moved(GRAMMAR, CASCADE, move)
        assert [rule.pattern for rule in cascade.rules] == [rule.pattern for rule in move.apply(CASCADE).rules]
        assert sorted(text.split()) == sorted(GRAMMAR.split())
        assert sorted(re.findall("#.*", text)) == sorted(re.findall("#.*", GRAMMAR))
        assert text.startswith("# The file's own heading.\n\n")


def test_a_rule_takes_its_comments_and_its_definitions_with_it():
    text = moved(GRAMMAR, CASCADE, RuleMove("np", "adjectives", "ap")).text
    assert text.index("list Articles") < text.index("define Article ") < text.index("# Adjectives first.")
    assert "level adjectives;\n  # The usual case.\n  np: Article? AP* Noun -> NP;\n  ap: R? A -> AP;  # with" in text
    assert "level nouns;\n\n  # A loose remark.\n" in text


def test_swapping_levels_twice_gives_the_text_back():
    text = (
        '# Heading\n\n# About a.\nlevel a;\n  x: A -> X;\n\nlevel b;  # About b.\n  y: B -> Y;\n\ntest "a/A" => "a";\n'
    )
    once = moved(text, compile_text(text), LevelSwap("a", "b"))
    assert once.text.startswith("# Heading\n\nlevel b;  # About b.\n  y: B -> Y;\n\n# About a.\nlevel a;\n")
    assert moved(*once, LevelSwap("a", "b")).text == text


def test_several_moves_keep_calling_an_unnamed_rule_by_one_name():
    moves = [RuleMove("np", "phrases"), RuleMove("nouns.2", "adjectives"), SwitchOff("cl"), SwitchOff("pp")]
    text, cascade = all_moved(GRAMMAR, CASCADE, moves)
    assert [rule.name for rule in cascade.rules] == ["ap", "adjectives.2", "advp", "np"]
    assert "  # cl: n=NP PP? v=V -> relate SUBJ(n, v), CL\n  #     unless Article _;\n" in text


def test_included_levels_stay_but_others_move_around_them(tmp_path):
    (tmp_path / "base.cascade").write_text("level base; np: N -> NP;")
    text = 'level first; pp: P NP -> PP;\ninclude "base.cascade";\n'
    cascade = compile_text(text, str(tmp_path / "g.cascade"))
    assert moved(text, cascade, LevelMove("first")).text == 'include "base.cascade";\nlevel first; pp: P NP -> PP;\n'
    with pytest.raises(InputError, match=r"np is written in .*base\.cascade"):
        moved(text, cascade, RuleMove("np", "first"))


def test_an_include_of_definitions_stays_ahead_of_their_uses(tmp_path):
    (tmp_path / "names.cascade").write_text("define Noun = N;")
    text = 'level a; pp: P NP -> PP;\ninclude "names.cascade";\nlevel b; np: Noun -> NP;\n'
    result = moved(text, compile_text(text, str(tmp_path / "g.cascade")), LevelSwap("a", "b"))
    assert result.text == 'include "names.cascade";\nlevel b; np: Noun -> NP;\nlevel a; pp: P NP -> PP;\n'


def best(text, gold):
    moves = OrderSearch(text, engine(text), gold).run()
    assert [own.counts.f1 for own in moves] == sorted((score(own.text, gold).f1 for own in moves), reverse=True)
    return moves[0]


@pytest.mark.parametrize("pair", list(combinations(LEVELS, 2)))
def test_the_search_undoes_any_swap_of_two_levels(pair):
    text = moved(GRAMMAR, CASCADE, LevelSwap(*pair)).text
    assert score(text, GOLD).f1 < 1
    assert best(text, GOLD).counts.f1 == 1


def test_the_search_finds_a_rare_tie_in_a_corpus_larger_than_its_sample(monkeypatch):
    monkeypatch.setattr(ordering, "SAMPLE_WORDS", 10)
    gold = chunk_gold(*["[PP in/I PP] [VP go/V VP]"] * 100, "[SBAR if/I SBAR]", *["[PP in/I PP]"] * 100)
    found = best('level l; pp: I -> PP; sbar: "if" -> SBAR;', gold)
    assert (str(found.move), found.better, found.worse) == ("move rule sbar before pp in level l", 1, 0)


def test_the_search_undoes_a_swap_that_its_sample_does_not_show(monkeypatch):
    monkeypatch.setattr(ordering, "SAMPLE_WORDS", 10)
    gold = nested_gold(*["[X no/X X]"] * 300, "[PP in/P [NP it/N NP] PP]", *["[NP it/N NP]"] * 100)
    found = best("level b; P NP -> PP; level idle; Q -> QP; level a; N -> NP;", gold)
    assert (found.better, found.worse) == (1, 0)


def test_the_search_can_be_stopped_and_keeps_what_it_found():
    text = moved(GRAMMAR, CASCADE, LevelSwap("nouns", "phrases")).text
    search, shares = OrderSearch(text, engine(text), GOLD), []

    def progress(share):
        shares.append(share)
        if search.moves:
            raise Cancelled

    with pytest.raises(Cancelled):
        search.run(progress)
    assert (search.moves[0].counts.f1, shares) == (1, sorted(shares))
    hurried = OrderSearch(text, engine(text), GOLD)
    assert (hurried.run(seconds=1e-9), hurried.complete) == ([], False)


def test_the_order_command(cli):
    grammar = "level b;\n  pp: P NP -> PP;\nlevel a;\n  np: N -> NP;\n"
    files = {"g.cascade": grammar, "x.conll": "in P B-PP\nit N I-PP\n", "plain.txt": "in/P it/N\n"}
    data = json.loads(cli("order g.cascade x.conll --json --best better.cascade", files)[1])
    assert (data["f1"], data["moves"][0]["move"], data["moves"][0]["f1"]) == (0, "swap levels b and a", 1)
    assert (Path("better.cascade").read_text(), Path("g.cascade").read_text()) == (data["moves"][0]["grammar"], grammar)
    assert "None of them raises the score." in cli("order better.cascade x.conll")[1]
    assert "1  np feeds pp, as in sentence 1: in it" in cli("order better.cascade plain.txt --rules")[1]
    assert json.loads(cli("order better.cascade x.conll --rules --json")[1])["rules"]["np"]["gain"] == -1


@pytest.mark.parametrize(
    "grammar",
    [
        "level a; greedy: N V -> X; level b; np: N -> NP; vp: V -> VP;",
        "level a; greedy: N -> X; np: N -> NP; vp: V -> VP;",
    ],
)
def test_a_move_that_only_silences_a_rule_is_offered_as_its_removal(cli, grammar):
    files = {"g.cascade": grammar, "x.conll": "a N B-NP\nb V B-VP\n"}
    moves = json.loads(cli("order g.cascade x.conll --json", files)[1])["moves"]
    assert (moves[0]["move"], moves[0]["f1"]) == ("switch off rule greedy", 1)
    assert all(own["f1"] < 1 for own in moves[1:])
    assert "The grammar is better without rule greedy." in cli("order g.cascade x.conll")[1]


def test_a_move_that_does_more_than_silence_a_rule_stays_and_says_so():
    found = best("level a; pp: P NP -> PP; lone: P -> X; level b; np: N -> NP;", chunk_gold("[PP in/P it/N PP]"))
    assert (found.counts.f1, found.silenced) == (1, ("lone",))
    assert found.remark == "After “swap levels a and b”, these never fire: lone."
