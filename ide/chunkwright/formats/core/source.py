"""What a format's reader is given: the text in pieces, the options, and the lexicon to fill."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from chunkwright.model.corpus import Corpus, CorpusBuilder, GoldKind
from chunkwright.model.errors import Diagnostic, InputError, Span, input_error
from chunkwright.model.input_warnings import Warn, issue_warning
from chunkwright.model.memo import K, Memo
from chunkwright.model.sentences import Origin, Presentation
from chunkwright.model.subreadings import StreamRules
from chunkwright.model.text import ZERO_BYTE, count_lines
from chunkwright.model.unpacking import FLUSHES
from chunkwright.model.words import Lexicon, Word

SAMPLE_SIZE = 50_000
PART_WORDS = 10_000
MOST_WARNINGS = 10


@dataclass(frozen=True)
class ReadOptions:
    """How to read an input. What is None is detected.

    `columns` names a table's columns, as in "form,-,tag". `tagger` gives readings to sentences that have none,
    or with `retag` to all, whose own become gold. `tagset` then decodes the tags. Raw text that is read for a `grammar`
    gets an installed tagger, if it has none and the grammar needs one.
    `language` picks the tokeniser's lists, and `by_line` makes each line of raw text a sentence.
    Without `gold`, a reader need neither check nor keep the input's own annotation. `stream` is a grammar's.
    """

    format: str | None = None
    encoding: str | None = None
    columns: str | None = None
    tagger: str | None = None
    gold: bool = True
    language: str | None = None
    by_line: bool = False
    tagset: str | None = None
    retag: bool = False
    grammar: str | None = None
    stream: StreamRules | None = None

    def of(self, presentation: Presentation) -> "ReadOptions":
        """For a grammar that has been loaded."""
        return replace(self, stream=presentation.stream)


class Broken(Exception):
    """A fault in a piece of input, raised by code that does not know where the piece is."""

    def __init__(self, cause: str, column: int = 0) -> None:
        super().__init__(cause)
        self.column = column


class InputSentence(NamedTuple):
    """One sentence, and the line on which it starts."""

    words: Sequence[Word]
    line: int
    origin: Origin | None = None
    gold_kind: GoldKind | None = None


def _number(word: Word, lexicon: Lexicon, numbers: dict[int, int]) -> int:
    """Readers give the same object for a word again. The lexicon keeps it alive, so its `id` can be a key."""
    number = lexicon.add(word)
    if lexicon.words[number] is word:
        numbers[id(word)] = number
    return number


class TextSource:
    """A text that is read once, from pieces of UTF-8 that hold whole lines. `sample` is its start, to look at first.

    A reader sets `flushed` before the sentence after which a pipeline waits for the answer. `wordless` is told the
    name of a format, and text in it that belongs to no sentence but should be passed on. `pulse` is called while
    another program is waited for, and may raise `Cancelled`.
    """

    def __init__(self, pieces: Iterable[bytes], file: str, options: ReadOptions, warn: Warn = issue_warning) -> None:
        self.file, self.options, self._warn, self._warnings = file, options, warn, 0
        self.lexicon = Lexicon()
        self.encoding = "utf-8"
        self.flushed = False
        self.wordless: Callable[[str, str], object] = lambda format, text: None
        self.pulse: Callable[[], object] = lambda: None
        self._memos: list[Memo[Any, int]] = []
        rest, start, size = iter(pieces), [], 0
        while size < SAMPLE_SIZE and (piece := next(rest, None)) is not None:
            start.append(piece)
            size += SAMPLE_SIZE if piece.endswith(FLUSHES) else len(piece.strip())
        text = b"".join(start)
        end = text.find(b"\n", len(text) - len(text.lstrip()) + SAMPLE_SIZE)
        self.sample = (text if end < 0 else text[: end + 1]).decode()
        self.pieces = chain([text], rest)

    def blocks(self, cut: Callable[[bytes], int] = len) -> Iterator[tuple[int, bytes]]:
        """Stretches that end in a line break, each with its first line's number.

        `cut` says where the last whole sentence of a piece ends, or 0.
        """
        line, held = 1, list[bytes]()
        for piece in self.pieces:
            if b"\0" in piece:
                raise self.error(ZERO_BYTE, line + count_lines(b"".join([*held, piece[: piece.index(0)]])))
            if at := cut(piece):
                block, held = b"".join([*held, piece[:at]]), []
                yield line, block if block.endswith(b"\n") else block + b"\n"
                line += count_lines(block)
            held += [piece[at:]] if at < len(piece) else []
        if block := b"".join(held):
            yield line, block if block.endswith(b"\n") else block + b"\n"

    def lines(self) -> Iterator[tuple[int, str]]:
        for first, block in self.blocks():
            yield from enumerate(block[:-1].decode().split("\n"), first)

    def numbering(self, number: Callable[[K], int]) -> Memo[K, int]:
        """A cache for numbers that come from the lexicon. It is emptied with the lexicon."""
        self._memos.append(Memo(number))
        return self._memos[-1]

    def renew_lexicon(self) -> None:
        self.lexicon = Lexicon()
        for memo in self._memos:
            memo.clear()

    def collect(self, sentences: Iterable[InputSentence]) -> Iterator[Corpus]:
        """Parts of a corpus, from a reader that goes a sentence at a time."""
        builder, lexicon = CorpusBuilder(lexicon=self.lexicon), self.lexicon
        numbers: dict[int, int] = {}
        for words, line, origin, gold_kind in sentences:
            if builder.lexicon is not lexicon:
                lexicon, numbers = builder.lexicon, {}
            builder.add_ids([numbers.get(id(word)) or _number(word, lexicon, numbers) for word in words], line, origin)
            builder.gold_kind = builder.gold_kind or gold_kind
            if len(builder.word_ids) + len(builder) >= PART_WORDS or self.flushed:
                yield builder.build()
                self.flushed = False
                builder = CorpusBuilder(lexicon=self.lexicon)
        yield builder.build()

    def error(self, cause: object, line: int, column: int = 0) -> InputError:
        return input_error(str(cause), self.file, line, column)

    def warn(self, cause: str, line: int) -> None:
        self._warnings += 1
        if self._warnings <= MOST_WARNINGS:
            more = "; any further warnings about this file are not shown" * (self._warnings == MOST_WARNINGS)
            self._warn(Diagnostic(Span(self.file, line), cause + more, "warning"))

    @contextmanager
    def at(self, line: int) -> Iterator[None]:
        """Gives its place to whatever turns out `Broken` in the block."""
        try:
            yield
        except Broken as fault:
            raise self.error(fault, line, fault.column) from None


def look_up(memo: Memo[K, int], keys: Sequence[K], blame: Callable[[int, Broken], InputError]) -> NDArray[np.int64]:
    """The number of every key. `blame` is told the index of the first that is broken."""
    rest = iter(keys)
    try:
        return np.fromiter(map(memo.__getitem__, rest), np.int64, len(keys))
    except Broken as fault:
        raise blame(len(keys) - 1 - sum(1 for _ in rest), fault) from None


def quoted(text: str) -> str:
    """A piece of input, fit for a message."""
    text = text if len(text) <= 50 else text[:47] + "..."
    return f"'{text}'" if text.isprintable() else repr(text)
