from random import Random

import pytest

from chunkwright.cli.main import run
from chunkwright.language import analyse
from chunkwright.language.nltk_import import translate
from chunkwright.model.errors import ChunkwrightError


def test_simple_stages_read_as_one_would_write_them():
    grammar = "# Phrases\nNP: {<DT|JJ>* <NN.*>+}  # common nouns\n    {<PRP>}\n# On top of those\nPP: {<IN><NP>}\n"
    assert translate(grammar, "some/np.txt").text.splitlines() == [
        "# Translated from the NLTK grammar in np.txt.",
        "",
        "# Phrases",
        "",
        "level np_chunks in order;",
        "  # common nouns",
        "  (DT | JJ)* <NN.*>+ -> NP;",
        "  PRP -> NP;",
        "",
        "# On top of those",
        "level pp_chunks;",
        "  IN NP -> PP;",
    ]


@pytest.mark.parametrize(
    ("rule", "warning"),
    [
        ("{<DT>|<DT><NN>}", "of `DT NN`, NLTK matches `DT` and the cascade all"),
        ("{<NN>*(<NN><VB>)?}", "of `NN VB`"),
        ("{<N.*>?(<.*S><VB>)?}", "of `NS VB`"),
        ("{<JJ>+?}", "of `JJ JJ`"),
        ("(<A>|<A><B>)}{<B>|<C>", "of `A B B`, NLTK matches `A` and the cascade `A B`"),
        ("{<PRP$>}", r"reads it as <PRP\$>"),
        ("{<[^V]+>}", "several tags"),
        (r"{<\W+>}", "several tags"),
        ("{<[.,]>}", "garbles"),
        ("{<(?i)nn>}", "may differ"),
        ("}<VB>*{", "makes NLTK fail"),
        ("}^<DT>{", "never match inside"),
        ("{<NN><:>}", "colon"),
        ("{<NN>} # note: nouns", "colon"),
        ("{(?=<DT>)<.*>}", "left out"),
        ("{<DT>,<NN>}", "left out"),
        ("Noun phrase: {<NN>}", "now Noun_phrase"),
        ("{<A>{1,900}<B>?(<A>|<B>){1,900}}", "too intricate"),
    ],
)
def test_warnings_name_the_line_and_the_cause(rule, warning):
    translation = translate(f"NP: {{<X>}}\n\n  {rule}", "g.txt")
    (found,) = translation.warnings
    assert str(found).startswith("g.txt:3:3: warning: ")
    assert warning in found.message
    assert f"# Warning: {found.message}" in translation.text
    assert analyse(translation.text).cascade


@pytest.mark.parametrize(
    "rule",
    ["{<DT>|<NN><VB>}", "{<N.*>*<NN>}", "{<.*>*<VB><.*>?}", "{<N.*>?(<V.*><IN>)?}", "{<[^V].*>+}", "{<JJ>*?<NN>}"],
)
def test_no_warning_where_the_first_match_is_the_longest(rule):
    assert translate(f"NP: {rule}").warnings == ()


@pytest.mark.parametrize(
    ("grammar", "message"),
    [
        ("{<DT>}", "g:1:1: a rule needs a label"),
        ("NP:\n <DT><NN>", "g:2:2: this is no NLTK chunk rule"),
        ("NP: {(<DT>}", "g:1:1: a ( is never closed"),
        ("NP: {<DT}", "g:1:1: a < needs a tag"),
        ("NP: {<*>}", "g:1:1: <*> is not a regular expression"),
        ("NP: {<A>{3,2}}", "g:1:1: {3,2} is not a number"),
        ("# nothing", "g:1:1: there is no rule"),
    ],
)
def test_broken_grammars(grammar, message):
    with pytest.raises(ChunkwrightError) as error:
        translate(grammar, "g")
    assert str(error.value).startswith(message)


def test_a_rule_beyond_the_limits_of_a_cascade_is_reported():
    (warning,) = translate("NP: {<A>{5000}}").warnings
    assert "line 4 of the cascade needs mending" in warning.message


def test_damaged_grammars_give_a_working_cascade_or_a_message():
    random, translated = Random(4), 0
    for _ in range(200):
        text = list("NP: {<DT|P\\$>?(<J.*>|<[A-C]>){1,2}} # x\n}<V>+{\n<A>}{<B>\nVP: <A>{}<B>\n<A>{<B>*}<C>")
        for _ in range(random.randint(1, 3)):
            at = random.randrange(len(text))
            text[at : at + random.randint(0, 1)] = random.choice([*"<>{}()[]|*+?\\^$#:.,;\"'0é \n\r\x0c", ""])
        try:
            cascade = translate("".join(text)).text
        except ChunkwrightError:
            continue
        translated += 1
        assert analyse(cascade).cascade, "".join(text)
    assert translated > 50


SCRIPT = '''import nltk, pathlib
pathlib.Path("ran").touch()
nouns = r"""
NP: {<PRP\\$><NN>}
    {<DT>|<DT><NN>}
"""
verbs = "VP: {<VB>}\\n"
verbs += "    {<MD>}"
first = nltk.RegexpParser(nouns, loop=2)
second = nltk.RegexpParser(grammar=verbs.strip())
'''


def test_a_python_file_is_read_and_not_run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "chunk.py").write_text(SCRIPT)
    assert run(["import", "chunk.py"]) == 2
    assert "nouns on line 3, verbs on line 7" in capsys.readouterr().err
    assert run(["import", "chunk.py", "--pick", "nouns", "-o", "np.cascade"]) == 0
    assert capsys.readouterr().err.startswith("chunk.py:5:5: warning: NLTK takes the first match")
    assert "turn 2 of loop=2" in (tmp_path / "np.cascade").read_text()
    assert run(["import", "chunk.py", "--pick", "7"]) == 0
    assert "  VB -> VP;\n  MD -> VP;" in capsys.readouterr().out
    assert not (tmp_path / "ran").exists()


def test_a_loop_that_cannot_be_read_is_asked_for():
    source = 'def make(n):\n    return RegexpParser("NP: {<NN>}", loop=n)'
    with pytest.raises(ChunkwrightError, match="--loop"):
        translate(source, "g.py")
    assert translate(source, "g.py", loop=3).text.count("NN -> NP") == 3


def test_a_grammar_string_with_no_parser():
    assert "NN+ -> NP" in translate('"""Notes."""\nGRAMMAR = "NP: {<NN>+}"', "g.py").text


def test_a_string_of_many_comments_is_told_from_a_grammar():
    comments = "# a note  \n" * 100
    source = f'NOTES = """{comments}"""\nGRAMMAR = """{comments}NP: {comments} {{<NN>+}}"""'
    assert "NN+ -> NP" in translate(source, "g.py").text


def test_a_closed_standard_input(cli, monkeypatch):
    monkeypatch.setattr("sys.stdin", None)
    assert cli("import -") == (2, "", "<stdin>: standard input is closed\n")


def test_the_source_is_never_overwritten(tmp_path):
    path = tmp_path / "g.txt"
    path.write_bytes("NP: {<NN>}\r\n".encode("utf-16"))
    assert run(["import", str(path)]) == 0
    assert run(["import", str(path), "-o", str(path)]) == 2
    assert path.read_bytes().decode("utf-16") == "NP: {<NN>}\r\n"
