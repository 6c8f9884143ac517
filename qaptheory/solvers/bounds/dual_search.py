"""The search for a certificate of a lower bound, with no eigendecomposition per step.

Let Q be a node's ``Form``. Every permutation has y'Qy >= aim y'y if

    Q = aim I + R'R + (U'Z + Z'U) + (cuts, times multipliers >= 0) + N,

where U's rows are normal to the face, and N >= 0 for cells that do not conflict: the last four
terms are then nonnegative or zero at every permutation. L-BFGS seeks R, Z and the multipliers, by
making the *excess*

    Y = max(aim I + R'R + U'Z + Z'U + cuts - Q, 0), taken as 0 for cells that conflict,

small. A step costs a few matrix products, and need not be accurate: whatever it has reached,
``bound`` takes the N that results, and verifies what is left in float64. If the aim is too high
for any certificate, Y tends to a multiple of a point of the relaxation that costs less.
"""

import math
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.linalg import get_blas_funcs

from qaptheory.arrays import Array
from qaptheory.runtime.compiling import compiled
from qaptheory.solvers.bounds.cuts import NO_CUTS, Cuts
from qaptheory.solvers.bounds.form import BARRED, Form
from qaptheory.solvers.bounds.node import Node
from qaptheory.solvers.bounds.regions import Regions
from qaptheory.solvers.bounds.verified_eigenvalue import FormOnFace

RANK = 0.33  # R's rows, as a share of the face's dimension
SPARE_ROWS = 4
DAMPING = 0.3  # of the preconditioner, as a share of the mean eigenvalue of R'R
PAIRS = 4  # that L-BFGS remembers
ARMIJO, BACKTRACK, TRIALS = 1e-4, 0.3, 8  # the line search
NEW_CUTS = 16  # at a time, for each free facility
CUT_PACE = 3.0  # multipliers move this much faster than ``Cuts.curvatures``, a worst case, allows


@dataclass(frozen=True)
class Factors:
    """Where a search has got to. A node's children start from it."""

    cells: Array
    R: Array
    U: Array
    Z: Array
    cuts: Array
    multipliers: Array

    @property
    def nbytes(self) -> int:
        return sum(array.nbytes for array in vars(self).values())

    def restricted(self, node: Node) -> list[Array]:
        """R, U and Z for a descendant. A cell that it has fixed equals sum(y) / m there."""
        kept = np.searchsorted(self.cells, node.cells)
        fixed = np.isin(self.cells, node.fixed_cells)
        return [
            M.take(kept, axis=1) + M[:, fixed].sum(axis=1, keepdims=True) / node.m
            for M in (self.R, self.U, self.Z)
        ]


class DualSearch:
    """L-BFGS on ``value``, which is ||Y||_F^2 - 2 reward aim. With no reward, the aim is fixed.

    The variables are one vector: the rows of R, those of Z, the multipliers, and the aim.
    ``tick`` is called before each evaluation, and may raise.
    """

    def __init__(
        self,
        form: Form,
        regions: Regions | None,
        start: Factors | None,
        rng: np.random.Generator,
        tick: Callable[[], object],
    ) -> None:
        self.form, self._rng, self._tick = form, rng, tick
        self._set_precision(np.float32)
        self.cuts = None if regions is None else Cuts(regions, form)
        self.rank = min(form.face.dimension, math.ceil(RANK * form.face.dimension) + SPARE_ROWS)
        self.reward, self.steps = 0.0, 0
        self._pairs: deque[tuple[Array, Array, float]] = deque(maxlen=PAIRS)
        self._length = 1.0
        R, Z, multipliers = self._cold_start() if start is None else self._warm_start(start)
        R, Z, _ = self._balanced(R, Z)
        self._set(R, Z, multipliers, 0.0)

    def _set_precision(self, dtype: type) -> None:
        self.dtype = dtype
        self._syrk, self._syr2k, self._symm, self._dot, self._axpy = get_blas_funcs(
            ("syrk", "syr2k", "symm", "dot", "axpy"), dtype=dtype
        )
        self._U = self.form.face.normals.astype(dtype)
        self.Q = self.form.triangle(dtype)
        self.Y = np.zeros_like(self.Q)

    def double_precision(self) -> None:
        """Go on in float64, with Q as the form gives it."""
        self._set_precision(np.float64)
        self._set(*self._parts(self._x), self.aim)

    def _cold_start(self) -> tuple[Array, Array, Array]:
        """A random R of Q's size, and the Z that takes away all of Q that is off the face."""
        U, Q = self._U, np.where(self.Q < BARRED / 2, self.Q, 0)
        image = self._symm(1.0, Q.T, U.T).T
        size = math.sqrt((float(np.linalg.norm(Q)) or 1) / math.sqrt(len(Q)))
        return size * self._random_rows(self.rank), image - image @ U.T @ U / 2, np.empty(0)

    def _warm_start(self, start: Factors) -> tuple[Array, Array, Array]:
        R, U, Z = start.restricted(self.form.node)
        multipliers = np.empty(0)
        if self.cuts is not None:
            kept = start.multipliers > 0
            self.cuts.use(start.cuts[kept])
            multipliers = start.multipliers[kept]
        return R, self._U @ U.T @ Z, multipliers

    def _random_rows(self, count: int) -> Array:
        q = len(self.Q)
        return self._rng.standard_normal((count, q), dtype=np.float32) / math.sqrt(q)

    def _balanced(self, R: Array, Z: Array) -> tuple[Array, Array, Array]:
        """The same matrix, from an R on the face with orthogonal rows. Also the rotation used."""
        U = self._U
        off = R @ U.T
        R = R - off @ U
        Z = Z + off.T @ (R + off @ U / 2)
        values, vectors = np.linalg.eigh(R @ R.T)
        self.spectrum = np.maximum(values[-self.rank :], 1e-12)  # of R'R, rising
        rotation = vectors[:, -self.rank :].T
        return rotation @ R, Z, rotation

    def _set(self, R: Array, Z: Array, multipliers: Array, aim: float) -> None:
        """New variables, with their preconditioner: the inverse of a guess at each curvature."""
        parts = R.ravel(), Z.ravel(), multipliers, [aim]
        self._x: Array = np.concatenate(parts, dtype=self.dtype)
        self._free = slice(R.size + Z.size, -1)
        self._scales = scales = np.ones_like(self._x)
        rows, _, per_cut = self._parts(scales)
        rows[:] = 1 / (self.spectrum + DAMPING * self.spectrum.mean())[:, None]
        if self.cuts is not None and len(multipliers):
            per_cut[:] = CUT_PACE / self.cuts.curvatures()
        scales[-1] = 2 / len(self.Q)
        self._pairs.clear()

    def _parts(self, x: Array) -> tuple[Array, Array, Array]:
        """R, Z and the multipliers, as views."""
        rows = x[: self._free.start].reshape(-1, len(self.Q))
        return rows[: self.rank], rows[self.rank :], x[self._free]

    @property
    def aim(self) -> float:
        return float(self._x[-1])

    @property
    def cuts_in_use(self) -> int:
        """How many have a positive multiplier."""
        return int(np.count_nonzero(self._x[self._free] > 0))

    def aim_at(self, aim: float) -> None:
        """Set the aim, and evaluate. Call this after any other change, before ``descend``."""
        self._x[-1] = aim
        self.value, self._gradient = self._evaluate(self._x)

    def rebalance(self) -> None:
        """Renew the preconditioner. What L-BFGS remembers is rotated with the rows of R."""
        R, Z, multipliers = self._parts(self._x)
        R, Z, rotation = self._balanced(R, Z)
        pairs = list(self._pairs)
        self._set(R, Z, multipliers, self.aim)
        for s, y, _ in pairs:
            for rows in (self._parts(s)[0], self._parts(y)[0]):
                rows[:] = rotation @ rows
            self._remember(s, y)

    def forget(self) -> None:
        """Start L-BFGS afresh from the present point."""
        self._pairs.clear()
        self._length = 1.0

    def revive(self, least: float) -> None:
        """Add noise to the rows of R with a lesser eigenvalue: a row of zeros cannot grow."""
        weak = np.flatnonzero(self.spectrum < least)
        self._parts(self._x)[0][weak] += math.sqrt(least) * self._random_rows(len(weak))

    def widen(self, count: int) -> None:
        """Give R more rows, of zeros."""
        R, Z, multipliers = self._parts(self._x)
        count = min(count, self.form.face.dimension - self.rank)
        self.rank += count
        self.spectrum = np.append(np.zeros(count), self.spectrum)
        self._set(np.pad(R, ((count, 0), (0, 0))), Z, multipliers, self.aim)

    def renew_cuts(self) -> None:
        """Drop the cuts that are not used, and add some that Y violates."""
        if self.cuts is None:
            return
        R, Z, multipliers = self._parts(self._x)
        new, kept = self.cuts.most_violated(self.Y, NEW_CUTS * self.form.node.m), multipliers > 0
        self.cuts.use(np.vstack([self.cuts.rows[kept], new]))
        pairs, end = list(self._pairs), self._free.start
        self._set(R, Z, np.append(multipliers[kept], np.zeros(len(new))), self.aim)
        padding: Array = np.zeros(len(new), self.dtype)
        for *vectors, _ in pairs:
            s, y = (np.concatenate([v[:end], v[end:-1][kept], padding, v[-1:]]) for v in vectors)
            self._remember(s, y)

    def _product(self, x: Array, out: Array) -> None:
        """The lower triangle of aim I + R'R + U'Z + Z'U."""
        R, Z, _ = self._parts(x)
        self._syrk(1.0, R.T, c=out.T, overwrite_c=True)
        self._syr2k(1.0, self._U.T, Z.T, beta=1.0, c=out.T, overwrite_c=True)
        out.ravel()[:: len(out) + 1] += x[-1]

    def _evaluate(self, x: Array) -> tuple[float, Array]:
        """The value, and a quarter of its gradient. Y becomes the excess at x."""
        self._tick()
        self.steps += 1
        Y, (R, _, multipliers) = self.Y, self._parts(x)
        self._product(x, Y)
        if self.cuts is not None and len(multipliers):
            self.cuts.add_to(Y, multipliers)
        squares = _keep_excess(Y, self.Q)
        gradient = np.zeros_like(x)
        rows = gradient[: self._free.start].reshape(-1, len(Y))
        self._symm(1.0, Y.T, np.vstack([R, self._U]).T, c=rows.T, overwrite_c=True)
        if self.cuts is not None and len(multipliers):
            gradient[self._free] = self.cuts.values(Y) / 2
        if self.reward:
            gradient[-1] = (Y.trace(dtype=float) - self.reward) / 2
        return squares - 2 * self.reward * float(x[-1]), gradient

    def descend(self, steps: int, enough: float = -math.inf) -> bool:
        """Take L-BFGS steps, until the value is small enough. False if rounding stops them."""
        for _ in range(steps):
            if self.value <= enough:
                break
            if not self._step():
                had_pairs = bool(self._pairs)
                self._pairs.clear()
                self.aim_at(self.aim)
                if not (had_pairs and self._step()):
                    self.aim_at(self.aim)
                    return False
        return True

    def _step(self) -> bool:
        move = self._direction()
        for _ in range(TRIALS):
            np.maximum(move[self._free], -self._x[self._free], out=move[self._free])
            x = self._x + move
            slope = 4 * self._dot(move, self._gradient)
            value, gradient = self._evaluate(x)
            if value < self.value + ARMIJO * min(slope, 0):
                change = gradient - self._gradient
                change[self._free][move[self._free] == 0] = 0
                self._remember(move, change)
                self._x, self.value, self._gradient = x, value, gradient
                return True
            move *= BACKTRACK
        return False

    def _remember(self, move: Array, change: Array) -> None:
        curvature = self._dot(move, change)
        if curvature > 1e-30:
            self._pairs.append((move, change, curvature))
            self._length = curvature / self._dot(change, self._scales * change)

    def _direction(self) -> Array:
        """The two loops of L-BFGS."""
        move, shares, held = -self._gradient, [], self._held()
        move[self._free][held] = 0
        for s, y, curvature in reversed(self._pairs):
            shares.append(self._dot(s, move) / curvature)
            self._axpy(y, move, a=-shares[-1])
        move *= self._scales
        move *= self._length
        for s, y, curvature in self._pairs:
            self._axpy(s, move, a=shares.pop() - self._dot(y, move) / curvature)
        move[self._free][held] = 0
        return move

    def gradient_size(self) -> float:
        """The norm of the gradient, in the units of the excess."""
        gradient = self._gradient.copy()
        gradient[self._free][self._held()] = 0
        return math.sqrt(self._dot(gradient, gradient * self._scales))

    def _held(self) -> Array:
        """The multipliers that are zero and would rather fall."""
        return (self._x[self._free] == 0) & (self._gradient[self._free] > 0)

    def slack(self) -> Array:
        """The lower triangle of Q - cuts - N, in float64.

        Whatever the product is, a minimum with it leaves an N that is nonnegative.
        """
        product = np.zeros_like(self.Q)
        self._product(self._x, product)
        Q, multipliers = self.form.triangle(np.float64), self._parts(self._x)[2]
        if self.cuts is not None and len(multipliers):
            self.cuts.add_to(Q, -np.maximum(multipliers, 0).astype(float))
        return np.minimum(Q, product, out=Q)

    def bound(self, level: float | None = None) -> float:
        """A verified bound on the node's costs, or minus infinity.

        It comes from the slack's least eigenvalue. Given a level, it only tries that, at less cost.
        """
        slack = FormOnFace(self.slack(), self.form.face)
        least = slack.least() if level is None else slack.verify(level)
        if self.cuts is not None:
            least -= self.cuts.rounding(self._parts(self._x)[2]) / self.form.node.m
        return self.form.cost(least) if math.isfinite(least) else -math.inf

    def factors(self) -> Factors:
        R, Z, multipliers = (M.astype(np.float32) for M in self._parts(self._x))
        cuts = NO_CUTS if self.cuts is None else self.cuts.rows
        return Factors(self.form.node.cells, R, self._U.astype(np.float32), Z, cuts, multipliers)

    def point(self) -> Array:
        """The excess in full, scaled like a mean of yy' over permutations."""
        Y = self.Y + np.tril(self.Y, -1).T
        return Y / (Y.trace() or 1) * self.form.node.m


@compiled(fastmath=True)
def _keep_excess(Y: Array, Q: Array) -> float:
    zero = Q[0, 0] - Q[0, 0]  # in the precision of the arrays
    squares = 0.0
    for a in range(len(Y)):
        y, q = Y[a], Q[a]
        row = zero
        for b in range(a + 1):
            y[b] = max(y[b] - q[b], zero)
            row += y[b] * y[b]
        squares += 2 * row - y[a] * y[a]
    return squares
