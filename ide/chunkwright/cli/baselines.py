"""Where the commands keep and look for a grammar's baseline."""

from pathlib import Path

from chunkwright import language
from chunkwright.evaluation.regression.baselines import Baseline, baseline_path
from chunkwright.language.files import is_file


def home_of(grammar: str) -> Path:
    """The path after which a grammar's baseline and history are named.

    A shipped grammar's folder is not the user's, and NAME.baseline here may belong to a copy of that grammar.
    """
    path = language.locate(grammar)
    return path if is_file(Path(grammar)) else Path(f"shipped-{path.name}")


def baseline_of(grammar: str) -> Baseline | None:
    path = language.locate(grammar)
    return Baseline.load(path, baseline_path(home_of(grammar))) or Baseline.load(path)
