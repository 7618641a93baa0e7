"""`has` and `lacks`, in suites and in `test` statements."""

from pathlib import Path

import pytest

from chunkwright.evaluation.gold.suites import Case, Suite
from chunkwright.evaluation.regression.runs import CaseSource
from tests.evaluation.helpers import engine

GRAMMAR = """relation SUBJ(head, dependent) = nsubj; show Case;
level a; A -> AP;
level b; D? AP? head=N -> NP;
level c; n=NP P NP -> extend n;
level d; s=NP v=V o=NP -> relate SUBJ(v, s), relate OBJ(o, v);
"""
INPUT = r"the/D old/A cat/N[Case=Nom] sees/V the/D cat/N in/P [/N"


def outcome(**assertions):
    return CaseSource("s", [Case(INPUT, **assertions)]).run(engine(GRAMMAR)).outcome(0)


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("SUBJ(sees, cat)", True),
        ("SUBJ(sees, cat#1)", True),
        ("SUBJ(sees, cat#2)", False),
        ("SUBJ(cat, sees)", False),
        ("nsubj(cat#1, sees)", True),
        ("nsubj(sees, cat#1)", False),
        ('OBJ("cat"#2, sees)', True),
        ("[NP the old cat NP]", True),
        ("[AP old AP]", True),
        ("[NP old cat NP]", False),
        ("[AP the old cat AP]", False),
        ("[NP:Nom the [AP old AP] cat NP]", True),
        ("[NP:Acc the [AP old AP] cat NP]", False),
        ("[NP:Acc the old cat NP]", False),
        ("[NP the cat in [ NP]", True),
        ("[NP the cat in [NP [ NP] NP]", True),
        ("[NP [NP the cat NP] in [ NP]", False),
    ],
)
def test_has_and_lacks_are_opposites(text, found):
    statuses = outcome(has=(text,)).status, outcome(lacks=(text,)).status
    assert statuses == (("passed", "failed") if found else ("failed", "passed"))


def test_each_thing_in_a_list_is_judged_alone():
    found = outcome(has=("[AP old AP], SUBJ(sees, cat#2) [AP cat AP] OBJ(cat, sees)",))
    assert [(own.expected, own.holds) for own in found.comparisons] == [
        ("[AP old AP]", True),
        ("SUBJ(sees, cat#2)", False),
        ("[AP cat AP]", False),
        ("OBJ(cat, sees)", True),
    ]
    assert found.failures[0].actual == "SUBJ(sees, cat#1) OBJ(cat#2, sees)"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("SUBJ(sees, dog)", "does not have the word `dog`"),
        ("SUBJ(sees, cat#3)", "does not have the word `cat#3`"),
        ("SUBJ(sees)", "declared as SUBJ(head, dependent)"),
        ("SUBJ()", "names no words"),
        ("[NP the dog NP]", "does not have the words `the dog`"),
        ("[NP NP]", "does not have the words"),
        ("[NP the cat", "cannot read `[NP the cat`"),
        ("SUBJ", "cannot read `SUBJ`"),
        ("", "write a relation as in"),
    ],
)
def test_a_lacks_that_could_never_fail_is_an_error(text, cause):
    assert cause in outcome(lacks=(text,)).problem.message


def test_a_suite_keeps_them_and_points_to_the_broken_line():
    case = Case(INPUT, has=("SUBJ(sees, cat)", "[AP new AP]"), lacks=("OBJ(old, sees)",))
    suite = Suite.parse("").adding(case)
    assert suite.cases == (case,)
    assert CaseSource("s", suite.cases).run(engine(GRAMMAR)).outcome(0).problem.span.line == 5


def test_accepting_leaves_them_alone(cli):
    grammar = GRAMMAR + 'test "old/A" => "?" has "[NP old NP]" lacks "[AP old AP]" has "[AP old AP]";'
    suite = "chunkwright suite 1\n\ninput: old/A\nbrackets: ?\nlacks: [AP old AP]\n"
    status, out, _ = cli("test g.cascade --accept", {"g.cascade": grammar, "g.suite": suite})
    assert status == 1 and out.count("forbidden [AP old AP]") == 2 and out.count("required  [NP old NP]") == 1
    assert Path("g.cascade").read_text() == grammar.replace('"?"', '"[AP old AP]"')
    assert Path("g.suite").read_text() == suite.replace("?", "[AP old AP]")


def test_a_mistyped_name_in_a_lacks_gets_a_warning(cli):
    grammar = GRAMMAR + 'test "a/N b/V" => lacks "OJB(a, b)" "nsubj(a, b)" "[AP a AP]";'
    status, _, errors = cli("test g.cascade", {"g.cascade": grammar})
    assert (status, errors) == (0, "g.cascade:6:1: warning: this `lacks` cannot fail, since no rule makes OJB: OBJ?\n")
