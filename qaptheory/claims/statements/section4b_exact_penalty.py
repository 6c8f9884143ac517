"""Theorems 4.2 and 4.3: above a finite rho the penalty problems have the QAP's solutions.

If f* - f(Y) <= rho penalty(Y) on the base set, then for every larger rho a point outside Gamma is
strictly worse than f*. That inequality is what is probed, on an objective with a real DNN gap.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
from numpy.random import Generator

from qaptheory.arrays import Array
from qaptheory.claims.claim import Claim
from qaptheory.claims.statements import _gap_instance as gap
from qaptheory.claims.statements._base_sets import (
    NOISE,
    factor,
    factored,
    members,
    near_kinds,
    size,
    twins_of,
    within,
)
from qaptheory.claims.statements._legacy import Inequality, Sampler
from qaptheory.geometry import TLK, factor_penalty, penalty, sample_in, sample_near
from qaptheory.geometry.base import MatrixSet, frobenius
from qaptheory.geometry.penalties import BASE_SETS, NORMS
from qaptheory.geometry.samplers import random_vertex
from qaptheory.geometry.thresholds import error_bound_constant

RIPPLE = 0.1


def _linear(Y: Array) -> float:
    return float(np.vdot(gap.cost_matrix(), Y))


def _nonlinear(Y: Array) -> float:
    """The same on Gamma, but nonconvex, with a kink at each vertex that rewards leaving it."""
    return _linear(Y) - RIPPLE * frobenius(np.sin(np.pi * Y.diagonal()))


OBJECTIVES = {"linear": _linear, "nonlinear": _nonlinear}


def _sufficient_rho(base: MatrixSet, norm: str, objective: str) -> float:
    """The least rho that is known to suffice."""
    if objective == "linear" and base is not TLK:
        return gap.BRACKETS[norm][1]
    lipschitz = frobenius(gap.cost_matrix()) + (objective == "nonlinear") * RIPPLE * math.pi
    return lipschitz * error_bound_constant(gap.N, base, norm)


def _exactness(
    base: MatrixSet, norm: str, objective: str, *, factors: bool, rho: float | None = None
) -> Inequality:
    """f* - f <= rho penalty, where f* = 0, at Y or at a factor V."""
    f = OBJECTIVES[objective]
    weight = _sufficient_rho(base, norm, objective) if rho is None else rho

    def near_hardest(rng: Generator, n: int, radius: float) -> Array:
        return (1 - radius) * gap.point(gap.HARDEST[norm]) + radius * sample_in(base, n, rng)

    samplers = {**members(base), "near the hardest known point": near_hardest}
    check = Inequality(
        f"{base.name}, {norm}, {objective} f" + ("" if rho is None else f", rho = {rho:.3g}"),
        lambda Y: (-f(Y), weight * abs(penalty(Y, norm))),
        samplers,
        sizes=(gap.N,),
        hypothesis=within(base),
        effort=0.5,
    )
    if not factors:
        return check
    return replace(
        check,
        sides=lambda V: (-f(V.T @ V), weight * factor_penalty(V, norm)),
        samplers=factored(samplers),
        hypothesis=lambda V: within(base)(V.T @ V),
    )


def _insufficient_rho(norm: str, objective: str) -> float:
    """Just under the bracket; for the nonlinear f, what suffices for the linear one."""
    lower, upper = gap.BRACKETS[norm]
    return 0.98 * lower if objective == "linear" else upper


def _exactness_checks(factors: bool) -> dict[str, Any]:
    cells = list(product(BASE_SETS, NORMS, OBJECTIVES))
    checks = [_exactness(*cell, factors=factors) for cell in cells]
    too_small = [
        _exactness(*cell, factors=factors, rho=_insufficient_rho(*cell[1:])) for cell in cells
    ]
    return {"checks": checks, "twins": twins_of(checks, too_small)}


def _local(base: MatrixSet, kind: str, factors: bool) -> Sampler:
    def sample(rng: Generator, n: int, radius: float) -> dict[str, Array]:
        vertex = random_vertex(n, rng)
        Y = sample_near(vertex, radius, rng, kind)
        return {"vertex": vertex, **({"V": factor(Y, rng)} if factors else {"Y": Y})}

    return sample


def _calmness(
    label: str, base: MatrixSet, norm: str, factors: bool, price: Callable[[float, float], float]
) -> Inequality:
    """Partial calmness for f = -||Y - Y*||, which falls faster than any other 1-Lipschitz f."""

    def lifted(vertex: Array, Y: Array) -> tuple[float, float]:
        mu = error_bound_constant(size(Y), base, norm)
        return frobenius(Y - vertex), price(mu, abs(penalty(Y, norm)))

    def factorised(vertex: Array, V: Array) -> tuple[float, float]:
        mu = error_bound_constant(size(V), base, norm)
        return frobenius(V.T @ V - vertex), price(mu, factor_penalty(V, norm))

    def is_near(vertex: Array, Y: Array | None = None, V: Any = None) -> bool:
        Y = V.T @ V if Y is None else Y
        return frobenius(Y - vertex) <= 1 and within(base)(Y)

    samplers = {kind: _local(base, kind, factors) for kind in near_kinds(base)}
    sides = factorised if factors else lifted
    return Inequality(label, sides, samplers, hypothesis=is_near, noise=NOISE, effort=0.5)


def _calmness_checks(factors: bool) -> dict[str, Any]:
    def priced(label: str, price: Callable[[float, float], float]) -> list[Inequality]:
        return [
            _calmness(f"{label}{base.name}, {norm}", base, norm, factors, price)
            for base, norm in product(BASE_SETS, NORMS)
        ]

    checks = priced("", lambda mu, h: mu * h)
    twins = twins_of(checks, priced("mu = 1.3 L: ", lambda mu, h: 1.3 * h))
    twins += twins_of(checks, priced("the penalty squared: ", lambda mu, h: mu * h**2))
    return {"checks": checks, "twins": twins}


BASES = "the base set is T ∩ L ∩ K, T ∩ Ω ∩ K or Δ₀, and the norm is spectral or Frobenius"
LIPSCHITZ = "f is L-Lipschitz on the base set"
INSTANCE = (
    "Probed for n = 4 on an objective whose DNN relaxation has a gap, and on a nonsmooth variant. "
    "ρ is the top of the bracket in thm-4.2/threshold where that applies, and Lκ' elsewhere."
)

CLAIMS = [
    Claim(
        id="thm-4.2",
        title="The lifted penalty is exact",
        statement=(
            "Above a finite weight, no point of the base set gains as much from the objective as "
            "it pays in penalty. So (1.17) has the same minimisers as the rank-one problem."
        ),
        formula=r"f^* - f(Y) \le \bar\rho (\mathrm{tr} Y - |||Y|||)",
        hypotheses=(BASES, LIPSCHITZ),
        rests_on=("thm-4.2/partial-calmness",),
        lesson=5,
        note=INSTANCE,
        **_exactness_checks(factors=False),
    ),
    Claim(
        id="thm-4.2/partial-calmness",
        title="The lifted problem is partially calm",
        statement=(
            "Every point Y* of Γ is a local minimiser, and near it the objective can fall by no "
            "more than a fixed multiple of the penalty."
        ),
        formula=r"f(Y^*) - f(Y) \le \mu (\mathrm{tr} Y - |||Y|||)",
        hypotheses=(BASES, LIPSCHITZ, "Y is in the base set, within 1 of Y*"),
        rests_on=("lemma-2.2", "prop-4.1"),
        lesson=5,
        note="Probed with μ = Lκ' on f = -L‖Y - Y*‖, the worst L-Lipschitz function.",
        **_calmness_checks(factors=False),
    ),
    Claim(
        id="thm-4.3",
        title="The factorised penalty is exact",
        statement=(
            "The same weight serves the Burer-Monteiro problem (1.19), whatever the number m of "
            "rows of V."
        ),
        formula=r"f^* - f(V^\top V) \le \bar\rho (\|V\|_F^2 - |||V^\top V|||)",
        hypotheses=(BASES, LIPSCHITZ),
        rests_on=("thm-4.2", "thm-4.3/partial-calmness"),
        lesson=5,
        note=(
            "The printed proof stops at partial calmness. Exactness follows from Theorem 4.2, as "
            f"each point of Γ has a factor for every m ≥ 1. {INSTANCE}"
        ),
        **_exactness_checks(factors=True),
    ),
    Claim(
        id="thm-4.3/partial-calmness",
        title="The factorised problem is partially calm",
        statement=(
            "Partial calmness survives factorising, although the Lipschitz error bound does not."
        ),
        formula=r"f(Y^*) - f(V^\top V) \le \mu (\|V\|_F^2 - |||V^\top V|||)",
        hypotheses=(BASES, LIPSCHITZ, "VᵀV is in the base set, within 1 of a point Y* of Γ"),
        rests_on=("thm-4.2/partial-calmness",),
        lesson=5,
        **_calmness_checks(factors=True),
    ),
]
