"""Facts about the benchmark instances, none of which needs their files.

Best values and lower bounds are QAPLIB's, as of 2023-24. Drezner built his instances around a
known optimum; their values are the costs of his solution files.
"""

import csv
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from qaptheory.problem.instance import Instance


@dataclass(frozen=True)
class Entry:
    name: str
    collection: str  # "QAPLIB" or "Drezner"
    n: int
    best_known: int
    lower_bound: int
    file_sha256: str  # of the published file, byte for byte
    digest: str  # of its numbers: Instance.digest()

    @property
    def is_optimal(self) -> bool:
        return self.best_known == self.lower_bound


@cache
def entries() -> dict[str, Entry]:
    """Every benchmark instance, by its lower-case name."""
    text = files("qaptheory.problem").joinpath("catalogue.csv").read_text(encoding="utf-8")
    return {
        name: Entry(name, collection, int(n), int(best), int(bound), sha256, digest)
        for name, collection, n, best, bound, sha256, digest in csv.reader(text.splitlines()[1:])
    }


def lookup(name: str) -> Entry | None:
    """The benchmark of this name, in any letter case."""
    return entries().get(name.lower())


def identify(instance: Instance) -> Entry | None:
    """The benchmark that has exactly this instance's numbers, whatever it is called."""
    digest = instance.digest()
    return next((entry for entry in entries().values() if entry.digest == digest), None)


def best_known(instance: Instance) -> int | None:
    """The best published cost, if the instance's numbers are those of a benchmark."""
    entry = identify(instance)
    return None if entry is None else entry.best_known
