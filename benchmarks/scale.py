"""Time and memory of `chunkwright parse` from one sentence to ten million words. Needs a Unix, for `wait4`.

python -m benchmarks.scale TAGGED_TEXT [--grammar english]

The long texts are made of the given one's sentences, each cut and joined to another, so that new phrases keep coming.
"""

import argparse
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.common import report, sentences_of

NEARLY_EVERYWHERE = "level l; A+ B -> X; A+ -> Y || _ B; A -> Z || C .* _; (A A)+ -> W || _ .* C;"


def run(*arguments: object) -> tuple[float, float]:
    """Seconds, and the peak of resident memory in MB."""
    started = time.perf_counter()
    command = [sys.executable, "-m", "chunkwright", "parse", *map(str, arguments)]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, command
    return time.perf_counter() - started, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def write_text(path: Path, sentences: list[list[str]], words: int) -> None:
    rng = random.Random(0)
    with path.open("w", encoding="utf-8") as out:
        while words > 0:
            first, second = rng.choices(sentences, k=2)
            lines = first[: rng.randint(1, len(first))] + second[rng.randrange(len(second)) :]
            out.write("".join(lines) + "\n")
            words -= len(lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("text")
    parser.add_argument("--grammar", default="english")
    arguments = parser.parse_args()
    sentences = [[f"{w.form}\t{w.readings[0].tag}\n" for w in words] for words in sentences_of([arguments.text])]
    with tempfile.TemporaryDirectory() as folder:
        text, grammar = Path(folder, "text.conll"), Path(folder, "nearly.cascade")
        write_text(text, sentences, 1)
        print(f"one sentence: {min(run(arguments.grammar, text)[0] for _ in range(7)):.2f} s")
        for words, jobs in ((1_000_000, 1), (10_000_000, 1), (10_000_000, 2)):
            write_text(text, sentences, words)
            seconds, memory = run(arguments.grammar, text, "--jobs", jobs)
            report(f"{words:,} words, --jobs {jobs}", words, seconds, f"{memory:.0f} MB" if jobs == 1 else "")
        grammar.write_text(NEARLY_EVERYWHERE)
        text.write_text("a\tA\n" * 20_000)
        print(f"a sentence of 20,000 words that four rules almost match everywhere: {run(grammar, text)[0]:.2f} s")


if __name__ == "__main__":
    main()
