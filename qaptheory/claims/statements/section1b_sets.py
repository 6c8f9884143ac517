"""Section 1: the sets, and the identities between them, (1.10) to (1.13)."""

from collections.abc import Callable
from functools import partial

import numpy as np

from qaptheory.arrays import Array
from qaptheory.claims.claim import Claim, Verdict
from qaptheory.claims.statements import _equations as equations
from qaptheory.claims.statements._equations import Equation, equivalent, implies
from qaptheory.claims.statements._exact import are_the_permutations, for_sizes, patterns
from qaptheory.claims.statements._legacy import Cases, Finding, Inequality
from qaptheory.claims.statements._sampling import ANYWHERE, FAR_RADII, SUM_NOISE
from qaptheory.geometry import Interval, R
from qaptheory.problem.lifting import lift


def orthogonal_supports(n: int, unit_columns: bool = True) -> bool:
    """Nonnegative columns are orthogonal if their supports are disjoint; a lone entry is 1."""
    X = patterns(n)
    disjoint, filled = (X.sum(axis=2) <= 1).all(axis=1), (X.sum(axis=1) > 0).all(axis=1)
    return are_the_permutations(X[disjoint & filled if unit_columns else disjoint])


def sparse_supports(n: int, extra: int = 0) -> bool:
    """No line of a doubly stochastic matrix is empty, and an entry alone in its line is 1."""
    X = patterns(n)
    filled = (X.sum(axis=1) > 0).all(axis=1) & (X.sum(axis=2) > 0).all(axis=1)
    return are_the_permutations(X[filled & (X.sum(axis=(1, 2)) <= n + extra)])


def _norm_gap(Y: Array) -> float:
    """||Y||_* - ||Y||."""
    return float(np.sort(np.abs(np.linalg.eigvalsh(Y)))[:-1].sum())


def gap_below(Y: Array, share: float = 1.0) -> tuple[Interval, float]:
    return R.distance(Y), share * _norm_gap(Y)


def gap_above(Y: Array, share: float = 1.0) -> tuple[float, Interval]:
    return _norm_gap(Y), share * (len(Y) - 1) ** 0.5 * R.distance(Y)


def in_L(n: int, nonnegative: bool = True) -> bool:
    return implies(equations.no_conflict(n), equations.of_L(n), nonnegative)


def same_equations(n: int, nonnegative: bool = True) -> bool:
    return equivalent(equations.of_blocks(n), equations.of_CalY(n), nonnegative)


def is_Delta0(other: Callable[[int], list[Equation]], n: int) -> bool:
    return equivalent(equations.of_Delta0(n), equations.of_T(n) + other(n))


def has_no_ray(n: int) -> Finding:
    """A nonnegative direction that no equation of T or L sees leaves every ball."""
    start = lift(np.arange(n)).astype(int)
    ray = start - np.diag(start.diagonal())
    system = equations.of_T(n) + equations.of_L(n)
    stays = all(each.holds_at(start) and each.holds_at(start + ray) for each in system)
    detail = "the off-diagonal entries of the identity's lift can grow without limit"
    return Finding(not (stays and ray.any() and ray.min() >= 0), detail)


def factors_on_sphere(n: int) -> bool:
    """tr V'V = n follows from the equations of T, whatever the signs."""
    trace = Equation(np.eye(n * n, dtype=int), n)
    return implies(equations.of_T(n), [trace], nonnegative=False)


def entries_are_bounded(n: int) -> bool:
    systems = equations.of_Delta0(n), equations.of_Omega(n)
    return all(implies(system, equations.total(n)) for system in systems)


ORTHOGONAL = for_sizes("nonnegative orthogonal", orthogonal_supports, 4, "all supports")
SPARSE = for_sizes("n nonzeros", sparse_supports, 4, "all supports")
GAP_BELOW = Inequality("lower estimate", gap_below, ANYWHERE, radii=FAR_RADII, noise=SUM_NOISE)
GAP_ABOVE = Inequality("upper estimate", gap_above, ANYWHERE, radii=FAR_RADII, noise=SUM_NOISE)
IN_L = for_sizes("(1.10a)", in_L, 5)
SAME_EQUATIONS = for_sizes("(1.10b)", same_equations, 5)
SAME_BASE_SET = for_sizes("equality of the two sets", partial(is_Delta0, equations.of_Omega), 5)
INCLUSION = for_sizes(
    "inclusion",
    lambda n: implies(equations.of_Delta0(n), equations.of_T(n) + equations.of_L(n)),
    5,
)

CLAIMS = [
    Claim(
        id="permutation-sets",
        title="Two descriptions of the permutation matrices",
        statement="The permutation matrices are the nonnegative orthogonal matrices, and also the "
        "doubly stochastic matrices with n nonzeros.",
        formula=r"\mathcal{P} = \{X \ge 0 : X^\top X = I\} = \{X \in \mathcal{D} : \|X\|_0 = n\}",
        lesson=2,
        checks=[ORTHOGONAL, SPARSE],
        twins=[
            ORTHOGONAL.twin(
                "zero columns allowed", statement=partial(orthogonal_supports, unit_columns=False)
            ),
            SPARSE.twin("two more nonzeros", statement=partial(sparse_supports, extra=2)),
        ],
    ),
    Claim(
        id="rank-one-constraint",
        title="Rank one as a difference of norms",
        statement="A symmetric matrix has rank at most one exactly when its nuclear and spectral "
        "norms agree. We probe the two estimates that give this.",
        formula=r"\mathrm{dist}(Y, \mathcal{R}) \le \|Y\|_* - \|Y\|"
        r" \le \sqrt{p - 1}\, \mathrm{dist}(Y, \mathcal{R})",
        hypotheses=["Y is symmetric."],
        lesson=2,
        checks=[GAP_BELOW, GAP_ABOVE],
        twins=[
            GAP_BELOW.twin("lower estimate, 95%", sides=partial(gap_below, share=0.95)),
            GAP_ABOVE.twin("upper estimate, 95%", sides=partial(gap_above, share=0.95)),
        ],
    ),
    Claim(
        id="eq-1.10",
        title="One equation for all conflicts",
        statement="The single equation ⟨D, Y⟩ = 0 puts Y in L. With the row and column sums of the "
        "diagonal, it can replace all the block equations of Δ₀.",
        formula=r"\langle I, Y^{ij} \rangle = \delta_{ij},\ \sum_t Y^{tt} = I \iff"
        r" \langle D, Y \rangle = 0,\ \langle I, Y^{ii} \rangle = 1,\ \sum_t (Y^{tt})_{ii} = 1",
        hypotheses=["Y is symmetric and has no negative entry."],
        lesson=2,
        checks=[IN_L, SAME_EQUATIONS],
        twins=[
            IN_L.twin("(1.10a) for any signs", statement=partial(in_L, nonnegative=False)),
            SAME_EQUATIONS.twin(
                "(1.10b) for any signs", statement=partial(same_equations, nonnegative=False)
            ),
        ],
    ),
    Claim(
        id="eq-1.13",
        title="The three base sets",
        statement="Δ₀ is the set T ∩ Ω ∩ K, and it lies in T ∩ L ∩ K.",
        formula=r"\Delta_0 = T \cap \Omega \cap K \subset T \cap \mathbb{L} \cap K",
        rests_on=["eq-1.10"],
        lesson=2,
        checks=[SAME_BASE_SET, INCLUSION],
        twins=[INCLUSION.twin("all three equal", statement=partial(is_Delta0, equations.of_L))],
        note="So two of the three reformulations have the same feasible set.",
    ),
    Claim(
        id="xi-compact",
        title="Compactness of the sets Ξ",
        statement="Each of the three sets Ξ, in which the factorised problem (1.18) keeps VᵀV, is "
        "compact.",
        formula=r"\sup \{\|Y\|_F : Y \in T \cap \mathbb{L},\ Y \ge 0\} < \infty",
        lesson=5,
        checks=[Cases("no ray", has_no_ray, [{"n": 2}], scope="n = 2")],
        expected=Verdict.FALSE,
        correction="xi-compact/corrected",
        note="For n = 2, lift the identity and raise entries (1, 4) and (4, 1) as far as you like: "
        "no equation of T or L contains them. The proofs need only the corrected statement.",
    ),
    Claim(
        id="xi-compact/corrected",
        title="The factors form a compact set",
        statement="For each of the three Ξ, the factors V lie on a sphere. The two sets Ξ that fix "
        "the sum of all entries are compact themselves.",
        formula=r"V^\top V \in \Xi \implies \|V\|_F^2 = n",
        lesson=5,
        checks=[
            for_sizes("factors on a sphere", factors_on_sphere, 5),
            for_sizes("entries sum to p", entries_are_bounded, 5),
        ],
    ),
]
