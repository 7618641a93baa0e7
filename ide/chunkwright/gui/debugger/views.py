"""Puts one of the views of the current moment on the canvas."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from chunkwright.gui import registry
from chunkwright.gui.debugger.arcs import arcs_picture
from chunkwright.gui.debugger.cascade import CascadeOptions, cascade_picture
from chunkwright.gui.debugger.grid import GridOptions, grid_picture
from chunkwright.gui.debugger.moments import Moment
from chunkwright.gui.debugger.overview import Overview
from chunkwright.gui.debugger.result import ResultOptions, result_picture
from chunkwright.gui.debugger.result_canvas import ResultCanvas
from chunkwright.gui.debugger.sentence_canvas import SentenceCanvas
from chunkwright.gui.debugger.tables import matches_picture, relations_picture
from chunkwright.gui.debugger.tree import tree_picture
from chunkwright.gui.jobs import SENTENCE
from chunkwright.gui.pictures.canvas import Layout
from chunkwright.gui.pictures.fonts import Fonts, fonts_of
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.hint import Hinted

if TYPE_CHECKING:
    from chunkwright.gui.debugger.automaton import Walk

CASCADE, LEVELS, TREE, ARCS, RELATIONS, MATCHES, AUTOMATON = VIEWS = (
    "Cascade",
    "Levels",
    "Tree",
    "Arcs",
    "Relations",
    "Matches",
    "Automaton",
)
LARGEST_RESULT = 0.45
"""The share of the view's height that the result and the gold may take."""


def empty_hint(session: Session) -> tuple[str, str, Callable[[], object] | None]:
    """Why there is no sentence to show, and a button that helps."""
    workspace = session.workspace
    if workspace.place is None:
        hint = "Open a text, or type a sentence, to watch the grammar work on it."
        return hint, "Type a sentence", lambda: session.ask_panel(registry.DEBUGGER, lambda it: it.type_sentence())
    if workspace.stale:
        return "The brackets appear here once the grammar has no errors.", "", None
    return "Running the grammar…" if workspace.documents else "Open a grammar to run on this text.", "", None


class Views(Hinted):
    """`folds` has the levels that the user opened or closed."""

    def __init__(self, session: Session) -> None:
        super().__init__(QWidget())
        self.canvas, self.result = SentenceCanvas(session, "The current sentence"), ResultCanvas(session, brief=True)
        self.overview = Overview(session, self.canvas)
        self.folds: dict[str, bool] = {}
        self._session, self._workspace = session, session.workspace
        self._showing: tuple[object, ...] = ()
        self._cascade: object = None
        self._walk: Walk | None = None
        layout = QVBoxLayout(self.content)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(1)
        for widget in (self.overview, self.canvas, self.result):
            layout.addWidget(widget, int(widget is self.canvas))
        self.result.laid_out.connect(self._fit_result)
        self.canvas.laid_out.connect(self._show_overview)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_result()

    def _fit_result(self) -> None:
        wanted = math.ceil(self.result.picture.height) + 2 * self.result.frameWidth()
        self.result.setFixedHeight(max(24, min(wanted, int(self.height() * LARGEST_RESULT))))

    def _show_overview(self) -> None:
        self.overview.setVisible(bool(self.canvas.picture.pinned[0]) and self.canvas.picture.width > self.width())

    def present(self, view: str, moment: Moment, options: GridOptions, whole_automaton: bool) -> None:
        self._forget_automaton()
        sentence, gold = moment.sentence, moment.traced.gold
        later = "" if moment.position is None else " yet"
        self.result.setVisible(view == CASCADE or (view == ARCS and bool(gold or moment.traced.earlier)))
        if not self.result.isHidden():
            self.result.show_moment(moment)
        if view == AUTOMATON:
            self._draw_automaton(moment, whole_automaton)
        elif view == RELATIONS and not (sentence.relations or sentence.templates):
            self.set_hint(f"No relations or templates here{later}. Rules make them with the actions relate and emit.")
        elif view == ARCS and not (moment.trace.result.relations or sentence.relations or (gold and gold.arcs)):
            self.set_hint("This sentence has no relations. Rules make them with an action such as relate SUBJ(n, v).")
        elif view == MATCHES and not moment.trace.steps:
            self.set_hint("No rule matches in this sentence. Select some words under Cascade, and ask “Why not?”.")
        elif view == CASCADE:
            self._show(view, moment, partial(cascade_picture, moment, self._cascade_options(options)))
        elif view == LEVELS:
            self._show(view, moment, partial(grid_picture, moment, options))
        else:
            pictures = {TREE: tree_picture, ARCS: arcs_picture, RELATIONS: relations_picture, MATCHES: matches_picture}
            self._show(view, moment, partial(pictures[view], moment))

    def _cascade_options(self, options: GridOptions) -> CascadeOptions:
        """A selected phrase or relation folds nothing: its sign would move from under the mouse."""
        selection, difference = self._workspace.selection, self._workspace.difference
        words = [] if selection is None or selection.label or self._workspace.relation else self._workspace.stretches
        return CascadeOptions(
            dict(self.folds), words, difference, options.idle_levels, options.one_level, options.notes
        )

    def for_paper(self, take: Callable[[Layout], object]) -> None:
        """Gives the view as a figure: the cascade with its result below, or the automaton placed for whole labels."""
        layout, moment, walk = self.canvas.layout_of, self.result.moment, self._walk
        if self._showing[0] == AUTOMATON and walk:
            self._place(walk, fonts_of(self._session.theme, whole=True), f"graphviz for figure {id(take)}", take)
        elif self._showing[0] == CASCADE and moment:
            options = ResultOptions(None, (), True)
            take(lambda fonts, width: result_picture(moment, options, fonts, width, layout(fonts, width)))
        else:
            take(layout)

    def clear(self, hint: str, button: str = "", action: Callable[[], object] | None = None) -> None:
        self._forget_automaton()
        self.set_hint(hint, button, action)

    def _forget_automaton(self) -> None:
        for key in ("walk", "graphviz"):
            self._session.jobs.cancel(key)

    def _show(self, view: str, moment: Moment, layout: Layout, subject: object = None) -> None:
        """Another sentence or view starts from the top, and a step scrolls to its match. An edit scrolls nothing."""
        forms, cascade = [word.form for word in moment.sentence.tokens], moment.traced.engine.cascade
        old, edited, selection = self._showing, cascade is not self._cascade, self._workspace.selection
        self._showing, self._cascade = (view, forms, subject, moment.position, selection), cascade
        other = self._showing[: 2 if edited else 3] != old[: 2 if edited else 3]
        self.set_hint("")
        self.canvas.show_layout(layout, moment.brackets, from_top=other)
        if other or (selection != old[4] and not (edited or self.canvas.dragging)):
            self.canvas.reveal_selection()
        if other or (not edited and (moment.position != old[3] or (selection != old[4] and moment.position is None))):
            self.canvas.reveal_focus()

    def _draw_automaton(self, moment: Moment, whole: bool) -> None:
        attempt, rules = self._workspace.attempt, [rule.name for rule in moment.traced.engine.cascade.rules]
        rule = self._workspace.rule if self._workspace.rule in rules else next(iter(rules), None)
        if rule is None:
            self.set_hint("Write a rule, and its automaton is drawn here.")
            return
        if self._showing[:1] != (AUTOMATON,):
            self._showing = ()
            self.set_hint("Drawing the automaton… The first one takes a few seconds.")
        attempt = attempt if attempt and attempt.asked in rules else None
        selection = self._workspace.selection

        def work(_: object) -> Walk:
            from chunkwright.gui.debugger.automaton import walk_of

            return walk_of(moment, attempt, selection, rule, whole)

        done = partial(self._place_automaton, moment)
        self._session.jobs.start("walk", work, done, lane=SENTENCE, until_edit=False, failed=self.set_hint)

    def _place_automaton(self, moment: Moment, walk: Walk) -> None:
        self._walk = walk
        self._place(
            walk, self.canvas.fonts, "graphviz", lambda layout: self._show(AUTOMATON, moment, layout, walk.graph)
        )

    def _place(self, walk: Walk, fonts: Fonts, key: str, take: Callable[[Layout], object]) -> None:
        from chunkwright.gui.debugger.automaton import automaton_picture, dot_source, place

        source = dot_source(walk, fonts)
        self._session.jobs.start(
            key,
            lambda _: place(source),
            lambda placement: take(partial(automaton_picture, walk, placement)),
            lane="graphviz",
            until_edit=False,
            failed=self.set_hint,
        )
