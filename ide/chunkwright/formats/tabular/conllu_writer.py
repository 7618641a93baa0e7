"""Writes CoNLL-U. Of a sentence that came as CoNLL-U, only the arcs change."""

import re

from chunkwright.formats.core.notation import one_line
from chunkwright.formats.core.surface import surface_tokens
from chunkwright.formats.core.writer import Batch, Writer, corpus_of, presentation_of
from chunkwright.formats.tabular.conllu import Arcs, arcs_of, cell, own_texts, relations_in, word_columns
from chunkwright.model.analysis import Analysis
from chunkwright.model.memo import Memo
from chunkwright.model.sentences import Presentation, Sentence

_AROUND_ARC = re.compile(r"(\n[0-9]++\t(?:[^\t]*+\t){5})[^\t]*+\t[^\t]*+\t[^\t]*+")
_EMPTY_NODE = re.compile(r"(\n[0-9]++\.[0-9]++\t(?:[^\t]*+\t){7})[^\t]*+")
_NO_ARC = "_\t_\t_"


def _closed(raw: str) -> str:
    return raw if "\n\n" in raw else raw + "\n"


def _arc_cells(count: int, arcs: Arcs) -> list[str]:
    """HEAD, DEPREL and DEPS. The input's enhanced graph would contradict new heads."""
    cells = [_NO_ARC] * count
    for at, (head, label) in arcs.items():
        cells[at] = f"{head + 1}\t{cell(label)}\t_"
    return cells


def _with_arcs(raw: str, arcs: Arcs) -> str:
    pieces = _AROUND_ARC.split(_EMPTY_NODE.sub(r"\1_", "\n" + raw))
    pieces[1::2] = map(str.__add__, pieces[1::2], _arc_cells(len(pieces) // 2, arcs))
    return _closed("".join(pieces)[1:])


def text_of(sentence: Sentence) -> str:
    """The value of the comment `text`."""
    return "".join([cell(token.text) + " " * bool(token.after) for token in surface_tokens(sentence)]).rstrip(" ")


class ConlluWriter(Writer):
    def __init__(self) -> None:
        self._columns = Memo(word_columns)

    def sentence(self, sentence: Sentence, presentation: Presentation) -> str:
        origin = sentence.origin
        if origin and origin.format == "conllu" and sentence.relations == relations_in(origin.raw):
            return _closed(origin.raw)
        return self.with_arcs(sentence, arcs_of(sentence.relations, presentation))

    def batch(self, batch: Batch) -> str:
        corpus = corpus_of(batch)
        if corpus.format != "conllu":
            return super().batch(batch) if batch is corpus else "".join(self._parsed(batch))
        if not isinstance(batch, Analysis):
            return "".join(map(_closed, own_texts(corpus.origins)))
        raws = enumerate(own_texts(corpus.origins))
        return "".join([_with_arcs(raw, arcs_of(batch.relations(index), batch.presentation)) for index, raw in raws])

    def _parsed(self, batch: Batch) -> list[str]:
        return [self.with_arcs(each, arcs_of(each.relations, presentation_of(batch))) for each in batch]

    def with_arcs(self, sentence: Sentence, arcs: Arcs) -> str:
        origin, words = sentence.origin, sentence.tokens
        if origin and origin.format == "conllu":
            return _with_arcs(origin.raw, arcs)
        if not words:
            return ""
        lines = ["# newdoc"] if origin and origin.starts_document else []
        lines += [f"# sent_id = {one_line(sentence.id)}", f"# text = {text_of(sentence)}"]
        cells = _arc_cells(len(words), arcs)
        for start, end, text, _, after in surface_tokens(sentence):
            note = "_" if after else "SpaceAfter=No"
            if end > start + 1:
                lines.append(f"{start + 1}-{end}\t{cell(text)}\t_\t_\t_\t_\t{_NO_ARC}\t{note}")
                note = "_"
            lines += [f"{at + 1}\t{self._columns[words[at]]}\t{cells[at]}\t{note}" for at in range(start, end)]
        return "\n".join(lines) + "\n\n"
