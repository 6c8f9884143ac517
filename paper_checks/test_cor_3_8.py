"""Corollary 3.8: the error bounds on bounded sets."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from qaptheory.claims.ledger import find, select


@pytest.mark.parametrize("claim", select("cor-3.8"), ids=str)
def test_verdict(claim, confirm):
    confirm(claim)


@pytest.mark.parametrize("check", find("cor-3.8").checks, ids=lambda check: check.label)
@given(st.data(), st.sampled_from([1e-2, 1, 1e2]))
def test_far_from_gamma(points, survives, check, data, scale):
    survives(check, {"Y": scale * data.draw(points.symmetric())})
