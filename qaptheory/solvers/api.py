"""The public entry points, with the checks that all methods share."""

from collections.abc import Callable
from typing import Any

import numpy as np
import psutil

from qaptheory.errors import InputError
from qaptheory.problem.instance import Instance
from qaptheory.solvers import relaxation
from qaptheory.solvers.methods import get_method
from qaptheory.solvers.monitor import Monitor, Step
from qaptheory.solvers.options import Range
from qaptheory.solvers.result import Result


def solve(
    instance: Instance,
    method: str = "split",
    *,
    seed: int | np.random.Generator = 0,
    time_limit: float | None = None,
    on_step: Callable[[Step], object] | None = None,
    **options: Any,
) -> Result:
    """Seek a cheap permutation.

    ``method`` is "split", the paper's "epalm", or a baseline that needs a time limit: "gurobi",
    "scipy" or "tabu". The time limit, in seconds, or Ctrl-C returns the best so far. Split and
    EPalm call ``on_step(step)`` with each history row (``step.row``), the eigenvalues of the
    iterate (``step.spectrum``) and its diagonal as an n x n matrix (``step.assignment``).
    """
    chosen = get_method(method)
    settings = chosen.parse(options)
    monitor = _start(method, instance, time_limit, on_step)
    if chosen.needs_time_limit and time_limit is None:
        raise InputError(f"method {method} runs until it is stopped: give it a time limit")
    if not isinstance(seed, np.random.Generator):
        seed = Range(int, above=-1).check("seed", seed)
    _require_memory(method, instance.n, chosen.memory(instance.n, settings))
    return chosen.run(monitor, settings, np.random.default_rng(seed))


def lower_bound(
    instance: Instance, *, time_limit: float | None = None, tolerance: float = 1e-6
) -> int | float:
    """A number that is never above the optimum: the value of the DNN relaxation (1.6).

    It is rounded up for integer data. A time limit, Ctrl-C or a looser relative tolerance gives a
    weaker bound, never a wrong one.
    """
    return solve_relaxation(instance, time_limit, tolerance).lower_bound


def solve_relaxation(
    instance: Instance,
    time_limit: float | None,
    tolerance: float,
    on_step: Callable[[Step], object] | None = None,
) -> relaxation.Relaxation:
    """``lower_bound`` with its particulars."""
    monitor = _start("bound", instance, time_limit, on_step)
    tolerance = Range(float, at_most=1).check("the tolerance", tolerance)
    _require_memory("the bound", instance.n, relaxation.memory_bytes(instance.n))
    return relaxation.relax(monitor, tolerance)


def _start(
    method: str,
    instance: Instance,
    time_limit: float | None,
    on_step: Callable[[Step], object] | None,
) -> Monitor:
    if not isinstance(instance, Instance):
        raise InputError(
            f"expected an Instance, not {type(instance).__name__}: "
            "make one with qaptheory.Instance(A, B) or qaptheory.load(name)"
        )
    if time_limit is not None:
        time_limit = Range(float).check("the time limit", time_limit)
    if on_step is not None and not callable(on_step):
        raise InputError(f"on_step must be a function, not {on_step!r}")
    return Monitor(method, instance, time_limit, on_step)


def _require_memory(task: str, n: int, needed: int) -> None:
    available = psutil.virtual_memory().available
    if needed > available:
        raise InputError(
            f"{task} needs about {needed / 1e9:.1f} GB of memory for n = {n}, "
            f"and {available / 1e9:.1f} GB is available"
        )
