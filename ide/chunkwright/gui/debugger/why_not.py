"""Answers "Why not?" for the selected words, and goes on answering as the selection or the grammar changes."""

from functools import partial

from PySide6.QtCore import QStringListModel, Qt
from PySide6.QtGui import QHideEvent, QKeyEvent
from PySide6.QtWidgets import QHBoxLayout, QListView, QVBoxLayout

from chunkwright.gui import registry
from chunkwright.gui.debugger import wording
from chunkwright.gui.jobs import SENTENCE
from chunkwright.gui.panel import Panel
from chunkwright.gui.pictures.canvas import Canvas
from chunkwright.gui.pictures.fonts import Fonts
from chunkwright.gui.pictures.page import Cell, Page, Row, rule_cell
from chunkwright.gui.pictures.scripts import with_quotations_isolated
from chunkwright.gui.pictures.shapes import Link, Picture
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.controls import choice
from chunkwright.gui.widgets.elided import Elided
from chunkwright.gui.workspace.differences import Difference
from chunkwright.gui.workspace.state import Selection, Traced
from chunkwright.model.trace import Explanation

CLOSE_RULES = "Closest rules"
MOST_ANSWERS = 60
REASONS = {
    "matched": ("✓ matched", "good"),
    "lost": ("lost to a rival", "warning"),
    "context": ("context fails", "warning"),
    "agreement": ("no agreement", "bad"),
    "consumed": ("already grouped", "warning"),
    "item": ("does not fit", "muted"),
}


def _answers(traced: Traced, selection: Selection, rule: str | None, fallback: str | None) -> list[Explanation]:
    from chunkwright.engine import near_misses, why_not

    sentence, words = (traced.engine, traced.place.corpus, traced.place.index), (selection.start, selection.end)
    found = [] if rule else near_misses(*sentence, *words)
    asked = rule or fallback
    if not found and any(it.name == asked for it in traced.engine.cascade.rules):
        assert asked
        return [why_not(*sentence, asked, *words)]
    return found


def _answers_on(traced: Traced, difference: Difference, rule: str | None) -> list[Explanation]:
    from chunkwright.gui.debugger.relation_answers import relation_answers

    assert difference.gold
    found = [it for it in relation_answers(traced, difference.gold) if rule in (None, it.asked)]
    return found or (_answers(traced, difference.words, rule, None) if rule else [])


class WhyNot(Panel):
    """A rule that the user asks about, or prefers among the answers, counts until other words are selected."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.answers: list[Explanation] = []
        self._note, self._preferred = "", ""
        self._about: object = None
        self._fallback: str | None = None
        self.title = Elided()
        self._names = QStringListModel([CLOSE_RULES], self)
        self.rule = choice("The rule to ask about", 12)
        self.rule.setMaxVisibleItems(20)
        self.rule.setView(QListView(uniformItemSizes=True))
        self.rule.setModel(self._names)
        self.canvas = Canvas(session.theme, "Why not?")
        self.setFocusProxy(self.canvas)
        heading, layout = QHBoxLayout(), QVBoxLayout(self)
        heading.addWidget(self.title, 1)
        heading.addWidget(self.rule)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addLayout(heading)
        layout.addWidget(self.canvas, 1)
        self.rule.activated.connect(self.ask)
        self.canvas.followed.connect(self._follow)
        session.attempt_changed.connect(self._show)
        self.follow(self.ask, session.trace_changed, session.selection_changed)

    def ask_anew(self) -> None:
        """If no rule comes close, the rule under the cursor answers."""
        self._about, self._fallback = self._question(), self.workspace.rule
        self.ask()

    def _question(self) -> object:
        return self.workspace.traced and self.workspace.traced.place, self.workspace.selection

    def hideEvent(self, event: QHideEvent) -> None:
        self.session.jobs.cancel("why not")
        self.session.show_attempt(None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.session.panel_dismissed.emit(registry.WHY_NOT)
        else:
            super().keyPressEvent(event)

    def ask(self) -> None:
        if self._about != self._question():
            self._about, self._fallback, self._preferred = self._question(), None, ""
            self.rule.setCurrentIndex(0)
        traced, selection = self.workspace.traced, self.workspace.selection
        if traced is None or selection is None:
            self.session.jobs.cancel("why not")
            self.title.say("")
            self._take(
                [], "Select the words that a rule should have taken: drag over them, or use Shift and the arrows."
            )
            return
        names, chosen = [CLOSE_RULES, *(rule.name for rule in traced.engine.cascade.rules)], self.rule.currentText()
        if names != self._names.stringList():
            self._names.setStringList(names)
            self.rule.setCurrentIndex(names.index(chosen) if chosen in names else 0)
        arc = self.workspace.difference
        if arc and arc.arcs and arc.gold:
            word, _, relation = wording.difference_parts(traced.trace.input, arc)
            title, none = f" “{word}” as {relation}", f"No rule records a relation with the label {arc.gold.label}."
        else:
            arc, title = None, f" “{wording.words(traced.trace.input, selection.start, selection.end, 6)}”"
            none = "No rule comes close to these words. Choose one above to see where it stops."
        self.title.say(title)
        rule, fallback = self.rule.currentText() if self.rule.currentIndex() > 0 else None, self._fallback

        def done(answers: list[Explanation]) -> None:
            if self.workspace.traced is traced:
                self._take(answers, none)

        self.session.jobs.start(
            "why not",
            lambda _: _answers_on(traced, arc, rule) if arc else _answers(traced, selection, rule, fallback),
            done,
            lane=SENTENCE,
            until_edit=False,
            failed=partial(self._take, []),
        )

    def _take(self, answers: list[Explanation], note: str) -> None:
        self.answers, self._note = answers, note
        preferred = [answer for answer in answers if answer.asked == self._preferred]
        self.session.show_attempt(next(iter(preferred or answers), None))
        self._show()

    def _follow(self, link: Link) -> None:
        if isinstance(link.value, Explanation):
            self._preferred = link.value.asked
            self.session.show_attempt(link.value)
        self.session.show_rule(link.rule, focus=False)

    def _show(self) -> None:
        self.canvas.show_layout(self._picture, " ".join(it.message for it in self.answers) or self._note)

    def _picture(self, fonts: Fonts, width: float) -> Picture:
        page = Page(fonts, width)
        for answer in self.answers[:MOST_ANSWERS]:
            reason, color = REASONS[answer.reason]
            message = with_quotations_isolated(answer.message.replace("`", ""))
            other = answer.rule if answer.rule != answer.asked else None
            rival = [Cell("· see", "muted"), rule_cell(other)] if other else []
            link, fill = Link(answer.asked, value=answer), "selection" if answer is self.workspace.attempt else ""
            title = [Cell(answer.asked, font="bold"), Cell(reason, color), *rival]
            page.block([title, [Cell(message)]], Row((), link, fill, ruled=answer is not self.answers[0]))
        if len(self.answers) > MOST_ANSWERS:
            page.paragraph(Cell(f"… and {len(self.answers) - MOST_ANSWERS:,} more rules", "muted"))
        if not self.answers:
            page.paragraph(Cell(self._note, "muted"))
        return page.finished()
