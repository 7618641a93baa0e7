"""Buttons that show only an icon, and so need a name for tooltips and screen readers."""

from collections.abc import Callable

from PySide6.QtWidgets import QToolButton

from chunkwright.gui.theme import Theme


def tool_button(theme: Theme, icon: str, name: str, act: Callable[[], object]) -> QToolButton:
    button = theme.set_icon(QToolButton(autoRaise=True, toolTip=name, accessibleName=name), icon)
    button.clicked.connect(lambda: act())
    return button
