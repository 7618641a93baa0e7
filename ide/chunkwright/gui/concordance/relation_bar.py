"""The controls of a search for relations: the gold's label, the grammar's, and whether the two agree."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QWidget

from chunkwright.gui.concordance.relations import ANY, NONE, RelationQuery
from chunkwright.gui.widgets.controls import choice, offer

VERDICTS = {"all": "Right or wrong", "agree": "Where they agree", "differ": "Where they differ"}


class RelationBar(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.gold, self.ours = choice("The label in the gold", 11), choice("The grammar's label or relation", 11)
        self.verdict = choice("Whether the gold and the grammar agree on head and label", 13)
        offer(self.verdict, VERDICTS, "all")
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for box in (self.gold, self.ours, self.verdict):
            box.setMaxVisibleItems(20)
            box.activated.connect(self.changed)
            layout.addWidget(box, 1)
        self.list_choices([], [])

    def list_choices(self, gold: Sequence[str], ours: Sequence[str]) -> None:
        for box, side, labels in ((self.gold, "Gold", gold), (self.ours, "Ours", ours)):
            titles = {ANY: "any"} | ({NONE: "none"} if box is self.ours and gold else {}) | {it: it for it in labels}
            offer(box, {value: f"{side}: {title}" for value, title in titles.items()}, box.currentData() or ANY)
        self.gold.setEnabled(bool(gold))
        self.verdict.setEnabled(bool(gold))

    def query(self, words: str, lenient: bool) -> RelationQuery:
        gold, ours, verdict = (box.currentData() for box in (self.gold, self.ours, self.verdict))
        return RelationQuery(gold, ours, verdict, tuple(words.split()), lenient)
