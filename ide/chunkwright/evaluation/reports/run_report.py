"""A run as plain text, as JUnit XML and as one self-contained HTML page."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from html import escape
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from chunkwright.evaluation.regression.baselines import Shift
from chunkwright.evaluation.regression.excerpts import trimmed
from chunkwright.evaluation.regression.runs import Outcome, Run, SourceRun
from chunkwright.evaluation.reports.tables import score_rows
from chunkwright.evaluation.scoring.scores import Counts

MOST_ON_PAGE = 500
MOST_MARKED = 3_000
"""Differences are not picked out in a sentence of more words and brackets: aligning them takes quadratic time."""
_NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_MARKS = {"passed": "✓ passed", "failed": "✗ failed", "known": "~ known failure", "error": "! could not be run"}
_TITLES = {"has": "required", "lacks": "forbidden", "never": "forbidden"}
_STYLE = """
:root { color-scheme: light dark; font: 15px/1.45 system-ui, sans-serif }
body { max-width: 70rem; margin: 2rem auto; padding: 0 1rem }
table { border-collapse: collapse; margin: .6rem 0 }
th, td { padding: .1rem .8rem .1rem 0; text-align: start; vertical-align: top }
.figures td, .figures thead th + th { text-align: end; font-variant-numeric: tabular-nums }
.figures thead th { border-bottom: 1px solid gray }
article { border-inline-start: 3px solid gray; padding-inline-start: .8rem; margin: 1rem 0 }
article h3 { font-size: 1em; margin: 0 } article p { margin: 0; opacity: .75 }
article td { font-family: ui-monospace, monospace } article th { font-weight: normal; opacity: .75 }
.failed, .error { border-color: #d33 } .known { border-color: #c90 } .passed { border-color: #2a5 }
mark { background: #f805; color: inherit; text-decoration: underline } summary { cursor: pointer }
"""


def failure_lines(outcome: Outcome) -> list[str]:
    """Expected above actual, for each expectation that does not hold. A long gold sentence is cut to its errors."""
    lines = []
    for aspect, expected, actual, _ in outcome.failures:
        if outcome.case is None:
            expected, actual = trimmed(expected, actual)
        title = _TITLES.get(aspect, "expected")
        lines += [] if aspect in ("brackets", *_TITLES) else [f"{aspect}:"]
        lines += [f"{title:<9} {expected or '(none)'}", f"{'actual':<9} {actual or '(none)'}"]
    return lines


def summary(run: Run) -> str:
    """Gold sentences are counted apart from tests, since no grammar gets them all right."""
    tests, gold = (
        replace(run, sources=tuple(own for own in run.sources if (own.kind == "gold") == is_gold))
        for is_gold in (False, True)
    )
    return f"{tests.summary}; of the gold sentences {gold.summary}" if tests.sources and gold.sources else run.summary


def shift_text(shift: Shift) -> str:
    edits = "an edit to the test itself" if shift.test_edited else ", ".join(map(str, shift.edits))
    return f"{shift.kind} since the baseline" + (f", by {edits}" if edits else "")


def shift_summary(shifts: Sequence[Shift]) -> str:
    counts = Counter(shift.kind for shift in shifts)
    return ", ".join(
        f"{counts[kind]:,} {kind}" for kind in ("fixed", "broken", "better", "worse", "changed") if counts[kind]
    )


def junit(run: Run) -> bytes:
    """Known failures are `skipped`. A gold corpus has its score as properties."""
    root = Element("testsuites", {"name": _clean(Path(run.engine.cascade.file).stem)} | _totals(run.sources))
    for source in run.sources:
        suite = SubElement(root, "testsuite", {"name": _clean(source.name)} | _totals([source]))
        if source.score:
            properties = SubElement(suite, "properties")
            for name in ("precision", "recall", "f1"):
                SubElement(properties, "property", name=name, value=f"{getattr(source.score.total, name):.6f}")
        names: Counter[str] = Counter()
        for outcome in map(source.outcome, range(len(source))):
            names[outcome.name] += 1
            name = outcome.name + (f" ({names[outcome.name]})" if names[outcome.name] > 1 else "")
            place = {"file": _clean(outcome.span.file), "line": str(outcome.span.line)}
            case = SubElement(
                suite, "testcase", {"name": _clean(name), "classname": _clean(Path(source.name).name)} | place
            )
            if outcome.status != "passed":
                tag = {"failed": "failure", "known": "skipped", "error": "error"}[outcome.status]
                aspects = ", ".join(dict.fromkeys(own.aspect for own in outcome.failures))
                message = f"{outcome.span}: {aspects} not as expected" if aspects else str(outcome.problem)
                SubElement(case, tag, message=_clean(message)).text = _clean("\n".join(failure_lines(outcome)))
    indent(root)
    data: bytes = tostring(root, "utf-8", xml_declaration=True)
    return data + b"\n"


def _totals(sources: Sequence[SourceRun]) -> dict[str, str]:
    counts = Counter(status for source in sources for status in source.statuses)
    figures = (counts.total(), counts["failed"], counts["error"], counts["known"])
    return dict(zip(("tests", "failures", "errors", "skipped"), map(str, figures), strict=True))


def _clean(text: str) -> str:
    return _NOT_XML.sub("\ufffd", text)


def page(run: Run, shifts: Sequence[Shift] = ()) -> str:
    """It has no scripts, and loads nothing."""
    title = escape(f"Tests of {Path(run.engine.cascade.file).stem}")
    since = f" Since the baseline: {shift_summary(shifts)}." if shifts else ""
    parts = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{title}</title>\n<style>{_STYLE}</style>\n</head>\n<body>\n<h1>{title}</h1>",
        f"<p><strong>{_MARKS['passed' if run.passed else 'failed']}:</strong> {summary(run)}.{since}</p>",
    ]
    for source in run.sources:
        parts += _section(source, {shift.number: shift for shift in shifts if shift.source is source})
    return _clean("\n".join([*parts, "</body>\n</html>\n"]))


def _section(source: SourceRun, shifts: dict[int, Shift]) -> Iterator[str]:
    yield f"<h2>{escape(source.name)}</h2>"
    if score := source.score:
        yield _figures("label", [*score.labels.items(), ("all", score.total)])
        yield f"<details><summary>By rule</summary>{_figures('rule', list(score.rules.items()))}</details>"
    statuses = source.statuses
    for status in ("error", "failed", "known", "passed"):
        indices = sorted((n for n, own in enumerate(statuses) if own == status), key=lambda n: n not in shifts)
        if not indices:
            continue
        opened = status in ("error", "failed") or indices[0] in shifts
        yield f"<details{' open' * opened}><summary>{_MARKS[status]}: {len(indices):,}</summary>"
        yield from (_article(source.outcome(index), shifts.get(index)) for index in indices[:MOST_ON_PAGE])
        if len(indices) > MOST_ON_PAGE:
            yield f"<p>… and {len(indices) - MOST_ON_PAGE:,} more.</p>"
        yield "</details>"


def _figures(title: str, counts: list[tuple[str, Counts]]) -> str:
    head, *rows = score_rows(title, counts)
    body = "".join(f"<tr><th>{escape(row[0])}</th><td>{'</td><td>'.join(row[1:])}</td></tr>" for row in rows)
    return f'<table class="figures"><thead><tr><th>{"</th><th>".join(head)}</th></tr></thead>{body}</table>'


def _article(outcome: Outcome, shift: Shift | None) -> str:
    notes = [str(outcome.problem or outcome.span), outcome.note, shift_text(shift) if shift else ""]
    rows = []
    for aspect, expected, actual, holds in outcome.comparisons:
        if aspect in _TITLES:
            rows += [(_TITLES[aspect], escape(expected)), *([] if holds else [("actual", escape(actual))])]
        elif holds:
            rows.append((aspect, escape(actual)))
        else:
            rows += [("expected", _marked(expected, actual)), ("actual", _marked(actual, expected))]
    table = "".join(f'<tr><th>{name}</th><td dir="auto">{text}</td></tr>' for name, text in rows)
    return (
        f'<article class="{outcome.status}"><h3 dir="auto">{escape(outcome.name)}</h3>'
        f"<p>{escape(' · '.join(filter(None, notes)))}</p><table>{table}</table></article>"
    )


def _marked(text: str, other: str) -> str:
    """The text, with the words and brackets picked out that the other lacks."""
    words = text.split()
    if len(words) > MOST_MARKED:
        return escape(text)
    blocks = SequenceMatcher(None, words, other.split()).get_matching_blocks()
    shared = {at for start, _, size in blocks for at in range(start, start + size)}
    return " ".join(escape(word) if at in shared else f"<mark>{escape(word)}</mark>" for at, word in enumerate(words))
