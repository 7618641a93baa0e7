"""Shows the selection and the match at the debugger's position. Whichever changed last comes first."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QVBoxLayout

from chunkwright.gui.inspector.facts import Facts, facts_of
from chunkwright.gui.inspector.intersection import add_attempt, add_match
from chunkwright.gui.inspector.readings import WordReading, add_gold, add_history, add_readings
from chunkwright.gui.inspector.what_if import ReadingsEditor
from chunkwright.gui.jobs import SENTENCE
from chunkwright.gui.panel import Panel
from chunkwright.gui.pictures.canvas import Canvas
from chunkwright.gui.pictures.fonts import Fonts
from chunkwright.gui.pictures.page import Cell, Page
from chunkwright.gui.pictures.shapes import Link, Picture
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.hint import Hinted
from chunkwright.gui.workspace.state import Selection
from chunkwright.model.trace import Explanation

ADVICE = "Click a word or a bracket to inspect it."


def inspection(
    facts: Facts,
    selection: Selection | None,
    ends: Sequence[int],
    arc_rule: str,
    attempt: Explanation | None,
    match_first: bool,
    fonts: Fonts,
    width: float,
) -> Picture:
    page, step = Page(fonts, width), facts.moment.step
    if selection is None and step is None:
        page.paragraph(Cell(ADVICE, "muted", "small"))
    words = selection or facts.default_selection()
    if words and not step:
        step = facts.match_relating(arc_rule, ends) if ends else facts.match_behind(words)
    match_first = match_first or (selection is None and facts.moment.step is not None)
    if words and not match_first:
        add_readings(page, facts, words, ends)
    if attempt:
        add_attempt(page, facts, attempt)
    elif step:
        add_match(page, facts, step)
    if words and match_first:
        add_readings(page, facts, words, ends)
    if words:
        add_gold(page, facts, words, ends)
        add_history(page, facts, words, ends)
    if not match_first:
        page.picture.focus = []
    return page.finished()


class InspectorPanel(Panel):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.facts: Facts | None = None
        self._stepped_last = False
        self._showing: tuple[object, ...] = ()
        self.canvas, self.editor = Canvas(self.theme, "Readings and agreement"), ReadingsEditor(session)
        self.page = Hinted(self.canvas)
        self.setFocusProxy(self.canvas)
        self.setMinimumWidth(160)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.page, 1)
        layout.addWidget(self.editor)
        self.canvas.followed.connect(self._follow_link)
        session.position_changed.connect(partial(self._note_last, True))
        session.selection_changed.connect(partial(self._note_last, False))
        self.follow(self._refresh, session.trace_changed, session.position_changed)
        self.follow(self._present, session.selection_changed, session.attempt_changed)

    def what_if(self) -> None:
        selection = self.workspace.selection
        if selection is None:
            self.session.message.emit("Select a word in the debugger first.")
        else:
            phrase = self.facts.phrase(selection) if self.facts else None
            self.editor.open(phrase.head if phrase else selection.start)

    def _note_last(self, stepped: bool) -> None:
        self._stepped_last = stepped

    def _follow_link(self, link: Link) -> None:
        if isinstance(link.value, WordReading):
            if self.facts and self.facts.moment.traced is self.workspace.traced:
                self.editor.open(*link.value)
        else:
            self.session.show_rule(link.rule)

    def _refresh(self) -> None:
        traced, position = self.workspace.traced, self.workspace.position
        if traced is None:
            self.session.jobs.cancel("facts")
            self._take(None)
        else:
            tagger = self.workspace.reading.tagger if self.workspace.reading else None
            self.session.jobs.start(
                "facts", lambda _: facts_of(traced, position, tagger), self._take, lane=SENTENCE, until_edit=False
            )

    def _take(self, facts: Facts | None) -> None:
        self.facts = facts
        self._present()

    def _present(self) -> None:
        facts, selection, attempt = self.facts, self.workspace.selection, self.workspace.attempt
        if facts is None:
            self.page.set_hint("The readings of a word appear here once the debugger shows a sentence.")
        elif facts.moment.traced is not self.workspace.traced:
            return
        else:
            match_first = attempt is not None or (self._stepped_last and facts.moment.step is not None)
            cascade, step = facts.moment.traced.engine.cascade, (facts.moment.position, attempt and attempt.asked)
            old, self._showing = self._showing, (facts.moment.traced.place, selection, cascade, step)
            moved = old[:2] != self._showing[:2] or (old[2] is cascade and old[3] != step)
            arc = self.workspace.relation or (self.workspace.difference and self.workspace.difference.ours)
            ends, arc_rule = self.workspace.ends, arc.rule if arc else ""
            self.page.set_hint("")
            self.canvas.show_layout(
                partial(inspection, facts, selection, ends, arc_rule, attempt, match_first), from_top=moved
            )
            self.canvas.setAccessibleDescription(" ".join(text.text for text in self.canvas.picture.texts()[:300]))
            if moved:
                self.canvas.reveal_focus()
