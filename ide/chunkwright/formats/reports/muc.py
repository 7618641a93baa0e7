"""Names, times and amounts in the mark-up of the Message Understanding Conferences, one sentence a line."""

from chunkwright.formats.core import markup
from chunkwright.formats.core.nesting import outermost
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
        words = [markup.text(word.form) for word in sentence.tokens]
        entities = {phrase: entity for phrase in sentence.phrases if (entity := _entity(phrase))}
        for phrase in outermost(list(entities)):
            element, kind = entities[phrase]
            words[phrase.start] = f"<{element} TYPE={markup.attribute(kind)}>{words[phrase.start]}"
            words[phrase.end - 1] += f"</{element}>"
        return "".join(map(str.__add__, markup.spaces_before(sentence), words)) + "\n"
