"""The tests, one a row, beside what the current one expects and what it gets."""

from collections.abc import Callable
from functools import partial
from typing import cast

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QVBoxLayout, QWidget

from chunkwright.evaluation.regression.runs import Outcome, SourceRun
from chunkwright.gui.pictures.page import Cell
from chunkwright.gui.regression.gallery import Exhibit, Gallery, Versions, action_cell, changes, edit_cells
from chunkwright.gui.regression.suite_edits import SuiteEdits
from chunkwright.gui.regression.view import ResultsView
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.buttons import button_for
from chunkwright.gui.widgets.controls import choice, offer, stacked
from chunkwright.gui.widgets.elided import Elided
from chunkwright.gui.widgets.hint import Hinted
from chunkwright.gui.widgets.linked_table import LinkedTable
from chunkwright.gui.widgets.plain import complain
from chunkwright.gui.widgets.table import Column
from chunkwright.gui.workspace.results import ResultRow, Results, TextRun

LOOKS = {
    "passed": ("passed", "check", "good"),
    "failed": ("failed", "close", "bad"),
    "imperfect": ("has errors", "approximately-equal", "warning"),
    "known": ("known", "minus-circle-outline", "muted"),
    "error": ("unreadable", "alert", "warning"),
    "broken": ("broken", "close-circle", "bad"),
    "fixed": ("fixed", "check-circle", "good"),
    "worse": ("worse", "arrow-down-bold", "bad"),
    "better": ("better", "arrow-up-bold", "good"),
    "changed": ("changed", "swap-horizontal", "warning"),
}
NO_TESTS = (
    "This grammar has no tests yet. When a sentence comes out right, add it to the suite, "
    "and this panel will tell you if an edit breaks it."
)
LISTS = {"changed": "Changed", "failed": "Failed", "imperfect": "Gold with errors", "passed": "Passed", "all": "All"}
RULE, DEBUG = 3, 4


class TestsView(ResultsView):
    """Until the user picks a list, it shows the tests that changed, or else those that fail, or else the gold
    sentences with errors, or else all.

    `gold_wanted` gives a gold sentence's source and number, and whether the grammar's result should be taken over.
    """

    gold_wanted = Signal(object, int, bool)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.edits = SuiteEdits(session, partial(complain, self, "The tests were not changed."))
        self._picked = ""
        self.filter, self.since = choice("Which tests to list", 17), Elided()
        columns: list[Column[ResultRow]] = [
            Column("Result", lambda row: LOOKS[row.look][0], 10, icon=self._icon),
            Column("Sentence", _title),
            Column("From", lambda row: row.origin, 12, tip=lambda row: f"{row.source.name}, no. {row.number + 1:,}"),
            Column("By rule", _rules, 12, tip=lambda row: ", ".join(map(str, row.edits))),
            Column("", lambda row: "Debug", 6, tip=lambda row: "Open this sentence in the debugger (Enter)"),
        ]
        self.table = LinkedTable("Tests", columns, 1, {RULE: self._show_rule, DEBUG: self._debug})
        self.detail = Gallery(session, "Expected and actual")
        self.page = Hinted(stacked((self.table, 60), (self.detail, 40)))
        self._row_chosen = False
        self._build_actions()
        buttons = [button_for(self.accept), button_for(self.add), button_for(self.edit), button_for(self.back, False)]
        spare = QWidget()
        self.lay_out(self.page, self.filter, spare, *buttons, wide=spare)
        self.since.setContentsMargins(6, 0, 3, 2)
        cast(QVBoxLayout, self.layout()).insertWidget(1, self.since)
        self.setFocusProxy(self.table)
        self.filter.activated.connect(lambda: self.show_list(self.filter.currentData()))
        self.table.on_current(self._show_current)
        self.table.chosen.connect(self._visit)
        self.table.walked.connect(self._visit)
        self.table.on_enter(partial(self._with_row, self._debug))
        session.grammar_opened.connect(self._unpick)
        self.follow(self._refresh, self.evaluator.changed)
        self.follow(self._show_state, self.evaluator.state_changed, session.edited)

    def _build_actions(self) -> None:
        def on_row(act: Callable[[ResultRow], object]) -> Callable[[], object]:
            return partial(self._with_row, act)

        self.accept = self.key("Accept", "A", on_row(self._accept), "check", "Expect the present result from now on")
        self.add = self.key("Add to suite", "S", on_row(self._add), "playlist-plus", "Add this sentence to the suite")
        self.edit = self.key("Edit", "E", on_row(self._edit), "pencil-outline", "Edit what is expected")
        self.known = self.key("Known failure", "K", on_row(self._toggle_known))
        self.back = self.key("Undo", "", self.undo, "undo", "Take back the last change to a test")
        self.rule = self.key("Go to the rule", "R", on_row(self._show_rule))
        self.table.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.table.addActions([self.accept, self.add, self.edit, self.known, self.rule, self.back])

    def _with_row(self, act: Callable[[ResultRow], object]) -> None:
        if row := self.table.current():
            act(row)

    def show_list(self, name: str) -> None:
        self._picked = name
        self.table.set_rows(())
        self._refresh()

    def _unpick(self) -> None:
        self._picked = ""

    def _refresh(self) -> None:
        results = self.evaluator.results
        lists = results.lists if results else {name: [] for name in LISTS}
        failing = any(row.status != "known" for row in lists["failed"][:1])
        failing &= not (
            lists["imperfect"] and self.filter.currentData() == "imperfect"
        )  # As when gold joins the suite.
        usual = "failed" if failing else "imperfect" if lists["imperfect"] else "all"
        shown = self._picked or ("changed" if lists["changed"] else usual)
        if shown != self.filter.currentData() or not self._row_chosen:  # Until one is, the worst stay in view.
            self._row_chosen = False
            self.table.set_rows(())
        offer(self.filter, {name: f"{LISTS[name]} ({len(rows):,})" for name, rows in lists.items()}, shown)
        self.table.show_rows(lists[shown], lambda row: (row.source.name, row.number))
        self.table.setColumnHidden(RULE, not lists["changed"])
        self.since.say(*_since(results) if results else ("",))
        self._show_current()

    def _show_state(self) -> None:
        results, row, shown = self.evaluator.results, self.table.current(), self.filter.currentData()
        if results is None or self.table.rows:
            self.page.set_hint(self.waiting())
        elif not results.lists["all"] and shown != "changed":
            self.page.set_hint(NO_TESTS, "Add the current sentence to the suite", self.add_current)
        else:
            none = {
                "changed": f"Nothing has changed since {results.past.since}.",
                "imperfect": "No gold sentence has errors.",
            }
            self.page.set_hint(none.get(shown, f"No test has {shown}."))
        kind = row and self.evaluator.current and (row.source.kind if isinstance(row.source, SourceRun) else "text")
        relations = kind == "gold" and row.source.corpus.gold_kind == "dependencies"
        self.accept.setEnabled(bool(kind) and row.status in ("failed", "known") and not relations)
        self.add.setEnabled(bool(kind) and kind != "suite" and not (relations and row.status != "passed"))
        self.edit.setEnabled(bool(kind) and kind != "text")
        self.known.setEnabled(kind == "suite")
        self.rule.setEnabled(bool(row and row.edits))
        self.back.setEnabled(bool(self.edits.done))

    def _show_current(self) -> None:
        row = self.table.current()
        self.detail.show_exhibits(int(row is not None), lambda _: self._exhibit(row))
        self._show_state()

    def _exhibit(self, row: ResultRow) -> Exhibit:
        title, _, color = LOOKS[row.look]
        heading = [Cell("Known failure" if title == "known" else title.capitalize(), color, "bold")]
        heading += [Cell("by"), *edit_cells(row.edits)] if row.edits else []
        place, source = self.evaluator.place(row.place), row.source
        if isinstance(source, TextRun):
            versions = changes(source.diff.before, source.diff.after, row.number, ("before", "now"))
            return Exhibit(place, heading, versions, rule=_first_rule(row))
        outcome = source.outcome(row.number)
        where = f"{row.origin}, " + (f"sentence {row.number + 1:,}" if source.score else f"line {outcome.span.line}")
        heading += [Cell("·", "faint"), action_cell(where, partial(self._edit, row))]
        notes = [] if any(it.aspect == "brackets" for it in outcome.comparisons) else [[Cell(row.words)]]
        notes += [[Cell(outcome.note, "muted")]] if outcome.note else []
        notes += [[Cell(str(outcome.problem), "bad")]] if outcome.problem else []
        return Exhibit(place, heading, _versions(outcome), notes, rule=_first_rule(row))

    def _icon(self, row: ResultRow) -> QIcon:
        return self.theme.icon(*LOOKS[row.look][1:])

    # Actions on a row

    def _visit(self) -> None:
        self._row_chosen = True
        place = self.evaluator.place(self.table.current().place)
        if self.workspace.place != place:
            self.session.go_to(place)

    def _debug(self, row: ResultRow) -> None:
        self.session.debug(self.evaluator.place(row.place), rule=_first_rule(row))

    def _show_rule(self, row: ResultRow) -> None:
        if rule := _first_rule(row):
            self.session.show_rule(rule)
        elif row.edits:
            self.session.message.emit(f"The rule {row.edits[0].rule} is no longer in the grammar.")

    def _accept(self, row: ResultRow) -> None:
        assert isinstance(row.source, SourceRun)
        if row.source.kind == "gold":
            self.gold_wanted.emit(row.source, row.number, True)
        else:
            self.edits.accept(row.source.outcome(row.number), row.source.kind == "examples")
        self._show_state()

    def _add(self, row: ResultRow) -> None:
        if isinstance(row.source, TextRun):
            self.edits.add(row.place)
        else:
            score = row.source.score if row.status != "passed" else None
            self.edits.add(row.place, row.source.uptos[row.number], score.scorer if score else None)

    def add_current(self) -> None:
        if self.workspace.place and self.workspace.cascade and not self.workspace.stale:
            self.edits.add(self.workspace.place)
        else:
            self.session.message.emit("This needs a grammar without errors, and a sentence: open a text, or type one.")

    def _edit(self, row: ResultRow) -> None:
        assert isinstance(row.source, SourceRun)
        if row.source.kind == "gold":
            self.gold_wanted.emit(row.source, row.number, False)
        elif row.source.kind == "examples":
            self.session.show_span(self.session.current_span(row.source.outcome(row.number).span))
        else:
            self.session.show_span(row.source.outcome(row.number).span)

    def _toggle_known(self, row: ResultRow) -> None:
        if isinstance(row.source, SourceRun) and (case := row.source.outcome(row.number).case):
            self.edits.toggle_known(case)

    def undo(self) -> bool:
        possible = bool(self.edits.done)
        self.edits.undo()
        self._show_state()
        return possible


def _title(row: ResultRow) -> str:
    if isinstance(row.source, SourceRun) and row.source.kind != "gold":
        return row.source.outcome(row.number).name
    return row.words


def _rules(row: ResultRow) -> str:
    return ", ".join(dict.fromkeys(edit.rule for edit in row.edits))


def _first_rule(row: ResultRow) -> str | None:
    return next((edit.rule for edit in row.edits if edit.kind != "removed"), None)


def _since(results: Results) -> tuple[str, str]:
    if not results.lists["changed"]:
        return f"No change since {results.past.since}", "muted"
    culprits = results.culprits
    names = [f"{edit.rule} ({count:,})" if culprits[1:] else edit.rule for edit, count in culprits[:5]]
    tone = {"broken": "bad", "worse": "bad", "changed": "warning"}.get(results.lists["changed"][0].shift, "good")
    return results.shift_summary + (f" by {', '.join(names)}" if names else "") + f" since {results.past.since}", tone


def _versions(outcome: Outcome) -> list[Versions]:
    found = []
    for own in sorted(outcome.comparisons, key=lambda it: it.holds):
        if own.is_assertion:
            fault = "but it is missing" if own.aspect == "has" else "but it was built"
            aspect = f"{own.aspect} {own.expected}: " + ("holds" if own.holds else fault)
            found.append(Versions(("actual",), own.actual, "", aspect))
        elif own.holds:
            found.append(Versions(("actual",), own.actual, "", own.aspect))
        else:
            found.append(Versions(("expected", "actual"), own.expected, own.actual, own.aspect))
    return found
