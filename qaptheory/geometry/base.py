"""What every set offers: membership, projection and distance, on checked input."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from numbers import Integral, Real

import numpy as np
from numpy.typing import ArrayLike

from qaptheory.arrays import Array
from qaptheory.errors import InputError
from qaptheory.geometry.definition import Definition
from qaptheory.geometry.interval import Distance
from qaptheory.problem.lifting import side

EPSILON = float(np.finfo(float).eps)
# Between these sizes, fourth powers neither overflow nor matter when they underflow.
LARGEST_ENTRY = 1e70
NEGLIGIBLE = 1e-140


class MatrixSet(ABC):
    """A closed set of matrices, for every size at once: the size is read from the argument."""

    def __init__(self, name: str, definition: Definition, *, lifted: bool = True) -> None:
        self.name = name
        self.definition = definition
        self.__doc__ = definition.docstring(lifted)
        self._lifted = lifted

    def distance(self, Y: ArrayLike, accuracy: float = 1e-6) -> Distance:
        """Bounds on the Frobenius distance from Y, with a witness point in the set.

        ``accuracy`` is the relative width to work toward; 1 gives the cheapest bracket. The bounds
        hold whether or not it is reached, and include an allowance for rounding.
        """
        if not (isinstance(accuracy, Real) and 0 < accuracy <= 1):
            raise InputError(f"accuracy must be above 0 and at most 1, not {accuracy!r}")
        return self._distance(self._checked(Y), accuracy)

    def project(self, Y: ArrayLike) -> Array:
        """A nearest point. Where the distance stays a wide interval, the nearest that was found."""
        return self.distance(Y, accuracy=1e-12).point

    def contains(self, Y: ArrayLike, tolerance: float = 1e-9) -> bool:
        """Whether Y is within ``tolerance`` of each of the simple sets that define this one."""
        return self._contains(self._checked(Y), as_nonnegative("tolerance", tolerance))

    def __contains__(self, Y: ArrayLike) -> bool:
        return self.contains(Y)

    def __repr__(self) -> str:
        return self.name

    def _checked(self, Y: ArrayLike) -> Array:
        Y = as_symmetric(Y)
        if self._lifted and side(len(Y)) < 2:
            raise InputError(f"{self.name} is defined for n >= 2, so Y must be 4 x 4 or larger")
        return Y

    def _contains(self, Y: Array, tolerance: float) -> bool:
        return self._distance(Y, 1.0).lower <= tolerance

    @abstractmethod
    def _distance(self, Y: Array, accuracy: float) -> Distance: ...


class ClosedForm(MatrixSet):
    """A set whose projection is a formula."""

    def __init__(
        self, name: str, definition: Definition, nearest: Callable[[Array], Array], *, lifted: bool
    ) -> None:
        super().__init__(name, definition, lifted=lifted)
        self._nearest = nearest

    def _distance(self, Y: Array, accuracy: float) -> Distance:
        return bracket(Y, self._nearest(Y))


class Intersection(MatrixSet):
    """A set whose membership is that of its parts, and whose distance takes more work."""

    def __init__(self, name: str, definition: Definition, *parts: MatrixSet) -> None:
        super().__init__(name, definition, lifted=any(part._lifted for part in parts))
        self._parts = parts

    def _contains(self, Y: Array, tolerance: float) -> bool:
        return all(part._contains(Y, tolerance) for part in self._parts)


def frobenius(M: Array) -> float:
    return math.sqrt(np.vdot(M, M))


def rounding(Y: Array) -> float:
    """An allowance for the rounding in a few sums, products and eigendecompositions of Y.

    These are backward stable, with errors of a small multiple of epsilon ||Y||.
    """
    return 8 * len(Y) ** 1.5 * EPSILON * frobenius(Y) + NEGLIGIBLE


def bracket(Y: Array, point: Array, lower: float = math.inf) -> Distance:
    """The distance that ``point`` bounds above and ``lower`` below, widened for rounding.

    Without ``lower``, the point is known to be nearest.
    """
    length = frobenius(Y - point)
    error = max(rounding(Y), rounding(point))
    return Distance(max(min(lower, length) - error, 0.0), length + error, point)


def from_spectrum(values: Array, vectors: Array) -> Array:
    """The exactly symmetric matrix with these eigenvalues and eigenvectors (columns)."""
    return symmetric_part((vectors * values) @ vectors.T)


def symmetric_part(M: Array) -> Array:
    return (M + M.T) / 2


def as_matrix(label: str, data: ArrayLike) -> Array:
    """A float copy of a non-empty matrix of finite real numbers."""
    try:
        M = np.asarray(data)
        M = M.astype(float) if M.dtype.kind in "biufO" else M
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{label} must be a matrix of real numbers") from None
    if M.dtype != float:
        raise InputError(f"{label} must hold real numbers, not {M.dtype}")
    if M.ndim != 2 or M.size == 0:
        raise InputError(f"{label} must be a non-empty matrix, not of shape {M.shape}")
    if not np.abs(M).max() <= LARGEST_ENTRY:
        raise InputError(f"{label} must be finite, with entries of at most {LARGEST_ENTRY:g}")
    return M


def as_square(label: str, data: ArrayLike) -> Array:
    M = as_matrix(label, data)
    if M.shape[0] != M.shape[1]:
        raise InputError(f"{label} must be square, not of shape {M.shape}")
    return M


def as_symmetric(data: ArrayLike, label: str = "Y") -> Array:
    """The symmetric part of a matrix that is symmetric but for rounding."""
    Y = as_square(label, data)
    if frobenius(Y - Y.T) > 1e-10 * max(frobenius(Y), 1.0):
        raise InputError(
            f"{label} must be symmetric; its symmetric part is ({label} + {label}.T)/2"
        )
    return symmetric_part(Y)


def as_nonnegative(label: str, value: object) -> float:
    if not (isinstance(value, Real) and 0 <= float(value) < math.inf):
        raise InputError(f"{label} must be a finite number, at least 0, not {value!r}")
    return float(value)


def as_count(label: str, value: object, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{label} must be a whole number, at least {least}, not {value!r}")
    return int(value)
