"""Files that are plainly structured, in a format that is not read. As raw text they would give nonsense."""

import re

_STARTS = {
    r"\\_sh\s|(?:\\\w{1,8}(?:[ \t].*)?\n\s*){3}": "a Toolbox or Shoebox file",
    r"@(?:UTF8|Begin)\b": "a CHAT transcript",
    r'File type = "ooText': "a Praat file",
    r"\{\\rtf": "an RTF document",
    r"(?:%.*\n\s*)*+\\(?:documentclass|begin\{)": "a LaTeX document",
    r"WEBVTT\b|[0-9]+\s*\n[0-9:,.]{8,} --> ": "a file of subtitles",
    r"T[0-9]+\t\S+ [0-9]+ [0-9; ]+\t": "brat's stand-off annotation",
    r"#begin document": "CoNLL-2012",
    r"(?:#.*\n\s*)*?# ::(?:id|snt) |\([a-z][0-9]* / [\w-]+\s+:": "a file of AMR graphs",
    r"(?:!.*\n\s*)*+(?:Multichar_Symbols|LEXICON Root)\b": "a lexc lexicon",
    r"(?:#.*\n\s*)*+DELIMITERS\s*=": "a Constraint Grammar's rules",
    r"(?:Document: ID=.*\s*)?Sentence #1 \([0-9]+ tokens": "CoreNLP's text output",
    r"@prefix\s": "RDF in Turtle",
    r"@\w+\{[^\s,]+,\s*\w+\s*=": "a BibTeX file",
}
_ROOTS = {
    "html": "a web page",
    "annotation_document": "an ELAN file",
    "folia": "FoLiA XML",
    "d-spin": "WebLicht's TCF",
    "xmi": "UIMA's XMI",
    "lift": "a LIFT dictionary",
    "alpino_ds": "Alpino XML",
    "naf": "NAF XML",
    "tmx": "a translation memory",
    "basic-transcription": "an EXMARaLDA transcription",
    "gatedocument": "a GATE document",
}
_ROOT = re.compile(r"(?s)(?:\s|<\?.*?\?>|<!--.*?-->|<!(?i:DOCTYPE)[^\[>]*+(?:\[.*?\]\s*)?>)*+<(?:[\w.-]+:)?(\w[\w.-]*)")


def xml_root(start: str) -> str:
    """The name of the first element, if the text starts as XML does."""
    found = _ROOT.match(start)
    return found[1] if found else ""


def foreign_format(start: str) -> str | None:
    start = start.lstrip()[:4000]
    return next((name for pattern, name in _STARTS.items() if re.match(pattern, start)), None)


def foreign_mark_up(start: str) -> str | None:
    """Prose may start with a stray tag, but not with a declaration or an element that holds others."""
    root = xml_root(start)
    if re.match(r"\s*<(?:\?xml\s|!DOCTYPE|!doctype)", start) or (root and re.match(r"\s*<[^<>]*>\s*<\w", start)):
        return _ROOTS.get(root.lower(), f"XML or SGML of an unknown kind, <{root}>")
    return _ROOTS.get(root.lower())
