"""Values for the constant that Corollary 3.8 leaves open. Proofs: docs/beyond-global.md."""

import math
from collections.abc import Callable
from functools import partial
from itertools import product

import numpy as np
from numpy.random import Generator

from qaptheory.arrays import Array
from qaptheory.claims.claim import Claim
from qaptheory.claims.statements._base_sets import (
    NOISE,
    members,
    penalty_bound,
    signed_vertex,
    size,
    twins_of,
    within,
)
from qaptheory.claims.statements._legacy import Inequality
from qaptheory.geometry import TLK, Delta0, Gamma, Interval, K, L, R, T, sample_in, sample_near
from qaptheory.geometry.base import MatrixSet
from qaptheory.geometry.penalties import NORMS, penalty_interval
from qaptheory.geometry.rank_one import permutation_vectors
from qaptheory.geometry.samplers import random_vertex
from qaptheory.geometry.thresholds import error_bound_constant, global_constant
from qaptheory.problem.lifting import lift, vec


def hardest_point(n: int, base: MatrixSet) -> Array:
    """The point of a base set with the largest known ratio of distance to penalty."""
    if base is not TLK:
        return (lift(range(n)) + lift([1, 0, *range(2, n)])) / 2
    # Two columns share the first row. If there is a third, it is split over the next two rows.
    first, second = np.eye(n), np.zeros((n, n))
    first[0, :2], second[0, :2] = math.sqrt(0.5), (math.sqrt(0.5), -math.sqrt(0.5))
    first[1, 1], first[1:3, 2:3] = 0, math.sqrt(0.5)
    return np.outer(vec(first), vec(first)) + np.outer(vec(second), vec(second))


def least_constant(n: int, base: MatrixSet, norm: str) -> float:
    """That ratio. The point has eigenvalues n - 1 and 1, so its spectral penalty is 1."""
    squared_norm = (n - 1) ** 2 + 1
    if base is not TLK:
        distance = math.sqrt(2 * (n - 1))
    else:
        overlap = (n - 3 + math.sqrt(2)) ** 2 + 0.5 if n > 2 else 1
        distance = math.sqrt(squared_norm + n * n - 2 * overlap)
    return distance if norm == "spectral" else distance / (n - math.sqrt(squared_norm))


def _bounds(
    label: str,
    constant: Callable[..., float],
    share: float = 1,
    bases: tuple[MatrixSet, ...] = (Delta0, TLK),
) -> list[Inequality]:
    """A bound for each base set and norm, also probed around the hardest known point."""

    def bound(base: MatrixSet, norm: str) -> Inequality:
        def near_hardest(rng: Generator, n: int, radius: float) -> Array:
            return (1 - radius) * hardest_point(n, base) + radius * sample_in(base, n, rng)

        return penalty_bound(
            f"{label}{base.name}, {norm}",
            base,
            norm,
            lambda n: share * constant(n, base, norm),
            extra={"near the hardest known point": near_hardest},
        )

    return [bound(*cell) for cell in product(bases, NORMS)]


def _deficit_sides(Y: Array, share: float = 1) -> tuple[float, Interval]:
    heaviest = (permutation_vectors(size(Y)) @ Y.diagonal()).max()
    return size(Y) - heaviest, share * abs(penalty_interval(Y, "spectral"))


DEFICIT = Inequality(
    "deficit <= penalty", _deficit_sides, members(Delta0), hypothesis=within(Delta0), noise=NOISE
)


def _anywhere(rng: Generator, n: int, radius: float) -> Array:
    return sample_near(random_vertex(n, rng), radius, rng)


def _everywhere(label: str, residual: Callable[[Array, float], Interval]) -> Inequality:
    return Inequality(
        label,
        lambda Y, accuracy: (Gamma.distance(Y), residual(Y, accuracy)),
        {"any kind": _anywhere, "signed": signed_vertex, "in-TLK": members(TLK)["anywhere"]},
        radii=(1e3, 10, 1, 1e-1, 1e-4, 1e-7),
        accuracies=(1, 1e-2),
        noise=NOISE,
    )


def _joint(Y: Array, accuracy: float, base: MatrixSet, constant: float = 0) -> Interval:
    kappa = constant or global_constant(size(Y), base)
    return kappa * (base.distance(Y, accuracy) + R.distance(Y))


def _separate(Y: Array, accuracy: float, cone_weight: int = 4) -> Interval:
    kappa = (1 + len(Y)) * global_constant(size(Y), TLK)
    to_cone = cone_weight * K.distance(Y, accuracy)
    return kappa * (T.distance(Y) + L.distance(Y) + to_cone + R.distance(Y))


PROVED = _bounds("", error_bound_constant)
CONJECTURED = _bounds("", least_constant, bases=(Delta0,))
EVERYWHERE = (
    _everywhere("(3.10a)", partial(_joint, base=TLK)),
    _everywhere("(3.10c)", partial(_joint, base=Delta0)),
    _everywhere("(3.1)", _separate),
)
PROOF = "Proof: docs/beyond-global.md."

CLAIMS = [
    Claim(
        id="global-constant",
        title="Explicit constants on the base sets",
        statement=(
            "On the whole of Δ₀ the distance to Γ is at most √(2n+1) times the spectral penalty, "
            "and on T ∩ L ∩ K at most 4√(2n) times. For the Frobenius penalty, double these. No "
            "constant below √(2n-2) works."
        ),
        formula=r"\mathrm{dist}(Y, \Gamma) \le \sqrt{2n+1} (\mathrm{tr} Y - \|Y\|)",
        hypotheses=("Y is in the base set",),
        rests_on=("global-constant/deficit",),
        lesson=3,
        checks=PROVED,
        twins=twins_of(PROVED, _bounds("0.99 of the least possible: ", least_constant, share=0.99)),
        note=PROOF,
    ),
    Claim(
        id="global-constant/deficit",
        title="A small penalty pins the diagonal to a permutation",
        statement=(
            "Some permutation carries all of the diagonal's mass but an amount that is at most the "
            "spectral penalty."
        ),
        formula=r"n - \max_P \langle \mathrm{mat}(\mathrm{diag} Y), P \rangle"
        r" \le \mathrm{tr} Y - \|Y\|",
        hypotheses=("Y is in Δ₀",),
        lesson=3,
        checks=(DEFICIT,),
        twins=(DEFICIT.twin("constant 0.99", sides=partial(_deficit_sides, share=0.99)),),
        note=PROOF,
    ),
    Claim(
        id="global-constant/everywhere",
        title="Corollary 3.8 with a constant, and with no bounded set",
        statement=(
            "For every symmetric Y, (3.10a) holds with κ' = 1 + 4√(2n(n²-1)), (3.10b) and (3.10c) "
            "with κ' = 1 + (n-1)√(2n+1), and (3.1) with n² + 1 times the first of these."
        ),
        formula=r"\mathrm{dist}(Y, \Gamma) \le"
        r" \kappa' [\mathrm{dist}(Y, \Sigma) + \mathrm{dist}(Y, \mathcal{R})]",
        rests_on=("global-constant",),
        lesson=3,
        checks=EVERYWHERE,
        twins=twins_of(
            EVERYWHERE,
            (
                _everywhere("(3.10a) with constant 1.5", partial(_joint, base=TLK, constant=1.5)),
                _everywhere(
                    "(3.10c) with constant 1.3", partial(_joint, base=Delta0, constant=1.3)
                ),
                _everywhere("(3.1) without the cone", partial(_separate, cone_weight=0)),
            ),
        ),
        note=PROOF,
    ),
    Claim(
        id="global-constant/sharp",
        title="The best constant on Δ₀",
        statement=(
            "In either norm, no point of Δ₀ has a larger ratio of distance to penalty than the "
            "midpoint of two permutations that differ by one swap."
        ),
        formula=r"\mathrm{dist}(Y, \Gamma) \le \sqrt{2n-2} (\mathrm{tr} Y - \|Y\|)",
        hypotheses=("Y is in Δ₀",),
        rests_on=("global-constant",),
        lesson=3,
        checks=CONJECTURED,
        twins=twins_of(
            CONJECTURED, _bounds("0.999 of it: ", least_constant, share=0.999, bases=(Delta0,))
        ),
        conjecture=True,
        note="Proved only as a lower bound on the constant: docs/beyond-global.md.",
    ),
]
