"""Opens the files of an input, which may be several files or folders, and finds the format of each."""

import os
import re
import sys
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, nullcontext, suppress
from pathlib import Path
from typing import BinaryIO, NoReturn

from chunkwright.formats.core.source import ReadOptions, TextSource
from chunkwright.formats.detection import detect_format, extension_of
from chunkwright.formats.registry import FORMATS
from chunkwright.model.errors import Diagnostic, InputError, Progress, Span, input_error
from chunkwright.model.input_warnings import Warn, issue_warning
from chunkwright.model.text import Decoder, open_binary
from chunkwright.model.unpacking import unpacked

PIECE_BYTES = 1 << 17
_EXTENSIONS = {extension for format in FORMATS.values() for extension in format.extensions.split()}
_NO_CORPUS = re.compile(
    r"\..*|~\$.*|.*~|__MACOSX|(?:readme|licen[cs]e|copying|changelog|contributing)(?:\..*)?|thumbs\.db|desktop\.ini"
    r"|.*\.(?:part|bak|cascade|suite|baseline|history|tagger|tagset|frames)",
    re.IGNORECASE,
)


def files_of(path: str | Path) -> list[str]:
    """The file itself, or the texts in a folder and those below it, by name, with `2` before `10`."""

    def refuse(error: OSError) -> NoReturn:
        raise input_error(error.strerror or str(error), error.filename)

    if str(path) == "-" or not os.path.isdir(path):  # noqa: PTH112  Unlike `Path`, this never raises.
        return [str(path)]
    found: list[Path] = []
    for folder, folders, names in os.walk(path, onerror=refuse):
        folders[:] = [name for name in folders if not _NO_CORPUS.fullmatch(name)]
        found += [Path(folder, name) for name in names if not _NO_CORPUS.fullmatch(name)]
    if not (files := [str(file) for file in sorted(found, key=_natural) if file.is_file()]):
        raise input_error("this folder holds no texts", str(path))
    return files


def _natural(path: Path) -> tuple[list[str], Path]:
    return [re.sub("[0-9]+", lambda number: number[0].zfill(20), part.lower()) for part in path.parts], path


def sources(
    paths: Sequence[str | Path], options: ReadOptions, progress: Progress | None = None, warn: Warn = issue_warning
) -> Iterator[tuple[TextSource, str]]:
    """Each file with its format, open until the next is asked for.

    In a folder that has files with a format's extension, other files count only if they too are annotated.
    """
    listed = []
    for path in paths:
        files = files_of(path)
        known = [extension_of(file) in _EXTENSIONS for file in files]
        listed += [(file, is_known or not any(known)) for file, is_known in zip(files, known, strict=True)]
    for done, (file, needed) in enumerate(listed):

        def report(share: float, done: int = done) -> None:
            if progress:
                progress((done + share) / len(listed))

        with ExitStack() as stack:
            try:
                source = stack.enter_context(_opened(file, options, report, warn))
                format = detect_format(source)
            except InputError as error:
                if needed:
                    raise
                cause = error.diagnostics[0].message
            else:
                if needed or options.format or format != "text":
                    yield source, format
                    continue
                cause = "it is raw text among annotated files"
            warn(Diagnostic(Span(file), f"this file is left out: {cause}", "warning"))


@contextmanager
def _opened(path: str, options: ReadOptions, progress: Progress, warn: Warn) -> Iterator[TextSource]:
    file = "<stdin>" if path == "-" else path
    if path == "-" and sys.stdin is None:
        raise input_error("standard input is closed", file)
    with nullcontext(sys.stdin.buffer) if path == "-" else open_binary(path) as stream:
        decoder = Decoder(file, options.encoding, flushes=True)
        shares = deque([0.0], maxlen=1)

        def report(share: float) -> None:
            shares.append(share)
            progress(share)

        pieces = decoder.pieces(_reported(unpacked(stream, file, PIECE_BYTES, warn), stream, report))
        source = TextSource(pieces, file, options, warn)
        source.encoding, source.pulse = decoder.encoding or "utf-8", lambda: progress(shares[-1])
        yield source


def _reported(pieces: Iterator[bytes], stream: BinaryIO, progress: Progress) -> Iterator[bytes]:
    size = 0
    with suppress(OSError):
        size = os.fstat(stream.fileno()).st_size if stream.seekable() else 0
    for piece in pieces:
        progress(min(stream.tell() / size, 1.0) if size else 0.0)
        yield piece
