"""Keeps the results up with the grammar: check it, trace the current sentence, then parse the whole text."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer

from chunkwright.gui.jobs import CORPUS, SENTENCE
from chunkwright.gui.workspace import running
from chunkwright.gui.workspace.edits import change_between
from chunkwright.gui.workspace.state import Compiled, Parsed, Selection, Traced
from chunkwright.model.errors import Diagnostic, GrammarError, Progress

if TYPE_CHECKING:
    from chunkwright.gui.session import Session
    from chunkwright.language import Checked

TYPING_PAUSE_MS = 200


class Pipeline(QObject):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session, self._workspace, self._jobs = session, session.workspace, session.jobs
        self._pause = QTimer(self, singleShot=True, interval=TYPING_PAUSE_MS)
        self._pause.timeout.connect(self._after_pause)
        self.reset()

    @property
    def waiting(self) -> bool:
        return self._pause.isActive()

    def reset(self) -> None:
        """Forgets the engines and warnings of another grammar."""
        self.stop()
        self._for_sentence, self._for_corpus = running.Chain(), running.Chain()
        self._warnings: dict[str, list[Diagnostic]] = {}

    def stop(self) -> None:
        self._pause.stop()
        for key in ("check", "trace", "parse", "prove", "score"):
            self._jobs.cancel(key)

    def hurry(self) -> None:
        """Ends the pause that follows typing."""
        if self._pause.isActive():
            self._pause.stop()
            self._after_pause()

    def edited(self, file: str, old: str, new: str) -> None:
        change = change_between(old, new)
        for warnings in self._warnings.values():
            warnings[:] = [
                Diagnostic(change.moved_span(it.span, new), it.message, it.severity, it.suggestion)
                if it.span.file == file
                else it
                for it in warnings
                if it.span.file != file or not change.touches(it.span)
            ]
        self.check()

    def check(self) -> None:
        workspace = self._workspace
        workspace.revision += 1
        self._pause.stop()
        self._jobs.cancel_for_edit()
        main, texts, inventory = workspace.main, workspace.texts(), workspace.parsed and workspace.parsed.inventory
        self._jobs.start(
            "check",
            lambda _: running.check(main, texts, inventory),
            lambda result: self._checked(*result, texts),
            lane=SENTENCE,
        )

    def trace(self, selection: Selection | None = None, rule: str | None = None) -> None:
        cascade, place, chain = self._workspace.cascade, self._workspace.place, self._for_sentence
        if cascade is None or place is None:
            return

        def work(_: Progress) -> Traced | GrammarError:
            try:
                return chain.trace(cascade, place)
            except GrammarError as error:
                return error

        self._jobs.start("trace", work, lambda it: self._traced(it, selection, rule), lane=SENTENCE, until_edit=False)

    def parse(self) -> None:
        workspace, chain = self._workspace, self._for_corpus
        cascade, corpus, before = workspace.cascade, workspace.corpus, workspace.parsed
        if cascade is None or corpus is None:
            return

        def work(progress: Progress) -> Parsed | GrammarError:
            try:
                return chain.parse(cascade, corpus, before, progress)
            except GrammarError as error:
                return error

        self._jobs.start("parse", work, self._parsed, title="Parsing the text", lane=CORPUS)

    def _checked(self, checked: Checked, unknown: list[Diagnostic], texts: dict[str, str]) -> None:
        workspace = self._workspace
        workspace.checked, workspace.checked_revision = checked, workspace.revision
        if checked.cascade:
            workspace.compiled = Compiled(checked.cascade, texts)
            self._warnings["names"] = unknown
            self.trace()
        self._pause.start()
        self._publish_warnings()
        self._session.checked.emit()
        if checked.cascade:
            self._session.grammar_changed.emit()

    def _after_pause(self) -> None:
        cascade, parsed = self._workspace.cascade, self._workspace.parsed
        if cascade is None:
            return
        if parsed is None or parsed.engine.cascade is not cascade:
            self.parse()
        if self._workspace.fresh:
            self._jobs.start("prove", lambda _: running.prove(cascade), lambda found: self._warn("proofs", found))

    def _traced(self, traced: Traced | GrammarError, selection: Selection | None, rule: str | None) -> None:
        if isinstance(traced, GrammarError):
            self._warn("trace", traced.diagnostics)
            return
        self._workspace.take_trace(traced, selection, rule)
        self._warn("trace", ())
        self._session.trace_changed.emit()
        if rule:
            self._session.show_rule(rule, focus=False)

    def _parsed(self, parsed: Parsed | GrammarError) -> None:
        if isinstance(parsed, GrammarError):
            self._warn("run", parsed.diagnostics)
            return
        self._workspace.parsed = parsed
        self._warn("run", parsed.analysis.warnings)
        self._session.analysis_changed.emit()

    def _warn(self, source: str, warnings: Iterable[Diagnostic]) -> None:
        warnings = list(warnings)
        if self._workspace.fresh and warnings != self._warnings.get(source, []):
            self._warnings[source] = warnings
            self._publish_warnings()

    def _publish_warnings(self) -> None:
        self._workspace.warnings = tuple(it for warnings in self._warnings.values() for it in warnings)
        self._session.problems_changed.emit()
