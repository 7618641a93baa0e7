import pytest

from chunkwright.formats import ReadOptions, read_string, show


def decoded(stream, language="es"):
    return read_string(stream, "apertium", options=ReadOptions(tagset="apertium", language=language))[0]


def tags(stream, language="es"):
    tokens = decoded(stream, language).tokens
    return " ".join(f"{form}/{'|'.join(dict.fromkeys(each.tag for each in own))}" for form, own in tokens)


def test_a_tag_for_either_value_gives_a_reading_for_each():
    (word,) = decoded("^crisis/crisis<n><f><sp>$").tokens
    assert [(each.tag, each.xpos, dict(each.feats)) for each in word.readings] == [
        ("NOUN", "n", {"Gender": "Fem", "Number": number}) for number in ("Sing", "Plur")
    ]


@pytest.mark.parametrize(
    ("stream", "words"),
    [
        ("^Del/de<pr>+el<det><def><m><sg>$", "De/ADP el/DET"),
        ("^dándoselo/dar<vblex><ger>+se<prn><enc>+lo<prn><enc>$", "dando/VERB se/PRON lo/PRON"),
        ("^a pesar de/a pesar de<pr>$", "a/ADP pesar/NOUN de/ADP"),
        ("^darse cuenta/dar<vblex><inf>+se<prn><enc># cuenta$", "dar/VERB se/PRON cuenta/NOUN"),
        ("^Tiene que/tener<vblex><pri><p3><sg>+que<cnjsub>$", "Tiene/VERB que/SCONJ"),
        ("^Río de Janeiro/Río de Janeiro<np><loc>$", "Río/PROPN de/ADP Janeiro/PROPN"),
        ("^vete/vetar<vblex><prs>/ir<vblex><imp>+te<prn><enc>$", "vete/VERB"),
        ("^x/x<strange>$", "x/X"),
    ],
)
def test_contractions_and_expressions_become_their_words(stream, words):
    assert tags(stream) == words


def test_french_contractions_and_swedish_genders():
    stream = "^aux/à<pr>+le<det><def><mf><pl>$ ^d'autres/de<pr>+autre<adj><mf><pl>$ ^au sein de/au sein de<pr>$"
    assert tags(stream, "fr") == "à/ADP les/DET d'/ADP autres/ADJ à/ADP le/DET sein/NOUN de/ADP"
    (word,) = decoded("^gamla/gammal<adj><fn><sg><def>$", "sv").tokens
    assert [dict(each.feats)["Gender"] for each in word.readings] == ["Com", "Neut"]


def test_a_contraction_is_one_token_in_conllu():
    assert "\n1-2\tdel\t" in "\n" + show(decoded("^del/de<pr>+el<det><def><m><sg>$"), "conllu")


def test_unknown_words_are_guessed_and_say_so():
    stream = "^Zorp/*Zorp$ ^la/el<det>$ ^zorpa/*zorpa$ ^zorpal/*zorpal$ ^zorpó/*zorpó$ ^12/*12$ ^§/*§$"
    assert tags(stream) == "Zorp/PROPN la/DET zorpa/NOUN zorpal/ADJ zorpó/VERB 12/NUM §/SYM"
    guessed = [word.form for word in decoded(stream).tokens if ("Guessed", "Yes") in word.readings[0].feats]
    assert guessed == ["Zorp", "zorpa", "zorpal", "zorpó"]
    assert tags("^к/*к$ ^глокими/*глокими$", "ru") == "к/ADP глокими/ADJ"


def test_trace_names_the_guessed_words_of_an_analyser_a_tagger_and_a_lexicon(cli):
    files = {
        "g.cascade": "level l; DET NOUN -> NP;",
        "own.cascade": 'lexicon "w.tsv"; level l; DET NOUN -> NP;',
        "w.tsv": "la\tDET\n*dad\tNOUN\n",
        "in.apertium": "^la/el<det>$ ^zorpidad/*zorpidad$\n",
        "in.txt": "la zorpidad\n",
    }
    for line in ("g.cascade in.apertium --tagset apertium", "g.cascade in.txt --tagger w.tsv", "own.cascade in.txt"):
        guesses = [each.strip() for each in cli(f"trace {line}", files)[1].split("\n") if "guessed" in each]
        assert guesses == ["“zorpidad” (2) is guessed: NOUN"]


def test_any_other_tagset_is_a_table(cli):
    files = {"in.txt": "casa/NCFS000\n", "bad.tagset": "tga N NOUN\n"}
    assert cli("convert in.txt --to tagged --tagset eagles", files)[1].startswith("casa/NOUN[Gender=Fem,Number=Sing")
    assert "bad.tagset:1" in cli("convert in.txt --to tagged --tagset bad.tagset")[2]
    assert "the tagsets are apertium, eagles" in cli("convert in.txt --to tagged --tagset eagle")[2]
