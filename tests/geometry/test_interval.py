import math
import operator
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qaptheory.geometry import Interval

numbers = st.floats(-1e6, 1e6).filter(lambda x: x == 0 or abs(x) > 1e-30)
triples = st.lists(numbers, min_size=3, max_size=3).map(sorted)


@pytest.mark.parametrize("combine", [operator.add, operator.sub, operator.mul, operator.truediv])
@given(first=triples, second=triples)
def test_arithmetic_holds_the_exact_result(combine, first, second):
    a, b = Interval(first[0], first[2]), Interval(second[0], second[2])
    for x in first:
        for y in filter(None, second):
            exact = combine(Fraction(x), Fraction(y))
            assert all(exact in combine(*pair) for pair in ((a, b), (x, b), (a, y)))


@given(ends=triples, exponent=st.integers(0, 4))
def test_powers_and_sizes_hold_the_exact_result(ends, exponent):
    interval = Interval(ends[0], ends[2])
    for x in map(Fraction, ends):
        assert x**exponent in interval**exponent
        assert abs(x) in abs(interval)


@pytest.mark.parametrize(
    ("found", "ends"),
    [
        (Interval(1, 2) - Interval(3, 5), (-4, -1)),
        (np.float64(2) * Interval(-1, 3), (-2, 6)),
        (Interval(1, 2) / Interval(0, 4), (0.25, math.inf)),
        (Interval(1, 2) / Interval(-1, 4), (-math.inf, math.inf)),
        (Interval(0, 1) * Interval(1, math.inf), (0, math.inf)),
        (Interval(-1, 9).sqrt(), (0, 3)),
        (Interval(-3, 2) ** 2, (0, 9)),
        (Interval(2, 4) ** -1, (0.25, 0.5)),
        (Interval.around(1, 0.5), (0.5, 1.5)),
    ],
)
def test_results_are_no_wider_than_they_must_be(found, ends):
    assert (found.lower, found.upper) == pytest.approx(ends, rel=1e-14, abs=0)


def test_reading_an_interval():
    interval = Interval(1, 2)
    assert (float(interval), interval.width) == (1.5, 1)
    assert (str(interval), f"{interval:.1f}") == ("[1, 2]", "[1.0, 2.0]")
