"""Heuristics to compare against, each restarted from random points until the time limit."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import quadratic_assignment

from qaptheory.arrays import Array
from qaptheory.errors import InputError
from qaptheory.solvers.monitor import Monitor
from qaptheory.solvers.options import Options
from qaptheory.solvers.reduction import reduce
from qaptheory.solvers.result import Result
from qaptheory.solvers.tabu import polish


def scipy_restarts(monitor: Monitor, options: Options, rng: np.random.Generator) -> Result:
    """``scipy.optimize.quadratic_assignment`` with its default method, FAQ."""
    instance = monitor.instance
    if instance.C.any():
        raise InputError("method scipy cannot take a linear term C")
    A, B = instance.A.astype(float), instance.B.astype(float)
    settings = {"P0": "randomized", "rng": rng}
    return _restart(monitor, lambda: quadratic_assignment(A, B, options=settings).col_ind)


def tabu_restarts(monitor: Monitor, options: Options, rng: np.random.Generator) -> Result:
    """The search that polishes split's roundings, alone."""
    problem = reduce(monitor.instance)
    return _restart(monitor, lambda: polish(problem, rng.permutation(problem.n), rng))


def _restart(monitor: Monitor, attempt: Callable[[], Array]) -> Result:
    starts = 0
    with monitor.stoppable():
        while True:
            cost = monitor.offer(attempt())
            starts += 1
            if not monitor.history or cost < monitor.history[-1]["cost"]:
                monitor.record({"step": starts, "cost": cost})
            monitor.check_time()
    return monitor.result({"starts": starts})
