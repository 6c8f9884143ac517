"""Proposition 4.1 and (4.1): the penalty bounds the distance to Gamma."""

from itertools import permutations

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from qaptheory import lift
from qaptheory.claims.ledger import find, select


@pytest.mark.parametrize("claim", select("prop-4.1"), ids=str)
def test_verdict(claim, confirm):
    confirm(claim)


@pytest.mark.parametrize("check", find("prop-4.1").checks, ids=lambda check: check.label)
@given(
    weights=st.dictionaries(
        st.sampled_from(list(permutations(range(4)))), st.integers(1, 10**6), min_size=2
    )
)
def test_hypothesis_finds_no_counterexample_among_mixtures(survives, check, weights):
    total = sum(weights.values())
    survives(check, sum(weight / total * lift(order) for order, weight in weights.items()))


def test_the_factor_two_between_the_penalties():
    """(tr + top)/2 is at least the Frobenius norm: the difference of squares has no minus sign."""
    steps = sympy.symbols("d:4", nonnegative=True)
    eigenvalues = [sum(steps[k:]) for k in range(4)]
    room = (sum(eigenvalues) + eigenvalues[0]) ** 2 - 4 * sum(value**2 for value in eigenvalues)
    assert min(sympy.Poly(room, *steps).coeffs()) > 0
