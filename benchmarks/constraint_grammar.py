"""An imported Constraint Grammar beside vislcg3, both as whole processes; then the time from an edit to the new result.

python -m benchmarks.constraint_grammar GRAMMAR.rlx INPUT.cg [--copies 5]
"""

import argparse
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.common import best_of, in_turns, report
from chunkwright import formats, language
from chunkwright.engine import Engine
from chunkwright.engine.run.cascade import KERNELS
from chunkwright.language.importing import import_file
from chunkwright.language.lowering.reuse import Reuse
from chunkwright.model.collector import relax_collector


def readings(stream: Path) -> list[set[frozenset[str]]]:
    cohorts = re.split(r'(?m)^(?="<)', stream.read_text("utf-8"))[1:]
    return [{frozenset(reading.split()) for reading in re.split(r'\n\t(?=")', cohort)} for cohort in cohorts]


def processes(grammar: Path, cascade: Path, text: Path) -> None:
    ours, theirs = text.with_name("ours.cg"), text.with_name("theirs.cg")
    commands = (
        [sys.executable, "-m", "chunkwright", "parse", cascade, text, "--to", "cg3", "-o", ours],
        ["vislcg3", "-g", grammar, "-I", text, "-O", theirs],
    )
    own, peer = in_turns(3, *[lambda it=it: best_of(1, lambda: subprocess.run(it, check=True)) for it in commands])
    pairs = list(zip(readings(ours), readings(theirs), strict=True))
    same = f"{100 * sum(one == other for one, other in pairs) / len(pairs):.3f} % of {len(pairs):,} cohorts the same"
    report("chunkwright parse", len(pairs), own, f"{peer / own:.1f} x vislcg3; {same}")
    report("vislcg3", len(pairs), peer)


def edits(path: Path, source: Path) -> None:
    """Every twentieth rule gets one more condition, or every other time a new rule after it. The edits add up."""
    text, reuse = path.read_text("utf-8"), Reuse()
    engine = Engine(language.analyse(text, str(path), reuse=reuse).cascade)
    corpus = formats.read_corpus(source, formats.ReadOptions().of(engine.cascade.presentation))
    engine.parse(corpus)
    times = []
    for number in range(len(engine.cascade.rules) // 20):
        end = engine.cascade.rules[20 * number + number // 2].span.end - 1
        more = f"; x='n' -> remove x || 'pr' _ 'x{number}'" if number % 2 else f" unless _ 'x{number}'"
        text, started = text[:end] + more + text[end:], time.perf_counter()
        engine = Engine(language.analyse(text, str(path), reuse=reuse).required(), engine)
        engine.parse(corpus)
        times.append(1000 * (time.perf_counter() - started))
    words = f"{len(corpus.word_ids):,} words, {len(times)} edits"
    print(f"edit to new result, {words}: median {statistics.median(times):.0f} ms, worst {max(times):.0f} ms")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("grammar", type=Path)
    parser.add_argument("input", type=Path)
    parser.add_argument("--copies", type=int, default=5)
    options = parser.parse_args()
    relax_collector()
    KERNELS.awaited()
    with tempfile.TemporaryDirectory() as folder:
        cascade, text = Path(folder, "imported.cascade"), Path(folder, "input.cg")
        cascade.write_text(import_file(options.grammar).text, "utf-8")
        text.write_bytes(options.input.read_bytes() * options.copies)
        processes(options.grammar, cascade, text)
        edits(cascade, options.input)


if __name__ == "__main__":
    main()
