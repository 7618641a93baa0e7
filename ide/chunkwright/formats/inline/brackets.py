"""One sentence a line: `[NP the dog NP] barks`."""

import re
from collections.abc import Iterable, Iterator

import numpy as np

from chunkwright.formats.core import flat, notation
from chunkwright.formats.core.nesting import OPEN, WORD, walk
from chunkwright.formats.core.source import TextSource
from chunkwright.formats.core.writer import Batch, Writer, shown_heads
from chunkwright.formats.inline.bracket_parser import read_brackets
from chunkwright.model.analysis import Analysis
from chunkwright.model.corpus import Corpus
from chunkwright.model.sentences import Presentation, Sentence
from chunkwright.model.words import Feats, Ints

# Only what would be misread is escaped: `[`, `[sic]` and `1/2` are written as they are.
_SPECIAL = re.compile(r"[ \t]|\\(?![^\W_])|^\[(?=[^\]]+$|.*\[)|(?<=.)\]$|^\ufeff")
_ASIDE = re.compile(r"\[[^\s\[\]\\]*\]")


def read(source: TextSource) -> Iterator[Corpus]:
    return source.collect(read_brackets(source))


def show_form(form: str) -> str:
    return form if form.isalnum() or _ASIDE.fullmatch(form) else notation.escape(form, _SPECIAL)


def shown_values(tuples: Iterable[Feats], names: tuple[str, ...]) -> str:
    """What `show` adds to a label, such as `:Acc|Nom:Subj`."""
    pairs = {pair for feats in tuples for pair in feats}
    lists = [sorted([value or name for name, value in pairs if name == shown]) for shown in names]
    return "".join([":" + "|".join(map(notation.escape, values)) for values in lists if values])


class BracketsWriter(Writer):
    def __init__(self) -> None:
        self._pieces: flat.Pieces | None = None
        self._values: dict[tuple[str, ...], flat.PerReading[str]] = {}

    def sentence(self, sentence: Sentence, presentation: Presentation) -> str:
        heads = shown_heads(sentence, presentation)
        parts = []
        for event, index in walk(sentence):
            if event == WORD:
                parts.append("*" * (index in heads) + show_form(sentence.tokens[index].form))
                continue
            phrase = sentence.phrases[index]
            label = notation.escape(phrase.label)
            parts.append(f"[{label}{shown_values(phrase.feats, presentation.show)}" if event == OPEN else f"{label}]")
        return " ".join(parts) + "\n"

    def batch(self, batch: Batch) -> str:
        if not flat.is_flat(batch):
            return super().batch(batch)
        if not self._pieces or self._pieces.lexicon is not batch.corpus.lexicon:
            self._pieces = flat.Pieces(batch.corpus.lexicon, lambda form: show_form(form) + " ")
        pieces, names = self._pieces, batch.names.seen
        starts, ends, heads, labels, _, depths, faces, _ = batch.phrases
        forms = pieces.forms(batch.corpus)
        if batch.presentation.show_head:
            words = batch.corpus.lexicon.words
            forms[heads] = pieces.each(batch.corpus.word_ids[heads], lambda n: f"*{show_form(words[n].form)} ")
        if batch.presentation.show:
            openers = self._shown(batch, heads, labels, faces, pieces)
        else:
            openers = pieces.each(labels, lambda label: f"[{notation.escape(names[label])} ")
        # Count the brackets before each word to find the place of every word and bracket in the output.
        opened = np.cumsum(np.bincount(starts, minlength=len(forms)))
        closed = np.cumsum(np.bincount(ends, minlength=len(forms) + 1))[:-1]
        places, around = np.arange(len(forms)) + opened + closed, opened - closed
        parts = np.empty(len(forms) + 2 * len(starts), np.int32)
        parts[places] = forms
        parts[(places - around)[starts] + depths] = openers
        parts[(places + around)[ends - 1] - depths] = pieces.each(labels, lambda n: f"{notation.escape(names[n])}] ")
        return pieces.join(parts, (places + around)[batch.corpus.bounds[1:] - 1])

    def _shown(self, analysis: Analysis, heads: Ints, labels: Ints, faces: Ints, pieces: flat.Pieces) -> Ints:
        names, known = analysis.presentation.show, analysis.names.seen
        if names not in self._values:
            self._values[names] = flat.PerReading(lambda word: shown_values([r.feats for r in word.readings], names))
        shown = {label: notation.escape(known[label]) for label in np.unique(labels).tolist()}
        pairs = zip(labels.tolist(), self._values[names](analysis, heads, faces), strict=True)
        return np.array([pieces.number[f"[{shown[label]}{values} "] for label, values in pairs], np.int32)
