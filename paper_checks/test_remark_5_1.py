"""Remark 5.1: a stationary point of rank one passes both tests of Algorithm 5.1."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qaptheory.geometry import CalY


@given(st.data())
def test_at_rank_one_there_is_no_penalty_and_5_2a_measures_the_most(points, data):
    x, v = data.draw(points.near_factor(1.0))
    V = np.outer([0.6, -0.8], v)
    Y = CalY.project((V.T @ V + np.outer(x, x)) / 2)
    assert np.linalg.norm(V) ** 2 == pytest.approx(np.linalg.norm(V.T @ V))
    assert CalY.distance(V.T @ V).lower <= np.linalg.norm(V.T @ V - Y)
