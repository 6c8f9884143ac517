"""Four methods with the same wall time on one core each: the mean gap and the best values hit."""

import argparse
import statistics
from concurrent.futures import ProcessPoolExecutor
from itertools import product

from common import gap_of, markdown_table, warm_up

import qaptheory as qt

INSTANCES = ["dre30", "dre42", "chr25a", "lipa40a", "tai30a", "tai30b", "nug30"]
METHODS = ["split", "epalm", "scipy", "tabu"]


def gap(name, method, seed, seconds):
    instance = qt.load(name)
    return gap_of(instance, qt.solve(instance, method, seed=seed, time_limit=seconds).cost)


def rows(pool, seeds, seconds):
    runs = {
        (name, method): [pool.submit(gap, name, method, seed, seconds) for seed in range(seeds)]
        for name, method in product(INSTANCES, METHODS)
    }
    for name in INSTANCES:
        columns = [[run.result() for run in runs[name, method]] for method in METHODS]
        yield [name, *(f"{statistics.mean(g):.2f} ({g.count(0)}/{seeds})" for g in columns)]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--jobs", type=int, default=2, help="at most one per free core")
    given = parser.parse_args()
    with ProcessPoolExecutor(given.jobs, initializer=warm_up) as workers:
        markdown_table(["instance", *METHODS], rows(workers, given.seeds, given.seconds))
