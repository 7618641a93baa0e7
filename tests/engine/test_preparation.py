"""Tags that stand for values and lexicons that add, against the reference on words that are written out plainly."""

import random
from contextlib import suppress

import pytest

from chunkwright import formats, language
from chunkwright.engine import Engine
from chunkwright.model.words import Word
from tests.engine import inventing
from tests.engine.reference import NoChoiceLeft, Reference, summary

ADDED = {"A": [("G", "p"), ("G", "q")], "B": [("G", "q")]}


def written_out(word):
    """`F=2` stands for 1 or 3, and the lemma `l` has its values of G from the table unless it has its own."""
    readings = []
    for reading in word.readings:
        feats = dict(reading.feats)
        versions = [feats | {"F": "1"}, feats | {"F": "3"}] if feats.get("F") == "2" else [feats]
        if reading.lemma == "l" and "G" not in feats and reading.tag in ADDED:
            versions = [each | {name: value} for each in versions for name, value in ADDED[reading.tag]]
        readings += [reading._replace(feats=tuple(each.items())) for each in versions]
    return Word(word.form, tuple(dict.fromkeys(readings)))


def test_the_engine_agrees_with_the_reference(tmp_path):
    (tmp_path / "added.tsv").write_text("l A G=p|q\nl B G=q\na C G=p\n")
    compared = 0
    for seed in range(60):
        rng = random.Random(seed)
        rules = inventing.grammar(rng).replace("F=2", "F=3")
        cascade = language.compile_text(f'feature F = 1 2=1|3; lexicon "added.tsv" adds; {rules}', f"{tmp_path}/g")
        lines = [inventing.sentence(rng, 4).replace("[F=1]", "[F=1,lemma=l]") for _ in range(6)]
        corpus = formats.read_string("\n".join(lines))
        for given, result in zip(corpus, Engine(cascade).parse(corpus), strict=True):
            with suppress(NoChoiceLeft):
                assert summary(result) == Reference(cascade, list(map(written_out, given.tokens))).summary(), seed
                compared += 1
    assert compared > 300


def test_a_lexicon_adds_when_nothing_else_changes_a_word(tmp_path):
    (tmp_path / "added.tsv").write_text("mit ADP Case=Dat\n")
    cascade = language.compile_text('lexicon "added.tsv" adds; level l; ADP[Case=Dat] -> P;', f"{tmp_path}/g")
    (sentence,) = Engine(cascade).parse(formats.read_string("ohne/ADP[lemma=ohne] Mit/ADP[lemma=mit]"))
    assert [(phrase.start, phrase.end) for phrase in sentence.phrases] == [(1, 2)]


@pytest.mark.parametrize(
    ("word", "root"),
    [
        ("ohne/ADP[lemma=ohne]", "added.csv gives Case to ADP by lemma, and has none for “ohne”."),
        ("mit/ADP", "added.csv gives Case to ADP by lemma, and “mit” has no lemma."),
        ("Für/ADP[lemma=für]", "added.csv gives “für” Case=Acc."),
        ("mit/ADP[Case=Gen,lemma=mit]", "In the input, “mit” has Case=Gen."),
    ],
)
def test_why_not_ends_at_the_lexicon(word, root, cli):
    files = {
        "added.csv": "Lemma;POS;Case\nmit;ADP;Dat\nfür;ADP;Acc\n",
        "g.cascade": 'lexicon "added.csv" adds; level l; r: ADP[Case=Dat] NOUN -> PP;',
        "in.txt": f"{word} Milch/NOUN\n",
    }
    assert cli("why g.cascade in.txt --rule r --sentence 1 --words 1-2", files)[1].strip().endswith(root)
