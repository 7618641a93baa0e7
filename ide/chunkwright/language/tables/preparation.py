"""What a grammar does to the input's readings before its first level."""

from dataclasses import dataclass
from functools import cached_property
from itertools import islice, product

from chunkwright.language import limits
from chunkwright.language.patterns import fold
from chunkwright.language.tables.lexicons import LexiconTable
from chunkwright.language.tables.tagsets import Tagset
from chunkwright.model.memo import Memo
from chunkwright.model.words import UNTAGGED, Alias, Feats, Reading, Word


@dataclass(frozen=True)
class Preparation:
    """Equal preparations do the same. One that does nothing is false. `features` are the declared values.

    `lexicons` give readings to untagged forms, and `additions` give features to readings, by their lemmas.
    """

    xpos_as_tag: bool = False
    lexicons: tuple[LexiconTable, ...] = ()
    tagsets: tuple[Tagset, ...] = ()
    features: tuple[tuple[str, tuple[str, ...]], ...] = ()
    aliases: tuple[Alias, ...] = ()
    additions: tuple[LexiconTable, ...] = ()

    def __bool__(self) -> bool:
        return self != Preparation()

    def apply(self, word: Word) -> Word:
        """Lexicons come first, then `tags xpos`, tagsets, bare tags, and lexicons that add."""
        readings = word.readings
        if self.lexicons and readings == UNTAGGED:
            readings = self._look_up(word.form)
        converted = self._converted
        readings = tuple(
            [
                Reading(new[0], lemma, *new[2:])
                for tag, lemma, feats, xpos in readings
                for new in converted[tag, feats, xpos]
            ]
        )
        for lexicon in self.additions:
            readings = tuple(
                islice((new for reading in readings for new in lexicon.enriched(reading)), limits.READINGS)
            )
        if readings == word.readings:
            return word
        return Word(word.form, readings if len(readings) == 1 else tuple(dict.fromkeys(readings)))

    @cached_property
    def _converted(self) -> Memo[tuple[str, Feats, str], list[Reading]]:
        return Memo(self._convert)

    def _convert(self, morphology: tuple[str, Feats, str]) -> list[Reading]:
        tag, feats, xpos = morphology
        reading = Reading(xpos or tag if self.xpos_as_tag else tag, "", feats, xpos)
        readings = self._decode(reading) if self.tagsets else [reading]
        return [new for each in readings for new in self._name_bare_tags(each)] if self.features else readings

    def _look_up(self, form: str) -> tuple[Reading, ...]:
        listed = tuple([reading for lexicon in self.lexicons for reading in lexicon.listed(form)])
        return listed or next(filter(None, (lexicon.guessed(form) for lexicon in self.lexicons)), UNTAGGED)

    def _decode(self, reading: Reading) -> list[Reading]:
        """Features that the input gives outrank those of the tag."""
        for tag in filter(None, (reading.xpos, reading.tag)):
            for tagset in self.tagsets:
                if decoded := tagset.decode(fold(tag, "")):
                    category, choices = decoded
                    given = {name for name, _ in reading.feats}
                    added = [tuple([pair for pair in feats if pair[0] not in given]) for feats in choices]
                    return [Reading(category, reading.lemma, reading.feats + feats, tag) for feats in added]
        return [reading]

    @cached_property
    def _feature_of(self) -> dict[str, str]:
        return {value: name for name, values in reversed(self.features) for value in values}

    @cached_property
    def _aliases_of(self) -> dict[tuple[str, str], list[Alias]]:
        """By the pair that the input has: a bare tag, or the feature with the tag as its value."""
        found: dict[tuple[str, str], list[Alias]] = {}
        for alias in self.aliases:
            for pair in ((alias.tag, ""), (alias.feature, alias.tag)):
                found.setdefault(pair, []).append(alias)
        return found

    def _name_bare_tags(self, reading: Reading) -> list[Reading]:
        """Two bare tags of one feature make two readings."""
        if not self.aliases and all(value for _, value in reading.feats):
            return [reading]
        values: dict[str, list[str]] = {}
        for name, value in reading.feats:
            aliases = self._aliases_of.get((fold(name, ""), fold(value, "")), ())
            for alias in aliases:
                values.setdefault(alias.feature, []).extend(alias.values)
            if not aliases:
                if not value and (feature := self._feature_of.get(fold(name, ""))):
                    name, value = feature, name
                values.setdefault(name, []).append(value)
        choices = islice(product(*values.values()), limits.READINGS)
        return [reading._replace(feats=tuple(zip(values, choice, strict=True))) for choice in choices]
