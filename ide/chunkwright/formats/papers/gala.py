"""The Spanish parser's notation: `[SC [NP el tren NP]/SUBJ :v sale SC]`, and then the dependencies between lemmas."""

from chunkwright.formats.core.nesting import OPEN, WORD, walk
from chunkwright.formats.core.writer import Writer
from chunkwright.formats.papers.parts import form_of, lemma_of, value_of
from chunkwright.model.sentences import Presentation, Sentence

_FUNCTIONS = {"INVSUBJ": "<SUBJ"}


class GalaWriter(Writer):
    def sentence(self, sentence: Sentence, presentation: Presentation) -> str:
        lines = [" ".join(_chunks(sentence))]
        for relation in sentence.relations:
            lines.append(f"{relation.type}({','.join(lemma_of(sentence.tokens[at]) for at in relation.args)})")
        return "\n".join(lines) + "\n\n"


def _chunks(sentence: Sentence) -> list[str]:
    """Only a sub-clause shows the phrases in it. Its verb has a sign in place of brackets."""
    parts: list[str] = []
    around: list[str] = []
    for kind, at in walk(sentence):
        if kind == WORD:
            parts.append(form_of(sentence.tokens[at]))
            continue
        phrase = sentence.phrases[at]
        if kind != OPEN:
            around.pop()
        if all(label == "SC" for label in around):
            label, function = "v" if phrase.label == "V" else phrase.label, value_of(phrase, "Func")
            if label == "v" and around:
                parts += [":v"] * (kind == OPEN)
            elif kind == OPEN:
                parts.append(f"[{label}")
            else:
                parts.append(f"{label}]/{_FUNCTIONS.get(function, function)}" if function else f"{label}]")
        if kind == OPEN:
            around.append(phrase.label)
    return parts
