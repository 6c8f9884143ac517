"""Values for the statements that are decided exactly: all permutations, and unknown data."""

from collections.abc import Callable, Iterator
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
    """Unknown A, B and C, with each permutation X and one other X.

    ``symmetric`` names a matrix that is.
    """
    data = {name: unknowns(name, n) for name in "ABC"}
    data |= {name: data[name] + data[name].T for name in symmetric}
    return (data | {"X": X} for X in (*permutation_matrices(n), np.full((n, n), 2)))


def only_permutations(*conditions: Callable[[Array], Array]) -> Callable[[int], bool]:
    """The statement that, of all n x n supports, just the permutations meet these conditions."""

    def statement(n: int) -> bool:
        bits = (np.arange(2 ** (n * n))[:, None] >> np.arange(n * n)) & 1
        supports = bits.reshape(-1, n, n).astype(np.int16)
        kept = supports[np.all([condition(supports) for condition in conditions], axis=0)]
        return {tuple(X.flat) for X in kept} == {tuple(X.flat) for X in permutation_matrices(n)}

    return statement


def filled_columns(supports: Array) -> Array:
    return (supports.sum(axis=1) > 0).all(axis=1)


def filled_rows(supports: Array) -> Array:
    return (supports.sum(axis=2) > 0).all(axis=1)


def at_most_one_per_row(supports: Array) -> Array:
    """What it takes for nonnegative columns to be orthogonal."""
    return (supports.sum(axis=2) <= 1).all(axis=1)
