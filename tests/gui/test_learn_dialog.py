import threading

import pytest

from chunkwright.gui.learning.dialog import LearnDialog
from chunkwright.language import load as load_grammar
from chunkwright.learning.learner import Learner
from tests.gui.driving import answer, button, choose, click, in_dialog, settle, wait_until
from tests.learning import texts


@pytest.fixture
def dialog(window, session, load):
    load(texts.GRAMMAR, texts.conll(120, noise=0.05), "gold.conll")
    dialog = LearnDialog(window, session)
    dialog.show()
    yield dialog
    dialog.hide()


@pytest.fixture
def go_on(monkeypatch):
    """Holds the learner after its second rule, until the event is set."""
    learn, event = Learner.learn, threading.Event()

    def held(learner, progress):
        for point in learn(learner, progress):
            if point.rules == 2:
                event.wait(30)
            yield point

    monkeypatch.setattr(Learner, "learn", held)
    yield event
    event.set()


def test_the_learned_grammar_opens_in_the_window(window, session, load, tmp_path):
    def act(dialog):
        click(dialog.confirm)
        wait_until(lambda: dialog.saved)
        assert "held-out" in dialog.outcome.text() and dialog.curve.points[-1].held_out
        assert not dialog.curve.grab().isNull()
        click(button(dialog, "Open the grammar"))

    load(texts.GRAMMAR, texts.conll(120), "gold.conll")
    in_dialog(act)
    choose(window, "Learn a grammar…")
    settle(session)
    assert session.workspace.grammar_path.name == "gold-learned.cascade"
    assert session.workspace.f1 > 0.95


def test_stopping_keeps_the_rules_so_far(dialog, session, go_on):
    click(dialog.confirm)
    wait_until(lambda: dialog.outcome.text().startswith("Rule 2 "))
    click(button(dialog, "Stop and keep the rules"))
    go_on.set()
    settle(session)
    assert dialog.outcome.text().startswith("Stopped after 2 rules")
    assert len(load_grammar(dialog.saved).levels[1].rules) == 2


def test_cancelling_asks_before_it_discards(dialog, session, go_on, tmp_path):
    before = set(tmp_path.iterdir())
    click(dialog.confirm)
    wait_until(lambda: dialog.outcome.text().startswith("Rule 2 "))
    asked = answer("Discard them")
    click(button(dialog, "Cancel"))
    go_on.set()
    settle(session)
    assert asked and set(tmp_path.iterdir()) == before


def test_problems_are_told_and_the_dialog_stays_usable(dialog, session, tmp_path):
    (tmp_path / "plain.tagged").write_text("the/DT dog/NN\n")
    dialog.text.line.setText(str(tmp_path / "plain.tagged"))
    click(dialog.confirm)
    settle(session)
    assert "no chunk tags" in dialog.outcome.text() and dialog.fields.isEnabled()
    dialog.output.line.setText(session.workspace.main)
    click(dialog.confirm)
    assert "exists already" in dialog.outcome.text()
