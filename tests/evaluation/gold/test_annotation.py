import json

import pytest

from chunkwright.evaluation.gold.annotation import GoldDocument, read_gold
from chunkwright.formats import read_corpus, read_string, show
from chunkwright.model.errors import InputError
from tests.evaluation.helpers import engine

GRAMMAR = "level a; agree(Case: D? N) -> NP; level b; P NP -> PP;"


def started(flat=False):
    corpus = read_string("in/P the/D[Case=A|B] box/N[Case=B,lemma=box] today/N\n#/X \\[/N")
    return GoldDocument(corpus, engine(GRAMMAR).parse(corpus), flat)


def test_edits_undo_and_redo():
    document = started()
    states = [show(document.sentence(0))]
    for edit in (
        lambda: document.relabel(0, 2, "ADVP"),
        lambda: document.move(0, 0, 0, 4),
        lambda: document.add(0, "X", 1, 3),
        lambda: document.delete(0, 0),
    ):
        edit()
        states.append(show(document.sentence(0)))
    assert states[0] == "[PP in [NP the box NP] PP] [NP today NP]"
    assert states[-1] == "in [X [NP the box NP] X] [ADVP today ADVP]"
    for state in reversed(states[:-1]):
        assert (document.undo(), show(document.sentence(0))) == (0, state)
    assert (document.undo(), document.modified) == (None, False)
    assert (document.redo(), show(document.sentence(0)), document.modified) == (0, states[1], True)


@pytest.mark.parametrize("arguments", [("X", 2, 4), ("X", 2, 2), ("X", 3, 5), ("two words", 0, 1), ("", 0, 1)])
def test_an_impossible_phrase_changes_nothing(arguments):
    document = started()
    with pytest.raises(InputError):
        document.add(0, *arguments)
    assert not document.can_undo


def test_a_new_chunk_replaces_those_that_it_overlaps():
    document = started(flat=True)
    assert document.add(0, "X", 2, 4) == 0
    assert show(document.sentence(0)) == "in the [X box today X]"


def test_only_reviewed_sentences_are_gold(cli, tmp_path):
    document, path = started(), tmp_path / "x.gold"
    document.save(path)
    with pytest.raises(InputError, match="reviewed"):
        read_gold(path)
    document.relabel(0, 2, "ADVP")
    document.set_reviewed(0)
    document.save()
    data = json.loads(cli("score g.cascade x.gold --json", {"g.cascade": GRAMMAR})[1])
    assert [data[key] for key in ("sentences", "correct", "found", "gold")] == [1, 2, 3, 3]
    document.export(tmp_path / "x.conll", "conll")
    assert [own.label for own in read_corpus(tmp_path / "x.conll")[0].phrases] == ["PP", "ADVP"]


def test_saving_keeps_words_marks_and_comments(tmp_path):
    document, path = started(), tmp_path / "x.gold"
    document.set_reviewed(1)
    path.write_text(text := document.text().replace("reviewed:", "# unsure\nid: s2\nreviewed:") + "# last\n")
    again = GoldDocument.open(path)
    assert (again.reviewed, again.text(), again.modified) == ([1], text, False)
    assert [own.tokens for own in again.corpus] == [own.tokens for own in document.corpus]


def test_saving_overwrites_no_one_elses_work(tmp_path):
    source = tmp_path / "x.conll"
    source.write_text("a N B-NP\n")
    document = GoldDocument.open(source)
    assert (document.path, document.reviewed, document.flat) == (None, [0], True)
    with pytest.raises(InputError, match="not a gold document"):
        document.save(source)
    document.save(tmp_path / "x.gold")
    document.path.write_text(document.text() + "draft: b/N\n")
    with pytest.raises(InputError, match="changed on disk"):
        document.save()
    assert (source.read_text(), len(GoldDocument.open(document.path))) == ("a N B-NP\n", 2)


@pytest.mark.parametrize(
    ("line", "place"), [("reviewed: [NP a/N", "g:3:11"), ("draft:", "g:3:7"), ("phrases: some", "g:3:10")]
)
def test_a_broken_line_is_pointed_at(line, place):
    with pytest.raises(InputError, match=place):
        GoldDocument.parse(f"chunkwright gold 1\ndraft: a/N\n{line}\n", "g")
