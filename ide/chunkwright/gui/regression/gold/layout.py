"""Sets a sentence's words with their tags, and its brackets between them."""

from functools import partial
from typing import NamedTuple

from chunkwright.formats.core.nesting import OPEN, WORD, walk
from chunkwright.gui.pictures.fonts import Fonts
from chunkwright.gui.pictures.page import MARGIN
from chunkwright.gui.pictures.scripts import in_direction, runs_right_to_left
from chunkwright.gui.pictures.shapes import Link, Picture, Rect, Sheet, Strip, lines_of
from chunkwright.model.sentences import Sentence

TIP = "Click to select, drag to move, type to relabel"


class Bracket(NamedTuple):
    phrase: int
    opens: bool


class _Piece(NamedTuple):
    """A word or a bracket. `ground` is the label of the innermost phrase that it belongs to."""

    text: str
    tag: str
    width: float
    ground: str
    bracket: Bracket | None = None


def lay_out(sentence: Sentence, fonts: Fonts, width: float) -> Picture:
    unit, room = fonts.unit, max(width - 2 * MARGIN, 6 * fonts.unit)
    backwards = runs_right_to_left(word.form for word in sentence.tokens)
    units, picture = _units(sentence, fonts, room, backwards), Picture(width, MARGIN)
    for line in lines_of([sum(piece.width for piece in own) for own in units], room):
        x, top, placed = float(MARGIN), picture.height, []
        for piece in (piece for at in line for piece in units[at]):
            placed.append((piece, rect := Rect(x, top, piece.width, 2.8 * unit)))
            picture.words += [] if piece.bracket else [rect]
            x += piece.width
        picture.height += 3.4 * unit
        picture.width = max(picture.width, x)
        picture.strips.append(Strip(top, picture.height, partial(_draw, placed, fonts)))
    if backwards:
        picture.mirror()
    return picture


def _units(sentence: Sentence, fonts: Fonts, room: float, backwards: bool) -> list[list[_Piece]]:
    """Each word with the brackets that cling to it, so that a line never ends between them."""
    units: list[list[_Piece]] = []
    waiting: list[_Piece] = []
    around: list[str] = []
    for event, at in walk(sentence):
        if event == WORD:
            word = sentence.tokens[at]
            form = fonts.fitted(in_direction(word.form, backwards), "word", room / 2)
            tag = fonts.fitted("|".join(sorted({it.tag for it in word.readings})), "small", 8 * fonts.unit)
            width = max(fonts.width(form, "word"), fonts.width(tag, "small")) + 0.7 * fonts.unit
            units.append([*waiting, _Piece(form, tag, width, around[-1] if around else "")])
            waiting = []
            continue
        label, opens = sentence.phrases[at].label, event == OPEN
        text = f"[{label}" if opens != backwards else f"{label}]"
        piece = _Piece(text, "", fonts.width(text, "label") + 0.6 * fonts.unit, label, Bracket(at, opens))
        if opens:
            waiting.append(piece)
            around.append(label)
        else:
            units[-1].append(piece)
            around.pop()
    return units


def _draw(placed: list[tuple[_Piece, Rect]], fonts: Fonts, sheet: Sheet) -> None:
    def centred(rect: Rect, y: float, text: str, font: str, color: str) -> None:
        width = fonts.width(text, font)
        sheet.text(rect.x + (rect.width - width) / 2, rect.y + y * fonts.unit, width, text, font, color)

    for piece, rect in placed:
        band = rect._replace(height=1.7 * fonts.unit, width=rect.width + 1)
        if piece.bracket:
            band = band._replace(x=band.x + 2 * piece.bracket.opens, width=band.width - 2)
        if piece.ground:
            sheet.box(band, f"fill:{piece.ground}")
        if piece.bracket:
            centred(rect, 0.85, piece.text, "label", f"ink:{piece.ground}")
            sheet.target(rect._replace(height=band.height), Link(value=piece.bracket), TIP)
        else:
            centred(rect, 0.85, piece.text, "word", "text")
            centred(rect, 2.25, piece.tag, "small", "muted")
