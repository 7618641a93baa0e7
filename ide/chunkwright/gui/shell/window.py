"""The main window: the editor in the middle, and the panels around it."""

from functools import partial

from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QMainWindow, QWidget

from chunkwright.gui.session import Session
from chunkwright.gui.shell.docks import Docks


class MainWindow(QMainWindow):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.setCentralWidget(QWidget())
        self.docks = Docks(self, session)
        self.resize(1366, 768)
        self.docks.arrange()
        for name, dock in self.docks.by_name.items():
            for command in dock.spec.commands:
                action = self.menuBar().addAction(command.text)
                action.setShortcut(command.shortcut)
                action.triggered.connect(
                    partial(lambda n, c, *_: self.docks.call(n, c.method, (), c.shows_panel), name, command)
                )

    def shut_down(self) -> None:
        self.session.close()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.session.close()
