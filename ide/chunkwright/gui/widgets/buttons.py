"""Flat buttons with an icon, and a name for tooltips and screen readers."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QToolButton

from chunkwright.gui.theme import Theme
from chunkwright.gui.widgets.plain import named


def tool_button(theme: Theme, icon: str, name: str, act: Callable[[], object]) -> QToolButton:
    button = theme.set_icon(named(QToolButton(autoRaise=True), name), icon)
    button.setToolTip(name)
    button.clicked.connect(lambda: act())
    return button


def button_for(action: QAction, text: bool = True) -> QToolButton:
    button = named(QToolButton(autoRaise=True), action.text())
    button.setDefaultAction(action)
    if text:
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return button
