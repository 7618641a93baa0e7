"""The sentence as the whole grammar leaves it, in brackets, and where that differs from the gold."""

from collections.abc import Collection
from functools import partial
from typing import NamedTuple

from chunkwright.gui.debugger import wording
from chunkwright.gui.debugger.changes import RowMark
from chunkwright.gui.debugger.grid import LONGEST_LABEL, shown_forms
from chunkwright.gui.debugger.hindsight import change_cells
from chunkwright.gui.debugger.moments import Moment
from chunkwright.gui.pictures.fonts import Fonts
from chunkwright.gui.pictures.page import MARGIN, Cell, Page, Row, rule_cell
from chunkwright.gui.pictures.shapes import Link, Picture, Rect, Sheet, Strip, lines_of
from chunkwright.gui.workspace.differences import Difference, GoldCheck

BRACKET, NARROWEST_DIFFERENCE, MOST_LISTED = 5, 29, 200
VERDICTS = {"": Cell(), "right": Cell("✓", "good"), "wrong": Cell("✗", "bad")}


class Why(NamedTuple):
    difference: Difference


class ResultOptions(NamedTuple):
    """`new` are the words at which the last edit made an error. A `brief` picture leaves the relations out."""

    chosen: Difference | None
    new: Collection[int]
    brief: bool


def result_picture(
    moment: Moment, options: ResultOptions, fonts: Fonts, width: float, above: Picture | None = None
) -> Picture:
    width = max(width, above.width) if above else width
    page = Page(fonts, width, above)
    _Brackets(moment, fonts).add_to(page.picture, width)
    if gold := moment.traced.gold:
        _add_gold(page, moment, gold, options)
    if (earlier := moment.traced.earlier) and not fonts.whole:
        page.picture.height += 3
        page.paragraph(*change_cells(earlier, moment.trace.result, moment.presentation))
    if not options.brief:
        _add_relations(page, moment)
    return page.finished()


class _Brackets:
    def __init__(self, moment: Moment, fonts: Fonts) -> None:
        self.fonts, self.row, self.height = fonts, moment.rows[-1], round(fonts.unit * 1.5)
        self.forms, self.backwards = shown_forms(moment, fonts)
        gold = moment.traced.gold
        self.differing = {it.word for it in gold.differences} if gold else set()

    def _marks(self, at: int) -> tuple[list[RowMark], list[RowMark]]:
        return self.row.before.get(at, []), self.row.after.get(at, [])

    def _label(self, mark: RowMark) -> str:
        return "" if mark.kind == "close" else self.fonts.fitted(mark.text, "label", self.fonts.most(LONGEST_LABEL))

    def _width(self, mark: RowMark) -> float:
        return (
            self.fonts.width(self._label(mark), "label")
            + {"open": BRACKET + 2, "close": BRACKET, "marker": 10}[mark.kind]
        )

    def add_to(self, picture: Picture, width: float) -> None:
        space = self.fonts.unit * 0.4
        widths = [
            self.fonts.width(form, "word") + sum(self._width(it) for side in self._marks(at) for it in side) + space
            for at, form in enumerate(self.forms)
        ]
        mirror, words = width if self.backwards else None, []
        for line in lines_of(widths, width - 2 * MARGIN + space):
            top, x, rects = picture.height, float(MARGIN), []
            for at in line:
                rects.append(Rect(x - space / 2, top, widths[at], self.height))
                x += widths[at]
            picture.height, picture.width = top + self.height, max(picture.width, x)
            picture.strips.append(Strip(top, picture.height, partial(self._draw, line, rects, space / 2), mirror))
            words += [rect.mirrored(mirror) for rect in rects]
        picture.words, picture.right_to_left = words, self.backwards

    def _draw(self, line: range, rects: list[Rect], inset: float, sheet: Sheet) -> None:
        for at, rect in zip(line, rects, strict=True):
            (before, after), word = self._marks(at), self.row.sentence.tokens[at]
            x = self._draw_marks(before, rect._replace(x=rect.x + inset), sheet)
            width, bottom = self.fonts.width(self.forms[at], "word"), rect.y + rect.height - 2
            sheet.text(x, rect.y + rect.height / 2, width, self.forms[at], "word", "text")
            sheet.target(rect._replace(x=x, width=width), None, f"{word.form}\n{wording.reading_lines(word.readings)}")
            if at in self.differing:
                sheet.line([(x, bottom), (x + width, bottom)], "bad", 2)
            self._draw_marks(after, rect._replace(x=x + width), sheet)

    def _draw_marks(self, marks: list[RowMark], line: Rect, sheet: Sheet) -> float:
        x, top, bottom = line.x, line.y + 3, line.y + line.height - 4
        for mark in marks:
            rect, text, ink = Rect(x, top, self._width(mark), bottom - top), self._label(mark), f"ink:{mark.label}"
            if mark.kind == "marker":
                sheet.box(Rect(x + 1, top, rect.width - 2, rect.height), f"fill:{mark.label}", ink, rect.height / 2)
            else:
                edge, serif = (x + 1, 3) if mark.kind == "open" else (x + BRACKET - 1, -3)
                sheet.line([(edge + serif, top), (edge, top), (edge, bottom), (edge + serif, bottom)], ink)
            sheet.text(
                x + BRACKET - (mark.kind == "open"),
                (top + bottom) / 2,
                self.fonts.width(text, "label"),
                text,
                "label",
                ink,
            )
            sheet.target(rect, mark.link, mark.tip)
            x += rect.width
        return x


def _add_gold(page: Page, moment: Moment, gold: GoldCheck, options: ResultOptions) -> None:
    sentence, count = moment.trace.result, len(gold.differences)
    how = [f"after {gold.upto}"] * bool(gold.upto) + ["lenient"] * gold.lenient + ["noun cores"] * gold.cores
    heading = [Cell("Gold", font="bold"), Cell(f"✓ {len(gold.right):,} agree{'s' * (len(gold.right) == 1)}", "good")]
    heading += [Cell(f"✗ {count:,} differ{'s' * (count == 1)}", "bad")] if count else []
    rows = [Row([*heading, Cell(", ".join(how), "muted")])]
    for key, difference in gold.keyed()[:MOST_LISTED]:
        about, ours, theirs = wording.difference_parts(sentence, difference)
        cells = [Cell(key, "bad", "label"), Cell(about, font="bold")]
        if difference.ours:
            cells += [Cell(ours, "bad"), Cell("· gold:" if theirs else "· not in the gold", "muted"), Cell(theirs)]
            cells += [rule_cell(difference.ours.rule)._replace(font="small")]
        else:
            cells += [Cell("missed:", "muted"), Cell(theirs)]
        if difference.gold and not page.fonts.whole:
            cells += [Cell("why?", "accent", "small", Link(value=Why(difference)))]
        cells += [Cell("new", "warning", "label")] if difference.word in options.new else []
        chosen, tip = difference == options.chosen, f"{wording.difference_text(sentence, difference)} (key {key})"
        rows.append(Row(cells, Link(value=difference), "selection" * chosen, tip, focus=chosen))
    page.picture.height += 3
    page.columns(rows, NARROWEST_DIFFERENCE * page.fonts.unit)
    if count > MOST_LISTED:
        page.paragraph(Cell(f"… and {count - MOST_LISTED:,} more", "muted"))


def _add_relations(page: Page, moment: Moment) -> None:
    sentence, rows = moment.trace.result, []
    for relation in sentence.relations[:MOST_LISTED]:
        words = wording.arguments(sentence, relation)
        link = Link(relation.rule, value=relation)
        rows.append(
            Row(
                [Cell(relation.type, f"ink:{relation.type}", "label"), Cell(words), VERDICTS[moment.look_of(relation)]],
                link,
                tip=f"by {relation.rule}",
            )
        )
    for template in sentence.templates[:MOST_LISTED]:
        cells = [Cell(template.type, f"ink:{template.type}", "label"), Cell(wording.slots(template))]
        rows.append(Row(cells, Link(template.rule), tip=f"by {template.rule}"))
    if rows:
        page.gap()
        page.columns(rows, (17 if not sentence.templates else 40) * page.fonts.unit)
