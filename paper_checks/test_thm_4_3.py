"""Theorem 4.3: the factorised penalty is exact, for every number of rows."""

import numpy as np
import pytest

from qaptheory.claims.ledger import select
from qaptheory.claims.statements import _gap_instance as gap
from qaptheory.claims.statements._base_sets import factor
from qaptheory.geometry import PenaltyProblem


@pytest.mark.parametrize("claim", select("thm-4.3"), ids=str)
def test_verdict(claim, confirm):
    confirm(claim)


@pytest.mark.parametrize("norm", gap.BRACKETS)
def test_a_factor_of_higher_rank_wins_below_the_bracket_and_loses_above(norm):
    V = factor(gap.point(gap.HARDEST[norm]), np.random.default_rng(0))
    below, above = (PenaltyProblem(gap.cost_matrix(), rho, norm=norm) for rho in gap.BRACKETS[norm])
    assert len(V) > 1
    assert below.factor_is_feasible(V)
    assert below.factor_value(V) < gap.COSTS.min() - 1e-7
    assert above.factor_value(V) > gap.COSTS.min() + 1e-7
