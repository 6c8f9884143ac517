"""Section 1: the identities between the sets, (1.10) to (1.13), and the sets Ξ."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qaptheory.claims.ledger import find, select
from qaptheory.claims.statements import _equations as equations
from qaptheory.geometry import TLK, CalY, Delta0, L, Omega, T, sample_in


@pytest.mark.parametrize(
    "claim",
    select("permutation-sets", "rank-one-constraint", "eq-1.10", "eq-1.13", "xi-compact"),
    ids=str,
)
def test_verdict(claim, confirm):
    confirm(claim)


@pytest.mark.parametrize(
    ("region", "printed"),
    [
        (T, equations.of_T),
        (L, equations.of_L),
        (Omega, equations.of_Omega),
        (CalY, equations.of_CalY),
        (Delta0, equations.of_Delta0),
        (TLK, lambda n: equations.of_T(n) + equations.of_L(n)),
    ],
    ids=["T", "L", "Omega", "CalY", "Delta0", "TLK"],
)
@given(n=st.integers(2, 4), seed=st.integers(0, 2**32))
def test_the_sets_that_are_probed_satisfy_the_printed_equations(region, printed, n, seed):
    Y = sample_in(region, n, seed)
    for coefficients, value in printed(n):
        assert np.vdot(coefficients, Y) == pytest.approx(value, abs=1e-9)


@given(st.data(), st.sampled_from(find("rank-one-constraint").checks))
def test_the_difference_of_norms_measures_rank(points, survives, data, check):
    survives(check, {"Y": data.draw(points.symmetric())})
