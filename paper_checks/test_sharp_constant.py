"""Ours: the best constant in the local error bound is n."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import null_space

from qaptheory import lift
from qaptheory.geometry import Gamma, L, R, T


@given(st.data())
def test_near_Gamma_the_constant_n_suffices(points, data):
    Y = data.draw(points.near_vertex(1 / 24))["Y"]
    n = len(Y) ** 0.5
    residual = (T.distance(Y) ** 2 + L.distance(Y) ** 2).sqrt() + R.distance(Y)
    assert Gamma.distance(Y).lower <= n * residual.upper


@pytest.mark.parametrize("n", [2, 3, 4, 5])
def test_both_pieces_in_the_local_proof_have_the_slack_that_it_uses(n):
    """n^2 residual^2 - ||H||^2 - n |Qh|^2 is a semidefinite form on each piece, and singular."""
    p, vertex = n * n, lift(range(n))
    x, Q = vertex.diagonal(), np.eye(p) - vertex / n
    basis = np.zeros((p * (p + 1) // 2, p, p))
    basis[(np.arange(len(basis)), *np.triu_indices(p))] = 1
    basis = basis + basis.mT
    whole, W = basis.reshape(len(basis), -1), (Q @ basis @ Q).reshape(len(basis), -1)
    affine = np.array([(vertex + H - T.project(L.project(vertex + H))).ravel() for H in basis])
    Qh = basis @ x @ Q / n
    for residual, vanishing in ((affine, W), (W, affine)):
        piece = null_space(vanishing.T, rcond=1e-10)
        form = p * residual @ residual.T - whole @ whole.T - n * Qh @ Qh.T
        assert np.linalg.eigvalsh(piece.T @ form @ piece)[0] == pytest.approx(0, abs=1e-10)
