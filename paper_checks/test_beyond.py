"""The results beyond the paper, and the computational steps of their proofs in docs/."""

from itertools import combinations

import numpy as np
import pytest
import sympy
from scipy.linalg import null_space

from qaptheory import lift
from qaptheory.claims.ledger import select
from qaptheory.claims.statements import _rank_two as two
from qaptheory.claims.statements.beyond2_global_constants import hardest_point, least_constant
from qaptheory.claims.statements.beyond4_examples import LIMIT
from qaptheory.geometry import TLK, Delta0, Gamma, K, L, T, penalty

NAMES = (
    "sharp-constant",
    "global-constant",
    "explicit-threshold",
    "rank-two-limit",
    "v-tau-distance",
    "rounding-constant",
    "rank-two",
)


@pytest.mark.parametrize("claim", select(*NAMES), ids=str)
def test_verdict(claim, confirm):
    confirm(claim)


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


@pytest.mark.parametrize("n", range(2, 7))
@pytest.mark.parametrize("base", [Delta0, TLK], ids=str)
@pytest.mark.parametrize("norm", ["spectral", "frobenius"])
def test_the_lower_bounds_on_the_global_constants_are_attained(n, base, norm):
    Y = hardest_point(n, base)
    assert Y in base
    assert Gamma.distance(Y).middle / penalty(Y, norm) == pytest.approx(
        least_constant(n, base, norm)
    )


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
    distance = two.to_cone(two.cone_curve(t))
    assert 0.1 < distance.lower / t < LIMIT < distance.upper / t
    assert K.contains(distance.point, tolerance=0)
    assert distance.point in two.R2


def test_the_distance_to_the_edges_is_that_to_Delta0_for_n_2():
    M = np.random.default_rng(0).standard_normal((10, 4, 4))
    for Y in M + M.mT:
        assert two.to_edges(Y).middle == pytest.approx(Delta0.distance(Y, 1e-9).middle)
