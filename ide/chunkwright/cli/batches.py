"""A command's input in parts, whether it is a text or a gold document."""

from collections.abc import Iterable
from dataclasses import replace

from chunkwright.formats import ReadOptions, read_batches
from chunkwright.formats.detection import kind_of
from chunkwright.model.corpus import Corpus
from chunkwright.model.errors import input_error


def batches(source: str, reading: ReadOptions) -> Iterable[Corpus]:
    if kind_of(source):
        from chunkwright.evaluation.gold.annotation import read_sentences  # `parse` must start quickly.

        return list(filter(len, [read_sentences(source, reading)]))
    return read_batches(source, replace(reading, gold=False))


def batch_with(sentence: int, source: str, reading: ReadOptions) -> Corpus:
    """The part of the input that has this sentence, counted from 1."""
    count = 0
    for batch in batches(source, reading):
        count = batch.skipped + len(batch)
        if sentence <= count:
            return batch
    raise input_error(f"there is no sentence {sentence}: the text has {count}", source)
