"""Names, times and amounts in the mark-up of the Message Understanding Conferences, spaced as the text was."""

from chunkwright.formats.core import markup
from chunkwright.formats.core.nesting import outermost
from chunkwright.formats.core.surface import surface_tokens
from chunkwright.formats.core.writer import Writer
from chunkwright.model.sentences import Phrase, Presentation, Sentence

_TYPES = {
    "ENAMEX": ("PERSON", "ORGANIZATION", "LOCATION", "GPE", "FACILITY", "MISC"),
    "TIMEX": ("DATE", "TIME", "DURATION"),
    "NUMEX": ("MONEY", "PERCENT", "MEASURE", "QUANTITY", "CARDINAL"),
}
_SHORT = {"PER": "PERSON", "PERS": "PERSON", "ORG": "ORGANIZATION", "ORGANISATION": "ORGANIZATION", "LOC": "LOCATION"}
_ELEMENT_OF = {kind: element for element, kinds in _TYPES.items() for kind in kinds}


def _entity(phrase: Phrase) -> tuple[str, str] | None:
    """The element and its TYPE, for a phrase such as `PER`, `DATE` or `NUMEX[Type=MONEY]`."""
    label = phrase.label.upper()
    if label in _TYPES:
        kinds = [value for feats in phrase.feats for name, value in feats if name.upper() == "TYPE"]
        return label, kinds[0].upper() if kinds else "OTHER"
    kind = _SHORT.get(label, label)
    return (_ELEMENT_OF[kind], kind) if kind in _ELEMENT_OF else None


class MucWriter(Writer):
    header = "<DOC>\n<TEXT>\n"
    footer = "</TEXT>\n</DOC>\n"

    def sentence(self, sentence: Sentence, presentation: Presentation) -> str:
        opens, closes = [""] * len(sentence.tokens), [""] * len(sentence.tokens)
        entities = {phrase: entity for phrase in sentence.phrases if (entity := _entity(phrase))}
        for phrase in outermost(list(entities)):
            element, kind = entities[phrase]
            opens[phrase.start], closes[phrase.end - 1] = f"<{element} TYPE={markup.attribute(kind)}>", f"</{element}>"
        parts = []
        for start, end, text, before, after in surface_tokens(sentence):
            marked = "".join([*opens[start:end], markup.text(text), *closes[start:end]])
            if any(closes[at] and any(opens[at + 1 : end]) for at in range(start, end)):  # Two share a contraction.
                forms = [markup.text(word.form) for word in sentence.tokens[start:end]]
                marked = " ".join(map("".join, zip(opens[start:end], forms, closes[start:end], strict=True)))
            parts += [markup.text(before), marked, markup.text(after)]
        return "".join(parts)
