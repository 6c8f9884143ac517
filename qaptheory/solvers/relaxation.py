"""The DNN relaxation (1.6) solved to convergence, for the best bound that it can give."""

import math
from dataclasses import dataclass

import numpy as np

from qaptheory.arrays import Array
from qaptheory.solvers.bounds import Bound
from qaptheory.solvers.face import exact_step_seconds
from qaptheory.solvers.monitor import Monitor
from qaptheory.solvers.reduction import reduce
from qaptheory.solvers.result import Status
from qaptheory.solvers.rounding import assignment_of, nearest_permutation
from qaptheory.solvers.splitting import Splitting
from qaptheory.solvers.tabu import polish

ROUND = 25  # steps between two looks at the bound and at the step length
MOST_ROUNDS = 400
STEP_RANGE = (1e-2, 1e3)


@dataclass(frozen=True)
class Relaxation:
    """The status is "optimal" when the bound meets the cost of a permutation found on the way."""

    lower_bound: int | float
    unrounded: float
    status: Status
    iterations: int
    seconds: float


def memory_bytes(n: int) -> int:
    """Three p x p arrays of state, four of snapshots and three for an eigendecomposition."""
    return 10 * 8 * n**4


def relax(monitor: Monitor, tolerance: float) -> Relaxation:
    bound = Bound(monitor.instance)
    with monitor.stoppable():
        monitor.status = _iterate(monitor, bound, tolerance)
    iterations = int(monitor.history[-1]["step"]) if monitor.history else 0
    return Relaxation(bound.value, bound.unrounded, monitor.status, iterations, monitor.seconds)


def _snapshot(state: Splitting) -> tuple[Array, Array]:
    return np.tril(state.V.T @ state.V), state.multiplier()


def _iterate(monitor: Monitor, bound: Bound, tolerance: float) -> Status:
    problem = reduce(monitor.instance)
    # A step cannot be interrupted, and one more goes into the bound: leave room for both.
    reserve = 3 * exact_step_seconds(problem.n)
    if monitor.time_limit < reserve:
        return Status.TIME_LIMIT
    state = Splitting(problem, step=1.0, dtype=np.float64)
    rng = np.random.default_rng(0)
    earlier = _snapshot(state)
    steps = 0
    for _ in range(MOST_ROUNDS):
        for _ in range(ROUND):
            state.advance()
            steps += 1
            out_of_time = monitor.seconds + reserve > monitor.time_limit
            if out_of_time:
                break
        bound.tighten(state)
        monitor.offer(polish(problem, nearest_permutation(assignment_of(state.V)), rng))
        monitor.record({"step": steps, "lower_bound": bound.unrounded}, state.V)
        if bound.meets(monitor.best[0]):
            return Status.OPTIMAL
        size = max(min(abs(bound.unrounded), problem.offset - bound.unrounded), problem.scale)
        gap = abs(state.objective - bound.unrounded) - 2 * bound.allowance
        if gap <= tolerance * size and state.residual <= 1e3 * tolerance:
            return Status.CONVERGED
        if out_of_time:
            return Status.TIME_LIMIT

        # Aim the step at the ratio of how far W and its multiplier have just moved.
        now = _snapshot(state)
        primal, dual = (float(np.linalg.norm(a - b)) for a, b in zip(now, earlier, strict=True))
        if primal > 0 and dual > 0:
            state.change_step(float(np.clip(math.sqrt(state.step * primal / dual), *STEP_RANGE)))
        earlier = now
    return Status.ITERATION_LIMIT
