import numpy as np
import pytest


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture
def symmetric(rng):
    """Draws a symmetric Gaussian matrix of a given order."""

    def draw(p):
        M = rng.standard_normal((p, p))
        return (M + M.T) / 2

    return draw
