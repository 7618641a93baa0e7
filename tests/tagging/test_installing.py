"""`chunkwright install`, with the real pip and an index in a folder."""

import sys

import pytest

from tests.package_index import local_index
from tests.programs import output_of


@pytest.mark.parametrize("by_spacy", [False, True], ids=["from an index", "by spaCy's own download"])
def test_raw_text_is_tagged_once_the_pipeline_is_installed(by_spacy, cli, tmp_path, monkeypatch):
    address = local_index(tmp_path, monkeypatch)
    parse = [sys.executable, "-m", "chunkwright", "parse", "g.cascade", "in.txt"]
    cli("check g.cascade", {"g.cascade": "level l; NOUN+ -> NP;", "in.txt": "Der Hund und die Katze\n"})
    output_of(parse)
    assert not (tmp_path / "installed").exists()
    status, _, err = cli("install de" if by_spacy else f"install german --index-url {address}")
    assert (status, "Collecting spacy" in err or "Processing" in err) == (0, True)
    assert output_of(parse) == "[NP Der Hund und die Katze NP]\n"


def test_a_failure_has_pips_own_words(cli, tmp_path, monkeypatch):
    status, _, err = cli(f"install greek --index-url {local_index(tmp_path, monkeypatch)}")
    assert status == 2
    assert "el_core_news_sm could not be installed. pip said:" in err.splitlines()[-1]
    assert "No matching distribution" in err.splitlines()[-1]
    assert "there are for english, french" in cli("install klingon")[2]
