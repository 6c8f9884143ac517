"""Proposition 3.2, with (3.2) and (3.3)."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qaptheory.claims.ledger import select
from qaptheory.claims.statements.section3a_propositions import (
    DISTANCE_TO_T,
    NEAREST_VERTEX,
    ON_RANK_ONE,
    PROP_3_2,
)


@pytest.mark.parametrize("claim", select("prop-3.2"), ids=str)
def test_verdict(claim, confirm):
    confirm(claim)


@given(st.data(), st.sampled_from([PROP_3_2, NEAREST_VERTEX]))
def test_near_gamma(points, survives, data, check):
    survives(check, data.draw(points.near_vertex(1 / 4)))


@given(st.data(), st.sampled_from([ON_RANK_ONE, DISTANCE_TO_T]))
def test_on_rank_one_points_of_L_and_K(points, survives, data, check):
    x, u = data.draw(points.near_factor(0.1))
    survives(check, {"Y": np.outer(u * x, u * x), "vertex": np.outer(x, x)})
