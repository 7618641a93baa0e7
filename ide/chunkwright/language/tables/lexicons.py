"""Lexicon tables: a line for each reading of a form, as `form  tag  lemma  features`."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from chunkwright.language.patterns import fold
from chunkwright.language.tables.lines import feature_choices, rows, table_error
from chunkwright.model.words import Reading

Readings = tuple[Reading, ...]


@dataclass(frozen=True)
class LexiconTable:
    """`endings` holds the rows written `*ing`, and under "" the row `*`. Tables with the same text are equal."""

    text: str = field(repr=False)
    forms: Mapping[str, Readings] = field(compare=False, repr=False)
    endings: Mapping[str, Readings] = field(compare=False, repr=False)

    def listed(self, form: str) -> Readings:
        """The readings of the form as it is spelled, else in lower case, else capitalised."""
        form, forms = fold(form, ""), self.forms
        return forms.get(form) or forms.get(form.lower()) or (forms.get(form.title(), ()) if form.isupper() else ())

    def guessed(self, form: str) -> Readings:
        """The readings of the longest ending that fits."""
        form = fold(form, "")[-100:].lower()
        return next((self.endings[form[at:]] for at in range(len(form) + 1) if form[at:] in self.endings), ())


def parse_lexicon(text: str, file: str) -> LexiconTable:
    forms: dict[str, Readings] = {}
    endings: dict[str, Readings] = {}
    for number, line in rows(text, file):
        form, *columns = [column.strip() for column in line.rstrip().split("\t" if "\t" in line else None)]
        try:
            readings = _readings(columns)
        except ValueError as error:
            raise table_error(file, number, str(error)) from None
        if not form:
            raise table_error(file, number, "this row has no form")
        table, key = (endings, form[1:].lower()) if form[0] == "*" else (forms, form[form[:2] in ("\\*", "\\#") :])
        table[key] = tuple(dict.fromkeys(table[key] + readings)) if key in table else readings
    return LexiconTable(text, forms, endings)


def _readings(columns: list[str]) -> Readings:
    if len(columns) == 2 and "=" in columns[1][1:-1]:
        columns.insert(1, "")
    if not 1 <= len(columns) <= 3 or not columns[0]:
        raise ValueError("expected a form and a tag, then a lemma and features if there are any, separated by tabs")
    tag, lemma, features = (*columns, "", "")[:3]
    return tuple([Reading(tag, "" if lemma == "_" else lemma, feats) for feats in feature_choices(features)])
