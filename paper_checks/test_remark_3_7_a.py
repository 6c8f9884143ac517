"""Remark 3.7(a): the metric qualification condition."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from qaptheory.claims.ledger import find
from qaptheory.claims.statements.section3c_error_bounds import QUALIFICATION, RADIUS


@pytest.mark.parametrize("claim", [find("remark-3.7")], ids=str)
def test_verdict(claim, confirm):
    confirm(claim)


@given(st.data())
def test_near_gamma(points, survives, data):
    survives(QUALIFICATION, data.draw(points.near_vertex(RADIUS)))
