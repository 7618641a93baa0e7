"""The status bar: running work, what the last edit did, the score on the gold, the tests and the problems."""

import time
from collections import Counter
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Literal

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QSizePolicy, QStatusBar, QToolButton, QWidget

from chunkwright.gui import registry
from chunkwright.gui.editor.area import EditorArea
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.buttons import tool_button
from chunkwright.gui.widgets.plain import PlainLabel, counted, named, tooltip
from chunkwright.gui.workspace.state import f_with_gain

NOTICEABLE = 0.25
"""Work that ends within so many seconds shows no progress."""


class StatusBar(QStatusBar):
    def __init__(self, session: Session, area: EditorArea) -> None:
        super().__init__(sizeGripEnabled=False)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)  # Its texts never widen the window.
        self._session, self._workspace, self._area = session, session.workspace, area
        self.work, self.work_title = QWidget(), PlainLabel(tone="muted")
        self.progress = named(QProgressBar(textVisible=False), "Progress")
        self.progress.setMaximumWidth(120)
        self.stop = tool_button(session.theme, "stop", "Stop", session.jobs.stop_shown)
        row = QHBoxLayout(self.work)
        row.setContentsMargins(0, 0, 0, 0)
        for widget in (self.work_title, self.progress, self.stop):
            row.addWidget(widget)
        self.addPermanentWidget(self.work)
        self.work.hide()
        self.resume = self._link("Parse the text again", session.pipeline.parse)
        self.changed = self._link(
            "List these sentences", lambda: session.ask_panel(registry.SENTENCES, lambda it: it.show_changed())
        )
        self.fixed = self._link("List what the last edit fixed", partial(self._list, "fixed"))
        self.broke = self._link("List what the last edit broke", partial(self._list, "broke"))
        self.score = self._link("", lambda: session.ask_panel(registry.REGRESSION, lambda it: it.show_page("Scores")))
        self.tests = self._link("", lambda: session.ask_panel(registry.REGRESSION, lambda it: it.show_tests()))
        self.problems = self._link("List the problems", lambda: session.ask_panel(registry.PROBLEMS))
        self.place = PlainLabel(tone="muted")
        self.place.setMinimumWidth(self.fontMetrics().horizontalAdvance("Line 000, column 000"))
        self.addPermanentWidget(self.place)
        self.resume.setText("Parsing stopped: resume")
        self._clock = QTimer(self, interval=100)
        self._clock.timeout.connect(self._tick)
        self._share = 0.0
        session.message.connect(lambda text: self.showMessage(text.replace("\n", " "), 10_000))
        session.edited.connect(self.clearMessage)
        session.jobs.changed.connect(self._show_work)
        area.cursor_moved.connect(self._show_place)
        for signal in (
            session.problems_changed,
            session.analysis_changed,
            session.scores_changed,
            session.theme.changed,
        ):
            signal.connect(self._show_results)
        self._show_results()

    def _link(self, tip: str, act: Callable[[], object]) -> QToolButton:
        link = QToolButton(autoRaise=True, toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        link.setToolTip(tip)
        link.clicked.connect(lambda: act())
        self.addPermanentWidget(link)
        link.hide()
        return link

    def _tick(self) -> None:
        """Only the clock moves the bar: that paints the window at once, even halfway through a change of layout."""
        self._show_work()
        self.progress.setValue(int(100 * self._share))

    def _show_work(self) -> None:
        session, jobs = self._session, self._session.jobs.shown()
        slow = [job for job in jobs if job.thread and time.monotonic() - job.started > NOTICEABLE]
        self.work.setVisible(bool(slow))
        if slow:
            self.work_title.setText(slow[0].title + (f" (and {len(jobs) - 1} more)" if len(jobs) > 1 else ""))
            self._share = slow[0].share
        if not jobs:
            self._clock.stop()
        elif not self._clock.isActive():
            self._clock.start()
        self.resume.setVisible(session.idle and self._workspace.behind)

    def _show_results(self) -> None:
        workspace, theme = self._workspace, self._session.theme
        parsed, errors = workspace.parsed, sum(it.severity == "error" for it in workspace.problems)
        self.changed.setVisible(bool(parsed and parsed.before))
        self.changed.setText(f"Last edit changed {counted(len(parsed.changed), 'sentence')}" if parsed else "")
        self._show_last_edit()
        self._show_tests()
        kinds = ((errors, "error"), (len(workspace.problems) - errors, "warning"))
        self.problems.setText(", ".join(counted(*kind) for kind in kinds if kind[0]) or "No problems")
        worst = workspace.problems[0].severity if workspace.problems else None
        self.problems.setIcon(theme.problem_icon(worst) if worst else theme.icon("check", "good"))
        self.problems.show()

    def _show_last_edit(self) -> None:
        evaluator, f1 = self._session.evaluator, self._workspace.f1
        last, gold = evaluator.last_edit, evaluator.gold
        for link, tally, texts, icon in (
            (self.fixed, last and last.fixed, ("fixed", "fixed"), ("check-circle", "good")),
            (self.broke, last and last.broke, ("made", "broke"), ("close-circle", "bad")),
        ):
            counts = zip(texts, (tally.error_count, tally.tests) if tally else (0, 0), ("error", "test"), strict=True)
            link.setText(", ".join(f"{verb} {counted(count, noun)}" for verb, count, noun in counts if count))
            link.setIcon(self._session.theme.icon(*icon))
            link.setVisible(bool(link.text()))
        gain = last.gains.get(gold.source.name) if last and gold else None
        manner = gold.manner if gold else ""
        self.score.setVisible(f1 is not None)
        self.score.setText(f_with_gain(f1 or 0, gain or 0) + manner)
        if gold:
            right, name = int((gold.score.errors == 0).sum()), Path(gold.source.name).name
            told = [f"{right:,} of {counted(len(gold.source), 'sentence')} agree with the gold in {name}"]
            self.score.setToolTip(tooltip("\n".join(told + [str(gold.score.attachment)] * bool(gold.score.attachment))))

    def _show_tests(self) -> None:
        """Gold sentences are no part of this count: hardly any grammar gets them all right."""
        results, theme = self._session.evaluator.results, self._session.theme
        counts = results.tests.counts if results else Counter()
        failed, passed = counts["failed"] + counts["error"], counts["passed"]
        self.tests.setVisible(bool(counts))
        self.tests.setText(f"{counted(failed or passed, 'test')} {'failed' if failed else 'passed'}")
        self.tests.setIcon(theme.icon("flask-outline", "bad" if failed else "good"))
        self.tests.setToolTip(results.tests.summary if results else "")

    def _list(self, change: Literal["fixed", "broke"]) -> None:
        if self._session.evaluator.errors_of(change):
            self._session.ask_panel(registry.SENTENCES, lambda it: it.show_edit(change))
        else:
            self._session.ask_panel(registry.REGRESSION, lambda it: it.show_page("Tests"))

    def _show_place(self) -> None:
        editor = self._area.editor
        column = editor.offset - editor.source.rfind("\n", 0, editor.offset)
        self.place.setText(f"Line {editor.textCursor().blockNumber() + 1}, column {column}")
