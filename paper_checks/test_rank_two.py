"""Ours: the error bounds at rank two, and the computations in their proofs."""

from itertools import combinations

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from qaptheory.geometry import PSD, K, L, Omega, T
from qaptheory.geometry.rank_two import KR2, R2, TLKR2, Delta0R2
from qaptheory.paper.beyond.curves import cone_curve, row_curve, turned_curve
from qaptheory.paper.beyond.rank_two_limit import LIMIT


def test_any_three_corners_of_a_table_have_an_inverse_of_squared_norm_at_most_seven():
    corners = [(1, 0, 0), (1, 1, 0), (1, 0, 1), (1, 1, 1)]
    assert max(sympy.Matrix(three).inv().norm() ** 2 for three in combinations(corners, 3)) == 7


def test_rank_two_fixes_one_entry_by_the_others():
    B = sympy.Matrix(sympy.symarray("b", (4, 2)))
    Z = B * B.T
    M = Z[[1, 3], [1, 3]]
    assert sympy.expand(Z[0, 2] * M.det() - (Z[0, [1, 3]] * M.adjugate() * Z[[1, 3], 2])[0]) == 0


@pytest.mark.parametrize("t", [1e-2, 1e-4, 1e-6])
def test_the_interval_for_Remark_3_5_holds_the_limit(t):
    distance = KR2.distance(cone_curve(t))
    assert 0.1 < distance.lower / t < LIMIT < distance.upper / t
    assert K.contains(distance.point, tolerance=0)
    assert distance.point in R2


@given(st.floats(1e-3, 0.3), st.integers(2, 6))
def test_on_the_cubic_curve_the_residual_is_t_cubed_and_the_distance_is_t(t, n):
    Y = row_curve(t, n, sine=t)
    assert all(region.contains(Y, tolerance=1e-14) for region in (T, L, PSD, R2))
    assert Y[Y < -1e-15] == pytest.approx([-(t**3) / (1 + t * t)] * 2)
    assert t < TLKR2.distance(Y).lower <= TLKR2.distance(Y).upper < 3 * n * t


@given(st.floats(1e-4, 0.3), st.integers(3, 4))
def test_turning_one_vector_costs_t_squared_in_Omega_and_moves_by_t(t, n):
    Y = turned_curve(t, n)
    assert all(region.contains(Y, tolerance=1e-14) for region in (T, K, R2))
    assert Y.sum() == pytest.approx(n * n - 2 * (n - 1) * (1 - np.cos(t)))
    assert Omega.distance(Y).upper < t**2 < t / 2 < Delta0R2.distance(Y).lower


@given(st.data(), st.integers(1, 9))
def test_plane_vectors_that_nearly_obey_the_rules_are_repaired_within_a_cube_root(
    points, data, digits
):
    n = data.draw(st.integers(2, 3))
    H = data.draw(points.symmetric(n))
    Y = row_curve(data.draw(st.floats(0, 0.5)), n, sine=0) + 10.0**-digits * H
    delta = sum(region.distance(Y).upper for region in (T, L, K, R2))
    distance = TLKR2.distance(Y)
    assert distance.point in TLKR2
    assert distance.upper <= 8 * n**1.5 * delta ** (1 / 3) + (n + 1) * delta
