"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

InstanceArgument = Annotated[
    str,
    typer.Argument(
        metavar="INSTANCE",
        help="A benchmark's name (nug12), a file (.dat, .npz), or CSV files as A.csv,B.csv.",
    ),
]
DataDir = Annotated[
    Path | None,
    typer.Option(
        "--data-dir",
        help="Folder of instance files, searched with its subfolders. Default: QAPTHEORY_DATA.",
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]
