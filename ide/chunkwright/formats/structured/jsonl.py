"""One sentence a line as JSON, losing nothing."""

import json
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any

from chunkwright.formats.core import flat
from chunkwright.formats.core.source import InputSentence, TextSource
from chunkwright.formats.core.writer import Batch, Writer
from chunkwright.formats.structured.jsonl_parser import RecordParser
from chunkwright.model.analysis import Analysis
from chunkwright.model.corpus import Corpus, document_starts
from chunkwright.model.memo import Memo
from chunkwright.model.sentences import Annotation, Marker, Presentation, Relation, Sentence, Template
from chunkwright.model.words import Reading, Word

_encode = json.JSONEncoder(ensure_ascii=False, check_circular=False).encode


def read(source: TextSource) -> Iterator[Corpus]:
    def sentences() -> Iterator[InputSentence]:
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


def _tuples(word: Word) -> str:
    return _json([dict(feats) for feats in dict.fromkeys([reading.feats for reading in word.readings])])


def _phrase(label: str, start: int, end: int, head: int, rule: str, feats: str) -> str:
    """Its texts are JSON already."""
    return f'{{"label": {label}, "start": {start}, "end": {end}, "head": {head}, "rule": {rule}, "feats": {feats}}}'


def _relations(relations: Sequence[Relation]) -> str:
    return _list([{"type": each.type, "args": each.args, "rule": each.rule} for each in relations])


def _markers(markers: Sequence[Marker]) -> str:
    parents = [{} if each.parent is None else {"parent": each.parent} for each in markers]
    return _list([{"label": m.label, "at": m.at, "rule": m.rule} | p for m, p in zip(markers, parents, strict=True)])


def _templates(templates: Sequence[Template]) -> str:
    return _list([{"type": t.type, "slots": dict(t.slots), "rule": t.rule, "at": t.at} for t in templates])


def _list(records: list[Any]) -> str:
    return _json(records) if records else "[]"


def _line(name: str, tokens: Iterable[str], phrases: Iterable[str], rest: Annotation, extras: dict[str, Any]) -> str:
    return (
        f'{{"id": {_json(name)}, "tokens": [{", ".join(tokens)}], "phrases": [{", ".join(phrases)}], '
        f'"relations": {_relations(rest.relations)}, "markers": {_markers(rest.markers)}, '
        f'"templates": {_templates(rest.templates)}{", " + _json(extras)[1:] if extras else "}"}\n'
    )


class JsonlWriter(Writer):
    prints_templates = True

    def __init__(self) -> None:
        self._tokens, self._strings = Memo(_token), Memo[str, str](_json)
        self._narrowed, self._tuples = flat.PerReading(_token), flat.PerReading(_tuples)

    def sentence(self, sentence: Sentence, presentation: Presentation) -> str:
        return self._plain(sentence, {})

    def batch(self, batch: Batch) -> str:
        if isinstance(batch, Corpus):
            return "".join([self._plain(sentence, _kept(sentence, batch)) for sentence in batch])
        return "".join(self._lines(batch)) if flat.is_flat(batch) else super().batch(batch)

    def _plain(self, sentence: Sentence, extras: dict[str, Any]) -> str:
        strings = self._strings
        phrases = [
            _phrase(strings[p.label], p.start, p.end, p.head, strings[p.rule], _json(list(map(dict, p.feats))))
            for p in sentence.phrases
        ]
        if sentence.origin and sentence.origin.starts_document:
            extras = {"newdoc": True, **extras}
        rest = Annotation((), sentence.relations, sentence.markers, sentence.templates)
        return _line(sentence.id, map(self._tokens.__getitem__, sentence.tokens), phrases, rest, extras)

    def _lines(self, analysis: Analysis) -> Iterator[str]:
        corpus, bounds = analysis.corpus, analysis.corpus.bounds
        tokens = self._narrowed(analysis, slice(None), analysis.word_faces)
        phrases, phrase_bounds = self._phrases(analysis)
        marked = set(analysis.nodes.sentence[analysis.nodes.start == analysis.nodes.end].tolist())
        marked |= {index for index, _ in analysis.templates}
        documents = set(document_starts(corpus))
        for index, ((start, end), (first, last)) in enumerate(
            zip(pairwise(bounds.tolist()), pairwise(phrase_bounds), strict=True)
        ):
            if index in marked:
                whole = analysis[index]
                rest = Annotation((), whole.relations, whole.markers, whole.templates)
            else:
                rest = Annotation((), analysis.relations(index))
            extras = {"newdoc": True} if index in documents else {}
            yield _line(corpus.sentence_id(index), tokens[start:end], phrases[first:last], rest, extras)

    def _phrases(self, analysis: Analysis) -> tuple[list[str], list[int]]:
        """All phrases in the order of the output, and where each sentence's begin."""
        phrases, bounds, names = analysis.phrases, analysis.corpus.bounds, analysis.names.seen
        feats = self._tuples(analysis, phrases.head, phrases.face)
        places = [(column - bounds[phrases.sentence]).tolist() for column in (phrases.start, phrases.end, phrases.head)]
        labels, rules = ([self._strings[names[name]] for name in it.tolist()] for it in (phrases.label, phrases.rule))
        return list(map(_phrase, labels, *places, rules, feats)), phrases.start.searchsorted(bounds).tolist()


def _kept(sentence: Sentence, corpus: Corpus) -> dict[str, Any]:
    """What else it takes to get the input back: what its annotation covers, and a treebank's own lines."""
    origin = sentence.origin
    kept: dict[str, Any] = {} if corpus.gold_kind == "brackets" else {"gold": corpus.gold_kind}
    return kept | ({"conllu": origin.raw} if origin and origin.format == "conllu" else {})
