"""Section 3: Lemma 3.1 and Propositions 3.2 and 3.3, with the steps of their proofs.

Both propositions say only that some ball will do. We fix radius 1/4 for the first and 1/8 for the
second, which their proofs allow. A ``constant`` is a function of n.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from qaptheory.arrays import Array
from qaptheory.claims.claim import Claim
from qaptheory.claims.statements import _equations as equations
from qaptheory.claims.statements._exact import (
    are_the_permutations,
    for_sizes,
    patterns,
    permutation_matrices,
)
from qaptheory.claims.statements._legacy import Identity, Inequality
from qaptheory.claims.statements._sampling import NEAR, SUM_NOISE, mapped, near, up_to, within
from qaptheory.geometry import KR, LKR, Gamma, Interval, L, T
from qaptheory.geometry.base import frobenius
from qaptheory.problem.lifting import mat, row_conflicts, side, vec

Constant = Callable[[int], float]
Sides = tuple[Interval | float, Interval | float]


def permutations_are_feasible(n: int) -> bool:
    system = equations.of_Delta0(n) + equations.of_Omega(n) + equations.of_L(n)
    lifts = [np.outer(vec(X), vec(X)) for X in permutation_matrices(n)]
    return all(equation.holds_at(Y) for Y in lifts for equation in system)


def only_permutations_are_feasible(n: int, with_L: bool = True) -> bool:
    """Y = xx' with x >= 0. L and T restrict the support of x, and T makes a lone entry 1."""
    X = patterns(n)
    x = X.transpose(0, 2, 1).reshape(len(X), -1)
    in_L = ((x @ row_conflicts(n)) * x).sum(axis=1) == 0
    can_be_in_T = (X.sum(axis=1) > 0).all(axis=1)
    return are_the_permutations(X[can_be_in_T & in_L if with_L else can_be_in_T])


def constant_on_rank_one(n: int) -> float:
    return math.sqrt(n * (4 * n + 1))


def constant_3_2(n: int) -> float:
    return 1 + constant_on_rank_one(n)


def constant_3_3(n: int) -> float:
    return 1 + 3 * math.sqrt(2) * n


def just_under_n(n: int) -> float:
    """Scaling a point of Gamma needs the constant n in every bound that has dist(Y, T)."""
    return 0.95 * n


def prop_3_2(Y: Array, vertex: Array, constant: Constant = constant_3_2, of_T: int = 1) -> Sides:
    residual = of_T * T.distance(Y) + LKR.distance(Y, accuracy=1)
    return Gamma.distance(Y), constant(side(len(Y))) * residual


def on_rank_one(Y: Array, vertex: Array, constant: Constant = constant_on_rank_one) -> Sides:
    return Gamma.distance(Y), constant(side(len(Y))) * T.distance(Y)


def distance_to_T(Y: Array, vertex: Array) -> Sides:
    """The square root of (3.3), which keeps the digits that squares would lose."""
    shortfalls = 1 - Y.diagonal()[vertex.diagonal() == 1]
    return T.distance(Y), math.sqrt(np.mean(shortfalls**2))


def prop_3_3(Y: Array, vertex: Array, constant: Constant = constant_3_3, of_L: int = 1) -> Sides:
    residual = of_L * L.distance(Y) + KR.distance(Y, accuracy=1)
    return LKR.distance(Y, accuracy=1), constant(side(len(Y))) * residual


def _close_factor(u: Array, x: Array, nonnegative: bool = True) -> bool:
    return (u.min() >= 0 or not nonnegative) and within(1 / 4)(np.outer(u, u), np.outer(x, x))


def _cut_off(u: Array, x: Array) -> float:
    """How far uu' moves when u is cut down to the support of x."""
    return frobenius(np.outer(u, u) - np.outer(u * x, u * x))


def step_3_5(u: Array, x: Array, factor: float = 2.0) -> Sides:
    return _cut_off(u, x), math.sqrt(factor) * frobenius(u * (1 - x)) * frobenius(u)


def step_3_6(u: Array, x: Array, factor: Constant = lambda n: 18 * n * n) -> Sides:
    """The partner j_i of a cell i is the cell of x in the same row."""
    partners = mat(u * x).sum(axis=1, keepdims=True)
    return _cut_off(u, x), math.sqrt(factor(side(len(u)))) * frobenius(mat(u * (1 - x)) * partners)


def _local(label: str, sides: Callable[..., Sides], radius: float, **more: Any) -> Inequality:
    fields: dict[str, Any] = {
        "samplers": NEAR,
        "radii": up_to(radius),
        "hypothesis": within(radius),
    }
    return Inequality(label, sides, **(fields | more))


def _in_LKR_nearby(Y: Array, vertex: Array) -> bool:
    return within(1 / 2)(Y, vertex) and LKR.contains(Y, tolerance=1e-13)


ONLY_PERMUTATIONS = for_sizes("nothing else", only_permutations_are_feasible, 4, "all supports")
PROP_3_2 = _local("the bound", prop_3_2, 1 / 4, effort=8)
NEAREST_VERTEX = Identity(
    "(3.2)",
    lambda Y, vertex: (Gamma.distance(Y), frobenius(Y - vertex)),
    NEAR,
    radii=up_to(1 / 2),
    hypothesis=within(1 / 2),
    noise=SUM_NOISE,
)
_ON_LKR: dict[str, Any] = {
    "samplers": near("in-LKR", "radial"),
    "radii": up_to(1 / 2),
    "hypothesis": _in_LKR_nearby,
}
DISTANCE_TO_T = Identity("(3.3)", distance_to_T, noise=SUM_NOISE, **_ON_LKR)
ON_RANK_ONE = Inequality("the bound", on_rank_one, **_ON_LKR)
PROP_3_3 = _local("the bound", prop_3_3, 1 / 8, effort=8)
FACTORS = mapped(
    near("in-KR", "in-TKR"),
    lambda Y, vertex: {"u": np.sqrt(Y.diagonal()), "x": vertex.diagonal()},
)
_ON_FACTORS: dict[str, Any] = {"samplers": FACTORS, "hypothesis": _close_factor, "effort": 2}
STEP_3_4 = _local("(3.4)", lambda u, x: (np.abs(u - x).max(), 1 / 2), 1 / 4, **_ON_FACTORS)
STEP_3_5 = _local("(3.5)", step_3_5, 1 / 4, **_ON_FACTORS)
STEP_3_6 = _local("(3.6)", step_3_6, 1 / 4, **_ON_FACTORS)

IN_LKR_NEARBY = "Y is in L ∩ K ∩ R, and within 1/2 of a point Ȳ of Γ."
CLOSE_FACTOR = "u ≥ 0, and uuᵀ is within 1/4 of a point xxᵀ of Γ."
CUT = "ū is u with the entries outside the support of x set to 0; I lists those entries."

CLAIMS = [
    Claim(
        id="lemma-3.1",
        title="Γ is the set of lifted permutations",
        statement="The feasible set Γ of the rank-one problem consists of the lifted permutation "
        "matrices. The few equations of T and L already single them out in K ∩ R. This is (1.14).",
        formula=r"\Gamma = \{\mathrm{vec}(X) \mathrm{vec}(X)^\top : X \in \mathcal{P}\}"
        r" = T \cap \mathbb{L} \cap K \cap \mathcal{R}",
        rests_on=["permutation-sets", "eq-1.13"],
        lesson=2,
        checks=[for_sizes("every permutation", permutations_are_feasible, 4), ONLY_PERMUTATIONS],
        twins=[
            ONLY_PERMUTATIONS.twin(
                "without L", statement=partial(only_permutations_are_feasible, with_L=False)
            )
        ],
    ),
    Claim(
        id="prop-3.2",
        title="Splitting off T",
        statement="Near Γ, the distance to Γ is at most a constant times the sum of the distances "
        "to T and to L ∩ K ∩ R.",
        formula=r"\mathrm{dist}(Y, \Gamma) \le (1 + \sqrt{n(4n + 1)}) [\mathrm{dist}(Y, T)"
        r" + \mathrm{dist}(Y, \mathbb{L} \cap K \cap \mathcal{R})]",
        hypotheses=["Y is close to a point of Γ. We take: within 1/4."],
        rests_on=["lemma-3.1", "prop-3.2/rank-one"],
        lesson=3,
        checks=[PROP_3_2],
        twins=[
            PROP_3_2.twin("constant 0.95 n", sides=partial(prop_3_2, constant=just_under_n)),
            PROP_3_2.twin("T dropped", sides=partial(prop_3_2, of_T=0)),
        ],
        note="Where the proof appeals to the definition of E, it means that of Λ.",
    ),
    Claim(
        id="prop-3.2/3.2",
        title="The nearest point of Γ",
        statement="Γ is discrete, so near one of its points that point is the nearest.",
        formula=r"\mathrm{dist}(Y, \Gamma) = \|Y - \bar{Y}\|_F",
        hypotheses=["Y is within 1/2 of a point Ȳ of Γ."],
        rests_on=["lemma-3.1"],
        lesson=3,
        checks=[NEAREST_VERTEX],
        twins=[NEAREST_VERTEX.twin("at any distance", radii=(3.0,), hypothesis=None)],
    ),
    Claim(
        id="prop-3.2/3.3",
        title="The distance to T on L ∩ K ∩ R",
        statement="Each diagonal block then has one nonzero, where Ȳ has its 1, and the distance "
        "to T depends on those n entries alone.",
        formula=r"\mathrm{dist}(Y, T)^2 = \frac{1}{n} \sum_i (1 - (Y^{ii})_{t_i t_i})^2",
        hypotheses=[IN_LKR_NEARBY],
        lesson=3,
        checks=[DISTANCE_TO_T],
        twins=[DISTANCE_TO_T.twin("without L", samplers=near("in-KR"), hypothesis=within(1 / 2))],
    ),
    Claim(
        id="prop-3.2/rank-one",
        title="The bound on L ∩ K ∩ R",
        statement="On L ∩ K ∩ R and near Γ, the distance to T alone controls the distance to Γ.",
        formula=r"\mathrm{dist}(Y, \Gamma) \le \sqrt{n(4n + 1)}\, \mathrm{dist}(Y, T)",
        hypotheses=[IN_LKR_NEARBY],
        rests_on=["prop-3.2/3.2", "prop-3.2/3.3"],
        lesson=3,
        checks=[ON_RANK_ONE],
        twins=[
            ON_RANK_ONE.twin("constant 0.95 n", sides=partial(on_rank_one, constant=just_under_n))
        ],
    ),
    Claim(
        id="prop-3.3",
        title="Splitting off L",
        statement="Near Γ, the distance to L ∩ K ∩ R is at most a constant times the sum of the "
        "distances to L and to K ∩ R.",
        formula=r"\mathrm{dist}(Y, \mathbb{L} \cap K \cap \mathcal{R}) \le (1 + 3 \sqrt{2} n)"
        r" [\mathrm{dist}(Y, \mathbb{L}) + \mathrm{dist}(Y, K \cap \mathcal{R})]",
        hypotheses=["Y is close to a point of Γ. We take: within 1/8."],
        rests_on=["lemma-3.1", "prop-3.3/3.6"],
        lesson=3,
        checks=[PROP_3_3],
        twins=[
            PROP_3_3.twin(
                "constant 0.95 sqrt(n)", sides=partial(prop_3_3, constant=lambda n: 0.95 * n**0.5)
            ),
            PROP_3_3.twin("L dropped", sides=partial(prop_3_3, of_L=0)),
        ],
    ),
    Claim(
        id="prop-3.3/3.4",
        title="Close matrices have close factors",
        statement="A nonnegative factor of a matrix near Γ is near the permutation in every entry.",
        formula=r"\|u - x\|_\infty \le 1/2",
        hypotheses=[CLOSE_FACTOR],
        lesson=3,
        checks=[STEP_3_4],
        twins=[
            STEP_3_4.twin(
                "any signs",
                samplers=mapped(FACTORS, lambda u, x: {"u": -u, "x": x}),
                hypothesis=partial(_close_factor, nonnegative=False),
            )
        ],
    ),
    Claim(
        id="prop-3.3/3.5",
        title="The cost of cutting a factor down",
        statement="Cutting u down changes only the rows and columns of uuᵀ that are cut. We probe "
        "the square roots of the two sides.",
        formula=r"\|uu^\top - \bar{u} \bar{u}^\top\|_F^2 \le 2 \sum_{i \in I} \sum_j u_i^2 u_j^2",
        hypotheses=[CLOSE_FACTOR, CUT],
        lesson=3,
        checks=[STEP_3_5],
        twins=[STEP_3_5.twin("factor 1.9", sides=partial(step_3_5, factor=1.9))],
    ),
    Claim(
        id="prop-3.3/3.6",
        title="That cost is seen by L",
        statement="Each entry i that is cut shares a row of X with an entry jᵢ of the permutation, "
        "and L forbids their product. We probe the square roots of the two sides.",
        formula=r"\|uu^\top - \bar{u} \bar{u}^\top\|_F^2 \le 18 p \sum_{i \in I} u_i^2 u_{j_i}^2",
        hypotheses=[CLOSE_FACTOR, CUT],
        rests_on=["prop-3.3/3.4", "prop-3.3/3.5"],
        lesson=3,
        checks=[STEP_3_6],
        twins=[STEP_3_6.twin("factor 1.9 n", sides=partial(step_3_6, factor=lambda n: 1.9 * n))],
    ),
]
