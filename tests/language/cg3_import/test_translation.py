import re
from random import Random

import pytest

from chunkwright.language import analyse
from chunkwright.language.cg3_import import translate
from chunkwright.model.errors import ChunkwrightError
from tests.language.cg3_import.comparing import run
from tests.language.cg3_import.random_grammars import DEFINITIONS, RandomGrammar

GRAMMAR = """# Toy rules
DELIMITERS = "<.>" ;



LIST Det = det ; # articles too
LIST N-SG = (n sg) ;

SECTION safe ;
# After a determiner
SELECT:after-det N-SG IF (-1C Det) ;
REMOVE Det IF (NOT *1 N-SG) ;
"""


def test_names_comments_and_order_are_kept():
    text, warnings = translate(GRAMMAR, "toy.rlx")
    assert not warnings
    assert text[text.index("# Toy") : text.index("\nlevel closing")].splitlines() == [
        "# Toy rules",
        '# DELIMITERS = "<.>" ;',
        "",
        "define Det = 'det';  # articles too",
        "define N_SG = 'n sg';",
        "",
        "level safe section;",
        "  # After a determiner",
        '  "after-det": x=N_SG -> select x || all(Det) _;',
        "  line12: x=Det -> remove x unless _ .* N_SG;",
    ]


def test_a_translation_passes_the_check(cli):
    cli("import toy.rlx -o toy.cascade", {"toy.rlx": GRAMMAR.replace("SECTION", "LIST Det = det ;\nSECTION")})
    assert cli("check toy.cascade --strict")[0] == 0


def test_long_statements_are_wrapped_and_mean_the_same():
    lemmas = " ".join(f'"a | b {number}"' for number in range(60))
    tags = " OR ".join(f'(t{number}) + ("x y.*"r)' for number in range(30))
    text, _ = translate(f"LIST Many = {lemmas} ;\nREMOVE Many (NOT 1 {tags}) ;", "long.rlx")
    assert max(map(len, text.splitlines())) <= 120
    assert run(text, '"<w>"\n\t"a | b 59" n\n\t"c" n\n') == '"<w>"\n\t"c" n\n'


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ('ADDCOHORT ("<a>" "a" x)\n  BEFORE (n) ;', "nothing like ADDCOHORT"),
        ("SETPARENT (n) TO (1 (v)) ;", "nothing like SETPARENT"),
        ("SETPARENT (n) TO (1 (v))", "nothing like SETPARENT"),
        ("REMOVE (n) + $$Any (1 $$Any) ;", "asks for the same text in several words"),
        ("UNMAP (n) ;", "nothing like UNMAP"),
        ("REMOVE (n) (1 _LEFT_) ;", "the tag `_LEFT_` is worked out"),
        ('ADD ("$1"v) (n) (1 ("<(.*)>"r)) ;', "other than its word's form or lemma"),
        ('ADD (<%u$1>v) ("<(.*)>"r) ;', "cannot be put in"),
        ("DELIMIT (n) ;", "nothing like DELIMIT"),
        ("REMOVE (n) (p (v)) ;", "nothing like `p` in a position"),
        ("REMOVE (<W<5>) ;", "the tag `<W<5>` is worked out"),
        ("ADD SUB:1 (v) (n) ;", "it changes a sub-reading"),
        ('REMOVE ("(a"r) ;', "cannot be read as a regular expression"),
        ("REMOVE (n) (T:none) ;", "there is no template `none`"),
        ('PARENTHESES = ("<(>" "<)>") ;', "nothing like PARENTHESES"),
    ],
)
def test_what_cannot_be_said_stays_as_a_comment(statement, cause):
    text, (warning,) = translate(f'LIST Any = ".*"r ;\n{statement}\nREMOVE (v) ;', "odd.rlx")
    assert str(warning.span) == "odd.rlx:2:1" and cause in warning.message
    assert all(f"# {line}\n" in text for line in statement.splitlines())
    assert run(text, '"<w>"\n\t"w" n\n\t"w" v\n') == '"<w>"\n\t"w" n\n'


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ("REMOVE (v) (0 (n))\nREMOVE (x) ;", "a `;` is missing"),
        ("REMOVE (v) (NOT 1W (n)) ;", "does not go on into the next sentence"),
        ("REMOVE (v) (NOT *0 (x) BARRIER (n)) ;", "a scan both ways under NOT"),
        ("REMOVE (v) (NOT 0 (VAR:a)) ;", "taken never to match"),
        ('REMOVE (v) OR ("^w"r) ;', "never matches, as in CG-3"),
    ],
)
def test_a_rule_that_may_surprise_runs_with_a_warning(statement, cause):
    text, (warning,) = translate(f"SECTION\n{statement}", "odd.rlx")
    assert warning.span.line == 2 and cause in warning.message
    assert run(text, '"<w>"\n\t"w" n\n\t"w" v\n') == '"<w>"\n\t"w" n\n'


@pytest.mark.parametrize(
    ("grammar", "error"),
    [
        ("LIST Noun = n ;\nREMOVE Nuon ;", "2:8: no set `Nuon` has been defined before this point: Noun?"),
        ("LIST N = n ;\nSELCT N ;", "2:1: expected a rule or a definition, but found `SELCT`: SELECT?"),
        ("REMOVE (n) (1 (v) ;", "1:12: this `(` is never closed"),
        ("REMOVE (n) (one (v)) ;", "1:13: `one` is not a position"),
        ('LIST N = "a ;\n', "1:10: this text has no closing quote on its line"),
        ("LIST N = ;", "1:6: the list `N` is empty"),
        ("LIST N = n", "1:11: expected `;` at the end of the list, but found the end of the file"),
        ("INCLUDE bad.rlx ;", "1:9: the includes form a cycle"),
        ("INCLUDE gone.rlx ;", "1:9: this file cannot be included"),
        ("# Nothing\n", "1:1: there is no rule here"),
        (b"CG3B\0\0\1", " this is a compiled grammar"),
    ],
)
def test_a_broken_file_is_refused_with_its_place(cli, tmp_path, grammar, error):
    status, _, errors = cli("import bad.rlx -o out.cascade", {"bad.rlx": grammar})
    assert status == 2 and f"bad.rlx:{error}" in errors.replace("error: ", "")
    assert not (tmp_path / "out.cascade").exists()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_from_windows_gives_the_same(cli, encoding):
    windows = GRAMMAR.replace("\n", "\r\n").encode(encoding)
    assert cli("import toy.rlx", {"toy.rlx": windows}) == cli("import toy.rlx", {"toy.rlx": GRAMMAR})


def test_damaged_grammars_give_a_cascade_or_an_error():
    outcomes = set()
    for random in map(Random, range(300)):
        pieces = re.findall(r"\w+|\s+|.", DEFINITIONS + "\n".join(RandomGrammar(random).lines()))
        for _ in range(random.randint(1, 3)):
            at, odd = random.randrange(len(pieces)), random.choice([*pieces, *"\"\\'()[]{}#;:$&^*/\0é\r\u2028"])
            pieces[at : at + random.randint(0, 2)] = [odd] * random.randint(0, 2)
        try:
            text, _ = translate("".join(pieces), "damaged.rlx")
        except ChunkwrightError as error:
            assert error.diagnostics[0].span.line and "cannot be translated" not in str(error), "".join(pieces)
            outcomes.add("error")
        else:
            outcomes.add("cascade" if analyse(text, "damaged.cascade").cascade else "".join(pieces))
    assert outcomes == {"error", "cascade"}


@pytest.mark.parametrize(
    "grammar",
    [
        "LIST S0 = a b ;\n"
        + "".join(f"SET S{n + 1} = S{n} - S{n} + $$S0 OR S{n} ;\n" for n in range(40))
        + "SELECT S40 (1 S40) ;",
        "TEMPLATE t0 = 1 (a) ;\n"
        + "".join(f"TEMPLATE t{n + 1} = (T:t{n} LINK T:t{n}) OR (T:t{n}) ;\n" for n in range(40))
        + "SELECT (a) (T:t40) ;",
        "TEMPLATE t = T:t ;\nSELECT (a) (T:t) ;",
        "SELECT (a) (" + " LINK ".join(["*0 (a)"] * 24) + ") ;",
        "SELECT (a) (" + " LINK ".join(["*1O (a)", "*-1 (b)", "*1 (a)", "*-1 (b)"] * 6) + ") ;",
        'SELECT ("((a{99}){99}){99}"r) ;',
    ],
    ids=["sets", "templates", "cycle", "scans", "origins", "regex"],
)
def test_a_grammar_that_would_blow_up_ends_in_warnings(grammar):
    text, warnings = translate(grammar, "large.rlx")
    assert warnings and len(text) < 2_000_000
