"""What an edit changed since the baseline, the last save, a Git revision or another file."""

import shutil
import subprocess

import pytest

from chunkwright.gui.workspace.state import Place
from tests.gui.debugging import MISSED, RIGHT, TREEBANK_GRAMMAR, click_link, lines, show_view, texts, treebank
from tests.gui.driving import cells, choose, click, click_row, in_dialog, keys, pick_file, settle
from tests.gui.regressing import GRAMMAR, NO_ADJECTIVES, PLAIN, edit, opened

ADVERBS = "s=NP v=VERB", "s=NP ADV? v=VERB"
needs_git = pytest.mark.skipif(not shutil.which("git"), reason="needs git")


def git(folder, *arguments):
    identity = ["-c", "user.name=Test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"]
    subprocess.run(["git", *identity, *arguments], cwd=folder, check=True, capture_output=True)


def changes(window):
    settle(window.session)
    return window.docks.by_name["regression"].built.tests.since.whole


def before_row(debugger):
    return next((line for line in lines(debugger.canvas) if line.startswith("before")), None)


def test_a_changed_sentence_has_its_earlier_relations_as_a_row(window, session, load):
    workspace = load(TREEBANK_GRAMMAR, treebank(RIGHT, MISSED), "gold.conllu")
    debugger = opened(window, "debugger")
    edit(session, *ADVERBS)
    assert before_row(debugger) is None
    edit(session, "relate OBJ(o, v)", "relate SUBJ(o, v)")
    assert before_row(debugger) == "before OBJ"
    assert "Since the grammar was opened − OBJ(cats, chased) + SUBJ(cats, chased)" in lines(debugger.views.result)
    show_view(session, debugger, "Arcs")
    assert {"was OBJ", "✗ SUBJ"} <= set(texts(debugger.canvas))
    show_view(session, debugger, "Cascade")
    keys(session, window, "Ctrl+Down")
    assert before_row(debugger) == "before no SUBJ"
    click_link(session, debugger.views.result, lambda link: link.rule == "subject")
    assert workspace.relation.args == (0, 2)


def test_a_text_without_gold_has_its_earlier_phrases_as_a_row(window, session, load):
    workspace = load(GRAMMAR, PLAIN)
    debugger = opened(window, "debugger")
    session.go_to(Place(workspace.corpus, 1))
    edit(session, *NO_ADJECTIVES)
    assert before_row(debugger) == "before NP"
    assert "− [NP a big cat] + [NP cat]" in lines(debugger.views.result)[1]


def test_the_last_save_is_followed(window, session, load):
    workspace = load(TREEBANK_GRAMMAR, treebank(MISSED), "gold.conllu")
    choose(window, "Compare with the last save")
    edit(session, *ADVERBS)
    assert changes(window) == "1 fixed by subject since the last save" and workspace.traced.earlier
    assert window.area.editor.change_marks.since == "the last save"
    keys(session, window, "Ctrl+S")
    assert changes(window) == "No change since the last save" and workspace.traced.earlier is None
    assert not window.area.editor.change_marks.lines
    choose(window, "Compare with the baseline")
    assert changes(window) == "1 fixed by subject since the grammar was opened" and workspace.traced.earlier


def test_another_file_is_compared_with_its_includes_and_its_errors_are_told(window, session, load, tmp_path):
    load(TREEBANK_GRAMMAR, treebank(MISSED), "gold.conllu")
    (tmp_path / "rules.cascade").write_text(TREEBANK_GRAMMAR.replace(*ADVERBS))
    (tmp_path / "other.cascade").write_text('include "rules.cascade";')
    pick_file(tmp_path / "other.cascade")
    choose(window, "Compare with another file…")
    assert changes(window) == "1 broken by subject since other.cascade"
    (tmp_path / "rules.cascade").write_text("level a;\n  NOUN -> ;")
    keys(session, window, "F6")
    (notice,) = window.docks.by_name["regression"].built.notices.texts()
    assert "rules.cascade:2:" in notice and "in the grammar to compare with" in notice
    assert changes(window) == "No change since the grammar was opened"


@needs_git
def test_a_git_revision_comes_with_its_lists(window, session, load, tmp_path):
    grammar = 'list Pets from "pets.txt";\nlevel a; pet: [form in Pets] -> PET;\n'
    (tmp_path / "pets.txt").write_text("dog\n")
    load(grammar, PLAIN)
    for arguments in (["init"], ["add", "."], ["commit", "-m", "Start with <b>dogs</b>"]):
        git(tmp_path, *arguments)
    (tmp_path / "pets.txt").write_text("dog\ncat\n")
    git(tmp_path, "commit", "-am", "Add cats")
    load(grammar, PLAIN)

    def act(dialog):
        settle(session)
        assert cells(dialog.table, 2) == ["Add cats", "Start with <b>dogs</b>"]
        dialog.line.setText("--nonsense")
        click(dialog.confirm)
        settle(session)
        assert dialog.isVisible() and "has no revision --nonsense" in dialog.note.text()
        click_row(dialog.table, 1)
        click(dialog.confirm)

    in_dialog(act)
    choose(window, "Compare with a Git revision…")
    assert changes(window).startswith("1 changed by pet since the revision ")
    tests = window.docks.by_name["regression"].built.tests
    keys(session, tests.table, "Return")
    assert before_row(window.docks.by_name["debugger"].built) == "before no PET"


@needs_git
def test_a_grammar_outside_any_repository_says_so(window, session, load, monkeypatch, tmp_path):
    monkeypatch.setenv("GIT_CEILING_DIRECTORIES", str(tmp_path.parent))
    load(GRAMMAR, PLAIN)

    def act(dialog):
        settle(session)
        assert "Git cannot give this file's past" in dialog.note.text()
        dialog.reject()

    in_dialog(act)
    choose(window, "Compare with a Git revision…")
    assert session.evaluator.comparison is None
