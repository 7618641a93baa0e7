"""The errors on a gold corpus: by the rule to blame, then by tag pattern, then one by one."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from PySide6.QtWidgets import QPushButton

from chunkwright.evaluation.blame.attribution import blame
from chunkwright.evaluation.regression.excerpts import excerpt
from chunkwright.evaluation.scoring.mistakes import Blame, Mistake, MistakeGroup
from chunkwright.gui import registry
from chunkwright.gui.evaluator import BLAME
from chunkwright.gui.jobs import TESTS
from chunkwright.gui.pictures.page import Cell, rule_cell
from chunkwright.gui.regression.gallery import Exhibit, Gallery, Versions
from chunkwright.gui.regression.view import ResultsView
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.buttons import button_for
from chunkwright.gui.widgets.controls import choice, offer, side_by_side
from chunkwright.gui.widgets.elided import Elided
from chunkwright.gui.widgets.hint import Hinted
from chunkwright.gui.widgets.linked_table import LinkedTable
from chunkwright.gui.widgets.table import Column
from chunkwright.gui.workspace.results import Gold
from chunkwright.gui.workspace.state import Place, Selection
from chunkwright.model.errors import Progress

Pick = Callable[[Blame], Iterable[Mistake]]
GROUPINGS = {"rule": "By rule to blame", "pattern": "By tag pattern", "cause": "By earlier cause"}


class Heap(NamedTuple):
    """A group, and its parts by tag pattern."""

    group: MistakeGroup
    patterns: Sequence[MistakeGroup]


class Sorted(NamedTuple):
    gold: Gold
    blame: Blame
    summary: str
    heaps: dict[str, list[Heap]]


def _sort_out(gold: Gold, pick: Pick | None, known: Blame | None, progress: Progress) -> tuple[Blame, Sorted]:
    whole = known or blame(gold.source.engine, gold.score.scorer, gold.upto, progress)
    own = Blame(whole.analysis, whole.score, tuple(pick(whole))) if pick else whole
    everything = MistakeGroup("", own.mistakes)
    heaps = {
        "rule": [Heap(group, group.by_pattern()) for group in own.by_rule],
        "pattern": [Heap(everything, own.by_pattern)] if own.mistakes else [],
        "cause": [Heap(group, group.by_pattern()) for group in own.by_cause],
    }
    return whole, Sorted(gold, own, everything.summary, heaps)


class ErrorsView(ResultsView):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._pick: Pick | None = None
        self._picked = ""
        self._whole: Blame | None = None
        self._known_for: Gold | None = None
        self._sorted: Sorted | None = None
        self.grouping, self.summary = choice("How errors are grouped", 15), Elided()
        offer(self.grouping, GROUPINGS, "rule")
        self.clear = self.key("Show all errors", "Esc", lambda: self.show_only("", None), "filter-remove-outline")
        self._clear_button, self.suggest = button_for(self.clear), QPushButton("Suggest a fix")
        self.suggest.setToolTip("Look for edits that mend the selected errors")
        heaps: list[Column[Heap]] = [
            Column("Errors", lambda it: f"{len(it.group):,}", 6, True, tip=lambda it: it.group.summary),
            Column("Rule", lambda it: it.group.title),
        ]
        patterns: list[Column[MistakeGroup]] = [
            Column("Errors", lambda it: f"{len(it):,}", 6, True),
            Column("Tag pattern", lambda it: it.title),
        ]
        self.groups, self.patterns = LinkedTable("Rules", heaps, 1), LinkedTable("Tag patterns", patterns, 1)
        self.examples = Gallery(session, "Examples of the error")
        self.page = Hinted(side_by_side((self.groups, 19), (self.patterns, 35), (self.examples, 46)))
        self.lay_out(self.page, self.grouping, self.summary, self._clear_button, self.suggest, wide=self.summary)
        self.setFocusProxy(self.patterns)
        self.grouping.activated.connect(self._regroup)
        self.groups.on_current(self._show_patterns)
        self.groups.chosen.connect(self._show_rule)
        self.groups.walked.connect(self._show_rule)
        self.groups.on_enter(lambda: session.show_rule(self.groups.current().group.title))
        self.patterns.on_current(self._show_examples)
        self.patterns.on_enter(self._debug_first)
        self.suggest.clicked.connect(self._suggest)
        session.grammar_opened.connect(self._forget)
        self.follow(self._work_out, self.evaluator.changed)
        self.follow(self._show_state, self.evaluator.state_changed)

    def show_only(self, title: str, pick: Pick | None) -> None:
        self._picked, self._pick, self._sorted = title, pick, None
        self._work_out()

    def _forget(self) -> None:
        self._picked, self._pick, self._whole, self._sorted = "", None, None, None

    def _work_out(self) -> None:
        gold, pick = self.evaluator.gold, self._pick
        if gold:
            known = self._whole if self._whole and self._known_for is gold else None
            self.session.jobs.start(
                BLAME,
                lambda progress: _sort_out(gold, pick, known, progress),
                self._take,
                title="Tracing the errors",
                lane=TESTS,
                failed=self.page.set_hint,
                stopped=self._show_state,
            )
        self._show_state()

    def _take(self, found: tuple[Blame, Sorted]) -> None:
        self._whole, self._sorted = found
        self._known_for = self._sorted.gold
        self._regroup()

    def _show_state(self) -> None:
        own, gold = self._sorted, self.evaluator.gold
        self._clear_button.setVisible(self._pick is not None)
        self.clear.setEnabled(self._pick is not None)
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
                "No such errors are left." if self._pick else "No errors: the grammar agrees with the gold."
            )
        elif not self.groups.rows:
            self.page.set_hint("No error reaches back to an earlier rule.")

    def _regroup(self) -> None:
        grouping = self.grouping.currentData()
        self.groups.setVisible(grouping != "pattern")
        self.groups.show_rows(self._sorted.heaps[grouping] if self._sorted else (), lambda it: it.group.title)
        self._show_state()

    def _show_rule(self) -> None:
        self.session.show_rule(self.groups.current().group.title, focus=False)

    def _show_patterns(self) -> None:
        heap: Heap | None = self.groups.current()
        old: MistakeGroup | None = self.patterns.current()
        if heap is None or old is None or all(it.title != old.title for it in heap.patterns):
            self.patterns.set_rows(())
        self.patterns.show_rows(heap.patterns if heap else (), lambda it: it.title)

    def _show_examples(self) -> None:
        group: MistakeGroup | None = self.patterns.current()
        if group is not None and (own := self._sorted):
            common = ", ".join(f"{words} ({count:,})" for words, count in group.words[:5] if count > 1)
            lead = [[Cell(group.title, font="bold")], *([[Cell(f"Commonest: {common}", "muted")]] if common else [])]
            self.examples.show_exhibits(len(group), lambda at: self._exhibit(own, group.mistakes[at]), lead)

    def _exhibit(self, own: Sorted, mistake: Mistake) -> Exhibit:
        place = self.evaluator.place(Place(own.gold.source.corpus, mistake.sentence, "gold"))
        heading = [Cell(f"Sentence {mistake.sentence + 1:,}", "muted")]
        heading += [Cell("by"), rule_cell(mistake.rule)] if mistake.rule else []
        for cause in mistake.causes:
            heading += [Cell("after"), rule_cell(cause.rule), Cell(f"({cause.deed})", "muted")]
        lines, arcs = dict(excerpt(own.blame, mistake)), own.blame.arcs
        aspect = "relations" if arcs else "brackets"
        versions = [Versions(("expected", "actual"), lines["expected"], lines["found"], aspect, False)]
        versions += [Versions(("phrases",), lines["phrases"], "", whole=False)] if arcs else []
        ends = mistake.first, mistake.second
        words = Selection(min(ends), max(ends) + arcs)
        return Exhibit(place, heading, versions, selection=words, rule=mistake.rule)

    def _debug_first(self) -> None:
        for first in self.examples.exhibits[:1]:
            self.session.debug(first.place, first.selection, first.rule)

    def _suggest(self) -> None:
        if own := self._sorted:
            scorer, upto, group = own.gold.score.scorer, own.gold.upto, self.patterns.current()
            self.session.ask_panel(registry.SUGGESTIONS, lambda it: it.suggest_for(scorer, upto, group))
