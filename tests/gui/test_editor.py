import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit, QTableView

from chunkwright.gui.editor.marks import partner
from chunkwright.gui.editor.offsets import Offsets
from chunkwright.gui.workspace.edits import changed_lines
from tests.gui.driving import (
    GRAMMAR,
    answer,
    brackets,
    button,
    cells,
    choose,
    click,
    click_row,
    in_dialog,
    keys,
    press,
    put_cursor,
    settle,
    type_text,
    wait_until,
)
from tests.gui.regressing import opened


@pytest.fixture
def edit(window, load):
    def edit(*arguments):
        load(*arguments)
        window.area.editor.setFocus()
        settle(window.session)
        return window.area.editor

    return edit


def marked(editor, wanted):
    return [mark.cursor.selectedText() for mark in editor.extraSelections() if wanted(mark.format)]


def underlined(editor):
    return marked(editor, lambda look: look.underlineStyle() == look.UnderlineStyle.WaveUnderline)


def coloured(editor, line):
    block = editor.document().findBlockByNumber(line)
    units = block.text().encode("utf-16-le")
    return {
        units[2 * it.start : 2 * (it.start + it.length)].decode("utf-16-le"): it.format.foreground().color()
        for it in block.layout().formats()
    }


def click_margin(margin, editor, line, x):
    box = next(box for block, box in editor.lines_in_view() if block.blockNumber() == line)
    click(margin, QPoint(x, int(box.top()) + 4))


def rename_to(name):
    def act(dialog):
        type_text(dialog.findChild(QLineEdit), name)
        dialog.accept()

    in_dialog(act)


@given(st.text("a𐌰😀β\n"))
def test_offsets_count_as_utf16_does(text):
    offsets = Offsets(text)
    for offset in range(len(text) + 1):
        assert offsets.to_qt(offset) == len(text[:offset].encode("utf-16-le")) // 2
        assert offsets.from_qt(offsets.to_qt(offset)) == offset


def test_colours_and_underlines_sit_right_after_astral_characters(edit, session):
    editor = edit('# 😀😀\nlevel a;\n  r: "𐌰𐌱𐌲" NUON[Case=Nom] -> NP;\n')
    assert underlined(editor) == ["NUON"]
    colours = coloured(editor, 2)
    assert colours['"𐌰𐌱𐌲"'] == session.theme.color("string")
    assert colours["NUON"] == session.theme.color("tag")
    assert colours["Case"] == session.theme.color("feature")


def test_a_statement_over_several_lines_is_coloured_as_a_whole(edit, session):
    editor = edit("level a;\n  r: NOUN[Case=Nom,\n    Number=Sing] -> NP;\n")
    assert coloured(editor, 2)["Number"] == session.theme.color("feature")
    session.theme.apply("dark")
    settle(session)
    assert coloured(editor, 2)["Number"] == session.theme.color("feature")


def test_a_suggestion_is_taken_with_one_key(edit, session):
    editor = edit(GRAMMAR.replace("head=NOUN", "head=NUON"))
    assert "no tag NUON in this corpus: NOUN?" in editor.explain(editor.source.index("NUON"))
    put_cursor(editor, "NUON", 2)
    press(editor, "Ctrl+.")
    settle(session)
    assert (editor.source, underlined(editor)) == (GRAMMAR, [])


def test_several_errors_are_underlined_and_the_last_good_result_stays_marked_stale(edit, window, session):
    editor = edit()
    good = brackets(session.workspace)
    session.set_text(editor.file.file, GRAMMAR.replace("ADV*", "ADV* )").replace("DET*", "DET* %"))
    settle(session)
    assert sorted(underlined(editor)) == ["%", ")"]
    assert brackets(session.workspace) == good
    assert window.stale.text().startswith("Results are stale: line 4") and window.stale.width() > 400
    assert window.status.problems.text() == "2 errors"
    press(editor, "Ctrl+Z")
    settle(session)
    assert (editor.source, window.stale.text()) == (GRAMMAR, "")


def test_a_rule_is_found_where_it_has_moved_while_the_grammar_is_broken(edit, session):
    editor = edit()
    type_text(editor, "((( 😀\n")
    settle(session)
    session.show_rule("full")
    assert editor.source[editor.offset :].startswith("full:")


def test_completion_offers_the_texts_own_tags_features_and_values(edit):
    editor = edit()
    put_cursor(editor, "DET*")
    type_text(editor, "PR")
    assert (cells(editor.completer, 0), cells(editor.completer, 1)) == (["PRON"], ["1"])
    type_text(editor, "\n[C")
    assert cells(editor.completer, 0) == ["Case"]
    type_text(editor, "\n=")
    assert dict(editor.completer.rows) == {"Nom": "4", "Acc": "3", "Gen": "1"}
    press(editor, "Down")
    type_text(editor, "\n]? ")
    assert "PRON[Case=Acc]? DET*" in editor.source
    assert editor.completer.isHidden()


def test_completion_offers_parameters_in_a_definition_and_values_as_its_arguments(edit, session):
    editor = edit()
    put_cursor(editor, "level")
    type_text(editor, "define Group(Wanted) = NOUN[Case=Wa")
    assert dict(editor.completer.rows) == {"Wanted": "parameter"}
    type_text(editor, "\n]; ")
    settle(session)
    type_text(editor, "define Owner = Group(Ge")
    assert dict(editor.completer.rows) == {"Gen": "1"}


def test_enter_after_a_whole_word_starts_a_line(edit):
    editor = edit("level a;")
    press(editor, "Ctrl+End")
    type_text(editor, "\nNOUN\n")
    assert editor.source == "level a;\n  NOUN\n  "


def test_brackets_are_matched_outside_texts_and_comments():
    text = 'r: ("(" A # )\n [B]) -> X; )'
    assert partner(text, 3) == (3, text.index("])") + 1)
    assert partner(text, len(text)) == (len(text) - 1, None)
    assert partner(text, 6) is None


def test_comments_toggle_on_whole_lines_in_one_step(edit):
    editor = edit()
    editor.select(GRAMMAR.index("nouns"), GRAMMAR.index("full") + 2)
    press(editor, "Ctrl+/")
    assert "# level nouns;\n#   full:" in editor.source
    press(editor, "Ctrl+/")
    assert editor.source == GRAMMAR
    press(editor, "Ctrl+Z")
    press(editor, "Ctrl+Z")
    assert editor.source == GRAMMAR


def test_a_level_folds_and_opens_again_when_its_rule_is_shown(edit, session):
    editor = edit()
    click_margin(editor.gutter, editor, 2, editor.gutter.width() - 4)
    assert [block.blockNumber() for block, _ in editor.lines_in_view()] == [0, 1, 2, 4, 5, 6, 7]
    assert not editor.file.modified
    session.show_rule("ap")
    assert [block.blockNumber() for block, _ in editor.lines_in_view()] == list(range(8))


def test_deleting_a_folded_header_brings_its_rules_back(edit):
    editor = edit()
    editor.folding.fold_all()
    editor.put(GRAMMAR.index("level adj"), GRAMMAR.index("adjectives"), "")
    assert editor.document().findBlockByNumber(3).isVisible()


def test_find_and_replace(edit, window):
    editor, bar = edit("# 😀\n" + GRAMMAR), window.area.find_bar
    press(editor, "Ctrl+H")
    type_text(bar.sought, "noun")
    assert (editor.textCursor().selectedText(), bar.count.text()) == ("NOUN", "1 of 3")
    click(bar.whole_words)
    type_text(bar.sought, "\n")
    assert bar.count.text() == "2 of 2"
    type_text(bar.replacement, r"N\1")
    click(button(bar, "Replace all"))
    assert editor.source == "# 😀\n" + GRAMMAR.replace("NOUN", r"N\1")
    press(bar.sought, "Escape")
    press(editor, "Ctrl+Z")
    assert bar.isHidden() and editor.source == "# 😀\n" + GRAMMAR


def test_going_to_a_definition_opens_an_included_file_whose_edits_count(edit, window, session, tmp_path):
    (tmp_path / "words.cascade").write_text("define Adjective = ADJ;\n")
    editor = edit(GRAMMAR.replace("define Adjective = ADJ;", 'include "words.cascade";'))
    put_cursor(editor, "Adjective", 3)
    press(editor, "F12")
    other = window.area.editor
    assert (other.file.name, other.offset) == ("words.cascade", 7)
    put_cursor(other, "ADJ;", 3)
    type_text(other, " & VERB")
    settle(session)
    assert "AP" not in brackets(session.workspace)


def test_uses_are_listed_and_lead_to_their_place(edit):
    editor, seen = edit(), []

    def pick(dialog):
        table = dialog.findChild(QTableView)
        seen.extend(cells(table, 1))
        click_row(table, 1)

    put_cursor(editor, "AP ||", 1)
    in_dialog(pick)
    press(editor, "Shift+F12")
    assert seen == ["4", "7"]
    assert editor.offset == GRAMMAR.index("AP*")


def test_renaming_a_label_reaches_its_uses_and_tests_but_not_comments_or_words(edit):
    extra = '# AP\ntest "AP/ADJ x/NOUN" => "[NP [AP AP AP] x NP]";\n'
    editor = edit(GRAMMAR + extra)
    put_cursor(editor, "AP*", 1)
    rename_to("ΕΦ")
    press(editor, "F2")
    assert editor.source == GRAMMAR.replace("AP", "ΕΦ") + '# AP\ntest "AP/ADJ x/NOUN" => "[NP [ΕΦ AP ΕΦ] x NP]";\n'
    press(editor, "Ctrl+Z")
    assert editor.source == GRAMMAR + extra


def test_a_name_that_is_taken_is_refused(edit):
    editor, said = edit(), []

    def act(dialog):
        type_text(dialog.findChild(QLineEdit), "NOUN")
        said.append(answer("OK"))
        dialog.accept()

    put_cursor(editor, "Adjective", 1)
    in_dialog(act)
    press(editor, "F2")
    assert "already in use" in said[0][0]
    assert editor.source == GRAMMAR


def test_the_margins_show_matches_precision_and_breakpoints(edit, session):
    gold = "the DET B-NP\ndog NOUN I-NP\n\nred ADJ B-NP\nthe DET I-NP\nend NOUN I-NP\n"
    editor = edit("level a;\n  np: DET NOUN -> NP;\n  idle: DET DET -> NP;\n", gold, "gold.conll")
    line = editor.document().findBlockByNumber(1)
    assert editor.figures.explain_line(line).startswith("np has 2 matches in this text, with a precision of 50.0%")
    assert marked(editor, lambda look: look.foreground().color() == session.theme.color("faint")) == [
        "idle: DET DET -> NP;"
    ]
    click_margin(editor.gutter, editor, 1, 5)
    assert session.workspace.breakpoints == {"np"}
    put_cursor(editor, "np:")
    press(editor, "F9")
    assert not session.workspace.breakpoints


def test_ctrl_click_follows_a_name(edit):
    editor = edit()
    at = GRAMMAR.index("Adjective ->") + 2
    point = editor.cursorRect(editor.cursor_over(at, at)).center()
    QTest.mouseClick(editor.viewport(), Qt.MouseButton.LeftButton, Qt.KeyboardModifier.ControlModifier, point)
    assert editor.offset == GRAMMAR.index("Adjective")


def test_no_break_spaces_survive_editing(edit):
    editor = edit('list L = "a\u00a0b";\n')
    type_text(editor, "\n")
    assert editor.file.text == '\nlist L = "a\u00a0b";\n'


def test_a_large_grammar_is_coloured_only_where_it_is_seen(edit, window):
    editor = edit("level a;\n" + "".join(f'  r{n}: "w{n}" NOUN -> NP;\n' for n in range(300)), None)
    assert coloured(editor, 1) and not coloured(editor, 299)
    press(editor, "Ctrl+End")
    wait_until(lambda: coloured(editor, 299))
    choose(window, "Fold all levels")
    assert [block.blockNumber() for block, _ in editor.lines_in_view()] == [0, 301]


def test_a_command_right_after_typing_waits_for_the_check(edit):
    editor = edit()
    press(editor, "Ctrl+End")
    type_text(editor, "more: NP Adjective -> XP;")
    editor.select(*[editor.source.rindex("Adjective")] * 2)
    press(editor, "F12")
    wait_until(lambda: editor.offset == GRAMMAR.index("Adjective"), 5)


FEATURES = """\
level a;
  one: n=NOUN[Case=Nom|Acc] -> set n[Func=Subj, Case=Nom];
  two: agree(Case: d=DET n=NOUN) -> NP[Case=n.Case] unless _ [Func=Subj];
  three: n=NP -> remove n [Case=Nom], unset n[Func];  # [Case=Nom]
"""


@pytest.mark.parametrize(
    ("at", "uses"),
    [
        ("Case=Nom|", [("set", 2), ("set", 3), ("tested", 2), ("tested", 3), ("tested", 3), ("tested", 4)]),
        ("Nom|", [("set", 2), ("tested", 2), ("tested", 4)]),
        ("Func=", [("set", 2), ("set", 4), ("tested", 3)]),
        ("NP ->", [("set", 3), ("tested", 4)]),
    ],
)
def test_uses_of_a_feature_a_value_and_a_tag_are_listed_apart_where_set_and_tested(window, load, at, uses):
    load(FEATURES)
    editor, listed = window.area.editor, []
    put_cursor(editor, at, 1)

    def pick(dialog):
        table = dialog.findChild(QTableView)
        listed.extend(zip(cells(table, 3), map(int, cells(table, 1)), strict=True))
        click_row(table, 0)

    in_dialog(pick)
    press(window, "Shift+F12")
    assert listed == uses and editor.textCursor().blockNumber() + 1 == uses[0][1]


def test_the_margin_marks_the_lines_that_differ_from_the_baseline(window, session, load):
    workspace = load(FEATURES)
    marks = window.area.editor.change_marks
    session.set_text(workspace.main, FEATURES.replace("DET", "ART"))
    settle(session)
    assert marks.lines == {2: "changed"}
    opened(window, "regression")
    keys(session, window, "Ctrl+Shift+B")
    assert marks.lines == {}
    session.set_text(
        workspace.main, FEATURES.replace("DET", "ART").replace("  one", "  # one").replace("level a;\n", "level a;\n\n")
    )
    settle(session)
    assert marks.lines == {1: "changed", 2: "changed"} and marks.since.startswith("the baseline of")
    assert changed_lines("a\nb\nc", "a\nc") == {1: "cut above"}


def test_a_wrapped_line_hangs_and_the_cursor_follows_the_mouse_in_it(window, session, load):
    load("level a;\n  long: " + "NOUN " * 60 + "VERB -> X;\n  short: ADJ -> AP;\n")
    editor = window.area.editor
    for extra in ("", "DET " * 40):
        editor.put(editor.source.index("NOUN"), editor.source.index("NOUN"), extra)
        settle(session)
        block = editor.document().findBlockByNumber(1)
        rows = [block.layout().lineAt(at) for at in range(block.layout().lineCount())]
        name = editor.cursorRect(editor.cursor_over(*[editor.source.index("long")] * 2)).x()
        assert len(rows) == block.lineCount() > 2 and all(row.x() > name for row in rows[1:])
        put_cursor(editor, "VERB", 2)
        put_cursor(editor, "short", 2)


ORDERED = "level l in order;\n  a: ADJ -> A;\n\n  # Longer.\n  b: ADJ NOUN\n    -> B;  # ;\nlevel m;"


def test_a_rule_moves_with_its_comment_and_the_result_follows(edit, session):
    editor = edit(ORDERED, "big/ADJ dog/NOUN\n")
    put_cursor(editor, "-> B")
    keys(session, editor, "Alt+Up")
    assert editor.source == "level l in order;\n  # Longer.\n  b: ADJ NOUN\n    -> B;  # ;\n\n  a: ADJ -> A;\nlevel m;"
    assert brackets(session.workspace) == "[B big dog B]" and editor.offset == editor.source.index("-> B")
    keys(session, editor, "Alt+Down", "Alt+Down", "Alt+Down")
    assert editor.source.endswith("level m;\n  # Longer.\n  b: ADJ NOUN\n    -> B;  # ;")
    keys(session, editor, "Ctrl+Z")
    assert editor.source == ORDERED


@pytest.mark.parametrize(
    ("before", "indent"),
    [("in order;", 2), ("-> A;\n", 2), ("ADJ NOUN", 2), ("    ->", 4), ("B;  # ;", 2), ("# ;\n", 0)],
)
def test_a_new_line_is_indented_for_what_comes_next(edit, before, indent):
    editor = edit(ORDERED)
    at = ORDERED.index(before) + len(before)
    editor.select(at, at)
    type_text(editor, "\n")
    assert editor.source == ORDERED[:at] + "\n" + " " * indent + ORDERED[at:]


def test_end_goes_on_to_the_end_of_a_wrapped_line(edit):
    editor = edit("# " + "word " * 99 + "last\n" + GRAMMAR)
    editor.select(0, 0)
    press(editor, "End")
    assert 0 < editor.offset < 400
    press(editor, "End")
    assert editor.source[: editor.offset].endswith("last")


def test_a_negation_before_in_is_moved_to_the_front(edit, session):
    editor = edit('list L = "a";\nlevel l; N[lemma not in L] -> P;')
    put_cursor(editor, "not")
    keys(session, editor, "Ctrl+.")
    assert editor.source.endswith("N[!lemma in L] -> P;") and not session.workspace.stale


def test_files_of_one_name_have_their_folders_on_their_tabs(edit, window, session, tmp_path):
    edit()
    for folder in ("ud", "own"):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "words.cascade").write_text("")
        session.document(tmp_path / folder / "words.cascade")
    tabs = window.area.tabs
    assert [tabs.tabText(at) for at in range(3)] == ["grammar.cascade", "ud/words.cascade", "own/words.cascade"]


@pytest.mark.parametrize(
    ("text", "mended"),
    [
        (
            "# Nouns\nlevel l;\n  a: A -> B;\n  Late -> P;\n# Why.\ndefine Late = N;\nlevel m;",
            "# Why.\ndefine Late = N;\n\n# Nouns\nlevel l;\n  a: A -> B;\n  Late -> P;\nlevel m;",
        ),
        (
            'define D = Late;\nlist Late = "a";\nlevel l; D -> P;',
            'list Late = "a";\ndefine D = Late;\nlevel l; D -> P;',
        ),
    ],
)
def test_a_definition_that_comes_too_late_is_moved_up(edit, session, text, mended):
    editor = edit(text)
    put_cursor(editor, "Late", 1)
    keys(session, editor, "Ctrl+.")
    assert editor.source == mended and not session.workspace.stale
