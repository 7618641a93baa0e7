"""The view "Tree": the words on a line with their phrases above them, wrapped between outermost phrases."""

from dataclasses import dataclass, field
from functools import partial

from chunkwright.gui.debugger import wording
from chunkwright.gui.debugger.changes import RowMark
from chunkwright.gui.debugger.grid import LONGEST_LABEL, LONGEST_NOTES, shown_forms
from chunkwright.gui.debugger.moments import Moment
from chunkwright.gui.pictures.fonts import Fonts
from chunkwright.gui.pictures.shapes import Picture, Rect, Sheet, Strip, lines_of

MARGIN = 10


@dataclass(eq=False)
class TreeNode:
    """A phrase or marker has a `mark`. `word` is a word's position, and a phrase's head."""

    word: int = -1
    mark: RowMark | None = None
    children: list["TreeNode"] = field(default_factory=list)
    width: float = 0
    height: int = 0
    x: float = 0


def tree_picture(moment: Moment, fonts: Fonts, width: float) -> Picture:
    return Tree(moment, fonts).picture(width)


class Tree:
    def __init__(self, moment: Moment, fonts: Fonts) -> None:
        self.moment, self.fonts = moment, fonts
        self.forms, self.backwards = shown_forms(moment, fonts)
        room = fonts.most(LONGEST_NOTES)
        self.tags = [fonts.fitted(wording.tags(word.readings), "small", room) for word in moment.sentence.tokens]
        self.storey = round(fonts.unit * 2.7)

    def picture(self, width: float) -> Picture:
        tops, picture = self._forest(), Picture(width, MARGIN)
        for line in lines_of([top.width for top in tops], width - 2 * MARGIN):
            nodes, top = tops[line.start : line.stop], picture.height
            base = top + max((node.height for node in nodes), default=0) * self.storey + self.fonts.unit * 0.7
            picture.height = base + self.fonts.unit * 2.8
            column = Rect(MARGIN, base - self.fonts.unit * 0.8, 0, self.fonts.unit * 2.6)
            for node in nodes:
                self._place(node, column, picture)
                column = column._replace(x=column.x + node.width)
            picture.width = max(picture.width, column.x + MARGIN - 0.01)
            picture.strips.append(Strip(top, picture.height, partial(self._draw_all, nodes, base)))
        if self.moment.step and picture.words:
            picture.focus_on_word(self.moment.step.start, 2 * self.storey)
        if self.backwards:
            picture.mirror()
        return picture

    def _forest(self) -> list[TreeNode]:
        row, around = self.moment.row, [TreeNode()]
        phrases = iter(row.sentence.phrases)
        for at in range(len(self.forms)):
            for mark in (*row.before.get(at, ()), None, *row.after.get(at, ())):
                if mark and mark.kind == "close":
                    self._measure(around.pop())
                    continue
                node = TreeNode(at if mark is None else next(phrases).head if mark.kind == "open" else -1, mark)
                around[-1].children.append(node)
                if mark and mark.kind == "open":
                    around.append(node)
                else:
                    self._measure(node)
        return around[0].children

    def _label(self, mark: RowMark) -> str:
        return self.fonts.fitted(mark.text, "label", self.fonts.most(LONGEST_LABEL))

    def _measure(self, node: TreeNode) -> None:
        fonts = self.fonts
        if node.mark:
            own = fonts.width(self._label(node.mark), "label") + fonts.unit * 0.8
        else:
            own = max(fonts.width(self.forms[node.word], "word"), fonts.width(self.tags[node.word], "small"))
        node.width = max(own + fonts.unit * 0.8, sum(child.width for child in node.children))
        node.height = max((child.height + 1 for child in node.children), default=0)

    def _place(self, node: TreeNode, column: Rect, picture: Picture) -> None:
        node.x = column.x + node.width / 2
        if node.mark is None:
            picture.words.append(column._replace(width=node.width))
        x = column.x + (node.width - sum(child.width for child in node.children)) / 2
        for child in node.children:
            self._place(child, column._replace(x=x), picture)
            x += child.width
        if len(node.children) > 1 and x - column.x >= node.width - 0.01:
            half = self.fonts.width(self._label(node.mark), "label") / 2 + 8 if node.mark else 0
            node.x = min(max((node.children[0].x + node.children[-1].x) / 2, column.x + half), x - half)
        near = self.fonts.unit / 2 if len(node.children) > 1 else node.width
        node.x = next((child.x for child in node.children if abs(child.x - node.x) < near), node.x)

    def _draw_all(self, nodes: list[TreeNode], base: float, sheet: Sheet) -> None:
        for node in nodes:
            self._draw(node, base, sheet)

    def _draw(self, node: TreeNode, base: float, sheet: Sheet) -> None:
        if node.mark is None:
            self._draw_word(node, base, sheet)
            return
        fonts, mark, y = self.fonts, node.mark, base - node.height * self.storey
        text, half, ink = self._label(mark), round(fonts.unit * 0.62), f"ink:{mark.label}"
        width = fonts.width(text, "label")
        for child in node.children:
            below, reach = (
                base - child.height * self.storey - half - (child.mark is None) * 2,
                y + self.storey - half - 7,
            )
            points = [(node.x, y + half), (child.x, min(reach, below)), (child.x, below)]
            heads = child.word == node.word
            sheet.line(points, ink if heads else "faint", 2 if heads else 1)
            self._draw(child, base, sheet)
        rect = Rect(node.x - width / 2 - 6, y - half, width + 12, 2 * half)
        sheet.box(rect, f"fill:{mark.label}", ink, half if mark.kind == "marker" else 3)
        sheet.text(node.x - width / 2, y, width, text, "label", ink)
        sheet.target(rect, mark.link, mark.tip)

    def _draw_word(self, node: TreeNode, base: float, sheet: Sheet) -> None:
        unit, step, word = self.fonts.unit, self.moment.step, self.moment.sentence.tokens[node.word]
        rect = Rect(node.x - node.width / 2, base - unit * 0.7, node.width, unit * 2.4)
        if step and step.start <= node.word < (step if self.moment.item is None else step.items[self.moment.item]).end:
            sheet.box(rect, "highlight")
        for text, font, color, y in (
            (self.forms[node.word], "word", "text", base),
            (self.tags[node.word], "small", "muted", base + unit * 1.15),
        ):
            width = self.fonts.width(text, font)
            sheet.text(node.x - width / 2, y, width, text, font, color)
        sheet.target(rect, None, f"{word.form}\n{wording.reading_lines(word.readings)}")
