"""Proposition 4.1 and (4.1): on a base set, the penalty bounds the distance to Gamma."""

import math

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from qaptheory.geometry import TLK, Delta0, Gamma, R, penalty


@pytest.mark.parametrize("base", [TLK, Delta0], ids=str)
@given(st.data())
def test_the_chain_from_the_distance_to_the_frobenius_penalty(points, base, data):
    Y = base.distance(data.draw(points.symmetric()), accuracy=0.1).point
    kappa = 4 * math.sqrt(2 * math.isqrt(len(Y)))
    assert R.distance(Y).lower <= penalty(Y) + 1e-12
    assert Gamma.distance(Y).lower <= kappa * penalty(Y) + 1e-12
    assert penalty(Y) <= 2 * penalty(Y, "frobenius") + 1e-12


def test_the_factor_two_between_the_penalties():
    """(tr + top)/2 is at least the Frobenius norm: the difference of squares has no minus sign."""
    steps = sympy.symbols("d:4", nonnegative=True)
    eigenvalues = [sum(steps[k:]) for k in range(4)]
    room = (sum(eigenvalues) + eigenvalues[0]) ** 2 - 4 * sum(value**2 for value in eigenvalues)
    assert min(sympy.Poly(room, *steps).coeffs()) > 0
