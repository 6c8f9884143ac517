"""What the commands run, plot and reproduce share: options, and messages on standard error."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from rich.progress import Progress

RESULTS = Path("results")

Instances = Annotated[
    list[str] | None,
    typer.Option("--instance", help="Use this instance, not the spec's own. May be repeated."),
]
Jobs = Annotated[
    int | None, typer.Option("--jobs", min=1, help="Runs at a time. Default: one for each core.")
]


def tell(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def progress_bars() -> "Progress":
    """Bars on a terminal. Elsewhere they are off, and the commands print plain lines."""
    from rich import progress
    from rich.console import Console

    console = Console(stderr=True)
    return progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
        console=console,
        disable=not console.is_terminal,
        redirect_stdout=False,
    )
