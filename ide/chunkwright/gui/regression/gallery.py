"""Sentences in two versions, one above the other, with links to the debugger and the rules."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from chunkwright.evaluation.diff.sentences import Edit
from chunkwright.evaluation.regression.excerpts import differences
from chunkwright.gui import registry
from chunkwright.gui.pictures.canvas import Canvas
from chunkwright.gui.pictures.fonts import Fonts
from chunkwright.gui.pictures.page import MARGIN, Cell, Page, rule_cell
from chunkwright.gui.pictures.scripts import in_direction, runs_right_to_left
from chunkwright.gui.pictures.shapes import Link, Picture, Rect, Sheet, Strip, lines_of
from chunkwright.gui.regression.alignment import AlignedToken, Pair, abridged, aligned
from chunkwright.gui.session import Session
from chunkwright.gui.workspace.state import Place, Selection
from chunkwright.model.analysis import Analysis

FIRST, MORE = 8, 20


class Versions(NamedTuple):
    """One aspect of a sentence, such as its brackets. With one title, there is only the `top` version.

    The words of a `whole` version are those of the sentence, so they link to it."""

    titles: Sequence[str]
    top: str
    bottom: str
    aspect: str = "brackets"
    whole: bool = True


@dataclass(frozen=True, eq=False)
class Exhibit:
    """The debugger opens at `place`, with `selection` and at `rule`. Of a long sentence, only the differences
    show at first, or if it is `focused` only the selection.
    """

    place: Place
    heading: Sequence[Cell]
    versions: Sequence[Versions]
    notes: Sequence[Sequence[Cell]] = ()
    selection: Selection | None = None
    rule: str | None = None
    focused: bool = False

    @property
    def text(self) -> str:
        lines = [" ".join(cell.text for cell in cells) for cells in (self.heading, *self.notes)]
        for own in self.versions:
            lines += [f"{title}: {text}" for title, text in zip(own.titles, (own.top, own.bottom), strict=False)]
        return "\n".join(lines)


def changes(before: Analysis, after: Analysis, index: int, titles: Sequence[str]) -> list[Versions]:
    found = differences(before, after, index)
    return [Versions(titles, old, new, aspect, aspect == "brackets") for aspect, old, new in found]


def edit_cells(edits: Sequence[Edit]) -> list[Cell]:
    names = [Cell(it.rule) if it.kind == "removed" else rule_cell(it.rule) for it in edits]
    return [cell for name, edit in zip(names, edits, strict=True) for cell in (name, Cell(f"({edit.kind})", "muted"))]


def action_cell(text: str, act: Callable[[], object]) -> Cell:
    return Cell(text, "accent", link=Link(value=act))


class Gallery(Canvas):
    """Exhibits are made as they are asked for, a few at a time."""

    def __init__(self, session: Session, name: str) -> None:
        super().__init__(session.theme, name)
        self._session = session
        self.exhibits: list[Exhibit] = []
        self._count, self._lead = 0, list[Sequence[Cell]]()
        self._make: Callable[[int], Exhibit] | None = None
        self._pairs: dict[Versions, list[Pair]] = {}
        self._unfolded: set[Exhibit] = set()
        self._awaited: tuple[Place, Selection] | None = None
        self.followed.connect(self._follow)
        session.trace_changed.connect(self._traced)

    def say(self, text: str) -> None:
        self.show_exhibits(0, None, [[Cell(text, "muted")]])

    def show_exhibits(
        self, count: int, make: Callable[[int], Exhibit] | None, lead: Sequence[Sequence[Cell]] = ()
    ) -> None:
        """If they start with the same sentence as before, as after an edit, the view stays where it is."""
        same = bool(self.exhibits and make and count and make(0).place == self.exhibits[0].place)
        shown = max(len(self.exhibits) * same, FIRST)
        self._count, self._make, self._lead = count, make, list(lead)
        self.exhibits, self._pairs, self._unfolded = [], {}, set()
        self._extend(shown, from_top=not same)

    def _extend(self, more: int, from_top: bool = False) -> None:
        if self._make:
            self.exhibits += map(self._make, range(len(self.exhibits), min(len(self.exhibits) + more, self._count)))
        told = [" ".join(cell.text for cell in cells) for cells in self._lead] + [it.text for it in self.exhibits]
        self.show_layout(self._page, "\n".join(told), from_top)

    def _unfold(self, exhibit: Exhibit) -> None:
        self._unfolded.add(exhibit)
        self._extend(0)

    def _page(self, fonts: Fonts, width: float) -> Picture:
        page = Page(fonts, width)
        for cells in self._lead:
            page.paragraph(*cells)
        for exhibit in self.exhibits:
            page.gap()
            debug = partial(self._session.debug, exhibit.place, exhibit.selection, exhibit.rule)
            page.paragraph(*exhibit.heading, Cell("·", "faint"), action_cell("Debug", debug))
            for versions in exhibit.versions:
                if versions.aspect != "brackets":
                    page.paragraph(Cell(versions.aspect, "muted", "small"))
                self._add_versions(page, exhibit, versions)
            for cells in exhibit.notes:
                page.paragraph(*cells)
        if rest := self._count - len(self.exhibits):
            page.gap()
            page.paragraph(action_cell(f"Show {min(rest, MORE)} more of {rest:,}", partial(self._extend, MORE)))
        return page.finished()

    def _add_versions(self, page: Page, exhibit: Exhibit, versions: Versions) -> None:
        fonts, picture, space = page.fonts, page.picture, page.fonts.unit * 0.45
        if versions not in self._pairs:
            calls = versions.aspect in ("relations", "templates")
            pairs = aligned(versions.top, versions.bottom if versions.titles[1:] else versions.top, calls)
            self._pairs[versions] = pairs or [Pair(AlignedToken("none"), AlignedToken("none"))]
        pairs = self._pairs[versions]
        if exhibit not in self._unfolded:
            context = max(5, int(page.room / fonts.unit / 6))
            pairs = abridged(pairs, context, exhibit.selection if exhibit.focused and versions.whole else None)
        indent = max(fonts.width(title, "small") for title in (*versions.titles, "expected")) + fonts.unit * 0.8
        room = max(page.room - indent, 4 * fonts.unit)
        widths = [min(max(fonts.width(it.text, _font(it, pair)) for it in pair if it), room) + space for pair in pairs]
        backwards = runs_right_to_left(it.text for pair in pairs for it in pair if it and it.kind == "word")
        for line in lines_of(widths, room + space):
            top, columns = picture.height, [(pairs[at], widths[at] - space) for at in line]
            picture.height += (len(versions.titles) * 1.4 + 0.35) * fonts.unit
            draw = partial(self._draw, exhibit, versions, columns, MARGIN + indent, top)
            picture.strips.append(Strip(top, picture.height, draw, picture.width if backwards else None))

    def _draw(
        self,
        exhibit: Exhibit,
        versions: Versions,
        columns: list[tuple[Pair, float]],
        x: float,
        top: float,
        sheet: Sheet,
    ) -> None:
        fonts, backwards = self.fonts, sheet.mirror is not None
        height = 1.4 * fonts.unit
        for side, title in enumerate(versions.titles):
            sheet.text(MARGIN, top + (side + 0.5) * height, fonts.width(title, "small"), title, "small", "muted")
        for pair, width in columns:
            for side, token in enumerate(pair[: len(versions.titles)]):
                rect = Rect(x - 2, top + side * height + 1, width + 4, height - 2)
                if pair.differs:
                    sheet.box(rect, "highlight" if token else "", "warning" if token else "border", 3)
                if token:
                    font = _font(token, pair)
                    text = fonts.fitted(_shown(token, backwards), font, width + 1)
                    color = {"word": "text", "gap": "accent"}.get(token.kind, f"ink:{token.label}")
                    sheet.text(x, rect.y + rect.height / 2, fonts.width(text, font), text, font, color)
                    if token.kind == "gap":
                        sheet.target(rect, Link(value=partial(self._unfold, exhibit)), "Show the whole sentence")
                    elif token.words and versions.whole:
                        self._link(sheet, rect, exhibit.place, token, versions.titles[side] in ("actual", "now"))
            x += width + fonts.unit * 0.45

    def _link(self, sheet: Sheet, rect: Rect, place: Place, token: AlignedToken, built: bool) -> None:
        words = token.words
        assert words
        if token.kind == "word" or words.end > len(place.corpus.ids_of(place.index)):
            return
        act = self._show_maker if built else self._show_words
        tip = "Go to the rule that built this phrase" if built else "Select these words in the debugger"
        sheet.target(rect, Link(value=partial(act, place, words)), tip)

    def _show_maker(self, place: Place, words: Selection) -> None:
        """The rule is read off the sentence's trace, so that comes first."""
        self._awaited = place, words
        self._session.go_to(place, words)

    def _traced(self) -> None:
        traced, awaited, self._awaited = self._session.workspace.traced, self._awaited, None
        if traced and awaited and traced.place == awaited[0]:
            place, words = awaited
            made = (it for level in traced.trace.levels for it in level.after.phrases)
            if rule := next((it.rule for it in made if Selection(it.start, it.end, it.label) == words), None):
                self._session.go_to(place, words, rule)
            else:
                self._session.ask_panel(registry.DEBUGGER)

    def _show_words(self, place: Place, words: Selection) -> None:
        self._session.debug(place, Selection(words.start, words.end))

    def _follow(self, link: Link) -> None:
        if link.rule:
            self._session.show_rule(link.rule)
        elif callable(link.value):
            link.value()


def _font(token: AlignedToken, pair: Pair) -> str:
    return "label" if token.kind != "word" else "bold" if pair.differs else "plain"


def _shown(token: AlignedToken, backwards: bool) -> str:
    if not token.label or not backwards:
        return in_direction(token.text, backwards)
    return f"{token.text[1:]}]" if token.kind == "open" else f"[{token.text[:-1]}"
