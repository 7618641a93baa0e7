"""Other tools. For the four-level cascade, each function gives its seconds and the number of phrases found.

As a program, this is NLTK's run from file to file: python -m benchmarks.peers GRAMMAR INPUT OUTPUT
"""

import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path

LETTERS = {"ADV": "r", "ADJ": "j", "CCONJ": "c", "DET": "d", "NUM": "m", "NOUN": "n", "PROPN": "e", "PRON": "o"}
LETTERS |= {"PART": "t", "AUX": "x", "VERB": "v", "ADP": "p"}
# A capital opens a phrase and a digit closes it, so that a later level can take the phrase whole.
FOMA = """
define AP [A [r | j | c]+ 1];
define NP [N [d | m | n | e | o | AP]+ 2];
regex [r* j [c r* j]* @-> A ... 1] .o. [d* [m | AP]* [n | e]+ | o @-> N ... 2]
  .o. [t* x* v | x @-> V ... 3] .o. [p NP [c NP]* @-> P ... 4];
save stack cascade.fst
"""


def foma(tags: Sequence[Sequence[str]], folder: Path) -> tuple[float, int]:
    """One composed transducer over tags as single letters. Compiling it is not timed."""
    (folder / "cascade.foma").write_text(FOMA)
    (folder / "letters.txt").write_text("".join("".join(LETTERS.get(tag, "z") for tag in row) + "\n" for row in tags))
    subprocess.run(["foma", "-q", "-f", "cascade.foma"], cwd=folder, check=True, capture_output=True)
    times = []
    for _ in range(5):
        with (folder / "letters.txt").open() as source, (folder / "marked.txt").open("w") as result:
            started = time.perf_counter()
            subprocess.run(["flookup", "-i", "-x", "cascade.fst"], cwd=folder, stdin=source, stdout=result, check=True)
            times.append(time.perf_counter() - started)
    return min(times), sum(map((folder / "marked.txt").read_text().count, "ANVP"))


def spacy_matcher(tags: Sequence[Sequence[str]]) -> tuple[float, int]:
    """Noun phrases alone, since the Matcher has neither levels nor repeated groups. Making the Docs is not timed."""
    from spacy.matcher import Matcher
    from spacy.tokens import Doc
    from spacy.vocab import Vocab

    vocab = Vocab()
    docs = [Doc(vocab, words=list(row), pos=list(row)) for row in tags]
    matcher = Matcher(vocab)
    modifiers = [{"POS": "DET", "OP": "*"}, {"POS": {"IN": ["NUM", "ADJ"]}, "OP": "*"}]
    matcher.add(
        "NP", [[*modifiers, {"POS": {"IN": ["NOUN", "PROPN"]}, "OP": "+"}], [{"POS": "PRON"}]], greedy="LONGEST"
    )
    started = time.perf_counter()
    count = sum(len(matcher(doc)) for doc in docs)
    return time.perf_counter() - started, count


def spacy_parser(pipeline: str, sentences: Sequence[Sequence[str]]) -> float:
    """The parser and the layer that feeds it, on words that are already cut. Loading is not timed."""
    import spacy
    from spacy.tokens import Doc

    nlp = spacy.load(pipeline, enable=["tok2vec", "parser"])
    docs = [Doc(nlp.vocab, words=list(words)) for words in sentences]
    started = time.perf_counter()
    assert all(doc.has_annotation("DEP") for doc in nlp.pipe(docs))
    return time.perf_counter() - started


def nltk_file_to_file(grammar: str, source: Path, result: Path) -> None:
    import nltk

    def bracketed(node: object) -> str:
        if isinstance(node, nltk.Tree):
            return f"[{node.label()} {' '.join(map(bracketed, node))} {node.label()}]"
        return node[0]

    parser = nltk.RegexpParser(grammar)
    with source.open(encoding="utf-8") as lines, result.open("w", encoding="utf-8") as out:
        for line in lines:
            tree = parser.parse([nltk.str2tuple(word) for word in line.split()])
            out.write(" ".join(map(bracketed, tree)) + "\n")


if __name__ == "__main__":
    nltk_file_to_file(sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3]))
