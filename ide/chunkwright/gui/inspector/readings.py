"""The selected word, words or phrase: a table of readings with the lost ones struck out, and what rules did."""

from collections.abc import Sequence
from typing import NamedTuple

from chunkwright.formats.tabular.conllu import arcs_of
from chunkwright.gui.debugger import wording
from chunkwright.gui.inspector.facts import Facts, Readings
from chunkwright.gui.pictures.page import Cell, Page, Row, rule_cell
from chunkwright.gui.pictures.scripts import with_quotations_isolated
from chunkwright.gui.pictures.shapes import Link
from chunkwright.gui.widgets.plain import counted
from chunkwright.gui.workspace.state import Selection
from chunkwright.model.words import Reading
from chunkwright.tagging.guessed import GUESSED

MOST_WORDS, MOST_READINGS, MOST_EFFECTS = 20, 40, 30


class WordReading(NamedTuple):
    word: int
    reading: Reading


def attributes(reading: Reading) -> dict[str, str]:
    found = {name: value or "✓" for name, value in reading.feats if (name, value) != GUESSED}
    return found | {name: text for name, text in (("lemma", reading.lemma), ("xpos", reading.xpos)) if text}


def add_readings(page: Page, facts: Facts, selection: Selection, ends: Sequence[int]) -> None:
    """Of a relation, only its `ends` are listed, and not the words between them."""
    sentence, phrase = facts.moment.sentence, facts.phrase(selection)
    places = ends or range(selection.start, selection.end)
    things = [facts.of_word(at) for at in places[:MOST_WORDS]]
    named = " … ".join(wording.words(sentence, at, at + 1) for at in ends)
    title = Cell(named or wording.words(sentence, selection.start, selection.end), font="strong")
    page.gap()
    if phrase:
        head = Cell(f"head “{wording.words(sentence, phrase.head, phrase.head + 1)}”, built by", "muted")
        page.paragraph(Cell(phrase.label, f"ink:{phrase.label}", "strong"), title, head, rule_cell(phrase.rule))
        things.insert(0, facts.of_phrase(phrase))
    elif len(things) == 1:
        left, removed = len(things[0].left), sum(len(it.readings) for it in things[0].lost if it.how == "removed")
        count = f"{left:,} of {left + removed:,} readings left" if removed else counted(left, "reading")
        page.paragraph(title, Cell(f"word {selection.start + 1} · {count}", "muted"))
    else:
        numbers = ", ".join(str(at + 1) for at in ends) or f"{selection.start + 1}–{selection.end}"
        page.paragraph(title, Cell(f"words {numbers}", "muted"))
    _add_table(page, things, facts.agreeing)
    if len(places) > MOST_WORDS:
        page.paragraph(Cell(f"Only the first {MOST_WORDS} words are listed.", "muted"))


def _add_table(page: Page, things: Sequence[Readings], agreeing: Sequence[str]) -> None:
    """Every feature has a column. Those that agree or that tell readings apart come first, and the lemma last."""
    several = len(things) > 1
    present: dict[str, str] = {}
    telling: dict[str, None] = {}
    for thing in things:
        listed = [attributes(reading) for reading in thing.all()[: 4 * MOST_READINGS]]
        present |= (own := {name: value for each in listed for name, value in each.items()})
        telling |= {name: None for name in own if len({each.get(name) for each in listed}) > 1}
    columns = [name for name in dict.fromkeys([*agreeing, *telling, *present]) if name in present]
    columns.sort(key=lambda name: name in ("lemma", "xpos"))
    page.table([""] * several + ["tag", *columns], [row for thing in things for row in _rows(thing, columns, several)])


def _rows(thing: Readings, columns: Sequence[str], named: bool) -> list[Row]:
    def listed(readings: Sequence[Reading], color: str, font: str) -> list[Row]:
        rows = []
        for reading in readings[:MOST_READINGS]:
            values = attributes(reading)
            cells = [
                Cell(
                    (reading.tag or "untagged") + " (guessed)" * thing.guessed,
                    "tag" if font == "plain" else color,
                    font,
                )
            ]
            cells += [Cell(values.get(name, ""), color, font) for name in columns]
            link, tip = None, wording.reading_lines([reading])
            if thing.word is not None:
                link = Link(value=WordReading(thing.word, reading))
                tip += "\n\nClick to ask: what if the tagger had said this?"
            rows.append(Row([Cell()] * named + cells, link, tip=tip))
        more = Row([Cell(f"… and {len(readings) - MOST_READINGS:,} more", "muted", "small")], spans=True)
        return rows + [more] * (len(readings) > MOST_READINGS)

    rows = listed(thing.left, "text", "plain")
    if named:
        name = Cell("phrase", "muted") if thing.word is None else Cell(thing.name, font="bold")
        rows[0] = rows[0]._replace(cells=[name, *rows[0].cells[1:]], ruled=True)
    for lost in thing.lost:
        cause = [
            Cell(f"{lost.how} by" if lost.rule else lost.how, "bad", "small"),
            rule_cell(lost.rule)._replace(font="label"),
        ]
        rows += [Row([Cell()] * named + cause, spans=True), *listed(lost.readings, "muted", "struck")]
    return rows


def add_gold(page: Page, facts: Facts, selection: Selection, ends: Sequence[int]) -> None:
    """The treebank's head and label for each word, whether or not they are scored."""
    place, sentence = facts.moment.traced.place, facts.moment.sentence
    origin = place.corpus.origins[place.index] if place.corpus.origins else None
    arcs = arcs_of(origin.gold.relations, facts.moment.presentation) if origin and origin.gold else {}
    rows = []
    for at in (ends or range(selection.start, selection.end))[:MOST_WORDS]:
        if at in arcs:
            head, label = arcs[at]
            governor = f"{wording.words(sentence, head, head + 1)} ({head + 1})" if head not in (-1, at) else ""
            rows.append(Row([Cell(wording.words(sentence, at, at + 1), font="bold"), Cell(label), Cell(governor)]))
    if rows:
        page.gap()
        page.table(("in the gold", "label", "head"), rows)


def add_history(page: Page, facts: Facts, selection: Selection, ends: Sequence[int]) -> None:
    history = list(facts.history(selection, ends))
    page.gap()
    if not history:
        page.paragraph(Cell("No rule has acted here" + " yet" * (facts.moment.position is not None) + ".", "muted"))
        return
    rows = [
        Row([rule_cell(step.rule), Cell(with_quotations_isolated(effect.text))])
        for step, effect in history[-MOST_EFFECTS:]
    ]
    page.table(("rule", "what it did"), rows, wrap=(0, 1))
    if len(history) > MOST_EFFECTS:
        page.paragraph(Cell(f"These are the last {MOST_EFFECTS} of {len(history):,}.", "muted"))
