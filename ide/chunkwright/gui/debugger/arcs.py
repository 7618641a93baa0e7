"""The view "Arcs": relations above the words and outermost phrases below, wrapped where no arc crosses."""

from collections.abc import Iterator
from functools import partial
from itertools import accumulate, pairwise
from typing import NamedTuple

from chunkwright.gui.debugger import wording
from chunkwright.gui.debugger.changes import RowMark
from chunkwright.gui.debugger.grid import LONGEST_LABEL, shown_forms
from chunkwright.gui.debugger.hindsight import earlier_signs
from chunkwright.gui.debugger.moments import MARKS, Look, Moment, colors_of
from chunkwright.gui.pictures.fonts import Fonts
from chunkwright.gui.pictures.shapes import Link, Picture, Rect, Sheet, Strip, lines_of
from chunkwright.model.sentences import Phrase

MARGIN = 10


class Arc(NamedTuple):
    """A relation with one argument is an arrow from above, whose `source` is its `target`."""

    source: int
    target: int
    text: str
    label: str
    look: Look
    link: Link
    tip: str
    height: int = 1

    @property
    def span(self) -> tuple[int, int]:
        return min(self.source, self.target), max(self.source, self.target)


def arcs_picture(moment: Moment, fonts: Fonts, width: float) -> Picture:
    return Arcs(moment, fonts).picture(width)


def _own_arcs(moment: Moment) -> Iterator[Arc]:
    """Of a relation with several arcs, that to its dependent has its name, and is the one that is scored."""
    types = moment.presentation.relations
    for relation in moment.sentence.relations:
        head, roles = wording.governor(relation, types), wording.roles(relation, types)
        dependent = wording.arc_ends(relation, types)[1]
        verdict = moment.traced.gold and moment.traced.gold.verdict(relation, moment.presentation)
        tip = f"{wording.relation_text(moment.sentence, relation)}\nby {relation.rule}"
        if verdict:
            tip += "\n" + (wording.difference_text(moment.sentence, verdict[1]) if verdict[1] else "as in the gold")
        for index in [at for at in range(len(relation.args)) if at != head] or [head]:
            ends, link = (relation.args[head], relation.args[index]), Link(relation.rule, value=relation)
            if ends[1] == dependent:
                yield Arc(*ends, relation.type, relation.type, moment.look_of(relation), link, tip)
            else:
                yield Arc(*ends, roles[index] or f"{relation.type} {index + 1}", relation.type, "", link, tip)


def _other_arcs(moment: Moment, for_paper: bool) -> Iterator[Arc]:
    """The gold's that the grammar lacks and, on the screen, those that it made before."""
    gold, earlier = moment.traced.gold, moment.traced.earlier
    for difference in gold.differences if gold and gold.arcs else ():
        if unit := difference.gold:
            tip = wording.difference_text(moment.sentence, difference)
            yield Arc(unit.second, unit.first, f"gold {unit.label}", "", "gold", Link(value=difference), tip)
    for sign in earlier_signs(earlier, moment.presentation) if earlier and not for_paper else ():
        if sign.kind == "arc" and sign.link:
            yield Arc(sign.first, sign.last, f"was {sign.text}", "", "earlier", sign.link, sign.tip)


def _arcs(moment: Moment, fonts: Fonts) -> list[Arc]:
    """Shorter arcs lie lower, and each lies above those that it overlaps."""
    flat = [
        arc._replace(text=MARKS.get(arc.look, "") + fonts.fitted(arc.text, "label", fonts.most(LONGEST_LABEL)))
        for arc in (*_own_arcs(moment), *(_other_arcs(moment, fonts.whole) if moment.position is None else ()))
    ]
    heights, arcs = [0] * (2 * len(moment.sentence.tokens)), []
    for arc in sorted(flat, key=lambda arc: arc.span[1] - arc.span[0] or len(heights)):
        first, last = arc.span
        covered = slice(2 * first + 1, 2 * last) if first < last else slice(max(0, 2 * first - 1), 2 * first + 2)
        height = max(heights[covered]) + 1
        heights[covered] = [height] * len(heights[covered])
        arcs.append(arc._replace(height=height))
    return arcs


class Arcs:
    def __init__(self, moment: Moment, fonts: Fonts) -> None:
        self.moment, self.fonts, self.arcs = moment, fonts, _arcs(moment, fonts)
        self.forms, self.backwards = shown_forms(moment, fonts)
        self.storey = round(fonts.unit * 1.45)
        self.widths = [fonts.width(form, "word") + fonts.unit for form in self.forms]
        self.outermost = [phrase for phrase in moment.sentence.phrases if phrase.depth == 0]
        for phrase in self.outermost:
            self._widen(
                phrase.start,
                phrase.end,
                min(fonts.width(self._mark(phrase).text, "label"), fonts.most(LONGEST_LABEL)) + 12,
            )
        for arc in self.arcs:
            first, last = arc.span
            outside = (self.widths[first] + self.widths[last]) / 2 if first < last else 0
            self._widen(first, last + 1, fonts.width(arc.text, "label") + 2.2 * fonts.unit * bool(outside) + outside, 2)
        self.middles: list[float] = []

    def _mark(self, phrase: Phrase) -> RowMark:
        return next(it for it in self.moment.row.before[phrase.start] if it.kind == "open")

    def _widen(self, start: int, end: int, needed: float, eagerness: int = 1) -> None:
        lacking = (needed - sum(self.widths[start:end])) * (eagerness if end - start > 1 else 1)
        for at in range(start, end) if lacking > 0 else ():
            self.widths[at] += lacking / (end - start)

    def picture(self, width: float) -> Picture:
        unit, picture = self.fonts.unit, Picture(width, MARGIN)
        spans = [arc.span for arc in self.arcs] + [(phrase.start, phrase.end - 1) for phrase in self.outermost]
        joined = {at for first, last in spans for at in range(first + 1, last + 1)}
        cuts = [at for at in range(len(self.forms) + 1) if at not in joined]
        for line in lines_of([sum(self.widths[start:end]) for start, end in pairwise(cuts)], width - 2 * MARGIN):
            band, top = range(cuts[line.start], cuts[line.stop]), picture.height
            base = top + max((arc.height for arc in self.arcs if arc.source in band), default=0) * self.storey + unit
            picture.height = base + unit * 3
            edges = list(accumulate((self.widths[at] for at in band), initial=float(MARGIN)))
            picture.words += [Rect(x, base - unit * 0.7, right - x, unit * 1.5) for x, right in pairwise(edges)]
            picture.width = max(picture.width, edges[-1] + MARGIN - 0.01)
            picture.strips.append(Strip(top, picture.height, partial(self._draw, band, base)))
        self.middles = [rect.x + rect.width / 2 for rect in picture.words]
        if self.moment.step and picture.words:
            picture.focus_on_word(self.moment.step.start, 3 * self.storey)
        if self.backwards:
            picture.mirror()
        return picture

    def _draw(self, band: range, base: float, sheet: Sheet) -> None:
        fonts, step = self.fonts, self.moment.step
        for at in band:
            width = fonts.width(self.forms[at], "word")
            if step and step.start <= at < step.end:
                left = self.middles[at] - self.widths[at] / 2
                sheet.box(Rect(left, base - fonts.unit * 0.7, self.widths[at], fonts.unit * 1.5), "highlight")
            sheet.text(self.middles[at] - width / 2, base, width, self.forms[at], "word", "text")
        for phrase in self.outermost:
            if phrase.start in band:
                mark = self._mark(phrase)
                left = self.middles[phrase.start] - self.widths[phrase.start] / 2 + 3
                rect = Rect(left, base + fonts.unit * 0.9, sum(self.widths[phrase.start : phrase.end]) - 6, fonts.unit)
                self._draw_label(fonts.fitted(mark.text, "label", rect.width), *colors_of(phrase.label), rect, sheet)
                sheet.target(rect, mark.link, mark.tip)
        for arc in self.arcs:
            if arc.source in band:
                self._draw_arc(arc, base - fonts.unit * 0.8, sheet)

    def _draw_arc(self, arc: Arc, floor: float, sheet: Sheet) -> None:
        unit, missed, (ink, fill) = self.fonts.unit, arc.look in ("gold", "earlier"), colors_of(arc.label, arc.look)
        x, y, width = self.middles[arc.target], floor - arc.height * self.storey, self.fonts.width(arc.text, "label")
        if arc.source == arc.target:
            middle = x
            sheet.line([(x, y + unit / 2), (x, floor - 5)], ink, 1, dashed=missed)
        else:
            way = 1 if arc.source < arc.target else -1
            start = self.middles[arc.source] + way * max(3, unit * 0.9 - 3 * arc.height)
            middle, bend = (start + x) / 2, way * 8
            for foot, low, turn, end in ((start, floor, bend, -way), (x, floor - 5, -bend, way)):
                inner = middle + end * (width / 2 + 4)
                points = [(foot, low), *[(foot, y + 8)] * 3, (foot, y), (foot, y), (foot + turn, y), *[(inner, y)] * 3]
                sheet.line(points, ink, 1.3, curved=True, dashed=missed)
        sheet.arrowhead((x, floor - 7), (x, floor), ink)
        rect = Rect(middle - width / 2 - 4, y - unit / 2, width + 8, unit)
        self._draw_label(arc.text, ink, fill, rect, sheet)
        sheet.target(rect, arc.link, arc.tip)

    def _draw_label(self, text: str, ink: str, fill: str, rect: Rect, sheet: Sheet) -> None:
        width = self.fonts.width(text, "label")
        sheet.box(rect, fill, radius=3)
        sheet.text(rect.x + (rect.width - width) / 2, rect.y + rect.height / 2, width, text, "label", ink)
