"""``qaptheory bound``: the DNN relaxation's certified lower bound."""

import json
from dataclasses import asdict
from typing import Annotated

import typer

from qaptheory.cli.options import DataDir, InstanceArgument, Json
from qaptheory.cli.solver_options import TimeLimit, live_status


def register(app: typer.Typer) -> None:
    app.command()(bound)


def bound(
    instance: InstanceArgument,
    time_limit: TimeLimit = None,
    tolerance: Annotated[float, typer.Option(help="Relative accuracy at which to stop.")] = 1e-6,
    data_dir: DataDir = None,
    as_json: Json = False,
) -> None:
    """A certified lower bound. It holds however early the run is stopped."""
    from qaptheory.problem.loading import load
    from qaptheory.solvers.api import solve_relaxation

    problem = load(instance, data_dir=data_dir)
    with live_status(f"bounding {problem.name}") as on_step:
        found = solve_relaxation(problem, time_limit, tolerance, on_step)
    if as_json:
        print(json.dumps({"instance": problem.name, "n": problem.n} | asdict(found)))
        return
    rounded = f" (rounded up from {found.unrounded:.10g})" if problem.is_integer else ""
    print(f"{problem.name}: no permutation costs less than {found.lower_bound}{rounded}")
    print(f"  {found.status.value} after {found.iterations} steps, {found.seconds:.2f} s")
