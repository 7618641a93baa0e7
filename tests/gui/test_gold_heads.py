"""Correcting a treebank's heads and labels by mouse and keyboard, with the scores following."""

import gzip

import pytest

from chunkwright.formats import ReadOptions
from chunkwright.gui.backups import orphans
from chunkwright.gui.regression.panel import RegressionPanel
from chunkwright.gui.workspace.settings import user_folder
from tests.gui.debugging import MISSED, RIGHT, TREEBANK_GRAMMAR, WRONG, click_link, lines, treebank
from tests.gui.driving import answer, button, cells, choose, click, click_row, keys, pick_file, settle, type_text
from tests.gui.regressing import drag, opened, pick, turn_to

TEXT = treebank(RIGHT, WRONG, MISSED)
MENDED = TEXT.replace("night\tNOUN\t_\t_\t1\tnsubj", "night\tNOUN\t_\t_\t1\tobj")


@pytest.fixture
def gold(window, session, load):
    """The editor, at the sentence whose gold has a subject where the grammar has an object."""
    load(TREEBANK_GRAMMAR, TEXT, "gold.conllu")
    keys(session, window, "Ctrl+Down", "Ctrl+J", "Ctrl+Shift+D")
    return window.docks.by_name["regression"].built.gold


def tree(gold):
    return [own.cells.replace("\t", " ") for own in gold.heads.canvas.shown.tree]


def enter(gold, text):
    type_text(gold.heads.canvas, text[0])
    type_text(gold.heads.entry, text[1:] + "\n")
    settle(gold.session)


def row(canvas, at):
    return canvas.point_of(canvas.picture.words[at]._replace(width=40))


def test_the_editor_opens_at_the_chosen_difference_and_the_scores_follow_it(window, session, gold, tmp_path):
    canvas, workspace = gold.heads.canvas, session.workspace
    assert canvas.hasFocus() and gold.heads.word == 2 and lines(canvas)[3] == "3 night NOUN nsubj 1 came obj 1 came"
    assert window.status.score.text() == "F 57.14"
    keys(session, canvas, "=")
    assert window.status.score.text() == "F 85.71" and workspace.traced.gold.differences == []
    assert workspace.place.corpus is workspace.corpus and workspace.verdicts == {0: True, 1: True, 2: False}
    assert not session.evaluator.results.shifts and (tmp_path / "gold.conllu").read_text() == TEXT
    keys(session, canvas, "Ctrl+S")
    assert (tmp_path / "gold.conllu").read_text() == MENDED and not gold.desk.unsaved
    window.watcher.look()
    assert not window.area.notices.texts()
    choose(window, "Close")
    settle(session)
    assert window.status.score.text() == "F 85.71" and len(session.evaluator.results.golds) == 1


def test_heads_and_labels_are_typed_nudged_and_undone(session, gold):
    canvas = gold.heads.canvas
    keys(session, canvas, "Up")
    enter(gold, "1 ns")
    assert tree(gold) == ["0 root", "1 nsubj", "1 nsubj"] and canvas.hasFocus()
    keys(session, canvas, "Shift+Down")
    enter(gold, "amod")
    assert tree(gold)[1] == "3 amod" and gold.heads.help.whole == "The treebank has no other amod."
    enter(gold, "9")
    assert gold.heads.help.whole == "Not done: the sentence has only 3 words."
    keys(session, canvas, "PgDown", "Ctrl+Z")
    assert (gold.index, session.workspace.place.index, tree(gold)[1]) == (1, 1, "3 nsubj")
    keys(session, canvas, "Ctrl+Z", "Ctrl+Z")
    assert tree(gold)[1] == "3 det" and not gold.desk.unsaved
    keys(session, canvas, "Ctrl+Shift+Z")
    assert tree(gold)[1] == "1 nsubj"


def test_a_word_is_dragged_onto_its_head_and_the_grammars_arc_is_clicked(session, gold):
    canvas = gold.heads.canvas
    click_link(session, canvas, lambda link: link.value == 2)
    assert tree(gold)[2] == "1 obj"
    drag(canvas.viewport(), row(canvas, 2), row(canvas, 1))
    settle(session)
    assert tree(gold) == ["0 root", "1 obj", "2 obj"] and gold.heads.help.whole.startswith("“the” is now obj of 1 came")


def test_the_editor_follows_the_list_of_errors_which_loses_a_mended_one(window, session, gold):
    panel = opened(window, "regression")
    turn_to(panel, "Errors")
    assert sum(len(it.group) for it in panel.errors.groups.rows) == 2
    turn_to(panel, "Gold")
    enter(gold, "obj")
    turn_to(panel, "Errors")
    assert cells(panel.errors.errors, 2) == ["dogs ← bark"]
    click(panel.errors.errors.viewport(), panel.errors.errors.visualRect(panel.errors.errors.currentIndex()).center())
    turn_to(panel, "Gold")
    assert gold.index == 2 and lines(gold.heads.canvas)[1].endswith("nsubj 3 bark no head")


def test_discarding_brings_the_files_gold_back(window, session, gold):
    enter(gold, "obj")
    answer("Discard")
    choose(window, "Close")
    settle(session)
    assert window.status.score.text() == "F 57.14" and len(session.workspace.traced.gold.differences) == 1


def test_a_compressed_text_is_saved_as_a_new_one_which_takes_its_place(window, session, load, tmp_path):
    workspace = load(TREEBANK_GRAMMAR, None)
    (tmp_path / "gold.conllu.gz").write_bytes(gzip.compress(TEXT.encode()))
    session.open_text(tmp_path / "gold.conllu.gz", index=1)
    settle(session)
    keys(session, window, "Ctrl+J", "Ctrl+Shift+D")
    gold = opened(window, "regression").gold
    enter(gold, "obj")
    pick_file(tmp_path / "new.conllu")
    keys(session, gold.heads.canvas, "Ctrl+S")
    assert (tmp_path / "new.conllu").read_text() == MENDED and workspace.corpus.file.endswith("new.conllu")
    assert (workspace.place.index, window.status.score.text(), len(session.evaluator.results.golds)) == (
        1,
        "F 85.71",
        1,
    )


def test_a_treebank_beside_the_open_text_is_edited_from_the_list_of_tests(window, session, load, tmp_path):
    load(TREEBANK_GRAMMAR, "dogs/NOUN bark/VERB\n")
    (tmp_path / "gold.conllu").write_text(TEXT)
    session.evaluator.add(tmp_path / "gold.conllu")
    panel = opened(window, "regression")
    click_row(panel.tests.table, 0, 1)
    keys(session, panel.tests.table, "E")
    keys(session, panel.gold.heads.canvas, "End", "=")
    assert window.status.score.text() == "F 85.71" and session.workspace.traced.gold.differences == []
    keys(session, panel.gold.heads.canvas, "Ctrl+S")
    assert (tmp_path / "gold.conllu").read_text() == MENDED and window.status.score.text() == "F 85.71"


@pytest.mark.parametrize("since", ["", "# changed since\n"])
def test_unsaved_heads_are_recovered_and_never_over_a_later_version(window, session, gold, tmp_path, since):
    enter(gold, "obj")
    (copy,) = (user_folder("state") / "recovery").glob("*.gold")
    copy.with_name("gold.0000.gold").write_bytes(copy.read_bytes())
    answer("Discard")
    choose(window, "Close")
    (tmp_path / "gold.conllu").write_text(since + TEXT)
    after = RegressionPanel(session)
    list(after.making())
    after.show()
    click(button(after.notices, "Recover"))
    settle(session)
    if since:
        pick_file(tmp_path / "other.conllu")
    assert after.gold.desk.save() and not orphans("gold")
    assert (tmp_path / "gold.conllu").read_text() == (since + TEXT if since else MENDED)
    assert not since or (tmp_path / "other.conllu").read_text() == MENDED


def test_the_concordance_searches_the_gold_as_it_has_been_edited(window, session, gold):
    panel = opened(window, "concordance")
    for box, start in ((panel.sought, "Relations"), (panel.relations.verdict, "Where they differ")):
        pick(box, start)
        settle(session)
    assert cells(panel.lines, 2) == ["night", "dogs"]
    opened(window, "regression")
    keys(session, gold.heads.canvas, "=")
    assert cells(opened(window, "concordance").lines, 2) == ["dogs"]


def test_a_treebank_that_was_tagged_afresh_is_saved_with_its_own_tags(window, session, load, tmp_path):
    load(TREEBANK_GRAMMAR, None)
    (tmp_path / "words.tsv").write_text("came\tVERB\n*\tNOUN\n")
    (tmp_path / "gold.conllu.gz").write_bytes(gzip.compress(TEXT.encode()))
    session.open_text(tmp_path / "gold.conllu.gz", ReadOptions(tagger=str(tmp_path / "words.tsv"), retag=True), 1)
    settle(session)
    keys(session, window, "Ctrl+Shift+D")
    gold = opened(window, "regression").gold
    keys(session, gold.heads.canvas, "End")
    enter(gold, "obj")
    assert session.workspace.corpus[1].tokens[1].readings[0].tag == "NOUN"
    pick_file(tmp_path / "new.conllu")
    keys(session, gold.heads.canvas, "Ctrl+S")
    assert (tmp_path / "new.conllu").read_text() == MENDED
