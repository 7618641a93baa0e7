"""Reads an input, and applies the options `tagger`, `retag` and `tagset` to it, in this order."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path

from chunkwright.formats.analysers.choosing import AUTO, NONE, announcement, choose_tagger
from chunkwright.formats.analysers.programs import TextProgram, tagger_for
from chunkwright.formats.core.source import InputSentence, TextSource
from chunkwright.formats.tabular.conllu import with_words
from chunkwright.formats.text import language_of, raw_sentences
from chunkwright.language.files import is_file
from chunkwright.language.tables.preparation import Preparation
from chunkwright.language.tables.tagsets import parse_tagset, shipped_tagsets
from chunkwright.model.corpus import Corpus
from chunkwright.model.errors import GrammarError, InputError, input_error
from chunkwright.model.memo import Memo
from chunkwright.model.sentences import Annotation, Origin
from chunkwright.model.text import read_text_file
from chunkwright.model.words import UNTAGGED, Word
from chunkwright.tagging.apertium_tags import FIRST, ApertiumTags, Token
from chunkwright.tagging.conventions import guess_language, language_name
from chunkwright.tagging.taggers import in_groups, tag_all

IDLE_TAGGER = "the tagger is not used, since this text has tags: add --retag to replace them"
Decode = Callable[[Word, str], Sequence[Token]]
"""What a word stands for. It is also told the category of the word before."""


def tagsets() -> list[str]:
    return sorted(["apertium", *shipped_tagsets()])


def tagged_parts(source: TextSource, read: Callable[[TextSource], Iterable[Corpus]] | None) -> Iterator[Corpus]:
    """`read` is the reader of the format, or None for raw text."""
    if source.options.retag and not source.options.tagger:
        raise source.error("--retag needs --tagger, or --tagger auto for one that is installed", 0)
    if source.options.tagger == NONE:
        source.options = replace(source.options, tagger=None, grammar=None, retag=False)
    if read is None:
        return source.collect(_raw(source))
    return source.collect(_annotated(source, _sentences_of(read(source))))


def _sentences_of(parts: Iterable[Corpus]) -> Iterator[InputSentence]:
    for part in parts:
        for index, each in enumerate(part):
            yield InputSentence(each.tokens, int(part.lines[index]), each.origin, part.gold_kind)


def _choose(source: TextSource, language: str) -> None:
    """With `auto`, there must be a tagger."""
    if choice := choose_tagger(source.options, language):
        if source.options.tagger == AUTO and not choice.options.tagger:
            raise source.error(announcement(choice), 0)
        source.warn(announcement(choice), 0)
        source.options = choice.options


def _raw(source: TextSource) -> Iterator[InputSentence]:
    if not source.sample.strip():
        return
    if source.options.tagger in (None, AUTO):
        _choose(source, language_of(source))
    options = source.options
    decode = _decoder(options.tagset, language_of(source)) if options.tagset else None
    tagger = tagger_for(options.tagger, source.pulse, options.stream) if options.tagger else None
    if isinstance(tagger, TextProgram):
        sentences = tagger.sentences(source)
    else:
        sentences = raw_sentences((line for _, line in source.lines()), tagger, options)
    for sentence in sentences:
        yield _decoded(sentence, decode, may_split=True) if decode else sentence


def _annotated(source: TextSource, sentences: Iterator[InputSentence]) -> Iterator[InputSentence]:
    """Without `retag`, only sentences with no tags at all are tagged. Their words stay as they are."""
    groups = in_groups(sentences, lambda sentence: len(sentence.words), lambda: source.flushed)
    if not (first := next(groups, None)):
        return
    language = source.options.language or guess_language([word.form for each in first[:50] for word in each.words])
    if source.options.tagger == AUTO:
        _choose(source, language)
    options = source.options
    decode = _decoder(options.tagset, options.language or language) if options.tagset else None
    tagger, used = tagger_for(options.tagger, source.pulse, options.stream) if options.tagger else None, False
    for group in chain([first], groups):
        flushed, source.flushed = source.flushed, False
        chosen = [at for at, each in enumerate(group) if tagger and (options.retag or _is_untagged(each.words))]
        forms = [[word.form for word in group[at].words] for at in chosen]
        tagged = dict(zip(chosen, tag_all(tagger, forms) if tagger and chosen else (), strict=True))
        used = used or bool(tagged)
        for at, given in enumerate(group):
            sentence = given._replace(words=tagged[at]) if at in tagged else given
            if decode:
                may_split = at not in tagged and not (given.origin and given.origin.gold)
                sentence = _decoded(sentence, decode, may_split)
            source.flushed = flushed and at == len(group) - 1
            yield _with_origin(sentence, given, options.retag)
    if tagger and not used:
        source.warn(IDLE_TAGGER, 0)


def _is_untagged(words: Iterable[Word]) -> bool:
    return all(word.readings == UNTAGGED for word in words)


def _with_origin(sentence: InputSentence, given: InputSentence, keeps_gold: bool) -> InputSentence:
    """What was kept for writing the input back must not outlive the readings that it had."""
    origin = sentence.origin
    if origin and tuple(sentence.words) != tuple(given.words):
        if origin.format == "conllu" and len(sentence.words) == len(given.words):
            origin = replace(origin, raw=with_words(origin.raw, sentence.words))
        elif origin.format in ("conllu", "cg3", "apertium"):
            origin = replace(origin, format="", raw="")
    if keeps_gold:
        origin = origin or Origin()
        origin = replace(origin, gold=replace(origin.gold or Annotation(), words=tuple(given.words)))
    return sentence._replace(origin=origin)


def _decoder(tagset: str, language: str) -> Decode:
    if tagset == "apertium":
        return ApertiumTags(language_name(language)).tokens
    path = shipped_tagsets().get(tagset) or Path(tagset)
    if not is_file(path):
        raise input_error(f"no such tagset or file; the tagsets are {', '.join(tagsets())}", tagset)
    try:
        known = Memo(Preparation(tagsets=(parse_tagset(read_text_file(path).text, str(path)),)).apply)
    except GrammarError as error:
        raise InputError(*error.diagnostics) from None
    return lambda word, before: [(word.form, (known[word],))]


def _decoded(sentence: InputSentence, decode: Decode, may_split: bool) -> InputSentence:
    """A word that may not be split has the readings of its first part."""
    origin, words, contractions = sentence.origin, list[Word](), []
    may_split, before = may_split and not (origin and origin.contractions), FIRST
    for word in sentence.words:
        tokens = decode(word, before)
        for text, parts in tokens if may_split else [(word.form, (Word(word.form, tokens[0][1][0].readings),))]:
            contractions += [(len(words), len(words) + len(parts), text)] * (len(parts) > 1)
            words += parts
        before = FIRST if before == FIRST and not word.form[0].isalnum() else words[-1].readings[0].tag
    if origin and origin.format in ("cg3", "apertium"):
        origin = replace(origin, format="", raw="")
    if contractions:
        origin = replace(origin or Origin(), contractions=tuple(contractions))
    return sentence._replace(words=words, origin=origin)
