"""Puts one of the views of the current moment on the canvas."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from chunkwright.gui.debugger.arcs import arcs_picture
from chunkwright.gui.debugger.grid import GridOptions, grid_picture
from chunkwright.gui.debugger.moments import Moment
from chunkwright.gui.debugger.sentence_canvas import SentenceCanvas
from chunkwright.gui.debugger.tables import matches_picture, relations_picture
from chunkwright.gui.debugger.tree import tree_picture
from chunkwright.gui.jobs import SENTENCE
from chunkwright.gui.pictures.canvas import Layout
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.hint import Hinted

if TYPE_CHECKING:
    from chunkwright.gui.debugger.automaton import Walk

LEVELS, TREE, ARCS, RELATIONS, MATCHES, AUTOMATON = VIEWS = (
    "Levels",
    "Tree",
    "Arcs",
    "Relations",
    "Matches",
    "Automaton",
)


class Views(Hinted):
    def __init__(self, session: Session) -> None:
        self.canvas = SentenceCanvas(session)
        super().__init__(self.canvas)
        self._session, self._workspace = session, session.workspace
        self._showing: tuple[object, ...] = ()

    def present(self, view: str, moment: Moment, options: GridOptions, whole_automaton: bool) -> None:
        self._forget_automaton()
        sentence = moment.sentence
        later = "" if moment.position is None else " yet"
        if view == AUTOMATON:
            self._draw_automaton(moment, whole_automaton)
        elif view == RELATIONS and not (sentence.relations or sentence.templates):
            self.set_hint(f"No relations or templates here{later}. Rules make them with the actions relate and emit.")
        elif view == ARCS and not moment.trace.result.relations and not sentence.relations:
            self.set_hint("This sentence has no relations. Rules make them with an action such as relate SUBJ(n, v).")
        elif view == MATCHES and not moment.trace.steps:
            self.set_hint("No rule matches in this sentence. Select some words under Levels, and ask “Why not?”.")
        elif view == LEVELS:
            self._show(view, moment, partial(grid_picture, moment, options))
        else:
            pictures = {TREE: tree_picture, ARCS: arcs_picture, RELATIONS: relations_picture, MATCHES: matches_picture}
            self._show(view, moment, partial(pictures[view], moment))

    def clear(self, hint: str, button: str = "", action: Callable[[], object] | None = None) -> None:
        self._forget_automaton()
        self.set_hint(hint, button, action)

    def _forget_automaton(self) -> None:
        for key in ("walk", "graphviz"):
            self._session.jobs.cancel(key)

    def _show(self, view: str, moment: Moment, layout: Layout, subject: object = None) -> None:
        showing = view, subject or [word.form for word in moment.sentence.tokens], moment.position
        other, moved = showing[:2] != self._showing[:2], showing != self._showing
        self._showing = showing
        self.set_hint("")
        self.canvas.show_layout(layout, moment.brackets, from_top=other)
        if other:
            self.canvas.reveal_selection()
        if moved:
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

        def work(_: object) -> "Walk":
            from chunkwright.gui.debugger.automaton import walk_of

            return walk_of(moment, attempt, selection, rule, whole)

        done = partial(self._place_automaton, moment)
        self._session.jobs.start("walk", work, done, lane=SENTENCE, until_edit=False, failed=self.set_hint)

    def _place_automaton(self, moment: Moment, walk: "Walk") -> None:
        from chunkwright.gui.debugger.automaton import automaton_picture, dot_source, place

        source = dot_source(walk, self.canvas.fonts)
        self._session.jobs.start(
            "graphviz",
            lambda _: place(source),
            lambda placement: self._show(AUTOMATON, moment, partial(automaton_picture, walk, placement), walk.graph),
            until_edit=False,
            failed=self.set_hint,
        )
