"""Helpers that act as a user would, and a small grammar and text to act on."""

import time

from PySide6.QtCore import QCoreApplication, QEvent, Qt, QTimer
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QLineEdit, QListView

from chunkwright.formats import show

GRAMMAR = """\
define Adjective = ADJ;

level adjectives;
  ap: ADV* Adjective -> AP || _ NOUN;

level nouns;
  full: agree(Case Number: DET* AP* head=NOUN) -> NP;
"""
TEXT = """\
το/DET[Case=Nom|Acc,Number=Sing]|PRON[Case=Acc] μικρό/ADJ[Case=Nom|Acc,Number=Sing] \
παιδί/NOUN[Case=Nom,Number=Sing] γελά/VERB
της/DET[Case=Gen,Number=Sing] γάτες/NOUN[Case=Nom,Number=Plur] τρέχουν/VERB
βρέχει/VERB πολύ/ADV
"""


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    QCoreApplication.processEvents()
    while not condition():
        assert time.monotonic() < deadline, "the window did not get there in time"
        time.sleep(0.002)
        QCoreApplication.processEvents()


def settle(session):
    """Waits until every job has ended, without the pause that follows typing."""

    def settled():
        session.pipeline.hurry()
        return session.idle

    wait_until(settled)
    QCoreApplication.processEvents()


def type_text(widget, text):
    """Types any script: QTest's own typing aborts on all but Latin letters."""
    for character in text:
        key, typed = (Qt.Key.Key_Return, "\r") if character == "\n" else (0, character)
        QApplication.sendEvent(widget, QKeyEvent(QEvent.Type.KeyPress, key, Qt.KeyboardModifier.NoModifier, typed))


def press(widget, keys):
    """`press(window, "Ctrl+S")`"""
    if widget.isVisible() and not widget.isActiveWindow():  # With no window manager, a dialog hands nothing back.
        widget.activateWindow()
        QCoreApplication.processEvents()
    QTest.keySequence(widget, QKeySequence(keys))


def keys(session, widget, *sequences):
    """Presses each in turn, and waits for what it does."""
    for sequence in sequences:
        press(widget, sequence)
        settle(session)


def click(widget, point=None):
    QTest.mouseClick(widget, Qt.MouseButton.LeftButton, pos=widget.rect().center() if point is None else point)


def click_row(view, row, column=0):
    index = view.model().index(row, column)
    view.scrollTo(index)
    click(view.viewport(), view.visualRect(index).center())


def button(parent, text):
    return next(it for it in parent.findChildren(QAbstractButton) if it.text().replace("&", "") == text)


def choose(window, text):
    """Picks a menu entry by its text."""
    actions = (*window.menuBar().findChildren(QAction), *window.findChildren(QAction))
    next(it for it in actions if it.text().replace("&", "") == text and not it.menu()).trigger()


def in_dialog(act):
    """Calls `act(dialog)` on the next modal dialog, which it should close. Call this before opening the dialog."""
    deadline, opener = time.monotonic() + 10, QApplication.activeModalWidget()

    def look():
        dialog = QApplication.activeModalWidget()
        if dialog is None or dialog is opener:
            assert time.monotonic() < deadline, "no dialog opened"
            QTimer.singleShot(5, look)
            return
        try:
            act(dialog)
        except BaseException:
            dialog.reject()
            raise

    QTimer.singleShot(0, look)


def answer(text):
    """Clicks a button of the next message box, and gives a list that will hold the box's text."""
    seen = []

    def act(box):
        seen.append(box.text())
        click(button(box, text))

    in_dialog(act)
    return seen


def pick_file(path):
    """Answers the next file dialog."""

    def act(dialog):
        dialog.findChild(QListView, "listView").clearSelection()
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()
        assert not dialog.isVisible()

    in_dialog(act)


def cells(view, column):
    model = view.model()
    return [model.index(row, column).data() for row in range(model.rowCount())]


def put_cursor(editor, text, after=0):
    """Clicks in the editor, so many characters into the first occurrence of `text`."""
    at = editor.source.index(text) + after
    editor.setFocus()
    click(editor.viewport(), editor.cursorRect(editor.cursor_over(at, at)).center())
    assert editor.offset == at


def brackets(workspace):
    return show(workspace.trace.result)
