"""Probing inside the base sets: their samplers, and the bound of distance by penalty."""

from collections.abc import Callable, Iterable, Mapping

import numpy as np
from numpy.random import Generator

from qaptheory.arrays import Array
from qaptheory.claims.statements._legacy import Inequality, Sampler
from qaptheory.geometry import TLK, Gamma, Interval, sample_in, sample_near
from qaptheory.geometry.base import MatrixSet
from qaptheory.geometry.penalties import penalty_interval
from qaptheory.geometry.samplers import random_vertex

# Equality cases must be decidable though a constant multiplies the allowance for rounding.
NOISE = 5e-11


def near_kinds(base: MatrixSet) -> tuple[str, str]:
    """The kinds of ``sample_near`` that stay in a base set."""
    return ("in-TLK", "face-TLK") if base is TLK else ("in-Delta0", "face-Delta0")


def members(base: MatrixSet) -> dict[str, Sampler]:
    """Points of a base set: anywhere, along whole edges, and at each radius from Gamma."""

    def near(kind: str) -> Sampler:
        return lambda rng, n, radius: sample_near(random_vertex(n, rng), radius, rng, kind)

    return {
        "anywhere": lambda rng, n, radius: sample_in(base, n, rng),
        "edge": lambda rng, n, radius: on_edge(rng, n),
        **{kind: near(kind) for kind in near_kinds(base)},
    }


def on_edge(rng: Generator, n: int) -> Array:
    """A mixture of two different points of Gamma."""
    vertex, weight = random_vertex(n, rng), rng.random()
    return weight * vertex + (1 - weight) * sample_near(vertex, 2 * n, rng, "face-Delta0")


def signed_vertex(rng: Generator, n: int, radius: float) -> Array:
    """A permutation with one sign flipped, lifted: far from Gamma, yet in T, L and R."""
    x = random_vertex(n, rng).diagonal() * np.where(np.arange(n * n) < n, -1, 1)
    return np.outer(x, x)


def within(base: MatrixSet) -> Callable[..., bool]:
    """The hypothesis that a point's Y lies in the base set."""
    return lambda Y, **others: base.contains(Y, tolerance=1e-12)


def factor(Y: Array, rng: Generator) -> Array:
    """A random V with V'V = Y and as few rows as that takes."""
    values, vectors = np.linalg.eigh(Y)
    kept = values > 1e-14
    rotation = np.linalg.qr(rng.standard_normal((kept.sum(), kept.sum())))[0]
    return rotation @ (vectors[:, kept] * np.sqrt(values[kept])).T


def factored(samplers: Mapping[str, Sampler]) -> dict[str, Sampler]:
    """The same samplers, giving a factor V in place of Y."""

    def of(sampler: Sampler) -> Sampler:
        return lambda rng, n, radius: factor(sampler(rng, n, radius), rng)

    return {name: of(sampler) for name, sampler in samplers.items()}


def size(Y: Array) -> int:
    """The n of a lifted matrix or of its factor."""
    return round(Y.shape[1] ** 0.5)


def penalty_bound(
    label: str,
    base: MatrixSet,
    norm: str,
    constant: Callable[[int], float],
    exponent: float = 1,
    extra: Mapping[str, Sampler] | None = None,
) -> Inequality:
    """dist(Y, Gamma) <= constant(n) penalty^exponent on a base set."""

    def sides(Y: Array) -> tuple[Interval, Interval]:
        return Gamma.distance(Y), constant(size(Y)) * abs(penalty_interval(Y, norm)) ** exponent

    samplers = {**members(base), **(extra or {})}
    return Inequality(label, sides, samplers, hypothesis=within(base), noise=NOISE)


def twins_of(checks: Iterable[Inequality], variants: Iterable[Inequality]) -> list[Inequality]:
    """Each check with the sides and label of its false variant."""
    pairs = zip(checks, variants, strict=True)
    return [check.twin(variant.label, sides=variant.sides) for check, variant in pairs]
