"""An open grammar file: its text now, and its text on disk."""

from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from chunkwright.language.files import resolved
from chunkwright.model.errors import InputError
from chunkwright.model.saving import save
from chunkwright.model.text import TextFile, read_text_file


def key_of(file: str | Path) -> str:
    """One name for a file, however a span or a user spells its path."""
    return resolved(Path(file))


@dataclass(eq=False)
class OpenDocument:
    """`stored` is the file as last read or written. A document that was never saved has none.

    A `missing` file has gone from the disk since.
    """

    file: str
    text: str
    stored: TextFile | None = None
    missing: bool = False

    @classmethod
    def read(cls, file: str | Path) -> "OpenDocument":
        stored = read_text_file(Path(file))
        return cls(key_of(file), stored.text, stored)

    @property
    def name(self) -> str:
        return Path(self.file).name

    @property
    def modified(self) -> bool:
        return self.stored is None or self.missing or self.text != self.stored.text

    def encoded(self) -> bytes:
        """In the file's own encoding and line ends. Raises `InputError` for a character that the encoding lacks."""
        return (self.stored or TextFile("")).encode(self.text)

    def write(self, file: str | Path | None = None) -> None:
        """If this fails, the file and this document are as before."""
        path = Path(file or self.file)
        save(path, self.encoded())
        self.file, self.stored, self.missing = key_of(path), replace(self.stored or TextFile(""), text=self.text), False

    def on_disk(self) -> TextFile | None:
        """The file as it is now, or None if it has gone or cannot be read."""
        for encoding in (self.stored.encoding if self.stored else None, None):
            with suppress(InputError, OSError):
                found = read_text_file(Path(self.file), encoding)
                if encoding is None or found == self.stored:
                    return found
        return None
