"""`greek-np` on ambiguous text that the engine has not seen, beside CG-3; and the full `greek` grammar.

python -m benchmarks.agreement GREEK_TREEBANK.conllu...

Each word gets every tag, case, gender and number that its form has anywhere in the files.
"""

import argparse
import subprocess
import tempfile
from collections import defaultdict
from itertools import product
from pathlib import Path

from benchmarks.common import best_of, cold_seconds, report, sentences_of
from chunkwright import language
from chunkwright.engine import Engine
from chunkwright.model.corpus import Corpus, CorpusBuilder
from chunkwright.model.words import Reading, Word

RUNS = 30
AGREEING = {"Case": ("Nom", "Gen", "Acc", "Voc"), "Gender": ("Masc", "Fem", "Neut"), "Number": ("Sing", "Plur")}
# The same narrowing by set unification. CG-3 builds no phrases, so it has less to do.
CG3 = f"""
DELIMITERS = "<<end>>" ;
LIST CGN = {" ".join(f"({' '.join(values)})" for values in product(*AGREEING.values()))} ;
LIST Det = DET ; LIST Adj = ADJ (VERB Part) ; LIST Noun = NOUN PROPN ; LIST Between = ADJ ADV NUM CCONJ ;
SECTION
SELECT Det + $$CGN IF (*1 Noun + $$CGN BARRIER (*) - Between) ;
SELECT Adj + $$CGN IF (*1 Noun + $$CGN BARRIER (*) - Between) ;
SELECT Noun + $$CGN IF (*-1 Det + $$CGN BARRIER (*) - Between) ;
SELECT Noun + $$CGN IF (-1 Adj + $$CGN) ;
SELECT Det + (Acc) IF (-1 (ADP)) ;
"""


def corpus_of(sentences: list[tuple[Word, ...]]) -> Corpus:
    builder = CorpusBuilder()
    for words in sentences:
        builder.add(words)
    return builder.build()


def ambiguous(sentences: list[tuple[Word, ...]]) -> list[tuple[Word, ...]]:
    readings: dict[str, dict[object, Reading]] = defaultdict(dict)
    for form, (reading, *_) in (word for words in sentences for word in words):
        readings[form.lower()].setdefault((reading.tag, *map(dict(reading.feats).get, AGREEING)), reading)
    return [tuple(Word(form, tuple(readings[form.lower()].values())) for form, _ in words) for words in sentences]


def cg3_seconds(sentences: list[tuple[Word, ...]]) -> float:
    def cohort(word: Word) -> str:
        lines = (f'\t"w" {each.tag} {" ".join(value for _, value in each.feats)}\n' for each in word.readings)
        return f'"<{word.form}>"\n' + "".join(lines)

    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "rules.cg3").write_text(CG3)
        text = "".join("".join(map(cohort, words)) + '"<<end>>"\n\t"end" END\n' for words in sentences)
        Path(folder, "input.cg").write_text(text, "utf-8")
        command = ["vislcg3", "-g", "rules.cg3", "-I", "input.cg", "-O", "output.cg"]
        return best_of(3, lambda: subprocess.run(command, cwd=folder, check=True))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("treebanks", nargs="+")
    plain = sentences_of(parser.parse_args().treebanks)
    sentences = ambiguous(plain)
    corpus = corpus_of(sentences)
    words = len(corpus.word_ids)
    print(f"{words:,} words, {sum(len(w.readings) for s in sentences for w in s) / words:.2f} readings a word")
    report("greek-np, ambiguous, empty tables", words, cold_seconds("greek-np", corpus, RUNS))
    split, times = len(corpus) * 3 // 4, []
    first, rest = corpus_of(sentences[:split]), corpus_of(sentences[split:])  # Two texts, which share no lexicon.
    for _ in range(RUNS):
        engine = Engine(language.load("greek-np"))
        engine.parse(first)
        times.append(best_of(1, lambda engine=engine, rest=rest: engine.parse(rest)))
    report("greek-np, the last quarter after the others", len(rest.word_ids), min(times))
    again = [corpus.select(range(len(corpus))) for _ in range(4)]
    report("greek-np, text that it has seen", words, best_of(4, lambda: engine.parse(again.pop())))
    report("vislcg3, file to file", words, cg3_seconds(sentences))
    report("greek, unambiguous, empty tables", words, cold_seconds("greek", corpus_of(plain), 2))


if __name__ == "__main__":
    main()
