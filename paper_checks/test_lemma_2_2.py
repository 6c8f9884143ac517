"""Lemma 2.2: calmness gives partial calmness."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qaptheory.claims.ledger import find, select


@pytest.mark.parametrize("claim", select("lemma-2.2"), ids=str)
def test_verdict(claim, confirm):
    confirm(claim)


@given(
    z=st.lists(st.floats(-0.1, 0.1), min_size=1, max_size=4).map(lambda u: np.array([*u, 0.01])),
    kink=st.floats(0.5, 5),
    slope=st.floats(-5, 5),
    gain=st.floats(0.01, 100),
    bend=st.floats(-1, 1),
)
def test_hypothesis_finds_no_counterexample(survives, z, kink, slope, gain, bend):
    point = {"z": z, "kink": kink, "slope": slope, "gain": gain, "bend": bend}
    survives(find("lemma-2.2").checks[0], point)
