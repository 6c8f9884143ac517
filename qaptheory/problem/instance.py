"""A quadratic assignment problem and its exact cost."""

import hashlib
import math

import numpy as np
from numpy.typing import ArrayLike

from qaptheory.arrays import Array
from qaptheory.errors import InputError

# Below this, products of two entries and the squares that norms take of those stay finite.
LARGEST_ENTRY = 1e60


class Instance:
    """Minimise ``sum A[i,j] * B[p[i],p[j]] + sum C[i,p[i]]`` over permutations p of 0..n-1.

    The matrices are copied and read-only: int64 where every entry is whole, else float64.
    A missing C is stored as zeros.
    """

    def __init__(
        self, A: ArrayLike, B: ArrayLike, C: ArrayLike | None = None, *, name: str = "instance"
    ) -> None:
        self.A = _square_matrix("A", A)
        self.B = _square_matrix("B", B)
        self.C = _square_matrix("C", np.zeros(self.A.shape) if C is None else C)
        self.name = name
        for label, matrix in (("B", self.B), ("C", self.C)):
            if matrix.shape != self.A.shape:
                raise InputError(
                    f"A has shape {self.A.shape} but {label} has shape {matrix.shape}: "
                    "they must be equal"
                )

    @property
    def n(self) -> int:
        return len(self.A)

    @property
    def is_integer(self) -> bool:
        """Whether all data, and so every cost, is whole."""
        return all(matrix.dtype.kind == "i" for matrix in (self.A, self.B, self.C))

    def cost(self, permutation: ArrayLike) -> int | float:
        """The cost of a permutation: an exact Python integer for integer data."""
        order = as_permutation(permutation, self.n)
        number = object if self.is_integer else np.float64
        products = self.A.astype(number) * self.B[np.ix_(order, order)].astype(number)
        terms = [*products.ravel().tolist(), *self.C[np.arange(self.n), order].tolist()]
        return sum(terms) if self.is_integer else math.fsum(terms)

    def digest(self) -> str:
        """SHA-256 of the numbers alone: the same for any name, file layout or machine."""
        text = repr([matrix.tolist() for matrix in (self.A, self.B, self.C)])
        return hashlib.sha256(text.encode()).hexdigest()

    def __repr__(self) -> str:
        return f"Instance(name={self.name!r}, n={self.n})"


def as_permutation(permutation: ArrayLike, n: int | None = None) -> Array:
    """Check that this lists each of 0..n-1 once, and return it as an index array."""
    try:
        order = np.asarray(permutation)
    except ValueError:
        raise InputError("a permutation is a flat list of integers") from None
    if order.ndim != 1 or order.size == 0 or order.dtype.kind not in "iuf":
        raise InputError("a permutation is a flat, non-empty list of integers")
    if n is not None and len(order) != n:
        raise InputError(f"the permutation has {len(order)} entries but the instance has n = {n}")
    missing = np.setdiff1d(np.arange(len(order)), order)
    if missing.size:
        raise InputError(
            f"not a permutation of 0..{len(order) - 1} (counted from 0): {missing[0]} is missing"
        )
    return order.astype(np.intp)


def _square_matrix(label: str, data: ArrayLike) -> Array:
    try:
        matrix = np.array(data)
        if matrix.dtype == object:
            matrix = np.array(matrix.tolist())
    except ValueError:
        raise InputError(f"{label} is not a matrix: its rows differ in length") from None
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or matrix.size == 0:
        raise InputError(f"{label} must be a non-empty square matrix, not of shape {matrix.shape}")
    if matrix.dtype.kind not in "biuf":
        raise InputError(
            f"{label} must hold real numbers (floats, or integers of at most 64 bits), "
            f"not {matrix.dtype}"
        )
    if matrix.dtype.kind == "f":
        matrix = _checked_floats(label, matrix.astype(np.float64))
    elif int(matrix.max()) > np.iinfo(np.int64).max:
        raise InputError(f"{label} holds {matrix.max()}, which is beyond a signed 64-bit integer")
    else:
        matrix = matrix.astype(np.int64)
    matrix = np.ascontiguousarray(matrix)
    matrix.setflags(write=False)
    return matrix


def _checked_floats(label: str, matrix: Array) -> Array:
    bad = np.argwhere(~(np.abs(matrix) <= LARGEST_ENTRY))
    if len(bad):
        i, j = bad[0]
        raise InputError(
            f"{label}[{i},{j}] is {matrix[i, j]}: entries must be finite and at most "
            f"{LARGEST_ENTRY:g} in size"
        )
    whole = np.all(matrix == np.rint(matrix)) and np.abs(matrix).max() <= 2**53
    return matrix.astype(np.int64) if whole else matrix
