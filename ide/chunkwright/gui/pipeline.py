"""Keeps the results up with the grammar. It alone decides when each stage runs:

    check the grammar -> trace the current sentence -> (typing pauses) -> parse the text -> run the tests

Each stage is a job whose end starts the next, and an edit cancels them all and starts again. Only changes that follow
one another closely wait for the pause. They count as one edit, which is compared with the results before its first key.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, TypeVar

from PySide6.QtCore import QObject, QTimer

from chunkwright.gui.jobs import CORPUS, SENTENCE, TESTS
from chunkwright.gui.workspace import running
from chunkwright.gui.workspace.names import Names
from chunkwright.gui.workspace.problems import Problems
from chunkwright.gui.workspace.state import Compiled, Parsed, Selection, Traced
from chunkwright.language.lowering.reuse import Reuse
from chunkwright.model.errors import ChunkwrightError, Diagnostic, Progress

if TYPE_CHECKING:
    from chunkwright.gui.session import Session

T = TypeVar("T")
TYPING_PAUSE_MS, PROOF_PAUSE_MS = 250, 1500
"""The proofs that a rule can never fire wait longer, since one of them may hold up the next key."""


def _or_error(work: Callable[[Progress], T]) -> Callable[[Progress], T | ChunkwrightError]:
    """A limit that a run goes past is a problem of the grammar, and is listed with the others."""

    def attempt(progress: Progress) -> T | ChunkwrightError:
        try:
            return work(progress)
        except ChunkwrightError as error:
            return error

    return attempt


class Pipeline(QObject):
    """`after_check` lists what waits for the check of the last edit. `tests_due` holds until the tests start."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session, self._workspace, self._jobs = session, session.workspace, session.jobs
        self._pause = QTimer(self, singleShot=True, interval=TYPING_PAUSE_MS)
        self._pause.timeout.connect(self._go_on)
        self._proof_pause = QTimer(self, singleShot=True, interval=PROOF_PAUSE_MS)
        self._proof_pause.timeout.connect(self._prove)
        self.after_check: list[Callable[[], object]] = []
        self.tests_due = False
        self._before_edit: Parsed | None
        self.reset()

    @property
    def waiting(self) -> bool:
        return self._pause.isActive() or self._proof_pause.isActive()

    def reset(self) -> None:
        """Forgets the engines and problems of another grammar."""
        self.stop()
        self._for_sentence, self._for_corpus = running.Chain(), running.Chain()
        self._problems, self._reuse = Problems(), Reuse()
        self._typing, self._before_edit = False, None
        self._goal: tuple[Selection | None, str | None] = None, None

    def stop(self) -> None:
        self._pause.stop()
        self._proof_pause.stop()
        self.after_check, self.tests_due, self._parse_due = [], False, False
        for key in ("check", "trace", "parse", "prove", "names", "prints", TESTS):
            self._jobs.cancel(key)

    def hurry(self) -> None:
        """Ends the pauses that follow typing."""
        for pause, go_on in ((self._pause, self._go_on), (self._proof_pause, self._prove)):
            if pause.isActive():
                pause.stop()
                go_on()

    def edited(self, file: str, old: str, new: str) -> None:
        self._problems.follow_edit(file, old, new)
        self._workspace.problems = self._problems.listed()
        self.check()

    def text_changed(self) -> None:
        for key in ("trace", "parse", "names", "prints", TESTS):
            self._jobs.cancel(key)
        for source in ("trace", "run", "names"):
            self._report(source, ())
        self._before_edit = None
        self.trace()
        self._schedule(0)

    def check(self) -> None:
        workspace = self._workspace
        self._typing = self._pause.isActive() or self._jobs.running("check")
        if not self._typing and workspace.fresh:
            self._before_edit = self._before_edit if workspace.behind else workspace.parsed
            self._session.evaluator.begin_edit()
        workspace.revision += 1
        self._pause.stop()
        self._proof_pause.stop()
        self._jobs.cancel_for_edit()
        self.tests_due = True
        main, texts, reuse = workspace.main, workspace.texts(), self._reuse
        self._jobs.start(
            "check", lambda _: running.check(main, texts, reuse), lambda it: self._checked(it, texts), lane=SENTENCE
        )

    def trace(self, selection: Selection | None = None, rule: str | None = None) -> None:
        self._goal = selection, rule
        self.retrace()

    def parse(self) -> None:
        workspace, chain = self._workspace, self._for_corpus
        cascade, corpus, old = workspace.cascade, workspace.corpus, self._before_edit
        before = old if old and old.corpus is corpus else workspace.parsed
        if cascade is not None and corpus is not None:
            work = _or_error(lambda progress: chain.parse(cascade, corpus, before, progress))
            self.tests_due = True
            self._jobs.start("parse", work, self._parsed, title="Parsing the text", lane=CORPUS, stopped=self._stopped)

    def test(self) -> None:
        """Runs the tests again, as soon as the stages before them have ended."""
        self.tests_due = True
        self._go_on()

    def retrace(self) -> None:
        """Keeps the words and the rule that the user is on the way to."""
        cascade, place, chain = self._workspace.cascade, self._workspace.place, self._for_sentence
        if cascade is not None and place is not None:
            scoring, past = self._session.evaluator.scoring, self._session.evaluator.past
            work = _or_error(lambda _: chain.trace(cascade, place, scoring, past))
            self._jobs.start("trace", work, self._traced, lane=SENTENCE, until_edit=False)

    def _checked(self, names: Names, texts: dict[str, str]) -> None:
        workspace, cascade = self._workspace, names.checked.cascade
        workspace.names, workspace.checked, workspace.checked_revision = names, names.checked, workspace.revision
        if cascade:
            workspace.compiled, workspace.opened = Compiled(cascade, texts), workspace.opened or cascade
            for label in (
                *names.labels,
                *cascade.presentation.relations,
            ):  # The grammar's order, in every run.
                self._session.theme.label_hue(label)
            self.retrace()
        elif workspace.compiled and workspace.main not in workspace.compiled.texts:
            self._drop_last_good()
        self._typing |= cascade is None
        self._schedule(TYPING_PAUSE_MS if workspace.parsed else 0)
        self._problems.report("check", names.checked.diagnostics)
        self._publish()
        self._session.checked.emit()
        if cascade:
            self._session.grammar_changed.emit()
        waiting, self.after_check = self.after_check, []
        for act in waiting:  # Not from here: one may open a dialog, which would hold up this lane.
            QTimer.singleShot(0, self, partial(self._session.when_checked, act))

    def _drop_last_good(self) -> None:
        """After Save As it points into the old files, so it cannot stand in for a grammar that has errors."""
        self._workspace.compiled = None
        self._workspace.forget_results()
        for signal in (self._session.analysis_changed, self._session.scores_changed, self._session.trace_changed):
            signal.emit()

    def _schedule(self, milliseconds: int) -> None:
        self._parse_due = self.tests_due = True
        self._pause.start(milliseconds)

    def _go_on(self) -> None:
        """Starts the next stage that is due, unless an earlier one is still at work."""
        if (self._typing and self._pause.isActive()) or any(map(self._jobs.running, ("check", "trace"))):
            return
        if self._parse_due:
            self._parse_due = False
            if self._workspace.behind:
                self.parse()
            else:
                self._proof_pause.start()
        if self.tests_due and not self._jobs.running("parse"):
            self.tests_due = False
            self._session.evaluator.start()

    def _stopped(self) -> None:
        self.tests_due = False
        self._session.evaluator.state_changed.emit()

    def _prove(self) -> None:
        if self._workspace.fresh and (cascade := self._workspace.cascade):
            self._jobs.start(
                "prove", lambda it: running.prove(cascade, it), lambda found: self._report("proofs", found)
            )

    def _traced(self, traced: Traced | ChunkwrightError) -> None:
        if isinstance(traced, ChunkwrightError):
            self._report("trace", traced.diagnostics)
            self._go_on()
            return
        (selection, rule), self._goal = self._goal, (None, None)
        self._workspace.take_trace(traced, selection, rule)
        self._report("trace", ())
        self._session.trace_changed.emit()
        if rule:
            self._session.show_rule(rule, focus=False)
        self._go_on()

    def _parsed(self, parsed: Parsed | ChunkwrightError) -> None:
        if isinstance(parsed, ChunkwrightError):
            self._report("run", parsed.diagnostics)
            self._go_on()
            return
        self._workspace.parsed = replace(parsed, corpus=self._workspace.corpus or parsed.corpus)  # With today's gold.
        self._report("run", parsed.analysis.warnings)
        self._jobs.start(
            "names",
            lambda _: running.lacking(parsed.engine.cascade, parsed.inventory),
            lambda found: self._report("names", found),
        )
        if parsed.before is None:
            self._jobs.start("prints", partial(running.fingerprint, parsed), lambda _: None, lane="names")
        self._proof_pause.start()
        self._session.analysis_changed.emit()
        self._go_on()

    def _report(self, source: str, found: Iterable[Diagnostic]) -> None:
        if (self._workspace.fresh or not found) and self._problems.report(source, found):
            self._publish()

    def _publish(self) -> None:
        self._workspace.problems = self._problems.listed()
        self._session.problems_changed.emit()
