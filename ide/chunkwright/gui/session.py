"""The one door through which the workspace changes, with a signal for each kind of change."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from chunkwright.gui import registry
from chunkwright.gui.evaluator import Evaluator
from chunkwright.gui.jobs import Jobs, describe
from chunkwright.gui.keymap import Keymap
from chunkwright.gui.pipeline import Pipeline
from chunkwright.gui.registry import P, PanelSpec
from chunkwright.gui.theme import Theme
from chunkwright.gui.workspace.differences import Difference
from chunkwright.gui.workspace.documents import OpenDocument, key_of
from chunkwright.gui.workspace.edits import change_between
from chunkwright.gui.workspace.mends import mend_for
from chunkwright.gui.workspace.settings import Settings
from chunkwright.gui.workspace.state import Place, Position, Selection, Workspace, words_related
from chunkwright.model.corpus import Corpus
from chunkwright.model.errors import Diagnostic, InputError, Progress, Span
from chunkwright.model.sentences import Relation
from chunkwright.model.trace import Explanation

if TYPE_CHECKING:
    from chunkwright.formats import ReadOptions
    from chunkwright.formats.analysers.choosing import Choice


class Session(QObject):
    grammar_opened = Signal()
    grammar_moved = Signal()
    documents_changed = Signal()
    edited = Signal(str)
    checked = Signal()
    grammar_changed = Signal()
    problems_changed = Signal()

    corpus_changed = Signal()
    text_saved = Signal()
    analysis_changed = Signal()
    scores_changed = Signal()

    sentence_changed = Signal()
    trace_changed = Signal()
    position_changed = Signal()
    selection_changed = Signal()
    attempt_changed = Signal()
    rule_changed = Signal()
    breakpoints_changed = Signal()

    span_requested = Signal(object, bool)
    panel_requested = Signal(object, object)
    panel_dismissed = Signal(object)
    rule_requested = Signal(str, object)
    text_requested = Signal()
    leaving = Signal()
    test_requested = Signal()
    reading_failed = Signal(object, object, str)
    tagger_missing = Signal(str, str)
    message = Signal(str)

    def __init__(self, settings: Settings | None = None) -> None:
        super().__init__()
        self.settings = settings or Settings()
        self.workspace = Workspace()
        self.theme, self.keymap = Theme(self), Keymap(self.settings, self)
        self.jobs = Jobs(self)
        self.jobs.failed.connect(self.message)
        self.pipeline = Pipeline(self)
        self.evaluator = Evaluator(self)
        self.grammar_changed.connect(self._follow_stream)

    @property
    def idle(self) -> bool:
        return self.jobs.idle and not self.pipeline.waiting

    def close(self) -> None:
        self.pipeline.stop()
        self.jobs.close()

    # The grammar

    def open_grammar(self, main: OpenDocument, *others: OpenDocument) -> None:
        workspace = self.workspace
        workspace.documents, workspace.main = {it.file: it for it in (main, *others)}, main.file
        workspace.checked = workspace.names = workspace.compiled = workspace.opened = workspace.rule = None
        workspace.problems, workspace.breakpoints = (), frozenset()
        workspace.forget_results()
        self.theme.forget_labels()
        self.pipeline.reset()
        self.evaluator.start_over()
        self.pipeline.check()
        for signal in (self.documents_changed, self.grammar_opened, self.checked, self.problems_changed):
            signal.emit()
        for signal in (self.analysis_changed, self.scores_changed, self.trace_changed, self.breakpoints_changed):
            signal.emit()

    def document(self, file: str | Path) -> OpenDocument:
        """A file of the grammar, opened if need be. Raises `InputError`."""
        key = key_of(file)
        if key not in self.workspace.documents:
            self.add_document(OpenDocument.read(key))
        return self.workspace.documents[key]

    def add_document(self, document: OpenDocument) -> None:
        self.workspace.documents[document.file] = document
        self.documents_changed.emit()

    def documents_moved(self, main: OpenDocument) -> None:
        """Follows a change of the documents' file names."""
        workspace, moved = self.workspace, main.file != self.workspace.main
        workspace.documents, workspace.main = {it.file: it for it in workspace.documents.values()}, main.file
        self.pipeline.check()
        self.documents_changed.emit()
        if moved:
            self.grammar_moved.emit()

    def close_document(self, file: str) -> None:
        del self.workspace.documents[file]
        self.pipeline.check()
        self.documents_changed.emit()

    def set_text(self, file: str | Path, text: str) -> None:
        """Changes a file's text. The editor makes it one step to undo."""
        document = self.document(file)
        if text != document.text:
            old, document.text = document.text, text
            self.pipeline.edited(document.file, old, text)
            self.edited.emit(document.file)

    def replace(self, span: Span, text: str) -> None:
        """Puts `text` in place of a span of the text as it is now, and shows it."""
        old, end = self.document(span.file).text, span.start + len(text)
        self.set_text(span.file, old[: span.start] + text + old[span.end :])
        self.show_span(Span(span.file, start=end - len(text.lstrip()), end=end))

    def when_checked(self, act: Callable[[], object]) -> None:
        """Acts now or, if the last edit is still being checked, as soon as that is done."""
        if self.workspace.checked_revision == self.workspace.revision:
            act()
        else:
            self.pipeline.after_check.append(act)

    def take_suggestion(self, problem: Diagnostic) -> None:
        if problem in self.workspace.problems and (mend := mend_for(problem, self.workspace)):
            self.replace(mend.span, mend.text)

    # The text

    def open_text(self, path: str | Path, reading: ReadOptions | None = None, index: int = 0) -> None:
        from chunkwright.formats import ReadOptions
        from chunkwright.gui.workspace.taggers import account_of, tagger_for_text
        from chunkwright.gui.workspace.texts import read_text

        options, grammar, cascade = reading or ReadOptions(), self.workspace.main, self.workspace.cascade
        options = options.of(cascade.presentation) if cascade else options

        def work(progress: Progress) -> tuple[Corpus, Choice]:
            choice = tagger_for_text(Path(path), options, grammar, cascade)
            return read_text(Path(path), choice.options, progress), choice

        def done(result: tuple[Corpus, Choice]) -> None:
            corpus, choice = result
            self.set_corpus(corpus, choice.options, index)
            self._follow_stream(index)
            if choice.to_install:
                self.tagger_missing.emit(choice.to_install, account_of(choice))
            elif account := account_of(choice):
                self.message.emit(account)

        self.jobs.start(
            "read",
            work,
            done,
            title=f"Reading {Path(path).name}",
            until_edit=False,
            failed=lambda cause: self.reading_failed.emit(Path(path), options, cause),
        )

    def _follow_stream(self, index: int | None = None) -> None:
        """Reads the text again if the grammar's `stream` statement is not the one that it was read by."""
        from chunkwright.gui.workspace.texts import is_misread
        from chunkwright.gui.workspace.visits import Visit

        if not self.jobs.running("read") and is_misread(self.workspace) and (visit := Visit.of(self.workspace)).text:
            self.open_text(visit.text, visit.reading, visit.sentence if index is None else index)

    def set_corpus(self, corpus: Corpus | None, reading: ReadOptions | None = None, index: int = 0) -> None:
        workspace = self.workspace
        self.jobs.cancel("read")
        workspace.corpus, workspace.reading = corpus, reading
        workspace.forget_results()
        workspace.place = Place(corpus, min(index, len(corpus) - 1)) if corpus else None
        self.pipeline.text_changed()
        for signal in (self.corpus_changed, self.analysis_changed, self.scores_changed):
            signal.emit()
        self.sentence_changed.emit()
        self.trace_changed.emit()

    def amend_gold(self, corpus: Corpus) -> None:
        """The open text's own words, with another gold. All that does not depend on the gold stays as it is."""
        workspace = self.workspace
        workspace.corpus = corpus
        workspace.place = workspace.place and workspace.own(workspace.place)
        workspace.parsed = workspace.parsed and replace(workspace.parsed, corpus=corpus)
        self.pipeline.retrace()
        self.evaluator.run()

    def set_scores(self, f1: float | None, precision: Mapping[str, float], verdicts: Mapping[int, bool]) -> None:
        """Each rule's precision, from 0 to 1, for the editor's margin; and which sentences of the open text pass."""
        self.workspace.f1, self.workspace.precision, self.workspace.verdicts = f1, precision, verdicts
        self.scores_changed.emit()

    # The current sentence

    def go_to(self, place: Place, selection: Selection | None = None, rule: str | None = None) -> None:
        """Makes a sentence current. Once it is traced, `selection` is selected and the debugger is at `rule`."""
        if (place := self.workspace.own(place)) != self.workspace.place:
            self.leaving.emit()
        self.workspace.place = place
        self.pipeline.trace(selection, rule)
        self.sentence_changed.emit()

    def debug(self, place: Place, selection: Selection | None = None, rule: str | None = None) -> None:
        self.go_to(place, selection, rule)
        self.ask_panel(registry.DEBUGGER)

    def set_position(self, position: Position | None) -> None:
        if position != self.workspace.position:
            self.workspace.position = position
            self.position_changed.emit()

    def select(self, selection: Selection | None) -> None:
        if selection != self.workspace.selection or self.workspace.relation:
            self._select(selection)

    def select_relation(self, relation: Relation) -> None:
        """Selects one of the current sentence's relations, with its difference from the gold if it is wrong."""
        traced = self.workspace.traced
        verdict = traced and traced.gold and traced.gold.verdict(relation, traced.engine.cascade.presentation)
        difference = verdict[1] if verdict else None
        self._select(difference.words if difference else words_related(relation), difference, relation)

    def _select(
        self, words: Selection | None, difference: Difference | None = None, relation: Relation | None = None
    ) -> None:
        self.workspace.selection, self.workspace.difference, self.workspace.relation = words, difference, relation
        self.selection_changed.emit()

    def show_difference(self, difference: Difference) -> None:
        """Selects the words on which the sentence differs from its gold, and shows the rule behind that."""
        self._select(difference.words, difference)
        if difference.ours:
            self.show_rule(difference.ours.rule, focus=False)

    def step_difference(self, step: int) -> None:
        gold, current = self.workspace.traced and self.workspace.traced.gold, self.workspace.difference
        if not gold or not gold.differences:
            self.message.emit(
                "This sentence agrees with its gold." if gold else "This sentence has no gold to differ from."
            )
            return
        at = gold.differences.index(current) + step if current in gold.differences else min(step, 0)
        self.show_difference(gold.differences[at % len(gold.differences)])

    def show_attempt(self, attempt: Explanation | None) -> None:
        """Picks the answer to "Why not?" that the debugger and the inspector illustrate."""
        if attempt is not self.workspace.attempt:
            self.workspace.attempt = attempt
            self.attempt_changed.emit()

    def select_rule(self, rule: str | None) -> None:
        if rule != self.workspace.rule:
            self.workspace.rule = rule
            self.rule_changed.emit()

    def toggle_breakpoint(self, rule: str) -> None:
        self.workspace.breakpoints ^= {rule}
        self.breakpoints_changed.emit()

    # Requests from one panel to another

    def show_span(self, span: Span, focus: bool = True) -> None:
        """Shows a place in the text as it is now. Without `focus`, the keyboard stays where it is."""
        try:
            self.document(span.file)
        except InputError as error:
            self.message.emit(describe(error))
        else:
            if focus:
                self.leaving.emit()
            self.span_requested.emit(span, focus)

    def current_span(self, span: Span) -> Span:
        """Where a span of the last good cascade is now."""
        compiled, document = self.workspace.compiled, self.workspace.documents.get(key_of(span.file))
        if compiled is None or document is None:
            return span
        old = compiled.text_of(document)
        return span if old == document.text else change_between(old, document.text).moved_span(span, document.text)

    def show_rule(self, name: str, focus: bool = True) -> None:
        rule = self.workspace.compiled and self.workspace.compiled.rules.get(name)
        if rule:
            self.show_span(self.current_span(rule.span), focus)
            self.select_rule(name)

    def show_matches(self, rule: str) -> None:
        self.ask_panel(registry.CONCORDANCE, lambda it: it.show_matches(rule))

    def search(self, pattern: str) -> None:
        """Looks for a pattern, after the last level, in the concordance."""
        self.ask_panel(registry.CONCORDANCE, lambda it: it.search_for(pattern))

    def make_rule(self, pattern: str = "", before_level: str | None = None) -> None:
        """Offers a new rule with this pattern, or else with that of the selected words."""
        self.rule_requested.emit(pattern, before_level)

    def make_test(self) -> None:
        """Offers a `test` statement for the selected words, or the whole current sentence."""
        self.test_requested.emit()

    def ask_panel(self, panel: PanelSpec[P], act: Callable[[P], object] | None = None) -> None:
        """Shows a panel, building it if need be, and acts on it."""
        self.panel_requested.emit(panel, act)
