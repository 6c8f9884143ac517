"""The rank-one penalty, trace less norm, and the penalty problems (1.17) and (1.19)."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from qaptheory.arrays import Array
from qaptheory.errors import InputError
from qaptheory.geometry.base import (
    MatrixSet,
    as_matrix,
    as_nonnegative,
    as_symmetric,
    frobenius,
    rounding,
)
from qaptheory.geometry.convex import TLK, Delta0, TOmegaK
from qaptheory.geometry.interval import Interval

NORMS = ("spectral", "frobenius")
BASE_SETS = (TLK, TOmegaK, Delta0)


def penalty(Y: ArrayLike, norm: str = "spectral") -> float:
    """How far a symmetric matrix is from rank one: its trace less its norm.

    ``norm`` is ``"spectral"`` (the largest size of an eigenvalue) or ``"frobenius"`` (the root of
    the sum of the squared entries). For a positive semidefinite Y the result is at least 0, and it
    is 0 just if the rank is at most one.
    """
    return _from_eigenvalues(np.linalg.eigvalsh(as_symmetric(Y)), as_norm(norm))


def penalty_interval(Y: Array, norm: str = "spectral") -> Interval:
    """The penalty, with the allowance for rounding that the distances carry."""
    return Interval.around(penalty(Y, norm), rounding(Y))


def factor_penalty(V: ArrayLike, norm: str = "spectral") -> float:
    """The :func:`penalty` of ``V.T @ V``, for a matrix V of any shape.

    It is computed from the singular values of V, so it stays accurate far below the rounding
    errors of that product.
    """
    singular_values = np.linalg.svd(as_matrix("V", V), compute_uv=False)
    return _from_eigenvalues(singular_values[::-1] ** 2, as_norm(norm))


def _from_eigenvalues(ascending: Array, norm: str) -> float:
    """The penalty as a sum of the small eigenvalues: the large one never has to cancel."""
    top, rest = ascending[-1], ascending[:-1]
    if norm == "spectral":
        return float(rest.sum() + min(top + ascending[0], 0.0))
    if top <= 0:
        return float(ascending.sum() - frobenius(ascending))
    return float(rest.sum() - rest @ rest / (frobenius(ascending) + top))


def _penalty_gradient(Y: Array, norm: str) -> Array:
    """I less a subgradient of the norm; the gradient wherever there is one."""
    if norm == "frobenius":
        return np.eye(len(Y)) - Y / (frobenius(Y) or 1.0)
    values, vectors = np.linalg.eigh(Y)
    end = -1 if values[-1] >= -values[0] else 0
    return np.eye(len(Y)) - np.sign(values[end]) * np.outer(vectors[:, end], vectors[:, end])


class PenaltyProblem:
    """The problem of minimising ``f(Y) + rho * penalty(Y)`` over a convex base set.

    That is the paper's (1.17). The methods whose names start with ``factor`` are for its (1.19),
    in which ``Y = V.T @ V``. The class evaluates the problem; it does not solve it. Where the norm
    has a kink, a gradient is a Clarke subgradient.

    Parameters
    ----------
    objective
        The function f of a symmetric matrix, or a symmetric matrix G for ``f(Y) = (G * Y).sum()``.
    rho
        The weight of the penalty, at least 0.
    base
        ``Delta0``, ``TOmegaK`` or ``TLK``.
    norm
        The norm in the :func:`penalty`: ``"spectral"`` or ``"frobenius"``.
    gradient
        The gradient of f, if f is a function and gradients are wanted.
    """

    def __init__(
        self,
        objective: ArrayLike | Callable[[Array], float],
        rho: float,
        *,
        base: MatrixSet = Delta0,
        norm: str = "spectral",
        gradient: Callable[[Array], Array] | None = None,
    ) -> None:
        if gradient is not None and not (callable(objective) and callable(gradient)):
            raise InputError("gradient must be a function, and goes with an objective that is one")
        self._objective = objective if callable(objective) else as_symmetric(objective, "G")
        self._gradient = gradient
        self.rho = as_nonnegative("rho", rho)
        self.base = as_base_set(base)
        self.norm = as_norm(norm)

    def value(self, Y: ArrayLike) -> float:
        """The penalised objective at Y, whether or not Y is feasible."""
        return self._f(as_symmetric(Y)) + self.rho * penalty(Y, self.norm)

    def gradient(self, Y: ArrayLike) -> Array:
        """The gradient of :meth:`value` at Y."""
        Y = as_symmetric(Y)
        return self._f_gradient(Y) + self.rho * _penalty_gradient(Y, self.norm)

    def is_feasible(self, Y: ArrayLike, tolerance: float = 1e-9) -> bool:
        """Whether Y is in the base set, up to the tolerance."""
        return self.base.contains(Y, tolerance)

    def factor_value(self, V: ArrayLike) -> float:
        """The penalised objective at ``V.T @ V``."""
        return self._f(_gram(V)) + self.rho * factor_penalty(V, self.norm)

    def factor_gradient(self, V: ArrayLike) -> Array:
        """The gradient of :meth:`factor_value` with respect to V."""
        slope = self.gradient(_gram(V))
        return as_matrix("V", V) @ (slope + slope.T)

    def factor_is_feasible(self, V: ArrayLike, tolerance: float = 1e-9) -> bool:
        """Whether ``V.T @ V`` is in the base set, up to the tolerance."""
        return self.is_feasible(_gram(V), tolerance)

    def _f(self, Y: Array) -> float:
        if callable(self._objective):
            return float(self._objective(Y))
        return float(np.vdot(self._f_gradient(Y), Y))

    def _f_gradient(self, Y: Array) -> Array:
        if not callable(self._objective):
            slope = self._objective
        elif self._gradient is None:
            raise InputError("the objective is a function, so its gradient must be given too")
        else:
            slope = as_matrix("the gradient", self._gradient(Y))
        if slope.shape != Y.shape:
            raise InputError(f"the objective is for shape {slope.shape}, but Y has shape {Y.shape}")
        return slope


def _gram(V: ArrayLike) -> Array:
    V = as_matrix("V", V)
    return V.T @ V


def as_norm(norm: str) -> str:
    if not isinstance(norm, str) or norm not in NORMS:
        raise InputError(f"norm must be 'spectral' or 'frobenius', not {norm!r}")
    return norm


def as_base_set(base: MatrixSet) -> MatrixSet:
    """One of the three base sets, recognised by name so that a pickled copy serves too."""
    for known in BASE_SETS:
        if isinstance(base, MatrixSet) and base.name == known.name:
            return known
    found = base.name if isinstance(base, MatrixSet) else f"a {type(base).__name__}"
    raise InputError(f"base must be one of the sets TLK, TOmegaK and Delta0, not {found}")
