"""Remark 3.5: the bound (3.7), its misprinted first line, and its failure at rank 2."""

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from qaptheory.claims.ledger import select
from qaptheory.claims.statements.section3b_rank import (
    FROBENIUS_LINE,
    STEP_3_7,
    example_factor,
    minor_terms,
)
from qaptheory.geometry import Nonnegative, rank_at_most


@pytest.mark.parametrize("claim", select("remark-3.5"), ids=str)
def test_verdict(claim, confirm):
    confirm(claim)


@given(st.data(), st.sampled_from([STEP_3_7, FROBENIUS_LINE]))
def test_anywhere(points, survives, data, check):
    survives(check, {"Y": data.draw(points.symmetric())})


@given(st.integers(1, 1000))
def test_the_library_measures_the_exact_residual(k):
    V = example_factor(1 / k)
    residual = 2 * Nonnegative.distance(V.T @ V) + rank_at_most(2, psd=True).distance(V.T @ V)
    assert 2 * 2**0.5 / k**2 in residual
    assert residual.width < 1e-11


def test_the_certificate_expands_a_minor_of_order_3():
    Z = sympy.Matrix(4, 4, lambda i, j: sympy.Symbol(f"Z{min(i, j) + 1}{max(i, j) + 1}"))
    block, cross = minor_terms(Z[0, 1], Z[0, 3], Z[1, 2], Z[2, 3], Z[1, 1], Z[1, 3], Z[3, 3])
    assert sympy.expand(Z.extract([0, 1, 3], [2, 1, 3]).det() - (Z[0, 2] * block - cross)) == 0


def test_the_certificate_is_centred_on_the_sequence():
    step = sympy.Symbol("step")
    V = example_factor(step)
    Y = V.T @ V
    assert [Y[0, 1], Y[0, 3], Y[1, 2], Y[2, 3]] == [0, step, step, 0]
    assert [Y[1, 1], Y[1, 3], Y[3, 3]] == [2, 1, 1]
