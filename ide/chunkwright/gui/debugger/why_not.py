"""Answers "Why not?" for the selected words, and goes on answering as the selection or the grammar changes."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QStringListModel, Qt
from PySide6.QtGui import QAction, QHideEvent, QKeyEvent
from PySide6.QtWidgets import QHBoxLayout, QListView, QVBoxLayout

from chunkwright.gui import registry
from chunkwright.gui.debugger import wording
from chunkwright.gui.debugger.why_picture import EntryOffer, SentenceLink, answers_picture
from chunkwright.gui.debugger.why_questions import Question, Reply, measured, relations_of, reply_to
from chunkwright.gui.jobs import SENTENCE, describe
from chunkwright.gui.panel import Panel
from chunkwright.gui.pictures.canvas import Canvas
from chunkwright.gui.pictures.shapes import Link
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.buttons import button_for
from chunkwright.gui.widgets.controls import choice, offer
from chunkwright.gui.widgets.elided import Elided
from chunkwright.gui.workspace.running import Chain
from chunkwright.gui.workspace.state import Selection, Traced
from chunkwright.model.errors import InputError
from chunkwright.model.trace import CausalStep, Explanation, MissingEntry

if TYPE_CHECKING:
    from chunkwright.learning.suggestions.entries import Addition

CLOSE_RULES, AS_PHRASE = "Closest rules", "A phrase"
ANSWERING, MEASURING = "why not", "missing entry"
ADVICE = (
    "Select the words that a rule should have taken: drag over them, or use Shift and the arrows. "
    "For a relation, select from one of its words to the other, or click a missed gold arc."
)


class WhyNot(Panel):
    """What the user asks about, or prefers among the answers, counts until something else is selected."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.question: Question | None = None
        self._reply, self._preferred = Reply([]), ""
        self._about: tuple[object, object, object] = None, None, None
        self._fallback: str | None = None
        self._offers: dict[MissingEntry, EntryOffer] = {}
        self._offers_for: tuple[object, ...] = ()
        self._chain = Chain()
        self.title, self.kind = (
            Elided(),
            choice("Ask about a phrase, or a relation between the first and the last word", 9),
        )
        self.turn = self.theme.set_icon(QAction("Swap dependent and head", self), "swap-horizontal")
        self._names = QStringListModel([CLOSE_RULES], self)
        self.rule = choice("The rule to ask about", 9)
        self.rule.setMaxVisibleItems(20)
        self.rule.setView(QListView(uniformItemSizes=True))
        self.rule.setModel(self._names)
        self.canvas = Canvas(session.theme, "Why not?")
        self.setFocusProxy(self.canvas)
        self._lay_out()
        self.rule.activated.connect(self.ask)
        self.kind.activated.connect(self._choose_kind)
        self.turn.triggered.connect(self._turn)
        self.canvas.followed.connect(self._follow)
        session.attempt_changed.connect(self._show)
        self.follow(self.ask, session.trace_changed, session.selection_changed)
        self.follow(self._resume, session.checked)
        self.follow(self._show, session.evaluator.changed)

    def _lay_out(self) -> None:
        controls, layout, turn = QHBoxLayout(), QVBoxLayout(self), button_for(self.turn)
        turn.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)
        controls.addWidget(self.kind, 1)
        controls.addWidget(turn)
        controls.addWidget(self.rule, 1)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addLayout(controls)
        layout.addWidget(self.title)
        layout.addWidget(self.canvas, 1)

    @property
    def answers(self) -> list[Explanation]:
        return self._reply.answers

    def hideEvent(self, event: QHideEvent) -> None:
        for job in (ANSWERING, MEASURING):
            self.session.jobs.cancel(job)
        self.session.show_attempt(None)
        self._overdue[self.ask] = None

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.session.panel_dismissed.emit(registry.WHY_NOT)
        else:
            super().keyPressEvent(event)

    # Asking

    def ask_anew(self) -> None:
        """If no rule comes close, the rule under the cursor answers."""
        self._follow_selection()
        self._fallback = self.workspace.rule
        self.ask()

    def _follow_selection(self) -> None:
        """An error that an edit has mended stays the question, so that the answer shows that."""
        workspace = self.workspace
        words, gold = workspace.selection, workspace.difference and workspace.difference.gold
        place = workspace.traced and workspace.traced.place
        if workspace.difference and gold and workspace.difference.arcs:
            ends = Selection(min(gold[:2]), max(gold[:2]) + 1)
            question: Question | None = Question(ends, None, gold.label, gold.second < gold.first)
        else:
            question = Question(Selection(*gold[:2]), gold.label) if gold else Question(words) if words else None
        if self._about[:2] != (place, words) or (gold and self._about[2] != question):
            self.question, self._fallback, self._preferred = question, None, ""
            self._about = place, words, question
            self.rule.setCurrentIndex(0)

    def _choose_kind(self) -> None:
        if self.question:
            self.question = self.question._replace(relation=self.kind.currentData() or None)
            self.rule.setCurrentIndex(0)
            self.ask()

    def _turn(self) -> None:
        if self.question:
            self.question = self.question._replace(turned=not self.question.turned)
            self.ask()

    def ask(self) -> None:
        self._follow_selection()
        traced, question = self.workspace.traced, self.question
        self._show_question(traced, question)
        if traced is None or question is None:
            self.session.jobs.cancel(ANSWERING)
            self._take(Reply([], ADVICE))
            return
        rule, fallback = self.rule.currentText() if self.rule.currentIndex() > 0 else None, self._fallback

        def done(reply: Reply) -> None:
            if self.workspace.traced is traced:
                self._take(reply)

        self.session.jobs.start(
            ANSWERING,
            partial(reply_to, question, traced, rule, fallback),
            done,
            lane=SENTENCE,
            failed=lambda cause: self._take(Reply([], cause)),
        )

    def _resume(self) -> None:
        """An edit stops the work on an answer. If it breaks the grammar, no new trace comes to start it again."""
        if self.workspace.stale:
            self.ask()

    def _show_question(self, traced: Traced | None, question: Question | None) -> None:
        self.kind.setEnabled(bool(traced and question))
        self.turn.setEnabled(bool(question and question.relation))
        if traced is None or question is None:
            self.title.say("")
            return
        cascade, sentence, relation = traced.engine.cascade, traced.trace.input, question.relation
        kinds = [*relations_of(cascade), *filter(None, [relation])]
        offer(self.kind, {"": AS_PHRASE} | {name: name for name in kinds}, relation or "")
        names, chosen = [CLOSE_RULES, *(rule.name for rule in cascade.rules)], self.rule.currentText()
        if names != self._names.stringList():
            self._names.setStringList(names)
            self.rule.setCurrentIndex(names.index(chosen) if chosen in names else 0)
        if relation:
            dependent, head = (sentence.tokens[at].form for at in question.ends)
            self.title.say(f" “{dependent}” as {relation} of “{head}”")
        else:
            words = wording.words(sentence, question.words.start, question.words.end, 6)
            self.title.say(f" “{words}”" + (f" as {question.label}" if question.label else ""))

    # Showing

    def _take(self, reply: Reply) -> None:
        self._reply = reply
        preferred = [answer for answer in reply.answers if answer.asked == self._preferred]
        matched = [
            answer
            for answer in reply.answers[:1]
            if answer.reason == "matched" and self.question and self.question.relation
        ]
        self.session.show_attempt(next(iter(matched or preferred or reply.answers), None))
        self._show()

    def _show(self) -> None:
        chosen = self.workspace.attempt if self.workspace.attempt in self.answers else next(iter(self.answers), None)
        entry = self._offer_for(chosen.entry) if chosen and chosen.entry and self.isVisible() else None
        told = " ".join(filter(None, [self._reply.note, *(it.message for it in self.answers)]))
        self.canvas.show_layout(partial(answers_picture, self._reply, chosen, entry), told)

    def _offer_for(self, entry: MissingEntry) -> EntryOffer | None:
        """Starts to measure it, if that has not been done for this grammar, text and scoring."""
        workspace, evaluator = self.workspace, self.session.evaluator
        traced, compiled = workspace.traced, workspace.compiled
        if traced is None or compiled is None or traced.engine.cascade is not compiled.cascade:
            return None
        golds = evaluator.results.golds if evaluator.results else ()
        gold = next((it for it in golds if it.source.corpus is traced.place.corpus), None)
        basis = compiled, traced.place.corpus, gold and (gold.score.scorer, gold.upto)
        if basis != self._offers_for:
            self._offers, self._offers_for = {}, basis
        offers = self._offers

        def done(found: EntryOffer) -> None:
            offers[entry] = found
            self._show()

        def take(addition: Addition | None) -> None:
            done(EntryOffer(addition, f"The list {entry.list} cannot be edited from here."))

        if entry not in offers:
            work = partial(measured, entry, traced, workspace.main, compiled.texts, gold, self._chain)
            self.session.jobs.start(
                MEASURING, work, take, title="Trying the entry", failed=lambda cause: done(EntryOffer(None, cause))
            )
        return offers.get(entry, EntryOffer(None, "Trying what that entry would fix and break…"))

    def _follow(self, link: Link) -> None:
        session, value = self.session, link.value
        if isinstance(value, Explanation):
            self._preferred = value.asked
            session.show_attempt(value)
            session.show_rule(link.rule, focus=False)
        elif isinstance(value, CausalStep) and link.rule:
            session.show_rule(link.rule)
        elif isinstance(value, CausalStep):
            session.show_span(session.current_span(value.span))
        elif isinstance(value, SentenceLink) and self.workspace.traced:
            session.go_to(replace(self.workspace.traced.place, index=value.number))
        elif isinstance(value, EntryOffer) and value.addition:
            self._add(value.addition)

    def _add(self, addition: Addition) -> None:
        """As one step to undo."""
        try:
            if self.session.document(addition.edit.file).text == addition.before:
                self.session.set_text(addition.edit.file, addition.edit.applied(addition.before))
                self.session.show_span(addition.place)
            else:
                self.session.message.emit("The list has changed since this was measured.")
        except InputError as error:
            self.session.message.emit(describe(error))
