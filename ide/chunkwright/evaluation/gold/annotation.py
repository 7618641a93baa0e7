"""Gold brackets being made: a document that starts from a grammar's output, and is gold where it has been reviewed."""

import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from chunkwright.evaluation.gold.records import field_line, header, read_blocks
from chunkwright.evaluation.gold.stored import StoredText
from chunkwright.evaluation.gold.undoing import Revisable
from chunkwright.formats import ReadOptions, read_corpus, read_string, write, writer
from chunkwright.formats.core.nesting import nested, outermost
from chunkwright.formats.core.source import Broken
from chunkwright.formats.detection import NOT_A_TEXT, kind_of
from chunkwright.formats.reading import DETECT, retagged
from chunkwright.language.patterns import fold
from chunkwright.model.analysis import Analysis
from chunkwright.model.corpus import Corpus
from chunkwright.model.errors import Progress, input_error
from chunkwright.model.saving import save
from chunkwright.model.sentences import Annotation, Origin, Phrase, Presentation, Sentence
from chunkwright.model.text import read_text_file

VERSION = 1
_KEYS = ("phrases", "id", "reviewed", "draft")


@dataclass(frozen=True, slots=True)
class _State:
    phrases: tuple[Phrase, ...]
    reviewed: bool


class GoldDocument(Revisable[_State]):
    """The sentences of `corpus`, each with phrases that can be edited. It is `flat` if it holds chunks that never nest.

    A phrase is named by its number in `phrases(index)`. An edit that cannot be made raises `InputError`, and changes
    nothing. Drafts come from `drafts`, an analysis of the corpus, or else from the corpus's own annotation.
    """

    def __init__(self, corpus: Corpus, drafts: Analysis | None = None, flat: bool = False) -> None:
        super().__init__()
        self.corpus, self.flat = corpus, flat
        self._drafts: Corpus | Analysis = corpus if drafts is None else drafts
        self._comments: dict[int, list[str]] = {}
        self._stored: StoredText | None = None

    @classmethod
    def open(cls, path: str | Path, options: ReadOptions = DETECT) -> "GoldDocument":
        """Gold data in another format opens with every sentence reviewed, and with no `path`: it is not written to."""
        if kind_of(path) == "gold":
            stored = StoredText(Path(path))
            document = cls.parse(stored.text, str(path))
            document._stored = stored
            return document
        corpus = read_corpus(path, options)
        document = cls(corpus, flat=corpus.gold_kind == "chunks")
        if corpus.gold_kind in ("chunks", "brackets"):
            document._states = {index: _State(own.phrases, True) for index, own in enumerate(corpus)}
        return document

    @classmethod
    def parse(cls, text: str, file: str = "<gold>") -> "GoldDocument":
        lines = text.split("\n")
        brackets, marks, flat = [""] * len(lines), [], False
        for field in (field for block in read_blocks(text, "gold", VERSION, _KEYS, file) for field in block):
            if field.key == "phrases" and field.value in ("flat", "nested"):
                flat = field.value == "flat"
            elif field.key == "phrases" or not field.value:
                cause = "write `phrases: flat` or `phrases: nested`" if field.key == "phrases" else "this line is empty"
                raise input_error(cause, file, field.line, field.column)
            elif field.key == "id":
                brackets[field.line - 1] = f"# sent_id = {field.value}"
            else:
                brackets[field.line - 1] = " " * (field.column - 1) + field.value
                marks.append(field)
        document = cls(read_string("\n".join(brackets), "tagged-brackets", file), flat=flat)
        if len(document) != len(marks):
            line = min({mark.line for mark in marks} - set(document.corpus.lines.tolist()), default=1)
            raise input_error("this line has no tagged words", file, line)
        done = 0
        for index, mark in enumerate([*marks, None]):
            between = lines[done : mark.line if mark else None]
            document._comments[index] = [line.strip() for line in between if line.lstrip().startswith("#")]
            if mark:
                document._states[index] = _State(document.corpus[index].phrases, mark.key == "reviewed")
                done = mark.last_line
        return document

    def __len__(self) -> int:
        return len(self.corpus)

    def phrases(self, index: int) -> tuple[Phrase, ...]:
        """From left to right, outer before inner."""
        return self._state(index).phrases

    def sentence(self, index: int) -> Sentence:
        words = self.corpus[index]
        return Sentence(words.id, words.tokens, self.phrases(index))

    def is_reviewed(self, index: int) -> bool:
        return index in self._states and self._states[index].reviewed

    @property
    def reviewed(self) -> list[int]:
        return sorted(index for index, state in self._states.items() if state.reviewed)

    def gold(self) -> Corpus:
        """The reviewed sentences, as a corpus to score against."""
        indices = self.reviewed
        part = self.corpus.select(indices)
        origins = [
            Origin(origin.id if origin else None, gold=Annotation(self.phrases(index)))
            for index, origin in zip(indices, part.origins, strict=True)
        ]
        return replace(part, origins=origins, format="", gold_kind="chunks" if self.flat else "brackets", skipped=0)

    def snapshot(self) -> "GoldDocument":
        """The sentences as they are now, for another thread to read while editing goes on."""
        copy = GoldDocument(self.corpus, flat=self.flat)
        copy._drafts, copy._states, copy._comments = self._drafts, dict(self._states), self._comments
        return copy

    def add(self, index: int, label: str, start: int, end: int) -> int:
        """Gives the new phrase's number. In a flat document it takes the place of the chunks that it overlaps."""
        return self._put(index, self.phrases(index), 0, _label(label), start, end)

    def move(self, index: int, number: int, start: int, end: int) -> int:
        """Sets a phrase's edges, and gives its new number."""
        phrases = list(self.phrases(index))
        moved = phrases.pop(number)
        return self._put(index, phrases, number, moved.label, start, end, moved.head)

    def relabel(self, index: int, number: int, label: str) -> None:
        phrases = list(self.phrases(index))
        phrases[number] = replace(phrases[number], label=_label(label))
        self.reset(index, phrases)

    def delete(self, index: int, number: int) -> None:
        phrases = list(self.phrases(index))
        del phrases[number]
        self.reset(index, phrases)

    def reset(self, index: int, phrases: Iterable[Phrase]) -> None:
        """Replaces all of a sentence's phrases, for instance with the grammar's present ones."""
        self._change(index, replace(self._state(index), phrases=self._arranged(phrases)))

    def set_reviewed(self, index: int, reviewed: bool = True) -> None:
        self._change(index, replace(self._state(index), reviewed=reviewed))

    @property
    def path(self) -> Path | None:
        return self._stored.path if self._stored else None

    @property
    def stored_text(self) -> str | None:
        """The file's text as it was last read or written."""
        return self._stored.text if self._stored else None

    def attach(self, stored: StoredText) -> None:
        """Makes this an edited version of a file, which `save` then replaces."""
        self._stored = stored

    @property
    def changed_on_disk(self) -> bool:
        return self._stored is not None and self._stored.changed_on_disk

    def text(self) -> str:
        lines, brackets = (
            [header("gold", VERSION) + f"phrases: {'flat' if self.flat else 'nested'}", ""],
            writer("tagged-brackets"),
        )
        for index, origin in enumerate(self.corpus.origins):
            lines += self._comments.get(index, [])
            if words := brackets.sentence(self.sentence(index), Presentation()).rstrip("\n"):
                lines += [field_line("id", origin.id)] if origin and origin.id else []
                lines.append(field_line("reviewed" if self.is_reviewed(index) else "draft", words))
        return "\n".join([*lines, *self._comments.get(len(self), []), ""])

    def save(self, path: str | Path | None = None, force: bool = False) -> None:
        """Without `force`, it neither overwrites a change made on disk, nor any other file but a gold document."""
        stored = self._stored
        if path is not None and Path(path) != self.path:
            if not force and Path(path).exists() and kind_of(path) != "gold":
                raise input_error("this file is not a gold document, so it was not replaced", str(path))
            stored = StoredText(Path(path), fresh=True)
        if stored is None:
            raise input_error("this document has no file yet")
        stored.write(self.text(), force or stored is not self._stored)
        self._stored = stored
        self._note_saving()

    def export(self, path: str | Path, format: str) -> None:
        """Writes the reviewed sentences in any format, for other tools."""
        out = io.StringIO()
        write([self.gold()], format, out)
        save(Path(path), out.getvalue().encode(errors="backslashreplace"))

    def _state(self, index: int) -> _State:
        return self._states.get(index) or _State(self._arranged(self._drafts[index].phrases), False)

    def _arranged(self, phrases: Iterable[Phrase]) -> tuple[Phrase, ...]:
        try:
            arranged = nested(Phrase(own.label, own.start, own.end, own.head) for own in phrases)
        except Broken as fault:
            raise input_error(str(fault)) from None
        return tuple(outermost(arranged)) if self.flat else arranged

    def _put(
        self, index: int, others: Sequence[Phrase], at: int, label: str, start: int, end: int, head: int = -1
    ) -> int:
        if not 0 <= start < end <= len(self.corpus.ids_of(index)):
            raise input_error("a phrase must hold at least one word of its sentence")
        kept = [own for own in others if not self.flat or own.end <= start or end <= own.start]
        kept.insert(at, Phrase(label, start, end, head if start <= head < end else end - 1))
        self.reset(index, kept)
        return [(own.label, own.start, own.end) for own in self.phrases(index)].index((label, start, end))


def read_gold(path: str | Path, options: ReadOptions = DETECT, progress: Progress | None = None) -> Corpus:
    """An annotated corpus in any format, or the reviewed sentences of a gold document."""
    kind = kind_of(path)
    if kind == "suite":
        raise input_error("this is a suite, not gold data: run it with `chunkwright test`", str(path))
    if kind != "gold":
        return read_corpus(path, options, progress)
    corpus = GoldDocument.parse(read_text_file(path, options.encoding).text, str(path)).gold()
    if not len(corpus):
        raise input_error("no sentence here is marked as reviewed yet", str(path))
    return retagged(corpus, options)


def read_sentences(path: str | Path, options: ReadOptions = DETECT) -> Corpus:
    """The words of a text in any format, or of all the sentences of a gold document."""
    try:
        kind = kind_of(path)
    except OSError as error:
        raise input_error(error.strerror or str(error), str(path)) from None
    if kind == "suite" and not options.format:
        raise input_error(NOT_A_TEXT[kind], str(path))
    if kind == "gold":
        return retagged(GoldDocument.parse(read_text_file(path, options.encoding).text, str(path)).corpus, options)
    return read_corpus(path, replace(options, gold=False))


def _label(text: str) -> str:
    if len(text.split()) != 1:
        raise input_error("a label is one word, such as NP")
    return fold(text.strip(), "")
