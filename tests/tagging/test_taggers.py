import json
import sys
from random import Random
from types import SimpleNamespace

import pytest

from chunkwright.cli.main import run
from chunkwright.formats import read_string
from chunkwright.model.errors import Cancelled, InputError
from chunkwright.model.words import UNTAGGED, Reading
from chunkwright.tagging import load_tagger, tag_text
from chunkwright.tagging.model_file import parse_model, save_tagger
from chunkwright.tagging.spacy_tagger import SpacyTagger, needs_parser
from chunkwright.tagging.training import collect_lexicon, measure, train_tagger


def invented_text(seed, sentences):
    """A language where a stem is a noun after an article and else a verb, and only the article shows the case."""
    random = Random(seed)

    def stem():
        return "".join(random.choice("ptkm") + random.choice("aiu") for _ in range(random.choice([2, 2, 3])))

    def phrase(case):
        article = f"{'ho' if case == 'Nom' else 'ton'}/DET[lemma=ho,Case={case}]"
        noun, plural = stem(), random.random() < 0.4
        return f"{article} {noun}{'nes' * plural}/NOUN[lemma={noun},Case={case},Number={'Plur' if plural else 'Sing'}]"

    lines = []
    for _ in range(sentences):
        verb = stem()
        parts = [phrase("Nom"), phrase("Acc"), f"{verb}/VERB[lemma={verb}re]"]
        random.shuffle(parts)
        lines.append(" ".join(parts) + " ./PUNCT[lemma=.]")
    return "\n".join(lines)


@pytest.fixture(scope="module")
def corpus():
    return read_string(invented_text(1, 300))


@pytest.fixture(scope="module")
def tagger(corpus):
    return train_tagger([corpus])


def test_context_settles_category_and_case(tagger):
    accuracy = measure(tagger, read_string(invented_text(2, 100)))
    assert accuracy.words == 600
    assert accuracy.unknown_words > 30
    assert min(accuracy.category, accuracy.full_tag, accuracy.lemma) > 0.97


def test_unknown_words_get_features_and_a_lemma(tagger):
    ((_, words),) = tag_text("Ton zorgunes zolpa.", tagger)
    assert [word.form for word in words] == ["Ton", "zorgunes", "zolpa", "."]
    assert words[1].readings == (Reading("NOUN", "zorgu", (("Case", "Acc"), ("Number", "Plur"))),)
    assert words[2].readings == (Reading("VERB", "zolpare"),)
    assert tagger.tag([]) == []


def test_training_is_repeatable_and_survives_saving(corpus, tagger, tmp_path):
    save_tagger(tagger, tmp_path / "a")
    save_tagger(train_tagger([corpus]), tmp_path / "b")
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()
    loaded = load_tagger(tmp_path / "a")
    for sentence in read_string(invented_text(3, 30)):
        forms = [word.form for word in sentence.tokens]
        assert loaded.tag(forms) == tagger.tag(forms)


def test_progress_rises_and_can_cancel(corpus):
    shares = []
    train_tagger([corpus], progress=shares.append)
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == (0, 1)

    def stop(done):
        if done > 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        train_tagger([corpus], progress=stop)


def test_one_sentence_is_enough_and_a_value_list_stays_whole():
    tagger = train_tagger([read_string("who/PRON[Type=Int|Rel] ran/VERB")])
    assert [reading.feats for reading in tagger.tag(["Who"])[0].readings] == [(("Type", "Int"),), (("Type", "Rel"),)]
    assert tagger.tag(["€"])[0].readings[0].tag in ("PRON", "VERB")


def test_any_tiny_corpus_gives_a_tagger_for_any_form(tmp_path):
    random = Random(5)
    forms = ["a", "A", "İ", "ßß", "1", ".", "\u0301", "ab", "Ab", "abcd", "σς", "a1", "l’"]
    tags = ["X", "Y[a=b]", "Y[a=c,lemma=zz]", "X|Y", "Y[sg]", "X[lemma=A]"]
    for _ in range(40):
        lines = (random.choices(forms, k=random.randint(1, 5)) for _ in range(random.randint(1, 25)))
        text = "\n".join(" ".join(f"{form}/{random.choice(tags)}" for form in line) for line in lines)
        save_tagger(train_tagger([read_string(text)]), tmp_path / "model")
        words = parse_model((tmp_path / "model").read_text("utf-8"), "model").tag([*forms, "€", "", "Ωmega"])
        assert all(word.readings[0].tag in "XY" for word in words)


@pytest.mark.parametrize("make", [train_tagger, collect_lexicon])
def test_punctuation_is_tagged_as_the_corpus_spelled_it(make):
    tagger = make([read_string("``/OPEN go/VB ''/CLOSE -LRB-/LEFT -RRB-/RIGHT")])
    forms = ["(", '"', "go", '"', "“", "”", "]", '"']
    words = tagger.tag(forms)
    assert [word.form for word in words] == forms
    assert " ".join(word.readings[0].tag for word in words) == "LEFT OPEN VB CLOSE OPEN CLOSE RIGHT CLOSE"


def test_untagged_text_cannot_be_learnt_from():
    with pytest.raises(InputError, match="no sentence here has a tag"):
        train_tagger([read_string("[NP no tags NP]", "brackets")])


def test_a_lexicon_keeps_every_reading_and_guesses_alike(tmp_path):
    rows = ["το DET ο Case=Nom|Acc", "το PRON εγώ", "*ως ADV", "γελάει VERB γελάω"]
    rows += [f"{noun} NOUN {noun} Case=Nom|Acc" for noun in ("παιδί", "κλειδί", "ψωμί")]
    (tmp_path / "words.txt").write_text("\n".join(rows), encoding="utf-8")
    ((_, words),) = tag_text("Το ραβδί σαφώς αμέσως!", load_tagger(tmp_path / "words.txt"))
    assert [reading.tag for reading in words[0].readings] == ["DET", "DET", "PRON"]
    assert {(each.tag, each.lemma, each.feats) for each in words[1].readings} >= {
        ("NOUN", "ραβδί", (("Case", case),)) for case in ("Nom", "Acc")
    }
    assert words[3].readings == (Reading("ADV"),)
    assert words[4].readings == UNTAGGED


def test_a_collected_lexicon_escapes_what_the_table_would_misread():
    tagger = collect_lexicon([read_string("*/SYM #/SYM *s/X[a=b] saw/VERB[lemma=see] saw/NOUN")])
    assert tagger.table.endings == {}
    assert [len(word.readings) for word in tagger.tag(["*", "#", "*s", "saw"])] == [1, 1, 1, 2]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 2}, "needs a newer Chunkwright"),
        ({"format": "other"}, "not a tagger model"),
        ({"words": []}, "has no words"),
        ({"words": [["a", 1, [[999, ""]]]]}, 'entry 1 of "words"'),
        ({"words": [["a", 0, [[0, ""]]]]}, 'entry 1 of "words"'),
        ({"tags": [["A", [["x"]], ""]]}, 'entry 1 of "tags"'),
        ({"rules": [[["a", "b", "c"], [[[99], "a", "b"]], True]]}, 'entry 1 of "rules"'),
        ({"rules": None}, 'no list of "rules"'),
    ],
)
def test_damaged_models_are_refused(tagger, tmp_path, change, message):
    save_tagger(tagger, tmp_path / "good")
    (tmp_path / "bad").write_text(json.dumps(json.loads((tmp_path / "good").read_bytes()) | change))
    with pytest.raises(InputError, match=message):
        load_tagger(tmp_path / "bad")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b'{"format":\n"chunk', ":2:1: .* damaged"),
        (b"", "lists no words"),
        (b"\x80\x04\x95\0\0", "x"),
        (b"a\n", ":1:1: "),
    ],
)
def test_other_files_are_refused(tmp_path, data, message):
    (tmp_path / "x").write_bytes(data)
    with pytest.raises(InputError, match=message):
        load_tagger(tmp_path / "x")


def test_missing_spacy_is_explained(monkeypatch):
    monkeypatch.setitem(sys.modules, "spacy", None)
    with pytest.raises(InputError, match=r"spaCy is not installed: .*pip install spacy"):
        load_tagger("spacy:en_core_web_sm")


def test_spacy_tokens_become_readings(monkeypatch):
    class Pipeline:
        lang, vocab = "de", None

        def pipe(self, texts, batch_size):
            morph = SimpleNamespace(to_dict=lambda: {"Case": "Acc,Nom"})
            return [[SimpleNamespace(pos_="DET", tag_="ART", lemma_="der", morph=morph)] * len(each) for each in texts]

    monkeypatch.setitem(sys.modules, "spacy", SimpleNamespace())
    monkeypatch.setitem(sys.modules, "spacy.tokens", SimpleNamespace(Doc=lambda vocab, words, sent_starts: words))
    tagger = SpacyTagger(Pipeline())
    assert tagger.language == "german"
    assert tagger.tag(["das"])[0].readings == tuple(
        Reading("DET", "der", (("Case", c),), "ART") for c in ("Acc", "Nom")
    )


@pytest.mark.parametrize(("token", "parses"), [({"TAG": "VBZ", "DEP": "aux"}, True), ({"TAG": "VBZ"}, False)])
def test_spacy_parses_only_where_its_tags_depend_on_that(token, parses):
    ruler = SimpleNamespace(patterns=[{"patterns": [[token]], "attrs": {"POS": "AUX"}}])
    assert needs_parser(SimpleNamespace(has_pipe=bool, get_pipe=lambda name: ruler)) == parses


@pytest.mark.parametrize("options", [[], ["--lexicon"]])
def test_train_then_read_raw_text(tmp_path, monkeypatch, capsys, options):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "train.txt").write_text(invented_text(1, 100))
    (tmp_path / "held.txt").write_text(invented_text(2, 10))
    (tmp_path / "raw.txt").write_text("Ho patanes. Ton miku.")
    assert run(["train", "train.txt", "-o", "model", "--held-out", "held.txt", *options]) == 0
    assert capsys.readouterr().out.startswith("60 words")
    assert run(["convert", "raw.txt", "--tagger", "model", "--to", "conll"]) == 0
    assert capsys.readouterr().out.startswith("Ho DET O\npatanes NOUN O\n. PUNCT O\n\nTon DET")
    assert run(["train", "train.txt", "-o", "train.txt", *options]) == 2
    assert (tmp_path / "train.txt").read_text() == invented_text(1, 100)
