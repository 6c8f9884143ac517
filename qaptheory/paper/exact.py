"""Values for the statements that are decided exactly: all permutations, and unknown data."""

from collections.abc import Iterator
from itertools import permutations

import numpy as np
import sympy

from qaptheory.arrays import Array


def permutation_matrices(n: int) -> list[Array]:
    return [np.eye(n, dtype=int)[list(order)] for order in permutations(range(n))]


def unknowns(name: str, n: int) -> Array:
    """An n x n matrix of symbols: what holds for it holds for all data."""
    return sympy.symarray(name, (n, n))


def all_data(n: int, symmetric: str = "") -> Iterator[dict[str, Array]]:
    """Unknown A, B and C, with each permutation X. ``symmetric`` names a matrix that is."""
    data = {name: unknowns(name, n) for name in "ABC"}
    data |= {name: data[name] + data[name].T for name in symmetric}
    return (data | {"X": X} for X in permutation_matrices(n))


def patterns(n: int) -> Array:
    """Every n x n matrix of zeros and ones: the possible supports of X."""
    bits = (np.arange(2 ** (n * n))[:, None] >> np.arange(n * n)) & 1
    return bits.reshape(-1, n, n).astype(np.int16)


def are_the_permutations(supports: Array) -> bool:
    found = {tuple(X.ravel()) for X in supports}
    return found == {tuple(X.ravel()) for X in permutation_matrices(supports.shape[1])}
