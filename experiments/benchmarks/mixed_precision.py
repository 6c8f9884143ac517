"""EPalm in double and in mixed precision, one after the other on one core.

The default list takes about two minutes, and bur26a about five. Instances may be named.
"""

import sys

from common import gap_of, markdown_table, warm_up

import qaptheory as qt

INSTANCES = "chr12a had12 nug12 rou12 scr12 tai12b had14 nug14 chr15a rou15"


def rows(names):
    for instance in map(qt.load, names):
        runs = [qt.solve(instance, "epalm", mixed_precision=mixed) for mixed in (False, True)]
        yield [
            instance.name,
            " / ".join(f"{gap_of(instance, run.cost):.3f}" for run in runs),
            " / ".join(f"{run.details['infeasibility']:.0e}" for run in runs),
            " / ".join(str(run.details["evaluations"]) for run in runs),
            f"{runs[0].seconds / runs[1].seconds:.2f}",
        ]


if __name__ == "__main__":
    warm_up()
    header = ["instance", "gap %: double / mixed", "infeas", "evaluations", "times faster"]
    markdown_table(header, rows(sys.argv[1:] or INSTANCES.split()))
