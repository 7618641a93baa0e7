"""Raw text with no option gets an installed tagger, if the grammar needs one."""

import pytest

from tests.programs import RUSSIAN, SPANISH, needs

pytestmark = needs("lt-proc", f"{SPANISH}.automorf.bin")
TEXT = {"in.txt": "El perro de la casa duerme.\n"}


@pytest.fixture(autouse=True)
def no_spacy(monkeypatch):
    monkeypatch.setattr("chunkwright.tagging.installed.find_spec", lambda name: None)


def test_the_options_that_are_announced_give_the_same_result(cli):
    status, out, err = cli("parse spanish in.txt", TEXT)
    assert (status, "El perro NP]" in out) == (0, True)
    assert cli(f"parse spanish in.txt {err.partition('as Spanish, with ')[2]}") == (0, out, "")


def test_the_language_is_that_of_the_text_and_the_tags_are_those_of_the_grammar(cli):
    files = {**TEXT, "ud.cascade": "level l; DET NOUN -> NP;", "own.cascade": "level l; det n -> NP;"}
    assert cli("parse ud.cascade in.txt", files)[1] == "[NP El perro NP] de [NP la casa NP] duerme .\n"
    assert cli("parse own.cascade in.txt")[1] == "[NP El perro NP] de [NP la casa NP] duerme .\n"


@needs(f"{RUSSIAN}.automorf.bin")
def test_russian_is_analysed_even_where_its_packages_tagger_crashes(cli):
    files = {"g.cascade": "level l; ADJ NOUN -> NP;", "in.txt": "Для новой школы купили стол.\n"}
    assert cli("parse g.cascade in.txt", files)[:2] == (0, "Для [NP новой школы NP] купили стол .\n")


@pytest.mark.parametrize(
    ("grammar", "options"),
    [
        ('level l; "El" . -> NP;', ""),
        ('lexicon "w.tsv"; level l; DET NOUN -> NP;', ""),
        ('level l; DET NOUN | "El" . -> NP;', "--tagger none"),
    ],
)
def test_no_tagger_is_looked_for_where_none_is_needed(grammar, options, cli):
    files = {**TEXT, "g.cascade": grammar, "w.tsv": "el\tDET\nperro\tNOUN\n"}
    _, out, err = cli(f"parse g.cascade in.txt {options}", files)
    assert (out, "tagged as" in err) == ("[NP El perro NP] de la casa duerme .\n", False)


def test_without_one_the_command_that_installs_one_is_offered(cli, monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_DATA_DIRS", str(tmp_path))
    status, _, err = cli("parse spanish in.txt", TEXT)
    assert (status, "`chunkwright install spanish`" in err) == (0, True)
    status, _, err = cli("convert in.txt --to tagged --tagger auto")
    assert (status, "`chunkwright install spanish`" in err) == (2, True)


def test_tagged_text_is_left_alone_and_an_idle_tagger_is_reported(cli):
    files = {"in.txt": "el/NOUN perro/DET\n", "w.tsv": "el\tDET\nperro\tNOUN\n"}
    assert cli("convert in.txt --to tagged --tagger w.tsv", files)[1] == files["in.txt"]
    assert "add --retag" in cli("convert in.txt --to tagged --tagger w.tsv")[2]
    assert cli("convert in.txt --to tagged --tagger w.tsv --retag")[1:] == ("el/DET perro/NOUN\n", "")
    assert "--retag needs --tagger" in cli("convert in.txt --to tagged --retag")[2]
