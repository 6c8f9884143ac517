"""``qaptheory verify``: check the paper's statements, or replay saved witnesses."""

import json
from pathlib import Path
from typing import Annotated

import typer

from qaptheory.cli.options import Json
from qaptheory.errors import InputError

UNEXPECTED = 1


def verify(
    ids: Annotated[
        list[str] | None,
        typer.Argument(metavar="[ID]...", help="Claims, each with its parts. Default: all."),
    ] = None,
    seed: Annotated[int, typer.Option(min=0, help="Seed of the probes.")] = 0,
    thorough: Annotated[bool, typer.Option("--thorough", help="Ten times the probes.")] = False,
    jobs: Annotated[int, typer.Option(min=1, help="Claims to check at once.")] = 2,
    save_witnesses: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write each check's worst point there.")
    ] = None,
    replay: Annotated[
        Path | None,
        typer.Option(metavar="PATH", help="Judge a saved witness, or a folder of them, again."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Check the paper's statements. Exits 1 on an unexpected verdict."""
    if replay is not None:
        if ids or thorough or save_witnesses:
            raise InputError("--replay takes no ID, --thorough or --save-witnesses")
        rows, text = _replay(replay)
    else:
        rows, text = _check(ids or [], seed, thorough, jobs, save_witnesses)
    print(json.dumps(rows, allow_nan=False) if as_json else text)
    if not all(row["as_expected"] for row in rows):
        raise typer.Exit(UNEXPECTED)


def _check(
    ids: list[str], seed: int, thorough: bool, jobs: int, folder: Path | None
) -> tuple[list[dict], str]:
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    from qaptheory.claims import display, ledger, witness

    claims = ledger.select(*ids) if ids else ledger.all_claims()
    if folder is not None:
        folder.mkdir(parents=True, exist_ok=True)  # A bad folder should fail before the work.
    console = Console(stderr=True)
    columns = *Progress.get_default_columns()[:2], MofNCompleteColumn()
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task("Checking claims", total=len(claims))
        rows = ledger.run_ledger(
            claims, seed=seed, thorough=thorough, jobs=jobs, on_row=lambda row: bar.advance(task)
        )
    if folder is not None:
        typer.echo(f"{len(witness.save(rows, folder))} witnesses in {folder}", err=True)
    return rows, display.ledger_text(rows, with_grounds=bool(ids))


def _replay(path: Path) -> tuple[list[dict], str]:
    from qaptheory.claims import display
    from qaptheory.claims.replay import replay_file

    files = sorted(path.glob("*.json")) if path.is_dir() else [path]
    if not files:
        raise InputError(f"there is no witness (*.json) in {path}")
    rows = [replay_file(file) for file in files]
    return rows, "\n".join(map(display.replay_text, rows))


def register(app: typer.Typer) -> None:
    app.command()(verify)
