"""Lays out headings, paragraphs and tables from the top of a picture down."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from chunkwright.gui.pictures.fonts import Fonts
from chunkwright.gui.pictures.shapes import Link, Picture, Rect, Sheet, Strip

MARGIN = 8


class Cell(NamedTuple):
    text: str = ""
    color: str = "text"
    font: str = "plain"
    link: Link | None = None


class Row(NamedTuple):
    """A row that `spans` the table runs its cells together, from its first that is not empty.

    A `ruled` one has a line above it."""

    cells: Sequence[Cell]
    link: Link | None = None
    fill: str = ""
    tip: str = ""
    spans: bool = False
    ruled: bool = False
    faded: bool = False
    focus: bool = False


class PlacedCell(NamedTuple):
    x: float
    line: int
    cell: Cell


def rule_cell(rule: str) -> Cell:
    return Cell(rule, "accent", link=Link(rule))


class Page:
    def __init__(self, fonts: Fonts, width: float, picture: Picture | None = None) -> None:
        """Given a `picture`, the page goes on below it."""
        self.fonts, self.room = fonts, max(width - 2 * MARGIN, 8 * fonts.unit)
        self.picture = picture or Picture(width, MARGIN / 2)
        self._leading = round(fonts.unit * 1.3)

    def gap(self) -> None:
        """Sets what follows apart from what came before."""
        if self.picture.strips:
            self.picture.height += self.fonts.unit * 0.7

    def paragraph(self, *cells: Cell) -> None:
        self._add(Row(cells), self._flowed(cells))

    def block(self, paragraphs: Sequence[Sequence[Cell]], manner: Row, running: bool = False) -> None:
        """Several paragraphs with one link and one ground. If they are `running`, the cells are a space apart."""
        placed: list[PlacedCell] = []
        for cells in paragraphs:
            first = placed[-1].line + 1 if placed else 0
            placed += [it._replace(line=first + it.line) for it in self._flowed(cells, running=running)]
        self._add(manner, placed)

    def columns(self, rows: Sequence[Row], least: float, left: float = MARGIN) -> None:
        """Rows of running text, side by side in as many columns of the `least` width as there is room for."""
        room = self.room + MARGIN - left
        count = max(1, int(room // least))
        for first in range(0, len(rows), count):
            top = bottom = self.picture.height
            for at, row in enumerate(rows[first : first + count]):
                x, self.picture.height = left + at * room / count, top
                self._add(row, self._flowed(row.cells, x, room / count - MARGIN), (x - MARGIN / 2, room / count))
                bottom = max(bottom, self.picture.height)
            self.picture.height = bottom

    def table(self, header: Sequence[str], rows: Sequence[Row], wrap: Sequence[int] = ()) -> None:
        """The columns `wrap` give way if the table is too wide. If that is not enough, it scrolls."""
        fonts, gap = self.fonts, self.fonts.unit * (0.7 if self.room < 40 * self.fonts.unit else 1.6)
        if any(header):
            rows = [Row([Cell(title, "muted", "small") for title in header]), rows[0]._replace(ruled=True), *rows[1:]]
        widths = [0.0] * len(header)
        for row in rows:
            for at, cell in enumerate(() if row.spans else row.cells):
                widths[at] = max(widths[at], min(fonts.width(cell.text[:300], cell.font), self.room))
        spare = self.room - gap * (len(widths) - 1) - sum(width for at, width in enumerate(widths) if at not in wrap)
        for done, at in enumerate(sorted(wrap, key=widths.__getitem__)):
            widths[at] = min(widths[at], max(spare / (len(wrap) - done), 5 * fonts.unit))
            spare -= widths[at]
        for row in rows if fonts.whole else ():
            for at, cell in enumerate(() if row.spans else row.cells):
                widths[at] = max([widths[at], *(fonts.width(word, cell.font) for word in cell.text.split())])
        starts = [MARGIN + sum(widths[:at]) + gap * at for at in range(len(widths))]
        self.picture.width = max(self.picture.width, starts[-1] + widths[-1] + MARGIN - 0.01)
        for row in rows:
            placed = [
                PlacedCell(x, line, cell._replace(text=text))
                for x, width, cell in zip(starts, widths, () if row.spans else row.cells, strict=False)
                for line, text in enumerate(fonts.wrapped(cell.text, cell.font, width))
            ]
            indented = row.spans and not row.cells[0].text
            self._add(row, self._flowed(row.cells, starts[1] if indented else MARGIN) if row.spans else placed)

    def finished(self) -> Picture:
        self.picture.height += MARGIN / 2
        return self.picture

    def _flowed(
        self, cells: Sequence[Cell], left: float = MARGIN, room: float = 0, running: bool = False
    ) -> list[PlacedCell]:
        placed: list[PlacedCell] = []
        x, line, room = 0.0, 0, room or self.room + MARGIN - left
        for cell in cells:
            for number, text in enumerate(self.fonts.wrapped(cell.text, cell.font, room) if cell.text else ()):
                width = self.fonts.width(text, cell.font)
                if x and (number or x + width > room):
                    x, line = 0, line + 1
                placed.append(PlacedCell(left + x, line, cell._replace(text=text)))
                x += width + (self.fonts.width(" ", "plain") if running else self.fonts.unit * 0.35)
        return placed

    def _add(self, row: Row, placed: list[PlacedCell], column: tuple[float, float] | None = None) -> None:
        top, (x, width) = self.picture.height, column or (MARGIN / 2, self.picture.width - MARGIN)
        self.picture.height += (max((it.line for it in placed), default=0) + 1) * self._leading + 2
        whole = Rect(x, top, width, self.picture.height - top)
        draw = partial(self._draw, row, placed, whole)
        self.picture.strips.append(Strip(top, self.picture.height, draw, faded=row.faded))
        if row.focus:
            self.picture.focus = [whole._replace(x=0, width=1)]

    def _draw(self, row: Row, placed: list[PlacedCell], whole: Rect, sheet: Sheet) -> None:
        top = whole.y
        if row.fill:
            sheet.box(whole, row.fill)
        if row.ruled:
            sheet.line([(whole.x, top), (whole.x + whole.width, top)], "border")
        if row.link or row.tip:
            sheet.target(whole, row.link, row.tip)
        for x, line, (text, color, font, link) in placed:
            width, y = self.fonts.width(text, font), top + 1 + line * self._leading
            sheet.text(x, y + self._leading / 2, width, text, font, color)
            if link:
                sheet.target(Rect(x - 2, y, width + 4, self._leading), link, f"Go to {link.rule}" if link.rule else "")
