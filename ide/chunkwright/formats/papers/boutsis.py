"""The Greek parser's notations: brackets such as `[np_nm … np_nm]`, and the numbered table of the paper's appendix."""

from collections import defaultdict

from chunkwright.formats.core.nesting import CLOSE, OPEN, WORD, walk
from chunkwright.formats.core.writer import Writer
from chunkwright.formats.papers.parts import form_of, lemma_of, tag_of, value_of
from chunkwright.model.sentences import Phrase, Presentation, Sentence

_CASES = {"Nom": "nm", "Gen": "ge", "Acc": "ac", "Dat": "da", "Voc": "vo"}
_STRUCTURES = {
    "SUBJ": "subj_{}",
    "PRED": "pred_{}",
    "OBJ": "compl_{}",
    "IOBJ": "ind_obj_{}",
    "GEN": "arg_{}",
    "COMP": "arg_{}",
    "PPARG": "pp_arg",
    "CLARG": "cl_arg",
    "CLSUBJ": "cl_subj",
}
_NOT_IN_THE_PAPER = ("SCONJ", "CCONJ")


def _label(phrase: Phrase) -> str:
    case = _CASES.get(value_of(phrase, "Case")) if phrase.label in ("NP", "ADJP") else None
    return phrase.label.lower() + (f"_{case}" if case else "")


def _steps(sentence: Sentence) -> list[tuple[int, int]]:
    return [(kind, at) for kind, at in walk(sentence) if kind == WORD or _is_shown(sentence.phrases[at])]


def _is_shown(phrase: Phrase) -> bool:
    return phrase.label not in _NOT_IN_THE_PAPER


class BoutsisWriter(Writer):
    def sentence(self, sentence: Sentence, presentation: Presentation) -> str:
        parts = [
            form_of(sentence.tokens[at])
            if kind == WORD
            else ("[{}" if kind == OPEN else "{}]").format(_label(sentence.phrases[at]))
            for kind, at in _steps(sentence)
        ]
        return " ".join(parts) + "\n"


class BoutsisTableWriter(Writer):
    """A row for each word and bracket, numbered within the sentence. A head's row points to its dependents' rows."""

    def sentence(self, sentence: Sentence, presentation: Presentation) -> str:
        numbers = {step: number for number, step in enumerate(_steps(sentence), 1)}
        structures = _structures(sentence, numbers)
        rows = []
        for (kind, at), number in numbers.items():
            if kind == WORD:
                word = sentence.tokens[at]
                cells = ["TOK", form_of(word), lemma_of(word), tag_of(word), *structures[at]]
            else:
                cells = ["SYN", ("[{}" if kind == OPEN else "/{}]").format(_label(sentence.phrases[at]))]
            rows.append("\t".join([f"REF<{number}>", *cells]) + "\n")
        return "".join(["\t(SENT\n", *rows, "\t)SENT\n"])


def _structures(sentence: Sentence, numbers: dict[tuple[int, int], int]) -> dict[int, list[str]]:
    """For each head, its relations, each with the largest phrase that the dependent heads."""
    largest = {phrase.head: index for index, phrase in reversed(list(enumerate(sentence.phrases))) if _is_shown(phrase)}
    found = defaultdict(list)
    for relation in sentence.relations:
        if relation.type == "NULLSUBJ":
            found[relation.args[0]].append("STRUCT<null_subj>")
        elif relation.type in _STRUCTURES and len(relation.args) == 2:
            dependent, head = relation.args
            if (index := largest.get(dependent)) is None:
                label, first, last = "tok", numbers[WORD, dependent], numbers[WORD, dependent]
            else:
                label, first, last = _label(sentence.phrases[index]), numbers[OPEN, index], numbers[CLOSE, index]
            found[head].append(f"STRUCT<{_STRUCTURES[relation.type].format(label)},{first},{last}>")
    return found
