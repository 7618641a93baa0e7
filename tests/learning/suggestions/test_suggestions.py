"""Each kind of edit is found where it is the cure, and its figures are those of the edited text."""

import numpy as np
import pytest

from chunkwright.engine import Engine
from chunkwright.evaluation.blame.attribution import blame
from chunkwright.evaluation.scoring.scores import Scorer
from chunkwright.formats import read_string
from chunkwright.language import compile_text
from chunkwright.learning.suggestions import GrammarText, report, suggest
from chunkwright.learning.suggestions.elements import items, pattern_tokens
from chunkwright.learning.suggestions.experiment import Experiment
from chunkwright.learning.suggestions.new_phrases import new_phrase_rules
from chunkwright.model.errors import Cancelled
from tests.learning import texts
from tests.treebanks import treebank

GRAMMAR = texts.GRAMMAR


@pytest.fixture(scope="module")
def scorer():
    return Scorer(texts.corpus())


def measured(text, scorer, upto="chunks"):
    return scorer.score(Engine(compile_text(text)).parse(scorer.corpus, upto))


def best_of(found, kind):
    return next(one for one in found if one.candidate.kind == kind)


def brackets(text):
    return Scorer(read_string(text, "brackets"))


@pytest.mark.parametrize("rule", ["np", "pronoun", "vp", "clause", "pp"])
def test_a_removed_rule_is_won_back(scorer, rule):
    text = "".join(line for line in GRAMMAR.splitlines(True) if not line.startswith(f"  {rule}:"))
    full, was = measured(GRAMMAR, scorer), measured(text, scorer)
    found = suggest(GrammarText(text), scorer, "chunks")
    assert found[0].gain >= 0.9 * (full.f1 - was.f1) > 0
    assert [one.gain for one in found] == sorted((one.gain for one in found), reverse=True)
    for one in found:
        now = measured(one.after, scorer)
        assert one.gain == now.f1 - was.f1 > 0
        assert one.fixes.tolist() == np.flatnonzero(now.errors < was.errors).tolist()
        assert one.breaks.tolist() == np.flatnonzero(now.errors > was.errors).tolist()
        assert one.after.count("#") == text.count("#")


@pytest.mark.parametrize(
    ("old", "new", "kind", "line"),
    [
        ("NN | NNS", "NN", "wider test", "+ np: DT? JJ* (Noun | NNS)+ -> NP;   # so must this one"),
        ("DT? JJ*", "DT JJ*", "optional item", "+ np: DT? JJ* Noun+ -> NP;   # so must this one"),
        ("MD? <VB.*>", "<VB.*>", "optional item", "+ vp: MD? <VB.*> -> VP;"),
        ("PRP -> NP", "PRP -> NP || ^ _", "context", "+ pronoun: PRP -> NP;"),
    ],
)
def test_small_edits(scorer, old, new, kind, line):
    found = best_of(suggest(GrammarText(GRAMMAR.replace(old, new)), scorer, "chunks"), kind)
    assert report.changed_lines(found)[1:] == [line]
    assert found.now.f1 == measured(GRAMMAR, scorer).f1


def test_an_empty_list_matches_nothing(scorer, tmp_path):
    (tmp_path / "none.txt").write_bytes(b"")
    text = 'list None from "none.txt";\n' + GRAMMAR.replace("DT? JJ*", "DT (JJ | None)*")
    found = best_of(suggest(GrammarText(text, str(tmp_path / "g.cascade")), scorer, "chunks"), "optional item")
    assert found.candidate.title == "In np, let DT be absent"


def test_chunks_are_joined_by_extending_and_lone_ones_are_left_alone():
    gold = Scorer(read_string("a V B-VP\nb V I-VP\n\nc V B-VP\n\n" * 5, "conll"))
    rules = [
        rule.text
        for rule in new_phrase_rules(Experiment(GrammarText("level a; V -> VP;"), gold, None, None, lambda: None))
    ]
    assert "p=VP VP+ -> extend p;" in rules and "VP+ -> VP;" not in rules


def test_several_rules_go_together():
    gold = brackets("[X a/A b/B X]\n[X c/C d/D X]\na/A d/D\nc/C b/B\n" * 6)
    found = suggest(GrammarText("level one;"), gold)[0]
    assert found.candidate.title.startswith("2 new rules") and found.now.f1 == 1


def test_a_context_is_added():
    gold = brackets("is/V [AP red/A AP]\nis/V [AP odd/A AP] now/R\nbig/A dog/N\nis/V old/A cat/N\n" * 5)
    found = best_of(suggest(GrammarText("level a; ap: A -> AP;"), gold), "context")
    assert (found.after, found.now.f1) == ("level a; ap: A -> AP unless _ N;", 1)


@pytest.mark.parametrize("pattern", ["D? N", "agree(Number: D? N)"])
def test_a_missing_agreement(pattern):
    words = [("Nom", "Nom", "[NP {} {} NP]"), ("Gen", "Gen", "[NP {} {} NP]"), ("Gen", "Nom", "{} [NP {} NP]")]
    gold = brackets("".join(line.format(f"d/D[Case={a}]", f"n/N[Case={b}]") + "\n" for a, b, line in words) * 4)
    found = suggest(GrammarText(f"level a; np: {pattern} -> NP;"), gold)[0]
    features = "Case" if pattern == "D? N" else "Number Case"
    assert (found.after, found.now.f1) == (f"level a; np: agree({features}: D? N) -> NP;", 1)


def test_relations_get_agreement_and_new_rules():
    def sentence(*words):
        rows = (
            f"{n}\tw\tw\t{tag}\t_\tNumber={number}\t{head}\t{label}\t_\t_\n" for n, (tag, number, head, label) in words
        )
        return "".join(rows) + "\n"

    right = sentence(
        *enumerate([("NOUN", "Sing", 2, "nsubj"), ("VERB", "Sing", 0, "root"), ("PRON", "Sing", 2, "obj")], 1)
    )
    wrong = sentence(*enumerate([("NOUN", "Plur", 2, "obl"), ("VERB", "Sing", 0, "root")], 1))
    grammar = "relation S(dependent, head) = nsubj;\nrelation O(dependent, head) = obj;\n"
    grammar += "level f;\n  s: v=VERB -> relate S(n, v) || n=NOUN _;\n"
    found = suggest(GrammarText(grammar), Scorer(read_string((right + wrong) * 5, "conllu")))
    assert "n=NOUN _ if agree(Number: n, v);" in best_of(found, "agreement").after
    assert "x=PRON -> relate O(x, h) || h=VERB _;" in best_of(found, "new rule").after
    assert report.change_in(best_of(found, "agreement"), 1) == ("nsubj(w, w)", "nothing")


def test_a_group_of_errors_gets_only_its_own_cures(scorer):
    text = GRAMMAR.replace("pronoun: PRP -> NP;", "").replace("pp: IN -> PP;", "")
    mistakes = blame(Engine(compile_text(text)), scorer, "chunks").mistakes
    found = suggest(GrammarText(text), scorer, "chunks", [mistake for mistake in mistakes if mistake.label == "PP"])
    assert found and all(one.now.labels["PP"].correct for one in found)


def test_an_edit_that_mends_a_chosen_error_only_by_the_way_is_not_offered():
    gold, source = brackets("[NP a/N NP]\n" * 20 + "[VP b/V VP]\n" * 9), GrammarText("level l; Q -> QP;")
    mistakes = blame(Engine(source.cascade), gold).mistakes

    def mended(focus):
        return [len(one.fixes) for one in suggest(source, gold, None, focus)]

    assert (mended(None), mended(mistakes[19:]), mended(mistakes[15:])) == ([20, 9], [9], [9, 20])


def test_a_rule_after_the_scored_level_stays_within_its_name():
    gold = Scorer(read_string("a N B-NP\nof P I-NP\nb N I-NP\n\n" * 5, "conll"))
    source = GrammarText("level chunks;\n  N -> NP;\nlevel later;\n  .+ -> S;\n")
    *_, (_, edit) = source.placings("NP P NP -> NP;", 1, 1)
    assert measured(edit.applied(source.text(source.file)), gold).f1 == 1


def test_an_included_file_is_edited_from_its_unsaved_text(scorer, tmp_path):
    part = tmp_path.resolve() / "part.cascade"
    part.write_text("")
    unsaved = {str(part): GRAMMAR.replace("DT? JJ*", "DT JJ*")}
    found = suggest(GrammarText('include "part.cascade";', str(tmp_path / "main.cascade"), unsaved), scorer, "chunks")[
        0
    ]
    assert (found.candidate.edit.file, found.after) == (str(part), GRAMMAR)


def test_an_empty_grammar_gets_its_first_rule(scorer):
    assert suggest(GrammarText(""), scorer)[0].now.labels["NP"].f1 > 0.9


def test_no_errors_no_suggestions():
    assert suggest(GrammarText("level a; N -> NP;"), brackets("[NP a/N NP]\n")) == []


def test_a_search_can_be_stopped(scorer):
    def progress(share):
        if share > 0:
            raise Cancelled

    with pytest.raises(Cancelled):
        suggest(GrammarText(GRAMMAR.replace("DT?", "DT")), scorer, progress=progress)


def test_the_items_of_a_pattern():
    text = 'level a; r: agree(Case: !D[x=y]? h=(A | "b"i)+) no(V) # c\n NP{A B} X{2} -> NP || Y _;'
    found = items(pattern_tokens(text, compile_text(text).rules[0].span))
    assert [text[item.start : item.end] for item in found][1:] == [
        "!D[x=y]", '(A | "b"i)', "A", '"b"i', "no(V)", "NP{A B}", "X{2}",
    ]  # fmt: skip


def test_a_word_is_attached_before_a_shared_rule_takes_it(tmp_path):
    (tmp_path / "groups.cascade").write_text("level groups; ADP NOUN -> PP;")
    (tmp_path / "rest.cascade").write_text(
        "level clause; head=VERB .* -> S;\n"
        "level rest inside S; oblique: x=PP[!*.dependent] -> relate OBL(x, v) || v=VERB .* _;"
    )
    text = "relation OBL(dependent, head) = obl;\nrelation NMOD(dependent, head) = nmod;\n"
    text += 'include "groups.cascade";\ninclude "rest.cascade";\n'
    pattern = "ate/VERB/0/root {0}/NOUN/1/obj {1}/ADP/4/case {0}/NOUN/{2}"
    nouns = [f"noun{number}" for number in range(8)]
    sentences = [pattern.format(noun, *end) for noun in nouns for end in (("of", "2/nmod"), ("in", "1/obl"))]
    scorer = Scorer(read_string(treebank(*sentences), "conllu"))
    best = suggest(GrammarText(text, str(tmp_path / "own.cascade")), scorer)[0]
    rule = 'early_nmod: x=(PP{"of"i .*} & [!*.dependent]) -> relate NMOD(x, h) || h=NOUN _;'
    assert best.after == text.replace('include "rest', f'level additions;\n  {rule}\n\ninclude "rest')
    assert best.now.f1 == 1
