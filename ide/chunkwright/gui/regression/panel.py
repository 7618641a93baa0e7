"""The pages of the regression panel, and what they share: the score, the choice of tests and the baseline."""

from collections.abc import Iterator
from functools import cached_property, partial
from pathlib import Path
from typing import Literal, TypeVar, get_args

from PySide6.QtWidgets import (
    QApplication,
    QMenu,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from chunkwright.evaluation.reports import run_report
from chunkwright.formats import ReadOptions
from chunkwright.formats.detection import kind_of
from chunkwright.gui import backups, registry
from chunkwright.gui.dialogs.base import ANY_FILE, file_to_open, file_to_save
from chunkwright.gui.jobs import TESTS
from chunkwright.gui.regression.comparing import CompareMenu
from chunkwright.gui.regression.confusion_view import ConfusionView
from chunkwright.gui.regression.errors_view import ErrorsView, Pick
from chunkwright.gui.regression.gold.view import GoldView
from chunkwright.gui.regression.history_view import HistoryView
from chunkwright.gui.regression.readings_view import ReadingsView, retagged_corpus
from chunkwright.gui.regression.scores_view import ScoresView
from chunkwright.gui.regression.scoring_bar import ScoringBar
from chunkwright.gui.regression.tests_view import TestsView
from chunkwright.gui.regression.view import ResultsView
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.buttons import button_for
from chunkwright.gui.widgets.controls import show_tab, tab_bar
from chunkwright.gui.widgets.notices import Answer, Notices
from chunkwright.gui.widgets.plain import complain, counted, menu_text
from chunkwright.gui.workspace.disk import exists
from chunkwright.gui.workspace.documents import key_of
from chunkwright.model.errors import Diagnostic, Span
from chunkwright.model.saving import save

Page = TypeVar("Page", bound=ResultsView)
Title = Literal["Tests", "Scores", "Confusion", "Errors", "Readings", "Gold", "History"]
TITLES: tuple[Title, ...] = get_args(Title)
REMEMBERED: tuple[Title, ...] = ("Scores", "Confusion", "Errors", "History")
REPORTS = ("Web page (*.html)", "JUnit XML (*.xml)")


class RegressionPanel(ResultsView):
    """Each page is built when it is first needed."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.notices, self._pages, self._told = Notices(), QStackedWidget(), list[Diagnostic]()
        self._build()
        self.tabs.currentChanged.connect(self._turn)
        self.follow(self._refresh, self.evaluator.state_changed)

    def making(self) -> Iterator[None]:
        left_at = self.session.settings.get("regression page", "")
        self.tabs.setCurrentIndex(TITLES.index(left_at) if left_at in REMEMBERED else 0)
        self._turn(self.tabs.currentIndex())
        yield
        if orphans := backups.orphans("gold"):
            self.gold.desk.offer(orphans, self.notices)

    @cached_property
    def tests(self) -> TestsView:
        view = self._added(TestsView(self.session))
        view.gold_wanted.connect(lambda source, number, accept: self.gold.edit_test(source, number, accept))
        return view

    @cached_property
    def scores(self) -> ScoresView:
        view = self._added(ScoresView(self.session))
        view.errors_wanted.connect(self._show_only)
        return view

    @cached_property
    def confusion(self) -> ConfusionView:
        view = self._added(ConfusionView(self.session))
        view.errors_wanted.connect(self._show_only)
        return view

    @cached_property
    def errors(self) -> ErrorsView:
        return self._added(ErrorsView(self.session))

    @cached_property
    def readings(self) -> ReadingsView:
        return self._added(ReadingsView(self.session))

    @cached_property
    def gold(self) -> GoldView:
        view = self._added(GoldView(self.session))
        view.wanted.connect(lambda: self.show_page("Gold"))
        return view

    @cached_property
    def history(self) -> HistoryView:
        return self._added(HistoryView(self.session, self.save_baseline))

    def _added(self, view: Page) -> Page:
        self._pages.addWidget(view)
        return view

    def _page(self, index: int) -> ResultsView:
        match TITLES[index]:
            case "Tests":
                return self.tests
            case "Scores":
                return self.scores
            case "Confusion":
                return self.confusion
            case "Errors":
                return self.errors
            case "Readings":
                return self.readings
            case "Gold":
                return self.gold
            case "History":
                return self.history

    def _build(self) -> None:
        self.tabs, self.scoring = tab_bar("Views of the tests", TITLES), ScoringBar(self.session)
        self.pasts: CompareMenu = CompareMenu(self, self.session)
        compare = self.menu_button(self.pasts, "Compare with", "compare-horizontal", "Choose the earlier grammar")
        self.files = QMenu(self)
        self.files.aboutToShow.connect(self._list_files)
        files = self.menu_button(self.files, "Files", "file-multiple-outline", "Suites and gold corpora")
        tip = "Save this run, and compare later runs with it"
        self.baseline = self.key("Save baseline", "", self.save_baseline, "flag-outline", tip)
        content = QWidget()
        layout = QVBoxLayout(content)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.scoring)
        layout.addWidget(self.notices)
        layout.addWidget(self._pages, 1)
        spare = QWidget()
        buttons = files, compare, button_for(self.baseline), self.export_button()
        self.lay_out(content, self.tabs, spare, *buttons, wide=spare)

    def catch_up(self) -> None:
        self.evaluator.compare_text()
        super().catch_up()
        self._page(self.tabs.currentIndex()).catch_up()

    def take_up(self) -> None:
        """Until the user turns the page, gold is met at its errors."""
        if self._pages.count() == 1 and self.tabs.currentIndex() == 0 and self.evaluator.gold:
            self.show_page("Errors")
        self.setFocus()

    def may_close(self) -> bool:
        return all(view.may_close() for view in self._pages.findChildren(ResultsView))

    def show_page(self, title: Title) -> None:
        self.session.ask_panel(registry.REGRESSION)
        self.tabs.setCurrentIndex(TITLES.index(title))
        self.setFocus()

    def _turn(self, index: int) -> None:
        view, focused = self._page(index), self._pages.isAncestorOf(QApplication.focusWidget() or self)
        self._pages.setCurrentWidget(view)
        self.session.settings.set("regression page", TITLES[index])
        self.setFocusProxy(view)
        if focused:
            view.setFocus()

    # Commands

    def run_tests(self) -> None:
        self.evaluator.run()
        self.show_page("Tests")

    def show_changes(self) -> None:
        self.show_page("Tests")
        self.tests.show_list("changed")

    def show_tests(self) -> None:
        """Those that fail, if any does."""
        self.show_page("Tests")
        if self.evaluator.results and self.evaluator.results.lists["failed"]:
            self.tests.show_list("failed")

    def annotate(self) -> None:
        self.show_page("Gold")
        self.gold.edit_current()

    def add_file(self) -> None:
        from chunkwright.gui.dialogs.open_text import OpenText

        title = "Add a suite or gold corpus"
        if not (path := file_to_open(self, self.session, title, [ANY_FILE, "Suites and gold (*.suite *.gold)"])):
            return
        try:
            ours = kind_of(path) in ("suite", "gold")
        except OSError:  # The run will say why it cannot be read.
            ours = True
        if ours:
            self.evaluator.add(path)
        elif (
            dialog := OpenText(self, self.session, title, path, self.evaluator.files.get(key_of(path), ReadOptions()))
        ).run():
            self.evaluator.add(dialog.path, dialog.options)

    def save_baseline(self) -> None:
        refuse, results = partial(complain, self, "The baseline was not saved."), self.evaluator.results
        if self.workspace.grammar_path is None:
            refuse("It is kept beside the grammar, so save the grammar first.")
        elif self.workspace.stale:
            refuse("The grammar has an error: mend it first.")
        elif results is None or not self.evaluator.current:
            self.session.message.emit("The tests have not finished: save the baseline once they have.")
        else:
            self.evaluator.save_baseline(self.history.note.text().strip(), refuse)
            self.history.note.clear()

    def export_report(self) -> None:
        if (results := self.evaluator.results) is None:
            self.session.message.emit(self.waiting())
        elif chosen := file_to_save(self, self.session, "Export a report", Path("tests.html"), REPORTS):
            path, run, junit = chosen[0], results.run, chosen[0].suffix.lower() == ".xml"
            if not junit and path.suffix.lower() not in (".html", ".htm"):
                complain(self, "The report was not saved.", "A report's name must end in .html or .xml.")
                return
            self.session.jobs.start(
                "report",
                lambda _: save(path, run_report.junit(run) if junit else run_report.page(run, results.shifts).encode()),
                lambda _: self.session.message.emit(f"Saved {path}."),
                title="Writing the report",
                lane=TESTS,
                until_edit=False,
                failed=partial(complain, self, "The report was not saved."),
            )

    def _show_only(self, title: str, pick: Pick) -> None:
        self.show_page("Errors")
        self.errors.show_only(title, pick)

    # What is shown

    def _list_files(self) -> None:
        menu, suite = self.files, self.evaluator.suite
        menu.clear()
        menu.addAction("Add a suite or gold corpus…", self.add_file)
        if suite and exists(suite):
            menu.addAction(menu_text(f"Edit {suite.name}"), partial(self.session.show_span, Span(str(suite), 1)))
        for file in self.evaluator.files:
            menu.addAction(menu_text(f"Stop testing on {Path(file).name}"), partial(self.evaluator.remove, file))
        menu.addSeparator()
        menu.addAction("Export a report…", self.export_report)

    def _refresh(self) -> None:
        results = self.evaluator.results
        self.scoring.refresh()
        show_tab(self.tabs, TITLES.index("Readings"), retagged_corpus(self.session) is not None)
        self._tell(list(results.problems) if results else [])

    def _tell(self, problems: list[Diagnostic]) -> None:
        if problems == self._told:
            return
        self._told = problems
        self.notices.withdraw("problems")
        if problems:
            first, file = problems[0], problems[0].span.file
            more = f" ({counted(len(problems) - 1, 'more problem')})" if problems[1:] else ""
            answers: list[Answer] = []
            if first.span.line and file.endswith(".suite"):
                answers.append(("Edit", partial(self.session.show_span, first.span)))
            if file in self.evaluator.files:
                answers.append(("Stop testing on it", partial(self.evaluator.remove, file)))
            self.notices.post("problems", f"{first}{more}", *answers, ("Close", None))
