import pytest
from PySide6.QtCore import QUrl
from PySide6.QtWidgets import QApplication, QLineEdit

from chunkwright.formats import WRITABLE, read_corpus, show
from chunkwright.gui.dialogs.export import FILTERS
from chunkwright.gui.workspace.state import Selection
from tests.gui.driving import (
    GRAMMAR,
    TEXT,
    answer,
    brackets,
    button,
    cells,
    choose,
    click,
    in_dialog,
    pick_file,
    press,
    settle,
    type_text,
    wait_until,
)


def confirm(dialog):
    wait_until(dialog.confirm.isEnabled)
    click(dialog.confirm)


def test_a_grammar_is_started_from_an_unknown_tagset(window, session, tmp_path):
    text = tmp_path / "field notes.csv"
    text.write_text("1;qq7;wa\n2;zz1;kuru\n3;vv;nanka\n\n1;zz2;piti\n2;vv;nanka\n\n1;qq7;wa\n2;zz2;piti\n")
    workspace = session.workspace

    def map_columns(dialog):
        type_text(dialog.file.line, str(text))
        wait_until(lambda: dialog.roles)
        for box, role in zip(dialog.roles, ("-", "tag", "form"), strict=True):
            box.setCurrentText(role)
        wait_until(dialog.confirm.isEnabled)
        assert cells(dialog.sentences, 1)[0] == "wa/qq7 kuru/zz1 nanka/vv"
        click(dialog.confirm)

    in_dialog(map_columns)
    press(window, "Ctrl+N")
    settle(session)
    tags = window.docks.by_name["tags"].built.table
    assert tags.isVisible() and cells(tags, 0) == ["qq7", "vv", "zz2", "zz1"]
    assert (cells(tags, 1), cells(tags, 4)) == (["2", "2", "2", "1"], ["wa", "nanka", "piti", "kuru"])
    window.activateWindow()
    wait_until(window.isActiveWindow)
    for row in (2, 3):
        tags.setFocus()
        tags.setCurrentIndex(tags.model().index(row, 2))
        type_text(tags, "N")
        type_text(QApplication.focusWidget(), "OUN\n")
        settle(session)

    def loosen(dialog):
        assert dialog.pattern.text() == "qq7 NOUN"
        dialog.repeats[0].setCurrentText("optional")
        wait_until(lambda: dialog.effect.text().startswith("It would make 3 phrases"))
        click(dialog.confirm)

    session.select(Selection(0, 2))
    in_dialog(loosen)
    choose(window, "Make a rule…")
    settle(session)
    assert brackets(workspace) == "[NP wa kuru NP] nanka" and workspace.parsed.changed == (0, 1, 2)
    in_dialog(confirm)
    choose(window, "Make a test…")
    (tmp_path / "work").mkdir()
    pick_file(tmp_path / "work" / "mine.cascade")
    choose(window, "Save")
    saved = (tmp_path / "work" / "mine.cascade").read_text()
    assert 'level phrases;\n  np: qq7? NOUN -> NP;\n\ntest "wa/qq7 kuru/zz1" => "[NP wa kuru NP]";\n' in saved
    assert (tmp_path / "work" / "field notes.tagset").read_text().endswith("tag zz2 NOUN\ntag zz1 NOUN\n")
    settle(session)
    assert not workspace.problems and not window.isWindowModified()


def test_a_rule_over_phrases_goes_into_a_new_level_and_undoes_in_one_step(window, load, session):
    workspace = load()

    def act(dialog):
        assert (dialog.pattern.text(), dialog.level.currentText()) == ("NP VERB", "A new last level")
        dialog.label.setCurrentText("S")
        confirm(dialog)

    session.select(Selection(0, 4))
    in_dialog(act)
    press(window, "Ctrl+R")
    settle(session)
    assert brackets(workspace) == "[S [NP το [AP μικρό AP] παιδί NP] γελά S]"
    choose(window, "Undo")
    assert window.area.editor.source == GRAMMAR


def test_a_rule_can_agree_and_a_broken_pattern_cannot_be_added(window, load, session):
    load("level a;\n  VERB -> VP;  # verbs\n\nlevel b;\n")

    def act(dialog):
        dialog.pattern.setText("DET (")
        wait_until(lambda: dialog.effect.property("tone") == "bad")
        assert not dialog.confirm.isEnabled()
        dialog.features["Case"].click()
        dialog.level.setCurrentText("a")
        confirm(dialog)

    session.select(Selection(0, 3))
    in_dialog(act)
    press(window, "Ctrl+R")
    assert "# verbs\n  np: agree(Case: DET ADJ NOUN) -> NP;\n\nlevel b;" in window.area.editor.source


def test_a_text_that_cannot_be_read_says_why_and_leaves_the_open_one(window, load, session, tmp_path):
    workspace = load()
    (tmp_path / "bad.jsonl").write_text('{"tokens": 3}\n')
    session.open_text(tmp_path / "bad.jsonl")
    settle(session)
    assert "bad.jsonl:1" in window.area.notices.texts()[0] and len(workspace.corpus) == 3


def test_the_encoding_can_be_named_by_hand(window, load, session, tmp_path):
    workspace = load()
    (tmp_path / "old.txt").write_bytes("кот/N спит/V\n".encode("koi8-r"))

    def act(dialog):
        dialog.encoding.setCurrentText("utf-8")
        wait_until(lambda: dialog.verdict.property("tone") == "bad")
        assert not dialog.confirm.isEnabled()
        dialog.encoding.setCurrentText("koi8-r")
        confirm(dialog)

    in_dialog(act)
    window.opening.preview_text(tmp_path / "old.txt")
    settle(session)
    assert brackets(workspace) == "кот спит"


def test_a_tagger_is_trained_and_tags_raw_text(window, load, session, tmp_path):
    workspace = load("level a; DET NOUN -> NP;", "the/DET dog/NOUN barks/VERB ./PUNCT\n" * 60)
    (tmp_path / "raw.txt").write_text("The dog barks. The dog barks.")

    def train(dialog):
        click(dialog.confirm)
        wait_until(lambda: dialog.trained)
        assert "100.0% of the words" in dialog.outcome.text()
        click(button(dialog, "Close"))

    def act(dialog):
        wait_until(lambda: "have no tags" in dialog.verdict.text())
        in_dialog(train)
        click(button(dialog, "Train one…"))
        confirm(dialog)

    in_dialog(act)
    window.opening.preview_text(tmp_path / "raw.txt")
    settle(session)
    assert (len(workspace.corpus), brackets(workspace)) == (2, "[NP The dog NP] barks .")


def test_an_nltk_grammar_is_imported_as_a_new_file(window, load, session, tmp_path):
    workspace = load()
    (tmp_path / "chunker.txt").write_text("NP: {<DET><NOUN>}\n")
    pick_file(tmp_path / "chunker.txt")
    choose(window, "Import an NLTK grammar…")
    settle(session)
    assert workspace.grammar_path is None and window.area.tabs.tabText(0) == "chunker.cascade •"
    assert show(workspace.parsed.analysis[1]) == "[NP της γάτες NP] τρέχουν"


@pytest.mark.parametrize("format", ["conllu", "jsonl", "peas"])
def test_the_analysis_is_exported_in_the_chosen_format(window, load, session, tmp_path, format):
    load()

    def act(dialog):
        dialog.selectNameFilter(FILTERS[format])
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(tmp_path / "out.data"))
        dialog.accept()

    in_dialog(act)
    press(window, "Ctrl+E")
    settle(session)
    exported = read_corpus(tmp_path / "out.data")
    assert (exported.format, len(exported)) == (format, 3)


def test_every_format_has_a_name_in_the_export_dialog():
    assert set(FILTERS) == set(WRITABLE)


def test_exporting_never_replaces_the_open_text(window, load, tmp_path, monkeypatch):
    load()
    monkeypatch.setattr("chunkwright.gui.dialogs.export.file_to_save", lambda *_: (tmp_path / "text.tagged", 0))
    said = answer("OK")
    press(window, "Ctrl+E")
    assert "is open here" in said[0] and (tmp_path / "text.tagged").read_text(encoding="utf-8") == TEXT


def test_the_manual_opens_follows_links_and_searches(window):
    press(window, "F1")
    manual = window.manual
    assert manual.page == "window" and "Ctrl+Space" in manual.browser.toPlainText()
    manual.browser.anchorClicked.emit(QUrl("tour.md"))
    assert manual.page == "tour"
    type_text(manual.search, "ctrl+space")
    assert "window" in manual.pages.rows and manual.browser.textCursor().selectedText() == "Ctrl+Space"
    type_text(manual.search, " zzz")
    assert not manual.pages.rows


def test_the_manual_has_the_pages_in_folders_too(window):
    window.show_manual("tour")
    window.manual.browser.anchorClicked.emit(QUrl("grammars/english.md"))
    assert window.manual.page == "grammars/english"
    window.manual.browser.anchorClicked.emit(QUrl("../language.md#patterns"))
    assert window.manual.page == "language"


@pytest.mark.parametrize("entry", ["Train a tagger…", "Learn a grammar…"])
def test_a_name_that_no_file_can_have_is_refused_in_words(window, load, entry):
    load(text="dogs NOUN B-NP\nbark VERB O\n", text_name="gold.conll")
    said = []

    def act(dialog):
        type_text(dialog.text.line, "x" * 300)
        click(dialog.confirm)
        wait_until(lambda: dialog.outcome.property("tone") == "bad")
        said.append(dialog.outcome.text())
        click(button(dialog, "Cancel"))

    in_dialog(act)
    choose(window, entry)
    assert "gold.conllxxx" in said[0]


def test_a_test_of_untagged_words_is_written_as_plain_text(window, load):
    load('level a; "it" -> NP;', "it/[] rains/[]\n")
    in_dialog(confirm)
    press(window, "Ctrl+T")
    assert window.area.editor.source.endswith('test "it rains" => "[NP it NP] rains";\n')


def test_searching_a_page_of_the_manual_goes_round_its_end(window):
    press(window, "F1")
    manual, places = window.manual, []
    type_text(manual.search, "Ctrl+Shift+")
    for _ in range(manual.browser.toPlainText().count("Ctrl+Shift+") + 1):
        places.append(manual.browser.textCursor().position())
        type_text(manual.search, "\n")
    assert places[-1] == places[0] != places[1]


def test_a_gold_document_opens_as_a_text_with_all_its_sentences(window, session, load, tmp_path):
    load()
    gold = tmp_path / "mine.gold"
    gold.write_text("chunkwright gold 1\nreviewed: [NP a/DET cat/NOUN NP]\ndraft: dogs/NOUN [VP bark/VERB VP]\n")

    def pick(dialog):
        dialog.file.line.clear()
        type_text(dialog.file.line, str(gold))
        wait_until(dialog.confirm.isEnabled)
        assert cells(dialog.sentences, 1) == ["a/DET cat/NOUN", "dogs/NOUN bark/VERB"]
        click(dialog.confirm)

    in_dialog(pick)
    choose(window, "Read the text in another way…")
    settle(session)
    assert [[word.form for word in each.tokens] for each in session.workspace.corpus] == [
        ["a", "cat"],
        ["dogs", "bark"],
    ]
