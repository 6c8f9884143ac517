"""Section 5.1: when Algorithm A may stop, Remark 5.3(c), and where it goes, Proposition 5.4."""

import math
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

from qaptheory.claims.claim import Claim, Verdict
from qaptheory.claims.statements._exact import rational
from qaptheory.claims.statements._lagrangian import State, draw_state, of_state
from qaptheory.claims.statements._legacy import Cases, Finding, Identity, Inequality
from qaptheory.claims.statements.section5a_output import infeasibility, residual
from qaptheory.geometry import Interval
from qaptheory.geometry.base import frobenius

GAMMA = 1.005


def printed_test_suffices(scale: str, tau: str, gamma: str) -> Finding:
    """The first step, in exact arithmetic, for n = 2, G = 0, rho = beta_0 = 1 and no multipliers.

    V = sqrt(scale) vec(I)'. The doubly stochastic matrix nearest to scale * I is I, if scale >= 1.
    """
    import sympy

    if rational(scale) < 1:
        return Finding(None, "the scale must be at least 1")
    V = sympy.sqrt(rational(scale)) * sympy.Matrix([[1, 0, 0, 1]])
    gram, tolerance = V.T * V, rational(tau)
    S = sympy.diag(*gram.diagonal()) - sympy.diag(1, 0, 0, 1)
    lam = sum(gram) / 4 - 1
    gradient = 2 * V * (sympy.eye(4) - gram / gram.norm() + lam * sympy.ones(4) / 4 + S)
    least_residual = sympy.sqrt(S.norm() ** 2 + lam**2)
    tested = least_residual / rational(gamma)
    stops = gradient.norm() <= 10 * tolerance and tested <= tolerance
    return Finding(
        bool(not stops or least_residual <= tolerance),
        f"the test reads {tested.n(5)}, the residual is {least_residual.n(5)}, and tau is {tau}",
    )


def multiplier_change(state: State, growth: float = 1.0) -> tuple[float, float]:
    S, lam = state.next_multipliers
    change = math.hypot(frobenius(S - state.S), lam - state.lam)
    return residual(state.V, state.next_Y), change / (growth * state.beta)


def infeasibility_bound(state: State, power: float = 0.5) -> tuple[Interval, float]:
    """Complete the squares in the multipliers, and use that the penalty is not negative."""
    level = state.reduced() + np.linalg.norm(state.G, 2) * state.gram.trace()
    shift = state.multiplier_size / state.beta
    return infeasibility(state.V), max(2 * level / state.beta + shift**2, 0.0) ** power + shift


def _late_step(rng: Generator, n: int, radius: float) -> dict[str, Any]:
    """With beta near 1 / radius^2, the Lagrangian stays bounded as the radius shrinks."""
    point = draw_state(rng, n, radius)
    return point | {"beta": point["beta"] / radius**2}


CHANGE = Identity(
    "the residual",
    of_state(multiplier_change),
    {"state": draw_state},
    radii=(1, 1e-1, 1e-4),
    noise=1e-11,
)
FEASIBILITY = Inequality(
    "the estimate",
    of_state(infeasibility_bound),
    {"early step": draw_state, "late step": _late_step},
    radii=(1, 1e-1, 1e-2, 1e-3, 1e-4),
    noise=1e-10,
    effort=2,
)


def _stop_test(index: str) -> str:
    return (
        rf"\sqrt{{\|S^k - \hat{{S}}^{{k-1}}\|_F^2 + (\lambda^k - \hat{{\lambda}}^{{k-1}})^2}}"
        rf" \le \beta_{{{index}}} \tau"
    )


CRITICAL = "The gradient of the reduced augmented Lagrangian at V has norm at most 10τ."

CLAIMS = [
    Claim(
        id="remark-5.3/c",
        title="Part (c): the stop test of Algorithm A",
        statement="If the multipliers change by at most β_k τ, then V is a τ-approximate "
        "stationary point.",
        formula=_stop_test("k"),
        hypotheses=[CRITICAL],
        lesson=6,
        checks=[
            Cases(
                "first step",
                printed_test_suffices,
                [{"scale": "1.058", "tau": "0.1", "gamma": str(GAMMA)}],
                scope="n = 2, m = 1",
            )
        ],
        expected=Verdict.FALSE,
        correction="remark-5.3/c-corrected",
        note="The index is off by one, so the test gives a residual of γτ, not τ. Take n = 2, "
        "G = 0, ρ = β₀ = 1, zero multipliers, τ = 0.1, the paper's γ = 1.005 and "
        "V = √1.058 vec(I)ᵀ. The test passes, and the residual is 0.058√3 > 0.1. With this γ "
        "the error is at most 0.5%.",
    ),
    Claim(
        id="remark-5.3/c-corrected",
        title="Part (c), with the β of the step just taken",
        statement="The change of the multipliers, divided by the β that made it, is the residual "
        "(5.2a). So if this test passes, V is a τ-approximate stationary point.",
        formula=_stop_test("k-1"),
        hypotheses=[CRITICAL],
        rests_on=["reduced-lagrangian/gradient", "remark-5.3/b"],
        lesson=6,
        checks=[CHANGE],
        twins=[CHANGE.twin("next beta", sides=of_state(partial(multiplier_change, growth=GAMMA)))],
    ),
    Claim(
        id="prop-5.4",
        title="Algorithm A becomes feasible",
        statement="If the values of the augmented Lagrangian stay bounded while β grows without "
        "limit, the iterates are bounded and their cluster points are feasible. The first follows "
        "from the growth in Remark 5.3(a). The second follows from the estimate that we probe.",
        formula=r"r(V) \le \sqrt{2 (\mathcal{L}(V) + \|G\| \|V\|_F^2) / \beta"
        r" + \varpi^2 / \beta^2} + \varpi / \beta",
        hypotheses=[
            "r(V) is the infeasibility that step 2 of Algorithm 5.1 tests.",
            "The multipliers (S, λ) have norm at most ϖ.",
        ],
        rests_on=["reduced-lagrangian", "remark-5.3"],
        lesson=6,
        checks=[FEASIBILITY],
        twins=[
            FEASIBILITY.twin("no root", sides=of_state(partial(infeasibility_bound, power=1.0)))
        ],
        note="The proposition assumes the bound on the values; nothing in the algorithm enforces "
        "it. The experiments cap β at 1e5.",
    ),
    Claim(
        id="prop-5.4/finite-steps",
        title="Algorithm A ends",
        statement="Under the hypothesis of Proposition 5.4, Algorithm A finds a τ-approximate "
        "stationary point in finitely many steps.",
        formula=r"\min \{k : V^k \text{ passes the stop test}\} < \infty",
        hypotheses=["β has no cap, and the values of the augmented Lagrangian stay bounded."],
        rests_on=["prop-5.4", "remark-5.3/c-corrected"],
        lesson=6,
        expected=Verdict.NOT_CHECKABLE,
        note="It speaks of every infinite run, with any choice of critical points, and no finite "
        "run can refute it. The hypothesis is needed: V = 0 is critical at every step, and "
        "infeasible.",
    ),
]
