"""Takes the grammar's present results as the expected ones, in a suite or in the grammar's own text."""

from collections.abc import Iterable, Mapping

from chunkwright.evaluation.gold.suites import Case, Suite
from chunkwright.evaluation.regression.runs import Outcome
from chunkwright.language.printing import quote_text
from chunkwright.language.syntax.parser import parse
from chunkwright.model.errors import Diagnostic, InputError


def accepted_in_suite(suite: Suite, outcomes: Iterable[Outcome]) -> Suite:
    """A case that then passes loses its mark as a known failure. An assertion is a decision, and stays."""
    changes: dict[int, Mapping[str, str | None]] = {}
    for outcome in outcomes:
        if outcome.case and not outcome.problem:
            values: dict[str, str | None] = {own.aspect: own.actual for own in outcome.acceptable}
            if outcome.acceptable == outcome.failures:
                values["known failure"] = None
            changes[_index_of(outcome.case, suite)] = values
    return suite.setting(changes)


def accepted_in_grammar(text: str, outcomes: Iterable[Outcome]) -> str:
    """`text` is the file that holds these examples, as it was when they ran. Only the expected texts change."""
    statements = {own.first.start: own for own in parse(text)[0] if own.kind == "test" and not own.broken}
    edits: list[tuple[int, int, str]] = []
    for outcome in outcomes:
        statement = statements.get(outcome.span.start)
        same = statement and outcome.case and " ".join(word.value for word in statement.words) == outcome.case.input
        for failure in outcome.acceptable:
            if not statement or not same or failure.aspect not in statement.options:
                raise InputError(Diagnostic(outcome.span, "this test has changed since it was run"))
            words = statement.options[failure.aspect].words
            edits.append((words[0].start, words[-1].end, quote_text(failure.actual)))
    for start, end, new in sorted(edits, reverse=True):
        text = text[:start] + new + text[end:]
    return text


def _index_of(case: Case, suite: Suite) -> int:
    """The suite may have been read again since the case ran."""
    alike = [index for index, own in enumerate(suite.cases) if own == case]
    if not alike:
        raise InputError(Diagnostic(case.span, "this case has changed since it was run"))
    return min(alike, key=lambda index: abs(suite.cases[index].span.line - case.span.line))
