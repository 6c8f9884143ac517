"""Projection onto {W PSD on the face, trace n}, the spectral half of the splitting.

The face is span(e kron e) + (e-perp kron e-perp): the vectors whose n x n matrix has all line
sums equal. Every permutation's vec lies in it. Vectors are rows here, and a symmetric matrix is
given by its lower triangle.
"""

import numpy as np
from numba import njit
from scipy.linalg import blas, eigh, lapack

from qaptheory.arrays import Array
from qaptheory.problem.lifting import side

SPARE_ROWS = 8  # the block holds 1.2 times the rank and these, so that the rank can grow
# Late on a path, a long tail of tiny eigenvalues would keep the block wide and decide nothing.
TAPER = 8  # the block holds at most this many times the effective rank, or 2n rows


@njit(cache=True, fastmath=True)
def centre(rows: Array, n: int) -> None:
    """Project each row onto the face, in place: a double centring that keeps the mean."""
    columns = np.zeros(n, rows.dtype)
    for index in range(len(rows)):
        X = rows[index].reshape(n, n)
        columns[:] = 0
        for i in range(n):
            total = X[i, 0] - X[i, 0]  # zero, in the precision of the rows
            for j in range(n):
                total += X[i, j]
                columns[j] += X[i, j]
            for j in range(n):
                X[i, j] -= total / np.float32(n)
        mean = columns.sum() / (n * n)
        for j in range(n):
            columns[j] = columns[j] / n - 2 * mean
        for i in range(n):
            for j in range(n):
                X[i, j] -= columns[j]


def restrict(lower: Array, n: int, shift: float = 0.0) -> Array:
    """P (M + shift I) P in full, where P projects onto the face and M has this lower triangle."""
    M = np.tril(lower, -1)
    M += M.T
    M[np.diag_indices_from(M)] = lower.diagonal() + shift
    centre(M, n)
    M = np.ascontiguousarray(M.T)
    centre(M, n)
    return M


def onto_simplex(descending: Array, total: float) -> Array:
    """The positive entries of the nearest nonnegative vector with this sum."""
    levels = (np.cumsum(descending) - total) / np.arange(1, len(descending) + 1)
    count = np.count_nonzero(descending > levels)
    return descending[:count] - levels[count - 1]


def project_exactly(T: Array) -> tuple[Array, Array]:
    """The projection's positive eigenvalues, largest first, and their eigenvectors."""
    n = side(len(T))
    # The projection ignores a shift. This one lifts the eigenvalue level that it keeps above the
    # zeros that belong to vectors off the face.
    mean_direction = (2 * np.tril(T).sum() - T.trace()) / n**2
    on_face = restrict(T, n, shift=n + 1 - mean_direction)
    values, vectors = eigh(on_face.T, driver="evd", overwrite_a=True, check_finite=False)
    weights = onto_simplex(values[::-1].astype(float), n)
    return weights, np.ascontiguousarray(vectors[:, : -len(weights) - 1 : -1].T)


def exact_step_seconds(n: int) -> float:
    """Roughly what ``project_exactly`` takes in float32 on one core. It cannot be interrupted."""
    return 5e-8 * n**4 + 8e-11 * n**6


class TrackingProjector:
    """Follows the leading eigenvectors of a slowly changing T in float32: one product per call.

    A call takes a Rayleigh-Ritz step in the block, then one shifted power step with the same
    product. The block shrinks and grows with the rank, up to ``width`` rows.
    """

    def __init__(self, V: Array, width: int, rng: np.random.Generator) -> None:
        """Start from the leading rows of the factor V."""
        self.n = n = side(V.shape[1])
        self._rng = rng
        self._width = min(width, (n - 1) ** 2 + 1)
        start, known = self._random_rows(self._width), V[: self._width]
        # A trace of the random rows stays in, to break the ties of a symmetric instance.
        start[: len(known)] *= 0.01
        start[: len(known)] += known / np.linalg.norm(known, axis=1, keepdims=True)
        self.block = _orthonormal(start)
        self._deepest = self._random_rows(1)  # follows the most negative eigenvalue
        self._calls = 0

    def __call__(self, T: Array) -> tuple[Array, Array]:
        """The projection's positive eigenvalues, largest first, and their eigenvectors."""
        image = blas.ssymm(1.0, T.T, self.block.T).T
        centre(image, self.n)
        ascending, rotation, _ = lapack.ssyevd(image @ self.block.T)
        values, rotation = ascending[::-1].astype(float), rotation[:, ::-1]
        weights = onto_simplex(values, self.n)

        effective_rank = self.n**2 / (weights @ weights)
        room = min(self._width, max(2 * self.n, int(TAPER * effective_rank)))
        wanted = max(len(weights), min(room, int(1.2 * len(weights)) + SPARE_ROWS))
        kept = values[:wanted]
        # Just past the middle of the unwanted eigenvalues, where the power step damps them most.
        lowest = min(-self._depth(T, values[0]), values[-1])
        shift = 1e-3 - (0.55 * lowest + 0.45 * kept[-1])
        image += np.float32(shift) * self.block
        rows = (rotation[:, :wanted] / (kept + shift)).astype(np.float32).T @ image
        if wanted > len(kept) + 2:
            rows = np.vstack([rows, self._random_rows(wanted - len(kept))])
        centre(rows, self.n)
        block = _orthonormal(rows)
        self.block = block[:room]
        self._calls += 1
        return weights, block[: len(weights)]

    def _depth(self, T: Array, top: float) -> float:
        """About the size of T's most negative eigenvalue on the face, by shifted power steps."""
        for _ in range(1 if self._calls else 10):
            vector = self._deepest / (np.linalg.norm(self._deepest) or 1)
            image = blas.ssymv(1.0, T.T, vector[0])[None]
            self._deepest = image - np.float32(max(top, 0) / 2) * vector
            centre(self._deepest, self.n)
        return abs(float(image[0] @ vector[0]))

    def _random_rows(self, count: int) -> Array:
        rows = self._rng.standard_normal((count, self.n**2), dtype=np.float32) / self.n
        centre(rows, self.n)
        return rows


def _orthonormal(rows: Array) -> Array:
    """Gram-Schmidt in the rows' order, by Cholesky while they are well conditioned."""
    factor, failed = lapack.spotrf(blas.ssyrk(1.0, rows.T, trans=1), overwrite_a=True)
    if failed or factor.diagonal().min() < 0.05 * factor.diagonal().max():
        return np.ascontiguousarray(np.linalg.qr(rows.T)[0].T)
    inverse = lapack.strtri(factor, overwrite_c=True)[0]
    return blas.strmm(1.0, inverse, rows.T, side=1, overwrite_b=True).T
