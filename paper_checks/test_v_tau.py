"""The example V_τ: the factorised constraint is not calm."""

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from qaptheory.claims.ledger import select
from qaptheory.claims.statements.section4z_v_tau import factor, measure
from qaptheory.geometry import Delta0, factor_penalty


@pytest.mark.parametrize("claim", select("v-tau"), ids=str)
def test_verdict(claim, confirm):
    confirm(claim)


@given(st.fractions(0, 2, max_denominator=50).filter(lambda tau: 0 < tau < 2))
def test_the_library_measures_the_exact_penalty(tau):
    V = factor(sympy.Rational(tau)).astype(float)
    assert V.T @ V in Delta0
    assert factor_penalty(V) == pytest.approx(float(min(tau, 2 - tau)), abs=1e-14)


def test_the_exact_values_at_the_counterexample():
    found = measure(sympy.Rational(3, 2))
    assert found.penalty == sympy.Rational(1, 2)
    assert sympy.expand(found.squared_distance - (sympy.sqrt(3) - 1) ** 2) == 0
    assert sympy.expand(found.squared_step) == 2
