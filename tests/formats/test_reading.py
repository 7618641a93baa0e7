"""Each format is detected, read rightly, and refused with a place and a cause when it is broken."""

import pytest

from chunkwright.formats import READABLE, ReadOptions, preview, read_corpus, read_string
from chunkwright.model.corpus import document_starts
from chunkwright.model.errors import InputError
from chunkwright.model.sentences import Relation
from tests.formats.helpers import lines, written
from tests.formats.samples import EXPECTED, SAMPLES


@pytest.mark.parametrize("format", READABLE)
def test_a_format_is_detected_and_read(format):
    named, detected = read_string(SAMPLES[format], format), read_string(SAMPLES[format], None)
    assert detected.format == format.removeprefix("tagged-")
    assert lines(named) == lines(detected)
    assert format == "text" or lines(named) == EXPECTED[format]
    assert len(named) == len(EXPECTED[format])


@pytest.mark.parametrize("format", READABLE)
@pytest.mark.parametrize("text", ["", "\n \n\t\n"])
def test_an_empty_input_has_no_sentences(format, text):
    assert len(read_string(text, format)) == 0


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a D I-NP\nb N I-NP\nc N B-NP\nd V O", "[NP a/D b/N NP] [NP c/N NP] d/V"),
        ("a D B-NP\nb N E-NP\nc N S-NP\nd V I-NP", "[NP a/D b/N NP] [NP c/N NP] [NP d/V NP]"),
        ("Ann I-PER\nran O", "[PER Ann/[] PER] ran/[]"),
        ("# # B-NP\n200 CD I-NP", "[NP #/# 200/CD NP]"),
        ("# sent_id = 1\nthe DT\ndog\tNN", "the/DT dog/NN"),
        ("New York\tNNP\tB-NP", r"[NP New\ York/NNP NP]"),
        ("1 dogs dog NNS\n2 ran run VBD\n3 home home NN", "dogs/NNS[lemma=dog] ran/VBD[lemma=run] home/NN[lemma=home]"),
        ("the,DT\ndog,NN", "the/DT dog/NN"),
        ('word,tag\n",",","\n"""",Q', ',/, "/Q'),
        ("Title\n\nTag\tWord\tCase\nN\tx\tAcc, Nom", "x/N[Case=Acc|Nom]"),
        ("word tag\nthe DT\ndog NN", "the/DT dog/NN"),
        ("sep=;\nform;lemma;upos\ndogs;dog;NOUN", "dogs/NOUN[lemma=dog]"),
        ("[NP the dog ] barks", "[NP the/[] dog/[] NP] barks/[]"),
        ("[PP on [NP ice]] [sic]", r"[PP on/[] [NP ice/[] NP] PP] \[sic]/[]"),
        ("[NP:Acc *casa roja NP]", "[NP[head=1] casa/[] roja/[] NP]"),
        ("[X [ a ] X]", "[X [/[] a/[] ]/[] X]"),
        ("[ a/DT cat/NN ] sat/VBD", "[NP a/DT cat/NN NP] sat/VBD"),
        ("[a/DT cat/NN] sat/VBD", "[NP a/DT cat/NN NP] sat/VBD"),
        ("casas^casa+Noun+Pl C+++PROP 2+2+NUM ++SYM", "casas/Noun[Pl,lemma=casa] C++/PROP 2+2/NUM +/SYM"),
        ("^the<det>$ ^dog<n><sg>$", "the/det[lemma=the] dog/n[sg,lemma=dog]"),
        ('"<del>"\n\t"de" pr\n\t\t"el" det m', "del/pr[+el=det.m,lemma=de]"),
        ("a B\nb I\nc O", "[NP a/[] b/[] NP] c/[]"),
        ("a B-X\nb M-X\nc E-X\nd W-X", "[X a/[] b/[] c/[] X] [X d/[] X]"),
        ("a ORG_B\nb ORG_I\nc O", "[ORG a/[] b/[] ORG] c/[]"),
        ("Ann PER\nLee PER\nran O\noff O", "[PER Ann/[] Lee/[] PER] ran/[] off/[]"),
        ("# two words\n#\n# three more words\nthe DT B-NP\n# # I-NP", "[NP the/DT #/# NP]"),
        ("a\tDT\tB-NP\n \t_SP\tI-NP\nb\tNN\tI-NP", "[NP a/DT b/NN NP]"),
        ("[ a/DT ]\n\n[ b/NN ]\n\n./. \n\n''/''", "[NP a/DT NP] [NP b/NN NP] ./. ''/''"),
        ("[NP a_DT cat_NN ] [VP sat_VBD ]", "[NP a/DT cat/NN NP] [VP sat/VBD VP]"),
        ("(S (NP a/DT cat/NN) sat/VBD)", "[S [NP a/DT cat/NN NP] sat/VBD S]"),
        ("(S (NP the old cat) (VP sat))", "[S [NP the/[] old/[] cat/[] NP] [VP sat/[] VP] S]"),
        ("( (IP (NP-SBJ *pro*) (VB go)) (ID a,1))", "[IP go/VB IP]"),
        ("<s>\nowls\towl-n\tNNS\n&lt;\t&lt;-x\tSYM\n</s>", "owls/NNS[lemma=owl] </SYM[lemma=<]"),
        ("<!-- #vrt positional-attributes: pos word -->\n<s>\nN\tx\n</s>", "x/N"),
        ("<s>\nowls\tNNS\towl\t12\tx\n</s>", "owls/NNS[lemma=owl]"),
        ("runs\tVVZ run 0.9\tNNS run 0.1", "runs/VVZ[lemma=run]|NNS[lemma=run]"),
        ("owls\towl\t+N+Pl\n\nhoot\t+?\n", "owls/N[Pl,lemma=owl] hoot/[]"),
        ("owls\towl<n><pl>\t0.0\n\n", "owls/n[pl,lemma=owl]"),
        ("talo\t[WORD_ID=talo][UPOS=NOUN][NUM=SG]\t0.0\n", "talo/NOUN[NUM=SG,lemma=talo]"),
        ("犬\tイヌ\t犬\t名詞-一般\t\t\nEOS", "犬/名詞[lemma=犬,xpos=名詞-一般]"),
        ('"<a>"\n\t"a" <*> @X DET SELECT:name\n"<b>"\n\t"b" ?', "a/DET[<*>,@X,lemma=a] b/[]"),
        ("^ab/a<n><cmp>+b<adj>$ ^cd/<p1>d<v>$", "ab/adj[a+=n.cmp,lemma=b] cd/v[p1,lemma=d]"),
        ("<TEI><text><p>Owls <hi>ho</hi>ot.</p></text></TEI>", "Owls/[] hoot/[] ./[]"),
        ('<TEI><s><w>del<w norm="de" pos="P"/><w norm="el" msd="UPosTag=DET"/></w></s></TEI>', "de/P el/DET"),
        ("(See the note (below).)", "(/[] See/[] the/[] note/[] (/[] below/[] )/[] ./[] )/[]"),
        ("my_file is big", "my_file/[] is/[] big/[]"),
        ("I am sad", "I/[] am/[] sad/[]"),
        ("I AM SAD", "I/[] AM/[] SAD/[]"),
        ("Hello, Ann", "Hello/[] ,/[] Ann/[]"),
        ("dog NN", "dog/NN"),
        ("1,000 CD", "1,000/CD"),
        ("the, DT\ndog, NN", "the/DT dog/NN"),
        ("das\tART\tdie\nWort\tNE\tWort", "das/ART[lemma=die] Wort/NE[lemma=Wort]"),
    ],
)
def test_a_variant_of_a_format(text, expected):
    assert lines(read_string(text, None)) == [expected]


def test_gold_and_documents_are_kept():
    treebank = read_string(SAMPLES["conllu"], "conllu")
    assert treebank.gold_kind == "dependencies"
    assert treebank[0].relations == (Relation("case", (0, 2)), Relation("det", (1, 2)))
    assert [sentence.id for sentence in treebank] == ["s1", "2"]
    assert treebank.lines.tolist() == [4, 9]
    assert read_string(SAMPLES["peas"], "peas")[0].relations == (Relation("SUJ-V", (1, 2)),)
    for format in ("conllu", "conll", "treetagger"):
        assert document_starts(read_string(SAMPLES[format], format)) == [0]


ROW = "1\ta\t_\tX\t_\t_\t_\t_\t_\t_\n"


@pytest.mark.parametrize(
    ("format", "text", "place", "cause"),
    [
        (None, "a/DT cat/NN\n\nthe/DT dog ran/VBD", "3:8", "'dog' has no tag"),
        (None, "the/DT dog ran", "1:8", "'dog' has no tag"),
        ("tagged", "a/N[Case=Nom, Number=Sing]", "1:1", "no spaces"),
        ("tagged", "a/N[" + ",".join(f"F{n}=a|b" for n in range(40)) + "]", "1:1", "10,000 readings"),
        ("conll", "a D B-NP\nb N\nc N O\n", "2:1", "has 2 columns"),
        ("conll", "a D B-NP\nb N NP\nc N O\n", "2:1", "not a chunk tag"),
        ("conll", "a D x\nb N y\n", "1:1", "--columns"),
        ("conllu", ROW + "2\tcat\t_\n", "2:1", "3 columns"),
        ("conllu", ROW + ROW, "2:1", "blank line"),
        ("conllu", ROW.replace("1", "x"), "1:1", "not an ID"),
        ("conllu", "\n1\ta\t_\tX\t_\t_\t7\tdep\t_\t_\n", "2:1", "HEAD '7'"),
        ("jsonl", '{"tokens": []}\n{"tokens": [}', "2:13", "not JSON"),
        ("jsonl", '{"tokens": [{"form": "a", "readings": [{}]}]}', "1:1", '"tag" is missing'),
        ("jsonl", "[" * 100_000, "1:1", "too deeply"),
        ("brackets", "[NP a NP] [VP b", "1:11", "never closed"),
        ("brackets", "[NP a VP]", "1:7", "cannot close"),
        ("brackets", "[NP a/D b NP] c/V", "1:9", "'b' has no tag"),
        ("penn", "[ a/D\n=====\nb/N ]", "1:1", "never closed"),
        ("cg3", '\t"a" n', "1:1", 'no "<word>"'),
        ("apertium", "^a/a<n>$ ^b/b<n>", "1:10", "between ^ and $"),
        ("peas", "<DOCUMENT>\n<E></F>", "2:6", "not well-formed"),
        ("peas", '<!DOCTYPE a [<!ENTITY b "c">]><DOCUMENT/>', "1:1", "entities"),
        ("peas", "<html/>", "1:1", "not PEAS"),
        ("trees", "(S (N a))\n(S (N b)", "2:1", "never closed"),
        ("trees", "(S (N a)))", "1:10", "outside any tree"),
        ("negra", "#BOS 1\na N -- -- 501\n#EOS 1", "1:1", "no phrase #501"),
        ("negra", "#BOS 1\na N -- -- 500\n#500 X -- -- 500\n#EOS 1", "1:1", "cycle"),
        ("negra", "#BOS 1\na N -- -- 0\n#BOS 2", "1:1", "no #EOS"),
        ("tiger", '<corpus><s>\n<t id="1"/></s></corpus>', "2:1", "needs a word"),
        ("webanno", "#FORMAT=WebAnno TSV 3.3\n#T_SP=a.POS|PosValue\n1-1\t0-1\ta", "3:1", "4 columns"),
        ("conllu-plus", "# global.columns = ID FORM\n1\ta\tb", "2:1", "names 2"),
        ("freeling", "a a N 1\nb b N", "2:1", "probability"),
        ("mecab", "a\tb,c\nd", "2:1", "neither EOS"),
        ("lookup", "a\ta+N\n\nb", "3:1", "an analysis"),
        ("underscored", "a_D b", "1:5", "'b' has no tag"),
        ("table", "word,tag\na,N\nb,N,x,y\n", "3:1", "4 cells"),
        ("table", "word,tag\na,N\nb,\n", "3:1", "'b' has no tag"),
        ("table", 'word,tag\n"a\nb",N\n', "2:1", "line break"),
    ],
)
def test_a_fault_is_named(format, text, place, cause):
    with pytest.raises(InputError) as raised:
        read_string(text, format, "in")
    assert str(raised.value).startswith(f"in:{place}: ")
    assert cause in str(raised.value)


def test_heads_are_not_checked_where_gold_is_not_wanted():
    assert len(read_string("1\ta\t_\tX\t_\t_\t7\tdep\t_\t_\n", "conllu", options=ReadOptions(gold=False))) == 1


def test_a_tagger_tags_raw_text_and_untagged_formats(tmp_path):
    lexicon = tmp_path / "words.tsv"
    lexicon.write_text("form\ttag\nrain\tNOUN\nfalls\tVERB\n", encoding="utf-8")
    options = ReadOptions(tagger=str(lexicon))
    for text in ("rain falls", "[NP rain NP] falls"):
        assert [word.readings[0].tag for word in read_string(text, None, options=options)[0].tokens] == ["NOUN", "VERB"]


def test_a_preview_shows_columns_even_when_it_cannot_read_them(tmp_path):
    path = tmp_path / "words.csv"
    path.write_text("x,D,the\ny,N,dog\n", encoding="utf-8")
    unclear = preview(path)
    assert (unclear.format, unclear.rows[1], unclear.sentences) == ("table", ("y", "N", "dog"), ())
    assert "--columns" in str(unclear.error)
    mapped = preview(path, ReadOptions(columns="-,tag,form"))
    assert (mapped.roles, lines(mapped.sentences), mapped.error) == (("-", "tag", "form"), ["the/D dog/N"], None)
    assert "missing" in str(preview(tmp_path / "missing").error)


def test_progress_rises_to_one(tmp_path):
    path, shares = tmp_path / "long.txt", []
    path.write_text("a/D b/N\n" * 200_000, encoding="utf-8")
    assert len(read_corpus(path, progress=shares.append)) == 200_000
    assert shares == sorted(shares) and shares[0] < shares[-1] == 1


def test_a_word_that_is_a_no_break_space_survives_json():
    corpus = read_string("a/A \xa0/SPACE")
    assert read_string(written(corpus, "jsonl"), "jsonl")[0].tokens == corpus[0].tokens
