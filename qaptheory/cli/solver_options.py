"""What ``solve`` and ``bound`` share: the time limit and the live status line."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from qaptheory.solvers.monitor import Step

TimeLimit = Annotated[
    float | None, typer.Option("--time-limit", help="Seconds, after which the best so far counts.")
]
SHOWN = ("step", "objective", "rank", "cost", "lower_bound")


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
