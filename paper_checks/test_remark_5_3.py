"""Remark 5.3: coercivity, the projection onto 𝒴, and the stop test with its wrong index."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from qaptheory.geometry import Birkhoff, CalY
from qaptheory.problem.lifting import conflicts, mat, side, vec


def test_a_nonnegative_G_does_not_bound_the_objective_below():
    swap, v = np.array([[0, 1], [1, 0]]), np.array([1, 0, 0, -1])
    assert v @ np.kron(swap, swap) @ v == -2


@given(st.data())
def test_no_point_of_the_set_is_on_the_near_side_of_the_closed_form(points, data):
    Y = data.draw(points.symmetric())
    n = side(len(Y))
    P = (1 - conflicts(n)) * np.maximum(Y, 0)
    np.fill_diagonal(P, vec(Birkhoff.project(mat(Y.diagonal()))))
    Z = CalY.project(data.draw(points.symmetric(n)))
    assert P in CalY
    assert np.vdot(Y - P, Z - P) <= 1e-12


def test_the_counterexample_to_the_stop_test_in_floating_point():
    """The first step for G = 0, rho = beta = 1 and no multipliers."""
    tau, gamma, V = 0.1, 1.005, 1.058**0.5 * np.array([[1, 0, 0, 1]])
    Z = V.T @ V
    S, lam = Z - CalY.project(Z), Z.sum() / 4 - 1
    assert np.linalg.norm(2 * V @ (np.eye(4) - Z / np.linalg.norm(Z) + lam / 4 + S)) <= 10 * tau
    assert np.hypot(np.linalg.norm(S), lam) / gamma <= tau < np.hypot(CalY.distance(Z).lower, lam)
