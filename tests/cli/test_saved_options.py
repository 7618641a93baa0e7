"""All commands score a gold file as the grammar's baseline did."""

import json

import pytest

from chunkwright.evaluation.scoring.options import ScoringOptions

GRAMMAR = "level nouns; N -> NP; level chunks; V -> VP; level last; NP VP -> S;"
FILES = {"g.cascade": GRAMMAR, "x.conll": "a N B-NP\nb V B-VP\nc A B-NP\n", "y.conll": "a N B-NP\nb V B-VP\n"}


def scores(cli, line):
    return {json.loads(cli(f"{command} {line} --json")[1])["f1"] for command in ("score", "order", "suggest")}


@pytest.mark.parametrize(("options", "f1"), [("--upto nouns", 0.5), ("--upto nouns --labels NP", 2 / 3), ("", 0)])
def test_one_baseline_gives_one_score(cli, options, f1):
    cli(f"test g.cascade x.conll --save-baseline {options}", FILES)
    assert scores(cli, "g.cascade x.conll") == {f1}
    status, out, errors = cli("test g.cascade x.conll")
    assert status == 0 and f"F {100 * f1:.2f} (+0.00)" in out
    assert (f"as in the baseline, with {options};" in errors) == bool(options)


def test_given_options_and_other_files_go_their_own_way(cli):
    cli("test g.cascade x.conll --save-baseline --upto nouns --labels NP", FILES)
    assert scores(cli, "g.cascade x.conll --upto chunks") == {0.8}
    for line in ("x.conll --no-saved-options", "y.conll"):
        assert json.loads(cli(f"score g.cascade {line} --json")[1])["f1"] == 0


@pytest.mark.parametrize("change", [{"g.cascade": GRAMMAR.replace("nouns", "names")}, {"g.baseline": "{"}])
def test_a_baseline_that_no_longer_fits_stops_no_score(cli, change):
    cli("test g.cascade x.conll --save-baseline --upto nouns", FILES)
    status, _, errors = cli("score g.cascade x.conll", change)
    assert status == 0 and "warning: the baseline's options are not used" in errors


def test_the_names_in_a_released_baseline_are_understood():
    options = ScoringOptions("my level#2", ("NP", "nmod:poss"), lenient=True)
    assert options.suffix == " up to my level#2 (NP, nmod:poss), lenient"
    assert ScoringOptions.from_suffix(options.suffix + "'") == options
    assert ScoringOptions.from_suffix("u") is None
