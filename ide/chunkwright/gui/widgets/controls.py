"""Drop-down lists, tab bars and splitters, set up the same way in every panel."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QSplitter,
    QTabBar,
    QWidget,
)

from chunkwright.gui.widgets.plain import named


def choice(name: str, letters: int) -> QComboBox:
    box = named(QComboBox(minimumContentsLength=letters), name)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setToolTip(name)
    return box


def offer(box: QComboBox, entries: Mapping[str, str], current: str) -> None:
    """Lists titles by their values, without disturbing a list that is open and has not changed."""
    if [(box.itemData(at), box.itemText(at)) for at in range(box.count())] != list(entries.items()):
        box.clear()
        for value, title in entries.items():
            box.addItem(title, value)
    box.setCurrentIndex(max(box.findData(current), 0))


def tab_bar(name: str, titles: Sequence[str]) -> QTabBar:
    bar = named(QTabBar(expanding=False), name)
    for title in titles:
        bar.addTab(title)
    return bar


def show_tab(bar: QTabBar, index: int, visible: bool) -> None:
    """Told what is so already, Qt forgets that the tabs were still to be laid out, and leaves a gap."""
    if bar.isTabVisible(index) != visible:
        bar.setTabVisible(index, visible)
        bar.setIconSize(bar.iconSize())  # This lays them out.
        bar.updateGeometry()


def side_by_side(*shares: tuple[QWidget, int]) -> QSplitter:
    split = QSplitter(childrenCollapsible=False)
    for at, (widget, _) in enumerate(shares):
        split.addWidget(widget)
        split.setStretchFactor(at, 1)
    split.setSizes([100 * share for _, share in shares])
    return split


def stacked(*shares: tuple[QWidget, int]) -> QSplitter:
    split = side_by_side(*shares)
    split.setOrientation(Qt.Orientation.Vertical)
    split.setSizes([100 * share for _, share in shares])
    return split
