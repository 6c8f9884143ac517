"""Distances to the sets of rank at most two, and the curves on which Lipschitz bounds fail."""

import math
from functools import cache

import numpy as np

from qaptheory.arrays import Array
from qaptheory.claims.statements._base_sets import size
from qaptheory.geometry import Interval, Nonnegative, rank_at_most
from qaptheory.geometry.base import bracket, frobenius, rounding
from qaptheory.geometry.rank_one import permutation_vectors

R2, PSD_R2 = rank_at_most(2), rank_at_most(2, psd=True)


def gram(vectors: list[tuple[float, float]]) -> Array:
    return np.array(vectors) @ np.array(vectors).T


def cone_curve(t: float) -> Array:
    """The matrices of Remark 3.5, with t = 1/k."""
    return gram([(-t, t), (1, 1), (t, 0), (0, 1)])


def row_curve(t: float) -> Array:
    """In T ∩ L ∩ R_2 and semidefinite, for n = 2, with one negative entry of order t^2."""
    c = math.sqrt(0.5)
    return gram([(1, 0), (t * c, -t * c), (0, t), (c, c)]) / (1 + t * t)


def turned_curve(t: float) -> Array:
    """In T ∩ K ∩ R_2, for n = 3: the middle of an edge, with the shared cell's vector turned."""
    c, angle = math.sqrt(0.5), math.pi / 4 + t
    first, second, zero = (c, 0.0), (0.0, c), (0.0, 0.0)
    turned = (math.cos(angle), math.sin(angle))
    return gram([first, second, zero, second, first, zero, zero, zero, turned])


def to_cone(Y: Array) -> Interval:
    """dist(Y, K ∩ R_2). The lower bound is made for the matrices near ``cone_curve``."""
    Z = PSD_R2.project(Y)
    values, vectors = np.linalg.eigh(Z)
    rows = vectors[:, -2:] * np.sqrt(np.maximum(values[-2:], 0.0))
    longest = rows[(rows**2).sum(axis=1).argmax()]
    shift = (1 + math.sqrt(2)) * math.sqrt(max(-Z.min(), 0.0))
    rows = rows + shift * longest / (frobenius(longest) or 1.0)
    upper = frobenius(Y - rows @ rows.T)
    lower = max(frobenius(Y - Z), Nonnegative.distance(Y).lower)
    if _minor_is_negative(Y, 0.0):
        trials = (upper / 2**k for k in range(1, 12))
        lower = max(lower, next((error for error in trials if _minor_is_negative(Y, error)), 0.0))
    return bracket(Y, rows @ rows.T, lower)


def _minor_is_negative(Y: Array, error: float) -> bool:
    """Whether rank two would force a negative entry (0, 2) on all Z within ``error`` of Y.

    With M the block on indices 1 and 3, it gives Z_02 det M = (Z_01, Z_03) adj M (Z_21, Z_23)'.
    """

    def Z(i: int, j: int) -> Interval:
        return Interval.around(Y[i, j], error)

    first = Z(0, 1) * (Z(3, 3) * Z(2, 1) - Z(1, 3) * Z(2, 3))
    return (first + Z(0, 3) * (Z(1, 1) * Z(2, 3) - Z(1, 3) * Z(2, 1))).upper < 0


def to_rows_at_least(Y: Array) -> Interval:
    """dist(Y, T ∩ L ∩ K ∩ R_2) from below, for n = 2: on that set one of three entries is 0."""
    least = math.sqrt(2) * min(abs(Y[0, 1]), abs(Y[2, 3]), abs(Y[0, 3]))
    return Interval(max(least - rounding(Y), 0.0), math.inf)


@cache
def _edges(n: int) -> tuple[Array, Array]:
    vertices = np.array([np.outer(x, x).ravel() for x in permutation_vectors(n)])
    first, second = np.triu_indices(len(vertices), k=1)
    return vertices[first], vertices[second] - vertices[first]


def to_edges(Y: Array) -> Interval:
    """dist(Y, Delta_0 ∩ R_2): that set is the union of the segments between points of Gamma."""
    starts, steps = _edges(size(Y))
    offsets = Y.ravel() - starts
    shares = np.einsum("ek,ek->e", offsets, steps) / np.einsum("ek,ek->e", steps, steps)
    offsets -= np.clip(shares, 0, 1)[:, None] * steps
    nearest = offsets[np.einsum("ek,ek->e", offsets, offsets).argmin()]
    return bracket(Y, Y - nearest.reshape(Y.shape))
