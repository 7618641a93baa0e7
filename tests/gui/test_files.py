import errno
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from chunkwright.formats import ReadOptions
from chunkwright.gui.application import open_first
from chunkwright.gui.backups import Backup
from chunkwright.gui.workspace import examples, visits
from chunkwright.gui.workspace.documents import OpenDocument
from chunkwright.gui.workspace.settings import Settings, user_folder
from chunkwright.model.shipped import shipped, shipped_grammars
from tests.gui.driving import (
    GRAMMAR,
    TEXT,
    answer,
    button,
    choose,
    click,
    in_dialog,
    pick_file,
    press,
    settle,
    type_text,
    wait_until,
)

TYPING_WINDOW = """
import sys
from pathlib import Path
from chunkwright.gui import application
from tests.gui.driving import type_text, wait_until
qt = application.start_qt()
window = application.make_window(qt)
application.open_first(window, Path(sys.argv[1]), Path(sys.argv[2]), application.ReadOptions())
wait_until(lambda: window.session.workspace.corpus)
type_text(window.area.editor, "# δεν χάνεται 😀\\n")
wait_until(lambda: list(Path(sys.argv[3]).glob("*.json")))
print("kept", flush=True)
qt.exec()
"""


@pytest.fixture
def changed(window, load, tmp_path):
    """The grammar's file, with an unsaved comment typed before its text."""
    load()
    type_text(window.area.editor, "# mine\n")
    return tmp_path / "grammar.cascade"


def test_saving_clears_the_marks_of_change(window, changed):
    assert window.isWindowModified() and window.area.tabs.tabText(0) == "grammar.cascade •"
    press(window, "Ctrl+S")
    assert changed.read_text(encoding="utf-8") == "# mine\n" + GRAMMAR
    window.watcher.look()
    assert not window.isWindowModified() and not window.area.notices.texts()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "iso-8859-7"])
def test_a_file_keeps_its_encoding_and_line_ends(window, tmp_path, encoding):
    path, text = tmp_path / "old.cascade", "# Ονοματικές φράσεις της ελληνικής γλώσσας\r\nlevel a;\r\n"
    path.write_bytes(text.encode(encoding))
    pick_file(path)
    press(window, "Ctrl+O")
    type_text(window.area.editor, "# νέο\n")
    press(window, "Ctrl+S")
    assert path.read_bytes() == ("# νέο\r\n" + text).encode(encoding)


def test_a_character_that_the_encoding_lacks_leads_to_utf8_on_request(window, session, tmp_path):
    path, text = tmp_path / "old.cascade", "# Ονοματικές φράσεις της ελληνικής γλώσσας\r\n"
    path.write_bytes(text.encode("iso-8859-7"))
    session.open_grammar(OpenDocument.read(path))
    type_text(window.area.editor, "#語")
    answer("Save as UTF-8")
    press(window, "Ctrl+S")
    assert path.read_bytes() == ("#語" + text).encode()


def test_a_full_disk_leaves_the_old_file_and_the_new_text(window, changed, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    said = answer("OK")
    press(window, "Ctrl+S")
    assert "was not saved" in said[0] and os.strerror(errno.ENOSPC) in said[0]
    assert changed.read_text(encoding="utf-8") == GRAMMAR
    assert sorted(it.name for it in changed.parent.iterdir()) == ["grammar.cascade", "text.tagged"]
    assert window.isWindowModified()


def test_a_read_only_folder_leaves_the_old_file_and_save_as_still_works(window, changed, monkeypatch, tmp_path_factory):
    real_open = Path.open

    def refusing(path, mode="r", *arguments, **options):  # Permissions would not stop a test that runs as root.
        if path.parent == changed.parent and "r" not in mode:
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(path))
        return real_open(path, mode, *arguments, **options)

    monkeypatch.setattr(Path, "open", refusing)
    said = answer("OK")
    press(window, "Ctrl+S")
    assert f"{changed}: {os.strerror(errno.EACCES)}" in said[0]
    assert changed.read_text(encoding="utf-8") == GRAMMAR
    elsewhere = tmp_path_factory.mktemp("elsewhere")
    pick_file(elsewhere / "kept")
    press(window, "Ctrl+Shift+S")
    assert (elsewhere / "kept.cascade").read_text(encoding="utf-8") == "# mine\n" + GRAMMAR


def test_save_as_takes_along_the_files_that_the_grammar_reads(window, load, session, tmp_path, tmp_path_factory):
    (tmp_path / "lists").mkdir()
    (tmp_path / "lists" / "small.txt").write_text("το\n", encoding="utf-8")
    load('list Small from "lists/small.txt";\nlevel a; Small -> S;\n')
    elsewhere = tmp_path_factory.mktemp("elsewhere")
    pick_file(elsewhere / "moved.cascade")
    press(window, "Ctrl+Shift+S")
    settle(session)
    assert session.workspace.grammar_path == elsewhere / "moved.cascade"
    assert not session.workspace.stale and session.workspace.parsed.analysis.count("S") == 1
    type_text(window.area.editor, "\n")
    assert session.workspace.documents[session.workspace.main].modified


def test_closing_asks_first(window, changed):
    answer("Cancel")
    assert not window.close()
    answer("Save")
    assert window.close()
    assert changed.read_text(encoding="utf-8").startswith("# mine")
    assert not list(user_folder("state").rglob("*.json"))


def test_a_change_on_disk_is_loaded_and_announced(window, load, tmp_path):
    load()
    (tmp_path / "grammar.cascade").write_text("level other;\n")
    window.watcher.look()
    assert window.area.editor.source == "level other;\n" and not window.isWindowModified()
    assert "was reloaded" in window.area.notices.texts()[0]


def test_a_change_on_disk_never_replaces_unsaved_text_or_is_replaced_unasked(window, changed):
    changed.write_text("level other;\n")
    window.watcher.look()
    assert window.area.editor.source.startswith("# mine")
    said = answer("Cancel")
    press(window, "Ctrl+S")
    assert "has changed on disk" in said[0] and changed.read_text() == "level other;\n"
    click(button(window.area.notices, "Load the disk's version"))
    assert window.area.editor.source == "level other;\n"
    choose(window, "Undo")
    assert window.area.editor.source.startswith("# mine")


def test_a_deleted_file_counts_as_unsaved(window, load, tmp_path):
    load()
    (tmp_path / "grammar.cascade").unlink()
    window.watcher.look()
    assert window.isWindowModified()
    press(window, "Ctrl+S")
    assert (tmp_path / "grammar.cascade").read_text() == GRAMMAR


def test_a_changed_text_can_be_read_again(window, load, session, tmp_path):
    load()
    (tmp_path / "text.tagged").write_text("one/NUM\n")
    window.watcher.look()
    click(button(window.area.notices, "Read it again"))
    settle(session)
    assert len(session.workspace.corpus) == 1


def test_unsaved_text_is_recovered_after_the_process_is_killed(window, session, tmp_path):
    grammar, text = tmp_path / "g.cascade", tmp_path / "t.tagged"
    grammar.write_text(GRAMMAR)
    text.write_text(TEXT, encoding="utf-8")
    command = [sys.executable, "-c", TYPING_WINDOW, grammar, text, user_folder("state") / "recovery"]
    with subprocess.Popen(command, cwd=Path(__file__).parents[2], stdout=subprocess.PIPE, text=True) as other:
        try:
            assert other.stdout.readline() == "kept\n"
            assert not list(window.recovery.orphans()), "a window that is alive keeps its own text"
        finally:
            other.kill()
    said = answer("Recover")
    open_first(window, None, None, ReadOptions())
    settle(session)
    assert "g.cascade" in said[0]
    assert window.area.editor.source == "# δεν χάνεται 😀\n" + GRAMMAR
    assert len(session.workspace.corpus) == 3 and window.isWindowModified()
    assert grammar.read_text() == GRAMMAR


def test_the_first_start_shows_an_editable_copy_of_the_greek_example(window, session):
    open_first(window, None, None, ReadOptions())
    settle(session)
    assert session.workspace.trace.result.phrases
    original = shipped_grammars()["greek-np"].read_text(encoding="utf-8")
    type_text(window.area.editor, "# mine\n")
    press(window, "Ctrl+S")
    assert shipped_grammars()["greek-np"].read_text(encoding="utf-8") == original
    choose(window, "greek-np")
    assert window.area.editor.source == "# mine\n" + original
    choose(window, "Restore this example as it was shipped")
    assert window.area.editor.source == original


def test_untouched_copies_follow_a_new_version_and_edited_ones_stay(tmp_path, monkeypatch):
    monkeypatch.setattr(examples, "shipped", lambda kind: tmp_path / kind)
    (tmp_path / "grammars").mkdir()
    for version in ("old", "new"):
        for name in ("edited", "untouched"):
            (tmp_path / "grammars" / f"{name}.cascade").write_text(version)
        if version == "old":
            examples.copy_of("edited").grammar.write_text("mine")
    assert [examples.copy_of(name).grammar.read_text() for name in ("edited", "untouched")] == ["mine", "new"]


def test_with_an_unusable_home_an_example_opens_and_saves_elsewhere(window, session, tmp_path, monkeypatch):
    (tmp_path / "home").write_text("a file, so that no folder can be made under it")
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "home"))
    monkeypatch.setattr(session.settings, "path", tmp_path / "home" / "settings.json")
    choose(window, "greek-np")
    settle(session)
    assert session.workspace.trace.result.phrases
    type_text(window.area.editor, "# mine\n")
    choose(window, "Restore this example as it was shipped")
    pick_file(tmp_path / "mine.cascade")
    press(window, "Ctrl+S")
    assert (tmp_path / "mine.cascade").read_bytes() == (shipped("grammars") / "greek-np.cascade").read_bytes()
    assert window.close()


def test_closing_remembers_the_grammar_text_sentence_and_theme(window, load, session, tmp_path):
    load()
    press(window, "Ctrl+Down")
    choose(window, "Dark")
    window.close()
    settings = Settings()
    files = (str(tmp_path / name) for name in ("grammar.cascade", "text.tagged"))
    assert visits.recent(settings) == [visits.Visit(*files, ReadOptions(), 1)]
    assert settings.get("theme", "") == "dark"


@pytest.mark.parametrize("text", ["", "[]", "{", '{"version": 1, "settings": {"zoom": "big", "recent grammars": [3]}}'])
def test_damaged_settings_are_passed_over(tmp_path, text):
    (tmp_path / "settings.json").write_text(text)
    settings = Settings(tmp_path / "settings.json")
    assert (settings.get("zoom", 0), visits.recent(settings), settings.write()) == (0, [], True)


def test_settings_of_a_newer_version_are_refused_and_left_alone(tmp_path):
    text = json.dumps({"version": 2, "settings": {"zoom": 3}})
    (tmp_path / "settings.json").write_text(text)
    settings = Settings(tmp_path / "settings.json")
    assert "newer" in settings.problem and settings.get("zoom", 0) == 0
    assert not settings.write() and (tmp_path / "settings.json").read_text() == text


def test_recent_files_in_a_folder_that_cannot_be_entered_are_passed_over(window, load, session, tmp_path, monkeypatch):
    load()
    window.opening.remember()
    session.settings.set("folder", str(tmp_path / "inner"))
    real_stat = Path.stat

    def refusing(path, **options):
        if path.parent == tmp_path:
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(path))
        return real_stat(path, **options)

    monkeypatch.setattr(Path, "stat", refusing)
    window.opening.resume()
    settle(session)
    assert Path(session.workspace.main).name == "greek-np.cascade"
    in_dialog(lambda dialog: dialog.reject())
    press(window, "Ctrl+O")
    assert window.close()


def test_a_recovered_copy_is_kept_until_the_text_is_saved(window, session, tmp_path):
    grammar, copy = tmp_path / "g.cascade", user_folder("state") / "recovery" / "0123456789abcdef.json"
    grammar.write_text(GRAMMAR)
    copy.parent.mkdir(parents=True)
    visit = {"grammar": str(grammar), "text": "", "reading": {}, "sentence": 0}
    copy.write_text(json.dumps({"version": 1, "visit": visit, "texts": {str(grammar): "level mine;"}}))
    answer("Recover")
    open_first(window, None, None, ReadOptions())
    assert copy.exists() and not list(window.recovery.orphans())
    press(window, "Ctrl+S")
    wait_until(lambda: not list(copy.parent.iterdir()))
    assert grammar.read_text() == "level mine;"


def test_an_example_that_a_full_disk_cut_short_is_copied_again(monkeypatch):
    real_open, folder = Path.open, user_folder("data")

    def full(path, mode="r", *arguments, **options):
        stream = real_open(path, mode, *arguments, **options)
        if path.is_relative_to(folder) and "greek-np.cascade" in path.name and "r" not in mode:
            stream.close()
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        return stream

    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", full)
        examples.copy_of("greek-np")
    assert examples.copy_of("greek-np").grammar.read_bytes() == shipped_grammars()["greek-np"].read_bytes()


def test_a_backup_that_cannot_be_kept_names_the_cause(window, qtbot):
    folder = user_folder("state")
    folder.parent.mkdir(parents=True, exist_ok=True)
    folder.write_text("a file is in the way")
    with qtbot.waitSignal(window.session.message, check_params_cb=lambda text: "save often" in text) as said:
        Backup(window.session, "text").keep(lambda: b"{}", "g.cascade")
    assert said.args[0].startswith("No copy of unsaved text can be kept")
    assert f"{folder / 'recovery'}: " in said.args[0]
