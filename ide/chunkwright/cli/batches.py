"""A command's input in parts, whether it is texts or a gold document."""

import os
import sys
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TextIO

from chunkwright.cli.sparing import check_outputs
from chunkwright.formats import ReadOptions, read_batches
from chunkwright.formats.detection import kind_of
from chunkwright.formats.inputs import files_of
from chunkwright.model.corpus import Corpus
from chunkwright.model.errors import input_error


def batches(source: str, reading: ReadOptions) -> Iterable[Corpus]:
    if kind_of(source):
        from chunkwright.evaluation.gold.annotation import read_sentences  # `parse` must start quickly.

        return list(filter(len, [read_sentences(source, reading)]))
    return read_batches(source, replace(reading, gold=False))


def batches_to_write(sources: Sequence[str], reading: ReadOptions, format: str, out: TextIO) -> Iterable[Corpus]:
    """Text that belongs to no sentence goes straight to `out`, if that has the input's format."""

    def pass_on(own_format: str, text: str) -> None:
        if own_format == format:
            out.write(text)
            out.flush()

    return read_batches(sources, reading, pass_on)


def input_files(sources: Sequence[str], output: Path | None) -> list[str]:
    """The files of the input. Refuses an output that is one of them, as may happen in a folder."""
    files = [file for source in sources for file in files_of(source)]
    check_outputs([output], *files)
    for file in set(files) - set(sources):
        with suppress(OSError, ValueError):
            if os.path.samestat(os.fstat(sys.stdout.fileno()), Path(file).stat()):
                raise input_error("the output goes to this file, which is among the input: write elsewhere", file)
    return files


def batch_with(sentence: int, source: str, reading: ReadOptions) -> Corpus:
    """The part of the input that has this sentence, counted from 1."""
    count = 0
    for batch in batches(source, reading):
        count = batch.skipped + len(batch)
        if sentence <= count:
            return batch
    raise input_error(f"there is no sentence {sentence}: the text has {count}", source)
