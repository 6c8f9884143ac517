"""How large would a proof be? An estimate from a sample of each level of the tree.

Of a level's nodes, at most SAMPLE are settled, evenly spaced, and each stands for those that were
skipped. A sample can miss the few nodes that have large subtrees, so take the estimate as an order
of magnitude that is more often too low than too high. Rows are kept in tree_sizes.csv.
"""

import argparse
import csv
from pathlib import Path

import numpy as np
from common import markdown_table

import qaptheory as qt
from qaptheory.runtime.compiling import cpu_clock
from qaptheory.solvers.exact.explorer import Explorer, Family
from qaptheory.solvers.exact.tree import ExactOptions, Tree
from qaptheory.solvers.running.monitor import Monitor

STORE = Path(__file__).with_suffix(".csv")
COLUMNS = ["instance", "root_bound", "sampled_nodes", "nodes", "steps", "processor_seconds"]
SAMPLE = 30


def each_alone(family: Family | None) -> list[Family]:
    if family is None:
        return []
    children = [family.first_alone()]
    while family.advance():
        children.append(family.first_alone())
    return children


def estimate(name: str, sample: int, cuts: bool = True) -> list:
    instance, rng = qt.load(name), np.random.default_rng(0)
    tree = Tree(Monitor("exact", instance), ExactOptions(cuts=cuts), rng)
    tree.prepare()
    plan = tree.progress.next_plan or tree.progress.plan
    explorer = Explorer(instance, plan, tree.explorer.cutoff, rng, lambda _: None, lambda: None)
    explorer.incumbent, explorer.may_tighten = tree.monitor.best[1], True
    level, weight, totals, root_bound = tree.progress.open, 1.0, np.zeros(3), None
    while level:
        stride = max(len(level) / sample, 1)
        chosen = np.arange(stride * rng.random(), len(level), stride).astype(int)
        weight *= stride
        steps, began = explorer.counts.steps, cpu_clock()
        level = [child for k in chosen for child in each_alone(explorer.settle(level[k]))]
        if explorer.are_cuts_idle:
            return estimate(name, sample, cuts=False)
        work = len(chosen), explorer.counts.steps - steps, cpu_clock() - began
        totals += weight * np.array(work)
        if root_bound is None:
            root_bound = explorer.costs.level + level[0].bound if level else tree.monitor.best[0]
    rounded = [int(float(f"{total:.2g}")) for total in totals]
    return [name, int(root_bound), explorer.counts.nodes, *rounded]


def stored(row: list) -> list:
    lines = STORE.read_text(encoding="utf-8").splitlines()[1:] if STORE.exists() else []
    rows = {each[0]: each for each in csv.reader(lines)} | {row[0]: row}
    with STORE.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([COLUMNS, *rows.values()])
    return row


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="+")
    parser.add_argument("--sample", type=int, default=SAMPLE, help="nodes on each level")
    given = parser.parse_args()
    markdown_table(COLUMNS, (stored(estimate(name, given.sample)) for name in given.names))
