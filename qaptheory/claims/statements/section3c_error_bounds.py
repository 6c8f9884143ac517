"""Section 3: Theorem 3.6 with the chain (3.11), Remark 3.7(a) and Corollary 3.8.

The theorem says only that some ball will do. We fix radius 1/8, which its proof allows.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from qaptheory.arrays import Array
from qaptheory.claims.claim import Claim
from qaptheory.claims.statements._legacy import Inequality
from qaptheory.claims.statements._sampling import (
    ANYWHERE,
    FAR_RADII,
    NEAR,
    STAGED,
    SUM_NOISE,
    up_to,
    within,
)
from qaptheory.claims.statements.section1b_sets import SAME_BASE_SET
from qaptheory.claims.statements.section3a_propositions import (
    Constant,
    constant_3_2,
    constant_3_3,
    just_under_n,
)
from qaptheory.claims.statements.section3b_rank import PSD_RANK_ONE
from qaptheory.geometry import (
    LKR,
    PSD,
    TLK,
    Delta0,
    Gamma,
    Interval,
    K,
    L,
    Nonnegative,
    R,
    T,
    TOmegaK,
)
from qaptheory.geometry.base import MatrixSet
from qaptheory.problem.lifting import side

RADIUS = 1 / 8
Residual = Mapping[MatrixSet, float]
Sides = tuple[Interval, Interval]

SEPARATE: Residual = {T: 1, L: 1, K: 4, R: 1}
"""The right side of (3.1): each set with the weight of its distance."""


def kappa(n: int) -> float:
    return constant_3_2(n) * constant_3_3(n)


def _weighted(residual: Residual, Y: Array, accuracy: float) -> Interval:
    terms = (weight * region.distance(Y, accuracy) for region, weight in residual.items())
    return sum(terms, Interval.of(0))


def bound(
    left: Residual, right: Residual, constant: Constant = lambda n: 1, power: float = 1
) -> Callable[..., Sides]:
    """The sides of: one sum of distances <= constant(n) * another ** power."""

    def sides(Y: Array, accuracy: float, vertex: Array | None = None) -> Sides:
        residual = _weighted(right, Y, accuracy) ** power
        return _weighted(left, Y, accuracy), constant(side(len(Y))) * residual

    return sides


error_bound = partial(bound, {Gamma: 1})


def _without(region: MatrixSet, residual: Residual) -> Residual:
    return {other: weight for other, weight in residual.items() if other is not region}


def _local(label: str, sides: Callable[..., Sides], **more: Any) -> Inequality:
    return Inequality(
        label,
        sides,
        NEAR,
        radii=up_to(RADIUS),
        hypothesis=within(RADIUS),
        accuracies=STAGED,
        **more,
    )


def _global(label: str, sides: Callable[..., Sides], **more: Any) -> Inequality:
    return Inequality(label, sides, ANYWHERE, radii=FAR_RADII, accuracies=STAGED, **more)


def _with_twins(
    make: Callable[..., Inequality], label: str, residual: Residual, constant: Constant, **more: Any
) -> tuple[Inequality, list[Inequality]]:
    """An error bound, and its twins: too small a constant, too high a power, a term dropped."""
    check = make(label, error_bound(residual, constant), **more)
    variants = {"exponent 1.5": error_bound(residual, constant, power=1.5)}
    if T in residual or TLK in residual:
        variants["constant 0.95 n"] = error_bound(residual, just_under_n)
    else:  # For n = 2, an edge of Delta_0 needs the constant sqrt(2).
        variants["constant 1.35"] = error_bound(residual, lambda n: 1.35)
    # Near Gamma the term for K is not needed, so the bound without it is no false twin.
    for region in _without(K, residual):
        variants[f"{region} dropped"] = error_bound(_without(region, residual), constant)
    return check, [check.twin(f"{label}, {name}", sides=sides) for name, sides in variants.items()]


def _six_kappa(n: int) -> float:
    return 6 * kappa(n)


def through_cone(Y: Array, accuracy: float, of_cone: int = 1) -> Sides:
    cone = PSD.distance(Y)
    return PSD_RANK_ONE.distance(Y), of_cone * cone + R.distance(cone.point)


def back_from_cone(Y: Array, accuracy: float, of_rank: int = 1) -> Sides:
    cone = PSD.distance(Y)
    return R.distance(cone.point), cone + of_rank * R.distance(Y)


EQ_3_1, EQ_3_1_TWINS = _with_twins(_local, "(3.1)", SEPARATE, kappa, effort=12)
EQ_A, EQ_A_TWINS = _with_twins(_local, "(3.10a)", {TLK: 1, R: 1}, _six_kappa, effort=8)
EQ_B, EQ_B_TWINS = _with_twins(_local, "(3.10b)", {TOmegaK: 1, R: 1}, _six_kappa, effort=5)
EQ_C, EQ_C_TWINS = _with_twins(_local, "(3.10c)", {Delta0: 1, R: 1}, _six_kappa, effort=5)
A_BELOW_B = _local("(3.10a) below (3.10b)", bound({TLK: 1}, {TOmegaK: 1}), noise=SUM_NOISE)
CHAIN = _local("whole chain", bound({LKR: 1}, _without(T, SEPARATE), constant_3_3), effort=2)
THIRD = _global("third step", through_cone, noise=SUM_NOISE)
FOURTH = _global("fourth step", back_from_cone, noise=SUM_NOISE)
LAST = _global("last step", bound({Nonnegative: 2, PSD: 2}, {K: 4}), noise=SUM_NOISE)
UNWEIGHTED: Residual = dict.fromkeys(SEPARATE, 1)
QUALIFICATION = _local("the bound", error_bound(UNWEIGHTED, lambda n: 4 * kappa(n)))
GLOBAL = [
    _with_twins(_global, label, residual, kappa, effort=4)
    for label, residual in {
        "(3.1)": SEPARATE,
        "(3.10a)": {TLK: 1, R: 1},
        "(3.10b) and (3.10c)": {Delta0: 1, R: 1},
    }.items()
]

NEARBY = "Y is close to a point of Γ. We take: within 1/8."
KAPPA = "κ = (1 + √(4n² + n))(1 + 3√2 n)."


def _two_terms(base: str, constant: str = r"6 \kappa") -> str:
    return (
        rf"\mathrm{{dist}}(Y, \Gamma) \le {constant} [\mathrm{{dist}}(Y, {base})"
        r" + \mathrm{dist}(Y, \mathcal{R})]"
    )


CLAIMS = [
    Claim(
        id="thm-3.6",
        title="The local Lipschitz error bound (3.1)",
        statement="Near Γ, a matrix that almost satisfies each of the four constraints is almost "
        "in Γ, in proportion. The constant depends on n alone.",
        formula=r"\mathrm{dist}(Y, \Gamma) \le \kappa [\mathrm{dist}(Y, T)"
        r" + \mathrm{dist}(Y, \mathbb{L}) + 4\, \mathrm{dist}(Y, K)"
        r" + \mathrm{dist}(Y, \mathcal{R})]",
        hypotheses=[NEARBY, KAPPA],
        rests_on=["prop-3.2", "thm-3.6/3.11"],
        lesson=3,
        checks=[EQ_3_1],
        twins=EQ_3_1_TWINS,
    ),
    Claim(
        id="thm-3.6/3.10a",
        title="The local bound through T ∩ L ∩ K",
        statement="The three convex constraints can be measured together.",
        formula=_two_terms(r"T \cap \mathbb{L} \cap K"),
        hypotheses=[NEARBY, KAPPA],
        rests_on=["thm-3.6"],
        lesson=3,
        checks=[EQ_A],
        twins=EQ_A_TWINS,
    ),
    Claim(
        id="thm-3.6/3.10b",
        title="The local bound through T ∩ Ω ∩ K",
        statement="The bound carries over to the smaller set T ∩ Ω ∩ K.",
        formula=_two_terms(r"T \cap \Omega \cap K"),
        hypotheses=[NEARBY, KAPPA],
        rests_on=["thm-3.6/3.10a", "thm-3.6/inclusion"],
        lesson=3,
        checks=[EQ_B],
        twins=EQ_B_TWINS,
    ),
    Claim(
        id="thm-3.6/3.10c",
        title="The local bound through Δ₀",
        statement="Δ₀, the feasible set of the DNN relaxation, is T ∩ Ω ∩ K under another name.",
        formula=_two_terms(r"\Delta_0"),
        hypotheses=[NEARBY, KAPPA],
        rests_on=["thm-3.6/3.10b", "eq-1.13"],
        lesson=3,
        checks=[EQ_C, SAME_BASE_SET],
        twins=EQ_C_TWINS,
    ),
    Claim(
        id="thm-3.6/3.11",
        title="The chain in the proof",
        statement="Five steps separate L, K and R. The first two are Proposition 3.3 and (3.7). "
        "We probe the whole chain near Γ, and the other three steps everywhere.",
        formula=r"\mathrm{dist}(Y, \mathbb{L} \cap K \cap \mathcal{R}) \le (1 + 3 \sqrt{2} n)"
        r" [\mathrm{dist}(Y, \mathbb{L}) + 4\, \mathrm{dist}(Y, K)"
        r" + \mathrm{dist}(Y, \mathcal{R})]",
        hypotheses=[NEARBY],
        rests_on=["prop-3.3", "remark-3.5/3.7"],
        lesson=3,
        checks=[CHAIN, THIRD, FOURTH, LAST],
        twins=[
            CHAIN.twin("L dropped", sides=bound({LKR: 1}, {K: 4, R: 1}, constant_3_3)),
            THIRD.twin("third step, cone dropped", sides=partial(through_cone, of_cone=0)),
            FOURTH.twin("fourth step, R dropped", sides=partial(back_from_cone, of_rank=0)),
            LAST.twin("last step, 3.8 for 4", sides=bound({Nonnegative: 2, PSD: 2}, {K: 3.8})),
        ],
    ),
    Claim(
        id="thm-3.6/inclusion",
        title="From (3.10a) to (3.10b)",
        statement="T ∩ Ω ∩ K lies in T ∩ L ∩ K, so it is at least as far from Y.",
        formula=r"\mathrm{dist}(Y, T \cap \mathbb{L} \cap K)"
        r" \le \mathrm{dist}(Y, T \cap \Omega \cap K)",
        hypotheses=[NEARBY],
        rests_on=["eq-1.13"],
        lesson=3,
        checks=[A_BELOW_B],
        twins=[A_BELOW_B.twin("the other way", sides=bound({TOmegaK: 1}, {TLK: 1}))],
    ),
    Claim(
        id="remark-3.7",
        title="Part (a): a metric qualification condition",
        statement="The four sets meet regularly at each point of Γ: the distance to their "
        "intersection is at most a constant times the sum of the distances to each.",
        formula=r"\mathrm{dist}(Y, \Gamma) \le 4 \kappa [\mathrm{dist}(Y, T)"
        r" + \mathrm{dist}(Y, \mathbb{L}) + \mathrm{dist}(Y, K) + \mathrm{dist}(Y, \mathcal{R})]",
        hypotheses=[NEARBY, KAPPA],
        rests_on=["thm-3.6"],
        lesson=3,
        checks=[QUALIFICATION],
        twins=[QUALIFICATION.twin("constant 4.5", sides=error_bound(UNWEIGHTED, lambda n: 4.5))],
    ),
    Claim(
        id="cor-3.8",
        title="The global error bounds",
        statement="On any bounded set, the bounds (3.1) and (3.10) hold with some constant κ′.",
        formula=_two_terms(r"\Delta_0", r"\kappa'"),
        hypotheses=["Y is in a bounded set of symmetric matrices."],
        rests_on=["thm-3.6", "thm-3.6/3.10a", "thm-3.6/3.10b", "thm-3.6/3.10c"],
        lesson=3,
        checks=[check for check, _ in GLOBAL],
        twins=[twin for _, twins in GLOBAL for twin in twins],
        note="No finite search can refute that some constant exists. So we probe a stronger "
        "statement: that the κ of Theorem 3.6 serves as κ′, also far from Γ. The claim "
        "global-constant/everywhere gives a constant with a proof.",
    ),
]
