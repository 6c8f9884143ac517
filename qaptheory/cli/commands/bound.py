"""``qaptheory bound``: the DNN relaxation's certified lower bound."""

import json
from dataclasses import asdict
from typing import Annotated

import typer

from qaptheory.cli.options import (
    ONE_INSTANCE,
    DataDir,
    Fixed,
    Forbidden,
    InstanceArgument,
    Json,
    Maximize,
    load_instance,
    refuse_extra_arguments,
)
from qaptheory.cli.solver_options import TimeLimit, live_status


def register(app: typer.Typer) -> None:
    app.command(context_settings=ONE_INSTANCE)(bound)


def bound(
    context: typer.Context,
    instance: InstanceArgument,
    time_limit: TimeLimit = None,
    tolerance: Annotated[float, typer.Option(help="Relative accuracy at which to stop.")] = 1e-6,
    cuts: Annotated[
        bool,
        typer.Option(
            "--cuts",
            help="Go beyond the paper's relaxation, by triangle inequalities. They help with "
            "distances on a grid or between clusters.",
        ),
    ] = False,
    fixed: Fixed = None,
    forbidden: Forbidden = None,
    maximize: Maximize = False,
    data_dir: DataDir = None,
    as_json: Json = False,
) -> None:
    """Prove a bound on the best cost. It holds however early the run is stopped."""
    from qaptheory.solvers.api import solve_relaxation

    refuse_extra_arguments(context, instance)
    problem = load_instance(instance, data_dir, fixed, forbidden, maximize)
    with live_status(f"bounding {problem.name}") as on_step:
        found = solve_relaxation(problem, time_limit, tolerance, on_step, cuts)
    if as_json:
        facts = {"instance": problem.name, "n": problem.n, "notes": problem.notes, "cuts": cuts}
        facts |= {"lower_bound": None} | asdict(found)
        facts["upper_bound" if maximize else "lower_bound"] = facts.pop("bound")
        print(json.dumps(facts))
        return
    way, side = ("down", "more") if maximize else ("up", "less")
    unrounded = f"{found.unrounded:.10g}"
    shows_rounding = problem.is_integer and unrounded != f"{found.bound:.10g}"
    rounded = f" (rounded {way} from {unrounded})" if shows_rounding else ""
    which = "permutation" if problem.allowed.all() else "allowed permutation"
    print(f"{problem.name}: no {which} costs {side} than {found.bound}{rounded}")
    print(f"  {found.status.value} after {found.iterations} steps, {found.seconds:.2f} s")
