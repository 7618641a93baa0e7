"""PEAS XML: sentences (`E`) of words (`F`), with groups that do not nest and relations."""

import re
from collections.abc import Iterator

from chunkwright.formats.core import markup
from chunkwright.formats.core.nesting import outermost
from chunkwright.formats.core.source import TextSource
from chunkwright.formats.core.writer import Batch, Writer
from chunkwright.formats.structured.peas_parser import sentences
from chunkwright.model.corpus import Corpus
from chunkwright.model.sentences import Presentation, Relation, Sentence

_ROLES = {
    "SUJ-V": ("sujet", "verbe"),
    "AUX-V": ("auxiliaire", "verbe"),
    "COD-V": ("cod", "verbe"),
    "CPL-V": ("complement", "verbe"),
    "MOD-V": ("modifieur", "verbe"),
    "COMP": ("complementeur", "verbe"),
    "ATB-SO": ("attribut", "verbe"),
    "MOD-N": ("modifieur", "nom"),
    "MOD-A": ("modifieur", "adjectif"),
    "MOD-R": ("modifieur", "adverbe"),
    "MOD-P": ("modifieur", "preposition"),
    "COORD": ("coordonnant", "coord-g", "coord-d"),
    "APPOS": ("premier", "appose"),
    "JUXT": ("premier", "suivant"),
}
_OF_OBJECT = ("_O", "_OBJ", "_OBJET")
_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_.-]*")


def read(source: TextSource) -> Iterator[Corpus]:
    return source.collect(sentences(source))


class PeasWriter(Writer):
    header = '<?xml version="1.0" encoding="UTF-8"?>\n<DOCUMENT fichier="chunkwright" xmlns:xlink="http://www.w3.org/1999/xlink">\n'
    footer = "</DOCUMENT>\n"

    def batch(self, batch: Batch) -> str:
        if isinstance(batch, Corpus) and batch.format == "peas":
            return "".join([origin.raw + "\n" for origin in batch.origins if origin])
        return super().batch(batch)

    def sentence(self, sentence: Sentence, presentation: Presentation) -> str:
        name = sentence.id if _NAME.fullmatch(sentence.id) else "E" + re.sub(r"[^A-Za-z0-9_.-]", "_", sentence.id)
        words = [f'<F id="{name}F{at}">{markup.text(word.form)}</F>' for at, word in enumerate(sentence.tokens, 1)]
        for number, (label, start, end) in enumerate(
            ((p.label, p.start, p.end) for p in outermost(sentence.phrases)), 1
        ):
            words[start:end] = [f"  {word}" for word in words[start:end]]
            words[start] = f'<Groupe type={markup.attribute(label)} id="{name}G{number}">\n{words[start]}'
            words[end - 1] += "\n</Groupe>"
        relations = [_relation(each, name, number, presentation) for number, each in enumerate(sentence.relations, 1)]
        lines = [f'<E id="{name}">', "<constituants>", *words, "</constituants>", "<relations>", *relations]
        return "\n".join([*lines, "</relations>", "</E>", ""])


def _scheme_type(name: str) -> str:
    """A name in a grammar has no hyphen, so `SUJ_V` is the scheme's `SUJ-V`, and so is a subtype like `SUJ_V_EXPL`."""
    hyphenated = name.replace("_", "-") + "-"
    return next((kind for kind in _ROLES if hyphenated.startswith(kind + "-")), name)


def _relation(relation: Relation, sentence: str, number: int, presentation: Presentation) -> str:
    kind = _scheme_type(relation.type)
    declared = presentation.relations.get(relation.type)
    roles = _ROLES.get(kind) or (declared.roles if declared else ())
    lines = [f'<relation xlink:type="extended" type={markup.attribute(kind)} id="{sentence}R{number}">']
    for at, word in enumerate(relation.args):
        role = roles[at] if at < len(roles) and _NAME.fullmatch(roles[at]) else "argument"
        role = "argument" if role in ("E", "F", "Groupe", "relation") else role
        lines.append(f'  <{role} xlink:type="locator" xlink:href="{sentence}F{word + 1}"/>')
    if kind == "ATB-SO":
        lines.append(f'  <s-o valeur="{"objet" if relation.type.upper().endswith(_OF_OBJECT) else "sujet"}"/>')
    elif kind == "MOD-N":
        lines.append('  <a-propager booleen="faux"/>')
    return "\n".join([*lines, "</relation>"])
