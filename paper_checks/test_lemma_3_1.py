"""Lemma 3.1: Γ is the set of lifted permutation matrices."""

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from qaptheory import lift
from qaptheory.claims.ledger import select
from qaptheory.claims.statements import _equations as equations
from qaptheory.geometry import TLK, Delta0, R, TOmegaK


@pytest.mark.parametrize("claim", select("lemma-3.1"), ids=str)
def test_verdict(claim, confirm):
    confirm(claim)


@given(st.integers(2, 7).flatmap(lambda n: st.permutations(range(n))))
def test_a_lifted_permutation_is_in_all_three_descriptions(order):
    assert all(lift(order) in region for region in (Delta0, TOmegaK, TLK, R))


def test_for_n_2_the_equations_of_T_and_L_have_no_other_nonnegative_solution():
    x = np.array(sympy.symbols("x:4", nonnegative=True))
    system = [
        (M * np.outer(x, x)).sum() - value for M, value in equations.of_T(2) + equations.of_L(2)
    ]
    assert set(sympy.solve(system, list(x))) == {(1, 0, 0, 1), (0, 1, 1, 0)}
