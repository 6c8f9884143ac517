"""Section 5: problem (5.1), when Algorithm 5.1 stops, and how good its output is."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

from qaptheory.arrays import Array
from qaptheory.claims.claim import Claim
from qaptheory.claims.statements import _equations as equations
from qaptheory.claims.statements._exact import for_sizes
from qaptheory.claims.statements._legacy import Identity, Inequality, Sampler
from qaptheory.claims.statements._sampling import SUM_NOISE, gaussian, mapped
from qaptheory.geometry import CalY, Interval, factor_penalty
from qaptheory.geometry.base import frobenius
from qaptheory.geometry.samplers import random_vertex
from qaptheory.problem.lifting import side

Sides = tuple[Interval | float, Interval | float]


def excess(Y: Array) -> float:
    """<E, Y> - 1."""
    return Y.sum() / len(Y) - 1


def residual(V: Array, Y: Array) -> float:
    """The left side of (5.2a)."""
    return math.hypot(frobenius(V.T @ V - Y), excess(V.T @ V))


def infeasibility(V: Array) -> Interval:
    """What step 2 of Algorithm 5.1 compares with epsilon_2."""
    return (CalY.distance(V.T @ V) ** 2 + excess(V.T @ V) ** 2).sqrt()


def same_feasible_set(n: int, with_E: bool = True) -> bool:
    system = equations.of_CalY(n) + (equations.total(n) if with_E else [])
    return equations.equivalent(system, equations.of_T(n) + equations.of_Omega(n))


def _rank_one_factor(
    direction: Callable[[Array, Array], Array], rng: Generator, n: int, radius: float
) -> dict[str, Array]:
    """V = wv' with a unit w of one of three lengths m, and v near a permutation."""
    x = random_vertex(n, rng).diagonal()
    h = direction(x, rng.standard_normal(n * n))
    m = rng.choice([1, math.ceil(n * n / 3), n * n])
    return {"V": np.outer(np.full(m, m**-0.5), x + radius * h / n)}


def _rank_two(rng: Generator, n: int, radius: float) -> dict[str, Array]:
    """Near the midpoint of two different permutations."""
    x = random_vertex(n, rng).diagonal()
    return {"V": np.array([x, np.roll(x, n)]) / 2**0.5 + radius * rng.normal(size=(2, n * n)) / n}


RANK_ONE: dict[str, Sampler] = {
    "any direction": partial(_rank_one_factor, lambda x, h: h),
    "on the support": partial(_rank_one_factor, lambda x, h: h * x),
    "scaled": partial(_rank_one_factor, lambda x, h: h[0] * x),
    "positive": partial(_rank_one_factor, lambda x, h: np.abs(h) * (1 - x)),
    "negative": partial(_rank_one_factor, lambda x, h: -np.abs(h) * (1 - x)),
}
RANK_TWO: dict[str, Sampler] = {"rank two": _rank_two}


def _with_partner(rng: Generator, n: int, radius: float) -> dict[str, Array]:
    V = RANK_ONE["any direction"](rng, n, radius)["V"]
    return {"V": V, "Y": CalY.project(V.T @ V + radius * rng.random() * gaussian(rng, n))}


class _Output:
    """What Proposition 5.2 speaks of. Its bounds grow with tau, so we take the least tau."""

    def __init__(self, V: Array) -> None:
        self.m, self.n = len(V), side(V.shape[1])
        self.Y = V.T @ V
        self.tau = CalY.distance(self.Y).upper
        _, singular_values, rows = np.linalg.svd(V, full_matrices=False)
        self.top, self.Q1 = singular_values[0] ** 2, rows[0]

    def perron(self) -> tuple[float, Array]:
        values, vectors = np.linalg.eigh(np.maximum(self.Y, 0.0))
        return values[-1], np.abs(vectors[:, -1])

    def aligned_error(self) -> float:
        U1 = self.perron()[1]
        return min(frobenius(self.Q1 - U1), frobenius(self.Q1 + U1))


def small_tau(V: Array) -> bool:
    n = side(V.shape[1])
    return CalY.distance(V.T @ V).upper < n / (n + len(V))


def rank_one(V: Array) -> bool:
    return bool(np.linalg.matrix_rank(V) == 1)


def rank_one_and_small_tau(V: Array) -> bool:
    return rank_one(V) and small_tau(V)


def prop_5_2(V: Array, factor: float | None = None) -> Sides:
    it = _Output(V)
    if factor is None:
        factor = 1 + 8 * it.m * it.top / (it.n - (it.n + it.m) * it.tau)
    return CalY.distance(it.top * np.outer(np.abs(it.Q1), np.abs(it.Q1))), factor * it.tau


def trace_error(V: Array, share: float = 1.0) -> Sides:
    it = _Output(V)
    return abs(it.Y.trace() - it.n), share * it.n * it.tau


def norm_from_below(V: Array, of_tau: int = 1) -> Sides:
    """The first link of (5.3), with tau gathered on the right."""
    it = _Output(V)
    return it.n - it.m * it.top, of_tau * it.n * it.tau


def norm_after_clipping(V: Array, of_tau: int = 1) -> Sides:
    it = _Output(V)
    return abs(it.perron()[0] - it.top), of_tau * it.tau


def absolute_values_help(V: Array, share: float = 1.0) -> Sides:
    it = _Output(V)
    return frobenius(np.abs(it.Q1) - it.perron()[1]), share * it.aligned_error()


def eigenvector_moves_little(V: Array, constant: float = 2.0) -> Sides:
    it = _Output(V)
    return it.aligned_error(), constant * it.tau / (it.top - it.tau)


FEASIBLE_SET = for_sizes("same feasible set", same_feasible_set, 5)
NO_PENALTY = Identity(
    "no penalty", lambda V: (factor_penalty(V, "frobenius"), 0.0), RANK_ONE, hypothesis=rank_one
)
STOP_TEST = Inequality(
    "stop test",
    lambda V, Y: (infeasibility(V), residual(V, Y)),
    {
        "nearest Y": mapped(RANK_ONE, lambda V: {"V": V, "Y": CalY.project(V.T @ V)})["scaled"],
        "another Y": _with_partner,
    },
    hypothesis=lambda V, Y: CalY.contains(Y, tolerance=1e-13),
    noise=SUM_NOISE,
)
_OUTPUTS: dict[str, Any] = {
    "samplers": RANK_ONE,
    "radii": (0.5, 1e-1, 1e-2, 1e-3, 1e-5, 1e-7),
    "hypothesis": rank_one_and_small_tau,
}
PROP_5_2 = Inequality("the bound", prop_5_2, effort=6, **_OUTPUTS)
TRACE = Inequality("trace", trace_error, **_OUTPUTS)
FROM_BELOW = Inequality("norm from below", norm_from_below, **_OUTPUTS)
# With no negative entry there is nothing to clip, and the left sides below are 0.
_SIGNED: dict[str, Any] = _OUTPUTS | {
    "samplers": {name: RANK_ONE[name] for name in ("any direction", "negative")}
}
CLIPPING = Inequality("norm after clipping", norm_after_clipping, **_SIGNED)
ABSOLUTE = Inequality("absolute values", absolute_values_help, **_SIGNED)
EIGENVECTOR = Inequality("eigenvector", eigenvector_moves_little, **_SIGNED)

OUTPUT = ["V is m × p and has rank one.", "dist(VᵀV, 𝒴) ≤ τ, and 0 < τ < n/(n + m)."]
CLIPPED = "Y₊ is the nonnegative part of VᵀV, and U₁ ≥ 0 is a unit top eigenvector of it."
Q1 = "Q₁ is a unit top eigenvector of VᵀV."

CLAIMS = [
    Claim(
        id="eq-5.1",
        title="The problem that EPalm solves",
        statement="The set 𝒴 and one more equation describe the feasible set of the factorised "
        "penalty problem for Ξ = T ∩ Ω ∩ ℝ₊.",
        formula=r"\{Y \in \mathcal{Y} : \langle E, Y \rangle = 1\}"
        r" = T \cap \Omega \cap \mathbb{R}_+^{p \times p}",
        rests_on=["eq-1.10"],
        lesson=6,
        checks=[FEASIBLE_SET],
        twins=[FEASIBLE_SET.twin("without E", statement=partial(same_feasible_set, with_E=False))],
    ),
    Claim(
        id="remark-5.1",
        title="Rank-one stationary points stop the algorithm",
        statement="A rank-one τ-approximate stationary point with τ ≤ ε₂ passes both tests of "
        "step 2: it has no penalty, and the other test measures no more than (5.2a) does.",
        formula=r"\|V\|_F^2 = \|V^\top V\|_F, \quad"
        r" \mathrm{dist}(V^\top V, \mathcal{Y}) \le \|V^\top V - Y\|_F",
        hypotheses=["V has rank one, and Y is in 𝒴."],
        rests_on=["eq-5.1"],
        lesson=6,
        checks=[NO_PENALTY, STOP_TEST],
        twins=[
            NO_PENALTY.twin("rank two", samplers=RANK_TWO, hypothesis=None),
            STOP_TEST.twin(
                "stop test, 95%", sides=lambda V, Y: (infeasibility(V), 0.95 * residual(V, Y))
            ),
        ],
        note="The experiments never meet the hypothesis: τ stays at 1e-3 or more, and ε₂ is 1e-5.",
    ),
    Claim(
        id="prop-5.2",
        title="The rounded output is almost feasible",
        statement="Taking absolute values of the top eigenvector gives a rank-one DNN matrix whose "
        "distance to 𝒴 is of the order of τ.",
        formula=r"\mathrm{dist}(\|V\|^2 |Q_1| |Q_1|^\top, \mathcal{Y})"
        r" \le [1 + \frac{8 m \|V\|^2}{n - (n + m) \tau}] \tau",
        hypotheses=[*OUTPUT, Q1],
        rests_on=["remark-5.1", "prop-5.2/5.3", "prop-5.2/5.4"],
        lesson=6,
        checks=[PROP_5_2],
        twins=[
            PROP_5_2.twin("factor 0.95", sides=partial(prop_5_2, factor=0.95)),
            PROP_5_2.twin("rank two", samplers=RANK_TWO, hypothesis=small_tau),
        ],
    ),
    Claim(
        id="prop-5.2/5.3",
        title="The size of the output",
        statement="The trace of VᵀV is within nτ of n. So ‖V‖² is not small, and clipping the "
        "negative entries changes it by at most τ.",
        formula=r"\frac{n - (n + m) \tau}{m} \le \|V\|^2 - \tau \le \|Y_+\| \le \|V\|^2 + \tau",
        hypotheses=[*OUTPUT, CLIPPED],
        lesson=6,
        checks=[TRACE, FROM_BELOW, CLIPPING],
        twins=[
            TRACE.twin("trace, 95%", sides=partial(trace_error, share=0.95)),
            FROM_BELOW.twin("from below, tau dropped", sides=partial(norm_from_below, of_tau=0)),
            CLIPPING.twin("clipping, tau dropped", sides=partial(norm_after_clipping, of_tau=0)),
        ],
    ),
    Claim(
        id="prop-5.2/5.4",
        title="The top eigenvector is almost nonnegative",
        statement="Clipping the negative entries moves the top eigenvector little, and taking "
        "absolute values only brings it nearer.",
        formula=r"\| |Q_1| - U_1 \| \le \min_\pm \|U_1 \pm Q_1\|"
        r" \le \frac{2 \tau}{\|V\|^2 - \tau}",
        hypotheses=[*OUTPUT, Q1, CLIPPED],
        rests_on=["prop-3.4", "prop-5.2/5.3"],
        lesson=6,
        checks=[ABSOLUTE, EIGENVECTOR],
        twins=[
            ABSOLUTE.twin("absolute values, 95%", sides=partial(absolute_values_help, share=0.95)),
            EIGENVECTOR.twin("0.65 for 2", sides=partial(eigenvector_moves_little, constant=0.65)),
        ],
        note="The proof must take U₁ of length 1, which it does not say.",
    ),
]
