"""Proposition 4.1: on a base set, the penalty bounds the distance to Gamma."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from qaptheory.arrays import Array
from qaptheory.claims.claim import Claim
from qaptheory.claims.statements._base_sets import NOISE, members, penalty_bound, twins_of, within
from qaptheory.claims.statements._legacy import Inequality
from qaptheory.geometry import TLK, Interval, R, sample_near
from qaptheory.geometry.penalties import BASE_SETS, NORMS, penalty_interval
from qaptheory.geometry.samplers import random_vertex
from qaptheory.geometry.thresholds import error_bound_constant


def _modulus(norm: str) -> Callable[[int], float]:
    """The paper's kappa' or 2 kappa', with the one kappa' that serves every base set."""
    return partial(error_bound_constant, base=TLK, norm=norm)


def _tail_sides(Y: Array, constant: float = 1) -> tuple[Interval, Interval]:
    return R.distance(Y), constant * abs(penalty_interval(Y, "spectral"))


def _norm_sides(Y: Array, constant: float = 2) -> tuple[Interval, Interval]:
    return penalty_interval(Y, "spectral"), constant * abs(penalty_interval(Y, "frobenius"))


def _bounds(
    label: str, modulus: Callable[[str], Callable[[int], float]], exponent: float = 1
) -> list[Inequality]:
    return [
        penalty_bound(f"{label}{base.name}, {norm}", base, norm, modulus(norm), exponent)
        for base in BASE_SETS
        for norm in NORMS
    ]


BOUNDS = _bounds("", _modulus)
TAIL = Inequality(
    "dist(Y, R) <= spectral penalty", _tail_sides, members(TLK), hypothesis=within(TLK), noise=NOISE
)
NORMS_COMPARED = replace(TAIL, label="spectral <= 2 Frobenius penalty", sides=_norm_sides)
RANK_ONE = {
    "in-KR": lambda rng, n, radius: sample_near(random_vertex(n, rng), radius, rng, "in-KR")
}

CLAIMS = [
    Claim(
        id="prop-4.1",
        title="The level sets of the penalty are upper Lipschitz",
        statement=(
            "A point of a base set whose penalty is τ lies within κ'τ of Γ for the spectral norm, "
            "and within 2κ'τ for the Frobenius norm."
        ),
        formula=r"\mathrm{dist}(Y, \Gamma) \le \kappa' (\mathrm{tr} Y - \|Y\|)"
        r" \le 2 \kappa' (\mathrm{tr} Y - \|Y\|_F)",
        hypotheses=("Y is in T ∩ L ∩ K, T ∩ Ω ∩ K or Δ₀",),
        rests_on=("cor-3.8", "prop-4.1/4.1"),
        lesson=5,
        checks=BOUNDS,
        twins=(
            *twins_of(BOUNDS, _bounds("modulus 1.3: ", lambda norm: lambda n: 1.3)),
            *twins_of(BOUNDS, _bounds("the penalty squared: ", _modulus, exponent=2)),
            BOUNDS[0].twin("Y need only be in K", hypothesis=None, samplers=RANK_ONE),
        ),
        note="The paper gives no value for κ'. The probes use 4√(2n), from global-constant.",
    ),
    Claim(
        id="prop-4.1/4.1",
        title="The penalties bound the distance to rank one",
        statement=(
            "The two steps that turn Corollary 3.8 into (4.1) and its Frobenius form: the spectral "
            "penalty is at least the distance to rank one, and at most twice the Frobenius penalty."
        ),
        formula=r"\mathrm{dist}(Y, \mathcal{R}) \le \mathrm{tr} Y - \|Y\|"
        r" \le 2 (\mathrm{tr} Y - \|Y\|_F)",
        hypotheses=("Y is in T ∩ L ∩ K, which holds the other base sets",),
        lesson=5,
        checks=(TAIL, NORMS_COMPARED),
        twins=(
            TAIL.twin("constant 0.95 for 1", sides=partial(_tail_sides, constant=0.95)),
            NORMS_COMPARED.twin("constant 1.5 for 2", sides=partial(_norm_sides, constant=1.5)),
        ),
        note="In the printed proof, ω must be the spectral penalty, not the Frobenius one.",
    ),
]
