"""Scores and errors laid out as plain text."""

from collections.abc import Iterable, Iterator, Sequence

from chunkwright.evaluation.regression.excerpts import excerpt
from chunkwright.evaluation.scoring.mistakes import Blame, MistakeGroup, folded
from chunkwright.evaluation.scoring.scores import Counts, Score


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """The first column is set to the left, and the others to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(cell.rjust(widths[n]) if n else cell.ljust(widths[n]) for n, cell in enumerate(row)).rstrip()
        for row in rows
    ]


def score_rows(title: str, counts: Iterable[tuple[str, Counts]], beta: float = 1.0) -> list[list[str]]:
    """A heading, and a row for each name. Shares are per cent."""
    rows = [[title, "precision", "recall", f"F{beta:g}", "fallout", "correct", "found", "gold"]]
    for name, own in counts:
        shares = [f"{100 * share:.2f}" for share in (own.precision, own.recall, own.f(beta))]
        rows.append(
            [name, *shares, f"{100 * own.fallout:.3f}", *(f"{n:,}" for n in (own.correct, own.found, own.gold))]
        )
    return rows


def confusion_rows(score: Score) -> list[list[str]]:
    """A row for each gold label, and a column for each label that was found on the same words."""
    labels, table = [*score.labels, None], score.confusion
    rows = [["gold \\ found", *(label or "none" for label in labels)]]
    for gold in labels:
        rows.append([gold or "none", *(f"{table[gold, found]:,}" if table[gold, found] else "." for found in labels)])
    return rows


def error_lines(blame: Blame, top: int, examples: int, patterns: int) -> Iterator[str]:
    """The `top` rules to blame, each with its largest tag patterns, and `examples` of each of those."""
    if not blame.mistakes:
        yield "No errors."
        return
    yield f"Errors by the rule to blame ({MistakeGroup('', blame.mistakes).summary})"
    for group in blame.by_rule[:top]:
        yield ""
        yield f"{group.title}: {group.summary}"
        if causes := group.causes[:5]:
            yield "  reaching back to: " + ", ".join(f"{cause} {count:,}" for cause, count in causes)
        faults = folded(group.by_pattern(), patterns, blame.arcs)
        for first, *twins in faults:
            yield f"  {len(first):>5,}  {first.title}{_common_words(first)}"
            yield from (f"         with {len(twin):,} {twin.title}" for twin in twins)
            yield from _example_lines(blame, first, examples)
        if rest_count := len(group) - sum(len(part) for fault in faults for part in fault):
            yield f"  {rest_count:>5,}  in other patterns"
    if rest := blame.by_rule[top:]:
        yield ""
        yield "Other rules: " + ", ".join(f"{group.title} {len(group):,}" for group in rest)
    yield ""
    yield "Errors by tag pattern"
    yield ""
    for group, *_ in folded(blame.by_pattern, 2 * top, blame.arcs):
        yield f"  {len(group):>5,}  {group.title}" + (f" (mostly {group.rule})" if group.rule else "")
    if blame.by_cause:
        yield ""
        yield "Earlier rules that led to errors: " + ", ".join(f"{g.title} {len(g):,}" for g in blame.by_cause[:top])


def _common_words(group: MistakeGroup) -> str:
    common = [f"{words} {count:,}" for words, count in group.words[:5] if count > 1 and 25 * count >= len(group)]
    return f"  ({', '.join(common)})" if common else ""


def _example_lines(blame: Blame, group: MistakeGroup, count: int) -> Iterator[str]:
    """From all over the corpus, since neighbouring sentences are often alike."""
    corpus = blame.score.scorer.corpus
    for mistake in group.mistakes[:: max(len(group) // max(count, 1), 1)][:count]:
        causes = "; after " + ", ".join(map(str, mistake.causes)) if mistake.causes else ""
        ends = (mistake.first + 1, mistake.second + blame.arcs)
        words = f"words {min(ends)}-{max(ends)}"
        yield f"           sentence {mistake.sentence + 1}, {words} (line {corpus.lines[mistake.sentence]}){causes}"
        yield from (f"             {title:<9} {text}" for title, text in excerpt(blame, mistake))
