"""The cells of a row, as spreadsheets save them, and the names that people give to columns."""

import csv
import re
from contextlib import suppress

_SYNONYMS = {
    "form": "word words token tokens wordform text orth surface mot forme wort palabra forma ord λέξη",
    "tag": "tags pos postag upos upostag cpos cpostag partofspeech category cat wordclass catégorie wortart etiqueta "
    "categoría ordklass ετικέτα",
    "lemma": "lemmas baseform lemme lema λήμμα",
    "feats": "features morph morphology msd",
    "xpos": "xpostag",
    "chunk": "chunks chunktag iob bio iobtag ner ne nertag entity",
    "sentence": "sent sentid sentenceid sentenceno sentencenumber sid phrase satz oración mening πρόταση",
    "document": "doc docid documentid",
    "id": "tokenid wordid index no nr n position",
    "head": "governor",
    "deprel": "dep",
    "-": "skip ignore deps misc comment comments note notes gloss translation",
}
ROLE_OF = {name: role for role, names in _SYNONYMS.items() for name in (role, *names.split())}
_FEATURES = "Case Gender Number Person Tense Mood Aspect Voice Degree Definite Animacy VerbForm PronType Polarity"
FEATURE_OF = {name.lower(): name for name in _FEATURES.split()}


def plain_name(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


def split_cells(line: str, delimiter: str) -> list[str]:
    """Without their quotes and the blanks around them, and without empty cells at the row's end."""
    cells = line.split(delimiter)
    if '"' in line:
        # A bare quotation mark, which no spreadsheet writes, is a word.
        with suppress(csv.Error):
            quoted = next(csv.reader([line.rstrip(" ")], delimiter=delimiter, skipinitialspace=True, strict=True))
            cells = cells if delimiter == "\t" and any("\t" in cell for cell in quoted) else quoted
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells
