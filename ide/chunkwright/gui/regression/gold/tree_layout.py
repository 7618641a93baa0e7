"""Sets a sentence with a word to a row, as in CoNLL-U, and its tree beside the words."""

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import accumulate
from typing import NamedTuple

from chunkwright.evaluation.gold.treebanks import ROOT, Dependencies, Dependency
from chunkwright.gui.debugger import wording
from chunkwright.gui.pictures.fonts import Fonts
from chunkwright.gui.pictures.page import MARGIN, Cell
from chunkwright.gui.pictures.scripts import isolated
from chunkwright.gui.pictures.shapes import Link, Picture, Rect, Sheet, Strip
from chunkwright.model.words import Word

TITLES = ("", "word", "tag", "label", "head", "the grammar has")
WIDEST_TREE, WIDEST_CELL = 7, 9
"""In units of the font."""


class ShownTree(NamedTuple):
    """`word` is the selected one. `disputed` has what the grammar gives in place of the gold, or None for nothing."""

    words: Sequence[Word]
    tree: Dependencies
    word: int
    disputed: Mapping[int, Dependency | None]

    def head_text(self, own: Dependency) -> str:
        if own.head is None or own.head == ROOT:
            return "_" if own.head is None else "0"
        return f"{own.head + 1} {isolated(self.words[own.head].form)}"


def tree_picture(shown: ShownTree, fonts: Fonts, width: float) -> Picture:
    return _TreeRows(shown, fonts).picture(width)


def _depths(tree: Dependencies) -> dict[int, int]:
    """How far out each word's arc runs: beyond all the shorter ones that it passes."""
    spans = {at: sorted((at, own.head)) for at, own in enumerate(tree) if own.head is not None and own.head != ROOT}
    between, depths = [0] * len(tree), {}
    for at, (first, last) in sorted(spans.items(), key=lambda it: it[1][1] - it[1][0]):
        depths[at] = max(between[first:last], default=0) + 1
        between[first:last] = [depths[at]] * (last - first)
    return depths


class _TreeRows:
    def __init__(self, shown: ShownTree, fonts: Fonts) -> None:
        self.shown, self.fonts, self.height = shown, fonts, round(fonts.unit * 1.3)
        self.depths = _depths(shown.tree)
        deepest = max(self.depths.values(), default=1)
        self.step = min(fonts.unit * 0.65, WIDEST_TREE * fonts.unit / deepest)
        self.edge = round(MARGIN + deepest * self.step + 6)
        self.rows = [[Cell(title, "muted", "small") for title in TITLES], *map(self._cells, range(len(shown.words)))]
        widths = (max(fonts.width(it.text, it.font) for it in column) for column in zip(*self.rows, strict=True))
        self.starts = list(accumulate((it + fonts.unit * 0.7 for it in widths), initial=self.edge + 5.0))

    def _cells(self, at: int) -> list[Cell]:
        shown, own, word = self.shown, self.shown.tree[at], self.shown.words[at]
        cells = [
            Cell(str(at + 1), "muted"),
            Cell(word.form, font="bold"),
            Cell(wording.tags(word.readings), "muted", "small"),
            Cell(own.label or "_", "feature"),
            Cell(shown.head_text(own)),
        ]
        cells = [it._replace(text=self.fonts.fitted(it.text, it.font, self.fonts.most(WIDEST_CELL))) for it in cells]
        if theirs := shown.disputed.get(at):
            return [*cells, Cell(f"{theirs.label} {shown.head_text(theirs)}", "bad", "small", Link(value=at))]
        return [*cells, Cell("no head" * (at in shown.disputed), "muted", "small")]

    def picture(self, width: float) -> Picture:
        width, tops = max(width, self.starts[-1]), [self.height * number for number in range(len(self.rows) + 1)]
        picture = Picture(width, tops[-1] + MARGIN)
        picture.words = [Rect(self.edge + 1, top, width - self.edge - 3, self.height) for top in tops[1:-1]]
        picture.strips = [
            Strip(top, top + self.height, partial(self._draw_row, row, top))
            for row, top in zip(self.rows, tops, strict=False)
        ]
        picture.strips.append(Strip(0, picture.height, self._draw_arcs))
        return picture

    def _draw_row(self, row: list[Cell], top: float, sheet: Sheet) -> None:
        for x, cell in zip(self.starts, row, strict=False):
            sheet.text(x, top + self.height / 2, 0, cell.text, cell.font, cell.color)
            if cell.link:
                rect = Rect(x - 2, top, self.fonts.width(cell.text, cell.font) + 4, self.height)
                sheet.target(rect, cell.link, "Make this the gold (=)")

    def _draw_arcs(self, sheet: Sheet) -> None:
        """The selected word's comes last, and so lies on top."""
        for at, own in sorted(enumerate(self.shown.tree), key=lambda it: it[0] == self.shown.word):
            if own.head is None:
                continue
            color, weight = ("accent", 2) if at == self.shown.word else ("faint", 1)
            y, x = (at + 1.5) * self.height, self.edge - 6 - self.depths.get(at, 0) * self.step
            start = (own.head + 1.5) * self.height + (4 if own.head < at else -4)
            tail = [(2.0, y)] if own.head == ROOT else [(self.edge, start), (x, start), (x, y)]
            sheet.line([*tail, (self.edge - 5, y)], color, weight)
            sheet.arrowhead((self.edge - 6, y + 0.5), (self.edge, y + 0.5), color)
