"""Rewrites a user's text file: a grammar, a suite, a gold document or a history."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from chunkwright.model.errors import InputError, input_error
from chunkwright.model.saving import replacing
from chunkwright.model.text import TextFile, read_text_file


class StoredText:
    """A text file that we rewrite: in its own encoding and line ends, and never over someone else's change.

    With `fresh`, whatever is there now is not read.
    """

    def __init__(self, path: Path, fresh: bool = False) -> None:
        self.path = path
        self._seen = None if fresh else self._read()

    @property
    def text(self) -> str:
        return self._seen.text if self._seen else ""

    @property
    def changed_on_disk(self) -> bool:
        now = self._read()
        return now is not None and now.text != self.text

    def write(self, text: str, force: bool = False) -> None:
        with self.writing(text, force):
            pass

    @contextmanager
    def writing(self, text: str, force: bool = False) -> Iterator[None]:
        """The text is written aside before the block, and takes the file's place only if the block ends well."""
        if not force and self.changed_on_disk:
            raise input_error("the file has changed on disk since it was read, so it was not saved", str(self.path))
        style = self._seen or TextFile("")
        try:
            data = style.encode(text)
        except InputError:  # The old encoding lacks a letter.
            style = TextFile(text, newline=style.newline)
            data = style.encode(text)
        with replacing(self.path) as stream:
            stream.write(data)
            stream.flush()
            yield
        self._seen = TextFile(text, style.encoding, style.newline, style.bom)

    def _read(self) -> TextFile | None:
        return read_text_file(self.path) if self.path.exists() else None
