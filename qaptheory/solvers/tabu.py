"""The polishing search: Taillard's robust tabu search (1991) over pair swaps."""

import numpy as np
from numba import njit

from qaptheory.arrays import Array
from qaptheory.solvers.reduction import Reduced

MOST_STEPS = 40_000  # keeps one search well under a second, so that a time limit is honoured


def polish(problem: Reduced, start: Array, rng: np.random.Generator) -> Array:
    """The best permutation met in a search of n^3 / 4 swaps from this one."""
    n = problem.n
    steps = min(n**3 // 4, MOST_STEPS)
    tenures = rng.integers(1, 1 + 3 * n // 2, size=(steps, 2))
    return _search(problem.A, problem.B, problem.C, np.array(start, dtype=np.intp), tenures)


@njit(cache=True, fastmath=True)
def _search(A: Array, B: Array, C: Array, order: Array, tenures: Array) -> Array:
    """Needs A and B with zero diagonals.

    ``price[i, l]`` is what facility i would cost at location l with all others in place, so a
    swap is priced in O(1) and changes ``price`` by a matrix of rank two.
    """
    n = len(order)
    both_A, both_B, B_transposed = A + A.T, B + B.T, B.T.copy()
    price = C.copy()
    for i in range(n):
        for k in range(n):
            for l in range(n):
                price[i, l] += A[i, k] * B_transposed[order[k], l] + A[k, i] * B[order[k], l]
    free_at = np.zeros((n, n), np.int64)  # the step from which facility i may return to l
    own, inward, outward = np.empty(n), np.empty(n), np.empty(n)
    best, above_best = order.copy(), 0.0

    for step in range(len(tenures)):
        for i in range(n):
            own[i] = price[i, order[i]]
        least, r, s = 1e300, 0, 0
        for i in range(n):
            here = order[i]
            for j in range(i):
                there = order[j]
                change = price[i, there] + price[j, here] - own[i] - own[j]
                change += both_A[i, j] * both_B[here, there]
                if change < least and (
                    min(free_at[i, there], free_at[j, here]) <= step or above_best + change < -1e-12
                ):
                    least, r, s = change, i, j
        if r == s:
            continue
        here, there = order[r], order[s]
        for l in range(n):
            inward[l] = B_transposed[there, l] - B_transposed[here, l]
            outward[l] = B[there, l] - B[here, l]
        for i in range(n):
            to_pair, from_pair = A[i, r] - A[i, s], A[r, i] - A[s, i]
            for l in range(n):
                price[i, l] += to_pair * inward[l] + from_pair * outward[l]
        order[r], order[s] = there, here
        free_at[r, here], free_at[s, there] = step + tenures[step, 0], step + tenures[step, 1]
        above_best += least
        if above_best < -1e-12:
            above_best = 0.0
            for i in range(n):
                best[i] = order[i]
    return best
