"""One run, as a worker does it."""

import platform
import time
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path

from threadpoolctl import threadpool_limits

import qaptheory
from qaptheory.errors import InputError
from qaptheory.problem.instance import Instance
from qaptheory.solvers.api import solve
from qaptheory.solvers.methods import get_method
from qaptheory.solvers.result import Status
from qaptheory.studies.plan import Task
from qaptheory.studies.record import Record, by_columns, plain, trimmed


@dataclass(frozen=True)
class Failure:
    """A run that gave no result. It is reported and never stored, so a rerun tries it again."""

    reason: str


def execute(task: Task, threads: int) -> Record | Failure:
    try:
        return _solve(task, threads)
    except InputError as error:
        return Failure(str(error))
    except Exception as error:
        return Failure(f"{type(error).__name__}: {error}")


def _solve(task: Task, threads: int) -> Record | Failure:
    run, subject = task.run, task.subject
    assert subject.instance is not None
    _warm_up(run.method)
    with threadpool_limits(threads):
        start = time.process_time()
        result = solve(
            subject.instance, run.method, seed=run.seed, time_limit=run.time_limit, **task.options
        )
        cpu_seconds = time.process_time() - start
    if result.status is Status.INTERRUPTED:
        return Failure("interrupted")
    return Record(
        run=run,
        instance=subject.name,
        n=subject.n,
        best_known=subject.best_known,
        status=result.status.value,
        cost=plain(result.cost),
        raw_cost=plain(result.raw_cost),
        lower_bound=plain(result.lower_bound),
        permutation=plain(result.permutation),
        seconds=trimmed(result.seconds),
        cpu_seconds=trimmed(cpu_seconds),
        details=plain(result.details),
        environment=_environment() | {"threads": threads},
        history=by_columns(result.history),
    )


@cache
def _warm_up(method: str) -> None:
    """Load and compile a solver on a toy, so that this is not timed as part of a run."""
    toy = Instance(
        [[0, 3, 1, 2], [3, 0, 5, 1], [1, 5, 0, 7], [2, 1, 7, 0]],
        [[0, 1, 4, 9], [1, 0, 2, 6], [4, 2, 0, 3], [9, 6, 3, 0]],
    )
    with threadpool_limits(1):
        solve(toy, method, time_limit=0.05 if get_method(method).needs_time_limit else None)


@cache
def _environment() -> dict[str, str]:
    return {
        "qaptheory": qaptheory.__version__,
        "python": platform.python_version(),
        "numpy": version("numpy"),
        "cpu": _cpu_model(),
    }


def _cpu_model() -> str:
    listing = Path("/proc/cpuinfo")
    for line in listing.read_text().splitlines() if listing.exists() else []:
        name, _, value = line.partition(":")
        if name.strip() == "model name" and value.strip() != "unknown":
            return value.strip()
    return platform.processor() or platform.machine()
