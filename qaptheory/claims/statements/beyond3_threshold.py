"""The threshold that ``exact_penalty_threshold`` returns. Proof: docs/beyond-global.md."""

from itertools import product

import numpy as np
from numpy.random import Generator

from qaptheory.arrays import Array
from qaptheory.claims.claim import Claim
from qaptheory.claims.statements._base_sets import NOISE, members, size, twins_of, within
from qaptheory.claims.statements._legacy import Inequality, Sampler
from qaptheory.geometry import TLK, Delta0, Gamma, exact_penalty_threshold, penalty
from qaptheory.geometry.base import MatrixSet
from qaptheory.geometry.penalties import NORMS
from qaptheory.geometry.rank_one import permutation_vectors
from qaptheory.problem.instance import Instance
from qaptheory.problem.lifting import cost_matrix


def _with_instance(sampler: Sampler) -> Sampler:
    """Asymmetric data of both signs: quadratic, linear, or both."""

    def sample(rng: Generator, n: int, radius: float) -> dict[str, Array]:
        A, B, C = rng.standard_normal((3, n, n))
        quadratic, linear = ((1, 1), (1, 0), (0, 1), (0, 1))[rng.integers(4)]
        return {"A": quadratic * A, "B": B, "C": linear * C, "Y": sampler(rng, n, radius)}

    return sample


def _rounded(Y: Array, base: MatrixSet) -> Array:
    """The point of Gamma that the proof compares Y with."""
    if base is TLK:
        return Gamma.project(Y)
    xs = permutation_vectors(size(Y))
    x = xs[(xs @ Y.diagonal()).argmax()]
    return np.outer(x, x)


def _check(base: MatrixSet, norm: str, share: float = 1) -> Inequality:
    def sides(A: Array, B: Array, C: Array, Y: Array) -> tuple[float, float]:
        instance = Instance(A, B, C)
        rho = share * exact_penalty_threshold(instance, base=base, norm=norm)
        loss = np.vdot(cost_matrix(instance), _rounded(Y, base) - Y)
        return float(loss), rho * abs(penalty(Y, norm))

    return Inequality(
        f"{base.name}, {norm}" + ("" if share == 1 else f": {share} of the threshold"),
        sides,
        {name: _with_instance(sampler) for name, sampler in members(base).items()},
        hypothesis=within(base),
        noise=NOISE,
        effort=1.5,
    )


CHECKS = [_check(*cell) for cell in product((Delta0, TLK), NORMS)]

CLAIMS = [
    Claim(
        id="explicit-threshold",
        title="A threshold for your own instance",
        statement=(
            "Rounding a point of the base set to a permutation costs at most ρ̄ times its penalty, "
            "where ρ̄ is qaptheory.geometry.exact_penalty_threshold(instance). So every ρ > ρ̄ is "
            "exact, lifted or factorised."
        ),
        formula=r"\langle G, Y_P - Y \rangle \le \bar\rho (\mathrm{tr} Y - |||Y|||)",
        hypotheses=("Y is in the base set, and A, B and C are any real matrices",),
        rests_on=("global-constant", "global-constant/deficit"),
        lesson=5,
        checks=CHECKS,
        twins=twins_of(
            CHECKS,
            (
                _check(Delta0, "spectral", share=0.95),
                _check(Delta0, "frobenius", share=0.5),
                _check(TLK, "spectral", share=0.05),
                _check(TLK, "frobenius", share=0.025),
            ),
        ),
        note="It is sufficient, and rarely the least threshold. Proof: docs/beyond-global.md.",
    )
]
