"""Explicit global error-bound constants and exact-penalty thresholds.

The proofs are in docs/beyond-global.md.
"""

import math

import numpy as np

from qaptheory.arrays import Array
from qaptheory.errors import InputError
from qaptheory.geometry.base import MatrixSet, frobenius, symmetric_part
from qaptheory.geometry.convex import TLK, Delta0
from qaptheory.geometry.penalties import as_base_set, as_norm
from qaptheory.problem.instance import Instance


def error_bound_constant(n: int, base: MatrixSet, norm: str) -> float:
    """A kappa' with dist(Y, Gamma) <= kappa' (tr Y - |||Y|||) on the whole base set."""
    spectral = math.sqrt(32 * n if as_base_set(base) is TLK else 2 * n + 1)
    return _norm_factor(norm) * spectral


def global_constant(n: int, base: MatrixSet) -> float:
    """A kappa' with dist(Y, Gamma) <= kappa' [dist(Y, base) + dist(Y, R)] for every symmetric Y."""
    largest_rank = n * n if as_base_set(base) is TLK else (n - 1) ** 2 + 1
    return 1 + error_bound_constant(n, base, "spectral") * math.sqrt(largest_rank - 1)


def exact_penalty_threshold(
    instance: Instance, *, base: MatrixSet = Delta0, norm: str = "spectral"
) -> float:
    """A number above which every rho makes (1.17), and (1.19) for any m, an exact penalty.

    It is proved to suffice for f = <G, .> with the instance's unscaled G, and is rarely the least
    such number. It takes O(n^2) work: G is never formed.
    """
    if not isinstance(instance, Instance):
        raise InputError(f"expected an Instance, not a {type(instance).__name__}")
    base, factor = as_base_set(base), _norm_factor(norm)
    if instance.n == 1:
        return 0.0
    A, B, C = (matrix.astype(float) for matrix in (instance.A, instance.B, instance.C))
    linear = np.outer(A.diagonal(), B.diagonal()) + C
    if base is TLK:
        return _norm_within_L(A, B, linear) * error_bound_constant(instance.n, base, norm)
    return factor * min(_column_spread(A, B, linear), _column_spread(B, A, linear.T))


def _norm_factor(norm: str) -> int:
    """The spectral penalty is at most twice the Frobenius one."""
    return 1 if as_norm(norm) == "spectral" else 2


def _off_diagonal_parts(M: Array) -> tuple[Array, Array]:
    """The symmetric and skew parts of M, each row without its diagonal entry."""
    off = ~np.eye(len(M), dtype=bool)
    symmetric = symmetric_part(M)
    return symmetric[off].reshape(len(M), -1), (M - symmetric)[off].reshape(len(M), -1)


def _column_spread(A: Array, B: Array, linear: Array) -> float:
    """The most that the cost can fall per unit of diagonal mass that leaves a permutation."""
    (A_symmetric, A_skew), (B_symmetric, B_skew) = _off_diagonal_parts(A), _off_diagonal_parts(B)
    block_spreads = np.abs(B_symmetric - np.median(B_symmetric)) * np.ptp(A_symmetric)
    block_spreads += np.abs(B_skew) * np.ptp(A_skew)
    weights = np.ptp(linear, axis=0) + 2 * block_spreads.sum(axis=1)
    return float(np.sort(weights)[-2:].mean())


def _norm_within_L(A: Array, B: Array, linear: Array) -> float:
    """The Frobenius norm of G without its entries on the support of Lambda."""
    A_symmetric, A_skew = _off_diagonal_parts(A)
    return math.hypot(
        frobenius(linear),
        frobenius(A_symmetric) * frobenius(symmetric_part(B)),
        frobenius(A_skew) * frobenius(B - symmetric_part(B)),
    )
