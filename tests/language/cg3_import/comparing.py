"""Runs a Constraint Grammar in vislcg3, and its translation here."""

import io
import re
from pathlib import Path

from chunkwright import formats, language
from chunkwright.engine import Engine
from chunkwright.language.cg3_import import translate
from tests.programs import output_of


def cohorts(stream):
    """Each word's form and its readings, in which the order of tags does not count."""
    found = []
    for cohort in re.split(r'(?m)^(?="<)', stream)[1:]:
        form, *readings = re.split(r'\n\t(?=")', cohort.strip())
        found.append((form, {tuple(frozenset(part.split()) for part in each.split("\n")) for each in readings}))
    return found


def theirs(file, stream):
    return output_of(["vislcg3", "-g", str(file)], stream)


def run(text, stream, format="cg3"):
    cascade, out = language.analyse(text, "imported.cascade").required(), io.StringIO()
    corpus = formats.read_string(stream, format, options=formats.ReadOptions().of(cascade.presentation))
    formats.write([Engine(cascade).parse(corpus)], format, out)
    return out.getvalue()


def ours(file, stream):
    """The output, and the warnings that it may differ."""
    text, warnings = translate(Path(file).read_text(encoding="utf-8"), str(file))
    return run(text, stream), [warning.message for warning in warnings if "as in CG-3" not in warning.message]
