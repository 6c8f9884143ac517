"""Points for Hypothesis to choose from."""

from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from qaptheory import lift


def _entries(shape):
    """Quarters from -2 to 2, mostly repeated: ties and zeros that a Gaussian never draws."""
    return arrays(int, shape, elements=st.integers(-8, 8)).map(lambda whole: whole / 4)


@st.composite
def _symmetric(draw, n=None):
    p = (n or draw(st.integers(2, 4))) ** 2
    M = draw(_entries((p, p)).filter(lambda M: (M + M.T).any()))
    return M + M.T


@st.composite
def _near_vertex(draw, radius):
    n = draw(st.integers(2, 4))
    vertex, H = lift(draw(st.permutations(range(n)))), draw(_symmetric(n))
    length = radius * 10.0 ** -draw(st.integers(0, 6))
    return {"Y": vertex + length * H / np.linalg.norm(H), "vertex": vertex}


@st.composite
def _near_factor(draw, radius):
    n = draw(st.integers(2, 4))
    x = lift(draw(st.permutations(range(n)))).diagonal()
    h = draw(_entries(n * n).filter(np.any))
    return x, x + radius * 10.0 ** -draw(st.integers(0, 5)) * h / np.linalg.norm(h)


@pytest.fixture(scope="session")
def points():
    """Hypothesis strategies, for use as `data.draw(points.near_vertex(1 / 8))`."""
    return SimpleNamespace(
        entries=_entries, symmetric=_symmetric, near_vertex=_near_vertex, near_factor=_near_factor
    )
