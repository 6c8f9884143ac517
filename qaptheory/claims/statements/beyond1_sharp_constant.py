"""The best constant in the local error bound is n. The proof is in docs/beyond-local.md."""

from functools import partial

import numpy as np
from numpy.random import Generator

from qaptheory.arrays import Array
from qaptheory.claims.claim import Claim
from qaptheory.claims.statements._base_sets import NOISE, signed_vertex, size
from qaptheory.claims.statements._legacy import Identity, Inequality, Sampler
from qaptheory.claims.statements._sampling import mapped, near
from qaptheory.geometry import TLK, Gamma, Interval, L, R, T, sample_near
from qaptheory.geometry.samplers import KINDS, random_vertex


def _reach(n: int, radius: float) -> float:
    """The radii run up to 0.1; stretch them to fill the ball of the theorem."""
    return 9.99 * radius / (6 * n)


def _near(kind: str) -> Sampler:
    return lambda rng, n, radius: sample_near(random_vertex(n, rng), _reach(n, radius), rng, kind)


def _beside_equality(rng: Generator, n: int, radius: float) -> Array:
    """A case of equality, disturbed by anything from a tenth of its size to a millionth."""
    vertex, H = random_vertex(n, rng), rng.standard_normal((n * n, n * n))
    equality = vertex if rng.integers(2) else np.eye(n * n) / n - vertex
    H = equality + 10 ** rng.uniform(-6, -1) * (H + H.T)
    return vertex + _reach(n, radius) * H / np.linalg.norm(H)


def _sides(Y: Array, share: float = 1, without: str = "") -> tuple[Interval, Interval]:
    to_T, to_L, to_R = (
        Interval.of(0) if region.name == without else region.distance(Y) for region in (T, L, R)
    )
    return Gamma.distance(Y), share * size(Y) * ((to_T**2 + to_L**2).sqrt() + to_R)


def _equality_sides(Y: Array, share: float = 1) -> tuple[Interval, Interval]:
    return Gamma.distance(Y), share * size(Y) * R.distance(Y)


BOUND = Inequality(
    "constant n",
    _sides,
    {kind: _near(kind) for kind in KINDS} | {"beside equality": _beside_equality},
    hypothesis=lambda Y: Gamma.distance(Y).lower <= 1 / (6 * size(Y)),
    noise=NOISE,
    effort=4,
)
ATTAINED = Identity(
    "equality inside T ∩ L ∩ K",
    _equality_sides,
    mapped(near("toward-identity"), lambda Y, vertex: Y),
    hypothesis=TLK.contains,
    noise=NOISE,
    effort=0.3,
)

CLAIMS = [
    Claim(
        id="sharp-constant",
        title="The sharp local constant is n",
        statement=(
            "Near Γ the error bound holds with constant n and without the cone K. So (3.1) and "
            "(3.10a-c) hold with n, where the paper's κ grows like 8.5 n². In (3.1) and (3.10a) no "
            "smaller constant works on any neighbourhood."
        ),
        formula=r"\mathrm{dist}(Y, \Gamma) \le"
        r" n [\mathrm{dist}(Y, T \cap \mathbb{L}) + \mathrm{dist}(Y, \mathcal{R})]",
        hypotheses=("Y is within 1/(6n) of Γ",),
        rests_on=("lemma-3.1",),
        lesson=3,
        checks=(BOUND, ATTAINED),
        twins=(
            BOUND.twin("constant 0.999 n", sides=partial(_sides, share=0.999)),
            *(BOUND.twin(f"without {name}", sides=partial(_sides, without=name)) for name in "TLR"),
            BOUND.twin("far from Gamma too", hypothesis=None, samplers={"signs": signed_vertex}),
            ATTAINED.twin("equality with 0.999 n", sides=partial(_equality_sides, share=0.999)),
        ),
        note="Proof: docs/beyond-local.md.",
    )
]
