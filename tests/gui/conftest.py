"""A session, a window and ways to drive them. A test fails if it leaves a thread or a timer running."""

import gc
import threading

import pytest
from PySide6.QtCore import QCoreApplication, QEvent, QTimer
from PySide6.QtWidgets import QApplication

from chunkwright.gui.session import Session
from chunkwright.gui.shell.window import MainWindow
from chunkwright.gui.workspace.documents import OpenDocument
from tests.gui.driving import GRAMMAR, TEXT, settle


@pytest.fixture(autouse=True)
def nothing_left_running(qapp):
    """As in the application, garbage is collected on the GUI thread only: Qt objects must die there."""
    gc.disable()
    threads = set(threading.enumerate())
    yield
    for thread in set(threading.enumerate()) - threads:
        thread.join(1)
    left = [thread.name for thread in set(threading.enumerate()) - threads]
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect(0)
    gc.enable()
    assert not left, "threads were left running"


@pytest.fixture
def session(qtbot):
    session = Session()
    session.theme.apply("light", 0)
    yield session
    session.close()
    owners = [session, *QApplication.topLevelWidgets()]
    timers = [timer for owner in owners for timer in owner.findChildren(QTimer)]
    # Qt's own widgets have timers too; ours have a Python owner.
    ticking = [
        type(timer.parent()).__name__
        for timer in timers
        if timer.isActive() and not timer.isSingleShot() and type(timer.parent()).__module__.startswith("chunkwright")
    ]
    for widget in QApplication.topLevelWidgets():
        if widget.parent() is None and type(widget).__module__.startswith("chunkwright"):
            widget.hide()
            widget.deleteLater()
    session.deleteLater()
    assert not ticking, "timers were left running"


@pytest.fixture
def load(session, tmp_path):
    """`load(grammar, text)` writes both to files, opens them, and waits for all results."""

    def load(grammar=GRAMMAR, text=TEXT, text_name="text.tagged"):
        (tmp_path / "grammar.cascade").write_text(grammar, encoding="utf-8")
        session.open_grammar(OpenDocument.read(tmp_path / "grammar.cascade"))
        if text is not None:
            (tmp_path / text_name).write_text(text, encoding="utf-8")
            session.open_text(tmp_path / text_name)
        settle(session)
        return session.workspace

    return load


@pytest.fixture
def window(session, qtbot):
    window = MainWindow(session)
    window.show()
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    yield window
    window.shut_down()
