"""Readings from a spaCy pipeline, for words that Chunkwright's own tokeniser has cut."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import product
from typing import Any

from chunkwright.model.errors import input_error
from chunkwright.model.words import Reading, Word
from chunkwright.tagging.conventions import CODES, languages

_NOT_NEEDED = ["ner", "senter", "entity_ruler", "entity_linker", "textcat", "spancat"]


class SpacyTagger:
    """The category is spaCy's universal tag, or its own tag if it has no other; the latter is also the xpos."""

    def __init__(self, pipeline: Any) -> None:
        self._pipeline = pipeline
        name = CODES.get(pipeline.lang, pipeline.lang)
        self.language: str = name if name in languages() else ""

    def keeps_whole(self, form: str) -> bool:
        return len(self._pipeline.tokenizer(form)) == 1

    def tag(self, forms: Sequence[str]) -> list[Word]:
        return self.tag_all([forms])[0]

    def tag_all(self, sentences: Sequence[Sequence[str]]) -> list[list[Word]]:
        from spacy.tokens import Doc

        vocabulary = self._pipeline.vocab
        texts = (Doc(vocabulary, list(forms), sent_starts=[not at for at in range(len(forms))]) for forms in sentences)
        return [
            [Word(form, _readings(token)) for form, token in zip(forms, tokens, strict=True)]
            for forms, tokens in zip(sentences, self._pipeline.pipe(texts, batch_size=64), strict=True)
        ]


def needs_parser(pipeline: Any) -> bool:
    """Whether its rules look at arcs to set tags, as the English ones do to tell AUX from VERB."""
    rules = pipeline.get_pipe("attribute_ruler").patterns if pipeline.has_pipe("attribute_ruler") else ()
    return any("DEP" in token for rule in rules for pattern in rule["patterns"] for token in pattern)


def _readings(token: Any) -> tuple[Reading, ...]:
    choices = [[(name, value) for value in values.split(",")] for name, values in token.morph.to_dict().items()]
    return tuple(Reading(token.pos_ or token.tag_, token.lemma_, feats, token.tag_) for feats in product(*choices))


@lru_cache(maxsize=2)
def load_spacy(name: str) -> SpacyTagger:
    """The pipeline that is installed under this name, or kept in this folder."""
    spec = f"spacy:{name}"
    if not name:
        raise input_error("name a spaCy pipeline, as in spacy:en_core_web_sm", spec)
    try:
        import spacy
    except ImportError as error:
        cause = "is not installed" if error.name == "spacy" else f"cannot be loaded ({error})"
        raise input_error(
            f"spaCy {cause}: install it with `chunkwright install LANGUAGE` or `pip install spacy`", spec
        ) from None
    try:
        pipeline = spacy.load(name, exclude=_NOT_NEEDED)
    except Exception as error:  # A pipeline is a package of others' code, and may raise anything.
        if "[E050]" in str(error):
            cause = f"spaCy has no such pipeline: install it with `python -m spacy download {name}`"
        else:
            cause = f"spaCy cannot load this pipeline: {' '.join(str(error).split())}"
        raise input_error(cause, spec) from None
    if pipeline.has_pipe("parser") and not needs_parser(pipeline):
        pipeline.disable_pipe("parser")
    tagger = SpacyTagger(pipeline)
    if not tagger.tag(["a"])[0].readings[0].tag:
        raise input_error("this spaCy pipeline has no tagger", spec)
    return tagger
