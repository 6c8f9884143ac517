"""Lemma 2.2: a calm constraint and a Lipschitz objective give partial calmness."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator

from qaptheory.arrays import Array
from qaptheory.claims.claim import Claim
from qaptheory.claims.statements._legacy import Inequality


def _problem(rng: Generator, n: int, radius: float) -> dict[str, Any]:
    """A point z = (u, t) near z* = 0, and the parameters of a problem in R^n.

    The objective is kink ||u|| + slope t, and the constraint is h = gain (t - bend ||u||^2).
    """
    z = rng.standard_normal(n) * np.append(np.full(n - 1, rng.random() ** 2), 1.0)
    return {
        "z": radius * z / (np.linalg.norm(z) or 1.0),
        "kink": rng.normal(0.5, 0.5),
        "slope": rng.normal(0, 3),
        "gain": math.exp(rng.normal()),
        "bend": rng.normal(),
    }


def _is_local_minimiser(z: Array, kink: float, slope: float, gain: float, bend: float) -> bool:
    """Whether z* = 0 is optimal among the feasible points whose u is no longer than z."""
    return bool(kink >= max(-slope * bend, 0) * np.linalg.norm(z))


def _sides(
    share: float = 1, constraint_power: int = 1, objective_power: float = 1
) -> Callable[..., tuple[float, float]]:
    def sides(z: Array, kink: float, slope: float, gain: float, bend: float) -> tuple[float, float]:
        u, t = float(np.linalg.norm(z[:-1])), z[-1]
        objective = kink * u + slope * math.copysign(abs(t) ** objective_power, t)
        h = gain * (t - bend * u**2) ** constraint_power
        # Moving t alone reaches the feasible set, so the modulus of calmness is 1 / gain.
        return -objective, share * math.hypot(kink, slope) / gain * abs(h)

    return sides


PARTIALLY_CALM = Inequality(
    "mu = L nu suffices",
    _sides(),
    {"a cone over a paraboloid": _problem},
    hypothesis=_is_local_minimiser,
    noise=1e-15,
    effort=2,
)

CLAIMS = [
    Claim(
        id="lemma-2.2",
        title="Calmness gives partial calmness",
        statement=(
            "If breaking the constraint h = 0 by a little can take a point only proportionally far "
            "from the feasible set, then a Lipschitz objective can gain only proportionally much. "
            "The proof gives the multiplier: the Lipschitz constant times the modulus of calmness."
        ),
        formula=r"\vartheta(z^*) - \vartheta(z) \le L \nu |h(z)|",
        hypotheses=(
            "z* is a local minimiser, and z is near it in the closed set Δ",
            "ϑ is L-Lipschitz on Δ near z*",
            "τ ↦ {z in Δ : h(z) = τ} is calm at 0 for z*, with modulus ν",
        ),
        lesson=5,
        checks=(PARTIALLY_CALM,),
        twins=(
            PARTIALLY_CALM.twin("mu = 0.9 L nu", sides=_sides(share=0.9)),
            PARTIALLY_CALM.twin("h squared, which is not calm", sides=_sides(constraint_power=2)),
            PARTIALLY_CALM.twin("an objective that is not Lipschitz", sides=_sides(1, 1, 0.5)),
            PARTIALLY_CALM.twin("z* need not be a local minimiser", hypothesis=None),
        ),
        note=(
            "The lemma is about every problem; it is probed on a family with a nonsmooth objective "
            "and a curved constraint, in dimension n. thm-4.2/partial-calmness probes the QAP."
        ),
    )
]
