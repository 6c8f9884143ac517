"""The rank-two sets: each witness is in its set, and no member is nearer than the lower bound."""

import numpy as np
import pytest

from qaptheory.geometry import Delta0, rank_two
from qaptheory.geometry.rank_two import KR2, TLKR2, Delta0R2
from qaptheory.geometry.samplers import random_vertex


def member(region, n, rng):
    """Plane vectors of which many are zero, short, or on an axis."""
    if region is Delta0R2:
        return np.tensordot(rng.dirichlet((1, 1)), [random_vertex(n, rng) for _ in "ab"], axes=1)
    B = np.zeros((n, n, 2))  # column, row, coordinate
    for row, column in enumerate(rng.permutation(n)):
        if rng.integers(2):
            B[column, row] = rng.random(2)
        else:
            B[[column, column - 1], row] = np.diag(10 ** rng.uniform(-3, 0, size=2))
    B = (B / np.linalg.norm(B, axis=(1, 2), keepdims=True)).reshape(-1, 2)
    return B @ B.T


@pytest.mark.parametrize("region", [KR2, Delta0R2, TLKR2], ids=str)
@pytest.mark.parametrize("n", [2, 3, 6])
def test_the_interval_holds_the_distance_and_shrinks_with_it(region, n, rng, symmetric):
    for radius in (10, 1e-1, 1e-3, 1e-6, 1e-9, 0) * 5:
        Z, H = member(region, n, rng), symmetric(n * n)
        assert Z in region
        distance = region.distance(Z + radius * H / np.linalg.norm(H))
        assert distance.lower <= radius
        assert radius > 1 or distance.upper <= 8 * n * (radius + 1e-12) ** (1 / 3)
        assert region.contains(distance.point, tolerance=1e-11)


def test_the_distance_to_the_edges_is_that_to_Delta0_for_n_2(symmetric):
    for Y in (symmetric(4) for _ in range(10)):
        assert Delta0R2.distance(Y).middle == pytest.approx(Delta0.distance(Y, 1e-9).middle)


def test_without_enumeration_the_edge_is_still_found(rng, symmetric, monkeypatch):
    points = [member(Delta0R2, 4, rng) + 1e-3 * symmetric(16) for _ in range(10)]
    lengths = [Delta0R2.distance(Y).middle for Y in points]
    monkeypatch.setattr(rank_two, "LARGEST_ENUMERATED_N", 1)
    for Y, length in zip(points, lengths, strict=True):
        assert length in Delta0R2.distance(Y)
        assert Delta0R2.distance(Y).upper == pytest.approx(length, rel=1e-2)
