"""One sentence a line as JSON, losing nothing."""

import json
from collections.abc import Iterator
from typing import Any

from chunkwright.formats.jsonl_parser import RecordParser
from chunkwright.formats.memo import Memo
from chunkwright.formats.source import Parsed, Source
from chunkwright.formats.writing import BaseWriter, Batch
from chunkwright.model.corpus import Corpus
from chunkwright.model.sentences import Marker, Presentation, Sentence
from chunkwright.model.words import Reading, Word

_encode = json.JSONEncoder(ensure_ascii=False, check_circular=False).encode


def read(source: Source) -> Iterator[Corpus]:
    def sentences() -> Iterator[Parsed]:
        parser = RecordParser()
        for number, line in source.lines():
            if line.strip():
                with source.at(number):
                    parsed = parser.sentence(line, number)
                yield parsed

    return source.collect(sentences())


def _json(value: object) -> str:
    """JSON that is one line even to programs that break lines at Unicode's separators."""
    return _encode(value).replace("\u2028", "\\u2028").replace("\u2029", "\\u2029").replace("\x85", "\\u0085")


def _reading(reading: Reading) -> dict[str, Any]:
    tag, lemma, feats, xpos = reading
    return {"tag": tag, **({"lemma": lemma} if lemma else {}), "feats": dict(feats), **({"xpos": xpos} if xpos else {})}


def _token(word: Word) -> str:
    return _json({"form": word.form, "readings": list(map(_reading, word.readings))})


def _marker(marker: Marker) -> dict[str, Any]:
    inside = {} if marker.parent is None else {"parent": marker.parent}
    return {"label": marker.label, "at": marker.at, "rule": marker.rule, **inside}


class Writer(BaseWriter):
    def __init__(self) -> None:
        self._tokens = Memo(_token)

    def sentence(self, sentence: Sentence, presentation: Presentation) -> str:
        return self._line(sentence, {})

    def batch(self, batch: Batch) -> str:
        if isinstance(batch, Corpus):
            return "".join([self._line(sentence, _kept(sentence, batch)) for sentence in batch])
        return super().batch(batch)

    def _line(self, sentence: Sentence, extras: dict[str, Any]) -> str:
        rest = {
            "phrases": [
                {
                    "label": phrase.label,
                    "start": phrase.start,
                    "end": phrase.end,
                    "head": phrase.head,
                    "rule": phrase.rule,
                    "feats": list(map(dict, phrase.feats)),
                }
                for phrase in sentence.phrases
            ],
            "relations": [{"type": each.type, "args": each.args, "rule": each.rule} for each in sentence.relations],
            "markers": list(map(_marker, sentence.markers)),
            "templates": [
                {"type": each.type, "slots": dict(each.slots), "rule": each.rule, "at": each.at}
                for each in sentence.templates
            ],
        }
        if sentence.origin and sentence.origin.starts_document:
            extras = {"newdoc": True, **extras}
        tokens = ", ".join(map(self._tokens.__getitem__, sentence.tokens))
        return f'{{"id": {_json(sentence.id)}, "tokens": [{tokens}], {_json(rest | extras)[1:]}\n'


def _kept(sentence: Sentence, corpus: Corpus) -> dict[str, Any]:
    """What else it takes to get the input back: what its annotation covers, and a treebank's own lines."""
    origin = sentence.origin
    kept: dict[str, Any] = {} if corpus.gold_kind == "brackets" else {"gold": corpus.gold_kind}
    return kept | ({"conllu": origin.raw} if origin and origin.format == "conllu" else {})
