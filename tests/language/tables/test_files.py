"""Includes, lists and tables."""

import pickle

import pytest

from chunkwright.language import analyse, compile_text, load
from chunkwright.language.patterns import Entries, walk
from chunkwright.model.errors import GrammarError
from chunkwright.model.words import UNTAGGED, Reading, Word


@pytest.fixture
def grammar(tmp_path):
    """Writes files, with `_` for the dot in their names, and loads a grammar beside them."""

    def make(text, **files):
        for name, content in {"main_cascade": text, **files}.items():
            (tmp_path / name.replace("_", ".")).write_text(content, encoding="utf-8")
        return load(tmp_path / "main.cascade")

    return make


def test_a_file_included_twice_declares_once(grammar):
    cascade = grammar(
        'include "a.cascade"; include "b.cascade"; level l; D -> X;',
        a_cascade='include "b.cascade"; level a; D -> Y; test "a/A" => "[Y a Y]";',
        b_cascade="define D = A; define Spare = B;",
    )
    assert [level.name for level in cascade.levels] == ["a", "l"]
    assert cascade.examples == ()


def test_an_include_may_stop_at_a_level(grammar, tmp_path):
    text = 'include "a.cascade" upto two; level two; r: A -> Z;'
    cascade = grammar(text, a_cascade="define Spare = A; level one; level two; level three; r: NUON -> Y;")
    assert [level.name for level in cascade.levels] == ["one", "two", "two#2"]
    assert [mention.name for mention in cascade.mentions] == ["A", "A"]
    assert analyse(text, str(tmp_path / "main.cascade")).diagnostics == ()
    with pytest.raises(GrammarError, match="its levels are one, two, three"):
        grammar('include "a.cascade" upto four;')


def test_includes_may_not_form_a_cycle_or_nest_without_end(grammar):
    with pytest.raises(GrammarError, match=r"a\.cascade:1:9: .*main\.cascade → a\.cascade → main\.cascade"):
        grammar('include "a.cascade";', a_cascade='include "main.cascade";')
    with pytest.raises(GrammarError, match="32 deep"):
        grammar('include "0.c";', **{f"{n}_c": f'include "{n + 1}.c";' for n in range(40)})
    with pytest.raises(GrammarError, match="1,000 includes"):
        grammar('include "0.c";', **{f"{n}_c": f'include "{n + 1}.c";' * 2 * (n < 30) for n in range(31)})


def test_unsaved_text_stands_in_for_a_file(tmp_path):
    other = str((tmp_path / "a.cascade").resolve())
    checked = analyse('include "a.cascade";', str(tmp_path / "main.cascade"), {other: "level unsaved;"})
    assert (checked.cascade.levels[0].name, checked.files) == ("unsaved", (other,))


def test_a_list_file_is_read_again_when_it_changes(grammar):
    def entries(content):
        cascade = grammar('list L from "l.txt"i; level l; L -> X;', l_txt=content)
        return {entry for node in walk(cascade.rules[0].pattern) if isinstance(node, Entries) for entry in node.entries}

    assert entries("# my places\n\nNew  York\r\nRome\n") == {("new", "york")}
    assert entries("San Remo\n") == {("san", "remo")}


def shown(word):
    return [" ".join([reading.tag, *(f"{name}={value}" for name, value in reading.feats)]) for reading in word.readings]


@pytest.mark.parametrize(
    ("tagset", "tag", "readings"),
    [
        ("parole", "NCUSN@DS", ["NOUN Case=Nom Definite=Def Gender=Com Number=Sing"]),
        ("parole", "AQP0PN0S", ["ADJ Case=Nom Degree=Pos Number=Plur"]),
        ("parole", "V@IIAS", ["VERB Mood=Ind Tense=Past VerbForm=Fin Voice=Act"]),
        ("parole", "V@IUAS", ["VERB VerbForm=Sup Voice=Act"]),
        ("parole", "PF@USO@S", ["PRON Case=Acc Definite=Def Gender=Com Number=Sing"]),
        ("parole", "INTJ", ["INTJ"]),
        ("ilsp", "NoCmFeSgNm", ["NOUN Case=Nom Gender=Fem Number=Sing"]),
        ("ilsp", "VbMnNfXxXxXxXxPeAvXx", ["VERB Aspect=Perf VerbForm=Inf Voice=Act"]),
        ("ilsp", "PnReNe03PlNmXx", ["PRON Case=Nom Gender=Neut Number=Plur Person=3 PronType=Rel"]),
        ("ilsp", "AdXxBa", ["ADV Degree=Pos"]),
        ("eagles", "AQ0CS0", ["ADJ Gender=Masc Number=Sing", "ADJ Gender=Fem Number=Sing"]),
        ("eagles", "VMIC3S0", ["VERB Mood=Cnd Number=Sing Person=3 VerbForm=Fin"]),
        ("eagles", "DET", ["DET"]),
    ],
)
def test_shipped_tagsets(tagset, tag, readings):
    word = compile_text(f'tagset "{tagset}";').preparation.apply(Word("w", (Reading(tag, "l"),)))
    assert shown(word) == readings
    xpos = "" if readings == [tag] else tag
    assert {(reading.xpos, reading.lemma) for reading in word.readings} == {(xpos, "l")}


def test_a_lexicon_feeds_a_tagset_of_ones_own(grammar):
    preparation = grammar(
        'lexicon "w.tsv"; tagset "t.tagset";',
        w_tsv="# version: 1\ncan\tAUX\ncan\tNs\tcan\nsheep NOUN Number=Sing,Plur\n*ing\tVERB\n*\tX\n",
        t_tagset="field Number s=Sing p=Plur\ntag N NOUN Number\n",
    ).preparation
    preparation = pickle.loads(pickle.dumps(preparation))
    assert {form: shown(preparation.apply(Word(form, UNTAGGED))) for form in ("Can", "sheep", "going", "zz")} == {
        "Can": ["AUX", "NOUN Number=Sing"],
        "sheep": ["NOUN Number=Sing", "NOUN Number=Plur"],
        "going": ["VERB"],
        "zz": ["X"],
    }
    assert shown(preparation.apply(Word("can", (Reading("MD"),)))) == ["MD"]


def test_xpos_and_bare_tags():
    preparation = compile_text("tags xpos; feature Number = sg pl;").preparation
    word = Word("w", (Reading("NOUN", "", (("sg", ""), ("pl", ""), ("m", "")), "n"),))
    assert shown(preparation.apply(word)) == ["n Number=sg m=", "n Number=pl m="]
    assert preparation
    assert not compile_text("").preparation


@pytest.mark.parametrize(
    ("statement", "content", "message"),
    [
        ('lexicon "t.x";', "a\tDET\nb\n", r"t\.x:2:1: expected a form and a tag"),
        ('lexicon "t.x";', "a\tDET\ta\tNom\n", r"t\.x:1:1: expected features"),
        ('lexicon "t.x";', "# version: 2\n", "newer Chunkwright"),
        ('tagset "t.x";', "field Case n=Nom\n\ntag N NOUN Csae\n", r"t\.x:3:1: .*Case\?"),
        ('slot subj = A as S; frames F from "t.x";', "go: subj\nbe: sbuj\n", r"t\.x:2:1: .*subj\?"),
    ],
)
def test_a_broken_table_is_named_with_its_line(grammar, statement, content, message):
    with pytest.raises(GrammarError, match=message):
        grammar(statement, t_x=content)


def test_a_tag_stands_for_values_of_one_feature_or_of_several():
    declared = "feature Gender = ma=Masc mf=Masc|Fem Neut; feature Animacy = ma=Anim;"

    def prepared(*feats):
        return shown(compile_text(declared).preparation.apply(Word("w", (Reading("n", "", feats),))))

    assert prepared(("ma", ""), ("sg", "")) == ["n Gender=Masc Animacy=Anim sg="]
    assert prepared(("mf", "")) == prepared(("Gender", "mf")) == ["n Gender=Masc", "n Gender=Fem"]
    assert prepared(("Neut", ""), ("Other", "mf")) == ["n Gender=Neut Other=mf"]


def test_a_lexicon_adds_features_by_lemma_and_tag(grammar):
    table = "in ADP Case=Dat|Acc\nin NOUN Gender=Neut\nbis\tADP\n*lich ADP Case=Gen\n* ADP Case=Dat\n"
    preparation = grammar('lexicon "w.tsv" adds;', w_tsv=table).preparation

    def prepared(tag, lemma, *feats):
        return shown(preparation.apply(Word("in", (Reading(tag, lemma, feats),))))

    assert prepared("ADP", "in") == prepared("ADP", "In") == ["ADP Case=Dat", "ADP Case=Acc"]
    assert prepared("ADP", "in", ("Case", "Gen")) == prepared("ADP", "bezüglich") == ["ADP Case=Gen"]
    assert prepared("ADP", "bei") == ["ADP Case=Dat"]
    assert prepared("ADP", "bis") == prepared("ADP", "") == ["ADP"]
    assert (prepared("ADV", "in"), prepared("", "")) == (["ADV"], [""])
