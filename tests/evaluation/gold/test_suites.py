from pathlib import Path
from xml.etree import ElementTree

import pytest

from chunkwright.evaluation.gold.expectations import case_of
from chunkwright.evaluation.gold.suites import Suite, SuiteFile
from chunkwright.evaluation.regression.accepting import accepted_in_suite
from chunkwright.evaluation.regression.runs import CaseSource, load_source, run_tests
from chunkwright.formats import read_string
from chunkwright.model.errors import InputError
from tests.evaluation.helpers import engine

GRAMMAR = """level nouns; np: agree(Case: D? N) -> NP;
level links; subj: n=NP v=V -> relate SUBJ(n, v), emit Act(who=n, what=v);
"""
HEADER = "chunkwright suite 1\n\n"
DOG = "input: the/D dog/N barks/V\n"


def run_of(suite, grammar=GRAMMAR):
    return run_tests(engine(grammar), [CaseSource("s", suite.cases)]).sources[0]


@pytest.mark.parametrize(
    ("case", "status"),
    [
        (DOG + "brackets: [NP the   dog NP]\n   barks", "passed"),
        (DOG + "brackets: the [NP dog NP] barks", "failed"),
        (DOG + "brackets: the [NP dog NP] barks\nknown failure:", "known"),
        (DOG + 'relations: SUBJ("dog",barks)', "passed"),
        (DOG + "relations:", "failed"),
        (DOG + "relations:\nupto: nouns", "passed"),
        (DOG + "relations: SUBJ(barks, dog)", "failed"),
        (DOG + "relations: SUBJ(dog", "error"),
        (DOG + 'templates: Act(what=barks, who="the dog")', "passed"),
        (DOG + 'templates: Act(who="the dog")', "failed"),
        (DOG + "never: [NP dog NP]\nnever: [VP the dog VP]", "passed"),
        (DOG + "never: [NP the dog NP]", "failed"),
        (DOG + "never: [NP the cat NP]", "error"),
        (DOG + "brackets: ?\nupto: verbs", "error"),
        ("input: a/N a/N b/V a/N b/V\nrelations: SUBJ(a, b) SUBJ(a#2, b#1)", "passed"),
        ("input: a/N a/N b/V\nrelations: SUBJ(a#1, b)", "failed"),
        ("input: a/D[Case=A|B|C] b/N[Case=B|A]\nreadings: a/D[Case=B]|D[Case=A] b/N[Case=A|B]", "passed"),
        ("input: a/D[Case=A|B] b/N[Case=B]\nreadings: a/D[Case=A|B] b/N[Case=B]", "failed"),
        ("input: ε\u0301να/N\nbrackets: [NP ένα NP]", "passed"),
        ("input: the/D dog\nbrackets: the dog", "error"),
        ("input: Raw text, with no tags.\nbrackets: Raw text , with no tags .", "passed"),
    ],
)
def test_expectations(case, status):
    run = run_of(Suite.parse(HEADER + case))
    assert (run.statuses, run.outcome(0).status) == ([status], status)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (DOG, "s:1:1: a suite file starts with the line `chunkwright suite 1`"),
        ("chunkwright suite 2\n", "s:1:1: this suite file has version 2"),
        (HEADER + DOG + "brakets: x", "s:4:1: no key `brakets`: brackets?"),
        (HEADER + DOG + "brackets: x\n" + DOG, "s:5:1: a second `input`"),
        (HEADER + DOG, "s:3:1: this case expects nothing"),
        (HEADER + "brackets: x", "s:3:1: this case has no `input`"),
    ],
)
def test_a_broken_suite_is_refused(text, message):
    with pytest.raises(InputError) as raised:
        Suite.parse(text, "s")
    assert str(raised.value).startswith(message)


def test_edits_keep_comments():
    text = f"# top\n{HEADER}# why\n{DOG}# inside\nbrackets: the\n  dog\nknown failure: soon\n"
    suite = Suite.parse(text + "# end\n")
    suite = accepted_in_suite(suite, [run_of(suite).outcome(0)])
    assert suite.text == f"# top\n{HEADER}# why\n{DOG}# inside\nbrackets: [NP the dog NP] barks\n# end\n"
    assert suite.adding(suite.cases[0]).text.startswith(suite.text)
    assert suite.setting({0: {"note": "a\nb"}}).cases[0].note == "a b"


def test_accepting_never_drops_a_forbidden_phrase():
    suite = Suite.parse(HEADER + DOG + "brackets: the\n#kept\n  dog\nnever: [NP the dog NP]\nknown failure: soon\n")
    accepted = accepted_in_suite(suite, [run_of(suite).outcome(0)])
    assert accepted.text.endswith("NP] barks\n#kept\nnever: [NP the dog NP]\nknown failure: soon\n")


@pytest.mark.parametrize("text", ['"/N ,/V', r"\[/D a\ b/N (/V", "#/N #/V #/N #/V", "1/2/N[lemma=half] <b>/V"])
def test_an_added_sentence_passes_whatever_its_words(text):
    corpus = read_string(text)
    analysis = engine(GRAMMAR).parse(corpus)
    suite = Suite.parse("").adding(case_of(corpus[0].tokens, analysis[0], analysis.presentation))
    assert set(suite.cases[0].expected) == {"brackets", "relations", "templates"}
    assert run_of(suite).statuses == ["passed"]


def test_saving_keeps_the_encoding_and_spares_a_change_on_disk(tmp_path):
    path = tmp_path / "tests.txt"
    path.write_bytes((HEADER + "input: γάτα/N\nbrackets: ?\n").replace("\n", "\r\n").encode("utf-16"))
    assert isinstance(load_source(path), CaseSource)
    first, second = SuiteFile(path), SuiteFile(path)
    first.save(first.suite.setting({0: {"brackets": "γάτα"}}))
    with pytest.raises(InputError, match="changed on disk"):
        second.save(second.suite.setting({0: {"note": "late"}}))
    assert path.read_bytes().decode("utf-16").endswith("input: γάτα/N\r\nbrackets: γάτα\r\n")


def test_a_failing_example_is_shown_with_its_place_and_can_be_accepted(cli):
    grammar = 'level l; N -> NP;\ntest "a/N b/N" => "[NP a"\n  "b NP]"; # two\ntest "c/N" => "[NP c NP]";\n'
    status, out, _ = cli("test g.cascade", {"g.cascade": grammar})
    expected = "g.cascade:2:1: failed: a b\n  expected  [NP a b NP]\n  actual    [NP a NP] [NP b NP]\n\n"
    assert (status, out) == (1, expected + "1 passed, 1 failed\n")
    assert cli("test g.cascade --accept")[:2] == (0, "2 passed\n")
    assert '"a/N b/N" => "[NP a NP] [NP b NP]"; # two\n' in Path("g.cascade").read_text()


def test_the_suite_beside_a_grammar_runs_and_reports_keep_text_as_text(cli):
    cases = ["name: <i>\x01\ninput: <script>/N\nbrackets: & </td>", DOG + "relations:\nknown failure: soon"]
    cases += ["input: a/N\nbrackets: [NP a NP]\nknown failure: old"]
    files = {"g.cascade": GRAMMAR, "g.suite": HEADER + "\n\n".join(cases)}
    status, out, errors = cli("test g.cascade --junit r.xml --html r.html", files)
    assert (status, out.split("\n")[-2]) == (1, "1 passed, 1 failed, 1 known to fail")
    assert "g.suite:11:1: warning: this known failure passes now" in errors
    root = ElementTree.parse("r.xml").getroot()
    assert [root.get(name) for name in ("tests", "failures", "skipped")] == ["3", "1", "1"]
    assert "[NP <script> NP]" in root.find("testsuite/testcase/failure").text
    page = Path("r.html").read_text(encoding="utf-8")
    assert "&lt;script&gt;" in page
    assert not any(text in page for text in ("<script", "<i>", "src=", "href="))


def test_a_case_that_cannot_be_read_is_bad_input(cli):
    files = {"g.cascade": GRAMMAR, "s.suite": HEADER + "brackets: x\ninput: the/D dog"}
    status, _, errors = cli("test g.cascade s.suite", files)
    assert (status, errors.startswith("s.suite:4:8: the word"), "has no tag" in errors) == (2, True, True)
    assert cli("test g.cascade missing.suite")[0] == 2
