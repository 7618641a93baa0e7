"""Trains a tagger on a tagged corpus, and measures one on another."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, islice

from chunkwright.language.patterns import fold
from chunkwright.model.corpus import Corpus
from chunkwright.model.errors import Progress, input_error
from chunkwright.model.words import Reading, Word
from chunkwright.tagging.brill import BrillTagger
from chunkwright.tagging.conventions import NO_LANGUAGE, guess_language
from chunkwright.tagging.full_tags import full_tag
from chunkwright.tagging.lexicon import count_entries
from chunkwright.tagging.lexicon_tagger import LexiconTagger, table_text
from chunkwright.tagging.rule_learning import RuleLearner
from chunkwright.tagging.taggers import Tagger

_FOLDS = 10
_FIRST_TAGS_SHARE = 0.35


def _tagged_sentences(corpora: Sequence[Corpus]) -> list[tuple[Word, ...]]:
    """The sentences in which every word has a tag."""
    rows = (sentence.tokens for corpus in corpora for sentence in corpus)
    sentences = [row for row in rows if row and all(word.form and word.readings[0].tag for word in row)]
    if not sentences:
        files = ", ".join(corpus.file for corpus in corpora)
        raise input_error("no sentence here has a tag on every word", files)
    return sentences


def train_tagger(corpora: Sequence[Corpus], language: str = "", progress: Progress | None = None) -> BrillTagger:
    """A Brill tagger and lemmatiser. The same corpora always give the same one. `progress` may raise `Cancelled`.

    Rules are learnt from each tenth of the text as tagged with a lexicon of the other nine, so that they meet
    unknown words as often as they will in new text.
    """
    report = progress or (lambda done: None)
    sentences = _tagged_sentences(corpora)
    examples = []
    for part in range(_FOLDS):
        start, end = len(sentences) * part // _FOLDS, len(sentences) * (part + 1) // _FOLDS
        if 0 < end - start < len(sentences):
            tagger = BrillTagger(count_entries(chain(*sentences[:start], *sentences[end:])))
            for index, row in enumerate(sentences[start:end], start):
                report(_FIRST_TAGS_SHARE * index / len(sentences))
                right = [full_tag(tuple(sorted(word.readings))) for word in row]
                examples.append((tagger.first_states([word.form for word in row]), right))
    rules = RuleLearner(examples).learn(lambda done: report(_FIRST_TAGS_SHARE + (1 - _FIRST_TAGS_SHARE) * done))
    report(1.0)
    return BrillTagger(count_entries(chain(*sentences)), rules, language or _language_of(sentences))


def collect_lexicon(corpora: Sequence[Corpus]) -> LexiconTagger:
    """A tagger that gives each word all the readings that it has in the corpora. Its `table.text` can be saved."""
    files = ", ".join(corpus.file for corpus in corpora)
    return LexiconTagger(table_text(count_entries(chain(*_tagged_sentences(corpora))), files), files)


def _language_of(sentences: Iterable[tuple[Word, ...]]) -> str:
    language = guess_language((word.form for row in islice(sentences, 500) for word in row), least_share=0.18)
    return "" if language == NO_LANGUAGE else language


@dataclass(frozen=True)
class Accuracy:
    """Shares of the words, from 0 to 1, for which some reading is right. None: the corpus has nothing to compare.

    A full tag is the category with all the features. `readings` is the mean number that a word was given.
    """

    words: int
    unknown_words: int
    category: float
    full_tag: float
    lemma: float | None
    unknown_category: float | None
    readings: float


def measure(tagger: Tagger, corpus: Corpus, progress: Progress | None = None) -> Accuracy:
    """How well the tagger tags the corpus's own words. Punctuation counts."""
    sentences = _tagged_sentences([corpus])
    counts: Counter[str] = Counter()
    for index, row in enumerate(sentences):
        if progress:
            progress(index / len(sentences))
        for gold, word in zip(row, tagger.tag([word.form for word in row]), strict=True):
            category = bool({reading.tag for reading in gold.readings} & {reading.tag for reading in word.readings})
            unknown = isinstance(tagger, BrillTagger | LexiconTagger) and word.form not in tagger.lexicon
            counts.update(words=1, category=category, unknown=unknown, unknown_category=unknown and category)
            counts.update(full_tag=_full_tags(gold.readings) <= _full_tags(word.readings), readings=len(word.readings))
            if lemmas := _lemmas(gold.readings):
                counts.update(with_lemma=1, lemma=bool(lemmas & _lemmas(word.readings)))
    words = counts["words"]
    return Accuracy(
        words,
        counts["unknown"],
        counts["category"] / words,
        counts["full_tag"] / words,
        counts["lemma"] / counts["with_lemma"] if counts["with_lemma"] else None,
        counts["unknown_category"] / counts["unknown"] if counts["unknown"] else None,
        counts["readings"] / words,
    )


def _full_tags(readings: tuple[Reading, ...]) -> set[tuple[str, frozenset[tuple[str, str]]]]:
    return {(reading.tag, frozenset(reading.feats)) for reading in readings}


def _lemmas(readings: tuple[Reading, ...]) -> set[str]:
    return {fold(reading.lemma, "") for reading in readings if reading.lemma}
