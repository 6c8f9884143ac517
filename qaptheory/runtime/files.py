"""Writing to a disk that may be full."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def writing_to(path: Path) -> Iterator[None]:
    """A block whose ``OSError`` names this path if it names none, as that of a full disk does."""
    try:
        yield
    except OSError as error:
        if error.filename is None and error.errno is not None:
            error.filename = str(path)
        raise


def require_room(folder: Path, size: int = 2**18) -> None:
    """Make the folder, and fail now, before the work, if it cannot take this many bytes.

    They are really written, since a quota does not show in a disk's free space.
    """
    folder.mkdir(parents=True, exist_ok=True)
    try:
        with tempfile.TemporaryFile(dir=folder, prefix=".") as trial:
            trial.write(os.urandom(size))
    except OSError as error:
        error.filename = str(folder)
        raise
