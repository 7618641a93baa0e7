"""Finds edits for a group of errors, shows what each would do, and makes the chosen one."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout

from chunkwright.gui.jobs import describe
from chunkwright.gui.panel import Panel
from chunkwright.gui.session import Session
from chunkwright.gui.suggestions.details import Details, Offer
from chunkwright.gui.widgets.controls import choice, stacked
from chunkwright.gui.widgets.elided import Elided
from chunkwright.gui.widgets.hint import Hinted
from chunkwright.gui.widgets.plain import counted
from chunkwright.gui.widgets.table import Column, Table
from chunkwright.gui.workspace.running import Chain
from chunkwright.gui.workspace.state import Place
from chunkwright.model.errors import InputError, Progress

if TYPE_CHECKING:
    from chunkwright.evaluation.scoring.mistakes import MistakeGroup
    from chunkwright.evaluation.scoring.scores import Scorer
    from chunkwright.gui.suggestions.work import ErrorSurvey

SEARCH, SURVEY = "suggestions", "errors to suggest for"
_COLUMNS: list[Column[Offer]] = [
    Column("F", lambda it: f"{100 * it.suggestion.gain:+z.2f}", 6, True, tip=lambda it: _scores(it)),
    Column("Fixes", lambda it: f"{len(it.suggestion.fixes):,}", 5, True),
    Column("Breaks", lambda it: f"{len(it.suggestion.breaks):,}", 6, True),
    Column("Suggestion", lambda it: it.suggestion.candidate.title),
]


def _scores(shown: Offer) -> str:
    return f"F goes from {100 * shown.suggestion.was.f1:.2f} to {100 * shown.suggestion.now.f1:.2f}"


class SuggestionsPanel(Panel):
    """Works on the gold that the window scores, and scores it in the same way, until `suggest_for` gives other gold."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._chain = Chain()
        self._scorer: Scorer | None = None
        self._scored: tuple[Scorer | None, str | None] = None, None
        self._groups: list[MistakeGroup | None] = [None]
        self._levels: list[str | None] = []
        self._offers: list[Offer] | None = None
        self._texts: dict[str, str] = {}
        self._outcome, self._problem, self._accepted = "", "", False
        self._build()
        self.table.selectionModel().currentRowChanged.connect(lambda: self.details.show_offer(self.table.current()))
        self.table.doubleClicked.connect(self.accept)
        self.details.sentences.chosen.connect(lambda: session.go_to(self._place()))
        self.details.sentences.walked.connect(lambda: session.go_to(self._place()))
        self.details.sentences.doubleClicked.connect(lambda: session.debug(self._place()))
        self.level.activated.connect(self._choose_level)
        self.start.clicked.connect(self._start_or_stop)
        self.take.clicked.connect(self.accept)
        session.grammar_opened.connect(self._forget)
        session.corpus_changed.connect(self._forget)
        session.grammar_moved.connect(self._drop_offers)
        self.follow(self._follow_scoring, session.evaluator.changed)
        self.follow(self._refresh, session.edited, session.checked, session.evaluator.state_changed)
        self.follow(self.details.redraw, self.theme.changed)

    def _build(self) -> None:
        self.summary = Elided()
        self.group = choice("The errors to work on", 22)
        self.level = choice("The last level that is scored", 12)
        self.start, self.take = QPushButton("Suggest"), QPushButton("Accept")
        self.table, self.details = Table("Suggestions", _COLUMNS), Details(self.theme)
        self.page = Hinted(stacked((self.table, 35), (self.details, 65)))
        self.setFocusProxy(self.start)
        controls, layout = QHBoxLayout(), QVBoxLayout(self)
        for widget, stretch in ((self.group, 2), (self.level, 0), (self.start, 0), (self.summary, 3), (self.take, 0)):
            controls.addWidget(widget, stretch)
        layout.setContentsMargins(3, 3, 3, 0)
        layout.setSpacing(3)
        layout.addLayout(controls)
        layout.addWidget(self.page)
        self._list_groups([], None)

    # Commands

    def suggest_for(self, scorer: Scorer, upto: str | None, group: MistakeGroup | None) -> None:
        self._take_up(scorer, upto)
        self._list_groups([], group)
        self._survey()
        self.search()

    def search(self) -> None:
        self._list_levels()
        gold, workspace = self._scorer, self.workspace
        if gold is not None and workspace.cascade:
            texts, main, upto, group = workspace.texts(), workspace.main, self._upto(), self._group()

            def work(progress: Progress) -> list[Offer]:
                from chunkwright.gui.suggestions.work import offers

                return offers(texts, main, gold, upto, group, progress)

            self._texts = texts
            self._take(None)
            jobs, title = self.session.jobs, "Trying edits"
            jobs.start(SEARCH, work, self._take, title=title, failed=self._fail, stopped=self._refresh)
        self._refresh()

    def accept(self) -> None:
        """Makes the current suggestion's edit, as one step to undo."""
        shown: Offer | None = self.table.current()
        if shown is None or self._outdated():
            return
        candidate = shown.suggestion.candidate
        try:
            if self.session.document(candidate.edit.file).text != shown.suggestion.before:
                return self._fail(f"{candidate.edit.file} has changed since the search.")
        except InputError as error:
            return self._fail(describe(error))
        self.session.set_text(candidate.edit.file, shown.suggestion.after)
        self.session.show_span(shown.place)
        self._accepted = True
        self._refresh()

    def _start_or_stop(self) -> None:
        if self.session.jobs.running(SEARCH):
            self.session.jobs.cancel(SEARCH)
        else:
            self.search()

    # What is worked on

    def _follow_scoring(self) -> None:
        gold = self.session.evaluator.gold
        if (scored := (gold.score.scorer, gold.upto) if gold else (None, None)) != self._scored:
            self._scored = scored
            self._drop_offers()
            self._take_up(*scored)
        self._survey()

    def _take_up(self, scorer: Scorer | None, upto: str | None) -> None:
        self._scorer = scorer
        self._list_levels()
        self.level.setCurrentIndex(self._levels.index(upto) if upto in self._levels else 0)

    def _upto(self) -> str | None:
        return self._levels[self.level.currentIndex()] if self._levels else None

    def _group(self) -> MistakeGroup | None:
        return self._groups[self.group.currentIndex()]

    def _place(self) -> Place:
        corpus = self.table.current().suggestion.was.scorer.corpus
        note = "" if corpus is self.workspace.corpus else "gold"
        return Place(corpus, self.details.sentences.current().sentence, note)

    def _outdated(self) -> bool:
        """Whether the grammar differs from the one that was searched. An undo may bring that one back."""
        return any(
            document.text != self._texts[file] if file in self._texts else document.modified
            for file, document in self.workspace.documents.items()
        )

    def _forget(self) -> None:
        for job in (SEARCH, SURVEY):
            self.session.jobs.cancel(job)
        self._scorer, self._scored, self._levels, self._outcome = None, (None, None), [], ""
        self._list_groups([], None)
        self._take(None)

    def _drop_offers(self) -> None:
        self.session.jobs.cancel(SEARCH)
        self._take(None)

    def _choose_level(self) -> None:
        evaluator = self.session.evaluator
        evaluator.score(evaluator.scoring._replace(level=self._upto() or ""))

    def _list_levels(self) -> None:
        cascade, gold = self.workspace.cascade, self._scorer
        if cascade is None or gold is None:
            return
        chosen = self._upto()
        self._levels = [None, *(level.name for level in cascade.levels[:-1])]
        self.level.clear()
        self.level.addItems([f"Up to {name}" if name else "All levels" for name in self._levels])
        self.level.setCurrentIndex(self._levels.index(chosen) if chosen in self._levels else 0)

    def _list_groups(self, groups: list[MistakeGroup], chosen: MistakeGroup | None) -> None:
        titles = [group.title for group in groups]
        self._groups = [None, *([chosen] if chosen and chosen.title not in titles else []), *groups]
        self.group.clear()
        self.group.addItems([f"{it.title} ({len(it):,})" if it else "All errors" for it in self._groups])
        self.group.setCurrentIndex([it and it.title for it in self._groups].index(chosen and chosen.title))

    def _survey(self) -> None:
        self._list_levels()
        cascade, gold, upto = self.workspace.cascade, self._scorer, self._upto()
        if cascade and gold is not None:

            def work(progress: Progress) -> ErrorSurvey:
                from chunkwright.gui.suggestions.work import survey

                return survey(self._chain, cascade, gold, upto, progress)

            self.session.jobs.start(SURVEY, work, self._surveyed, until_edit=False, failed=self._fail)
        self._refresh()

    def _surveyed(self, found: ErrorSurvey) -> None:
        self._outcome, self._problem = f"F {100 * found.f1:.2f}", ""
        chosen = self._group()
        gone = chosen and self._outdated() and all(group.title != chosen.title for group in found.groups)
        self._list_groups(found.groups, None if gone else chosen)
        self._refresh()

    # What is shown

    def _take(self, offers: list[Offer] | None) -> None:
        self._offers, self._problem, self._accepted = offers, "", False
        self.details.show_offer(None)
        self.table.set_rows(offers or ())
        self.table.mark(0)
        self.setFocusProxy(self.table if offers else self.start)
        self._refresh()

    def _fail(self, problem: str) -> None:
        self._problem = problem
        self._refresh()

    def _refresh(self) -> None:
        running, has_gold = self.session.jobs.running(SEARCH), self._scorer is not None
        outdated = self._offers is not None and self._outdated()
        self._accepted &= outdated
        self.start.setText("Stop" if running else "Suggest")
        self.start.setEnabled(running or (has_gold and not self.workspace.stale))
        self.take.setEnabled(bool(self._offers) and not outdated)
        for box in (self.group, self.level):
            box.setEnabled(has_gold and not running)
        if self._accepted:
            self.summary.say(f"{self._outcome}. Accepted; Undo in the editor takes it back.", "good")
        elif outdated:
            self.summary.say(f"{self._outcome}. The grammar has changed since this search.", "warning")
        else:
            count = [counted(len(self._offers), "suggestion") + ", each measured alone"] if self._offers else []
            self.summary.say("; ".join(filter(None, [self._outcome, *count])))
        if not has_gold and self.session.evaluator.running:
            self.page.set_hint("Running the tests…")
        elif not has_gold:
            hint = "Suggestions are measured on gold data. Open a text with chunk tags, brackets or dependencies."
            self.page.set_hint(hint, "Open a text…", self.session.text_requested.emit)
        else:
            self.page.set_hint(self._hint(running, outdated))

    def _hint(self, running: bool, outdated: bool) -> str:
        if running:
            return "Trying new rules and small edits on the whole gold text…"
        if self._problem or self._offers:
            return self._problem
        if self.workspace.stale:
            return "Mend the grammar's errors first."
        if self._offers is not None and not outdated:
            return "No edit that was tried raises the score."
        return "Choose a group of errors and press Suggest, to get new rules and small edits with their gain."
