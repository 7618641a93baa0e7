"""A label that gives way."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSizePolicy

from chunkwright.gui.widgets.plain import PlainLabel, tooltip


class Elided(PlainLabel):
    """Takes the room that is left. What `say` cannot fit in is in the tooltip, and in `whole`."""

    def __init__(self) -> None:
        super().__init__()
        self.whole = ""
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def say(self, text: str, tone: str = "") -> None:
        self.whole = text
        line = " ".join(text[:1000].splitlines())
        super().say(self.fontMetrics().elidedText(line, Qt.TextElideMode.ElideRight, self.contentsRect().width()), tone)
        self.setToolTip(tooltip(text[:1000]) if self.text() != text else "")

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.say(self.whole, self.property("tone"))
