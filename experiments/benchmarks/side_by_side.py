"""Split against EPalm with their defaults, one after the other on one core.

The full list takes about ten minutes, and ``--short`` about one. Instances may also be named.
"""

import argparse
import statistics

import numpy as np
from common import gap_of, markdown_table, warm_up

import qaptheory as qt

# One of each family in the paper's Table 1 that fits, spread over n = 12 to 26.
FULL = "chr12a had14 rou15 esc16a tai17a els19 lipa20a tai20b nug22 bur26a"
SHORT = "had14 nug14 chr15a rou15 scr15 tai15b esc16a nug16b tai17a dre18"


def relabelled(instance, rng):
    A, B = (M[np.ix_(*2 * [rng.permutation(instance.n)])] for M in (instance.A, instance.B))
    return qt.Instance(A, B)


def rows(names, relabel):
    gaps, seconds = [], []
    for original in map(qt.load, names):
        instance = relabelled(original, np.random.default_rng(0)) if relabel else original
        epalm, split = qt.solve(instance, "epalm"), qt.solve(instance, "split")
        costs = epalm.cost, split.details["first_path_cost"], split.raw_cost, split.cost
        gaps.append([gap_of(original, cost) for cost in costs])
        seconds.append((epalm.seconds, split.seconds))
        yield row(original.name, gaps[-1], *seconds[-1])
    geometric = map(statistics.geometric_mean, zip(*seconds, strict=True))
    yield row("mean (of times, geometric)", np.mean(gaps, axis=0), *geometric)


def row(name, gaps, epalm, split):
    times = f"{epalm:.2f}", f"{split:.2f}", f"{epalm / split:.1f}"
    return [name, *(f"{gap:.3f}" for gap in gaps), *times]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--short", action="store_true", help="relabelled, with n from 14 to 18")
    given = parser.parse_args()
    warm_up()
    gaps = ["EPalm gap %", "split: first path", "best path", "polished"]
    table = rows(given.names or (SHORT if given.short else FULL).split(), given.short)
    markdown_table(["instance", *gaps, "EPalm, s", "split, s", "times faster"], table)
