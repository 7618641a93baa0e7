"""Buttons that show only an icon, and so need a name for tooltips and screen readers."""

from collections.abc import Callable

from PySide6.QtWidgets import QToolButton

from chunkwright.gui.theme import Theme
from chunkwright.gui.widgets.plain import named


def tool_button(theme: Theme, icon: str, name: str, act: Callable[[], object]) -> QToolButton:
    button = theme.set_icon(named(QToolButton(autoRaise=True), name), icon)
    button.setToolTip(name)
    button.clicked.connect(lambda: act())
    return button
