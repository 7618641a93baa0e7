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
        'DELIMITERS = ("<ko>" n) "<T.>"ri ;\nREMOVE (v) (-1 (>>>)) ;',
        'APPEND ("$1"v np) ("<(.+)o>"r) ;\nADD (VSTR:x$2$1) ("(k)(.)"r v) ;\nADD (<$1>v) (n) (0 ("<(m).*>"r)) ;',
        'SUBSTITUTE ("KA"i /^s/r) ("x" y) ("ka" sg) ;',
        'SUBSTITUTE SUB:1 (n) (x y) (n) ;\nSUBSTITUTE SUB:-1 ("mi") ("x") ("mi") ;',
        "COPY (x) (n) ;\nCOPY (y) EXCEPT (m sg) (v) ;",
        "MAP (@a @b @c) (*) (NOT 0/1 (*)) ;\nREMOVE (@c) (1 (n)) ;\nREMOVE (@b) (NOT 1C (@a)) ;",
        'APPEND ("x" x) (n) ;\nREMOVE (n) ;\nADD (y) (*) (NOT 1C (x)) ;',
        "SET A = (n) ;\nSET A = (n) OR (v) ;\nREMOVE A ;",
        "ADD (x) (v) (-2 (n) + &&Gen OR (adj)) (-1 &&Gen) (0 &&Gen) ;\nADD (y) (v) (1 (adj) OR $$Num) (2 $$Num) ;",
        "ADD (x) (v) (**1 $$Flat) (-1 $$Flat) ;",
        "ADD (x) $$Num (1 $$1:Num) ;\nADD (y) &&Gen (1 &&Gen) (-1 &&1:Gen LINK -1 &&1:Gen) ;",
        "MAP (@a @b) (v) (NOT 0/1 (*)) ;\nMAP (x) (n) ;\nUNMAP UNSAFE (sg) ;\nADD (y) (*) ;",
        "REMOVE (v) (*1O (n) LINK NOT *-1C (v)) ;\nADD (x) (*) (*1O (n) LINK *-1O (v) LINK *1 (adj)) ;",
        'LIST A(b) = n ;\nREMOVE NEAREST ("\\\\x{6b}a"r) (NOT-1 M) (*1 F LINK1 (n)) ;',
        '"<ko>" "<ta>" REMOVE (v) OR (* n) ;',
        "NULL-SECTION\nREMOVE (n) ;\nSECTION\nREMOVE (v) ;",
    ],
)
def test_what_is_seldom_drawn_at_random(same, tmp_path, rules):
    (tmp_path / "sets.cg3").write_text("LIST Nouns = n ;\n")
    stream = random_grammars.stream(Random(1), 60)
    assert same(DEFINITIONS * ("DELIMITERS" not in rules) + rules + "\n", stream) not in (None, cohorts(stream))


def test_text_between_words_is_seen(same):
    stream = "".join(
        f'"<w>"\n\t"w" n\n\t"w" v\n\t\t"u" x\n{text}"<?>"\n\t"*?"\n{text}' for text in ("", "-\n", "a/B\n")
    )
    rules = r"""REMOVE (v) (0/1 (META:/b/ri) + (META:/a\/./r)) ; REPLACE (x) (n) ; APPEND ("y" y) (x) ;
        ADD (dash) (META:/-/r) ; ADD (after) (*) (-1C (META:/-/r)) ;"""
    assert "dash" in str(same(rules, stream))


def test_sub_readings_with_one_lemma_outlast_a_change(same):
    ((_, (parts,)),) = same("MAP (x) (adj) ;\nSUBSTITUTE (x) (y) (x) ;", '"<w>"\n\t"w" adj\n\t\t"u" n\n\t\t\t"u" v\n')
    assert len(parts) == 3


def test_several_mapping_tags_in_the_input_are_a_reading_each(same):
    assert "@b" not in str(same("SELECT (@a) ;", '"<w>"\n\t"w" n @a @b\n"<x>"\n\t"*x" @b @a\n'))


@pytest.mark.parametrize("order", ["LTR", "RTL"])
def test_an_apertium_stream_comes_out_as_from_cg_proc(tmp_path, cli, order):
    grammar = f"""DELIMITERS = "<.>" ;
SUBREADINGS = {order} ;
SECTION
SELECT (n) (-1 (det)) ;
REMOVE (vblex) (-1/1 ("el")) ;
REMOVE SUB:-1 (prn) (1 ("\\\\*.*"r)) ;
REMOVE (n) (0 (META:/-/r)) ;
SELECT ("tener# que") (1 (inf)) ;
SUBSTITUTE (inf) (ger) (vblex) (1 (sent)) ;
"""
    stream = (
        "[<p>]^La/el<det><f>/lo<prn><f>$ ^casa/casa<n><f>/casar<vblex><pri>$\n^del/de<pr>+el<det>$ "
        "^vino/vino<n>/venir<vblex>$-^./.<sent>$ \\[ ^Dame/dar<vblex>+me<prn>/dama<n>$ ^Zorp/*Zorp$ "
        "^tengo que/tener<vblex><pri># que/tenue<adj>$ ^ir/ir<vblex><inf>$^./.<sent>$[</p>\n]"
    )
    cli("import rules.rlx -o rules.cascade", {"rules.rlx": grammar})
    output_of(["cg-comp", "rules.rlx", "rules.bin"])
    expected = output_of(["cg-proc", "rules.bin"], stream)
    output = run((tmp_path / "rules.cascade").read_text(), stream, "apertium")
    assert re.sub(r"(<vblex><pri>)(# que)", r"\2\1", output) == expected != stream
    stream += "^DEL/de<pr>+el<det>$ ^Ir/ir<vblex><inf>/ira<n>$^./.<sent>$ ^McDo/Mcdo<np><@x>$\n"
    for flags in ("d", "w", "w1n"):
        expected = output_of(["cg-proc", f"-{flags}", "rules.bin"], stream)
        assert cli(f"parse rules.cascade text --cg-proc {flags}", {"text": stream})[1] == expected
    assert cli("-z parse rules.cascade text --cg-proc w1n")[1] == expected
    assert "/-/" not in cli("parse rules.cascade text --from apertium --to cg3")[1]
    assert "the flags are d, w, n, 1 and z" in cli("parse rules.cascade text --cg-proc g")[2]
