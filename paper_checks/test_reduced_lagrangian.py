"""Section 5.1: the reduced augmented Lagrangian and its gradient."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qaptheory.claims.ledger import select
from qaptheory.claims.statements._lagrangian import State, draw_state
from qaptheory.solvers.lagrangian import AugmentedLagrangian


@pytest.mark.parametrize("claim", select("reduced-lagrangian"), ids=str)
def test_verdict(claim, confirm):
    confirm(claim)


@given(st.integers(2, 4), st.integers(0, 2**32))
def test_the_solver_minimises_the_function_that_was_checked(n, seed):
    state = State(**draw_state(np.random.default_rng(seed), n, 0.5))
    fused, gradient = AugmentedLagrangian(state.G, state.rho, state.beta), np.empty_like(state.V)
    fused.S[:], fused.lam = state.S, state.lam
    assert fused(state.V, gradient) == pytest.approx(state.reduced(), abs=1e-8)
    assert gradient == pytest.approx(state.stationarity(*state.next_multipliers), abs=1e-8)
