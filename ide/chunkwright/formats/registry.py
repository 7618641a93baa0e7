"""Every format as one record. The command line, the window and detection all read this table."""

from collections.abc import Callable, Iterator
from importlib import import_module
from typing import Any, NamedTuple

from chunkwright.formats import detectors
from chunkwright.formats.core.source import TextSource
from chunkwright.formats.core.writer import Writer
from chunkwright.formats.detectors import Sample
from chunkwright.model.corpus import Corpus
from chunkwright.model.errors import input_error

Reader = Callable[[TextSource], Iterator[Corpus]]


class Format(NamedTuple):
    """A format's code is named as `module:name` within this package, so that a run imports only what it uses.

    An extension settles an input's format. Among formats that share it, and for any other file, the first whose
    `detector` accepts the start of the text is taken. Exported files end in `suffix`, or else the first extension.
    """

    name: str
    title: str
    extensions: str = ""
    detector: Callable[[Sample], object] | None = None
    reader: str = ""
    writer: str = ""
    suffix: str = ""
    takes_columns: bool = False


_COLUMNS = ".conll .iob .iob2 .bio .tsv .tab"

# The most distinctive come first, since detectors are tried in this order.
_RECORDS = (
    Format("jsonl", "JSON lines", ".jsonl .ndjson", detectors.starts(r'(?:\[\s*)?\{\s*"[^"\n]*"\s*:'),
           "structured.jsonl:read", "structured.jsonl:JsonlWriter"),
    Format("peas", "PEAS XML", ".peas", detectors.peas,
           "structured.peas:read", "structured.peas:PeasWriter", suffix=".xml"),
    Format("tiger", "TIGER-XML", ".tiger", detectors.tiger, "structured.tiger:read"),
    Format("tei", "TEI XML", ".tei", detectors.tei, "structured.tei:read"),
    Format("webanno", "WebAnno TSV 3", ".tsv", detectors.starts("#FORMAT=WebAnno"), "tabular.webanno:read"),
    Format("negra", "NEGRA export", ".export .negra", detectors.negra, "tabular.negra:read"),
    Format("trees", "Bracketed trees", ".mrg .ptb .psd", detectors.trees, "inline.trees:read"),
    Format("cg3", "CG-3 stream", ".cg3 .cg .vislcg .vislcg3", detectors.cg3,
           "streams.cg3:read", "streams.cg3:Cg3Writer"),
    Format("conllu-plus", "CoNLL-U Plus", f".conllup .cupt .conllu {_COLUMNS}", detectors.conllu_plus,
           "tabular.conllu_relatives:read_plus"),
    Format("conll2009", "CoNLL-2009", f".conll09 {_COLUMNS}", detectors.conll2009,
           "tabular.conllu_relatives:read_2009"),
    Format("conllu", "CoNLL-U", f".conllu {_COLUMNS}", detectors.conllu,
           "tabular.conllu:read", "tabular.conllu_writer:ConlluWriter"),
    Format("mecab", "MeCab", f".mecab {_COLUMNS}", detectors.mecab, "tabular.mecab:read"),
    Format("lookup", "hfst-lookup", f".lookup {_COLUMNS}", detectors.lookup, "streams.lookup:read"),
    Format("freeling", "FreeLing", f".freeling {_COLUMNS}", detectors.freeling, "tabular.freeling:read"),
    Format("apertium", "Apertium stream", ".apertium", detectors.apertium,
           "streams.apertium:read", "streams.apertium:ApertiumWriter"),
    Format("brackets", "Brackets", ".brackets", detectors.brackets,
           "inline.brackets:read", "inline.brackets:BracketsWriter"),
    Format("tagged-brackets", "Brackets with tags", "", None,
           "inline.tagged_brackets:read", "inline.tagged_brackets:TaggedBracketsWriter", suffix=".brackets"),
    Format("underscored", "word_TAG text", "", detectors.underscored, "inline.underscored:read"),
    Format("penn", "Penn Treebank chunks", "", detectors.penn, "inline.penn:read"),
    Format("tagged", "Tagged text", ".tagged", detectors.tagged, "inline.tagged:read", "inline.tagged:TaggedWriter"),
    Format("plus", "Xerox tags", ".plus", detectors.plus, "inline.plus:read"),
    Format("table", "Table of words", f".csv .xlsx .xlsm {_COLUMNS}", detectors.table,
           "tabular.table:read", takes_columns=True),
    Format("treetagger", "Vertical text", f".tt .vrt .vert {_COLUMNS}", detectors.treetagger,
           "tabular.treetagger:read", takes_columns=True),
    Format("conll", "CoNLL columns", _COLUMNS, detectors.conll,
           "tabular.conll:read", "tabular.conll:ConllWriter", takes_columns=True),
    Format("text", "Raw text", reader="text:read"),
    Format("muc", "MUC mark-up", writer="reports.muc:MucWriter", suffix=".sgml"),
    Format("html", "Web page", writer="reports.html:HtmlWriter", suffix=".html"),
    Format("csv", "Table of phrases", writer="reports.csv:CsvWriter", suffix=".csv"),
    Format("csv-excel", "Table of phrases for Excel", writer="reports.csv:ExcelWriter", suffix=".csv"),
    Format("csv-excel-semicolon", "Table of phrases for Excel, with semicolons",
           writer="reports.csv:SemicolonExcelWriter", suffix=".csv"),
    Format("conllu-complete", "CoNLL-U, each sentence a whole tree",
           writer="tabular.conllu_complete:CompleteWriter", suffix=".conllu"),
    Format("latex", "LaTeX trees", writer="reports.latex:LatexWriter", suffix=".tex"),
    Format("templates", "Filled templates", writer="reports.templates:TemplatesWriter", suffix=".tsv"),
    Format("boutsis", "Brackets of the Greek paper", writer="papers.boutsis:BoutsisWriter", suffix=".txt"),
    Format("boutsis-table", "Table of the Greek paper", writer="papers.boutsis:BoutsisTableWriter", suffix=".txt"),
    Format("megyesi-rydin", "Notation of the Swedish paper",
           writer="papers.megyesi_rydin:MegyesiRydinWriter", suffix=".txt"),
    Format("gala", "Notation of the Spanish paper", writer="papers.gala:GalaWriter", suffix=".txt"),
)  # fmt: skip

FORMATS = {format.name: format for format in _RECORDS}
_MENU = sorted(FORMATS, key=lambda name: (name != "brackets", name))
READABLE = tuple(name for name in _MENU if FORMATS[name].reader)
WRITABLE = tuple(name for name in _MENU if FORMATS[name].writer)


def reader_of(name: str) -> Reader:
    if name not in READABLE:
        raise input_error(f"cannot read the format {name!r}: choose from {', '.join(READABLE)}")
    reader: Reader = _imported(FORMATS[name].reader)
    return reader


def writer_of(name: str) -> type[Writer]:
    if name not in WRITABLE:
        raise input_error(f"cannot write the format {name!r}: choose from {', '.join(WRITABLE)}")
    writer: type[Writer] = _imported(FORMATS[name].writer)
    return writer


def suffix_of(name: str) -> str:
    """What a file that is written in this format ends in."""
    return FORMATS[name].suffix or FORMATS[name].extensions.split()[0]


def _imported(place: str) -> Any:
    module, name = place.split(":")
    return getattr(import_module(f"{__package__}.{module}"), name)
