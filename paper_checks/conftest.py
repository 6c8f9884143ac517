"""The two ways to drive a claim: the whole engine, or one point that Hypothesis chose."""

import pytest
from hypothesis import assume

from qaptheory.claims.comparing import Outcome, show
from qaptheory.claims.verdicts import examine


@pytest.fixture(scope="session")
def confirm():
    """Run a claim as `qaptheory verify` does, require its expected verdict, and return its row."""

    def run(claim):
        row = examine(claim)
        assert not row["problems"], "\n".join(row["problems"])
        assert row["verdict"] == claim.expected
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
