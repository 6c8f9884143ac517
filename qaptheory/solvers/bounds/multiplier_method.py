"""The relaxation solved by the method of multipliers, applied to its dual.

The dual asks for the highest aim that has a certificate (see ``dual_search``). Its multiplier is a
point X of the relaxation. With a weight tau, each round takes a few L-BFGS steps on

    ||max(tau X + aim I + R'R + U'Z + Z'U + cuts - Q, 0)||_F^2 - 2 tau m aim,

and that maximum becomes the next tau X. This is the proximal point method on the relaxation, with
step 1 / tau. At a fixed point the certificate is exact and X is optimal.
"""

import math
from collections.abc import Callable

import numpy as np

from qaptheory.arrays import Array
from qaptheory.solvers.bounds.dual_search import DualSearch

STEPS = 12  # in a round
FIRST_TAU = 0.2
BALANCE = 0.06  # tau tends to where X's relative error is this times the certificate's
EARLY_ROUNDS, LATE_BALANCE = 100, 0.3  # later it rises to this: the last digits need a feasible X
TAU_CHANGE = 1.3  # the most in one round
LEAST_TAU = 1e-6  # below it, X would be lost in the rounding of Q
REBALANCE_EVERY, CUT_EVERY = 2, 3  # rounds
NOISE = 0.1  # the share of the certificate's error that reviving R's rows may add
FULL = 0.01  # R gets more rows if its least eigenvalue is above this share of the mean
WIDEN_EVERY, WIDENING = 20, 0.15  # rounds, and the share of rows that is added
LARGEST_GROWING = 64**2  # cells: beyond, R keeps its size and float32, so that memory stays low


class MultiplierMethod:
    """``search.bound()`` is valid at any moment."""

    def __init__(self, search: DualSearch, tau: float = FIRST_TAU) -> None:
        self.form, self.search = search.form, search
        self.rounds = 0
        self.infeasibility = math.inf  # of X: how far it is from semidefinite on the face
        self._tau = tau
        self._centre = np.zeros_like(self.search.Q)  # tau X
        self._may_grow = len(self._centre) <= LARGEST_GROWING
        self._is_stuck = False
        self._resume()

    def descend(self, must_stop: Callable[[], bool] = lambda: False) -> None:
        """The steps of one round."""
        for _ in range(STEPS):
            self._is_stuck = not self.search.descend(1)
            if self._is_stuck or must_stop():
                break
        self.infeasibility = self.search.gradient_size() / self._tau

    def objective(self) -> float:
        """The cost of X, in the instance's units. It nears the bound as X nears feasibility."""
        Y, Q = self.search.Y, self.form.triangle(np.float64)
        total = 2 * np.vdot(Q, Y) - Q.diagonal() @ Y.diagonal()
        return self.form.cost(float(total / (Y.trace(dtype=float) or 1)))

    def update(self) -> None:
        """Move X, and prepare the next round."""
        search = self.search
        self.rounds += 1
        error = _norm(search.Y - self._centre)  # of the certificate
        if self.rounds > 1:  # the first round only brings R from noise to something like Q
            change = self._tau_change(error)
            self._tau *= change
            self._centre = search.Y * search.dtype(change)
        if self.rounds % CUT_EVERY == 0:
            search.renew_cuts()
        if self.rounds % REBALANCE_EVERY == 0:
            search.rebalance()
            if self.rounds % WIDEN_EVERY == 0:
                self._widen()
                search.revive(NOISE * error / math.sqrt(search.rank))
        if self._is_stuck and self._may_grow and search.dtype is np.float32:
            search.double_precision()
        self._resume()

    def _tau_change(self, error: float) -> float:
        """A small tau moves X quickly, and a large one keeps it feasible: balance the two."""
        search = self.search
        size = _norm(search.Y) / self._tau
        if error == 0 or size == 0:
            return 1.0
        dual_size = float(np.linalg.norm(search.spectrum))
        balance = min(BALANCE * max(self.rounds / EARLY_ROUNDS, 1), LATE_BALANCE)
        wanted = balance * (self.infeasibility / size) / (error / dual_size)
        change = min(max(float(wanted) ** 0.25, 1 / TAU_CHANGE), TAU_CHANGE)
        return max(change, LEAST_TAU / self._tau)

    def _widen(self) -> None:
        search = self.search
        if self._may_grow and search.spectrum[0] > FULL * search.spectrum.mean():
            search.widen(math.ceil(WIDENING * search.rank))

    def _resume(self) -> None:
        search = self.search
        search.Q = self.form.triangle(search.dtype)
        search.Q -= self._centre
        search.reward = self._tau * self.form.node.m
        search.aim_at(search.aim)


def _norm(lower: Array) -> float:
    """The Frobenius norm of the symmetric matrix with this lower triangle."""
    return math.sqrt(max(2 * np.vdot(lower, lower) - lower.diagonal() @ lower.diagonal(), 0))
