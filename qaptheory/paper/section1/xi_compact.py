"""Before (1.18). The paper calls the three sets Ξ compact; it is their factors that are."""

import numpy as np

from qaptheory.claims.language import Cases, Claim, Decided, Finding, Grade
from qaptheory.paper.equations import Equation, of_Delta0, of_L, of_T, solutions, subset, total
from qaptheory.paper.notation import L, Nonnegative, Omega, T, frobenius, inner, trace
from qaptheory.problem.lifting import lift


def _has_no_ray(n: int) -> Finding:
    """A nonnegative direction that no equation of T or L sees leaves every ball."""
    start = lift(np.arange(n)).astype(int)
    ray = start - np.diag(start.diagonal())
    stays = all(each.holds_at(start) and each.holds_at(start + ray) for each in of_T(n) + of_L(n))
    detail = "the off-diagonal entries of the identity's lift can grow without limit"
    return Finding(not (stays and ray.any() and ray.min() >= 0), detail)


AS_PRINTED = Claim.printed(
    "xi-compact",
    "Compactness of the sets Ξ",
    r"Each of the three sets Ξ, in which the factorised problem (1.18) keeps $V^\top V$, is "
    "compact.",
    Cases("no ray", _has_no_ray, sizes=(2,)),
    describes=r"\sup \{\|Y\|_F : Y \in T \cap \mathbb{L} \cap \mathbb{R}_+^{p \times p}\} < \infty",
    symbols=[frobenius, T, L, Nonnegative],
    grade=Grade.ERROR,
    correction="xi-compact/corrected",
    note="For n = 2, lift the identity and raise entries (1, 4) and (4, 1) as far as you like: no "
    "equation of T or L contains them. It does no harm: the proofs need only the corrected "
    "statement.",
)

TRACE_N = solutions(r"\mathrm{tr}(Y) = n", lambda n: [Equation(np.eye(n * n, dtype=int), n)], trace)
SUM_P = solutions(r"\langle ee^\top, Y \rangle = p", total, inner)
EQUATIONS = solutions(r"Y \text{ meets the equations of } \Delta_0", of_Delta0)

CORRECTED = Claim.corrected(
    "xi-compact/corrected",
    "The factors form a compact set",
    r"Each Ξ lies in T, where the trace is n. So the factors V lie on the sphere $\|V\|_F^2 = n$. "
    "The two sets Ξ that fix the sum of their nonnegative entries are compact themselves.",
    Decided("factors on a sphere", then=subset(T, TRACE_N), sizes=(2, 3, 4, 5)),
    Decided(
        "entries sum to p",
        then=[subset(Omega, SUM_P), subset(EQUATIONS, SUM_P)],
        twins={"the same for T ∩ L": {Omega: T & L & Nonnegative}},
        sizes=(2, 3, 4, 5),
    ),
)
