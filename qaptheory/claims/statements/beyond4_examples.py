"""The exact values behind the two counterexamples, and Proposition 5.2 with constant 1.

The proofs are in docs/beyond-examples.md.
"""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

from qaptheory.arrays import Array
from qaptheory.claims.claim import Claim
from qaptheory.claims.statements._base_sets import NOISE, factored, members, size, within
from qaptheory.claims.statements._legacy import Cases, Evidence, Finding, Identity, Inequality
from qaptheory.claims.statements._rank_two import cone_curve
from qaptheory.geometry import CalY, Delta0, Interval, factor_penalty
from qaptheory.geometry.base import frobenius
from qaptheory.geometry.rank_one import permutation_vectors
from qaptheory.geometry.samplers import random_vertex

LIMIT = 0.621340220896
SEXTIC = (2025, -24300, 111456, -243648, 260512, -129664, 22976)


def _solves_limit_problem(sextic: Any, limit: float) -> Finding:
    """Minimise the limit problem exactly; its value is a root of the sextic, and limit squared."""
    import sympy

    s, half = sympy.Symbol("s"), sympy.Rational(1, 2)
    cost = 2 * (s**2 / (1 + s**2) + (2 * s - 1) ** 2 / ((1 - s) ** 2 + (2 * s - 1) ** 2))
    slope = sympy.Poly(sympy.numer(sympy.cancel(cost.diff(s))), s)
    critical = [root for root in slope.real_roots() if 0 < root < half]
    value, best = min((cost.subs(s, at).evalf(30), at) for at in (0, half, *critical))
    top, bottom = (sympy.Poly(part, s) for part in sympy.fraction(sympy.cancel(cost)))
    at_cost: Any = sum(int(c) * top ** (6 - k) * bottom**k for k, c in enumerate(sextic))
    is_root = best in critical and at_cost.rem(slope).is_zero
    detail = f"the least value is {sympy.sqrt(value):.14f} squared, at s = {float(best):.7f}"
    return Finding(bool(is_root and abs(sympy.sqrt(value) - limit) < 1e-12), detail)


def _approaches(k: int, limit: float) -> Finding:
    """The best nonnegative factor that a local search finds from starts around the base point."""
    from scipy.optimize import least_squares

    Y, scale = cone_curve(1 / k), np.array([[1 / k], [1], [1 / k], [1]])

    def misfit(entries: Array) -> Array:
        B = scale * entries.reshape(4, 2)
        return k * (B @ B.T - Y).ravel()

    def start(angle: float) -> Array:
        long = [
            (length * math.cos(angle + turn), length * math.sin(angle + turn))
            for length, turn in ((math.sqrt(2), 0), (1, math.pi / 4))
        ]
        return np.array([(0.5, 0.5), long[0], (0.5, 0.5), long[1]]).ravel()

    fits = (
        least_squares(misfit, start(angle), bounds=(0, np.inf), ftol=1e-13, xtol=1e-13, gtol=1e-13)
        for angle in (0.1, 0.4, 0.7)
    )
    found = min(frobenius(fit.fun) for fit in fits)
    return Finding(abs(found - limit) <= 3 / k**2, f"k = {k}: k dist = {found:.7f}")


LIMIT_PROBLEM = Cases(
    "the limit problem, solved exactly", _solves_limit_problem, [{"sextic": SEXTIC, "limit": LIMIT}]
)
FINITE_K = Cases(
    "nonnegative factorisation at finite k",
    _approaches,
    [{"k": k, "limit": LIMIT} for k in (10, 30, 100)],
    Evidence.NUMERICAL,
    scope="k = 10, 30, 100",
)


def _to_feasible_factors(V: Array) -> float:
    """dist(V, E(0)). E(0) holds the qx' with q a unit vector and x a permutation; q is along Vx."""
    xs = permutation_vectors(size(V))
    x = xs[((xs @ V.T) ** 2).sum(axis=1).argmax()]
    return frobenius(V - np.outer(V @ x / frobenius(V @ x), x))


def _v_tau_sides(tau: float, kink: float = 1) -> tuple[float, float]:
    V = np.sqrt([[1 - tau / 2, 0, 0, 1 - tau / 2], [0, tau / 2, tau / 2, 0]])
    rest = tau / 2 if tau <= kink else 1 - tau / 2
    # 2 sqrt(1 - sqrt(1 - rest)), rearranged so that nothing cancels.
    return _to_feasible_factors(V), 2 * math.sqrt(rest / (1 + math.sqrt(1 - rest)))


def _root_sides(V: Array, constant: float = 2, exponent: float = 0.5) -> tuple[float, float]:
    return _to_feasible_factors(V), constant * factor_penalty(V) ** exponent


V_TAU = Identity(
    "the exact distance",
    _v_tau_sides,
    {
        "near 0": lambda rng, n, radius: {"tau": radius * rng.random()},
        "all of (0, 2)": lambda rng, n, radius: {"tau": rng.uniform(0, 2)},
    },
    sizes=(2,),
    effort=0.5,
)
SQUARE_ROOT = Inequality(
    "a square-root bound on Delta_0",
    _root_sides,
    factored(members(Delta0)),
    hypothesis=lambda V: within(Delta0)(V.T @ V),
    noise=NOISE,
)


def _rounding_sides(V: Array, share: float = 1, weight: float = 2) -> tuple[Interval, Interval]:
    _, singular_values, rows = np.linalg.svd(V, full_matrices=False)
    z = singular_values[0] * np.abs(rows[0])
    right = share * CalY.distance(V.T @ V) + weight * factor_penalty(V, "frobenius")
    return CalY.distance(np.outer(z, z)), right


def _rank_one_factor(rng: Generator, n: int, radius: float) -> Array:
    v = random_vertex(n, rng).diagonal() + radius * rng.standard_normal(n * n)
    return np.outer(rng.standard_normal(2), v) if rng.integers(4) == 0 else v[None]


def _any_factor(rng: Generator, n: int, radius: float) -> Array:
    V = factored(members(Delta0))["anywhere"](rng, n, radius)
    return V + radius * rng.standard_normal(V.shape)


RANK_ONE = Inequality(
    "rank one: constant 1",
    partial(_rounding_sides, weight=0),
    {"rank one": _rank_one_factor},
    radii=(10, 1, 1e-1, 1e-3, 1e-5, 1e-7),
    hypothesis=lambda V: factor_penalty(V) <= 1e-20,
    noise=NOISE,
)
ANY_RANK = replace(
    RANK_ONE,
    label="any rank",
    sides=_rounding_sides,
    samplers={"any rank": _any_factor},
    hypothesis=None,
)
PROOF = "Proof: docs/beyond-examples.md."

CLAIMS = [
    Claim(
        id="rank-two-limit",
        title="The limit in Remark 3.5",
        statement=(
            "The paper shows that k times the distance stays above some positive number. It "
            "converges, to a number whose square is a root of a polynomial of degree six."
        ),
        formula=r"\lim_{k} k \, \mathrm{dist}(Y^k, K \cap \mathcal{R}_2) = 0.621340220896",
        rests_on=("remark-3.5",),
        lesson=4,
        checks=(LIMIT_PROBLEM, FINITE_K),
        twins=(
            LIMIT_PROBLEM.twin("another sextic", cases=[{"sextic": SEXTIC[::-1], "limit": LIMIT}]),
            FINITE_K.twin("the limit is 0.62", cases=[{"k": 100, "limit": 0.62}]),
        ),
        note=PROOF,
    ),
    Claim(
        id="v-tau-distance",
        title="Factorising costs a square root, and no more",
        statement=(
            "The distance from V_τ to the feasible factors is known, and is about √τ near 0. "
            "No factor of a point of Δ₀ is further than twice the root of its penalty."
        ),
        formula=r"\mathrm{dist}(V_\tau, \mathcal{E}(0))"
        r" = 2 \sqrt{1 - \sqrt{\max(1 - \tau/2, \tau/2)}}",
        hypotheses=("0 < τ < 2, and the norm is spectral",),
        rests_on=("global-constant/deficit",),
        lesson=4,
        checks=(V_TAU, SQUARE_ROOT),
        twins=(
            V_TAU.twin("without the max", sides=partial(_v_tau_sides, kink=2)),
            SQUARE_ROOT.twin("exponent 0.6", sides=partial(_root_sides, exponent=0.6)),
            SQUARE_ROOT.twin("constant 1", sides=partial(_root_sides, constant=1)),
        ),
        note=PROOF,
    ),
    Claim(
        id="rounding-constant",
        title="Proposition 5.2 with constant 1",
        statement=(
            "Rounding a rank-one VᵀV to its absolute value never moves it away from the set 𝒴, so "
            "the printed factor of about 1 + 8m can be 1, for any tolerance. At higher rank, add "
            "twice the Frobenius penalty."
        ),
        formula=r"\mathrm{dist}(\tilde Y, \mathcal{Y}) \le \mathrm{dist}(V^\top V, \mathcal{Y})"
        r" + 2 (\|V\|_F^2 - \|V^\top V\|_F)",
        lesson=6,
        checks=(RANK_ONE, ANY_RANK),
        twins=(
            RANK_ONE.twin("constant 0.95", sides=partial(_rounding_sides, share=0.95, weight=0)),
            ANY_RANK.twin("any rank, without the penalty", sides=RANK_ONE.sides),
        ),
        note=PROOF,
    ),
]
