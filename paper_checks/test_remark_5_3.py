"""Remark 5.3: coercivity, the projection onto 𝒴, and the stop test with its wrong index."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qaptheory.claims.ledger import find, select
from qaptheory.claims.statements._lagrangian import State
from qaptheory.claims.statements.section5a_output import infeasibility
from qaptheory.claims.statements.section5b_lagrangian import PROJECTION


@pytest.mark.parametrize("claim", select("remark-5.3"), ids=str)
def test_verdict(claim, confirm):
    confirm(claim)


@given(st.data())
def test_the_projection_with_ties_and_zeros(points, survives, data):
    survives(PROJECTION, {"Y": data.draw(points.symmetric())})


def test_a_nonnegative_G_does_not_bound_the_objective_below():
    swap, v = np.array([[0, 1], [1, 0]]), np.array([1, 0, 0, -1])
    assert v @ np.kron(swap, swap) @ v == -2


def test_the_counterexample_to_the_stop_test_in_floating_point():
    (case,) = find("remark-5.3/c").checks[0].cases
    scale, tau, gamma = (float(case[name]) for name in ("scale", "tau", "gamma"))
    V, zero = scale**0.5 * np.array([[1.0, 0, 0, 1]]), np.zeros((4, 4))
    state = State(V, G=zero, S=zero, lam=0.0, rho=1.0, beta=1.0)
    S, lam = state.next_multipliers
    assert np.linalg.norm(state.stationarity(S, lam)) <= 10 * tau
    assert np.hypot(np.linalg.norm(S), lam) / gamma <= tau < infeasibility(V).lower
