"""The default method: the penalty path of (5.1), followed by splitting steps.

1. Opening: a few exact steps at rho = 0, whose multiplier gives the lower bound.
2. Path: cheap tracking steps while rho grows, until W has rank one.
3. Restarts: while the paths' ends are beaten by a polished rounding, narrower and quicker paths
   from random sketches of an iterate of high rank.
4. Closing: if the bound is near the cost, exact steps at rho = 0 while they narrow the gap.

Roundings of the iterate are polished along the way. The search never moves the iterate and can
only spare restarts, so it never lowers ``raw_cost``, the least cost among the paths' rounded ends.
"""

import math
from dataclasses import dataclass

import numpy as np

from qaptheory.arrays import Array
from qaptheory.problem.lifting import mat
from qaptheory.solvers import schedule
from qaptheory.solvers.bounds import Bound
from qaptheory.solvers.face import TrackingProjector, exact_step_seconds, project_exactly
from qaptheory.solvers.monitor import Monitor
from qaptheory.solvers.options import Options, option
from qaptheory.solvers.reduction import reduce
from qaptheory.solvers.result import Result, Status
from qaptheory.solvers.rounding import assignment_of, nearest_permutation
from qaptheory.solvers.splitting import Splitting
from qaptheory.solvers.tabu import polish

OPENING = 30  # exact steps
TRACKED_OPENING = 200  # the steps that stand in for them when time is short
ROUND_EVERY = 10
FORK_NORM = 0.2  # restarts leave the path where ||W||_F passes this share of n
RESTART_WIDTH = 2  # times n
RESTART_HASTE = 3  # times the pace
NEAR = 0.02  # the closing is tried on a gap within this share of mean cost less bound
CLOSING_GAIN = 0.5  # and goes on while two rounds shrink the gap by this factor


@dataclass(frozen=True)
class SplitOptions(Options):
    width: float = option(8.0, float)  # the block has at most width * n rows
    pace: float = option(0.005, float)  # rho waits while ||W||_F grows by this share per step
    restarts: int = option(3, int, above=-1)
    max_iterations: int = option(5000, int)
    polish: bool = option(True, bool)

    def rows(self, n: int) -> int:
        return max(2, min(math.ceil(self.width * n), max(n * n // 3, 4 * n)))


def memory_bytes(n: int, options: SplitOptions) -> int:
    """Four p x p arrays of float32, and three of float64 while the bound is verified."""
    return (4 * 4 + 3 * 8) * n**4


def rough_seconds(n: int, options: SplitOptions) -> float:
    tracking_step = 2e-4 + 4e-11 * options.rows(n) * n**4 + 1e-7 * options.rows(n) ** 2
    return OPENING * exact_step_seconds(n) + 900 * tracking_step


class _Split:
    def __init__(
        self, monitor: Monitor, bound: Bound, options: SplitOptions, rng: np.random.Generator
    ) -> None:
        self.monitor, self.bound, self.options = monitor, bound, options
        self.rng, self.search_rng = rng.spawn(2)
        self.problem = reduce(monitor.instance)
        self.n = self.problem.n
        self.state = Splitting(self.problem, schedule.SHORT_STEP, np.float32)
        self.iterations = 0
        self.rho = 0.0
        self._rounded_cost: int | float | None = None
        self._end_costs: list[int | float] = []
        self._fork: tuple[Array, Array, float] | None = None

    @property
    def raw_cost(self) -> int | float | None:
        return min(self._end_costs, default=self._rounded_cost)

    def run(self) -> Status:
        options = self.options
        exact = 2 * OPENING * exact_step_seconds(self.n) <= self.monitor.time_limit
        if exact:
            for _ in range(min(OPENING, options.max_iterations)):
                self._advance()
            self.bound.tighten(self.state)
        delay = 0 if exact else TRACKED_OPENING
        status = self._follow_path(options.rows(self.n), options.pace, delay)
        for _ in range(options.restarts):
            if status is Status.CONVERGED and self._fork is not None and self._lags_behind():
                self._restart(*self._fork)
                rows = min(RESTART_WIDTH * self.n, options.rows(self.n))
                status = self._follow_path(rows, RESTART_HASTE * options.pace)
        if exact and status is Status.CONVERGED:
            self._close()
        return status

    def _lags_behind(self) -> bool:
        """Whether a better permutation than the paths' ends is known, or nothing has looked."""
        return not self.options.polish or self.monitor.best[0] < min(self._end_costs)

    def _follow_path(self, rows: int, pace: float, delay: int = 0) -> Status:
        state = self.state
        state.project = TrackingProjector(state.V, rows, self.rng)
        while self.iterations < self.options.max_iterations:
            norm, objective = state.norm, state.objective
            cost = self._advance()
            if cost is not None:
                if self.bound.meets(cost) or schedule.has_arrived(state):
                    self._end_costs.append(cost)
                    return Status.OPTIMAL if self.bound.meets(cost) else Status.CONVERGED
                state.change_step(schedule.step_for(self.rho, self.n))
                if not self._end_costs and (not self._fork or state.norm < FORK_NORM * self.n):
                    self._fork = state.V, state.multiplier(), self.rho
            if self.iterations >= delay:
                self.rho = schedule.next_rho(self.rho, state, norm, objective, pace)
        return Status.ITERATION_LIMIT

    def _restart(self, V: Array, multiplier: Array, rho: float) -> None:
        """Return to the fork, with n random mixtures of its factor's rows in place of them."""
        sketch = self.rng.standard_normal((min(len(V), self.n), len(V)), dtype=np.float32) @ V
        sketch *= math.sqrt(self.n) / np.linalg.norm(sketch)
        self.rho = rho
        self.state.restart(sketch, multiplier, schedule.step_for(rho, self.n))

    def _close(self) -> None:
        cost, bound = self.monitor.best[0], self.bound
        if cost - bound.unrounded > NEAR * (self.problem.offset - bound.unrounded):
            return
        self.state.change_step(schedule.SHORT_STEP)
        self.state.project = project_exactly
        gaps = [math.inf, math.inf]
        while not bound.meets(cost):
            for _ in range(ROUND_EVERY):
                self.monitor.check_time()
                self.state.advance()
            gaps.append(cost - bound.tighten(self.state))
            if not 0 < gaps[-1] < CLOSING_GAIN * gaps[-3]:
                return

    def _advance(self) -> int | float | None:
        """One step. Now and then it rounds the iterate, and returns that rounding's cost."""
        self.monitor.check_time()
        self.state.advance(self.rho)
        self.iterations += 1
        if self.iterations > 1 and self.iterations % ROUND_EVERY:
            return None
        self._round()
        self._record()
        return self._rounded_cost

    def _round(self) -> None:
        X = assignment_of(self.state.V)
        rounded = nearest_permutation(X)
        self._rounded_cost = self.monitor.offer(rounded)
        if self.options.polish and not self.bound.meets(self.monitor.best[0]):
            start = rounded if self.iterations % (2 * ROUND_EVERY) else self._sample(X)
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
            "path": len(self._end_costs),
            "rho": self.rho * self.problem.scale,
            "objective": state.objective,
            "penalty": state.penalty,
            "rank": len(state.V),
            "residual": state.residual,
            "cost": self.monitor.best[0],
        }
        self.monitor.record(row, state.V)


def split(monitor: Monitor, options: SplitOptions, rng: np.random.Generator) -> Result:
    bound = Bound(monitor.instance)
    run = None
    with monitor.stoppable():
        run = _Split(monitor, bound, options, rng)
        monitor.status = run.run()
    if monitor.status is not Status.INTERRUPTED and bound.meets(monitor.best[0]):
        monitor.status = Status.OPTIMAL
    return monitor.result(
        {"iterations": run.iterations if run else 0},
        raw_cost=run.raw_cost if run else None,
        lower_bound=bound.value,
    )
