"""The edit that one key makes to put a problem right."""

from typing import NamedTuple

from chunkwright.gui.workspace.documents import key_of
from chunkwright.gui.workspace.state import Workspace
from chunkwright.gui.workspace.statements import statement_lines
from chunkwright.model.errors import Diagnostic, Span


class Mend(NamedTuple):
    """`text` takes the place of `span`."""

    title: str
    span: Span
    text: str


def mend_for(problem: Diagnostic, workspace: Workspace) -> Mend | None:
    if problem.suggestion is not None:
        return Mend(
            f"Change to {problem.suggestion}" if problem.suggestion else "Remove it", problem.span, problem.suggestion
        )
    return _definition_moved_up(problem.span, workspace) if problem.severity == "error" else None


def _definition_moved_up(use: Span, workspace: Workspace) -> Mend | None:
    """To above the definition that uses it too early, or above the level of such a rule."""
    document, names = workspace.documents.get(key_of(use.file)), workspace.names
    if document is None or names is None or workspace.checked_revision != workspace.revision:
        return None
    text, statements = document.text, names.statements(document.file)
    name, before = text[use.start : use.end], [it for it in statements if it.statement.start <= use.start]
    late = [it for it in statements[len(before) :] if it.name == name and it.kind in ("define", "list")]
    if not late or not before or any(it.name == name for it in before if it.kind in ("define", "list")):
        return None
    levels = [it for it in before if it.kind == "level"]
    above = levels[-1] if before[-1].kind == "rule" and levels else before[-1]
    extents = statement_lines(text)
    (start, _), (first, end) = (
        next((lines for lines in extents if lines[0] <= it.span.start <= lines[1]), (0, 0)) for it in (above, late[0])
    )
    if first <= use.start:
        return None
    gap = "\n\n" if above.kind == "level" else "\n"
    moved = text[first:end] + gap + text[start : first - 1]
    return Mend(f"Move the definition of {name} up", Span(use.file, start=start, end=end), moved)
