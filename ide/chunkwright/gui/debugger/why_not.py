"""Answers "Why not?" for the selected words, and goes on answering as the selection or the grammar changes."""

from functools import partial

from PySide6.QtCore import QStringListModel, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QHBoxLayout, QListView, QVBoxLayout, QWidget

from chunkwright.gui.debugger import wording
from chunkwright.gui.jobs import SENTENCE
from chunkwright.gui.pictures.canvas import Canvas
from chunkwright.gui.pictures.fonts import Fonts
from chunkwright.gui.pictures.page import Cell, Page, Row, rule_cell
from chunkwright.gui.pictures.scripts import with_quotations_isolated
from chunkwright.gui.pictures.shapes import Link, Picture
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.buttons import tool_button
from chunkwright.gui.widgets.controls import choice
from chunkwright.gui.widgets.plain import PlainLabel
from chunkwright.gui.workspace.state import Selection, Traced
from chunkwright.model.trace import Explanation

CLOSE_RULES = "Rules that came close"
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
    from chunkwright.engine import explain, near_misses

    sentence, words = (traced.engine, traced.place.corpus, traced.place.index), (selection.start, selection.end)
    found = [] if rule else near_misses(*sentence, *words)
    asked = rule or fallback
    if not found and any(it.name == asked for it in traced.engine.cascade.rules):
        assert asked
        return [explain(*sentence, asked, *words)]
    return found


class WhyNot(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._workspace = session, session.workspace
        self.answers: list[Explanation] = []
        self._note, self._preferred = "", ""
        self.title = PlainLabel()
        self.title.setMinimumWidth(1)
        self._names = QStringListModel([CLOSE_RULES], self)
        self.rule = choice("The rule to ask about", 16)
        self.rule.setMaxVisibleItems(20)
        self.rule.setView(QListView(uniformItemSizes=True))
        self.rule.setModel(self._names)
        self.canvas = Canvas(session.theme, "Why not?")
        self.setFocusProxy(self.canvas)
        heading, layout = QHBoxLayout(), QVBoxLayout(self)
        heading.addWidget(self.title, 1)
        heading.addWidget(self.rule)
        heading.addWidget(tool_button(session.theme, "close", "Close the answers", self.dismiss))
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addLayout(heading)
        layout.addWidget(self.canvas, 1)
        self.hide()
        self.rule.activated.connect(self.ask)
        self.canvas.followed.connect(self._follow)
        session.attempt_changed.connect(self._show)

    def dismiss(self) -> None:
        self.hide()
        self._session.jobs.cancel("why not")
        self._session.show_attempt(None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.dismiss()
        else:
            super().keyPressEvent(event)

    def ask(self) -> None:
        if self.isHidden():
            return
        traced, selection = self._workspace.traced, self._workspace.selection
        if traced is None or selection is None:
            self._session.jobs.cancel("why not")
            self.title.setText(" Why not?")
            self._take(
                [], "Select the words that a rule should have taken: drag over them, or use Shift and the arrows."
            )
            return
        names, chosen = [CLOSE_RULES, *(rule.name for rule in traced.engine.cascade.rules)], self.rule.currentText()
        if names != self._names.stringList():
            self._names.setStringList(names)
            self.rule.setCurrentIndex(names.index(chosen) if chosen in names else 0)
        self.title.setText(f" Why not “{wording.words(traced.trace.input, selection.start, selection.end, 6)}”?")
        rule, fallback = self.rule.currentText() if self.rule.currentIndex() > 0 else None, self._workspace.rule

        def done(answers: list[Explanation]) -> None:
            if self._workspace.traced is traced:
                self._take(answers, "No rule comes close to these words. Choose one above to see where it stops.")

        self._session.jobs.start(
            "why not",
            lambda _: _answers(traced, selection, rule, fallback),
            done,
            lane=SENTENCE,
            until_edit=False,
            failed=partial(self._take, []),
        )

    def _take(self, answers: list[Explanation], note: str) -> None:
        self.answers, self._note = answers, note
        preferred = [answer for answer in answers if answer.asked == self._preferred]
        self._session.show_attempt(next(iter(preferred or answers), None))
        self._show()

    def _follow(self, link: Link) -> None:
        if isinstance(link.value, Explanation):
            self._preferred = link.value.asked
            self._session.show_attempt(link.value)
        self._session.show_rule(link.rule, focus=False)

    def _show(self) -> None:
        self.canvas.show_layout(self._picture, " ".join(it.message for it in self.answers) or self._note)

    def _picture(self, fonts: Fonts, width: float) -> Picture:
        page = Page(fonts, width)
        for answer in self.answers[:MOST_ANSWERS]:
            reason, color = REASONS[answer.reason]
            message = with_quotations_isolated(answer.message.replace("`", ""))
            other = answer.rule if answer.rule != answer.asked else None
            rival = [Cell("· see", "muted"), rule_cell(other)] if other else []
            link, fill = Link(answer.asked, value=answer), "selection" if answer is self._workspace.attempt else ""
            title = [Cell(answer.asked, font="bold"), Cell(reason, color), *rival]
            page.block([title, [Cell(message)]], Row((), link, fill, ruled=answer is not self.answers[0]))
        if len(self.answers) > MOST_ANSWERS:
            page.paragraph(Cell(f"… and {len(self.answers) - MOST_ANSWERS:,} more rules", "muted"))
        if not self.answers:
            page.paragraph(Cell(self._note, "muted"))
        return page.finished()
