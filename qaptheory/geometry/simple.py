"""The sets whose projection is a formula: T, L, Omega, the two cones and the low-rank sets."""

from functools import lru_cache, partial

import numpy as np

from qaptheory.arrays import Array
from qaptheory.geometry.base import ClosedForm, MatrixSet, as_count, from_spectrum
from qaptheory.problem.lifting import conflicts, mat, row_conflicts, side, vec


@lru_cache(maxsize=16)
def same_row(p: int) -> Array:
    """The support of Lambda, as a mask that callers must not change."""
    return row_conflicts(side(p)) > 0


@lru_cache(maxsize=16)
def same_line(p: int) -> Array:
    """The support of D, as a mask that callers must not change."""
    return conflicts(side(p)) > 0


def with_diagonal(Y: Array, X: Array) -> Array:
    """A copy of Y whose diagonal is vec(X)."""
    Y = Y.copy()
    np.fill_diagonal(Y, vec(X))
    return Y


def _with_unit_sums(Y: Array, axis: int) -> Array:
    """Shift the columns (axis 0) or rows (axis 1) of mat(diag Y) so that each sums to 1."""
    X = mat(Y.diagonal())
    return with_diagonal(Y, X + (1 - X.sum(axis=axis, keepdims=True)) / len(X))


def nearest_in_T(Y: Array) -> Array:
    return _with_unit_sums(Y, axis=0)


def nearest_in_L(Y: Array) -> Array:
    return np.where(same_row(len(Y)), 0.0, Y)


def nearest_in_Omega(Y: Array) -> Array:
    """The constraints fix the sums of disjoint groups of entries, so each group shifts alone."""
    p = len(Y)
    conflicting = same_line(p)
    compatible = ~conflicting & ~np.eye(p, dtype=bool)
    Z = _with_unit_sums(Y, axis=1)
    Z[conflicting] -= Y[conflicting].mean()
    Z[compatible] += (p - side(p) - Y[compatible].sum()) / compatible.sum()
    return Z


def nearest_nonnegative(Y: Array) -> Array:
    return np.maximum(Y, 0.0)


def nearest_psd(Y: Array) -> Array:
    return _truncate(Y, rank=len(Y), psd=True)


def _truncate(Y: Array, rank: int, psd: bool) -> Array:
    """Eckart-Young: keep the eigenvalues of largest size, among those that are allowed."""
    values, vectors = np.linalg.eigh(Y)
    if psd:
        values = np.maximum(values, 0.0)
    kept = np.argsort(-np.abs(values))[:rank]
    return from_spectrum(values[kept], vectors[:, kept])


def rank_at_most(r: int, *, psd: bool = False) -> MatrixSet:
    """R_r, the symmetric matrices of rank at most r; with ``psd``, its semidefinite part."""
    r = as_count("the rank r", r, least=0)
    name = ("PSD ∩ " if psd else "") + ("R" if r == 1 else f"R_{r}")
    return ClosedForm(name, partial(_truncate, rank=r, psd=psd), lifted=False)


T = ClosedForm("T", nearest_in_T, lifted=True)
"""Every diagonal block has trace 1: (1.12a)."""

L = ClosedForm("L", nearest_in_L, lifted=True)
"""Lambda o Y = 0: the entries that pair two cells of one row vanish."""

Omega = ClosedForm("Omega", nearest_in_Omega, lifted=True)
"""<D, Y> = 0, <ee', Y> = p, and the rows of mat(diag Y) sum to 1: (1.12b)."""

PSD = ClosedForm("PSD", nearest_psd, lifted=False)
"""The positive semidefinite cone."""

Nonnegative = ClosedForm("Nonnegative", nearest_nonnegative, lifted=False)
"""The symmetric matrices with no negative entry."""

R = rank_at_most(1)
"""Rank at most one."""
