"""Intervals: numbers known only to lie between two bounds."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

from qaptheory.arrays import Array
from qaptheory.errors import InputError


@dataclass(frozen=True)
class Interval:
    """A number that is known only to lie between ``lower`` and ``upper``.

    ``+``, ``-``, ``*``, ``/``, ``**`` and ``abs`` take intervals or numbers, and round outward, so
    the result holds the true value. ``x in interval`` tests a number, and ``float`` is the middle.
    """

    lower: float
    upper: float

    # Makes ``numpy_scalar * interval`` defer to the methods below.
    __array_ufunc__ = None

    def __post_init__(self) -> None:
        if not self.lower <= self.upper:
            raise InputError(f"an interval needs lower <= upper, not [{self.lower}, {self.upper}]")

    @staticmethod
    def of(value: Interval | float) -> Interval:
        """An interval as it is, and a number as the interval that holds only that number."""
        return value if isinstance(value, Interval) else Interval(float(value), float(value))

    @staticmethod
    def around(value: float, error: float) -> Interval:
        """The numbers within ``error`` of ``value``."""
        return _enclosing(value - error, value + error)

    @property
    def middle(self) -> float:
        """The mean of the two bounds."""
        return (self.lower + self.upper) / 2

    @property
    def width(self) -> float:
        """The upper bound less the lower."""
        return self.upper - self.lower

    def sqrt(self) -> Interval:
        """The square root of the nonnegative part."""
        return self**0.5

    def __float__(self) -> float:
        return float(self.middle)

    def __contains__(self, value: float) -> bool:
        return self.lower <= value <= self.upper

    def __neg__(self) -> Interval:
        return Interval(-self.upper, -self.lower)

    def __abs__(self) -> Interval:
        return Interval(max(self.lower, -self.upper, 0.0), max(self.upper, -self.lower))

    def __add__(self, other: Interval | float) -> Interval:
        other = Interval.of(other)
        return _enclosing(self.lower + other.lower, self.upper + other.upper)

    def __sub__(self, other: Interval | float) -> Interval:
        return self + -other

    def __rsub__(self, other: float) -> Interval:
        return -self + other

    def __mul__(self, other: Interval | float) -> Interval:
        other = Interval.of(other)
        ends = (self.lower, self.upper)
        # An infinite end is a limit that is never reached, so zero times it is zero.
        return _enclosing(
            *(a * b if a and b else 0.0 for a in ends for b in (other.lower, other.upper))
        )

    def __truediv__(self, other: Interval | float) -> Interval:
        other = Interval.of(other)
        if other.lower == 0 < other.upper:
            return self * _enclosing(1 / other.upper, math.inf)
        if 0 in other:
            return Interval(-math.inf, math.inf)
        return self * _enclosing(1 / other.lower, 1 / other.upper)

    def __rtruediv__(self, other: float) -> Interval:
        return Interval.of(other) / self

    def __pow__(self, exponent: float) -> Interval:
        """A whole power of any interval; a fractional power of its nonnegative part."""
        if exponent < 0:
            return 1 / self**-exponent
        if exponent % 2 == 1:
            return _enclosing(self.lower**exponent, self.upper**exponent)
        base = abs(self) if exponent % 2 == 0 else self
        if base.upper < 0:
            raise InputError(f"the negative interval {self} has no power {exponent}")
        return _enclosing(max(base.lower, 0.0) ** exponent, base.upper**exponent)

    __radd__ = __add__
    __rmul__ = __mul__

    def __str__(self) -> str:
        return format(self, "")

    def __format__(self, specification: str) -> str:
        specification = specification or ".9g"
        return f"[{self.lower:{specification}}, {self.upper:{specification}}]"


@dataclass(frozen=True)
class Distance(Interval):
    """What a set's ``distance(Y)`` returns: an :class:`Interval` that holds the true distance.

    Its ``point`` is a member of the set that is within ``upper`` of Y, in the Frobenius norm.
    """

    point: Array = field(repr=False, compare=False)


def _enclosing(*values: float) -> Interval:
    """The hull of some rounded results, one floating-point step wider. Zero stays zero."""
    lower, upper = float(min(values)), float(max(values))
    return Interval(
        lower and math.nextafter(lower, -math.inf), upper and math.nextafter(upper, math.inf)
    )
