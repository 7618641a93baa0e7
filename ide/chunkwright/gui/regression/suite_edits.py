"""Changes what the tests expect, in the editor if their file is open there, and else on disk."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from chunkwright.evaluation.gold.expectations import case_of
from chunkwright.evaluation.gold.suites import Case, Suite, SuiteFile
from chunkwright.evaluation.regression.accepting import accepted_in_grammar, accepted_in_suite
from chunkwright.evaluation.regression.runs import Outcome
from chunkwright.evaluation.scoring.scores import Scorer
from chunkwright.formats.core.nesting import nested, outermost
from chunkwright.gui.jobs import describe
from chunkwright.gui.session import Session
from chunkwright.gui.workspace.cases import as_input
from chunkwright.gui.workspace.documents import key_of
from chunkwright.gui.workspace.state import Place
from chunkwright.model.analysis import Analysis
from chunkwright.model.errors import InputError, input_error
from chunkwright.model.sentences import Sentence

KNOWN = "marked in the window"


class SuiteEdits:
    """Each change says what it did in the status bar, or tells `failed` why it could not."""

    def __init__(self, session: Session, failed: Callable[[str], object]) -> None:
        self._session, self._evaluator, self._failed = session, session.evaluator, failed
        self.done: list[tuple[str, str, str]] = []
        for signal in (session.grammar_opened, session.grammar_moved):
            signal.connect(lambda: self.done.clear())

    def accept(self, outcome: Outcome, in_grammar: bool) -> None:
        if not outcome.acceptable:
            self._session.message.emit("A `has`, `lacks` or `never` is not accepted away: edit the case to drop it.")
        elif in_grammar:
            self._change(outcome.span.file, lambda text: accepted_in_grammar(text, [outcome]), "Accepted", False)
        else:
            self._change_suite(outcome.span.file, lambda suite: accepted_in_suite(suite, [outcome]), "Accepted")

    def toggle_known(self, case: Case) -> None:
        reason = KNOWN if case.known_failure is None else None

        def marked(suite: Suite) -> Suite:
            if case not in suite.cases:
                raise input_error("this case has changed since it was run", suite.file, case.span.line)
            return suite.setting({suite.cases.index(case): {"known failure": reason}})

        self._change_suite(case.span.file, marked, "Marked as a known failure" if reason else "No longer excused")

    def add(self, place: Place, upto: str | None = None, failing: Scorer | None = None) -> None:
        """The case expects the present result, unless the sentence is `failing` against its gold."""
        path = self._evaluator.suite
        if path is None:
            self._failed("The suite is kept beside the grammar, so save the grammar first.")
            return

        def write(analysis: Analysis) -> None:
            sentence, result, deed = place.corpus[place.index], analysis[0], "Added with its present result"
            if failing:
                result, deed = _as_in_gold(result, sentence, failing), "Added with its gold brackets"
            case = case_of(sentence.tokens, result, analysis.presentation, upto)
            self._change_suite(str(path), lambda suite: _adding(suite, case, as_input(sentence.tokens)), deed)

        self._evaluator.parse(place, upto, write)

    def undo(self) -> None:
        if not self.done:
            return
        file, before, after = self.done.pop()

        def restored(text: str) -> str:
            if text != after:
                raise input_error("the file has been edited since, so the change was not taken back", file)
            return before

        if self._change(file, restored, "Taken back", True):
            self.done.pop()

    def _change_suite(self, file: str, change: Callable[[Suite], Suite], deed: str) -> None:
        self._change(file, lambda text: change(Suite.parse(text, file)).text, deed, True)

    def _change(self, file: str, change: Callable[[str], str], deed: str, is_suite: bool) -> bool:
        session, file = self._session, key_of(file)
        try:
            if file in session.workspace.documents or not is_suite:
                before = session.document(file).text
                session.set_text(file, after := change(before))
                where = "in the editor, not saved yet"
            else:
                stored = SuiteFile(file, create=True)
                before = stored.suite.text
                stored.save(Suite.parse(after := change(before), file))
                where = "saved"
                self._evaluator.run()
        except (InputError, OSError) as error:
            self._failed(describe(error))
            return False
        self.done.append((file, before, after))
        session.message.emit(f"{deed}: {Path(file).name} ({where}).")
        return True


def _adding(suite: Suite, case: Case, written: str) -> Suite:
    """`written` is another spelling of the case's input, and takes its place."""
    if twin := next((it for it in suite.cases if it.input in (case.input, written) and it.upto == case.upto), None):
        raise input_error("the suite has this sentence already", suite.file, twin.span.line)
    return suite.adding(replace(case, input=written))


def _as_in_gold(result: Sentence, gold: Sentence, scorer: Scorer) -> Sentence:
    """The gold's phrases. Chunks say nothing on what lies inside them, so there the grammar's inner phrases stay."""
    own = {(it.label, it.start, it.end): it for it in result.phrases}
    phrases = [own.get((it.label, it.start, it.end), it) for it in gold.phrases]
    if scorer.kind == "chunks":
        chunks = list(outermost(phrases))
        inner = [it for it in result.phrases if it.depth and it not in chunks]
        phrases = chunks + [it for it in inner if any(c.start <= it.start and it.end <= c.end for c in chunks)]
    return replace(result, phrases=nested(phrases), relations=(), templates=())
