"""A treebank whose heads and labels are being corrected. Saving changes no byte but those two cells of a word."""

import io
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from chunkwright.evaluation.gold.undoing import Revisable
from chunkwright.formats import read_string, write
from chunkwright.formats.tabular.conllu import relations_in
from chunkwright.model.corpus import Corpus
from chunkwright.model.errors import InputError, input_error
from chunkwright.model.origins import LazyOrigins, Origins, starts_of_documents
from chunkwright.model.saving import save
from chunkwright.model.sentences import Annotation, Origin
from chunkwright.model.text import read_text_file

ROOT, ROOT_LABEL, SOME_LABEL = -1, "root", "dep"
_LINE = re.compile(r"[^\r\n]*(?:\r\r\n|\r\n|\r|\n|\Z)")
_ROW = re.compile(r"(?m)^(\ufeff? *[0-9]+ *\t(?:[^\t\n]*\t){5})([^\t\n]*)\t([^\t\n]*)(?=\t)")


class Dependency(NamedTuple):
    """`head` is a word's position, `ROOT`, or None where the treebank gives none."""

    head: int | None
    label: str

    @property
    def cells(self) -> str:
        return f"{'_' if self.head is None else self.head + 1}\t{self.label or '_'}"


Dependencies = tuple[Dependency, ...]


class TreebankDocument(Revisable[Dependencies]):
    """An edit that cannot be made raises `InputError`, and changes nothing. A sentence that is a tree stays one."""

    def __init__(self, text: str, file: str, encoding: str = "utf-8") -> None:
        """`text` is CoNLL-U with its own line ends, and perhaps a byte-order mark."""
        super().__init__()
        self._lines, self.encoding = _LINE.findall(text), encoding
        self._rows = [number for number, line in enumerate(self._lines) if _ROW.match(line)]
        plain = "\n".join(line.rstrip("\r\n").removeprefix("\ufeff") for line in self._lines)
        self.corpus = read_string(plain, "conllu", file)
        if len(self._rows) != len(self.corpus.word_ids):
            raise input_error("some rows do not have tabs between their columns", file)
        self.path: Path | None = None
        self.stored_text: str | None = None
        self._saved: dict[int, Dependencies] = {}

    @classmethod
    def of(cls, corpus: Corpus, encoding: str | None = None) -> "TreebankDocument":
        """Of the corpus's own file. Unless that is plain CoNLL-U, the document is a conversion, and has no `path`."""
        with suppress(InputError, UnicodeError):
            if corpus.format == "conllu":
                path, encoding = Path(corpus.file), read_text_file(corpus.file, encoding).encoding
                text = (data := path.read_bytes()).decode(encoding)
                if text.encode(encoding) == data:
                    document = cls(text, corpus.file, encoding)
                    document.path, document.stored_text = path, text
                    return document
        write([corpus], "conllu", out := io.StringIO())
        return cls(out.getvalue(), corpus.file)

    def __len__(self) -> int:
        return len(self.corpus)

    @property
    def reviewed(self) -> range:
        return range(len(self))

    def dependencies(self, index: int) -> Dependencies:
        return self._state(index)

    def is_edited(self, index: int) -> bool:
        return index in self._states and self._states[index] != self._as_read(index)

    def labels(self) -> set[str]:
        return {_dependency(self._lines[row]).label for row in self._rows} - {""}

    # Edits

    def attach(self, index: int, word: int, head: int | None, label: str = "") -> list[int]:
        """Gives a word another head, another label or both, and names the other words that had to change with it.

        A new head from among the word's own descendants takes its former place. A former root hangs from the new one.
        """
        tree = list(self._state(index))
        old = tree[word]
        head = ROOT if label == ROOT_LABEL and head is None else old.head if head is None else head
        self._check(len(tree), word, head, label)
        if head == ROOT:
            others = [at for at, own in enumerate(tree) if own.head == ROOT and at != word and old.head != ROOT]
            for at in others:
                tree[at] = Dependency(word, SOME_LABEL)
            tree[word] = Dependency(ROOT, label or (old.label if old.head == ROOT else ROOT_LABEL))
        else:
            others = [head] if head is not None and head != old.head and word in ancestors(tree, head) else []
            for at in others:
                tree[at] = old
            tree[word] = Dependency(head, label or (old.head != ROOT and old.label) or SOME_LABEL)
        self._change(index, tuple(tree))
        return others

    def _check(self, words: int, word: int, head: int | None, label: str) -> None:
        if head is None:
            raise input_error("this word needs a head first")
        if head == word:
            raise input_error("a word cannot be its own head")
        if not ROOT <= head < words:
            raise input_error(f"the sentence has only {words} words")
        if label and (label.split() != [label] or label == "_" or not label.isprintable()):
            raise input_error("a label is one word, such as nsubj")
        if label and (label.partition(":")[0].lower() == ROOT_LABEL) != (head == ROOT):
            raise input_error(f"the label {ROOT_LABEL} and the head 0 go together")
        try:
            label.encode(self.encoding)
        except UnicodeEncodeError:
            raise input_error(f"this label cannot be written in the file's encoding, {self.encoding}") from None

    def take_over(self, other: "TreebankDocument") -> None:
        """Makes the edits that another copy of the same sentences has."""
        for index in range(len(self)):
            self._change(index, other.dependencies(index))

    # Copies

    def snapshot(self, as_saved: bool = False) -> "TreebankDocument":
        """The sentences as they are now or were last saved, for another thread to read while editing goes on."""
        other = copy(self)
        other._states = dict(self._saved if as_saved else self._states)
        return other

    def gold(self, text: Corpus | None = None) -> Corpus:
        """With these heads and labels. `text` is another reading of the same sentences, as with a tagger."""
        text = text or self.corpus
        unedited = text.origins.unedited if isinstance(text.origins, _Amended) else text.origins
        return replace(text, origins=_Amended(unedited, self.snapshot()))

    def text(self) -> str:
        lines = self._lines[:]
        for index, tree in self._states.items():
            for row, own, was in zip(self._rows_of(index), tree, self._as_read(index), strict=True):
                if own != was:
                    lines[row] = _with_dependencies(lines[row], [own])
        return "".join(lines)

    # The file

    @property
    def changed_on_disk(self) -> bool:
        if self.path is None or self.stored_text is None or not self.path.exists():
            return False
        return self.path.read_bytes() != self.stored_text.encode(self.encoding)

    def save(self, path: str | Path | None = None, force: bool = False) -> None:
        """Without `force`, it does not overwrite a change made on disk."""
        target, text = Path(path) if path else self.path, self.text()
        if target is None:
            raise input_error("this document has no file yet")
        if target != self.path and target.suffix.lower() != ".conllu":
            raise input_error("a treebank's name must end in .conllu", str(target))
        if target == self.path and not force and self.changed_on_disk:
            raise input_error("the file has changed on disk since it was read, so it was not saved", str(target))
        save(target, text.encode(self.encoding))
        self.path, self.stored_text, self._saved = target, text, dict(self._states)
        self._note_saving()

    def _rows_of(self, index: int) -> list[int]:
        return self._rows[self.corpus.bounds[index] : self.corpus.bounds[index + 1]]

    def _as_read(self, index: int) -> Dependencies:
        return tuple(_dependency(self._lines[row]) for row in self._rows_of(index))

    def _state(self, index: int) -> Dependencies:
        return self._states.get(index) or self._as_read(index)


def ancestors(tree: Sequence[Dependency], word: int) -> Iterator[int]:
    """From the word's head up. The walk ends even where a treebank has a cycle."""
    for _ in tree:
        if (head := tree[word].head) is None or head == ROOT:
            return
        yield (word := head)


def _dependency(line: str) -> Dependency:
    found = _ROW.match(line)
    assert found
    head, label = found[2].strip(), found[3].strip()
    return Dependency(int(head) - 1 if head.isdecimal() else None, "" if label == "_" else label)


def _with_dependencies(rows: str, tree: Sequence[Dependency]) -> str:
    waiting = iter(tree)
    return _ROW.sub(lambda found: found[1] + next(waiting).cells, rows)


class _Amended(LazyOrigins):
    def __init__(self, unedited: Origins, document: TreebankDocument) -> None:
        super().__init__(len(unedited))
        self.unedited, self._document = unedited, document

    def make(self, index: int) -> Origin | None:
        origin, own = self.unedited[index] or Origin(), self._document.corpus.origins[index]
        assert own
        edited = self._document.is_edited(index)
        raw = _with_dependencies(own.raw, self._document.dependencies(index)) if edited else own.raw
        gold = replace(origin.gold or Annotation(), relations=relations_in(raw))
        return replace(origin, gold=gold, raw=raw if origin.format == "conllu" else origin.raw)

    def document_starts(self) -> list[int]:
        return starts_of_documents(self.unedited)
