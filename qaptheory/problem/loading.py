"""``load``: an instance from a benchmark's name or a file."""

import os
from pathlib import Path

import numpy as np

from qaptheory.errors import InputError
from qaptheory.problem.generators import TAILLARD_SIZES, taillard
from qaptheory.problem.instance import Instance


class InstanceNotAvailable(InputError):
    """A benchmark instance whose file is not on this machine."""


def load(name_or_path: str | Path, *, data_dir: str | Path | None = None) -> Instance:
    """Read a file, or find or generate a benchmark instance by name."""
    path = Path(name_or_path)
    if not path.is_file():
        for n in TAILLARD_SIZES:
            if path.name == f"tai{n}a":
                return taillard(n)
        folder = data_dir or os.environ.get("QAPTHEORY_DATA")
        found = sorted(Path(folder).rglob(f"{path.name}.dat")) if folder else []
        if not found:
            raise InstanceNotAvailable(f"{path} is not here: run `qaptheory data fetch {path}`")
        path = found[0]
    n, *numbers = map(int, path.read_text().split())
    A, B = np.reshape(numbers, (2, n, n))
    return Instance(A, B, name=path.stem)
