"""The copy of unsaved gold that outlives a crash: the document's text, under a line that says where it came from."""

import json
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from chunkwright.evaluation.gold.annotation import GoldDocument
from chunkwright.evaluation.gold.stored import StoredText
from chunkwright.evaluation.gold.treebanks import TreebankDocument
from chunkwright.formats import read_corpus
from chunkwright.gui.workspace.disk import exists
from chunkwright.gui.workspace.versions import Conflict, spare_name, version_of
from chunkwright.model.errors import InputError, input_error
from chunkwright.model.text import read_text_file

MARK, VERSION = "# recovery: ", 2
Document = GoldDocument | TreebankDocument


class Recovered(NamedTuple):
    """`name` is the file that saving writes or proposes."""

    document: Document
    name: str
    conflict: Conflict | None = None


def copy_of(document: Document, file: str, stored_text: str | None) -> bytes:
    """`file` is where the document is or would be saved."""
    source = {"version": VERSION, "file": file, "base": version_of(stored_text)}
    source |= {"format": "conllu"} if isinstance(document, TreebankDocument) else {}
    return f"{MARK}{json.dumps(source)}\n{document.text()}".encode(errors="backslashreplace")


def recover(copy: Path, likely_file: str) -> Recovered:
    """A copy of version 1 names no file, so it is compared with the likely one and never takes its place."""
    text, file, base = read_text_file(copy).text, likely_file, None
    if text.startswith(MARK):
        first, _, text = text.partition("\n")
        file, base, format = _source(first.removeprefix(MARK), copy)
        if format == "conllu":
            return _recover_treebank(TreebankDocument(text, str(copy)), file, base)
    document, saved = GoldDocument.parse(text, str(copy)), ""
    if not exists(file):
        return Recovered(document, file)
    with suppress(InputError, OSError):
        stored = StoredText(Path(file))
        saved = stored.text
        if saved == text or version_of(saved) == base:
            document.attach(stored)
            return Recovered(document, file)
    return _beside(document, file, base, saved, text)


def _recover_treebank(copy: TreebankDocument, file: str, base: str | None) -> Recovered:
    """The edits are made again in the file's own lines, if those are still the same."""
    if not exists(file):
        return Recovered(copy, file)
    saved = ""
    with suppress(InputError, OSError):
        document = TreebankDocument.of(read_corpus(file))
        if version_of(document.stored_text) == base:
            document.take_over(copy)
            return Recovered(document, file)
        saved = read_text_file(file).text
    return _beside(copy, file, base, saved, copy.text())


def _beside(document: Document, file: str, base: str | None, saved: str, text: str) -> Recovered:
    spare = spare_name(file, "recovered")
    cause = "has changed since these edits were made" if base else "may be newer than these edits"
    outcome = f"{Path(file).name} {cause}, and stays as it is. The recovered gold is open as {spare.name}."
    return Recovered(document, str(spare), Conflict(file, saved, text, outcome))


def _source(line: str, copy: Path) -> tuple[str, str | None, object]:
    with suppress(ValueError, RecursionError):
        match json.loads(line):
            case {"version": int(version), "file": str(file), "base": str() | None as base, **rest} if (
                version <= VERSION
            ):
                return file, base, rest.get("format")
    raise input_error("this copy is damaged, or from a newer Chunkwright", str(copy), 1)
