"""Made-up chunked text, with some noise so that there is always something left to learn."""

import random

from chunkwright.formats import read_string

NOUNS, VERBS = ["dog", "cat", "idea", "Straße", 'a"b', "x\\y"], ["sees", "likes", "gives"]

GRAMMAR = """\
# A comment that must survive.
define Noun = NN | NNS;

level groups;
  np: DT? JJ* Noun+ -> NP;   # so must this one
  pronoun: PRP -> NP;
  vp: MD? <VB.*> -> VP;

level chunks;
  clause: "that" -> SBAR;
  pp: IN -> PP;

level later;
  pg: PP NP -> PG;
"""


def noun_group(dice):
    if dice.random() < 0.2:
        return "NP", [("it", "PRP")]
    words = [("the", "DT")] * (dice.random() < 0.7) + [("big", "JJ")] * dice.choice([0, 0, 1, 2])
    return "NP", [*words, (dice.choice(NOUNS), dice.choice(["NN", "NN", "NNS"]))]


def clause(dice):
    chunks = [noun_group(dice), ("VP", [("can", "MD")] * (dice.random() < 0.3) + [(dice.choice(VERBS), "VBZ")])]
    chunks += [noun_group(dice)] * (dice.random() < 0.8)
    return chunks + [("PP", [(dice.choice(["in", "on"]), "IN")]), noun_group(dice)] * (dice.random() < 0.5)


def conll(sentences=80, noise=0.0, seed=1, tag=lambda dice, tag: tag):
    dice, lines = random.Random(seed), []
    for _ in range(sentences):
        chunks = clause(dice) + ([("SBAR", [("that", "IN")]), *clause(dice)] if dice.random() < 0.4 else [])
        for label, words in chunks:
            label = dice.choice(["NP", "ADJP"]) if dice.random() < noise else label
            lines += [f"{form} {tag(dice, own)} {'BI'[at > 0]}-{label}" for at, (form, own) in enumerate(words)]
        lines += [". . O"] * (dice.random() < 0.7) + [""]
    return "\n".join(lines) + "\n"


def corpus(*arguments, **options):
    return read_string(conll(*arguments, **options), "conll", "made-up.conll")
