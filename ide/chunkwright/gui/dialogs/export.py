"""Writes the analysis of the open text to a file, in any format."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from chunkwright.formats import FORMATS, WRITABLE, writer
from chunkwright.formats.registry import suffix_of
from chunkwright.gui.dialogs.base import file_to_save
from chunkwright.gui.session import Session
from chunkwright.gui.widgets.plain import complain, counted
from chunkwright.gui.workspace.documents import key_of
from chunkwright.model.analysis import Analysis
from chunkwright.model.errors import Progress
from chunkwright.model.saving import replacing

FILTERS = {name: f"{FORMATS[name].title} (*{suffix_of(name)})" for name in WRITABLE}


def export_analysis(parent: QWidget, session: Session) -> None:
    workspace = session.workspace
    if workspace.parsed is None or workspace.behind or not workspace.fresh:
        cause = "Mend the grammar's errors first." if workspace.stale else "Open a text, and let it be parsed."
        complain(parent, "There is no analysis to export yet.", cause)
        return
    analysis, source = workspace.parsed.analysis, workspace.parsed.corpus.file
    filters = list(FILTERS.values())
    if not (
        chosen := file_to_save(parent, session, "Export the analysis", Path(f"{Path(source).stem}-parsed"), filters)
    ):
        return
    path, format = chosen[0], WRITABLE[chosen[1]]
    if not chosen[1]:  # With the filter left as it was, a telling suffix decides.
        format = next((name for name in WRITABLE if suffix_of(name) == path.suffix), format)
    if key_of(path) in (key_of(source), *workspace.documents):
        complain(parent, "Nothing was exported.", f"{path.name} is open here: choose another name.")
        return
    session.jobs.start(
        f"export {path}",
        lambda progress: _write(analysis, format, path, progress),
        lambda _: session.message.emit(f"Exported {counted(len(analysis), 'sentence')} to {path.name}."),
        title=f"Writing {path.name}",
        until_edit=False,
        failed=lambda cause: complain(parent, "Nothing was exported.", cause),
    )


def _write(analysis: Analysis, format: str, path: Path, progress: Progress) -> None:
    chosen = writer(format)
    with replacing(path) as stream:
        stream.write(chosen.header.encode())
        for index, sentence in enumerate(analysis):
            progress(index / len(analysis))
            stream.write(chosen.sentence(sentence, analysis.presentation).encode(errors="backslashreplace"))
        stream.write(chosen.footer.encode())
