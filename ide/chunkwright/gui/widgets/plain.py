"""Labels, tooltips and message boxes that show a user's text as text, never as mark-up."""

import html
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QMessageBox, QWidget

Widget = TypeVar("Widget", bound=QWidget)


def tooltip(text: str) -> str:
    return f"<p style='white-space:pre-wrap'>{html.escape(text)}</p>" if text else ""


def menu_text(text: str) -> str:
    """For menus, tabs and buttons, in which `&` marks a shortcut."""
    return text.replace("&", "&&")


def named(widget: Widget, name: str) -> Widget:
    """Gives a control the name by which screen readers announce it."""
    widget.setAccessibleName(name)
    return widget


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


class PlainLabel(QLabel):
    """`tone` is `muted`, `good`, `bad`, `warning` or nothing."""

    def __init__(self, text: str = "", tone: str = "", wrap: bool = False) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(wrap)
        self.setProperty("tone", tone)
        self.setText(text)

    def say(self, text: str, tone: str = "") -> None:
        self.setText(text)
        if tone != self.property("tone"):
            self.setProperty("tone", tone)
            self.style().polish(self)


def ask(parent: QWidget, question: str, detail: str, *answers: str) -> str:
    """The answer chosen. The first is the default, and the last is also that of Escape."""
    icon = QMessageBox.Icon.Question if len(answers) > 1 else QMessageBox.Icon.Warning
    box = QMessageBox(icon, "Chunkwright", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(f"{question}\n\n{detail}".strip())
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.ActionRole) for answer in answers]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    box.deleteLater()
    return next((answers[at] for at, button in enumerate(buttons) if button is box.clickedButton()), answers[-1])


def complain(parent: QWidget, what: str, cause: str) -> None:
    ask(parent, what, cause, "OK")


def about(parent: QWidget, text: str) -> None:
    box = QMessageBox(QMessageBox.Icon.NoIcon, "About Chunkwright", text, parent=parent)
    box.setIconPixmap(parent.windowIcon().pixmap(64))
    box.exec()
    box.deleteLater()
