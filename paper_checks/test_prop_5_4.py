"""Proposition 5.4: Algorithm A becomes feasible."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qaptheory.claims.ledger import select
from qaptheory.claims.statements._lagrangian import State
from qaptheory.claims.statements.section5c_convergence import FEASIBILITY


@pytest.mark.parametrize("claim", select("prop-5.4"), ids=str)
def test_verdict(claim, confirm):
    confirm(claim)


@given(st.data(), st.integers(-2, 6), st.integers(-3, 3))
def test_the_estimate_at_any_factor(points, survives, data, exponent, lam):
    G, S = data.draw(points.symmetric(3)), data.draw(points.symmetric(3))
    V = data.draw(points.entries((2, 9)))
    survives(FEASIBILITY, {"V": V, "G": G, "S": S, "lam": lam, "rho": 1.0, "beta": 10.0**exponent})


@pytest.mark.parametrize("beta", [1, 1e3, 1e6])
def test_staying_at_zero_breaks_the_hypothesis(beta):
    state = State(np.zeros((2, 9)), np.eye(9), np.zeros((9, 9)), lam=0.0, rho=1.0, beta=beta)
    assert state.reduced() == pytest.approx(beta)
