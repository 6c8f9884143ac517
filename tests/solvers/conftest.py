import numpy as np
import pytest

import qaptheory as qt


def _badly_scaled(rng, matrices):
    return [M * 10.0 ** rng.integers(-12, 12, M.shape) for M in matrices]


KINDS = {
    "integer": lambda rng, matrices: matrices,
    "real": lambda rng, matrices: [rng.standard_normal(M.shape) for M in matrices],
    "badly scaled": _badly_scaled,
    "tiny": lambda rng, matrices: [M * 1e-120 for M in matrices],
    "large offset": lambda rng, matrices: [M + 10**9 for M in matrices],
    "sparse with ties": lambda rng, matrices: [M > 5 for M in matrices[:2]],
    "linear": lambda rng, matrices: [0 * matrices[0], *matrices[1:]],
    "zero": lambda rng, matrices: [0 * M for M in matrices],
}


def _draw(n, kind="integer", seed=0):
    rng = np.random.default_rng([n, seed])
    return qt.Instance(*KINDS[kind](rng, list(rng.integers(-9, 10, (3, n, n)))))


@pytest.fixture(scope="session")
def draw():
    """draw(n, kind, seed): asymmetric data with negative entries, diagonals and a C."""
    return _draw


@pytest.fixture(scope="session", params=KINDS)
def kind(request):
    return request.param
