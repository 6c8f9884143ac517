"""Remark 3.7(b): no bound like (3.1) for Delta_0 ∩ R_2. beyond5_rank_two.py has the rest."""

import numpy as np

from qaptheory.claims.claim import Claim
from qaptheory.claims.statements._legacy import Cases, Evidence, Finding
from qaptheory.geometry import Delta0, K, L, T, rank_at_most
from qaptheory.problem.lifting import lift


def _residual_is_blind(n: int, t: float, rank: int) -> Finding:
    """Turn one of a vertex's n equal Gram vectors, so that its cosine with the others is 1 - t."""
    Y = lift(range(n))
    Y[0, 1:] *= 1 - t
    Y[1:, 0] *= 1 - t
    inside = all(region.contains(Y, tolerance=0) for region in (T, L, K, rank_at_most(rank)))
    away = Delta0.distance(Y, accuracy=1).lower
    detail = f"n = {n}, t = {t:g}: the distance to Δ₀ is at least {away:.2g}"
    return Finding(inside and away > 0, detail)


def _cases(rank: int) -> list[dict[str, float]]:
    return [{"n": n, "t": t, "rank": rank} for n in (2, 3, 4, 5) for t in np.logspace(-1, -7, 4)]


BLIND = Cases(
    "the residual vanishes outside the set, as near to Gamma as one likes",
    _residual_is_blind,
    _cases(rank=2),
    Evidence.NUMERICAL,
    scope="n = 2, 3, 4, 5",
)

CLAIMS = [
    Claim(
        id="remark-3.7/b",
        title="No bound like (3.1) at rank two",
        statement=(
            "With rank at most two in place of rank one, (3.1) fails for Δ₀ ∩ R₂ near every point "
            "of Γ: its right side can be zero where its left side is not."
        ),
        formula=r"T \cap \mathbb{L} \cap K \cap \mathcal{R}_2 \ne \Delta_0 \cap \mathcal{R}_2",
        lesson=4,
        checks=(BLIND,),
        twins=(BLIND.twin("the same at rank one", cases=_cases(rank=1)),),
        note=(
            "True of the form (3.1), which is what the remark names, though Remark 3.5 does not "
            "show it: that example lies outside Δ₀. The form (3.10c) does stay Lipschitz at rank "
            "two; see rank-two/lipschitz, and rank-two for the Hölder question."
        ),
    )
]
