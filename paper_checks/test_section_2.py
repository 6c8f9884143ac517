"""Lemma 2.2, on a tilted cone over a paraboloid."""

import math

from hypothesis import given
from hypothesis import strategies as st


@given(
    u=st.floats(0, 0.1),
    t=st.floats(-0.1, 0.1),
    kink=st.floats(0.5, 5),
    slope=st.floats(-5, 5),
    gain=st.floats(0.01, 100),
    bend=st.floats(-1, 1),
)
def test_lipschitz_constant_times_modulus_of_calmness_is_a_multiplier(
    u, t, kink, slope, gain, bend
):
    """In these ranges the origin is optimal among the feasible points, and its value is 0."""
    objective, constraint = kink * u + slope * t, gain * (t - bend * u**2)
    lipschitz, modulus = math.hypot(kink, slope), 1 / gain
    assert objective + lipschitz * modulus * abs(constraint) >= -1e-15
