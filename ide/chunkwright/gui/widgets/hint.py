"""Stands in for a view that has nothing to show, and says what to do next."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QPushButton, QStackedWidget, QVBoxLayout, QWidget

from chunkwright.gui.widgets.plain import PlainLabel


class Hinted(QStackedWidget):
    """Shows either `content` or a hint, which may have a button."""

    def __init__(self, content: QWidget, hint: str = "") -> None:
        super().__init__()
        self.content = content
        self.label = PlainLabel(tone="muted", wrap=True)
        self.label.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.button = QPushButton()
        self.button.clicked.connect(self._act)
        self._action: Callable[[], object] | None = None
        self._page = QFrame()
        self._page.setObjectName("hint")
        layout = QVBoxLayout(self._page)
        layout.addStretch()
        layout.addWidget(self.label)
        layout.addWidget(self.button, alignment=Qt.AlignmentFlag.AlignHCenter)
        layout.addStretch()
        self.addWidget(content)
        self.addWidget(self._page)
        self.set_hint(hint)

    @property
    def hint(self) -> str:
        return self.label.text()

    def set_hint(self, hint: str, button: str = "", action: Callable[[], object] | None = None) -> None:
        """With no hint, the content shows."""
        self.label.setText(hint)
        self.button.setText(button)
        self.button.setVisible(bool(button))
        self._action = action
        self.setCurrentWidget(self._page if hint else self.content)

    def _act(self) -> None:
        if self._action:
            self._action()
