"""Split against EPalm with their defaults, one after the other on one core. About ten minutes."""

import statistics

from common import gap_of, markdown_table, warm_up

import qaptheory as qt

# One of each family in the paper's Table 1 that fits, spread over n = 12 to 26.
INSTANCES = "chr12a had14 rou15 esc16a tai17a els19 lipa20a tai20b nug22 bur26a"


def rows():
    gaps, speedups = [], []
    for instance in map(qt.load, INSTANCES.split()):
        epalm, split = qt.solve(instance, "epalm"), qt.solve(instance, "split")
        gaps.append([gap_of(instance, cost) for cost in (epalm.cost, split.raw_cost, split.cost)])
        speedups.append(epalm.seconds / split.seconds)
        seconds = f"{epalm.seconds:.2f}", f"{split.seconds:.2f}"
        yield [instance.name, *(f"{gap:.3f}" for gap in gaps[-1]), *seconds, f"{speedups[-1]:.1f}"]
    means = (f"{statistics.mean(column):.3f}" for column in zip(*gaps, strict=True))
    yield ["mean", *means, "", "", f"{statistics.geometric_mean(speedups):.1f} (geometric)"]


if __name__ == "__main__":
    warm_up()
    gaps = ["EPalm gap %", "split raw gap %", "split gap %"]
    markdown_table(["instance", *gaps, "EPalm, s", "split, s", "times faster"], rows())
