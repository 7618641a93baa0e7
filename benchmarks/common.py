"""What the benchmarks share: the four-level cascade, long texts, a clock, and a table."""

import gc
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from pathlib import Path

from chunkwright import formats, language
from chunkwright.engine import Engine
from chunkwright.engine.run.cascade import KERNELS
from chunkwright.language.rules import Group
from chunkwright.model.corpus import Corpus
from chunkwright.model.words import Word

FOUR_LEVELS = """
level ap; ADV* ADJ (CCONJ ADV* ADJ)* -> AP;
level np; DET* (NUM | AP)* (NOUN | PROPN)+ | PRON -> NP;
level vg; PART* AUX* VERB | AUX -> VG;
level pp; ADP NP (CCONJ NP)* -> PP;
"""
FOUR_LEVELS_FOR_NLTK = """
AP: {<ADV>*<ADJ>(<CCONJ><ADV>*<ADJ>)*}
NP: {<DET>*<NUM|AP>*<NOUN|PROPN>+|<PRON>}
VG: {<PART>*<AUX>*<VERB>|<AUX>}
PP: {<ADP><NP>(<CCONJ><NP>)*}
"""


def sentences_of(paths: Iterable[str | Path]) -> list[tuple[Word, ...]]:
    return [sentence.tokens for path in paths for sentence in formats.read_corpus(path)]


def repeated(corpus: Path, words: int, folder: str) -> Path:
    """A file in that folder, with as many copies of the corpus as come nearest to so many words."""
    copies = max(1, round(words / len(formats.read_corpus(corpus).word_ids)))
    path = Path(folder) / corpus.name
    path.write_bytes((corpus.read_bytes() + b"\n") * copies)
    return path


def user_folders(folder: str) -> dict[str, str]:
    """Environment variables that keep the window away from the user's own settings."""
    return {f"XDG_{name}_HOME": folder for name in ("CONFIG", "DATA", "STATE")}


def best_of(runs: int, work: Callable[[], object]) -> float:
    """The shortest wall-clock time."""
    times = []
    for _ in range(runs):
        gc.collect()
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


def in_turns(rounds: int, *timings: Callable[[], float]) -> list[float]:
    """The best of each. They take turns, since a shared machine's speed drifts."""
    return [min(times) for times in zip(*[[timing() for timing in timings] for _ in range(rounds)], strict=True)]


def cold_seconds(grammar: str, corpus: Corpus, runs: int = 5) -> float:
    """With a new engine each time, which compiles the grammar and builds its automata. Each label is then counted."""
    KERNELS.awaited()
    cascade = language.compile_text(grammar) if ";" in grammar else language.load(grammar)
    labels = {action.label for rule in cascade.rules for action in rule.actions if isinstance(action, Group)}
    Engine(cascade).parse(corpus)
    return best_of(runs, lambda: sum(map(Engine(cascade).parse(corpus).count, labels)))


def file_to_file(grammar: Path | str, source: Path, folder: Path, runs: int = 5) -> float:
    """A whole process, which writes `ours.txt` there."""
    command = [sys.executable, "-m", "chunkwright", "parse", grammar, source, "-o", folder / "ours.txt"]
    return best_of(runs, lambda: subprocess.run(command, check=True))


def report(name: str, words: int, seconds: float, note: str = "") -> None:
    print(f"{name:52} {seconds:8.3f} s {words / seconds / 1e6:8.3f} M words/s   {note}", flush=True)
