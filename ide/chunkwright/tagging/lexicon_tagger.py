"""Tags with a lexicon table, keeping every reading so that a grammar's agreement can choose among them."""

import re
from collections.abc import Sequence
from functools import lru_cache

from chunkwright.language.tables.lexicons import parse_lexicon
from chunkwright.language.tables.lines import VERSION
from chunkwright.model.errors import GrammarError, InputError, input_error
from chunkwright.model.words import UNTAGGED, Reading, Word
from chunkwright.tagging.conventions import plain
from chunkwright.tagging.full_tags import Entries, Readings
from chunkwright.tagging.lexicon import FormLexicon, first_word
from chunkwright.tagging.punctuation import as_known

_LEAST_ODDS = 0.02


class LexiconTagger:
    """A word that is not listed gets the table's row for its ending, or else all that the guesser finds likely."""

    language = ""

    def __init__(self, text: str, file: str) -> None:
        try:
            self.table = parse_lexicon(text, file)
        except GrammarError as error:
            raise InputError(*error.diagnostics) from None
        if not self.table.forms and not self.table.endings:
            raise input_error("this is neither a trained model nor a lexicon: it lists no words", file)
        entries: dict[str, dict[Readings, int]] = {}
        for form, readings in self.table.forms.items():
            paradigms: dict[tuple[str, str], list[Reading]] = {}
            for reading in readings:
                paradigms.setdefault(reading[:2], []).append(reading)
            entries.setdefault(plain(form), {}).update({tuple(sorted(group)): 1 for group in paradigms.values()})
        self.lexicon = FormLexicon(entries)
        self._word = lru_cache(maxsize=1 << 16)(self._look_up)

    def keeps_whole(self, form: str) -> bool:
        return form in self.lexicon

    def tag(self, forms: Sequence[str]) -> list[Word]:
        first = first_word(forms)
        known = as_known(forms, self.lexicon)
        return [Word(form, self._word(known[at], at == first).readings) for at, form in enumerate(forms)]

    def _look_up(self, form: str, first: bool) -> Word:
        known = self.lexicon.spellings(form)
        if known and known[0] == plain(form) and not first and not form.isupper():
            known = known[:1]
        analyses = [readings for spelling in known for readings in self.lexicon.entries[spelling]] or self._guess(
            form, first
        )
        return Word(form, tuple(dict.fromkeys(reading for readings in analyses for reading in readings)))

    def _guess(self, form: str, first: bool) -> list[Readings]:
        if given := self.table.guessed(form):
            return [given]
        if not self.lexicon.entries or (not any(map(str.isalpha, form)) and not self.lexicon.knows_shape(form)):
            return [UNTAGGED]
        candidates = self.lexicon.candidates(form, first)
        least = candidates[0][1] * _LEAST_ODDS
        return [self.lexicon.readings(form, tag) for tag, weight in candidates if weight >= least]


def table_text(entries: Entries, source: str) -> str:
    """A lexicon table with every reading of these forms, the commonest first. `source` is named in errors."""
    lines = [f"# version {VERSION}", "# form, tag, lemma, features"]
    for form in sorted(entries):
        analyses = sorted(entries[form], key=lambda readings: (-entries[form][readings], readings))
        lines += dict.fromkeys(_row(form, reading, source) for readings in analyses for reading in readings)
    return "\n".join(lines) + "\n"


def _row(form: str, reading: Reading, source: str) -> str:
    for name, value in reading.feats:
        if not value or re.search(r"[|,\t\n]", name) or re.search(r"[|,=\t\n]", value):
            cause = f"`{form}` has the feature `{name}{value and '='}{value}`, but a lexicon table needs Name=Value"
            raise input_error(cause, source)
    features = "|".join(f"{name}={value}" for name, value in reading.feats)
    columns = ("\\" * (form[0] in "*#") + form, reading.tag, reading.lemma or "_", features or "_")
    return "\t".join(" ".join(column.split()) or "_" for column in columns)
