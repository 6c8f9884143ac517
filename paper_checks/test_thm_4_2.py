"""Theorem 4.2: the lifted penalty is exact, and where exactness begins."""

import cvxpy as cp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qaptheory import Instance
from qaptheory.geometry import TLK, Delta0, PenaltyProblem, exact_penalty_threshold
from qaptheory.paper.section4 import gap_objective as gap
from qaptheory.paper.section4.objectives import instances, relaxed_optimum
from qaptheory.problem.brute_force import brute_force
from qaptheory.problem.lifting import conflicts, cost_matrix


@pytest.mark.parametrize("base", [TLK, Delta0], ids=str)
@given(st.data(), st.integers(2, 4), st.sampled_from(["spectral", "frobenius"]))
def test_at_the_threshold_no_point_beats_the_best_permutation(points, base, data, n, norm):
    instance = Instance(*data.draw(points.entries((3, n, n))))
    G, rho = cost_matrix(instance), exact_penalty_threshold(instance, base=base, norm=norm)
    cheap = base.distance(data.draw(points.symmetric(n)) / 10 - G, accuracy=0.1).point
    assert PenaltyProblem(G, rho, norm=norm).value(cheap) >= brute_force(instance)[0] - 1e-9


@pytest.mark.parametrize("name", list(instances(6))[:3])
def test_with_no_penalty_the_structured_instances_have_a_cheaper_point(name):
    instance, Y = instances(6)[name], relaxed_optimum(6, name)
    assert Y in Delta0
    assert np.vdot(cost_matrix(instance), Y) < brute_force(instance)[0] - 0.01


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
def test_a_conic_solver_agrees_that_the_relaxation_is_worth_minus_one_eighth():
    Y = cp.Variable((16, 16), PSD=True)
    X = cp.reshape(cp.diag(Y), (4, 4), order="F")
    rules = [Y >= 0, cp.multiply(conflicts(4), Y) == 0, cp.sum(Y) == 16]
    rules += [cp.sum(X, axis=axis) == 1 for axis in (0, 1)]
    value = cp.Problem(cp.Minimize(cp.trace(gap.cost_matrix() @ Y)), rules).solve(solver="CLARABEL")
    assert value == pytest.approx(-1 / 8, abs=1e-3)
    assert np.tensordot(gap.vertices(), gap.cost_matrix()) == pytest.approx(gap.COSTS)


@pytest.mark.parametrize("norm", gap.BRACKETS)
def test_a_non_permutation_wins_below_the_bracket_and_loses_above(norm):
    Y = gap.point(gap.HARDEST[norm])
    below, above = (PenaltyProblem(gap.cost_matrix(), rho, norm=norm) for rho in gap.BRACKETS[norm])
    assert below.is_feasible(Y)
    assert below.value(Y) < min(map(below.value, gap.vertices())) - 1e-7
    assert above.value(Y) > min(map(above.value, gap.vertices())) + 1e-7


def test_the_exact_membership_test_can_say_no():
    """These weights give a nonnegative matrix that meets every equation but is not semidefinite."""
    weights = (
        np.tensordot(gap.vertices(), gap.vertices()[[0, 9]].sum(axis=0)) // 4 == 1
    ) - gap.COSTS
    assert gap.point(weights).min() >= 0
    assert not gap.is_exactly_in_Delta0(gap.exact_point(weights))
