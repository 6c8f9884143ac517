"""The search for the worst case.

It moves a sampler's random draws, not its point. So it needs no gradient and no knowledge of the
point's shape, and it never leaves the set that the sampler builds.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import gammaincinv, log_ndtr, ndtr

from qaptheory.arrays import Array
from qaptheory.claims.comparing import Probe, severity

FIRST_STEP, LEAST_STEP = 0.3, 1e-12
# The step stays put when one move in five succeeds.
GROWTH, DECAY = 1.8, 1.8**-0.25


class TapedGenerator(np.random.Generator):
    """A generator whose continuous draws are read off a tape of standard normal numbers.

    Discrete draws come from ``seed``, so they stay the same when the tape is changed.
    A tape that runs out is lengthened from ``source``.
    """

    def __init__(self, seed: int, tape: Array, source: np.random.Generator) -> None:
        super().__init__(np.random.PCG64(seed))
        self.tape, self.used, self._source = tape, 0, source

    def _read(self, size: Any, *parameters: Any) -> Any:
        if size is None:
            size = np.broadcast_shapes(*map(np.shape, parameters)) if parameters else ()
        start = self.used
        self.used += math.prod(size) if np.iterable(size) else int(size)
        if self.used > len(self.tape):
            more = self._source.standard_normal(self.used - len(self.tape))
            self.tape = np.concatenate([self.tape, more])
        return self.tape[start : self.used].reshape(size).copy()[()]

    def standard_normal(self, size: Any = None) -> Any:  # type: ignore[override]
        return self._read(size)

    def normal(self, loc: Any = 0.0, scale: Any = 1.0, size: Any = None) -> Any:
        return loc + scale * self._read(size, loc, scale)

    def random(self, size: Any = None) -> Any:  # type: ignore[override]
        return self.uniform(size=size)

    def uniform(self, low: Any = 0.0, high: Any = 1.0, size: Any = None) -> Any:
        share = np.minimum(ndtr(self._read(size, low, high)), 1 - 2**-53)
        return low + np.subtract(high, low) * share

    def exponential(self, scale: Any = 1.0, size: Any = None) -> Any:
        return -log_ndtr(self._read(size, scale)) * scale

    def dirichlet(self, alpha: Any, size: Any = None) -> Any:
        shape = (*(() if size is None else np.atleast_1d(size)), len(alpha))
        weights = np.maximum(gammaincinv(alpha, self.random(shape)), np.finfo(float).tiny)
        return weights / weights.sum(axis=-1, keepdims=True)


Experiment = Callable[[np.random.Generator], Probe]


@dataclass(frozen=True, slots=True)
class Trial:
    """A probe, with the draws that led to it."""

    probe: Probe
    seed: int
    tape: Array


def _play(experiment: Experiment, seed: int, tape: Array, rng: np.random.Generator) -> Trial:
    taped = TapedGenerator(seed, tape, rng)
    probe = experiment(taped)
    return Trial(probe, seed, taped.tape[: taped.used])


def draw(experiment: Experiment, rng: np.random.Generator) -> Trial:
    """Run the experiment on fresh draws."""
    return _play(experiment, int(rng.integers(2**63)), np.empty(0), rng)


def climb(
    experiment: Experiment,
    start: Trial,
    steps: int,
    rng: np.random.Generator,
    allowed: Callable[[Probe], bool] = lambda probe: True,
) -> Iterator[Probe]:
    """Raise the ratio by a (1+1) evolution strategy, and yield each allowed probe on the way."""
    best, step = start, FIRST_STEP
    for _ in range(steps if start.tape.size else 0):
        smooth = rng.random() < 0.7
        tape = _nudged(best.tape, step, rng) if smooth else _thinned(best.tape, rng)
        if not tape.any():
            continue
        try:
            with np.errstate(divide="raise", invalid="raise"):
                trial = _play(experiment, best.seed, tape, rng)
        except (FloatingPointError, ZeroDivisionError):
            continue  # Exact zeros made a case that real draws never do, such as 0 / |0|.
        admitted = allowed(trial.probe)
        better = admitted and severity(trial.probe) > severity(best.probe)
        if better:
            best = trial
        if smooth:
            step = min(step * (GROWTH if better else DECAY), 1.0)
            step = step if step > LEAST_STEP else FIRST_STEP
        if admitted:
            yield trial.probe


def _nudged(tape: Array, step: float, rng: np.random.Generator) -> Array:
    """Move every draw a little; half of the time, only those that are not zero."""
    move = step * rng.standard_normal(tape.size)
    return tape + (move * (tape != 0) if rng.random() < 0.5 else move)


def _thinned(tape: Array, rng: np.random.Generator) -> Array:
    """Set some draws to zero or make them equal: worst cases tend to be sparse and symmetric."""
    chosen = rng.random(tape.size) < rng.random() ** 3
    chosen[rng.integers(tape.size)] = True
    return np.where(chosen, 0.0 if rng.random() < 0.7 else rng.choice(tape), tape)
