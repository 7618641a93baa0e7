"""Small grammars and corpora for the tests of evaluation."""

from chunkwright.engine import Engine
from chunkwright.evaluation.scoring.scores import Scorer
from chunkwright.formats import read_string
from chunkwright.language import compile_text


def engine(text):
    return Engine(compile_text(text))


def nested_gold(*lines):
    return Scorer(read_string("\n".join(lines), "tagged-brackets"))


def chunk_gold(*lines):
    return Scorer(read_string("\n".join(lines), "tagged-brackets"), outermost=True)


def treebank(*sentences):
    """Each word is written `form/TAG/head/label`."""
    blocks = []
    for sentence in sentences:
        words = enumerate((word.split("/") for word in sentence.split()), 1)
        blocks += [
            "".join(f"{n}\t{form}\t_\t{tag}\t_\t_\t{head}\t{rel}\t_\t_\n" for n, (form, tag, head, rel) in words)
        ]
    return read_string("\n".join(blocks) + "\n", "conllu")


def score(grammar, scorer):
    parser = engine(grammar)
    return scorer.score(parser.parse(scorer.corpus), parser.cascade)


def triple(counts):
    return counts.correct, counts.found, counts.gold
