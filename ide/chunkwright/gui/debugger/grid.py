"""The view "Levels": one row a level with the words in columns, wrapped into bands."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import accumulate

from chunkwright.gui.debugger import wording
from chunkwright.gui.debugger.changes import LevelRow, Note, RowMark
from chunkwright.gui.debugger.moments import Moment
from chunkwright.gui.pictures.fonts import Fonts
from chunkwright.gui.pictures.scripts import in_direction, runs_right_to_left
from chunkwright.gui.pictures.shapes import Link, Picture, Rect, Sheet, Strip, lines_of
from chunkwright.gui.widgets.plain import counted
from chunkwright.gui.workspace.state import Position
from chunkwright.model.sentences import Sentence

FEW_LEVELS = 6
LONGEST_WORD, LONGEST_TITLE, LONGEST_LABEL, LONGEST_NOTES = 20, 9, 12, 7
"""In units of the font."""
NOTE_STYLES = {"tag": ("small", "muted"), "lost": ("gone", "bad"), "gained": ("small", "good")}
BRACKET = 7


@dataclass(frozen=True)
class GridOptions:
    """Without `idle_levels`, a long sentence or cascade leaves out the rows in which nothing changes."""

    notes: bool = True
    idle_levels: bool = False
    one_level: bool = False


def shown_forms(moment: Moment, fonts: Fonts) -> tuple[list[str], bool]:
    """The words as they are drawn, and whether they run from right to left."""
    forms = [word.form for word in moment.sentence.tokens]
    backwards = runs_right_to_left(forms)
    return [fonts.fitted(in_direction(it, backwards), "word", fonts.most(LONGEST_WORD)) for it in forms], backwards


def grid_picture(moment: Moment, options: GridOptions, fonts: Fonts, width: float) -> Picture:
    return Grid(moment, options, fonts, width).picture()


class Grid:
    def __init__(self, moment: Moment, options: GridOptions, fonts: Fonts, width: float) -> None:
        self.moment, self.options, self.fonts, self.width = moment, options, fonts, width
        self.forms, self.backwards = shown_forms(moment, fonts)
        self.widths = [fonts.width(form, "word") for form in self.forms]
        self.line, self.note_line = round(fonts.unit * 1.55), round(fonts.unit * 0.93)
        titles = max(fonts.width(row.title, "bold") for row in moment.rows)
        self.margin = min(titles, fonts.most(LONGEST_TITLE)) + 2 * fonts.unit
        # As long as the sentence fits on a line, closing brackets repeat their labels and notes are written out.
        if sum(self.widths) > width or not self._measure(True, 3 * LONGEST_NOTES):
            self._measure(False, LONGEST_NOTES)

    def _measure(self, closing_labels: bool, longest_notes: int) -> bool:
        count, unit, self.closing_labels = len(self.forms), self.fonts.unit, closing_labels
        self._mark_widths: dict[tuple[str, str], float] = {}
        self.lefts, rights = [0.0] * count, self.widths[:]
        rows = [row for row in self.moment.rows if row.changed or row.level < 0]
        for row in (self.moment.row, *rows):
            for at, marks in row.before.items():
                self.lefts[at] = max(self.lefts[at], sum(map(self._width, marks)))
            for at, marks in row.after.items():
                rights[at] = max(rights[at], self.widths[at] + sum(map(self._width, marks)))
            for at, notes in row.notes.items() if self.options.notes else ():
                needed = sum(self.fonts.width(note.text, "small") + 4 for note in notes) - 4
                rights[at] = max(rights[at], min(needed, self.fonts.most(longest_notes)))
        self.columns = [left + right + unit * 0.55 for left, right in zip(self.lefts, rights, strict=True)]
        self.bands = lines_of(self.columns, self.width - self.margin, _nesting(self.moment.trace.result))
        self.starts = [
            x for band in self.bands for x in [*accumulate((self.columns[at] for at in band), initial=self.margin)][:-1]
        ]
        return len(self.bands) == 1

    def _label(self, mark: RowMark) -> str:
        hidden = mark.kind == "close" and not self.closing_labels
        return "" if hidden else self.fonts.fitted(mark.text, "label", self.fonts.most(LONGEST_LABEL))

    def _width(self, mark: RowMark) -> float:
        key = mark.kind, mark.text
        if key not in self._mark_widths:
            text = self.fonts.width(self._label(mark), "label")
            self._mark_widths[key] = text + (12 if mark.kind == "marker" else BRACKET + 3 if text else BRACKET)
        return self._mark_widths[key]

    def picture(self) -> Picture:
        moment, gap = self.moment, round(self.fonts.unit * 0.45)
        ends = [start + column for start, column in zip(self.starts, self.columns, strict=True)]
        picture = Picture(max(self.width, *ends) if ends else self.width, gap)
        airy = gap + 2 if len(self.bands) == 1 and len(moment.rows) <= FEW_LEVELS else 1
        for band in self.bands:
            top = picture.height
            rows = self._rows_in(band)
            for whole in rows:
                row = moment.row if whole.level == moment.row.level else whole
                noted = self.options.notes and any(at in it.notes for it in (row, whole) for at in band)
                y, picture.height = picture.height, picture.height + self.line + self.note_line * noted
                latest = row.level == max(it.level for it in rows if it.level <= moment.row.level)
                draw = partial(self._draw_row, row, band, Rect(0, y, picture.width, picture.height - y), latest)
                picture.strips.append(Strip(y, picture.height, draw, faded=row.level > moment.row.level))
                if row is moment.row and moment.position and (moment.step is None or self._focused_word() in band):
                    start, at = max(top, y - 4 * self.line), max(self._focused_word(), band.start)
                    picture.focus.append(Rect(self.starts[at] if moment.step else 0, start, 1, picture.height - start))
                picture.height += airy * (whole is not rows[-1])
            picture.words += [Rect(self.starts[at] - 3, top, self.columns[at], picture.height - top) for at in band]
            picture.height += gap
            if band is not self.bands[-1]:
                y, picture.height = picture.height, picture.height + gap
                picture.strips.append(Strip(y, y, partial(_divide, y, picture.width)))
        if self.backwards:
            picture.mirror()
        return picture

    def _focused_word(self) -> int:
        step, item = self.moment.step, self.moment.item
        return min(len(self.forms) - 1, 0 if step is None else step.start if item is None else step.items[item].start)

    def _rows_in(self, band: range) -> Sequence[LevelRow]:
        rows = self.moment.rows
        if self.options.one_level:
            return [rows[self.moment.row.level + 1]]
        if self.options.idle_levels or (len(self.bands) == 1 and len(rows) <= FEW_LEVELS + 1):
            return rows
        current = self.moment.row.level if self.moment.position else -1
        return [row for row in rows if row.level in (-1, current) or not row.changed.isdisjoint(band)]

    def _draw_row(self, row: LevelRow, band: range, rect: Rect, latest: bool, sheet: Sheet) -> None:
        """Words stand out in the input, where the level changed them, and in the `latest` row so far."""
        fonts, y = self.fonts, rect.y + self.line / 2
        self._draw_title(row, rect, sheet)
        edges = self._draw_marks(row, band, y, sheet)
        for phrase in row.new:
            if phrase.start < band.stop and band.start < phrase.end:
                left, right = (edges.get((kind, phrase.depth, at)) for kind, at in _ends(phrase.start, phrase.end))
                ground = self._between(band, left, right, y)
                sheet.box(ground, f"fill:{phrase.label}", radius=3)
        if row is self.moment.row and self.moment.step:
            self._draw_match(band, rect, edges, sheet)
        for at in band:
            x, color = (
                self.starts[at] + self.lefts[at],
                "text" if latest or row.level < 0 or at in row.changed else "muted",
            )
            sheet.text(x, y, self.widths[at], self.forms[at], "word", color)
            word = row.sentence.tokens[at]
            tip = f"{word.form}\n{wording.reading_lines(word.readings)}"
            sheet.target(Rect(x, rect.y, self.widths[at], self.line), None, tip)
            if self.options.notes and at in row.notes:
                room = self.columns[at] - self.lefts[at] - fonts.unit * 0.5
                self._draw_notes(row.notes[at], Rect(x, rect.y + self.line - 1, room, self.note_line), sheet)

    def _draw_title(self, row: LevelRow, rect: Rect, sheet: Sheet) -> None:
        current = row is self.moment.row and self.moment.position is not None
        font = "bold" if current else "plain"
        if current:
            sheet.box(rect, "alternate")
            sheet.box(rect._replace(width=3), "accent")
        title = self.fonts.fitted(row.title, font, self.margin - 1.5 * self.fonts.unit)
        color = "accent" if current else "muted"
        sheet.text(9, rect.y + self.line / 2, self.fonts.width(title, font), title, font, color)
        steps = self.moment.trace.levels[row.level].steps if row.level >= 0 else ()
        tip = f"{row.title}: {counted(len(steps), 'match', 'matches')}" if row.level >= 0 else "Before the first level"
        sheet.target(Rect(3, rect.y, self.margin - self.fonts.unit, self.line), Link(position=Position(row.level)), tip)

    def _draw_marks(self, row: LevelRow, band: range, y: float, sheet: Sheet) -> dict[tuple[str, float, int], float]:
        """Gives the outer edge of each bracket, by kind, depth and word."""
        edges: dict[tuple[str, float, int], float] = {}
        for at in band:
            word = self.starts[at] + self.lefts[at]
            before, after = row.before.get(at, ()), row.after.get(at, ())
            for marks, x in ((before, word - sum(map(self._width, before))), (after, word + self.widths[at])):
                for mark in marks:
                    rect = Rect(x, y - self.line / 2 + 2, self._width(mark), self.line - 4)
                    self._draw_mark(mark, rect, sheet)
                    edges[mark.kind, mark.depth, at] = x if mark.kind == "open" else x + rect.width
                    x += rect.width
        return edges

    def _draw_mark(self, mark: RowMark, rect: Rect, sheet: Sheet) -> None:
        text, font, color = self._label(mark), "label" if mark.new else "small", f"ink:{mark.label}"
        width, (x, top, room, height) = self.fonts.width(text, font), rect
        if mark.kind == "marker":
            pill = Rect(x + 2, top + 1, room - 4, height - 2)
            sheet.box(pill, f"fill:{mark.label}" if mark.new else "", color, pill.height / 2)
        else:
            edge, serif = (x + 1, 4) if mark.kind == "open" else (x + room - 2 + mark.new, -3 - mark.new)
            corners = [(edge + serif, top), (edge, top), (edge, top + height - 1), (edge + serif, top + height - 1)]
            sheet.line(corners, color, 2 if mark.new else 1)
        shift = {"open": 0.5, "close": -0.5, "marker": 0}[mark.kind]
        sheet.text(x + (room - width) / 2 + shift, top + height / 2, width, text, font, color)
        sheet.target(rect, mark.link, mark.tip)

    def _between(self, band: range, left: float | None, right: float | None, y: float) -> Rect:
        """An end that lies in another band runs on to the edge of this one."""
        left = self.margin - 6 if left is None else left
        right = self.starts[band[-1]] + self.columns[band[-1]] if right is None else right
        return Rect(left, y - self.line / 2 + 1, right - left, self.line - 2)

    def _draw_match(self, band: range, rect: Rect, edges: dict[tuple[str, float, int], float], sheet: Sheet) -> None:
        """The match so far, and around it or its current item a frame."""
        step, item = self.moment.step, self.moment.item
        assert step
        framed = (step.start, step.end) if item is None else (step.items[item].start, step.items[item].end)
        for (start, end), fill, stroke in (((step.start, framed[1]), "highlight", ""), (framed, "", "warning")):
            start = min(start, len(self.forms) - 1)
            first, last = max(start, band.start), min(max(end, start + 1), band.stop) - 1
            if first <= last and not (fill and item is None and self.moment.row.new):
                lefts = [x for (kind, _, at), x in edges.items() if at == first and kind == "open"]
                rights = [x for (kind, _, at), x in edges.items() if at == last and kind == "close"]
                left = min([self.starts[first] + self.lefts[first], *lefts])
                right = max([self.starts[last] + self.lefts[last] + self.widths[last], *rights])
                if start >= end:
                    left, right = self.starts[first], self.starts[first] + self.lefts[first]
                sheet.box(Rect(left - 3, rect.y - 1, right - left + 6, self.line + 2), fill, stroke, 4)

    def _draw_notes(self, notes: Sequence[Note], rect: Rect, sheet: Sheet) -> None:
        x = rect.x
        for note in notes:
            font, color = NOTE_STYLES[note.kind]
            text = self.fonts.fitted(note.text, font, max(0, round(rect.x + rect.width - x + 1)))
            sheet.text(x, rect.y + rect.height / 2, self.fonts.width(text, font), text, font, color)
            x += self.fonts.width(text, font) + 4
        sheet.target(rect, None, "\n\n".join(dict.fromkeys(note.tip for note in notes)))


def _nesting(sentence: Sentence) -> list[int]:
    """How many phrases a break before each word would cut."""
    changes = [0] * (len(sentence.tokens) + 1)
    for phrase in sentence.phrases:
        changes[phrase.start + 1] += 1
        changes[phrase.end] -= 1
    return list(accumulate(changes))


def _ends(start: int, end: int) -> tuple[tuple[str, int], ...]:
    return ("open", start), ("close", end - 1)


def _divide(y: float, width: float, sheet: Sheet) -> None:
    sheet.line([(8, y), (width - 4, y)], "border")
