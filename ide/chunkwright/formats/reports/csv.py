"""A table with a row for each phrase. Words are counted from 1."""

import csv
import io

from chunkwright.formats.core.value_lists import show_feats
from chunkwright.formats.core.writer import Writer
from chunkwright.model.sentences import Presentation, Sentence


def as_text(cell: str) -> str:
    """A cell that a spreadsheet will not take for a formula."""
    return "'" + cell if cell.lstrip().startswith(("=", "+", "-", "@")) or cell.startswith(("\t", "\r")) else cell


class CsvWriter(Writer):
    header = "sentence,label,first,last,text,head,features,rule,depth\n"
    delimiter = ","

    def sentence(self, sentence: Sentence, presentation: Presentation) -> str:
        out, forms = io.StringIO(), [word.form for word in sentence.tokens]
        # Quoted, a cell stays whole even where the spreadsheet also splits at semicolons or tabs.
        rows = csv.writer(out, delimiter=self.delimiter, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
        for phrase in sentence.phrases:
            text, head = " ".join(forms[phrase.start : phrase.end]), forms[phrase.head]
            cells = [sentence.id, phrase.label, phrase.start + 1, phrase.end, text, head, show_feats(phrase.feats)]
            cells += [phrase.rule, phrase.depth]
            rows.writerow([as_text(cell) if isinstance(cell, str) else cell for cell in cells])
        return out.getvalue()


class ExcelWriter(CsvWriter):
    """Without a byte-order mark, Excel reads a CSV file in the system's old code page."""

    header = "\ufeff" + CsvWriter.header


class SemicolonExcelWriter(CsvWriter):
    """For where the decimal sign is a comma. A line `sep=,` would make Excel ignore the byte-order mark."""

    header = ExcelWriter.header.replace(",", ";")
    delimiter = ";"
