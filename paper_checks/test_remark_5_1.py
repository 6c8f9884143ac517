"""Problem (5.1), and Remark 5.1: when Algorithm 5.1 stops."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qaptheory.claims.ledger import select
from qaptheory.claims.statements.section5a_output import NO_PENALTY, STOP_TEST
from qaptheory.geometry import CalY


@pytest.mark.parametrize("claim", select("eq-5.1", "remark-5.1"), ids=str)
def test_verdict(claim, confirm):
    confirm(claim)


@given(st.data())
def test_a_rank_one_factor_passes_no_later_than_its_residual(points, survives, data):
    x, v = data.draw(points.near_factor(1.0))
    V = np.outer([0.6, -0.8], v)
    survives(NO_PENALTY, {"V": V})
    survives(STOP_TEST, {"V": V, "Y": CalY.project((V.T @ V + np.outer(x, x)) / 2)})
