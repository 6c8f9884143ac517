"""The default method: the penalty path of (5.1), followed by splitting steps.

1. Opening: a few exact steps at rho = 0, whose multiplier gives the lower bound.
2. Path: cheap tracking steps while rho grows, more slowly where the spectrum moves, to rank one.
3. Closing: if the bound is near the cost, exact steps at rho = 0 while they narrow the gap.

Roundings of the iterate are polished along the way. The search never feeds back into the
iteration, so ``raw_cost`` owes nothing to it.
"""

import math
from dataclasses import dataclass

import numpy as np

from qaptheory.arrays import Array
from qaptheory.problem.lifting import mat
from qaptheory.solvers.bounds import Bound
from qaptheory.solvers.face import TrackingProjector, exact_step_seconds, project_exactly
from qaptheory.solvers.monitor import Monitor
from qaptheory.solvers.options import Options, option
from qaptheory.solvers.reduction import reduce
from qaptheory.solvers.result import Result, Status
from qaptheory.solvers.rounding import assignment_of, nearest_permutation
from qaptheory.solvers.splitting import Splitting
from qaptheory.solvers.tabu import polish

EXACT_STEP = 1.0  # a short step favours the multiplier, a long one the iterate
PATH_STEP = 4.0
OPENING = 30  # exact steps
TRACKED_OPENING = 200  # the steps that stand in for them when time is short
ROUND_EVERY = 10
FIRST_RHO = 0.0005  # times sqrt(n)
FASTEST_GROWTH = 0.05  # of rho per step
DRIFT = 10  # a relative change of the objective weighs this many of ||W||_F
NEAR = 0.02  # the closing is tried on a gap within this share of mean cost less bound
CLOSING_GAIN = 0.5  # the closing goes on while two rounds shrink the gap by this factor
SLACK = 0.01  # the path ends when the penalty and the residual are below this


@dataclass(frozen=True)
class SplitOptions(Options):
    width: float = option(8.0, float)  # the block has at most width * n rows
    pace: float = option(0.005, float)  # rho waits while ||W||_F grows by this share per step
    max_iterations: int = option(5000, int)
    polish: bool = option(True, bool)

    def rows(self, n: int) -> int:
        return max(2, min(math.ceil(self.width * n), max(n * n // 3, 4 * n)))


def memory_bytes(n: int, options: SplitOptions) -> int:
    """Three p x p arrays of float32, and three of float64 while the bound is verified."""
    return (3 * 4 + 3 * 8) * n**4


def rough_seconds(n: int, options: SplitOptions) -> float:
    tracking_step = 1e-4 + 4e-11 * options.rows(n) * n**4 + 1e-7 * options.rows(n) ** 2
    return OPENING * exact_step_seconds(n) + 700 * tracking_step


class _Split:
    def __init__(
        self, monitor: Monitor, bound: Bound, options: SplitOptions, rng: np.random.Generator
    ) -> None:
        self.monitor, self.bound, self.options = monitor, bound, options
        self.rng, self.search_rng = rng.spawn(2)
        self.problem = reduce(monitor.instance)
        self.n = self.problem.n
        self.state = Splitting(self.problem, EXACT_STEP, np.float32)
        self.iterations = 0
        self.rho = 0.0
        self.raw = np.arange(self.n)

    def run(self) -> Status:
        exact = 2 * OPENING * exact_step_seconds(self.n) <= self.monitor.time_limit
        if exact:
            self._open()
        status = self._follow_path(delay=0 if exact else TRACKED_OPENING)
        if exact:
            self._close()
        return status

    def _open(self) -> None:
        for _ in range(OPENING):
            self._advance()
        self.bound.tighten(self.state)

    def _follow_path(self, delay: int) -> Status:
        state, options = self.state, self.options
        state.change_step(PATH_STEP)
        state.project = TrackingProjector(state.V, options.rows(self.n), self.rng)
        while self.iterations < options.max_iterations:
            norm, objective = state.norm, state.objective
            if self._advance():
                if self.bound.meets(self.monitor.instance.cost(self.raw)):
                    return Status.OPTIMAL
                if self.n - state.norm < SLACK and state.residual < SLACK:
                    return Status.CONVERGED
            if self.iterations >= delay and self.n - state.norm >= SLACK:
                self._raise_rho(norm, objective)
        return Status.ITERATION_LIMIT

    def _raise_rho(self, last_norm: float, last_objective: float) -> None:
        """The faster the iterate is still answering the present rho, the less rho grows."""
        state = self.state
        depth = abs(self.problem.offset - last_objective) or 1
        drift = abs(state.objective - last_objective) / depth
        motion = max(math.log(state.norm / last_norm), DRIFT * drift) / self.options.pace
        grown = self.rho * (1 + FASTEST_GROWTH * max(1 - motion, 0))
        # Past the cap, the penalty's concavity would outweigh the proximal term of a step.
        self.rho = min(max(grown, FIRST_RHO * math.sqrt(self.n)), state.norm / PATH_STEP)

    def _close(self) -> None:
        cost = self.monitor.best[0]
        gap = cost - self.bound.unrounded
        if gap > NEAR * (self.problem.offset - self.bound.unrounded):
            return
        self.state.change_step(EXACT_STEP)
        self.state.project = project_exactly
        gaps = [math.inf, math.inf]
        while not self.bound.meets(cost):
            for _ in range(ROUND_EVERY):
                self.monitor.check_time()
                self.state.advance()
            gaps.append(cost - self.bound.tighten(self.state))
            if not gaps[-1] < CLOSING_GAIN * gaps[-3]:
                return

    def _advance(self) -> bool:
        """One step. Returns whether the iterate was rounded and recorded."""
        self.monitor.check_time()
        self.state.advance(self.rho)
        self.iterations += 1
        if self.iterations > 1 and self.iterations % ROUND_EVERY:
            return False
        self._round()
        self._record()
        return True

    def _round(self) -> None:
        X = assignment_of(self.state.V)
        self.raw = nearest_permutation(X)
        self.monitor.offer(self.raw)
        if self.options.polish and not self.bound.meets(self.monitor.best[0]):
            start = self.raw if self.iterations % (2 * ROUND_EVERY) else self._sample(X)
            self.monitor.offer(polish(self.problem, start, self.search_rng))

    def _sample(self, X: Array) -> Array:
        """Round a random row of W: the assignment given one cell. It tells tied optima apart."""
        weights = X.ravel(order="F")
        cell = self.search_rng.choice(len(weights), p=weights / weights.sum())
        return nearest_permutation(mat(self.state.V[:, cell] @ self.state.V))

    def _record(self) -> None:
        state = self.state
        row = {
            "step": self.iterations,
            "rho": self.rho * self.problem.scale,
            "objective": state.objective,
            "penalty": max(self.n - state.norm, 0.0),
            "rank": len(state.V),
            "residual": state.residual,
            "cost": self.monitor.best[0],
        }
        self.monitor.record(row, state.V)


def split(monitor: Monitor, options: SplitOptions, rng: np.random.Generator) -> Result:
    instance = monitor.instance
    bound = Bound(instance)
    run = None
    with monitor.stoppable():
        run = _Split(monitor, bound, options, rng)
        monitor.status = run.run()
    if monitor.status is not Status.INTERRUPTED and bound.meets(monitor.best[0]):
        monitor.status = Status.OPTIMAL
    return monitor.result(
        {"iterations": run.iterations if run else 0},
        raw_cost=instance.cost(run.raw) if run else None,
        lower_bound=bound.value,
    )
