"""Which runs a process has taken, so that two on one folder share a study between them."""

from contextlib import suppress
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from qaptheory.studies.record import Run


class Locks:
    """The system frees a lock when its process ends, however that happens."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._held: dict[str, BaseFileLock] = {}

    def take(self, run: Run) -> bool:
        """False if another process is doing this run."""
        # A soft lock, which is only a file, would outlive a kill.
        lock = FileLock(self._folder / f".{run.key}.lock", blocking=False, fallback_to_soft=False)
        try:
            lock.acquire()
        except Timeout:
            return False
        except (NotImplementedError, OSError):
            return True  # Without locks, the worst is a run done twice.
        self._held[run.key] = lock
        return True

    def release(self, run: Run) -> None:
        self._release(run.key)

    def close(self) -> None:
        for key in list(self._held):
            self._release(key)

    def _release(self, key: str) -> None:
        if lock := self._held.pop(key, None):
            with suppress(OSError):  # Windows refuses, and removes it on release
                Path(lock.lock_file).unlink()
            lock.release()
