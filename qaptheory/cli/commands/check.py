"""``qaptheory check``: read an instance, and evaluate a solution file against it."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from qaptheory.cli.options import DataDir, InstanceArgument, Json

if TYPE_CHECKING:
    from qaptheory.problem.solutions import SolutionCheck


def register(app: typer.Typer) -> None:
    app.command()(check)


def check(
    instance: InstanceArgument,
    solution: Annotated[
        Path | None,
        typer.Argument(metavar="[SOLUTION]", help="n, the cost and a permutation, as in QAPLIB."),
    ] = None,
    data_dir: DataDir = None,
    as_json: Json = False,
) -> None:
    """Check a solution file, or just that an instance reads. Exits 1 if a stated cost is wrong."""
    from qaptheory.problem.catalogue import best_known
    from qaptheory.problem.loading import load
    from qaptheory.problem.solutions import check_solution

    problem = load(instance, data_dir=data_dir)
    found = check_solution(problem, solution) if solution else None
    best, digest = best_known(problem), problem.digest()
    if as_json:
        facts = {"instance": problem.name, "n": problem.n, "digest": digest, "best_known": best}
        print(json.dumps(facts | (asdict(found) | {"cost": found.cost} if found else {})))
    else:
        kind = "integer" if problem.is_integer else "real"
        matrices = "A, B and C" if problem.C.any() else "A and B"
        known = "" if best is None else f", best known cost {best}"
        print(f"{problem.name}: n = {problem.n}, {kind} {matrices}, digest {digest[:12]}{known}")
        if found:
            print(_verdict(found))
    if found and found.is_wrong:
        raise typer.Exit(1)


def _verdict(found: "SolutionCheck") -> str:
    listed = f"the permutation as listed, counted from {found.counted_from}"
    if found.reading == "direct":
        return f"The stated cost {found.stated_cost} matches {listed}."
    if found.reading == "inverse":
        return (
            f"The stated cost {found.stated_cost} matches the inverse of {listed}; "
            f"as listed it costs {found.direct_cost}."
        )
    opening = (
        f"The stated cost {found.stated_cost} is wrong" if found.is_wrong else "No cost is stated"
    )
    return f"{opening}: {listed}, costs {found.direct_cost}, and its inverse {found.inverse_cost}."
