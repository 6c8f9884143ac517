"""The two ways to drive a claim: the whole engine, or one point that Hypothesis chose."""

from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import assume
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from qaptheory import lift
from qaptheory.claims.comparing import Outcome, show
from qaptheory.claims.replay import replay_file
from qaptheory.claims.verdicts import examine
from qaptheory.claims.witness import save


@pytest.fixture(scope="session")
def confirm(tmp_path_factory):
    """Run a claim as `qaptheory verify` does, and require its verdict and witnesses to stand."""

    def run(claim):
        row = examine(claim)
        assert not row["problems"], "\n".join(row["problems"])
        assert row["verdict"] == claim.expected
        for path in save([row], tmp_path_factory.mktemp("witnesses")):
            assert replay_file(path)["as_expected"], f"{path} does not replay"
        return row

    return run


@pytest.fixture(scope="session")
def survives():
    """Require that a check holds at a point. Points that decide nothing do not count."""

    def judge(check, point):
        probe = check.judge(point)
        assume(probe.outcome in (Outcome.HOLDS, Outcome.VIOLATED))
        assert probe.outcome is Outcome.HOLDS, f"left {show(probe.left)}, right {show(probe.right)}"

    return judge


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
