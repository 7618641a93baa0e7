"""Translations must leave the readings that vislcg3 and cg-proc leave."""

import re
from random import Random

import pytest

from tests.language.cg3_import import random_grammars
from tests.language.cg3_import.comparing import cohorts, ours, run, theirs
from tests.language.cg3_import.random_grammars import DEFINITIONS, RandomGrammar
from tests.programs import needs, output_of

pytestmark = needs("vislcg3", "cg-comp", "cg-proc")


@pytest.fixture
def same(tmp_path):
    """Checks a grammar on a stream. Gives what is left, or None if the translation warns that it may differ."""

    def check(grammar, stream):
        (file := tmp_path / "grammar.rlx").write_text(grammar, encoding="utf-8")
        output, warnings = ours(file, stream)
        if warnings:
            return None
        assert cohorts(output) == cohorts(theirs(file, stream)), grammar
        return cohorts(output)

    return check


@pytest.mark.parametrize("first", range(1000, 1120, 30))
def test_random_grammars(same, first):
    changed = 0
    for random in map(Random, range(first, first + 30)):
        lines, stream = RandomGrammar(random).lines(), random_grammars.stream(random)
        changed += same(DEFINITIONS + "\n".join([*lines, ""]), stream) not in (None, cohorts(stream))
    assert changed >= 15


@pytest.mark.parametrize("commas", [(), (5, 120), (298,), (299,), (300,), (301,), (350, 700), (499,), (40, 520, 830)])
def test_long_sentences_are_cut_at_the_same_words(same, commas):
    stream = "".join(f'"<{"," if at in commas else "w"}>"\n\t"w" n\n\t"w" v\n' for at in range(1, 1100))
    left = same(DEFINITIONS + "SECTION\nSELECT (n) (0 (<<<)) ;\n", stream)
    assert sum(len(readings) == 1 for _, readings in left) >= 3


@pytest.mark.parametrize(
    "rules",
    [
        'DELIMITERS = "<KO>"i adj ;\nREMOVE (v) (-1 (>>>)) ;',
        "INCLUDE sets.cg3 ;\nREMOVE Nouns (1 Nouns) ;",
        "TEMPLATE row = [(n), (adj)] ;\nREMOVE (v) (-1 T:row) ;\nREMOVE (m) (T:row) ;",
        "REMOVE (v) (@-1* (adj) BARRIER (n)) ;\nREMOVE (m) (@2* (f) LINK 1 (pl)) ;",
        "LIST A = n v sg ;\nLIST B = v pl ;\nSET C = A \\ B ;\nREMOVE C (1 A ∩ B) ;\nREMOVE (f) (-1 A ∆ B) ;",
        "LIST A = n ;\nLIST A += adj ;\nLIST-TAGS += pl ;\nREMOVE A + pl ;",
        "LIST A = n v ^pl ;\nREMOVE A ;",
        "REMOVE (v) (1C $$Num) ;",
        "SET G = M + Num OR F OR (pl) ;\nREMOVE (v) + &&G (-1 &&G) (NOT 1 &&G) ;\nSELECT (n) + &&G (1 &&G) (2 &&G) ;",
        'REMOVE ("[:upper:][:lower:]"r) ;\nREMOVE ("[[a-z]--[k]]i"r) ;\nREMOVE ("^k.*"r) ;',
        'SUBSTITUTE (".*"r n) ("\\\\*$1"v adj) ("<(.*o)>"r n) ;',
        "REMOVE (v) (*1O (n) LINK NOT *-1 (v)) ;\nREMOVE (m) (*-1O (adj) LINK 2 (f)) ;",
        "TEMPLATE t = 1 (n) ;\nREMOVE (v) (NOT T:t) ;",
        '"<ko>"\nREMOVE (v) ;',
        "NULL-SECTION\nREMOVE (n) ;\nSECTION\nREMOVE (v) ;",
    ],
)
def test_what_is_seldom_drawn_at_random(same, tmp_path, rules):
    (tmp_path / "sets.cg3").write_text("LIST Nouns = n ;\n")
    stream = random_grammars.stream(Random(1), 60)
    assert same(DEFINITIONS * ("DELIMITERS" not in rules) + rules + "\n", stream) not in (None, cohorts(stream))


@pytest.mark.parametrize("order", ["LTR", "RTL"])
def test_an_apertium_stream_comes_out_as_from_cg_proc(tmp_path, cli, order):
    grammar = f"""DELIMITERS = "<.>" ;
SUBREADINGS = {order} ;
SECTION
SELECT (n) (-1 (det)) ;
REMOVE (vblex) (-1/1 ("el")) ;
REMOVE SUB:-1 (prn) (1 ("\\\\*.*"r)) ;
SELECT ("tener# que") (1 (inf)) ;
SUBSTITUTE (inf) (ger) (vblex) (1 (sent)) ;
"""
    stream = (
        "[<p>]^La/el<det><f>/lo<prn><f>$ ^casa/casa<n><f>/casar<vblex><pri>$\n^del/de<pr>+el<det>$ "
        "^vino/vino<n>/venir<vblex>$^./.<sent>$ \\[ ^Dame/dar<vblex>+me<prn>/dama<n>$ ^Zorp/*Zorp$ "
        "^tengo que/tener<vblex><pri># que/tenue<adj>$ ^ir/ir<vblex><inf>$^./.<sent>$[</p>\n]"
    )
    cli("import rules.rlx -o rules.cascade", {"rules.rlx": grammar})
    output_of(["cg-comp", "rules.rlx", "rules.bin"])
    expected = output_of(["cg-proc", "rules.bin"], stream)
    output = run((tmp_path / "rules.cascade").read_text(), stream, "apertium")
    assert re.sub(r"(<vblex><pri>)(# que)", r"\2\1", output) == expected != stream
