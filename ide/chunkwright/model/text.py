"""Reads text files in whatever encoding and line ends they come."""

import codecs
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from chunkwright.model import encodings
from chunkwright.model.errors import InputError, input_error


@dataclass(frozen=True, slots=True)
class TextFile:
    """A file's text, with "\\n" line ends and no byte-order mark, and what it takes to write it back alike."""

    text: str
    encoding: str = "utf-8"
    newline: str = "\n"
    bom: bool = False

    def encode(self, text: str) -> bytes:
        """New text in this file's encoding and line ends. Raises `InputError` for a character that it lacks."""
        try:
            return ("\ufeff" * self.bom + text.replace("\n", self.newline)).encode(self.encoding)
        except UnicodeEncodeError as error:
            character = error.object[error.start]
            line = text.count("\n", 0, text.find(character)) + 1
            raise input_error(f"{character!r} on line {line} cannot be written in {self.encoding}") from None


def read_text_file(path: str | Path, encoding: str | None = None) -> TextFile:
    with open_binary(path) as stream:
        decoder = Decoder(str(path), encoding)
        text = decoder.decode(stream.read(), final=True)
    return TextFile(text, decoder.encoding or "utf-8", decoder.newline or "\n", decoder.bom)


def open_binary(path: str | Path) -> BinaryIO:
    try:
        return Path(path).open("rb")
    except (OSError, ValueError) as error:
        raise input_error(getattr(error, "strerror", None) or str(error), str(path)) from None


class Decoder:
    """Turns a file's bytes into text with "\\n" line ends, a piece at a time.

    With no encoding named, it stays undecided for as long as it sees only ASCII. Once it has decided, bytes
    that contradict the decision are an error.
    """

    def __init__(self, file: str, encoding: str | None = None) -> None:
        self.file = file
        self.encoding = None if encoding is None else _known(encoding, file)
        self.newline = ""
        self.bom = False
        self._named = encoding is not None
        self._started = False
        self._decoder: codecs.IncrementalDecoder | None = None
        self._bytes_held = b""
        self._text_held = ""
        self._line = 1

    def pieces(self, stream: BinaryIO, size: int) -> Iterator[str]:
        while data := stream.read(size):
            yield self.decode(data)
        yield self.decode(b"", final=True)

    def decode(self, data: bytes, final: bool = False) -> str:
        """The whole lines that this data completes, or with `final` all that is left."""
        data, self._bytes_held = self._bytes_held + data, b""
        if not self._started:
            data = self._start(data)
        text = self._text_held + (self._decode_known(data, final) if self._decoder else self._guess(data, final))
        cut = len(text) if final else max(text.rfind("\n"), text.rfind("\r", 0, -1)) + 1
        text, self._text_held = self._tidy(text[:cut]), text[cut:]
        if "\0" in text:
            cause = "a zero byte: this is not a text file, or it needs --encoding"
            raise self._error(text[: text.index("\0")], cause)
        self._line += text.count("\n")
        return text

    def _start(self, data: bytes) -> bytes:
        self._started = True
        if data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
            raise self._error("", "this is a spreadsheet, a document or an archive: save or unpack it as CSV or text")
        marked, length = encodings.marked_encoding(data) or (None, 0)
        if self.encoding in ("utf-16", "utf-32") and not (marked or "").startswith(self.encoding):
            self.encoding += "-le"
        if marked and (self.encoding is None or marked.startswith(self.encoding)):
            self.encoding = marked
        elif length:
            raise self._error("", f"the file's byte-order mark says {marked}, not {self.encoding}")
        self.encoding = self.encoding or encodings.declared_encoding(data)
        self.bom = length > 0
        if self.encoding:
            self._decoder = codecs.getincrementaldecoder(self.encoding)()
        return data[length:]

    def _decode_known(self, data: bytes, final: bool) -> str:
        assert self._decoder and self.encoding
        try:
            return self._decoder.decode(data, final)
        except UnicodeDecodeError as error:
            raise self._bad_byte(error, self.encoding) from None
        except UnicodeError as error:
            raise self._error("", f"this is not {self.encoding} text: {error}") from None

    def _guess(self, data: bytes, final: bool) -> str:
        if not final:  # Judge whole lines only.
            cut = max(data.rfind(b"\n"), data.rfind(b"\r")) + 1
            data, self._bytes_held = data[:cut], data[cut:]
        if data.isascii():
            return data.decode("ascii")
        if self.encoding not in (None, "utf-8"):
            return self._decode_legacy(data)
        try:
            text = data.decode("utf-8")
        except UnicodeDecodeError as error:
            if self.encoding or encodings.holds_utf8(data):
                raise self._bad_byte(error, "utf-8") from None
            self.encoding = encodings.legacy_encoding(data)
            if self.encoding is None:
                example = encodings.suggested_encoding(data)
                cause = f"this is not UTF-8, and its encoding is unclear: save it as UTF-8, or try --encoding {example}"
                raise self._error(self._text_held + data[: error.start].decode("utf-8"), cause) from None
            return self._decode_legacy(data)
        self.encoding = "utf-8"
        return text

    def _decode_legacy(self, data: bytes) -> str:
        assert self.encoding
        if self.encoding in encodings.GREEK:
            self.encoding = encodings.greek_encoding(data, self.encoding)
        if (at := encodings.contradiction(data, self.encoding)) is not None:
            cause = f"the text before this looked like {self.encoding}, but this does not: name it with --encoding"
            raise self._error(self._text_held + data[:at].decode("latin-1"), cause)
        try:
            return data.decode(self.encoding)
        except UnicodeDecodeError as error:
            raise self._bad_byte(error, self.encoding) from None

    def _tidy(self, text: str) -> str:
        if "\r" in text:
            self.newline = self.newline or ("\r\n" if "\r\n" in text else "\r")
            text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        if "\ufeff" in text:  # Files that were joined keep their byte-order marks.
            text = text.removeprefix("\ufeff").replace("\n\ufeff", "\n")
        return text

    def _bad_byte(self, error: UnicodeDecodeError, encoding: str) -> InputError:
        before = self._text_held + error.object[: error.start].decode(encoding, "replace")
        advice = "check --encoding" if self._named else "mend it, or name the encoding with --encoding"
        return self._error(before, f"byte 0x{error.object[error.start]:02X} is not {encoding} text: {advice}")

    def _error(self, before: str, cause: str) -> InputError:
        before = self._tidy(before)
        return input_error(cause, self.file, self._line + before.count("\n"), len(before) - before.rfind("\n"))


def _known(encoding: str, file: str) -> str:
    try:
        b"a".decode(encoding, "replace")  # Refuses codecs that are not for text, such as zip.
        name = codecs.lookup(encoding).name
    except (LookupError, ValueError):
        raise input_error(f"there is no encoding {encoding!r}: try utf-8, iso-8859-7 or cp1252", file) from None
    return "utf-8" if name == "utf-8-sig" else name
