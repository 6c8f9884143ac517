"""Split's last stage: a proof that the best permutation is optimal, if the relaxation is tight.

The steps at rho = 0 start again, from that permutation and the opening's multiplier. If the
permutation solves the relaxation, W stays near it and the multiplier becomes its certificate.
If not, W leaves it for something cheaper, and the attempt ends.
"""

import math

import numpy as np

from qaptheory.solvers.bounds import Bound
from qaptheory.solvers.monitor import Monitor
from qaptheory.solvers.path import Path
from qaptheory.solvers.tracking import Tracker

NEAR = 0.03  # tried if the opening's objective is within this share of mean cost less best cost
STEP = 1.0
ROUND = 50  # steps between two looks at the bound
GAIN = 0.7  # it goes on while two rounds shrink the gap by this factor


class Closing:
    def __init__(self, opened: Path, rng: np.random.Generator) -> None:
        self._problem, self._fork, self._objective = opened.problem, opened.fork(), opened.objective
        self._half, self._rng = opened.tracker.top, rng
        self._path: Path | None = None
        self._steps = 0
        self._gaps = [math.inf, math.inf]

    def advance(self, monitor: Monitor, bound: Bound) -> bool:
        """Take a step, and say whether another is worth taking."""
        cost, permutation = monitor.best
        if bound.meets(cost):
            return False
        if self._path is None:
            if cost - self._objective > NEAR * (self._problem.offset - cost):
                return False
            fork, half = self._fork, self._half
            V = (fork.cells.weight * fork.cells.used_by(permutation))[None]
            tracker = Tracker(fork.cells, np.vstack([V, fork.block]), half, half, True, self._rng)
            self._path = Path(self._problem, fork, V, STEP, tracker).begin(monitor.check_time)
        self._path.advance(0.0, monitor.check_time)
        self._steps += 1
        if self._steps % ROUND:
            return True
        self._gaps.append(cost - bound.tighten(self._path))
        return 0 < self._gaps[-1] < GAIN * self._gaps[-3]
