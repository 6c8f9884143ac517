"""What ``solve``, ``bound`` and ``check`` share: the time limit, progress and placements."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from qaptheory.problem.instance import Instance
    from qaptheory.solvers.monitor import Step

TimeLimit = Annotated[
    float | None, typer.Option("--time-limit", help="Seconds, after which the best so far counts.")
]
SHOWN = ("step", "objective", "rank", "cost", "lower_bound", "upper_bound")


@contextmanager
def live_status(title: str) -> Iterator[Callable[["Step"], None]]:
    """An ``on_step`` that keeps one line up to date on standard error, if that is a terminal."""
    from rich.console import Console
    from rich.text import Text

    with Console(stderr=True).status(Text(title)) as status:

        def show(step: "Step") -> None:
            figures = (f"{name} {step.row[name]:.8g}" for name in SHOWN if name in step.row)
            status.update(Text(f"{title}: {', '.join(figures)}"))

        yield show


def print_placement(problem: "Instance", permutation: list[int]) -> None:
    """In the user's names if there are any, and always saying which way round it is."""
    from rich.cells import cell_len

    from qaptheory.problem.names import are_indices

    facilities = [str(name) for name in problem.facilities]
    places = [str(problem.locations[j]) for j in permutation]
    m = len(facilities)
    if are_indices(problem.facilities) and are_indices(problem.locations):
        print(f"  permutation   {' '.join(places[:m])}  (counted from 0)")
        print(f"{'':16}the location (row of B) of each facility (row of A) in turn")
    else:
        rows = [("facility", "location"), *zip(facilities, places, strict=False)]
        width = max(cell_len(facility) for facility, _ in rows)
        for k, (facility, place) in enumerate(rows):
            gap = " " * (width - cell_len(facility))
            print(f"  {'' if k else 'placement':<14}{facility}{gap} -> {place}")
    if places[m:]:
        print(f"  left empty    {', '.join(places[m:])}")
