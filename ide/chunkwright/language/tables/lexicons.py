"""Lexicon tables: a line for each reading of a form, as `form  tag  lemma  features`."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import chain

from chunkwright.language.patterns import fold
from chunkwright.language.tables.lines import feature_choices, rows, table_error
from chunkwright.model.cells import FEATURE_OF, ROLE_OF, plain_name, split_cells
from chunkwright.model.words import Reading

Readings = tuple[Reading, ...]


@dataclass(frozen=True)
class LexiconTable:
    """`endings` holds the rows written `*ing`, and under "" the row `*`. Tables with the same text are equal."""

    text: str = field(repr=False)
    forms: Mapping[str, Readings] = field(compare=False, repr=False)
    endings: Mapping[str, Readings] = field(compare=False, repr=False)
    file: str = field(default="", compare=False)

    def listed(self, form: str) -> Readings:
        """The readings of the form as it is spelled, else in lower case, else capitalised."""
        form, forms = fold(form, ""), self.forms
        if readings := forms.get(form) or forms.get(form.lower()):
            return readings
        turkish = form.replace("I", "ı").replace("İ", "i").lower()
        spellings = [turkish, form.title(), form[0] + turkish[1:]] if form.isupper() else [turkish]
        return next((forms[spelling] for spelling in spellings if spelling in forms), ())

    def guessed(self, form: str) -> Readings:
        """The readings of the longest ending that fits."""
        form = fold(form, "")[-100:].lower()
        return next((self.endings[form[at:]] for at in range(len(form) + 1) if form[at:] in self.endings), ())

    def rows_for(self, reading: Reading) -> Readings:
        """Those with the reading's tag, for its lemma or else for the longest ending of that."""
        if not reading.lemma:
            return ()
        tag, lemma = fold(reading.tag, ""), fold(reading.lemma, "")
        endings = (lemma[-100:].lower()[at:] for at in range(len(lemma) + 1) if self.endings)
        listed = (self.forms.get(lemma, ()), self.forms.get(lemma.lower(), ()))
        candidates = chain(listed, (self.endings.get(ending, ()) for ending in endings))
        return next(filter(None, (tuple([row for row in rows if row.tag == tag]) for rows in candidates)), ())

    def enriched(self, reading: Reading) -> Readings:
        """A reading for each of its rows. Features that it has already outrank those of a row."""
        given = {name for name, _ in reading.feats}
        added = [tuple([pair for pair in row.feats if pair[0] not in given]) for row in self.rows_for(reading)]
        return tuple([reading._replace(feats=reading.feats + feats) for feats in dict.fromkeys(added)]) or (reading,)


def parse_lexicon(text: str, file: str) -> LexiconTable:
    forms: dict[str, Readings] = {}
    endings: dict[str, Readings] = {}
    for number, (form, *columns) in _rows(text, file):
        try:
            readings = _readings(columns)
        except ValueError as error:
            raise table_error(file, number, str(error)) from None
        if not form:
            raise table_error(file, number, "this row has no form")
        table, key = (endings, form[1:].lower()) if form[0] == "*" else (forms, form[form[:2] in ("\\*", "\\#") :])
        table[key] = tuple(dict.fromkeys(table[key] + readings)) if key in table else readings
    return LexiconTable(text, forms, endings, file)


def _rows(text: str, file: str) -> Iterator[tuple[int, list[str]]]:
    """The cells of each entry. Those under a header come as form, tag, lemma and features, whatever their order."""
    lines = [(number, line) for number, line in rows(text, file) if not re.fullmatch(r"sep=.|;{2,}|,{2,}", line)]
    delimiter = _delimiter([line for _, line in lines[:200]])
    cells = [(number, _cells(line, delimiter)) for number, line in lines]
    start = next((at for at, (_, row) in enumerate(cells[:5]) if _is_header(row)), None)
    if start is None:
        yield from cells
        return
    header = cells[start][1]
    places = {_role(name): at for at, name in enumerate(header) if _role(name) not in map(_role, header[:at])}
    for number, row in cells[start + 1 :]:
        row += [""] * (len(header) - len(row))
        given = {role: row[at] for role, at in places.items()}
        features = [given.get("feats", ""), *row[len(header) :]]
        features += [f"{name}={value}" for name, value in given.items() if name[:1].isupper() and value not in "_"]
        yield number, [given.get("form", given.get("lemma", "")), given["tag"], given.get("lemma") or "_", *features]


def _is_header(row: list[str]) -> bool:
    roles = set(map(_role, row))
    return "tag" in roles and not roles.isdisjoint(("form", "lemma"))


def _role(name: str) -> str:
    return ROLE_OF.get(plain_name(name)) or FEATURE_OF.get(plain_name(name), "")


def _delimiter(lines: list[str]) -> str:
    """A comma or a semicolon, if most rows have one straight after their form."""
    for sign in ";,":
        parted = sum(bool(re.match(rf'(?:"(?:[^"]|"")+"|[^\s{sign}]+){sign} ?[^\s\d]', line)) for line in lines)
        if 2 * parted > len(lines) and not any("\t" in line.strip() for line in lines):
            return sign
    return "\t"


def _cells(line: str, delimiter: str) -> list[str]:
    if delimiter == "\t" and "\t" not in line.rstrip():
        return re.sub(r"(?<=\w) = (?=\w)", "=", line).split() if line.count(" ") > 3 else line.split()
    return split_cells(line, delimiter) or [""]


def _readings(columns: list[str]) -> Readings:
    """Features may fill several cells."""
    if len(columns) >= 2 and "=" in columns[1][1:-1] and (len(columns) == 2 or re.match(r"[A-Z]\S*=\w", columns[1])):
        columns.insert(1, "")
    tag, lemma, *features = [*columns, "", ""][: max(len(columns), 2)]
    features = [cell for cell in features if cell not in "_"]
    if not tag or (len(features) > 1 and "=" not in features[0]):
        raise ValueError("expected a form and a tag, then a lemma and features if there are any, separated by tabs")
    if unnamed := [cell for cell in features[1:] if "=" not in cell]:
        raise ValueError(f"expected features such as `Number=Sing`, but found `{unnamed[0]}`")
    return tuple([Reading(tag, "" if lemma == "_" else lemma, feats) for feats in feature_choices(",".join(features))])
