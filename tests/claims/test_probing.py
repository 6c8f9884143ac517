"""qaptheory.probe on examples whose answers are known."""

import math

import numpy as np
import pytest
from matplotlib.figure import Figure

from qaptheory import InputError, lift, probe
from qaptheory.geometry import Gamma, T

length = np.linalg.norm


def disc(rng, radius):
    return radius * rng.normal(size=2)


def touching(power, angle=0.7):
    """The residuals of a line and of a curve y = x^power that touches it, turned off the axes."""
    turn = np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])

    def residual(point):
        x, y = turn @ point
        return abs(y) + abs(y - x**power)

    return residual


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("power", [1, 2, 3])
def test_the_exponent_is_the_order_of_contact(power, seed):
    assert probe(length, touching(power), disc, seed=seed).exponent == pytest.approx(
        1 / power, abs=0.02
    )


def test_two_lines_have_their_sharp_constant():
    result = probe(length, touching(1), disc)
    assert result.worst_ratio == pytest.approx(math.sqrt(2), rel=1e-4)
    assert length(result.witness) / touching(1)(result.witness) == pytest.approx(result.worst_ratio)
    assert result.verdict is None
    assert "bounded" in str(result)


@pytest.mark.parametrize(("constant", "verdict"), [(1.42, "holds"), (1.41, "violated")])
def test_a_constant_gets_a_verdict(constant, verdict):
    result = probe(length, touching(1), disc, constant=constant)
    assert result.verdict == verdict
    assert verdict in str(result)


def test_sides_that_vanish_decide_nothing():
    result = probe(lambda z: 0, lambda z: 0, disc, constant=1, effort=0.1)
    assert (result.verdict, result.decided, result.exponent) == ("undecided", 0, None)
    assert result.plot(Figure().subplots()).get_xscale() == "log"


def test_a_residual_that_misses_the_error_gives_an_infinite_ratio():
    result = probe(length, lambda z: 0.0, disc, effort=0.1)
    assert (result.worst_ratio, result.exponent) == (math.inf, None)


def test_distances_of_the_library_serve_as_sides():
    def scaled(rng, radius):
        return (1 + radius * rng.normal()) * lift([1, 2, 0])

    result = probe(Gamma.distance, T.distance, scaled, effort=0.1)
    assert (result.worst_ratio, result.exponent) == pytest.approx((3, 1), rel=1e-3)


def test_the_plot_shows_samples_worst_cases_slope_and_bound():
    ax = probe(length, touching(2), disc, constant=10).plot(Figure().subplots())
    labels = [line.get_label() for line in ax.lines]
    assert labels == [
        "random samples",
        "worst case at each radius",
        "slope 0.50",
        "left = 10 × right",
    ]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"left": 3.0}, "left must be a function"),
        ({"sampler": lambda rng: 0}, "two arguments"),
        ({"left": lambda z: z}, "one number.*shape"),
        ({"right": lambda z: None}, "right must return one number"),
        ({"right": lambda z: -1}, "must not be negative"),
        ({"left": lambda z: math.nan}, "not finite"),
        ({"radii": []}, "non-empty"),
        ({"radii": 0.1}, "list"),
        ({"radii": [1, 0]}, "each radius"),
        ({"constant": -1}, "constant"),
        ({"effort": 0}, "effort"),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_input_names_its_cause(change, cause):
    with pytest.raises(InputError, match=cause):
        probe(**{"left": length, "right": length, "sampler": disc} | change)
