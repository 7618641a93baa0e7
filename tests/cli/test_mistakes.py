"""Mistakes that must not pass in silence, whichever command meets them."""

import errno
import io
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

SLIP = 'level l; np: DET NUON -> NP; test "a/DET cat/NOUN" => "[NP a cat NP]";'
FILES = {"g.cascade": SLIP, "old.cascade": "", "in.txt": "a/DET cat/NOUN\n", "raw.txt": "A cat sat.\n"}


@pytest.mark.parametrize(
    "line", ["test g.cascade", "diff old.cascade g.cascade in.txt", "why g.cascade in.txt --rule np --words 1-2"]
)
def test_a_mistyped_tag_is_named(cli, line):
    assert cli(line, FILES)[2] == "g.cascade:1:18: warning: no tag NUON in this corpus: NOUN?\n"


def test_raw_text_without_a_tagger(cli):
    status, out, errors = cli("parse g.cascade raw.txt", FILES)
    assert (status, out) == (0, "A cat sat .\n")
    assert "--tagger" in errors


def test_a_few_tags_do_not_turn_into_words(cli):
    status, _, errors = cli("convert in.txt --to tagged", {"in.txt": "the/DT dog ran home today"})
    assert status == 2
    assert errors.startswith("in.txt:1:8: the word 'dog' has no tag")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("ran/3S it/1", "ran/3S it/1"),
        ('"<a>"/N', '"<a>"/N'),
        ("<?xml/N", "<?xml/N"),
        ("the dt\ndog nn\n", "the/dt dog/nn"),
        ("el+det casas^casa+noun", "el/det casas/noun[lemma=casa]"),
        ("come in\ngo in\n", "come/[] in/[] go/[] in/[]"),
    ],
)
def test_unusual_tags_are_seen_as_tags(cli, text, expected):
    assert cli("convert in.txt --to tagged", {"in.txt": text}) == (0, expected + "\n", "")


def test_an_endless_chain_of_differences_is_refused(cli):
    status, _, errors = cli("check g.cascade", {"g.cascade": "level l; A" + " - B" * 5000 + " -> X;"})
    assert status == 2
    assert "at most 1,000" in errors


def test_a_value_that_keeps_doubling_is_refused(cli):
    files = {"g.cascade": 'level l repeat; grow: x=A -> set x[lemma="{x.lemma}{x.lemma}"];', "in.txt": "a/A[lemma=a]"}
    status, _, errors = cli("parse g.cascade in.txt", files)
    assert status == 2
    assert "rule grow: it makes a value of more than 1,000,000 characters" in errors


def test_why_does_not_try_every_set_of_many_features(cli):
    names = [f"F{number}" for number in range(10, 30)]
    first = ",".join(f"{name}=a" for name in names)
    second = "|".join(f"A[{name}=b]" for name in names[1:])
    files = {"g.cascade": f"level l; r: agree({' '.join(names)}: A A) -> X;", "in.txt": f"a/A[{first}] b/{second}"}
    assert json.loads(cli("why g.cascade in.txt --rule r --words 1-2 --json", files)[1])["features"] == names[1:]


@pytest.mark.parametrize(
    "line",
    [
        "parse g.cascade in.txt -o in.txt",
        "parse g.cascade in.txt -o ./g.cascade",
        "convert in.txt --to brackets -o in.txt",
        "test g.cascade --html g.cascade",
    ],
)
def test_no_command_writes_over_what_it_reads(cli, line):
    status, _, errors = cli(line, FILES)
    assert status == 2
    assert "would replace it" in errors
    assert {name: Path(name).read_text() for name in FILES} == FILES


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_a_run_that_is_told_to_end_leaves_no_draft(tmp_path):
    (tmp_path / "out").write_text("old")
    line = [sys.executable, "-m", "chunkwright", "convert", "-", "--to", "conll", "-o", "out"]
    with subprocess.Popen(line, cwd=tmp_path, stdin=subprocess.PIPE) as process:
        process.stdin.write(b"a/A b/B\n" * 50_000)  # More than a pipe holds, so the run has begun.
        process.stdin.flush()
        process.terminate()
    assert process.returncode == 130
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out", "old")]


def test_a_context_that_can_be_empty_never_captures(cli):
    out = cli("check g.cascade", {"g.cascade": "level l; v=V -> relate R(s, v) || s=N* _;"})[1]
    assert "always holds: its shortest match has no items, so it captures nothing" in out


def test_a_phrase_has_a_head_field_without_a_capture(cli):
    files = {"g.cascade": "level a; D N -> NP; level b; p=NP -> emit T(h=p.head);", "in.txt": "a/D cat/N"}
    assert cli("parse g.cascade in.txt --to templates", files)[1] == '1\tT(h="cat")\n'


def test_an_entry_of_several_words_fits_a_word_with_spaces(cli):
    files = {"g.cascade": 'list L = "ad hoc"i; level l; L -> X;', "in.txt": "Ad\\ hoc/A ad/A hoc/A ad/A"}
    assert cli("parse g.cascade in.txt", files)[1] == "[X Ad\\ hoc X] [X ad hoc X] ad\n"


def test_a_match_with_too_many_ways_to_go_on_is_refused(cli):
    names = [f"F{number}" for number in range(20)]
    text = " ".join(f"a/A[{name}=a|b|c]" for name in names)
    files = {"g.cascade": f"level l; agree({' '.join(names)}: A+) -> X;", "in.txt": text}
    status, _, errors = cli("parse g.cascade in.txt", files)
    assert status == 2
    assert "more than 20,000 ways" in errors


@pytest.mark.parametrize(
    "closing", ["# end\n", "# newdoc\n# sent_id = next\n\n# end\n\n", "# long\n" * 40_000], ids=len
)
def test_comments_after_the_last_sentence_are_kept(cli, closing):
    text = "1\tcats\tcat\tNOUN\t_\t_\t_\t_\t_\t_\n\n" * 2 + closing
    assert cli("convert in.conllu --to conllu", {"in.conllu": text, "g.cascade": ""})[1] == text
    assert cli("parse g.cascade in.conllu --to conllu")[1] == text
    lines = cli("convert in.conllu --to jsonl")[1]
    assert [(own["id"], "newdoc" in own) for own in map(json.loads, lines.splitlines())] == [("1", False), ("2", False)]
    assert cli("convert in.jsonl --to conllu", {"in.jsonl": lines})[1] == text


def test_comments_with_no_sentence_at_all_are_kept(cli):
    text = "# sent_id = 1\n\n# to do\n"
    assert cli("convert in.conllu --to conllu", {"in.conllu": text}) == (0, text, "")


def test_the_best_order_is_not_written_over_the_gold(cli):
    status, _, errors = cli("order g.cascade in.txt --best in.txt", FILES)
    assert status == 2 and "would replace it" in errors


PROJECT = {
    "g.cascade": 'include "part.cascade";',
    "part.cascade": 'list L from "words.txt"; level l; np: L NOUN -> NP;',
    "words.txt": "a\n",
    "other.cascade": "",
    "g.suite": "chunkwright suite 1\n\ninput: a/DET cat/NOUN\nbrackets: [NP a cat NP]\n",
    "gold.conll": "a DET B-NP\ncat NOUN I-NP\n",
    "more.conll": "a DET B-NP\ndog NOUN I-NP\n",
}


@pytest.mark.parametrize(
    "line",
    [
        "parse g.cascade gold.conll -o part.cascade",
        "parse g.cascade gold.conll -o words.txt",
        "check g.cascade -o part.cascade",
        "trace g.cascade gold.conll -o words.txt",
        "why g.cascade gold.conll --words 1-2 -o words.txt",
        "diff other.cascade g.cascade gold.conll -o part.cascade",
        "score g.cascade gold.conll --against other.cascade -o other.cascade",
        "score g.cascade gold.conll --train more.conll -o more.conll",
        "order g.cascade gold.conll --best part.cascade",
        "suggest g.cascade gold.conll -o part.cascade",
        "test g.cascade -o g.suite",
        "test g.cascade --html g.suite",
        "test g.cascade --junit words.txt",
        "train gold.conll --held-out more.conll -o more.conll",
    ],
)
def test_no_output_replaces_a_file_that_is_read(cli, line):
    name = line.split()[-1]
    status, _, errors = cli(line, PROJECT)
    assert status == 2
    assert errors.startswith(f"{name}: this command reads this file")
    assert Path(name).read_bytes() == PROJECT[name].encode()


@pytest.mark.parametrize("option", ["--tagger", "--language"])
@pytest.mark.parametrize(
    "line",
    [
        "parse g.cascade gold.conll -o",
        "convert gold.conll --to tagged -o",
        "trace g.cascade gold.conll -o",
        "why g.cascade gold.conll --words 1-2 -o",
        "diff other.cascade g.cascade gold.conll -o",
        "score g.cascade gold.conll -o",
        "order g.cascade gold.conll --best",
        "suggest g.cascade gold.conll -o",
        "learn gold.conll -o",
        "test g.cascade --junit",
        "train gold.conll -o",
    ],
)
def test_no_output_replaces_a_tagger_or_a_languages_lists(cli, line, option):
    text = {"--tagger": "form\ttag\ncat\tNOUN\n", "--language": "[abbreviations]\netc.\n"}[option]
    status, _, errors = cli(f"{line} mine {option} mine", PROJECT | {"mine": text})
    assert (status, Path("mine").read_text()) == (2, text)
    assert errors.startswith("mine: this command reads this file")


def test_a_model_may_be_named_after_its_language(cli):
    assert cli("train gold.conll --language english -o english", PROJECT | {"english": "old"})[0] == 0
    assert Path("english").read_text() != "old"


@pytest.mark.parametrize("line", ["order g.cascade gold.conll --best", "test g.cascade --junit", "train gold.conll -o"])
def test_a_missing_folder_is_named_before_the_work(cli, line):
    assert cli(f"{line} no/file", PROJECT) == (2, "", f"{Path('no/file')}: there is no such folder to write in\n")


GOLD = "chunkwright gold 1\nphrases: flat\n\ndraft: dogs/NOUN\nreviewed: [NP a/DET cat/NOUN NP]\n"


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("trace g.cascade d.gold", "sentence 2\ninput  a cat\nl      [NP a cat NP]\n"),
        ("parse g.cascade d.gold", "dogs\n[NP a cat NP]\n"),
        ("parse other.cascade d.gold --jobs 2 --to conll", "dogs NOUN O\n\na DET O\ncat NOUN O\n"),
        ("trace g.cascade d.gold --sentence 1", "sentence 1\ninput  dogs\n"),
        ("why g.cascade d.gold --rule np --sentence 2 --words 1-2 --json", '"reason": "matched"'),
        ("train d.gold --held-out d.gold -o model", "3 words, 0 of them unknown"),
    ],
)
def test_a_gold_document_is_not_taken_for_text(cli, line, expected):
    status, out, _ = cli(line, PROJECT | {"d.gold": GOLD})
    assert status == 0
    assert expected in out


@pytest.mark.parametrize(("text", "kind"), [(GOLD, "gold document"), (PROJECT["g.suite"], "suite")])
def test_a_piped_gold_document_or_suite_is_refused(cli, monkeypatch, text, kind):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    status, out, errors = cli("parse g.cascade -", PROJECT)
    assert (status, out) == (2, "")
    assert errors.startswith(f"<stdin>: this is a {kind}")


def test_the_reviewed_sentences_are_converted(cli):
    assert cli("convert d.gold --to conll", {"d.gold": GOLD}) == (0, "a DET B-NP\ncat NOUN I-NP\n\n", "")


@pytest.mark.parametrize(
    "line", ["parse g.cascade", "trace g.cascade", "diff g.cascade other.cascade", "convert --to conll"]
)
def test_a_suite_is_not_taken_for_text(cli, line):
    status, _, errors = cli(f"{line} g.suite", PROJECT)
    assert status == 2
    assert errors.startswith("g.suite: this is a suite")


def test_a_suite_with_a_mistyped_header_is_still_a_suite(cli):
    _, _, errors = cli("test g.cascade", PROJECT | {"g.suite": "chunkwright suit 1\n"})
    assert errors == "g.suite:1:1: a suite file starts with the line `chunkwright suite 1`\n"


@pytest.fixture
def installed(tmp_path, monkeypatch):
    """The folder of a package that ships the grammar `tiny`, whose suite fails."""
    folder = tmp_path.resolve() / "package" / "data" / "grammars"
    folder.mkdir(parents=True)
    (folder / "tiny.cascade").write_text("level l; np: NOUN -> NP;")
    (folder / "tiny.suite").write_text(PROJECT["g.suite"])
    monkeypatch.setattr("chunkwright.model.shipped._PACKAGE", folder.parent.parent)
    return folder


def test_a_shipped_grammars_baseline_is_kept_in_the_current_folder(cli, installed):
    assert cli("test tiny gold.conll", PROJECT)[0] == 1
    assert cli("test tiny gold.conll --save-baseline")[::2] == (0, "Saved shipped-tiny.baseline.\n")
    assert Path("shipped-tiny.history").is_file()
    assert sorted(path.name for path in installed.iterdir()) == ["tiny.cascade", "tiny.suite"]
    assert cli("test tiny gold.conll")[0] == 0
    (installed / "tiny.cascade").write_text("level l; np: DET NOUN -> NP;")
    assert "since the baseline 1 fixed" in cli("test tiny gold.conll")[1]


def test_a_baseline_beside_a_shipped_grammar_is_still_read(cli, installed):
    cli("test package/data/grammars/tiny.cascade gold.conll --save-baseline", PROJECT)
    assert (installed / "tiny.baseline").is_file()
    assert cli("test tiny gold.conll")[0] == 0


def test_a_shipped_suite_is_rewritten_only_if_its_grammar_is_given_by_path(cli, installed):
    status, _, errors = cli("test tiny --accept")
    assert (status, (installed / "tiny.suite").read_text()) == (1, PROJECT["g.suite"])
    assert "--accept leaves it alone" in errors
    assert cli("test tiny g.suite --accept", PROJECT)[0] == 0
    assert cli("test package/data/grammars/tiny.cascade --accept")[0] == 0


@pytest.mark.skipif(os.name != "posix", reason="needs symbolic links")
def test_an_output_that_links_to_itself_is_refused(cli):
    Path("loop").symlink_to("loop")
    assert cli("parse g.cascade in.txt -o loop", FILES) == (2, "", f"loop: {os.strerror(errno.ELOOP)}\n")


@pytest.mark.parametrize(
    "grammar",
    [
        "level l; agree(Case Number: DET NOUN) -> NP;",
        "level l; n=NOUN -> NP || d=DET _ if agree(Number Case: d, n);",
        "feature Case = a b; level k; d=DET n=NOUN -> set d[Case=n.Case]; level l; agree(Case: DET NOUN) -> NP;",
    ],
)
def test_agreement_in_a_feature_that_the_input_lacks(cli, grammar):
    errors = cli("parse g.cascade in.txt", {"g.cascade": grammar, "in.txt": "a/DET cat/NOUN[Number=Sing]"})[2]
    assert errors.endswith(": warning: no word of this corpus has the feature Case, so agreement in it always holds\n")
    assert errors.count("\n") == 1
    assert not cli("parse g.cascade in.txt", {"g.cascade": "level first; x=DET -> set x[Case=a];" + grammar})[2]


TREEBANK = {
    "g.cascade": "relation S(dependent, head) = nsubj; level l; NOUN -> NP; level m; n=NP v=VERB -> relate S(n, v);",
    "t.conllu": "1\tfire\t_\tNOUN\t_\t_\t2\tnsubj\t_\t_\n2\tdied\t_\tVERB\t_\t_\t0\troot\t_\t_\n\n",
}


@pytest.mark.parametrize("command", ["score", "test", "order", "suggest"])
def test_labels_that_leave_nothing_to_score_are_refused(cli, command):
    cause = (
        "t.conllu: nothing has the label NP: the gold has dependencies and no phrases, but --cores scores NPs on it\n"
    )
    assert cli(f"{command} g.cascade t.conllu --labels NP", TREEBANK) == (2, "", cause)
    assert "gives no relation the label root" in cli(f"{command} g.cascade t.conllu --labels root")[2]


def test_a_label_with_no_gold_is_named(cli):
    files = TREEBANK | {"gold.conll": "fire NOUN O\ndied VERB B-VP\n", "empty.conll": "fire NOUN O\ndied VERB O\n"}
    status, _, errors = cli("score g.cascade gold.conll --labels NP,VP", files)
    assert (status, errors) == (0, "gold.conll: warning: nothing in the gold has the label NP: the gold has VP\n")
    assert "warning: this gold has no phrases" in cli("score g.cascade empty.conll --columns form,tag,chunk")[2]


@pytest.mark.parametrize("text", ["", "chunkwright suite 1\n\n# input: a/DET\n"])
def test_an_empty_suite_is_named(cli, text):
    files = {"g.cascade": 'level l; NOUN -> NP; test "a/NOUN" => "[NP a NP]";', "g.suite": text}
    warning = "g.suite: warning: no tests: this suite has no cases, so it cannot fail\n"
    assert cli("test g.cascade", files) == (0, "1 passed\n", warning)


@pytest.mark.parametrize(
    "line", ["parse g.cascade in.txt", "score g.cascade in.txt", "diff g.cascade e.cascade in.txt"]
)
def test_a_run_names_a_label_that_is_used_before_it_is_made(cli, line):
    files = {"g.cascade": "level a; NP V -> S; level b; N -> NP;", "e.cascade": "", "in.txt": "[NP a/N NP] b/V\n"}
    assert cli(line, files)[2] == "g.cascade:1:10: warning: NP is used here, before the level `b` builds it\n"
    assert cli(line, {"in.txt": "[NP a/N NP] [S c/NP b/V S]\n"})[2] == ""


def test_a_label_that_the_gold_never_has_is_named(cli):
    errors = cli("score g.cascade x.conll", {"g.cascade": "level l; N -> NG;", "x.conll": "a N B-NP\n"})[2]
    assert errors.startswith(
        "x.conll: warning: nothing in the gold has the label NG, so each one found counts as wrong"
    )
