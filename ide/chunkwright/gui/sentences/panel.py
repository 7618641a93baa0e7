"""A click or an arrow key makes a sentence the current one."""

from typing import Literal

import numpy as np
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QVBoxLayout

from chunkwright.evaluation.variants import fired_in
from chunkwright.formats import show
from chunkwright.gui import registry
from chunkwright.gui.panel import Panel
from chunkwright.gui.sentences.searching import containing
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.controls import choice
from chunkwright.gui.widgets.hint import Hinted
from chunkwright.gui.widgets.plain import PlainLabel, counted, named
from chunkwright.gui.widgets.table import Column, Table
from chunkwright.gui.workspace.state import Place, Selection, words_of
from chunkwright.model.words import Ints

ALL, CHANGED, FAILED, PASSED, BY_RULE, FIXED, BROKEN = FILTERS = (
    "All",
    "Changed",
    "Failed",
    "Passed",
    "By rule",
    "Fixed",
    "Broken",
)
WORDS_SHOWN = 40


class SentencesPanel(Panel):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._listed: Ints = np.zeros(0, np.int32)
        self._found: Ints | None = None
        self.filter = choice("Which sentences", 5)
        self.filter.addItems(FILTERS)
        self.search = named(QLineEdit(placeholderText="Find words", clearButtonEnabled=True), "Find words")
        number: Column[int] = Column("Number", lambda index: str(index + 1), icon=self._icon, tip=self._state)
        self.table = Table("Sentences", [number, Column("Sentence", self._text, tip=self._brackets)])
        self.table.horizontalHeader().hide()
        self.page, self.summary = Hinted(self.table), PlainLabel(tone="muted")
        self.summary.setMinimumWidth(1)
        self.setFocusProxy(self.table)
        controls, layout = QHBoxLayout(), QVBoxLayout(self)
        controls.addWidget(self.filter, 1)
        controls.addWidget(self.search, 1)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        layout.addLayout(controls)
        layout.addWidget(self.page, 1)
        layout.addWidget(self.summary)

        self.filter.currentIndexChanged.connect(self._refresh)
        self.search.textChanged.connect(self._search)
        self.search.returnPressed.connect(lambda: self.step(1))
        self.table.walked.connect(self._choose)
        self.table.chosen.connect(self._choose)
        self.table.doubleClicked.connect(lambda: session.ask_panel(registry.DEBUGGER))
        session.corpus_changed.connect(self._start_anew)
        self.follow(self._refresh, session.analysis_changed, session.scores_changed, self.theme.changed)
        self.follow(self._rule_changed, session.rule_changed)
        self.follow(self._mark_current, session.sentence_changed)

    def show_changed(self) -> None:
        self.filter.setCurrentText(CHANGED)

    def show_edit(self, change: Literal["fixed", "broke"]) -> None:
        """Lists the sentences in which the last edit fixed or made errors, and goes to the first."""
        self.filter.setCurrentText(FIXED if change == "fixed" else BROKEN)
        self.search.clear()
        if len(self._listed) and (corpus := self.workspace.corpus):
            first = int(self._listed[0])
            self.session.go_to(Place(corpus, first), self._edited_word(first))

    def show_rule(self, rule: str) -> None:
        self.session.select_rule(rule)
        self.filter.setCurrentText(BY_RULE)

    def _start_anew(self) -> None:
        self._found = None
        self._list(np.zeros(0, np.int32))
        self.search.clear()
        self.filter.setCurrentText(ALL)

    def _rule_changed(self) -> None:
        if self.filter.currentText() == BY_RULE:
            self._refresh()

    def _search(self) -> None:
        corpus, text = self.workspace.corpus, self.search.text()
        if corpus and text.strip():
            self.session.jobs.start("find words", lambda it: containing(corpus, text, it), self._take, until_edit=False)
        else:
            self.session.jobs.cancel("find words")
            self._take(None)

    def _take(self, found: Ints | None) -> None:
        self._found = found
        self._refresh()

    def _refresh(self) -> None:
        corpus = self.workspace.corpus
        if not corpus:
            hint = "Open a text to try the grammar on." if corpus is None else "This text has no sentences."
            self.page.set_hint(hint, "Open a text…", self.session.text_requested.emit)
            self.summary.setText("")
            return
        listed, none_because = self._filtered()
        if self._found is not None and len(listed):
            listed, none_because = listed[np.isin(listed, self._found)], "No sentence here has these words."
        self._list(listed)
        self.page.set_hint("" if len(listed) else none_because)
        summary = f"{counted(len(corpus), 'sentence')}, {counted(len(corpus.word_ids), 'word')}"
        if self.filter.currentText() != ALL or self._found is not None:
            which = {
                CHANGED: "changed by the last edit",
                FIXED: "improved",
                BROKEN: "with new errors",
                BY_RULE: f"for {self.workspace.rule or 'a rule'}",
            }
            summary = f"{len(listed):,} of {len(corpus):,} {which.get(self.filter.currentText(), 'sentences')}"
        self.summary.setText(f" {summary}")
        self.table.setColumnWidth(0, self.fontMetrics().horizontalAdvance(str(len(corpus))) + 36)

    def _list(self, listed: Ints) -> None:
        if np.array_equal(listed, self._listed):
            self.table.refresh()
        else:
            self._listed = listed
            self.table.set_rows(listed.tolist())
            self._mark_current()

    def _filtered(self) -> tuple[Ints, str]:
        """The sentences that pass the filter, and what to say if there are none."""
        workspace, chosen = self.workspace, self.filter.currentText()
        parsed, verdicts, rule = workspace.parsed, workspace.verdicts, workspace.rule
        if chosen == ALL:
            return np.arange(len(workspace.corpus or ()), dtype=np.int32), ""
        if chosen == CHANGED:
            return np.array(parsed.changed if parsed else (), np.int32), "The last edit changed no sentence."
        if chosen in (FIXED, BROKEN):
            errors = self.session.evaluator.errors_of("fixed" if chosen == FIXED else "broke")
            return np.array(list(errors), np.int32), f"The last edit {'fixed' if chosen == FIXED else 'made'} no error."
        if chosen == BY_RULE and parsed and rule:
            return fired_in(parsed.analysis, rule), f"{rule} fires in no sentence."
        if chosen == BY_RULE:
            return np.zeros(0, np.int32), "Put the cursor on a rule to list the sentences in which it fires."
        listed = np.array([index for index, passed in verdicts.items() if passed == (chosen == PASSED)], np.int32)
        no_gold = "Sentences pass or fail when the text has gold annotation that this grammar can be scored on."
        return np.sort(listed), f"No sentence has {chosen.lower()}." if verdicts else no_gold

    def _current(self) -> int | None:
        place = self.workspace.place
        return place.index if place and place.corpus is self.workspace.corpus else None

    def _mark_current(self) -> None:
        index = self._current()
        rows = np.flatnonzero(self._listed == (-1 if index is None else index))
        self.table.mark(int(rows[0]) if len(rows) else -1)

    def _choose(self, row: int) -> None:
        self._go_to(int(self._listed[row]))

    def step(self, step: int) -> None:
        self.catch_up()
        index = self._current()
        beyond = self._listed if index is None else self._listed[(self._listed - index) * step > 0][::step]
        if len(beyond):
            self._go_to(int(beyond[0]))

    def _go_to(self, index: int) -> None:
        if self.workspace.corpus and index != self._current():
            rule = self.workspace.rule if self.filter.currentText() == BY_RULE else None
            self.session.go_to(Place(self.workspace.corpus, index), self._edited_word(index), rule)

    def _edited_word(self, index: int) -> Selection | None:
        """The first at which the last edit fixed or made an error, if that is what is listed."""
        chosen, errors_of = self.filter.currentText(), self.session.evaluator.errors_of
        words = errors_of("fixed" if chosen == FIXED else "broke").get(index) if chosen in (FIXED, BROKEN) else None
        return Selection(words[0], words[0] + 1) if words else None

    def _text(self, index: int) -> str:
        corpus = self.workspace.corpus
        assert corpus
        return words_of(corpus, index, WORDS_SHOWN)

    def _brackets(self, index: int) -> str:
        parsed = self.workspace.parsed
        if parsed is None:
            return self._text(index)
        now = show(parsed.analysis[index], "brackets", parsed.analysis.presentation)[:1500]
        if parsed.before is None or not parsed.has_changed(index):
            return now
        before = show(parsed.before[index], "brackets", parsed.before.presentation)[:1500]
        return f"Before: {before}\n\nNow: {now}" if before != now else f"{now}\n\nThe change is not in the brackets."

    def _icon(self, index: int) -> QIcon:
        passed = self.workspace.verdicts.get(index)
        if passed is not None:
            return self.theme.icon("check", "good") if passed else self.theme.icon("close", "bad")
        changed = self.workspace.parsed and self.workspace.parsed.has_changed(index)
        return self.theme.icon("delta", "accent") if changed else QIcon()

    def _state(self, index: int) -> str:
        passed, parsed = self.workspace.verdicts.get(index), self.workspace.parsed
        verdict = "" if passed is None else " Agrees with its gold." if passed else " Differs from its gold."
        changed = " The last edit changed it." if parsed and parsed.has_changed(index) else ""
        return f"Sentence {index + 1}.{verdict}{changed}"
