"""The linear equations of the paper's sets, as printed, in integers.

They are written apart from ``qaptheory.geometry``, so that each is a check on the other.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from qaptheory.arrays import Array
from qaptheory.problem.lifting import conflicts, row_conflicts


class Equation(NamedTuple):
    """<coefficients, Y> = value. No coefficient is negative."""

    coefficients: Array
    value: int

    def holds_at(self, Y: Array) -> bool:
        return bool((self.coefficients * Y).sum() == self.value)


def _unit(n: int, i: int, j: int) -> Array:
    unit = np.zeros((n, n), dtype=int)
    unit[i, j] = 1
    return unit


def _block_trace(n: int, i: int, j: int) -> Equation:
    """<I, Y^ij> is 1 if i = j and else 0."""
    return Equation(np.kron(_unit(n, i, j), np.eye(n, dtype=int)), int(i == j))


def _block_sum(n: int, i: int, j: int) -> Equation:
    """Entry (i, j) of: the diagonal blocks sum to I."""
    return Equation(np.kron(np.eye(n, dtype=int), _unit(n, i, j)), int(i == j))


def total(n: int) -> list[Equation]:
    """<ee', Y> = p, which is <E, Y> = 1."""
    return [Equation(np.ones((n * n, n * n), dtype=int), n * n)]


def no_conflict(n: int) -> list[Equation]:
    """<D, Y> = 0."""
    return [Equation(conflicts(n).astype(int), 0)]


def of_blocks(n: int) -> list[Equation]:
    """The left side of (1.10b)."""
    pairs = product(range(n), repeat=2)
    return [equation(n, i, j) for i, j in pairs for equation in (_block_trace, _block_sum)]


def of_T(n: int) -> list[Equation]:
    return [_block_trace(n, i, i) for i in range(n)]


def of_L(n: int) -> list[Equation]:
    return [Equation(_unit(n * n, i, j), 0) for i, j in np.argwhere(row_conflicts(n))]


def of_CalY(n: int) -> list[Equation]:
    """The right side of (1.10b)."""
    return no_conflict(n) + of_T(n) + [_block_sum(n, i, i) for i in range(n)]


def of_Omega(n: int) -> list[Equation]:
    return no_conflict(n) + total(n) + [_block_sum(n, i, i) for i in range(n)]


def of_Delta0(n: int) -> list[Equation]:
    return of_blocks(n) + total(n)


def implies(given: list[Equation], wanted: list[Equation], nonnegative: bool = True) -> bool:
    """Whether ``wanted`` follows from ``given`` for symmetric, and by default nonnegative, Y.

    If Y >= 0, an equation with value 0 forces each of its entries to vanish. On the other entries,
    each wanted equation must then be a combination of the given ones: a rank test, in rationals.
    """
    from sympy import QQ
    from sympy.polys.matrices import DomainMatrix

    free = np.triu(np.ones_like(given[0].coefficients, dtype=bool))
    for coefficients, value in given if nonnegative else []:
        if value == 0:
            free &= (coefficients + coefficients.T) == 0

    def rank(equations: list[Equation]) -> int:
        rows = [[*(M + M.T)[free].tolist(), value] for M, value in equations]
        return int(DomainMatrix.from_list(rows, QQ).to_sparse().rank())

    return rank(given + wanted) == rank(given)


def equivalent(first: list[Equation], second: list[Equation], nonnegative: bool = True) -> bool:
    return implies(first, second, nonnegative) and implies(second, first, nonnegative)
