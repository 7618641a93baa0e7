"""Reads text files in whatever encoding and line ends they come."""

import codecs
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import numpy as np

from chunkwright.model import encodings
from chunkwright.model.errors import InputError, input_error
from chunkwright.model.unpacking import refuse_binary, unpacked

ZERO_BYTE = "a zero byte: this is not a text file, or it needs --encoding"
_APERTIUM = re.compile(rb"\^[^\0^$\n]*[/>][^\0^$\n]*+\$|\A(?:\[[^\0]*\]\s*)?\0+\Z")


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


def read_text_file(path: str | Path, encoding: str | None = None, unpack: bool = False) -> TextFile:
    """With `unpack`, the file may be compressed or a workbook, and cannot be written back."""
    with open_binary(path) as stream:
        decoder = Decoder(str(path), encoding)
        data = b"".join(unpacked(stream, str(path), 1 << 20)) if unpack else stream.read()
        text = decoder.decode(data, final=True)
    return TextFile(text, decoder.encoding or "utf-8", decoder.newline or "\n", decoder.bom)


def open_binary(path: str | Path) -> BinaryIO:
    try:
        return Path(path).open("rb")
    except (OSError, ValueError) as error:
        raise input_error(getattr(error, "strerror", None) or str(error), str(path)) from None


def count_lines(data: bytes) -> int:
    return int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n")))


class Decoder:
    """Turns a file's bytes into sound UTF-8 with "\\n" line ends, a piece at a time.

    With no encoding named, it stays undecided for as long as it sees only ASCII. Once it has decided, bytes
    that contradict the decision are an error. With `flushes`, Apertium's stream may have zero bytes, which end a piece.
    """

    def __init__(self, file: str, encoding: str | None = None, flushes: bool = False) -> None:
        self.file, self._flushes = file, flushes
        self.encoding = None if encoding is None else _known(encoding, file)
        self.newline = ""
        self.bom = False
        self._named = False
        self._started = False
        self._decoder: codecs.IncrementalDecoder | None = None
        self._part_line = b""
        self._line = 1

    def pieces(self, data: Iterable[bytes]) -> Iterator[bytes]:
        yield from map(self.recode, data)
        yield self.recode(b"", final=True)

    def decode(self, data: bytes, final: bool = False) -> str:
        return self.recode(data, final).decode()

    def recode(self, data: bytes, final: bool = False) -> bytes:
        """The whole lines that this data completes, or with `final` all that is left."""
        if not self._started:
            data = self._start(data)
        if self._decoder:
            text = self._whole_lines(self._decode_known(data, final), final)
        else:
            text = self._checked(self._whole_lines(data, final))
        text = self._tidy(text)
        if not self._flushes and b"\0" in text:
            raise self._error(text[: text.index(0)], ZERO_BYTE)
        self._line += count_lines(text)
        return text

    def _whole_lines(self, data: bytes, final: bool) -> bytes:
        data = self._part_line + data
        final = final or (self._flushes and data.endswith(b"\0"))
        cut = len(data) if final else data.rfind(b"\n") + 1 or data.rstrip(b"\r").rfind(b"\r") + 1
        self._part_line = data[cut:]
        return data[:cut]

    def _start(self, data: bytes) -> bytes:
        self._started = True
        refuse_binary(data, self.file)
        self._flushes = self._flushes and _APERTIUM.search(data[:4096]) is not None
        marked, length = encodings.marked_encoding(data.replace(b"\0", b" ") if self._flushes else data) or (None, 0)
        if self.encoding in ("utf-16", "utf-32") and not (marked or "").startswith(self.encoding):
            self.encoding += "-le"
        if marked and (self.encoding is None or marked.startswith(self.encoding)):
            self.encoding = marked
        elif length:
            raise self._error(b"", f"the file's byte-order mark says {marked}, not {self.encoding}")
        self.encoding = self.encoding or encodings.declared_encoding(data)
        self.bom = length > 0
        self._named = self.encoding is not None
        if self.encoding and self.encoding != "utf-8":
            self._decoder = codecs.getincrementaldecoder(self.encoding)()
        return data[length:]

    def _decode_known(self, data: bytes, final: bool) -> bytes:
        assert self._decoder and self.encoding
        try:
            return self._decoder.decode(data, final).encode(errors="replace")
        except UnicodeDecodeError as error:
            raise self._bad_byte(error, self.encoding, self._part_line) from None
        except UnicodeError as error:
            raise self._error(b"", f"this is not {self.encoding} text: {error}") from None

    def _checked(self, data: bytes) -> bytes:
        """Whole lines that are UTF-8, or whose encoding has to be guessed."""
        if data.isascii():
            return data
        if self.encoding in (None, "utf-8"):
            try:
                data.decode()
            except UnicodeDecodeError as error:
                self.encoding = self._guess(data, error)
            else:
                self.encoding = "utf-8"
                return data
        return self._decode_legacy(data)

    def _guess(self, data: bytes, error: UnicodeDecodeError) -> str:
        if self.encoding or encodings.holds_utf8(data):
            raise self._bad_byte(error, "utf-8") from None
        if guess := encodings.legacy_encoding(data):
            return guess
        cause = "this is not UTF-8, and its encoding is unclear: save it as UTF-8, or name it with --encoding"
        if samples := [f"{name} gives “{sample}”" for name, sample in encodings.candidates(data)]:
            cause += ". " + "; ".join(samples)
        raise self._error(data[: error.start], cause) from None

    def _decode_legacy(self, data: bytes) -> bytes:
        assert self.encoding
        if self.encoding in encodings.GREEK:
            self.encoding = encodings.greek_encoding(data, self.encoding)
        if (at := encodings.contradiction(data, self.encoding)) is not None:
            cause = f"the text before this looked like {self.encoding}, but this does not: name it with --encoding"
            raise self._error(data[:at], cause)
        try:
            return data.decode(self.encoding).encode()
        except UnicodeDecodeError as error:
            raise self._bad_byte(error, self.encoding) from None

    def _tidy(self, text: bytes) -> bytes:
        if b"\r" in text:
            self.newline = self.newline or ("\r\n" if b"\r\n" in text else "\r")
            text = text.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        if codecs.BOM_UTF8[0] in text:  # Files that were joined keep their byte-order marks.
            text = text.removeprefix(codecs.BOM_UTF8).replace(b"\n" + codecs.BOM_UTF8, b"\n")
        return text

    def _bad_byte(self, error: UnicodeDecodeError, encoding: str, held: bytes = b"") -> InputError:
        before = held + error.object[: error.start].decode(encoding, "replace").encode(errors="replace")
        advice = "mend it, or check --encoding" if self._named else "mend it, or name the encoding with --encoding"
        return self._error(before, f"byte 0x{error.object[error.start]:02X} is not {encoding} text: {advice}")

    def _error(self, before: bytes, cause: str) -> InputError:
        text = self._tidy(before).decode(errors="replace")
        return input_error(cause, self.file, self._line + text.count("\n"), len(text) - text.rfind("\n"))


def _known(encoding: str, file: str) -> str:
    try:
        b"a".decode(encoding, "replace")  # Refuses codecs that are not for text, such as zip.
        name = codecs.lookup(encoding).name
    except (LookupError, ValueError):
        raise input_error(f"there is no encoding {encoding!r}: try utf-8, iso-8859-7 or cp1252", file) from None
    return "utf-8" if name == "utf-8-sig" else name
