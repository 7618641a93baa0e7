"""The answers to "Why not?" as a page: the chosen one with its way to the root, and the others in brief."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from chunkwright.gui.debugger.why_questions import Reply
from chunkwright.gui.pictures.fonts import Fonts
from chunkwright.gui.pictures.page import Cell, Page, Row
from chunkwright.gui.pictures.scripts import with_quotations_isolated
from chunkwright.gui.pictures.shapes import Link, Picture
from chunkwright.model.trace import CausalStep, Explanation, Reason

if TYPE_CHECKING:
    from chunkwright.learning.suggestions.entries import Addition

MOST_ANSWERS, MOST_SENTENCES = 60, 8
REASONS: dict[Reason, tuple[str, str]] = {
    "matched": ("✓ matched", "good"),
    "undone": ("taken back", "warning"),
    "nearer": ("a nearer word", "warning"),
    "lost": ("lost to a rival", "warning"),
    "context": ("context fails", "warning"),
    "agreement": ("no agreement", "bad"),
    "consumed": ("already grouped", "warning"),
    "item": ("does not fit", "muted"),
}


class EntryOffer(NamedTuple):
    """With no `addition`, a `note` says why."""

    addition: Addition | None = None
    note: str = ""


class SentenceLink(NamedTuple):
    number: int


def answers_picture(
    reply: Reply, chosen: Explanation | None, offer: EntryOffer | None, fonts: Fonts, width: float
) -> Picture:
    page = Page(fonts, width)
    if reply.note:
        page.paragraph(Cell(reply.note, "muted"))
    for answer in reply.answers[:MOST_ANSWERS]:
        reason, color = REASONS[answer.reason]
        is_chosen, title = answer is chosen, [Cell(answer.asked, font="bold"), Cell(reason, color)]
        manner = Row((), Link(answer.asked, value=answer), "selection" * is_chosen, ruled=bool(page.picture.strips))
        summary = re.sub(f"^`{re.escape(answer.asked)}` ", "It ", answer.summary)
        page.block([title, _words(summary, "text" if is_chosen else "muted")], manner, running=True)
        if is_chosen:
            for cause in answer.causes:
                _add_step(page, cause, cause.message[:-1] in answer.summary)
            if offer:
                _add_offer(page, offer)
            for line in answer.besides:
                page.block([_words(line, "muted")], Row(()), running=True)
            if answer.builder:
                _add_step(page, answer.builder, False, is_aside=True)
    if len(reply.answers) > MOST_ANSWERS:
        page.paragraph(Cell(f"… and {len(reply.answers) - MOST_ANSWERS:,} more rules", "muted"))
    return page.finished()


def _plain(message: str) -> str:
    return with_quotations_isolated(message.replace("`", ""))


def _words(text: str, color: str = "text") -> list[Cell]:
    """A cell for each word or quotation, so that they run on after a link. The grammar's own text stands out."""
    words = re.findall(r"(?:“[^”]*”|`[^`]*`|\S)+", text)
    return [Cell(_plain(word), "keyword" if word[0] == "`" and color == "text" else color) for word in words]


def _add_step(page: Page, cause: CausalStep, is_told: bool, is_aside: bool = False) -> None:
    place = f"{Path(cause.span.file).name}:{cause.span.line}"
    rest = "" if is_told else cause.message.removeprefix(f"`{cause.name}` ")
    rest = rest if rest != cause.message else f"· {rest}"
    cells = [Cell("·" if is_aside else "→", "muted"), Cell(cause.name, "accent", "plain" if is_aside else "bold")]
    cells += _words(rest, "muted" if is_aside or cause.kind == "define" else "text") if rest else [Cell(place, "muted")]
    page.block(
        [cells], Row((), Link(cause.name * (cause.kind == "rule"), value=cause), tip=f"Go to {place}"), running=True
    )


def _add_offer(page: Page, offer: EntryOffer) -> None:
    addition = offer.addition
    if addition is None:
        page.paragraph(Cell(offer.note, "muted"))
        return
    gain = addition.now.f1 - addition.was.f1 if addition.was and addition.now else 0
    action = Cell(_plain(f"Add “{addition.entry.text}” to {addition.entry.list}"), "accent", "bold", Link(value=offer))
    page.paragraph(action, *_words(f"would {addition.effect}", "good" if gain > 0 else "bad" if gain < 0 else "text"))
    groups = {"Fixes": addition.fixes, "Breaks": addition.breaks} if addition.was else {"Changes": addition.changed}
    cells = [cell for title, numbers in groups.items() for cell in _sentences(title, numbers.tolist())]
    if cells:
        page.paragraph(*cells)


def _sentences(title: str, numbers: Sequence[int]) -> list[Cell]:
    links = [Cell(str(at + 1), "accent", "small", Link(value=SentenceLink(at))) for at in numbers[:MOST_SENTENCES]]
    more = [Cell("…", "muted", "small")] * (len(numbers) > MOST_SENTENCES)
    return [Cell(title, "muted", "small"), *links, *more] if links else []
