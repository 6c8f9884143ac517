"""Proposition 3.3, with (3.4) to (3.6)."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qaptheory.claims.ledger import select
from qaptheory.claims.statements.section3a_propositions import (
    PROP_3_3,
    STEP_3_4,
    STEP_3_5,
    STEP_3_6,
)


@pytest.mark.parametrize("claim", select("prop-3.3"), ids=str)
def test_verdict(claim, confirm):
    confirm(claim)


@given(st.data())
def test_near_gamma(points, survives, data):
    survives(PROP_3_3, data.draw(points.near_vertex(1 / 8)))


@given(st.data(), st.sampled_from([STEP_3_4, STEP_3_5, STEP_3_6]))
def test_the_steps_on_a_nonnegative_factor(points, survives, data, check):
    x, u = data.draw(points.near_factor(0.05))
    survives(check, {"u": np.abs(u), "x": x})
