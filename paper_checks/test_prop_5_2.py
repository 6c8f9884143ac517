"""Proposition 5.2, with (5.3) and (5.4)."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qaptheory.claims.ledger import find, select


@pytest.mark.parametrize("claim", select("prop-5.2"), ids=str)
def test_verdict(claim, confirm):
    confirm(claim)


CHECKS = [
    check for name in ("prop-5.2", "prop-5.2/5.3", "prop-5.2/5.4") for check in find(name).checks
]


@pytest.mark.parametrize("check", CHECKS, ids=lambda check: check.label)
@given(st.data(), st.sampled_from([[1.0], [0.6, -0.8], [0, 0, -1.0]]))
def test_near_a_permutation(points, survives, check, data, w):
    x, v = data.draw(points.near_factor(0.05))
    v[x.argmin()] = -np.abs(v - x).max()
    survives(check, {"V": np.outer(w, v)})
