"""The errors on a gold corpus: by the rule to blame, then by tag pattern, then one by one."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QPushButton

from chunkwright.evaluation.blame.attribution import blame
from chunkwright.evaluation.regression.excerpts import excerpt
from chunkwright.evaluation.scoring.mistakes import Blame, Mistake, MistakeGroup
from chunkwright.gui import registry
from chunkwright.gui.evaluator import BLAME
from chunkwright.gui.jobs import TESTS
from chunkwright.gui.regression.error_rows import ErrorRows
from chunkwright.gui.regression.view import ResultsView
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.buttons import button_for
from chunkwright.gui.widgets.controls import choice, offer, side_by_side, stacked
from chunkwright.gui.widgets.elided import Elided
from chunkwright.gui.widgets.hint import Hinted
from chunkwright.gui.widgets.linked_table import LinkedTable
from chunkwright.gui.widgets.plain import counted
from chunkwright.gui.widgets.table import Column
from chunkwright.gui.workspace.results import Gold
from chunkwright.gui.workspace.state import Place, Selection, same_words
from chunkwright.model.errors import Progress

Pick = Callable[[Blame], Iterable[Mistake]]
RULE, WHY, DEBUG, CONTEXT = 4, 5, 6, 7
ROOM_FOR_CONTEXT = 150
ALL_LABELS = {"": "All labels"}
GROUPINGS = {"rule": "By rule to blame", "pattern": "By tag pattern", "cause": "By earlier cause"}


class Heap(NamedTuple):
    """A group, and its parts by tag pattern."""

    group: MistakeGroup
    patterns: Sequence[MistakeGroup]


class Sorted(NamedTuple):
    gold: Gold
    blame: Blame
    rows: ErrorRows
    summary: str
    heaps: dict[str, list[Heap]]
    labels: list[str]


def _sort_out(
    gold: Gold, pick: Pick | None, label: str, known: Blame | None, progress: Progress
) -> tuple[Blame, Sorted]:
    whole = known or blame(gold.source.engine, gold.score.scorer, gold.upto, progress)
    chosen = tuple(pick(whole)) if pick else whole.mistakes
    rows, picked = ErrorRows(whole), MistakeGroup("", tuple(it for it in chosen if label in ("", it.label)))
    progress(1.0)
    own = Blame(whole.analysis, whole.score, rows.each_once(picked.mistakes))
    everything = MistakeGroup("", own.mistakes)
    summary = picked.summary + (f", in {counted(len(everything), 'place')}" if len(everything) < len(picked) else "")
    heaps = {
        "rule": [Heap(group, group.by_pattern()) for group in own.by_rule],
        "pattern": [Heap(everything, own.by_pattern)] if own.mistakes else [],
        "cause": [Heap(group, group.by_pattern()) for group in own.by_cause],
    }
    return whole, Sorted(gold, own, rows, summary, heaps, sorted({it.label for it in chosen} | {label} - {""}))


def _commonest(group: MistakeGroup) -> str:
    common = ", ".join(f"{words} ({count:,})" for words, count in group.words[:5] if count > 1)
    return group.title + (f"\nCommonest: {common}" if common else "")


class ErrorsView(ResultsView):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._pick: Pick | None = None
        self._picked = self._listed = ""
        self._visit_first = False
        self._whole: Blame | None = None
        self._known_for: Gold | None = None
        self._sorted: Sorted | None = None
        self.grouping, self.summary = choice("How errors are grouped", 15), Elided()
        offer(self.grouping, GROUPINGS, "rule")
        self.label = choice("The label whose errors are listed", 8)
        offer(self.label, ALL_LABELS, "")
        self.clear = self.key("Show all errors", "Esc", lambda: self.show_only("", None), "filter-remove-outline")
        self._clear_button, self.suggest = button_for(self.clear), QPushButton("Suggest a fix")
        self.suggest.setToolTip("Look for edits that mend the selected errors")
        heaps: list[Column[Heap]] = [
            Column("Errors", lambda it: f"{len(it.group):,}", 6, True, tip=lambda it: it.group.summary),
            Column("Rule", lambda it: it.group.title),
        ]
        patterns: list[Column[MistakeGroup]] = [
            Column("Errors", lambda it: f"{len(it):,}", 6, True),
            Column("Tag pattern", self._pattern_title, tip=_commonest),
        ]
        self.groups, self.patterns = LinkedTable("Rules", heaps, 1), LinkedTable("Tag patterns", patterns, 1)
        errors: list[Column[Mistake]] = [
            Column("Sentence", lambda it: f"{it.sentence + 1:,}", 7, True),
            Column("Error", lambda it: f"{it.kind} {it.label}", 13),
            Column("Words", lambda it: self._rows.words(it), 23, tip=self._excerpt),
            Column("What happened", lambda it: self._rows.account(it)),
            Column("Rule", lambda it: it.rule or "", 12),
            Column(
                "", lambda it: "Why?" * bool(self._rows.missed(it)), 5, tip=lambda it: "Ask why no rule made the gold's"
            ),
            Column("", lambda it: "Debug", 6, tip=lambda it: "Open this error in the debugger (Enter)"),
            Column("Context", lambda it: self._rows.context(it), 72),
        ]
        self.errors = LinkedTable("Errors", errors, 3, {RULE: self._edit_rule, WHY: self._ask_why, DEBUG: self._debug})
        self.page = Hinted(stacked((side_by_side((self.groups, 32), (self.patterns, 68)), 32), (self.errors, 68)))
        self.lay_out(
            self.page, self.grouping, self.label, self.summary, self._clear_button, self.suggest, wide=self.summary
        )
        self.setFocusProxy(self.errors)
        self.grouping.activated.connect(self._regroup)
        self.label.activated.connect(self._list_afresh)
        self.groups.on_current(self._show_patterns)
        self.groups.chosen.connect(self._show_rule)
        self.groups.walked.connect(self._show_rule)
        self.groups.on_enter(lambda: session.show_rule(self.groups.current().group.title))
        self.patterns.on_current(self._show_errors)
        for table in (self.patterns, self.errors):
            table.chosen.connect(lambda: self._visit())
            table.walked.connect(lambda: self._visit())
            table.on_enter(lambda: self._debug(self.errors.current()))
        self.suggest.clicked.connect(self._suggest)
        session.grammar_opened.connect(self._forget)
        self.follow(self._work_out, self.evaluator.changed)
        self.follow(self._show_state, self.evaluator.state_changed)

    def show_only(self, title: str, pick: Pick | None) -> None:
        self._picked, self._pick = title, pick
        self.label.setCurrentIndex(0)
        self._list_afresh()

    def _list_afresh(self) -> None:
        for table in (self.groups, self.patterns, self.errors):
            table.set_rows(())
        self._sorted, self._visit_first = None, self._is_narrowed
        self._work_out()

    @property
    def _is_narrowed(self) -> bool:
        return self._pick is not None or bool(self.label.currentData())

    def _forget(self) -> None:
        offer(self.label, ALL_LABELS, "")
        self._picked, self._pick, self._whole, self._sorted = "", None, None, None
        self.errors.set_rows(())

    def _work_out(self) -> None:
        gold, pick, label = self.evaluator.gold, self._pick, self.label.currentData()
        if gold:
            known = self._whole if self._whole and self._known_for is gold else None
            self.session.jobs.start(
                BLAME,
                lambda progress: _sort_out(gold, pick, label, known, progress),
                self._take,
                title="Tracing the errors",
                lane=TESTS,
                failed=self.page.set_hint,
                stopped=self._show_state,
            )
        self._show_state()

    def _take(self, found: tuple[Blame, Sorted]) -> None:
        if self._sorted and not same_words(self._sorted.gold.source.corpus, found[1].gold.source.corpus):
            self.errors.set_rows(())
        self._whole, self._sorted = found
        self._known_for = self._sorted.gold
        offer(self.label, ALL_LABELS | {it: it for it in self._sorted.labels}, self.label.currentData())
        self._regroup()
        if self._visit_first:
            self._visit_first = False
            self._visit()

    def _show_state(self) -> None:
        own, gold = self._sorted, self.evaluator.gold
        self._clear_button.setVisible(self._pick is not None)
        self.clear.setEnabled(self._is_narrowed)
        self.suggest.setEnabled(own is not None and own.gold is gold and bool(own.blame.mistakes))
        about = f"Only: {self._picked}. " if self._pick else ""
        behind = " (before the last edit)" if own and own.gold is not gold else ""
        self.summary.say(about + (own.summary if own and gold else "") + behind, "" if self._pick else "muted")
        if not self.has_gold(self.page):
            return
        if own is None and (self.session.jobs.running(BLAME) or self.evaluator.running):
            self.page.set_hint("Tracing each error to its rule…")
        elif own is None:
            self.page.set_hint("The errors have not been traced.", "Trace them", self._work_out)
        elif not own.blame.mistakes:
            self.page.set_hint(
                "No such errors are left." if self._is_narrowed else "No errors: the grammar agrees with the gold."
            )
        elif not self.groups.rows:
            self.page.set_hint("No error reaches back to an earlier rule.")

    def _regroup(self) -> None:
        grouping = self.grouping.currentData()
        self.groups.setVisible(grouping != "pattern")
        self.groups.show_rows(self._sorted.heaps[grouping] if self._sorted else (), lambda it: it.group.title)
        self._show_state()

    def _show_rule(self) -> None:
        self._visit(with_rule=False)
        self.session.show_rule(self.groups.current().group.title, focus=False)

    def _show_patterns(self) -> None:
        heap: Heap | None = self.groups.current()
        rows = [heap.group, *heap.patterns] if heap else []
        old: MistakeGroup | None = self.patterns.current()
        if old is None or all(it.title != old.title for it in rows):
            self.patterns.set_rows(())
        self.patterns.show_rows(rows, lambda it: it.title)

    def _pattern_title(self, group: MistakeGroup) -> str:
        heap: Heap | None = self.groups.current()
        if heap and group is heap.group:
            return "All its errors" if group.title else "All errors"
        return group.title

    def _show_errors(self) -> None:
        """After an edit the list stays at the same error or, if that is mended, at the next."""
        if (group := self.patterns.current()) is not None:
            if group.title != self._listed:
                self._listed = group.title
                self.errors.set_rows(())
            self.errors.show_rows(group.mistakes, lambda it: (it.sentence, it.first, it.kind))

    @property
    def _rows(self) -> ErrorRows:
        assert self._sorted
        return self._sorted.rows

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.errors.setColumnHidden(
            CONTEXT, self.width() < ROOM_FOR_CONTEXT * self.fontMetrics().horizontalAdvance("0")
        )

    def _excerpt(self, mistake: Mistake) -> str:
        assert self._sorted
        return "\n".join(f"{title}: {text}" for title, text in excerpt(self._sorted.blame, mistake))

    def _spot(self, mistake: Mistake) -> tuple[Place, Selection]:
        assert self._sorted
        place, ends = Place(self._sorted.gold.source.corpus, mistake.sentence, "gold"), (mistake.first, mistake.second)
        return self.evaluator.place(place), Selection(min(ends), max(ends) + self._sorted.blame.arcs)

    def _visit(self, with_rule: bool = True) -> None:
        if self._sorted and (mistake := self.errors.current()):
            self.session.go_to(*self._spot(mistake), mistake.rule if with_rule else None)

    def _edit_rule(self, mistake: Mistake) -> None:
        self.session.show_rule(mistake.rule or "")

    def _ask_why(self, mistake: Mistake) -> None:
        self._visit()
        self.session.ask_panel(registry.WHY_NOT)

    def _debug(self, mistake: Mistake | None) -> None:
        if self._sorted and mistake:
            self.session.debug(*self._spot(mistake), mistake.rule)

    def _suggest(self) -> None:
        if own := self._sorted:
            scorer, upto, group = own.gold.score.scorer, own.gold.upto, self.patterns.current()
            both = group and own.rows.with_counterparts(group)
            self.session.ask_panel(registry.SUGGESTIONS, lambda it: it.suggest_for(scorer, upto, both))
