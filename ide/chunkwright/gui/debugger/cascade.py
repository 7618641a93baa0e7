"""The view "Cascade": each word once, and under it only what each level changed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import groupby
from typing import NamedTuple

from chunkwright.gui.debugger import wording
from chunkwright.gui.debugger.changes import LevelRow
from chunkwright.gui.debugger.columns import word_line
from chunkwright.gui.debugger.grid import FEW_LEVELS, LONGEST_LABEL, shown_forms
from chunkwright.gui.debugger.hindsight import earlier_signs
from chunkwright.gui.debugger.moments import Moment
from chunkwright.gui.debugger.sign_drawing import SignDrawing
from chunkwright.gui.debugger.signs import Sign, signs_of
from chunkwright.gui.pictures.fonts import Fonts
from chunkwright.gui.pictures.shapes import Link, Picture, Rect, Sheet, Strip
from chunkwright.gui.widgets.plain import counted
from chunkwright.gui.workspace.differences import Difference
from chunkwright.gui.workspace.state import Position, Selection
from chunkwright.model.sentences import Relation

LONGEST_TITLE = 6


class Fold(NamedTuple):
    """A click opens these levels, or closes them."""

    levels: tuple[str, ...]
    opens: bool


@dataclass(frozen=True)
class CascadeOptions:
    """A level is open if it changed something, and did so to the `words` if there are any, unless `folds` says."""

    folds: dict[str, bool]
    words: Sequence[Selection]
    difference: Difference | None
    idle_levels: bool
    one_level: bool
    notes: bool


def cascade_picture(moment: Moment, options: CascadeOptions, fonts: Fonts, width: float) -> Picture:
    return CascadeView(moment, options, fonts, width).picture()


class CascadeView:
    def __init__(self, moment: Moment, options: CascadeOptions, fonts: Fonts, width: float) -> None:
        self.moment, self.options, self.fonts = moment, options, fonts
        self.rows = [moment.row if row.level == moment.row.level else row for row in moment.rows[1:]]
        self.signs = [signs_of(moment, row) for row in self.rows]
        self.forms, self.backwards = shown_forms(moment, fonts)
        titles = max(fonts.width(title, "label") for title in ("00 levels", *(it.title for it in self.rows)))
        self.margin = round(min(titles, fonts.most(LONGEST_TITLE)) + 1.5 * fonts.unit)
        tags = [wording.tags(it.readings).strip("?") * options.notes for it in moment.trace.input.tokens]
        self.line = word_line(self.forms, tags, self._least_widths(), fonts, width - self.margin - 4)
        self.width = max(width, self.margin + self.line.edges[-1] + 4)
        middles, edges = ([self._x(x) for x in own] for own in (self.line.middles, self.line.edges))
        self.drawing = SignDrawing(fonts, middles, edges, self.margin, self.width)

    def _least_widths(self) -> list[float]:
        widths = [0.0] * len(self.forms)
        for row in self.moment.rows:
            for phrase in row.new:
                if phrase.end - phrase.start == 1:
                    mark = next(it for it in row.before[phrase.start] if it.new and it.label == phrase.label)
                    needed = min(self.fonts.width(mark.text, "label"), self.fonts.most(LONGEST_LABEL))
                    widths[phrase.start] = max(widths[phrase.start], needed)
        return widths

    def _x(self, offset: float) -> float:
        return self.width - 4 - offset if self.backwards else self.margin + offset

    def picture(self) -> Picture:
        picture = Picture(self.width, right_to_left=self.backwards)
        self._add_words(picture)
        picture.pinned = self.margin, picture.height
        for is_open, run in groupby(zip(self.rows, self.signs, strict=True), lambda pair: self._is_open(*pair)):
            if is_open:
                for row, signs in run:
                    self._add_level(picture, row, signs)
            else:
                self._add_fold(picture, [row for row, _ in run])
        picture.height += 3
        spans = (self.drawing.span(at, at) for at in range(len(self.forms)))
        picture.words = [Rect(left, 1, right - left, picture.height - 2) for left, right in spans]
        return picture

    def _is_open(self, row: LevelRow, signs: Sequence[Sign]) -> bool:
        options, position = self.options, self.moment.position
        if position and position.level == row.level:
            return True
        if row.title in options.folds or options.one_level:
            return options.folds.get(row.title, row is self.moment.row)
        if options.idle_levels or len(self.rows) <= FEW_LEVELS:
            return True
        return any(not options.words or any(map(sign.touches, options.words)) for sign in signs)

    # The words

    def _add_words(self, picture: Picture) -> None:
        unit, gold = self.fonts.unit, self.moment.traced.gold
        picture.height = round(unit * (1.6 + 0.9 * any(self.line.tags)))
        picture.strips.append(Strip(0, picture.height - 1, self._draw_words))
        if gold and gold.differences:
            self._add_lanes(picture, list(self._gold_signs()), "gold", False, 1)
        if (earlier := self.moment.traced.earlier) and not self.fonts.whole:
            self._add_lanes(picture, list(earlier_signs(earlier, self.moment.presentation)), "before", False, 3)
        picture.height += 2
        y = picture.height - 1
        picture.strips.append(Strip(y, y, lambda sheet: sheet.line([(0, y), (self.width, y)], "border")))

    def _gold_signs(self) -> Iterator[Sign]:
        """The key of each difference, or else what the gold has in the place of the chosen one."""
        gold, chosen = self.moment.traced.gold, self.options.difference
        assert gold
        for key, difference in gold.keyed():
            link, tip = Link(value=difference), wording.difference_text(self.moment.sentence, difference)
            if difference == chosen and (unit := difference.gold):
                ends = (unit.second, unit.first) if gold.arcs else (unit.first, unit.second - 1)
                yield Sign("arc" if gold.arcs else "bar", *ends, unit.label, "", link, tip, "gold")
            else:
                yield Sign("key", difference.word, difference.word, key, "", link, tip)

    def _draw_words(self, sheet: Sheet) -> None:
        fonts, line, step, item = self.fonts, self.line, self.moment.step, self.moment.item
        if step and (end := (step if item is None else step.items[item]).end) > step.start:
            left, right = self.drawing.span(step.start, end - 1)
            sheet.box(Rect(left, 2, right - left, fonts.unit * 1.35), "highlight", radius=3)
        title = Rect(0, 0, self.margin, fonts.unit * 1.6)
        sheet.text(fonts.unit, title.height / 2, 0, "input", "small", "muted")
        sheet.target(title, Link(position=Position(-1)), "Before the first level")
        for at, (x, word) in enumerate(zip(self.drawing.middles, self.moment.sentence.tokens, strict=True)):
            for text, font, color, y in (
                (self.forms[at], line.word_font, "text", fonts.unit * 0.85),
                (line.tags[at], line.tag_font, "muted", fonts.unit * 1.95),
            ):
                sheet.text(x - fonts.width(text, font) / 2, y, 0, text, font, color)
            left, right = self.drawing.span(at, at)
            tip = f"{word.form}\n{wording.reading_lines(word.readings)}"
            sheet.target(Rect(left, 0, right - left, fonts.unit * 2.4), None, tip)

    # The levels

    def _add_lanes(self, picture: Picture, signs: list[Sign], title: str, faded: bool, most: int = 0) -> None:
        top, lanes = picture.height, self.drawing.lanes(signs, most)
        picture.height += max(len(lanes), 1) * self.drawing.height + 2

        def draw(sheet: Sheet) -> None:
            sheet.text(self.fonts.unit, top + 1 + self.drawing.height / 2, 0, title, "small", "muted")
            self.drawing.draw(lanes, top + 1, sheet)

        picture.strips.append(Strip(top, picture.height - 1, draw, faded=faded))

    def _add_level(self, picture: Picture, row: LevelRow, signs: list[Sign]) -> None:
        top, index, faded = picture.height, len(picture.strips), row.level > self.moment.row.level
        self._add_lanes(picture, signs, "", faded)
        rect = Rect(0, top, self.width, picture.height - top)
        picture.strips.insert(index, Strip(top, picture.height, partial(self._draw_level, row, rect), faded=faded))
        if row is self.moment.row and self.moment.position:
            left, right = self._stepped() or (0, 1)
            picture.focus = [rect._replace(x=left, width=right - left)]
        elif not self.moment.position and any(map(self._is_chosen, signs)):
            picture.focus = [rect._replace(width=1)]

    def _is_chosen(self, sign: Sign) -> bool:
        """Whether it is the grammar's side of the chosen difference from the gold."""
        chosen, gold, value = self.options.difference, self.moment.traced.gold, sign.link and sign.link.value
        if not (chosen and chosen.ours and gold and sign.look == "wrong"):
            return False
        if isinstance(value, Relation):
            return (gold.verdict(value, self.moment.presentation) or ())[1:] == (chosen,)
        return (sign.first, sign.last + 1, sign.label) == chosen.ours[:3]

    def _stepped(self) -> tuple[float, float] | None:
        """The extent of the current match, or of its current item."""
        step, item, last = self.moment.step, self.moment.item, len(self.forms) - 1
        if step is None or last < 0:
            return None
        part = step if item is None else step.items[item]
        return self.drawing.span(min(part.start, last), min(max(part.end - 1, part.start), last))

    def _draw_level(self, row: LevelRow, rect: Rect, sheet: Sheet) -> None:
        fonts, current = self.fonts, row is self.moment.row and self.moment.position is not None
        font, color = ("label", "accent") if current else ("small", "text")
        sheet.line([(0, rect.y + rect.height), (self.width, rect.y + rect.height)], "alternate")
        if current:
            sheet.box(rect, "alternate")
            if stepped := self._stepped():
                sheet.box(
                    Rect(stepped[0] - 1, rect.y, stepped[1] - stepped[0] + 2, rect.height), "highlight", "warning", 3
                )
        line = Rect(0, rect.y + 1, self.margin, self.drawing.height)
        title = fonts.fitted(row.title, font, self.margin - 1.2 * fonts.unit)
        sheet.text(fonts.unit, line.y + line.height / 2, 0, title, font, color)
        matches = counted(len(self.moment.trace.levels[row.level].steps), "match", "matches")
        sheet.target(line, Link(position=Position(row.level)), f"{row.title}: {matches}")
        self._draw_arrow(Fold((row.title,), False), line._replace(width=fonts.unit), "Fold this level", sheet)

    def _add_fold(self, picture: Picture, rows: list[LevelRow]) -> None:
        if self.fonts.whole:
            return
        rect = Rect(0, picture.height, self.margin, round(self.fonts.unit * 0.85))
        names = tuple(row.title for row in rows)
        picture.height += rect.height

        def draw(sheet: Sheet) -> None:
            sheet.text(self.fonts.unit, rect.y + rect.height / 2, 0, counted(len(rows), "level"), "tiny", "muted")
            self._draw_arrow(Fold(names, True), rect, f"Show {', '.join(names)}", sheet)

        picture.strips.append(Strip(rect.y, picture.height, draw))

    def _draw_arrow(self, fold: Fold, rect: Rect, tip: str, sheet: Sheet) -> None:
        x, y, size = self.fonts.unit / 2, rect.y + rect.height / 2, self.fonts.unit / 6
        ends = ((x - size, y), (x + size, y)) if fold.opens else ((x, y - size), (x, y + size))
        if not self.fonts.whole:
            sheet.arrowhead(*ends, "faint")
        sheet.target(rect, Link(value=fold), tip)
