"""The four-level cascade beside foma, NLTK and spaCy; then with a gazetteer, and with contexts and relations.

python -m benchmarks.speed TREEBANK.conllu... [--times 5]
"""

import argparse
import importlib.util
import random
import re
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numba
import numpy as np

from benchmarks import peers
from benchmarks.common import (
    FOUR_LEVELS,
    FOUR_LEVELS_FOR_NLTK,
    best_of,
    cold_seconds,
    file_to_file,
    in_turns,
    report,
    sentences_of,
)
from chunkwright import formats, language
from chunkwright.engine import Engine
from chunkwright.language.rules import Cascade
from chunkwright.model.corpus import Corpus, CorpusBuilder

RELATIONS = """
relation SUBJ(dependent, head) = nsubj;
relation OBJ(dependent, head) = obj;
level functions in order;
  v=VG -> relate SUBJ(s, v) || s=NP no(VG)* _ if agree(Number: s, v);
  o=NP[!SUBJ.dependent] -> relate OBJ(o, v) || v=VG ADV* _;
"""


@numba.njit
def bare_walk(classes: np.ndarray, table: np.ndarray) -> int:
    state = 0
    for _ in range(4):
        for symbol in classes:
            state = table[state, symbol]
    return state


def in_memory(corpus: Corpus, tags: list[list[str]], folder: Path) -> None:
    words, found = len(corpus.word_ids), peers.foma(tags, folder)[1]
    ours, theirs = in_turns(4, lambda: cold_seconds(FOUR_LEVELS, corpus), lambda: peers.foma(tags, folder)[0])
    phrases = len(Engine(language.compile_text(FOUR_LEVELS)).parse(corpus).phrase_table().start)
    report("in memory, empty tables", words, ours, f"{phrases:,} phrases; {theirs / ours:.1f} x foma")
    report("foma's flookup", words, theirs, f"{found:,} phrases")
    if importlib.util.find_spec("spacy"):
        seconds, found = peers.spacy_matcher(tags)
        report("spaCy's Matcher, noun phrases only", words, seconds, f"{found:,} phrases")
    classes, table = corpus.word_ids % 16, np.random.default_rng(0).integers(0, 16, (16, 16), np.int32)
    report("four bare table walks (the limit)", words, best_of(5, lambda: bare_walk(classes, table)))


def against_nltk(corpus: Corpus, source: Path, folder: Path) -> float:
    """Both as whole processes, start-up included. Gives NLTK's seconds."""
    (folder / "four.cascade").write_text(FOUR_LEVELS)
    command = [sys.executable, "-m", "benchmarks.peers", FOUR_LEVELS_FOR_NLTK, source, folder / "theirs.txt"]
    ours, theirs = in_turns(
        4,
        lambda: file_to_file(folder / "four.cascade", source, folder),
        lambda: best_of(1, lambda: subprocess.run(command, check=True)),
    )
    counts = [
        len(re.findall(r"\[(?:AP|NP|VG|PP) ", (folder / name).read_text("utf-8")))
        for name in ("ours.txt", "theirs.txt")
    ]
    report("file to file", len(corpus.word_ids), ours, f"{counts[0]:,} phrases; {theirs / ours:.1f} x NLTK")
    report("NLTK's RegexpParser, file to file", len(corpus.word_ids), theirs, f"{counts[1]:,} phrases")
    return theirs


def with_gazetteer(corpus: Corpus, source: Path, folder: Path) -> None:
    """Its entries are the text's own runs of proper nouns, and made-up runs of the same words."""
    rng, runs = random.Random(0), set()
    for sentence in corpus.select(range(min(len(corpus), 12_000))):
        named = [
            word.form if word.readings[0].tag == "PROPN" and word.form.isalpha() else "\n" for word in sentence.tokens
        ]
        runs |= {run.strip() for run in " ".join(named).split("\n")} - {""}
    names = sorted({name for run in runs for name in run.split()})
    while len(runs) < 100_000:
        runs.add(" ".join(rng.choices(names, k=rng.randint(2, 4))))
    (folder / "names.txt").write_text("\n".join(sorted(runs)), "utf-8")
    grammar = folder / "names.cascade"
    grammar.write_text('list Names from "names.txt";' + FOUR_LEVELS.replace("level ap;", "level ap; Names -> NAME;"))
    started = time.perf_counter()
    engine = Engine(language.load(grammar))
    engine.compile()
    print(f"a gazetteer of {len(runs):,} entries loads in {time.perf_counter() - started:.2f} s")

    def parse_seconds(cascade: Cascade) -> float:
        engine = Engine(cascade)
        engine.compile()
        return best_of(1, lambda: engine.parse(corpus))

    cascades, files = (language.compile_text(FOUR_LEVELS), engine.cascade), (folder / "four.cascade", grammar)
    for name, (without, seconds) in (
        ("in memory", in_turns(10, *[partial(parse_seconds, each) for each in cascades])),
        ("file to file", in_turns(5, *[partial(file_to_file, each, source, folder, 1) for each in files])),
    ):
        report(
            f"with the gazetteer, {name}", len(corpus.word_ids), seconds, f"{seconds / without:.2f} x the time without"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("treebanks", nargs="+")
    parser.add_argument("--times", type=int, default=5)
    arguments = parser.parse_args()
    sentences, builder = sentences_of(arguments.treebanks) * arguments.times, CorpusBuilder()
    for words in sentences:
        builder.add(words)
    corpus, tags = builder.build(), [[word.readings[0].tag for word in words] for words in sentences]
    print(f"{len(corpus.word_ids):,} words")
    with tempfile.TemporaryDirectory() as name:
        folder, source = Path(name), Path(name, "tagged.txt")
        lines = (
            " ".join(re.sub(r"[\s\\/\[\]|]", "_", word.form) + "/" + word.readings[0].tag for word in words)
            for words in sentences
        )
        source.write_text("\n".join(lines) + "\n", "utf-8")
        assert len(formats.read_corpus(source).word_ids) == len(corpus.word_ids)
        in_memory(corpus, tags, folder)
        nltk = against_nltk(corpus, source, folder)
        with_gazetteer(corpus, source, folder)
        seconds = cold_seconds(FOUR_LEVELS + RELATIONS, corpus, 10)
        report("with contexts and relations, in memory", len(corpus.word_ids), seconds, f"{nltk / seconds:.1f} x NLTK")
        (folder / "relations.cascade").write_text(FOUR_LEVELS + RELATIONS)
        seconds = file_to_file(folder / "relations.cascade", source, folder, 20)
        report(
            "with contexts and relations, file to file", len(corpus.word_ids), seconds, f"{nltk / seconds:.1f} x NLTK"
        )


if __name__ == "__main__":
    main()
