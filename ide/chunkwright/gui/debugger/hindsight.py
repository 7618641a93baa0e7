"""The sentence's earlier analysis where it differs from today's: as signs under the words, and in words."""

from collections.abc import Iterator, Sequence

from chunkwright.formats.inline.brackets import shown_values
from chunkwright.gui.debugger import wording
from chunkwright.gui.debugger.signs import Sign
from chunkwright.gui.pictures.page import Cell
from chunkwright.gui.pictures.shapes import Link
from chunkwright.gui.workspace.earlier import Earlier
from chunkwright.gui.workspace.state import Selection
from chunkwright.model.sentences import Phrase, Presentation, Sentence

MOST_CHANGES = 40


def earlier_signs(earlier: Earlier, presentation: Presentation) -> Iterator[Sign]:
    """What is gone. Where something new took the place of nothing, a note says that there was none."""
    sentence, then, before = earlier.sentence, earlier.presentation, f"Before ({earlier.since})"
    for phrase in earlier.phrases.gone:
        tip = f"{before}: {phrase.label} {wording.words(sentence, phrase.start, phrase.end)}\nby {phrase.rule}"
        yield Sign("bar", phrase.start, phrase.end - 1, _label(phrase, then), "", Link(phrase.rule), tip, "earlier")
    for phrase in earlier.phrases.new:
        if not any(it.start < phrase.end and phrase.start < it.end for it in earlier.phrases.gone):
            yield Sign("note", phrase.start, phrase.end - 1, f"no {phrase.label}", "", None, before, "earlier")
    attached = set()
    for relation in earlier.relations.gone:
        ends, tip = wording.arc_ends(relation, then.relations), f"{before}: {wording.relation_text(sentence, relation)}"
        attached.add(ends[1])
        yield Sign("arc", *ends, relation.type, "", Link(relation.rule), f"{tip}\nby {relation.rule}", "earlier")
    for relation in earlier.relations.new:
        if (word := wording.arc_ends(relation, presentation.relations)[1]) not in attached:
            yield Sign("note", word, word, f"no {relation.type}", "", None, before, "earlier")
    for word in earlier.words:
        readings = sentence.tokens[word].readings
        tip = f"{before}:\n{wording.reading_lines(readings)}"
        yield Sign("note", word, word, wording.tags(readings), "", None, tip, "earlier")


def change_cells(earlier: Earlier, now: Sentence, presentation: Presentation) -> list[Cell]:
    """Each thing that is gone or new, linked to its rule."""
    cells, sides = [], (("−", "muted", earlier.presentation), ("+", "accent", presentation))
    for side, (sign, color, shown) in enumerate(sides):
        for relation in earlier.relations[side]:
            link = Link(relation.rule, value=relation if side else None)
            cells.append(Cell(f"{sign} {wording.relation_text(now, relation)}", color, link=link))
        for phrase in earlier.phrases[side]:
            link = Link(phrase.rule, Selection(phrase.start, phrase.end, phrase.label if side else None))
            text = f"{sign} [{_label(phrase, shown)} {wording.words(now, phrase.start, phrase.end, 5)}]"
            unseen = _unseen_difference(phrase, earlier.phrases[1 - side], shown, now)
            cells.append(Cell(f"{text} {unseen}".rstrip(), color, link=link))
        cells += [Cell(f"{sign} {it.type}(…)", color, link=Link(it.rule)) for it in earlier.templates[side]]
    if earlier.words:
        listed = ", ".join(wording.words(now, at, at + 1) for at in earlier.words[:MOST_CHANGES])
        cells.append(Cell(f"other readings of {listed}", "muted"))
    more = [Cell(f"… and {len(cells) - MOST_CHANGES:,} more", "muted")] * (len(cells) > MOST_CHANGES)
    return [Cell(f"Since {earlier.since}", font="bold"), *cells[:MOST_CHANGES], *more]


def _unseen_difference(phrase: Phrase, others: Sequence[Phrase], presentation: Presentation, words: Sentence) -> str:
    """What tells a phrase from one on the other side that has the same brackets: its head, or its features."""
    look = _label(phrase, presentation), phrase.start, phrase.end
    if (twin := next((it for it in others if (_label(it, presentation), it.start, it.end) == look), None)) is None:
        return ""
    if twin.head != phrase.head:
        return f"with head “{wording.words(words, phrase.head, phrase.head + 1)}”"
    own, theirs = ({pair for feats in it.feats for pair in feats} for it in (phrase, twin))
    return f"with {wording.pairs(sorted(own - theirs))}" if own - theirs else ""


def _label(phrase: Phrase, presentation: Presentation) -> str:
    return phrase.label + shown_values(phrase.feats, presentation.show)
