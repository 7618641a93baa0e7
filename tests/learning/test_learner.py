"""The learner picks the best rule at each turn, and the engine does exactly what the learner did."""

import itertools
import random
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from chunkwright.engine import Engine
from chunkwright.evaluation.scoring.scores import Scorer
from chunkwright.formats import read_string
from chunkwright.language import analyse, compile_text
from chunkwright.learning.chunk_tags import chunks_of
from chunkwright.learning.learner import Learner, Options
from chunkwright.learning.start import Start
from chunkwright.learning.templates import parse_templates
from chunkwright.learning.writing import grammar_text
from chunkwright.model.corpus import CorpusBuilder
from chunkwright.model.errors import Cancelled, InputError
from chunkwright.model.words import Reading, Word
from tests.learning import texts

NEAR = "version 1\nchunk[-1] chunk[0] tag[0] tag[1]"
FAR = parse_templates("""version 1
chunk[0] tag[0]
chunk[-2] chunk[1]
chunk[0] word[-3..-1] family[1]
chunk[-1] tag[-3..-2] suffix[0]
chunk[0] tag[1..2] initial[2]
word[0] tag[0] word[3]
Case[0] lemma[-1]
""")


def learned(corpus, **options):
    learner = Learner(corpus, Options(**options))
    list(learner.learn())
    return learner


def assert_reproduced(learner, path=None):
    """Both the chunk tags, and the scores of the phrases made of them."""
    checked = analyse(grammar_text(learner, path), str(path or "<learned>"))
    assert not checked.errors
    engine, corpus = Engine(checked.cascade), learner.corpus
    words = [word for sentence in engine.parse(corpus, "corrections") for word in sentence.tokens]
    tags = [{dict(reading.feats)["Chunk"] for reading in word.readings} for word in words]
    assert tags == [{tag} for tag in learner.tagging()]
    analysis, last = engine.parse(corpus, "chunks"), learner.curve[-1]
    total = Scorer(corpus).score(analysis).total
    parts = [last.training, *filter(None, [last.held_out])]
    assert (total.correct, total.found) == (sum(p.correct for p in parts), sum(p.found for p in parts))
    assert not any("Chunk" in dict(word.readings[0].feats) for sentence in analysis for word in sentence.tokens)


def test_clean_text_is_learned_and_carries_over_to_unseen_text():
    grammar = compile_text(grammar_text(learned(texts.corpus(200))))
    unseen = texts.corpus(50, seed=2)
    assert Scorer(unseen).score(Engine(grammar).parse(unseen)).f1 == 1


@pytest.mark.parametrize("templates", [None, FAR], ids=["default", "far"])
def test_the_engine_reproduces_the_learner(templates):
    odd = {"DT": "PRP$", "JJ": "a>b", "MD": "level", "NNS": "N.*"}
    corpus = texts.corpus(120, noise=0.15, tag=lambda dice, tag: odd.get(tag, tag))
    learner = learned(corpus, templates=templates, least_gain=1, most_rules=70)
    assert len(learner.rules) > 20 and learner.held_out == 6
    assert_reproduced(learner)


def test_the_engine_reproduces_the_learner_on_ambiguous_and_untagged_words():
    plain, dice, builder = texts.corpus(100, noise=0.1), random.Random(3), CorpusBuilder()
    for sentence in plain:
        words = []
        for form, (reading,) in sentence.tokens:
            own = reading._replace(lemma=form[:2], feats=(("Case", dice.choice("AB")),))
            words.append(Word(form, dice.choice([(own,), (own,), (own, Reading("NN")), (Reading(""),)])))
        builder.add(words, origin=sentence.origin)
    assert_reproduced(learned(replace(builder.build(), gold_kind="chunks"), templates=FAR, least_gain=1, most_rules=50))


def test_each_rule_is_the_best_that_a_full_count_finds():
    corpus, offsets = texts.corpus(40, noise=0.2), (-1, 1)
    templates = parse_templates("version 1\nchunk[0] chunk[-1] tag[1]\nchunk[1] word[0]")
    learner = Learner(corpus, Options(templates, least_gain=1, most_rules=10, held_out=0))
    rows = [line.split() or [None] * 3 for line in ["", *texts.conll(40, noise=0.2).split("\n")]]
    places = [at for at, row in enumerate(rows) if row[0]]

    def best_gain(tagging):
        chunk, gains, right = dict(zip(places, tagging, strict=True)), Counter(), Counter()
        for at in places:
            before, after = (chunk.get(at + offset) for offset in offsets)
            for key in ((chunk[at], before, rows[at + 1][1]), (after, rows[at][0])):
                gains[key, rows[at][2]] += 1
                right[key] += chunk[at] == rows[at][2]
        return max(count - right[key] for (key, _), count in gains.items())

    def correct(tagging):
        return sum(tag == rows[at][2] for at, tag in zip(places, tagging, strict=True))

    taggings = [learner.tagging(), *(learner.tagging() for _ in learner.learn())]
    assert len(learner.rules) == 10
    for rule, (before, after) in zip(learner.rules, itertools.pairwise(taggings), strict=True):
        assert rule.fixed - rule.broken == best_gain(before) == correct(after) - correct(before)
        assert rule.fixed == sum(a != b == rows[at][2] for at, a, b in zip(places, before, after, strict=True))


def test_a_handicap_is_taken_off_the_gain():
    corpus = texts.corpus(noise=0.2)
    gains = [rule.fixed - rule.broken for rule in learned(corpus, templates=parse_templates(NEAR)).rules]
    fewer = learned(corpus, templates=parse_templates(f"{NEAR} +5")).rules
    assert [rule.fixed - rule.broken for rule in fewer] == list(itertools.takewhile(lambda gain: gain >= 7, gains))
    assert 0 < len(fewer) < len(gains)


def test_words_keep_their_spelling_in_rules():
    corpus = read_string("Της X B-NP\nκαι X O\nκαι X O\n\n" * 30, "conll")
    learner = learned(corpus, templates=parse_templates("version 1\nword[0]"))
    assert 'w="της"i -> set w[Chunk="B-NP"];  # fixed 30, broke 0' in grammar_text(learner)
    assert_reproduced(learner)


def test_held_out_sentences_teach_nothing():
    first, last = texts.conll(90, noise=0.1), texts.conll(10, noise=0.9, seed=5)
    kept_back = learned(read_string(first + last, "conll"), held_out=0.1, least_gain=4)
    alone = learned(read_string(first, "conll"), held_out=0, least_gain=4)
    assert kept_back.rules == alone.rules
    assert kept_back.curve[-1].held_out.f1 < 0.6 < kept_back.curve[-1].training.f1


def test_stopping_keeps_the_rules_so_far():
    corpus = texts.corpus(noise=0.1)
    learner = Learner(corpus)

    def progress(share):
        if len(learner.rules) == 3:
            raise Cancelled

    with pytest.raises(Cancelled):
        list(learner.learn(progress))
    assert learner.rules == learned(corpus).rules[:3]
    assert "stopped early" in grammar_text(learner).replace("\n# ", " ")
    assert_reproduced(learner)


def test_corrections_to_a_grammar_with_nesting_markers_and_hidden_tags(tmp_path):
    (tmp_path / "old").mkdir()
    (start := tmp_path / "old" / "start.cascade").write_text("""
        define IN = <IN> | <MD>;
        level marks;  a: JJ+ -> AP;  m: d=DT -> insert M after d;  s: w=NNS -> relabel w NN;  e: "." -> insert M before;
        level chunks; np: DT? M? AP? NN -> NP;  vp: VBZ -> VP;
        level later;  all: .+ -> S;
    """)
    learner = learned(texts.corpus(noise=0.05), start=Start.load(start))
    assert learner.started.upto == "chunks"
    assert learner.curve[0].training.f1 < 0.8 < 0.9 < learner.curve[-1].training.f1
    assert 'include "old/start.cascade" upto chunks;' in grammar_text(learner, tmp_path / "new.cascade")
    assert_reproduced(learner, tmp_path / "new.cascade")


@pytest.mark.parametrize(
    ("text", "format", "message"),
    [
        ("the/DT dog/NN\n" * 50, "tagged", "no chunk tags"),
        ("the DT O\ndog NN O\n\n" * 50, "conll", "no chunk tags"),
        ("", "conll", "no chunk tags"),
        ("the DT B-NP\ndog NN I-NP\n\n" * 3, "conll", "too few chunk tags"),
        ("a DT O\n\n" * 950 + "dog NN B-NP\n\n" * 30, "conll", "hold out less"),
        ("1\ta\ta\tX\t_\t_\t2\tdet\t_\t_\n2\tb\tb\tX\t_\t_\t0\troot\t_\t_\n\n", "conllu", "no chunk tags"),
    ],
    ids=["tagged", "all outside", "empty", "few", "all held out", "dependencies"],
)
def test_text_without_enough_chunks_is_refused(text, format, message):
    with pytest.raises(InputError, match=f"^data.*{message}"):
        Learner(read_string(text, format, "data"))


def test_an_inside_tag_that_continues_nothing_begins_a_chunk():
    table = chunks_of(np.array([2, 2, 1, 4, 0, 4, 4], np.int32), np.array([0, 6, 7], np.int32), ["A", "B"])
    found = list(zip(table.start.tolist(), table.end.tolist(), table.label.tolist(), strict=True))
    assert found == [(0, 2, 0), (2, 3, 0), (3, 4, 1), (5, 6, 1), (6, 7, 1)]
