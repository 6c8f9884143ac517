"""Where exactness begins: least thresholds, bracketed for n = 4 and known for smaller n."""

from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

from qaptheory.arrays import Array
from qaptheory.claims.claim import Claim
from qaptheory.claims.statements import _gap_instance as gap
from qaptheory.claims.statements._base_sets import members, size, within
from qaptheory.claims.statements._exact import rational
from qaptheory.claims.statements._legacy import (
    Cases,
    Evidence,
    Finding,
    Identity,
    Inequality,
    Sampler,
)
from qaptheory.claims.statements._sampling import gaussian
from qaptheory.geometry import TLK, Delta0, Gamma, PenaltyProblem, penalty, sample_in
from qaptheory.geometry.rank_one import permutation_vectors
from qaptheory.problem.lifting import vec


def _has_gap(weights: Any) -> Finding:
    Y = gap.exact_point(weights)
    costs = {gap.exact_cost(gap.exact_point(unit)) for unit in np.eye(24, dtype=int)}
    detail = f"permutations cost {sorted(costs)} and the point costs {gap.exact_cost(Y)}"
    return Finding(bool(gap.is_exactly_in_Delta0(Y) and gap.exact_cost(Y) < min(costs)), detail)


def _beats_every_permutation(weights: Any, norm: str, rho: float) -> Finding:
    """In exact arithmetic. x'Yx / n, for a vertex x, is a rational lower bound on ||Y||."""
    import sympy

    Y = gap.exact_point(weights)
    if norm == "spectral":
        x = sympy.Matrix(permutation_vectors(gap.N)[np.argmax(weights)].astype(int))
        length = (x.T * Y * x)[0] / gap.N
    else:
        length = Y.norm()
    break_even = -gap.exact_cost(Y) / (gap.N - length)
    wins = gap.is_exactly_in_Delta0(Y) and break_even > rational(str(rho))
    return Finding(bool(wins), f"{norm}: it wins for rho < {float(break_even):.5f}")


def _suffices(norm: str, rho: float) -> Finding:
    """The deficit s is at most the spectral penalty, and at most twice the Frobenius one."""
    factor = 1 if norm == "spectral" else 2
    bound = factor * gap.gain_bound(rho / factor)
    return Finding(bound <= rho or None, f"{norm}: exact for rho > {bound:.5f}")


def _hardest(end: int) -> list[dict[str, Any]]:
    return [
        {"weights": gap.HARDEST[norm], "norm": norm, "rho": bracket[end]}
        for norm, bracket in gap.BRACKETS.items()
    ]


GAP = Cases("the relaxation has a gap", _has_gap, [gap.RELAXED_OPTIMUM], scope="n = 4")
BELOW = Cases("below, a non-permutation wins", _beats_every_permutation, _hardest(0), scope="n = 4")
ABOVE = Cases(
    "above, none does",
    _suffices,
    [{"norm": norm, "rho": bracket[1]} for norm, bracket in gap.BRACKETS.items()],
    Evidence.NUMERICAL,
    scope="n = 4",
)


def _mixture_sides(Y: Array) -> tuple[Array, Array]:
    """Y, and the nonnegative combination of the points of Gamma that is nearest to it."""
    from scipy.optimize import nnls

    xs = permutation_vectors(size(Y))
    weights = nnls(np.array([np.outer(x, x).ravel() for x in xs]).T, Y.ravel())[0]
    return Y, (xs.T * weights) @ xs


HULL = Identity(
    "Y is a mixture of permutations",
    _mixture_sides,
    {
        "in-Delta0": members(Delta0)["anywhere"],
        "projected": lambda rng, n, radius: Delta0.distance(9 * gaussian(rng, n), 0.1).point,
    },
    sizes=(2, 3),
    noise=1e-10,
    effort=0.3,
)


def _with_costs(sampler: Sampler) -> Sampler:
    return lambda rng, n, radius: {"C": rng.standard_normal((n, n)), "Y": sampler(rng, n, radius)}


def _one_row(rng: Generator, n: int, radius: float) -> Array:
    """Near the point of T ∩ L ∩ K whose diagonal fills the first row of the grid."""
    row = np.diag(vec(np.outer(np.eye(n)[0], np.ones(n))))
    return (1 - radius) * row + radius * sample_in(TLK, n, rng)


def _two_by_two_sides(C: Array, Y: Array, share: float = 1) -> tuple[float, float]:
    best = min(C[0, 0] + C[1, 1], C[0, 1] + C[1, 0])
    threshold = max(best - C.sum(axis=1).min(), 0.0)
    return best - vec(C) @ Y.diagonal(), share * threshold * abs(penalty(Y))


def _ties(C: Any, Y: Any, rho: float) -> bool:
    """Whether Y is outside Gamma, yet feasible and as good as both permutations."""
    problem = PenaltyProblem(np.diag(vec(C)), rho, base=TLK)
    values = {problem.value(Y), *(vec(C) @ x for x in permutation_vectors(2))}
    return problem.is_feasible(Y) and Y not in Gamma and len(values) == 1


TWO_BY_TWO = Inequality(
    "the threshold suffices",
    _two_by_two_sides,
    {name: _with_costs(each) for name, each in {**members(TLK), "one row": _one_row}.items()},
    sizes=(2,),
    hypothesis=within(TLK),
)
TIE = {"C": np.array([[0, 0], [1, 1]]), "Y": np.diag([1, 0, 1, 0])}

CLAIMS = [
    Claim(
        id="thm-4.2/threshold",
        title="A threshold bracketed",
        statement=(
            "On an objective for n = 4 whose permutations cost 0 or 1, a point of Δ₀ costs -1/8. "
            "A non-permutation still wins at ρ = 0.05 (spectral) and 0.055 (Frobenius); none wins "
            "above 0.06 and 0.12."
        ),
        formula=r"0.05 < \bar\rho_{2} \le 0.06, \quad 0.055 < \bar\rho_{F} \le 0.12",
        hypotheses=("the base set is Δ₀",),
        rests_on=("thm-4.2", "global-constant/deficit"),
        lesson=5,
        checks=(GAP, BELOW, ABOVE),
        twins=(
            GAP.twin("the barycentre shows the gap", cases=[(1,) * 24]),
            BELOW.twin("a non-permutation wins at the top of the bracket", cases=_hardest(1)),
        ),
        note="The lower ends are exact; the upper ends come from linear programs with cuts.",
    ),
    Claim(
        id="thm-4.2/small-n",
        title="For n ≤ 3 there is nothing to penalise",
        statement=(
            "For n = 2 and 3, Δ₀ is the convex hull of Γ, so for a linear objective every ρ > 0 is "
            "exact. A test of the penalty on Δ₀ has to use n ≥ 4."
        ),
        formula=r"\Delta_0 = \mathrm{conv} \Gamma",
        hypotheses=("n ≤ 3",),
        lesson=5,
        checks=(HULL,),
        twins=(
            HULL.twin(
                "the same for n = 4",
                sizes=(4,),
                samplers={"gap": lambda rng, n, radius: gap.point(gap.RELAXED_OPTIMUM)},
            ),
        ),
        note="Not in the paper. Proof: docs/beyond-global.md.",
    ),
    Claim(
        id="thm-4.2/strict",
        title="At the least threshold itself, exactness can fail",
        statement=(
            "For n = 2 and a cost C alone, the least threshold on T ∩ L ∩ K is what the cheapest "
            "row of C saves against the best permutation. At that very ρ the row ties with it."
        ),
        formula=r"\bar\rho = \max(0, f^* - \min_i \sum_j C_{ij})",
        hypotheses=("n = 2, A = B = 0, the base set T ∩ L ∩ K and the spectral norm",),
        rests_on=("thm-4.2",),
        lesson=5,
        checks=(TWO_BY_TWO, Cases("a tie", _ties, [TIE | {"rho": 1}], scope="n = 2")),
        twins=(
            TWO_BY_TWO.twin("0.95 of it suffices", sides=partial(_two_by_two_sides, share=0.95)),
            Cases("a tie above the threshold", _ties, [TIE | {"rho": 1.25}]),
        ),
        note=(
            "Theorem 4.2 says ρ > ρ̄ and Theorem 4.3 says ρ ≥ ρ̄. Both are right, as neither takes "
            "ρ̄ to be least. Proof: docs/beyond-global.md."
        ),
    ),
]
