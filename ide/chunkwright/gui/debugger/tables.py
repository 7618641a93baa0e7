"""The views "Relations" and "Matches"."""

from chunkwright.gui.debugger import stepping, wording
from chunkwright.gui.debugger.moments import Moment
from chunkwright.gui.pictures.fonts import Fonts
from chunkwright.gui.pictures.page import Cell, Page, Row, rule_cell
from chunkwright.gui.pictures.shapes import Link, Picture

MOST_ROWS = 300


def relations_picture(moment: Moment, fonts: Fonts, width: float) -> Picture:
    page, sentence, rows = Page(fonts, width), moment.sentence, []
    for relation in sentence.relations[:MOST_ROWS]:
        named = zip(wording.roles(relation, moment.presentation.relations), relation.args, strict=True)
        text = ", ".join(f"{role}=" * bool(role) + f"“{wording.words(sentence, at, at + 1)}”" for role, at in named)
        cells = [Cell("relation", "muted"), Cell(relation.type, f"ink:{relation.type}", "bold"), Cell(text)]
        rows.append(Row([*cells, rule_cell(relation.rule)], Link(value=relation)))
    for template in sentence.templates[:MOST_ROWS]:
        name = Cell(template.type, f"ink:{template.type}", "bold")
        rows.append(Row([Cell("template", "muted"), name, Cell(wording.slots(template)), rule_cell(template.rule)]))
    if rows:
        page.table(("Kind", "Type", "Arguments", "Rule"), rows, wrap=(2,))
    if left_out := len(sentence.relations) + len(sentence.templates) - len(rows):
        page.paragraph(Cell(f"… and {left_out:,} more", "muted"))
    return page.finished()


def matches_picture(moment: Moment, fonts: Fonts, width: float) -> Picture:
    page, rows = Page(fonts, width), []
    every = list(stepping.matches(moment.trace))
    done = stepping.steps_done(moment.trace, moment.position)
    first = max(0, min(done - MOST_ROWS // 2, len(every) - MOST_ROWS))
    for number, (position, step) in enumerate(every[first : first + MOST_ROWS], first):
        current, opens = step is moment.step, position.match == 0 or number == first
        cells = [
            Cell(step.level if opens else "", "muted"),
            Cell(step.rule, "accent", "bold" if current else "plain"),
            Cell(wording.matched(moment.sentence, step)),
            Cell(", ".join(dict.fromkeys(effect.action for effect in step.effects)), "keyword"),
            Cell(wording.effects(step)),
        ]
        link, fill = Link(position=position), "highlight" if current else ""
        rows.append(Row(cells, link, fill, ruled=opens, faded=number >= done and not current, focus=current))
    if rows:
        page.table(("Level", "Rule", "Words", "Action", "What it does"), rows, wrap=(2, 4))
    if len(rows) < len(every):
        page.paragraph(Cell(f"Matches {first + 1:,} to {first + len(rows):,} of {len(every):,}.", "muted"))
    return page.finished()
