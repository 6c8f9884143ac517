"""Section 3: Proposition 3.4 and Remark 3.5. Nonnegativity comes free at rank 1, but not at 2."""

from fractions import Fraction
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from numpy.random import Generator

from qaptheory.arrays import Array
from qaptheory.claims.claim import Claim, Verdict
from qaptheory.claims.statements._exact import rational
from qaptheory.claims.statements._legacy import Cases, Finding, Identity, Inequality
from qaptheory.claims.statements._sampling import ANYWHERE, FAR_RADII, SUM_NOISE, gaussian, mapped
from qaptheory.geometry import KR, Interval, Nonnegative, R, rank_at_most
from qaptheory.geometry.base import MatrixSet

PSD_RANK_ONE = rank_at_most(1, psd=True)
# K ∩ R is enumerated only when its cheap bracket decides nothing.
ACCURACIES = (1.0, 1e-3)


def same_distance(first: MatrixSet, second: MatrixSet, Y: Array) -> tuple[Interval, Interval]:
    return first.distance(Y, accuracy=1), second.distance(Y, accuracy=1)


def _bipartite(rng: Generator, n: int, radius: float) -> dict[str, Array]:
    """The spectrum is symmetric, so the Perron root ties in size with a negative eigenvalue."""
    half = np.arange(n * n) % 2
    return {"Y": radius * np.abs(gaussian(rng, n)) * (half[:, None] != half)}


def step_3_7(
    Y: Array, accuracy: float, weights: tuple[int, int] = (2, 1)
) -> tuple[Interval, Interval]:
    right = weights[0] * Nonnegative.distance(Y) + weights[1] * PSD_RANK_ONE.distance(Y)
    return KR.distance(Y, accuracy), right


def first_line(norm: Any, Y: Array, accuracy: float) -> tuple[Interval, Interval]:
    clipped = np.maximum(Y, 0.0)
    return KR.distance(Y, accuracy), float(np.linalg.norm(Y - clipped, norm)) + KR.distance(
        clipped, 1
    )


def first_line_exactly(diagonal: Array) -> Finding:
    """For a diagonal Y, the nearest point of K ∩ R keeps only the largest positive entry."""
    import sympy

    def distance(entries: list[int]) -> Any:
        return sympy.sqrt(sum(entry**2 for entry in entries) - max(*entries, 0) ** 2)

    entries = [int(entry) for entry in diagonal]
    left = distance(entries)
    right = -min(*entries, 0) + distance([max(entry, 0) for entry in entries])
    return Finding(bool(left <= right), f"left {left}, right {right}")


def example_factor(step: Any) -> Array:
    """The 2 x 4 matrix V with Y^k = V'V, for step = 1/k."""
    return np.array([[-step, 1, step, 0], [step, 1, 0, 1]])


def residual_is_quadratic(power: int) -> bool:
    """Y^k is semidefinite of rank 2 by its form, so only its negative entries count."""
    import sympy

    k = sympy.Symbol("k", positive=True)
    V = example_factor(1 / k)
    negative_part = sympy.sqrt(sum(sympy.Min(entry, 0) ** 2 for entry in (V.T @ V).flat))
    return bool(sympy.simplify(2 * negative_part - 2 * sympy.sqrt(2) / k**power) == 0)


def distance_is_linear(margin: str) -> Finding:
    """Is dist(Y^k, K ∩ R_2) >= c/k for every k >= 1, where c is the margin?

    Let Z be nonnegative, of rank at most 2, and within c/k of Y^k in each entry. Its minor on rows
    1, 2, 4 and columns 3, 2, 4 vanishes: Z13 * block = cross / k^2. Both are affine in each entry
    (block is monotone in Z24), so the corners of a box show block > 0 > cross, and then Z13 < 0.
    """
    c, V = Fraction(margin), example_factor(1)
    Y = V.T @ V  # entries 12, 14, 23 and 34 are k times those of Y^k
    cells = [(0, 1), (0, 3), (1, 2), (2, 3), (1, 1), (1, 3), (3, 3)]
    box = [(max(int(Y[cell]) - c, 0), int(Y[cell]) + c) for cell in cells]
    if all(block > 0 > cross for block, cross in (minor_terms(*Z) for Z in product(*box))):
        return Finding(True, f"no nonnegative matrix of rank 2 is within ({c})/k")
    step = rational("1/100")
    V, clipped = example_factor(step), example_factor(step)
    clipped[0, 0] = 0
    squared = ((V.T @ V - clipped.T @ clipped) ** 2).sum()
    if squared < (step * rational(margin)) ** 2:
        return Finding(False, "at k = 100, the factor without its negative entry comes nearer")
    return Finding(None)


def minor_terms(Z12: Any, Z14: Any, Z23: Any, Z34: Any, Z22: Any, Z24: Any, Z44: Any) -> Any:
    block = Z22 * Z44 - Z24**2
    cross = Z12 * (Z23 * Z44 - Z34 * Z24) + Z14 * (Z34 * Z22 - Z23 * Z24)
    return block, cross


NONNEGATIVE = {**mapped(ANYWHERE, lambda Y: {"Y": np.maximum(Y, 0.0)}), "bipartite": _bipartite}
_PERRON: dict[str, Any] = {
    "samplers": NONNEGATIVE,
    "radii": FAR_RADII,
    "hypothesis": lambda Y: Y.min() >= 0,
    "noise": 1e-10,
    "effort": 2,
}
_ANY_SIGNS: dict[str, Any] = {"samplers": ANYWHERE, "hypothesis": None}
FIRST_EQUALITY = Identity("first equality", partial(same_distance, KR, PSD_RANK_ONE), **_PERRON)
SECOND_EQUALITY = Identity("second equality", partial(same_distance, PSD_RANK_ONE, R), **_PERRON)
RESIDUAL = Cases("the residual", residual_is_quadratic, [{"power": 2}], scope="p = 4, all k")
DISTANCE = Cases("the distance", distance_is_linear, [{"margin": "1/8"}], scope="p = 4, all k")
_GLOBAL: dict[str, Any] = {
    "samplers": ANYWHERE,
    "radii": FAR_RADII,
    "accuracies": ACCURACIES,
    "noise": SUM_NOISE,
}
STEP_3_7 = Inequality("(3.7)", step_3_7, effort=5, **_GLOBAL)
FROBENIUS_LINE = Inequality("Frobenius norm", partial(first_line, "fro"), **_GLOBAL)
SPECTRAL_LINE = Inequality("spectral norm", partial(first_line, 2), effort=0.5, **_GLOBAL)

CLAIMS = [
    Claim(
        id="prop-3.4",
        title="Nonnegative matrices have nonnegative best rank-one approximations",
        statement="For a nonnegative symmetric matrix, a nearest matrix of rank one is already "
        "semidefinite and nonnegative. This is the theorem of Perron and Frobenius at work.",
        formula=r"\mathrm{dist}(Y, K \cap \mathcal{R}) = \mathrm{dist}(Y, \mathbb{S}_+ \cap"
        r" \mathcal{R}) = \mathrm{dist}(Y, \mathcal{R})",
        hypotheses=["Y is symmetric and has no negative entry."],
        lesson=3,
        checks=[FIRST_EQUALITY, SECOND_EQUALITY],
        twins=[
            FIRST_EQUALITY.twin("first equality for any signs", **_ANY_SIGNS),
            SECOND_EQUALITY.twin("second equality for any signs", **_ANY_SIGNS),
        ],
    ),
    Claim(
        id="remark-3.5",
        title="At rank 2 the bound (3.7) fails",
        statement="Along a convergent sequence Yᵏ of 4 × 4 matrices, the right side of (3.7) with "
        "rank 2 falls like 1/k², while the left side falls only like 1/k.",
        formula=r"2\, \mathrm{dist}(Y^k, \mathbb{R}_+^{p \times p})"
        r" + \mathrm{dist}(Y^k, \mathbb{S}_+ \cap \mathcal{R}_2) = \frac{2 \sqrt{2}}{k^2},"
        r" \quad \mathrm{dist}(Y^k, K \cap \mathcal{R}_2) \ge \frac{1}{8k}",
        hypotheses=["Yᵏ = vvᵀ + wwᵀ, with v = (−1/k, 1, 1/k, 0) and w = (1/k, 1, 0, 1)."],
        lesson=4,
        checks=[RESIDUAL, DISTANCE],
        twins=[
            RESIDUAL.twin("a residual of order 1/k", cases=[{"power": 1}]),
            DISTANCE.twin("a distance of 1.5/k", cases=[{"margin": "3/2"}]),
        ],
        note="The paper shows that some positive constant exists. The 1/8 is ours, from a minor "
        "that must vanish at rank 2.",
    ),
    Claim(
        id="remark-3.5/3.7",
        title="Splitting off nonnegativity",
        statement="Everywhere, the distance to K ∩ R is controlled by the negative entries and by "
        "the distance to the semidefinite matrices of rank one.",
        formula=r"\mathrm{dist}(Y, K \cap \mathcal{R}) \le 2\, \mathrm{dist}(Y, \mathbb{R}_+^{p"
        r" \times p}) + \mathrm{dist}(Y, \mathbb{S}_+ \cap \mathcal{R})",
        hypotheses=["Y is symmetric."],
        rests_on=["prop-3.4", "remark-3.5/first-line-corrected"],
        lesson=3,
        checks=[STEP_3_7],
        twins=[
            STEP_3_7.twin("negative entries dropped", sides=partial(step_3_7, weights=(0, 1))),
            STEP_3_7.twin("rank dropped", sides=partial(step_3_7, weights=(2, 0))),
        ],
    ),
    Claim(
        id="remark-3.5/first-line",
        title="The first line of (3.7)",
        statement="The triangle inequality through Y₊, the nonnegative part of Y, printed with the "
        "spectral norm.",
        formula=r"\mathrm{dist}(Y, K \cap \mathcal{R}) \le \|Y - Y_+\|"
        r" + \mathrm{dist}(Y_+, K \cap \mathcal{R})",
        hypotheses=["Y is symmetric."],
        lesson=3,
        checks=[
            Cases("Y = -I", first_line_exactly, [{"diagonal": np.full(4, -1)}], scope="n = 2"),
            SPECTRAL_LINE,
        ],
        expected=Verdict.FALSE,
        correction="remark-3.5/first-line-corrected",
        note="For Y = −I of order 4, Y₊ = 0 and the line reads 2 ≤ 1. A subscript F is missing; "
        "the next line uses the right norm, and (3.7) itself holds.",
    ),
    Claim(
        id="remark-3.5/first-line-corrected",
        title="The first line of (3.7), in the Frobenius norm",
        statement="The triangle inequality through Y₊, the nonnegative part of Y.",
        formula=r"\mathrm{dist}(Y, K \cap \mathcal{R}) \le \|Y - Y_+\|_F"
        r" + \mathrm{dist}(Y_+, K \cap \mathcal{R})",
        hypotheses=["Y is symmetric."],
        lesson=3,
        checks=[FROBENIUS_LINE],
        twins=[FROBENIUS_LINE.twin("spectral norm", sides=SPECTRAL_LINE.sides)],
    ),
]
