"""Record ``lower_bound`` on the instances of peers/rprsm.csv. A rerun does only those missing."""

import csv
from pathlib import Path

import qaptheory as qt

PEERS = Path(__file__).resolve().parent.parent / "peers"


def instances_in(name: str) -> list[str]:
    lines = (PEERS / name).read_text(encoding="utf-8").splitlines()
    return [row["instance"] for row in csv.DictReader(lines)]


if __name__ == "__main__":
    done = instances_in("lower_bound.csv")
    missing = [qt.load(name) for name in instances_in("rprsm.csv") if name not in done]
    for instance in sorted(missing, key=lambda instance: instance.n):
        line = f"{instance.name},{qt.lower_bound(instance)}"
        with (PEERS / "lower_bound.csv").open("a", encoding="utf-8", newline="\n") as file:
            print(line, file=file)
        print(line, flush=True)
