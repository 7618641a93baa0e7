"""What a lexicon that adds features did, or failed to do, for a word."""

from dataclasses import replace
from pathlib import Path

from chunkwright.language.tables.preparation import Preparation
from chunkwright.model.words import Word


def by_lexicon(preparation: Preparation, given: Word, feature: str) -> str:
    """A sentence, if the word came without the feature and a lexicon gives that to words of its category."""
    if not preparation.additions:
        return ""
    readings = replace(preparation, additions=()).apply(given).readings
    if any(feature in dict(reading.feats) for reading in readings):
        return ""
    missing = ""
    for lexicon in preparation.additions:
        rows, name = (*lexicon.forms.values(), *lexicon.endings.values()), Path(lexicon.file).name
        tags = {row.tag for own in rows for row in own if feature in dict(row.feats)}
        for reading in (each for each in readings if each.tag in tags):
            values = [value for row in lexicon.rows_for(reading) for own, value in row.feats if own == feature]
            if values:
                return f"{name} gives “{reading.lemma}” {feature}={'|'.join(dict.fromkeys(values))}."
            lack = f"has none for “{reading.lemma}”" if reading.lemma else f"“{given.form}” has no lemma"
            missing = missing or f"{name} gives {feature} to {reading.tag} by lemma, and {lack}."
    return missing
