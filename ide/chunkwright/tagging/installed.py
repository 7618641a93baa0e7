"""Finds a spaCy pipeline or an Apertium analyser on this computer, for a language and a grammar's tags."""

import os
import shutil
from importlib import invalidate_caches
from importlib.util import find_spec
from pathlib import Path
from typing import Literal, NamedTuple

from chunkwright.language.rules import Cascade
from chunkwright.model.words import UNIVERSAL_TAGS
from chunkwright.tagging.apertium_tags import CATEGORY_OF

Tags = Literal["universal", "xpos", "apertium"]
PIPELINES = {
    "english": "en_core_web_sm",
    "french": "fr_core_news_sm",
    "german": "de_core_news_sm",
    "greek": "el_core_news_sm",
    "russian": "ru_core_news_sm",
    "spanish": "es_core_news_sm",
    "swedish": "sv_core_news_sm",
}
_APERTIUM_CODES = {
    "english": "eng en",
    "french": "fra fr",
    "german": "deu de",
    "greek": "ell el",
    "russian": "rus ru",
    "spanish": "spa es",
    "swedish": "swe sv",
}


class Installed(NamedTuple):
    """Values for `--tagger` and `--tagset`."""

    tagger: str
    tagset: str | None = None


def tags_wanted(cascade: Cascade) -> Tags | None:
    """None if the grammar tags words itself, or tests no tags that we know."""
    tested = {mention.name for mention in cascade.mentions if mention.kind == "tag"}
    universal, apertium = len(tested & UNIVERSAL_TAGS - {"X"}), len(tested & CATEGORY_OF.keys())
    if cascade.preparation.lexicons:
        return None
    if cascade.preparation.xpos_as_tag:
        return "xpos"
    return "apertium" if apertium > universal else "universal" if universal else None


def find_tagger(language: str, tags: Tags = "universal") -> Installed | None:
    """spaCy comes first, and its largest pipeline; then Apertium's largest dictionary."""
    invalidate_caches()
    if tags != "apertium" and language in PIPELINES and find_spec("spacy"):
        for name in (PIPELINES[language].removesuffix("sm") + size for size in ("lg", "md", "sm")):
            if find_spec(name):
                return Installed(f"spacy:{name}")
    if tags == "xpos" or not (program := shutil.which("lt-proc")):
        return None
    shares = os.environ.get("XDG_DATA_DIRS", "").split(os.pathsep)
    folders = [Path(share) for share in shares if share] or [Path(program).parents[1] / "share", Path("/usr/share")]
    files = [
        file
        for folder in folders
        for code in _APERTIUM_CODES.get(language, "").split()
        for name in (code, f"{code}-*")
        for file in folder.glob(f"apertium/*/{name}.automorf.bin")
        if file.is_file()
    ]
    if not files:
        return None
    prefix = str(max(sorted(files), key=lambda file: file.stat().st_size)).removesuffix(".automorf.bin")
    return Installed(f"apertium:{prefix}", "apertium" if tags == "universal" else None)
