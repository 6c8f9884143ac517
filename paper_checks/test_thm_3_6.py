"""Theorem 3.6: the local error bounds (3.1) and (3.10), and the chain (3.11)."""

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from qaptheory import lift
from qaptheory.claims.ledger import select
from qaptheory.claims.statements.section3c_error_bounds import (
    CHAIN,
    EQ_3_1,
    EQ_A,
    EQ_B,
    EQ_C,
    RADIUS,
    kappa,
)


@pytest.mark.parametrize("claim", select("thm-3.6"), ids=str)
def test_verdict(claim, confirm):
    confirm(claim)


@pytest.mark.parametrize("check", [EQ_3_1, EQ_A, EQ_B, EQ_C, CHAIN], ids=lambda check: check.label)
@given(st.data())
def test_near_gamma(points, survives, check, data):
    survives(check, data.draw(points.near_vertex(RADIUS)))


@pytest.mark.parametrize("n", [2, 3, 4, 5])
def test_kappa_is_the_printed_constant(n):
    printed = (1 + sympy.sqrt(4 * n**2 + n)) * (1 + 3 * sympy.sqrt(2) * n)
    assert kappa(n) == pytest.approx(float(printed), rel=1e-14)


@given(st.integers(2, 5), st.floats(1e-6, 1e-2))
def test_scaling_a_permutation_uses_the_share_n_over_kappa_of_the_bound(n, t):
    vertex = lift(np.arange(n))
    probe = EQ_3_1.judge({"Y": (1 + t) * vertex, "vertex": vertex})
    assert probe.ratio == pytest.approx(n / kappa(n), rel=1e-4)
