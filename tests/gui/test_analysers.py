"""Analysers in the window: Open text, Try a sentence, installing, and the scores of readings."""

import sys

import pytest
from PySide6.QtWidgets import QApplication

from chunkwright.formats import ReadOptions
from chunkwright.gui import registry
from chunkwright.gui.workspace.state import Selection
from chunkwright.tagging.spacy_tagger import load_spacy
from tests.gui.driving import (
    brackets,
    button,
    cells,
    click,
    click_row,
    in_dialog,
    keys,
    press,
    settle,
    type_text,
    wait_until,
)
from tests.package_index import local_index
from tests.programs import SPANISH, needs

pytestmark = needs("lt-proc", f"{SPANISH}.automorf.bin")
NOUNS = "level l; np: DET NOUN -> NP;"
RAW = "El perro de la casa duerme.\n"


def panel(session, spec):
    found = []
    session.ask_panel(spec, found.append)
    settle(session)
    return found[0]


def open_text(window, path, act):
    """`act` sets the dialog up, which is then confirmed."""

    def confirm(dialog):
        act(dialog)
        wait_until(dialog.confirm.isEnabled)
        click(dialog.confirm)

    in_dialog(confirm)
    window.opening.preview_text(path)
    settle(window.session)


def pick(box, text):
    while box.currentText() != text:
        press(box, "Down" if box.currentIndex() < box.findText(text) else "Up")


def try_sentence(window, text):
    panel(window.session, registry.DEBUGGER)
    keys(window.session, window, "Ctrl+K")
    line = QApplication.focusWidget()
    type_text(line, text + "\n")
    settle(window.session)
    return line.parent()


@pytest.fixture
def installable(tmp_path, monkeypatch):
    """What pip installs can be imported here, and is forgotten afterwards."""
    local_index(tmp_path, monkeypatch)
    monkeypatch.setattr(sys, "path", [str(tmp_path / "installed"), *sys.path])
    yield tmp_path / "installed"
    load_spacy.cache_clear()
    for name in ("spacy", "spacy.tokens", "de_core_news_sm"):
        sys.modules.pop(name, None)


def test_raw_text_is_tagged_by_what_is_installed_and_so_are_typed_sentences_and_suites(window, load, tmp_path):
    (tmp_path / "grammar.suite").write_text("chunkwright suite 1\n\ninput: del mar\nbrackets: de [NP el mar NP]\n")
    workspace = load(NOUNS, None)
    (tmp_path / "raw.txt").write_text(RAW)
    open_text(window, tmp_path / "raw.txt", lambda it: wait_until(lambda: "Spanish by Apertium" in it.verdict.text()))
    assert brackets(workspace) == "[NP El perro NP] de [NP la casa NP] duerme ."
    assert "1 passed" in window.session.evaluator.results.summary
    try_sentence(window, "vino del zorpe")
    assert brackets(workspace) == "vino de [NP el zorpe NP]"
    window.session.select(Selection(3, 4))
    inspector = panel(window.session, registry.INSPECTOR)
    assert "NOUN (guessed)" in inspector.canvas.accessibleDescription()


def test_an_analysers_file_is_known_by_its_content(window, load, tmp_path):
    workspace = load(NOUNS, None)
    (tmp_path / "raw.txt").write_text(RAW)

    def act(dialog):
        type_text(dialog.tagger.line, f"{SPANISH}.automorf.bin")
        assert dialog.tagger.kind.currentText() == "lttoolbox analyser"
        pick(dialog.tagset, "apertium")

    open_text(window, tmp_path / "raw.txt", act)
    assert {reading.tag for reading in workspace.corpus[0].tokens[4].readings} == {"NOUN", "VERB"}


def test_a_command_runs_only_when_run_is_pressed_and_never_from_the_settings(window, load, session, tmp_path):
    workspace, log = load(NOUNS, None), tmp_path / "log"
    (tmp_path / "raw.txt").write_text(RAW)

    def act(dialog):
        pick(dialog.tagger.kind, "Shell command")
        type_text(dialog.tagger.line, f"touch {log}; lt-proc -w {SPANISH}.automorf.bin")
        settle(session)
        assert ("Press Run" in dialog.verdict.text(), dialog.confirm.isEnabled(), log.exists()) == (True, False, False)
        click(dialog.tagger.run)

    open_text(window, tmp_path / "raw.txt", act)
    assert workspace.corpus[0].tokens[1].readings[0].tag == "n"
    log.unlink()
    window.opening.open_grammar(tmp_path / "grammar.cascade")
    settle(session)
    assert not log.exists()
    assert any("runs only when you ask" in text for text in window.area.notices.texts())
    in_dialog(lambda it: (press(it.tagger.line, "Return"), wait_until(it.confirm.isEnabled), click(it.confirm)))
    click(button(window.area.notices, "Choose how to read it…"))
    settle(session)
    assert (log.exists(), len(workspace.corpus)) == (True, 1)


def test_a_failing_command_is_reported_and_a_hanging_one_ends_with_the_dialog(window, load, session, tmp_path):
    load(NOUNS, None)
    (tmp_path / "raw.txt").write_text(RAW)

    def act(dialog):
        type_text(dialog.tagger.line, "run:echo '<b>broken' >&2; false\n")
        wait_until(lambda: "It said: <b>broken" in dialog.verdict.text())
        type_text(dialog.tagger.line, f"; touch {tmp_path}/started; sleep 600\n")
        wait_until((tmp_path / "started").exists)
        dialog.reject()

    in_dialog(act)
    window.opening.preview_text(tmp_path / "raw.txt")
    wait_until(lambda: session.idle, 20)


def test_the_dialog_installs_a_tagger_when_asked(window, load, tmp_path, installable):
    workspace = load("level l; NOUN+ -> NP;", None)
    (tmp_path / "raw.txt").write_text("Der Hund und die Katze\n")

    def act(dialog):
        wait_until(dialog.install.isVisible)
        assert (dialog.install.text(), installable.exists()) == ("Install spaCy for German", False)
        click(dialog.install)
        wait_until(lambda: "by spaCy’s de_core_news_sm" in dialog.verdict.text())

    open_text(window, tmp_path / "raw.txt", act)
    assert brackets(workspace) == "[NP Der Hund und die Katze NP]"


def test_a_notice_offers_to_install_and_a_failure_is_shown(window, load, installable):
    load("level l; NOUN+ -> NP;", "The dog and the cat are in the house.\n", "raw.txt")

    def act(dialog):
        wait_until(lambda: "en_core_web_sm could not be installed" in dialog.outcome.text())
        assert dialog.confirm.isVisible()
        click(button(dialog, "Cancel"))

    in_dialog(act)
    click(button(window.area.notices, "Install spaCy for English"))


def test_a_typed_sentence_finds_a_tagger(window, load):
    workspace = load(NOUNS, None)
    assert "Tagged as Spanish" in try_sentence(window, RAW.strip()).remark.text()
    assert brackets(workspace) == "[NP El perro NP] de [NP la casa NP] duerme ."


def test_a_typed_sentence_offers_to_install_one(window, load, session, installable):
    workspace = load("level l; NOUN+ -> NP;", None)
    click(try_sentence(window, "Der Hund und die Katze").install)
    settle(session)
    assert brackets(workspace) == "[NP Der Hund und die Katze NP]"


def test_readings_are_scored_and_the_killer_is_one_click_from_the_debugger(window, load, session, tmp_path):
    workspace = load(NOUNS, None)
    (tmp_path / "gold.txt").write_text("la/DET casa/NOUN\nél/PRON la/PRON compra/VERB\n")
    regression = panel(session, registry.REGRESSION)
    tab = next(at for at in range(regression.tabs.count()) if regression.tabs.tabText(at) == "Readings")
    assert not regression.tabs.isTabVisible(tab)

    def act(dialog):
        type_text(dialog.tagger.line, f"lttoolbox:{SPANISH}.automorf.bin")
        pick(dialog.tagset, "apertium")
        wait_until(lambda: "the tagger is not used" in dialog.verdict.text())
        press(dialog.retag, "Space")

    open_text(window, tmp_path / "gold.txt", act)
    assert workspace.reading == ReadOptions(tagger=f"lttoolbox:{SPANISH}.automorf.bin", tagset="apertium", retag=True)
    click(regression.tabs, regression.tabs.tabRect(tab).center())
    settle(session)
    view = regression.readings
    assert view.summary.text().startswith("Right kept 50.00 %")
    assert (cells(view.rules, 0), cells(view.rules, 1)) == (["2"], ["np"])
    assert cells(view.losses, 1) == ["él «la» compra", "él la «compra»"]
    click_row(view.losses, 1, 4)
    settle(session)
    assert (workspace.place.index, workspace.selection) == (1, Selection(2, 3))
    session.set_text(workspace.main, "level l; np: DET NOUN -> NP unless PRON _;")
    panel(session, registry.REGRESSION)
    assert view.page.hint == "No rule kills a right reading."
