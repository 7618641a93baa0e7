"""Whether one score really beats another: a paired bootstrap over sentences.

F is a ratio of sums, and errors within a sentence are not independent, so no formula gives its spread. Drawing whole
sentences needs neither (Koehn, "Statistical significance tests for machine translation evaluation", 2004).
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from chunkwright.evaluation.scoring.scores import Score


@dataclass(frozen=True, slots=True)
class Interval:
    """The gain in F, and the range that holds the middle 95 % of the resampled gains. `p` is two-sided."""

    gain: float
    low: float
    high: float
    p: float
    samples: int

    @property
    def real(self) -> bool:
        return self.low > 0 or self.high < 0

    def __str__(self) -> str:
        verdict = "a real difference" if self.real else "could be chance" if self.low < self.high else "no difference"
        return f"{100 * self.gain:+z.2f} (95 % interval {100 * self.low:+z.2f} to {100 * self.high:+z.2f}): {verdict}"


def bootstrap(score: Score, other: Score, beta: float = 1.0, samples: int = 2000, seed: int = 0) -> Interval:
    """How much `score` gains on `other`, when both are taken again on the same random draws of sentences."""
    gain = score.total.f(beta) - other.total.f(beta)
    if not (size := len(score.sentences)):
        return Interval(gain, gain, gain, 1.0, samples)
    # Sentences with the same counts are interchangeable, so it is enough to draw how many there are of each kind.
    kinds, counts = np.unique(np.hstack((score.sentences, other.sentences)), axis=0, return_counts=True)
    totals = np.random.default_rng(seed).multinomial(size, counts / size, samples) @ kinds
    gains = _f(totals[:, :3], beta) - _f(totals[:, 3:], beta)
    low, high = np.quantile(gains, (0.025, 0.975)).tolist()
    tail = min(int(np.count_nonzero(gains <= 0)), int(np.count_nonzero(gains >= 0)))
    return Interval(gain, low, high, min(1.0, 2 * (tail + 1) / (samples + 1)), samples)


def _f(totals: NDArray[np.int64], beta: float) -> NDArray[np.float64]:
    correct, found, gold = totals.T
    result: NDArray[np.float64] = (1 + beta**2) * correct / np.maximum(beta**2 * gold + found, 1e-12)
    return result
