"""The running intersection of a match or an attempt: after each item, the tuples that are still possible."""

from collections.abc import Sequence

from chunkwright.gui.debugger import wording
from chunkwright.gui.inspector.facts import Facts
from chunkwright.gui.pictures.page import Cell, Page, Row, rule_cell
from chunkwright.gui.pictures.scripts import with_quotations_isolated
from chunkwright.model.sentences import Sentence
from chunkwright.model.trace import Explanation, SeenItem, Step
from chunkwright.model.words import Feats

MOST_TUPLES, MOST_ITEMS = 16, 60
OPEN = "any"


def add_match(page: Page, facts: Facts, step: Step) -> None:
    """At an item of the match, the later ones are faint."""
    sentence, item = facts.moment.sentence, facts.moment.item if step is facts.moment.step else None
    page.gap()
    words = Cell(f"matches “{wording.matched(sentence, step)}”", "muted")
    page.paragraph(rule_cell(step.rule)._replace(font="bold"), words)
    _add_table(page, sentence, step.items, item, ())
    for name, spans in step.captures.items():
        for start, end in spans:
            if end <= step.start or step.end <= start:
                taken = f"“{wording.words(sentence, start, end)}”" if start < end else "a marker"
                page.paragraph(Cell(name, "capture"), Cell(f"in the context is {taken}"))
    if step is facts.moment.step and item is None:
        for effect in step.effects:
            action = Cell("" if effect.text.startswith(effect.action) else effect.action, "keyword")
            page.paragraph(action, Cell(with_quotations_isolated(effect.text)))


def add_attempt(page: Page, facts: Facts, attempt: Explanation) -> None:
    if attempt.items:
        sentence, items = facts.moment.sentence, attempt.items
        verb = "matches" if attempt.reason == "matched" else "tries"
        words = Cell(f"{verb} “{wording.taken(sentence, items)}”", "muted")
        page.gap()
        page.paragraph(rule_cell(attempt.asked)._replace(font="bold"), words)
        _add_table(page, sentence, items, None, attempt.features if attempt.reason == "agreement" else ())


def _add_table(
    page: Page, sentence: Sentence, items: Sequence[SeenItem], current: int | None, clashing: Sequence[str]
) -> None:
    features = sorted({name for item in items for feats in item.agreed for name, _ in feats} | set(clashing))
    first = max(0, (len(items) if current is None else current + 1) - MOST_ITEMS)
    rows = [Row([Cell(f"… after {first:,} more items", "muted", "small")], spans=True)] * bool(first)
    for at, item in enumerate(items[first : first + MOST_ITEMS], first):
        name = Cell(wording.item_text(sentence, item), font="bold")
        if item.ignored:
            own = [Row([name._replace(color="muted"), Cell("stepped over", "muted")])]
        elif item.usable:
            own = _taken(name, item, features)
        else:
            own = _refused(name, item, features, clashing)
        own[0] = own[0]._replace(ruled=True)
        if current is not None and at >= current:
            own = [row._replace(faded=at > current, fill="highlight" * (at == current)) for row in own]
            own[-1] = own[-1]._replace(focus=at == current)
        rows += own
    page.table(["item", "read as", *features], rows, wrap=(0, 1))


def _taken(name: Cell, item: SeenItem, features: Sequence[str]) -> list[Row]:
    named = "".join(f"{capture}=" for capture in item.captures)
    start = [name, Cell(named + wording.tags(item.usable), "tag")]
    tuples = item.agreed[:MOST_TUPLES] if features else ()
    tip = wording.reading_lines(item.usable)
    rows = [
        Row([*([Cell(), Cell()] if at else start), *_values(it, features)], tip=tip) for at, it in enumerate(tuples)
    ]
    if len(item.agreed) > MOST_TUPLES:
        rows.append(Row([Cell(), Cell(f"… and {len(item.agreed) - MOST_TUPLES:,} more", "muted", "small")], spans=True))
    return rows or [Row(start, tip=tip)]


def _values(feats: Feats, features: Sequence[str]) -> list[Cell]:
    values = dict(feats)
    return [Cell(values[name] or "✓") if name in values else Cell(OPEN, "faint") for name in features]


def _refused(name: Cell, item: SeenItem, features: Sequence[str], clashing: Sequence[str]) -> list[Row]:
    """What the item has to offer, none of which fits."""
    offered = dict.fromkeys((it.tag, tuple(pair for pair in it.feats if pair[0] in features)) for it in item.readings)
    rows: list[Row] = []
    for tag, feats in list(offered)[:MOST_TUPLES]:
        values = [
            cell._replace(color="bad", font="bold") if feature in clashing and cell.color == "text" else cell
            for feature, cell in zip(features, _values(feats, features), strict=True)
        ]
        cells = [Cell() if rows else name, Cell(tag or "untagged", "tag" if clashing else "bad"), *values]
        rows.append(Row(cells, fill="bad_fill", tip=wording.reading_lines(item.readings)))
    verdict = f"∅ nothing is left: no agreement in {' and '.join(clashing)}" if clashing else "✗ the pattern stops here"
    return [*rows, Row([Cell(verdict, "bad", "bold")], fill="bad_fill", spans=True, focus=True)]
