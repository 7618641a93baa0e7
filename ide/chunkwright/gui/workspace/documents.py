"""An open grammar file: its text now, and its text on disk."""

from dataclasses import dataclass
from pathlib import Path

from chunkwright.model.errors import InputError
from chunkwright.model.saving import save
from chunkwright.model.text import TextFile, read_text_file


def key_of(file: str | Path) -> str:
    """One name for a file, however a span or a user spells its path."""
    return str(Path(file).resolve())


@dataclass(eq=False)
class Document:
    """`stored` is the file as last read or written. A document that was never saved has none."""

    file: str
    text: str
    stored: TextFile | None = None

    @classmethod
    def read(cls, file: str | Path) -> "Document":
        stored = read_text_file(Path(file))
        return cls(key_of(file), stored.text, stored)

    @property
    def name(self) -> str:
        return Path(self.file).name

    @property
    def modified(self) -> bool:
        return self.stored is None or self.text != self.stored.text

    def write(self, file: str | Path | None = None) -> None:
        """Saves in the file's own encoding and line ends. If that fails, the file and this document are as before."""
        path = Path(file or self.file)
        save(path, self.stored.encode(self.text) if self.stored else self.text.encode())
        self.file, self.stored = key_of(path), read_text_file(path, self.stored.encoding if self.stored else "utf-8")

    def on_disk(self) -> TextFile | None:
        """The file as it is now, or None if it has gone or cannot be read."""
        try:
            return read_text_file(Path(self.file))
        except (InputError, OSError):
            return None
