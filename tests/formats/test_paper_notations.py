"""The notations of the papers, on their shipped grammars."""

import pytest

GREEK = "το/AtDfNeSgAc γράμμα/NoCmNeSgAc έγραψε/VbMnIdPa03Sg η/AtDfFeSgNm Άννα/NoPrFeSgNm"
SWEDISH = "vägen/NCUSN@DS till/SPS sjön/NCUSN@DS är/V@IPAS smal/AQPUSNIS"


@pytest.mark.parametrize(
    ("line", "text", "expected"),
    [
        ("greek --to boutsis", GREEK, "[cl [np_ac το γράμμα np_ac] [vg έγραψε vg] [np_nm η Άννα np_nm] cl]\n"),
        (
            "swedish --to megyesi-rydin",
            SWEDISH,
            "{***Subj [NP *HeadN vägen+NCUSN@DS NP] [PP till+SPS [NP *PrepN sjön+NCUSN@DS NP] PP] Subj***} "
            "[VP *CopV är+V@IPAS VP] {***PredF [AP smal+AQPUSNIS AP] PredF***}\n",
        ),
        (
            "swedish --to megyesi-rydin --upto phrases",
            "bron/NCUSN@DS byggdes/V@IISS",
            "[NP bron+NCUSN@DS NP] [VP byggdes+V@IISS VP]\n",
        ),
        (
            "spanish --to gala",
            "llegó/VERB[lemma=llegar] el/DET tren/NOUN de/ADP la/DET tarde/NOUN",
            "[SC :v llegó SC] [NP el tren NP]/<SUBJ [PP de la tarde PP]\n"
            "INVSUBJ(llegar,tren)\nNNPREP(tren,de,tarde)\n\n",
        ),
        ("spanish --to gala --upto verbs", "Ana/PROPN llora/VERB", "Ana [v llora v]\n\n"),
    ],
)
def test_a_notation(cli, line, text, expected):
    assert cli(f"parse {line} in.tagged", {"in.tagged": text})[:2] == (0, expected)


def test_a_head_points_to_the_rows_of_its_dependents(cli):
    out = cli("parse greek in.tagged --to boutsis-table", {"in.tagged": GREEK})[1]
    rows = [line.split("\t") for line in out.splitlines()]
    assert (rows[0], rows[-1]) == (["", "(SENT"], ["", ")SENT"])
    assert rows[7][:5] == ["REF<7>", "TOK", "έγραψε", "έγραψε", "VbMnIdPa03Sg"]
    assert sorted(rows[7][5:]) == ["STRUCT<compl_np_ac,2,5>", "STRUCT<subj_np_nm,9,12>"]
    assert [rows[at][1:] for at in (9, 12)] == [["SYN", "[np_nm"], ["SYN", "/np_nm]"]]
