"""Whole grammars on text that the engine has not seen, beside CG-3 and spaCy's parser.

python -m benchmarks.grammars NAME=TREEBANK.conllu...

NAME is a shipped grammar. In the ambiguous run, each word has every tag, case, gender and number that its form has
anywhere in the file. CG-3 runs beside `spanish`, with Apertium's Spanish grammar, and beside `greek-np`, with
comparable rules. spaCy runs wherever a pipeline for the language is installed.
"""

import argparse
import importlib.util
import subprocess
import tempfile
from collections import defaultdict
from itertools import product
from pathlib import Path

from benchmarks import peers
from benchmarks.common import best_of, cold_seconds, file_to_file, report, sentences_of
from chunkwright import language
from chunkwright.engine import Engine
from chunkwright.model.corpus import Corpus, CorpusBuilder
from chunkwright.model.words import Reading, Word

RUNS = 7
APERTIUM = Path("/usr/share/apertium/apertium-spa-cat/spa-cat")
PIPELINES = {"english": "en_core_web_sm", "german": "de_core_news_sm", "spanish": "es_core_news_sm"}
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


def apertium_seconds(sentences: list[tuple[Word, ...]]) -> float:
    """`cg-proc` alone, on what the analyser makes of the same words."""
    text = "".join(" ".join(word.form for word in words) + "\n" for words in sentences).encode()
    for command in (["apertium-destxt", "-n"], ["lt-proc", "-w", f"{APERTIUM}.automorf.bin"]):
        text = subprocess.run(command, input=text, capture_output=True, check=True).stdout
    command = ["cg-proc", "-w", f"{APERTIUM}.rlx.bin"]
    return best_of(3, lambda: subprocess.run(command, input=text, capture_output=True, check=True))


def measure(name: str, path: Path) -> None:
    plain = sentences_of([path])
    corpus, doubtful = corpus_of(plain), ambiguous(plain)
    words, rules = len(corpus.word_ids), len(language.load(name).rules)
    readings = sum(len(word.readings) for sentence in doubtful for word in sentence) / words
    ours = cold_seconds(name, corpus, RUNS)
    report(f"{name}, {rules} rules, {words:,} words", words, ours)
    unsure = cold_seconds(name, corpus_of(doubtful), RUNS)
    report(f"  with {readings:.2f} readings a word", words, unsure)
    engine = Engine(language.load(name))
    report("  text that it has seen", words, best_of(RUNS, lambda: engine.parse(corpus.select(range(len(corpus))))))
    with tempfile.TemporaryDirectory() as folder:
        report("  file to file", words, file_to_file(name, path, Path(folder), 3))
    if name in ("spanish", "greek-np"):
        theirs = apertium_seconds(plain) if name == "spanish" else cg3_seconds(doubtful)
        report("  CG-3, file to file", words, theirs, f"{theirs / unsure:.0f} x our time on ambiguous words")
    if name in PIPELINES and importlib.util.find_spec(PIPELINES[name]):
        theirs = peers.spacy_parser(PIPELINES[name], [[word.form for word in sentence] for sentence in plain])
        report("  spaCy's parser", words, theirs, f"{theirs / ours:.0f} x our time")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jobs", nargs="+", metavar="NAME=TREEBANK")
    for job in parser.parse_args().jobs:
        name, _, path = job.partition("=")
        measure(name, Path(path))


if __name__ == "__main__":
    main()
