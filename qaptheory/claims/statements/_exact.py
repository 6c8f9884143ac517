"""Helpers for the statements that are decided symbolically or by enumeration."""

from collections.abc import Callable
from itertools import permutations
from typing import Any

import numpy as np

from qaptheory.arrays import Array
from qaptheory.claims.statements._legacy import Cases, Finding


def for_sizes(label: str, statement: Callable[..., Any], largest: int, scope: str = "") -> Cases:
    """An exact check of ``statement(n)`` for each n from 2 up to the largest."""
    sizes = range(2, largest + 1)
    covered = "n = " + ", ".join(map(str, sizes)) + (f", {scope}" if scope else "")

    def bounded(n: int) -> Any:
        return statement(n) if n in sizes else Finding(None, f"n must be from 2 to {largest}")

    return Cases(label, bounded, [{"n": n} for n in sizes], scope=covered)


def permutation_matrices(n: int) -> list[Array]:
    return [np.eye(n, dtype=int)[list(order)] for order in permutations(range(n))]


def patterns(n: int) -> Array:
    """Every n x n matrix of zeros and ones: the possible supports of X."""
    bits = (np.arange(2 ** (n * n))[:, None] >> np.arange(n * n)) & 1
    return bits.reshape(-1, n, n).astype(np.int16)


def are_the_permutations(supports: Array) -> bool:
    found = {tuple(X.ravel()) for X in supports}
    return found == {tuple(X.ravel()) for X in permutation_matrices(supports.shape[1])}


def unknowns(name: str, n: int) -> Array:
    """An n x n matrix of symbols: what holds for it holds for all data."""
    import sympy

    return sympy.symarray(name, (n, n))


def vanishes(expression: Any) -> bool:
    import sympy

    return bool(sympy.expand(expression) == 0)


def rational(number: str) -> Any:
    """A SymPy number from text such as "3/2". Text from a witness file is never evaluated."""
    from fractions import Fraction

    import sympy

    return sympy.Rational(Fraction(number))
