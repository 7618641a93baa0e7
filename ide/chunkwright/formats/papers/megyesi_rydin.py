"""The Swedish parser's notation: `{***Subj [NP *HeadN bron+NCUSN@DS NP] Subj***}`."""

from chunkwright.formats.core.nesting import OPEN, WORD, walk
from chunkwright.formats.core.writer import Writer
from chunkwright.formats.papers.parts import form_of, tag_of, value_of
from chunkwright.model.sentences import Presentation, Sentence


class MegyesiRydinWriter(Writer):
    def sentence(self, sentence: Sentence, presentation: Presentation) -> str:
        phrases, parts = sentence.phrases, []
        heads = {phrase.head: [f"*{name}"] for phrase in phrases if (name := value_of(phrase, "Head"))}
        around: list[int] = []
        closed: set[int] = set()
        for kind, at in walk(sentence):
            if kind == WORD:
                word = sentence.tokens[at]
                parts += [*heads.get(at, ()), "+".join(filter(None, [form_of(word), tag_of(word)]))]
                continue
            label, function = phrases[at].label, value_of(phrases[at], "Func")
            if kind == OPEN:
                # The PPs that a subject took in stand within its braces, but after its NP.
                if label == "PP" and around and value_of(phrases[around[-1]], "Func") == "Subj":
                    parts += [f"{phrases[around[-1]].label}]"] * (around[-1] not in closed)
                    closed.add(around[-1])
                parts += [f"{{***{function}"] * bool(function) + [f"[{label}"]
                around.append(at)
            else:
                parts += [f"{label}]"] * (around.pop() not in closed) + [f"{function}***}}"] * bool(function)
        return " ".join(parts) + "\n"
