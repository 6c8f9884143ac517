"""Clustered instances, on which pair swaps alone do badly: groups of groups, in both matrices."""

import numpy as np

import qaptheory as qt


def clustered(sizes: tuple[int, int, int], seed: int) -> qt.Instance:
    """``sizes`` are the regions, the sites in each and the places in each site.

    Flows are heavy within a team, light within a department and rare beyond. Distances grow as
    steeply from site to region. Both sides are shuffled.
    """
    rng = np.random.default_rng([*sizes, seed])
    n = int(np.prod(sizes))
    site = np.arange(n) // sizes[2]
    region = site // sizes[1]
    points = 100 * rng.random((sizes[0], 2))[region] + 20 * rng.random((n, 2))[site]
    points += 3 * rng.random((n, 2))
    B = np.rint(np.linalg.norm(points[:, None] - points, axis=2))
    depth = (site[:, None] == site).astype(int) + (region[:, None] == region)
    present = rng.random((n, n)) < np.array([0.03, 0.4, 1.0])[depth]
    A = np.triu(present * rng.integers(1, np.array([3, 12, 100])[depth]), 1)
    rows, columns = rng.permutation(n), rng.permutation(n)
    name = f"clustered{n}-{seed}"
    return qt.Instance((A + A.T)[np.ix_(rows, rows)], B[np.ix_(columns, columns)], name=name)
