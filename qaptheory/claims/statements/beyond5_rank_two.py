"""Error bounds at rank two, which Remark 3.7(b) leaves open. Proofs: docs/beyond-rank-two.md."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from qaptheory.arrays import Array
from qaptheory.claims.claim import Claim
from qaptheory.claims.statements import _rank_two as two
from qaptheory.claims.statements._base_sets import NOISE, members, on_edge, size, within
from qaptheory.claims.statements._legacy import Cases, Evidence, Finding, Inequality, Sampler
from qaptheory.claims.statements._rank_two import R2
from qaptheory.claims.statements._sampling import gaussian
from qaptheory.geometry import TLK, Delta0, Interval, K, L, Omega, T, sample_in
from qaptheory.geometry.base import MatrixSet, frobenius

FIT_RADII = (1e-2, 1e-3, 1e-4, 1e-5)
DRAWS_PER_SAMPLER = 8


def _inward_from_edge(rng: Generator, n: int, radius: float) -> Array:
    return (1 - radius) * on_edge(rng, n) + radius * sample_in(Delta0, n, rng)


def _near_planar_cone(rng: Generator, n: int, radius: float) -> Array:
    """Rank two, from nonnegative planar vectors of which many are zero or on an axis."""
    B = np.maximum(rng.standard_normal((n * n, 2)), 0.0) + radius * rng.standard_normal((n * n, 2))
    return B @ B.T


def _along(curve: Callable[[float], Array]) -> Sampler:
    return lambda rng, n, radius: curve(radius)


NEAR_CONE = {
    "Remark 3.5": _along(two.cone_curve),
    "rank two": _near_planar_cone,
    "random": lambda rng, n, radius: _near_planar_cone(rng, n, 0) + radius * gaussian(rng, n),
}
NEAR_EDGES = {
    "turned": _along(two.turned_curve),
    "in-Delta0": _inward_from_edge,
    "random": lambda rng, n, radius: on_edge(rng, n) + radius * gaussian(rng, n),
}
ROW_CURVE = {"curve": _along(two.row_curve)}


class Splitting(NamedTuple):
    """A target set, and the sets whose distances add up, with that of R_2, to the residual."""

    distance: Callable[[Array], Interval]
    parts: tuple[MatrixSet, ...]
    n: int
    samplers: dict[str, Sampler]
    exponent: float


SPLITTINGS = {
    "K ∩ R_2 from K": Splitting(two.to_cone, (K,), 2, NEAR_CONE, 0.5),
    "Delta_0 ∩ R_2 from Delta_0": Splitting(two.to_edges, (Delta0,), 3, NEAR_EDGES, 1),
    "Delta_0 ∩ R_2 from T, Omega, K": Splitting(two.to_edges, (T, Omega, K), 3, NEAR_EDGES, 0.5),
    "T ∩ L ∩ K ∩ R_2 from T, L, K": Splitting(two.to_rows_at_least, (T, L, K), 2, ROW_CURVE, 0.5),
    "T ∩ L ∩ K ∩ R_2 from T ∩ L ∩ K": Splitting(two.to_rows_at_least, (TLK,), 2, ROW_CURVE, 0.5),
}


def _residual(Y: Array, parts: tuple[MatrixSet, ...], accuracy: float) -> Interval:
    return sum((part.distance(Y, accuracy) for part in parts), Interval.of(R2.distance(Y)))


def fitted_exponent(name: str, seed: int) -> float:
    """The log-log slope of distance against residual, over the worst sample at each radius."""
    distance, parts, n, samplers, _ = SPLITTINGS[name]
    worst = []
    for radius in FIT_RADII:
        rng = np.random.default_rng(seed)  # the same directions at every radius
        points = [f(rng, n, radius) for f in samplers.values() for _ in range(DRAWS_PER_SAMPLER)]
        pairs = [(_residual(Y, parts, 0.1).upper, distance(Y).lower) for Y in points]
        worst.append(max(pairs, key=lambda pair: pair[1] / pair[0]))
    residuals, distances = np.log(worst).T
    return float(np.polyfit(residuals, distances, deg=1)[0])


def _has_exponent(name: str, seed: int, exponent: float) -> Finding:
    fitted = fitted_exponent(name, seed)
    return Finding(abs(fitted - exponent) < 0.08, f"fitted exponent {fitted:.2f}")


def _fit(name: str, exponent: float) -> Cases:
    def cases(rng: Generator) -> Iterator[dict[str, Any]]:
        yield {"name": name, "seed": int(rng.integers(2**31)), "exponent": exponent}

    scope = f"n = {SPLITTINGS[name].n}"
    return Cases(f"{name}: exponent {exponent:g}", _has_exponent, cases, Evidence.NUMERICAL, scope)


def _cone_sides(Y: Array, accuracy: float, exponent: float = 0.5) -> tuple[Interval, Interval]:
    p, residual = len(Y), _residual(Y, (K,), accuracy)
    right = 7 * math.sqrt(p * frobenius(Y)) * residual**exponent + (1 + 12 * p) * residual
    return two.to_cone(Y), right


def _edge_sides(
    Y: Array, accuracy: float, parts: tuple[MatrixSet, ...] = (Delta0,), constant: float = 0
) -> tuple[Interval, Interval]:
    n = size(Y)
    kappa = constant or 1 + 20 * n**3 * math.sqrt(2 * n + 1)
    return two.to_edges(Y), kappa * _residual(Y, parts, accuracy)


def _table_sides(Y: Array, constant: float = 14) -> tuple[float, float]:
    """The second smallest entry of the 2 x 2 table of a pair of cells, at its largest."""
    first, second = Y.diagonal()[:, None], Y.diagonal()[None, :]
    tables = np.sort([Y, first - Y, second - Y, 1 - first - second + Y], axis=0)
    return tables[1].max(), constant * abs(np.linalg.eigvalsh(Y)[-3])


CONE = Inequality(
    "exponent 1/2", _cone_sides, NEAR_CONE, sizes=(2, 3), accuracies=(1, 1e-2), noise=NOISE
)
EDGES = replace(CONE, label="Lipschitz", sides=_edge_sides, samplers=NEAR_EDGES, sizes=(3, 4))
TABLES = Inequality(
    "two entries of each table are at most 14 lambda_3",
    _table_sides,
    {"in-Delta0": _inward_from_edge, "anywhere": members(Delta0)["anywhere"]},
    sizes=(3, 4, 5),
    hypothesis=within(Delta0),
)
PROOF = "Proofs: docs/beyond-rank-two.md."

CLAIMS = [
    Claim(
        id="rank-two",
        title="At rank two the exponent depends on the splitting",
        statement=(
            "Δ₀ ∩ R₂ has a Lipschitz bound from the distances to Δ₀ and R₂, but only exponent 1/2 "
            "once Δ₀ is split into T, Ω and K. K ∩ R₂ has exponent 1/2. T ∩ L ∩ K ∩ R₂ has at most "
            "1/2, split or not."
        ),
        formula=r"\mathrm{dist}(Y, S \cap \mathcal{R}_2) \le c \, \mathrm{residual}(Y)^{\theta}",
        hypotheses=("Y is in a bounded set",),
        rests_on=("rank-two/cone", "rank-two/lipschitz"),
        lesson=4,
        checks=[_fit(name, splitting.exponent) for name, splitting in SPLITTINGS.items()],
        twins=[_fit(name, 0.75) for name in SPLITTINGS],
        note=(
            "For T ∩ L ∩ K ∩ R₂ the fit follows one curve; whether 1/2 is reached on the whole set "
            f"is open. {PROOF}"
        ),
    ),
    Claim(
        id="rank-two/cone",
        title="A Hölder bound for K ∩ R_r",
        statement=(
            "Remark 3.5 is the worst that can happen: with δ = dist(Y, K) + dist(Y, R_r), the "
            "distance to K ∩ R_r is of order √δ at most, for every r."
        ),
        formula=r"\mathrm{dist}(Y, K \cap \mathcal{R}_r)"
        r" \le 7 \sqrt{p \|Y\|_F \delta} + (1 + 12p) \delta",
        lesson=4,
        checks=(CONE,),
        twins=(CONE.twin("exponent 0.9", sides=partial(_cone_sides, exponent=0.9)),),
        note=f"Probed for r = 2. {PROOF}",
    ),
    Claim(
        id="rank-two/lipschitz",
        title="(3.10c) survives at rank two",
        statement=(
            "Δ₀ ∩ R₂ is the union of the segments between points of Γ, and it has a global "
            "Lipschitz error bound, with κ = 1 + 20 n³ √(2n+1)."
        ),
        formula=r"\mathrm{dist}(Y, \Delta_0 \cap \mathcal{R}_2)"
        r" \le \kappa [\mathrm{dist}(Y, \Delta_0) + \mathrm{dist}(Y, \mathcal{R}_2)]",
        rests_on=("global-constant",),
        lesson=4,
        checks=(EDGES, TABLES),
        twins=(
            EDGES.twin("constant 1", sides=partial(_edge_sides, constant=1)),
            EDGES.twin("Delta_0 split up", sides=partial(_edge_sides, parts=(T, Omega, K))),
            TABLES.twin("at most 0.5 lambda_3", sides=partial(_table_sides, constant=0.5)),
        ),
        note=f"The constant is far from sharp. {PROOF}",
    ),
]
