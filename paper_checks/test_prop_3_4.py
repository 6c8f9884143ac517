"""Proposition 3.4: three distances agree on nonnegative matrices."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qaptheory.claims.ledger import find, select


@pytest.mark.parametrize("claim", select("prop-3.4"), ids=str)
def test_verdict(claim, confirm):
    confirm(claim)


@given(st.data(), st.sampled_from(find("prop-3.4").checks))
def test_with_ties_and_zeros(points, survives, data, check):
    survives(check, {"Y": np.abs(data.draw(points.symmetric()))})
