"""Starts Qt and the window."""

import os
import signal
import sys
import threading
import traceback
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QMessageLogContext, QTimer, QtMsgType, qInstallMessageHandler
from PySide6.QtWidgets import QApplication

from chunkwright.formats import ReadOptions
from chunkwright.gui import registry
from chunkwright.gui.backups import orphans
from chunkwright.gui.responsiveness import Housekeeping
from chunkwright.gui.session import Session
from chunkwright.gui.shell.preparing import Preparing
from chunkwright.gui.shell.window import MainWindow
from chunkwright.gui.startup import platform_failure
from chunkwright.gui.theme import MODES
from chunkwright.gui.workspace.documents import key_of
from chunkwright.gui.workspace.visits import Visit
from chunkwright.language.files import is_file
from chunkwright.native.entry import EntryPoint

NO_WINDOW = 2
_FIRST_REST = 2000


def run(grammar: Path | None, text: Path | None, reading: ReadOptions) -> int:
    """`grammar` is a file, or else the name of a shipped grammar."""
    application = start_qt()
    window = make_window(application)
    sys.excepthook = lambda *failure: _report(window, *failure)
    signal.signal(signal.SIGINT, lambda *_: window.close())
    open_first(window, grammar, text, reading)
    EntryPoint.listeners.append(window.session.message.emit)
    QTimer.singleShot(_FIRST_REST, lambda: threading.Thread(target=_prepare_engine, daemon=True).start())
    return application.exec()


def _prepare_engine() -> None:
    """On a fresh install, the compiler then works while the user looks round."""
    from chunkwright.engine.run.cascade import KERNELS

    KERNELS.prepare()


def start_qt() -> QApplication:
    """Where Qt would abort for want of a display or a library, this says what to do and exits."""
    said: list[str] = []

    def listen(kind: QtMsgType, _context: QMessageLogContext, message: str) -> None:
        said.append(message)
        if kind == QtMsgType.QtFatalMsg:
            print(platform_failure(said), file=sys.stderr, flush=True)
            os._exit(NO_WINDOW)

    qInstallMessageHandler(listen)
    application = QApplication(["chunkwright"])
    qInstallMessageHandler(None)
    application.setApplicationName("Chunkwright")
    application.setDesktopFileName("chunkwright")
    return application


def make_window(application: QApplication) -> MainWindow:
    session = Session()
    settings, screen = session.settings, application.primaryScreen().availableSize()
    Housekeeping(application, session.jobs)
    mode = settings.get("theme", "system")
    session.theme.apply(mode if mode in MODES else "system", settings.get("zoom", 0))
    window = MainWindow(session, (min(screen.width(), 1920), min(screen.height(), 1080)))
    Preparing(window.docks.by_name.values(), session)
    application.setWindowIcon(window.windowIcon())
    if window.restore_layout() or screen.width() > 1920:
        window.show()
    else:
        window.showMaximized()
    return window


def open_first(window: MainWindow, grammar: Path | None, text: Path | None, reading: ReadOptions) -> None:
    session, opening = window.session, window.opening
    recovered = opening.recover(window.recovery)
    if grammar and not recovered:
        if not is_file(grammar):
            opening.open_example(str(grammar))
        elif text:
            opening.revisit(Visit(key_of(grammar)))
        else:
            opening.open_grammar(grammar)
        if text:
            session.set_corpus(None)
            session.open_text(text, reading)
    if not session.workspace.main:
        opening.resume()
    if orphans("gold"):
        session.ask_panel(registry.REGRESSION)
    if session.settings.problem:
        window.area.notices.post("settings", session.settings.problem)
    window.area.editor.setFocus()


def _report(window: MainWindow, kind: type[BaseException], error: BaseException, trail: TracebackType | None) -> None:
    details = "".join(traceback.format_exception(kind, error, trail))
    print(details, file=sys.stderr)
    text = f"Chunkwright ran into a fault of its own ({kind.__name__}: {str(error)[:200]}). Save your work."
    copy = ("Copy the details", lambda: QApplication.clipboard().setText(details))
    if text not in window.area.notices.texts():  # The fault may be in the midst of painting, and may recur.
        QTimer.singleShot(0, window, lambda: window.area.notices.post("fault", text, copy, ("Close", None)))
