"""The earlier grammar that results are compared with. It is fetched on the thread of a job."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from chunkwright.evaluation.diff.revisions import commit_of, grammar_at
from chunkwright.evaluation.regression.baselines import Baseline
from chunkwright.gui.workspace.disk import stamp_of
from chunkwright.gui.workspace.documents import key_of
from chunkwright.gui.workspace.requests import Request
from chunkwright.gui.workspace.sources import Shelf
from chunkwright.gui.workspace.state import Past
from chunkwright.language import analyse
from chunkwright.language.rules import Cascade
from chunkwright.model.errors import GrammarError, input_error
from chunkwright.model.text import read_text_file


def usual_past(request: Request, saved: Baseline | None) -> Past:
    """The baseline or, with none, the grammar as it was opened."""
    if saved is None:
        return Past("the grammar was opened", request.opened, {})
    texts = {key_of(saved.grammar.parent / name if name else saved.grammar): text for name, text in saved.texts.items()}
    return Past(f"the baseline of {moment(saved.time)}", saved.cascade, texts)


def chosen_past(request: Request, shelf: Shelf) -> Past:
    """Raises `ChunkwrightError` if there is no such grammar, or if it has errors."""
    assert request.comparison
    (kind, name), grammar = request.comparison, request.grammar
    if kind == "file":
        files: list[str] = shelf.get("files of the past", name, lambda: [name])
        stamps = [stamp_of(Path(file)) for file in files]
        return shelf.get("past", (name, stamps), lambda: _in_file(name, request.compiled.cascade.file, files))
    if grammar is None:
        raise input_error("the grammar has never been saved, so there is no earlier one to compare with")
    if kind == "save":
        texts = request.stored
        return shelf.get(
            "past", texts, lambda: Past("the last save", _compiled(str(grammar), texts, "as saved"), texts)
        )
    return shelf.get("past", (name, commit_of(grammar, name)), lambda: _in_revision(grammar, name))


def _in_file(file: str, main: str, files: list[str]) -> Past:
    """`files` gets the names of all that the grammar reads, so that a change to any of them is noticed."""
    text = read_text_file(file).text
    files[1:] = sorted(set(analyse(text, file).files) - {file})
    return Past(Path(file).name, _compiled(file, {file: text}, "in the grammar to compare with"), {key_of(main): text})


def _in_revision(grammar: Path, revision: str) -> Past:
    past = grammar_at(grammar, revision)
    return Past(f"the revision {revision}", past.cascade, past.texts, tuple(past.warnings))


def _compiled(main: str, texts: Mapping[str, str], which: str) -> Cascade:
    checked = analyse(texts[main], main, texts)
    if checked.cascade is None:
        raise GrammarError(*(replace(error, message=f"{which}: {error.message}") for error in checked.errors))
    return checked.cascade


def moment(time: datetime) -> str:
    local = time.astimezone()
    return f"{local.day} {local:%b %Y, %H:%M}"
