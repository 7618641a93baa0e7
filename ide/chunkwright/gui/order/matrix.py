"""Levels by levels: how much the rules of each act on those of each other, and how many errors that causes."""

from collections import Counter
from functools import partial
from typing import NamedTuple

from chunkwright.gui.order.lab import OrderSurvey, harm
from chunkwright.gui.pictures.fonts import Fonts
from chunkwright.gui.pictures.page import MARGIN, Cell, Page
from chunkwright.gui.pictures.shapes import Link, Picture, Rect, Sheet, Strip
from chunkwright.gui.widgets.plain import counted

LONGEST_NAME = 8
LEGEND = "The rules of each row's level act on those of each column's. A dot grows with the matches affected."


class LevelPair(NamedTuple):
    acting: str
    affected: str


class Matrix:
    def __init__(self, survey: OrderSurvey) -> None:
        level_of = {rule.name: level.name for level in survey.cascade.levels for rule in level.rules}
        self.levels, self.scored = [level.name for level in survey.cascade.levels], survey.material.scorer is not None
        self.matches, self.errors = Counter[LevelPair](), Counter[LevelPair]()
        for it in survey.interactions:
            pair = LevelPair(level_of[it.rule], level_of[it.other])
            self.matches[pair] += it.count
            self.errors[pair] += harm(it)

    def picture(self, fonts: Fonts, width: float) -> Picture:
        page = Page(fonts, width)
        page.paragraph(Cell(LEGEND + " A number counts the errors caused." * self.scored, "muted", "small"))
        picture, names = page.picture, [f"{number}  {name}" for number, name in enumerate(self.levels, 1)]
        left = min(max((fonts.width(it, "small") for it in names), default=0), fonts.most(LONGEST_NAME)) + 2 * MARGIN
        least = max(fonts.width(str(it), "small") for it in (len(names), *self.errors.values())) + 3
        cell = Rect(
            left,
            0,
            min(max(least, (width - left - MARGIN) / max(len(names), 1)), 4 * fonts.unit),
            round(1.3 * fonts.unit),
        )
        picture.width = max(width, left + len(names) * cell.width + MARGIN - 0.01)
        for level, name in zip([None, *self.levels], ["", *names], strict=True):
            cell = cell._replace(y=picture.height)
            picture.height += cell.height
            picture.strips.append(Strip(cell.y, picture.height, partial(self._draw_row, fonts, level, name, cell)))
        return page.finished()

    def _draw_row(self, fonts: Fonts, acting: str | None, name: str, first: Rect, sheet: Sheet) -> None:
        y, most = first.y + first.height / 2, max(self.matches.values(), default=1)
        sheet.text(MARGIN, y, 0, fonts.fitted(name, "small", first.x - 2 * MARGIN), "small", "text")
        for column, affected in enumerate(self.levels):
            rect = first._replace(x=first.x + column * first.width)
            x, pair = rect.x + rect.width / 2, LevelPair(acting or "", affected)
            if acting is None:
                sheet.text(x - fonts.width(str(column + 1), "small") / 2, y, 0, str(column + 1), "small", "muted")
                sheet.target(rect, None, affected)
                continue
            errors, matches = self.errors[pair], self.matches[pair]
            ground = "bad_fill" if errors else "window" if acting == affected else "alternate"
            sheet.box(Rect(rect.x, rect.y, rect.width - 1, rect.height - 1), ground)
            if errors:
                sheet.text(x - fonts.width(str(errors), "label") / 2, y, 0, str(errors), "label", "bad")
            elif matches:
                radius = fonts.unit * (0.12 + 0.3 * (matches / most) ** 0.5)
                sheet.box(Rect(x - radius, y - radius, 2 * radius, 2 * radius), "faint", radius=radius)
            if matches:
                tip = f"{acting} on {affected}: {counted(matches, 'match', 'matches')}"
                sheet.target(rect, Link(value=pair), tip + f", {counted(errors, 'error')}" * self.scored)
