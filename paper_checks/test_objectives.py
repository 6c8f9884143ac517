"""Section 1: the ways of writing the objective, and the transpose that (1.1) lacks."""

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from qaptheory import Instance, lift
from qaptheory.claims.ledger import select
from qaptheory.claims.statements import section1a_objectives as objectives
from qaptheory.claims.statements._exact import unknowns
from qaptheory.problem.lifting import cost_matrix, permutation_matrix


@pytest.mark.parametrize(
    "claim",
    select("shift-invariance", "eq-1.2", "l0-regularisation", "eq-1.4", "eq-1.5", "eq-1.7"),
    ids=str,
)
def test_verdict(claim, confirm):
    confirm(claim)


@given(st.data(), st.permutations(range(5)))
def test_the_corrected_objective_is_the_cost_that_the_library_uses(points, data, order):
    A, B, C = 4 * data.draw(points.entries((3, 5, 5)))
    instance, X = Instance(A, B, C), permutation_matrix(order)
    for form in (objectives.transposed, objectives.lifted, objectives.hadamard):
        assert form(A, B, C, X) == instance.cost(order)
    assert np.vdot(cost_matrix(instance), lift(order)) == instance.cost(order)


def test_the_error_of_G_comes_from_the_skew_parts_alone():
    A, B, C, X = (unknowns(name, 2) for name in "ABCX")
    error = objectives.printed(A, B, 0 * C, X) - objectives.lifted(A, B, 0 * C, X)
    assert sympy.expand(2 * error - (X * ((A - A.T) @ X @ (B - B.T))).sum()) == 0
