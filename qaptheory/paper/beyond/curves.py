"""The curves of rank two on which an error bound with a larger exponent fails."""

import math

import numpy as np

from qaptheory.arrays import Array


def _gram(corner: list[tuple[float, float]], rest: tuple[float, float], n: int) -> Array:
    """Vectors for the cells 11, 21, 12 and 22, one for the other diagonal cells, else 0."""
    B = np.eye(n).reshape(-1, 1) * rest
    B[[0, 1, n, n + 1]] = corner
    return B @ B.T


def cone_curve(t: float, n: int = 2) -> Array:
    """The matrices of Remark 3.5, with t = 1/k, and with zeros up to the order n²."""
    return np.pad(_gram([(-t, t), (1, 1), (t, 0), (0, 1)], (0, 0), 2), (0, n * n - 4))


def row_curve(t: float, n: int, sine: float) -> Array:
    """In T ∩ L ∩ R_2 and semidefinite, with one negative pair of entries of order sine t²."""
    cosine, unit = math.sqrt(1 - sine**2), 1 / math.sqrt(1 + t * t)
    corner = [(1, 0), (t * cosine, -t * sine), (0, t), (sine, cosine)]
    return _gram([(unit * x, unit * y) for x, y in corner], (1, 0), n)


def turned_curve(t: float, n: int) -> Array:
    """In T ∩ K ∩ R_2, for n >= 3: the midpoint of a swap, with the last cell's vector turned."""
    c, angle = math.sqrt(0.5), math.pi / 4 + t
    B = np.eye(n).reshape(-1, 1) * (c, c)
    B[[0, 1, n, n + 1, -1]] = (c, 0), (0, c), (0, c), (c, 0), (math.cos(angle), math.sin(angle))
    return B @ B.T
