"""``qaptheory solve``: one run of one method."""

import json
from typing import TYPE_CHECKING, Annotated, Any

import typer

from qaptheory.cli.options import DataDir, InstanceArgument, Json
from qaptheory.cli.solver_options import TimeLimit, live_status
from qaptheory.errors import InputError

if TYPE_CHECKING:
    from qaptheory.solvers.result import Result


def register(app: typer.Typer) -> None:
    app.command()(solve)


def solve(
    instance: InstanceArgument,
    method: Annotated[
        str, typer.Option(help="split, epalm (the paper's), or a baseline: gurobi, scipy, tabu.")
    ] = "split",
    seed: Annotated[int, typer.Option(help="Seed of the run.")] = 0,
    time_limit: TimeLimit = None,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="NAME=VALUE", help="An option of the method; repeatable."),
    ] = None,
    data_dir: DataDir = None,
    as_json: Json = False,
) -> None:
    """Seek a cheap permutation. Ctrl-C prints the best so far."""
    import qaptheory
    from qaptheory.problem.catalogue import best_known
    from qaptheory.solvers.methods import get_method

    options = get_method(method).resolve(dict(map(_parse_setting, settings or [])))
    problem = qaptheory.load(instance, data_dir=data_dir)
    with live_status(f"{method} on {problem.name}") as on_step:
        result = qaptheory.solve(
            problem, method, seed=seed, time_limit=time_limit, on_step=on_step, **options
        )
    best = best_known(problem)
    if as_json:
        facts = {"instance": problem.name, "n": problem.n, "seed": seed, "best_known": best}
        print(json.dumps(facts | result.to_dict() | _gaps(result, best)))
        return
    print(f"{problem.name}: n = {problem.n}, method {method}, seed {seed}")
    for label, text in _lines(result, best):
        print(f"  {label:<14}{text}")


def _parse_setting(setting: str) -> tuple[str, Any]:
    name, _, text = setting.partition("=")
    try:
        return name.strip(), json.loads(text.lower())
    except ValueError:
        try:
            return name.strip(), float(text)
        except ValueError:
            raise InputError(
                f"--set takes NAME=VALUE with a number, true or false, not {setting!r}"
            ) from None


def _gaps(result: "Result", best: int | None) -> dict[str, float | None]:
    """In percent of the best known cost: of ``cost``, and the tables' gap and rgap."""
    from qaptheory.problem.gap import gap_percent

    values = {
        "cost_gap": result.cost,
        "gap": result.details.get("objective"),
        "rgap": result.raw_cost,
    }
    return {
        name: None if value is None or best is None else gap_percent(value, best)
        for name, value in values.items()
    }


def _lines(result: "Result", best: int | None) -> list[tuple[str, str]]:
    gaps = {
        name: "" if gap is None else f"  ({gap:+.3g}% from the best known, {best})"
        for name, gap in _gaps(result, best).items()
    }
    details = result.details
    lines = [("cost", f"{result.cost}{gaps['cost_gap']}")]
    if result.raw_cost != result.cost:
        lines.append(("raw cost", f"{result.raw_cost}{gaps['rgap']}"))
    if result.lower_bound is not None:
        gap = result.certified_gap
        within = f"  (the cost is within {gap:.3g}% of optimal)" if gap else ""
        lines.append(("lower bound", f"{result.lower_bound}{within}"))
    if "objective" in details:
        lines += [
            ("unrounded", f"{details['objective']:.8g}{gaps['gap']}"),
            ("final rho", f"{details['final_rho']:.3g}"),
            ("infeasibility", f"{details['infeasibility']:.1e}"),
        ]
    if details.get("rounding") == "assignment":
        lines.append(("rounding", "plain rounding gave no permutation; used linear assignment"))
    return [
        *lines,
        ("status", f"{result.status.value} after {result.seconds:.2f} s"),
        ("permutation", " ".join(map(str, result.permutation)) + "  (counted from 0)"),
    ]
