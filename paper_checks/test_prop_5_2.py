"""Proposition 5.2 with (5.3) and (5.4), at V = wv' for a unit w and a v with a negative entry."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from qaptheory.geometry import CalY


@given(st.data(), st.integers(1, 4))
def test_the_bound_and_the_steps_of_its_proof(points, data, m):
    x, v = data.draw(points.near_factor(0.02))
    v[x.argmin()] = -np.abs(v - x).max()
    n, Y, top = x.sum(), np.outer(v, v), v @ v
    tau = CalY.distance(Y).upper
    values, vectors = np.linalg.eigh(np.maximum(Y, 0))
    U1, Q1 = np.abs(vectors[:, -1]), v / top**0.5

    assert tau < n / (n + m)
    assert (n - (n + m) * tau) / m - 1e-14 <= top - tau <= values[-1] <= top + tau
    assert np.linalg.norm(np.abs(Q1) - U1) <= 2 * tau / (top - tau)
    rounded = CalY.distance(top * np.outer(np.abs(Q1), np.abs(Q1))).lower
    assert rounded <= (1 + 8 * m * top / (n - (n + m) * tau)) * tau
    assert rounded <= tau, "ours: the factor can be 1"
