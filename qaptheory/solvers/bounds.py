"""Lower bounds that hold despite rounding and however early an iteration stopped.

Take a symmetric N that is nonnegative off the support of D. The vec x of a permutation has
x'Nx >= 0, lies in the face and has x'x = n, so x'Gx >= x'(G - N)x >= n lambda_min(G - N on the
face). The eigenvalue is computed, then a slightly lower one is verified by a Cholesky factor.
"""

import math

import numpy as np
from scipy.linalg import eigvalsh, lapack
from scipy.optimize import linear_sum_assignment

from qaptheory.arrays import Array
from qaptheory.problem.instance import Instance
from qaptheory.solvers.face import restrict
from qaptheory.solvers.reduction import EPSILON, rounding_allowance
from qaptheory.solvers.splitting import Splitting

CLOSED = 1e-9  # the relative gap that counts as none for data that is not whole


class Bound:
    """The best bound so far for one instance, starting from Gilmore and Lawler's."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self.allowance = rounding_allowance(instance.A, instance.B, instance.C)
        self.unrounded = _gilmore_lawler(instance) - self.allowance

    @property
    def value(self) -> int | float:
        return math.ceil(self.unrounded) if self._instance.is_integer else self.unrounded

    def meets(self, cost: float) -> bool:
        """Whether the bound proves a permutation of this cost optimal."""
        return cost - self.value <= (0 if self._instance.is_integer else CLOSED * abs(cost))

    def tighten(self, splitting: Splitting) -> float:
        """Try the iteration's present multiplier, and return the bound that it gives."""
        problem = splitting.problem
        least = least_eigenvalue_on_face(splitting.dual_slack(), problem.n)
        gain = problem.scale * problem.n * least
        bound = problem.offset + gain - 4 * EPSILON * abs(gain) - self.allowance
        self.unrounded = max(self.unrounded, bound)
        return bound


def least_eigenvalue_on_face(lower: Array, n: int) -> float:
    """A number that is at most min x'Mx over unit x in the face, for M with this lower triangle."""
    p = len(lower)
    largest = max(lower.max(), -lower.min())
    if not math.isfinite(largest):
        return -math.inf
    if largest == 0:
        return 0.0
    M = restrict(lower, n)
    del lower
    # Centring moves each entry by O(n) roundings, and the Cholesky factor is exact for a matrix
    # within (p + 1) roundings of the trace.
    allowance = 8 * EPSILON * p * (n + p) * largest
    estimate, slack = eigvalsh(M, subset_by_index=(0, 0), check_finite=False)[0], allowance
    while not _is_positive_definite(M, shift=slack - estimate):
        slack *= 4
    level = float(estimate - slack)
    return float(level - allowance - 8 * EPSILON * p * p * abs(level))


def _is_positive_definite(M: Array, shift: float) -> bool:
    shifted = M.copy()
    shifted[np.diag_indices_from(M)] += shift
    return lapack.dpotrf(shifted.T, overwrite_a=True, clean=False)[1] == 0


def _gilmore_lawler(instance: Instance) -> float:
    """Price each cell at the least that its row of A can cost there, and assign."""
    n = instance.n
    A, B = instance.A.astype(float), instance.B.astype(float)
    rising_A, rising_B = (np.sort(M[~np.eye(n, dtype=bool)].reshape(n, n - 1)) for M in (A, B))
    prices = rising_A @ rising_B[:, ::-1].T + np.outer(np.diag(A), np.diag(B)) + instance.C
    return float(prices[linear_sum_assignment(prices)].sum())
