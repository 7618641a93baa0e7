"""Learning and suggesting on a chunked corpus: `python -m benchmarks.learning CORPUS [--start english] [RULE...]`.

Learns from the first nine tenths with the default options, and scores the grammar on the last tenth with the engine.
Then it removes each named rule from `english`, and reports how much of the lost F the best suggestion wins back.
"""

import argparse
import re
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from benchmarks.common import FOUR_LEVELS, FOUR_LEVELS_FOR_NLTK
from chunkwright.engine import Engine
from chunkwright.evaluation.scoring.scores import Scorer
from chunkwright.formats import read_corpus
from chunkwright.language import compile_text, files
from chunkwright.learning.learner import Learner, Options
from chunkwright.learning.start import Start
from chunkwright.learning.suggestions import GrammarText, report, suggest
from chunkwright.learning.writing import grammar_text
from chunkwright.model.corpus import Corpus

T = TypeVar("T")

PENN = {"ADV": "RB.*", "ADJ": "JJ.*", "CCONJ": "CC", "DET": "DT", "NUM": "CD", "NOUN": "NNS?", "PROPN": "NNPS?"}
PENN |= {"PRON": "PRP", "PART": "TO", "AUX": "MD", "VERB": "VB.*", "ADP": "IN"}
NLTK_CASCADE = re.sub(r"\w+", lambda name: PENN.get(name[0], name[0]), FOUR_LEVELS_FOR_NLTK)


def timed(title: str, work: Callable[[], T]) -> T:
    began, busy = time.perf_counter(), time.process_time()
    result = work()
    print(f"{title:<52}{time.perf_counter() - began:7.2f} s ({time.process_time() - busy:.2f} s of CPU)", flush=True)
    return result


def peak_memory() -> str:
    if sys.platform == "win32":
        return "not measured"
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return f"{peak / (1e6 if sys.platform == 'darwin' else 1e3):,.0f} MB"


def loaded(text: str) -> Engine:
    """As `chunkwright.load_grammar` does it."""
    engine = Engine(compile_text(text))
    engine.compile()
    return engine


def learning(corpus: Corpus, start: str | None) -> None:
    import nltk

    cut = len(corpus) * 9 // 10
    training, unseen = corpus.select(range(cut)), corpus.select(range(cut, len(corpus)))

    def learn() -> str:
        learner = Learner(training, Options(start=Start.load(start) if start else None))
        list(learner.learn())
        return grammar_text(learner)

    text = timed(f"learn from {len(training.word_ids):,} words", learn)
    print(f"peak memory: {peak_memory()}")
    cascade = compile_text(text)
    engine = timed("load the learned grammar", lambda: loaded(text))
    Engine(compile_text(FOUR_LEVELS)).parse(corpus)  # Loads the kernels.
    timed(
        f"parse {len(corpus.word_ids):,} words with its {len(cascade.rules):,} rules",
        lambda: engine.parse(corpus),
    )
    tagged = [[(word.form, word.readings[0].tag) for word in sentence.tokens] for sentence in corpus]
    timed("the same words with NLTK, four levels", lambda: list(map(nltk.RegexpParser(NLTK_CASCADE).parse, tagged)))
    print(f"F on the last tenth: {100 * Scorer(unseen).score(Engine(cascade).parse(unseen)).f1:.2f}")


def winning_back(scorer: Scorer, whole: GrammarText, name: str) -> None:
    span = next(rule.span for rule in whole.cascade.rules if rule.name == name)
    texts = {file: whole.text(file) for file in (whole.file, span.file)}
    texts[span.file] = texts[span.file][: span.start] + texts[span.file][span.end :]
    source = GrammarText(texts[whole.file], whole.file, {files.resolved(Path(file)): texts[file] for file in texts})
    found = timed(f"suggest without {name}", lambda: suggest(source, scorer, "chunks"))
    lost = scorer.score(Engine(whole.cascade).parse(scorer.corpus, "chunks")).f1 - found[0].was.f1
    gains = ", ".join(f"{100 * one.gain:+.2f}" for one in found[:3])
    print(f"  lost {100 * lost:.2f}; the top three gain {gains}; the best wins back {found[0].gain / lost:.0%}")
    print(*(f"  {line}" for line in report.changed_lines(found[0])), sep="\n", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus")
    parser.add_argument("rules", nargs="*", metavar="RULE")
    parser.add_argument("--start", metavar="GRAMMAR")
    parser.add_argument("--no-learning", action="store_true")
    arguments = parser.parse_intermixed_args()
    corpus = read_corpus(arguments.corpus)
    if not arguments.no_learning:
        learning(corpus, arguments.start)
    for name in arguments.rules:
        winning_back(Scorer(corpus), GrammarText.load("english"), name)


if __name__ == "__main__":
    main()
