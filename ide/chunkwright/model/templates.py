"""Merges filled templates that agree on their key slots, within a document."""

import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from chunkwright.model.sentences import Sentence, Template

Keys = Mapping[str, tuple[str, ...]]


def merge_templates(sentences: Iterable[Sentence], keys: Keys) -> Iterator[Sentence]:
    """The same sentences, with each merged template on the sentence that first mentioned it.

    A document's sentences are held back from its first template that can merge until the document ends.
    """
    document = Document(keys)
    held: list[Sentence] = []

    def release() -> Iterator[Sentence]:
        merged = document.by_sentence()
        for index, sentence in enumerate(held):
            yield replace(sentence, templates=tuple(merged.get(index, ()))) if sentence.templates else sentence

    for sentence in sentences:
        if held and sentence.origin and sentence.origin.starts_document:
            yield from release()
            document, held = Document(keys), []
        if held or any(template.type in keys for template in sentence.templates):
            for template in sentence.templates:
                document.add(len(held), template)
            held.append(sentence)
        else:
            yield sentence
    yield from release()


class Document:
    """The templates of one document.

    Two merge when they have the same type and the same text, letter case aside, in every key slot. The earlier
    one takes over the slots that it lacks, and keeps its own value where both have one. A template with an empty
    key slot merges with nothing.
    """

    def __init__(self, keys: Keys) -> None:
        self._keys = keys
        self._templates: list[tuple[int, Template]] = []
        self._places: dict[tuple[str, ...], int] = {}

    def add(self, sentence: int, template: Template) -> None:
        slots = dict(template.slots)
        key = [
            unicodedata.normalize("NFC", slots.get(name, "").casefold()) for name in self._keys.get(template.type, ())
        ]
        place = len(self._templates)
        if key and all(key):
            place = self._places.setdefault((template.type, *key), place)
        if place == len(self._templates):
            self._templates.append((sentence, template))
            return
        sentence, first = self._templates[place]
        merged = dict(first.slots)
        merged |= {name: text for name, text in template.slots if not merged.get(name)}
        self._templates[place] = sentence, replace(first, slots=tuple(merged.items()))

    def by_sentence(self) -> dict[int, list[Template]]:
        found: dict[int, list[Template]] = {}
        for sentence, template in self._templates:
            found.setdefault(sentence, []).append(template)
        return found
