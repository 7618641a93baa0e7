"""Tries another order of the rules, and writes it into the grammar only when asked to."""

from collections.abc import Iterator
from functools import partial

from PySide6.QtWidgets import QPushButton, QStackedWidget, QVBoxLayout, QWidget

from chunkwright.evaluation.order.move_text import all_moved
from chunkwright.gui.order import lab
from chunkwright.gui.order.interactions import InteractionsView
from chunkwright.gui.order.lab import Material, OrderSurvey, Trial
from chunkwright.gui.order.matrix import LevelPair, Matrix
from chunkwright.gui.order.plan import OrderPlan, PlanLine
from chunkwright.gui.order.rule_list import RuleList
from chunkwright.gui.order.searching import SearchView
from chunkwright.gui.pictures.canvas import Canvas
from chunkwright.gui.pictures.page import Cell
from chunkwright.gui.pictures.shapes import Link
from chunkwright.gui.regression.gallery import Exhibit, Gallery, changes
from chunkwright.gui.regression.view import NO_GOLD, ResultsView
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.buttons import button_for
from chunkwright.gui.widgets.controls import side_by_side, stacked, tab_bar
from chunkwright.gui.widgets.elided import Elided
from chunkwright.gui.widgets.hint import Hinted
from chunkwright.gui.widgets.plain import complain, counted
from chunkwright.gui.workspace.running import Chain
from chunkwright.gui.workspace.state import Place

SURVEY, TRIAL, APPLY = "rule effects", "what if", "apply moves"
INTERACTIONS, WHAT_IF, MATRIX = range(3)
UNTRIED = "Drag a rule or a level, or untick one, to see what would change. The file stays as it is until you apply."


class OrderPanel(ResultsView):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._surveying, self._trying = Chain(), Chain()
        self.plan: OrderPlan | None = None
        self.material: Material | None = None
        self.survey: OrderSurvey | None = None
        self.trial: Trial | None = None
        self._pair: LevelPair | None = None
        self._earlier: list[OrderPlan] = []
        self._wants_search, self._failure = False, ""

    def making(self) -> Iterator[None]:
        yield from self._build()
        yield
        self.rules.planned.connect(self._change_plan)
        self.rules.on_current(self._show_survey)
        self.rules.chosen.connect(partial(self._show_line, False))
        self.rules.walked.connect(partial(self._show_line, False))
        self.rules.on_enter(partial(self._show_line, True))
        self.search.button.clicked.connect(lambda: self.search.stop() if self.search.running else self.find_order())
        self.search.table.chosen.connect(self._try_found)
        self.search.table.walked.connect(self._try_found)
        self.search.ended.connect(self._search_ended)
        self.take.clicked.connect(self.apply)
        self.matrix.followed.connect(self._show_pair)
        self.tabs.currentChanged.connect(self._turn)
        self.session.edited.connect(self._show_state)
        self.follow(self._renew, self.evaluator.state_changed)

    def _build(self) -> Iterator[None]:
        self.rules, self.summary = RuleList(self.theme), Elided()
        yield
        self.interactions = InteractionsView(self.session)
        yield
        self.search = SearchView(self.session)
        self.changed = Gallery(self.session, "The sentences that would change")
        yield
        self.tabs, self._pages = tab_bar("Views of the order", ("Interactions", "What if", "Matrix")), QStackedWidget()
        self.matrix = Canvas(self.theme, "Interactions of the levels")
        self._matrix_page = Hinted(self.matrix)
        self._pages.addWidget(self.interactions)
        self._pages.addWidget(self._matrix_page)
        for later in (self.search, self.changed):
            later.setParent(self)
            later.hide()
        self.take = QPushButton("Apply")
        self.take.setToolTip("Write these moves into the grammar, as one edit that can be undone")
        self.reset = self.key("Reset", "", self._reset, "restore", "Go back to the order in the file")
        self.everything = self.key("All rules", "", self._unselect, "filter-remove-outline", "List all interactions")
        self.fold = self.key(
            "Levels only", "L", lambda: self.rules.fold(self.fold.isChecked()), "unfold-less-horizontal"
        )
        self.fold.setCheckable(True)
        self._all_button = button_for(self.everything)
        self.page = Hinted(side_by_side((self.rules, 45), (self._pages, 55)))
        content, spare = QWidget(), QWidget()
        layout = QVBoxLayout(content)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.page, 1)
        layout.addWidget(self.summary)
        buttons = self._all_button, button_for(self.reset), self.take, self.search.button, self.export_button()
        self.lay_out(content, button_for(self.fold), self.tabs, spare, *buttons, wide=spare)
        self.setFocusProxy(self.rules)

    # Commands

    def find_order(self) -> None:
        self._wants_search = True
        self.tabs.setCurrentIndex(WHAT_IF)
        if self.workspace.stale:
            self._wants_search = False
            complain(self, "The grammar has an error.", "Mend it first, and then search.")
        elif not self.evaluator.current and not self.evaluator.running:
            self.evaluator.run()
        self._renew()

    def apply(self) -> None:
        plan, compiled, main = self.plan, self.workspace.compiled, self.workspace.main
        if not (plan and plan.moves and compiled and self._fresh):
            return

        def done(text: str) -> None:
            self._set_plan(OrderPlan(plan.cascade))
            self.session.set_text(main, text)
            self.session.message.emit(f"Applied: {_described(plan)}. Undo takes it back.")

        self._earlier = []
        self.session.jobs.start(
            APPLY,
            lambda _: all_moved(compiled.texts[main], plan.cascade, plan.moves, compiled.texts).text,
            done,
            title="Moving the rules",
            failed=partial(complain, self, "The grammar was not changed."),
        )

    def undo(self) -> bool:
        """Takes back the last move that was tried, if there is one."""
        if not self._earlier:
            return False
        self._set_plan(self._earlier.pop())
        return True

    def _reset(self) -> None:
        if self.plan:
            self.search.table.mark(-1)
            self._change_plan(OrderPlan(self.plan.cascade))

    def _unselect(self) -> None:
        self._pair = None
        self.rules.mark(-1)
        self._show_survey()

    def _show_pair(self, link: Link) -> None:
        self.rules.mark(-1)
        self._pair = link.value if isinstance(link.value, LevelPair) else None
        self.tabs.setCurrentIndex(INTERACTIONS)
        self._show_survey()

    # Following the grammar

    @property
    def _fresh(self) -> bool:
        return self.workspace.fresh and self.plan is not None and self.plan.cascade is self.workspace.cascade

    def _renew(self) -> None:
        """Once the tests have run, it is known which gold and level count."""
        cascade, old = self.workspace.cascade, self.plan
        material = lab.material_of(self.evaluator, self.workspace) if self.evaluator.results else None
        if not self.evaluator.running and (cascade is not (old and old.cascade) or material != self.material):
            self.material, self.survey, self._earlier, self._pair = material, None, [], None
            self.search.forget()
            self._set_plan((old.carried_to(cascade) if old else OrderPlan(cascade)) if cascade else None)
            self._start_survey()
        if self._wants_search and not self.evaluator.running and self._fresh:
            self._wants_search = False
            self._start_search()
        self._show_state()

    def _start_search(self) -> None:
        if self.material and self.material.scorer:
            self.session.jobs.cancel(SURVEY)
            self.search.start(self.material)
        else:
            complain(self, "There is no score to improve.", NO_GOLD.replace("Gold.", "Gold in the Regression panel."))

    def _search_ended(self) -> None:
        if self.plan and not self.plan.moves and self.search.table.rows and self._fresh:
            self.search.table.mark(0)
            self._try_found()

    def _turn(self, index: int) -> None:
        if index == WHAT_IF and self._pages.count() == 2:  # Nesting widgets is slow, so this waits until it is needed.
            self._pages.insertWidget(WHAT_IF, stacked((self.search, 35), (self.changed, 65)))
            self.changed.show()
        self._pages.setCurrentIndex(min(index, self._pages.count() - 1))
        self.rules.setVisible(index != MATRIX)
        if index != WHAT_IF and self.survey is None and not self.session.jobs.running(SURVEY):
            self._start_survey()
        self._show_state()

    def _start_survey(self) -> None:
        plan, material, chain, jobs = self.plan, self.material, self._surveying, self.session.jobs

        def done(survey: OrderSurvey) -> None:
            self.survey = survey
            self.matrix.show_layout(Matrix(survey).picture)
            self._show_survey()

        jobs.cancel(SURVEY)
        if plan and material:
            jobs.start(
                SURVEY,
                lambda progress: lab.survey(chain.engine(plan.cascade), material, progress),
                done,
                title="Switching off each rule in turn",
                failed=lambda cause: self.interactions.page.set_hint(cause),
                stopped=self._show_survey,
            )
        self._show_survey()

    # Trying moves

    def _try_found(self) -> None:
        if self.plan and (found := self.search.table.current()):
            self._change_plan(OrderPlan.of(self.plan.cascade, found.move))
            self.rules.mark(next(at for at, line in enumerate(self.rules.rows) if line.moved or not line.on))

    def _change_plan(self, plan: OrderPlan) -> None:
        if self.plan and plan.moves != self.plan.moves:
            self._earlier.append(self.plan)
            self._set_plan(plan)
            self.tabs.setCurrentIndex(WHAT_IF if plan.moves else self.tabs.currentIndex())

    def _set_plan(self, plan: OrderPlan | None) -> None:
        self.plan, self.trial, self._failure = plan, None, ""
        self.rules.show_plan(plan)
        self._start_trial()

    def _start_trial(self) -> None:
        plan, material, chain, jobs = self.plan, self.material, self._trying, self.session.jobs
        jobs.cancel(TRIAL)
        if plan and plan.moves and material:
            jobs.start(
                TRIAL,
                lambda progress: lab.trial(chain.engine(plan.cascade), plan.moves, material, progress),
                self._show_trial,
                title="Trying the moves",
                until_edit=False,
                failed=self._trial_failed,
                stopped=partial(self._trial_failed, "The trial was stopped."),
            )
        self._failure = ""
        self.changed.say(f"Trying: {_described(plan)}…" if plan and plan.moves else UNTRIED)
        self._show_state()

    def _trial_failed(self, cause: str) -> None:
        self._failure = cause
        self.changed.say(cause)
        self._show_state()

    # What is shown

    def _show_trial(self, trial: Trial) -> None:
        assert self.plan
        self.trial, told = trial, _described(self.plan)
        lead = [[Cell(told[0].upper() + told[1:], font="bold")]]
        lead += [[Cell(f"F {trial.interval}.", "muted")]] if trial.interval else []
        lead += [] if trial.sentences else [[Cell(f"No sentence of {trial.material.name} would change.", "muted")]]
        self.changed.show_exhibits(len(trial.sentences), partial(self._exhibit, trial), lead)
        self._show_state()

    def _exhibit(self, trial: Trial, at: int) -> Exhibit:
        index, more = trial.sentences[at]
        heading = [Cell(f"Sentence {index + 1:,}", "muted")]
        if more:
            errors = counted(abs(more), "error")
            heading.append(Cell(f"worse by {errors}", "bad") if more > 0 else Cell(f"better by {errors}", "good"))
        versions = changes(trial.result.before, trial.result.after, index, ("now", "would be"))
        place = self.evaluator.place(Place(trial.material.corpus, index, trial.material.name))
        return Exhibit(place, heading, versions[:2])

    def _show_line(self, focus: bool, _row: int = 0) -> None:
        line: PlanLine | None = self.rules.current()
        if line and line.rule:
            self.session.show_rule(line.rule, focus)
        elif line and self.plan:
            span = next(level.span for level in self.plan.cascade.levels if level.name == line.level)
            self.session.show_span(self.session.current_span(span), focus)

    def _show_survey(self) -> None:
        line: PlanLine | None = self.rules.current()
        self.rules.effects = self.survey.effects if self.survey else {}
        self.rules.refresh()
        self._pair = None if line else self._pair
        if self.survey:
            own = [it for it in self.rules.rows if line and (it == line or (not line.rule and it.level == line.level))]
            about = line.rule or f"level {line.level}" if line else ""
            self.interactions.show_survey(self.survey, {it.rule for it in own}, about, self._pair)
        elif self.session.jobs.running(SURVEY):
            self.interactions.page.set_hint("Switching off each rule in turn, to see what the others do without it…")
        else:
            self.interactions.page.set_hint("The rules' effects have not been measured.", "Measure", self._start_survey)
        self._matrix_page.set_hint("" if self.survey else self.interactions.page.hint)
        self._show_state()

    def _show_state(self) -> None:
        plan, material = self.plan, self.material
        moves = bool(plan and plan.moves)
        self.take.setEnabled(moves and self._fresh)
        self.reset.setEnabled(moves)
        self._all_button.setVisible(
            self.tabs.currentIndex() == INTERACTIONS and bool(self.rules.current() or self._pair)
        )
        if self.trial:
            self.summary.say(*self.trial.summary)
        else:
            idle = f"On {material.name}. Drag a rule or a level to try another order." if material else ""
            self.summary.say(self._failure or ("Trying…" if moves else idle), "muted")
        if waiting := self.waiting():
            self.page.set_hint(waiting)
        elif plan and not plan.cascade.rules:
            self.page.set_hint(
                "The grammar has no rules yet. Once it has some, you can try them in another order here."
            )
        elif material is None:
            self.page.set_hint("Order is tried on a text.", "Open a text…", self.session.text_requested.emit)
        else:
            self.page.set_hint("")


def _described(plan: OrderPlan) -> str:
    off = [f"switch off {', '.join(plan.off)}"] if plan.off else []
    return "; ".join([*map(str, plan.shifts), *off])
