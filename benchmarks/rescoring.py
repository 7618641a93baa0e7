"""Times a new score after an edit to one rule; and the search for an order.

python -m benchmarks.rescoring GOLD [--grammar spanish] [--upto LEVEL] [--swaps N]

Each rule is edited in turn, and the time runs from the new text to the figures by label and by rule. The goal is
150 ms for `spanish` on a treebank of 37,000 words. NLTK's time is for the four-level cascade on the same words.
"""

import argparse
import random
import statistics
import time
from itertools import combinations

import nltk

from benchmarks.common import FOUR_LEVELS_FOR_NLTK
from chunkwright import language
from chunkwright.engine import Engine
from chunkwright.engine.run.cascade import KERNELS
from chunkwright.evaluation.gold.annotation import read_gold
from chunkwright.evaluation.order.move_text import moved
from chunkwright.evaluation.order.moves import LevelSwap
from chunkwright.evaluation.order.search import OrderSearch
from chunkwright.evaluation.scoring.scores import Scorer
from chunkwright.language import files
from chunkwright.language.lowering.reuse import Reuse
from chunkwright.language.syntax.lexer import tokens
from chunkwright.model.collector import relax_collector

# The cascade is written for UD tags. These are the ones that Penn tags stand for, by their first two letters.
UD_TAGS = {"RB": "ADV", "JJ": "ADJ", "CC": "CCONJ", "DT": "DET", "CD": "NUM", "NN": "NOUN", "PR": "PRON"}
UD_TAGS |= {"TO": "PART", "MD": "AUX", "VB": "VERB", "IN": "ADP"}


def nltk_seconds(corpus):
    parser = nltk.RegexpParser(FOUR_LEVELS_FOR_NLTK)
    tags = {} if corpus.format == "conllu" else UD_TAGS
    sentences = [[(form, tags.get(own[0].tag[:2], own[0].tag)) for form, own in each.tokens] for each in corpus]
    started = time.perf_counter()
    for sentence in sentences:
        parser.parse(sentence)
    return time.perf_counter() - started


def edited(text, rule):
    """The text with one more alternative in this rule's pattern, so that its level must be compiled and run again."""
    name, colon, *_ = tokens(text[rule.span.start : rule.span.end])
    at = rule.span.start + (colon.end if name.kind == "name" and colon.text == ":" else 0)
    return f"{text[:at]} <FW> <FW> | {text[at:]}"


def rescoring(text, engine, scorer, upto):
    levels = engine.cascade.levels[: engine.levels_through(upto)]
    wholes, scorings, reuse = [], [], Reuse()
    language.analyse(text, engine.cascade.file, reuse=reuse)  # As the window has done before any edit.
    for rule in [rule for level in levels for rule in level.rules if rule.span.file == engine.cascade.file]:
        started = time.perf_counter()
        cascade = language.analyse(edited(text, rule), engine.cascade.file, reuse=reuse).cascade
        analysis = Engine(cascade, engine).parse(scorer.corpus, upto)
        parsed = time.perf_counter()
        scorer.score(analysis, cascade).as_json()
        wholes.append(time.perf_counter() - started)
        scorings.append(time.perf_counter() - parsed)
    return wholes, scorings


def undo_swaps(text, engine, scorer, upto, count):
    f1 = scorer.score(engine.parse(scorer.corpus, upto)).f1
    levels = [level for level in engine.cascade.levels if level.span.file == engine.cascade.file]
    swaps = [LevelSwap(a.name, b.name) for a, b in combinations(levels, 2)]
    random.Random(0).shuffle(swaps)
    for swap in swaps:
        swapped = moved(text, engine.cascade, swap)
        fallen = scorer.score(Engine(swapped.cascade, engine).parse(scorer.corpus, upto)).f1
        if count and fallen < f1:
            count -= 1
            started, search = time.perf_counter(), OrderSearch(swapped.text, Engine(swapped.cascade), scorer, upto)
            best = [f"{own.move} gives {100 * own.counts.f1:.2f}" for own in search.run()[:1]] or ["nothing helps"]
            took = f"{search.tried} moves in {time.perf_counter() - started:.0f} s"
            print(f"{swap}: F {100 * f1:.2f} falls to {100 * fallen:.2f}; {best[0]}; {took}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("gold")
    parser.add_argument("--grammar", default="spanish")
    parser.add_argument("--upto")
    parser.add_argument("--swaps", type=int, default=1, help="how many swaps of two levels the search has to undo")
    options = parser.parse_args()
    relax_collector()
    KERNELS.awaited()
    path = language.locate(options.grammar)
    text, engine, scorer = files.read(path), Engine(language.load(path)), Scorer(read_gold(options.gold))
    scorer.score(engine.parse(scorer.corpus, options.upto))
    wholes, scorings = rescoring(text, engine, scorer, options.upto)
    median, worst = statistics.median(wholes), max(wholes)
    print(f"{len(scorer.corpus.word_ids):,} words, {len(wholes)} edits")
    times = f"median {1000 * median:.0f} ms, second worst {1000 * sorted(wholes)[-2]:.0f} ms"
    print(f"edit to new score: {times}, worst {1000 * worst:.0f} ms")
    first = wholes[: len(engine.cascade.levels[0].rules)]
    print(f"in the first level: median {1000 * statistics.median(first):.0f} ms, worst {1000 * max(first):.0f} ms")
    print(f"of which scoring: median {1000 * statistics.median(scorings):.0f} ms")
    seconds = nltk_seconds(scorer.corpus)
    print(f"NLTK: {seconds:.2f} s, {seconds / median:.1f} times the median, {seconds / worst:.1f} times the worst")
    if options.swaps:
        undo_swaps(text, engine, scorer, options.upto, options.swaps)


if __name__ == "__main__":
    main()
