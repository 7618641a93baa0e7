import json

import pytest

from chunkwright.evaluation.blame.attribution import blame
from chunkwright.evaluation.scoring.scores import Scorer
from chunkwright.gui import registry
from tests.gui.driving import cells, choose, click, click_row, pick_file, press, settle
from tests.gui.regressing import pick
from tests.learning import texts

BROKEN = texts.GRAMMAR.replace("DT?", "DT").replace("  pp: IN -> PP;\n", "")


@pytest.fixture
def panel(window, session, load):
    load(BROKEN, texts.conll(40), "gold.conll")
    panel = window.docks.show("suggestions")
    settle(session)
    return panel


def test_accepting_is_one_step_to_undo(window, session, panel):
    document = session.workspace.documents[session.workspace.main]
    assert panel.level.currentText() == "Up to chunks"
    click(panel.start)
    settle(session)
    click_row(panel.table, cells(panel.table, 3).index("In np, let DT be absent"))
    assert "+ np: DT? JJ*" in panel.details.change.toPlainText()
    click(panel.take)
    settle(session)
    assert document.text == BROKEN.replace("DT JJ*", "DT? JJ*")
    assert not panel.take.isEnabled()
    press(window.area.editor, "Ctrl+Z")
    settle(session)
    assert document.text == BROKEN
    assert panel.take.isEnabled()


def test_a_fixed_sentence_opens(window, session, panel):
    choose(window, "Suggest edits")
    settle(session)
    click_row(panel.details.sentences, 1)
    assert cells(panel.details.sentences, 0)[1] == "fixed"
    assert str(session.workspace.place.index + 1) == cells(panel.details.sentences, 1)[1]


def test_another_panel_asks_about_one_group(session, panel):
    scorer = Scorer(texts.corpus(30, seed=4))
    groups = blame(session.workspace.parsed.engine, scorer, "chunks").by_rule
    group = next(group for group in groups if group.title == "no rule for PP")
    session.ask_panel(registry.SUGGESTIONS, lambda it: it.suggest_for(scorer, "chunks", group))
    settle(session)
    assert panel.group.currentText().startswith("no rule for PP")
    assert panel.table.rows and all(row.suggestion.now.labels["PP"].correct for row in panel.table.rows)


def test_a_search_stops_on_request_and_on_an_edit(session, panel):
    click(panel.start)
    assert panel.start.text() == "Stop"
    click(panel.start)
    assert panel.start.text() == "Suggest"
    click(panel.start)
    session.set_text(session.workspace.main, BROKEN + "\n")
    settle(session)
    assert (panel.start.text(), len(panel.table.rows)) == ("Suggest", 0)


def test_without_gold_it_says_what_is_needed(window, session, load):
    load()
    panel = window.docks.show("suggestions")
    settle(session)
    assert "gold data" in panel.page.hint
    assert not panel.start.isEnabled()


def test_after_save_as_a_suggestion_goes_into_the_new_file(window, session, panel, tmp_path):
    click(panel.start)
    settle(session)
    pick_file(tmp_path / "other.cascade")
    press(window, "Ctrl+Shift+S")
    settle(session)
    assert not panel.take.isEnabled()
    for control in (panel.start, panel.take):
        click(control)
        settle(session)
    assert [(it.name, it.modified) for it in session.workspace.documents.values()] == [("other.cascade", True)]


def test_the_command_line_the_scores_and_the_suggestions_give_the_baselines_score(window, session, load, cli):
    files = {"grammar.cascade": BROKEN, "gold.conll": texts.conll(40)}
    cli("test grammar.cascade gold.conll --save-baseline --labels NP", files)
    f1 = json.loads(cli("score grammar.cascade gold.conll --json")[1])["f1"]
    assert f1 != json.loads(cli("score grammar.cascade gold.conll --json --no-saved-options")[1])["f1"]
    workspace = load(BROKEN, files["gold.conll"], "gold.conll")
    panel = window.docks.show("suggestions")
    settle(session)
    click(panel.start)
    settle(session)
    assert workspace.f1 == f1 == panel.table.rows[0].suggestion.was.f1
    pick(panel.level, "Up to chunks")
    settle(session)
    assert session.evaluator.gold.upto == "chunks" == panel.level.currentText().split()[-1]
