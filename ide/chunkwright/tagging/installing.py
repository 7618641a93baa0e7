"""Installs spaCy and its pipeline for a language beside Chunkwright, with pip. Only a user's request leads here."""

import os
import subprocess
import sys
from collections import deque
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

from chunkwright.model.errors import Progress, input_error
from chunkwright.tagging.conventions import CODES
from chunkwright.tagging.installed import PIPELINES

INDEX_VARIABLE = "CHUNKWRIGHT_PIPELINE_INDEX"


def install_pipeline(
    language: str, index: str | None = None, progress: Progress | None = None, say: Callable[[str], object] = str
) -> str:
    """Gives the pipeline's name. `say` is told each line that pip writes.

    The pipelines are not in pip's usual index, where anyone could take their names. So spaCy fetches them itself,
    unless the user names an `index` that has them.
    """
    if (name := PIPELINES.get(CODES.get(language.lower(), language.lower()))) is None:
        raise input_error(f"there is no pipeline for {language}; there are for {', '.join(PIPELINES)}")
    with TemporaryDirectory() as folder:
        constraints = Path(folder, "constraints.txt")  # Numba works with few versions of NumPy.
        constraints.write_text(f"numpy=={version('numpy')}\n", encoding="utf-8")
        pip = ["pip", "install", "--disable-pip-version-check", "--no-input", f"--constraint={constraints}"]
        if index := index or os.environ.get(INDEX_VARIABLE):
            steps = [[*pip, f"--index-url={index}", "spacy>=3.7", name]]
        else:
            steps = [[*pip, "spacy>=3.7"], ["spacy", "download", name]]
        _run(steps, name, progress, say)
    return name


def _run(steps: list[list[str]], name: str, progress: Progress | None, say: Callable[[str], object]) -> None:
    for done, step in enumerate(steps):
        last: deque[str] = deque(maxlen=3)
        command = [sys.executable, "-P", "-m", *step]
        with subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors="replace"
        ) as process:
            try:
                for count, line in enumerate(filter(None, map(str.strip, process.stdout or ())), 1):
                    last.append(line[:300])
                    say(line)
                    if progress:  # pip does not tell how much is left.
                        progress((done + count / (count + 40)) / len(steps))
            except BaseException:
                process.terminate()
                raise
        if process.returncode:
            raise input_error(f"{name} could not be installed. {step[0]} said: {' '.join(last)}")
