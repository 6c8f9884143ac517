"""Instances that need no file."""

import numpy as np

from qaptheory.problem.instance import Instance

TAILLARD_SIZES = (10, 12, 15, 17, 20, 25, 30, 35, 40, 50, 60, 80, 100)


def taillard(n: int) -> Instance:
    """Taillard's uniform instance of size n: QAPLIB's ``taiNa`` for n in ``TAILLARD_SIZES``."""
    modulus, state = 2**31 - 1, 123456789
    first, second = np.zeros((2, n, n), dtype=np.int64)
    for matrix in (first, second):
        for i, j in zip(*np.triu_indices(n, 1), strict=True):
            state = 16807 * state % modulus
            matrix[i, j] = matrix[j, i] = 100 * state // modulus
    # QAPLIB stores the two matrices in the order drawn for just these two sizes.
    A, B = (first, second) if n in (50, 100) else (second, first)
    return Instance(A, B, name=f"tai{n}a")
