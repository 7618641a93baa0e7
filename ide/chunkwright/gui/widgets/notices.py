"""Bars that tell the user something without stopping their work."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from chunkwright.gui.widgets.plain import PlainLabel, named

Answer = tuple[str, Callable[[], object] | None]


class Notices(QWidget):
    """One bar a topic. Any of its buttons closes it."""

    def __init__(self) -> None:
        super().__init__()
        self._bars: dict[str, QFrame] = {}
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(0)

    def post(self, topic: str, text: str, *answers: Answer) -> None:
        self.withdraw(topic)
        bar = self._bars[topic] = named(QFrame(), text)
        bar.setObjectName("notice")
        row = QHBoxLayout(bar)
        row.setContentsMargins(8, 3, 3, 3)
        row.addWidget(PlainLabel(text, wrap=True), 1)
        for title, act in answers or (("OK", None),):
            row.addWidget(button := QPushButton(title))
            button.clicked.connect(partial(self._answer, topic, act))
        self._layout.addWidget(bar)

    def withdraw(self, topic: str) -> None:
        if bar := self._bars.pop(topic, None):
            bar.hide()
            bar.deleteLater()

    def clear(self) -> None:
        for topic in list(self._bars):
            self.withdraw(topic)

    def texts(self) -> list[str]:
        return [bar.accessibleName() for bar in self._bars.values()]

    def _answer(self, topic: str, act: Callable[[], object] | None, _checked: bool = False) -> None:
        self.withdraw(topic)
        if act:
            act()
