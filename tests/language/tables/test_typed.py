"""Lists and lexicons as people type them or a spreadsheet saves them, and the letters that flags must keep apart."""

import pytest

from chunkwright.language.patterns import fold
from chunkwright.language.tables.lexicons import parse_lexicon
from chunkwright.language.tables.lists import WordList
from chunkwright.model.errors import GrammarError
from chunkwright.model.words import Reading


@pytest.mark.parametrize(
    ("text", "file"),
    [
        ("Ely\nNew Ross\n", "l.txt"),
        ("Ely\t12\nNew Ross\t7\n", "l.txt"),
        ("Town\tCount\nEly\t12\nNew Ross\t7\n", "l.txt"),
        ("Ely\tEngland\n\tNew Ross\t\n", "l.txt"),
        ("12\tEly\n7\tNew Ross\n", "l.txt"),
        ("     12 Ely\n      7 New Ross\n", "l.txt"),
        ('"Ely"\n"New Ross"\n', "l.txt"),
        ("Town,Count\nEly,12\nNew Ross,7\n", "l.txt"),
        ("Ely;0,5\nNew Ross;1,5\n", "l.txt"),
        ("Ely;;\n;;\nNew Ross;;\n", "l.txt"),
        ('sep=;\nEly;England\n"New Ross";Ireland\n', "l.txt"),
        ("Ely,England\nNew Ross,Ireland\n", "l.csv"),
    ],
)
def test_a_list_has_the_entries_of_its_column(text, file):
    assert WordList.from_text(text, "", file).entries == {"": {"Ely", "New Ross"}}


@pytest.mark.parametrize("entries", [[",", ";", '"', "#", "#tag"], ["1,000", "2,000"], ["Hale, Ann", "10 Mill Lane"]])
def test_signs_and_numbers_stay_entries(entries):
    assert WordList.from_text("\n".join(entries), "", "l.txt").entries == {"": set(entries)}


@pytest.mark.parametrize(
    ("entry", "language"),
    [
        ("Hale, Dunn & Co.", "english"),
        ("Mary’s Inn (North)", "english"),
        ("St. Ives", "english"),
        ("Go Inc!", "english"),
        ("Don't Stop", "english"),
        ("Côte d'Ivoire", "french"),
        ("Pont du Gard", "french"),
        ("Mar del Plata", "spanish"),
        ("Frankfurt am Main", "german"),
    ],
)
@pytest.mark.parametrize("flags", ["", "ia"])
def test_an_entry_matches_the_raw_text_that_it_spells(cli, entry, language, flags):
    files = {"g.cascade": f'list L from "l.txt"{flags}; level l; L -> X;', "l.txt": entry, "in.txt": f"a {entry} b"}
    _, out, _ = cli(f"parse g.cascade in.txt --from text --sentence-per-line --language {language}", files)
    assert out.startswith("a [X ") and out.endswith(" X] b\n")


def test_an_abbreviation_leaves_the_full_stop_of_its_sentence(cli):
    files = {"g.cascade": 'list L = "U.S" "U.S." "New York"; level l; L -> X;', "in.txt": "U.S./A U.S/A ./P"}
    assert cli("parse g.cascade in.txt", files)[1] == "[X U.S. X] [X U.S X] .\n"


def test_a_list_of_single_words_stays_a_test_on_one_item(cli):
    files = {"g.cascade": 'list L = "it\'s" "Mr."; level l; !L -> X;', "in.txt": "Mr./A b/B"}
    assert cli("parse g.cascade in.txt", files)[1] == "Mr. [X b X]\n"


@pytest.mark.parametrize(
    "text",
    [
        "olas\tN\tola\tGender=Fem Number=Plur",
        "olas\tN\tola\tGender = Fem; Number = Plur;",
        "olas N ola Gender=Fem Number=Plur",
        "olas N ola Gender = Fem, Number = Plur",
        'olas\tN\tola\t"Gender=Fem,Number=Plur"\t\t',
        "olas\tN\tola\tGender=Fem\tNumber=Plur",
        'olas,N,ola,"Gender=Fem,Number=Plur"',
        "sep=;\nolas;N;ola;Gender=Fem|Number=Plur\n;;;",
        "form\ttag\tlemma\tfeatures\nolas\tN\tola\tGender=Fem,Number=Plur",
        "My words;;\nWord;Lemma;POS;Gender;Number;Gloss\nolas;ola;N;Fem;Plur;waves",
    ],
)
def test_a_lexicon_row(text):
    table = parse_lexicon(text, "w.tsv")
    assert table.forms == {"olas": (Reading("N", "ola", (("Gender", "Fem"), ("Number", "Plur"))),)}


def test_punctuation_stays_a_form_in_a_lexicon():
    assert parse_lexicon('"\tQ\t"\n,\t,\n; P\n""""\tR\n', "w.tsv").forms == {
        '"': (Reading("Q", '"'), Reading("R")),
        ",": (Reading(","),),
        ";": (Reading("P"),),
    }


def test_a_stray_cell_in_a_lexicon_is_named():
    with pytest.raises(GrammarError, match=r"w\.tsv:1:1: .*`waves`"):
        parse_lexicon("olas\tN\tola\tNumber=Plur\twaves", "w.tsv")


def test_turkish_capitals(cli):
    assert fold("İKİ", "i") == fold("I\u0307ki", "i") == "iki"
    table = parse_lexicon("iki NUM\nılık ADJ\nIğdır PROPN", "w.tsv")
    assert [table.listed(form)[0].tag for form in ("İki", "ILIK", "IĞDIR")] == ["NUM", "ADJ", "PROPN"]
    files = {"g.cascade": 'list L = "kır"i; level l; L -> X;', "in.txt": "KIR/A Kır/A kir/A KİR/A"}
    assert cli("parse g.cascade in.txt", files)[1] == "[X KIR X] [X Kır X] kir KİR\n"


@pytest.mark.parametrize(
    ("text", "bare"), [("мо\u0301й ЙОД", "мой ЙОД"), ("ёж її ўсё", "еж її ўсе"), ("がか क्ष", "がか क्ष"), ("ά é", "α e")]
)
def test_only_accents_are_ignored(text, bare):
    assert fold(text, "a") == bare


@pytest.mark.parametrize(
    ("tagset", "text", "rule"),
    [
        ("eagles", "sus/DP3CPN olas/NCFP000", "agree(Number: DET NOUN)"),
        ("eagles", "ustedes/PP2CP0P usted/PP2CS00P", "PRON[Polite=Form]+"),
        ("eagles", "nuestro/PX1MS0P0 nuestra/PX1FS0P", "PRON[!Polite]+"),
        ("parole", "lille/AQPMSNDS pojken/NCUSN@DS", "agree(Gender: ADJ NOUN)"),
    ],
)
def test_positional_tags(cli, tagset, text, rule):
    files = {"g.cascade": f'tagset "{tagset}"; level l; {rule} -> X;', "in.txt": text}
    assert cli("parse g.cascade in.txt", files)[1].split()[::3] == ["[X", "X]"]
