"""``qaptheory.probe``: the paper's checker, for an inequality of your own."""

import inspect
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from qaptheory.claims.checks import LEAST_DECIDED_PER_SIZE
from qaptheory.claims.comparing import (
    RESOLUTION,
    Outcome,
    Probe,
    compare_at_most,
    conclude,
    severity,
    tally,
)
from qaptheory.claims.search import climb, draw
from qaptheory.errors import InputError
from qaptheory.geometry.interval import Interval

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SAMPLES_PER_RADIUS, STEPS_PER_RADIUS = 50, 450
# A fitted exponent below this is reported as a ratio that grows without bound.
LIPSCHITZ = 0.9


class WorstCase(NamedTuple):
    """The worst point found at one radius."""

    radius: float
    left: float
    right: float
    ratio: float
    point: Any


@dataclass(frozen=True, repr=False)
class ProbeResult:
    """What ``probe`` found. Print it, or call ``plot``."""

    worst_ratio: float
    """The largest left / right: no smaller constant can work."""
    witness: Any
    """The point that has this ratio."""
    exponent: float | None
    """The slope in left ~ right**exponent over the worst cases, or None if they fit no line."""
    constant: float | None
    verdict: str | None
    """Of left <= constant * right: "holds", "violated" or "undecided". None with no constant."""
    decided: int
    undecided: int
    profile: list[WorstCase]
    _cloud: list[tuple[float, float]] = field(default_factory=list)

    def __repr__(self) -> str:
        if self.exponent is None:
            exponent = "none: the worst cases do not span a range of nonzero right sides"
        elif self.exponent < LIPSCHITZ:
            exponent = f"{self.exponent:.2f}  (the ratio grows as the right side shrinks)"
        else:
            exponent = f"{self.exponent:.2f}  (the ratio stays bounded)"
        lines = [
            f"worst ratio  {self.worst_ratio:.4g}",
            f"exponent     {exponent}",
            f"probes       {self.decided} decided, {self.undecided} undecided",
        ]
        if self.constant is not None:
            lines.append(f"left <= {self.constant:g} * right: {self.verdict}")
        return "\n".join(lines)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Left against right on log-log axes: the samples, the worst cases and their slope."""
        if ax is None:
            import matplotlib.pyplot as plt

            ax = plt.subplots(figsize=(5.5, 4), layout="constrained")[1]
        cloud = np.reshape([pair for pair in self._cloud if min(pair) > 0], (-1, 2))
        pairs = [(case.right, case.left) for case in self.profile]
        worst = np.reshape([pair for pair in pairs if min(pair) > 0], (-1, 2))
        ax.loglog(*cloud.T, ".", color="0.7", markersize=4, label="random samples")
        ax.loglog(*worst.T, "o", color="#D55E00", label="worst case at each radius")
        if self.exponent is not None:
            right, left = worst.T
            height = np.exp(np.median(np.log(left) - self.exponent * np.log(right)))
            ends = np.array([right.min(), right.max()])
            label = f"slope {self.exponent:.2f}"
            ax.loglog(ends, height * ends**self.exponent, color="#D55E00", lw=1, label=label)
        if self.constant is not None and len(cloud):
            ends = np.array([np.vstack([cloud, worst])[:, 0].min(), cloud[:, 0].max()])
            label = f"left = {self.constant:g} × right"
            ax.loglog(ends, self.constant * ends, "--", color="#0072B2", lw=1, label=label)
        ax.set(xlabel="right side", ylabel="left side")
        ax.legend(frameon=False)
        return ax


def probe(
    left: Callable[[Any], Any],
    right: Callable[[Any], Any],
    sampler: Callable[[np.random.Generator, float], Any],
    *,
    radii: Sequence[float] = (1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6),
    constant: float | None = None,
    seed: int = 0,
    effort: float = 1.0,
    noise: float = 1e-15,
) -> ProbeResult:
    """Look for the worst case of ``left(point) <= constant * right(point)``.

    ``sampler(rng, radius)`` returns a point of any kind at about that scale. Draw from the ``rng``
    it is given: the search works by adjusting those draws. Each side returns a number, or a
    distance from ``qaptheory.geometry``. ``effort`` scales the 500 probes per radius, and
    ``noise`` is the absolute rounding error of a side.

    A violation comes with a witness. A pass is evidence, not proof.
    """
    _check_arguments({"left": left, "right": right, "sampler": sampler}, radii, seed)
    scale = 1.0 if constant is None else constant
    for name, value in {"constant": scale, "effort": effort, "noise": noise}.items():
        _check_positive(name, value)

    def experiment(radius: float, rng: np.random.Generator) -> Probe:
        point = sampler(rng, radius)
        return compare_at_most(
            point, _side("left", left, point), _side("right", right, point), noise
        )

    rng = np.random.default_rng(seed)
    samples, probes, profile = [], [], []
    for radius in map(float, radii):
        at_radius = partial(experiment, radius)
        trials = [draw(at_radius, rng) for _ in range(math.ceil(SAMPLES_PER_RADIUS * effort))]
        start = max(trials, key=lambda trial: severity(trial.probe))
        found = [trial.probe for trial in trials]
        samples += found
        steps = math.ceil(STEPS_PER_RADIUS * effort)
        found += climb(at_radius, start, steps, rng, partial(_same_scale, start.probe))
        probes += found
        if case := _worst_case(radius, max(found, key=severity)):
            profile.append(case)
    if not profile:
        raise InputError("left or right is not finite at any point that the sampler gave")

    counts = tally(_against(scale, found, noise) for found in probes)
    worst = max(profile, key=lambda case: case.ratio)
    return ProbeResult(
        worst_ratio=worst.ratio,
        witness=worst.point,
        exponent=_exponent(profile, noise),
        constant=constant,
        verdict=None if constant is None else str(conclude(counts, LEAST_DECIDED_PER_SIZE)),
        decided=counts["decided"],
        undecided=counts["undecided"],
        profile=profile,
        _cloud=[(p.right.upper, p.left.lower) for p in samples if p.left and p.right],
    )


def _against(constant: float, found: Probe, noise: float) -> Probe:
    """The same probe with its right side, and that side's rounding error, multiplied."""
    if found.left is None or found.right is None:
        return Probe(found.point, Outcome.UNDECIDED)
    return compare_at_most(
        found.point, found.left, constant * found.right, noise * max(constant, 1)
    )


def _same_scale(start: Probe, found: Probe) -> bool:
    """Left free, every search would slide to the smallest scale and leave no slope to fit."""
    if start.left is None or start.left.lower <= 0:
        return True
    return found.left is not None and 1 / 2 <= found.left.lower / start.left.lower <= 2


def _worst_case(radius: float, found: Probe) -> WorstCase | None:
    if found.left is None or found.right is None:
        return None
    unbounded = found.outcome is Outcome.VIOLATED and found.right.upper == 0
    ratio = math.inf if unbounded else max(found.ratio, 0.0)
    return WorstCase(radius, found.left.lower, found.right.upper, ratio, found.point)


def _exponent(profile: list[WorstCase], noise: float) -> float | None:
    pairs = np.array([(case.right, case.left) for case in profile])
    usable = np.all((pairs > RESOLUTION * noise) & np.isfinite(pairs), axis=1)
    right, left = np.log10(pairs[usable]).T
    if len(right) < 2 or np.ptp(right) < 0.5:
        return None
    return float(np.polyfit(right, left, 1)[0])


def _side(name: str, function: Callable[[Any], Any], point: Any) -> Interval | float:
    value = function(point)
    if isinstance(value, np.ndarray) and value.size == 1:
        value = value.item()
    if not isinstance(value, Interval | Real):
        kind = f"an array of shape {value.shape}" if hasattr(value, "shape") else repr(value)
        raise InputError(f"{name} must return one number, but returned {kind}")
    side = value if isinstance(value, Interval) else float(value)
    if name == "right" and float(side) < -1e-9:
        raise InputError(f"right must not be negative, but returned {side}: move terms across")
    return side


def _check_arguments(functions: dict[str, Any], radii: Any, seed: Any) -> None:
    for name, function in functions.items():
        if not callable(function):
            raise InputError(f"{name} must be a function, not {type(function).__name__}")
    try:
        inspect.signature(functions["sampler"]).bind("rng", "radius")
    except TypeError:
        raise InputError("the sampler must take two arguments: sampler(rng, radius)") from None
    except ValueError:
        pass  # A built-in function need not tell its signature.
    if np.ndim(radii) != 1 or len(radii) == 0:
        raise InputError("radii must be a non-empty list of numbers")
    for radius in radii:
        _check_positive("each radius", radius)
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"the seed must be a whole number, 0 or more, not {seed!r}")


def _check_positive(name: str, value: Any) -> None:
    if not isinstance(value, Real) or not 0 < float(value) < math.inf:
        raise InputError(f"{name} must be a positive number, not {value!r}")
